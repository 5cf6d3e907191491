"""A flash point for each mixture of a table."""

from collections.abc import Iterable, Iterator, Sequence
from os import PathLike
from typing import Any, Unpack

import numpy as np
import pandas as pd

from fpjax.core.arguments import checks_arguments
from fpjax.core.memory import release_freed_memory
from fpjax.core.notices import with_notices
from fpjax.core.settings import Options, Settings
from fpjax.engine.kernels.shapes import MANY_ROWS
from fpjax.files.compositions.reader import Compositions, read_compositions
from fpjax.files.datafile.load import data_paths, load_settings
from fpjax.files.formats.reader import Source
from fpjax.files.output.beside import beside, write_beside
from fpjax.files.output.results import check_table_format, check_table_output, write_table
from fpjax.results.columns import Columns, joined, shared
from fpjax.results.earlier import earlier_severities, noted_where_milder
from fpjax.results.provenance import described, provenance
from fpjax.runs.job import Progress
from fpjax.runs.shards import solve_shards
from fpjax.runs.tally import Tally

# A chunk has from one to two times this much, which bounds the solver's working memory whatever the size of the table.
SLOTS_PER_CHUNK = 80_000
# It has more, if it takes that to get a kernel of the mixture's own size.
ROWS_PER_CHUNK, WIDEST_FULL_CHUNK = MANY_ROWS + 1, 40
SOLVES_PER_SEARCH = 30  # what a row with ranges counts for


@with_notices
@checks_arguments
def batch(
    table: Source,
    *,
    basis: str | None = None,
    output: str | PathLike[str] | None = None,
    sheet: str | int | None = None,
    layout: str | None = None,
    unit: str | None = None,
    keep: str | Sequence[str] | None = None,
    rest: str | None = None,
    progress: Progress | None = None,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """The table's rows and columns, followed by each mixture's flash point, interval and hazard classes.

    `table` is a DataFrame, or a CSV, xlsx or Parquet file, or "-" for standard input. `basis` is "mole", "mass" or
    "volume", unless the amounts carry a unit. `output` also writes the result to a .parquet, .csv or .xlsx file.
    Where a table is ambiguous, `sheet` picks the worksheet, `layout` is "wide", "numbered" or "long", `unit` is that of
    bare amounts, such as "g", and `keep` names columns to pass through unread. `rest` is "water" or "solids":
    what a mixture does not list, unless a column `rest` says it. `progress` is called with the mixtures done and the
    mixtures in all.
    """
    compositions, settings = _read(
        table, output, options, basis=basis, sheet=sheet, layout=layout, unit=unit, keep=keep, rest=rest
    )
    blends = compositions.blends
    result = beside(compositions.passed, _whole(_predict(compositions, settings, progress)))
    described(result, blends.ingredients, settings, basis=blends.basis)
    if output is not None:
        write_table(result, output)
    return result


def write_batch(
    table: Source,
    output: str | PathLike[str],
    progress: Progress | None,
    read_options: dict[str, Any],
    **options: Unpack[Options],
) -> None:
    """Write what `batch` would, without ever holding the whole result."""
    compositions, settings = _read(table, output, options, **read_options)
    blends = compositions.blends
    parts = (pd.DataFrame(chunk, copy=False) for chunk in _predict(compositions, settings, progress))
    write_beside(compositions.passed, parts, provenance(blends.ingredients, settings, basis=blends.basis), output)


def _read(
    table: Source, output: str | PathLike[str] | None, options: Options, **read_options: Any
) -> tuple[Compositions, Settings]:
    if output is not None:
        check_table_output(output, [table, *data_paths(options.get("data"))])
    settings, catalog = load_settings(**options)
    compositions = read_compositions(table, catalog, **read_options)
    if output is not None:
        check_table_format(output, len(compositions.blends))
    release_freed_memory()
    return compositions, settings


def _predict(compositions: Compositions, settings: Settings, progress: Progress | None) -> Iterator[Columns]:
    """Chunks of the result, in order. After the last, it logs how the rows ended."""
    # JAX is imported only now: reading a long table takes the most memory, and a faulty one is refused sooner.
    from fpjax.engine.solver import Solver
    from fpjax.results.prediction import predict

    blends, earlier = compositions.blends, earlier_severities(compositions.passed)
    width = blends.members.shape[1]
    work = np.cumsum(np.where(blends.ranged, SOLVES_PER_SEARCH, 1) * width)
    count = max(1, int(work[-1]) // max(SLOTS_PER_CHUNK, ROWS_PER_CHUNK * min(width, WIDEST_FULL_CHUNK)))
    ends = np.unique([0, *np.searchsorted(work, work[-1] * np.arange(1, count) / count), len(blends)]).tolist()
    solver = Solver(blends.ingredients, settings)

    def solve(index: int) -> Columns:
        rows = slice(ends[index], ends[index + 1])
        prediction = predict(solver, blends[rows], interval=True)
        return (prediction if earlier is None else noted_where_milder(prediction, earlier[rows])).columns(typical=True)

    tally = Tally()
    show = progress or (lambda done, total: None)
    show(0, len(blends))
    for done, chunk in zip(ends[1:], solve_shards(solve, range(len(ends) - 1), None), strict=True):
        tally.count(chunk)
        show(done, len(blends))
        yield chunk
    tally.report_summary()


def _whole(parts: Iterable[Columns]) -> pd.DataFrame:
    chunks: list[Columns] = []
    for chunk in parts:
        chunks.append({name: shared(part, chunks[-1][name]) for name, part in chunk.items()} if chunks else chunk)
    # A column at a time, so that the result is never held twice.
    columns = {name: joined([chunk.pop(name) for chunk in chunks]) for name in list(chunks[0])}
    return pd.DataFrame(columns, copy=False)
