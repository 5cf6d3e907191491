"""Delimited text, as rows of cells."""

import contextlib
import csv
import io
import itertools
import re
from collections.abc import Iterator

import pyarrow as pa

from fpjax.core.errors import InputError

SEPARATORS = ("\t", ";", "|", ",")  # the comma last, since it is also a decimal mark and a part of names

_END = "\ufdd0"  # a noncharacter, read as a last line: an open quote swallows it
_LOCANT = r"(?:\d{1,2}|[NO])['′]?"


def declared_separator(content: bytes) -> str | None:
    """The separator of a first line such as `sep=;`, which Excel understands."""
    match = re.match(r'"?sep=(.)"?[\r\n]', content[:64].decode(errors="ignore"), re.IGNORECASE)
    return match[1] if match else None


def line_count(content: bytes) -> int:
    """The line breaks, which are a quick upper bound on the rows."""
    return content.count(b"\n" if b"\n" in content else b"\r")


def text_rows(content: bytes, separator: str, source: str) -> Iterator[list[str]]:
    """The rows one by one. Raises InputError at a quotation mark that is never closed."""
    lines = io.TextIOWrapper(io.BytesIO(content), "utf-8", newline="")
    number = 0
    with contextlib.suppress(csv.Error):  # its only cause is a cell of over 128 KiB
        for row in csv.reader(itertools.chain(lines, [_END]), delimiter=separator, skipinitialspace=True):
            if row and row[-1].endswith(_END):
                if row == [_END]:
                    return
                break
            number += 1
            yield row
    raise InputError(f'{source}, row {number + 1}: a cell does not end; close or remove its quotation mark (")')


def regular_columns(content: bytes, separator: str, skipped_lines: int, width: int) -> list[pa.Array] | None:
    """The columns at Arrow's speed, if it reads them as `text_rows` does and every row has `width` cells."""
    from pyarrow import csv as arrow_csv

    is_quoted = b'"' in content
    if not separator.isascii() or separator == " " or (is_quoted and b' "' in content):
        return None
    if is_quoted:
        content += ("\n" + separator * (width - 1) + _END).encode()
    names = [str(number) for number in range(width)]
    try:
        table = arrow_csv.read_csv(
            pa.BufferReader(content),
            arrow_csv.ReadOptions(use_threads=False, block_size=1 << 24, skip_rows=skipped_lines, column_names=names),
            arrow_csv.ParseOptions(delimiter=separator, newlines_in_values=is_quoted, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(check_utf8=False, column_types=dict.fromkeys(names, pa.large_string())),
        )
    except pa.ArrowInvalid:
        return None
    if is_quoted and table[-1][-1].as_py() != _END:
        return None
    columns = table[: len(table) - is_quoted].columns
    del table  # so that each column's pieces go once they are joined
    for at, column in enumerate(columns):
        columns[at] = column.combine_chunks()
    return list(columns)


def rejoin_names(row: list[str], width: int) -> list[str]:
    """Undo the cuts that a comma made in an unquoted "1,4-dioxane", while the row is wider than `width`."""
    row = list(row)
    for cut in range(len(row) - 1, 0, -1):
        ends_in_locant = re.search(rf"(?:^|[-( ]){_LOCANT}$", row[cut - 1])
        if len(row) > width and ends_in_locant and re.match(rf"(?:{_LOCANT},)*{_LOCANT}-[^\W\d]", row[cut]):
            row[cut - 1 : cut + 1] = [f"{row[cut - 1]},{row[cut]}"]
    return row
