"""The supplier's figures, in columns beside an ingredient of a mixture: a flash point, a boiling range, a structure.

The columns are those of any list. But here a column may also be the product's, which must not replace an ingredient's.
"""

from typing import Any

import numpy as np
import pandas as pd

from fpjax.chemistry.cuts.compose import Cut
from fpjax.chemistry.ingredient import Ingredient, Kind
from fpjax.chemistry.units import ZERO_CELSIUS
from fpjax.core.arrays import Flags, Indices
from fpjax.core.notices import warn
from fpjax.core.status import Status
from fpjax.files.cells.headers import heading, says_measured
from fpjax.files.cells.numbers import is_empty
from fpjax.files.compositions.entries import Entries, Name
from fpjax.files.compositions.identity import Identity, Resolver
from fpjax.files.compositions.layouts.layout import HeadedColumns, Layout
from fpjax.files.datafile.unused import UNUSED_FLASH
from fpjax.files.formats.table import MAX_NAMES, Table, check_limit
from fpjax.files.lists.columns import BOILING, PURE_DATA, VAPOR, Field, Schema, says_whose, schema_of
from fpjax.files.lists.properties import OwnData
from fpjax.files.lists.reader import ListRow, summarized

_NEARLY_PURE = 99  # percent: the product's figures are then its ingredient's
_OF_A_CUT = ("flash_point_C", "flash_point_above_C", "boiling_point_C", "boiling_range_C", UNUSED_FLASH)


def with_figures(columns: HeadedColumns, layout: Layout, resolver: Resolver) -> Layout:
    """The layout, in which each entry's name carries the figures that stand beside it."""
    table, entries = columns.table, layout.entries
    free = [column for column in columns.headings if column not in layout.used and not says_measured(column)]
    used: list[str] = []
    understood: set[str] = set()
    for number, title in enumerate(entries.columns if layout.name != "wide" else ()):
        slot = heading(title.split(" and ")[-1]).slot
        schema = {column: field for column, field in schema_of(free, slot).items() if field in PURE_DATA}
        if schema and (slot or layout.name == "long"):
            described = _described(table, entries, entries.column == number, schema, resolver, layout.name == "long")
            understood |= set(schema)
            used += schema if described is not entries else []
            entries = described
    for column in (column for column in free if column not in understood and says_whose(column)):
        if layout.name != "wide" and "flash" in column.lower():
            header = "supplier flash point" + " 1" * (layout.name == "numbered")
            warn(f"{table.source}: column {column!r} is not read; if it is closed-cup, head it as in {header}")
            layout = layout._replace(unread_flash=(*layout.unread_flash, column))
    if not used:
        return layout
    summary = f"{layout.summary}, the ingredients' figures from {', '.join(used)}"
    return layout._replace(entries=entries, used=(*layout.used, *used), summary=summary)


def _described(
    table: Table, entries: Entries, chosen: Flags, schema: Schema, resolver: Resolver, is_long: bool
) -> Entries:
    """The figures are read once for each name and set of cells."""
    identities = [resolver.identify(name) for name in entries.names]
    wanted = [_wanted(*pair, resolver) for pair in zip(entries.names, identities, strict=True)]
    may_be_cut = np.array([not found or found.kind is Kind.CUT for found, _ in identities], bool)[entries.name]
    codes, is_sure = {}, np.ones(len(entries.name), bool)
    for column, field in schema.items():
        is_read = chosen & np.array([field in fields for fields in wanted], bool)[entries.name]
        if not is_read.any():
            continue
        text = table.columns[column].take(entries.position)
        cells = np.where(is_empty(text), -1, text.dictionary_encode().indices.to_numpy())
        if is_long and field is not Field.SMILES and not says_whose(column):
            is_own, differs = _whose(entries, cells, may_be_cut)
            is_read &= is_own
            is_sure = differs if field is Field.FLASH_POINT else is_sure
        codes[column] = np.where(is_read, cells, -1)
    among = np.flatnonzero(np.any([cells >= 0 for cells in codes.values()], axis=0))
    if not len(among):
        return entries

    keys = pd.DataFrame(np.transpose([entries.name, is_sure, *codes.values()])[among])
    groups = keys.groupby(list(keys), sort=False).indices
    check_limit(table.source, len(groups), MAX_NAMES, "different sets of figures beside its ingredients")
    rows, renamed = [], []
    for places in groups.values():
        first = among[places[0]]
        name, found = entries.names[entries.name[first]], identities[entries.name[first]].ingredient
        position = entries.position[first]
        own = OwnData(table, position, {column: schema[column] for column in codes if codes[column][first] >= 0})
        is_users = bool(found and _is_users(found, resolver))
        figures = _figures(own, found, is_sure[first] and not is_users)
        if is_users and isinstance(found, Cut):  # as for a compound, a row can only lower what a data file says
            figures.pop("flash_point_above_C", None)
            if figures.get("flash_point_C", -np.inf) >= found.grade.flash_C:
                del figures["flash_point_C"]
        if figures:
            renamed.append((among[places], name._replace(figures=figures)))
        rows.append(ListRow(position, str(name), own, ""))
    for line in summarized(table, rows):
        warn(line)
    return entries.renamed(renamed) if renamed else entries


