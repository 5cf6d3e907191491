"""Solved rows seen through their species, without a loop over the rows."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.mixtures.pair_data import borrowed_pairs
from fpjax.chemistry.pure.component import Component
from fpjax.core.arrays import Flags, Floats, Members, by_slot
from fpjax.core.notes.column import Notes
from fpjax.core.notes.note import Code, Note
from fpjax.core.notes.substances import Datum
from fpjax.engine.rows import Rows
from fpjax.engine.solver import Solver

SHARE_THAT_MATTERS = 0.05  # of the flammable vapor; below it, 10 K on a pure flash point moves a result about 0.5 K
SAME_AS_DATUM_K = 0.02  # what single precision is good to
VARIANTS = ("dortmund2", "dortmund", "unifac2")


@dataclass(frozen=True)
class Solved:
    """Points and their flash points. Arrays are [row, species slot]."""

    solver: Solver
    blends: Blends
    rows: Rows

    @classmethod
    def of(cls, solver: Solver, blends: Blends, *, then_boil: bool = False) -> "Solved":
        """Solve blends that are points. `then_boil` finds their boiling points in the same pass."""
        return cls(solver, blends, solver.solve(blends, then_boil=then_boil))

    @cached_property
    def members(self) -> Members:
        """The species in each slot, or -1 where a slot is empty or its fraction is zero."""
        return np.where(self.rows.x > 0, self.rows.members, -1)

    @cached_property
    def listed(self) -> Members:
        """The ingredient in each slot of the blends, or -1 where it is absent."""
        return np.where(self.blends.fractions > 0, self.blends.members, -1)

    @cached_property
    def counts(self) -> Flags:
        """Whether each species is present in a row that has a flash point."""
        return (self.members >= 0) & self.rows.ok[:, None]

    @cached_property
    def shares(self) -> Floats:
        """Each species' share of the flammable vapor."""
        return np.where(self.counts, self.rows.shares, 0.0)

    @cached_property
    def ingredient_shares(self) -> Floats:
        """The same by ingredient slot."""
        blends, k = self.blends, self.rows.gamma * self.rows.over_lfl
        return np.nan_to_num(blends.fractions * blends.liquid_per_unit() * blends.by_ingredient(k))

    @cached_property
    def matters(self) -> Flags:
        """Whether each species supplies enough of the flammable vapor for its data to affect the result."""
        return self.shares >= SHARE_THAT_MATTERS

    @cached_property
    def kelvin(self) -> Floats:
        """The flash points as a column, to compare with values by slot."""
        return self.rows.kelvin[:, None]

    @cached_property
    def borrowed(self) -> Notes:
        """The pairs whose parameters are ChemSep's."""
        settings = self.solver.settings
        if not self.solver.spec.is_correlative:
            return Notes.none(len(self.rows))
        return self.about(self.counts, lambda mixture: borrowed_pairs(settings.model, mixture, settings.pairs))

    @cached_property
    def variant_shifts_K(self) -> Floats:
        """[row, 2]: how far two UNIFAC variants lie above each flash point; NaN where they have no say.

        They always let the liquid split, so they also show what `ideal` or `split=False` costs. Parameters that the
        user gave for the very pairs are not held to them. `tuned` knows its own errors, and asks only about a split.
        """
        shifts, asked = np.full((len(self.rows), 2), np.nan), self.rows.ok
        if self.solver.spec.is_correlative:
            asked = self.borrowed.have(Datum.CHEMSEP_PAIR)
        own = self.solver.settings
        models = (own.model,) if self.solver.spec.is_tuned else VARIANTS
        if (others := [model for model in models if model != own.model or not own.split]) and asked.any():
            rows = self.rows[asked]
            if not self.solver.spec.groups:  # another kind of model says little about where UNIFAC splits
                rows.margin[:] = 0
            for shift, model in zip(shifts.T, others, strict=False):
                variant = self.solver.variant(model=model, split=True)
                shift[asked] = variant.solve_again(rows).kelvin - rows.kelvin
        return shifts

    @cached_property
    def pure_datum_K(self) -> Floats:
        """The given flash point of each row that is one pure liquid, and NaN for the others."""
        rows, datum_K = self.rows, np.full(len(self.rows), np.nan)
        pure = np.flatnonzero(rows.ok & (rows.x.max(axis=1) == 1))
        data = np.array([own.flash_point.kelvin if own.flash_point else np.nan for own in self.solver.species])
        datum_K[pure] = data[rows.members[pure, rows.x[pure].argmax(axis=1)]]
        return datum_K

    def exact_where_pure(self) -> "Solved":
        """With each pure liquid at its datum. Single precision alone could move that across a class limit."""
        rows, datum_K = self.rows, self.pure_datum_K
        safe_K = np.where(np.abs(datum_K - rows.safe_K) < SAME_AS_DATUM_K, datum_K, rows.safe_K)
        return replace(self, rows=replace(rows, safe_K=safe_K))

    def number(self, read: Callable[[Component], float | None]) -> Floats:
        """A property of the species in each slot; NaN where it is unknown or the slot is empty."""
        return by_slot(map(read, self.solver.species), self.members, None)

    def flag(self, read: Callable[[Component], object]) -> Flags:
        """Whether the species in each slot passes a test. An empty slot does not."""
        return by_slot((bool(read(species)) for species in self.solver.species), self.members, False, bool)

    def about(self, flagged: Flags, describe: Callable[[list[Component]], Iterable[Note]]) -> Notes:
        """Describe each row's flagged species together."""
        species = self.solver.species
        keys = np.where(flagged, self.members, -1)
        return Notes.keyed(keys, lambda key: describe([species[index] for index in dict.fromkeys(key) if index >= 0]))

    def naming(self, flagged: Flags, code: Code) -> Notes:
        """One note for each row with flagged species, which names them all."""
        return self.about(flagged, lambda named: [code(*(species.name for species in named))])


def saturation_pascal(species: Sequence[Component], members: Members, kelvin: Floats) -> Floats:
    """Each slot's pure vapor pressure at its row's temperature: 0 if empty or not volatile, NaN if unknown."""
    pascal = np.zeros(members.shape)
    order = np.argsort(members, axis=None)
    edges = np.searchsorted(members.ravel()[order], np.arange(len(species) + 1))
    for component, start, stop in zip(species, edges, edges[1:], strict=False):
        if component.volatile and stop > start:
            slots, curve = order[start:stop], component.vapor_pressure
            pascal.flat[slots] = np.exp(curve.ln_pascal(kelvin[slots // members.shape[1]])) if curve else np.nan
    return pascal
