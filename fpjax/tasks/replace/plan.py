"""From a request to the job that searches for it, and the record that describes it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fpjax.chemistry.catalog import Catalog
from fpjax.chemistry.mixtures.reactivity import may_react_matrix
from fpjax.chemistry.pure.hansen import AXES
from fpjax.chemistry.units import Basis, percent
from fpjax.core.enumeration import Combinations
from fpjax.core.errors import InputError
from fpjax.core.grammar import counted
from fpjax.core.keywords import keyword
from fpjax.core.notices import inform
from fpjax.core.region import Region
from fpjax.core.settings import Settings
from fpjax.results.provenance import Provenance, provenance
from fpjax.runs.bounds import ListBounds, check_can_add_up
from fpjax.runs.roster import skipped_record
from fpjax.tasks.replace import job as jobs
from fpjax.tasks.replace.candidates import Candidates
from fpjax.tasks.replace.distinct import LEAST_DIFFERENCE, Selection
from fpjax.tasks.replace.objective import HansenObjective
from fpjax.tasks.replace.original import Original
from fpjax.tasks.replace.request import ReplaceRequest
from fpjax.tasks.replace.requirements import Requirements
from fpjax.tasks.replace.search import ReplacementProblem

MAX_MIXTURES = 500_000_000
LEAST_REQUIRED = 0.05  # of a required solvent without a lower bound, which a trace would satisfy otherwise
SCORE_OF_A_LOW_PRICE = 4.0  # which makes the search's tolerance 0.05% of that price


@dataclass(frozen=True)
class ReplacePlan:
    """A search that is ready to run, with all that is needed to describe its answers."""

    request: ReplaceRequest
    original: Original
    candidates: Candidates
    job: jobs.ReplaceJob

    def record(self) -> Provenance:
        """Everything that decides the answers, so that only the same search can go on in its folder."""
        job, request, candidates, problem = self.job, self.request, self.candidates, self.job.problem
        asked: dict[str, Any] = {
            "original": self.original.record(),
            **problem.requirements.record(),
            "basis": problem.basis,
            "size": request.size,
            "require": [job.ingredients[number].name for number in candidates.required],
            "bounds": np.transpose(problem.bounds)[:-1],
            "hansen": candidates.hansen[:-1].round(6),
            "prices": None if candidates.prices is None else candidates.prices[:-1],
            "price_basis": candidates.price_basis,
            "rank": request.rank,
            "max_distance": request.max_distance,
            "top": request.top,
            "mixtures_per_shard": job.rows_per_shard,
        }
        skipped = skipped_record(candidates.skipped)
        return provenance(job.ingredients, job.settings, **asked) | {"mixtures": job.rows, "skipped": skipped}


def plan(
    request: ReplaceRequest,
    original: Original,
    candidates: Candidates,
    requirements: Requirements,
    bounds: Region,
    basis: Basis,
    settings: Settings,
) -> ReplacePlan:
    """Enumerate the mixtures and set up their search. Refuses one that is too large."""
    ingredients, required = candidates.ingredients, candidates.required
    everyone = tuple(range(len(ingredients)))
    by_size = (Combinations(size, everyone, None, required) for size in range(len(required) or 1, request.size + 1))
    mixtures = tuple(mixtures for mixtures in by_size if mixtures.count)

    may_react = may_react_matrix(ingredients)
    if may_react[np.ix_(required, required)].any():
        raise InputError("the required solvents may react with each other, which the model cannot describe")
    if pairs := int(may_react.sum()) // 2:
        inform(f"skipped, since they may react: {counted(pairs, 'pair')}, and every blend that holds one")

    difference = LEAST_DIFFERENCE * (1 - bounds.low[list(required)].sum())  # of the part that is free to differ
    objective = _objective(request, original, candidates, basis)
    problem = ReplacementProblem(
        objective, requirements, bounds, basis, Selection(request.top, difference, objective.volumes)
    )
    job = jobs.ReplaceJob(ingredients, settings, problem, mixtures, may_react, jobs.MIXTURES_PER_SHARD)
    if job.rows > MAX_MIXTURES:
        raise InputError(
            f"{len(ingredients):,} solvents make {job.rows:,} mixtures, and the limit is {MAX_MIXTURES:,}; "
            f"shorten the list, or narrow the search with {keyword('require')} or {keyword('size', 2)}"
        )
    return ReplacePlan(request, original, candidates, job)


def bounds_of(request: ReplaceRequest, spans: ListBounds, candidates: Candidates, catalog: Catalog) -> Region:
    """The bounds by ingredient, with a last row for an empty slot. A required solvent gets a lower bound."""
    names, required = candidates.ingredients.names, candidates.required
    if len(required) > request.size:
        raise InputError(f"a blend of {request.size} has no room for {len(required)} required solvents")
    low, high = spans.by_ingredient(names, catalog, left_out=candidates.known)
    for number in required:
        if high[number] == 0:
            raise InputError(f"{names[number]} is required, but its bounds allow none of it")
        if low[number] == 0:
            low[number] = min(LEAST_REQUIRED, high[number])
            inform(f"{names[number]} makes up at least {percent(low[number])}; {keyword('bounds')} sets that")
    check_can_add_up(Region(low, high), required, request.size, or_fewer=True)
    return Region(np.append(low, 0), np.append(high, 0))


def _objective(request: ReplaceRequest, original: Original, candidates: Candidates, basis: Basis) -> HansenObjective:
    ingredients, prices = candidates.ingredients, candidates.prices
    offsets, volumes = (candidates.hansen - original.hansen) * AXES, ingredients.converting(basis, "volume")
    objective = HansenObjective(offsets, np.nan_to_num(volumes, nan=1.0), request.max_distance or np.inf)
    if request.rank != "price" or prices is None:
        return objective
    low_price = np.quantile(prices[prices > 0], 0.25) if prices.any() else 1.0
    amounts = np.nan_to_num(ingredients.converting("volume", candidates.price_basis), nan=1.0)
    return replace(objective, prices=SCORE_OF_A_LOW_PRICE * prices / low_price, priced_amounts=amounts)
