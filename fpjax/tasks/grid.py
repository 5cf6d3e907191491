"""Flash points over every composition of one mixture, on an even lattice."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Unpack

import pandas as pd
import pyarrow as pa

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.units import Basis, check_basis
from fpjax.core.arguments import checks_arguments
from fpjax.core.enumeration import Lattice
from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.core.notices import with_notices
from fpjax.core.settings import MAX_COMPONENTS, Options, Settings
from fpjax.engine.solver import Solver
from fpjax.files.datafile.load import data_paths, load_settings
from fpjax.files.output.results import check_table_output
from fpjax.results.prediction import predict
from fpjax.results.provenance import provenance
from fpjax.runs.folder import claim
from fpjax.runs.job import Progress, as_result, as_shard, check_count, check_returned, run
from fpjax.runs.ranking import Order, Ranking
from fpjax.runs.shards import Scheduler
from fpjax.runs.tally import Tally

MAX_POINTS = 200_000_000
FRACTIONS_PER_SHARD = 750_000
LOWEST_FIRST: Order = (("flash_point_C", "ascending"),)


@with_notices
@checks_arguments
def grid(
    names: Sequence[str],
    steps: int = 100,
    *,
    basis: Basis = "mole",
    interval: bool = False,
    output: str | PathLike[str] | None = None,
    top: int | None = None,
    scheduler: Scheduler = None,
    progress: Progress | None = None,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """Flash points over all compositions of one mixture, on an even lattice.

    `names` lists the ingredients. Their fractions run from 0 to 1 in multiples of 1 / `steps`, and `basis` says whether
    those are fractions by "mole", "mass" or "volume". With `interval`, each row also gets its 90% interval.

    `output` names a .parquet, .csv or .xlsx file to write the rows to; a run that was stopped then resumes where it
    was. `top` returns only that many rows, the lowest flash points first, so that memory stays small. `scheduler` is a
    Dask Client or its address, to solve on a cluster. `progress` is called from time to time with the number of points
    done and the number in all.

    Returns a row for each composition. `attrs["notices"]` holds the notices of the call.
    """
    lattice = _checked_lattice(names, steps)
    check_basis(basis)
    check_returned(lattice.count, top)
    if output is not None:
        check_table_output(output, data_paths(options.get("data")), rows=lattice.count)
    settings, catalog = load_settings(**options)
    ingredients = Inventory.named(names, catalog)
    ingredients.check(basis)
    job = _Grid(ingredients, lattice, basis, interval, settings, FRACTIONS_PER_SHARD // len(names))
    record = provenance(
        ingredients, settings, steps=steps, basis=basis, interval=interval, points_per_shard=job.rows_per_shard
    )

    tally, kept = Tally(), Ranking(LOWEST_FIRST if top else (), top)
    if output is None:
        kept.add_all(tally.watch(run(job, None, scheduler, progress)))
    else:
        target = Path(output).resolve()
        with claim(target.with_name(f"{target.name}.partial"), record, scratch=True) as folder:
            folder.export(kept.watch(tally.watch(run(job, folder, scheduler, progress))), target)
    tally.report_failures(f"{lattice.count:,} points")
    return as_result(kept.table(), record)


def _checked_lattice(names: Sequence[str], steps: int) -> Lattice:
    if isinstance(names, str) or not 2 <= len(names) <= MAX_COMPONENTS:
        given = 1 if isinstance(names, str) else len(names)
        raise InputError(f"a grid takes from 2 to {MAX_COMPONENTS} names, not {given}")
    check_count("steps", steps)
    lattice = Lattice(len(names), steps)
    if lattice.count > MAX_POINTS:
        raise InputError(
            f"{len(names)} components in {steps:,} steps make {lattice.count:,} points, and the limit is "
            f"{MAX_POINTS:,}; use {keyword('steps', _most_steps(len(names), MAX_POINTS))} or fewer, or fewer components"
        )
    return lattice


def _most_steps(components: int, points: int) -> int:
    """The finest lattice that has no more than `points`."""
    return bisect_right(range(1, points), points, key=lambda steps: Lattice(components, steps).count)


@dataclass(frozen=True)
class _Grid:
    ingredients: Inventory
    lattice: Lattice
    basis: Basis
    interval: bool
    settings: Settings
    rows_per_shard: int

    tables = ("points",)

    @property
    def rows(self) -> int:
        return self.lattice.count

    def __call__(self, index: int) -> dict[str, pa.Table]:
        fractions = self.lattice.fractions(index * self.rows_per_shard, (index + 1) * self.rows_per_shard)
        blends = Blends.of(self.ingredients, fractions, self.basis)
        return {
            "points": as_shard(predict(Solver(self.ingredients, self.settings), blends, interval=self.interval).table())
        }
