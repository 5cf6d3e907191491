"""Many rows through the solver's stages, in blocks of `lanes` rows side by side (see `lanes/transform.py`).

`solve_batch` is the whole solver as one JAX program. The engine calls its three parts itself, so as to compile only the
stages that some row needs.
"""

from typing import NamedTuple

import jax.numpy as jnp
from jax import lax
from jaxtyping import Array, Bool, Float, Int

from fpjax.models.activity import Vector
from fpjax.models.criteria import Criterion
from fpjax.solve.batching.blocks import Blocks
from fpjax.solve.batching.queues import FINISHED, Progress, flattened, serve, unflattened
from fpjax.solve.newton import Guess, solve_one_liquid
from fpjax.solve.system import Count, Plan, State, Step, System


class Batch(NamedTuple):
    systems: System  # one for each distinct mixture, along the first axis
    mixture: Int[Array, " rows"]
    z: Float[Array, "rows n"]
    length: Count  # rows past this are padding
    criterion: Criterion
    guess: Guess | None = None  # by row


class Solution(NamedTuple):
    step: Int[Array, " rows"]
    liquids: Int[Array, " rows"]
    kelvin: Float[Array, " rows"]
    boils: Bool[Array, " rows"]  # `kelvin` is the boiling point, which came first
    slope: Float[Array, " rows"]
    margin: Float[Array, " rows"]  # from a split, as in `stability/quick.py`; 0 for several liquids, and if untested
    gamma: Float[Array, "rows n"]
    ratios: Float[Array, "rows n"]
    partition: Float[Array, "rows liquids n"]


def solve_batch(batch: Batch, plan: Plan) -> Solution:
    if plan.max_liquids == 1:
        return conclude((batch, None), plan)

    def each_stage(progress: Progress) -> Progress:
        for stage in range(plan.max_liquids + 1):
            progress = advance((batch, progress), stage, plan)
        return progress

    progress = lax.while_loop(lambda progress: (progress.stage != FINISHED).any(), each_stage, begin(batch, plan))
    return conclude((batch, progress), plan)


def begin(batch: Batch, plan: Plan) -> Progress:
    """Solve every row as one liquid."""

    def first(system: System, z: Vector, guess: Guess | None) -> tuple[Count, Array]:
        return flattened(solve_one_liquid(batch.criterion, system, z, plan, guess))

    stage, states = _blocks(batch, plan).map(first, batch.z, batch.guess)
    is_row = jnp.arange(len(stage), dtype=jnp.int32) < batch.length
    return Progress(jnp.where(is_row, stage, FINISHED), jnp.zeros_like(stage), states)


def advance(work: tuple[Batch, Progress], stage: int, plan: Plan) -> Progress:
    batch, progress = work
    return serve(_blocks(batch, plan), batch.criterion, batch.z, progress, stage, plan)


def conclude(work: tuple[Batch, Progress | None], plan: Plan) -> Solution:
    """With no `Progress`, rows are solved here, as one liquid and untested."""
    batch, progress = work

    def solution(system: System, z: Vector, guess: Guess | None, flat: Array | None) -> Solution:
        if flat is None:
            return _solution(batch.criterion, system, z, solve_one_liquid(batch.criterion, system, z, plan, guess))
        return _solution(batch.criterion, system, z, unflattened(flat, z, plan.max_liquids))

    return _blocks(batch, plan).map(solution, batch.z, batch.guess, progress and progress.states)


def flash_points(work: tuple[Batch, Progress | None], plan: Plan) -> tuple[Array, Array]:
    """Of `conclude`, just the step that each row ended at, and its temperature unless it boils first."""
    solution = conclude(work, plan)
    return solution.step, jnp.where(solution.boils, jnp.nan, solution.kelvin)


def _blocks(batch: Batch, plan: Plan) -> Blocks:
    return Blocks(batch.systems, batch.mixture, batch.length, plan.lanes)


def _solution(criterion: Criterion, system: System, z: Vector, state: State) -> Solution:
    gamma = jnp.exp(state.ln_gamma)
    saturation = system.vapor.saturation()(state.kelvin)
    boils = criterion.boils(z * gamma, saturation)
    step = jnp.where(state.step < Step.SOLVED, Step.STALLED, state.step)
    outcome = step, state.liquids, state.kelvin, boils, state.slope, jnp.where(state.liquids > 1, 0, state.margin)
    return Solution(*outcome, gamma, saturation.over_lfl, state.partition)
