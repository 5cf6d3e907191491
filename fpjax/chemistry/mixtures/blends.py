"""Rows of ingredients with their amounts. This is the only place where amounts become moles."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fpjax.chemistry.ingredient import Ingredient
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.units import Basis, rescaled
from fpjax.core.arrays import Flags, Floats, Indices, Members, Objects, by_slot, distinct_rows
from fpjax.core.notes.column import Notes
from fpjax.core.notes.note import Note
from fpjax.core.region import Region


class Liquid(NamedTuple):
    """What blends put into the liquid, by species."""

    members: Members  # into `Inventory.species`
    x: Floats  # all zero for a blend with nothing in the liquid
    slots: Indices | None = None  # [rows, ingredient slots, k]: where each species went. None: each stayed in its slot.


@dataclass(frozen=True)
class Blends:
    """Each row is a region of compositions of its own members. A point is a region with low = high."""

    ingredients: Inventory
    members: Members
    region: Region  # [rows, slots] fractions in `basis`; 0 in an empty slot
    basis: Basis
    faults: Objects | None = None  # by row: the note that says why it cannot be used, or None
    notes: Notes | None = None  # on how each row was read

    @classmethod
    def of(
        cls,
        ingredients: Inventory,
        amounts: Region | ArrayLike,
        basis: Basis = "mole",
        members: ArrayLike | None = None,
    ) -> "Blends":
        """From fractions [..., slots] or bounds on them. Without `members`, slot i holds ingredient i."""
        region = _as_rows(amounts)
        members = np.arange(len(ingredients)) if members is None else np.asarray(members, np.intp)
        return cls(ingredients, np.broadcast_to(members, region.low.shape), region, basis)

    def __len__(self) -> int:
        return len(self.members)

    def __getitem__(self, rows: Any) -> "Blends":
        faults = None if self.faults is None else self.faults[rows]
        notes = None if self.notes is None else self.notes[rows]
        return Blends(self.ingredients, self.members[rows], self.region.take(rows), self.basis, faults, notes)

    def at(self, fractions: Floats) -> "Blends":
        """Points of these mixtures: fractions[rows, slots], or [rows, ..., slots] for several of each."""
        points = _as_rows(fractions)
        each = len(points.low) // max(len(self), 1)
        return replace(self if each == 1 else self[np.arange(len(self)).repeat(each)], region=points)

    def noted(self, notes: Notes) -> "Blends":
        """With these notes after those that each row has."""
        return replace(self, notes=Notes.joined([self.notes, notes]) if self.notes else notes)

    @property
    def fractions(self) -> Floats:
        """Of rows that are points."""
        return self.region.low

    @property
    def ranged(self) -> Flags:
        """The rows in which some amount is a range."""
        return np.asarray((self.region.low < self.region.high).any(axis=1))

    @property
    def usable(self) -> Flags:
        """The rows without a fault."""
        return np.ones(len(self), bool) if self.faults is None else ~self.faults.astype(bool)

    def fault(self, row: int) -> Note | None:
        """Why this row cannot be used, or None."""
        return None if self.faults is None else self.faults[row]

    def reject(self, rows: Flags, cause: Note) -> None:
        """For a reader, which finds some faults only once it has every row."""
        assert self.faults is not None
        self.faults[rows] = cause
        self.region.low[rows] = self.region.high[rows] = np.nan

    def fractions_in(self, basis: Basis) -> Floats:
        """Mole fractions are those within the liquid, unless the amounts were given so."""
        if basis == self.basis:
            return self.fractions
        if basis == "mole":
            return self._moles
        return rescaled(self.fractions, self.ingredients.converting(self.basis, basis)[self.members])

    @cached_property
    def liquid(self) -> Liquid:
        """Mole fractions of species, for rows that are points. A species that two ingredients share is added up."""
        species_of, shares = self.ingredients.species_of, self.ingredients.shares
        if self.ingredients.all_pure:
            return Liquid(species_of[:, 0][self.members], self.fractions_in("mole"))
        mixtures, mixture = distinct_rows(self.members)
        members, slots = _merged(species_of[mixtures])
        slots, width = slots[mixture], members.shape[1]
        moles = (self.fractions * self._moles_per_unit)[..., None] * shares[self.members]
        places = np.arange(len(self))[:, None, None] * width + slots
        x = np.bincount(places.ravel(), moles.ravel(), len(self) * width).reshape(len(self), width)
        total = np.abs(x).sum(axis=1, keepdims=True)
        return Liquid(members[mixture], x / np.where(total == 0, 1, total), slots)

    def by_ingredient(self, by_species: Floats) -> Floats:
        """From a quantity per mole of each species of `liquid`, the same per mole of each ingredient."""
        if self.liquid.slots is None:
            return by_species
        gathered = by_species[np.arange(len(self))[:, None, None], self.liquid.slots]
        shares = self.ingredients.shares[self.members]
        return np.where(shares > 0, gathered * shares, 0).sum(axis=2)

    def mass_fraction_of(self, share: Callable[[Ingredient], float]) -> Floats:
        """By row, the mass fraction of something of which each ingredient holds this `share`."""
        shares = by_slot(map(share, self.ingredients), self.members, 0)
        return np.nansum(self.fractions_in("mass") * shares, axis=1) if shares.any() else np.zeros(len(self))

    def liquid_per_unit(self) -> Floats:
        """Moles of each ingredient in one unit of the basis, over the moles of liquid in its row."""
        dissolved = self._moles_per_unit * self.ingredients.shares.sum(axis=1)[self.members]
        total = (self.fractions * dissolved).sum(axis=1, keepdims=True)
        return self._moles_per_unit / np.where(total == 0, np.nan, total)

    @cached_property
    def _moles(self) -> Floats:
        return rescaled(self.fractions, self.ingredients.moles_per(self.basis)[self.members])

    @cached_property
    def _moles_per_unit(self) -> Floats:
        per_unit = self.ingredients.moles_per(self.basis)[self.members]
        return np.where(np.isnan(per_unit) & (self.fractions == 0), 0.0, per_unit)  # what is absent needs no data


def _as_rows(amounts: Region | ArrayLike) -> Region:
    if isinstance(amounts, Region):
        return Region(*(bound.reshape(-1, bound.shape[-1]) for bound in amounts))
    fractions = np.asarray(amounts, float)
    fractions = fractions.reshape(-1, fractions.shape[-1])
    return Region(fractions, fractions)


def _merged(species: Indices) -> tuple[Members, Indices]:
    """From species[mixtures, slots, k], each mixture's distinct ones, and the place of each among them."""
    listed = species.reshape(len(species), species.shape[1] * species.shape[2])
    order = np.argsort(np.where(listed < 0, np.iinfo(listed.dtype).max, listed), axis=1)
    ordered = np.take_along_axis(listed, order, axis=1)
    is_new = (np.diff(ordered, axis=1, prepend=-1) != 0) & (ordered >= 0)
    place = np.maximum(is_new.cumsum(axis=1) - 1, 0)
    members = np.full((len(listed), place.max(initial=0) + 1), -1)
    members[np.nonzero(is_new)[0], place[is_new]] = ordered[is_new]
    slots = np.empty_like(place)
    np.put_along_axis(slots, order, place, axis=1)
    return members, slots.reshape(species.shape)
