"""Cells that hold an amount: `40`, `12,5 g`, `≥10 - <25 %`, `balance`.

With its numbers blanked out, a column of any length has only a few shapes, such as `># - <# %`. Python reads each shape
once, and Arrow reads the numbers.
"""

import math
import re
import unicodedata
from collections.abc import Sequence
from enum import IntEnum
from typing import Any, NamedTuple, get_args

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from fpjax.chemistry.units import Basis
from fpjax.files.cells.numbers import NUMBER, PLAIN_NUMBER, Marks, is_empty, matches, may_be_thousands, to_floats
from fpjax.files.cells.ranges import LOOKS_LIKE_DATE, range_behind_date
from fpjax.files.cells.units import BARE, PERCENT, Unit, unit_of


class CellKind(IntEnum):
    """What a cell under an amount's header turned out to hold."""

    EMPTY = 0
    AMOUNT = 1
    FROM_DATE = 2
    BALANCE = 3  # `low` is the total to fill up to, or NaN
    UNSTATED = 4
    NEGATIVE = 5
    REVERSED = 6
    UNCLEAR_MARK = 7
    DATE = 8
    UNKNOWN_UNIT = 9
    TEXT = 10
    TRACE = 11
    WITHHELD = 12
    MERGED = 13  # with the cell of another ingredient
    TWO_UNITS = 14  # from two columns


BASIS_BITS = {basis: 1 << at for at, basis in enumerate(get_args(Basis))}
# A Unit. No scale is NaN, and two bases are a clash.
_UNIT = [("bases", "i1"), ("scale", "f8"), ("absolute", "?"), ("mixed", "?")]
_EMPTY = {"kind": np.int8(0), "low": 0.0, "high": 0.0}
_EMPTY |= {"bases": np.int8(0), "scale": np.nan, "absolute": False, "mixed": False}

Units = NDArray[Any]  # records with the fields of _UNIT


class AmountCells:
    """An array for each of `kind`, `low`, `high` and the fields of a unit. It is indexed by a field, or by cells."""

    def __init__(self, fields: dict[str, NDArray[Any]]) -> None:
        self._fields = fields

    @classmethod
    def empty(cls, count: int) -> "AmountCells":
        """So many cells, all of the kind EMPTY and without a unit."""
        return cls({field: np.full(count, value) for field, value in _EMPTY.items()})

    @classmethod
    def joined(cls, parts: Sequence["AmountCells"]) -> "AmountCells":
        """Their fields are read-only, since one that repeats a value, or `low`, takes no memory of its own."""
        are_exact = all(np.array_equal(part["low"], part["high"], equal_nan=True) for part in parts)
        fields = {key: _joined([part[key] for part in parts]) for key in _EMPTY if not (are_exact and key == "high")}
        return cls({"high": fields["low"]} | fields)

    def as_written(self) -> NDArray[np.float64]:
        """The lower ends as the table has them, ready to be summed: 0 for no number, and ppm in percent."""
        low = np.where(self["kind"] == CellKind.AMOUNT, self["low"], 0)
        if (is_small := self["scale"] < PERCENT).any():
            low[is_small] *= self["scale"][is_small] / PERCENT
        return low

    def __len__(self) -> int:
        return len(self["kind"])

    def __getitem__(self, at: Any) -> Any:
        return self._fields[at] if isinstance(at, str) else AmountCells({key: self[key][at] for key in _EMPTY})

    def __setitem__(self, at: Any, value: Any) -> None:
        if isinstance(at, str):
            self._fields[at] = np.full(len(self), value, self[at].dtype)
        else:
            for key in _EMPTY:
                self[key][at] = value[key]


def _joined(parts: list[NDArray[Any]]) -> NDArray[Any]:
    first, count = np.concatenate([part[:1] for part in parts])[:1], sum(map(len, parts))
    is_uniform = all(np.array_equal(part, first.repeat(len(part)), equal_nan=True) for part in parts)
    return np.broadcast_to(first if is_uniform else np.concatenate(parts), count)


class _Shape(NamedTuple):
    kind: CellKind
    form: str = ""  # "<", ">", "±" or "-", whose ends may be open, as in "<1-5"
    unit: Unit = BARE


