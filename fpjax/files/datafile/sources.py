"""What may be given as `data`: a TOML file, a dict of that shape, the result of a fit, or a solvent list."""

import re
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from fpjax.chemistry.pure.hansen import Hansen
from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.core.notices import warn
from fpjax.files.cells.headers import IDENTIFIERS, MIXTURE_WORDS
from fpjax.files.cells.units import words_of
from fpjax.files.datafile.pairs import DataFile, data_file_schema
from fpjax.files.datafile.writer import FITTED_DATA, as_toml_types
from fpjax.files.formats.reader import read_table
from fpjax.files.formats.table import Table
from fpjax.files.formats.toml import checked, read_toml
from fpjax.files.lists.columns import BOUNDS, Field, columns_for, schema_of
from fpjax.files.lists.extras import ListExtras
from fpjax.files.lists.reader import list_in
from fpjax.files.lists.solvents import Overrides, solvents_of

_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".parquet")
_SNIFFED_BYTES = 100_000


class Tables(NamedTuple):
    """The components and pairs of a data file, or of a dict."""

    origin: str  # what messages call it
    source: str  # what results call it
    file: DataFile


class Listed(NamedTuple):
    """The own data of a solvent list."""

    overrides: Overrides
    hansen: dict[str, Hansen]
    unusable: dict[str, str]  # by name, why its row was left out


def read_source(source: object) -> Tables | Listed:
    """Raises InputError for anything that is none of these."""
    if isinstance(source, pd.DataFrame) and FITTED_DATA in source.attrs:
        return Tables("the fit", "a fit", _of_mapping(source.attrs[FITTED_DATA], "the fit"))
    if isinstance(source, Mapping):
        return Tables(keyword("data"), "the data given", _of_mapping(source, keyword("data")))
    if isinstance(source, pd.DataFrame) or (isinstance(source, str | PathLike) and _is_table(Path(source))):
        return _listed(read_table(source))
    if isinstance(source, str | PathLike):
        return Tables(str(Path(source)), Path(source).name, read_toml(source, data_file_schema()))
    raise InputError(
        f"{keyword('data')} is the path of a data file or a solvent list, a dict shaped like a data file, the table "
        f"that a fit returned, or a list of these; not an object of type {type(source).__name__}"
    )


def _is_table(path: Path) -> bool:
    """By its suffix. Under another, TOML shows in a line that opens a table or sets a key."""
    if path.suffix.lower() in (*_TABLE_SUFFIXES, ".toml") or not path.is_file():
        return path.suffix.lower() in _TABLE_SUFFIXES
    try:
        with path.open("rb") as file:
            start = file.read(_SNIFFED_BYTES).replace(b"\0", b"")
    except OSError:
        return False
    lines = [
        line for line in map(bytes.strip, start.lstrip(b"\xef\xbb\xbf\xff\xfe").splitlines()) if line[:1] not in b"#"
    ]
    return bool(lines) and not re.match(rb"\[|[\w.\" -]+=", lines[0])


def _of_mapping(content: Mapping[Any, Any], origin: str) -> DataFile:
    """A dict of components alone needs no key `components` around them."""
    are_tables = all(isinstance(value, Mapping) for value in content.values())
    if are_tables and not any(re.match(r"(?i)comp\w*$|pairs?$|source$", str(key)) for key in content):
        content = {"components": content}
    return checked(as_toml_types(content), data_file_schema(), origin)


def _listed(table: Table) -> Listed:
    _refuse_mixtures(table)
    listed, extras = list_in(table), ListExtras()
    _, overrides, notes = solvents_of(listed, extras)
    for note in (*notes, *extras.unusable.values()):
        warn(note)
    unusable = {row.name: f"{table.where(row.position)}: {row.fault}" for row in listed.rows if row.fault and row.name}
    if not (overrides or extras.hansen or unusable):
        warn(f"{table.source} has no data of its own, such as a column flash_point_C")
    return Listed(overrides, extras.hansen, unusable)


def _refuse_mixtures(table: Table) -> None:
    """The flash point of a mixture must not become that of an ingredient."""
    if "left_out_C" in table.columns:
        raise InputError(
            f"{table.source} holds the rows of a fit, but not its parameters: give {keyword('data')} the table just as "
            f"the fit returned it, or the .toml file that the fit writes to {keyword('output')}"
        )
    schema = schema_of(table.columns)
    labels = [set(words_of(name)) for name in table.columns if name not in schema]
    has_mixtures = any(words & set(MIXTURE_WORDS) and words <= IDENTIFIERS for words in labels)
    has_names = columns_for(schema, Field.NAME, Field.CAS, Field.SMILES)
    if "warning_codes" in table.columns or not has_names or (has_mixtures and columns_for(schema, *BOUNDS)):
        raise InputError(
            f"{table.source} is no list of solvents: {keyword('data')} takes one with a row for each, under "
            "headers such as name and flash_point_C. For measured mixtures, run a fit and give its result"
        )
