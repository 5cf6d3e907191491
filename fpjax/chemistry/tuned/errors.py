"""The standard error of `tuned` in ln γ∞, for each solute in each solvent.

Those of predicted pairs come from the pairs that `bench/activity.py` leaves out of the fit: the error that 90% of them
stay within, over 1.645.
"""

import math
from collections.abc import Sequence

import numpy as np

from fpjax.chemistry.pure.component import OF_A_CUT, Component
from fpjax.chemistry.tuned.corrections import Correction, corrections_of
from fpjax.chemistry.units import WATER
from fpjax.core.arrays import Flags, Floats, Indices
from fpjax.core.notes.substances import Datum
from fpjax.core.pairs import Pair

PREDICTED, BETWEEN_HYDROCARBONS, IN_WATER, AMINE_IN_WATER = 0.28, 0.1, 1.0, 1.9
STAND_IN = 0.6  # a further error, where either of the two has stand-in groups
LEAST_FOR_AMINE_IN_WATER = 0.45  # the sources differ by so much, and the curve bends more than the model can
PER_KELVIN_OUTSIDE = 0.004  # what a measured pair's error grows by, away from the temperatures of its data
ABOVE_OWN_FLASH_K = 20.0  # where a solute typically flashes once it is diluted

# Dortmund's subgroups.
_HYDROCARBON = frozenset({*range(1, 14), 65, 66, 70, 78, 79, 80})
_AMINE = frozenset({*range(28, 36), 85})


def is_amine(species: Component) -> bool:
    """Aliphatic: anilines and pyridines are weak bases, and behave."""
    return not _AMINE.isdisjoint(species.groups.get("dortmund", {}))


def predicted_errors(species: Sequence[Component]) -> Floats:
    """[solute, solvent], as if no pair had been measured."""
    hydrocarbon = np.array([_HYDROCARBON.issuperset(s.groups.get("dortmund", {})) for s in species], bool)
    errors = np.where(np.outer(hydrocarbon, hydrocarbon), BETWEEN_HYDROCARBONS, PREDICTED)
    errors[:, _is_water(species)] = np.where([*map(is_amine, species)], AMINE_IN_WATER, IN_WATER)[:, None]
    stand_in = np.array([any(note.code is Datum.STAND_IN_GROUPS for note in s.notes) for s in species], bool)
    either = stand_in[:, None] | stand_in
    errors[either] = np.hypot(errors[either], STAND_IN)
    # A cut is matched to its flash point, so the errors among its own hydrocarbons cancel.
    matched = hydrocarbon & np.array([OF_A_CUT in s.tags for s in species], bool)
    errors[np.ix_(matched, matched)] = 0.0
    compound = _compound_numbers(species)
    errors[compound[:, None] == compound] = 0.0
    return errors


def _compound_numbers(species: Sequence[Component]) -> Indices:
    """Equal for one compound under two names, as of two suppliers."""
    keys = [(s.cas or s.name, *sorted(s.groups.get("dortmund", {}).items())) for s in species]
    numbers = {key: number for number, key in enumerate(keys)}
    return np.array([numbers[key] for key in keys], np.intp)


def pair_errors(species: Sequence[Component], pairs: Sequence[Pair], model: str) -> Floats:
    """[solute, solvent], with what is known of the packaged pairs and of the user's `pairs`."""
    errors = predicted_errors(species)
    for places, correction in corrections_of(species, pairs, model).items():
        for side, cell in enumerate((places, places[::-1])):
            errors[cell] = _error(correction, side, species[cell[0]], species[cell[1]], errors[cell])
    return errors


def measured_in_water(species: Sequence[Component], pairs: Sequence[Pair], model: str) -> tuple[Flags, Flags]:
    """The species whose γ in water was measured by anyone, and those of them for which the user gave parameters."""
    water, (by_anyone, by_user) = _is_water(species), np.zeros((2, len(species)), bool)
    for places, correction in corrections_of(species, pairs, model).items():
        for side, (solute, solvent) in enumerate((places, places[::-1])):
            if water[solvent]:
                by_user[solute] = correction.user_error[side] < PREDICTED
                by_anyone[solute] = by_user[solute] or correction.error[side] < IN_WATER
    return by_anyone, by_user


def _error(correction: Correction, side: int, solute: Component, solvent: Component, predicted: float) -> float:
    error = predicted
    if not math.isnan(measured := correction.error[side]):
        (low, high), flash_point = correction.span_K, solute.flash_point
        kelvin = flash_point.kelvin + ABOVE_OWN_FLASH_K if flash_point else low
        outside = PER_KELVIN_OUTSIDE * max(low - kelvin, kelvin - high, 0)
        # Data that the model could not meet make the pair more doubtful than none, though they may be misprints.
        error = min(math.hypot(measured, outside), max(measured, predicted), 2 * predicted)
        if solvent.cas == WATER and is_amine(solute):
            error = max(error, LEAST_FOR_AMINE_IN_WATER)
    return float(np.fmin(error, correction.user_error[side]))


def _is_water(species: Sequence[Component]) -> Flags:
    return np.array([component.cas == WATER for component in species], bool)
