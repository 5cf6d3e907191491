"""Open a table: delimited text, a workbook, Parquet, standard input or a DataFrame. The content tells which."""

import contextlib
import itertools
import sys
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from os import PathLike
from pathlib import Path
from typing import TypeAlias

import pandas as pd
import pyarrow as pa

from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.core.notices import warn
from fpjax.files.cells.headers import score_as_list_header
from fpjax.files.formats.encoding import as_utf8
from fpjax.files.formats.header_row import HEAD, Row, Score, find_header
from fpjax.files.formats.rows import build_table
from fpjax.files.formats.table import MAX_FILE_BYTES, MAX_ROWS, Table, check_limit, check_shape
from fpjax.files.formats.text import SEPARATORS, declared_separator, line_count, text_rows

Source: TypeAlias = str | PathLike[str] | pd.DataFrame

_BLOCK = 1 << 24
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old (.xls) or password-protected workbook; save it as xlsx or CSV",
    b"%PDF": "a PDF; copy its table into a spreadsheet",
    b"\x1f\x8b": "compressed; unpack it, or pipe it in and give - as the file",
}


def read_table(
    source: Source,
    *,
    sheet: str | int | None = None,
    score: Score = score_as_list_header,
    headerless: str | None = None,
) -> Table:
    """The table whose header `score` rates highest. Given `headerless`, a bare list is one column of that name."""
    if isinstance(source, pd.DataFrame):
        name, content = "the DataFrame", b""
    else:
        name, content = _load(source)
    if content.startswith(b"PK\x03\x04"):
        table = _from_workbook(content, name, sheet, score, headerless)
    elif sheet is not None:
        raise InputError(f"{name} is not a workbook, so it has no sheet {sheet!r}; leave out {keyword('sheet')}")
    elif isinstance(source, pd.DataFrame):
        check_shape(name, *source.shape)
        table = Table.of_frame(source, name)
    elif content.startswith(b"PAR1"):
        table = _from_parquet(content, name)
    else:
        table = _from_text(content, name, score, headerless)
    if not len(table):
        raise InputError(f"{table.source} has no rows below its header")
    return table


def _load(source: str | PathLike[str]) -> tuple[str, bytes]:
    if not isinstance(source, str | PathLike):
        raise InputError(f"a table is a path, - for standard input, or a DataFrame, not a {type(source).__name__}")
    name = "standard input" if str(source) == "-" else str(source)
    try:
        if str(source) != "-":
            check_limit(name, Path(source).stat().st_size, MAX_FILE_BYTES, "bytes")
        with open(source, "rb") if str(source) != "-" else contextlib.nullcontext(sys.stdin.buffer) as file:
            blocks = iter(partial(file.read, _BLOCK), b"")  # a pipe does not tell its size
            content = b"".join(itertools.islice(blocks, MAX_FILE_BYTES // _BLOCK + 1))
    except OSError as error:
        raise InputError(f"cannot read {name}: {error.strerror or error}") from error
    check_limit(name, len(content), MAX_FILE_BYTES, "bytes or more")
    for signature, problem in _OTHER_FORMATS.items():
        if content.startswith(signature):
            raise InputError(f"{name} is {problem}")
    return name, content


def _from_text(content: bytes, name: str, score: Score, headerless: str | None) -> Table:
    content, guessed = as_utf8(content, name)
    check_limit(name, line_count(content) - 1, MAX_ROWS, "rows")

    def rows(separator: str) -> Iterator[Row]:
        return text_rows(content, separator, name)

    @cache
    def merit(separator: str) -> tuple[int, ...]:
        head = _head(rows(separator))
        header = find_header(head, score)
        if header.score:
            return header.score, header.filled, header.width
        return 0, 0 if headerless else sum(len(row) > 1 for row in head)

    declared = declared_separator(content)
    separator = declared or max([s for s in SEPARATORS if s.encode() in content] or SEPARATORS, key=merit)
    if not declared and merit(separator)[0] <= 2:  # the lines may be whole names, under a separator that is absent
        separator = max(SEPARATORS, key=merit)
    lines = itertools.chain([[]], itertools.islice(rows(separator), 1, None)) if declared else rows(separator)
    table = build_table(lines, name, score, separator, headerless, content=content)
    return replace(table, remarks=(f"read as {guessed}", *table.remarks)) if guessed else table


def _head(rows: Iterator[Row]) -> list[Row]:
    """The first rows, as far as they can be read: under a wrong separator, quotes need not pair up."""
    head: list[Row] = []
    with contextlib.suppress(InputError):
        head.extend(itertools.islice(rows, HEAD))
    return head


def _from_workbook(content: bytes, name: str, sheet: str | int | None, score: Score, headerless: str | None) -> Table:
    from fpjax.files.formats.workbook import Workbook

    book = Workbook(content, name)
    headers = {title: find_header(_head(book.rows(title)), score) for title in book.sheets(sheet)}
    tables = [title for title in headers if headers[title].score] or [
        title for title in headers if headers[title].filled
    ]
    title, *others = tables or headers
    if others:
        unread = ", ".join(map(repr, others))
        warn(f"{name}: reading sheet {title!r}, not {unread}; {keyword('sheet')} picks another")
    return build_table(book.rows(title), f"{name}, sheet {title!r}", score, None, headerless, book.merges(title))


def _from_parquet(content: bytes, name: str) -> Table:
    import pyarrow.parquet as pq

    try:
        file = pq.ParquetFile(pa.BufferReader(content))
        check_shape(name, file.metadata.num_rows, file.metadata.num_columns)
        frame = file.read().to_pandas(types_mapper={pa.int64(): pd.Int64Dtype()}.get)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{name} is not a readable Parquet file ({error}); write it again") from error
    return Table.of_frame(frame.reset_index(drop=not any(frame.index.names), allow_duplicates=True), name)
