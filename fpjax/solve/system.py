"""A mixture's parameters, and the state that the solver's stages hand on."""

from enum import IntEnum
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jaxtyping import Array, Float, Int

from fpjax.models.activity import ActivityModel, Scalar, Vector
from fpjax.models.vapor import Vapor

COLDEST_K, HOTTEST_K = 100.0, 900.0
ANY_KELVIN = 300.0  # fills the place of a temperature that has no effect on any result

Count = Int[Array, ""]
Partition = Float[Array, "liquids n"]
"""The part of each component that is in each liquid. Columns sum to 1, and stay defined for an absent component."""


class System(NamedTuple):
    model: ActivityModel
    vapor: Vapor


class Step(IntEnum):
    """What a row needs next, or how it ended."""

    QUICK_TEST = 0
    TEST = 1
    SPLIT = 2
    SOLVED = 3
    OUT_OF_RANGE = 4
    STALLED = 5
    MORE_LIQUIDS = 6


class State(NamedTuple):
    step: Count
    liquids: Count
    kelvin: Scalar
    slope: Scalar  # of the residual against temperature, with the liquids kept in equilibrium; NaN if it was held
    margin: Scalar  # from a split, as the quick test found it
    ln_gamma: Vector  # ln(a / z), over the whole composition z
    partition: Partition
    incipient: Vector  # ln(w / z) of a liquid that is about to form, or that may

    @classmethod
    def blank(cls, z: Vector, max_liquids: int) -> "State":
        """One liquid, of which nothing is known yet."""
        whole, zero = jnp.eye(max_liquids, 1, dtype=z.dtype) * jnp.ones_like(z), jnp.zeros((), z.dtype)
        step, zeros = jnp.int32(Step.QUICK_TEST), jnp.zeros_like(z)
        return cls(step, jnp.int32(1), zero, zero, zero, zeros, whole, zeros)

    @property
    def step_if_stable(self) -> Count:
        """Liquids whose temperature was held have their flash point still to find."""
        return jnp.where(jnp.isnan(self.slope), Step.SPLIT, Step.SOLVED)


class Plan(NamedTuple):
    """What a kernel is compiled for, besides the shapes of its arrays."""

    max_liquids: int  # with 1, nothing is tested
    lanes: int  # rows side by side (see `lanes/transform.py`); it must divide the number of rows
    presolve: bool = False  # take the first steps in float32, which is slower to compile and faster to run


def in_float32(arrays: Any) -> Any:
    return jax.tree.map(lambda leaf: jnp.asarray(leaf, jnp.float32), arrays)


class Tolerance(NamedTuple):
    """A threshold that depends on the precision of the arithmetic."""

    float64: float
    float32: float

    def at(self, like: Array) -> float:
        return self.float64 if like.dtype == jnp.float64 else self.float32
