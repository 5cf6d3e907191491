"""The reactive groups that an ingredient holds, as a bit mask."""

import re
from enum import IntFlag, auto
from functools import cache, reduce
from itertools import chain
from operator import or_
from pathlib import Path

from fpjax.chemistry.ingredient import Ingredient
from fpjax.chemistry.pure.component import Component
from fpjax.chemistry.pure.derive import structure

# The groups of each SMILES in the library, so that those need no RDKit. `data/library/reactive.py` writes it.
TABLE = Path(__file__).with_name("reactive_groups.tsv")


class Group(IntFlag):
    """A functional group or a class of substances, as compatibility charts list them."""

    WATER = auto()
    ALCOHOL = auto()
    PHENOL = auto()
    THIOL = auto()
    ORGANIC_ACID = auto()
    MINERAL_ACID = auto()
    CAUSTIC = auto()
    ALIPHATIC_AMINE = auto()  # and ammonia
    AROMATIC_AMINE = auto()  # anilines and pyridines
    PRIMARY_AMINE = auto()  # aliphatic
    AMINE_WITH_HYDROGEN = auto()  # primary or secondary, of either kind
    ANHYDRIDE = auto()
    ACID_HALIDE = auto()  # and chlorosilanes
    ISOCYANATE = auto()
    EPOXIDE = auto()
    ALDEHYDE = auto()
    KETONE = auto()
    ESTER = auto()
    MONOMER = auto()  # acrylic compounds and vinyl esters
    ALKYLATING_AGENT = auto()
    NITRO_COMPOUND = auto()
    CARBON_DISULFIDE = auto()
    ALKOXIDE = auto()  # alkoxysilanes, borates and orthoesters
    PEROXIDE = auto()
    OXIDIZING_ACID = auto()
    COMBUSTIBLE = auto()
    # These are told by a name or a CAS number, not by a structure.
    HYPOCHLORITE = auto()  # and other sources of active chlorine
    HYDROGEN_PEROXIDE = auto()
    OXIDIZING_SALT = auto()
    SULFURIC_ACID = auto()
    AMMONIUM_SALT = auto()
    UREA = auto()
    ACID_SALT = auto()  # a bisulfate
    TOXIC_GAS_SALT = auto()  # sulfides, cyanides and azides
    ACTIVE_METAL = auto()
    UNSTABLE_CHLOROCARBON = auto()  # an alkali makes a carbene or a chloroacetylene of it


NONE = Group(0)

_AMINE = "NX3;+0;!$(N[#6,#15,#16]=[O,S]);!$(NC#N);!$(N[#8]);!$(NN=O);!$(NC(F)F)"
SMARTS = {
    Group.WATER: "[OX2H2]",
    Group.ALCOHOL: "[OX2H][CX4]",
    Group.PHENOL: "[OX2H]c",
    Group.THIOL: "[SX2H]",
    Group.ORGANIC_ACID: "[OX2H][#6,#15,#16]=O",
    Group.ALIPHATIC_AMINE: f"[$([{_AMINE};!$(Na)]),$([NX2]=C[NX3])]",
    Group.AROMATIC_AMINE: f"[$([{_AMINE}]a),nX2]",
    Group.PRIMARY_AMINE: f"[{_AMINE};H2,H3;!$(Na)]",
    Group.AMINE_WITH_HYDROGEN: f"[{_AMINE};!H0]",
    Group.ANHYDRIDE: "[$(O=[#6]~[#8]~[#6]=O),$(C=C1CC(=O)O1)]",  # diketene acylates as they do
    Group.ACID_HALIDE: "[F,Cl,Br,I;$(*[C,S,P]=[O,S]),$(*[Si,P,B,S])]",
    Group.ISOCYANATE: "N=C=[O,S]",
    Group.EPOXIDE: "C1OC1",
    Group.ALDEHYDE: "[$([CX3H][#6]),$([CX3H2])]=O",
    Group.KETONE: "[#6][CX3](=O)[#6]",
    Group.ESTER: "[CX3](=O)[OX2][#6;!$(C=O)]",
    Group.MONOMER: "[CH2]=[$(C[CX3]=O),$(CC#N),$(COC=O)]",
    Group.ALKYLATING_AGENT: "[CX4;!H0;$(C[Br,I]),$(C(Cl)[$(c),$(C=*),$(C#*),OX2]),$(COS(=O)=O)]",
    Group.NITRO_COMPOUND: "[#6][N+](=O)[O-]",
    Group.CARBON_DISULFIDE: "S=C=S",
    Group.ALKOXIDE: "[$([Si,B,Ti][OX2][#6]),$([CX4](O[#6])(O[#6])O[#6])]",
    Group.PEROXIDE: "[OX2][OX2]",
}

