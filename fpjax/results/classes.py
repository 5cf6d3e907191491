"""Each row's hazard classes: the most severe of any composition that its input allows.

The milder classes go by the flash point alone, so the composition that flashes lowest settles them. The most severe
class of each scheme also needs a low boiling point, and the lowest one can lie elsewhere: at an azeotrope within the
ranges, with another grade of a cut, or with water as the undisclosed rest.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fpjax.chemistry.hazard import SCHEMES, Scheme
from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.units import ATMOSPHERE, ZERO_CELSIUS
from fpjax.core.arrays import Floats, Indices, Members
from fpjax.core.notes.column import Notes
from fpjax.core.notes.note import Note
from fpjax.core.notes.results import Check, Open
from fpjax.core.status import Status
from fpjax.engine.solver import Solver
from fpjax.models.criteria import BOILING
from fpjax.results.columns import Columns, text_column
from fpjax.results.lowest import Lowest
from fpjax.results.scenarios import Scenarios
from fpjax.results.solved import Solved, saturation_pascal
from fpjax.search.boiling import LowestBoiling

BOILING_LIMITS_K = (ZERO_CELSIUS + 35, ZERO_CELSIUS + 37.777)  # GHS and transport; just under NFPA's 100 °F
SAMPLING_MARGIN_K = 10.0  # how far the lowest boiling point may lie below that of the best sample of a region

_LABELS = [scheme.classify([], [])[0] for scheme in SCHEMES]
_CLASS_COUNTS = np.array([len(scheme.classes) for scheme in SCHEMES])


def classified(flash_K: Floats, boiling_K: Floats) -> Indices:
    """[row, scheme]: a number for each class that grows with the hazard, or -1 without a flash point."""
    return np.stack([scheme.classify(flash_K, boiling_K)[1] for scheme in SCHEMES], axis=1)


def severities(classes: Indices) -> Indices:
    """From `classified` to indices into each scheme's classes. Without a flash point it is 0, the mildest."""
    return classes.clip(0) // _CLASS_COUNTS


def boiling_floor_K(ingredients: Inventory, *alternatives: Members) -> Floats:
    """For each row of members, the lowest class limit at which it might boil, or infinity if at neither.

    No activity exceeds 1, so a liquid cannot boil where its pure vapor pressures add up to less than 1 atm. Each slot
    counts with the most volatile of its `alternatives`.
    """
    species, species_of = ingredients.species, ingredients.species_of
    pascal = [saturation_pascal(species, species_of, np.full(len(species_of), limit)) for limit in BOILING_LIMITS_K]
    by_ingredient = np.sum(pascal, axis=2).T
    total = np.max([by_ingredient[members] for members in alternatives], axis=0).sum(axis=1)
    return np.where(total < ATMOSPHERE, np.inf, BOILING_LIMITS_K).min(axis=1)


@dataclass(frozen=True)
class Classes:
    """The classes of solved rows, as `classified` numbers them, and the notes on where they come from."""

    worst: Indices  # [row, scheme]
    typical_boiling_K: Floats  # infinite where it is too high to decide a class
    notes: Notes

    def columns(self) -> Columns:
        """A column of labels for each scheme."""
        by_scheme = zip(SCHEMES, _LABELS, self.worst.T, strict=True)
        return {scheme.column: text_column(labels, own) for scheme, labels, own in by_scheme}


def classes_of(blends: Blends, lowest: Lowest, solved: Solved, boiling_K: Floats) -> Classes:
    """Classify `blends`, given each in its lowest scenario as `solved`, with the boiling points there."""
    flash_K, unknown = solved.rows.kelvin, solved.rows.ok & np.isnan(boiling_K)
    if unknown.any():
        floor_K = boiling_floor_K(solved.blends.ingredients, solved.listed[unknown])
        boiling_K = boiling_K.copy()
        boiling_K[unknown] = np.where(np.isinf(floor_K), np.inf, np.nan)
    worst, notes = classified(flash_K, boiling_K), Notes.where(unknown, Check.NO_BOILING_POINT())

    rows, scenarios = np.flatnonzero(lowest.is_open & solved.rows.ok), lowest.scenarios
    if len(rows):
        floor_K = boiling_floor_K(scenarios.solver.ingredients, *scenarios.alternatives(blends[rows]))
        decides = (classified(flash_K[rows], floor_K) > classified(flash_K[rows], np.full(len(rows), np.inf))).any(1)
        rows, floor_K = rows[decides], floor_K[decides]
    if not len(rows):
        return Classes(worst, boiling_K, notes)

    typical_K, elsewhere = boiling_K.copy(), np.full(len(blends), None)
    typical_K[rows] = scenarios.solver.solve(lowest.likeliest[rows], BOILING).kelvin
    if len(rows := rows[(classified(flash_K[rows], floor_K) > worst[rows]).any(axis=1)]):
        worst[rows], elsewhere[rows] = _worst_within(scenarios, blends[rows], solved.blends[rows], worst[rows])
    return Classes(worst, typical_K, Notes.joined([notes, Notes.of(elsewhere)]))


