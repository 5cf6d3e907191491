"""Lists of solvents: names alone, or with the user's own flash points, vapor pressures and SMILES."""

import difflib
import re
from typing import Any

from fpjax.chemistry.cuts.lookup import find_kind
from fpjax.chemistry.names.lookup import find_component
from fpjax.chemistry.pure.component import Component
from fpjax.chemistry.pure.library import in_library
from fpjax.core.errors import InputError, MissingData, on_internal_error
from fpjax.core.notes.substances import Naming
from fpjax.core.notices import inform
from fpjax.files.cells.headers import Role, heading
from fpjax.files.cells.numbers import matches
from fpjax.files.compositions.layouts.layout import name_column, stated
from fpjax.files.formats.reader import Source, read_table
from fpjax.files.formats.table import MAX_NAMES, Table, check_limit
from fpjax.files.lists.extras import ListExtras
from fpjax.files.lists.properties import OwnData, Remark, property_columns

Overrides = dict[str, dict[str, Any]]


def read_solvent_list(
    source: Source, *, sheet: str | int | None = None, extras: ListExtras | None = None
) -> tuple[list[str], Overrides, list[str]]:
    """The names in order, their own data under the keys of a data file, and warnings about what was not used.

    Hansen values and prices are read only into `extras`.
    """
    table = read_table(source, sheet=sheet, headerless="name")
    check_limit(table.source, len(table), MAX_NAMES, "solvents", "screen it in parts")
    further = extras.columns(table) if extras else []
    properties = property_columns(column for column in table.columns if column not in further)
    names_in = _names_in(table, properties)
    unread = [column for column in table.columns if column not in (names_in, *properties, *further)]

    names: dict[int, str] = {}
    overrides: Overrides = {}
    remarks: list[tuple[int, str, Remark]] = []
    numbers = _CasNumbers()
    notes = [
        f"{table.source}: column {column!r} is not read; if it holds closed-cup flash points, head it flash_point_C"
        for column in unread
        if difflib.get_close_matches(column.lower()[:11], ["flash point", "flash_point"], cutoff=0.7)
    ]
    for position in range(len(table)):
        cells = {column: stated(text[position].as_py()) for column, text in table.columns.items()}
        own = OwnData(cells, properties, table.marks)
        name = _name(cells[names_in] if names_in else "", own.fields)
        if fault := table.faults.get(table.row_numbers[position], "" if name else "it has no name"):
            notes.append(f"{table.where(position)} is left out: {fault}")
            continue
        name, note = numbers.settle(name, own.fields)
        if note:
            notes.append(f"{table.where(position)}{':' if name else ' is left out:'} {note}")
        if not name:
            continue
        if (own.fields or own.remarks) and _is_a_cut(name, own):
            own.read_as_cut()
        remarks += [(position, name, remark) for remark in own.remarks]
        if name in overrides and own.fields not in ({}, overrides[name]):
            notes.append(f"{table.where(position)}: {name} comes again with other data; the lower flash point is used")
        if own.fields:
            overrides[name] = min(overrides.get(name, own.fields), own.fields, key=_flash_point)
        names[position] = name
    if extras:
        extras.read(table, names)
    if not any("antoine" in fields for fields in overrides.values()):
        unread += [column for column, name in properties.items() if name == "vapor_pressure"]
    inform(_statement(table, [column for column in (*properties, *further) if column not in unread], unread))
    return list(names.values()), overrides, notes + _summarized(table, remarks)


