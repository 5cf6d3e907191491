"""What a result was computed from, as the plain values that `frame.attrs["fpjax"]` and its files hold."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

import fpjax
from fpjax.chemistry.ingredient import Ingredient, Kind
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.pure.component import Component
from fpjax.chemistry.pure.records import component_of, fields_of, plain
from fpjax.core.errors import InputError
from fpjax.core.notes.registry import from_record
from fpjax.core.pairs import Pair, Term
from fpjax.core.settings import Settings, recorded_options

FORMAT_VERSION = 2
KEY = "fpjax"

Provenance = dict[str, Any]

_INGREDIENT_FIELDS = (
    "name",
    "label",
    "cas",
    "kind",
    "shares",
    "molar_mass",
    "density",
    "notes",
    "uncertainty_K",
    "ionic_strength",
)
_GRADES = ("typical", "heaviest")  # of a cut whose grade is open, beside the one that it is taken as


def provenance(ingredients: Inventory, settings: Settings, **asked: Any) -> Provenance:
    """The versions, the settings and what else was `asked`, and the pure data and pair parameters."""
    return {
        "format_version": FORMAT_VERSION,
        "fpjax_version": fpjax.__version__,
        "model": settings.model,
        "settings": plain(settings.record() | asked),
        **_pure_data(ingredients),
        **_other_grades(ingredients),
        "pairs": [{"alpha": 0.0, **pair.fields, **plain(pair)} for pair in settings.pairs],
    }


def described(table: pd.DataFrame, ingredients: Inventory, settings: Settings, **asked: Any) -> pd.DataFrame:
    """`table`, with its provenance in its `attrs`."""
    table.attrs[KEY] = provenance(ingredients, settings, **asked)
    return table


def restored(record: Provenance, names: Sequence[str]) -> tuple[Inventory, Settings]:
    """The ingredients with these `names`, and the settings, as they were for a stored result."""
    stored = {entry["name"]: entry for entry in record["ingredients"]}
    if absent := [name for name in names if name not in stored]:
        raise InputError(f"the table's attrs['fpjax'] has no pure data for {absent[0]}; it belongs to another run")
    try:
        ingredients = Inventory(_with_grades(_ingredient(stored[name], record["components"]), record) for name in names)
        return ingredients, Settings(pairs=tuple(map(_pair, record["pairs"])), **recorded_options(record["settings"]))
    except (KeyError, TypeError, AttributeError, IndexError, ValueError) as error:
        raise InputError(f"the pure data stored by fpjax {record['fpjax_version']} are damaged") from error


def _pure_data(ingredients: Inventory) -> dict[str, Any]:
    return {
        "ingredients": [
            plain({name: getattr(ingredient, name) for name in _INGREDIENT_FIELDS} | {"species": species[species >= 0]})
            for ingredient, species in zip(ingredients, ingredients.species_of, strict=False)
        ],
        "components": [plain(species) | {"warnings": list(species.warnings)} for species in ingredients.species],
    }


def _other_grades(ingredients: Inventory) -> dict[str, Any]:
    """Each under the name of its cut, and labelled with the grade that it is."""
    grades = [(own.name, grade, getattr(own, grade)) for own in ingredients for grade in _GRADES]
    others = [replace(other, name=name, label=grade) for name, grade, other in grades if other]
    return {"other_grades": _pure_data(Inventory(others))} if others else {}


def _with_grades(ingredient: Ingredient, record: Provenance) -> Ingredient:
    others = record.get("other_grades", {"ingredients": ()})
    own = (entry for entry in others["ingredients"] if entry["name"] == ingredient.name)
    grades: dict[str, Any] = {entry["label"]: _ingredient(entry, others["components"]) for entry in own}
    return replace(ingredient, **grades)


def _ingredient(entry: Mapping[str, Any], components: Sequence[Mapping[str, Any]]) -> Ingredient:
    species: tuple[Component, ...] = tuple(component_of(components[index]) for index in entry["species"])
    notes = tuple(map(from_record, entry["notes"]))
    kind = Kind(entry.get("kind", Kind.COMPOUND))
    return replace(Ingredient(**fields_of(Ingredient, entry)), species=species, notes=notes, kind=kind)


def _pair(entry: Mapping[str, Any]) -> Pair:
    fields = fields_of(Pair, entry)
    fields |= {side: Term(**fields_of(Term, entry[side])) for side in ("forward", "backward")}
    return Pair(**fields)
