"""Whether a substance can evaporate, judged from its formula, its structure and its melting and boiling points."""

import re
from collections.abc import Mapping

import chemicals
from chemicals.identifiers import ChemicalMetadata

from fpjax.chemistry.ingredient import Ingredient, Kind
from fpjax.chemistry.names import cas
from fpjax.chemistry.products.left_out import left_out
from fpjax.chemistry.pure.component import Component
from fpjax.chemistry.pure.derive import constants, outside
from fpjax.chemistry.units import ZERO_CELSIUS

Atoms = Mapping[str, float]

_NONMETALS = {"H", "D", "T", "He", "B", "C", "N", "O", "F", "Ne", "Si", "P", "S", "Cl", "Ar", "Ge", "As", "Se", "Br"}
_NONMETALS |= {"Kr", "Te", "I", "Xe", "Rn"}
_ALKALI = {"Li", "Na", "K", "Rb", "Cs"}
_ALKALINE_EARTH = {"Mg", "Ca", "Sr", "Ba"}
# Others would misread an abbreviation: AcOH, PrOH, TsOH, AmOH.
_METALS_IN_FORMULAS = (
    _ALKALI | _ALKALINE_EARTH | {"Al", "Ti", "Zr", "Cr", "Mn", "Fe", "Co", "Ni", "Cu", "Zn", "Ag", "Pb"}
)
_METALS_IN_FORMULAS |= {"Sn", "Sb", "Mo", "Ce", "Si"}
_OXOACID = re.compile(r"=O|O=|C#N|N#C|=S|\[B-\]|\[P-\]")
_ACID = re.compile(r"C\(=O\)O(?:\)|$)|\(=O\)\(=O\)O(?:\)|$)|OS\(=O\)|P\(=O\)\(O\)|\[N\+\]\(=O\)\(O\)|^(?:Cl|Br|I)$")
_POLYMER = re.compile(r"polymer|resin|^poly(?!ol)", re.IGNORECASE)

# With this many atoms besides hydrogen, a molecule flashes above about 100, 130 and 180 °C.
HEAVY_SOLID_ATOMS, HEAVY_ATOMS, VERY_HEAVY_ATOMS = 14, 17, 22
HIGH_BOILING_K = ZERO_CELSIUS + 300
SOLID_K, CRYSTALLINE_K = ZERO_CELSIUS + 50, ZERO_CELSIUS + 120


def by_evidence(text: str) -> Ingredient | None:
    """The solid or salt that this name, formula or CAS number stands for. None if it may be a liquid, or is unknown."""
    if atoms := _inorganic_formula(text):
        return _inorganic(text, None, atoms)
    record = outside.search(text) if cas.cas_in(text) or re.search(r"[^\W\d]{3}", text) else None
    if not record or not record.formula or not (cas.cas_in(text) or outside.is_believable(text, record)):
        return None
    atoms = chemicals.simple_formula_parser(record.formula)
    name = record.common_name if cas.cas_in(text) else text
    number = cas.cas_in(text) or record.CASs
    if "C" not in atoms or "H" not in atoms:
        return _inorganic(name, number, atoms)
    if record.CASs != number and cas.may_be_a_mixture(number):
        return None  # filed under one of its ingredients
    molecules = record.smiles.split(".")
    if atoms.keys() - _NONMETALS:
        kind = _metal_organic(atoms, molecules)
    elif len(molecules) > 1:
        kind = _several_molecules(record, molecules)
    else:
        kind = Kind.NONVOLATILE if _is_heavy_solid(record, atoms) else None
    if kind is None:
        return None
    molar_mass = None if _POLYMER.search(record.common_name) else record.MW
    strength = _ionic_strength(atoms) if kind is Kind.SALT else 0.0
    return left_out(kind, name, number, source="its structure", molar_mass=molar_mass, ionic_strength=strength)


def too_heavy_to_matter(compound: Component) -> Ingredient | None:
    """A compound that lacks data need not stop its row if it cannot evaporate."""
    if compound.vapor_pressure and (compound.flash_point or not compound.burns) and compound.groups.get("dortmund"):
        return None
    measured = compound.vapor_pressure and not compound.vapor_pressure.estimated
    boils_high = measured and (compound.boiling_K or 0) >= HIGH_BOILING_K
    if not (boils_high or _is_heavy(compound.formula or "", compound.smiles or "", HEAVY_ATOMS)):
        return None
    return left_out(
        Kind.NONVOLATILE, compound.name, compound.cas, source="its structure", molar_mass=compound.molar_mass
    )


def _is_heavy(formula: str, smiles: str, least: int) -> bool:
    """Whether a molecule is too large to evaporate. Size does not tell for silanes, fluorocarbons and peroxides."""
    atoms = chemicals.simple_formula_parser(formula)
    if atoms.keys() - {"C", "H", "N", "O", "P", "S", "Cl", "Br", "I"} or "OO" in smiles or "." in smiles:
        return False
    return sum(count for element, count in atoms.items() if element != "H") >= least


