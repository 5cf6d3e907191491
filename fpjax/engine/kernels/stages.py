"""Runs a batch through the solver with one kernel for each stage, so that a stage no row needs is never compiled."""

from collections.abc import Callable
from typing import Any

import numpy as np

from fpjax.engine.kernels.compiled import on_device, run_compiled, start_compiled
from fpjax.engine.kernels.shapes import Shape
from fpjax.solve.batching.batch import Batch, advance, begin, conclude
from fpjax.solve.batching.queues import FINISHED, FULL_TEST, QUICK_TEST
from fpjax.solve.system import KernelPlan


def run_stages(batch: Batch, shape: Shape, device: Any, last: Callable[..., Any] = conclude) -> Any:
    """As `solve_batch`, from and to NumPy arrays. `last` makes the results."""
    batch, progress, plan = on_device(batch, device), None, KernelPlan(shape.max_phases, shape.lanes, shape.presolve)
    if shape.max_phases > 1:
        progress = start_compiled(begin, batch, device, plan)
        batch, stage, stages = batch._replace(guess=None), FINISHED, range(shape.max_phases + 1)
        while (waiting := np.asarray(progress.stage)).max() != FINISHED:
            # In turn, so that each stage finds as many rows as it can.
            stage = next(next_ for next_ in (*stages[stage + 1 :], *stages) if (waiting == next_).any())
            progress = start_compiled(advance, (batch, progress), device, stage, _plan_for(stage, shape))
    return run_compiled(last, (batch, progress), device, plan)


def _plan_for(stage: int, shape: Shape) -> KernelPlan:
    """Few rows reach the later stages, and a slow one there holds up its whole block."""
    testing, splitting = shape.full_test_and_split_lanes
    lanes = {QUICK_TEST: shape.lanes, FULL_TEST: testing}.get(stage, splitting)
    return KernelPlan(shape.max_phases, lanes, shape.presolve)
