"""Columns that hold the units of amounts, such as `UoM` over G and KG, and which amounts each is for.

To pass over such a column would add grams to kilograms. So its cells reveal it, whatever its header says.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fpjax.files.cells.headers import MIXTURE_WORDS, UNIT_WORDS, Role, heading
from fpjax.files.cells.numbers import is_empty, matches
from fpjax.files.cells.units import BARE, Unit, is_other_unit, unit_of, words_of
from fpjax.files.formats.header_row import STARTS_WITH_NUMBER
from fpjax.files.formats.table import Table

_CELLS_JUDGED = 200
# The unit under such a header is that of another column, as in "price unit" beside "price".
_OTHER_QUANTITIES = {"price", "cost", "preis", "prix", "density", "viscosity", "voc", "pressure", "solubility"}
# These cells are also labels: L is a liquid, and CC a closed cup. Under such a header, they are nothing more.
_ALSO_LABELS = {"g", "l", "t", "cc", "cup", "gr", "gm", "cl", "dl", "part", "%"}
_LABEL_HEADERS = {*MIXTURE_WORDS, "id", "label", "state", "phase", "form", "grade", "class", "group", "series"}
_LABEL_HEADERS |= {"method", "test", "tester", "apparatus", "cup", "isomer", "operator"}
_TICKS = {"x", "v", "w"}  # more often a tick in a box than the symbol of a fraction

_MARK_HEADERS = {"hazard", "hazards", "hazardous", "symbol", "symbols", "classification", "type", "role", "function"}
_MARK_HEADERS |= {"note", "notes", "supplier", "vendor", "step", "stage", "part", "secret", "flag"}
_MARKS = re.compile(r"(?i)[a-fnxy]|yes|no|true|ja|nein|oui|non|s[ií]|да|нет|是|否|i{1,3}|iv|na")
_LONGEST_SYMBOL = 5


class UnitColumn(NamedTuple):
    """A column of units, and what its header says of the amounts that it is for."""

    name: str
    stem: frozenset[str]  # the other words of its header: the "ethanol" of "ethanol unit", the 2 of "UoM 2"
    slot: str | None
    has_scale: bool  # false for a column of mere bases, such as mass and volume
    has_shares: bool  # such as % or ppm
    is_headed_so: bool  # only then does it overrule a unit in the header of the amounts


def find_unit_columns(table: Table, candidates: Sequence[str]) -> list[UnitColumn]:
    """Those of `candidates` that hold units of amounts. A "unit" may also be a part of a plant."""
    found = []
    for name in candidates:
        header = table.header(name)
        words, (role, slot, _) = _words(header), heading(header)
        others = [table.header(other) for other in table.columns if other != name] if words & _OTHER_QUANTITIES else []
        is_anothers = any(words & _OTHER_QUANTITIES & _words(other) for other in others)
        if is_anothers or table.numbers(name) is not None:
            continue
        text = table.columns[name]
        text = text.unique() if role is Role.UNIT else text
        cells = text.take(np.flatnonzero(~is_empty(text))[:_CELLS_JUDGED]).to_pylist()
        if _are_units(cells, words, role):
            stem = frozenset() if header.startswith("column ") else words - UNIT_WORDS
            slot = slot or next((word.lstrip("0") for word in stem if word.isdigit()), None)
            units = set(map(unit_of, set(cells)))
            has_scale = any(unit is None or unit.scale for unit in units)
            has_shares = any(unit and unit.scale and not unit.absolute for unit in units)
            found.append(UnitColumn(name, stem, slot, has_scale, has_shares, role is Role.UNIT))
    return found


def units_for(
    table: Table, columns: Sequence[UnitColumn], sources: Sequence[str], slot: str | None, unit: Unit
) -> list[UnitColumn]:
    """The columns of units for the amounts in `sources`, whose header gives `unit`.

    Of several, the one that names these amounts wins, and then the one beside them. Failing both, all apply.
    """
    if not columns:
        return []
    words = frozenset().union(*(_words(table.header(source)) for source in sources))
    own = [one for one in columns if (one.slot == slot if one.slot and slot else one.stem and one.stem <= words)]
    shared = [one for one in columns if not (one.slot and slot) and one not in own]
    bases = [one for one in own + shared if not one.has_scale]
    if len(named := [one for one in own if one.has_scale]) == 1:
        return named + bases
    scaled, order = named or [one for one in shared if one.has_scale], list(table.columns)
    before, after = ([order.index(one.name) + step for one in scaled] for step in (-1, 1))
    neighbors = after if _all_hold_numbers(table, after) and not _all_hold_numbers(table, before) else before
    if beside := [one for one, at in zip(scaled, neighbors, strict=True) if at >= 0 and order[at] in sources]:
        return beside + bases
    if unit.scale and len(scaled) > 1:  # each is that of its neighbor
        return bases
    # Far from percentages, a kg is that of a price or a batch size.
    return [one for one in scaled if one.has_shares or unit.absolute or not unit.scale] + bases


def may_hold_unknown_units(table: Table, name: str) -> bool:
    """Whether a column holds only very short words, which neither its header nor they themselves show to be labels."""
    if _words(table.header(name)) & (_LABEL_HEADERS | _MARK_HEADERS) or table.numbers(name) is not None:
        return False
    text = table.columns[name]
    cells = {cell.strip(" .") for cell in text.take(np.flatnonzero(~is_empty(text))[:_CELLS_JUDGED]).to_pylist()}
    are_short = all(len(cell) <= _LONGEST_SYMBOL and cell[:1].isalpha() and cell.isprintable() for cell in cells)
    return are_short and any(not _MARKS.fullmatch(cell) and not re.search(r"\d", cell) for cell in cells)


def _are_units(cells: list[str], header: frozenset[str], role: Role) -> bool:
    spellings = {cell: cell.casefold() for cell in set(cells) if len(cell) < 30 and not re.search(r"\d\d", cell)}
    known = {cell for cell in spellings if unit_of(cell) not in (None, BARE)}
    other = set(filter(is_other_unit, spellings))
    if role is Role.UNIT:  # even of units that are not known, unless the header can mean something else
        are_symbols = len(cells) > 1 and all(cell.isalpha() and not cell.isascii() and len(cell) < 4 for cell in cells)
        return bool(known or other or are_symbols or (cells and not header & {"unit", "units", "basis", "einheit"}))
    if role in (Role.NAME, Role.CAS):  # Mg is also a name
        return len(known) > 1 and set(cells) <= known | other
    known = {cell for cell in known if spellings[cell] not in _TICKS}
    clear = {cell for cell in known if spellings[cell] not in _ALSO_LABELS}
    if not known or (header & _LABEL_HEADERS and not clear):
        return False
    return 4 * sum(cell in clear for cell in cells) >= len(cells) or (
        2 * sum(cell in known or cell in other for cell in cells) > len(cells)
    )


def _all_hold_numbers(table: Table, places: list[int]) -> bool:
    order = list(table.columns)
    return all(
        0 <= at < len(order)
        and heading(table.header(order[at])).role not in (Role.NAME, Role.CAS)
        and matches(table.columns[order[at]][:_CELLS_JUDGED], STARTS_WITH_NUMBER).any()
        for at in places
    )


def _words(header: str) -> frozenset[str]:
    return frozenset(part for word in words_of(header) for part in re.findall(r"\d+|\D+", word))
