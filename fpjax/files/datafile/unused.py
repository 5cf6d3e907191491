"""A stated flash point that cannot take the place of the known one: an upper limit, or text that cannot be read.

It may still show that the known one is too high, and so it is never just passed over.
"""

import math
from typing import NamedTuple

from fpjax.chemistry.cuts.compose import Cut
from fpjax.chemistry.ingredient import Ingredient
from fpjax.chemistry.units import ZERO_CELSIUS
from fpjax.core.errors import InputError
from fpjax.core.notes.note import Note
from fpjax.core.notes.substances import Datum

UNUSED_FLASH = "unused_flash_point"  # its key among a row's figures. A data file has no such key.


class UnusedFlash(NamedTuple):
    """A cell under a header of flash points."""

    text: str
    below_C: float | None = None  # if it is an upper limit: what the flash point must be less than

    def check(self, name: str, found: Ingredient) -> list[Note]:
        """A note if the cell may be lower than what is used for `found`. Raises InputError if it surely is."""
        if self.below_C is None:
            return [Datum.FLASH_POINT_UNREAD(name, text=self.text[:60])]
        if not found.burns:
            raise InputError(
                f"it is taken not to burn, but its flash point is given as {self.text!r}: "
                "list the solvent that it holds, or give the value in place of the limit"
            )
        lowest_C = _lowest_flash_C(found)
        if lowest_C >= self.below_C:
            raise InputError(
                f"its flash point is given as {self.text!r}, but what is known of it gives {lowest_C:z.1f} °C: "
                "give the value in place of the limit"
            )
        return [] if found.compound or isinstance(found, Cut) else [Datum.FLASH_POINT_NOT_USED(name, text=self.text)]


def _lowest_flash_C(found: Ingredient) -> float:
    """Of a stock solution, that of its most flammable part. One that is unknown stops the row with its own cause."""
    if isinstance(found, Cut):
        return found.grade.flash_C
    kelvins = (one.flash_point.kelvin if one.flash_point else -math.inf for one in found.species if one.burns)
    return round(min(kelvins) - ZERO_CELSIUS, 6)
