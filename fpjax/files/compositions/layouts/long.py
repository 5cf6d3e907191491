"""The long layout: a row for each ingredient, as on a safety data sheet."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from fpjax.core.errors import InputError
from fpjax.files.cells.amounts import CellKind
from fpjax.files.cells.headers import IDENTIFIERS, MIXTURE_WORDS, Heading, Role, holds_no_amount, role_of_sign
from fpjax.files.cells.numbers import has_digits, is_empty, matches
from fpjax.files.cells.ranges import split_limit
from fpjax.files.cells.units import BARE, Unit, split_unit, unit_of, words_of
from fpjax.files.compositions.entries import Entries, Indices, Part
from fpjax.files.compositions.identity import Resolver
from fpjax.files.compositions.layouts.layout import Amounts, HeadedColumns, Layout, name_codes, name_column
from fpjax.files.compositions.sheets import as_listed
from fpjax.files.formats.table import TEXT, Table

_TOTAL = r"(?i)(?:sub)?(?:totals?|sum|summe|gesamt):?"


def long_layouts(columns: HeadedColumns) -> list[Layout]:
    """A layout for each column of amounts, or none if the table has no column of names."""
    table = columns.table
    name = name_column(table, named) if (named := columns.having(Role.NAME)) else None
    cas = [column for column, found in columns.headings.items() if found.role is Role.CAS]
    amounts = _long_amounts(columns)
    if not (name or cas) or not amounts:
        return []
    [code], names = name_codes(table, [(name, cas)])
    names = [as_listed(name) for name in names]
    is_total = matches(pa.array(map(str, names), TEXT), _TOTAL)[code]
    if is_total.all():
        return []
    continued = _continued(table, amounts, code)
    identifiers, mixture_of_row = _mixtures(columns, name or cas[0], code, is_total, continued)
    continued &= np.diff(mixture_of_row, prepend=-1) == 0
    nameless = np.array([not str(name) for name in names])[code]
    layouts = []
    for one in amounts:
        sources, text, cells = one.sources, one.written, columns.cells(one)
        rows = np.flatnonzero(~is_total & ~continued & ~(nameless & (cells["kind"] == CellKind.EMPTY)))
        slot = places_within(mixture_of_row[rows])
        part = Part(one.title, rows, slot, code[rows], cells[rows], text)
        used = tuple(filter(None, (*identifiers, name, *cas, *sources, *columns.unit_columns(one))))
        summary = (
            f"{'mixtures by ' + ' and '.join(identifiers) if identifiers else 'one mixture'}, "
            f"solvents from {' and '.join(filter(None, (name, *cas)))}, amounts from {part.column}"
        )
        layouts.append(Layout("long", Entries.of([part], names, mixture_of_row), mixture_of_row, used, summary))
    return layouts


def by_content(columns: HeadedColumns, resolver: Resolver) -> HeadedColumns:
    """Unfamiliar headers: the one column of known names is the ingredients, and the one with a unit their amounts."""
    table, headings = columns.table, dict(columns.headings)
    unfamiliar = columns.having(Role.OTHER)

    def holds_names(column: str) -> bool:
        cells = [cell for cell in table.columns[column][:50].to_pylist() if cell]
        return 2 * sum(map(resolver.catalog.defines, cells)) > len(cells)

    names = [column for column in unfamiliar if holds_names(column)]
    if len(names) == 1 and not columns.having(Role.NAME):
        headings[names[0]] = Heading(Role.NAME)
    limited = {column: split_limit(table.header(column)) for column in unfamiliar if column not in names}
    for role in (Role.AMOUNT, Role.LOWEST, Role.HIGHEST):
        units = {
            column: _unit_of_amounts(rest) for column, (rest, sign) in limited.items() if role_of_sign(sign) is role
        }
        amounts = [column for column, unit in units.items() if unit.scale]
        if len(amounts) == 1 and not any(map(columns.having, (Role.AMOUNT, role))):
            headings[amounts[0]] = Heading(role, None, units[amounts[0]])
    return replace(columns, headings=headings)


def _unit_of_amounts(header: str) -> Unit:
    name, unit = split_unit(header)
    return unit_of(header) or (BARE if holds_no_amount(name, unit) else unit)


def _long_amounts(columns: HeadedColumns) -> list[Amounts]:
    found = columns.amounts_among([name for name, heading in columns.headings.items() if heading.slot is None])
    return [amounts for amounts in found if has_digits(amounts.written)] or found


def _continued(table: Table, amounts: list[Amounts], code: Indices) -> np.ndarray:
    """The rows whose ingredient and amount are merged with those above, as where it has two hazard statements."""
    merged = [table.merged[name].down for one in amounts for name in one.sources if name in table.merged]
    return np.any(merged, axis=0) & (np.diff(code, prepend=-1) == 0)


def _mixtures(
    columns: HeadedColumns, names: str, code: Indices, is_total: np.ndarray, continued: np.ndarray
) -> tuple[list[str], Indices]:
    """The columns that tell a long table's mixtures apart, and each row's mixture in the order of first appearance."""
    table = columns.table
    order = list(columns.headings)
    free = [name for name in order if name != names and columns.headings[name].role in (Role.OTHER, Role.NAME)]
    free = [name for name in free if not is_empty(table.values(name)).all()]
    labelling = [name for name in free if set(words_of(name)) <= IDENTIFIERS]
    telling = [name for word in MIXTURE_WORDS for name in labelling if word in words_of(name)]
    leading = [name for name in free if order.index(name) < order.index(names)]
    code = code[~is_total]

    @cache
    def labels(name: str) -> Indices:
        text = table.columns[name]
        # A merged cell leaves its label in the first row only.
        if (blank := is_empty(text) | is_total).any():
            text = pc.fill_null_forward(pc.if_else(blank, None, text)).fill_null("").filter(~is_total)
        spellings = text.dictionary_encode()
        alike = pc.utf8_normalize(spellings.dictionary, "NFC").dictionary_encode()
        return alike.indices.to_numpy()[spellings.indices.to_numpy()]

    def distinct_entries(mixture: Indices) -> int:
        return int(_paired(mixture, code).max()) + 1

    def groups_ingredients(mixture: Indices) -> bool:
        """A row number or a chemical formula never puts two different ingredients together."""
        return bool(distinct_entries(mixture) > mixture.max() + 1)

    candidates = dict.fromkeys(telling + labelling + leading)
    first = next((name for name in candidates if name in telling or groups_ingredients(labels(name))), None)
    mixture_of_row = np.where(is_total, -1, 0)
    if first is None:
        if (repeated := pd.Series(code).duplicated().to_numpy() & ~continued[~is_total]).any():
            raise InputError(
                f"{table.where(int(np.flatnonzero(~is_total)[repeated.argmax()]), names)}: an ingredient comes again, "
                "and no column tells the mixtures apart; head that column mixture"
            )
        return [], mixture_of_row

    # One product may have several samples or versions, which shows in ingredients that come again.
    identifiers, mixture = [first], labels(first)
    for name in dict.fromkeys(name for name in telling + labelling if name != first):
        finer = _paired(mixture, labels(name))
        if distinct_entries(mixture) < distinct_entries(finer) and _mostly_blends(finer):
            identifiers, mixture = [*identifiers, name], finer
    mixture_of_row[~is_total] = mixture
    return identifiers, mixture_of_row


def places_within(groups: Indices) -> Indices:
    """For each item, how many of its group came before it."""
    order = np.argsort(groups, kind="stable")
    counts = np.bincount(groups)
    places = np.empty(len(groups), np.intp)
    places[order] = np.arange(len(groups)) - np.repeat(counts.cumsum() - counts, counts)
    return places


def _paired(first: Indices, second: Indices) -> Indices:
    """A number for each distinct pair, in the order of first appearance."""
    return pd.factorize(first.astype(np.int64) * (second.max() + 1) + second)[0]


def _mostly_blends(mixture: Indices) -> bool:
    """False where a label, such as a raw material's lot, leaves most rows on their own."""
    return bool(np.mean(np.bincount(mixture) > 1) > 0.5)


