"""Gaps that the search for extrema passes by: inside a triple whose pairs mix, and within bounds.

A liquid is judged at its flash point, which moves with the composition. So a trace of a light solvent can cool a pair
into its gap, and three pairs that mix can enclose an island of two phases.
"""

from collections.abc import Callable

import numpy as np

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.core.arrays import Flags, Floats, Indices, Members
from fpjax.core.region import lattice
from fpjax.core.status import Status
from fpjax.engine.rows import Rows
from fpjax.engine.solver import Solver
from fpjax.search.binary_curve import SUSPECT_FACTOR
from fpjax.search.by_ingredient import solve_ingredients

STEPS = 3  # along a side of the triangle that is sampled
# The side of each next triangle, in sides of the least stable cell. Later ones shrink slowly, to follow a valley.
WINDOWS = (2.0, 2.0, *[2.5] * 10)
NEARLY_SPLIT_FACTOR = 0.025  # a thermodynamic factor below which the search goes on, however close the samples are
EDGE_OFFSET = 0.03  # of each component in the first samples, which lie just inside the edges
BORDER_STEPS, INSIDE_STEPS = 24, 12  # within bounds: along each side of the region, and across it
POINTS_AT_ONCE = 200_000

_NODES = lattice(3, STEPS)
_NEIGHBORS = np.isclose(np.abs(_NODES[:, None] - _NODES).sum(axis=2), 2 / STEPS)
_CELLS = np.array(
    [
        (a, b, c)
        for a, b in np.argwhere(np.triu(_NEIGHBORS))
        for c in np.flatnonzero(_NEIGHBORS[a] & _NEIGHBORS[b])
        if c > b
    ]
)
# The corners of a triple's region in their order around it, as the costs that lead to each.
_CORNER_COSTS = np.array([(0, 1, 2), (0, 2, 1), (1, 2, 0), (2, 1, 0), (2, 0, 1), (1, 0, 2)], float)


def find_islands(solver: Solver, members: Members) -> Floats:
    """Mole fractions at which each triple splits or fails to solve, as it can at a plait point. NaN if none is found.

    Every tie line is one flash point, so a gap is where the activities stop changing with the composition. The
    thermodynamic factor of a cell of samples is its area in ln(a1/a3) and ln(a2/a3) over that in ln(x1/x3) and
    ln(x2/x3): 1 in an ideal liquid, and 0 in a gap. The samples are repeated, closer together, where it is lowest.
    """
    islands = np.full(members.shape, np.nan)
    for triples in _batches(np.arange(len(members)), len(_NODES)):
        ln_x = np.broadcast_to(np.log(_NODES + EDGE_OFFSET), (len(triples), *_NODES.shape))
        for refinement, window in enumerate(WINDOWS):
            x = np.exp(ln_x) / np.exp(ln_x).sum(axis=2, keepdims=True)
            owner = triples.repeat(len(_NODES))
            rows = solve_ingredients(solver, members[owner], x.reshape(-1, 3))
            found = _may_split(rows)
            islands[owner[found]] = rows.x[found]

            with np.errstate(divide="ignore", invalid="ignore"):
                ln_gamma = np.where(np.isfinite(rows.safe_K)[:, None], np.log(rows.gamma), np.nan).reshape(x.shape)
                factor = np.nan_to_num(_areas(ln_x + ln_gamma) / _areas(ln_x), nan=np.inf, neginf=np.inf)
            suspect = max(SUSPECT_FACTOR / 2**refinement, NEARLY_SPLIT_FACTOR)
            is_suspect = (factor.min(axis=1) < suspect) & ~found.reshape(x.shape[:2]).any(axis=1)
            if not is_suspect.any():
                break
            cell = ln_x[np.flatnonzero(is_suspect)[:, None], _CELLS[factor[is_suspect].argmin(axis=1)]]
            center = cell.mean(axis=1, keepdims=True)
            triples, ln_x = triples[is_suspect], center + window * _NODES @ (cell - center)
    return islands


def mixes_within(solve: Callable[[Blends], Rows], blends: Blends, suspects: Floats) -> Flags:
    """Whether each pair or triple mixes throughout its region. A sample that fails to `solve` counts against it.

    `suspects` holds a composition of each that lies in a gap, in the blends' basis, or NaN. A gap that reaches into a
    region crosses its border, or else lies wholly inside it.
    """
    size, region = blends.members.shape[1], blends.region.tightened()
    each = region.take((slice(None), None))
    corners = each.corner(_CORNER_COSTS if size == 3 else np.eye(2))
    nearest = region.nearest(np.where(np.isnan(suspects), region.center(), suspects))
    along = np.arange(1, BORDER_STEPS)[:, None, None] / BORDER_STEPS

    def first(rows: Indices) -> Floats:
        return np.concatenate([corners[rows], nearest[rows, None]], axis=1)

    def inside(rows: Indices) -> Floats:
        own = each.take(rows)
        return own.nearest(own.low + own.spare() * lattice(size, INSIDE_STEPS))

    def border(rows: Indices) -> Floats:
        start = corners[rows, None]
        points = start + along * (np.roll(start, 1, axis=2) - start)
        return points[:, :, : 6 if size == 3 else 1].reshape(len(rows), -1, size)

    mixes = np.ones(len(blends), bool)
    for samples in (first, inside, border) if size == 3 else (first, border):
        for rows in _batches(np.flatnonzero(mixes), len(_CORNER_COSTS) * BORDER_STEPS):
            solved = solve(blends[rows].at(samples(rows)))
            mixes[rows] = ~_may_split(solved).reshape(len(rows), -1).any(axis=1)
    return mixes


def _may_split(rows: Rows) -> Flags:
    return np.asarray(rows.is_split | (rows.status == Status.NOT_CONVERGED))


def _areas(logarithms: Floats) -> Floats:
    """[triple, cell], with their signs, from values [triple, node, component]."""
    a, b, c = np.moveaxis((logarithms[..., :2] - logarithms[..., 2:])[:, _CELLS], 2, 0)
    return (b - a)[..., 0] * (c - a)[..., 1] - (b - a)[..., 1] * (c - a)[..., 0]


def _batches(rows: Indices, points_each: int) -> list[Indices]:
    count = POINTS_AT_ONCE // points_each
    return [rows[start : start + count] for start in range(0, len(rows), count)]
