"""Evaluates a jaxpr that was traced for one mixture on many, each in its lane (see `transform.py`).

It also decides which values are kept in memory. Left alone, XLA recomputes any chain of cheap operations wherever its
result is read, which in derivative code multiplies the work many times over.

A new release of JAX may give a primitive a new parameter. None is ignored unless it is listed as harmless: the
interpreter raises an error instead, and `transform.py` falls back on `jax.vmap`.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import jax.numpy as jnp
from jax import Array, lax
from jax.extend import core

from fpjax.solve.lanes.rules import (
    LONGEST_LOOP,
    REARRANGING,
    UNROLLED_UP_TO,
    apply_rule,
    lanes_of,
    stored,
    widen,
    without,
)

WORTH_KEEPING = 4  # operations per element

# Parameters that change no value: they say how to compile or differentiate a call, or what a loop's shapes show too.
_HARMLESS = {
    "jit": {"name", "inline", "keep_unused", "donated_invars", "compiler_options_kvs", "ctx_mesh"}
    | {"in_shardings", "out_shardings", "in_layouts", "out_layouts"},
    "custom_jvp_call": {"jvp_jaxpr_fun", "num_consts", "symbolic_zeros"},
    "scan": {"num_consts", "num_carry", "ft_in", "ft_out", "unroll", "reverse"},  # `reverse` has no array to act on
}


class _Value(NamedTuple):
    array: Array
    work: int = 0  # operations per element to compute it from values that are in memory


def evaluate_in_lanes(jaxpr: core.ClosedJaxpr, arrays: Sequence[Array]) -> list[Array]:
    """The results of `jaxpr`, for `arrays` that each have a last axis of lanes. It must be free of side effects."""
    # Left where it was gathered or transposed, an argument would keep every loop that reads it from vectorizing.
    arrays = [stored(array) if array.shape[-1] > 1 else array for array in arrays]
    return [widen(result, lanes_of(arrays)) for result in _run(jaxpr, arrays)]


def _run(jaxpr: core.ClosedJaxpr, arrays: Sequence[Array]) -> list[Array]:
    return [value.array for value in _evaluate(jaxpr, [_Value(array) for array in arrays])]


def _evaluate(closed: core.ClosedJaxpr, arguments: Sequence[_Value]) -> list[_Value]:
    jaxpr, reads = closed.jaxpr, _count_reads(closed.jaxpr)
    values = dict(zip(jaxpr.invars, arguments, strict=True))
    values |= {name: _shared(constant, name) for name, constant in zip(jaxpr.constvars, closed.consts, strict=True)}

    def read(atom: Any) -> _Value:
        return _shared(atom.val, atom) if isinstance(atom, core.Literal) else values[atom]

    for equation in jaxpr.eqns:
        if any(reads[name] for name in equation.outvars):
            results = _apply(equation, [read(atom) for atom in equation.invars])
            for name, value in zip(equation.outvars, results, strict=True):
                _check(value.array, name.aval, equation)
                values[name] = _kept(value.array) if reads[name] > 1 and value.work >= WORTH_KEEPING else value
    return [read(atom) for atom in jaxpr.outvars]


def _check(array: Array, expected: Any, equation: core.JaxprEqn) -> None:
    if (array.shape[:-1], array.dtype) != (expected.shape, expected.dtype):
        raise TypeError(f"{equation.primitive.name} gave {array.dtype}{list(array.shape[:-1])} in place of {expected}")


def _apply(equation: core.JaxprEqn, operands: list[_Value]) -> list[_Value]:
    name, arrays = equation.primitive.name, [operand.array for operand in operands]
    parameters = without(equation.params, _HARMLESS.get(name, ()))
    if name in ("jit", "custom_jvp_call"):
        (called,) = parameters.values()
        return _evaluate(called, operands)
    if name == "while":
        return [_Value(result) for result in _while(arrays, **parameters)]
    if name == "scan" and _only_carries(equation):
        return [_Value(result) for result in _repeat(arrays, **parameters)]
    works = [operand.work for operand in operands]
    if name in REARRANGING:
        return [_Value(result, max(works, default=0)) for result in apply_rule(equation, arrays)]
    if _terms(equation) > UNROLLED_UP_TO:
        # A long sum is a loop of its own, which vectorizes only if its body is short.
        arrays = [stored(operand.array) if operand.work >= WORTH_KEEPING else operand.array for operand in operands]
        work = 2 * ((_terms(equation) - 1) // LONGEST_LOOP)  # to load and add each further part
        return [_Value(result, work) for result in apply_rule(equation, arrays)]
    work = (1 + sum(works)) * _terms(equation)
    return [_Value(result, work) for result in apply_rule(equation, arrays)]


def _only_carries(scan: core.JaxprEqn) -> bool:
    """Whether it is a `fori_loop` of fixed length: an array that is scanned or stacked would have one more axis."""
    body = scan.params["jaxpr"].jaxpr
    outer, inner = (*scan.invars, *scan.outvars), (*body.invars, *body.outvars)
    return [atom.aval.shape for atom in outer] == [atom.aval.shape for atom in inner]  # type: ignore[attr-defined]


def _terms(equation: core.JaxprEqn) -> int:
    """How many operations go into each element of the result."""
    name, shape = equation.primitive.name, equation.invars[0].aval.shape  # type: ignore[attr-defined]
    if name == "dot_general":
        return sum(shape[axis] for axis in equation.params["dimension_numbers"][0][0]) or 1
    if name.startswith("reduce_"):
        return sum(shape[axis] for axis in equation.params["axes"]) or 1
    return WORTH_KEEPING if name in ("exp", "log") else 1


def _count_reads(jaxpr: core.Jaxpr) -> Counter[Any]:
    """How often each variable's elements are read on the way to the outputs, if only as once or more than once."""
    reads: Counter[Any] = Counter(atom for atom in jaxpr.outvars if not isinstance(atom, core.Literal))
    for equation in reversed(jaxpr.eqns):
        if any(reads[name] for name in equation.outvars):
            for atom in equation.invars:
                if not isinstance(atom, core.Literal):
                    reads[atom] += 2 if _rereads(equation, atom) else 1
    return reads


