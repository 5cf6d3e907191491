"""What follows from a product as a whole: a missing flash point, salts, surfactants, and US transport rules."""

from collections.abc import Callable

import numpy as np

from fpjax.chemistry.ingredient import Ingredient, Kind
from fpjax.chemistry.products.left_out import is_surfactant
from fpjax.chemistry.products.solutions import aqueous_density
from fpjax.chemistry.units import WATER, celsius
from fpjax.core.arrays import Flags, Floats, by_slot
from fpjax.core.notes.column import Notes
from fpjax.core.notes.products import Product
from fpjax.core.notes.results import Check
from fpjax.core.status import Status
from fpjax.results.solved import Solved

# log10 of the rise in an activity coefficient per mol/kg of ionic strength (Setschenow). It is on the high side for
# small solvents in brine (model-labelled).
SALTING_OUT = 0.2
LEAST_SALTING_K = 0.5  # worth a note

# These bounds are model-labelled.
OIL_GAMMA = 100  # a solute with a higher activity coefficient in water prefers a micelle
LEAST_SURFACTANT = 0.5  # grams for each gram of oil: less makes an emulsion, in which the oil is as volatile as before
AMMONIA, AMMONIA_LIMIT_PERCENT = "7664-41-7", 15
LEAST_AMMONIA = 0.1  # by mass: from about here, the vapor over a solution reaches that limit on a warm day

# Ethanol and the propanols. Methanol is toxic too, which rules the exception out.
ETHANOL = "64-17-5"
EXCEPTED_ALCOHOLS = (ETHANOL, "67-63-0", "71-23-8")
MOST_ALCOHOL = 0.2405  # by volume: 24%, as rounded
US_COMBUSTIBLE_C = (60.0, 93.0)


def product_notes(solved: Solved) -> list[Notes]:
    """The notes that depend on what is left out of the liquid, and those on transport."""
    flash_C = celsius(solved.rows.kelvin)
    combustible = (flash_C > US_COMBUSTIBLE_C[0]) & (flash_C < US_COMBUSTIBLE_C[1])
    return [
        _assumed_not_to_flash(solved),
        _ammonia_vapor(solved),
        _salting_note(solved),
        _solubilized_oil(solved),
        Notes.where(_is_aqueous_alcohol(solved), Product.AQUEOUS_ALCOHOL()),
        Notes.where(combustible, Product.US_COMBUSTIBLE()),
    ]


def _assumed_not_to_flash(solved: Solved) -> Notes:
    """Name what was taken not to evaporate, where that leaves a row without a flash point."""
    ingredients = solved.blends.ingredients
    kinds = [own.kind in (Kind.NONVOLATILE, Kind.SALT, Kind.REST) for own in ingredients]
    if not any(kinds):
        return Notes.none(len(solved.rows))
    named = by_slot(kinds, solved.listed, False, bool) & (solved.rows.status == Status.NO_FLASH)[:, None]
    return Notes.keyed(
        np.where(named, solved.listed, -1),
        lambda key: [Product.NO_FLASH_ASSUMED(*(ingredients[index].name for index in key if index >= 0))],
    )


def _left_out_mass(solved: Solved, chosen: Callable[[Ingredient], bool]) -> Floats:
    """The mass fraction in each product of the chosen ones among all that is left out of its liquid."""
    return solved.blends.mass_fraction_of(lambda own: sum(share for part, share in own.left_out_parts if chosen(part)))


def _ammonia_vapor(solved: Solved) -> Notes:
    strong = _left_out_mass(solved, lambda part: part.cas == AMMONIA) >= LEAST_AMMONIA
    note = Check.VAPOR_CAN_BURN("ammonia", percent=AMMONIA_LIMIT_PERCENT)
    return Notes.where(strong & (solved.rows.status == Status.NO_FLASH), note)


