"""Liquids that no handbook entry describes: bound formaldehyde, peroxide, polyglycols and fragrances."""

import math
import re
from collections.abc import Callable
from dataclasses import replace

from fpjax.chemistry.ingredient import Ingredient, Kind
from fpjax.chemistry.names.spelling import normalize
from fpjax.chemistry.products import tables
from fpjax.chemistry.products.left_out import left_out
from fpjax.chemistry.pure.component import Component, FlashPoint, VaporPressure
from fpjax.chemistry.units import ZERO_CELSIUS
from fpjax.core.notes.products import Product

Find = Callable[[str], Ingredient]

HEAVIEST_LIQUID_PEG = 600  # g/mol
_PEG = re.compile(r"(?:peg|macrogol|carbowax|poly ?\(?ethylene ?glycol\)?)[ ,-]*(\d+)")

# In water formaldehyde is methylene glycol and its oligomers, and it binds methanol as well. Methanol's group
# stands for both. The vapor pressure is an effective one, set so that 37% in water flashes at 83 °C (CHRIS, closed cup)
# at its lower limit of 7 vol%.
_BOUND_SLOPE_K, _BOUND_FLASH_K, _BOUND_LIMIT_PA = 6700.0, ZERO_CELSIUS + 65.3, 7090.0
FORMALDEHYDE = Component(
    "formaldehyde",
    "50-00-0",
    "CH2O",
    "C=O",
    molar_mass=30.026,
    density=1.37,  # apparent, in water
    vapor_pressure=VaporPressure(
        (math.log(_BOUND_LIMIT_PA) + _BOUND_SLOPE_K / _BOUND_FLASH_K, -_BOUND_SLOPE_K, 0.0, 0.0, 0.0, 0.0),
        "effective, for the bound form",
    ),
    flash_point=FlashPoint(_BOUND_FLASH_K, "effective, from that of its 37% solution (CHRIS)", 4.0, measured=False),
    lower_flammability_limit=0.07,
    groups={"dortmund": {15: 1}, "unifac": {15: 1}},
    notes=(Product.BOUND_FORMALDEHYDE(),),
)
_PEROXIDE = Component(
    "hydrogen peroxide",
    "7722-84-1",
    "H2O2",
    "OO",
    molar_mass=34.015,
    density=1.45,
    volatile=False,
    flammable=False,
    groups={"dortmund": {16: 1}, "unifac": {16: 1}},
    notes=(Product.OXIDIZER("hydrogen peroxide"),),
)
_BY_NAME = {
    normalize(name): species
    for species, others in ((FORMALDEHYDE, ("methanal", "HCHO")), (_PEROXIDE, ("H2O2",)))
    for name in (species.name, species.cas or "", *others)
}


def stand_in(name: str, find: Find) -> Ingredient | None:
    """What stands in for one of these liquids, or plain water for `deionized water`. None for any other name."""
    text = name.casefold()
    if species := _BY_NAME.get(normalize(name)):
        return Ingredient.pure(species)
    if tables.pattern("pure_water").fullmatch(text):
        return find("water")
    if peg := _PEG.fullmatch(text):
        return _polyethylene_glycol(name, int(peg[1]))
    if tables.pattern("fragrance").match(text):
        return _fragrance(name, find)
    return None


def _polyethylene_glycol(name: str, grade: int) -> Ingredient:
    molar_mass = grade if grade >= 200 else 18.0 + 44.05 * grade  # INCI counts the units: PEG-8 is PEG 400
    units = (molar_mass - 18.0) / 44.05
    if units < 3 or molar_mass > HEAVIEST_LIQUID_PEG:
        return left_out(Kind.NONVOLATILE, name, "25322-68-3", source="a polymer", molar_mass=molar_mass)
    chain = {2: units + 1, 14: 2, 25: units - 1}  # CH2, OH and CH2O, in both tables
    species = Component(
        f"PEG {molar_mass:.0f}",
        molar_mass=molar_mass,
        density=1.125,
        volatile=False,
        groups={"dortmund": chain, "unifac": chain},
        notes=(Product.DISSOLVED_POLYMER(f"PEG {molar_mass:.0f}", molar_mass=molar_mass),),
    )
    return replace(Ingredient.pure(species), cas="25322-68-3", kind=Kind.NONVOLATILE)


def _fragrance(name: str, find: Find) -> Ingredient:
    def taken_as(liquid: str, reason: str) -> Ingredient:
        note = Product.STAND_IN(name, name=liquid, reason=reason)
        return replace(find(liquid), name=name, cas=None, notes=(note,), uncertainty_K=8.0)

    lowest = taken_as("limonene", "as few fragrance oils flash lower: list any alcohol that it is dissolved in")
    return replace(lowest, typical=taken_as("linalool", "a typical fragrance"))
