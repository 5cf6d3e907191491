"""From a name and a CAS number to an ingredient. The user's data comes first, and a guess from words never hides a
liquid that the library or a CAS number names."""

import re
from dataclasses import replace
from functools import partial
from typing import Protocol

from fpjax.chemistry.cuts.compose import Cut
from fpjax.chemistry.cuts.lookup import SAME_GRADE_K, find_cut, find_kind
from fpjax.chemistry.ingredient import Ingredient, Kind
from fpjax.chemistry.names import ambiguity
from fpjax.chemistry.names import cas as registry
from fpjax.chemistry.names.lookup import LONGEST_NAME, find_component
from fpjax.chemistry.names.spelling import candidate_spellings, normalize, smiles_in, tidy, without_remarks
from fpjax.chemistry.products import tables, words
from fpjax.chemistry.products.left_out import listed
from fpjax.chemistry.products.mixing import flash_K, reaction_mass, trade_blend
from fpjax.chemistry.products.outside import from_outside
from fpjax.chemistry.products.solutions import stock_solution
from fpjax.chemistry.products.stand_ins import stand_in
from fpjax.chemistry.pure.component import Component
from fpjax.chemistry.pure.library import in_library
from fpjax.core.errors import InputError, MissingData
from fpjax.core.notes.note import Code, Note
from fpjax.core.notes.products import Product
from fpjax.core.notes.substances import Naming

_UNKNOWN: dict[Code, str] = {Naming.UNKNOWN_NAME: "unknown name", Naming.UNKNOWN_CAS: "unknown CAS number"}


class UserData(Protocol):
    def own(self, name: str) -> Ingredient | None:
        """What the user describes under this name or CAS number."""

    def adopted(self, compound: Component) -> Ingredient:
        """`compound`, with whatever the user says of that substance."""


def find_ingredient(name: str, cas: str, data: UserData) -> Ingredient:
    """Raises MissingData where they stand for nothing, and InputError where they contradict each other."""
    name, cas = tidy(name), tidy(cas)
    if not name or not re.search(r"\d", cas):  # "proprietary", "n/a"
        return _read(name or cas, data)
    number = registry.cas_in(cas) or cas
    named = _attempt(name, data)
    if isinstance(named, Ingredient) and _needs_no_number(named, name, number, data):
        return named
    if isinstance(named, Cut) and (own := data.own(number)) and _may_be(name, own):
        return own
    names_a_liquid = isinstance(named, Ingredient) and named.species and named.kind is not Kind.CUT
    if not (names_a_liquid or data.own(number)) and (cut := _cut(name, number, data)):
        return cut
    numbered = _attempt(number, data)
    if isinstance(numbered, InputError):
        return _by_name_alone(named, name, number, numbered)
    if isinstance(named, InputError):
        return _by_number_alone(numbered, name)
    return _reconciled(named, numbered, name, number)


def _read(text: str, data: UserData) -> Ingredient:
    """One name or one number."""
    if own := data.own(text):
        return own
    if _is_in_library(text) or smiles_in(text) is not None or not normalize(text) or len(text) > LONGEST_NAME:
        return _special(text, data) or data.adopted(find_component(text))
    whole, spellings = without_remarks(text) or text, ambiguity.safe_spellings(text) or [text]
    if known := next(filter(None, map(data.own, spellings)), None):
        return known
    if solution := stock_solution(whole, lambda part: _read(part, data)):
        return solution
    if known := next(filter(None, (_special(spelling, data) for spelling in spellings)), None):
        return known
    if cut := _cut(text, "", data):
        return cut
    if several := reaction_mass(whole, lambda part: _read(part, data)):
        return several
    worded = words.by_words(whole)
    if worded and worded.kind is not Kind.SALT:  # a salt's formula tells more than its name
        return worded
    try:
        found = find_component(text) if any(map(_is_in_library, candidate_spellings(text))) else from_outside(text)
    except MissingData as error:
        if worded := worded or words.heavy_liquid(whole):
            return worded
        if error.note.code is Naming.NOT_ONE_COMPOUND:
            raise MissingData(Naming.NOT_ONE_COMPOUND(text)) from None  # the whole name, not the part that was tried
        kind = _UNKNOWN.get(error.note.code)
        raise MissingData(Product.MAY_BE_VOLATILE(text, kind=kind)) if kind else error from None
    if isinstance(found, Component):
        return _special(found.cas or found.name, data) or data.adopted(found)
    return _unless_own(found, data)


