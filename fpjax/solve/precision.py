"""The arithmetic that the solver works in: float64 or float32, and the JAX settings that it is written for."""

import contextlib
from collections.abc import Iterator
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jaxtyping import Array


class Tolerance(NamedTuple):
    """A threshold that depends on the precision of the arithmetic."""

    float64: float
    float32: float

    def at(self, like: Array) -> float:
        """The threshold for the precision of the array `like`."""
        return self.float64 if like.dtype == jnp.float64 else self.float32


def in_float32(arrays: Any) -> Any:
    """The same tuple of arrays, however nested, with each of them in float32."""
    return jax.tree.map(lambda leaf: jnp.asarray(leaf, jnp.float32), arrays)


@contextlib.contextmanager
def solver_settings() -> Iterator[None]:
    """Override the JAX settings that callers may have changed for their own code.

    The solver needs NumPy's broadcasting, compiled loops, and matrix products in full precision: a GPU's TF32 keeps
    only three digits.
    """
    with (
        jax.disable_jit(False),
        jax.numpy_rank_promotion("allow"),
        jax.numpy_dtype_promotion("standard"),
        jax.default_matmul_precision("highest"),
    ):
        yield
