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
from fpjax.core.notices import inform, warn
from fpjax.files.cells.units import BARE, unit_of
from fpjax.files.compositions.agreement import disagree
from fpjax.files.compositions.bases import BASES, check_given_basis, settle_basis
from fpjax.files.compositions.context import with_neighbors
from fpjax.files.compositions.identity import Resolver
from fpjax.files.compositions.ingredients import Verdicts
from fpjax.files.compositions.layouts.detect import readings_of, score_as_header
from fpjax.files.compositions.layouts.layout import Columns, Reading
from fpjax.files.compositions.layouts.long import per_mixture
from fpjax.files.compositions.layouts.strays import stray_amounts
from fpjax.files.compositions.measured import measured_column, read_kelvin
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
) -> Compositions:
    """Read the mixtures of a table, and log what was understood. A row that cannot be used says why."""
    check_given_basis(basis)
    default_rest = choice_of(rest)
    if (bare_unit := unit_of(unit or "")) is None:
        raise InputError(f"{keyword('unit', unit)} is not known; use one such as %, wt%, mol%, g, mL or parts")
    resolver = Resolver(catalog)
    table = read_table(source, sheet=sheet, score=partial(score_as_header, resolver=resolver))
    columns = Columns.of(table, [keep] if isinstance(keep, str) else keep or (), bare_unit)
    columns, rest_column = without_rest_column(columns)
    readings = [_in_context(columns, reading, resolver) for reading in readings_of(columns, resolver, layout)]
    rests = [
        Rests(choices(table, rest_column, reading.mixture_of_row, default_rest), of_sheets=reading.layout == "long")
        for reading in readings
    ]
    release_freed_memory()
    reading, blends, row_numbers = _most_consistent(table, readings, rests, resolver, basis)
    for column, rows in stray_amounts(columns, reading, readings).items():
        blends.reject(rows & blends.usable, Amount.STRAY_COLUMN(column))

    is_long = reading.layout == "long"
    # Beside an ingredient, a mere "flash point" is that ingredient's.
    measured = measured_column(table, [name for name in columns.headings if name not in reading.used], strict=is_long)
    inform(_statement(table, reading, blends, measured, rest_column))
    _warn_of_title(table, blends.basis)
    _warn_of_faults(table.source, blends, row_numbers)
    kelvin = read_kelvin(table, measured, reading.mixture_of_row) if measured else None
    release_freed_memory()
    passed = per_mixture(table, reading.mixture_of_row) if is_long else table.frame()
    return Compositions(blends, table.source, row_numbers, kelvin, passed)


def _in_context(columns: Columns, reading: Reading, resolver: Resolver) -> Reading:
    entries = with_neighbors(reading.ingredients, resolver, across_mixtures=reading.layout == "wide")
    return with_figures(columns, reading._replace(ingredients=entries), resolver)


def _most_consistent(
    table: Table, readings: list[Reading], rests: list[Rests], resolver: Resolver, given: str | None
) -> tuple[Reading, Blends, Indices]:
    """Of the readings that have a basis, the first that the others contradict least. Contradicted rows are invalid."""
    bases, refusals = {}, []
    for at, reading in enumerate(readings):
        place = partial(_place, table, reading)
        try:
            bases[at] = settle_basis(reading.ingredients, given, table.source, place, of_sheets=rests[at].of_sheets)
        except InputError as refusal:
            refusals.append(refusal)
    if not bases:
        raise refusals[0]
    possible = [tuple(reading.ingredients.stated_bases()) or BASES for reading in readings]
    results = [
        _compose(table, reading, rests[at], resolver, bases.get(at, possible[at][0]))
        for at, reading in enumerate(readings)
    ]

    def conflicts(at: int) -> dict[int, np.ndarray]:
        return {i: disagree(results[at][0], results[i][0], possible[i]) for i in range(len(readings)) if i != at}

    found = {}
    for at in bases:
        found[at] = conflicts(at)
        if not np.any(list(found[at].values())):
            break
    best = min(found, key=lambda at: np.count_nonzero(np.any(list(found[at].values()), axis=0)))
    chosen, row_numbers = results[best]
    for other, rows in found[best].items():
        ours, theirs = (readings[at].ingredients.columns for at in (best, other))
        chosen.reject(rows, Amount.COLUMNS_DISAGREE(*ours, basis=chosen.basis, others=theirs))
    return readings[best], chosen, row_numbers


def _place(table: Table, reading: Reading, entry: int) -> str:
    return f"{table.where(reading.ingredients.position[entry])}: "


def _compose(table: Table, reading: Reading, rests: Rests, resolver: Resolver, basis: Basis) -> tuple[Blends, Indices]:
    entries, mixture_of_row = reading.ingredients, reading.mixture_of_row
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


def _statement(table: Table, reading: Reading, blends: Blends, measured: str | None, rest_column: str | None) -> str:
    others = [name for name in table.columns if name not in reading.used and name not in (measured, rest_column)]
    clauses = [
        f"{len(blends):,} mixture{'s' * (len(blends) != 1)}, {reading.layout} layout",
        f"{blends.basis} basis" + " (unmixed volumes at 20 °C)" * (blends.basis == "volume"),
        reading.summary,
        *([f"measurements from {measured}"] if measured else []),
        *([f"the unlisted rest from {rest_column}"] if rest_column else []),
        f"passed through: {', '.join(others) or 'nothing else'}",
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
        warn(f"{source}, row {row_numbers[at]}: {blends.fault(at)}")
    if len(unusable) > _FAULTS_SHOWN:
        warn(f"{source}: {len(unusable) - _FAULTS_SHOWN:,} more rows cannot be used")
