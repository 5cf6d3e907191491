"""The wide layout: a column for each solvent, among columns that hold other things.

A header alone cannot always tell them apart. A column that might be an ingredient is taken as one, so that the rows
which hold it are flagged if it is unknown, and never solved without it.
"""

import re
from typing import NamedTuple

import numpy as np

from fpjax.chemistry.cuts.named import find_kind
from fpjax.chemistry.names.ambiguity import is_reserved, suggestions
from fpjax.core.errors import InputError, on_internal_error
from fpjax.core.keywords import keyword
from fpjax.core.notes.amounts import Amount
from fpjax.core.notices import warn
from fpjax.files.cells.amounts import AmountCells, CellKind
from fpjax.files.cells.headers import holds_no_amount, names_flash_point
from fpjax.files.cells.ranges import LOWER, UPPER, split_limit
from fpjax.files.cells.units import BARE, PERCENT, Unit, split_unit, unknown_unit_in, words_of
from fpjax.files.compositions.entries import Entries, Indices, Name, Part
from fpjax.files.compositions.identity import Resolver, is_settled_by
from fpjax.files.compositions.layouts.layout import Amounts, HeadedColumns, Layout
from fpjax.files.compositions.shares import SUM_TOLERANCE

FIXED_SLOTS = 6  # up to this many solvents keep their place in every row; beyond it, rows list only what they hold


class _Column(NamedTuple):
    name: str
    amounts: Amounts
    rows: Indices  # where it is neither empty nor zero
    cells: AmountCells  # in those rows
    zero: AmountCells  # one cell of no amount, in the column's unit

    @property
    def unit(self) -> Unit:
        return self.amounts.unit


def wide_layouts(columns: HeadedColumns, resolver: Resolver, *, sure: bool) -> list[Layout]:
    """Unless `sure` of the layout, only a header that is or resembles a known name makes a table wide."""
    named = _named(columns, resolver)
    names = [name for name, _ in named]
    defines = {
        name for name in names if resolver.catalog.defines(name) or is_settled_by(name, names, resolver)
    }.__contains__
    known = [_read(columns, *column) for column in named if defines(column[0])]
    unfamiliar = [column for column in named if not defines(column[0])]
    others = [
        _read(columns, name, amounts)
        for name, amounts in unfamiliar
        if _may_be_ingredient(name, amounts) and (sure or known or _resembles_solvent(name, resolver))
    ]
    order = [amounts.title for _, amounts in named]
    numeric = [column for column in others if _holds_amounts(column) and (sure or known or len(column.rows))]
    layouts = []
    for family in _families(known, resolver):
        chosen = family + _ingredients_among(numeric, family, resolver, len(columns.table))
        if family or any(_is_solvent(column.name, resolver) for column in chosen):
            _report_unknown(columns, [column for column in chosen if not defines(column.name)], resolver)
            layouts.append(_layout(columns, sorted(chosen, key=lambda column: order.index(column.amounts.title))))
    return layouts


def name_and_unit(header: str, resolver: Resolver) -> tuple[str, Unit]:
    """The whole header may be a name that only looks as if it had a unit, such as "Isopar G"."""
    name, unit = split_unit(header)
    if unit == BARE or "%" in header or not resolver.catalog.defines(header):
        return name, unit
    return header, BARE


def _named(columns: HeadedColumns, resolver: Resolver) -> list[tuple[str, Amounts]]:
    """Each column's name and amounts. "ethanol min" and "ethanol max" are one column of ranges."""
    defines = resolver.catalog.defines
    plain = {column: name_and_unit(columns.table.header(column), resolver) for column in columns.headings}
    ends: dict[tuple[str, Unit], dict[str, str]] = {}
    for column in (column for column, (name, _) in plain.items() if not defines(name) or re.search("[<>≤≥]", name)):
        for loosely in (False, True):
            rest, sign = split_limit(columns.table.header(column), loosely=loosely)
            name, unit = name_and_unit(rest, resolver)
            is_limit = sign and (defines(name) or not (loosely or holds_no_amount(name, unit)))
            if is_limit and sign not in ends.get((name, unit), ()) and all(name != own for own, _ in plain.values()):
                ends.setdefault((name, unit), {})[sign] = column
                break
    ranges = {
        next(iter(both.values())): (name, columns.ranges(both.get(LOWER), both.get(UPPER), unit))
        for (name, unit), both in ends.items()
    }
    in_ranges = {column for both in ends.values() for column in both.values()}
    return [
        ranges.get(column) or (name, columns.amounts(column, unit))
        for column, (name, unit) in plain.items()
        if column in ranges or column not in in_ranges
    ]


def _may_be_ingredient(name: str, amounts: Amounts) -> bool:
    """TFP is short for the flash point, and for several fluorinated solvents."""
    is_measurement = names_flash_point(amounts.title) and amounts.title not in ("TFP", "tfp")
    return not (holds_no_amount(split_limit(name)[0], amounts.unit) or is_measurement)


def _read(columns: HeadedColumns, name: str, amounts: Amounts) -> _Column:
    cells = columns.cells(amounts)
    absent = (cells["kind"] == CellKind.EMPTY) | ((cells["kind"] == CellKind.AMOUNT) & (cells["high"] == 0))
    zero, rows = cells[[0]], np.flatnonzero(~absent).astype(np.int32)
    zero["kind"], zero["low"], zero["high"] = CellKind.AMOUNT, 0, 0
    return _Column(name, amounts, rows, cells[rows] if absent.any() else cells, zero)


