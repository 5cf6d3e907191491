"""What can stand in for a solvent or a blend: the nearest solvency among blends that mix and flash high enough."""

from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from os import PathLike
from pathlib import Path
from typing import Unpack

import numpy as np
import pandas as pd

from fpjax.chemistry.mixtures.models import model_spec
from fpjax.chemistry.units import Basis
from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.core.notices import inform, warn, with_notices
from fpjax.core.settings import Options, Settings
from fpjax.files.cells.temperatures import parse_temperature
from fpjax.files.compositions.arguments import Assignments
from fpjax.files.compositions.bases import check_given_basis
from fpjax.files.datafile.load import data_paths, load_settings, with_overrides
from fpjax.files.lists.bounds import Bounded, parse_bounds
from fpjax.files.lists.extras import ListExtras
from fpjax.files.output.results import check_table_output, write_table
from fpjax.files.output.writers import to_arrow
from fpjax.results.provenance import KEY
from fpjax.runs.folder import check_folder, claim
from fpjax.runs.job import Progress, run
from fpjax.runs.roster import Source, read_names
from fpjax.runs.shards import Scheduler
from fpjax.tasks.replace.answers import answer_table, chosen, nearest_miss
from fpjax.tasks.replace.candidates import candidates_of, own_hansen
from fpjax.tasks.replace.distinct import Found
from fpjax.tasks.replace.job import found_in
from fpjax.tasks.replace.limits import Limits
from fpjax.tasks.replace.original import Original, original_of, three_values
from fpjax.tasks.replace.plan import Plan, Spans, bounds_of, plan
from fpjax.tasks.replace.request import Request, Window, parse_window

TOP_FILE = "top.csv"


@with_notices
def replace(
    original: Assignments | Sequence[float] = (),
    solvents: Source = "common",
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
    sheet: str | None = None,
    output: str | PathLike[str] | None = None,
    scheduler: Scheduler = None,
    progress: Progress | None = None,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """The `top` distinct blends of `solvents` whose Hansen values are nearest the original's, best first.

    Each is one liquid and flashes at or above `min_flash` (°C). Toxicity is not judged. If there is none, the table is
    empty and a warning names the blend that came nearest.

    `original` is "toluene" or {"toluene": 50, "acetone": 50} in `basis`. In its place, `hansen` is δD, δP and δH in
    MPa^0.5. `solvents` is names, a DataFrame, a solvent list's path (with its `sheet`) or a library tag.
    `evaporation` is the lowest and highest ratio to the original's rate, or to butyl acetate's beside `hansen`.
    `low_end` holds the 90% interval's low end to the limit. `mixes_at` (°C) asks for one liquid there too.
    `allow_no_flash` admits blends without a flash point, if the part of them that burns meets the limit.
    `size` is the most solvents in a blend. Each blend holds all of `require` and none of `exclude`.
    `min_fraction` and `max_fraction` bound each solvent that it holds, and `bounds={name: (low, high)}` single ones.
    `prices` are per unit of the basis. With them, or with `rank="price"` and a list that has prices, the cheapest
    blends within `max_distance` (MPa^0.5) come first; `rank="distance"` is the default otherwise.
    `output` is a .csv, .xlsx or .parquet file, or a folder in which a run that was stopped goes on where it was.
    `scheduler` is a Dask Client or its address. `progress` is called with the mixtures done and the mixtures in all.
    """
    rank, prices = rank or ("price" if prices else "distance"), prices or {}
    require, exclude = ([names] if isinstance(names, str) else list(names or ()) for names in (require, exclude))
    request = Request(
        solvents, sheet, size, require, exclude, min_fraction, max_fraction, prices, rank, max_distance, top
    )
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
    names, own_data = read_names(solvents, sheet, extras := ListExtras())
    catalog = with_overrides(catalog, own_data)
    if values:
        target = Original(values)
    else:
        target = original_of(original, basis, catalog, own_hansen(catalog, extras), settings)
    spans, basis = _spans(bounds, basis or target.basis)
    candidates = candidates_of(names, extras, request, catalog, settings, basis)
    limits = Limits(min_flash_K, low_end, _rates(window, target), mixes_at_K, allow_no_flash)
    planned = plan(request, target, candidates, limits, bounds_of(request, spans, candidates, catalog), basis, settings)
    if not allow_no_flash and not all(ingredient.burns for ingredient in candidates.ingredients):
        inform(f"blends without a flash point are not offered; {keyword('allow_no_flash')} admits some")

    table = _searched(planned, folder, scheduler, progress)
    if file:
        write_table(table, file)
    return table


def _searched(planned: Plan, path: Path | None, scheduler: Scheduler, progress: Progress | None) -> pd.DataFrame:
    record = planned.record()
    with nullcontext() if path is None else claim(path, record) as folder:
        found = misses = Found.none()
        for shard in run(planned.job.with_blends_to_beat(), folder, scheduler, progress):
            meeting, missing = found_in(shard)
            found, misses = planned.job.problem.contenders(found + meeting), misses + missing
        table = answer_table(planned, chosen(planned, found))
        if folder:
            folder.export(iter([to_arrow(table)]), folder.path / TOP_FILE)
            folder.mark(finished=True)
    if not len(found):
        warn(f"no blend meets the limits; {nearest_miss(planned, misses)}")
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
    spec = model_spec(settings.model)
    if spec.is_correlative:
        warn(f"only the blends whose pairs all have {settings.model} parameters are searched")
    if not (settings.split and spec.can_split):
        culprit = f"the {settings.model} model" if settings.split else keyword("split", False)
        warn(f"no liquid splits with {culprit}, so the blends are not checked for being one liquid")


def _spans(bounds: Bounded, basis: Basis | None) -> tuple[Spans, Basis]:
    """The bounds by name, and the basis of the search. Hansen values mix by volume, so that is the default."""
    if not bounds:
        return {}, basis or "volume"
    names, region, basis = parse_bounds(bounds, basis)
    return dict(zip(names, np.transpose(region).round(12).tolist(), strict=True)), basis


def _rates(window: tuple[float, float] | None, original: Original) -> tuple[float, float] | None:
    if window is None:
        return None
    if not original.rate > 0:
        raise InputError(f"the original has no evaporation rate to compare with; leave out {keyword('evaporation')}")
    return window[0] * original.rate, window[1] * original.rate
