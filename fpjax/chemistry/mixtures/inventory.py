"""The ingredients of one run, as arrays."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from fpjax.chemistry.catalog import Catalog
from fpjax.chemistry.ingredient import Ingredient
from fpjax.chemistry.pure.component import Component
from fpjax.chemistry.units import Basis
from fpjax.core.arrays import Floats
from fpjax.core.errors import InputError, MissingData
from fpjax.core.notes.note import Note
from fpjax.core.notes.substances import Datum


class Inventory:
    """A list of ingredients, and the distinct species in them. Arrays have a last row for an empty slot, at -1."""

    def __init__(self, ingredients: Iterable[Ingredient | Component]) -> None:
        self._ingredients = tuple(Ingredient.pure(i) if isinstance(i, Component) else i for i in ingredients)
        self.all_pure = all(ingredient.compound for ingredient in self)
        shape = (len(self) + 1, max([1, *(len(ingredient.species) for ingredient in self)]))
        self.species_of, self.shares = np.full(shape, -1), np.zeros(shape)
        numbered: dict[tuple, tuple[int, Component]] = {}
        for index, ingredient in enumerate(self):
            for place, (species, share) in enumerate(zip(ingredient.species, ingredient.shares, strict=True)):
                number, _ = numbered.setdefault(_identity(species), (len(numbered), species))
                self.species_of[index, place], self.shares[index, place] = number, share
        self.species = tuple(species for _, species in numbered.values())

    @classmethod
    def named(cls, names: Iterable[str], catalog: Catalog) -> "Inventory":
        """Each labelled with the name that it was asked for by."""
        return cls(replace(catalog.ingredient(name), label=name) for name in names)

    def __len__(self) -> int:
        return len(self._ingredients)

    def __getitem__(self, index: int) -> Ingredient:
        return self._ingredients[index]

    def __iter__(self) -> Iterator[Ingredient]:
        return iter(self._ingredients)

    @property
    def names(self) -> list[str]:
        """As results show them."""
        return [ingredient.name for ingredient in self]

    @property
    def labels(self) -> list[str]:
        """As the user wrote them."""
        return [ingredient.label or ingredient.name for ingredient in self]

    def with_species(self, species: Sequence[Component]) -> "Inventory":
        """The same ingredients, with other data for each of `self.species`."""
        return Inventory(
            replace(ingredient, species=tuple(species[number] for number in numbers if number >= 0))
            for ingredient, numbers in zip(self, self.species_of, strict=False)
        )

    def check(self, basis: Basis) -> None:
        """Refuse an ingredient that is listed twice, or that cannot be measured in `basis`."""
        first: dict[str, int] = {}
        for index, ingredient in enumerate(self):
            if (other := first.setdefault(ingredient.name, index)) != index:
                twice = f"{self.labels[other]!r} and {self.labels[index]!r}"
                raise InputError(f"{twice} are both {ingredient.name}; name it once")
            if cause := lacks_for(ingredient, basis):
                raise MissingData(cause)

    def converting(self, given: Basis, wanted: Basis) -> Floats:
        """Factors from one basis to another; NaN where a molar mass or density is unknown. Volumes are at 20 °C."""
        return np.ones(len(self) + 1) if given == wanted else self._grams[given] / self._grams[wanted]

    def moles_per(self, basis: Basis) -> Floats:
        """Moles of each ingredient in one unit of `basis`. What is not in the liquid counts for none."""
        return np.where(self.shares[:, 0] > 0, self.converting(basis, "mole"), 0.0)

    @cached_property
    def _grams(self) -> dict[Basis, Floats]:
        per_mole, per_cm3 = np.array([*((i.molar_mass, i.density) for i in self), (None, None)], float).T
        return {"mole": per_mole, "mass": np.ones(len(self) + 1), "volume": per_cm3}


def lacks_for(ingredient: Ingredient, basis: Basis) -> Note | None:
    """Why an amount of it in `basis` cannot be solved, if so."""
    if ingredient.lacks or basis == "mole":
        return ingredient.lacks
    if ingredient.species and not ingredient.molar_mass:
        return Datum.NO_CONVERSION(ingredient.name, basis=basis, quantity="molar mass", key="molar_mass")
    if basis == "volume" and ingredient.species and not ingredient.density:
        return Datum.NO_CONVERSION(ingredient.name, basis=basis, quantity="density", key="density_g_cm3")
    return None


def _identity(species: Component) -> tuple:
    """ "xylene" and "p-xylene" are one liquid, but only the first carries a note."""
    groups = tuple(tuple(counts.items()) for counts in species.groups.values())
    return species.name, species.notes, species.flash_point, species.vapor_pressure, groups
