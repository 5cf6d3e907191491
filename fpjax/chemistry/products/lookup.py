"""From a name and a CAS number to an ingredient. `RESOLVERS` lists the ways to interpret a name, in order.

The user's data comes first, and a guess from words never hides a liquid that the library or a CAS number names.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from fpjax.chemistry.cuts.compose import Cut
from fpjax.chemistry.cuts.named import SAME_GRADE_K, find_cut, find_kind
from fpjax.chemistry.ingredient import Ingredient, Kind
from fpjax.chemistry.names import ambiguity
from fpjax.chemistry.names import cas as registry
from fpjax.chemistry.names.compounds import LONGEST_NAME, find_component
from fpjax.chemistry.names.spelling import candidate_spellings, normalize, smiles_in, tidy, without_remarks
from fpjax.chemistry.products import tables, words
from fpjax.chemistry.products.left_out import listed
from fpjax.chemistry.products.mixing import reaction_mass, trade_blend
from fpjax.chemistry.products.outside import from_outside
from fpjax.chemistry.products.reconcile import reconcile
from fpjax.chemistry.products.solutions import stock_solution
from fpjax.chemistry.products.stand_ins import stand_in
from fpjax.chemistry.pure.component import Component
from fpjax.chemistry.pure.library import in_library
from fpjax.core.errors import InputError, MissingData
from fpjax.core.notes.note import Code
from fpjax.core.notes.products import Product
from fpjax.core.notes.substances import Naming

_UNKNOWN: dict[Code, str] = {Naming.UNKNOWN_NAME: "unknown name", Naming.UNKNOWN_CAS: "unknown CAS number"}


class UserData(Protocol):
    """What a lookup needs of the user's data files and lists."""

    def own(self, name: str) -> Ingredient | None:
        """What the user describes under this name or CAS number."""

    def adopted(self, compound: Component) -> Ingredient:
        """`compound`, with whatever the user says of that substance."""


def find_ingredient(name: str, cas: str, data: UserData) -> Ingredient:
    """Raises MissingData where they stand for nothing, and InputError where they contradict each other."""
    name, cas = tidy(name), tidy(cas)
    if not name or not re.search(r"\d", cas):  # "proprietary", "n/a"
        return Query(name or cas, data).resolve()
    number = registry.cas_in(cas) or cas
    named = _attempt(name, data)
    if isinstance(named, Ingredient) and _needs_no_number(named, name, number, data):
        return named
    if isinstance(named, Cut) and (own := data.own(number)) and _may_be(name, own):
        return own
    names_a_liquid = isinstance(named, Ingredient) and named.species and named.kind is not Kind.CUT
    if not (names_a_liquid or data.own(number)) and (cut := _cut(Query(name, data), number)):
        return cut
    return reconcile(named, _attempt(number, data), name, number)


@dataclass(frozen=True)
class Query:
    """One name or one number, in the forms that the resolvers ask for."""

    text: str
    data: UserData

    def resolve(self) -> Ingredient:
        """The answer of the first resolver that has one. A resolver that raises ends the search."""
        return next(found for resolver in RESOLVERS if (found := resolver(self)))

    def part(self, text: str) -> Ingredient:
        """Resolve a name within this one, such as the solvent of a solution."""
        return Query(text, self.data).resolve()

    def unless_own(self, found: Ingredient) -> Ingredient:
        """The user's version of `found`, if there is one."""
        return self.data.own(found.name) or (found.cas and self.data.own(found.cas)) or found

    @cached_property
    def whole(self) -> str:
        """Without remarks on regulation or properties."""
        return without_remarks(self.text) or self.text

    @cached_property
    def spellings(self) -> list[str]:
        """The whole name, then its other word orders and the synonyms that it lists."""
        return ambiguity.safe_spellings(self.text) or [self.text]


def _users_own(query: Query) -> Ingredient | None:
    return query.data.own(query.text)


