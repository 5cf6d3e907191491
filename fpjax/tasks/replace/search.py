"""The best composition of each mixture that meets the limits, by branch and bound.

The objective's best value on a cell is exact, and is a lower bound for the blends in it that meet the requirements. So
most mixtures are dropped unsolved, and most others are settled by solving the one composition that has that value.

The requirements are not convex. Where that composition misses one, its cell is halved again and again. A part is
dropped once its lower bound cannot beat the incumbents (the best distinct blends so far), or all its corners miss the
same requirement by more than its estimated curvature allows, or all of it is too similar to a better blend.
"""

from dataclasses import dataclass

import numpy as np

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.units import Basis
from fpjax.core.arrays import Flags, Floats, Indices, Members, distinct_rows
from fpjax.core.region import Region
from fpjax.engine.solver import Solver
from fpjax.tasks.replace.cells import PARTS, Cells, covering, in_parts, middles
from fpjax.tasks.replace.distinct import GAIN_PER_SOLVENT, ScoredBlends, Selection, without_absent
from fpjax.tasks.replace.objective import HansenObjective
from fpjax.tasks.replace.requirements import Requirements, Verdict

DECIMALS = 4  # every blend is solved as it will be printed, to a hundredth of a percent
HALVINGS = 14  # which bring a cell down to that
TOLERANCE = 0.002  # of a score
# How far a margin may rise inside a cell above its values at the corners. At first that is 36 K, or a factor of 7.
FIRST_CURVATURE_ALLOWANCE = 2.0
ALLOWANCE_INHERITED = 0.2  # the least share of it that a part keeps; for a parabola it would be a quarter
SMALL_CELL = 3  # halvings, after which a fault at all corners, such as a split, is taken to fill the cell
FINE_CELL, MOST_FINE_CELLS = 7, 128  # halvings, after which a mixture keeps only its cells of lowest bound
BATCHES = (1024, 32_768)  # mixtures at a time, at first and at most: the first batches set the cutoff
FAULT_SHORTFALL = 3.0  # a fault counts as missing a limit by this margin


@dataclass(frozen=True)
class ReplacementProblem:
    """What is minimized, under which requirements and bounds, and how the answers must differ from each other."""

    objective: HansenObjective
    requirements: Requirements
    bounds: Region  # by ingredient, for the blends that hold it
    basis: Basis
    selection: Selection

    def contenders(self, found: ScoredBlends) -> ScoredBlends:
        """The blends that may still be among the answers."""
        found = found.ranked()
        return found[found.penalized_scores <= self.selection.cutoff(self.selection.incumbents(found))]


