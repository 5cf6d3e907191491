"""Many rows through the solver's stages, in blocks of `lanes` rows side by side (see `lanes/transform.py`).

`solve_batch` is the whole solver as one JAX program. The engine calls its three parts itself, so as to compile only the
stages that some row needs. docs/method.md draws them.
"""

from typing import NamedTuple

import jax.numpy as jnp
from jax import lax
from jaxtyping import Array, Bool, Float, Int

from fpjax.models.activity import Vector
from fpjax.models.criteria import Criterion
from fpjax.solve.batching.blocks import Blocks
from fpjax.solve.batching.queues import FINISHED, Progress, flattened, run_stage, unflattened
from fpjax.solve.one_phase import Guess, solve_one_phase
from fpjax.solve.system import Count, KernelPlan, State, Step, System


class Batch(NamedTuple):
    """The rows to solve, padded to the fixed shape of a kernel."""

    systems: System  # one for each distinct mixture, along the first axis
    mixture: Int[Array, " rows"]
    z: Float[Array, "rows n"]
    length: Count  # rows past this are padding
    criterion: Criterion
    guess: Guess | None = None  # by row


class Solution(NamedTuple):
    """What was found for each row. The numbers count only where `step` is SOLVED."""

    step: Int[Array, " rows"]
    phases: Int[Array, " rows"]
    kelvin: Float[Array, " rows"]
    boils: Bool[Array, " rows"]  # `kelvin` is the boiling point, which came first
    slope: Float[Array, " rows"]
    margin: Float[Array, " rows"]  # of stability (see `stability/quick.py`); 0 for several phases, and if untested
    gamma: Float[Array, "rows n"]
    over_lfl: Float[Array, "rows n"]  # r = Psat / (LFL · 1 atm)
    partition: Float[Array, "rows phases n"]


def solve_batch(batch: Batch, plan: KernelPlan) -> Solution:
    """Run the stages in turn until every row has finished."""
    if plan.max_phases == 1:
        return conclude((batch, None), plan)

    def each_stage(progress: Progress) -> Progress:
        for stage in range(plan.max_phases + 1):
            progress = advance((batch, progress), stage, plan)
        return progress

    progress = lax.while_loop(lambda progress: (progress.stage != FINISHED).any(), each_stage, begin(batch, plan))
    return conclude((batch, progress), plan)


def begin(batch: Batch, plan: KernelPlan) -> Progress:
    """Solve every row as one phase."""

    def first(system: System, z: Vector, guess: Guess | None) -> tuple[Count, Array]:
        return flattened(solve_one_phase(batch.criterion, system, z, plan, guess))

    stage, states = _blocks(batch, plan).map(first, batch.z, batch.guess)
    is_row = jnp.arange(len(stage), dtype=jnp.int32) < batch.length
    return Progress(jnp.where(is_row, stage, FINISHED), jnp.zeros_like(stage), states)


def advance(work: tuple[Batch, Progress], stage: int, plan: KernelPlan) -> Progress:
    """Run one stage, on the rows that wait for it."""
    batch, progress = work
    return run_stage(_blocks(batch, plan), batch.criterion, batch.z, progress, stage, plan)


def conclude(work: tuple[Batch, Progress | None], plan: KernelPlan) -> Solution:
    """Each row's results, from its state. With no `Progress`, rows are solved here, as one phase and untested."""
    batch, progress = work

    def solution(system: System, z: Vector, guess: Guess | None, flat: Array | None) -> Solution:
        if flat is None:
            return _solution(batch.criterion, system, z, solve_one_phase(batch.criterion, system, z, plan, guess))
        return _solution(batch.criterion, system, z, unflattened(flat, z, plan.max_phases))

    return _blocks(batch, plan).map(solution, batch.z, batch.guess, progress and progress.states)


def flash_points(work: tuple[Batch, Progress | None], plan: KernelPlan) -> tuple[Array, Array]:
    """Only two results of `conclude`: the step that each row ended at, and its temperature unless it boils first."""
    solution = conclude(work, plan)
    return solution.step, jnp.where(solution.boils, jnp.nan, solution.kelvin)


def _blocks(batch: Batch, plan: KernelPlan) -> Blocks:
    return Blocks(batch.systems, batch.mixture, batch.length, plan.lanes)


def _solution(criterion: Criterion, system: System, z: Vector, state: State) -> Solution:
    gamma = jnp.exp(state.ln_gamma)
    saturation = system.vapor.saturation()(state.kelvin)
    boils = criterion.boils(z * gamma, saturation)
    step = jnp.where(state.has_ended, state.step, Step.STALLED)
    outcome = step, state.phases, state.kelvin, boils, state.slope, jnp.where(state.phases > 1, 0, state.margin)
    return Solution(*outcome, gamma, saturation.over_lfl, state.partition)