_SECONDARY_AMINE = Group.ALIPHATIC_AMINE | Group.AMINE_WITH_HYDROGEN
_PRIMARY_AMINE = _SECONDARY_AMINE | Group.PRIMARY_AMINE

# Where there is no structure: UNIFAC subgroups in thermo's numbers. Both tables share the first set.
_SHARED_SUBGROUPS = {
    Group.WATER: (16,),
    Group.ALCOHOL: (14, 15, 62),
    Group.PHENOL: (17,),
    Group.THIOL: (59, 60),
    Group.ORGANIC_ACID: (42, 43),
    _PRIMARY_AMINE: (28, 29, 30),
    _SECONDARY_AMINE: (31, 32, 33),
    Group.ALIPHATIC_AMINE: (34, 35),
    Group.AROMATIC_AMINE | Group.AMINE_WITH_HYDROGEN: (36,),
    Group.AROMATIC_AMINE: (37, 38, 39),
    Group.ALDEHYDE: (20, 61),
    Group.KETONE: (18, 19),
    Group.ESTER: (21, 22, 23, 77),
    Group.MONOMER: (68,),
    Group.ALKYLATING_AGENT: (63,),
    Group.NITRO_COMPOUND: (54, 55, 56, 57),
    Group.CARBON_DISULFIDE: (58,),
}
_OWN_SUBGROUPS = {
    "dortmund": {Group.ALCOHOL: (81, 82), _PRIMARY_AMINE: (85,), Group.EPOXIDE: (107, 108, 109, 119, 153)},
    "unifac": {Group.ALCOHOL: (100, 101), _SECONDARY_AMINE: (105,), Group.ISOCYANATE: (109,)},
}
# UNIFAC has no subgroup for most of these, and a solid has no subgroups at all.
_NAME_ENDINGS = {
    Group.ANHYDRIDE: r"(?<!silicic )anhydride",
    Group.ACID_HALIDE: r"(?:oyl|onyl|acetyl|yryl|acid) (?:chloride|bromide)|chloroformate|chloro\w*silane",
    Group.ISOCYANATE: r"isocyanate",
    Group.ALKOXIDE: r"oxy\w*silane|orthosilicate",
    Group.ORGANIC_ACID: r"(?<!silicic)(?<!boric) acids?",
}
# What is left out of the liquid has no structure here, so these look anywhere in its name.
_ALKALI = r"(?:sodium|potassium|lithium|ca?esium|calcium|barium|tetra\w+ammonium)"
_LEFT_OUT_NAMES = {
    Group.HYPOCHLORITE: r"hypochlor|sodium chlorite|chloro(?:iso)?cyanur|troclosene|symclosene|chloramine"
    r"|^(?:K|Li|Ca\()(?:OCl|ClO)\b",
    Group.PEROXIDE: r"perox|percarbonate|perborate",
    Group.OXIDIZING_SALT: r"permanganate|KMnO4|chromium trioxide"
    r"|(?:(?<!zinc )(?:sodium|potassium|ammonium) |\bdi|\bbi)chromate"  # not the pigments
    r"|\b(?:per)?chlorate|bromate|periodate|persul(?:f|ph)ate",
    Group.CAUSTIC: rf"{_ALKALI} hydroxide|sodium metasilicate",
    Group.AMMONIUM_SALT: r"^(?:mono|di|tri)?ammonium |^\(?NH4",
    Group.ACID_SALT: r"(?:bi|hydrogen ?)sul(?:f|ph)ate",
    Group.TOXIC_GAS_SALT: r"(?:sodium|potassium|calcium|ammonium) (?:(?:hydro|poly)?sul(?:f|ph)ide|cyanide|azide)",
    Group.ACTIVE_METAL: r"^(?:alumini?um|zinc|magnesium)(?:,? \(?(?:powder|dust|flakes?|metal)\)?)?$",
}
_CAS_NUMBERS = {
    # HCl, HBr, HF, phosphoric and sulfamic acid
    Group.MINERAL_ACID: ("7647-01-0", "10035-10-6", "7664-39-3", "7664-38-2", "5329-14-6"),
    Group.MINERAL_ACID | Group.SULFURIC_ACID: ("7664-93-9",),
    Group.MINERAL_ACID | Group.OXIDIZING_ACID: ("7697-37-2", "7738-94-5", "7601-90-3"),  # nitric, chromic, perchloric
    Group.ORGANIC_ACID: ("77-92-9", "5949-29-1", "144-62-7"),  # citric acid, its hydrate, and oxalic acid
    Group.CAUSTIC: ("1310-73-2", "1310-58-3", "1310-65-2"),  # NaOH, KOH, LiOH
    _PRIMARY_AMINE: ("7664-41-7",),  # ammonia
    Group.UREA: ("57-13-6",),
    # Sodium and calcium hypochlorite, and the chlorinated isocyanurates
    Group.HYPOCHLORITE: ("7681-52-9", "7778-54-3", "87-90-1", "2893-78-9", "51580-86-0"),
    Group.PEROXIDE | Group.HYDROGEN_PEROXIDE: ("7722-84-1",),
    Group.ACTIVE_METAL: ("7429-90-5", "7440-66-6", "7439-95-4"),  # Al, Zn, Mg
    Group.UNSTABLE_CHLOROCARBON: ("67-66-3", "79-01-6", "79-34-5"),  # chloroform, trichloroethylene, tetrachloroethane
}
_BY_CAS = {number: groups for groups, numbers in _CAS_NUMBERS.items() for number in numbers}