class BranchAndBound:
    """Gathers every blend that may be among the answers, and the one that comes nearest if none meets the limits."""

    def __init__(self, problem: ReplacementProblem, solver: Solver, known: ScoredBlends) -> None:
        self.problem, self.solver, self.found = problem, solver, known
        self.incumbents = problem.selection.incumbents(known)
        self.cutoff = problem.selection.cutoff(self.incumbents)
        self.nearest_miss = ScoredBlends.none()  # its score is how far it falls short
        self.decimals = problem.bounds.decimals(DECIMALS)

    def add(self, members: Members) -> None:
        """Search mixtures [mixture, slot] of one size."""
        problem = self.problem
        lower_bound = self._lower_bounds(problem.objective, members)[0] + GAIN_PER_SOLVENT * (members.shape[1] - 1)
        waiting, size = np.argsort(lower_bound, kind="stable"), BATCHES[0]
        while len(waiting := waiting[lower_bound[waiting] < self.cutoff]):
            batch, waiting, size = members[waiting[:size]], waiting[size:], min(4 * size, BATCHES[1])
            species = self.solver.ingredients.species_of
            if self.solver.spec.is_correlative and self.solver.ingredients.all_pure:  # most pairs lack parameters
                batch = batch[~self.solver.lacking(species[batch, 0]).astype(bool)]
            found = (self.found + self._best_of(batch)).ranked()
            self.update_incumbents(found)
            self.found = found[found.penalized_scores <= self.cutoff]
        if not len(self.found) and np.isfinite(problem.objective.max_distance):  # perhaps nothing was near enough
            distances, points = self._lower_bounds(problem.objective.by_distance(), members)
            nearest = np.argsort(distances, kind="stable")[: min(BATCHES[0], np.isfinite(distances).sum())]
            self.judge(members[nearest], self.rounded(members[nearest], points[nearest]))

    def update_incumbents(self, found: ScoredBlends) -> None:
        """Take the best distinct blends among `found` as the incumbents, and lower the cutoff to match."""
        self.incumbents = self.problem.selection.incumbents(found)
        self.cutoff = min(self.cutoff, self.problem.selection.cutoff(self.incumbents))

    def rounded(self, members: Members, fractions: Floats) -> Floats:
        """Fractions as they will be printed, within their bounds."""
        return self.problem.bounds.take(members).rounded(fractions, self.decimals)

    def judge(self, members: Members, fractions: Floats) -> Verdict:
        """Hold rounded fractions to the requirements. Neighboring cells share many, and each is solved once."""
        members, fractions = without_absent(members, fractions)
        units = np.rint(fractions[:, :-1] * 10**self.decimals).astype(np.int64)
        _, inverse = distinct_rows(np.hstack([members, units]))
        example = np.empty(inverse.max(initial=-1) + 1, np.intp)
        example[inverse] = np.arange(len(inverse))
        members, fractions = members[example], fractions[example]
        blends = Blends.of(self.solver.ingredients, fractions, self.problem.basis, members)
        verdict = self.problem.requirements.judge(self.solver, blends)
        if len(members) and not len(self.found):
            self._keep_nearest_miss(members, fractions, verdict)
        return Verdict(verdict.margins[inverse], verdict.faults[inverse])

    def _best_of(self, members: Members) -> ScoredBlends:
        """The best blend of each mixture.

        A cell that was dropped as too similar to an incumbent may have held it. Such a mixture is searched again if it
        is an incumbent itself, and is otherwise left out, so that no second-best composition is offered.
        """
        batch = _MixtureGroup(self, members, drop_similar=True)
        self.update_incumbents(self.found + batch.best())
        in_doubt = batch.scores > batch.best_dropped + TOLERANCE
        again = in_doubt & np.isin(batch.scores, self.incumbents.scores)
        return batch.so_far(~in_doubt) + _MixtureGroup(self, members[again], drop_similar=False).best()

    def _lower_bounds(self, objective: HansenObjective, members: Members) -> tuple[Floats, Floats]:
        """Each mixture's best score within its bounds, whatever the limits, and where that is."""
        scores, points = np.full(len(members), np.inf), np.zeros(members.shape)
        for cells in covering(self.problem.bounds.take(members)):
            _improve(scores, points, cells.mixture, *objective.best(members[cells.mixture], cells.corners))
        return scores, points

    def _keep_nearest_miss(self, members: Members, fractions: Floats, verdict: Verdict) -> None:
        objective = self.problem.objective
        too_far = np.maximum(objective.distance(members, fractions) - objective.max_distance, 0)
        shortfall = too_far - np.minimum(verdict.margins, 0).sum(axis=1) + FAULT_SHORTFALL * verdict.faults.sum(axis=1)
        misses = self.nearest_miss + ScoredBlends(members, fractions, shortfall)[np.isfinite(shortfall)]
        self.nearest_miss = misses[np.argsort(misses.scores, kind="stable")[:1]]