def _exact_compound(query: Query) -> Ingredient | None:
    """A library name or a SMILES. An empty or endless name comes here too, to be refused."""
    text = query.text
    if _is_in_library(text) or smiles_in(text) is not None or not normalize(text) or len(text) > LONGEST_NAME:
        return _in_product_tables(query, text) or query.data.adopted(find_component(text))
    return None


def _users_own_respelled(query: Query) -> Ingredient | None:
    return next(filter(None, map(query.data.own, query.spellings)), None)


def _stock_solution(query: Query) -> Ingredient | None:
    return stock_solution(query.whole, query.part)


def _product_ingredient(query: Query) -> Ingredient | None:
    return next(filter(None, (_in_product_tables(query, spelling) for spelling in query.spellings)), None)


def _cut(query: Query, number: str = "") -> Ingredient | None:
    cut = find_cut(query.text, number)
    return cut and query.unless_own(cut)


def _reaction_mass(query: Query) -> Ingredient | None:
    return reaction_mass(query.whole, query.part)


def _class_by_words(query: Query) -> Ingredient | None:
    """A resin, a pigment or an undisclosed rest. A salt waits, since its formula tells more than its name."""
    found = words.by_words(query.whole)
    return None if found and found.kind is Kind.SALT else found


def _any_compound(query: Query) -> Ingredient:
    """What the library or `chemicals` knows; failing that, a salt or a heavy additive by its words. Else it raises."""
    text = query.text
    try:
        found = find_component(text) if any(map(_is_in_library, candidate_spellings(text))) else from_outside(text)
    except MissingData as error:
        if worded := words.by_words(query.whole) or words.heavy_liquid(query.whole):
            return worded
        if error.note.code is Naming.NOT_ONE_COMPOUND:
            raise MissingData(Naming.NOT_ONE_COMPOUND(text)) from None  # the whole name, not the part that was tried
        kind = _UNKNOWN.get(error.note.code)
        raise MissingData(Product.MAY_BE_VOLATILE(text, kind=kind)) if kind else error from None
    if isinstance(found, Component):
        return _in_product_tables(query, found.cas or found.name) or query.data.adopted(found)
    return query.unless_own(found)


RESOLVERS: tuple[Callable[[Query], Ingredient | None], ...] = (
    _users_own,
    _exact_compound,
    _users_own_respelled,
    _stock_solution,
    _product_ingredient,
    _cut,
    _reaction_mass,
    _class_by_words,
    _any_compound,
)


def _in_product_tables(query: Query, text: str) -> Ingredient | None:
    """A propellant, a stand-in, a trade blend or a listed solid."""
    text = registry.cas_in(text) or text
    if tables.pattern("propellant").search(text.casefold()):
        return Ingredient(text, molar_mass=50.0, density=0.55, lacks=Product.AEROSOL(text), kind=Kind.GAS)
    found = stand_in(text, query.part) or trade_blend(text, query.part) or listed(text)
    return found and query.unless_own(found)


def _attempt(text: str, data: UserData) -> Ingredient | InputError:
    try:
        return Query(text, data).resolve()
    except InputError as error:
        return error


def _is_in_library(text: str) -> bool:
    name = registry.cas_in(text) or registry.ec_number_in(text) or text
    return bool(in_library(name) or ambiguity.usual_isomer(name) or ambiguity.inci_interpretation(name))


def _may_be(name: str, own: Ingredient) -> bool:
    """Whether the user's data under a cut's number can be of a grade that its name allows."""
    kind, _ = find_kind(name)
    return not (kind and isinstance(own, Cut)) or own.grade.flash_C <= kind.highest.flash_C + SAME_GRADE_K


def _needs_no_number(named: Ingredient, name: str, number: str, data: UserData) -> bool:
    if not (compound := named.compound):
        return bool(data.own(name))
    if compound.cas is None:
        return True
    return compound.cas == number and not compound.name_was_interpreted
