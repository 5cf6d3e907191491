"""What is left of each ingredient, given what is left of each species."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from fpjax.chemistry.ingredient import Ingredient, Kind
from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.mixtures.inventory import Inventory, lacks_for
from fpjax.core.arrays import Floats, by_slot
from fpjax.core.errors import error_for
from fpjax.core.notes.note import Note
from fpjax.core.notes.substances import Datum

GONE = 1e-12  # of the mass that is left; an ingredient with less is shown as 0


class Charge:
    """One gram of a mixture in which nothing is left open, before it evaporates."""

    def __init__(self, blend: Blends) -> None:
        listed = blend.members[0] >= 0
        self.ingredients = Inventory(_settled(blend.ingredients[member]) for member in blend.members[0, listed])
        for ingredient in self.ingredients:
            if cause := lacks_for(ingredient, "mass"):
                raise error_for(cause)
            if blend.basis == "mole" and not ingredient.molar_mass:
                raise error_for(_no_molar_mass(ingredient.name))
        for species in self.ingredients.species:
            if not species.molar_mass:
                raise error_for(_no_molar_mass(species.name))
        self.fractions = blend.fractions_in("mass")[0, listed]
        self.molar_masses = np.array([species.molar_mass for species in self.ingredients.species], float)

    @cached_property
    def grams(self) -> Floats:
        """Of each species."""
        species_of = self.ingredients.species_of[:-1]
        grams = self.fractions[:, None] * self._mass_shares
        return np.bincount(species_of[species_of >= 0], grams[species_of >= 0], len(self.molar_masses)).astype(float)

    def remainder(self, left: Floats) -> Blends:
        """By mass, from the share left[rows, species] of each species' first amount.

        A cut or a stock solution is another ingredient in each row, since it loses its light ends first.
        """
        ingredients, count = list(self.ingredients), len(self.ingredients)
        own_left = np.pad(left, [(0, 0), (0, 1)])[:, self.ingredients.species_of[:-1]]
        staying = 1 - self._mass_shares.sum(axis=1)  # what is not in the liquid
        mass_left = np.where(staying > 1e-6, staying, 0) + (own_left * self._mass_shares).sum(axis=2)
        members = np.tile(np.arange(count), (len(left), 1))
        for slot, ingredient in enumerate(self.ingredients):
            if ingredient.species and not ingredient.compound:
                members[:, slot] = len(ingredients) + np.arange(len(left))
                ingredients += [
                    _weathered(ingredient, *own) for own in zip(own_left[:, slot], mass_left[:, slot], strict=True)
                ]
        grams = self.fractions * mass_left
        grams[grams < GONE * grams.sum(axis=1, keepdims=True)] = 0
        return Blends.of(Inventory(ingredients), grams / grams.sum(axis=1, keepdims=True), "mass", members)

    @cached_property
    def _mass_shares(self) -> Floats:
        """[ingredient, its species]: the grams of each in one gram of the ingredient."""
        own = self.ingredients
        return (own.moles_per("mass")[:, None] * own.shares * by_slot(self.molar_masses, own.species_of, 0.0))[:-1]


def _no_molar_mass(name: str) -> Note:
    return Datum.NO_CONVERSION(name, basis="mass", quantity="molar mass", key="molar_mass")


def _settled(ingredient: Ingredient) -> Ingredient:
    """With no other scenario, so that every step is of the same product."""
    as_read = Kind.COMPOUND if ingredient.species else Kind.SOLID
    return replace(ingredient, typical=None, parts=(), kind=as_read if ingredient.is_rest else ingredient.kind)


def _weathered(ingredient: Ingredient, left: Floats, mass_left: float) -> Ingredient:
    assert ingredient.molar_mass
    moles = ingredient.shares * left[: len(ingredient.shares)]
    staying = 1 - sum(ingredient.shares)
    total = moles.sum() + (staying if staying > 1e-6 else 0)
    return replace(
        ingredient,
        shares=tuple(moles / total),
        molar_mass=ingredient.molar_mass * mass_left / total,
        density=None,
        ionic_strength=ingredient.ionic_strength / total,
    )
