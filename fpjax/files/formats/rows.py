"""From the rows of a sheet to its table: without titles, empty rows and footers."""

import itertools
import re
from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from fpjax.core.errors import InputError
from fpjax.files.cells.numbers import is_empty, matches, starts_with
from fpjax.files.formats.header_row import (
    HEAD,
    STARTS_WITH_NUMBER,
    Header,
    Row,
    Score,
    complete_header,
    find_header,
    is_another_header,
    trimmed,
)
from fpjax.files.formats.merged import Merge, fill, spread, twin_columns, with_flat_header
from fpjax.files.formats.table import BLANKS, TEXT, Merged, Table, check_shape, distinct_headers
from fpjax.files.formats.text import line_count, regular_columns, rejoin_names
from fpjax.files.output.writers import FORMULA_START

_ROWS_PER_CHUNK = 512  # so few that the garbage collector never comes to scan them
_ROWS_BY_HAND = 20_000  # no one pastes a second table in further down
_SUMMARY = re.compile(r"(?:grand |sub)?(?:totals?|sum|summe|gesamt|mean|average|σ)\b\W*(?:\(.*\))?", re.IGNORECASE)
_REMARK = re.compile(
    r"[#*†©]|--|```|[(\d]+ (?:rows?|records?)|(?!smiles|cas).*: |(?:\S+\s+){7}"
    r"|(?:notes?|source|end|generated|exported|printed|created|prepared|page|confidential|total)\b",
    re.IGNORECASE,
)


def build_table(
    rows: Iterator[Row],
    source: str,
    score: Score,
    separator: str | None,
    headerless: str | None,
    merges: Sequence[Merge] = (),
    content: bytes = b"",
) -> Table:
    """`headerless` names the first column of a table that turns out to have no header.

    `content` is the text that the rows come from, if any.
    """
    head = list(itertools.islice(rows, HEAD))
    found = find_header(spread(head, merges, across=False), score)
    if not found.filled:
        raise InputError(f"{source} is empty")
    if headerless and not found.score:
        first = min(at for row in head for at, cell in enumerate(trimmed(row)) if cell)
        headers, start, above = [*[""] * first, headerless], 0, []
    else:
        head = with_flat_header(head, merges, found.at) if merges else head
        headers, start = complete_header(head, found.at, separator)
        above = head[: found.at]
    if separator is None:  # in a worksheet, a cell beyond the header is a column without a name
        headers += [""] * (max(map(len, head[start:]), default=0) - len(headers))
    check_shape(source, max(line_count(content) - start, 0), len(headers))
    regular = None
    if separator and len(head) == HEAD and headers[-1] and not re.search("[\r\n]", "".join(map("".join, head[:start]))):
        regular = regular_columns(content, separator, start, len(headers))
    remaining = itertools.chain(head[start:], rows)
    columns, faults = (regular, {}) if regular else _columns(remaining, headers, start + 1, source, separator)
    for at, column in enumerate(columns):
        column = pc.utf8_trim(column, BLANKS)
        columns[at] = _restored(column) if separator else column
    kept, left_out = _body(columns, trimmed(head[found.at]) if start else [])
    _refuse_second_table(source, above, columns, kept, start, score, found)
    columns, below, beside = fill(columns, merges, start, headers)
    twins = twin_columns(merges, found.at, len(headers)) if start else set()
    headers = ["" if at in twins and is_empty(columns[at])[kept].all() else name for at, name in enumerate(headers)]
    names = distinct_headers(headers)
    named = {
        name: column if kept.all() else column.filter(kept)
        for name, header, column in zip(names, headers, columns, strict=True)
        if header or not is_empty(column)[kept].all()
    }
    merged = {names[at]: Merged(below[at][kept], beside[at][kept]) for at in below}
    remarks = [f"row {at + start + 1} left out as a remark or total" for at in left_out[:5]]
    remarks += [f"and {len(left_out) - 5:,} more"] * (len(left_out) > 5)
    title = " ".join(itertools.chain.from_iterable(above))
    caption = next((tuple(filter(None, row)) for row in map(trimmed, reversed(above)) if any(row)), ())
    numbers = np.flatnonzero(kept) + start + 1
    return Table(source, named, numbers, separator, faults, tuple(remarks), title, caption, merged)


