"""What the three layouts share."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fpjax.chemistry.pure.library import in_library
from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.files.cells.amounts import AmountCells, CellKind, parse_cells, unit_records
from fpjax.files.cells.headers import Heading, Role, heading, names_an_ingredient
from fpjax.files.cells.numbers import Marks, has_digits, is_empty
from fpjax.files.cells.ranges import as_ranges, holds_signs, split_limit, with_signs
from fpjax.files.cells.units import BARE, Unit, unit_of
from fpjax.files.compositions.entries import Entries, Indices, Name
from fpjax.files.compositions.layouts.unit_columns import UnitColumn, find_unit_columns, units_for
from fpjax.files.formats.table import MAX_NAMES, TEXT, Table, check_limit


class Layout(NamedTuple):
    """Which columns of a table hold its mixtures. A result of fpjax has several: x_i, w_i, and those of its input."""

    name: str  # "wide", "numbered" or "long"
    entries: Entries
    mixture_of_row: Indices  # -1 for a row of totals
    used: tuple[str, ...]  # all the columns that it reads
    summary: str
    unread_flash: tuple[
        str, ...
    ] = ()  # columns of the ingredients' flash points, under a header that is not understood


class Amounts(NamedTuple):
    """A column of amounts, or the several that make one, such as a lowest and a highest."""

    sources: tuple[str, ...]
    written: pa.Array  # text or floats
    unit: Unit

    @property
    def title(self) -> str:
        """What messages call it."""
        return " and ".join(self.sources)


@dataclass(frozen=True)
class HeadedColumns:
    """The columns of a table that may be read, and the unit that the user gave for bare amounts."""

    table: Table
    headings: dict[str, Heading]
    unit: Unit
    units: Sequence[UnitColumn]

    @classmethod
    def of(cls, table: Table, keep: Sequence[str], unit: Unit) -> "HeadedColumns":
        """All columns but those in `keep`, which are passed through unread."""
        kept = {name.strip().casefold(): name for name in keep}
        for absent in kept.keys() - {name.strip().casefold() for name in table.columns}:
            present = ", ".join(map(repr, table.columns))
            raise InputError(f"{keyword('keep', kept[absent])}: {table.source} has only {present}")
        read = [name for name in table.columns if name.strip().casefold() not in kept]
        headings = {name: heading(table.header(name)) for name in read}
        units = find_unit_columns(table, read)
        headings |= {one.name: Heading(Role.UNIT, one.slot) for one in units}
        return cls(table, headings, _unit_in_caption(table) if unit == BARE else unit, units)

    def having(self, role: Role, slot: str | None = None) -> list[str]:
        """The columns with this role, for the numbered ingredient `slot` or for none in particular."""
        return [name for name, found in self.headings.items() if found[:2] == (role, slot)]

    def unit_columns(self, amounts: Amounts, slot: str | None = None) -> list[str]:
        """The columns that give the units of these amounts."""
        return [one.name for one in units_for(self.table, self.units, amounts.sources, slot, amounts.unit)]

    def amounts(self, name: str, unit: Unit) -> Amounts:
        """One column, as limits if the caption or a column of signs before it says so."""
        table, order = self.table, list(self.table.columns)
        before = order[max(order.index(name) - 1, 0)]
        if (
            before != name
            and before in self.headings
            and table.numbers(before) is None
            and holds_signs(table.columns[before])
        ):
            return Amounts((before, name), with_signs(table.columns[before], table.columns[name]), unit)
        roles = {heading(cell).role for cell in table.caption if len(table.caption) == 1}
        if roles & {Role.LOWEST, Role.HIGHEST}:
            return self.ranges(name, None, unit) if Role.LOWEST in roles else self.ranges(None, name, unit)
        return Amounts((name,), table.values(name), unit)

    def ranges(self, lowest: str | None, highest: str | None, unit: Unit) -> Amounts:
        """One column of ranges from a column of lower ends, one of upper ends, or both."""
        text = as_ranges(*(self.table.columns[name] if name else None for name in (lowest, highest)))
        return Amounts(tuple(filter(None, (lowest, highest))), text, unit)

    def amounts_among(self, names: Sequence[str]) -> list[Amounts]:
        """Each way in which these columns give amounts. Limits may stand alone, or fill the gaps of exact amounts."""
        exact, lowest, highest = (
            [name for name in names if self.headings[name].role is role]
            for role in (Role.AMOUNT, Role.LOWEST, Role.HIGHEST)
        )
        found = [self.amounts(name, self.headings[name].unit) for name in exact]
        for ends in reversed(list(itertools.zip_longest(lowest, highest))):
            limits = self.ranges(*ends, max((self.headings[name].unit for name in ends if name), key=any))
            given = ~is_empty(limits.written)
            if len(found) == 1 and given.any() and is_empty(found[0].written)[given].all():
                sources, text, unit = found[0]
                if unit == limits.unit or BARE in (unit, limits.unit):
                    text = pc.if_else(given, limits.written, text.cast(TEXT).fill_null(""))
                    found = [Amounts(sources + limits.sources, text, max(unit, limits.unit, key=any))]
                    continue
            if all(ends) or not any(has_digits(other.written) for other in found):
                found.insert(0, limits)
        return found

    def cells(self, amounts: Amounts, slot: str | None = None) -> AmountCells:
        """The amounts as numbers. A unit comes from the cell, a column of units, the header or the user, in turn."""
        sources, text, unit = amounts
        defaults, unknown = [], np.zeros(len(text), bool)
        unit_columns = units_for(self.table, self.units, sources, slot, unit)
        for column in unit_columns:
            encoded = self.table.columns[column.name].dictionary_encode()
            units, which = [unit_of(cell) for cell in encoded.dictionary.to_pylist()], encoded.indices.to_numpy()
            defaults.append(unit_records([unit or BARE for unit in units])[which])
            unknown |= np.array([unit is None for unit in units])[which]
        marks = self.table.marks if text.type == TEXT else Marks()
        cells = parse_cells(text, marks, *defaults, *unit_records([unit, self.unit]))
        cells["kind"][unknown & (cells["kind"] == CellKind.AMOUNT)] = CellKind.UNKNOWN_UNIT
        in_header = [] if all(column.is_headed_so for column in unit_columns) else [unit_records([unit])]
        for first, second in itertools.combinations(defaults + in_header, 2):
            differ = abs(first["scale"] - second["scale"]) > 0
            cells["kind"][differ & (cells["kind"] == CellKind.AMOUNT)] = CellKind.TWO_UNITS
        if len(sources) == 1 and (merged := self.table.merged.get(sources[0])):
            # Two solvents under one number may each have that much, or share it.
            cells["kind"][merged.across & (cells["kind"] != CellKind.EMPTY) & (cells["high"] != 0)] = CellKind.MERGED
        return cells


def _unit_in_caption(table: Table) -> Unit:
    """A cell above the header that is nothing but a unit, such as "Composition (wt%)", heads the amounts."""
    if any(character.isdigit() for cell in table.caption for character in cell):  # "Mass (g) | 250" is a remark
        return BARE
    units = {unit for cell in table.caption if len(cell) > 1 and (unit := unit_of(split_limit(cell)[0])) and unit.basis}
    return units.pop() if len(units) == 1 else BARE


def name_column(table: Table, candidates: Sequence[str]) -> str:
    """Of columns such as "name" and "material", the one whose cells the library knows best."""

    def merit(column: str) -> tuple[int, bool, bool]:
        cells = table.columns[column][:50].to_pylist()
        has_words = not all(cell.isdigit() for cell in cells)  # or they are the codes of a stock system
        return sum(bool(in_library(cell)) for cell in cells), has_words, names_an_ingredient(column)

    return max(candidates, key=merit) if len(candidates) > 1 else candidates[0]


def name_codes(table: Table, pairs: list[tuple[str | None, list[str]]]) -> tuple[list[Indices], list[Name]]:
    """For each column of names with its CAS columns, every row's index into one list of distinct names."""
    known: dict[Name, int] = {}
    codes = []
    for pair in pairs:
        own = [pair[0]] if pair[0] else []
        text, cas = (joined_cells(table, names).dictionary_encode() for names in (own, pair[1]))
        count = len(cas.dictionary)
        which = text.indices.to_numpy().astype(np.int64) * count + cas.indices.to_numpy()
        which, distinct = pd.factorize(which) if all(pair) else (which, np.arange(which.max() + 1))
        check_limit(table.source, len(distinct), MAX_NAMES, f"different names in column {pair[0] or pair[1][0]!r}")
        spellings = (
            part.dictionary.take(at).to_pylist() for part, at in zip((text, cas), divmod(distinct, count), strict=True)
        )
        names = [Name(stated(words), stated(number)) for words, number in zip(*spellings, strict=True)]
        codes.append(np.array([known.setdefault(name, len(known)) for name in names], np.int32)[which])
    return codes, list(known)


def joined_cells(table: Table, columns: Sequence[str]) -> pa.Array:
    """Several columns of one kind, such as two of CAS numbers, as one. Of none, a single empty cell."""
    if len(columns) < 2:
        return table.columns[columns[0]] if columns else pa.array([""])
    joined = pc.binary_join_element_wise(*(table.columns[name] for name in columns), pa.scalar("; ", TEXT))
    return pc.utf8_trim(joined, "; ")


def stated(name: str) -> str:
    """A cell without the ways of saying that it is empty, or the midnight that came with a date."""
    return "" if name.lower() in ("-", "–", "na", "n/a", "nan", "null", "none") else name.removesuffix(" 00:00:00")
