"""From a grade to its species: a few that span its boiling range, with the light end set to give its flash point."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fpjax.chemistry.cuts.grades import Grade
from fpjax.chemistry.cuts.species import Species, activity_coefficients, series, species_named
from fpjax.chemistry.ingredient import Ingredient, Kind
from fpjax.core.errors import InputError
from fpjax.core.notes.note import Note
from fpjax.core.notes.products import Assumed

MOST_OF_A_SERIES = 4  # the solver's cost rises steeply with the number of species
FEWEST_AROMATICS = 5.0  # percent: less is not worth a species
DEEPEST_LIGHT_END_K = 30.0  # below the flash point of the cut
SEED = 1e-3  # the first share of a species that is added to reach the flash point
TOLERANCE = 1e-7  # in Σ x γ r
CATEGORY_1_BOILING_C = 35.0


@dataclass(frozen=True, kw_only=True)
class Cut(Ingredient):
    """An ingredient that keeps the grade that it was made from."""

    grade: Grade
    stated: Mapping[str, Any] = field(default_factory=dict)  # what a data file gave, for a later one to add to


def compose(name: str, grade: Grade, *notes: Note, cas: str | None = None) -> Cut:
    """Raises InputError if no liquid of the grade's series has its flash point."""
    masses = dict(grade.constituents) or _over_boiling_range(grade)
    names, x = _with_flash_point(grade, {key: mass / species_named(key).molar_mass for key, mass in masses.items()})
    species = [species_named(key) for key in names]
    if grade.boiling_C and grade.boiling_C[0] <= CATEGORY_1_BOILING_C:
        notes = (*notes, Assumed.CUT_BOILS_EARLY(name, celsius=grade.boiling_C[0]))
    return Cut(
        name,
        species=tuple(one.component for one in species),
        shares=tuple(x.tolist()),
        cas=cas,
        molar_mass=float(x @ [one.molar_mass for one in species]),
        density=grade.density,
        notes=notes,
        uncertainty_K=grade.uncertainty_K,
        kind=Kind.CUT,
        sources={"flash_point_C": grade.source, "density": grade.density_origin},
        grade=grade,
    )


def _over_boiling_range(grade: Grade) -> dict[str, float]:
    """Percent by mass of each species, for a cut that distils evenly over its range."""
    assert grade.boiling_C
    low_C, high_C = grade.boiling_C
    minor, percent = "aromatics", grade.aromatics
    if grade.series == "aromatics":
        minor, percent = "alkanes", 100 - grade.aromatics
    if percent < FEWEST_AROMATICS:
        return _lumped(series(grade.series), low_C, high_C, 100)
    # One species from just past the middle stands for the lesser series, and leaves the light end to the main one.
    middle = min(series(minor), key=lambda one: abs(one.boiling_C - (0.45 * low_C + 0.55 * high_C)))
    return _lumped(series(grade.series), low_C, high_C, 100 - percent) | {middle.component.name: percent}


def _lumped(members: list[Species], low_C: float, high_C: float, percent: float) -> dict[str, float]:
    """Each slice of the range is shared between the two chosen members that boil on either side of it."""
    boiling_C = np.array([one.boiling_C for one in members])
    first, last = (int(np.abs(boiling_C - end).argmin()) for end in (low_C, high_C))
    # Closer together at the light end, which sets the flash point.
    chosen = np.unique(np.round(first + (last - first) * np.linspace(0, 1, MOST_OF_A_SERIES) ** 1.3).astype(int))
    slices = np.linspace(low_C, high_C, 51)
    shares = [np.interp(slices, boiling_C[chosen], row).mean() for row in np.eye(len(chosen))]
    return {members[k].component.name: percent * share for k, share in zip(chosen, shares, strict=True) if share}


def _with_flash_point(grade: Grade, moles: dict[str, float]) -> tuple[list[str], NDArray]:
    """Mole fractions for which Σ x γ r = 1 at the grade's flash point: more of the light end, or less of it."""
    members, target, total = series(grade.series), grade.flash_C, sum(moles.values())
    shares = {name: amount / total for name, amount in moles.items()}
    short = -_excess(list(shares), np.array(list(shares.values())), target).sum()
    if short > 0:
        # The wider the cut, the lighter the end that sets its flash point.
        margin = min(np.ptp(grade.boiling_C or 0) / 6, DEEPEST_LIGHT_END_K, target - members[0].flash_C - 1)
        below = target - 0.5 - max(margin, 0)
        needed = [one for one in reversed(members) if one.flash_C < below]
        present = any(species_named(name).flash_C < below for name in shares)
    else:
        needed = [one for one in members if one.flash_C > target + 2]
        present = any(one.component.name in shares for one in needed)
    if not present and abs(short) >= TOLERANCE:
        if not needed:
            raise InputError(f"no cut of {grade.series} has a flash point of {target:.0f} °C; check it and its unit")
        shares[needed[0].component.name] = SEED

    names = sorted(shares, key=lambda name: species_named(name).flash_C)
    x = np.array([shares[name] for name in names])
    heavy = np.isin(names, [one.component.name for one in members if one.flash_C > target + 2])
    for _ in range(100):
        x /= x.sum()
        excess = _excess(names, x, target)
        if abs(excess.sum()) < TOLERANCE:
            return names, x
        # This step would be exact if the activity coefficients stayed as they are.
        moved = (excess > 0) & ~heavy if excess.sum() > 0 else np.arange(len(x)) == 0
        x[moved] *= np.clip(1 - excess.sum() / excess[moved].sum(), 0.1, 10)
    raise InputError(f"{grade.name} cannot be matched to a flash point of {target:.0f} °C; check it and its unit")


def _excess(names: list[str], x: NDArray, celsius: float) -> NDArray:
    """x (γ r - 1) of each species. Their sum is zero at the flash point."""
    species = [species_named(name) for name in names]
    return x * (activity_coefficients(species, x, celsius) * [one.relative_pressure(celsius) for one in species] - 1)
