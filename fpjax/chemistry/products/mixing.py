"""One ingredient made of several."""

import re
from dataclasses import replace
from functools import cache

import numpy as np

from fpjax.chemistry.cuts.compose import Cut
from fpjax.chemistry.ingredient import Ingredient, Kind
from fpjax.chemistry.names import cas as registry
from fpjax.chemistry.names.spelling import normalize
from fpjax.chemistry.products import tables
from fpjax.chemistry.products.stand_ins import Find
from fpjax.chemistry.units import ZERO_CELSIUS
from fpjax.core.errors import MissingData
from fpjax.core.notes.note import Note
from fpjax.core.notes.products import Product

TRADE_BLEND_K = 4.0  # one standard deviation of its flash point between suppliers
_REACTION_MASS = re.compile(r"reaction mass of:? (.+?)(?: \([\d:]+\))?", re.IGNORECASE)


def reaction_mass(name: str, find: Find) -> Ingredient | None:
    """REACH's name for a substance of several constituents: `reaction mass of ethylbenzene and xylene`."""
    if not (listed := _REACTION_MASS.fullmatch(name)):
        return None
    try:
        parts = [find(part) for part in re.split(r"(?i),? and |; |, (?=[^\d]|\d+[-,])", listed[1])]
    except MissingData:
        return None
    if len(parts) < 2 or any(part.lacks or (part.species and not part.compound) for part in parts):
        return None
    lowest = min(parts, key=flash_K)
    if not lowest.burns:
        return lowest
    notes = (Product.MOST_FLAMMABLE_PART(name, name=lowest.name),)
    typical = mixed(name, [(part, 1 / len(parts)) for part in parts], notes)
    return replace(mixed(name, [(lowest, 1.0)], notes), cas=None, typical=typical)


def trade_blend(name: str, find: Find) -> Ingredient | None:
    """A blend that is sold under one name in about one composition, such as dibasic ester."""
    if not (percents := _trade_blends().get(normalize(name))):
        return None
    parts = [(find(part), percent / 100) for part, percent in percents.items()]
    recipe = ", ".join(f"{100 * share:g}% {part.name}" for part, share in parts)
    blend = mixed(name, parts, (Product.STAND_IN(name, name=recipe, reason="as it is sold"),))
    return replace(blend, cas=registry.cas_in(name), uncertainty_K=TRADE_BLEND_K)


@cache
def _trade_blends() -> dict[str, dict[str, float]]:
    return {normalize(name): blend["percent"] for blend in tables.products()["blends"] for name in blend["names"]}


def flash_K(ingredient: Ingredient) -> float:
    """Roughly, to rank ingredients. One that burns at an unknown temperature comes first."""
    if isinstance(likeliest := ingredient.typical or ingredient, Cut):
        return likeliest.grade.flash_C + ZERO_CELSIUS
    burning = (species for species in ingredient.species if species.burns)
    return min((species.flash_point.kelvin if species.flash_point else 0.0 for species in burning), default=np.inf)


def mixed(name: str, parts: list[tuple[Ingredient, float]], notes: tuple[Note, ...]) -> Ingredient:
    """One ingredient from several and their mass fractions, the solute first. What a part lacks, the whole lacks."""
    present = [(part, share) for part, share in parts if share > 0]
    if lacks := next((part.lacks for part, _ in present if part.lacks), None):
        return Ingredient(name, notes=notes, lacks=lacks, kind=Kind.SOLUTION, parts=tuple(present))
    moles = [(part, share / known(part.molar_mass)) for part, share in present]
    molar_mass = 1 / sum(amount for _, amount in moles)

    def in_grade(grades: list[Ingredient | None]) -> Ingredient | None:
        regraded = [(grade or part, share) for grade, (part, share) in zip(grades, present, strict=True)]
        return mixed(name, regraded, notes) if any(grades) else None

    return Ingredient(
        name,
        species=tuple(species for part, _ in moles for species in part.species),
        shares=tuple(molar_mass * amount * share for part, amount in moles for share in part.shares),
        cas=parts[0][0].cas,
        molar_mass=molar_mass,
        density=additive_density(present),
        notes=(*notes, *(note for part, _ in present for note in part.notes)),
        typical=in_grade([part.typical for part, _ in present]),
        heaviest=in_grade([part.heaviest for part, _ in present]),
        uncertainty_K=max(part.uncertainty_K for part, _ in present),
        kind=Kind.SOLUTION,
        ionic_strength=sum(molar_mass * amount * part.ionic_strength for part, amount in moles),
        sources={"shares": "its name", "density": f"{tables.SOURCE}, or else volumes that add up"},
        parts=tuple(present),
    )


def with_rest_as(water: Ingredient, ingredient: Ingredient) -> Ingredient:
    """`ingredient`, with `water` in place of whatever is undisclosed in it."""
    if ingredient.is_rest or not ingredient.holds_rest:
        return water if ingredient.is_rest else ingredient
    return mixed(ingredient.name, [(with_rest_as(water, part), share) for part, share in ingredient.parts], ())


def additive_density(parts: list[tuple[Ingredient, float]]) -> float | None:
    """g/cm³ from mass fractions, if volumes add up. None where a part's density is unknown."""
    return 1 / sum(share / known(part.density) for part, share in parts) if all(p.density for p, _ in parts) else None


def known(value: float | None) -> float:
    """A molar mass or a density that a solution cannot do without. Raises MissingData for None."""
    if value is None:
        raise MissingData("a solution needs the molar mass and density of its parts: give them in a data file")
    return value
