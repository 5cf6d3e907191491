"""Stock solutions: `ethanol 96%`, `70% IPA`, `vodka`, `1 M HCl`, `alkyd resin 60% in xylene`."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fpjax.chemistry.ingredient import Ingredient, Kind
from fpjax.chemistry.names.spelling import normalize
from fpjax.chemistry.products import tables
from fpjax.chemistry.products.mixing import additive_density, flash_K, known, mixed
from fpjax.chemistry.products.stand_ins import Find
from fpjax.chemistry.products.words import flammable_liquids
from fpjax.chemistry.units import WATER
from fpjax.core.arrays import Floats
from fpjax.core.errors import InputError, MissingData
from fpjax.core.notes.products import Product

WATER_DENSITY = 0.9982
PURE, LOWEST_PURITY = 99, 90  # percent: below the second, a figure is a strength and no assay
UNSTATED_STRENGTH_K = 3.0

_NUMBER = r"\d+(?:[.,]\d+)?"
_BASES = {
    "mass": r"w/w|m/m|wt\.?|mass|by (?:weight|mass)",
    "volume": r"v/v|vol\.?|abv|by volume",
    "mass per volume": r"[wm]/v",
}
_BASIS = "|".join(_BASES.values())
_STRENGTH = re.compile(
    rf"(?<![\w.,-])(?:[≥>~]=? ?)?(?P<low>{_NUMBER})(?: ?%? ?- ?(?P<high>{_NUMBER}))? ?"
    rf"(?P<unit>(?:{_BASIS})[ -]?%|%(?: ?\(?(?:{_BASIS})\)?(?![a-z]))?|°? ?proof|abv|(?-i:M)(?![\w-])|mol/l)",
    re.IGNORECASE,
)
_AQUEOUS = re.compile(r"\b(?:aqueous|aq)\b\.?", re.IGNORECASE)
_FILLER = re.compile(r"\b(?:solution|soln|dissolved|solids(?= in )|usp|bp|fcc|(?:food|technical) grade)\b\.?", re.I)
_DENATURING_FORMULA = re.compile(
    r"(?i)^(?:ethanol,? |ethyl alcohol,? )?(sd alcohol|sda)[ -]?\d{1,2}(?:-?[a-c])?(?:-\d)?$"
)


class Strength(NamedTuple):
    """A concentration as a name states it, in percent or mol/l. A single figure is both `low` and `high`."""

    low: float
    high: float
    basis: str | None = None  # a key of _BASES, or "molar"; None for a bare percentage


def stock_solution(name: str, find: Find) -> Ingredient | None:
    """The solution that `name` describes, with `find` for its solute and solvent. None if it describes none."""
    strength, rest = _strength_in(name)
    if stock := _named_stock(rest) or _named_stock(_bare(rest)):
        return _from_stock(name, stock, strength, find)
    solute_name, *solvent_name = re.split(r"(?i)\bin\b", rest, maxsplit=1)
    in_water = bool(_AQUEOUS.search(rest))
    if not (strength or solvent_name or in_water or re.search(r"(?i)\bsolution\b", rest)):
        return None
    try:
        solute = find(_bare(solute_name))
        solvent = _solvent(_bare(solvent_name[0]), find) if solvent_name else find("water")
    except MissingData:
        return None
    if not solvent.species or solute.lacks:
        return None
    if strength and strength.low >= PURE and not (strength.basis or solvent_name or in_water or strength.high > 100):
        return solute
    if solvent_name or in_water or _is_sold_in_water(solute):
        return _dissolved(name, solute, solvent, strength) if strength else _of_open_strength(name, solute, solvent)
    if strength and (strength.low >= LOWEST_PURITY or solute.kind in (Kind.SOLID, Kind.REST)):
        return replace(solute, notes=(Product.TAKEN_AS_PURE(name, name=solute.name), *solute.notes), label=name)
    if solute.species:
        raise MissingData(Product.SOLVENT_UNSTATED(name, solute=solute.name))
    raise MissingData(Product.MAY_HOLD_SOLVENT(name))


def aqueous_density(cas: str | None, mass_fraction: ArrayLike) -> Floats:
    """g/cm³ at 20 °C of a solution in water. NaN where that is not tabulated."""
    table = tables.products()["aqueous"].get(cas, {})
    percent, density = [0, *table.get("percent", ())], [WATER_DENSITY, *table.get("density", ())]
    given = 100 * np.asarray(mass_fraction)
    return np.where(given <= 1.1 * percent[-1], np.interp(given, percent, density), np.nan)


def _solvent(text: str, find: Find) -> Ingredient:
    """Of several, as in `xylene/butanol`, the most flammable stands for all."""
    try:
        return find(text)
    except MissingData:
        if not (liquids := flammable_liquids(re.sub(r"[/+&()]|,(?!\d)", " ", text.casefold()))):
            raise
        return min((find(liquid.name) for liquid in liquids), key=flash_K)


def _strength_in(name: str) -> tuple[Strength | None, str]:
    if len(found := list(_STRENGTH.finditer(name))) != 1:
        return None, name
    before, after = (_bare(side).strip("() ") for side in (name[: found[0].start()], name[found[0].end() :]))
    if before and after and not re.match(r"(?i)in\b", after):  # as in "pigment (70% chromium)"
        return None, name
    low, high = (float(number.replace(",", ".")) for number in (found[0]["low"], found[0]["high"] or found[0]["low"]))
    unit, rest = found[0]["unit"].casefold(), _STRENGTH.sub(" ", name)
    if "proof" in unit:
        return Strength(low / 2, high / 2, "volume"), rest
    if unit in ("m", "mol/l"):
        return Strength(low, high, "molar"), rest
    return Strength(low, high, next((basis for basis, words in _BASES.items() if re.search(words, unit)), None)), rest


def _bare(text: str) -> str:
    """`text` without the words and the punctuation that went with its strength."""
    text = re.sub(r"\([ ,]*\)", " ", _FILLER.sub(" ", _AQUEOUS.sub(" ", text)))
    text = " ".join(text.split()).strip(" ,;")
    return text.strip("() ,") if text.count("(") != text.count(")") else text


def _named_stock(text: str) -> Mapping[str, Any] | None:
    """Also under two of its names, as in `alcohol denat. (SD alcohol 40-B)`."""
    parts = [part.strip() for part in re.split(r"[();]", text) if part.strip()]
    whole, *each = (_stocks().get(normalize(_DENATURING_FORMULA.sub(r"\1", name))) for name in (text.strip(), *parts))
    return whole or (each[0] if each and each.count(each[0]) == len(each) else None)


@cache
def _stocks() -> dict[str, Mapping[str, Any]]:
    return {normalize(name): stock for stock in tables.products()["stocks"] for name in stock["names"]}


def _aqueous(solute: Ingredient) -> Mapping[str, Any] | None:
    return tables.products()["aqueous"].get(solute.cas)


def _is_sold_in_water(solute: Ingredient) -> bool:
    return _aqueous(solute) is not None or solute.kind is Kind.SALT


def _from_stock(name: str, stock: Mapping[str, Any], strength: Strength | None, find: Find) -> Ingredient | None:
    if not strength and "percent" not in stock:
        return None
    solute, water = find(stock["solute"]), find("water")

    def grade(key: str) -> Ingredient:
        percent = stock.get(key, stock.get("percent"))
        solution = _dissolved(name, solute, water, strength or Strength(percent, percent))
        if stabilizer := stock.get("stabilizer"):
            share = min(strength.high / stock["percent"], 1.0) if strength else 1.0
            solution = _stabilized(solution, solute, water, find(stabilizer["name"]), share * stabilizer[key] / 100)
        return replace(solution, uncertainty_K=stock.get("uncertainty_K", 0.0))

    is_open = "stabilizer" in stock or ("typical" in stock and not strength)
    return replace(grade("percent"), typical=grade("typical") if is_open else None)


def _stabilized(
    solution: Ingredient, solute: Ingredient, water: Ingredient, stabilizer: Ingredient, share: float
) -> Ingredient:
    """The solution with this share of its mass turned from water into the stabilizer."""
    dissolved = solution.shares[0] * known(solute.molar_mass) / known(solution.molar_mass)
    share = min(share, 1 - dissolved)
    note = Product.STOCK_ADDITIVE(solution.name, percent=100 * share, additive=stabilizer.name)
    parts = [(solute, dissolved), (stabilizer, share), (water, 1 - dissolved - share)]
    density = known(solution.density) - share * (WATER_DENSITY - known(stabilizer.density))
    return replace(mixed(solution.name, parts, (solution.notes[0], note)), density=density)


def _of_open_strength(name: str, solute: Ingredient, solvent: Ingredient) -> Ingredient:
    if solute.burns:
        raise MissingData(Product.SOLVENT_UNSTATED(name, solute=solute.name))
    if solvent.cas == WATER:
        return replace(solute, name=name, species=(), shares=(), kind=Kind.REST, notes=(Product.WATERBORNE(name),))
    note = Product.STRENGTH_UNSTATED(name, solvent=solvent.name)
    solution = mixed(name, [(solute, 0.5), (solvent, 0.5)], (note,))
    return replace(solution, uncertainty_K=max(solution.uncertainty_K, UNSTATED_STRENGTH_K))


def _dissolved(name: str, solute: Ingredient, solvent: Ingredient, strength: Strength) -> Ingredient:
    in_water = solvent.cas == WATER
    basis = strength.basis or (in_water and (_aqueous(solute) or {}).get("basis")) or "mass"
    percent = strength.high if solute.burns else strength.low
    if basis == "molar":
        basis, percent = "mass per volume", percent * known(solute.molar_mass) / 10
    if not 0 < percent <= 100:
        raise InputError(Product.BAD_STRENGTH(name))

    def density(share: float) -> float | None:
        tabulated = float(aqueous_density(solute.cas if in_water else None, share))
        return tabulated if tabulated > 0 else additive_density([(solute, share), (solvent, 1 - share)])

    share = percent / 100
    if basis != "mass" and percent < 100:  # both are per volume of the mixed liquid
        grams_per_cm3 = share * (known(solute.density) if basis == "volume" else 1.0)
        for _ in range(20):
            share = min(grams_per_cm3 / known(density(share)), 1.0)
    words = {"mass": "by mass", "volume": "by volume"}.get(basis, "(g per 100 ml)")
    note = Product.STOCK_SOLUTION(name, percent=percent, solute=solute.name, basis=words, solvent=solvent.name)
    if share == 1:
        note = Product.TAKEN_AS_PURE(name, name=solute.name)
    return replace(mixed(name, [(solute, share), (solvent, 1 - share)], (note,)), density=density(share))
