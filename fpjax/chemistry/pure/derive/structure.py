"""What can be read from a SMILES. It needs the `smiles` extra, and never the network."""

import warnings
from collections.abc import Sequence
from importlib.util import find_spec
from typing import Any, NamedTuple

from fpjax.core.errors import MissingData

NEEDS_EXTRA = "reading a SMILES needs the `smiles` extra: run `pip install '.[smiles]'` in the fpjax checkout"
MOST_HEAVY_ATOMS = 100  # fragmenting is an integer program


class Structure(NamedTuple):
    """The identifiers of one molecule."""

    smiles: str  # canonical
    formula: str
    inchi_key: str


def has_extra() -> bool:
    """Whether the optional packages for SMILES are installed."""
    return find_spec("ugropy") is not None


def read_smiles(smiles: str) -> Structure:
    """Raises MissingData where the SMILES cannot be used, or the `smiles` extra is not installed."""
    if not has_extra():
        raise MissingData(NEEDS_EXTRA)
    from rdkit import Chem, rdBase
    from rdkit.Chem import Descriptors, rdMolDescriptors

    molecule = _molecule(smiles)
    if molecule is None:
        raise MissingData(f"{smiles!r} is not a valid SMILES of at most {MOST_HEAVY_ATOMS} heavy atoms")
    if len(Chem.GetMolFrags(molecule)) > 1:
        raise MissingData(f"the SMILES {smiles!r} is a salt or a mixture: give each liquid as a component of its own")
    unknown_atom = any(atom.GetAtomicNum() == 0 for atom in molecule.GetAtoms())
    if unknown_atom or Chem.GetFormalCharge(molecule) or Descriptors.NumRadicalElectrons(molecule):
        raise MissingData(f"the SMILES {smiles!r} is an ion, a radical or a fragment, not a molecule")
    with rdBase.BlockLogs():
        key = Chem.MolToInchiKey(molecule)
    return Structure(Chem.MolToSmiles(molecule), rdMolDescriptors.CalcMolFormula(molecule), key)


def fragments(smiles: str, table: str) -> list[dict[int, int]]:
    """Each way to cover the molecule with the fewest subgroups of `table`, in a fixed order."""
    ways = _fragmented(smiles, table)
    return [dict(way) for way in sorted(sorted(way.subgroups_num.items()) for way in ways)]


def cover(smiles: str, patterns: Sequence[str]) -> list[str] | None:
    """The SMARTS `patterns` that take up an organic molecule's atoms, earlier ones first. None if an atom is left."""
    molecule = _single_molecule(smiles)
    if molecule is None or not _matches(molecule, "[#6]"):
        return None
    free, used = set(range(molecule.GetNumAtoms())), []
    for pattern in patterns:
        for atoms in _matches(molecule, pattern):
            if free.issuperset(atoms):
                free.difference_update(atoms)
                used.append(pattern)
    return None if free else used


def lacks(smiles: str, pattern: str) -> bool:
    """Whether the molecule can be read, and does not hold the SMARTS `pattern`."""
    molecule = _single_molecule(smiles)
    return molecule is not None and not _matches(molecule, pattern)


def holds(smiles: str, patterns: Sequence[str]) -> list[bool] | None:
    """Whether the molecule holds each of the SMARTS `patterns`. None if it cannot be read."""
    molecule = _single_molecule(smiles)
    return None if molecule is None else [bool(_matches(molecule, pattern)) for pattern in patterns]


def joback_boiling_point(smiles: str) -> float | None:
    """In kelvin, by Joback's group contributions. None where a group is lacking."""
    if smiles.count("[Si]") == 1:  # Joback has no silicon, but a silane boils near its carbon analog
        smiles = smiles.replace("[Si]", "C")
    estimates = [way.normal_boiling_point for way in _fragmented(smiles, "joback") if way.subgroups]
    return min((float(estimate.magnitude) for estimate in estimates if estimate is not None), default=None)


def _fragmented(smiles: str, model: str) -> list[Any]:
    molecule = _single_molecule(smiles)
    if molecule is None:
        return []
    with warnings.catch_warnings(action="ignore"):
        import ugropy

        return getattr(ugropy, model).get_groups(molecule, "mol", search_multiple_solutions=True)


def _matches(molecule: Any, pattern: str) -> Sequence[Sequence[int]]:
    from rdkit import Chem

    return molecule.GetSubstructMatches(Chem.MolFromSmarts(pattern))


def _single_molecule(smiles: str) -> Any:
    return _molecule(smiles) if has_extra() and "." not in smiles else None


def _molecule(smiles: str) -> Any:
    from rdkit import Chem, rdBase

    if len(smiles.split()) != 1 or not smiles.isascii():  # RDKit would stop reading there, in silence
        return None
    with rdBase.BlockLogs():
        molecule = Chem.MolFromSmiles(smiles)
    return molecule if molecule is not None and molecule.GetNumHeavyAtoms() <= MOST_HEAVY_ATOMS else None