class _SearchEnds(NamedTuple):
    """Compositions that a search ended on. A blend may have several."""

    owners: Indices
    points: Blends
    boiling_K: Floats
    classes: Indices


def _worst_within(scenarios: Scenarios, blends: Blends, shown: Blends, known: Indices) -> tuple[Indices, np.ndarray]:
    """The worst classes that `blends` allow, and a note for each that is worse than the `known` ones.

    `shown` holds the composition of each blend that flashes lowest.
    """
    worst, sources = known.copy(), {}
    for found in _searches(scenarios, blends, shown, worst):
        for index in np.argsort(found.boiling_K):
            row = found.owners[index]
            if (found.classes[index] > worst[row]).any():
                worst[row] = np.maximum(worst[row], found.classes[index])
                sources[row] = found.points[[index]], found.boiling_K[index]
    notes = np.full(len(blends), None)
    for row, (point, boiling_K) in sources.items():
        by_scheme = zip(SCHEMES, _LABELS, worst[row], known[row], strict=True)
        names = [f"{scheme.title} {labels[now]}" for scheme, labels, now, before in by_scheme if now > before]
        notes[row] = _note(names, scenarios.described(blends[[row]], point), boiling_K)
    return worst, notes


def _searches(scenarios: Scenarios, blends: Blends, shown: Blends, worst: Indices) -> Iterator[_SearchEnds]:
    """First the lowest boiling points. The caller updates `worst` in between, which spares most further searches."""
    solver, search = scenarios.solver, LowestBoiling(max(BOILING_LIMITS_K) + SAMPLING_MARGIN_K)
    blends, lowest_flash_K = replace(blends, ingredients=solver.ingredients), solver.solve(shown).kelvin

    def candidates(rows: Indices, search: LowestBoiling) -> _SearchEnds:
        owners, points = scenarios.lowest_boiling(blends[rows], search, shown.fractions[rows])
        return _classified(solver, rows[owners], points, lowest_flash_K[rows[owners]])

    yield (first := candidates(np.arange(len(blends)), search))
    # A liquid that does not burn can make the lowest-boiling composition flash too high for the class, or not at all.
    conceivable = np.full(worst.shape, -1)
    np.maximum.at(conceivable, first.owners, classified(lowest_flash_K[first.owners], first.boiling_K))
    for column, scheme in enumerate(SCHEMES):
        if len(rows := np.flatnonzero(conceivable[:, column] > worst[:, column])):
            yield candidates(rows, _flashing_low_enough(scheme))


def _flashing_low_enough(scheme: Scheme) -> LowestBoiling:
    """The search among the compositions that a low boiling point would put into the scheme's most severe class."""
    return LowestBoiling(np.inf, lambda flash_K: scheme.severity(flash_K, np.nan) == len(scheme.classes) - 1)


def _classified(solver: Solver, owners: Indices, points: Blends, lowest_flash_K: Floats) -> _SearchEnds:
    """Where a solve fails, the blend's lowest flash point stands in, so that the class errs on the safe side."""
    boiling = solver.solve(points, BOILING)
    flash_K, low = np.full(len(points), np.nan), ~(boiling.kelvin > max(BOILING_LIMITS_K))
    if low.any():
        rows = solver.solve(points[low])
        flash_K[low] = np.where(rows.ok | (rows.status == Status.NO_FLASH), rows.kelvin, lowest_flash_K[low])
    no_liquid = boiling.status == Status.NO_FLASH
    boiling_K = np.where(no_liquid, np.inf, boiling.kelvin)
    return _SearchEnds(owners, points, boiling_K, classified(flash_K, boiling_K))


def _note(classes: list[str], choices: list[str], boiling_K: float) -> Note:
    if np.isnan(boiling_K):
        return Check.NO_BOILING_POINT()
    return Open.CLASS_OF_ANOTHER_COMPOSITION(classes=classes, choices=choices, celsius=float(boiling_K - ZERO_CELSIUS))
