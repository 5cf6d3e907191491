"""The best composition within bounds on each fraction, for many mixtures at once.

A flash point has several minima and is flat across a gap, so no single descent can be trusted. The search solves
compositions spread over the whole region, then descends on exact gradients from the best few that lie apart.
"""

from dataclasses import dataclass, replace
from functools import cache
from itertools import permutations

import numpy as np

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.core.arrays import Floats, Indices
from fpjax.core.region import SLACK, Region, lattice
from fpjax.core.status import Status
from fpjax.engine.solver import Solver
from fpjax.search.descent import DescentObjective, Probe, descend, polish

LATTICE_STEPS = {2: 8, 3: 5, 4: 4, 5: 3, 6: 3}  # by the number of ranges; beyond these, every pair's midpoint
FRACTIONS_AT_ONCE = 500_000  # in one batch of starting points, which bounds memory
MIN_START_DISTANCE = 0.25  # of an ingredient's range: starts closer than this in every ingredient count as one
MOST_DESCENTS = 8


def extreme_within(solver: Solver, blends: Blends, *, highest: bool = False) -> Blends:
    """The point of each blend's region where its flash point is lowest, or highest.

    The lowest has no flash point only where no composition was found to flash. The highest ranks such a composition by
    its boiling point, which is where the flash points next to it end.
    """
    region = blends.region.tightened()
    fractions = np.where(blends.region.is_empty()[:, None], np.nan, region.center())
    searched = replace(blends, members=np.where(region.high > 0, blends.members, -1), faults=None, notes=None)

    # At the center every ingredient is present, so missing data shows there even if a corner could do without it.
    status = solver.solve(searched.at(fractions)).status
    rows = np.flatnonzero(~np.isin(status, (Status.MISSING_DATA, Status.INVALID)))
    objective = _FlashPoint(solver.variant(precision=64), searched[rows], -1 if highest else 1)
    fractions[rows] = minimize(objective, region.take(rows))
    return blends.at(fractions)


def minimize(
    objective: DescentObjective, region: Region, more_starts: Floats | None = None, *, hidden_constraints: bool = False
) -> Floats:
    """The best composition in each row of a tightened `region`, or its center if the objective rules out all.

    Where failed solves may hide a better one, it is a composition that could not be solved. `more_starts` is
    [mixtures, starts, n]. With `hidden_constraints`, the objective rules out compositions in ways that its gradients do
    not show.
    """
    best, ranges = region.center(), np.count_nonzero(region.high - region.low > SLACK, axis=1)
    if not len(searched := np.flatnonzero(ranges > 1)):
        return best
    sizes = np.array([len(_lattice(count)) if count > 1 else 0 for count in range(ranges.max() + 1)])
    batch = np.cumsum(sizes[ranges[searched]] * best.shape[1]) // FRACTIONS_AT_ONCE
    for mixtures in np.split(searched, np.flatnonzero(np.diff(batch)) + 1):
        more = None if more_starts is None else more_starts[mixtures]
        best[mixtures] = _search(objective, mixtures, region.take(mixtures), ranges[mixtures], more, hidden_constraints)
    return best


@dataclass(frozen=True)
class _FlashPoint:
    solver: Solver
    blends: Blends
    sign: int  # 1 to lower it, -1 to raise it

    def probe(self, mixtures: Indices, points: Floats) -> Probe:
        own = self.blends[mixtures]
        blends = own.at(points)
        rows = self.solver.solve(blends, keep_absent=True)
        score = np.nan_to_num(rows.kelvin if self.sign > 0 else -rows.safe_K, nan=np.inf).reshape(points.shape[:2])

        # Moving a stable liquid toward the composition of its flammable vapor never raises its flash point.
        free = (own.region.high > own.region.low)[:, None]
        vapor = free * points * blends.by_ingredient(rows.gamma * rows.over_lfl).reshape(points.shape)
        with np.errstate(invalid="ignore", divide="ignore"):
            vapor *= (free * points).sum(axis=2, keepdims=True) / vapor.sum(axis=2, keepdims=True)
        toward = np.where(free & np.isfinite(vapor), vapor - points, 0)
        failed = (rows.status == Status.NOT_CONVERGED).reshape(score.shape)
        return Probe(score, points + self.sign * toward, failed, np.zeros(score.shape))

    def gradients(self, mixtures: Indices, points: Floats) -> tuple[Floats, None]:
        return self.sign * self.solver.gradient(self.blends[mixtures].at(points))[1], None


