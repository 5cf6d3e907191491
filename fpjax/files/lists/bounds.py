"""Ingredients with bounds and prices, from arguments (`ethanol=10-40 water`) or from a table."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from numbers import Real
from typing import NamedTuple, cast

import numpy as np
import pandas as pd
import pyarrow as pa

from fpjax.chemistry.catalog import Catalog
from fpjax.chemistry.ingredient import Ingredient
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.units import Basis, percent
from fpjax.core.arrays import Floats
from fpjax.core.errors import InputError, MissingData
from fpjax.core.keywords import keyword
from fpjax.core.notices import inform, warn
from fpjax.core.region import SLACK, Region
from fpjax.files.cells.amounts import BASIS_BITS, AmountCells, CellKind, parse_cells
from fpjax.files.cells.headers import Role, heading
from fpjax.files.cells.numbers import Marks
from fpjax.files.cells.units import BARE, PERCENT
from fpjax.files.compositions.arguments import GivenAmount, spelled_amount, split_assignment
from fpjax.files.compositions.bases import check_given_basis
from fpjax.files.compositions.entries import Name
from fpjax.files.compositions.identity import Resolver
from fpjax.files.compositions.layouts.layout import Amounts, HeadedColumns
from fpjax.files.formats.reader import Source
from fpjax.files.formats.table import TEXT
from fpjax.files.lists.columns import BOUNDS, PURE_DATA, Field, columns_for
from fpjax.files.lists.extras import Prices, read_prices
from fpjax.files.lists.reader import ListRow, read_list, summarized

Bounded = Iterable[str] | Mapping[str, GivenAmount | None]

# The "=" of a double bond in a SMILES is followed by an atom, and never by a word.
_HAS_AMOUNT = re.compile(r"[<>≤≥]|=\s*(?:[\d.,~≈-]|$|[a-z]|[A-Z][a-z]{2,}$)")
_UNBOUNDED = (CellKind.EMPTY, CellKind.BALANCE, CellKind.UNSTATED)


class Bounds(NamedTuple):
    """The ingredients of a blend or a design, and the fractions that each may take."""

    ingredients: Inventory  # labelled as they were written
    region: Region  # fractions of 1 in `basis`
    basis: Basis
    prices: Floats | None  # NaN where a table's cell is empty


class _Column(NamedTuple):
    field: Field  # one of BOUNDS
    cells: AmountCells
    quoted: list[str]  # each cell and its place, for messages


def names_and_amounts(ingredients: Bounded) -> list[tuple[str, str]]:
    """Each name with its amount as text, which is empty for a bare name."""
    if isinstance(ingredients, Mapping):
        return [
            (str(name).strip(), "" if amount is None else spelled_amount(amount))
            for name, amount in ingredients.items()
        ]
    items = [ingredients] if isinstance(ingredients, str) else ingredients
    return [split_assignment(item) if _HAS_AMOUNT.search(item) else (item.strip(), "") for item in items]


def bounds_of(
    ingredients: Bounded, table: Source | None, sheet: str | int | None, basis: str | None, catalog: Catalog
) -> Bounds:
    """The ingredients and their bounds, from names or from a table. Logs what was understood."""
    if isinstance(ingredients, pd.DataFrame) or (ingredients and (table is not None or sheet is not None)):
        raise InputError(f"give the ingredients either by name or as {keyword('table')} (with {keyword('sheet')})")
    if table is None:
        names, region, settled = parse_bounds(ingredients, basis)
        bounds = _checked(Bounds(Inventory.named(names, catalog), region, settled, None))
    else:
        bounds = _checked(_read_bounds(table, catalog, basis, sheet))
    spans = (
        f"{ingredient.name} ({ingredient.cas or 'no CAS'}) {' to '.join(dict.fromkeys(map(percent, ends)))}"
        for ingredient, *ends in zip(bounds.ingredients, *bounds.region, strict=True)
    )
    inform(f"by {bounds.basis}{' (unmixed, at 20 °C)' if bounds.basis == 'volume' else ''}: {', '.join(spans)}")
    return bounds


def parse_bounds(ingredients: Bounded, basis: str | None) -> tuple[list[str], Region, Basis]:
    """The one grammar for bounds. A bare name may take any fraction, a range bounds it, and one amount fixes it."""
    pairs = names_and_amounts(ingredients)
    cells = parse_cells(pa.array([text for _, text in pairs], TEXT), Marks())
    columns = [_Column(Field.AMOUNT, cells, [f"{name}={text}" for name, text in pairs])]
    return [name for name, _ in pairs], _region(columns, len(pairs)), _basis(columns, basis)


def check_fractions(min_fraction: float, max_fraction: float) -> None:
    """The bounds on every ingredient that has none of its own."""
    span = (min_fraction, max_fraction)
    if not all(isinstance(end, Real) for end in span) or not 0 <= span[0] <= span[1] <= 1:
        ends = f"{keyword('min_fraction')} and {keyword('max_fraction')}"
        raise InputError(f"{ends} are two fractions from 0 to 1, the lower first, not {span!r}")


def _read_bounds(source: Source, catalog: Catalog, basis: str | None, sheet: str | int | None) -> Bounds:
    """A list with `min` and `max` (or a range), `price` and the ingredients' own data, all of them optional."""
    listed = read_list(source, sheet, catalog)
    table, resolver = listed.table, Resolver(catalog)
    ingredients = Inventory([_ingredient(row, table.where(row.position), resolver) for row in listed.rows])

    headed, columns = HeadedColumns.of(table, (), BARE), []
    used = columns_for(listed.schema, Field.CAS, *PURE_DATA)
    used += columns_for(listed.schema, Field.UNIT) if columns_for(listed.schema, *PURE_DATA) else []
    for field in BOUNDS:
        for header in [name for name in columns_for(listed.schema, field) if name not in headed.having(Role.UNIT)][:1]:
            amounts = Amounts((header,), table.columns[header], heading(header).unit)
            quoted = [f"{table.where(at, header)}: {text!r}" for at, text in enumerate(amounts.written.to_pylist())]
            columns.append(_Column(field, headed.cells(amounts), quoted))
            used += [header, *headed.unit_columns(amounts)]
    prices = read_prices(listed)
    if unread := listed.unread([*used, prices.column] if prices else used):
        warn(f"{table.source}: not read: {', '.join(unread)}")
    for line in listed.misspelled() + summarized(table, listed.rows):
        warn(line)
    settled = _basis(columns, basis)
    return Bounds(ingredients, _region(columns, len(table)), settled, _per_basis(prices, ingredients, settled))


