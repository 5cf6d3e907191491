"""What screens, grids and searches for replacements share: shards solved in order, each saved before the next."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from typing import Protocol

import pandas as pd
import pyarrow as pa

from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.files.output.writers import to_arrow
from fpjax.results.provenance import KEY, Provenance
from fpjax.runs.folder import RunFolder
from fpjax.runs.ranking import with_text_as
from fpjax.runs.shards import Scheduler, solve_shards

MAX_ROWS_IN_MEMORY = 20_000_000

Progress = Callable[[int, int], None]
"""Told the rows that are done, and the rows in all."""


class Job(Protocol):
    """All that is needed to solve any shard. It is pickled and sent to a cluster's workers."""

    @property
    def tables(self) -> tuple[str, ...]:
        """The tables that a shard has a piece of. The last is the main one."""

    @property
    def rows(self) -> int:
        """How many there are in all shards together."""

    @property
    def rows_per_shard(self) -> int:
        """The last shard may have fewer."""

    def __call__(self, index: int) -> dict[str, pa.Table]: ...


def run(job: Job, folder: RunFolder | None, scheduler: Scheduler, progress: Progress | None) -> Iterator[pa.Table]:
    """The main table, a shard at a time: read from the folder where it is there, else solved and saved."""
    return (main for (main,) in run_tables(job, job.tables[-1:], folder, scheduler, progress))


def run_tables(
    job: Job, wanted: Sequence[str], folder: RunFolder | None, scheduler: Scheduler, progress: Progress | None
) -> Iterator[list[pa.Table]]:
    """As `run`, but each shard gives a list with its piece of each of the `wanted` tables."""
    shards = range(-(-job.rows // job.rows_per_shard))
    saved = {index for index in shards if folder and all(folder.has(table, index) for table in job.tables)}
    todo = [index for index in shards if index not in saved]
    if folder and saved:
        folder.resume(len(saved), len(shards))
    if progress:
        progress(0, job.rows)
    with closing(solve_shards(job, todo, scheduler)) as solved:
        for index in shards:
            tables = {name: folder.read(name, index) for name in wanted} if folder and index in saved else next(solved)
            if folder and index not in saved:
                folder.write(index, tables)
            if progress:
                progress(min((index + 1) * job.rows_per_shard, job.rows), job.rows)
            yield [tables[name] for name in wanted]


def as_shard(frame: pd.DataFrame) -> pa.Table:
    """`frame` in the types that Parquet gives back, so that solved and saved shards can be joined."""
    return with_text_as(pa.string(), to_arrow(frame))


def as_result(table: pa.Table, provenance: Provenance) -> pd.DataFrame:
    """The table as a public function returns it, with its provenance."""
    frame = table.to_pandas()
    frame.attrs[KEY] = provenance
    return frame


def check_count(name: str, value: int) -> None:
    """Refuse the argument `name` if it is zero or negative."""
    if value < 1:
        raise InputError(f"{keyword(name)} is a whole number, 1 or more, not {value!r}")


def check_returned(rows: int, top: int | None) -> None:
    """Refuse a run whose result would not fit in memory, unless `top` keeps it small."""
    if top is not None:
        check_count("top", top)
    if min(rows, top or rows) > MAX_ROWS_IN_MEMORY:
        raise InputError(
            f"{rows:,} rows are more than the {MAX_ROWS_IN_MEMORY:,} that are returned in memory; "
            "pass top=N to get back only the first N by rank, and output= to keep them all on disk"
        )
