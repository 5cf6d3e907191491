"""What can stand in for a solvent or a blend: the nearest solvency among blends that mix and flash high enough."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Unpack

import pandas as pd

from fpjax.chemistry.mixtures.models import model_spec
from fpjax.chemistry.units import Basis
from fpjax.core.arguments import checks_arguments
from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.core.notices import inform, warn, with_notices
from fpjax.core.settings import Options, Settings
from fpjax.files.cells.temperatures import parse_temperature
from fpjax.files.compositions.arguments import Assignments
from fpjax.files.compositions.bases import check_given_basis
from fpjax.files.datafile.load import data_paths, load_settings
from fpjax.files.lists.bounds import Bounded
from fpjax.files.lists.extras import ListExtras
from fpjax.files.output.results import check_table_output, write_table
from fpjax.files.output.writers import to_arrow
from fpjax.results.limits import Limits, why_nothing_splits
from fpjax.results.provenance import KEY
from fpjax.runs.bounds import ListBounds
from fpjax.runs.folder import check_folder, claim_if_given
from fpjax.runs.job import Progress, run
from fpjax.runs.roster import SolventSource, as_names, read_list
from fpjax.runs.shards import Scheduler
from fpjax.tasks.replace.answers import answer_table, chosen, nearest_miss
from fpjax.tasks.replace.candidates import candidates_of, own_hansen
from fpjax.tasks.replace.distinct import ScoredBlends
from fpjax.tasks.replace.job import found_in
from fpjax.tasks.replace.original import Original, original_of, three_values
from fpjax.tasks.replace.plan import ReplacePlan, bounds_of, plan
from fpjax.tasks.replace.request import ReplaceRequest, Window, parse_window
from fpjax.tasks.replace.requirements import Requirements


@with_notices
@checks_arguments
def replace(
    original: Assignments | Sequence[float] = (),
    solvents: SolventSource = "common",
    *,
    min_flash: float | str,
    basis: Basis | None = None,
    hansen: Sequence[float] | str | None = None,
    evaporation: Window | None = None,
    low_end: bool = False,
    mixes_at: float | str | None = None,
    allow_no_flash: bool = False,
    size: int = 3,
    require: str | Sequence[str] = (),
    exclude: str | Sequence[str] = (),
    bounds: Bounded = (),
    min_fraction: float = 0.0,
    max_fraction: float = 1.0,
    prices: Mapping[str, float | str] | None = None,
    rank: str | None = None,
    max_distance: float | None = None,
    top: int = 20,
    sheet: str | int | None = None,
    output: str | PathLike[str] | None = None,
    scheduler: Scheduler = None,
    progress: Progress | None = None,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """The blends that come nearest to a solvent's Hansen values, while they mix and flash high enough.

    `original` is what is to be replaced, as "toluene" or {"toluene": 50, "acetone": 50}. In its place, `hansen` gives
    δD, δP and δH in MPa^0.5. `basis` says what amounts, bounds and prices measure: "mole", "mass" or "volume".
    `solvents` are the ones to choose from: a list of names, a DataFrame, the path of a solvent list, or a library tag.
    For a workbook, `sheet` picks the worksheet. Toxicity is not judged.

    Every answer is one liquid and flashes at or above `min_flash` (in °C). With `low_end`, the low end of its 90%
    interval does. `mixes_at` is a further temperature at which it must be one liquid. `evaporation` gives the lowest
    and highest ratio of its evaporation rate to the original's, or with `hansen` to butyl acetate's. `allow_no_flash`
    admits blends without a flash point, if the part of them that burns meets the limit.

    `size` is the most solvents in a blend. Each blend holds all the solvents in `require` and none of those in
    `exclude`. `min_fraction` and `max_fraction` bound each solvent that it holds, and `bounds` sets other bounds for
    single ones, as {"water": (0.1, 0.3)}.

    `rank` is "distance" or "price". By price, the cheapest blends within `max_distance` (in MPa^0.5) come first; that
    is the default if `prices` are given, per unit of the basis. `top` is the number of answers. `output` names a .csv,
    .xlsx or .parquet file, or a folder in which a run that was stopped resumes where it was. `scheduler` is a Dask
    Client or its address, to solve on a cluster. `progress` is called from time to time with the number of mixtures
    done and the number in all.

    Returns a row for each distinct blend, best first. If no blend meets the limits, the table is empty, and a warning
    names the nearest. `attrs["notices"]` holds the notices of the call, that warning among them.
    """
    rank, prices = rank or ("price" if prices else "distance"), prices or {}
    request = ReplaceRequest(size, as_names(require), as_names(exclude), prices, rank, max_distance, top)
    min_flash_K, mixes_at_K = parse_temperature(min_flash), None if mixes_at is None else parse_temperature(mixes_at)
    window = None if evaporation is None else parse_window(evaporation)
    check_given_basis(basis)
    original = original if isinstance(original, str | Mapping) else [*map(str, original)]
    if (hansen is None) == (not original):
        raise InputError(f"give either what is to be replaced, as in toluene=50 acetone=50, or {keyword('hansen')}")
    values = three_values(original if hansen is None else hansen, or_names=hansen is None)
    folder, file = _destination(output, [solvents, *data_paths(options.get("data"))])

    settings, catalog = load_settings(**options)
    _warn_of_model(settings)
    names, catalog = read_list(solvents, catalog, sheet, extras := ListExtras())
    if values:
        target = Original(values)
    else:
        target = original_of(original, basis, catalog, own_hansen(catalog, extras), settings)
    spans = ListBounds.of(bounds, min_fraction, max_fraction, basis or target.basis)
    basis = spans.basis or "volume"  # in which Hansen values mix
    candidates = candidates_of(names, extras, request, catalog, settings, basis)
    limits = Limits(min_flash_K, one_liquid=True, low_end=low_end)
    requirements = Requirements(limits, _rates(window, target), mixes_at_K, allow_no_flash)
    region = bounds_of(request, spans, candidates, catalog)
    planned = plan(request, target, candidates, requirements, region, basis, settings)
    if not allow_no_flash and not all(ingredient.burns for ingredient in candidates.ingredients):
        inform(f"blends without a flash point are not offered; {keyword('allow_no_flash')} admits some")

    table = _searched(planned, folder, scheduler, progress)
    if file:
        write_table(table, file)
    return table


def _searched(planned: ReplacePlan, path: Path | None, scheduler: Scheduler, progress: Progress | None) -> pd.DataFrame:
    record = planned.record()
    with claim_if_given(path, record) as folder:
        found = misses = ScoredBlends.none()
        for shard in run(planned.job.with_incumbents(), folder, scheduler, progress):
            meeting, missing = found_in(shard)
            found, misses = planned.job.problem.contenders(found + meeting), misses + missing
        table = answer_table(planned, chosen(planned, found))
        if not len(found):
            warn(f"no blend meets the limits; {nearest_miss(planned, misses)}")
        if folder:
            folder.finish(to_arrow(table))
    table.attrs[KEY] = record
    return table


def _destination(output: str | PathLike[str] | None, inputs: list[object]) -> tuple[Path | None, Path | None]:
    """A folder or a file, as the name says."""
    if output is None:
        return None, None
    path = Path(output)
    if path.is_dir() or not path.suffix[1:].isalpha() or str(output).endswith("/"):
        check_folder(path)
        return path, None
    check_table_output(path, inputs)
    return None, path


def _warn_of_model(settings: Settings) -> None:
    if model_spec(settings.model).is_correlative:
        warn(f"only the blends whose pairs all have {settings.model} parameters are searched")
    if culprit := why_nothing_splits(settings):
        warn(f"no liquid splits with {culprit}, so the blends are not checked for being one liquid")


def _rates(window: tuple[float, float] | None, original: Original) -> tuple[float, float] | None:
    if window is None:
        return None
    if not original.rate > 0:
        raise InputError(f"the original has no evaporation rate to compare with; leave out {keyword('evaporation')}")
    return window[0] * original.rate, window[1] * original.rate
