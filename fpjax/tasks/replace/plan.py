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
from fpjax.core.keywords import keyword
from fpjax.core.notices import inform
from fpjax.core.region import SLACK, Region
from fpjax.core.settings import Settings
from fpjax.results.provenance import Provenance, provenance
from fpjax.tasks.replace import job as jobs
from fpjax.tasks.replace.candidates import Candidates
from fpjax.tasks.replace.distinct import LEAST_DIFFERENCE, Selection
from fpjax.tasks.replace.limits import Limits
from fpjax.tasks.replace.objective import Objective
from fpjax.tasks.replace.original import Original
from fpjax.tasks.replace.request import Request
from fpjax.tasks.replace.search import Problem

MAX_MIXTURES = 500_000_000
LEAST_REQUIRED = 0.05  # of a required solvent without a lower bound, which a trace would satisfy otherwise
SCORE_OF_A_LOW_PRICE = 4.0  # which makes the search's tolerance 0.05% of that price

Spans = dict[str, tuple[float, float]]


@dataclass(frozen=True)
class Plan:
    request: Request
    original: Original
    candidates: Candidates
    job: jobs.ReplaceJob

    def record(self) -> Provenance:
        """Everything that decides the answers, so that only the same search can go on in its folder."""
        job, request, candidates, problem = self.job, self.request, self.candidates, self.job.problem
        rates = problem.limits.rates and [float(f"{rate:.6g}") for rate in problem.limits.rates]
        asked: dict[str, Any] = {
            "original": self.original.record(),
            **vars(replace(problem.limits, rates=None)),
            "rates": rates,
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
        skipped = [{"name": name, "cause": cause} for name, cause in candidates.skipped.items()]
        return provenance(job.ingredients, job.settings, **asked) | {"mixtures": job.rows, "skipped": skipped}


def plan(
    request: Request,
    original: Original,
    candidates: Candidates,
    limits: Limits,
    bounds: Region,
    basis: Basis,
    settings: Settings,
) -> Plan:
    ingredients, required = candidates.ingredients, candidates.required
    if len(required) > request.size:
        raise InputError(f"a blend of {request.size} has no room for {len(required)} required solvents")
    everyone = tuple(range(len(ingredients)))
    by_size = (Combinations(size, everyone, None, required) for size in range(len(required) or 1, request.size + 1))
    mixtures = tuple(mixtures for mixtures in by_size if mixtures.count)

    may_react = may_react_matrix(ingredients)
    if may_react[np.ix_(required, required)].any():
        raise InputError("the required solvents may react with each other, which the model cannot describe")
    if pairs := int(may_react.sum()) // 2:
        inform(f"skipped, since they may react: {pairs:,} pair{'s' * (pairs > 1)}, and every blend that holds one")

    difference = LEAST_DIFFERENCE * (1 - bounds.low[list(required)].sum())  # of the part that is free to differ
    objective = _objective(request, original, candidates, basis)
    problem = Problem(objective, limits, bounds, basis, Selection(request.top, difference, objective.volumes))
    job = jobs.ReplaceJob(ingredients, settings, problem, mixtures, may_react, jobs.MIXTURES_PER_SHARD)
    if job.rows > MAX_MIXTURES:
        raise InputError(
            f"{len(ingredients):,} solvents make {job.rows:,} mixtures, and the limit is {MAX_MIXTURES:,}; "
            f"shorten the list, or narrow the search with {keyword('require')} or {keyword('size', 2)}"
        )
    return Plan(request, original, candidates, job)


def bounds_of(request: Request, spans: Spans, candidates: Candidates, catalog: Catalog) -> Region:
    """By ingredient, with a last row for an empty slot."""
    names, required = candidates.ingredients.names, list(candidates.required)
    bounds = np.array([*[(request.min_fraction, request.max_fraction)] * len(names), (0, 0)], float)
    for name, (low, high) in spans.items():
        if (identity := catalog.ingredient(name).name) not in candidates.known:
            raise InputError(
                f"{name} has bounds but is not among the solvents; list it, or add it with {keyword('require')}"
            )
        if low > high:
            raise InputError(f"the bounds leave nothing: {name} is at least {percent(low)} but at most {percent(high)}")
        if identity in names:
            bounds[names.index(identity)] = low, high
    for number in required:
        if bounds[number, 1] == 0:
            raise InputError(f"{names[number]} is required, but its bounds allow none of it")
        if bounds[number, 0] == 0:
            bounds[number, 0] = min(LEAST_REQUIRED, bounds[number, 1])
            inform(f"{names[number]} makes up at least {percent(bounds[number, 0])}; {keyword('bounds')} sets that")

    others = np.sort(np.delete(bounds[:-1, 1], required))[::-1][: max(request.size - len(required), 0)]
    if bounds[required, 0].sum() > 1 + SLACK or bounds[required, 1].sum() + others.sum() < 1 - SLACK:
        raise InputError(f"within these bounds, the fractions of a blend of up to {request.size} cannot add up to 1")
    return Region(*bounds.T)


def _objective(request: Request, original: Original, candidates: Candidates, basis: Basis) -> Objective:
    ingredients, prices = candidates.ingredients, candidates.prices
    offsets, volumes = (candidates.hansen - original.hansen) * AXES, ingredients.converting(basis, "volume")
    objective = Objective(offsets, np.nan_to_num(volumes, nan=1.0), request.max_distance or np.inf)
    if request.rank != "price" or prices is None:
        return objective
    low_price = np.quantile(prices[prices > 0], 0.25) if prices.any() else 1.0
    amounts = np.nan_to_num(ingredients.converting("volume", candidates.price_basis), nan=1.0)
    return replace(objective, prices=SCORE_OF_A_LOW_PRICE * prices / low_price, priced_amounts=amounts)
