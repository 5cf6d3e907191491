"""From what a user typed to a component, or to the reason why it stands for none."""

import re
from dataclasses import replace

from fpjax.chemistry.names import ambiguity, cas
from fpjax.chemistry.names.agreement import narrows
from fpjax.chemistry.names.spelling import (
    in_natural_order,
    is_formula,
    is_index_name,
    is_polymer_name,
    normalize,
    smiles_in,
    synonyms_in,
    tidy,
    without_remarks,
)
from fpjax.chemistry.pure.component import Component
from fpjax.chemistry.pure.library import in_library, library
from fpjax.core.errors import MissingData
from fpjax.core.notes.note import Note
from fpjax.core.notes.substances import Naming

LONGEST_NAME = 500
MOST_CHOICES = 8

_GRADE = re.compile(
    r"(?:,? |,| ?\()(?:anhydrous|absolute|abs\.|dry|(?:extra )?pure|monomer|inhibited|stabili[sz]ed"
    r"|(?:ACS|HPLC|USP|NF|FCC|reagent|technical|analytical|(?:food|battery|urethane|cosmetic)(?= grade))"
    r"(?: reagent)?(?: grade)?|p\.a\.|(?:[≥>]=? ?)?(?:99(?:[.,]\d+)?|100) ?\+?%)\)?$",
    re.IGNORECASE,
)
_TRAILING_POSITION = re.compile(r"(?:, ?| \()([nomp]|iso|sec|tert|cis|trans|\d(?:,\d)*(?=-))-?\)?$", re.IGNORECASE)
_MIXED_ISOMERS = re.compile(
    r",? \(?(?:(?:mixture of |mixed |all |(?:[omp]-?(?:[,/&]| and)* ?){2,3})?isomer(?:s|(?:ic)? mixture)|mixed)\)?$",
    re.IGNORECASE,
)
_CHEMICAL_WORD = re.compile(r"(?:ether|ester|acid|[ai]te|ide|[aei]ne|one|ol|al|yl|oxy|oxime)s?\b", re.IGNORECASE)
_DILUTION = re.compile(r"\d ?(?:wt|vol)?\.? ?%|\bproof\b|\baqueous\b|\baq\b", re.IGNORECASE)


def find_component(name: str) -> Component:
    """The component for a name, a synonym, a CAS number or a SMILES. What is unknown about it stays None.

    Raises MissingData where `name` does not stand for exactly one substance.
    """
    text = tidy(name)
    if not normalize(text) or len(text) > LONGEST_NAME:
        raise MissingData(Naming.EMPTY_NAME() if len(text) <= LONGEST_NAME else Naming.NAME_TOO_LONG())
    text = cas.cas_in(text) or cas.ec_number_in(text) or text
    if solvent := in_library(text):
        return solvent
    if isomer := ambiguity.usual_isomer(text):
        return _as_one_isomer(isomer, text)
    if solvent := ambiguity.inci_interpretation(text):
        return _interpreted_as(solvent, Naming.NAME_INTERPRETED, text)
    if (smiles := smiles_in(text)) is not None:
        return _from_smiles(smiles, None)
    if reworded := _reworded(text):
        return reworded
    _refuse_if_not_one_compound(text)
    return _from_number(text) or _from_index_name(text) or _from_synonyms(text) or _from_other_name(text)


def component_from_smiles(name: str, smiles: str) -> Component:
    """The substance with this structure, under the user's own name."""
    text = tidy(smiles)
    return replace(_from_smiles(smiles_in(text) or text, name), name=name)


def identity_in(refusal: Note) -> Component | None:
    """What is known of a salt or a resin that `find_component` refused, for a data file to build on."""
    if refusal.code is not Naming.SEVERAL_MOLECULES:
        return None
    known = {field: refusal[field] for field in ("cas", "formula", "smiles", "molar_mass", "density")}
    return Component(refusal.subject[0], **known)