def _ingredient(row: ListRow, where: str, resolver: Resolver) -> Ingredient:
    if row.fault:
        raise InputError(f"{where}: {row.fault}")
    row.own.drop_unreadable()
    figures = dict(row.own.fields)
    ingredient, remark = resolver.identify(Name(row.name, figures.pop("cas", ""), figures=figures))
    if ingredient is None:
        raise MissingData(f"{where}: {remark}")
    if remark:
        warn(f"{where}: {remark}")
    return replace(ingredient, label=row.name)


def _per_basis(prices: Prices | None, ingredients: Inventory, basis: Basis) -> Floats | None:
    """Prices per litre become prices per kg, and so on."""
    if prices is None:
        return None
    for fault in prices.faults.values():
        raise InputError(fault)
    if prices.basis in (None, basis):
        return prices.values
    inform(f"the prices are by {prices.basis}, and were converted to prices by {basis}")
    per_kilo = {"mole": 1000, "mass": 1, "volume": 1}  # a kg and a litre are a thousand of what the factors convert
    return prices.values * ingredients.converting(basis, prices.basis)[:-1] * per_kilo[prices.basis] / per_kilo[basis]


def parse_price(name: str, price: float | str) -> float:
    """One that was given as an argument."""
    value = float(pd.to_numeric(price, errors="coerce"))
    if not 0 <= value < np.inf:
        raise InputError(f"{name} needs a price of zero or more, as in {keyword('prices')} '{name}=1.50'")
    return value


def _checked(bounds: Bounds) -> Bounds:
    names, region = bounds.ingredients.labels, bounds.region
    if len(names) < 2:
        raise InputError("name two or more ingredients")
    bounds.ingredients.check(bounds.basis)
    for name, low, high in zip(names, *region, strict=True):
        if low > high:
            raise InputError(f"the bounds leave nothing: {name} is at least {100 * low:g}% but at most {100 * high:g}%")
    if (total := region.low.sum()) > 1 + SLACK:
        raise InputError(f"the lower bounds leave nothing: they add up to {100 * total:g}%")
    if (total := region.high.sum()) < 1 - SLACK:
        raise InputError(f"the upper bounds leave nothing: they add up to only {100 * total:g}%")
    region = region.tightened()
    if (region.high - region.low).max() < 1e-4:
        raise InputError("the amounts leave nothing to vary; give ranges such as ethanol=10-40, or bare names")
    return bounds._replace(region=region)


def _region(columns: list[_Column], count: int) -> Region:
    """Bare numbers are fractions of 1, unless one of them is above 1 or another bound is a percentage."""
    given = [cells[~np.isin(cells["kind"], _UNBOUNDED)] for _, cells, _ in columns]
    in_percent = any(
        (cells["scale"] == PERCENT).any() or (np.isnan(cells["scale"]) & (ends > 1) & np.isfinite(ends)).any()
        for cells in given
        for ends in (cells["low"], cells["high"])
    )
    low, high = np.zeros(count), np.ones(count)
    for field, cells, quoted in columns:
        for at in np.flatnonzero(~np.isin(cells["kind"], _UNBOUNDED)):
            cell = cells[at]
            if cell["kind"] != CellKind.AMOUNT or cell["absolute"] or cell["mixed"]:
                raise InputError(f"{quoted[at]} is not a share of the blend; write one such as 20, 10-30% or <5")
            scale = (PERCENT if in_percent else 1) if np.isnan(cell["scale"]) else cell["scale"]
            if field is not Field.HIGHEST:
                low[at] = max(low[at], cell["low"] * scale)
            if field is not Field.LOWEST:
                high[at] = min(high[at], cell["high"] * scale)
    return Region(low, high)


def _basis(columns: list[_Column], given: str | None) -> Basis:
    check_given_basis(given)
    stated = {basis for basis, bit in BASIS_BITS.items() if any((c.cells["bases"] & bit).any() for c in columns)}
    if len(stated) > 1:
        raise InputError(f"the bounds are by {' and by '.join(sorted(stated))}; give them all in one basis")
    if given and stated - {given}:
        raise InputError(f"the bounds are by {stated.pop()}, which clashes with {keyword('basis', given)}; drop one")
    if not (given or stated):
        raise InputError(
            f"say what the fractions measure: give {keyword('basis')} mole, mass or volume, or a unit like wt%"
        )
    return cast(Basis, given or stated.pop())
