"""Rows wait for the stage that they need next, and each stage gathers its own, so that hard rows hold up no others.

A block runs as long as its slowest row. So a stage first allows the few iterations that suit most rows, and those that
need more share blocks at the next try.
"""

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import jax.numpy as jnp
from jax import lax
from jax.flatten_util import ravel_pytree
from jaxtyping import Array, Float, Int

from fpjax.models.activity import Vector
from fpjax.models.criteria import Criterion
from fpjax.solve.batching.blocks import Blocks, put, put_rows, take
from fpjax.solve.split import solve_split
from fpjax.solve.stability.full import check_in_float32, check_stability
from fpjax.solve.stability.quick import FIRST_LOOK, SECOND_LOOK, check_margin
from fpjax.solve.system import Count, Plan, State, Step, System

FINISHED, QUICK_TEST, FULL_TEST = -1, 0, 1  # stage k after these is the split into k liquids
TEST_ITERATIONS, SPLIT_ITERATIONS = (30, 400, 5000), (7, 26, 400)  # at each try; a plait point takes thousands
PRESOLVED_ITERATIONS, FLOAT32_TEST_ITERATIONS = (3, 8, 26, 400), (12, 24)
FLOAT32_WIDENING = 2  # of a block, since twice as many lanes fit in a vector register
MAX_VISITS = 40  # of one row to all stages

Table = tuple[Array, Array]  # `stage` and `states` of a Progress
Visit = Callable[[System, Vector, State, Count], State]


class Progress(NamedTuple):
    stage: Int[Array, " rows"]  # that each row waits for
    visits: Int[Array, " rows"]
    states: Float[Array, "rows numbers"]  # each flat, so that moving it is one gather and one scatter


def flattened(state: State) -> tuple[Count, Array]:
    """The stage that a row needs next, and its state as one vector."""
    stage = jnp.where(
        state.step == Step.SPLIT, state.liquids, jnp.where(state.step == Step.TEST, FULL_TEST, QUICK_TEST)
    )
    return jnp.where(state.step < Step.SOLVED, stage, FINISHED), ravel_pytree(state)[0]


def unflattened(flat: Array, z: Vector, max_liquids: int) -> State:
    return ravel_pytree(State.blank(z, max_liquids))[1](flat)


def serve(
    blocks: Blocks, criterion: Criterion, z: Float[Array, "rows n"], progress: Progress, stage: int, plan: Plan
) -> Progress:
    """Take all rows that wait for `stage` through it. A row that fails every try is given up."""
    table = progress.stage, progress.states
    if stage == FULL_TEST and plan.presolve and z.dtype == jnp.float64:
        wider = replace(blocks, lanes=FLOAT32_WIDENING * blocks.lanes)
        table = _attempts(wider, z, table, stage, plan, check_in_float32, FLOAT32_TEST_ITERATIONS)
    following, states = _attempts(blocks, z, table, stage, plan, *_stage(stage, criterion, plan))
    visits = progress.visits + (progress.stage == stage)
    return Progress(jnp.where((following == stage) | (visits > MAX_VISITS), FINISHED, following), visits, states)


def _attempts(
    blocks: Blocks, z: Array, table: Table, stage: int, plan: Plan, function: Visit, tries: tuple[int, ...]
) -> Table:
    """Each of the `tries` calls `function` on the rows that still wait for `stage`."""
    place = jnp.arange(len(z), dtype=jnp.int32)
    empty = jnp.full(len(z) + -len(z) % blocks.lanes, -1, jnp.int32)  # whole blocks

    def visit(system: System, z: Vector, flat: Array, max_iterations: Count) -> tuple[Count, Array]:
        return flattened(function(system, z, unflattened(flat, z, plan.max_liquids), max_iterations))

    def attempt(table: Table, max_iterations: Count) -> tuple[Table, None]:
        waiting = table[0] == stage
        ranks = jnp.cumsum(waiting, dtype=jnp.int32)
        queue = empty.at[jnp.where(waiting, ranks - 1, len(empty))].set(place, mode="drop")

        def block(index: Count, table: Table) -> Table:
            rows = lax.dynamic_slice_in_dim(queue, index * blocks.lanes, blocks.lanes)
            rows = jnp.where(rows < 0, rows[0], rows)
            arguments = take(z, rows).T, take(table[1], rows).T, max_iterations[None]
            following, moved = blocks.call(visit, take(blocks.mixture, rows), *arguments)
            return put(table[0], rows, following), put_rows(table[1], rows, moved.T, ranks[-1] - index * blocks.lanes)

        return blocks.loop(ranks[-1], block, table), None

    return lax.scan(attempt, table, jnp.array(tries, jnp.int32))[0]


def _stage(stage: int, criterion: Criterion, plan: Plan) -> tuple[Visit, tuple[int, ...]]:
    if stage == QUICK_TEST:
        return check_margin, (FIRST_LOOK, SECOND_LOOK)
    if stage == FULL_TEST:
        return check_stability, TEST_ITERATIONS
    split = functools.partial(solve_split, criterion, liquids=stage, presolve=plan.presolve)
    return split, PRESOLVED_ITERATIONS if plan.presolve and stage == 2 else SPLIT_ITERATIONS