class _CasNumbers:
    """Checks each row's CAS number against its name, and against the rows before it."""

    def __init__(self) -> None:
        self._by_name: dict[str, str] = {}
        self._first_name: dict[str, str] = {}

    def settle(self, name: str, fields: dict[str, Any]) -> tuple[str, str | None]:
        """The name to look up, or "" for a row that contradicts itself, and a warning."""
        named, cas = _compound(name) if "cas" in fields else in_library(name), fields.get("cas")
        numbered = _compound(cas) if cas else named
        if not (numbered and numbered.cas):
            return name, None
        first = self._first_name.setdefault(numbered.cas, name)
        has_other_number = self._by_name.setdefault(name, numbered.cas) != numbered.cas
        if not cas or (named and named.cas == numbered.cas and not has_other_number):
            return name, None
        if named and named.formula != numbered.formula:
            if not named.name_was_interpreted:  # the catalog refuses it, and a screen's report lists it
                return name, None
            return "", f"{name!r} is {named.name} ({named.cas}), but CAS {cas} is {numbered.name}: correct one"
        if has_other_number or (named and not named.name_was_interpreted):
            del fields["cas"]
            return numbered.cas, str(Naming.CAS_DECIDED(name, name=numbered.name, cas=cas))
        if not named and first != name:
            return name, f"{name!r} has the CAS number of {first!r}, {cas}, and is taken as the same: check it"
        return name, None


@on_internal_error(False)
def _is_a_cut(name: str, own: OwnData) -> bool:
    cas = own.fields.get("cas", "")
    if "smiles" in own.fields:
        return False
    return bool(find_kind(name, cas)[0]) or (own.has_boiling_range and not (_compound(name) or _compound(cas)))


@on_internal_error(None)
def _compound(name: str) -> Component | None:
    try:
        return find_component(name)
    except MissingData:
        return None


def _summarized(table: Table, remarks: list[tuple[int, str, Remark]]) -> list[str]:
    """A warning for each remark, but only one where a column gives the same many times."""
    alike: dict[tuple[str, str], list[str]] = {}
    for position, name, remark in remarks:
        line = f"{table.where(position, remark.column)}: {name}: {remark}"
        alike.setdefault((remark.column, remark.wording), []).append(line)
    return [
        line
        for lines in alike.values()
        for line in (lines if len(lines) <= 2 else [f"{lines[0]} (likewise in {len(lines) - 1:,} more rows)"])
    ]


def _names_in(table: Table, properties: dict[str, str]) -> str | None:
    named = [column for column in table.columns if heading(column)[:2] == (Role.NAME, None)]
    if not named and {"cas", "smiles"} & set(properties.values()):
        return None
    column = name_column(table, named or list(table.columns))
    # Without a header each line is one name, so further cells, or a number after a separator, are unnamed data.
    cut = max(len(table.faults), matches(table.columns[column], r".*[;,] ?[<>-]?\d[\d.,]*(?:[;, °].*)?").sum())
    is_headerless = table.original is None and table.row_numbers[0] == 1
    if (len(table.columns) > 1 and (is_headerless or not named)) or 2 * cut > len(table):
        raise InputError(
            f"{table.source} has several columns, but no header that says which holds the names; "
            "head them as in: name, flash_point_C"
        )
    return column


def _name(typed: str, fields: dict[str, Any]) -> str:
    """The name to look up. An identifier that stands in for it, or adds nothing to it, is taken out of `fields`."""
    name = re.sub(r"\s+#\s.*", "", typed).strip(" ,;")
    if not name:
        return fields.pop("cas", None) or (f"smiles:{fields.pop('smiles')}" if "smiles" in fields else "")
    if known := in_library(name):
        if "cas" in fields and in_library(fields["cas"]) is known:
            del fields["cas"]
        if "smiles" in fields and fields["smiles"] == known.smiles:
            del fields["smiles"]
    return name


def _flash_point(fields: dict[str, Any]) -> float:
    value = fields.get("flash_point_C", fields.get("flash_point_above_C"))
    return value if isinstance(value, float) else float("inf")


def _statement(table: Table, properties: list[str], unread: list[str]) -> str:
    clauses = [
        f"{len(table):,} solvent{'s' * (len(table) != 1)}",
        *([f"own data from {', '.join(properties)}"] if properties else []),
        *([f"not read: {', '.join(unread)}"] if unread else []),
        *table.remarks,
    ]
    return " ".join(f"{table.source}: {'; '.join(clauses)}".split())
