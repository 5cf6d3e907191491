"""A result as a workbook, with a sheet for programs and two for people.

The sheet with every column stays the first, since that is the one that `pandas.read_excel` and its like read. The
workbook opens on the summary all the same.
"""

import io
import json
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

import pyarrow as pa
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from fpjax.chemistry.hazard import flash_decimals
from fpjax.core.errors import InputError
from fpjax.core.notes.levels import level_of_word, to_act_on
from fpjax.core.notes.note import SEPARATOR
from fpjax.core.notices import so_far
from fpjax.core.status import Level
from fpjax.files.formats.workbook import DATA_SHEET, SETTINGS_SHEET, SUMMARY_SHEET
from fpjax.files.output.summary import Namer, Row
from fpjax.files.output.writers import check_worksheet_size
from fpjax.results.provenance import KEY, Provenance
from fpjax.results.pure_data import HEADINGS, pure_data

CELL_LENGTH = 32_767
SUMMARY_ROWS = 20_000  # nobody reads further, and a fine grid would take much longer to write

# What the summary shows after the main warning, of the columns that the result has.
FURTHER_COLUMNS = {
    "evaporated": "Share evaporated",
    "measured_C": "Measured, °C",
    "hansen_distance": "Hansen distance",
    "typical_C": "Typical, °C",
    "low_C": "90% interval from, °C",
    "high_C": "to, °C",
    "nfpa_class": "NFPA 30 class",
    "packing_group": "Packing group",
}

_NOT_FOR_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_HEADER = {"font": Font(bold=True), "alignment": Alignment(wrap_text=True, vertical="top")}
_TO_ACT_ON = {"fill": PatternFill("solid", fgColor="FFF2CC")}


def write_workbook(schema: pa.Schema, batches: Iterable[pa.RecordBatch], path: Path) -> None:
    """A run sheet has no `status`, and gets no summary: it opens where it is to be filled in."""
    stored = (schema.metadata or {}).get(KEY.encode())
    record = json.loads(stored) if stored else None
    has_summary = record is not None and {"flash_point_C", "status", "warnings"} <= set(schema.names)
    book = Workbook(write_only=True)
    try:
        first_rows = _write_data(book, schema, batches, selected=not has_summary)
        if record and has_summary:
            _write_summary(book, first_rows, record)
        if record:
            _write_settings(book, record)
    finally:
        for sheet in book:
            sheet.close()
    # On a full disk openpyxl leaves its archive open, which fails again, with a traceback, when Python ends.
    packed = io.BytesIO()
    book.save(packed)
    path.write_bytes(packed.getbuffer())


def _write_data(book: Workbook, schema: pa.Schema, batches: Iterable[pa.RecordBatch], *, selected: bool) -> list[Row]:
    """Every row and column. Returns the rows for the summary, and one more if there is one."""
    sheet = _sheet(book, DATA_SHEET, [min(max(len(name) + 3, 11), 40) for name in schema.names], frozen="A2")
    # Excel would edit both sheets at once if this one stayed selected beside the one that is active.
    sheet.sheet_view.tabSelected = selected
    sheet.append([_cell(sheet, name) for name in schema.names])
    count, first_rows = 0, list[Row]()
    for batch in batches:
        count += len(batch)
        check_worksheet_size(count)
        first_rows += batch.slice(0, SUMMARY_ROWS + 1 - len(first_rows)).to_pylist()
        for row in zip(*(column.to_pylist() for column in batch.columns), strict=True):
            sheet.append([_cell(sheet, value) for value in row])
    return first_rows


