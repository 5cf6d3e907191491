"""Every pair or triple of a set of solvents, ranked by how far it flashes below its ingredients."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Unpack

import pandas as pd
import pyarrow.compute as pc

from fpjax.chemistry.units import Basis
from fpjax.core.arguments import checks_arguments
from fpjax.core.errors import InputError
from fpjax.core.grammar import agreeing, counted
from fpjax.core.notices import inform, with_notices
from fpjax.core.settings import Options
from fpjax.files.lists.bounds import Bounded
from fpjax.runs.folder import check_folder, claim_if_given
from fpjax.runs.job import Progress, as_result, check_returned, run_tables
from fpjax.runs.ranking import RANKS, Ranking
from fpjax.runs.roster import SolventSource
from fpjax.runs.screen_folder import LEFT_OUT
from fpjax.runs.shards import Scheduler
from fpjax.runs.tally import Tally
from fpjax.tasks.screen.hits import HIT_K
from fpjax.tasks.screen.job import ScreenJob
from fpjax.tasks.screen.plan import plan
from fpjax.tasks.screen.request import ScreenRequest

TOP_FILE_ROWS = 1000


@with_notices
@checks_arguments
def screen(
    solvents: SolventSource,
    *,
    size: int | None = None,
    output: str | PathLike[str] | None = None,
    require: str | Sequence[str] | None = None,
    cross: SolventSource | None = None,
    min_fraction: float | None = None,
    max_fraction: float | None = None,
    bounds: Bounded | None = None,
    basis: Basis | None = None,
    one_liquid: bool | None = None,
    max_flash: float | str | None = None,
    points: bool | None = None,
    interval: bool | None = None,
    rank: str | None = None,
    top: int | None = None,
    sheet: str | int | None = None,
    scheduler: Scheduler = None,
    progress: Progress | None = None,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """The lowest and highest flash point of every pair or triple of a set of solvents.

    `solvents` is a list of names, a DataFrame, the path of a solvent list, or a library tag such as "common". For a
    workbook, `sheet` picks the worksheet. `solvents` may also be a TOML screen file, which supplies the arguments that
    are left at None. A name that cannot be used is skipped with a warning.

    `size` is the number of solvents in a blend: 2 (the default) or 3. Every blend holds the solvents in `require`.
    `cross` is a second set, given like `solvents`, and every blend then holds one solvent from each set.

    `min_fraction` and `max_fraction` bound the fraction of every ingredient, and `bounds` sets other bounds for single
    ones, as {"water": (0.2, 0.4)} or ["water=20-40%"]. `basis` says whether they are by "mole", "mass" or "volume".
    `one_liquid` keeps only the blends that mix at every composition within the bounds. `max_flash` keeps only those
    whose lowest flash point is at or below it, in °C or as text such as "140F".

    `rank` orders the rows by "depression" (the default), "hazard" or "ternary", and `top` returns only that many.
    `interval` adds the 90% interval of each minimum. `output` names a folder that the rows are written to as they are
    solved; a run that was stopped then resumes where it was. If `points` is true, each blend's curve is stored there
    too. `scheduler` is a Dask Client or its address, to solve on a cluster. `progress` is called from time to time with
    the number of blends done and the number in all.

    Returns a row for each blend. `attrs["notices"]` holds the notices of the call, such as the names that were skipped.
    """
    request = ScreenRequest.of(
        solvents,
        options,
        size=size,
        require=require,
        cross=cross,
        min_fraction=min_fraction,
        max_fraction=max_fraction,
        bounds=bounds,
        basis=basis,
        one_liquid=one_liquid,
        max_flash=max_flash,
        points=points,
        interval=interval,
        rank=rank,
        sheet=sheet,
    )
    if output is not None:
        check_folder(Path(output))
    elif request.points:
        raise InputError("the points of a screen go to a folder: pass output=, or points=False")
    job, record = plan(request)
    check_returned(job.rows, top)

    best = Ranking(RANKS[request.rank], top and max(top, TOP_FILE_ROWS))
    kept = Tally(
        hits=lambda blends: pc.greater_equal(blends["depression_K"], HIT_K),
        worse=lambda blends: blends["worse_class"],
    )
    everything = Tally()
    with claim_if_given(output, record, request.title(job.ingredients.labels, job.blends)) as folder:
        wanted = ["blends", LEFT_OUT] if job.filters else ["blends"]
        for tables in run_tables(job, wanted, folder, scheduler, progress):
            best.add_all(kept.watch(tables[:1]))
            for table in tables:
                everything.count(table)
        ranked = best.table()
        _summarize(job, kept, everything)
        if folder:
            folder.finish(ranked[:TOP_FILE_ROWS])
    result = as_result(ranked[:top], record)
    result.attrs["rank"] = request.rank
    return result


def _summarize(job: ScreenJob, kept: Tally, everything: Tally) -> None:
    screened = f"the {counted(kept.rows, 'blend')} kept of {job.rows:,}" if job.filters else counted(job.rows, "blend")
    hits, worse = kept.passed["hits"], kept.passed["worse"]
    inform(
        f"of {screened}, {hits:,} {agreeing(hits, 'flash')} {HIT_K:g} K or more below every ingredient, "
        f"and {worse:,} {agreeing(worse, 'reach')} a worse hazard class than any"
    )
    everything.report_failures("blends, which are not kept" if job.filters else "blends")
