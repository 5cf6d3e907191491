"""An ingredient with the figures that its row of a table states. Unlike a data file's, they hold for that row alone."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from fpjax.chemistry.catalog import Catalog
from fpjax.chemistry.ingredient import Ingredient, Kind
from fpjax.chemistry.names.cas import cas_in, is_valid
from fpjax.chemistry.products.words import HIGHEST_CLASSED_K
from fpjax.chemistry.pure.component import Component
from fpjax.chemistry.pure.routes import by_route
from fpjax.chemistry.units import WATER, ZERO_CELSIUS
from fpjax.core.errors import InputError
from fpjax.core.notes.note import Note
from fpjax.core.notes.substances import Datum
from fpjax.core.notices import warn
from fpjax.core.settings import MEASURED
from fpjax.files.datafile.cuts import add_cut, describes_a_cut
from fpjax.files.datafile.fields import with_fields
from fpjax.files.datafile.reader import add_component
from fpjax.files.datafile.schema import ComponentTable
from fpjax.files.datafile.unused import UNUSED_FLASH
from fpjax.files.formats.toml import checked

SOURCE = "the supplier"
_SAME_K = 0.05


def with_stated(
    catalog: Catalog, name: str, cas: str, known: Ingredient | None, figures: Mapping[str, Any]
) -> Ingredient:
    """What is `known` of a name, if anything, overlaid with `figures` under the keys of a data file.

    Raises InputError if they cannot be used.
    """
    fields = dict(figures)
    unused = fields.pop(UNUSED_FLASH, None)
    found = known if known and not fields else _overlaid(catalog, name, cas, known, fields)
    return replace(found, notes=(*found.notes, *unused.check(name, found))) if unused else found


def _overlaid(catalog: Catalog, name: str, cas: str, known: Ingredient | None, fields: dict[str, Any]) -> Ingredient:
    if known and fields.pop("flammable", True) is False and known.burns:  # it may only mean "not in that class"
        warn(f"{name} is called not flammable, but it is known to burn, and is solved so")
    if known and not known.compound and known.kind is not Kind.CUT:
        return _unchanged(name, known, fields)
    if known and known.cas == WATER:  # a spreadsheet has 0 or 100 for "none"
        fields.pop("flash_point_C", None)
    if not (known and known.compound) and (number := cas_in(cas)) and is_valid(number):
        fields["cas"] = number
    table = checked(fields, ComponentTable, "its figures")
    if known and known.kind is not Kind.CUT and known.compound and table.smiles is None:
        return _as_compound(catalog, known, known.compound, table)
    catalog = catalog.copy()
    is_cut = known.kind is Kind.CUT if known else table.boiling_range() is not None
    if (is_cut and table.smiles is None) or describes_a_cut(catalog, name, table):
        add_cut(catalog, name, table, SOURCE)
        return catalog.ingredient(name)
    add_component(catalog, name, table, SOURCE, rename=False)
    found = catalog.ingredient(name)
    return replace(found, notes=(*found.notes, *_flash_notes(known.compound if known else None, found.compound)))


def _as_compound(catalog: Catalog, known: Ingredient, compound: Component, table: ComponentTable) -> Ingredient:
    stated_K, usual = table.kelvin("flash_point"), compound.flash_point
    if stated_K and usual and usual.measured and abs(stated_K - usual.kelvin) < _SAME_K:
        table = table.model_copy(update={"flash_point_C": None})
    changed = with_fields(compound, table, SOURCE)
    changed = by_route(changed, catalog.pure, catalog.falling_limit or bool(compound.limit_decline))
    notes = (*known.notes, *(_flash_notes(compound, changed) if catalog.pure == MEASURED else ()))
    molar_mass, density = table.molar_mass or known.molar_mass, table.density_g_cm3 or known.density
    return replace(known, species=(changed,), molar_mass=molar_mass, density=density, notes=notes)


def _flash_notes(before: Component | None, after: Component | None) -> list[Note]:
    """So that a figure in a table never moves a result unnoticed."""
    usual, stated = (compound.flash_point if compound else None for compound in (before, after))
    if not (after and stated and stated.source == SOURCE):
        return []
    celsius = stated.kelvin - ZERO_CELSIUS
    if usual and stated.kelvin > usual.kelvin + _SAME_K:
        return [Datum.FLASH_POINT_RAISED(after.name, celsius=celsius, known=usual.kelvin - ZERO_CELSIUS)]
    return [Datum.FLASH_POINT_STATED(after.name, celsius=celsius)]


def _unchanged(name: str, known: Ingredient, fields: Mapping[str, Any]) -> Ingredient:
    """A solid or a stock solution has no one flash point to replace. But a low one shows a solvent that is missing."""
    celsius = fields.get("flash_point_C")
    if celsius is not None and not known.burns and celsius + ZERO_CELSIUS <= HIGHEST_CLASSED_K:
        raise InputError(f"it is taken not to burn, but flashes at {celsius:g} °C: list the solvent that it holds")
    if celsius is not None and known.burns:
        return replace(known, notes=(*known.notes, Datum.FLASH_POINT_NOT_USED(name, text=f"{celsius:z.4g} °C")))
    return known
