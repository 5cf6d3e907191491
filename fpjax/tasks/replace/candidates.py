"""The solvents that a replacement may be made of, with their Hansen values and prices."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from fpjax.chemistry.catalog import Catalog
from fpjax.chemistry.ingredient import Ingredient
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.pure.hansen import Found, Hansen, hansen_of
from fpjax.chemistry.units import ZERO_CELSIUS, Basis
from fpjax.core.arrays import Floats
from fpjax.core.errors import InputError, MissingData, internal_error
from fpjax.core.grammar import first_few
from fpjax.core.keywords import keyword
from fpjax.core.notes.note import Note
from fpjax.core.notes.substances import Naming
from fpjax.core.notices import warn
from fpjax.core.settings import Settings
from fpjax.files.lists.bounds import parse_price
from fpjax.files.lists.extras import ListExtras
from fpjax.runs.roster import TAG, Roster, incomplete, read_names
from fpjax.tasks.replace.request import ReplaceRequest

ROOM_C = 20.0
NAMES_SHOWN = 12

Value = TypeVar("Value")


@dataclass(frozen=True)
class Candidates:
    """The usable solvents of a list. Arrays have a last row for an empty slot."""

    ingredients: Inventory
    required: tuple[int, ...]
    hansen: Floats
    notes: list[tuple[Note, ...]]  # on the Hansen values
    prices: Floats | None  # NaN for a solvent without one
    price_basis: Basis
    known: frozenset[str]  # the names of these and of those that were left out
    skipped: dict[str, str]  # name -> cause


def own_hansen(catalog: Catalog, extras: ListExtras) -> dict[str, Hansen]:
    """The user's Hansen values, by the names that results show. A list's values overrule a data file's."""
    return dict(_by_ingredient(catalog, catalog.hansen | extras.hansen))


def candidates_of(
    names: Iterable[str],
    extras: ListExtras,
    request: ReplaceRequest,
    catalog: Catalog,
    settings: Settings,
    basis: Basis,
) -> Candidates:
    """Look up a list's names. A solvent that lacks what the search needs is left out with a warning."""
    roster = Roster(catalog, "volume")
    required = roster.add_required(request.require)
    roster.add_usable(names)
    known = frozenset(ingredient.name for ingredient in roster.ingredients)
    excluded = _excluded(request.exclude, roster, required)
    prices, own = _prices(request, extras, catalog, known), own_hansen(catalog, extras)
    faults = dict(_by_ingredient(catalog, (extras.unpriced if request.rank == "price" else {}) | extras.unusable))
    faults = incomplete(Inventory(roster.ingredients), settings) | faults

    kept: list[tuple[Ingredient, Found]] = []
    left_out: dict[str, list[str]] = {}
    for number, ingredient in enumerate(roster.ingredients):
        if ingredient.name in excluded:
            continue
        try:
            found = hansen_of(ingredient, own)
            cause = faults.get(ingredient.name)
        except MissingData:
            cause = faults.get(ingredient.name) or (
                f"no Hansen values; give them as the list's columns dD, dP and dH, or as hansen in {keyword('data')}"
            )
        except Exception as error:
            cause = str(internal_error(error, ingredient.name))
        if not cause and request.rank == "price" and ingredient.name not in prices:
            cause = f"no price; give one in the list's column price, or as in {keyword('prices')} 'NAME=1.50'"
        if not cause and _is_solid(ingredient):
            if number in required:
                warn(f"{ingredient.name} is solid at {ROOM_C:g} °C, and may not dissolve in the blend")
            else:
                cause = f"solid at {ROOM_C:g} °C; {keyword('require')} takes such a solvent all the same"
        if cause and number in required:
            raise MissingData(f"{ingredient.label} is required, but cannot be used: {cause}")
        if cause:
            left_out.setdefault(str(cause), []).append(ingredient.label)
        else:
            kept.append((ingredient, found))

    for cause, labels in left_out.items():
        warn(f"left out {first_few(labels, NAMES_SHOWN)}: {cause}")
    if not kept:
        raise InputError("none of the solvents can be used")
    return Candidates(
        Inventory(ingredient for ingredient, _ in kept),
        required,  # they come first, and none was left out
        np.array([*(found.values for _, found in kept), (0, 0, 0)]),
        [found.notes for _, found in kept],
        np.array([*(prices.get(ingredient.name, np.nan) for ingredient, _ in kept), 0]) if prices else None,
        extras.price_basis or basis,
        known,
        roster.skipped | {label: cause for cause, labels in left_out.items() for label in labels},
    )


def _by_ingredient(catalog: Catalog, by_name: Mapping[str, Value]) -> Iterator[tuple[str, Value]]:
    for name, value in by_name.items():
        try:
            yield catalog.ingredient(name).name, value
        except InputError:  # the roster reports it
            continue


def _excluded(items: Sequence[str], roster: Roster, required: tuple[int, ...]) -> set[str]:
    """A mistyped name is an error, or else what it meant would stay in. A required solvent overrules only a tag."""
    excluded: set[str] = set()
    kept = {roster.ingredients[number].name for number in required}
    for item in items:
        unwanted = {name: roster.catalog.ingredient(name) for name in read_names([item])[0]}
        names = {own.name for own in roster.ingredients if any(_holds(own, *other) for other in unwanted.items())}
        if names & kept and not item.lower().startswith(TAG):
            raise InputError(f"{item} is both required and excluded")
        if not names:
            warn(f"{item} is excluded, but was not among the solvents")
        excluded |= names - kept
    return excluded


def _holds(solvent: Ingredient, typed: str, unwanted: Ingredient) -> bool:
    """Also as a part of a stock solution, and as any isomer of a name such as "xylene"."""
    if not (compound := unwanted.compound):
        return solvent.name == unwanted.name
    is_open = any(note.code is Naming.ISOMER_CHOSEN for note in compound.notes)
    stem = typed.split()[-1].lower().removesuffix("s")
    return any(
        species.name == compound.name or (is_open and species.formula == compound.formula and stem in species.name)
        for species in solvent.species
    )


def _prices(request: ReplaceRequest, extras: ListExtras, catalog: Catalog, known: frozenset[str]) -> dict[str, float]:
    prices = dict(_by_ingredient(catalog, extras.prices))
    for name, price in request.prices.items():
        if (identity := catalog.ingredient(name).name) not in known:
            raise InputError(f"{name} has a price but is not among the solvents")
        prices[identity] = parse_price(name, price)
    if request.rank == "price" and not prices:
        raise InputError(f"there are no prices to rank by; give {keyword('prices')}, or the list a column price")
    return prices


def _is_solid(ingredient: Ingredient) -> bool:
    compound = ingredient.compound
    return bool(compound and compound.melting_K and compound.melting_K > ZERO_CELSIUS + ROOM_C)