def _attempt(text: str, data: UserData) -> Ingredient | InputError:
    try:
        return _read(text, data)
    except InputError as error:
        return error


def _is_in_library(text: str) -> bool:
    name = registry.cas_in(text) or registry.ec_number_in(text) or text
    return bool(in_library(name) or ambiguity.usual_isomer(name) or ambiguity.inci_reading(name))


def _special(text: str, data: UserData) -> Ingredient | None:
    """What this package lists, or describes in its own way."""
    text = registry.cas_in(text) or text
    if tables.pattern("propellant").search(text.casefold()):
        return Ingredient(text, molar_mass=50.0, density=0.55, lacks=Product.AEROSOL(text), kind=Kind.GAS)
    find = partial(_read, data=data)
    found = stand_in(text, find) or trade_blend(text, find) or listed(text)
    return found and _unless_own(found, data)


def _cut(name: str, number: str, data: UserData) -> Ingredient | None:
    cut = find_cut(name, number)
    return cut and _unless_own(cut, data)


def _may_be(name: str, own: Ingredient) -> bool:
    """Whether the user's data under a cut's number can be of a grade that its name allows."""
    kind, _ = find_kind(name)
    return not (kind and isinstance(own, Cut)) or own.grade.flash_C <= kind.highest.flash_C + SAME_GRADE_K


def _unless_own(found: Ingredient, data: UserData) -> Ingredient:
    return data.own(found.name) or (found.cas and data.own(found.cas)) or found


def _needs_no_number(named: Ingredient, name: str, number: str, data: UserData) -> bool:
    if not (compound := named.compound):
        return bool(data.own(name))
    if compound.cas is None:
        return True
    return compound.cas == number and not compound.name_was_interpreted


def _by_name_alone(named: Ingredient | InputError, name: str, number: str, unknown: InputError) -> Ingredient:
    if isinstance(named, InputError):
        raise named
    if words.is_rest(name) and registry.cas_in(number):  # the number stands for something, which may burn
        raise unknown
    return _noted(named, Naming.CAS_NOT_FOUND(name, cas=number)) if named.species else named


def _by_number_alone(numbered: Ingredient, name: str) -> Ingredient:
    if numbered.kind in (Kind.SOLID, Kind.NONVOLATILE) and words.may_hold_solvent(name, is_polymer=True):
        raise MissingData(Product.MAY_HOLD_SOLVENT(name))
    return _called(numbered, without_remarks(name))


def _reconciled(named: Ingredient, numbered: Ingredient, name: str, number: str) -> Ingredient:
    """A number settles a trade name or an isomer. Otherwise the more flammable reading wins, or they clash."""
    decided = _noted(numbered, Naming.CAS_DECIDED(name, name=numbered.name, cas=number))
    if named.kind is Kind.SOLUTION:
        is_part = named.cas == numbered.cas or any(species.cas == numbered.cas for species in named.species)
        return named if is_part or flash_K(named) <= flash_K(numbered) else decided
    if named.lacks and numbered.lacks:
        return named
    if named.cas == numbered.cas or not (named.species or named.lacks):
        waterborne = any(note.code is Product.WATERBORNE for note in named.notes)
        return named if waterborne and not numbered.species else _called(numbered, without_remarks(name))
    if named.compound and numbered.compound:
        if named.compound.formula and named.compound.formula == numbered.compound.formula:
            return decided
    elif not named.compound or numbered.species:
        if named.lacks:
            return numbered  # "propellant", with the number of carbon dioxide or of butane
        return named if flash_K(named) <= flash_K(numbered) + SAME_GRADE_K else decided
    elif flash_K(named) > words.HIGHEST_CLASSED_K or named.compound.name_was_interpreted:
        return _called(numbered, without_remarks(name))  # a resin that goes by the name of its main molecule
    raise InputError(Naming.CAS_CLASH(name, cas=number, name=_described(numbered)))


def _described(ingredient: Ingredient) -> str:
    return "a solid or a polymer" if ingredient.name == ingredient.cas else ingredient.name


def _called(ingredient: Ingredient, name: str) -> Ingredient:
    """A solid keeps the name that it was listed by: `chemicals` knows many by a brand."""
    if ingredient.kind not in (Kind.SOLID, Kind.NONVOLATILE, Kind.SALT) or ingredient.species:
        return ingredient
    return replace(ingredient, name=name, notes=tuple(replace(note, subject=(name,)) for note in ingredient.notes))


def _noted(ingredient: Ingredient, note: Note) -> Ingredient:
    return replace(ingredient, notes=(note, *ingredient.notes))