def _reworded(text: str) -> Component | None:
    """Catalogs write `toluene, anhydrous`, `xylene, o-` and `decalin, mixture of isomers`."""
    if (plain := without_remarks(text)) != text and normalize(plain):
        return find_component(plain)
    if grade := _GRADE.search(text):
        return find_component(text[: grade.start()])
    if position := _TRAILING_POSITION.search(text):
        return _quietly(f"{position[1]}-{text[: position.start()]}")
    if mixed := _MIXED_ISOMERS.search(text):
        component = find_component(text[: mixed.start()])
        return component if ambiguity.usual_isomer(text[: mixed.start()]) else _as_one_isomer(component, text)
    return None


def _refuse_if_not_one_compound(text: str) -> None:
    if meanings := ambiguity.meanings(text):
        raise MissingData(Naming.AMBIGUOUS_NAME(text, choices=meanings[:MOST_CHOICES]))
    if ambiguity.is_mixture(text) or is_polymer_name(text):
        raise MissingData(Naming.NOT_ONE_COMPOUND(text))
    if _DILUTION.search(text):
        raise MissingData(Naming.DILUTION_AS_NAME(text))
    if is_formula(text):
        from fpjax.chemistry.pure.derive.outside import hill_formula

        formula = hill_formula(text)
        isomers = [solvent.name for solvent in library() if solvent.formula == formula]
        code = Naming.FORMULA_OF_ISOMERS if isomers else Naming.FORMULA_AS_NAME
        raise MissingData(code(text, choices=isomers[:MOST_CHOICES]))
    if len(alike := ambiguity.isomers_named(text)) > 1:
        raise MissingData(Naming.AMBIGUOUS_ISOMER(text, choices=[c.name for c in alike[:MOST_CHOICES]]))


def _from_number(text: str) -> Component | None:
    """A CAS number, or what a spreadsheet made of one."""
    if cas.cas_in(text):
        if not cas.is_valid(text):
            raise MissingData(Naming.BAD_CHECK_DIGIT(text))
        return _from_cas(text)
    if cas.ec_number_in(text):
        raise MissingData(Naming.EC_NUMBER(text))
    if (numbers := cas.before_date(text)) is not None:
        kind, found = "date", [solvent for number in numbers if (solvent := in_library(number))]
        found = found or [component for number in numbers if (component := _quietly(number))]
    elif (numbers := cas.before_number(text)) is not None:
        # One number in ten has a fitting check digit, so only the library's few are believed.
        kind, found = "number", [solvent for number in numbers if (solvent := in_library(number))]
    else:
        return None
    if len(found) != 1:
        raise MissingData(Naming.CAS_MANGLED(text, kind=kind))
    return _interpreted_as(found[0], Naming.CAS_RECOVERED, text, kind=kind)


def _from_index_name(text: str) -> Component | None:
    """`ethanol, 2-butoxy-` or `acetic acid, butyl ester`."""
    natural = in_natural_order(text)
    if natural is None or is_polymer_name(natural):
        return None
    if is_index_name(text):
        return _quietly(natural)
    # Two names with a comma between them, turned round, could spell a third by chance.
    return in_library(natural) if not all(map(in_library, synonyms_in(text) or [""])) else None


def _from_synonyms(text: str) -> Component | None:
    """In `isopropanol (IPA)` or `xylene; xylol (1330-20-7)`, every name that is known must agree."""
    found = {name: _quietly(name) for name in synonyms_in(text)}
    known = {name: component for name, component in found.items() if component}
    if not known:
        return None
    best = min(known.values(), key=lambda component: (component.name_was_interpreted, len(component.notes)))
    best = next((component for component in known.values() if narrows(best, component)), best)
    for name, component in known.items():
        open_isomer = (
            ambiguity.usual_isomer(name) and component.formula == best.formula and not best.name_was_interpreted
        )
        if (component.cas, component.name) != (best.cas, best.name) and not (
            open_isomer or narrows(component, best) or best.name in ambiguity.meanings(name)
        ):
            raise MissingData(Naming.TWO_NAMES(text, names=(best.name, component.name)))
    unknown = [name for name in found if name not in known and best.name not in ambiguity.meanings(name)]
    if not unknown:
        return best
    # One known name vouches only for remarks in brackets, and not for one that may be the rest of a longer name.
    vouched = len(known) > 1 or all(
        f"({name})" in text and (not _CHEMICAL_WORD.search(name) or best.name in ambiguity.suggestions(name))
        for name in unknown
    )
    if not vouched or any(_may_be_another(name, best) for name in unknown):
        return None
    return _interpreted_as(best, Naming.SYNONYM_PASSED_OVER, text, unknown=unknown)


