"""A screen, cut into shards."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.units import Basis
from fpjax.core.arrays import Members
from fpjax.core.enumeration import Combinations, Lattice
from fpjax.core.region import Region
from fpjax.core.settings import Settings
from fpjax.engine.solver import Solver
from fpjax.results.prediction import predict
from fpjax.runs.job import as_shard
from fpjax.runs.screen_folder import LEFT_OUT
from fpjax.tasks.screen.request import Filters
from fpjax.tasks.screen.search import ExtremaSearch
from fpjax.tasks.screen.table import blend_table

CURVES = {2: Lattice(2, 100), 3: Lattice(3, 20)}  # the points that are stored, by the size of the blend

# Small shards lose less when a run is stopped and spread better over a cluster; large ones repeat less work.
FEWEST_SHARDS = 4
BLENDS_PER_SHARD = (4096, 65_536)
POINTS_PER_SHARD = 250_000


def blends_per_shard(blends: Combinations, points: bool) -> int:
    """The size of a shard. It depends on the screen alone, so that a run can resume on any machine."""
    if points:
        return POINTS_PER_SHARD // CURVES[blends.size].count
    return int(np.clip(-(-blends.count // FEWEST_SHARDS), *BLENDS_PER_SHARD))


@dataclass(frozen=True)
class ScreenJob:
    """A `Job` whose rows are the blends of a screen."""

    ingredients: Inventory
    settings: Settings
    blends: Combinations
    bounds: Region | None  # by ingredient
    basis: Basis  # of the bounds
    points: bool
    interval: bool
    filters: Filters
    rows_per_shard: int

    @property
    def tables(self) -> tuple[str, ...]:
        """The blends come last, after the points and the filtered-out blends where there are such."""
        return ("points",) * self.points + (LEFT_OUT,) * bool(self.filters) + ("blends",)

    @property
    def rows(self) -> int:
        """How many blends all shards hold together."""
        return self.blends.count

    def __call__(self, index: int) -> dict[str, pa.Table]:
        members = self.blends.members(index * self.rows_per_shard, (index + 1) * self.rows_per_shard)
        # A shard's solver packs just the ingredients that the shard holds.
        used = np.flatnonzero(np.bincount(members.ravel()))
        solver = Solver(Inventory(self.ingredients[number] for number in used.tolist()), self.settings)
        search, members = (
            ExtremaSearch(solver, self.bounds and self.bounds.take(used), self.basis),
            np.searchsorted(used, members),
        )
        frame = blend_table(search, members, interval=self.interval)
        blends, kept = as_shard(frame), self.filters.keep(frame)
        tables = {LEFT_OUT: blends.filter(~kept), "blends": blends.filter(kept)} if self.filters else {"blends": blends}
        if not self.points:
            return tables
        # A shard that keeps no blend still needs the columns.
        points = as_shard(self._curves(search, members[kept] if kept.any() else members[:1]))
        return {"points": points if kept.any() else points[:0]} | tables

    def _curves(self, search: ExtremaSearch, members: Members) -> pd.DataFrame:
        lattice = CURVES[self.blends.size]
        x = np.tile(lattice.fractions(0, lattice.count), (len(members), 1))
        points = search.points(members.repeat(lattice.count, axis=0), x)
        return predict(search.solver, points, interval=self.interval).table()
