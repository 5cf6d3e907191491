"""UNIFAC subgroups of a molecule, in thermo's numbers. An assignment counts only if it adds up to the formula."""

from collections import Counter
from collections.abc import Mapping

from thermo import unifac

from fpjax.chemistry.pure.derive.constants import Atoms
from fpjax.chemistry.pure.derive.structure import fragments

Groups = Mapping[int, float]

SUBGROUPS = {"dortmund": unifac.DOUFSG, "unifac": unifac.UFSG}
_DDB_NAMES = {"dortmund": "MODIFIED_UNIFAC", "unifac": "UNIFAC"}

# Dortmund's cyclic ethers hold both carbons beside the oxygen: whole (27), or one shared with the next oxygen (83).
# thermo and ugropy list them as CH2O, but the parameters were fitted to these.
_RING_CH2, _RING_ETHER, _SHARED_RING_ETHER = 78, 27, 83
_CYCLIC_ETHER = {"dortmund": _SHARED_RING_ETHER, "unifac": _RING_ETHER}  # as ugropy numbers a ring's CH2O
_CYCLIC_ETHER_ATOMS: dict[int, dict[str, float]] = {
    _RING_ETHER: {"C": 2, "H": 4, "O": 1},
    _SHARED_RING_ETHER: {"C": 1.5, "H": 3, "O": 1},
}

_DORTMUND_KINDS = {
    "hydroxyl": (14, 15, 62, 62, 81, 82),  # 62 is a whole glycol, with two
    "phenol": (17,),
    "acid": (42, 43),
    "amine": (28, 29, 30, 31, 32, 33, 36, 85),
    "nitro": (54, 55, 56, 57),
    "chain": (2,),
    "ring": (78, 79, 80),
}


def count(dortmund: Groups, kind: str) -> float:
    """How many of a molecule's Dortmund subgroups are of one sort, such as `hydroxyl`."""
    return sum(dortmund.get(subgroup, 0) for subgroup in _DORTMUND_KINDS[kind])


def assign(table: str, cas: str | None, smiles: str, atoms: Atoms) -> tuple[Groups, str] | None:
    """The published assignment if it is sound, else one found from the structure; with its source."""
    published = unifac.UNIFAC_group_assignment_DDBST(cas, _DDB_NAMES[table]) if cas else {}
    if adds_up(table, published, atoms):
        return published, "Dortmund Data Bank"
    # Of equally short covers, one that treats an oxygen in a ring as a cyclic ether comes first.
    for found in sorted(fragments(smiles, table), key=lambda way: -way.get(_CYCLIC_ETHER[table], 0)):
        groups = _with_whole_ring_ethers(found) if table == "dortmund" else found
        if adds_up(table, groups, atoms):
            return groups, "from the structure, by ugropy"
    return None


def adds_up(table: str, groups: Groups, atoms: Atoms) -> bool:
    """Whether these subgroups hold exactly the molecule's atoms."""
    return groups.keys() <= SUBGROUPS[table].keys() and atoms_of(table, groups) == dict(atoms)


def atoms_of(table: str, groups: Groups) -> dict[str, float]:
    """The formula that these subgroups add up to, by element."""
    corrected = _CYCLIC_ETHER_ATOMS if table == "dortmund" else {}
    total: dict[str, float] = {}
    for subgroup, number in groups.items():
        for atom, each in corrected.get(subgroup, SUBGROUPS[table][subgroup].atoms).items():
            total[atom] = total.get(atom, 0) + number * each
    return {atom: number for atom, number in total.items() if number}


def _with_whole_ring_ethers(found: Mapping[int, int]) -> dict[int, int]:
    """Give each of ugropy's ring CH2O the ring CH2 that belongs to it, or half of one where they run short."""
    groups = Counter(found)
    oxygens = groups[_SHARED_RING_ETHER]
    whole = min(oxygens, max(2 * groups[_RING_CH2] - oxygens, 0))
    groups.update({_RING_ETHER: whole, _SHARED_RING_ETHER: -whole, _RING_CH2: -whole - (oxygens - whole) // 2})
    return dict(+groups)
