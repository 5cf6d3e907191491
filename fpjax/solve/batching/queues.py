"""Rows wait for the stage that they need next, and each stage gathers its own, so that hard rows hold up no others.

A block runs as long as its slowest row. So a stage first allows the few iterations that suit most rows, and those that
need more share blocks at the next attempt. docs/method.md draws the ways from stage to stage.
"""

import functools
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import lax
from jax.flatten_util import ravel_pytree
from jaxtyping import Array, Float, Int

from fpjax.models.activity import Vector
from fpjax.models.criteria import Criterion
from fpjax.solve.batching.blocks import Blocks, put, put_rows, take
from fpjax.solve.options import ScheduleOptions
from fpjax.solve.split import solve_split
from fpjax.solve.stability.full import full_test, full_test_in_float32
from fpjax.solve.stability.quick import quick_test
from fpjax.solve.system import Count, KernelPlan, State, Step, System

OPTIONS = ScheduleOptions()
FINISHED, QUICK_TEST, FULL_TEST = -1, 0, 1  # the numbers of the stages; from 2 on, stage k is the split into k phases
FLOAT32_WIDENING = 2  # of a block, since twice as many lanes fit in a vector register

_StageFunction = Callable[[System, Vector, State, Any], State]  # its last argument describes the attempt


class Progress(NamedTuple):
    """Where each row of a batch stands between two stages."""

    stage: Int[Array, " rows"]  # that each row waits for
    visits: Int[Array, " rows"]  # how many stages it has been through
    states: Float[Array, "rows numbers"]  # each flat, so that moving it is one gather and one scatter


def flattened(state: State) -> tuple[Count, Array]:
    """The stage that a row needs next, and its state as one vector."""
    split_or_full_test = jnp.where(state.step == Step.FULL_TEST, FULL_TEST, state.phases)
    stage = jnp.where(state.step == Step.QUICK_TEST, QUICK_TEST, split_or_full_test)
    return jnp.where(state.has_ended, FINISHED, stage), ravel_pytree(state)[0]


def unflattened(flat: Array, z: Vector, max_phases: int) -> State:
    """The state that `flattened` made a vector of."""
    return ravel_pytree(State.blank(z, max_phases))[1](flat)


def run_stage(
    blocks: Blocks, criterion: Criterion, z: Float[Array, "rows n"], progress: Progress, stage: int, plan: KernelPlan
) -> Progress:
    """Take all rows that wait for `stage` through it. A row that fails every attempt is given up."""
    rows = progress.stage, progress.states
    if stage == FULL_TEST and plan.presolve and z.dtype == jnp.float64:
        wider = replace(blocks, lanes=FLOAT32_WIDENING * blocks.lanes)
        rows = _run_attempts(wider, z, rows, stage, plan, full_test_in_float32, OPTIONS.float32_full_test)
    following, states = _run_attempts(blocks, z, rows, stage, plan, *_function_and_attempts(stage, criterion, plan))
    visits = progress.visits + (progress.stage == stage)
    given_up = (following == stage) | (visits > OPTIONS.max_visits)
    return Progress(jnp.where(given_up, FINISHED, following), visits, states)


def _function_and_attempts(stage: int, criterion: Criterion, plan: KernelPlan) -> tuple[_StageFunction, Sequence[Any]]:
    if stage == QUICK_TEST:
        return quick_test, OPTIONS.quick_test
    if stage == FULL_TEST:
        return full_test, OPTIONS.full_test
    split = functools.partial(solve_split, criterion, phases=stage, presolve=plan.presolve)
    return split, OPTIONS.presolved_split if plan.presolve and stage == 2 else OPTIONS.split


_Rows = tuple[Array, Array]  # `stage` and `states` of a Progress


def _run_attempts(
    blocks: Blocks,
    z: Array,
    rows: _Rows,
    stage: int,
    plan: KernelPlan,
    function: _StageFunction,
    attempts: Sequence[Any],
) -> _Rows:
    """For each of the `attempts`, call `function` on the rows that still wait for `stage`."""
    row_numbers = jnp.arange(len(z), dtype=jnp.int32)
    empty_queue = jnp.full(len(z) + -len(z) % blocks.lanes, -1, jnp.int32)  # whole blocks

    def on_one_row(system: System, z: Vector, flat: Array, attempt: Any) -> tuple[Count, Array]:
        return flattened(function(system, z, unflattened(flat, z, plan.max_phases), attempt))

    def run_attempt(rows: _Rows, attempt: Any) -> tuple[_Rows, None]:
        waiting = rows[0] == stage
        ranks = jnp.cumsum(waiting, dtype=jnp.int32)
        queue = empty_queue.at[jnp.where(waiting, ranks - 1, len(empty_queue))].set(row_numbers, mode="drop")

        def run_block(index: Count, rows: _Rows) -> _Rows:
            stages, states = rows
            block = lax.dynamic_slice_in_dim(queue, index * blocks.lanes, blocks.lanes)
            block = jnp.where(block < 0, block[0], block)  # spare lanes repeat the first row
            arguments = take(z, block).T, take(states, block).T, jax.tree.map(lambda field: field[None], attempt)
            following, moved = blocks.call(on_one_row, take(blocks.mixture, block), *arguments)
            return put(stages, block, following), put_rows(states, block, moved.T, ranks[-1] - index * blocks.lanes)

        return blocks.loop(ranks[-1], run_block, rows), None

    def stacked(*values: int | bool) -> Array:
        return jnp.array(values, bool if isinstance(values[0], bool) else jnp.int32)

    return lax.scan(run_attempt, rows, jax.tree.map(stacked, *attempts))[0]