class _MixtureGroup:
    """Mixtures that are searched in step, with the best blend of each so far."""

    def __init__(self, search: BranchAndBound, members: Members, *, drop_similar: bool) -> None:
        self.search, self.members, self.objective = search, members, search.problem.objective
        self.drop_similar = drop_similar
        self.scores, self.fractions = np.full(len(members), np.inf), np.zeros(members.shape)
        self.best_dropped = np.full(len(members), np.inf)  # the best score of the cells dropped as too similar
        self.size_penalty = GAIN_PER_SOLVENT * (members.shape[1] - 1)

    def best(self) -> ScoredBlends:
        """Solve where each cell has its lower bound, and halve the cells in which that misses a requirement."""
        for cells in covering(self.search.problem.bounds.take(self.members)):
            lower_bound, points = self.objective.best(self.members[cells.mixture], cells.corners)
            if (is_open := self._may_improve(cells, lower_bound)).any():
                is_open[is_open] = ~self._try(cells.mixture[is_open], points[is_open, None])[1][:, 0]
            if is_open.any() and cells.corners.shape[1] > 1:
                self._halve(cells[is_open])
        return self.so_far()

    def so_far(self, among: Flags | bool = True) -> ScoredBlends:
        """The best blend found for each mixture that has one."""
        met = np.isfinite(self.scores) & among
        return ScoredBlends.of(self.members[met], self.fractions[met], self.scores[met])

    def _halve(self, cells: Cells) -> None:
        (margins, faults), _ = self._try(cells.mixture, cells.corners)
        curvature_allowance = np.full(margins[:, 0].shape, FIRST_CURVATURE_ALLOWANCE)
        parts = len(PARTS[cells.corners.shape[1]])
        for halvings in range(HALVINGS):
            kept = self._worth_halving(cells, Verdict(margins, faults), curvature_allowance, halvings)
            if not len(kept):
                return
            cells, margins, faults = cells[kept], margins[kept], faults[kept]
            points = middles(cells.corners)
            between, _ = self._try(cells.mixture, points)
            seen = np.fmax.reduce(between.margins - middles(margins), axis=1)
            curvature_allowance = np.fmax(seen, ALLOWANCE_INHERITED * curvature_allowance[kept]).repeat(parts, axis=0)
            cells = Cells(cells.mixture.repeat(parts), in_parts(cells.corners, points))
            margins, faults = in_parts(margins, between.margins), in_parts(faults, between.faults)

    def _worth_halving(self, cells: Cells, at_corners: Verdict, curvature_allowance: Floats, halvings: int) -> Indices:
        misses = (at_corners.margins.max(axis=1) + curvature_allowance < 0).any(axis=1)
        if halvings >= SMALL_CELL:
            misses |= np.any(np.all(at_corners.faults, axis=1), axis=1)
        kept = np.flatnonzero(~misses)
        lower_bound = self.objective.best(self.members[cells.mixture[kept]], cells.corners[kept])[0]
        may_improve = self._may_improve(cells[kept], lower_bound)
        if self.drop_similar and halvings >= SMALL_CELL:
            self.search.update_incumbents(self.search.found + self.so_far())
            similar = may_improve & self._too_similar(cells[kept], lower_bound)
            np.minimum.at(self.best_dropped, cells.mixture[kept[similar]], lower_bound[similar])
            may_improve &= ~similar
        kept, lower_bound = kept[may_improve], lower_bound[may_improve]
        if halvings > FINE_CELL:  # cells multiply along a limit where scores hardly differ, so cap their number
            kept = kept[np.lexsort((lower_bound, ~at_corners.met[kept].any(axis=1), cells.mixture[kept]))]
            mixture = cells.mixture[kept]
            kept = kept[np.arange(len(kept)) - np.searchsorted(mixture, mixture) < MOST_FINE_CELLS]
        return kept

    def _may_improve(self, cells: Cells, lower_bound: Floats) -> Flags:
        return lower_bound < np.minimum(self.scores[cells.mixture] - TOLERANCE, self.search.cutoff - self.size_penalty)

    def _too_similar(self, cells: Cells, lower_bound: Floats) -> Flags:
        """The cells that are too similar to an incumbent, unless their own mixture is that incumbent."""
        incumbents, members = self.search.incumbents, self.members[cells.mixture]
        similar = self.search.problem.selection.too_similar(
            incumbents, members, cells.corners, lower_bound + self.size_penalty
        )
        return similar & ~np.isin(self.scores[cells.mixture], incumbents.scores[incumbents.sizes == members.shape[1]])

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