def _may_be_another(name: str, component: Component) -> bool:
    """Whether a name that does not resolve may yet be a second liquid: a class, a blend, or a misspelled solvent."""
    close = ambiguity.suggestions(name)
    alike = [isomer.name for isomer in ambiguity.isomers_named(name)]
    return ambiguity.is_reserved(name) or any(choices and component.name not in choices for choices in (close, alike))


def _from_cas(number: str) -> Component:
    from fpjax.chemistry.pure.derive import outside

    record = outside.search(number)
    # `chemicals` files some oils and petroleum cuts under their main ingredient, and polymers under their monomer.
    if record is None or outside.is_polymer(record) or (record.CASs != number and cas.may_be_a_mixture(number)):
        raise MissingData(Naming.UNKNOWN_CAS(number))
    component = outside.from_record(record)
    if record.CASs == number:
        return component
    return _interpreted_as(component, Naming.CAS_INTERPRETED, number)


def _from_other_name(text: str) -> Component:
    """Ask `chemicals`, whose synonyms include brand names, codes and plain mistakes."""
    from fpjax.chemistry.pure.derive import outside

    record = outside.search(text) if re.search(r"[^\W\d]{3}", text) else None
    if record and outside.is_polymer(record):
        raise MissingData(Naming.NOT_ONE_COMPOUND(text))
    if record and not outside.contradicts(text, record.smiles):
        if outside.is_own_name(text, record):
            return outside.from_record(record)
        if not _is_abbreviation(text) and outside.is_believable(text, record):
            return _interpreted_as(outside.from_record(record), Naming.NAME_INTERPRETED, text)
    if not record and (solvent := ambiguity.completed(text)):
        return _interpreted_as(solvent, Naming.NAME_COMPLETED, text)
    if close := ambiguity.suggestions(text):
        raise MissingData(Naming.MISSPELLED_NAME(text, choices=close))
    if record:
        raise MissingData(Naming.AMBIGUOUS_SYNONYM(text))
    raise MissingData(Naming.UNKNOWN_NAME(text))


def _from_smiles(smiles: str, name: str | None) -> Component:
    if spelled_alike := [solvent for solvent in library() if solvent.smiles == smiles]:
        return _most_flammable(spelled_alike, smiles)
    from fpjax.chemistry.pure.derive import outside, structure

    molecule = structure.read_smiles(smiles)
    if isomers := outside.library_stereoisomers(molecule):
        return _most_flammable(isomers, smiles)
    record = outside.search(f"InChIKey={molecule.inchi_key}")
    return outside.from_record(record) if record else outside.from_structure(name or molecule.smiles, molecule)


def _most_flammable(isomers: list[Component], smiles: str) -> Component:
    chosen = min(isomers, key=lambda isomer: isomer.flash_point.kelvin if isomer.flash_point else float("inf"))
    return chosen if len(isomers) == 1 else _as_one_isomer(chosen, smiles)


def _quietly(text: str) -> Component | None:
    try:
        return find_component(text)
    except MissingData:
        return None


def _is_abbreviation(text: str) -> bool:
    letters = len(normalize(text))
    return letters <= 4 or (letters <= 6 and not (text.islower() or text.istitle()))


def _as_one_isomer(isomer: Component, text: str) -> Component:
    return _interpreted_as(isomer, Naming.ISOMER_CHOSEN, text)


def _interpreted_as(component: Component, code: Naming, text: str, **values: object) -> Component:
    return replace(component, notes=(code(text, name=component.name, cas=component.cas, **values), *component.notes))
