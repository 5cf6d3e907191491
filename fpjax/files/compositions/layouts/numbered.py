"""The numbered layout: component_1, fraction_1, component_2, fraction_2, ..."""

import re
from typing import NamedTuple

import numpy as np

from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.files.cells.amounts import CellKind
from fpjax.files.cells.headers import Role
from fpjax.files.cells.units import words_of
from fpjax.files.compositions.entries import Entries, Part
from fpjax.files.compositions.layouts.layout import Amounts, HeadedColumns, Layout, name_codes
from fpjax.files.formats.table import Table

_RESULT_LIMIT = re.compile(r"(?:min|max)_[xwv]_\d+")  # in a screen, the composition of an extreme


class _Slot(NamedTuple):
    label: str | None
    name: str | None
    cas: list[str]
    amounts: list[Amounts]

    @property
    def title(self) -> str:
        return self.name or self.cas[0]


def numbered_layouts(columns: HeadedColumns) -> list[Layout]:
    """A layout for each set of amount columns, or none if no ingredients are numbered."""
    slots = _slots(columns)
    if not any(slot.amounts for slot in slots):
        return []
    table = columns.table
    codes, names = name_codes(table, [(slot.name, slot.cas) for slot in slots])
    nameless = np.array([not str(name) for name in names])
    layouts = []
    for family in _families(table, slots):
        parts, used = [], []
        for at, (slot, code, amounts) in enumerate(zip(slots, codes, family, strict=True)):
            column, text, cells = amounts.title, amounts.written, columns.cells(amounts, slot.label)
            nothing = (
                (cells["kind"] == CellKind.EMPTY)
                | (cells["kind"] == CellKind.UNSTATED)
                | (cells["kind"] == CellKind.AMOUNT) & (cells["high"] == 0)
            )
            rows = np.flatnonzero(~(nameless[code] & nothing)).astype(np.int32)
            parts.append(Part(column, rows, np.broadcast_to(at, len(rows)), code[rows], cells[rows], text))
            used += [slot.title, *slot.cas, *columns.unit_columns(amounts, slot.label)]
        everyone = np.arange(len(table))
        summary = f"solvents from {', '.join(slot.title for slot in slots)}, amounts from "
        entries = Entries.of(parts, names, everyone)
        sources = [name for amounts in family for name in amounts.sources]
        layouts.append(Layout("numbered", entries, everyone, (*used, *sources), summary + ", ".join(sources)))
    return layouts


def _slots(columns: HeadedColumns) -> list[_Slot]:
    """The columns of each ingredient: by their numbers, or where they have none, by following its name."""
    headings = columns.headings
    anchors = [name for name, found in headings.items() if found.role is Role.NAME and found.slot]
    anchors = anchors or [name for name, found in headings.items() if found.role is Role.CAS and found.slot]
    if not anchors:
        plain = columns.having(Role.NAME)
        repeated = {columns.table.header(name) for name in plain if columns.table.header(name) != name}
        anchors = [name for name in plain if columns.table.header(name) in repeated]
    numbers = {found.slot for found in headings.values() if found.role in (Role.AMOUNT, Role.LOWEST, Role.HIGHEST)}
    by_number = any(headings[name].slot in numbers - {None} for name in anchors)
    order = list(headings)
    slots = []
    for anchor, following in zip(anchors, [*anchors[1:], None], strict=False):
        label = headings[anchor].slot
        beside = order[order.index(anchor) : order.index(following) if following else None]
        own = [name for name in order if headings[name].slot == label] if by_number else beside
        cas = [name for name in own if headings[name].role is Role.CAS]
        amounts = columns.amounts_among([name for name in own if not _RESULT_LIMIT.fullmatch(name)])
        slots.append(_Slot(label, None if anchor in cas else anchor, cas, amounts))
    _check_slots(columns, slots)
    return sorted(slots, key=lambda slot: (slot.label or "").zfill(9))


def _check_slots(columns: HeadedColumns, slots: list[_Slot]) -> None:
    if not any(slot.amounts for slot in slots):
        return
    labels = [slot.label for slot in slots]
    claimed = {name for slot in slots for amounts in slot.amounts for name in amounts.sources}
    problems = [
        f"column {slot.title!r} has no column of amounts; add one such as fraction_{slot.label or 1}"
        for slot in slots
        if not slot.amounts
    ]
    problems += [
        f"column {slot.name!r} repeats a number; renumber it, or give {keyword('keep', slot.name)}"
        for at, slot in enumerate(slots)
        if slot.label and slot.label in labels[:at]
    ]
    problems += [
        f"column {name!r} has no column of names; add component_{found.slot}, or give {keyword('keep', name)}"
        for name, found in columns.headings.items()
        if found.role is Role.AMOUNT and (found.slot or "").isdigit() and name not in claimed
    ]
    if problems:
        raise InputError(f"{columns.table.source}: {problems[0]}")


def _families(table: Table, slots: list[_Slot]) -> list[list[Amounts]]:
    """Sets of amount columns, one for each slot, such as all the x_i."""
    if all(len(slot.amounts) == 1 for slot in slots):
        return [[slot.amounts[0] for slot in slots]]
    by_kind = [{_unnumbered(table.header(one.sources[-1]), slot.label): one for one in slot.amounts} for slot in slots]
    families = [[own[kind] for own in by_kind] for kind in by_kind[0] if all(kind in own for own in by_kind)]
    if not families:
        crowded = next([one.title for one in slot.amounts] for slot in slots if len(slot.amounts) > 1)
        problem = f"{' and '.join(crowded)} may both be amounts"
        raise InputError(f"{table.source}: {problem}; give {keyword('keep')} for the other")
    return families


def _unnumbered(header: str, label: str | None) -> str:
    return re.sub(r"\d", "", " ".join(word for word in words_of(header) if word != label))
