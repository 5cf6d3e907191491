"""A table once its format is out of the way: named columns of text. And how large one may be."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from fpjax.core.errors import InputError
from fpjax.files.cells.headers import IDENTIFIERS
from fpjax.files.cells.numbers import Marks, is_empty, matches, may_be_thousands, only_numbers, starts_with, to_floats
from fpjax.files.cells.units import words_of

TEXT = pa.large_string()
BLANKS = " \t\r\n\0\x1a\xa0\u2009\u200b\u202f\u3000\ufeff"
_CODE = r"\+.*|-?0\d.*|-?\d{16,}|\d+[eE]\d+"  # +49, 007, a bar code, well 1E5

# Each is checked before the memory is asked for.
MAX_FILE_BYTES = 1_000_000_000
MAX_UNPACKED_WORKBOOK_BYTES = 2_000_000_000
MAX_ROWS = 10_000_000
MAX_COLUMNS = 5_000
MAX_CELLS = 200_000_000
MAX_NAMES = 10_000
MAX_INGREDIENTS = 200  # in one mixture
MAX_SLOTS = 50_000_000  # rows times the components of the largest mixture


class Merged(NamedTuple):
    """The cells of a worksheet's column that are part of the cell above them, and of the cell to their left."""

    down: NDArray[np.bool_]
    across: NDArray[np.bool_]


@dataclass(frozen=True)
class Table:
    """The rows below a header, with where each stood, so that a message can point at a cell."""

    source: str  # what messages call it
    columns: Mapping[str, pa.Array]  # trimmed text; an empty cell is ""
    row_numbers: NDArray[np.int64]  # as a spreadsheet would show them
    separator: str | None = None
    faults: Mapping[int, str] = field(default_factory=dict)  # rows whose cells do not line up, by row number
    remarks: tuple[str, ...] = ()  # what was assumed or left out
    title: str = ""  # all that stands above the header
    caption: tuple[str, ...] = ()  # the cells of the nearest row above it
    merged: Mapping[str, Merged] = field(default_factory=dict)  # by column; such cells are filled in
    original: pd.DataFrame | None = None  # where the cells came with types
    _numbers: dict[str, pa.Array | None] = field(default_factory=dict, repr=False)

    @classmethod
    def of_frame(cls, frame: pd.DataFrame, source: str) -> "Table":
        """A table that keeps the types of `frame` for the columns that are passed through."""
        frame = frame.set_axis(distinct_headers(map(str, frame.columns)), axis="columns")
        frame.attrs = {}
        return cls(source, _FrameText(frame), np.arange(1, len(frame) + 1), original=frame)

    def __len__(self) -> int:
        return len(self.row_numbers)

    @cached_property
    def marks(self) -> Marks:
        """What a comma and a point mean in this table's numbers."""
        # The first rows are evidence enough, and looking at all of a million would double the time to read them.
        return Marks.of([column[:20_000] for column in self.columns.values()], self.separator)

    def numbers(self, name: str) -> pa.Array | None:
        """A column as floats, if it holds nothing but numbers that can be read in only one way."""
        if name not in self._numbers:
            self._numbers[name] = self._read_numbers(name)
        return self._numbers[name]

    def values(self, name: str) -> pa.Array:
        """A column's numbers, or else its text."""
        return self.columns[name] if (numbers := self.numbers(name)) is None else numbers

    def header(self, column: str) -> str:
        """A column's header without the ".1" that sets a repeated one apart."""
        first = re.sub(r"\.\d+$", "", column)
        return first if first in self.columns else column

    def where(self, position: int, column: str | None = None) -> str:
        """A row or a cell as a message names it."""
        return f"{self.source}, row {self.row_numbers[position]}" + (f", column {column!r}" if column else "")

    def frame(self) -> pd.DataFrame:
        """The columns with numbers as numbers, unless that would lose something, such as leading zeros."""
        if self.original is not None:
            return self.original
        return pd.DataFrame({name: self.typed(name) for name in self.columns}, copy=False)

    def typed(self, name: str) -> pd.Series:
        """One column of `frame`."""
        if self.original is not None:
            return self.original[name]
        text = self.columns[name]
        filled = ~is_empty(text)
        values = self._as_floats(name, filled)
        if values is not None:
            is_whole = values == np.floor(values)
            if filled.any() and is_whole[filled].all() and _are_integers(text.filter(filled), values[filled]):
                return pd.Series(values).astype("int64" if filled.all() else "Int64")
            leading_zero = starts_with(text, "0") & ~starts_with(text, "0.")
            suspects = text.filter(is_whole | leading_zero | starts_with(text, "+") | starts_with(text, "-0"))
            if IDENTIFIERS.isdisjoint(words_of(name)[-1:]) and not matches(suspects, _CODE).any():
                return pd.Series(values)
        return (text if filled.all() else pc.if_else(filled, text, None)).to_pandas()

    def _as_floats(self, name: str, filled: NDArray[np.bool_]) -> NDArray[np.float64] | None:
        if (numbers := self.numbers(name)) is not None:
            return numbers.to_numpy(zero_copy_only=False, writable=True)
        text = self.columns[name]
        if not all(matches(part, r"(?:[-\d.,][\d.,'’eE+-]*)?").all() for part in (text[:100], text)):
            return None
        values = to_floats(text) * np.where(may_be_thousands(text, self.marks.thousands), 1000, 1)
        return None if np.isnan(values[filled]).any() or may_be_thousands(text, self.marks.unclear).any() else values

    def _is_typed(self, name: str) -> bool:
        """Whether a column came as numbers. Those of single precision are read as they print."""
        dtype = None if self.original is None else self.original[name].dtype
        return dtype is not None and (dtype.kind in "iu" or (dtype.kind == "f" and getattr(dtype, "itemsize", 0) == 8))

    def _read_numbers(self, name: str) -> pa.Array | None:
        if self._is_typed(name):
            values = self.typed(name).to_numpy(float, na_value=np.nan)
            return None if np.isinf(values).any() else pa.array(values, from_pandas=True)
        text = self.columns[name]
        numbers = only_numbers(text)
        # Where commas part the cells, or nothing does, a point is a decimal mark.
        marks = "," if self.separator in (None, ",") else ".,"
        if numbers is not None and may_be_thousands(text, marks).any():
            return None if may_be_thousands(text, "".join(self.marks)).any() else numbers
        return numbers


