"""The runs that would confirm a screen's top hits."""

from collections.abc import Iterator
from os import PathLike
from typing import NamedTuple

import numpy as np
import pyarrow.dataset as ds

from fpjax.chemistry.catalog import Catalog
from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.units import ZERO_CELSIUS, Basis
from fpjax.core.arrays import Floats
from fpjax.core.errors import InputError, MissingData
from fpjax.core.keywords import keyword
from fpjax.core.notices import warn
from fpjax.core.region import Region
from fpjax.core.settings import Options, Settings, recorded_options
from fpjax.files.datafile.load import load_settings
from fpjax.results.formulation import Formulation
from fpjax.runs.screen_folder import open_screen
from fpjax.tasks.design.space import DECIMALS, Limits

USUAL_RUNS = 10
HITS_CONSIDERED = 1000
LEAST_DEPRESSION_K = 0.1
AGREEMENT_K = 0.1


class _Hit(NamedTuple):
    formulation: Formulation
    minimum: Floats  # rounded, in the formulation's basis
    reference: str  # its ingredient with the lowest flash point
    reference_K: float
    screened_K: float


def confirming_runs(
    folder: str | PathLike[str], runs: int | None, basis: Basis, limits: Limits, options: Options
) -> tuple[Formulation, Floats]:
    """Each hit's minimum and its lowest-flashing ingredient: a depression is the difference, on one tester."""
    screen = open_screen(folder)
    if not screen.finished:
        warn(f"{folder} is not finished, so its top hits may yet change")
    screened = screen.provenance["settings"]
    settings, catalog = load_settings(**recorded_options(screened) | {"precision": 64} | options)
    top = screen.top(HITS_CONSIDERED, where=ds.field("depression_K") >= LEAST_DEPRESSION_K)
    if top.empty:
        raise InputError(f"no blend in {folder} flashes below its ingredients, so there is nothing to confirm")

    wanted = runs or USUAL_RUNS
    chosen: list[dict[str, float]] = []
    for hit in _admitted(top.to_dict("records"), screened["size"], basis, limits, settings, catalog):
        blend = dict(zip(hit.formulation.names, hit.minimum.tolist(), strict=True))
        chosen.append({name: fraction for name, fraction in blend.items() if fraction})
        if {hit.reference: 1.0} not in chosen and limits.floor_K <= hit.reference_K <= limits.ceiling_K:
            chosen.append({hit.reference: 1.0})
        if len(chosen) >= wanted:
            break
    if not chosen:
        raise InputError(
            f"{keyword('min_flash')}, {keyword('max_flash')} or {keyword('one_liquid')} "
            f"leaves none of the top {len(top)} hits of {folder}"
        )

    chosen = [chosen[run % len(chosen)] for run in range(runs or min(wanted, len(chosen)))]
    names = tuple(dict.fromkeys(name for run in chosen for name in run))
    formulation = Formulation.of(Inventory.named(names, catalog), settings, basis)
    return formulation, np.array([[run.get(name, 0.0) for name in names] for run in chosen])


def _admitted(
    rows: list[dict], size: int, basis: Basis, limits: Limits, settings: Settings, catalog: Catalog
) -> Iterator[_Hit]:
    for row in rows:
        hit = _hit(row, size, basis, settings, catalog)
        hit.formulation.check(one_liquid=limits.one_liquid)
        seen = hit.formulation.assess(hit.minimum)
        if not (seen.flashes and limits.floor_K <= seen.safe_K <= limits.ceiling_K):
            continue
        if abs(seen.safe_K - hit.screened_K) > AGREEMENT_K:
            warn(
                f"{' + '.join(hit.formulation.names)} now comes out {seen.safe_K - hit.screened_K:+.1f} K "
                f"from the screen; give the screen's {keyword('data')} and {keyword('model')} to match it"
            )
        if seen.one_liquid or not limits.one_liquid:
            yield hit


def _hit(row: dict, size: int, basis: Basis, settings: Settings, catalog: Catalog) -> _Hit:
    slots = range(1, size + 1)
    names = tuple(row[f"component_{slot}"] for slot in slots)
    try:
        ingredients = Inventory.named(names, catalog)
    except MissingData as error:
        raise MissingData(f"{error} (give the {keyword('data')} that the screen had)") from None
    formulation = Formulation.of(ingredients, settings, basis)
    minimum = Blends.of(ingredients, [row[f"min_x_{slot}"] for slot in slots]).fractions_in(basis)[0]
    alone = formulation.assess(np.eye(size))
    alone_K = np.where(alone.flashes, alone.safe_K.round(6), np.inf)
    return _Hit(
        formulation,
        Region(np.zeros(size), np.ones(size)).rounded(minimum, DECIMALS),
        names[alone_K.argmin()],
        alone_K.min(),
        row["min_flash_point_C"] + ZERO_CELSIUS,
    )
