"""One ingredient from what a name stands for and what the CAS number beside it does."""

from dataclasses import replace

from fpjax.chemistry.cuts.named import SAME_GRADE_K
from fpjax.chemistry.ingredient import Ingredient, Kind
from fpjax.chemistry.names import cas as registry
from fpjax.chemistry.names.agreement import agreement
from fpjax.chemistry.names.spelling import without_remarks
from fpjax.chemistry.products import words
from fpjax.chemistry.products.mixing import flash_K
from fpjax.core.errors import InputError, MissingData
from fpjax.core.notes.note import Note
from fpjax.core.notes.products import Product
from fpjax.core.notes.substances import Naming


def reconcile(named: Ingredient | InputError, numbered: Ingredient | InputError, name: str, number: str) -> Ingredient:
    """`named` and `numbered` are what each stands for alone, or why it stands for nothing."""
    if isinstance(numbered, InputError):
        return _by_name_alone(named, name, number, numbered)
    if isinstance(named, InputError):
        return _by_number_alone(numbered, name)
    return _by_both(named, numbered, name, number)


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


def _by_both(named: Ingredient, numbered: Ingredient, name: str, number: str) -> Ingredient:
    """A number settles a trade name or an isomer. Otherwise the more flammable of the two wins, or they clash."""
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
        if agreement(named.compound, numbered.compound).is_same_formula:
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