def _columns(
    rows: Iterator[Row], headers: Row, first_number: int, source: str, separator: str | None
) -> tuple[list[pa.Array], dict[int, str]]:
    width, named = len(headers), max(number for number, header in enumerate(headers, start=1) if header)
    chunks: list[list[pa.Array]] = [[pa.array([], TEXT)] for _ in range(width)]
    faults = {}
    count = 0
    while chunk := list(itertools.islice(rows, _ROWS_PER_CHUNK)):
        for at in [at for at, row in enumerate(chunk) if len(row) != width or (named < width and row[named])]:
            chunk[at], fault = _fitted(chunk[at], width, named, separator)
            if fault:
                faults[first_number + count + at] = fault
        count += len(chunk)
        check_shape(source, count, width)
        for column, cells in zip(chunks, zip(*chunk, strict=True), strict=True):
            column.append(pa.array(cells, TEXT))
    return [pa.concat_arrays(chunks.pop(0)) for _ in range(width)], faults


def _fitted(row: Row, width: int, named: int, separator: str | None) -> tuple[Row, str | None]:
    """A row of `width` cells, of which the header names the first `named`, and what is wrong with it."""
    while len(row) > named and named < width and not row[-1]:
        row = row[:-1]
    if len(row) > named:
        row = rejoin_names(row, named)
    if not any(trimmed(row[width:])):
        return row[:width] + [""] * (width - len(row)), None
    fault = f"the row has {len(row)} cells and the header {width}: quote a cell that holds the separator"
    return [*row[: width - 1], (separator or " ").join(row[width - 1 :])], fault


def _restored(cells: pa.Array) -> pa.Array:
    """Undo what keeps a spreadsheet from running or reformatting a cell: '=1+1 and ="007"."""
    if not (starts_with(cells, "'") | starts_with(cells, "=")).any():
        return cells
    return pc.replace_substring_regex(cells, f'^(?:\'({FORMULA_START}.*)|="([^"]*)")$', r"\1\2")


def _refuse_second_table(
    source: str,
    above: list[Row],
    columns: list[pa.Array],
    kept: NDArray[np.bool_],
    start: int,
    score: Score,
    found: Header,
) -> None:
    suspects = [(at, trimmed(row), trimmed(below)) for at, (row, below) in enumerate(itertools.pairwise(above))]
    rows = np.flatnonzero(kept[:_ROWS_BY_HAND])
    has_number = np.zeros(len(rows), bool)
    for column in sorted(columns, key=lambda column: -matches(column[:10], STARTS_WITH_NUMBER).sum()):
        has_number[~has_number] = matches(column.take(rows[~has_number]), STARTS_WITH_NUMBER)
    for first in np.flatnonzero(~has_number[:-1] & has_number[1:]):
        row, below = ([column[at].as_py() for column in columns] for at in rows[first : first + 2].tolist())
        suspects.append((start + rows[first], row, below))
    for at, row, below in suspects:
        if is_another_header(row, below, score, found):
            problem = f"rows {found.at + 1} and {at + 1} both look like headers"
            raise InputError(f"{source}: {problem}; give each table a file or a sheet of its own")


def _body(columns: list[pa.Array], header: Row) -> tuple[NDArray[np.bool_], list[int]]:
    """Which rows hold data, and which of the others hold anything worth a mention."""
    filled = sum((~is_empty(column)).astype(np.int16) for column in columns)
    repeats = [np.asarray(pc.equal(column, text)) for column, text in zip(columns, header, strict=False)]
    kept = np.asarray((filled > 0) & ~(np.all(repeats, axis=0) if repeats else np.False_))
    alone = np.flatnonzero(filled == 1)
    kept[alone] &= ~matches(columns[0].take(alone), r"#(?:[\s#a-z].*)?")
    left_out = []
    for at in np.flatnonzero(kept)[:0:-1]:
        cells = [text for column in columns if (text := column[at].as_py())]
        if not (_SUMMARY.fullmatch(cells[0]) or (len(cells) == 1 and _REMARK.match(cells[0]))):
            break
        kept[at] = False
        left_out.append(int(at))
    return kept, left_out[::-1]