_REWORDED = {
    r"[−‐-―]": "-",
    r"\+/?-": "±",
    r"(?<=.)[*†‡]+|\((?:trade secret|proprietary|approx\.?|typ(?:ical|\.)?|nominal)\)$": "",
    r"not? less than|\bnlt\b|or (?:more|greater|above)": ">",
    r"not? more than|not (?:exceeding|to exceed)|\bnmt\b|or (?:less|below)": "<",
    r"<=|=<|[≤≦⩽]|less than|up to|at most|below|under|\blt\b|max(?:imum|\.)?": "<",
    r">=|=>|[≥≧⩾]|(?:more|greater) than|at least|above|over|\bgt\b|min(?:imum|\.)?|(?<=#) ?\+|(?<=%)\+": ">",
    r"^(?:[~≈+=]|ca\.?|approx(?:imately|\.)?|about|between|from)|approx\.?$": "",
    r"^(#[^#<>]*?)\(?([<>])\)?([^#<>]*)$": r"\2\1\3",  # "0.7% max"
    r"^(#[^#<>]*)> ?[-,/]? ?(#[^#<>]*)<$": r"\1-\2",  # "5 min, 10 max"
    r"^> ?(#[^#<>]*?)/": r">\1-",
}
_BALANCE = re.compile(
    r"(?:(?:balance|bal|remainder|rest|q\.? ?s\.? ?p?)\b\.?(?: ?(?:to|ad|<))?"
    r"|(?:ad|to|(?:fill|make|top|bring)(?: <| to))(?= ?#)) ?#?(?P<unit>[^#]*)"
)
_SINGLE = re.compile(r"(?P<form>[<>]?) ?#(?P<unit>[^#]*)")
_RANGE = re.compile(
    r"(?P<form>[<>]?) ?#(?P<first>[^#]*?)"
    r"(?P<link>±|(?:-|to|bis|à|~|\.{2,3}|,|and|but) ?[<>]?|(?:< ?(?:[xc]|conc\.?) ?%? ?)?<) ?#(?P<unit>[^#]*)"
)
_TRACE = re.compile(r"<? ?(?:traces?|tr\.?|spuren)(?: amounts?)?")
_WITHHELD = re.compile(
    r"(?:trade )?secret|proprietary|prop\.?|confidential|cbi|ts|withheld|undisclosed|unknown|unk\.?|varie[sd]|variable"
    r"|not (?:disclosed|given|stated|specified|listed|known|available|determined|provided|reported|established)"
    r"|n[/.]?[kdpre]\.?|[*?]+"
)
_FRACTION = re.compile(r"(?:(\d+)[ -])? ?([1-9])[/⁄]([2-8])(?= ?[a-z])")  # "1 1/2 cups"
_UNSTATED = {"na", "n/a", "n.a.", "nan", "null", "none", "\\n"}


def unit_records(units: list[Unit]) -> Units:
    """Units as an array, which `parse_cells` takes as defaults."""
    return np.array([(BASIS_BITS.get(u.basis, 0), u.scale or math.nan, u.absolute, u.mixed) for u in units], _UNIT)


def parse_cells(column: pa.Array, marks: Marks, *defaults: Units) -> AmountCells:
    """Read a column of text or floats. Each of `defaults`, one unit or one a cell, supplies what is not yet said."""
    cells = AmountCells.empty(len(column))
    is_text = not pa.types.is_floating(column.type)
    if is_text:
        plain = matches(column, PLAIN_NUMBER)
        values = to_floats(column.filter(plain))
        cells["kind"][plain] = np.where(np.isnan(values), CellKind.TEXT, CellKind.AMOUNT)
        cells["low"][plain] = cells["high"][plain] = values
        if (worded := ~plain & ~is_empty(column)).any():
            distinct = column.filter(worded).dictionary_encode()
            cells[worded] = _parse_worded(distinct.dictionary)[distinct.indices.to_numpy()]
    else:
        values = column.fill_null(0).to_numpy()
        cells["kind"] = ~is_empty(column)
        cells["kind"][values < 0] = CellKind.NEGATIVE
        cells["low"] = cells["high"] = abs(values)
    for default in defaults:
        cells["bases"] |= default["bases"]
        if not np.isnan(default["scale"]).all():
            unsaid = np.isnan(cells["scale"])
            for field in ("scale", "absolute", "mixed"):
                np.copyto(cells[field], default[field], where=unsaid)
    # A percentage never reaches a thousand; grams and ppm do.
    if is_text and len(large := np.flatnonzero(cells["absolute"] | (cells["scale"] < 1e-3))):
        _count_thousands(cells, large, column.take(large), marks)
    return cells


