"""Amounts that no layout accounts for, such as a column "additive (g)" beside component_1 and grams_1."""

import numpy as np

from fpjax.files.cells.amounts import Kind
from fpjax.files.cells.headers import holds_no_amount
from fpjax.files.cells.units import split_unit
from fpjax.files.compositions.ingredients import Mask
from fpjax.files.compositions.layouts.layout import Columns, Reading


def stray_amounts(columns: Columns, reading: Reading, readings: list[Reading]) -> dict[str, Mask]:
    """By unread column in the ingredients' own unit, the mixtures that hold it and whose sum would not miss it."""
    if reading.layout == "wide":  # there, such a column is an ingredient
        return {}
    entries, cells = reading.ingredients, reading.ingredients.cells
    unchecked = entries.any(cells["absolute"] | (cells["kind"] == Kind.BALANCE) | (cells["low"] < cells["high"]))
    used = {name for other in readings for name in other.used}
    strays = {}
    for column in columns.headings:
        name, unit = split_unit(columns.table.header(column))
        if column in used or unit.basis not in entries.stated_bases() or holds_no_amount(name, unit):
            continue
        if ((cells["scale"] == unit.scale) & (cells["absolute"] == unit.absolute)).any():
            own = columns.cells(columns.amounts(column, unit))
            holders = reading.mixture_of_row[(own["kind"] == Kind.AMOUNT) & (own["high"] > 0)]
            strays[column] = unchecked & np.isin(np.arange(entries.mixtures), holders)
    return strays
