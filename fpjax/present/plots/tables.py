"""Result tables as pictures receive them."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from fpjax.core.errors import InputError
from fpjax.files.output.migration import current_provenance
from fpjax.files.output.provenance import read_provenance
from fpjax.results.provenance import KEY

Table: TypeAlias = pd.DataFrame | str | PathLike[str]


def read_result(source: Table) -> tuple[pd.DataFrame, dict[str, Any] | None]:
    """A table and its provenance, from a DataFrame or from a Parquet file that fpjax wrote."""
    if isinstance(source, pd.DataFrame):
        table = source.copy(deep=False)
        table.attrs = {}  # pandas would copy them with every column
        return table, current_provenance(source.attrs[KEY], "the table") if KEY in source.attrs else None
    if not isinstance(source, str | PathLike) or not Path(source).is_file():
        raise InputError(f"a picture is drawn from a DataFrame or a Parquet file, and {source!s:.80} is neither")
    provenance = read_provenance(source)
    return pd.read_parquet(source), provenance


def require_columns(table: pd.DataFrame, columns: Iterable[str], wanted: str) -> None:
    """Refuse a table that lacks any of `columns`. `wanted` says what kind of table the picture needs."""
    if absent := [column for column in columns if column not in table]:
        raise InputError(f"this picture needs {wanted}, and the table has no column {absent[0]}")