def _holds_amounts(column: _Column) -> bool:
    only_words = (
        len(column.rows) and np.isin(column.cells["kind"], (CellKind.TEXT, CellKind.UNSTATED, CellKind.WITHHELD)).all()
    )
    return bool(column.unit.basis) or not only_words


def _families(known: list[_Column], resolver: Resolver) -> list[list[_Column]]:
    """The known columns, parted by unit if the same solvents come in several, such as wt% and g."""
    by_unit: dict[Unit, list[_Column]] = {}
    for column in known:
        by_unit.setdefault(column.unit, []).append(column)
    solvents = {frozenset(_label(column, resolver) for column in family) for family in by_unit.values()}
    return list(by_unit.values()) if len(solvents) == 1 else [known]


def _label(column: _Column, resolver: Resolver) -> str:
    component = resolver.look_up(column.name).ingredient
    return component.name if component else column.name


def _ingredients_among(others: list[_Column], known: list[_Column], resolver: Resolver, rows: int) -> list[_Column]:
    """The columns of unfamiliar name that look like a solvent, or whose numbers fit in what the known ones leave."""
    if not others:
        return []
    weighed = any(column.cells["absolute"].any() for column in known or others)
    all_have_units = bool(known) and all(map(_has_unit, known))
    listed, everything = _least(known, rows), _least(known + others, rows)
    in_percent = any((column.zero["scale"] == PERCENT).all() for column in known)
    whole = 100 if in_percent or (listed if listed.any() else everything).max() > 1 + SUM_TOLERANCE else 1

    def is_ingredient(column: _Column) -> bool:
        if _resembles_solvent(column.name, resolver) and not names_flash_point(column.name):
            return True
        has_numbers = np.isin(
            column.cells["kind"], (CellKind.AMOUNT, CellKind.BALANCE, CellKind.TRACE)
        ).any()  # dates alone are none
        if not has_numbers or not (weighed or _fits(column, listed, everything, whole)):
            return False
        return _has_unit(column) or not all_have_units or _is_solvent(column.name, resolver)

    return list(filter(is_ingredient, others))


def _has_unit(column: _Column) -> bool:
    return column.unit != BARE or not np.isnan(column.cells["scale"]).all()


def _least(columns: list[_Column], rows: int) -> np.ndarray:
    """By row, the least that the columns sum to, in the numbers as written."""
    total = np.zeros(rows)
    for column in columns:
        total[column.rows] += column.cells.as_written()
    return total


def _fits(column: _Column, listed: np.ndarray, everything: np.ndarray, whole: int) -> bool:
    """Whether the column has room beside the listed solvents in at least half of the rows that it fills."""
    if column.cells["absolute"].any():
        return False
    room, own = whole - listed[column.rows], column.cells.as_written()
    fits = (own < 2 * room) & (own <= room + whole * SUM_TOLERANCE)
    if whole == 1:  # unless the listed ones are only small percentages
        fits |= np.minimum(abs(listed[column.rows] + own - 100), abs(everything[column.rows] - 100)) <= 1
    return bool(fits.mean() >= 0.5)


def _is_solvent(name: str, resolver: Resolver) -> bool:
    if _resembles_solvent(name, resolver):
        return True
    found = resolver.look_up(name)
    return found.ingredient is not None or found.is_internal_error


@on_internal_error(True)
def _resembles_solvent(name: str, resolver: Resolver) -> bool:
    """A cut, a misspelling, or a known name with something added: "ethanol (96%)", "toluene oz"."""
    pieces = [re.sub(r"\s*[(\[].*", "", name), *(word for word in words_of(name) if len(word) > 4)]
    return (
        is_reserved(name)
        or find_kind(name)[0] is not None
        or any(map(resolver.catalog.defines, pieces))
        or (len(name) > 3 and bool(suggestions(name)))
    )


def _report_unknown(columns: HeadedColumns, unfamiliar: list[_Column], resolver: Resolver) -> None:
    for column in unfamiliar:
        found, problem = resolver.look_up(column.name)
        if unknown_unit_in(column.name):
            found, problem = None, Amount.UNKNOWN_UNIT(entry="its header")
            column.cells["kind"][column.cells["kind"] == CellKind.AMOUNT] = CellKind.UNKNOWN_UNIT
        if found is None:
            title = column.amounts.sources[-1]
            message = (
                f"{columns.table.source}: column {title!r} looks like an ingredient, but: {problem} "
                f"(if it is no ingredient, give {keyword('keep', title)})"
            )
            if len(column.rows) == len(columns.table):
                raise InputError(message)
            warn(message)


def _layout(columns: HeadedColumns, chosen: list[_Column]) -> Layout:
    everyone = np.arange(len(columns.table))
    filled = np.zeros(len(everyone), np.int32)
    parts = []
    for at, column in enumerate(chosen):
        rows, cells = column.rows, column.cells
        if len(chosen) <= FIXED_SLOTS and len(rows) < len(everyone):
            rows, cells = everyone, column.zero[np.zeros_like(everyone)]
            cells[column.rows] = column.cells
        parts.append(
            Part(
                column.amounts.title, rows, filled[rows], np.broadcast_to(at, len(rows)), cells, column.amounts.written
            )
        )
        filled[rows] += 1
    entries = Entries.of(parts, [Name(column.name) for column in chosen], everyone)
    names = [name for column in chosen for name in column.amounts.sources]
    units = [name for column in chosen for name in columns.unit_columns(column.amounts)]
    return Layout("wide", entries, everyone, (*names, *units), f"solvents {', '.join(names)}")
