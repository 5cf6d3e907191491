"""Worksheets as rows of text, each cell spelled so that it means what the spreadsheet shows."""

import contextlib
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time
from functools import cached_property, lru_cache
from typing import Any

import openpyxl
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.escape import unescape

from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.files.cells.ranges import MONTHS
from fpjax.files.cells.units import BARE, unit_of
from fpjax.files.formats.merged import Merge
from fpjax.files.formats.table import MAX_UNPACKED_WORKBOOK_BYTES, check_limit

# The sheets of a workbook that fpjax writes. Only the first is a table to read.
DATA_SHEET, SUMMARY_SHEET, SETTINGS_SHEET = "fpjax", "Summary", "Settings and data"

_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_MERGE = re.compile(rb"""<(?:\w+:)?mergeCell\s[^>]*?\bref\s*=\s*["']([^"']+)["']""")
_BLOCK = 1 << 22


class Workbook:
    """An xlsx file, whose cells come as the text that a spreadsheet would show."""

    def __init__(self, content: bytes, source: str) -> None:
        self._content, self._source = content, source
        with self._as_input_errors():
            size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist())
            check_limit(source, size, MAX_UNPACKED_WORKBOOK_BYTES, "bytes unpacked", "save it as CSV")
            self._formulas = openpyxl.load_workbook(io.BytesIO(content), read_only=True)

    def sheets(self, wanted: str | int | None) -> list[str]:
        """The wanted sheet, by name or by number from 1, or else all that are visible."""
        titles = [sheet.title for sheet in self._formulas.worksheets]
        if wanted is None:
            ours = {SUMMARY_SHEET, SETTINGS_SHEET} if {DATA_SHEET, SETTINGS_SHEET} <= set(titles) else set()
            titles = [title for title in titles if title not in ours]
            return [title for title in titles if self._formulas[title].sheet_state == "visible"] or titles
        numbered = {str(number): title for number, title in enumerate(titles, start=1)}
        known = numbered | {title.strip().casefold(): title for title in titles}
        if (key := str(wanted).strip().casefold()) not in known:
            raise InputError(
                f"{self._source} has no sheet {wanted!r}; give {keyword('sheet')} one of: {', '.join(titles)}"
            )
        return [known[key]]

    def rows(self, title: str) -> Iterator[list[str]]:
        """Each row without its trailing empty cells. A formula gives its stored result."""
        results = enumerate(self._result_rows(title))  # opens the workbook again, but only if a formula turns up
        with self._as_input_errors():
            for number, row in enumerate(_all_rows(self._formulas[title])):
                if any(cell.data_type == "f" for cell in row):
                    computed = next(cells for at, cells in results if at == number)
                    row = list(map(_result_or_formula, computed, row))
                texts = [_text(cell) for cell in row]
                while texts and not texts[-1]:
                    texts.pop()
                yield texts

    def merges(self, title: str) -> list[Merge]:
        """They follow a sheet's cells in its XML, and openpyxl gives them only if it holds every cell in memory."""
        found: dict[bytes, None] = {}
        with self._as_input_errors(), self._formulas[title]._get_source() as xml:
            text = b""
            while block := xml.read(_BLOCK):
                text = text[-200:] + block  # a tag may straddle two blocks
                found |= dict.fromkeys(_MERGE.findall(text) if b"mergeCell" in text else ())
            corners = (range_boundaries(reference.decode()) for reference in found)
            return [Merge(range(top - 1, bottom), range(left - 1, right)) for left, top, right, bottom in corners]

    @cached_property
    def _results(self) -> Any:
        return openpyxl.load_workbook(io.BytesIO(self._content), read_only=True, data_only=True)

    def _result_rows(self, title: str) -> Iterator[Any]:
        yield from _all_rows(self._results[title])

    @contextlib.contextmanager
    def _as_input_errors(self) -> Iterator[None]:
        warnings.filterwarnings("ignore", module=r"openpyxl\.")  # about styles and extensions, which are not read
        try:
            yield
        except InputError:
            raise
        except Exception as error:  # openpyxl passes on whatever zipfile and the XML parser raise
            raise InputError(f"{self._source} is not a readable workbook ({error}); save it as xlsx or CSV") from error


def _all_rows(sheet: Any) -> Iterator[Any]:
    sheet.reset_dimensions()  # some programs store a wrong size, which would cut the table short
    return sheet.iter_rows()


def _result_or_formula(result: Any, formula: Any) -> Any:
    """A formula that was never calculated stays a formula: as an empty cell it would count as zero."""
    return formula if result.value is None and result.data_type == "n" else result


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str):
        return unescape(value) if "_x00" in value else value
    if isinstance(value, datetime):
        return _date_text(value, cell.number_format)
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(getattr(value, "text", value))
    factor, digits, suffix = _shown(cell.number_format)
    return (repr(value) if factor == 1 else f"{value * factor:.15g}").zfill(digits) + suffix


@lru_cache(maxsize=256)
def _shown(number_format: str) -> tuple[int, int, str]:
    """What a format adds to a number's meaning: a factor of 100, leading zeros, a unit."""
    positive = re.sub(r"\[.*?\]|[_*].", "", number_format.split(";")[0])
    code = _LITERAL.sub("", positive)
    literal = "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(positive)).strip()
    is_unit = unit_of(literal) not in (None, BARE) or re.fullmatch("°? ?[CFK]", literal)
    suffix = f" {literal}" if is_unit else ""
    if "%" in code:
        return 100, 0, f"%{suffix}"
    return 1, len(code) if set(code) == {"0"} else 0, suffix


def _date_text(value: datetime, number_format: str) -> str:
    """ISO 8601, except where the format shows that a first of the month was typed without its day or its year."""
    if value.time() != time():
        return value.isoformat(" ")
    code = re.sub(r"\[.*?\]", "", number_format).lower()
    if value.day == 1 and ("d" in code) != ("y" in code):
        return f"{'1-' if 'd' in code else ''}{MONTHS[value.month - 1][0].title()}-{value.year}"
    return value.date().isoformat()
