"""From a request to the job that solves it, and the record that describes it."""

from collections.abc import Sequence

import numpy as np

from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.names.spelling import normalize
from fpjax.core.enumeration import Combinations
from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.core.notices import warn
from fpjax.core.region import SLACK, Region
from fpjax.files.datafile.load import load_settings, with_overrides
from fpjax.results.formulation import check_can_split
from fpjax.results.provenance import Provenance, provenance
from fpjax.runs.roster import Roster, incomplete, read_names
from fpjax.tasks.screen.job import CURVES, ScreenJob, blends_per_shard
from fpjax.tasks.screen.request import Request

MAX_BLENDS = 500_000_000
MAX_STORED_POINTS = 1_000_000_000


def plan(request: Request) -> tuple[ScreenJob, Provenance]:
    settings, catalog = load_settings(**request.options)
    filters = request.filters
    if filters.one_liquid:
        check_can_split(settings)
    listed, own_data = read_names(request.solvents, request.sheet)
    catalog, crossed = with_overrides(catalog, own_data), None
    if request.cross is not None:
        crossed, own_data = read_names(request.cross)
        catalog = with_overrides(catalog, own_data)
    _check_size(request, listed, crossed)

    roster = Roster(catalog, request.basis or "mole", solids=True)
    required = tuple(dict.fromkeys(map(roster.add, request.require)))
    usable = roster.add_usable(listed)
    blends = Combinations(request.size, usable, None if crossed is None else roster.add_usable(crossed), required)
    if not blends.count:
        raise InputError(f"too few usable solvents ({len(roster.ingredients)}) to make a blend of {request.size}")

    ingredients, bounds = Inventory(roster.ingredients), _bounds(request, roster, blends)
    for name, cause in incomplete(ingredients, settings).items():
        warn(f"blends with {name} cannot be solved: {cause}")
    job = ScreenJob(
        ingredients,
        settings,
        blends,
        bounds,
        roster.basis if bounds else "mole",
        request.points,
        request.interval,
        filters,
        blends_per_shard(blends, request.points),
    )
    return job, _record(request, job, roster)


def _check_size(request: Request, listed: Sequence[str], crossed: Sequence[str] | None) -> None:
    """Judged on the names as typed, since looking up thousands of them takes minutes."""
    numbers: dict[str, int] = {}

    def numbered(names: Sequence[str]) -> tuple[int, ...]:
        return tuple({numbers.setdefault(normalize(name), len(numbers)) for name in names})

    count = Combinations(
        request.size, numbered(listed), numbered(crossed) if crossed else None, numbered(request.require)
    ).count
    if count > MAX_BLENDS:
        raise InputError(
            f"{len(numbers):,} solvents make {count:,} blends of {request.size}, and the limit is {MAX_BLENDS:,}; "
            f"shorten the list, or narrow the screen with {keyword('require')} or {keyword('cross')}"
        )
    if request.points and (points := count * CURVES[request.size].count) > MAX_STORED_POINTS:
        raise InputError(
            f"{keyword('points')} would store {points:,} rows, and the limit is {MAX_STORED_POINTS:,}; "
            "screen without it, then run `fpjax grid` on the hits"
        )


def _bounds(request: Request, roster: Roster, blends: Combinations) -> Region | None:
    if not request.bounded:
        return None
    spans = np.tile(np.array([request.min_fraction, request.max_fraction], float), (len(roster.ingredients), 1))
    for name, span in request.bounds.items():
        if (number := roster.number_of(name)) is None:
            raise InputError(
                f"{name} has bounds but is not among the solvents; list it, or add it with {keyword('require')}"
            )
        spans[number] = span

    # No blend can do better than the required solvents with the most accommodating of the rest.
    required, free = spans[list(blends.required)].sum(axis=0), blends.size - len(blends.required)
    others = np.sort(np.delete(spans, list(blends.required), axis=0), axis=0)
    if required[0] + others[:free, 0].sum() > 1 + SLACK or required[1] + others[-free:, 1].sum() < 1 - SLACK:
        raise InputError(f"within these bounds, the fractions of a blend of {blends.size} cannot add up to 1")
    return Region(*spans.T)


def _record(request: Request, job: ScreenJob, roster: Roster) -> Provenance:
    """Everything that decides the rows or their order, so that only the same screen can go on in its folder."""

    def names(numbers: Sequence[int]) -> list[str]:
        return [roster.ingredients[number].name for number in numbers]

    blends = job.blends
    asked = {
        "size": blends.size,
        "require": names(blends.required),
        "cross": None if blends.crossed is None else [names(blends.listed), names(blends.crossed)],
        "basis": request.basis if request.bounded else None,
        "min_fraction": float(request.min_fraction),
        "max_fraction": float(request.max_fraction),
        "bounds": {roster.catalog.ingredient(name).name: [*map(float, span)] for name, span in request.bounds.items()},
        "one_liquid": job.filters.one_liquid,
        "max_flash": job.filters.max_flash_C,
        "points": request.points,
        "interval": request.interval,
        "blends_per_shard": job.rows_per_shard,
    }
    return provenance(job.ingredients, job.settings, **asked) | {
        "blends": blends.count,
        "skipped": [{"name": name, "cause": cause} for name, cause in roster.skipped.items()],
    }
