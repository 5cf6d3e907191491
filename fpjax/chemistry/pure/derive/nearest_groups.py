"""Dortmund subgroups for a molecule that they do not cover: each part takes the subgroup that is most like it.

The pairings are model-labelled. They need not add up to the formula, and every result that rests on them says so.
"""

from collections import Counter

from fpjax.chemistry.pure.derive.structure import cover, lacks

SOURCE = "estimated: the nearest subgroups stand in (model-labelled)"

# SMARTS: subgroup, in thermo's numbers. An atom goes to the first pattern that takes it.
_PARTS: dict[str, int] = {
    # Parts that Dortmund UNIFAC lacks.
    "[OX1;$(O~P)]": 72,  # phosphoryl: DMF, which fits the measured γ∞ of phosphates in water and in organic liquids
    "[OX1]~[SX3]": 67,  # any sulfoxide: DMSO
    "[OX2;$(O([Si])[Si])]": 4,  # a siloxane's oxygen is buried and hardly polar: a quaternary carbon
    "N=C=[O,S]": 77,  # isocyanate: COO
    "O[N+](=O)[O-]": 55,  # nitrate: CH2NO2
    "[#6;R][#8][#6](=O)[#8][#6;R]": 113,  # any cyclic carbonate
    "O=[SX4]=O": 110,  # any sulfonyl: sulfolane's
    "[CX4](F)(F)F": 74,
    "[CX4](F)F": 75,
    "[CX4,CX3]F": 76,
    # Acids, esters, amides and other carbonyls.
    "C(=O)[OH]": 42,
    "[CH3]C(=O)O": 21,
    "[CH2]C(=O)O": 22,
    "[CH](=O)O": 23,
    "[#6](=O)[#8X2]": 77,
    "C(=O)[NH2]": 91,
    "C(=O)[NH][CH3]": 92,
    "C(=O)[NH][CH2]": 100,
    "C(=O)N([CH3])[CH3]": 101,
    "C(=O)N([CH2])[CH3]": 102,
    "C(=O)N([CH2])[CH2]": 103,
    "[#6](=O)[#7;!H0]": 100,
    "[#6](=O)[#7]": 103,
    "[CH]=O": 20,
    "[CH3]C=O": 18,
    "[CH2]C=O": 19,
    "[#6]=O": 19,
    # Hydroxyls and ethers.
    "c[OH]": 17,
    "[OH;$(O[CX4H1])]": 81,
    "[OH;$(O[CX4H0])]": 82,
    "[OH]": 14,
    "[CH2]1O[CH]1": 107,
    "[CH2;R][OX2;R][CH2;R]": 27,
    "[CH3][OX2]": 24,
    "[CH2][OX2]": 25,
    "[CX4][OX2]": 26,
    "[#8X2]": 26,
    # Nitrogen and sulfur.
    "c[N+](=O)[O-]": 57,
    "C[N+](=O)[O-]": 55,
    "[CH2]C#N": 41,
    "C#N": 41,
    "c[NH2]": 36,
    "[cH]n[cH]": 37,
    "[CH2][NH2]": 29,
    "[CX4][NH2]": 30,
    "[CH3][NX3H1]": 31,
    "[CH2][NX3H1]": 32,
    "[CH3][NX3H0]": 34,
    "[CH2][NX3H0]": 35,
    "[NH2]": 85,
    "[#7;H1]": 33,
    "n": 39,
    "[#7;+0]": 35,
    "[SH]": 60,
    "s": 106,
    "[CH3][SX2]": 122,
    "[SX2,SX1]": 124,
    # Other halogens.
    "cF": 71,
    "[F;$(F[#6])]": 76,
    "cCl": 53,
    "C(Cl)(Cl)Cl": 51,
    "[CX4](Cl)Cl": 48,
    "[CH2]Cl": 44,
    "[CX4]Cl": 45,
    "[Cl;$(Cl[#6])]": 69,
    "[Br;$(Br[#6])]": 64,
    "[I;$(I[#6])]": 63,
    # The carbon skeleton, in which silicon and phosphorus count as carbon.
    "[CH2]=[CH]": 5,
    "[CH]=[CH]": 6,
    "[CH2]=C": 7,
    "[CH]=C": 8,
    "C=C": 70,
    "[CH]#C": 65,
    "C#C": 66,
    "c[CH3]": 11,
    "c[CX4H2]": 12,
    "c[CX4H1]": 13,
    "[cH]": 9,
    "c": 10,
    "[CH2;R]": 78,
    "[CH;R]": 79,
    "[C;R]": 80,
    "[CH3]": 1,
    "[CH2]": 2,
    "[CH]": 3,
    "[C,Si,P]": 4,
}


def nearest_groups(smiles: str) -> dict[int, int] | None:
    """None where some atom is like none of the parts, as a metal is.

    Also for a peroxide, which may decompose before it flashes, and for a molecule too small to have parts.
    """
    parts = cover(smiles, list(_PARTS)) if lacks(smiles, "OO") and not lacks(smiles, "*~*~*") else None
    return dict(sorted(Counter(_PARTS[part] for part in parts).items())) if parts else None
