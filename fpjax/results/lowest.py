"""The lowest and the likeliest flash point of blends that leave something open, and what makes them differ."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fpjax.chemistry.ingredient import Kind
from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.units import WATER, ZERO_CELSIUS
from fpjax.core.arrays import Flags, Floats, Indices, by_slot
from fpjax.core.notes.column import Notes
from fpjax.core.notes.note import Note
from fpjax.core.notes.results import Open
from fpjax.core.status import Status
from fpjax.engine.solver import Solver
from fpjax.results.scenarios import SAME_K, Scenarios, scenarios_of
from fpjax.results.solved import Solved

WORTH_A_NOTE_K = 0.5  # between the lowest and the typical flash point
LEAST_SOLVENT_OF_A_PAINT = 0.25  # with less, resins and pigments would not pour, so the rest holds water


class Lowest(NamedTuple):
    """Blends with whatever they left open settled in the way that flashes lowest."""

    solved: Solved
    typical_K: Floats  # equal to its flash point where nothing is open, and NaN where that is
    notes: Callable[[], Notes]  # on demand: they take further solves, and a search has no use for them
    is_open: Flags
    likeliest: Blends  # the points that `typical_K` belongs to
    scenarios: Scenarios


def lowest_scenarios(solver: Solver, blends: Blends, *, then_boil: bool = False) -> Lowest:
    """Solve each blend in its lowest scenario. The result's solver also knows the ingredients' alternatives."""
    scenarios = scenarios_of(solver)
    ranged = blends.ranged
    is_open = ranged | (scenarios.has_rest(blends) | scenarios.has_grade(blends)) & blends.usable
    if not is_open.any():
        solved = Solved.of(solver, blends, then_boil=then_boil)
        return Lowest(solved, solved.rows.kelvin, lambda: Notes.none(len(blends)), is_open, blends, scenarios)

    blends = replace(blends, ingredients=scenarios.solver.ingredients)
    found = _Comparison(scenarios, blends[is_open])

    def settled(choice: tuple) -> Blends:
        members, fractions = blends.members.copy(), blends.fractions.copy()
        members[is_open], fractions[is_open] = found.members[choice], found.fractions[choice]
        return replace(blends, members=members).at(fractions)

    solved = Solved.of(scenarios.solver, settled(found.best))
    ok, typical_K = solved.rows.ok, solved.rows.kelvin
    typical_K[is_open] = np.where(ok[is_open], np.fmax(found.typical_K, typical_K[is_open]), np.nan)

    def notes() -> Notes:
        place = np.where(is_open, is_open.cumsum() - 1, -1)
        found_notes = (own[place].only(is_open) for own in found.notes())
        return Notes.joined([Notes.where(ranged & ok, Open.LOWEST_IN_RANGES()), *found_notes])

    return Lowest(solved, typical_K, notes, is_open, settled(found.likeliest), scenarios)


class _Comparison:
    """Blends in each scenario. Arrays are [rest as solids or as water, candidate, row].

    The candidates are the lowest point within the ranges, with each cut in its lightest or its heaviest grade; the same
    point in the typical grades; and the middle of the ranges in the typical grades.
    """

    def __init__(self, scenarios: Scenarios, blends: Blends) -> None:
        self.solver, self.blends, self.has_rest = scenarios.solver, blends, scenarios.has_rest(blends)
        shape = (2, 3, len(blends))
        self.members, self.fractions = (np.zeros((*shape, blends.members.shape[1]), kind) for kind in (np.intp, float))
        self.safe_K, self.status = np.full(shape, np.nan), np.full(shape, Status.NO_FLASH)

        rest, rows, both = scenarios.with_each_rest(blends)
        lowest, typical = scenarios.lowest_flashing(both), replace(both, members=scenarios.as_typical[both.members])
        middle = np.where(both.ranged[:, None], both.region.center(), both.fractions)
        for candidate, points in enumerate((lowest, typical.at(lowest.fractions), typical.at(middle))):
            solved, at = Solved.of(self.solver, points), (rest, candidate, rows)
            self.members[at], self.fractions[at] = points.members, points.fractions
            self.safe_K[at], self.status[at] = solved.rows.safe_K, solved.rows.status
        waterborne = np.zeros(len(blends), int)
        waterborne[self.has_rest] = _is_waterborne(solved)[rest == 1]

        self.rows = np.arange(len(blends))
        self.best = (*np.unravel_index(self._ranks().reshape(6, -1).argmin(axis=0), (2, 3)), self.rows)
        self.likeliest = (waterborne, 2, self.rows)
        self.lowest = Blends.of(blends.ingredients, self.fractions[self.best], blends.basis, self.members[self.best])
        self.typical_K = self.safe_K[self.likeliest]

    def _ranks(self) -> Floats:
        """A search that failed comes first, so that it cannot pass unseen, and what does not flash comes last."""
        ranks = np.where(self.status == Status.OK, self.safe_K + SAME_K * np.arange(6).reshape(2, 3, 1), 1e9)
        ranks[1, 0] -= self.has_rest & (self.status[1, 0] == Status.NO_FLASH)  # its cause says more than "no liquid"
        ranks[:, 0][~np.isin(self.status[:, 0], (Status.OK, Status.NO_FLASH))] = -np.inf
        return ranks

    def notes(self) -> list[Notes]:
        ok = self.status[self.best] == Status.OK
        answered = ok | (self.status[self.best] == Status.NO_FLASH)
        flash_C = np.fmin.reduce(np.where(self.status == Status.OK, self.safe_K, np.nan), axis=1) - ZERO_CELSIUS
        rest = np.full(len(ok), None)
        for row in np.flatnonzero(self.has_rest & answered):
            solids, water = ("no flash point" if np.isnan(c) else f"{c:z.1f} °C" for c in flash_C[:, row])
            rest[row] = Open.LOWEST_OF_RESTS(solids=solids, water=water)
        boils = ok & (self.status[self.likeliest] == Status.NO_FLASH) & (self.typical_K > self.safe_K[self.best])
        differs = ok & (self.typical_K - self.safe_K[self.best] > WORTH_A_NOTE_K)
        return [Notes.of(rest), Notes.of(self._matters_most(differs)), Notes.where(boils, Open.TYPICALLY_BOILS_FIRST())]

    def _matters_most(self, differs: Flags) -> np.ndarray:
        """Name the largest of three steps from the lowest scenario to the likeliest: grades, amounts, the rest."""
        rest = self.best[0]
        way = [self.safe_K[self.best], self.safe_K[rest, 1, self.rows], self.safe_K[rest, 2, self.rows], self.typical_K]
        largest = np.nan_to_num(np.diff(way, axis=0), nan=0.0).argmax(axis=0)
        notes, names = np.full(len(differs), None), self.blends.ingredients.names
        notes[differs & (largest == 2)] = Open.REST_MATTERS_MOST()
        if len(rows := np.flatnonzero(differs & (largest == 0))):
            notes[rows] = np.array([*map(Open.GRADE_MATTERS_MOST, names)], object)[self._weightiest_grade(rows)]
        if len(rows := np.flatnonzero(differs & (largest == 1))):
            notes[rows] = list(map(self._amount_note, rows.tolist(), self._weightiest_range(rows).tolist()))
        return notes

    def _weightiest_grade(self, rows: Indices) -> Indices:
        lowest, listed = self.lowest[rows], self.blends.members[rows]
        is_open = by_slot((own.typical is not None for own in lowest.ingredients), listed, False, bool)
        shares = np.where(is_open, Solved.of(self.solver, lowest).ingredient_shares, -1)
        return lowest.members[np.arange(len(rows)), shares.argmax(axis=1)]

    def _weightiest_range(self, rows: Indices) -> Indices:
        """Slots. More of a solvent is less of a diluent, and of the two the solvent is the one to name."""
        lowest = self.lowest[rows]
        change = self.fractions[0, 2, rows] - lowest.fractions
        effect = self.solver.gradient(lowest)[1] * change
        burns = by_slot((own.burns for own in lowest.ingredients), lowest.members, False, bool)
        return np.where(change != 0, effect + 1e6 * (burns & (effect > 0)), -np.inf).argmax(axis=1)

    def _amount_note(self, row: int, slot: int) -> Note:
        low, high = (f"{100 * end[row, slot]:.3g}" for end in self.blends.region)
        name = self.blends.ingredients[self.blends.members[row, slot]].name
        return Open.AMOUNT_MATTERS_MOST(name, low=low, high=f"{high}%")


def _is_waterborne(wet: Solved) -> Flags:
    """Whether water is the likelier rest, from the middle of the ranges with water in that place.

    It is where the product lists water; and where most of its solvents dissolve in water, unless it is a paint that
    has enough of them to pour.
    """
    blends, rows = wet.blends, wet.rows

    def listed(flags: list[bool]) -> Floats:
        return (blends.fractions * by_slot(flags, blends.members, False)).sum(axis=1)

    water = listed([not own.is_rest and any(s.cas == WATER for s in own.species) for own in blends.ingredients])
    solids = listed([own.kind in (Kind.SOLID, Kind.NONVOLATILE) for own in blends.ingredients])
    solvents = listed([not own.is_rest and bool(own.species) for own in blends.ingredients])

    is_water = wet.flag(lambda species: species.cas == WATER)
    grams = np.where(is_water, 0, rows.x * np.nan_to_num(wet.number(lambda species: species.molar_mass)))
    aqueous = (rows.partition * is_water[:, None]).sum(axis=2).argmax(axis=1)
    dissolved = (rows.partition[np.arange(len(rows)), aqueous] * grams).sum(axis=1) >= grams.sum(axis=1) / 2
    return (water > solvents / 10) | (dissolved & ((solids == 0) | (solvents < LEAST_SOLVENT_OF_A_PAINT)))
