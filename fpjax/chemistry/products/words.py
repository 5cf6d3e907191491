"""What a name says by its words alone: a class that does not evaporate, an undisclosed rest, or a solvent in it."""

import re
from dataclasses import replace
from functools import cache

from fpjax.chemistry.ingredient import Ingredient, Kind
from fpjax.chemistry.names import ambiguity
from fpjax.chemistry.products.left_out import left_out
from fpjax.chemistry.products.tables import pattern, words
from fpjax.chemistry.pure.component import Component
from fpjax.chemistry.pure.library import in_library
from fpjax.chemistry.units import ZERO_CELSIUS
from fpjax.core.errors import MissingData
from fpjax.core.notes.products import Product

SOURCE = "the words of its name"
HIGHEST_CLASSED_K = ZERO_CELSIUS + 93
LONGEST_LIQUID_NAME = 5  # words
SMALL_IONS, SURFACTANT = 1.7, 0.3  # ionic strengths of 100 g, a nominal mole: as sodium chloride, or its lauryl sulfate

_CLAUSE_END = re.compile(r",(?!\d)|[;:()\[\]/+]|\. | (?:and|in|with|contain\w*|&|-) ")
_OXIDATION_STATE = re.compile(r" ?\((?:[iv]+|\d[+-])\)| [iv]+(?= )")
_NOUN_KINDS = {"solid": Kind.SOLID, "salt": Kind.SALT, "nonvolatile": Kind.NONVOLATILE, "undisclosed": Kind.REST}


def by_words(name: str) -> Ingredient | None:
    """Raises MissingData for a class of liquids, and for what would not evaporate but may come in a solvent."""
    text = name.casefold()
    if pattern("liquids").fullmatch(text) and not ambiguity.is_reserved(name):
        raise MissingData(Product.MAY_BE_VOLATILE(name, kind="unspecified"))
    if is_rest(name):
        return left_out(Kind.REST, name, source=SOURCE)
    if pattern("water").search(text):
        return _waterborne(name)
    if not (kind := _kind(pattern("solvent").sub(";", text)) or _kind(text)):
        return None
    if may_hold_solvent(name):
        raise MissingData(Product.MAY_HOLD_SOLVENT(name))
    if pattern("doubt").search(text) or pattern("product").search(text):
        return None
    strength = SURFACTANT if pattern("fatty").search(text) else SMALL_IONS
    return left_out(kind, name, source=SOURCE, ionic_strength=strength if kind is Kind.SALT else 0.0)


def heavy_liquid(name: str) -> Ingredient | None:
    """A plasticizer, a fatty amine or another additive of which nothing is known but a large part of its molecule."""
    is_heavy = pattern("heavy").search(name.casefold()) and not pattern("product").search(name.casefold())
    return left_out(Kind.NONVOLATILE, name, source=SOURCE) if is_heavy and not may_hold_solvent(name) else None


def is_rest(name: str) -> bool:
    """Whether `name` only says that something is undisclosed, as `non-hazardous ingredients` does."""
    others, found = pattern("rest", r"\b(?:{})\b").subn("", name.casefold())
    return bool(found) and not re.search(r"\w", pattern("rest_filler", r"\b(?:{})\b").sub("", others))


def may_hold_solvent(name: str, *, is_polymer: bool = False) -> bool:
    """Whether the name of something that does not evaporate also tells of a solvent."""
    text = pattern("dye").sub("dye", name.casefold())
    if pattern("solvent").search(text) or pattern("coded_solvent").search(text):
        return True
    if is_polymer or pattern("polymer").search(text):  # then the liquids in its name are what it was made from
        text = "".join(re.split(r"\b(?:in|contain\w*)\b", text)[1:])
    # Right before the noun, as in sodium xylene sulfonate, a liquid is what the thing was made from.
    classed = {clause: _kind_of_clause(clause) or pattern("heavy").search(clause) for clause in _clauses(text)}
    apart = (clause for clause in classed if not classed[clause] or re.search("blend|mixture", clause))
    liquids = (liquid for clause in apart for liquid in flammable_liquids(clause))
    return any(not ("polymer" in text and pattern("monomer").search(liquid.name)) for liquid in liquids)


def _waterborne(name: str) -> Ingredient | None:
    solids = re.sub(r"\b(?:solution|dispersion|slurry)\b", " ", pattern("water").sub(" ", name.casefold()))
    solids = " ".join(solids.split()).strip(" ,.()") or "latex" * ("latex" in name.casefold())
    if not (solids == "latex" or pattern("silicone").match(solids) or (solids and by_words(solids))):
        return None
    return replace(left_out(Kind.REST, name, source=SOURCE), notes=(Product.WATERBORNE(name),))


def _kind(text: str) -> Kind | None:
    if pattern("polymer").search(text):
        return Kind.NONVOLATILE
    if dye := pattern("dye").search(text):
        return Kind.SOLID if "pigment" in dye[0] else Kind.NONVOLATILE
    # In "A and B" both must be of a class, and in "A with B" the first.
    parts = re.split(r" (?:and|&|\+) ", re.split(r"\b(?:with|contain|stab\b|st\.|inhibited)", text)[0])
    kinds = [next(filter(None, map(_kind_of_clause, _clauses(part))), None) for part in parts]
    kind = kinds[-1] if all(kinds) or "polymer" in parts[-1] else None
    if kind is not Kind.NONVOLATILE and pattern("organometallic").search(text):
        return None
    return kind


def _clauses(text: str) -> list[str]:
    return [clause.strip() for clause in _CLAUSE_END.split(_OXIDATION_STATE.sub(" ", text)) if clause.strip()]


def _kind_of_clause(clause: str) -> Kind | None:
    if pattern("metal", r"\b(?:{})\b").search(clause):
        if _ends_in("soap").search(clause):
            return Kind.NONVOLATILE
        if re.search(r"(?:chloride|bromide|iodide|nitrate|acetate)\b", clause):
            return Kind.SALT
        if _ends_in("anion").search(clause) or _ends_in("metal").match(clause):
            return Kind.SOLID
    if pattern("cation", r"\b(?:{})\b").search(clause) and _ends_in("anion").search(clause):
        return Kind.SALT
    return next((kind for noun, kind in _NOUN_KINDS.items() if _ends_in(noun).search(clause)), None)


@cache
def _ends_in(noun: str) -> re.Pattern[str]:
    vocabulary = words()["patterns"] | words()["nouns"]
    return re.compile(rf"\b(?:{vocabulary[noun]})(?![a-z]){vocabulary['grade']}$", re.VERBOSE)


def flammable_liquids(clause: str) -> list[Component]:
    """The library's liquids that the clause names, if they flash low enough to have a hazard class."""
    parts = re.split(r"[ -]+", clause)
    spans = ((start, start + length) for start in range(len(parts)) for length in range(1, LONGEST_LIQUID_NAME + 1))
    phrases = {" ".join(parts[start:stop]) for start, stop in spans} - {"ether"}
    found = (in_library(phrase) or ambiguity.usual_isomer(phrase) for phrase in phrases)
    return [
        liquid for liquid in found if liquid and liquid.flash_point and liquid.flash_point.kelvin < HIGHEST_CLASSED_K
    ]
