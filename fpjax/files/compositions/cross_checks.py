"""Checks of the chosen layout against the table's other columns, which may repeat or add to its amounts."""

import numpy as np

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.units import Basis
from fpjax.core.arrays import Flags, by_slot
from fpjax.files.cells.amounts import CellKind
from fpjax.files.cells.headers import holds_no_amount
from fpjax.files.cells.units import split_unit
from fpjax.files.compositions.entries import Mask
from fpjax.files.compositions.layouts.layout import HeadedColumns, Layout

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


def stray_amounts(columns: HeadedColumns, layout: Layout, layouts: list[Layout]) -> dict[str, Mask]:
    """By unread column in the ingredients' own unit, the mixtures that hold it and whose sum would not miss it."""
    if layout.name == "wide":  # there, such a column is an ingredient
        return {}
    entries, cells = layout.entries, layout.entries.cells
    unchecked = entries.any(cells["absolute"] | (cells["kind"] == CellKind.BALANCE) | (cells["low"] < cells["high"]))
    used = {name for other in layouts for name in other.used}
    strays = {}
    for column in columns.headings:
        name, unit = split_unit(columns.table.header(column))
        if column in used or unit.basis not in entries.stated_bases() or holds_no_amount(name, unit):
            continue
        if ((cells["scale"] == unit.scale) & (cells["absolute"] == unit.absolute)).any():
            own = columns.cells(columns.amounts(column, unit))
            holders = layout.mixture_of_row[(own["kind"] == CellKind.AMOUNT) & (own["high"] > 0)]
            strays[column] = unchecked & np.isin(np.arange(entries.mixtures), holders)
    return strays
