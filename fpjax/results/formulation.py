"""One mixture whose composition is to be chosen: what a search for a blend or a design asks about it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.units import Basis, percent
from fpjax.core.arrays import Floats
from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.core.notes.column import Notes
from fpjax.core.notes.note import Note
from fpjax.core.region import Region
from fpjax.core.settings import Settings
from fpjax.engine.solver import Solver
from fpjax.results.limits import Assessment, Limits, why_nothing_splits
from fpjax.results.lowest import lowest_scenarios
from fpjax.results.prediction import predict
from fpjax.results.provenance import described
from fpjax.search.bounded import extreme_within


def check_can_split(settings: Settings) -> None:
    """Refuse `one_liquid` where every blend would pass untested."""
    if culprit := why_nothing_splits(settings):
        raise InputError(f"{keyword('one_liquid')} cannot be checked with {culprit}, under which no liquid splits")


@dataclass(frozen=True)
class Formulation:
    """A fixed list of ingredients, whose fractions in `basis` are solved many at a time."""

    solver: Solver
    basis: Basis

    @classmethod
    def of(cls, ingredients: Inventory, settings: Settings, basis: Basis) -> "Formulation":
        """Refuses an ingredient that is listed twice, or that cannot be measured in `basis`."""
        ingredients.check(basis)
        return cls(Solver(ingredients, settings), basis)

    @property
    def names(self) -> list[str]:
        """The ingredients as the user wrote them."""
        return self.solver.ingredients.labels

    def blends(self, amounts: Floats | Region) -> Blends:
        """Rows of this mixture, from fractions [..., n] or from bounds on them."""
        return Blends.of(self.solver.ingredients, amounts, self.basis)

    def check(self, *, one_liquid: bool) -> None:
        """Refuse what would make every composition fail, or pass a test that was never run."""
        solver = self.solver
        solver.system(np.arange(len(solver.species)))  # raises MissingData
        if one_liquid:
            check_can_split(solver.settings)

    def assess(self, fractions: Floats, limits: Limits) -> Assessment:
        """Solve fractions [..., n], each in the grades that flash lowest, for comparison with `limits`."""
        seen = limits.assess(lowest_scenarios(self.solver, self.blends(fractions)).solved)
        return Assessment._make(field.reshape(fractions.shape[:-1]) for field in seen)

    def gradient(self, fractions: Floats) -> Floats:
        """The flash point's gradient at fractions [rows, n], each in the grades that flash lowest there."""
        lowest = lowest_scenarios(self.solver, self.blends(fractions)).solved
        return lowest.solver.gradient(lowest.blends)[1]

    def extreme(self, region: Region, *, highest: bool) -> Floats:
        """The fractions [1, n] of the lowest or highest flash point in a region."""
        return extreme_within(self.solver, self.blends(region), highest=highest).fractions

    def cause(self, fractions: Floats) -> Note:
        """Why one composition has no flash point."""
        return self.solver.solve(self.blends(fractions)).cause[0]

    def table(self, fractions: Floats, *notes: Note, interval: bool) -> pd.DataFrame:
        """Full rows, each with `notes` ahead of its own."""
        blends = self.blends(fractions).noted(Notes.where(np.ones(len(fractions), bool), *notes))
        table = predict(self.solver, blends, interval=interval).table()
        return described(table, blends.ingredients, self.solver.settings, basis=self.basis)

    def describe(self, fractions: Floats) -> str:
        """One composition in words, for a message."""
        parts = (f"{percent(share)} {name}" for name, share in zip(self.names, fractions, strict=True) if share > 0)
        return f"{', '.join(parts)} by {self.basis}"
