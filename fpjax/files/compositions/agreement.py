"""Tables that give each composition twice, such as a result with x_i and w_i, in which someone may have edited one."""

import numpy as np

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.units import Basis
from fpjax.core.arrays import Flags, by_slot

TOLERANCE = 0.006  # of a fraction: what rounding to whole percentages can do


def disagree(chosen: Blends, other: Blends, bases: tuple[Basis, ...]) -> Flags:
    """The rows in which `other` is a different mixture, in whichever of `bases` fits it best."""
    return min((_differ(chosen, other, basis) for basis in bases), key=np.count_nonzero)


def _differ(first: Blends, second: Blends, basis: Basis) -> Flags:
    """Compared in the basis that `second` is taken to be in, so that its rounding is not magnified."""
    fractions = np.where(first.ranged[:, None], np.nan, first.fractions_in(basis))  # NaN differs from nothing
    numbers = {name: number for number, name in enumerate(first.ingredients.names)}
    ours, theirs = (
        by_slot((numbers.get(name, -2) for name in blends.ingredients.names), blends.members, -1, int)
        for blends in (first, second)
    )
    differ = np.zeros(len(first), bool)
    for number in ours.T[:, :, None]:
        share = (fractions * (ours == number)).sum(axis=1)
        low, high = ((end * (theirs == number)).sum(axis=1) for end in second.region)
        differ |= (share < low - TOLERANCE) | (share > high + TOLERANCE)
    return differ