def reactive_groups(ingredient: Ingredient) -> Group:
    """Those of all its species, and of the acids, alkalis and oxidizers in it that are left out of the liquid."""
    left_out = [part for part, _ in ingredient.left_out_parts]
    numbers = (one.cas or "" for one in (ingredient, *left_out)), (one.cas or "" for one in ingredient.species)
    held = (
        *(_BY_CAS.get(number, NONE) for number in chain(*numbers)),
        *map(_of_species, ingredient.species),
        *map(_of_left_out, left_out),
    )
    return reduce(or_, held, Group.COMBUSTIBLE if ingredient.burns else NONE)


def _of_left_out(part: Ingredient) -> Group:
    if part.cas in _BY_CAS:
        return NONE
    named = (group for group, words in _LEFT_OUT_NAMES.items() if re.search(words, part.name, re.IGNORECASE))
    return reduce(or_, named, _by_name(part.name))


@cache
def by_structure(smiles: str) -> Group | None:
    """None where the SMILES cannot be read, as without RDKit."""
    held = structure.holds(smiles, list(SMARTS.values()))
    return None if held is None else reduce(or_, (group for group, has in zip(SMARTS, held, strict=True) if has), NONE)


def _of_species(species: Component) -> Group:
    if smiles := species.smiles:
        if not re.search(r"[NOSPBIFnosl]", smiles):  # a hydrocarbon
            return NONE
        if (groups := _stored().get(smiles)) is not None or (groups := by_structure(smiles)) is not None:
            return groups
    return _by_subgroups(species) | _by_name(species.name)


def _by_subgroups(species: Component) -> Group:
    held = (
        group
        for table, counts in species.groups.items()
        for group, subgroups in (*_SHARED_SUBGROUPS.items(), *_OWN_SUBGROUPS.get(table, {}).items())
        if any(counts.get(subgroup) for subgroup in subgroups)
    )
    return reduce(or_, held, NONE)


def _by_name(name: str) -> Group:
    named = (group for group, ending in _NAME_ENDINGS.items() if re.search(f"(?:{ending})$", name, re.IGNORECASE))
    return reduce(or_, named, NONE)


@cache
def _stored() -> dict[str, Group]:
    lines = (line.split("\t") for line in TABLE.read_text(encoding="utf-8").splitlines())
    return {smiles: Group(sum(Group[name].value for name in names)) for smiles, *names in lines}
