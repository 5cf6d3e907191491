"""Pairs of ingredients that may react, which no activity model can describe.

The pairs are those cells of two compatibility charts that concern liquids at room temperature: Figure 1 of 46 CFR
part 150 ("CFR", with its group numbers) and EPA-600/2-80-076 ("EPA"). Both were read from transcriptions. The charts
are broader: they also part blends in daily use, such as an acid and an alcohol, or a ketone and a tertiary amine.
That narrowing, and each pair without a source, is model-labelled.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from fpjax.chemistry.ingredient import Ingredient
from fpjax.chemistry.mixtures.reactive_groups import Group, reactive_groups
from fpjax.chemistry.units import WATER
from fpjax.core.arrays import Flags, Floats, Indices


class Reaction(NamedTuple):
    """Two sets of groups that react with each other, and the reason as a note gives it."""

    first: Group  # any of these groups
    second: Group
    reason: str
    least: tuple[float, float] = (0.0, 0.0)  # the mass fractions of the two from which it matters, water aside


_ACID = Group.ORGANIC_ACID | Group.MINERAL_ACID
_AMINE = Group.ALIPHATIC_AMINE | Group.AROMATIC_AMINE
_STRONG_BASE = Group.ALIPHATIC_AMINE | Group.CAUSTIC
_OXIDIZABLE = Group.ALCOHOL | Group.ALDEHYDE | Group.KETONE | Group.PHENOL | Group.THIOL

_ELECTROPHILES = {
    "an anhydride": Group.ANHYDRIDE,  # CFR 11 with 1-3 and 5-9; EPA 107, the substances that react with water
    "an acid halide": Group.ACID_HALIDE,  # EPA 107
    "an isocyanate": Group.ISOCYANATE,  # CFR 12 with 1-9, 20, 40 and 43; EPA 18 with 20, 31 and 106
    "an epoxide": Group.EPOXIDE,  # CFR 16 and 17 with 1-8; EPA 34 with 4, 7, 20 and 31
}
_NUCLEOPHILES = {
    "an amine": _AMINE,
    "an alcohol": Group.ALCOHOL,
    "a phenol": Group.PHENOL,
    "a thiol": Group.THIOL,
    "an alkali": Group.CAUSTIC,
    "water": Group.WATER,
}

# The first that fits a pair is its reason.
REACTIONS = (
    Reaction(_ACID, _AMINE | Group.CAUSTIC, "an acid with a base"),  # CFR 1-4 with 5-8; EPA 3 with 7
    *(
        Reaction(electrophile, nucleophile, f"{first} with {second}")
        for first, electrophile in _ELECTROPHILES.items()
        for second, nucleophile in _NUCLEOPHILES.items()
    ),
    Reaction(Group.ISOCYANATE, _ACID, "an isocyanate with an acid"),  # CFR 12 with 1-4
    Reaction(Group.EPOXIDE, _ACID | Group.ACID_HALIDE, "an epoxide with an acid"),  # CFR 16 with 1-4
    Reaction(Group.ANHYDRIDE, Group.MINERAL_ACID, "an anhydride with a mineral acid"),  # CFR 11 with 1-3
    Reaction(Group.PHENOL, _STRONG_BASE, "a phenol with a base"),  # CFR 21 with 5 and 7
    Reaction(Group.ALDEHYDE, Group.AMINE_WITH_HYDROGEN | _STRONG_BASE, "an aldehyde with a base"),  # CFR 19 with 5-9
    Reaction(Group.KETONE, Group.PRIMARY_AMINE, "a ketone with a primary amine"),  # CFR 18 with 7
    Reaction(Group.MONOMER, _STRONG_BASE, "a reactive monomer with a base"),  # CFR 13-15 with 7 and 8
    Reaction(Group.NITRO_COMPOUND, _STRONG_BASE, "a nitro compound with a base"),  # CFR 42 with 5-8
    Reaction(Group.CARBON_DISULFIDE, Group.ALIPHATIC_AMINE, "carbon disulfide with an amine"),  # CFR 38 with 7 and 8
    Reaction(Group.ALKYLATING_AGENT, _AMINE | Group.CAUSTIC, "an alkylating agent with a base"),  # EPA 17 with 7, 10
    Reaction(Group.ESTER, Group.CAUSTIC, "an ester with an alkali"),  # EPA 13 with 10
    Reaction(Group.OXIDIZING_ACID, Group.COMBUSTIBLE, "an oxidizing acid with a fuel"),  # EPA 2 with 101
    Reaction(
        Group.PEROXIDE,
        _AMINE | Group.ALDEHYDE | Group.KETONE | Group.THIOL | Group.MONOMER | Group.ANHYDRIDE,
        "a peroxide with what it oxidizes or polymerizes",
    ),  # EPA 30 with 5, 7, 19, 20 and 103
    # In neither chart, but the alcohol that is set free lowers the flash point.
    Reaction(Group.ALKOXIDE, Group.WATER, "water sets an alcohol free from a silane, borate or orthoester"),
    # What products hold besides solvents. All of these are model-labelled.
    Reaction(
        Group.HYPOCHLORITE,
        _AMINE | Group.AMMONIUM_SALT | Group.UREA,
        "bleach with ammonia or an amine gives toxic chloramines",
    ),
    Reaction(Group.HYPOCHLORITE, _ACID | Group.ACID_SALT, "bleach with an acid gives chlorine gas"),
    Reaction(Group.HYPOCHLORITE, Group.PEROXIDE, "bleach with a peroxide gives off oxygen"),
    Reaction(Group.CAUSTIC, Group.AMMONIUM_SALT, "an alkali with an ammonium salt gives ammonia"),
    Reaction(Group.CAUSTIC, Group.UNSTABLE_CHLOROCARBON, "an alkali decomposes this chlorinated solvent"),
    Reaction(Group.TOXIC_GAS_SALT, _ACID | Group.ACID_SALT, "an acid sets a toxic, flammable gas free"),
    Reaction(Group.ACTIVE_METAL, Group.MINERAL_ACID | Group.CAUSTIC, "the metal gives off hydrogen"),
    # These come last, since they need an amount: a perfume in bleach, or the peroxide in a hand rub, does no harm.
    Reaction(Group.HYPOCHLORITE, _OXIDIZABLE, "bleach chlorinates or oxidizes it", (0.0, 0.005)),
    Reaction(Group.OXIDIZING_SALT, _OXIDIZABLE | Group.COMBUSTIBLE, "an oxidizer with a fuel", (0.01, 0.02)),
    Reaction(
        Group.OXIDIZING_SALT,
        Group.MINERAL_ACID | Group.PEROXIDE,
        "an oxidizer with an acid or a peroxide",
        (0.01, 0.01),
    ),
    Reaction(
        Group.HYDROGEN_PEROXIDE,
        Group.COMBUSTIBLE | _ACID | Group.CAUSTIC | Group.ACTIVE_METAL,
        "strong hydrogen peroxide with a fuel, an acid, an alkali or a metal",
        (0.08, 0.02),  # from 8% it is an oxidizer for transport
    ),
    Reaction(
        Group.SULFURIC_ACID, _OXIDIZABLE | Group.ESTER | Group.MONOMER, "strong sulfuric acid attacks it", (0.1, 0.02)
    ),
)
LEAST_AMOUNTS = np.array([reaction.least for reaction in REACTIONS])


def may_react(a: Ingredient, b: Ingredient) -> bool:
    """Whether their structures say so. False is no proof that they are compatible."""
    return bool(may_react_matrix([a, b])[0, 1])


def may_react_matrix(ingredients: Iterable[Ingredient]) -> Flags:
    """[ingredient, ingredient], symmetric. A last row and column of False serve an empty slot, at -1."""
    reactions = reaction_matrix(ingredients) >= 0
    return np.asarray(reactions | reactions.T)


def reaction_matrix(ingredients: Iterable[Ingredient]) -> Indices:
    """Likewise the place in REACTIONS of the first in which the row is `first` and the column `second`, or -1."""
    listed = list(ingredients)
    masks, kind = np.unique([*(reactive_groups(ingredient).value for ingredient in listed), 0], return_inverse=True)
    by_kind = np.full((len(masks), len(masks)), -1, np.int8)
    for place, reaction in reversed(list(enumerate(REACTIONS))):
        by_kind[np.ix_(masks & reaction.first.value > 0, masks & reaction.second.value > 0)] = place
    reactions = by_kind[np.ix_(kind, kind)]
    np.fill_diagonal(reactions, -1)
    first, second = np.nonzero(reactions >= 0)
    strengths = np.array([*map(strength, listed), 0.0])
    weak = ~is_enough(reactions[first, second], strengths[first], strengths[second])
    reactions[first[weak], second[weak]] = -1
    return reactions


def is_enough(reactions: Indices, first: Floats, second: Floats) -> Flags:
    """Whether these mass fractions of the two reactants make each reaction matter. An unknown one does."""
    least = LEAST_AMOUNTS[reactions]
    return np.asarray(~((first < least[:, 0]) | (second < least[:, 1])))


def strength(ingredient: Ingredient) -> float:
    """The mass fraction of an ingredient that is not water."""
    if ingredient.parts:
        return sum(share * strength(part) for part, share in ingredient.parts)
    return float(ingredient.cas != WATER)
