"""A mixture's parameters, and the state that a row carries from stage to stage (drawn in docs/method.md).

Throughout the solver, a phase is a liquid phase, z is the overall composition, and w that of one phase.
"""

from enum import IntEnum
from typing import NamedTuple

import jax.numpy as jnp
from jaxtyping import Array, Bool, Float, Int

from fpjax.models.activity import ActivityModel, Scalar, Vector
from fpjax.models.vapor import Vapor

COLDEST_K, HOTTEST_K = 100.0, 900.0  # the range in which a root is sought
ANY_KELVIN = 300.0  # fills the place of a temperature that has no effect on any result

Count = Int[Array, ""]
Flag = Bool[Array, ""]
PerPhase = Float[Array, "phases n"]
Partition = PerPhase
"""The part of each component that is in each phase. Columns sum to 1, and stay defined for an absent component."""


class System(NamedTuple):
    """All parameters of one mixture: those of the liquid's activity model, and those of the vapor over it."""

    model: ActivityModel
    vapor: Vapor


class Step(IntEnum):
    """What a row needs next or, from SOLVED on, how it ended."""

    QUICK_TEST = 0
    FULL_TEST = 1
    SPLIT_AFTER_QUICK_TEST = 2  # add a phase, whose composition is only roughly known
    SPLIT_AFTER_FULL_TEST = 3  # add a phase, whose composition is a minimum of the tangent-plane distance
    RESUME_SPLIT = 4  # add none: one has vanished, or the temperature was held
    SOLVED = 5
    OUT_OF_RANGE = 6  # there is no root between COLDEST_K and HOTTEST_K
    STALLED = 7
    MORE_PHASES = 8  # it is unstable, and the kernel has no room for another phase


class State(NamedTuple):
    """What is known of one row so far."""

    step: Count
    phases: Count  # including one that is about to be added
    kelvin: Scalar
    temperature_held: Flag  # the phases are in equilibrium at `kelvin`, but that is not yet their flash point
    slope: Scalar  # of the criterion's residual against temperature, with the phases kept in equilibrium
    margin: Scalar  # the lowest tangent-plane distance over its ideal value; negative means unstable
    ln_gamma: Vector  # ln(a / z): activity coefficients that refer to the overall composition
    partition: Partition  # zero beyond the phases that exist
    incipient: Vector  # ln(w / z) of the phase that the last stability test found most likely to form

    @classmethod
    def blank(cls, z: Vector, max_phases: int) -> "State":
        """A single phase, of which nothing is known yet."""
        whole, zero = jnp.eye(max_phases, 1, dtype=z.dtype) * jnp.ones_like(z), jnp.zeros((), z.dtype)
        step, zeros = jnp.int32(Step.QUICK_TEST), jnp.zeros_like(z)
        return cls(step, jnp.int32(1), zero, jnp.array(False), zero, zero, zeros, whole, zeros)

    @property
    def has_ended(self) -> Flag:
        """Whether the row is solved, or has failed."""
        return self.step >= Step.SOLVED

    @property
    def phase_exists(self) -> Bool[Array, " phases"]:
        """Which rows of `partition` are in use."""
        return jnp.arange(len(self.partition), dtype=self.phases.dtype) < self.phases

    @property
    def step_if_stable(self) -> Count:
        """Stable phases are the answer, unless their temperature was held short of the flash point."""
        return jnp.where(self.temperature_held, Step.RESUME_SPLIT, Step.SOLVED)

    def with_new_phase(self, unstable: Flag, split: Step) -> "State":
        """If `unstable`, go on to the step `split` with one more phase, or end at MORE_PHASES if there is no room."""
        grows = unstable & (self.phases < len(self.partition))
        step = jnp.where(grows, split, jnp.where(unstable, Step.MORE_PHASES, self.step))
        return self._replace(step=step.astype(jnp.int32), phases=self.phases + grows)


class KernelPlan(NamedTuple):
    """What a kernel is compiled for, besides the shapes of its arrays."""

    max_phases: int  # with 1, stability is not tested
    lanes: int  # rows side by side (see `lanes/transform.py`); it must divide the number of rows
    presolve: bool = False  # take the first steps in float32, which is slower to compile and faster to run