class _FrameText(Mapping[str, pa.Array]):
    """A DataFrame's columns as text, each made when it is first asked for. Its numbers are mostly never needed so."""

    def __init__(self, frame: pd.DataFrame) -> None:
        self._frame = frame
        self._text: dict[str, pa.Array] = {}

    def __getitem__(self, name: str) -> pa.Array:
        if name not in self._text:
            self._text[name] = _as_text(self._frame[name])
        return self._text[name]

    def __contains__(self, name: object) -> bool:
        return name in self._frame

    def __iter__(self) -> Iterator[str]:
        return iter(self._frame.columns)

    def __len__(self) -> int:
        return self._frame.shape[1]


def _are_integers(text: pa.Array, values: NDArray[np.float64]) -> bool:
    """Whether they are written as integers are, with no leading zero, point or exponent."""
    return bool(abs(values).max() < 1e15 and pa.array(values.astype(np.int64)).cast(TEXT).equals(text))


def distinct_headers(headers: Iterable[str]) -> list[str]:
    """Name the unnamed, and number repeats as pandas does."""
    names: dict[str, None] = {}
    for number, header in enumerate(headers, start=1):
        first = name = header or f"column {number}"
        repeat = 0
        while name in names:
            repeat += 1
            name = f"{first}.{repeat}"
        names[name] = None
    return list(names)


def _as_text(column: pd.Series) -> pa.Array:
    try:
        text = pa.table({"cells": pa.array(column)})[0].cast(TEXT).combine_chunks()
    except (pa.ArrowException, OverflowError, TypeError):  # mixed or nested cells
        text = pa.array([None if gone else str(cell) for cell, gone in zip(column, column.isna(), strict=True)], TEXT)
    return pc.utf8_trim(text.fill_null(""), BLANKS)


def check_limit(source: str, size: int, limit: int, what: str, way_round: str = "split it into several tables") -> None:
    """Refuse a table that has more of `what` than `limit`, and say what to do instead."""
    if size > limit:
        raise InputError(f"{source} has {size:,} {what}, and the limit is {limit:,}; {way_round}")


def check_shape(source: str, rows: int, columns: int) -> None:
    """Refuse a table with too many rows, columns or cells."""
    check_limit(source, columns, MAX_COLUMNS, "columns", "give each ingredient a row instead")
    check_limit(source, rows, MAX_ROWS, "rows")
    check_limit(source, rows * columns, MAX_CELLS, "cells")
