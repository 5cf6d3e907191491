"""The header of a table: which row it is, and what the rows around it add."""

import itertools
import re
from collections.abc import Callable
from typing import NamedTuple

from fpjax.files.cells.ranges import split_limit
from fpjax.files.cells.temperatures import split_scale
from fpjax.files.cells.units import is_other_unit, unit_of
from fpjax.files.formats.table import BLANKS
from fpjax.files.formats.text import rejoin_names
from fpjax.files.output.writers import FORMULA_START

Row = list[str]
Score = Callable[[Row], int]
"""How much a row looks like the header that is sought: 0 if not at all."""

HEAD = 100  # rows in which the header is sought
STARTS_WITH_NUMBER = r"[<>≤≥~ ]*[.,]?\d[^-]*(?:-[^a-zA-Z].*)?"  # but is no name, such as 2-propanol

_LEADS_UNITS = ("unit", "units", "einheit")


class Header(NamedTuple):
    """A row that may be the header: its score, how many of its cells are filled, and its index."""

    score: int
    filled: int
    width: int
    at: int


def find_header(head: list[Row], score: Score) -> Header:
    """The row that scores best, or failing that the fullest. Of equals, the first."""
    filled = [[cell for cell in trimmed(row) if cell] for row in head]
    headers = (Header(score(cells), len(cells), len(head[at]), at) for at, cells in enumerate(filled) if cells)
    return max(headers, key=lambda header: (header.score, header.filled), default=Header(0, 0, 0, 0))


def trimmed(row: Row) -> Row:
    """The cells without blanks around them, or the apostrophe that keeps a spreadsheet from running one."""
    cells = [cell.strip(BLANKS) for cell in row]
    return [re.sub(f"^'(?={FORMULA_START})", "", cell) if cell[:1] == "'" else cell for cell in cells]


def complete_header(head: list[Row], at: int, separator: str | None) -> tuple[Row, int]:
    """The headers, completed from the rows above and below them, and where the data begin."""
    headers = trimmed(head[at])
    if separator == ",":
        headers = rejoin_names(headers, max(map(len, head[at + 1 :]), default=0))
    if at and sum(map(bool, above := trimmed(head[at - 1]))) > 1:  # cells merged over two rows
        headers = [own or upper for own, upper in zip(headers, above + [""] * len(headers), strict=False)]
    below = trimmed(head[at + 1]) if at + 1 < len(head) else []
    if not holds_units(below):
        return headers, at + 1
    units = ["" if cell.strip("()[]:").lower() in _LEADS_UNITS else cell.strip("()[]-–:") for cell in below]
    pairs = itertools.zip_longest(headers, units, fillvalue="")
    return [f"{header} ({unit})" if unit else header for header, unit in pairs], at + 2


def holds_units(row: Row) -> bool:
    """True for ", wt%, wt%, °C", and for a row of dashes. A letter in the first column is likelier a sample's label."""
    cells = [(at, text) for at, cell in enumerate(row) if (text := cell.strip("()[]-–:"))]
    if not cells or any(re.match(r"[\d.,<>≤≥]", text) for _, text in cells):
        return any(row) and not cells
    cells = [(at, split_limit(text)[0] or "%") for at, text in cells]
    units = [text for at, text in cells if _is_unit(text) and (at or text[1:] or text in "g%")]
    return 2 * len(units) > len(cells)


def _is_unit(text: str) -> bool:
    """Of any quantity, or a word that leads a row of units."""
    text = re.sub(r"(?i)^per |\s+(?:at|@|bei) .*", "", text)
    return bool(unit_of(text) or is_other_unit(text) or not split_scale(text)[0] or text.lower() in _LEADS_UNITS)


def is_another_header(row: Row, below: Row, score: Score, found: Header) -> bool:
    """Whether a second table starts here. Under the first one's header, its amounts would go to the wrong solvents."""
    if any(map(_is_number, row)) or not any(map(_is_number, below)):
        return False
    own = score([cell for cell in row if cell]) if any(row) else 0
    above_numbers = [cell for cell, under in zip(row, below, strict=False) if cell and _is_number(under)]
    return own > 1 and (own >= found.score or bool(above_numbers and score(above_numbers)))


def _is_number(cell: str) -> bool:
    return bool(re.fullmatch(STARTS_WITH_NUMBER, cell))
