"""Components that the library does not hold."""

import re
from dataclasses import replace
from functools import cache

import chemicals
from chemicals.identifiers import ChemicalMetadata

from fpjax.chemistry.names.spelling import is_polymer_name, normalize, stem
from fpjax.chemistry.pure.component import Component
from fpjax.chemistry.pure.derive import constants
from fpjax.chemistry.pure.derive.structure import Structure, lacks, read_smiles
from fpjax.chemistry.pure.library import in_library, library
from fpjax.chemistry.units import ROOM_K, ZERO_CELSIUS
from fpjax.core.errors import MissingData
from fpjax.core.notes.note import Note
from fpjax.core.notes.substances import Datum, Naming

_SYSTEMATIC = re.compile(r"meth|eth[ya]|prop|but[ya]|pent|hex|hept|oct[ya]|non[ya]|dec[ya]|benz|phen|chlor| acid")
# A word in a name, and the SMARTS that its structure must then hold.
_NAMED_PARTS = {
    r"(?<!1,3-)propylene ?glycol": "[CH3][CH](O)[CH2]O",
    r"(?<!m)ethylene ?glycol": "O[CH2][CH2]O",
    r"(?<!fluoro)(?<!oxy)isoprop(?:yl(?!idene)|oxy)": "[CH3][CX4][CH3]",
    r"(?<!fluoro)isobut(?:yl|oxy)": "[CH3][CX4]([CH3])[CX4]",
    r"\bt(?:ert)?-but(?:yl|oxy)": "[CH3]C([CH3])[CH3]",
    r"2-ethylhex": "CCCCC(CC)C",
    r"acetate$": "CC(=O)O",
    r"acrylate$": "C=CC(=O)O",
    r"chloro|chloride": "Cl",
    r"fluoro": "F",
    r"sil(?:ox)?ane": "[Si]",
}
_GREEK = str.maketrans({"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon"})


def search(text: str) -> ChemicalMetadata | None:
    """The record that `chemicals` has for a name, a CAS number or an InChI key, or None."""
    # `chemicals` tries any text as a formula first, and so makes the ion N³⁻ of N-Cyclohexyl-2-Pyrrolidone.
    is_name = re.search(r"[a-z]{3}|[A-Z]{5}| ", text) and not text.startswith("InChI")
    try:
        return chemicals.search_chemical((text.lower() if is_name else text).translate(_GREEK)) or None
    except (ValueError, KeyError, IndexError):
        return None


def hill_formula(text: str) -> str:
    """`CH3CH2OH` as `C2H6O`. Text that is no formula comes back unchanged."""
    try:
        return chemicals.atoms_to_Hill(chemicals.nested_formula_parser(re.sub("[-=]", "", text)))
    except (ValueError, IndexError):
        return text


def is_own_name(text: str, record: ChemicalMetadata) -> bool:
    """Whether `text` is the record's main name, and leaves out no position that its systematic name has."""
    key, systematic = normalize(text), record.iupac_name
    if key == normalize(systematic):
        return True
    return key == normalize(record.common_name) and key != stem(systematic)


def is_believable(text: str, record: ChemicalMetadata) -> bool:
    """A synonym counts if it reads like chemistry or names something that boils. "Balance" is a brand of sedative."""
    boils = constants.tabulated(record.CASs, chemicals.Tb, chemicals.Tb_methods)
    return bool(boils or _SYSTEMATIC.search(text.lower()) or normalize(text) == normalize(record.common_name))


def contradicts(name: str, smiles: str) -> bool:
    """Whether the structure lacks a part that `name` states. Synonyms are often filed under an isomer."""
    stated = (part for word, part in _NAMED_PARTS.items() if re.search(word, name, re.IGNORECASE))
    return any(lacks(smiles, part) for part in stated)


def is_polymer(record: ChemicalMetadata) -> bool:
    """Such a record holds the structure of a monomer, or of a short piece of the chain."""
    in_polymer_block = 9000 <= int(record.CASs.split("-")[0]) < 9100
    return in_polymer_block or is_polymer_name(record.common_name)


def library_stereoisomers(molecule: Structure) -> list[Component]:
    """The library's solvent with this structure, or those that differ from it in stereochemistry alone."""
    keyed = [(read_smiles(s.smiles).inchi_key, s) for s in library() if s.smiles and s.formula == molecule.formula]
    same = [solvent for key, solvent in keyed if key == molecule.inchi_key]
    return same or [solvent for key, solvent in keyed if key[:14] == molecule.inchi_key[:14]]


@cache
def from_record(record: ChemicalMetadata) -> Component:
    """Raises MissingData for a salt, or for a resin that is filed under its monomers."""
    name = next((name for name in (record.common_name, record.iupac_name) if re.search("[a-z]{3}", name)), record.CASs)
    if solvent := in_library(record.CASs):
        return solvent
    if "." in record.smiles:
        identity = {"cas": record.CASs, "formula": record.formula, "smiles": record.smiles, "molar_mass": record.MW}
        density = constants.density(record.CASs, chemicals.simple_formula_parser(record.formula), record.smiles)
        raise MissingData(Naming.SEVERAL_MOLECULES(name, **identity, density=density and float(density.number)))
    return _described(Component(name, record.CASs, record.formula, record.smiles))


def from_structure(name: str, molecule: Structure) -> Component:
    """A compound that no table has, with all its data estimated."""
    return _described(Component(name, formula=molecule.formula, smiles=molecule.smiles))


def _described(known: Component) -> Component:
    from fpjax.chemistry.pure.derive.describe import describe  # thermo is slow to import, and a misspelling needs none

    if _is_fully_halogenated(known):
        known = replace(known, flammable=False, sources={"flammable": "saturated and fully halogenated"})
    component = describe(known)
    return replace(component, notes=(*component.notes, *_state_notes(component)))


def _is_fully_halogenated(known: Component) -> bool:
    """An alkane or a cycloalkane without hydrogen, or a perfluorinated ether or amine."""
    elements = chemicals.simple_formula_parser(known.formula or "").keys()
    saturated = bool(known.smiles) and not re.search(r"[=#c\[]|OO", re.sub(r"\[C@+\]", "C", known.smiles or ""))
    return saturated and {"C"} < elements and (elements <= {"C", *constants.HALOGENS} or elements <= set("CFON"))


def _state_notes(component: Component) -> list[Note]:
    if component.boiling_K and component.boiling_K < ROOM_K:
        return [Datum.GAS(component.name, celsius=component.boiling_K - ZERO_CELSIUS)]
    if component.melting_K and component.melting_K > ROOM_K:
        return [Datum.SOLID(component.name, celsius=component.melting_K - ZERO_CELSIUS)]
    return []
