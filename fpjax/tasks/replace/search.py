"""The best composition of each mixture that meets the limits, by branch and bound.

The objective's best value on a cell is exact, so most mixtures are dropped unsolved, and most others are settled by
solving the one composition that has it. The limits are not convex. Where that composition misses one, its cell is
halved again and again. A part is dropped once it cannot beat the best blend so far, or all its corners miss the same
limit by more than that limit was seen to curve, or all of it is too like a better blend to be offered.
"""

from dataclasses import dataclass

import numpy as np

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.units import Basis
from fpjax.core.arrays import Flags, Floats, Indices, Members, distinct_rows
from fpjax.core.region import Region
from fpjax.engine.solver import Solver
from fpjax.tasks.replace.cells import PARTS, Cells, covering, in_parts, middles
from fpjax.tasks.replace.distinct import GAIN_PER_SOLVENT, Found, Selection, without_absent
from fpjax.tasks.replace.limits import Limits, Verdict
from fpjax.tasks.replace.objective import Objective

DECIMALS = 4  # every blend is solved as it will be printed, to a hundredth of a percent
HALVINGS = 14  # which bring a cell down to that
TOLERANCE = 0.002  # of a score
FIRST_BULGE = 2.0  # how far a margin may rise inside a mixture above those of its pure solvents: 36 K, or a factor of 7
BULGE_KEPT = 0.2  # the least that a part inherits of it; a parabola's is a quarter
SMALL_CELL = 3  # halvings, after which a fault at all corners, such as a split, is taken to fill the cell
FINE_CELL, MOST_FINE_CELLS = 7, 128  # halvings, after which a mixture keeps only its most promising cells
BATCHES = (1024, 32_768)  # mixtures at a time, at first and at most: the first batches set the score to beat
FAULT_SHORTFALL = 3.0  # a fault counts as missing a limit by this margin


@dataclass(frozen=True)
class Problem:
    objective: Objective
    limits: Limits
    bounds: Region  # by ingredient, for the blends that hold it
    basis: Basis
    selection: Selection

    def contenders(self, found: Found) -> Found:
        """Those that may be among the answers."""
        found = found.ranked()
        return found[found.ranks <= self.selection.to_beat(self.selection.leaders(found))]