def _search(
    objective: DescentObjective,
    mixtures: Indices,
    region: Region,
    ranges: Indices,
    more_starts: Floats | None,
    hidden_constraints: bool,
) -> Floats:
    """All descents run together, however many ranges they have: a call of the solver costs more than a row does."""
    failures, picked = np.full(region.low.shape, np.nan), []
    for count in np.unique(ranges).tolist():
        alike = np.flatnonzero(ranges == count)
        starts = _starts(own := region.take(alike), count)
        if more_starts is not None:
            starts = np.concatenate([starts, more_starts[alike]], axis=1)
        probed = objective.probe(mixtures[alike], starts)
        chosen = _best_distinct_starts(starts, probed.score, own, min(count, MOST_DESCENTS))
        picked.append((alike[chosen[0]], starts[chosen], *(field[chosen] for field in probed)))
        many_failed = probed.failed.sum(axis=1) > np.isfinite(probed.score).sum(axis=1) / 4
        failures[alike[many_failed]] = starts[np.arange(len(starts)), probed.failed.argmax(axis=1)][many_failed]

    owner, starts, *at_starts = map(np.concatenate, zip(*picked, strict=True))
    points, score = descend(objective, mixtures[owner], region.take(owner), starts, Probe(*at_starts))
    if hidden_constraints:
        polish(objective, mixtures[owner], region.take(owner), points, score)

    best = region.center()
    ranking = np.lexsort((score, owner))
    found, first = np.unique(owner[ranking], return_index=True)
    best[found] = points[ranking[first]]
    return np.where(np.isnan(failures), best, failures)


@cache
def _lattice(ranges: int) -> Floats:
    return lattice(ranges, LATTICE_STEPS.get(ranges, 2))


def _starts(region: Region, ranges: int) -> Floats:
    """[mixture, start, n]: a lattice projected into the region, and its corners (a sample, if there are many)."""
    each, room = region.take((slice(None), None)), region.high - region.low
    is_range, place = room > SLACK, np.cumsum(room > SLACK, axis=1) - 1

    def in_slots(by_range: Floats) -> Floats:
        return by_range[:, place].swapaxes(0, 1) * is_range[:, None]

    spread = each.nearest(each.low + each.spare() * in_slots(_lattice(ranges)), np.maximum(room, SLACK)[:, None])
    if ranges == 2:
        return spread
    if ranges <= 4:
        costs = np.array([*permutations(range(ranges))], dtype=float)
    else:
        costs = np.random.default_rng(0).random((8 * ranges, ranges))
    return np.concatenate([spread, each.corner(in_slots(costs))], axis=1)


def _best_distinct_starts(starts: Floats, score: Floats, region: Region, count: int) -> tuple[Indices, Indices]:
    """Indices (mixture, start) of up to `count` good starts a mixture, no two of them close."""
    everyone, score = np.arange(len(starts)), score.copy()
    too_close = MIN_START_DISTANCE * (region.high - region.low)[:, None] + SLACK
    owners, picks = [], []
    for _ in range(count):
        pick = score.argmin(axis=1)
        allowed = np.isfinite(score[everyone, pick])
        owners.append(everyone[allowed])
        picks.append(pick[allowed])
        score[(np.abs(starts - starts[everyone, pick][:, None]) < too_close).all(axis=2)] = np.inf
    return np.concatenate(owners), np.concatenate(picks)
