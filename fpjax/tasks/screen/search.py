"""Where each blend's flash point is lowest and highest, within the screen's bounds."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.units import Basis, celsius, rescaled
from fpjax.core.arrays import Flags, Floats, Indices, Members, by_slot, distinct_rows
from fpjax.core.notes.results import Cause
from fpjax.core.region import Region
from fpjax.core.status import Status
from fpjax.engine.rows import Rows
from fpjax.engine.solver import Solver
from fpjax.results.lowest import lowest_scenarios
from fpjax.results.prediction import Prediction, predict
from fpjax.search.bounded import extreme_within
from fpjax.search.extrema import NEGLIGIBLE_K, Extrema, blend_extrema
from fpjax.search.miscibility import mixes_within


@dataclass(frozen=True)
class ExtremaSearch:
    """Searches blends that are given as members[blend, slot], which index the solver's ingredients."""

    solver: Solver
    bounds: Region | None  # by ingredient
    basis: Basis  # of the bounds

    def points(self, members: Members, x: Floats) -> Blends:
        """The blends at the mole fractions `x`."""
        return Blends.of(self.solver.ingredients, x, "mole", members)

    def in_basis(self, points: Blends) -> Blends:
        """In the basis of the bounds, where it matters: the same mass of a heavier grade of a cut is fewer moles."""
        if self.solver.ingredients.all_pure:
            return points
        return Blends.of(points.ingredients, np.nan_to_num(points.fractions_in(self.basis)), self.basis, points.members)

    def within_bounds(self, members: Members) -> Blends:
        """The blends as regions: all the compositions that the screen's bounds allow."""
        region = self.bounds.take(members) if self.bounds else Region(np.zeros(members.shape), np.ones(members.shape))
        return Blends.of(self.solver.ingredients, region, self.basis, members)

    def extrema(self, members: Members) -> Extrema:
        """Gaps, criteria and best pairs describe the whole range of compositions, whatever the bounds."""
        found = blend_extrema(self.solver, members)
        if self.bounds:
            blends = self.within_bounds(members)
            empty = blends.region.is_empty()
            found.status[empty], found.cause[empty] = Status.INVALID, Cause.EMPTY_BOUNDS()
            self._move_within(blends, found, highest=False)
            self._move_within(blends, found, highest=True)
            self._try_other_grades(blends, found)
        return found

    def one_liquid(self, members: Members, found: Extrema) -> Flags:
        """Whether each blend that has a flash point mixes at every composition within the bounds."""
        mixes = ~found.splits
        # A gap may lie outside the bounds, and a heavy grade of a cut may split where the lightest does not.
        unsure = np.where(found.splits, bool(self.bounds), self._has_open_grade(members) & self.solver.splits)
        if len(rows := np.flatnonzero(unsure & (found.status == Status.OK))):
            suspects = self.points(members[rows], found.split_x[rows]).fractions_in(self.basis)
            mixes[rows] = mixes_within(self._solve_lowest, self.within_bounds(members[rows]), suspects)
        return mixes

    def spread(self, members: Members, weights: Floats) -> Blends:
        """For each blend, the compositions weights[samples, n], pressed into its bounds."""
        blends = self.within_bounds(members)
        if not self.bounds:
            return blends.at(np.broadcast_to(weights, (len(members), *weights.shape)))
        region = blends.region.take((slice(None), None)).tightened()
        return blends.at(region.nearest(region.low + region.spare() * weights))

    def _move_within(self, blends: Blends, found: Extrema, *, highest: bool) -> None:
        """Search again only where the extreme over all compositions lies outside the bounds."""
        kelvin, x = (found.max_K, found.max_x) if highest else (found.min_K, found.min_x)
        outside = ~blends.region.holds(self.points(blends.members, x).fractions_in(self.basis))
        if len(redo := np.flatnonzero(outside & (found.status == Status.OK) & np.isfinite(kelvin))):
            moved = extreme_within(self.solver, blends[redo], highest=highest)
            rows = self.solver.solve(moved)
            kelvin[redo], x[redo] = rows.kelvin, self._moles(moved.members, moved.fractions)
            # A composition with no flash point leaves a blend without a maximum, but its minimum stands.
            failed = ~rows.ok & ~(highest & (rows.status == Status.NO_FLASH))
            found.status[redo[failed]], found.cause[redo[failed]] = rows.status[failed], rows.cause[failed]

    def _try_other_grades(self, blends: Blends, found: Extrema) -> None:
        """The search took each cut in its lightest grade, but a trace of a solvent flashes lower in a heavy one."""
        if not len(rows := np.flatnonzero(self._has_open_grade(blends.members) & (found.status == Status.OK))):
            return
        lowest = lowest_scenarios(self.solver, blends[rows]).solved
        lower = lowest.rows.kelvin < found.min_K[rows] - NEGLIGIBLE_K
        found.min_K[rows[lower]] = lowest.rows.kelvin[lower]
        found.min_x[rows[lower]] = self._moles(blends.members[rows], lowest.blends.fractions)[lower]
        if len(rows := rows[np.isfinite(found.max_K[rows])]):
            highest = self.in_basis(self.points(blends.members[rows], found.max_x[rows]))
            found.max_K[rows] = self._solve_lowest(highest).kelvin

    def _has_open_grade(self, members: Members) -> Flags:
        is_open = (ingredient.typical is not None for ingredient in self.solver.ingredients)
        return np.asarray(by_slot(is_open, members, False, bool).any(axis=1))

    def _solve_lowest(self, points: Blends) -> Rows:
        return lowest_scenarios(self.solver, points).solved.rows

    def _moles(self, members: Members, fractions: Floats) -> Floats:
        """A solid keeps its nominal moles here, or its share of the blend would be lost."""
        return rescaled(fractions, self.solver.ingredients.converting(self.basis, "mole")[members])


@dataclass(frozen=True)
class Minima:
    """Blend i has its minimum in row `rows[i]` of the prediction, whose row c is ingredient c alone."""

    rows: Indices
    prediction: Prediction
    x: Floats  # the mole fractions of each blend at its minimum

    @cached_property
    def flash_point_C(self) -> Floats:
        """The lowest flash point of each blend."""
        return celsius(self.prediction.solved.rows.kelvin)[self.rows]


def solve_minima(search: ExtremaSearch, members: Members, x: Floats, *, interval: bool) -> Minima:
    """Predict each distinct minimum once. They are few: most are a pure liquid, or belong to one pair of a triple."""
    count = len(search.solver.ingredients)
    alone = np.broadcast_to(np.arange(x.shape[1]) == 0, (count, x.shape[1]))
    pure = np.where(alone, np.arange(count)[:, None], -1)
    points = search.points(np.vstack([pure, members]), np.vstack([alone, np.nan_to_num(x)]))
    blends, rows = distinct_points(search.in_basis(points))
    return Minima(rows[count:], predict(search.solver, blends, interval=interval), x)


def distinct_points(blends: Blends) -> tuple[Blends, Indices]:
    """Each once, in order of first appearance and without its absent ingredients; and which of them each row is."""
    slots = np.argsort(blends.fractions == 0, axis=1, kind="stable")
    fractions = np.take_along_axis(blends.fractions, slots, axis=1)
    members = np.where(fractions > 0, np.take_along_axis(blends.members, slots, axis=1), -1)
    codes, values = pd.factorize(fractions.ravel())
    keys, rows = distinct_rows(np.hstack([members, codes.reshape(members.shape)]))
    members, codes = np.hsplit(keys.astype(np.int64), 2)
    return Blends.of(blends.ingredients, values[codes], blends.basis, members), rows
