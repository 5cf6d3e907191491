"""The scenarios of a blend: the ways to settle what its input leaves open.

Three things can be open: an amount that is a range, the grade of a cut, and whether an undisclosed rest is solids or
water.
"""

import functools
import itertools
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fpjax.chemistry.ingredient import Ingredient
from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.products.mixing import with_rest_as
from fpjax.chemistry.pure.library import in_library
from fpjax.chemistry.units import WATER
from fpjax.core.arrays import Flags, Floats, Indices, Members
from fpjax.engine.solver import Solver
from fpjax.search.boiling import LowestBoiling
from fpjax.search.bounded import extreme_within

SAME_K = 1e-6


@dataclass(frozen=True)
class Scenarios:
    """A solver that also knows each ingredient's alternatives: water for a rest, and the other grades of a cut.

    Each map leads from an ingredient to its alternative, or to itself. It ends in -1, for an empty slot.
    """

    solver: Solver
    as_water: Indices
    as_typical: Indices
    as_heaviest: Indices

    def has_rest(self, blends: Blends) -> Flags:
        """Which rows can hold an undisclosed rest."""
        return self._changes(self.as_water, blends)

    def has_grade(self, blends: Blends) -> Flags:
        """Which rows can hold a cut whose grade is open."""
        return self._changes(self.as_typical, blends)

    def alternatives(self, blends: Blends) -> list[Members]:
        """The members that can be present, as listed and then in each alternative."""
        members = np.where(blends.region.high > 0, blends.members, -1)
        return [members, *(other[members] for other in (self.as_water, self.as_typical, self.as_heaviest))]

    def with_each_rest(self, blends: Blends) -> tuple[Indices, Indices, Blends]:
        """Every row with its rest as solids, then those that have a rest with water in its place.

        Returns whether each new row has water (1) or not (0), which of `blends` it came from, and the new rows.
        """
        rest, rows = np.nonzero([np.ones(len(blends), bool), self.has_rest(blends)])
        both = blends[rows]
        return rest, rows, replace(both, members=np.where(rest[:, None], self.as_water[both.members], both.members))

    def lowest_flashing(self, blends: Blends) -> Blends:
        """The composition and the grades with the lowest flash point."""
        return self._lowest(
            blends,
            lambda rows, regions: extreme_within(self.solver, regions).fractions,
            lambda points: np.nan_to_num(self.solver.solve(points).kelvin, nan=np.inf),
        )

    def lowest_boiling(self, blends: Blends, search: LowestBoiling, starts: Floats) -> tuple[Indices, Blends]:
        """The compositions among which each blend's lowest boiling point lies, and the blend that each belongs to."""
        _, owners, both = self.with_each_rest(blends)
        lowest = self._lowest(
            both,
            lambda rows, regions: search.within(self.solver, regions, starts[owners[rows]]),
            lambda points: search.kelvin(self.solver, points),
        )
        graded = np.flatnonzero(self.has_grade(both))
        rows = np.append(np.arange(len(both)), graded)
        members = np.vstack([lowest.members, self.as_typical[both.members[graded]]])
        return owners[rows], replace(lowest[rows], members=members)

    def described(self, blend: Blends, point: Blends) -> list[str]:
        """In words, what one `point` chose wherever its `blend` left something open."""
        choices = []
        slots = zip(blend.members[0], point.members[0], point.fractions[0], *blend.region.take(0), strict=True)
        for listed, chosen, fraction, low, high in slots:
            if listed < 0 or high == 0:
                continue
            ingredient = self.solver.ingredients[listed]
            if ingredient.holds_rest:
                is_wet = chosen not in (listed, self.as_typical[listed], self.as_heaviest[listed])
                choices.append(f"the rest as {'water' if is_wet else 'solids'}")
                if ingredient.is_rest:
                    continue
                listed = self.as_water[listed] if is_wet else listed
            grades = {self.as_typical[listed]: "typical", self.as_heaviest[listed]: "heaviest", listed: "lightest"}
            name = f"{ingredient.name} in its {grades[chosen]} grade" if ingredient.typical else ingredient.name
            if low < high or ingredient.typical:
                choices.append(f"{100 * fraction:.3g}% {name}" if low < high else name)
        return choices

    def _lowest(
        self, blends: Blends, search: Callable[[Flags, Blends], Floats], kelvin: Callable[[Blends], Floats]
    ) -> Blends:
        """Search the ranges, try each cut in its heaviest grade, and search again where that was lower.

        A heavy grade can be the worse one beside a lighter solvent, since it has fewer moles to dilute it with.
        """
        members, fractions = blends.members.copy(), blends.fractions.copy()

        def search_ranges(rows: Flags) -> None:
            if rows.any():
                fractions[rows] = search(rows, replace(blends, members=members)[rows])

        def kelvin_with(rows: Indices, held: Members) -> Floats:
            return kelvin(replace(blends[rows], members=held).at(fractions[rows]))

        search_ranges(blends.ranged)
        heaviest = self.as_heaviest[members]
        turns = np.cumsum(is_open := (heaviest != members) & (fractions > 0), axis=1) * is_open
        for turn in range(1, turns.max(initial=0) + 1):
            rows = np.flatnonzero((turns == turn).any(axis=1))
            heavier = np.where(turns == turn, heaviest, members)[rows]
            is_lower = kelvin_with(rows, heavier) < kelvin_with(rows, members[rows]) - SAME_K
            members[rows[is_lower]] = heavier[is_lower]
        search_ranges(blends.ranged & (members != blends.members).any(axis=1))
        return replace(blends, members=members).at(fractions)

    def _changes(self, alternative: Indices, blends: Blends) -> Flags:
        if (alternative[:-1] == np.arange(len(alternative) - 1)).all():
            return np.zeros(len(blends), bool)
        return np.asarray(((alternative[blends.members] != blends.members) & (blends.region.high > 0)).any(axis=1))


@functools.lru_cache(maxsize=1)
def scenarios_of(solver: Solver) -> Scenarios:
    """The scenarios of a solver's ingredients. The alternatives are numbered after the listed ones."""
    listed = list(solver.ingredients)
    water = next((species for species in solver.species if species.cas == WATER), None) or in_library("water")
    assert water
    alternatives: tuple[Callable[[Ingredient], Ingredient | None], ...] = (
        lambda own: with_rest_as(Ingredient.pure(water), own) if own.holds_rest else None,
        lambda own: own.typical,
        lambda own: own.heaviest,
    )
    # A solution with water for its rest still has grades, so those are listed after the rests.
    places, graded = [], len(listed) + sum(own.holds_rest for own in listed)
    for alternative in alternatives:
        others = {index: other for index, own in enumerate(listed[:graded]) if (other := alternative(own))}
        places.append(dict(zip(others, itertools.count(len(listed)), strict=False)))
        listed += [_in_place_of(listed[index], other) for index, other in others.items()]
    maps = (np.array([*(own.get(index, index) for index in range(len(listed))), -1]) for own in places)
    return Scenarios(Solver(Inventory(listed), solver.settings) if any(places) else solver, *maps)


def _in_place_of(listed: Ingredient, other: Ingredient) -> Ingredient:
    """`other`, under the name and with the notes of what was listed."""
    return replace(other, name=listed.name, label=listed.label, cas=listed.cas, notes=listed.notes, kind=listed.kind)