class Search:
    """Gathers every blend that may be among the answers, and the one that comes nearest if none meets the limits."""

    def __init__(self, problem: Problem, solver: Solver, known: Found) -> None:
        self.problem, self.solver, self.found = problem, solver, known
        self.leaders = problem.selection.leaders(known)
        self.to_beat = problem.selection.to_beat(self.leaders)
        self.nearest_miss = Found.none()  # its score is how far it falls short
        self.decimals = problem.bounds.decimals(DECIMALS)

    def add(self, members: Members) -> None:
        """Search mixtures [mixture, slot] of one size."""
        problem = self.problem
        promise = self._promise(problem.objective, members)[0] + GAIN_PER_SOLVENT * (members.shape[1] - 1)
        waiting, size = np.argsort(promise, kind="stable"), BATCHES[0]
        while len(waiting := waiting[promise[waiting] < self.to_beat]):
            batch, waiting, size = members[waiting[:size]], waiting[size:], min(4 * size, BATCHES[1])
            species = self.solver.ingredients.species_of
            if self.solver.spec.is_correlative and self.solver.ingredients.all_pure:  # most pairs lack parameters
                batch = batch[~self.solver.lacking(species[batch, 0]).astype(bool)]
            found = (self.found + self._best_of(batch)).ranked()
            self.lead_with(found)
            self.found = found[found.ranks <= self.to_beat]
        if not len(self.found) and np.isfinite(problem.objective.max_distance):  # perhaps nothing was near enough
            distances, points = self._promise(problem.objective.by_distance(), members)
            nearest = np.argsort(distances, kind="stable")[: min(BATCHES[0], np.isfinite(distances).sum())]
            self.judge(members[nearest], self.rounded(members[nearest], points[nearest]))

    def lead_with(self, found: Found) -> None:
        self.leaders = self.problem.selection.leaders(found)
        self.to_beat = min(self.to_beat, self.problem.selection.to_beat(self.leaders))

    def rounded(self, members: Members, fractions: Floats) -> Floats:
        return self.problem.bounds.take(members).rounded(fractions, self.decimals)

    def judge(self, members: Members, fractions: Floats) -> Verdict:
        """Of rounded fractions. Neighboring cells and mixtures share many, and each is solved once."""
        members, fractions = without_absent(members, fractions)
        units = np.rint(fractions[:, :-1] * 10**self.decimals).astype(np.int64)
        _, inverse = distinct_rows(np.hstack([members, units]))
        example = np.empty(inverse.max(initial=-1) + 1, np.intp)
        example[inverse] = np.arange(len(inverse))
        members, fractions = members[example], fractions[example]
        blends = Blends.of(self.solver.ingredients, fractions, self.problem.basis, members)
        verdict = self.problem.limits.judge(self.solver, blends)
        if len(members) and not len(self.found):
            self._keep_nearest_miss(members, fractions, verdict)
        return Verdict(verdict.margins[inverse], verdict.faults[inverse])

    def _best_of(self, members: Members) -> Found:
        """No second best is offered: where a displaced cell may hold a better blend, search again or leave it out."""
        batch = _Batch(self, members, displacing=True)
        self.lead_with(self.found + batch.best())
        in_doubt = batch.scores > batch.displaced + TOLERANCE
        again = in_doubt & np.isin(batch.scores, self.leaders.scores)
        return batch.so_far(~in_doubt) + _Batch(self, members[again], displacing=False).best()

    def _promise(self, objective: Objective, members: Members) -> tuple[Floats, Floats]:
        """Each mixture's best score within its bounds, whatever the limits, and where that is."""
        scores, points = np.full(len(members), np.inf), np.zeros(members.shape)
        for cells in covering(self.problem.bounds.take(members)):
            _improve(scores, points, cells.mixture, *objective.best(members[cells.mixture], cells.corners))
        return scores, points

    def _keep_nearest_miss(self, members: Members, fractions: Floats, verdict: Verdict) -> None:
        objective = self.problem.objective
        too_far = np.maximum(objective.distance(members, fractions) - objective.max_distance, 0)
        shortfall = too_far - np.minimum(verdict.margins, 0).sum(axis=1) + FAULT_SHORTFALL * verdict.faults.sum(axis=1)
        misses = self.nearest_miss + Found(members, fractions, shortfall)[np.isfinite(shortfall)]
        self.nearest_miss = misses[np.argsort(misses.scores, kind="stable")[:1]]


