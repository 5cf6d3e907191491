"""Read a table of compositions, in whichever layout it has."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.units import Basis
from fpjax.core.arrays import Floats, Indices
from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.core.memory import release_freed_memory
from fpjax.core.notes.amounts import Amount
from fpjax.core.notes.column import Notes
from fpjax.core.notes.substances import Datum
from fpjax.core.notices import inform, warn
from fpjax.files.cells.numbers import matches
from fpjax.files.cells.units import BARE, unit_of
from fpjax.files.compositions.bases import BASES, check_given_basis, settle_basis
from fpjax.files.compositions.cross_checks import completing_columns, disagree, stray_amounts, unread_units
from fpjax.files.compositions.entries import Verdicts
from fpjax.files.compositions.identity import Resolver, with_neighbors
from fpjax.files.compositions.layouts.detect import layouts_of, score_as_header
from fpjax.files.compositions.layouts.layout import HeadedColumns, Layout
from fpjax.files.compositions.layouts.long import per_mixture
from fpjax.files.compositions.measurements import measured_column, read_kelvin
from fpjax.files.compositions.mixtures import compose
from fpjax.files.compositions.rest import Rests, choice_of, choices, without_rest_column
from fpjax.files.compositions.supplier import with_figures
from fpjax.files.formats.reader import Source, read_table
from fpjax.files.formats.table import Table

if TYPE_CHECKING:
    from fpjax.chemistry.catalog import Catalog


_FAULTS_SHOWN = 5


@dataclass(frozen=True)
class Compositions:
    """The mixtures of a table."""

    blends: Blends
    source: str
    row_numbers: Indices  # where each mixture, or its fault, stands in the source
    measured_K: Floats | None
    passed: pd.DataFrame  # every column of the source


def read_compositions(
    source: Source,
    catalog: "Catalog",
    *,
    basis: str | None = None,
    sheet: str | int | None = None,
    layout: str | None = None,
    unit: str | None = None,
    keep: str | Sequence[str] | None = (),
    rest: str | None = None,
    passes_through: bool = True,
) -> Compositions:
    """Read the mixtures of a table, and log what was understood. A row that cannot be used says why.

    `passes_through` says whether the caller's result will repeat the table's other columns.
    """
    check_given_basis(basis)
    default_rest = choice_of(rest)
    if (bare_unit := unit_of(unit or "")) is None:
        raise InputError(f"{keyword('unit', unit)} is not known; use one such as %, wt%, mol%, g, mL or parts")
    resolver = Resolver(catalog)
    table = read_table(source, sheet=sheet, score=partial(score_as_header, resolver=resolver))
    columns = HeadedColumns.of(table, [keep] if isinstance(keep, str) else keep or (), bare_unit)
    columns, rest_column = without_rest_column(columns)
    layouts = [_in_context(columns, found, resolver) for found in layouts_of(columns, resolver, layout)]
    rests = [
        Rests(choices(table, rest_column, found.mixture_of_row, default_rest), of_sheets=found.name == "long")
        for found in layouts
    ]
    release_freed_memory()
    chosen, blends, row_numbers = _most_consistent(table, layouts, rests, resolver, basis)
    for column, rows in stray_amounts(columns, chosen, layouts).items():
        blends.reject(rows & blends.usable, Amount.STRAY_COLUMN(column))
    completing = completing_columns(columns, chosen, layouts)
    for column, rows in completing.items():
        blends.reject(rows, Amount.COMPLETES_THE_SUM(column))
    blends = _with_doubts(blends, columns, chosen)

    is_long = chosen.name == "long"
    # Beside an ingredient, a mere "flash point" is that ingredient's.
    measured = measured_column(
        table, [name for name in columns.headings if name not in (*chosen.used, *completing)], strict=is_long
    )
    inform(_statement(table, chosen, blends, measured, rest_column, passes_through))
    _warn_of_title(table, blends.basis)
    _warn_of_faults(table.source, blends, row_numbers)
    kelvin = read_kelvin(table, measured, chosen.mixture_of_row) if measured else None
    release_freed_memory()
    passed = per_mixture(table, chosen.mixture_of_row) if is_long else table.frame()
    return Compositions(blends, table.source, row_numbers, kelvin, passed)


def _with_doubts(blends: Blends, columns: HeadedColumns, layout: Layout) -> Blends:
    """An unread column that may hold units or flash points shows on the rows that it would change."""
    if found := unread_units(columns, layout):
        names, doubtful, unusable = found
        blends.reject(unusable & blends.usable, Amount.UNREAD_UNITS(*names))
        blends = blends.noted(Notes.where(doubtful & blends.usable, Amount.MAY_HAVE_UNITS(*names)))
    for column in layout.unread_flash:
        holders = layout.mixture_of_row[matches(columns.table.columns[column], r"[^>≥]*\d.*")]
        stated = np.isin(np.arange(len(blends)), holders) & blends.usable
        blends = blends.noted(Notes.where(stated, Datum.FLASH_COLUMN_UNREAD(column)))
    return blends


def _in_context(columns: HeadedColumns, layout: Layout, resolver: Resolver) -> Layout:
    entries = with_neighbors(layout.entries, resolver, across_mixtures=layout.name == "wide")
    return with_figures(columns, layout._replace(entries=entries), resolver)


def _most_consistent(
    table: Table, layouts: list[Layout], rests: list[Rests], resolver: Resolver, given: str | None
) -> tuple[Layout, Blends, Indices]:
    """Of the layouts that have a basis, the first that the others contradict least. Contradicted rows are invalid."""
    bases, refusals = {}, []
    for at, layout in enumerate(layouts):
        place = partial(_place, table, layout)
        try:
            bases[at] = settle_basis(layout.entries, given, table.source, place, of_sheets=rests[at].of_sheets)
        except InputError as refusal:
            refusals.append(refusal)
    if not bases:
        raise refusals[0]
    possible = [tuple(layout.entries.stated_bases()) or BASES for layout in layouts]
    results = [
        _compose(table, layout, rests[at], resolver, bases.get(at, possible[at][0]))
        for at, layout in enumerate(layouts)
    ]

    def conflicts(at: int) -> dict[int, np.ndarray]:
        return {i: disagree(results[at][0], results[i][0], possible[i]) for i in range(len(layouts)) if i != at}

    found = {}
    for at in bases:
        found[at] = conflicts(at)
        if not np.any(list(found[at].values())):
            break
    best = min(found, key=lambda at: np.count_nonzero(np.any(list(found[at].values()), axis=0)))
    chosen, row_numbers = results[best]
    for other, rows in found[best].items():
        ours, theirs = (layouts[at].entries.columns for at in (best, other))
        chosen.reject(rows, Amount.COLUMNS_DISAGREE(*ours, basis=chosen.basis, others=theirs))
    return layouts[best], chosen, row_numbers


def _place(table: Table, layout: Layout, entry: int) -> str:
    return f"{table.where(layout.entries.position[entry])}: "


def _compose(table: Table, layout: Layout, rests: Rests, resolver: Resolver, basis: Basis) -> tuple[Blends, Indices]:
    entries, mixture_of_row = layout.entries, layout.mixture_of_row
    verdicts = Verdicts(entries)
    misaligned = np.flatnonzero(np.isin(table.row_numbers, list(table.faults)) & (mixture_of_row >= 0))
    faults = {mixture_of_row[at]: table.faults[table.row_numbers[at]] for at in misaligned}
    verdicts.reject(
        np.isin(np.arange(entries.mixtures), list(faults)), lambda at: Amount.MALFORMED_ROW(problem=faults[at])
    )
    first_rows = np.zeros(entries.mixtures + 1, np.intp)
    first_rows[mixture_of_row[::-1]] = np.arange(len(table))[::-1]
    blends = compose(entries, verdicts, resolver, basis, table.source, rests)
    return blends, table.row_numbers[np.where(verdicts.position >= 0, verdicts.position, first_rows[:-1])]


def _statement(
    table: Table, layout: Layout, blends: Blends, measured: str | None, rest_column: str | None, passes_through: bool
) -> str:
    others = [name for name in table.columns if name not in layout.used and name not in (measured, rest_column)]
    clauses = [
        f"{len(blends):,} mixture{'s' * (len(blends) != 1)}, {layout.name} layout",
        f"{blends.basis} basis" + " (unmixed volumes at 20 °C)" * (blends.basis == "volume"),
        layout.summary,
        *([f"measurements from {measured}"] if measured else []),
        *([f"the unlisted rest from {rest_column}"] if rest_column else []),
        f"passed through: {', '.join(others) or 'nothing else'}"
        if passes_through
        else f"other columns: {', '.join(others) or 'none'}",
        *table.remarks,
    ]
    return " ".join(f"{table.source}: {'; '.join(clauses)}".split())


def _warn_of_title(table: Table, basis: str) -> None:
    """A title may speak of anything, so its units set no basis. But they should not be contradicted unnoticed."""
    for text in re.findall(
        r"(?i)\b(?:wt|weight|mass|mole?|vol|volume)\W{0,2}(?:%|fraction|percent)|\b[wv]/[wv]\b", table.title
    ):
        if (unit_of(text) or BARE).basis not in (None, basis):
            warn(f"{table.source}: its title says {text!r}, but the amounts are read by {basis}")


def _warn_of_faults(source: str, blends: Blends, row_numbers: Indices) -> None:
    unusable = np.flatnonzero(~blends.usable)
    for at in unusable[:_FAULTS_SHOWN]:
        warn(f"{source}, row {row_numbers[at]}: {blends.fault(at)}", repeats_row=True)
    if len(unusable) > _FAULTS_SHOWN:
        warn(f"{source}: {len(unusable) - _FAULTS_SHOWN:,} more rows cannot be used", repeats_row=True)
