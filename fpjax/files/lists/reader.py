"""Read a list with a row for each ingredient. Solvent lists, tables of bounds and lists given as data all come here."""

import difflib
import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

from fpjax.chemistry.catalog import Catalog
from fpjax.chemistry.cuts.named import find_kind
from fpjax.chemistry.names.compounds import find_component
from fpjax.chemistry.pure.component import Component
from fpjax.chemistry.pure.library import in_library
from fpjax.core.errors import InputError, MissingData, on_internal_error
from fpjax.files.cells.numbers import matches
from fpjax.files.compositions.cas_cells import one_number
from fpjax.files.compositions.layouts.layout import name_column, stated
from fpjax.files.formats.reader import Source, read_table
from fpjax.files.formats.table import MAX_NAMES, Table, check_limit
from fpjax.files.lists.columns import Field, Schema, columns_for, schema_of
from fpjax.files.lists.properties import OwnData


class ListRow(NamedTuple):
    """One ingredient of a list."""

    position: int
    name: str  # to look up: as typed, or else its CAS number or its structure
    own: OwnData
    fault: str  # why the row cannot be used, or ""


@dataclass(frozen=True)
class IngredientList:
    """A list as it was understood. Each command takes the columns that it has a use for."""

    table: Table
    schema: Schema  # without the column of names
    names_in: str | None
    rows: list[ListRow]

    def unread(self, used: Collection[str]) -> list[str]:
        """The columns other than the names and those `used`."""
        return [column for column in self.table.columns if column != self.names_in and column not in used]

    def misspelled(self) -> list[str]:
        """A warning for each column that nearly says "flash point"."""
        return [
            f"{self.table.source}: column {column!r} is not read; if it holds closed-cup flash points, head it "
            "flash_point_C"
            for column in self.unread(self.schema)
            if difflib.get_close_matches(column.lower()[:11], ["flash point", "flash_point"], cutoff=0.7)
        ]


def read_list(source: Source, sheet: str | int | None = None, catalog: Catalog | None = None) -> IngredientList:
    """A table with a column of names or identifiers, or bare names without a header."""
    return list_in(read_table(source, sheet=sheet, headerless="name"), catalog)


def list_in(table: Table, catalog: Catalog | None = None) -> IngredientList:
    """The list that a table holds. `catalog` knows the user's own names, for a cell with several CAS numbers."""
    check_limit(table.source, len(table), MAX_NAMES, "solvents", "screen it in parts")
    schema = schema_of(table.columns)
    names_in = _names_in(table, schema)
    schema = {column: field for column, field in schema.items() if field is not Field.NAME and column != names_in}
    typed, catalog = table.columns[names_in].to_pylist() if names_in else [""] * len(table), catalog or Catalog()
    rows = [_row(table, schema, position, name, catalog) for position, name in enumerate(typed)]
    return IngredientList(table, schema, names_in, rows)


def summarized(table: Table, rows: Iterable[ListRow]) -> list[str]:
    """A warning for each remark on a cell, but only one where a column gives the same many times."""
    alike: dict[tuple[str, str], list[str]] = {}
    for row in rows:
        for remark in row.own.remarks:
            line = f"{table.where(row.position, remark.column)}: {row.name}: {remark}"
            alike.setdefault((remark.column, remark.wording), []).append(line)
    return [
        line
        for lines in alike.values()
        for line in (lines if len(lines) <= 2 else [f"{lines[0]} (likewise in {len(lines) - 1:,} more rows)"])
    ]


@on_internal_error(None)
def compound_named(name: str) -> Component | None:
    """The compound that a name or a CAS number stands for, without the user's data."""
    try:
        return find_component(name)
    except MissingData:
        return None


def _names_in(table: Table, schema: Schema) -> str | None:
    named = columns_for(schema, Field.NAME)
    if not named and columns_for(schema, Field.CAS, Field.SMILES):
        return None
    column = name_column(table, named or list(table.columns))
    # Without a header each line is one name, so further cells, or a number after a separator, are unnamed data.
    cut = max(len(table.faults), matches(table.columns[column], r".*[;,] ?[<>-]?\d[\d.,]*(?:[;, °].*)?").sum())
    is_headerless = table.original is None and table.row_numbers[0] == 1
    if (len(table.columns) > 1 and (is_headerless or not named)) or (2 * cut > len(table) and len(table.columns) == 1):
        raise InputError(
            f"{table.source} has several columns, but no header that says which holds the names; "
            "head them as in: name, flash_point_C, or: name, min, max, price"
        )
    return column


def _row(table: Table, schema: Schema, position: int, typed: str, catalog: Catalog) -> ListRow:
    own = OwnData(table, position, schema)
    typed = re.sub(r"\s+#\s.*", "", stated(typed)).strip(" ,;")
    fault = table.faults.get(table.row_numbers[position], "")
    if "cas" in own.fields:
        try:
            own.fields["cas"] = one_number(typed, own.fields["cas"], catalog)
        except InputError as error:
            fault = fault or str(error)
    name = _name(typed, own.fields)
    if name and (own.fields or own.remarks) and _is_a_cut(name, own):
        own.read_as_cut()
    return ListRow(position, name, own, fault or ("" if name else "it has no name"))


def _name(typed: str, fields: dict[str, Any]) -> str:
    """The name to look up. An identifier that stands in for it, or adds nothing to it, is taken out of `fields`."""
    if not typed:
        return fields.pop("cas", None) or (f"smiles:{fields.pop('smiles')}" if "smiles" in fields else "")
    if known := in_library(typed):
        if "cas" in fields and in_library(fields["cas"]) is known:
            del fields["cas"]
        if "smiles" in fields and fields["smiles"] == known.smiles:
            del fields["smiles"]
    return typed


@on_internal_error(False)
def _is_a_cut(name: str, own: OwnData) -> bool:
    cas = own.fields.get("cas", "")
    if "smiles" in own.fields:
        return False
    return bool(find_kind(name, cas)[0]) or (own.has_boiling_range and not any(map(compound_named, (name, cas))))
