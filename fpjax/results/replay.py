"""More points for a stored result, from the pure data, pairs and settings that were stored with it."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from fpjax.chemistry.catalog import Catalog
from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.units import Basis, celsius
from fpjax.core.arrays import Floats
from fpjax.core.enumeration import Lattice
from fpjax.engine.solver import Solver
from fpjax.results.interval import interval
from fpjax.results.lowest import lowest_scenarios
from fpjax.results.prediction import predict
from fpjax.results.provenance import Provenance, described, restored


@dataclass(frozen=True)
class Replay:
    """One mixture of a stored result. Neither today's library nor any data file has a say in its numbers."""

    solver: Solver

    @classmethod
    def of(cls, record: Provenance, names: Sequence[str]) -> "Replay":
        """The mixture of the ingredients with these `names` in a result's provenance."""
        return cls(Solver(*restored(record, names)))

    def catalog(self) -> Catalog:
        """A catalog in which any name of these ingredients finds the stored data."""
        return Catalog.holding(self.solver.ingredients)

    def grid(self, steps: int, basis: Basis) -> pd.DataFrame:
        """What `fpjax.grid` would have given for this mixture when the result was made."""
        ingredients = self.solver.ingredients
        lattice = Lattice(len(ingredients), steps)
        table = predict(self.solver, Blends.of(ingredients, lattice.fractions(0, lattice.count), basis), interval=False)
        return described(table.table(), ingredients, self.solver.settings, basis=basis)

    def ideal_C(self, fractions: Floats, basis: Basis) -> Floats:
        """The flash points that these compositions would have as ideal solutions."""
        ideal = self.solver.variant(model="ideal")
        return celsius(ideal.solve(Blends.of(ideal.ingredients, fractions, basis)).kelvin)

    def interval_C(self, fractions: Floats, basis: Basis) -> tuple[Floats, Floats]:
        """The low and high ends of the 90% interval of these compositions."""
        low_K, high_K = interval(
            lowest_scenarios(self.solver, Blends.of(self.solver.ingredients, fractions, basis)).solved
        )
        return celsius(low_K), celsius(high_K)
