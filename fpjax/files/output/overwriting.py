"""Keeps a result from replacing measured flash points, such as those in a run sheet that has been filled in."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path

import pandas as pd

from fpjax.core.errors import InputError
from fpjax.files.cells.headers import names_flash_point, says_measured
from fpjax.files.formats.reader import Source, read_table

LARGEST_SHEET_BYTES = 5_000_000  # measurements are entered by hand, and reading a larger result would delay each rerun


def check_no_measurements_lost(path: str | PathLike[str], inputs: Iterable[object] = ()) -> None:
    """Refuse to replace a table with measurements, unless they are copies that a command made from its input.

    Those are the comparisons of `validate`, and an earlier result where one of the `inputs` holds measurements too.
    """
    target = Path(path)
    if not target.is_file() or target.stat().st_size > LARGEST_SHEET_BYTES:
        return
    headers = _headers_if_measured(target)
    if not headers or "error_K" in headers or ("status" in headers and any(map(_may_hold_measurements, inputs))):
        return
    raise InputError(f"{path} holds measurements, which would be overwritten; name another file, or move that one")


def _may_hold_measurements(source: object) -> bool:
    if isinstance(source, pd.DataFrame):
        return bool(_headers_if_measured(source))
    if not isinstance(source, str | PathLike):
        return False
    is_stream = str(source) == "-" or (Path(source).exists() and not Path(source).is_file())  # it can be read only once
    return is_stream or bool(_headers_if_measured(source))


def _headers_if_measured(source: Source) -> list[str]:
    """The headers of a table in which a column of measurements has an entry, and else none."""
    try:
        table = read_table(source, score=lambda row: any(map(_heads_measurements, row)))
    except InputError:
        return []
    measured = (cells for header, cells in table.columns.items() if _heads_measurements(header))
    return list(table.columns) if any(any(cells.to_pylist()) for cells in measured) else []


def _heads_measurements(header: str) -> bool:
    return names_flash_point(header) and says_measured(header)
