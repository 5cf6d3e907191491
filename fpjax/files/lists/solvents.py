"""Lists of solvents: names alone, or with the user's own flash points, vapor pressures and SMILES."""

from typing import Any

from fpjax.chemistry.names.agreement import Agreement, agreement
from fpjax.chemistry.pure.library import in_library
from fpjax.core.notes.substances import Naming
from fpjax.core.notices import inform
from fpjax.files.datafile.unused import UNUSED_FLASH
from fpjax.files.formats.reader import Source
from fpjax.files.formats.table import Table
from fpjax.files.lists.columns import HANSEN, PURE_DATA, Field, columns_for
from fpjax.files.lists.extras import ListExtras
from fpjax.files.lists.reader import IngredientList, ListRow, compound_named, read_list, summarized

Overrides = dict[str, dict[str, Any]]


def read_solvent_list(
    source: Source, *, sheet: str | int | None = None, extras: ListExtras | None = None
) -> tuple[list[str], Overrides, list[str]]:
    """The names in order, their own data under the keys of a data file, and warnings about what was not used.

    Hansen values and prices are read only into `extras`.
    """
    return solvents_of(read_list(source, sheet), extras)


def solvents_of(listed: IngredientList, extras: ListExtras | None = None) -> tuple[list[str], Overrides, list[str]]:
    """What `read_solvent_list` gives, for a list that has been read."""
    table, notes, numbers = listed.table, listed.misspelled(), _CasNumbers()
    kept: list[ListRow] = []
    overrides: Overrides = {}
    for row in listed.rows:
        where, fields = table.where(row.position), row.own.fields
        name, note = ("", row.fault) if row.fault else numbers.settle(row.name, fields)
        if note:
            notes.append(f"{where}{':' if name else ' is left out:'} {note}")
        if not name:
            continue
        if name in overrides and fields not in ({}, overrides[name]):
            notes.append(f"{where}: {name} comes again with other data; the lower flash point is used")
        if fields:
            overrides[name] = min(overrides.get(name, fields), fields, key=_flash_point)
        kept.append(row._replace(name=name))
    used = columns_for(listed.schema, Field.CAS, Field.UNIT, *PURE_DATA)
    if not any("antoine" in fields for fields in overrides.values()):
        used = [column for column in used if listed.schema[column] is not Field.VAPOR_PRESSURE]
    if extras:
        extras.read(listed, {row.position: row.name for row in kept})
        used += columns_for(listed.schema, *HANSEN) + columns_for(listed.schema, Field.PRICE)[:1]
    inform(_statement(table, used, listed.unread(used)))
    return [row.name for row in kept], overrides, notes + summarized(table, kept)


class _CasNumbers:
    """Checks each row's CAS number against its name, and against the rows before it."""

    def __init__(self) -> None:
        self._by_name: dict[str, str] = {}
        self._first_name: dict[str, str] = {}

    def settle(self, name: str, fields: dict[str, Any]) -> tuple[str, str | None]:
        """The name to look up, or "" for a row that contradicts itself, and a warning."""
        named, cas = compound_named(name) if "cas" in fields else in_library(name), fields.get("cas")
        numbered = compound_named(cas) if cas else named
        if not (numbered and numbered.cas):
            return name, None
        first = self._first_name.setdefault(numbered.cas, name)
        has_other_number = self._by_name.setdefault(name, numbered.cas) != numbered.cas
        verdict = named and agreement(named, numbered)
        if not cas or (verdict is Agreement.SAME and not has_other_number):
            return name, None
        if verdict is Agreement.OTHER_COMPOUND:  # the catalog refuses it, and a screen's report lists it
            return name, None
        if named and verdict is Agreement.OTHER_THAN_GUESSED:
            return "", f"{name!r} is {named.name} ({named.cas}), but CAS {cas} is {numbered.name}: correct one"
        if has_other_number or (named and not named.name_was_interpreted):
            del fields["cas"]
            return numbered.cas, str(Naming.CAS_DECIDED(name, name=numbered.name, cas=cas))
        if not named and first != name:
            return name, f"{name!r} has the CAS number of {first!r}, {cas}, and is taken as the same: check it"
        return name, None


def _flash_point(fields: dict[str, Any]) -> float:
    value = fields.get("flash_point_C", fields.get("flash_point_above_C"))
    if UNUSED_FLASH in fields:
        value = fields[UNUSED_FLASH].below_C
    return value if isinstance(value, float) else float("inf")


def _statement(table: Table, properties: list[str], unread: list[str]) -> str:
    clauses = [
        f"{len(table):,} solvent{'s' * (len(table) != 1)}",
        *([f"own data from {', '.join(properties)}"] if properties else []),
        *([f"not read: {', '.join(unread)}"] if unread else []),
        *table.remarks,
    ]
    return " ".join(f"{table.source}: {'; '.join(clauses)}".split())
