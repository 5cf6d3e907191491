"""`vmap` with the batch on the last axis of every intermediate value.

Models and solvers are written for one mixture, on arrays a few elements long. Under `jax.vmap` those short axes end up
innermost, where a CPU's vector units sit idle. `side_by_side` gives each mixture one *lane* instead, as in SIMD: a
place on a last axis, along which every compiled loop then runs. A value that all lanes share has a last axis of 1.

That takes an interpreter of JAX's traced programs, whose form JAX does not promise to keep. Where it fails, or with
FPJAX_PLAIN_VMAP=1 in the environment, plain `jax.vmap` gives the same results more slowly. With
FPJAX_PLAIN_VMAP=never, as in the tests, such a failure is an error.
"""

import contextlib
import functools
import logging
import os
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from typing import Any

import jax

from fpjax.core.notes.note import Note
from fpjax.core.notes.results import Running

_fallbacks: ContextVar[list[Note]] = ContextVar("fallbacks")


def side_by_side(function: Callable[..., Any]) -> Callable[..., Any]:
    """Map `function` over the last axis of its arguments' leaves. That axis is as long as the batch, or 1."""

    def mapped(*arguments: Any) -> Any:
        if plain_vmap_wanted() or _lanes(arguments) == 1:
            return _plain_vmap(function, arguments)
        one_lane = jax.tree.map(lambda leaf: jax.ShapeDtypeStruct(leaf.shape[:-1], leaf.dtype), arguments)
        jaxpr, shapes = jax.make_jaxpr(function, return_shape=True)(*one_lane)
        if jaxpr.effects:  # such as `jax.debug.print` in a model, which the interpreter would drop
            return _plain_vmap(function, arguments)
        try:
            from fpjax.solve.lanes.interpreter import evaluate_in_lanes

            results = evaluate_in_lanes(jaxpr, jax.tree.leaves(arguments))
        except Exception as error:  # `function` traced well, so the fault is the interpreter's
            if os.environ.get("FPJAX_PLAIN_VMAP") == "never":
                raise
            note = Running.PLAIN_VMAP(version=jax.__version__, cause=type(error).__name__)
            _fallbacks.get([]).append(note)
            _log_once(note)
            return _plain_vmap(function, arguments)
        return jax.tree.unflatten(jax.tree.structure(shapes), results)

    return mapped


def plain_vmap_wanted() -> bool:
    """Whether the environment asks for `jax.vmap` in place of the interpreter."""
    return os.environ.get("FPJAX_PLAIN_VMAP", "0") not in ("", "0", "never")


@contextlib.contextmanager
def recording_fallbacks() -> Iterator[list[Note]]:
    """Gives a list, which gets a note whenever the interpreter fails in this thread."""
    token = _fallbacks.set([])
    try:
        yield _fallbacks.get()
    finally:
        _fallbacks.reset(token)


def _lanes(arguments: tuple) -> int:
    return max(leaf.shape[-1] for leaf in jax.tree.leaves(arguments))


def _plain_vmap(function: Callable[..., Any], arguments: tuple) -> Any:
    lanes = _lanes(arguments)
    axes = jax.tree.map(lambda leaf: -1 if leaf.shape[-1] == lanes else None, arguments)
    arguments = jax.tree.map(lambda leaf: leaf if leaf.shape[-1] == lanes else leaf[..., 0], arguments)
    return jax.vmap(function, axes, -1)(*arguments)


@functools.cache
def _log_once(note: Note) -> None:
    logging.getLogger("fpjax").warning(note)
