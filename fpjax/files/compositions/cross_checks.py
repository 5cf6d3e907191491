"""Checks of the chosen layout against the table's other columns, which may repeat or add to its amounts."""

import itertools

import numpy as np
import pyarrow as pa

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.units import Basis
from fpjax.core.arrays import Flags, Floats, by_slot
from fpjax.files.cells.amounts import CellKind, parse_cells
from fpjax.files.cells.headers import holds_no_amount
from fpjax.files.cells.numbers import Marks, is_empty, matches
from fpjax.files.cells.temperatures import split_scale
from fpjax.files.cells.units import split_unit
from fpjax.files.compositions.entries import Mask
from fpjax.files.compositions.layouts.layout import HeadedColumns, Layout
from fpjax.files.compositions.layouts.unit_columns import may_hold_unknown_units
from fpjax.files.compositions.shares import SUM_TOLERANCE
from fpjax.files.formats.header_row import STARTS_WITH_NUMBER
from fpjax.files.formats.table import TEXT

TOLERANCE = 0.006  # of a fraction: what rounding to whole percentages can do
_ROWS_JUDGED, _COLUMNS_JUDGED = 1000, 12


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
    used = {name for other in layouts for name in other.used}
    strays = {}
    for column in columns.headings:
        name, unit = split_unit(columns.table.header(column))
        if column in used or not unit.basis or holds_no_amount(name, unit) or unit.basis not in entries.stated_bases():
            continue
        if ((cells["scale"] == unit.scale) & (cells["absolute"] == unit.absolute)).any():
            unchecked = entries.any(
                cells["absolute"] | (cells["kind"] == CellKind.BALANCE) | (cells["low"] < cells["high"])
            )
            own = columns.cells(columns.amounts(column, unit))
            holders = layout.mixture_of_row[(own["kind"] == CellKind.AMOUNT) & (own["high"] > 0)]
            strays[column] = unchecked & np.isin(np.arange(entries.mixtures), holders)
    return strays


def completing_columns(columns: HeadedColumns, layout: Layout, layouts: list[Layout]) -> dict[str, Mask]:
    """The unread columns that bring most rows to a whole, each with the mixtures that hold it.

    Such a column is an ingredient, though its header, such as Tfp or P, may be short for something else.
    """
    entries, table = layout.entries, columns.table
    used = {name for other in layouts for name in other.used}
    unread = [name for name in columns.headings if name not in used and not _names_a_temperature(name)]
    if layout.name == "long" or not unread:
        return {}
    listed = entries.total(entries.cells.as_written())
    is_short = ~_is_whole(listed) & ~entries.any(entries.cells["kind"] == CellKind.BALANCE)
    if not is_short.any():
        return {}

    def amounts_in(name: str, rows: slice) -> Floats:
        return parse_cells(table.values(name)[rows], Marks()).as_written()

    start = max(int(is_short.argmax()) - _ROWS_JUDGED // 2, 0)
    rows = slice(start, start + _ROWS_JUDGED)
    amounts = {name: amounts_in(name, rows) for name in unread if _holds_numbers(table.values(name)[rows])}
    candidates = [name for name in amounts if amounts[name].any()][:_COLUMNS_JUDGED]
    for names in (names for count in (1, 2, 3) for names in itertools.combinations(candidates, count)):
        added = np.sum([amounts[name] for name in names], axis=0)
        total, was_short = (listed[rows] + added)[added > 0], is_short[rows][added > 0]
        # Weights may make up any batch size. But a run number beside a series of amounts has a constant sum too.
        may_be_weights = len(names) == 1 and len(total) > 1 and not np.isin(np.diff(added), (0, 1)).all()
        is_constant = may_be_weights and was_short.any() and np.ptp(total) < 1e-6 * total[0] < np.ptp(added[added > 0])
        if is_constant or (_is_whole(total) & was_short).mean() > 0.5:
            return {name: amounts_in(name, slice(None)) > 0 for name in names}
    return {}


def unread_units(columns: HeadedColumns, layout: Layout) -> tuple[list[str], Mask, Mask] | None:
    """Unread columns right after the amounts that may hold units, and the mixtures in which those would differ.

    Of the two sets of mixtures, the first may still be percentages with an unlisted rest, and the second cannot.
    """
    entries, table, cells = layout.entries, columns.table, layout.entries.cells
    unread = {
        entries.columns.index(before): after
        for before, after in itertools.pairwise(table.columns)
        if after in columns.headings and after not in layout.used and before in entries.columns
        if may_hold_unknown_units(table, after)
    }
    if not unread:
        return None
    symbol = np.full(len(entries.name), -1)
    numbers: dict[str, int] = {}
    for number, name in unread.items():
        own = np.flatnonzero((entries.column == number) & (cells["high"] > 0))
        text = table.columns[name].take(entries.position[own])
        encoded = text.dictionary_encode()
        codes = [numbers.setdefault(cell.casefold(), len(numbers)) for cell in encoded.dictionary.to_pylist()]
        symbol[own] = np.where(is_empty(text), -1, np.array(codes, int)[encoded.indices.to_numpy()])
    filled, some = symbol >= 0, np.full(entries.mixtures, -1)
    some[entries.mixture[filled]] = symbol[filled]
    total = entries.total(cells.as_written())
    are_shares = _is_whole(total) | entries.any(
        ~np.isnan(cells["scale"]) | (cells["kind"] == CellKind.BALANCE) | (cells["low"] < cells["high"])
    )
    differ = entries.any(filled & (symbol != some[entries.mixture])) & ~are_shares
    return list(unread.values()), differ & (total < 100), differ & (total >= 100)


def _holds_numbers(cells: pa.Array) -> bool:
    return bool(cells.type != TEXT or matches(cells, STARTS_WITH_NUMBER).any())


def _is_whole(total: Floats) -> Flags:
    return np.minimum(abs(total - 1), abs(total / 100 - 1)) <= SUM_TOLERANCE


def _names_a_temperature(header: str) -> bool:
    """Such a column may complete a sum by chance: 80% of ethanol in water flashes at 20 °C."""
    name, scale = split_scale(header)
    return bool(name and scale) or "measured" in name
