"""A component's table that pins a cut or an oil to its supplier's figures."""

from dataclasses import replace
from typing import Any

from fpjax.chemistry.catalog import Catalog
from fpjax.chemistry.cuts.compose import Cut
from fpjax.chemistry.cuts.named import find_kind
from fpjax.chemistry.cuts.pinned import pin_cut
from fpjax.chemistry.units import ZERO_CELSIUS
from fpjax.core.errors import InputError, MissingData
from fpjax.files.datafile.schema import VAPOR_KEYS, ComponentTable

NARROWEST_CUT_K = 5.0  # an unknown name with a narrower range is likelier a mistyped compound
USUAL_WIDTH_K = 30.0  # of a cut for which only the start of its range is given

_TEMPERATURES = ("flash_point", "flash_point_above", "boiling_point", "boiling_range")
_KEYS = {"cut", "cas", "synonyms", "source", "aromatics_percent", "density_g_cm3", "molar_mass", "flammable"} | {
    "flash_point_uncertainty_K",
    "hansen",
    *(f"{quantity}_{scale}" for quantity in _TEMPERATURES for scale in "CFK"),
}


def describes_a_cut(catalog: Catalog, name: str, table: ComponentTable) -> bool:
    """A table that makes a component of its own does so under any name."""
    if table.cut is not None:
        return True
    if table.given("stand_in", "smiles", *VAPOR_KEYS) or False in (table.volatile, table.flammable):
        return False
    if own := catalog.own(name) or (table.cas and catalog.own(table.cas)):
        return isinstance(own, Cut)
    if find_kind(name, table.cas or "")[0]:
        return True
    start, end = table.boiling_range() or (0, 0)
    return end - start >= NARROWEST_CUT_K and not any(_is_compound(catalog, key) for key in (name, table.cas) if key)


def add_cut(catalog: Catalog, name: str, table: ComponentTable, source: str) -> None:
    """Pin the cut `name` to the table's figures, on top of any that an earlier file gave."""
    if others := sorted(table.model_fields_set - _KEYS) or ["flammable"] * (table.flammable is False):
        raise InputError(f"a cut takes no {others[0]}; remove it, or describe one compound with a stand_in")
    if table.cut and not find_kind(table.cut)[0]:
        raise InputError(f'cut = {table.cut!r} is not a known cut; write one such as "petroleum distillate"')
    for synonym in filter(catalog.defines, table.synonyms):
        if (other := catalog.ingredient(synonym)).name != name:
            raise InputError(f"the synonym {synonym!r} already stands for {other.name}")

    earlier = catalog.own(name)
    stated: dict[str, Any] = (dict(earlier.stated) if isinstance(earlier, Cut) else {}) | _figures(table)
    cut = replace(pin_cut(name, **stated, source=source), stated=stated)
    if table.molar_mass:
        cut = replace(cut, molar_mass=table.molar_mass, sources={**cut.sources, "molar_mass": source})
    if table.flash_point_uncertainty_K is not None:
        cut = replace(cut, uncertainty_K=table.flash_point_uncertainty_K)
    catalog.put_cut(cut, [*table.synonyms, *_number_for(catalog, cut, table.cas)])


def _figures(table: ComponentTable) -> dict[str, object]:
    """The arguments of `pin_cut` that the table gives."""
    figures: dict[str, object] = {"cas": table.cas, "like": table.cut}
    figures |= {"density": table.density_g_cm3, "aromatics": table.aromatics_percent}
    limit_K = table.kelvin("flash_point_above")
    if flash_K := table.kelvin("flash_point") or limit_K:
        figures |= {"flash_C": round(flash_K - ZERO_CELSIUS, 9), "is_limit": limit_K is not None}
    if start_K := table.kelvin("boiling_point"):
        ends_K = table.boiling_range() or (start_K, start_K + USUAL_WIDTH_K)
        figures["boiling_C"] = tuple(round(end - ZERO_CELSIUS, 9) for end in ends_K)
    return {key: value for key, value in figures.items() if value is not None}


def _number_for(catalog: Catalog, cut: Cut, cas: str | None) -> list[str]:
    """Many grades share a CAS number. It stands for the most flammable of the user's."""
    other = catalog.own(cas) if cas else None
    is_taken = isinstance(other, Cut) and other.name != cut.name and other.grade.flash_C < cut.grade.flash_C
    return [cas] if cas and not is_taken else []


def _is_compound(catalog: Catalog, name: str) -> bool:
    try:
        return bool(catalog.entry(name))
    except MissingData:
        return False