def _write_summary(book: Workbook, rows: Sequence[Row], record: Provenance) -> None:
    namer = Namer.of(rows[0] if rows else {}, record)
    further = {name: title for name, title in FURTHER_COLUMNS.items() if any(not _is_empty(r.get(name)) for r in rows)}
    name_width = min(max((len(namer.name(row)) for row in rows), default=0) + 3, 60)
    widths = [max(name_width, 18), 12, 14, 80, 12, 30, *(12 for _ in further), 60]
    sheet = _sheet(book, SUMMARY_SHEET, widths, frozen="B2")
    sheet.sheet_view.tabSelected, book.active = True, book.index(sheet)
    titles = [
        namer.heading,
        "Flash point, °C",
        "GHS category (indicative)",
        "Main warning",
        "Level",
        "Other warnings",
        *further.values(),
    ]
    sheet.append([_cell(sheet, title, **_HEADER) for title in (*titles, *[namer.mixture_heading] * bool(namer.column))])
    for row in rows[:SUMMARY_ROWS]:
        sentences, words = ((row.get(name) or "").split(SEPARATOR) for name in ("warnings", "warning_codes"))
        main, *others = (to_act_on(words) if words[0] else []) or [0]
        warning, level = sentences[main], level_of_word(words[main]) if words[0] else None
        cells = [
            _cell(sheet, namer.name(row)),
            _figure(sheet, "flash_point_C", row["flash_point_C"])
            or ("none" if row["status"] == "no_flash" else "unknown"),
            _cell(sheet, row.get("ghs_category"), alignment=Alignment(horizontal="center")),
            _cell(sheet, warning, **(_TO_ACT_ON if level is Level.ACT else {})),
            None if level is None else level.word,
            _cell(sheet, SEPARATOR.join(sentences[at] for at in others)),
            *(_figure(sheet, name, row[name]) for name in further),
        ]
        sheet.append([*cells, _cell(sheet, namer.mixture(row)[:CELL_LENGTH])] if namer.column else cells)
    if len(rows) > SUMMARY_ROWS:
        sheet.append([_cell(sheet, f"Only the first {SUMMARY_ROWS:,} rows are here; the sheet {DATA_SHEET} has all.")])


def _write_settings(book: Workbook, record: Provenance) -> None:
    sheet = _sheet(book, SETTINGS_SHEET, [36, 24, 14, 12, 12, 36, 12, 24, 30, 60])
    for title, rows in _sections(record):
        if rows:
            sheet.append([_cell(sheet, heading, **_HEADER) for heading in title])
            for row in rows:
                sheet.append([_cell(sheet, value[:CELL_LENGTH] if isinstance(value, str) else value) for value in row])
            sheet.append([])


def _sections(record: Provenance) -> Iterator[tuple[Sequence[str], Sequence[Sequence[Any]]]]:
    """Each part of the sheet of settings, as its headings and its rows."""
    settings = {"fpjax version": record["fpjax_version"], **record["settings"]}
    yield (
        ["Setting", "Value"],
        [(name, _as_text(value)) for name, value in settings.items() if value not in (None, [], {})],
    )
    yield ["Notices"], [[notice["text"]] for notice in so_far()]
    rounded = ([round(value, 2) if isinstance(value, float) else value for value in row] for row in pure_data(record))
    yield ["Ingredient or species", "Given as", *HEADINGS.values()], list(rounded)
    pairs = (pair for pair in record["pairs"] if pair["model"] == record["model"])
    yield ["Pair with its own parameters", "Source"], [(" + ".join(p["components"]), p["source"]) for p in pairs]


def _as_text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _sheet(book: Workbook, title: str, widths: Sequence[int], frozen: str | None = None) -> Any:
    sheet = book.create_sheet(title)
    sheet.freeze_panes = frozen
    for number, width in enumerate(widths, start=1):
        sheet.column_dimensions[get_column_letter(number)].width = width
    return sheet


def _figure(sheet: Any, column: str, value: Any) -> Any:
    """A number as a person wants it: a temperature has one decimal, or more where that would cross a class limit."""
    if not isinstance(value, float) or _is_empty(value):
        return _cell(sheet, value)
    return _cell(sheet, round(value, flash_decimals(value) if column.endswith("_C") else 3), number_format="0.0#####")


def _is_empty(value: Any) -> bool:
    return value is None or value == "" or (isinstance(value, float) and not math.isfinite(value))


def _cell(sheet: Any, value: Any, **style: Any) -> Any:
    """`value` as a worksheet can hold it, and never as a formula."""
    if _is_empty(value):
        return None
    exact = (
        abs(value) < 10**15 if isinstance(value, int) else isinstance(value, float | Decimal | date | time | timedelta)
    )
    if not exact or getattr(value, "tzinfo", None) is not None:
        value = _NOT_FOR_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", str(value))
        if len(value) > CELL_LENGTH:
            raise InputError(f"a text of {len(value):,} characters does not fit in a worksheet's cell; write .parquet")
        if value[0] in "=#":  # openpyxl takes only these for formulas and error values
            style |= {"data_type": "s", "quotePrefix": True}
    if not style:
        return value
    cell = WriteOnlyCell(sheet, value)
    for name, setting in style.items():
        setattr(cell, name, setting)
    return cell
