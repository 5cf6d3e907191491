"""Result files: checked before the work, written whole or not at all, and with text that stays text."""

import os
import sys
from collections.abc import Iterable
from os import PathLike
from pathlib import Path

import pandas as pd
import pyarrow as pa

from fpjax.core.atomic import atomic, nearest_folder
from fpjax.core.errors import InputError
from fpjax.files.output.overwriting import check_no_measurements_lost
from fpjax.files.output.provenance import read_manifest, with_provenance
from fpjax.files.output.writers import WRITERS, check_worksheet_size, to_arrow
from fpjax.results.provenance import KEY

ROWS_PER_BATCH = 100_000


def check_output(path: str | PathLike[str], inputs: Iterable[object] = ()) -> None:
    """Refuse a path that cannot be written or is one of `inputs`, of which only paths and "-" count."""
    target = Path(path).resolve()
    if target.is_dir():
        raise InputError(f"the output {path} is a folder; name a file")
    if target.exists():
        if any(_is_same_file(target, source) for source in inputs):
            raise InputError(f"the output {path} is also an input, and would be overwritten; name another file")
        if not target.is_file() or not os.access(target, os.W_OK):
            raise InputError(f"the output {path} cannot be replaced; name another file")
    folder = nearest_folder(target)
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError(f"cannot write {path}: {folder} is not a folder that you may write to")


def check_table_output(path: str | PathLike[str], inputs: Iterable[object] = (), rows: int = 0) -> None:
    """Before any work, refuse a table that cannot be written, or that would replace an input or measurements."""
    inputs = list(inputs)
    check_output(path, inputs)
    check_table_format(path, rows)
    check_no_measurements_lost(path, inputs)


def check_table_format(path: str | PathLike[str], rows: int) -> None:
    """Refuse a place or a format that cannot take a table of so many rows."""
    for folder in Path(path).resolve().parents[:2]:
        if read_manifest(folder):
            raise InputError(
                f"the output {path} lies in {folder}, which belongs to another run; name a file outside it"
            )
    suffix = Path(path).suffix.lower()
    if suffix not in WRITERS:
        raise InputError(f"cannot tell the format of the output {path}; end its name in {', '.join(WRITERS)}")
    if suffix == ".xlsx":
        check_worksheet_size(rows)


def write_table(frame: pd.DataFrame, path: str | PathLike[str]) -> None:
    """Write Parquet, CSV or xlsx, as the name says. The index is left out."""
    check_output(path)
    check_table_format(path, len(frame))
    table = to_arrow(frame)
    if KEY in frame.attrs:
        table = with_provenance(table, frame.attrs[KEY])
    write_batches(table.schema, table.to_batches(ROWS_PER_BATCH), path)


def write_batches(schema: pa.Schema, batches: Iterable[pa.RecordBatch], path: str | PathLike[str]) -> None:
    """Write a stream of rows under a hidden name, and give the file its own name only when it is whole."""
    with atomic(path) as draft:
        WRITERS[draft.suffix.lower()](schema, batches, draft)


def _is_same_file(target: Path, source: object) -> bool:
    if not isinstance(source, str | PathLike):
        return False
    try:
        return os.path.samestat(target.stat(), os.stat(sys.stdin.fileno() if source == "-" else source))
    except (OSError, ValueError):
        return False
