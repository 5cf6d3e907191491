"""JAX's primitives on arrays with a last axis of lanes (see `transform.py`). Short sums become additions."""

import functools
import math
import operator
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array, lax
from jax.extend import core

from fpjax.solve.lanes.elementary import vectorized_exp, vectorized_log

UNROLLED_UP_TO = 4  # terms of a sum
LONGEST_LOOP = 16  # terms. LLVM unrolls no loop much longer, and then leaves the one over the lanes unvectorized

REARRANGING = frozenset(
    {"broadcast_in_dim", "concatenate", "iota", "reshape", "slice", "split", "squeeze", "stack", "transpose", "unstack"}
)
_ELEMENTWISE = frozenset(
    {"abs", "add", "add_any", "div", "integer_pow", "max", "min", "mul", "neg", "pow", "sign", "sqrt", "square"}
    | {"sub", "and", "or", "not", "eq", "ne", "ge", "gt", "le", "lt", "select_n", "convert_element_type"}
)
# Where a result is placed, and how roughly it may be computed. The interpreter checks the type of every result.
_NO_EFFECT_ON_VALUES = frozenset({"sharding", "out_sharding", "accuracy", "precision", "preferred_element_type"})


def apply_rule(equation: core.JaxprEqn, operands: list[Array]) -> list[Array]:
    """The results of one equation, in lanes. A rule raises TypeError for a parameter that it does not know."""
    primitive, parameters = equation.primitive, equation.params
    if primitive.name in _RULES:
        return [_RULES[primitive.name](*operands, **without(parameters, _NO_EFFECT_ON_VALUES))]
    if primitive.name in _ELEMENTWISE:
        shape = jnp.broadcast_shapes(*(operand.shape for operand in operands))
        return [primitive.bind(*(jnp.broadcast_to(operand, shape) for operand in operands), **parameters)]
    # Any other operation is still right, only perhaps slower.
    return jax.tree.leaves(jax.vmap(functools.partial(primitive.bind, **parameters), -1, -1)(*_alike(operands)))


def without(parameters: Mapping[str, Any], names: Collection[str]) -> dict[str, Any]:
    """An equation's parameters, less those that are known not to matter."""
    return {name: value for name, value in parameters.items() if name not in names}


def lanes_of(arrays: Sequence[Array]) -> int:
    """The number of lanes: 1 if all the arrays are shared by the lanes."""
    return max((array.shape[-1] for array in arrays), default=1)


def widen(array: Array, lanes: int) -> Array:
    """With a copy for each lane, if it was shared."""
    return jnp.broadcast_to(array, (*array.shape[:-1], lanes))


def stored(array: Array) -> Array:
    """`array`, which XLA must now put in memory. It drops optimization barriers before it fuses for a CPU."""
    return _stored_reduction(lax.broadcast(array, (2,)), 0, lambda first, _: first)


def _stored_reduction(operand: Array, axis: int, combine: Callable[[Array, Array], Array]) -> Array:
    """XLA fuses no reduction with two results into what reads it, and hands none to a slow general library.

    The second result says whether there has been a term yet. It is known in advance, so it costs no arithmetic.
    """

    def merge(left: tuple[Array, Array], right: tuple[Array, Array]) -> tuple[Array, Array]:
        both = lax.select(right[1], combine(left[0], right[0]), left[0])
        return lax.select(left[1], both, right[0]), lax.bitwise_or(left[1], right[1])

    terms, nothing = (operand, lax.full(operand.shape, True)), (np.zeros((), operand.dtype), np.False_)
    return lax.reduce(terms, nothing, merge, (axis,))[0]


def _long_reduction(combine: Callable[[Array, Array], Array], axis: int, *factors: Array) -> Array:
    """Of the product of `factors`, in parts that are short enough to vectorize."""
    length = factors[0].shape[axis]
    parts = max(1, math.ceil(length / LONGEST_LOOP))

    def part(index: int) -> Array:
        start, stop = (length * end // parts for end in (index, index + 1))
        terms = functools.reduce(operator.mul, (lax.slice_in_dim(own, start, stop, axis=axis) for own in factors))
        return _stored_reduction(terms, axis, combine)

    return functools.reduce(combine, map(part, range(parts)))


def _fold(combine: Callable[[Array, Array], Array]) -> Callable[..., Array]:
    def rule(operand: Array, *, axes: Sequence[int]) -> Array:
        for axis in sorted(axes, reverse=True):
            if 0 < operand.shape[axis] <= UNROLLED_UP_TO:
                terms = (lax.index_in_dim(operand, i, axis, keepdims=False) for i in range(operand.shape[axis]))
                operand = functools.reduce(combine, terms)
            else:
                operand = _long_reduction(combine, axis, operand)
        return operand

    return rule


def _dot_general(left: Array, right: Array, *, dimension_numbers: Any) -> Array:
    (left_summed, right_summed), (left_batch, right_batch) = dimension_numbers

    def arranged(operand: Array, summed: Sequence[int], batch: Sequence[int]) -> Array:
        free = [axis for axis in range(operand.ndim) if axis not in (*summed, *batch)]
        moved = lax.transpose(operand, (*summed, *batch, *free))
        return moved.reshape(math.prod(moved.shape[: len(summed)]), *moved.shape[len(summed) :])

    left, right = arranged(left, left_summed, left_batch), arranged(right, right_summed, right_batch)
    first_free = 1 + len(left_batch)
    left_free, right_free = left.ndim - 1 - first_free, right.ndim - 1 - first_free
    left = lax.expand_dims(left, range(first_free + left_free, first_free + left_free + right_free))
    right = lax.expand_dims(right, range(first_free, first_free + left_free))
    if len(left) > UNROLLED_UP_TO:
        return _long_reduction(lax.add, 0, left, right)
    return functools.reduce(lax.add, (a * b for a, b in zip(left, right, strict=True)))


def _broadcast_in_dim(operand: Array, *, shape: Sequence[int], broadcast_dimensions: Sequence[int]) -> Array:
    return lax.broadcast_in_dim(operand, (*shape, operand.shape[-1]), (*broadcast_dimensions, len(shape)))


def _reshape(operand: Array, *, new_sizes: Sequence[int], dimensions: Sequence[int] | None) -> Array:
    return lax.reshape(operand, (*new_sizes, operand.shape[-1]), dimensions and (*dimensions, operand.ndim - 1))


def _alike(operands: Sequence[Array]) -> list[Array]:
    return [widen(operand, lanes_of(operands)) for operand in operands]


_RULES: dict[str, Callable[..., Array]] = {
    "broadcast_in_dim": _broadcast_in_dim,
    "concatenate": lambda *operands, dimension: lax.concatenate(_alike(operands), dimension),
    "dot_general": _dot_general,
    "exp": vectorized_exp,
    "iota": lambda *, dtype, shape, dimension: lax.broadcasted_iota(dtype, (*shape, 1), dimension),
    "log": vectorized_log,
    "reduce_and": _fold(lax.bitwise_and),
    "reduce_max": _fold(lax.max),
    "reduce_min": _fold(lax.min),
    "reduce_or": _fold(lax.bitwise_or),
    "reduce_sum": _fold(lax.add),
    "reshape": _reshape,
    "stack": lambda *operands, axis: jnp.stack(_alike(operands), axis),
    "transpose": lambda operand, *, permutation: lax.transpose(operand, (*permutation, operand.ndim - 1)),
}
