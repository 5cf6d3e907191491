"""From a request to the job that solves it, and the record that describes it."""

from collections.abc import Sequence

from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.names.spelling import normalize
from fpjax.core.enumeration import Combinations
from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.core.notices import warn
from fpjax.files.datafile.load import load_settings
from fpjax.results.formulation import check_can_split
from fpjax.results.provenance import Provenance, provenance
from fpjax.runs.bounds import check_can_add_up
from fpjax.runs.roster import Roster, incomplete, read_list, skipped_record
from fpjax.tasks.screen.job import CURVES, ScreenJob, blends_per_shard
from fpjax.tasks.screen.request import ScreenRequest

MAX_BLENDS = 500_000_000
MAX_STORED_POINTS = 1_000_000_000


def plan(request: ScreenRequest) -> tuple[ScreenJob, Provenance]:
    """Read the lists, leave out what cannot be used, and refuse a screen that is empty or too large."""
    settings, catalog = load_settings(**request.options)
    filters = request.filters
    if filters.one_liquid:
        check_can_split(settings)
    listed, catalog = read_list(request.solvents, catalog, request.sheet)
    crossed, catalog = (None, catalog) if request.cross is None else read_list(request.cross, catalog)
    _check_size(request, listed, crossed)

    roster = Roster(catalog, request.bounds.basis or "mole", solids=True)
    required = roster.add_required(request.require)
    usable = roster.add_usable(listed)
    blends = Combinations(request.size, usable, None if crossed is None else roster.add_usable(crossed), required)
    if not blends.count:
        raise InputError(f"too few usable solvents ({len(roster.ingredients)}) to make a blend of {request.size}")

    ingredients, bounds = Inventory(roster.ingredients), None
    if request.bounds:
        bounds = request.bounds.by_ingredient(ingredients.names, catalog)
        check_can_add_up(bounds, required, request.size)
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


def _check_size(request: ScreenRequest, listed: Sequence[str], crossed: Sequence[str] | None) -> None:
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


def _record(request: ScreenRequest, job: ScreenJob, roster: Roster) -> Provenance:
    """Everything that decides the rows or their order, so that only the same screen can go on in its folder."""

    def names(numbers: Sequence[int]) -> list[str]:
        return [roster.ingredients[number].name for number in numbers]

    blends, bounds = job.blends, request.bounds
    asked = {
        "size": blends.size,
        "require": names(blends.required),
        "cross": None if blends.crossed is None else [names(blends.listed), names(blends.crossed)],
        "basis": bounds.basis if bounds else None,
        "min_fraction": float(bounds.min_fraction),
        "max_fraction": float(bounds.max_fraction),
        "bounds": {roster.catalog.ingredient(name).name: [*map(float, span)] for name, span in bounds.named.items()},
        "one_liquid": job.filters.one_liquid,
        "max_flash": job.filters.max_flash_C,
        "points": request.points,
        "interval": request.interval,
        "blends_per_shard": job.rows_per_shard,
    }
    return provenance(job.ingredients, job.settings, **asked) | {
        "blends": blends.count,
        "skipped": skipped_record(roster.skipped),
    }