class _Batch:
    """Mixtures that are searched in step, with the best blend of each so far."""

    def __init__(self, search: Search, members: Members, *, displacing: bool) -> None:
        self.search, self.members, self.objective = search, members, search.problem.objective
        self.displacing = displacing
        self.scores, self.fractions = np.full(len(members), np.inf), np.zeros(members.shape)
        self.displaced = np.full(len(members), np.inf)  # the best score of the cells that were too like a leader
        self.to_rank = GAIN_PER_SOLVENT * (members.shape[1] - 1)

    def best(self) -> Found:
        for cells in covering(self.search.problem.bounds.take(self.members)):
            promise, points = self.objective.best(self.members[cells.mixture], cells.corners)
            if (is_open := self._may_gain(cells, promise)).any():
                is_open[is_open] = ~self._try(cells.mixture[is_open], points[is_open, None])[1][:, 0]
            if is_open.any() and cells.corners.shape[1] > 1:
                self._halve(cells[is_open])
        return self.so_far()

    def so_far(self, among: Flags | bool = True) -> Found:
        met = np.isfinite(self.scores) & among
        return Found.of(self.members[met], self.fractions[met], self.scores[met])

    def _halve(self, cells: Cells) -> None:
        (margins, faults), _ = self._try(cells.mixture, cells.corners)
        bulge, parts = np.full(margins[:, 0].shape, FIRST_BULGE), len(PARTS[cells.corners.shape[1]])
        for halvings in range(HALVINGS):
            kept = self._worth_halving(cells, Verdict(margins, faults), bulge, halvings)
            if not len(kept):
                return
            cells, margins, faults, bulge = cells[kept], margins[kept], faults[kept], bulge[kept]
            points = middles(cells.corners)
            between, _ = self._try(cells.mixture, points)
            seen = np.fmax.reduce(between.margins - middles(margins), axis=1)
            bulge = np.fmax(seen, BULGE_KEPT * bulge).repeat(parts, axis=0)
            cells = Cells(cells.mixture.repeat(parts), in_parts(cells.corners, points))
            margins, faults = in_parts(margins, between.margins), in_parts(faults, between.faults)

    def _worth_halving(self, cells: Cells, at_corners: Verdict, bulge: Floats, halvings: int) -> Indices:
        misses = (at_corners.margins.max(axis=1) + bulge < 0).any(axis=1)
        if halvings >= SMALL_CELL:
            misses |= np.any(np.all(at_corners.faults, axis=1), axis=1)
        kept = np.flatnonzero(~misses)
        promise = self.objective.best(self.members[cells.mixture[kept]], cells.corners[kept])[0]
        may_gain = self._may_gain(cells[kept], promise)
        if self.displacing and halvings >= SMALL_CELL:
            self.search.lead_with(self.search.found + self.so_far())
            displaced = may_gain & self._displaced(cells[kept], promise)
            np.minimum.at(self.displaced, cells.mixture[kept[displaced]], promise[displaced])
            may_gain &= ~displaced
        kept, promise = kept[may_gain], promise[may_gain]
        if halvings > FINE_CELL:  # along a border that scores alike, or between two that never meet, cells multiply
            kept = kept[np.lexsort((promise, ~at_corners.met[kept].any(axis=1), cells.mixture[kept]))]
            mixture = cells.mixture[kept]
            kept = kept[np.arange(len(kept)) - np.searchsorted(mixture, mixture) < MOST_FINE_CELLS]
        return kept

    def _may_gain(self, cells: Cells, promise: Floats) -> Flags:
        return promise < np.minimum(self.scores[cells.mixture] - TOLERANCE, self.search.to_beat - self.to_rank)

    def _displaced(self, cells: Cells, promise: Floats) -> Flags:
        """A mixture that is itself a leader is spared."""
        leaders, members = self.search.leaders, self.members[cells.mixture]
        displaced = self.search.problem.selection.displaces(leaders, members, cells.corners, promise + self.to_rank)
        return displaced & ~np.isin(self.scores[cells.mixture], leaders.scores[leaders.sizes == members.shape[1]])

    def _try(self, mixture: Indices, points: Floats) -> tuple[Verdict, Flags]:
        """Solve points [cell, point, slot] and keep the best. Returns also which of them could be answers."""
        shape, mixture = points.shape[:2], mixture.repeat(points.shape[1])
        members = self.members[mixture]
        fractions = self.search.rounded(members, points.reshape(members.shape))
        verdict = self.search.judge(members, fractions)
        scores, met = np.full(len(members), np.inf), verdict.met
        scores[met] = self.objective.score(members[met], fractions[met])
        _improve(self.scores, self.fractions, mixture, scores, fractions)
        return Verdict._make(field.reshape(*shape, -1) for field in verdict), np.isfinite(scores).reshape(shape)


def _improve(best: Floats, best_points: Floats, mixture: Indices, scores: Floats, points: Floats) -> None:
    better = np.flatnonzero(scores < best[mixture])
    np.minimum.at(best, mixture[better], scores[better])
    winners = better[scores[better] == best[mixture[better]]]
    best_points[mixture[winners]] = points[winners]