def _rereads(equation: core.JaxprEqn, operand: Any) -> bool:
    """Whether an equation reads elements of its operand more than once, as a broadcast or a matrix product does."""
    name = equation.primitive.name
    if name in ("concatenate", "stack"):
        return False
    elements = max(result.aval.size for result in equation.outvars)  # type: ignore[attr-defined]
    return elements * (_terms(equation) if name == "dot_general" else 1) > operand.aval.size


def _shared(constant: Any, atom: Any) -> _Value:
    return _Value(lax.expand_dims(jnp.asarray(constant, atom.aval.dtype), (-1,)))


def _kept(array: Array) -> _Value:
    return _Value(stored(array))


def _repeat(operands: list[Array], jaxpr: Any, length: int) -> list[Array]:
    """A loop of fixed length, which no lane leaves early. Its operands are constants, and then the carry."""
    lanes, num_consts = lanes_of(operands), len(operands) - len(jaxpr.jaxpr.outvars)

    def body(_: Array, carry: list[Array]) -> list[Array]:
        return [widen(value, lanes) for value in _run(jaxpr, [*operands[:num_consts], *carry])]

    return lax.fori_loop(0, length, body, [widen(value, lanes) for value in operands[num_consts:]])


def _is_counted(operands: list[Array], cond: Any, body: Any, cond_nconsts: int, constants: int) -> bool:
    """Whether this is a `fori_loop` between ends that all lanes share. Its carry is the counter, its end, the rest."""
    ends, tests, inner = operands[constants : constants + 2], cond.jaxpr.eqns, body.jaxpr
    if cond_nconsts or [end.shape for end in ends] != [(1,), (1,)] or [test.primitive.name for test in tests] != ["lt"]:
        return False
    counter, end = inner.invars[constants : constants + 2]
    step = next((own for own in inner.eqns if inner.outvars[0] in own.outvars), None)
    adds_one = (
        step and step.primitive.name == "add" and step.invars[0] is counter and getattr(step.invars[1], "val", 0) == 1
    )
    return bool(adds_one) and inner.outvars[1] is end and list(tests[0].invars) == list(cond.jaxpr.invars[:2])


def _counted(operands: list[Array], jaxpr: Any, num_consts: int) -> list[Array]:
    """No lane leaves such a loop early."""
    lanes, (start, end, *carry) = lanes_of(operands), operands[num_consts:]

    def body(index: Array, carry: list[Array]) -> list[Array]:
        return [widen(value, lanes) for value in _run(jaxpr, [*operands[:num_consts], index[None], end, *carry])[2:]]

    carry = lax.fori_loop(start[0], end[0], body, [widen(value, lanes) for value in carry])
    return [jnp.maximum(start, end), end, *carry]


def _while(
    operands: list[Array], cond_jaxpr: Any, body_jaxpr: Any, cond_nconsts: int, body_nconsts: int
) -> list[Array]:
    """Go on while any lane does. A lane that has finished keeps its values, so its neighbors cannot change them."""
    lanes, constants = lanes_of(operands), cond_nconsts + body_nconsts
    if _is_counted(operands, cond_jaxpr, body_jaxpr, cond_nconsts, constants):
        return _counted(operands[cond_nconsts:], body_jaxpr, body_nconsts)

    def with_condition(carry: list[Array]) -> tuple[Array, list[Array]]:
        return widen(_run(cond_jaxpr, [*operands[:cond_nconsts], *carry])[0], lanes), carry

    def body(loop: tuple[Array, list[Array]]) -> tuple[Array, list[Array]]:
        going, carry = loop
        stepped = _run(body_jaxpr, [*operands[cond_nconsts:constants], *carry])
        return with_condition([jnp.where(going, new, old) for new, old in zip(stepped, carry, strict=True)])

    start = with_condition([widen(value, lanes) for value in operands[constants:]])
    return lax.while_loop(lambda loop: loop[0].any(), body, start)[1]