def _wanted(name: Name, identity: Identity, resolver: Resolver) -> set[Field]:
    """The figures that are read for an ingredient: its flash point, and whatever else is not known of it."""
    found, cause = identity
    if not found:
        is_unknown = str(name) and cause and cause.code.status == Status.MISSING_DATA
        return set(PURE_DATA) - {Field.FLAMMABLE} if is_unknown and not identity.is_internal_error else set()
    if found.kind is Kind.CUT:
        return {Field.FLASH_POINT} if _is_users(found, resolver) else {Field.FLASH_POINT, *BOILING}
    wanted = {Field.FLASH_POINT}
    if compound := found.compound:
        wanted |= {Field.DENSITY} if compound.density is None else set()
        wanted |= {Field.MOLAR_MASS} if compound.molar_mass is None else set()
        if compound.volatile and (compound.vapor_pressure is None or compound.vapor_pressure.estimated):
            wanted |= {*BOILING, *VAPOR}
    return wanted


def _is_users(found: Ingredient, resolver: Resolver) -> bool:
    return found.name in resolver.catalog.own_names()


def _whose(entries: Entries, cells: Indices, may_be_cut: Flags) -> tuple[Flags, Flags]:
    """By entry, whether its cell may be its own, and whether it surely is, since its mixture has different ones.

    A product's figure stands beside all its ingredients, or beside whichever is first.
    """
    filled, mixture = cells >= 0, entries.mixture
    some = np.full(entries.mixtures, -1)
    some[mixture[filled]] = cells[filled]
    varies, differs = entries.any(cells != some[mixture]), entries.any(filled & (cells != some[mixture]))
    is_alone = (np.bincount(mixture) == 1)[mixture]
    if not varies.any() or ((entries.slot[filled] == 0).all() and (filled & ~may_be_cut).any()):
        return may_be_cut & is_alone & (entries.cells["low"] >= _NEARLY_PURE), differs[mixture]
    return may_be_cut | varies[mixture] | is_alone, differs[mixture]


def _figures(own: OwnData, found: Ingredient | None, may_raise: bool) -> dict[str, Any]:
    """Under the keys of a data file. Unless it `may_raise`, a compound's flash point can only be lowered."""
    own.fields.pop("flammable", None)
    if found.kind is Kind.CUT if found else "smiles" not in own.fields:
        return _of_a_cut(own, is_known=found is not None)
    own.drop_unreadable()
    if found and not may_raise:
        usual = found.compound.flash_point if found.compound else None
        if not usual or own.fields.get("flash_point_C", np.inf) + ZERO_CELSIUS > usual.kelvin:
            own.fields.pop("flash_point_C", None)
    return own.fields


def _of_a_cut(own: OwnData, *, is_known: bool) -> dict[str, object]:
    own.read_as_cut()
    own.drop_unreadable()
    figures = {key: own.fields[key] for key in _OF_A_CUT if key in own.fields}
    has_flash = any(key.startswith("flash") for key in figures)
    if (start := figures.pop("boiling_point_C", None)) is not None and not has_flash:
        figures["boiling_range_C"] = [start, start]  # how far it reaches is not said, and all at its start is safest
    # A flash point alone does not show that an unknown name is a distillate.
    return figures if is_known or (has_flash and "boiling_range_C" in figures) else {}