def _solubilized_oil(solved: Solved) -> Notes:
    """Micelles take up an oil and lower its activity. The model knows none, so its result is on the low side."""
    if not (surfactant := _left_out_mass(solved, is_surfactant)).any():
        return Notes.none(len(surfactant))
    water = _mass_fraction(solved, solved.flag(lambda species: species.cas == WATER))
    own_phase = (solved.rows.phases > 1)[:, None] & (solved.rows.activities > 5 * solved.rows.x)
    oils = solved.matters & (own_phase | (solved.rows.gamma > OIL_GAMMA))
    oil = _mass_fraction(solved, oils) * (1 - _left_out_mass(solved, lambda part: True))
    named = ((water > 0.5) & (surfactant > 0) & (surfactant >= LEAST_SURFACTANT * oil))[:, None]
    holds_oil = solved.blends.by_ingredient(oils.astype(float)) > 0
    names = solved.blends.ingredients.names
    return Notes.keyed(
        np.where(named & holds_oil, solved.listed, -1),
        lambda key: [Product.SURFACTANT_MAY_DISSOLVE(*(names[index] for index in key if index >= 0))],
    )


def salting_K(solved: Solved) -> Floats:
    """How far salts may lower each flash point. They raise activities, but none beyond that of a pure liquid."""
    blends, rows = solved.blends, solved.rows
    strengths = [ingredient.ionic_strength for ingredient in blends.ingredients]
    if not any(strengths):
        return np.zeros(len(rows))
    moles = blends.fractions * blends.ingredients.converting(blends.basis, "mole")[blends.members]
    liquid_moles = np.nansum(moles * blends.ingredients.shares.sum(axis=1)[blends.members], axis=1)
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        kilograms = liquid_moles * _grams(solved).sum(axis=1) / 1000
        molality = np.nansum(moles * by_slot(strengths, blends.members, 0), axis=1) / kilograms
        activities = np.fmin(rows.activities * 10 ** (SALTING_OUT * molality[:, None]), np.fmax(rows.activities, 1))
        fuel = np.where(solved.shares > 0, activities * rows.over_lfl, 0).sum(axis=1)
        return np.where(rows.ok & (molality > 0), np.fmax(np.log(fuel) / np.abs(rows.slope), 0), 0.0)


def _salting_note(solved: Solved) -> Notes:
    kelvin = salting_K(solved)
    keys = np.where(kelvin >= LEAST_SALTING_K, np.ceil(kelvin), -1).astype(np.int32)
    return Notes.keyed(keys[:, None], lambda key: [Product.SALTING_OUT(kelvin=key[0])])


def _grams(solved: Solved) -> Floats:
    """Of each species in a mole of liquid."""
    return np.nan_to_num(solved.rows.x * solved.number(lambda species: species.molar_mass))


def _mass_fraction(solved: Solved, flagged: Flags) -> Floats:
    grams = _grams(solved)
    return (grams * flagged).sum(axis=1) / np.maximum(grams.sum(axis=1), 1e-300)


def _is_aqueous_alcohol(solved: Solved) -> Flags:
    """Mostly water, and nothing in it with a hazard class but a little alcohol."""
    numbers = {species.cas for species in solved.solver.species}
    if WATER not in numbers or not numbers.intersection(EXCEPTED_ALCOHOLS):
        return np.zeros(len(solved.rows), bool)
    alcohols = solved.flag(lambda species: species.cas in EXCEPTED_ALCOHOLS)
    classed = celsius(solved.number(lambda c: c.flash_point.kelvin if c.flash_point else None)) < US_COMBUSTIBLE_C[1]
    share, water = (_mass_fraction(solved, flags) for flags in (alcohols, solved.flag(lambda c: c.cas == WATER)))
    by_volume = share * aqueous_density(ETHANOL, share) / aqueous_density(ETHANOL, 1.0)
    only_alcohol = (classed == alcohols).all(axis=1) & (share > 0)
    return solved.rows.ok & only_alcohol & (water > 0.5) & (by_volume <= MOST_ALCOHOL)