def _inorganic_formula(text: str) -> Atoms | None:
    if not re.fullmatch(r"(?:[A-Z][a-z]?\d*|\(|\)\d)+", text) or not re.search(r"[a-z\d]|^K(?:I|F)$", text):
        return None
    try:
        atoms = chemicals.nested_formula_parser(text)
    except (ValueError, IndexError):
        return None
    known = atoms.keys() <= _NONMETALS | _METALS_IN_FORMULAS and (atoms.keys() & _METALS_IN_FORMULAS or "NH4" in text)
    return atoms if known and ("C" not in atoms or "CO3" in text) else None


def _inorganic(name: str, number: str | None, atoms: Atoms) -> Ingredient | None:
    metals = atoms.keys() - _NONMETALS
    ammonium = "N" in atoms and atoms.get("H", 0) >= 4 and atoms.keys() & {"Cl", "Br", "F", "S", "P"}
    network = atoms.keys() & {"Si", "B", "As", "P"} and "O" in atoms and "C" not in atoms
    hydride = "H" in atoms and not atoms.keys() & {"O", "N", "F", "S"}
    carbonyl = "C" in atoms and atoms["C"] == atoms.get("O")
    if not (metals or ammonium or network) or (hydride and not ammonium) or carbonyl:
        return None
    anion_dissolves = atoms.keys() & {"Cl", "Br", "I", "N"} or ("S" in atoms and "O" in atoms)
    dissolves = (
        ammonium
        or (metals & _ALKALI and not metals & {"Al", "Zn"})
        or (anion_dissolves and not metals & {"Ba", "Pb", "Ag"})
    )
    if not metals and "H" in atoms and "Si" not in atoms:
        dissolves = True  # an acid
    return left_out(
        Kind.SALT if dissolves else Kind.SOLID,
        name,
        number,
        source="its formula",
        molar_mass=chemicals.molecular_weight(dict(atoms)),
        ionic_strength=_ionic_strength(atoms) if dissolves else 0.0,
    )


def _ionic_strength(atoms: Atoms) -> float:
    """From the cations, taking one anion with all their charge, as in Na2SO4; or, with halides, one for each."""
    charges = {
        metal: 1 if metal in _ALKALI else 3 if metal in ("Al", "Fe") else 2 for metal in atoms.keys() - _NONMETALS
    }
    cations = [(charge, atoms[metal]) for metal, charge in charges.items()] or [(1, min(atoms.get("N", 1), 3))]
    total = sum(charge * count for charge, count in cations)
    anion = 1 if atoms.keys() & {"F", "Cl", "Br", "I"} else min(total, 3)
    return (sum(count * charge**2 for charge, count in cations) + total * anion) / 2


def _metal_organic(atoms: Atoms, molecules: list[str]) -> Kind | None:
    """A salt of an organic acid, or a large complex. Alkoxides and metal alkyls may be flammable liquids."""
    organic = [molecule for molecule in molecules if re.search(r"C(?![a-z])", molecule)]
    large = [molecule for molecule in organic if len(re.findall(r"C(?![a-z])", molecule)) >= HEAVY_ATOMS]
    ions = [molecule for molecule in organic if _OXOACID.search(molecule) and not re.search(r"C#O|O\+", molecule)]
    if len(molecules) == 1 or not all(molecule in ions or molecule in large for molecule in organic):
        return None
    return Kind.SALT if atoms.keys() & _ALKALI or atoms["C"] <= 6 else Kind.NONVOLATILE


def _several_molecules(record: ChemicalMetadata, molecules: list[str]) -> Kind | None:
    """An organic salt, or a polymer drawn as its monomers. Anything else may be a mixture of liquids."""
    if any(_POLYMER.search(name) for name in (record.common_name, *record.synonyms[:10])):
        return Kind.NONVOLATILE
    cation = any(re.search(r"\[(?:N|P|S)H?\d?\+\]", ion) and "-]" not in ion for ion in molecules)
    acid, base = ({at for at, m in enumerate(molecules) if re.search(form, m)} for form in (_ACID, "N(?![a-z+])"))
    return Kind.SALT if cation or (acid and base and len(acid | base) > 1) else None


def _is_heavy_solid(record: ChemicalMetadata, atoms: Atoms) -> bool:
    """Naphthalene, camphor and phenol are solids too, but flash at 60 to 80 °C."""
    melting, boiling = constants.melting_point(record.CASs), constants.boiling_point(record.CASs, ())
    melting_K = melting.number if melting else 0.0
    large = sum(atoms.values()) - atoms["H"] >= HEAVY_SOLID_ATOMS and not atoms.keys() & {"Si", "F"}
    if melting_K >= SOLID_K and (large or (boiling and boiling.number >= HIGH_BOILING_K)):
        return True
    polar = atoms.get("O", 0) + atoms.get("N", 0) >= 3 and ("N" in atoms or re.search(r"O\)|O$", record.smiles))
    crystalline = bool(polar) and melting_K >= CRYSTALLINE_K
    return not boiling and (crystalline or _is_heavy(record.formula, record.smiles, VERY_HEAVY_ATOMS))
