"""Just the flash points of many compositions of one mixture, with no more work on the host than they need."""

from typing import Any

import jax
import numpy as np

from fpjax.core.arrays import Floats, Indices
from fpjax.engine.chunks import padded
from fpjax.engine.devices import spread
from fpjax.engine.kernels.shapes import MANY_ROWS, exact_shape
from fpjax.engine.kernels.stages import run_stages
from fpjax.engine.solver import Solver
from fpjax.models.criteria import FLASH, Criterion
from fpjax.solve.batching.batch import Batch, flash_points
from fpjax.solve.system import Step


def sweep(solver: Solver, members: Indices, x: Floats) -> Floats:
    """Flash points in kelvin, or NaN, for amounts `x[rows, n]` of the species `members`."""
    if len(x) < MANY_ROWS or len(members) == 1:
        return solver.solve_species(members, x).kelvin

    dtype = f"float{solver.settings.precision}"
    systems = jax.tree.map(lambda leaf: leaf[None].astype(dtype), solver.system(members))
    (groups,), _ = solver.packer.inspect(members[None], FLASH)
    shape = exact_shape(len(members), int(groups)).on(solver.platform)
    shape = shape if solver.splits else shape._replace(max_phases=1)
    mixture, criterion = padded(np.zeros(0), (shape.rows,), "int32"), Criterion(np.ones((), dtype))
    steps, kelvin = np.empty(len(x), np.int32), np.empty(len(x))

    def solve_chunk(start: int, device: Any) -> None:
        amounts = x[start : start + shape.rows]
        count, z = len(amounts), padded(amounts, (shape.rows, shape.width), dtype)
        z[count:] = z[0]
        if not z.min() >= 0:
            z[~(z >= 0)] = np.nan
        with np.errstate(invalid="ignore", over="ignore"):
            total = z @ np.ones(shape.width, dtype)
            for column in z.T:  # NumPy is slow along a short axis
                column /= total
        batch: Any = (systems, mixture, z, np.int32(count), criterion)
        step, solved = run_stages(Batch(*batch), shape, device, flash_points)
        steps[start : start + count], kelvin[start : start + count] = step[:count], solved[:count]

    spread(solve_chunk, range(0, len(x), shape.rows), solver.settings.device)
    unsolved = np.flatnonzero(steps != Step.SOLVED)
    if len(unsolved):
        kelvin[unsolved] = solver.solve_species(members, x[unsolved]).kelvin
    return kelvin
