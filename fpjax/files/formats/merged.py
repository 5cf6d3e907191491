"""Merged cells. A worksheet stores their value in the top left cell only, but it holds for all that they cover."""

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from fpjax.core.arrays import Flags
from fpjax.files.cells.units import BARE, unit_of
from fpjax.files.formats.header_row import STARTS_WITH_NUMBER, Row, holds_units, trimmed
from fpjax.files.formats.table import TEXT


class Merge(NamedTuple):
    """Counted from 0."""

    rows: range
    columns: range


def spread(head: list[Row], merges: Sequence[Merge], *, across: bool) -> list[Row]:
    """The first rows of a sheet, with each merged value repeated downwards, and if asked `across`."""
    width = max(map(len, head), default=0)
    filled = [row + [""] * (width - len(row)) for row in head] if merges else head
    for rows, columns in merges:
        if rows[0] < len(head) and columns[0] < width:
            covered = columns[: width - columns[0] if across else 1]
            for row in filled[rows[0] : rows.stop]:
                row[covered.start : covered.stop] = [filled[rows[0]][columns[0]]] * len(covered)
    return filled


def with_flat_header(head: list[Row], merges: Sequence[Merge], at: int) -> list[Row]:
    """`head` with all that its merged headers say in row `at`, as in "ethanol (wt%)"."""
    filled = [trimmed(row) for row in spread(head, merges, across=True)]
    headers, head = filled[at], list(head)
    groups = [unit_of(cell) for cell in filled[at - 1]] if at and any(at - 1 in m.rows for m in merges) else []
    if len({unit for unit in groups if unit and unit.basis}) > 1:  # "wt%" over some solvents, and "g" over others
        units = [cell if unit not in (None, BARE) else "" for cell, unit in zip(filled[at - 1], groups, strict=True)]
        headers = list(map(_qualified, headers, units))
    if at + 1 < len(head) and _continues_header(trimmed(head[at + 1]), [m for m in merges if at in m.rows], at):
        headers = list(map(_qualified, headers, filled[at + 1]))
        head[at + 1] = []
    head[at] = headers
    return head


def twin_columns(merges: Sequence[Merge], header_row: int, width: int) -> set[int]:
    """The columns that stand under the same header cell as their left neighbor."""
    return {at for rows, columns in merges if header_row in rows for at in columns[1 : max(width - columns[0], 0)]}


def fill(
    cells: list[pa.Array], merges: Sequence[Merge], start: int, headers: Row
) -> tuple[list[pa.Array], dict[int, Flags], dict[int, Flags]]:
    """The columns of the rows from `start` on, filled in; by column, the cells that continue one above or beside."""
    values: dict[int, np.ndarray] = {}
    below: dict[int, Flags] = {}
    beside: dict[int, Flags] = {}
    count = len(cells[0])
    for rows, columns in merges:
        top, stop, left = rows[0] - start, rows.stop - start, columns[0]
        if not (0 <= top < count and left < len(cells)):
            continue
        # Under one header, a cell that is merged across is only wider.
        covered = [next(same) for _, same in itertools.groupby(columns[: len(cells) - left], headers.__getitem__)]
        for at in covered:
            if at not in values:
                values[at] = cells[at].to_numpy(zero_copy_only=False)
                below[at], beside[at] = np.zeros((2, count), bool)
            if at == left or headers[at]:
                values[at][top:stop] = values[left][top]
                below[at][top + 1 : stop], beside[at][top:stop] = True, at != left
    return [pa.array(values[at], TEXT) if at in values else column for at, column in enumerate(cells)], below, beside


def _continues_header(row: Row, in_header: list[Merge], at: int) -> bool:
    """Whether the row below the header holds units, or headings such as "min" and "max", and no data."""
    if holds_units(row):
        return True
    divides = any(at + 1 in rows or any(row[columns.start + 1 : columns.stop]) for rows, columns in in_header)
    return divides and not any(re.fullmatch(STARTS_WITH_NUMBER, cell) for cell in row)


def _qualified(header: str, addition: str) -> str:
    addition = addition.strip("()[]-–:")
    return (
        f"{header} ({addition})" if header and addition and addition not in header.split(" (") else header or addition
    )