def per_mixture(table: Table, mixture_of_row: Indices) -> pd.DataFrame:
    """The table with a row for each mixture. Cells that differ within one are listed."""
    rows = np.flatnonzero(mixture_of_row >= 0)
    rows = rows[np.argsort(mixture_of_row[rows], kind="stable")]
    mixture = mixture_of_row[rows]
    count = mixture[-1] + 1
    starts = pa.array(np.searchsorted(mixture, np.arange(count + 1)))
    in_order = len(rows) == len(table) and (np.diff(rows) == 1).all()
    columns = {}
    for name, text in table.columns.items():
        text = text if in_order else text.take(rows)
        filled = ~is_empty(text)
        owners = mixture[filled]
        is_first = np.diff(owners, prepend=-1) > 0
        cells = text if filled.all() else text.filter(filled)
        if np.all(is_first[1:] | np.asarray(pc.equal(cells[1:], cells[: max(len(cells) - 1, 0)]))):
            first = table.typed(name).iloc[rows[filled][is_first]]
            columns[name] = first.set_axis(owners[is_first]).reindex(range(count))
        else:
            lists = pa.LargeListArray.from_arrays(starts, text)
            columns[name] = pc.binary_join(lists, pa.scalar("; ", TEXT)).to_pandas()
    return pd.DataFrame(columns)
