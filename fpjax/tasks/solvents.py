"""What fpjax knows about liquids and other ingredients, and from where."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from fpjax.chemistry.cuts.compose import Cut
from fpjax.chemistry.cuts.kinds import kinds
from fpjax.chemistry.ingredient import Ingredient, Kind
from fpjax.chemistry.pure.component import Component, FlashPoint, VaporPressure
from fpjax.chemistry.pure.library import library, limit_without_flash, tagged
from fpjax.chemistry.units import ZERO_CELSIUS
from fpjax.core.arguments import checks_arguments
from fpjax.core.errors import InputError
from fpjax.core.notes.levels import by_importance
from fpjax.core.notes.note import SEPARATOR
from fpjax.core.notes.results import Check
from fpjax.core.notices import with_notices
from fpjax.core.settings import DataFiles
from fpjax.files.datafile.load import load_catalog

if TYPE_CHECKING:
    import pandas as pd

CUT_TAG = "cut"

# A component's field: its column, named as in data files, and the factor and offset that convert it.
_QUANTITIES = {
    "molar_mass": ("molar_mass", 1, 0),
    "density": ("density_g_cm3", 1, 0),
    "melting_K": ("melting_point_C", 1, -ZERO_CELSIUS),
    "boiling_K": ("boiling_point_C", 1, -ZERO_CELSIUS),
    "lower_flammability_limit": ("lfl_percent", 100, 0),
    "heat_of_fusion": ("heat_of_fusion_kJ_mol", 1e-3, 0),
    "heat_of_vaporization": ("heat_of_vaporization_kJ_mol", 1e-3, 0),
    "heat_of_combustion": ("heat_of_combustion_kJ_mol", 1e-3, 0),
    "uniquac_r": ("uniquac_r", 1, 0),
    "uniquac_q": ("uniquac_q", 1, 0),
}


@with_notices
@checks_arguments
def solvents(
    name: str | Sequence[str] | None = None, *, tags: str | Sequence[str] = (), data: DataFiles = None
) -> "pd.DataFrame":
    """What fpjax knows of each solvent, with the source of every value.

    `name` is one ingredient of a recipe, or a list of them. Without it, the table holds the whole library, or the
    solvents that have any of `tags`; the tag "cut" lists the petroleum cuts and oils. `data` names one or more data
    files, whose values take the place of the library's.

    Returns a row for each solvent. An ingredient that is not one compound has further columns, which say what was
    assumed of it. `attrs["notices"]` holds the notices of the call.
    """
    import pandas as pd

    return pd.DataFrame(solvent_records(name, tags, data))


def solvent_records(
    name: str | Sequence[str] | None, tags: str | Sequence[str], data: DataFiles
) -> list[dict[str, Any]]:
    """The rows of `solvents`, for callers that need no pandas."""
    tags = [tags] if isinstance(tags, str) else tags
    if name is not None and tags:
        raise InputError("give a name or tags, not both")
    catalog = load_catalog(data)
    if name is not None:
        if not (names := [name] if isinstance(name, str) else name):
            raise InputError("the list of names is empty; leave it out to get the whole library")
        return [_ingredient_record(catalog.ingredient(one)) for one in names]
    others = [tag for tag in tags if tag.strip().lower().removesuffix("s") != CUT_TAG]
    compounds = tagged(*others) if tags else library()
    own = [catalog.ingredient(name) for name in catalog.own_names()]
    listed = [] if tags else own
    listed += [catalog.adopted(compound) if data else Ingredient.pure(compound) for compound in compounds]
    if len(others) < len(tags):
        listed += [one for one in (*own, *map(catalog.ingredient, kinds())) if one.kind is Kind.CUT]
    return [_ingredient_record(one) for one in {ingredient.name: ingredient for ingredient in listed}.values()]


def _ingredient_record(ingredient: Ingredient) -> dict[str, Any]:
    if ingredient.kind is Kind.COMPOUND and (compound := ingredient.compound):
        return _record(replace(compound, notes=ingredient.all_notes))
    whole = Component(
        ingredient.name,
        ingredient.cas,
        tags=(ingredient.kind.value,),
        molar_mass=ingredient.molar_mass,
        density=ingredient.density,
        volatile=ingredient.kind is Kind.GAS or any(species.volatile for species in ingredient.species),
        flammable=ingredient.burns or not ingredient.species,  # of what is left out, nothing says that it cannot burn
        sources=ingredient.sources,
        notes=(*ingredient.all_notes, *filter(None, [ingredient.lacks])),
    )
    record = _record(whole) | {"kind": ingredient.kind.value, "species": _species(ingredient)}
    return record | (_grade_columns(ingredient) if isinstance(ingredient, Cut) else {})


def _species(ingredient: Ingredient) -> list[dict[str, Any]]:
    return [
        {
            "name": species.name,
            "mole_fraction": round(share, 6),
            "flash_point_C": _celsius(species.flash_point.kelvin) if species.burns and species.flash_point else None,
            "source": species.sources.get("name") or (species.flash_point.source if species.flash_point else ""),
        }
        for species, share in zip(ingredient.species, ingredient.shares, strict=True)
    ]


def _grade_columns(cut: Cut) -> dict[str, Any]:
    """The most flammable grade fills the usual columns. `grades` has the likeliest and the heaviest too."""
    typical = cut.typical if isinstance(cut.typical, Cut) else cut
    cuts = {one.grade.name: one for one in (cut, typical, cut.heaviest) if isinstance(one, Cut)}.values()
    grades = [
        {
            "name": one.grade.name,
            "flash_point_C": round(one.grade.flash_C, 6),
            "flash_point_uncertainty_K": one.uncertainty_K,
            "boiling_range_C": one.grade.boiling_C and [round(end, 1) for end in one.grade.boiling_C],
            "density_g_cm3": one.density,
            "aromatics_percent": one.grade.aromatics if one.grade.boiling_C else None,
            "species": _species(one),
            "source": one.grade.source,
        }
        for one in cuts
    ]
    return {
        "flash_point_C": round(cut.grade.flash_C, 6),
        "flash_point_uncertainty_K": cut.uncertainty_K,
        "flash_point_estimated": "flash_C" not in cut.stated,
        "boiling_point_C": cut.grade.boiling_C and round(cut.grade.boiling_C[0], 1),
        "typical_C": round(typical.grade.flash_C, 6),
        "grades": grades,
    }


def _record(component: Component) -> dict[str, Any]:
    flash_point, limit = component.flash_point if component.burns else None, limit_without_flash(component)
    burning = [Check.VAPOR_CAN_BURN(component.name, percent=100 * limit)] if limit else []
    notes = by_importance([*component.notes, *burning])
    quantities = {
        column: None if (value := getattr(component, field)) is None else round(value * factor + offset, 6)
        for field, (column, factor, offset) in _QUANTITIES.items()
    }
    return {
        "name": component.name,
        "cas": component.cas,
        **_flash_point_columns(flash_point),
        "flammable": component.flammable,
        "volatile": component.volatile,
        "tags": list(component.tags),
        "synonyms": list(component.synonyms),
        "formula": component.formula,
        "smiles": component.smiles,
        **quantities,
        "vapor_pressure": _vapor_pressure(component.vapor_pressure),
        "groups": {table: {str(n): count for n, count in counts.items()} for table, counts in component.groups.items()},
        "sources": _sources(component, flash_point),
        "warnings": SEPARATOR.join(note.as_item() for note in notes),
        "warning_codes": SEPARATOR.join(note.code.word for note in notes),
    }


def _flash_point_columns(flash_point: FlashPoint | None) -> dict[str, Any]:
    return {
        "flash_point_C": flash_point and _celsius(flash_point.kelvin),
        "flash_point_uncertainty_K": flash_point and round(flash_point.uncertainty_K, 2),
        "flash_point_estimated": flash_point and not flash_point.measured,
        "published_flash_points_C": [_celsius(kelvin) for kelvin in flash_point.published_K] if flash_point else [],
    }


def _vapor_pressure(curve: VaporPressure | None) -> dict[str, Any] | None:
    if curve is None:
        return None
    return {"coefficients": list(curve.coefficients), "range_K": curve.range_K and list(curve.range_K)}


def _sources(component: Component, flash_point: FlashPoint | None) -> dict[str, str]:
    parts = {"flash_point_C": flash_point, "vapor_pressure": component.vapor_pressure}
    by_column = {_QUANTITIES.get(field, (field,))[0]: source for field, source in component.sources.items()}
    return {column: part.source for column, part in parts.items() if part} | by_column


def _celsius(kelvin: float) -> float:
    return round(kelvin - ZERO_CELSIUS, 6)
