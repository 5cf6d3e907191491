"""Limits on a flash point and on splitting, as `blend`, `design` and `replace` hold compositions to them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fpjax.chemistry.mixtures.models import model_spec
from fpjax.core.arrays import Flags, Floats
from fpjax.core.keywords import keyword
from fpjax.core.settings import Settings
from fpjax.core.status import Status
from fpjax.results.interval import interval
from fpjax.results.solved import Solved

# How far inside a limit a search stays, by bits of precision. It exceeds the solver's noise, so an answer still meets
# the limit when it is solved again, and passes a class limit such as 60 °C instead of just touching it.
HEADROOM_K = {64: 0.002, 32: 0.05}
SAME_K = 1e-7  # what converting a limit to kelvin may cost


class Assessment(NamedTuple):
    """What limits need to know of solved compositions."""

    safe_K: Floats  # below this the liquid does not flash: its flash point or, if it has none, its boiling point
    flashes: Flags
    no_flash: Flags  # a row that could not be solved is neither, and its safe_K is minus infinity
    one_liquid: Flags
    headroom_K: Floats  # none for a pure liquid: its flash point is a datum, which may be the limit itself


@dataclass(frozen=True)
class Limits:
    """What a composition must meet. By default any that can be solved does."""

    min_flash_K: float = -np.inf
    max_flash_K: float = np.inf
    one_liquid: bool = False
    low_end: bool = False  # whether the low end of the 90% interval stands for the flash point

    def assess(self, solved: Solved) -> Assessment:
        """The temperature that is held against the limits, and the state of each row."""
        solved = solved.exact_where_pure()
        rows = solved.rows
        kelvin = np.where(rows.ok, interval(solved)[0], rows.safe_K) if self.low_end else rows.safe_K
        is_datum = (rows.kelvin == solved.pure_datum_K) & (not self.low_end)
        headroom_K = np.where(is_datum, -SAME_K, HEADROOM_K[solved.solver.settings.precision])
        no_flash = rows.status == Status.NO_FLASH
        return Assessment(np.nan_to_num(kelvin, nan=-np.inf), rows.ok, no_flash, ~rows.is_split, headroom_K)

    def allows(self, seen: Assessment) -> Flags:
        """Whether each composition was solved and, if that is asked, is one liquid."""
        return (seen.flashes | seen.no_flash) & (seen.one_liquid | (not self.one_liquid))

    def above_min_K(self, seen: Assessment) -> Floats:
        """By how much each composition clears the lower limit and its headroom. Negative where it does not."""
        return seen.safe_K - seen.headroom_K - self.min_flash_K

    def below_max_K(self, seen: Assessment) -> Floats:
        """Likewise for the upper limit."""
        return self.max_flash_K - seen.headroom_K - seen.safe_K


def why_nothing_splits(settings: Settings) -> str | None:
    """The setting under which every composition would pass as one liquid untested, in words, if there is one."""
    if not settings.split:
        return keyword("split", False)
    return None if model_spec(settings.model).can_split else f"the {settings.model} model"
