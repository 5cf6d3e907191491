"""Where on a drying path the flash point is lowest, and where one appears. Neither need lie on an even step."""

import numpy as np

from fpjax.core.arrays import Floats, Indices
from fpjax.core.status import Status
from fpjax.engine.rows import Rows
from fpjax.search.line import first_change, first_peak
from fpjax.tasks.evaporate.path import DryingPath

EVEN_SAMPLES = 200  # by the mass that is gone
SAMPLES_PER_DECADE = 30  # of τ; these catch a trace of a light species, which is gone within one even step
MOST_CANDIDATES = 3  # dips, and appearances, that are narrowed down
FIRST_GRID = 65  # points between two samples, from which a dip or an onset is narrowed down
ONSET_ZOOMS = 3  # any nearer its onset, a row could lose its flash point to rounding when it is solved again
EARLIER_BY_K = 1e-3  # over the whole path, so that the lowest point of a plateau is its start


def landmarks(path: DryingPath) -> Floats:
    """The τ of the lowest flash point, if there is one, and of those where one appears."""
    if len(path.nodes) == 1:
        return np.zeros(0)
    first, last = path.nodes[1] / 10, path.nodes[-1]
    spread = np.geomspace(first, last, int(SAMPLES_PER_DECADE * np.log10(last / first)))
    even = path.reaching(np.linspace(0, path.end, EVEN_SAMPLES))
    tau = np.unique(np.concatenate([path.nodes, spread[:-1], even[:-1]]))

    def ranks_at(tau: Floats) -> Floats:
        return ranked(_solved(path, tau).kelvin, path.evaporated(tau))

    def bottom_of(dip: int) -> float:
        around = np.linspace(tau[max(dip - 1, 0)], tau[min(dip + 1, len(tau) - 1)], FIRST_GRID)
        return first_peak(np.union1d(around, tau[dip]), lambda tau: -ranks_at(tau))

    def onset_before(row: int) -> float:
        between = np.linspace(tau[row - 1], tau[row], FIRST_GRID)
        return first_change(between, lambda tau: np.append(_solved(path, tau[:-1]).ok, True), ONSET_ZOOMS)[1]

    rows = _solved(path, tau)
    ranks = ranked(rows.kelvin, path.evaporated(tau))
    padded = np.pad(ranks, 1, constant_values=np.inf)
    dips = np.flatnonzero((ranks < padded[:-2]) & (ranks <= padded[2:]))
    bottoms = np.array([bottom_of(dip) for dip in dips[np.argsort(ranks[dips])][:MOST_CANDIDATES]])
    lowest = [bottoms[ranks_at(bottoms).argmin()]] if len(bottoms) else []
    return np.array([*lowest, *map(onset_before, appearances(rows.status)[:MOST_CANDIDATES])])


def ranked(flash_K: Floats, evaporated: Floats) -> Floats:
    """A value to minimize: the flash point, slightly raised for later steps, and infinite where there is none."""
    return np.nan_to_num(flash_K + EARLIER_BY_K * evaporated, nan=np.inf)


def appearances(status: Indices) -> Indices:
    """The rows that have a flash point, while the row before has none."""
    return 1 + np.flatnonzero((status[:-1] == Status.NO_FLASH) & (status[1:] == Status.OK))


def _solved(path: DryingPath, tau: Floats) -> Rows:
    return path.solver.solve_species(path.members, path.moles(tau))