def _count_thousands(cells: AmountCells, at: NDArray[np.intp], text: pa.Array, marks: Marks) -> None:
    first, second = _numbers_in(_plain(text))
    thousands, unclear = (may_be_thousands(first, mark) | may_be_thousands(second, mark) for mark in marks)
    two_numbers = ~is_empty(second)
    for end in ("low", "high"):
        cells[end][at[thousands & ~two_numbers]] *= 1000
    unclear |= thousands & two_numbers
    cells["kind"][at[unclear & (cells["kind"][at] == CellKind.AMOUNT)]] = CellKind.UNCLEAR_MARK


def _plain(text: pa.Array) -> pa.Array:
    text = pc.utf8_lower(pc.utf8_normalize(pc.replace_substring_regex(text, "([¼-¾⅓-⅞])", r" \1"), "NFKC"))
    if (has_fraction := matches(text, r" ?[\d -]+[/⁄]\d ?[a-z].*")).any():
        decimals = [_FRACTION.sub(_as_decimal, cell.strip()) for cell in text.filter(has_fraction).to_pylist()]
        text = pc.replace_with_mask(text, has_fraction, pa.array(decimals, text.type))
    return pc.replace_substring(text, "cm3", "ml")


def _as_decimal(fraction: re.Match[str]) -> str:
    return f"{int(fraction[1] or 0) + int(fraction[2]) / int(fraction[3]):.9f}"


def _numbers_in(text: pa.Array) -> list[pa.Array]:
    """The first two of each cell, or empty text."""
    found = pc.extract_regex(text, rf"^(?s:.*?)(?P<a>{NUMBER})(?:(?s:.*?)(?P<b>{NUMBER}))?")
    return [part.fill_null("") for part in found.flatten()]


def _parse_worded(text: pa.Array) -> AmountCells:
    text = _plain(text)
    blanked = pc.replace_substring_regex(pc.replace_substring(text, "#", "?"), NUMBER, "#").dictionary_encode()
    shapes, which = [_read_shape(shape) for shape in blanked.dictionary.to_pylist()], blanked.indices.to_numpy()
    first, second = map(to_floats, _numbers_in(text))

    form = np.array([shape.form for shape in shapes])[which]
    kind = np.array([shape.kind for shape in shapes])[which]
    low = np.select([np.char.startswith(form, "<"), form == "±"], [0, np.maximum(first - second, 0)], first)
    high = np.select(
        [np.char.endswith(form, ">"), form == "±", np.char.endswith(form, "-")], [np.inf, first + second, second], first
    )
    kind[(kind == CellKind.AMOUNT) & (np.isnan(low) | np.isnan(high))] = CellKind.TEXT
    kind[(kind == CellKind.AMOUNT) & (low > high)] = CellKind.REVERSED
    kind[(kind == CellKind.NEGATIVE) & (first == 0)] = CellKind.AMOUNT
    for at in np.flatnonzero(matches(text, LOOKS_LIKE_DATE)):
        ends = range_behind_date(text[at].as_py())
        kind[at], low[at], high[at] = (CellKind.FROM_DATE, *ends) if ends else (CellKind.DATE, 0, 0)

    units = unit_records([shape.unit for shape in shapes])[which]
    return AmountCells({"kind": kind, "low": low, "high": high} | {field: units[field] for field, _ in _UNIT})


def _read_shape(shape: str) -> _Shape:
    shape = " ".join("".join(c for c in shape if unicodedata.category(c) != "Cf").split())
    for pattern, replacement in _REWORDED.items():
        shape = re.sub(pattern, replacement, shape).strip()
    if not shape.strip("-"):
        return _Shape(CellKind.EMPTY)
    if shape in _UNSTATED:
        return _Shape(CellKind.UNSTATED)
    if _TRACE.fullmatch(shape):
        return _Shape(CellKind.TRACE)
    if _WITHHELD.fullmatch(shape):
        return _Shape(CellKind.WITHHELD)
    if (match := _BALANCE.fullmatch(shape)) and (unit := unit_of(match["unit"])):
        return _Shape(CellKind.BALANCE, "", unit)
    if (match := _SINGLE.fullmatch(shape.removeprefix("-"))) and (unit := unit_of(match["unit"])):
        return _Shape(CellKind.NEGATIVE if shape[0] == "-" else CellKind.AMOUNT, match["form"], unit)
    if (match := _RANGE.fullmatch(shape)) and (unit := unit_of(f"{match['first']} {match['unit']}")):
        form = "±" if match["link"] == "±" else "-"
        return _Shape(CellKind.AMOUNT, "<" * (match["form"] == "<") + form + ">" * match["link"].endswith(">"), unit)
    return _Shape(CellKind.TEXT)
