"""Parquet, CSV and xlsx, each written from a stream of Arrow batches."""

from collections.abc import Callable, Iterable
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fpjax.core.errors import InputError

WORKSHEET_ROWS = 1_048_575  # below the header

# A spreadsheet runs a CSV cell that starts like this, unless an apostrophe comes first. The reader takes it off again.
FORMULA_START = r"'*\s*[=+\-@]"
_HARMLESS = r"^(?:[+-]?[\d.,]+(?:[eE][+-]?\d+)? ?(?:%|°?[CF])?|-+)$"
_TEXT = pa.large_string()


def to_arrow(frame: pd.DataFrame) -> pa.Table:
    """`frame` without its index. A column that mixes types, or holds nothing, becomes text."""
    loose = [name for name, column in frame.items() if column.dtype == object and not _has_one_type(column)]
    return pa.Table.from_pandas(frame.astype(dict.fromkeys(loose, "string")) if loose else frame, preserve_index=False)


def repeating_columns(schema: pa.Schema) -> list[str]:
    """Those worth a dictionary in Parquet. Hashing floats that hardly repeat would take half of the time."""
    return [field.name for field in schema if not pa.types.is_floating(field.type)]


def check_worksheet_size(rows: int) -> None:
    """Refuse more rows than Excel can open."""
    if rows > WORKSHEET_ROWS:
        raise InputError(f"{rows:,} rows do not fit in a worksheet, which holds {WORKSHEET_ROWS:,}; write .parquet")


def _has_one_type(column: pd.Series) -> bool:
    try:
        return not pa.types.is_null(pa.array(column).type)
    except (pa.ArrowException, OverflowError):
        return False


def _write_parquet(schema: pa.Schema, batches: Iterable[pa.RecordBatch], path: Path) -> None:
    import pyarrow.parquet as pq

    with pq.ParquetWriter(path, schema, compression="zstd", use_dictionary=repeating_columns(schema)) as writer:
        for batch in batches:
            writer.write_batch(batch)


def _write_csv(schema: pa.Schema, batches: Iterable[pa.RecordBatch], path: Path) -> None:
    """Arrow's own writer gives 1.0 as 1, and a reader that types a column by its first rows then fails on 0.5."""
    header = _csv_cells(pa.array(schema.names, pa.string()))
    with path.open("wb") as file:
        file.write(",".join(header.to_pylist()).encode() + b"\n")
        for batch in batches:
            cells = [_csv_cells(column).fill_null("") for column in batch.columns]
            lines = _joined(_joined(*cells, by=","), _text(""), by="\n")
            whole = pa.LargeListArray.from_arrays([0, len(lines)], lines)
            file.write(pc.binary_join(whole, _text(""))[0].as_buffer())


def _csv_cells(column: pa.Array) -> pa.Array:
    """Text is quoted, and a float always shows that it is one."""
    if pa.types.is_dictionary(column.type):
        return _csv_cells(column.dictionary).take(column.indices)
    if pa.types.is_floating(column.type):
        text = pc.if_else(pc.is_nan(column), None, column).cast(_TEXT)
        is_whole = pc.ascii_is_decimal(pc.ascii_ltrim(text, "-"))
        return pc.if_else(is_whole, _joined(text, _text("0"), by="."), text) if pc.any(is_whole).as_py() else text
    if pa.types.is_primitive(column.type) or pa.types.is_decimal(column.type):
        return column.cast(_TEXT)
    return _joined(_text(""), pc.replace_substring(_inert(column).cast(_TEXT), '"', '""'), _text(""), by='"')


def _joined(*columns: pa.Array | pa.Scalar, by: str) -> pa.Array:
    return pc.binary_join_element_wise(*columns, _text(by))


def _text(value: str) -> pa.Scalar:
    return pa.scalar(value, _TEXT)


def _inert(column: pa.Array) -> pa.Array:
    if column.type not in (pa.string(), pa.large_string()):
        column = pa.array([None if value is None else str(value) for value in column.to_pylist()], pa.string())
    runs = pc.match_substring_regex(column, f"^{FORMULA_START}")
    if not pc.any(runs).as_py():
        return column
    runs = pc.and_not(runs, pc.match_substring_regex(column, _HARMLESS))
    return pc.if_else(runs, pc.utf8_replace_slice(column, 0, 0, "'"), column)


def _write_xlsx(schema: pa.Schema, batches: Iterable[pa.RecordBatch], path: Path) -> None:
    from fpjax.files.output.workbook import write_workbook  # openpyxl is slow to import

    write_workbook(schema, batches, path)


WRITERS: dict[str, Callable[[pa.Schema, Iterable[pa.RecordBatch], Path], None]] = {
    ".parquet": _write_parquet,
    ".csv": _write_csv,
    ".xlsx": _write_xlsx,
}
