"""The compounds that the data name, with their Dortmund groups."""

import functools
from collections.abc import Mapping
from dataclasses import replace

from rdkit import Chem
from thermo.unifac import UNIFAC_group_assignment_DDBST

from fpjax.chemistry.mixtures.models import model_spec
from fpjax.chemistry.mixtures.unifac_tables import unifac_table
from fpjax.chemistry.names.compounds import find_component
from fpjax.chemistry.pure.library import library

# Outside the library, but shipped in water: the three methylamines, ethylamine and ethylene oxide.
GASES = [
    replace(find_component(cas), tags=("gas",)) for cas in ("74-89-5", "124-40-3", "75-50-3", "75-04-7", "75-21-8")
]
LIBRARY = {solvent.cas: solvent for solvent in (*GASES, *library()) if solvent.cas and "dortmund" in solvent.groups}
CARBOXYL = {42, 43}  # the subgroups COOH and HCOOH
PUBLISHED = unifac_table(model_spec("dortmund2").groups)


@functools.cache
def subgroups(cas: str) -> Mapping[int, float]:
    """Empty where unknown. A compound from outside the library still teaches the groups that it is made of."""
    if cas in LIBRARY:
        return LIBRARY[cas].groups["dortmund"]
    found = UNIFAC_group_assignment_DDBST(cas, "MODIFIED_UNIFAC")
    return found if all(number < len(PUBLISHED.main_group) and PUBLISHED.main_group[number] for number in found) else {}


@functools.cache
def structure(smiles: str) -> str | None:
    """One spelling for each structure."""
    molecule = Chem.MolFromSmiles(smiles)
    return molecule and Chem.MolToSmiles(molecule)


def family(cas: str) -> str:
    return LIBRARY[cas].tags[0]


def is_acid(cas: str) -> bool:
    return not CARBOXYL.isdisjoint(subgroups(cas))
