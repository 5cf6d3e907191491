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
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.units import Basis, percent
from fpjax.core.arrays import Floats
from fpjax.core.errors import InputError, MissingData
from fpjax.core.keywords import keyword
from fpjax.core.notices import inform, warn
from fpjax.core.region import SLACK, Region
from fpjax.files.cells.amounts import BASIS_BITS, AmountCells, CellKind, parse_cells, unit_records
from fpjax.files.cells.headers import Role, heading
from fpjax.files.cells.numbers import Marks, may_be_thousands, to_floats
from fpjax.files.cells.units import PERCENT, unit_of, words_of
from fpjax.files.compositions.arguments import GivenAmount, spelled_amount, split_assignment
from fpjax.files.compositions.bases import check_given_basis
from fpjax.files.compositions.entries import Name
from fpjax.files.compositions.identity import Resolver
from fpjax.files.formats.reader import Source, read_table
from fpjax.files.formats.table import TEXT, Table

Bounded = Iterable[str] | Mapping[str, GivenAmount | None]

_PRICE_WORDS = {"price", "prices", "cost", "costs", "preis", "prix"}
# The "=" of a double bond in a SMILES is followed by an atom, and never by a word.
_HAS_AMOUNT = re.compile(r"[<>≤≥]|=\s*(?:[\d.,~≈-]|$|[a-z]|[A-Z][a-z]{2,}$)")
_UNBOUNDED = (CellKind.EMPTY, CellKind.BALANCE, CellKind.UNSTATED)


class Bounds(NamedTuple):
    ingredients: Inventory  # labelled as they were written
    region: Region  # fractions of 1 in `basis`
    basis: Basis
    prices: Floats | None  # NaN where a table's cell is empty


class _Column(NamedTuple):
    role: Role  # AMOUNT (a value or a range), LOWEST or HIGHEST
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
    columns = [_Column(Role.AMOUNT, cells, [f"{name}={text}" for name, text in pairs])]
    return [name for name, _ in pairs], _region(columns, len(pairs)), _basis(columns, basis)


def check_fractions(min_fraction: float, max_fraction: float) -> None:
    """The bounds on every ingredient that has none of its own."""
    span = (min_fraction, max_fraction)
    if not all(isinstance(end, Real) for end in span) or not 0 <= span[0] <= span[1] <= 1:
        ends = f"{keyword('min_fraction')} and {keyword('max_fraction')}"
        raise InputError(f"{ends} are two fractions from 0 to 1, the lower first, not {span!r}")


def _read_bounds(source: Source, catalog: Catalog, basis: str | None, sheet: str | int | None) -> Bounds:
    """A row per ingredient: its name or CAS number, and optionally `min` and `max` (or a range), and `price`."""
    table = read_table(source, sheet=sheet, headerless="name")
    for row, fault in table.faults.items():
        raise InputError(f"{table.source}, row {row}: {fault}")
    roles = _roles(table)
    price = next(iter(price_columns(table)), None)
    if unread := [header for header in table.columns if header not in (*roles.values(), price)]:
        warn(f"{table.source}: not read: {', '.join(unread)}")

    def texts(role: Role) -> list[str]:
        return table.columns[roles[role]].to_pylist() if role in roles else [""] * len(table)

    names = [Name(*pair) for pair in zip(texts(Role.NAME), texts(Role.CAS), strict=True)]
    resolver = Resolver(catalog)
    ingredients = []
    for at, name in enumerate(names):
        ingredient, remark = resolver.identify(name)
        if ingredient is None:
            raise MissingData(f"{table.where(at)}: {remark}")
        if remark:
            warn(f"{table.where(at)}: {remark}")
        ingredients.append(replace(ingredient, label=str(name)))

    units = [unit_of(text) for text in texts(Role.UNIT)]
    if None in units:
        raise InputError(f"{table.where(units.index(None), roles[Role.UNIT])}: not a unit; use one such as wt%")
    columns = []
    for role in (Role.AMOUNT, Role.LOWEST, Role.HIGHEST):
        if header := roles.get(role):
            defaults = unit_records([heading(header).unit]), unit_records([unit for unit in units if unit])
            quoted = [f"{table.where(at, header)}: {text!r}" for at, text in enumerate(texts(role))]
            columns.append(_Column(role, parse_cells(table.columns[header], table.marks, *defaults), quoted))
    prices, faults = read_prices(table, price) if price else (None, {})
    for fault in faults.values():
        raise InputError(fault)
    return Bounds(Inventory(ingredients), _region(columns, len(names)), _basis(columns, basis), prices)


def _roles(table: Table) -> dict[Role, str]:
    roles: dict[Role, str] = {}
    for header in table.columns:
        if (role := heading(header).role) != Role.OTHER:
            roles.setdefault(role, header)
    if not roles.keys() & {Role.NAME, Role.CAS}:
        raise InputError(f"{table.source} has no column of names; head its columns name, min, max and price")
    return roles


def price_columns(table: Table) -> list[str]:
    return [header for header in table.columns if _PRICE_WORDS & set(re.findall(r"[a-z]+", " ".join(words_of(header))))]


def read_prices(table: Table, header: str) -> tuple[Floats, dict[int, str]]:
    """NaN where a cell is empty; and by position, what is wrong with those that are not clearly a price."""
    written = table.columns[header].to_pylist()
    text = pa.array([" ".join(cell.strip("$€£¥").split()) for cell in written], TEXT)
    prices = to_floats(text) * np.where(may_be_thousands(text, table.marks.thousands), 1000, 1)
    return prices, {
        at: f"{table.where(at, header)}: {written[at]!r} is not clearly a price; write as in 1250.00"
        for at in np.flatnonzero(np.isnan(prices) | may_be_thousands(text, table.marks.unclear)).tolist()
        if written[at]
    }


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
    for role, cells, quoted in columns:
        for at in np.flatnonzero(~np.isin(cells["kind"], _UNBOUNDED)):
            cell = cells[at]
            if cell["kind"] != CellKind.AMOUNT or cell["absolute"] or cell["mixed"]:
                raise InputError(f"{quoted[at]} is not a share of the blend; write one such as 20, 10-30% or <5")
            scale = (PERCENT if in_percent else 1) if np.isnan(cell["scale"]) else cell["scale"]
            if role != Role.HIGHEST:
                low[at] = max(low[at], cell["low"] * scale)
            if role != Role.LOWEST:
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
