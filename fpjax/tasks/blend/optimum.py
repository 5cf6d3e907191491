"""The safest composition within bounds, or the cheapest that meets a target."""

from dataclasses import dataclass

import numpy as np

from fpjax.core.arrays import Floats, Indices
from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.core.region import Region
from fpjax.search.bounded import minimize
from fpjax.search.descent import Probe
from fpjax.tasks.blend.goal import DECIMALS, Answer, Goal

SAMPLES = 500  # inside the region, and as many on its surface: what a goal allows may be a small part of it
PRICE_SPAN_K = 100.0  # the search works on the scale of kelvin, so the span of the prices counts as this many


@dataclass(frozen=True)
class _BlendObjective:
    """Without prices, minus the goal's `safe_K`. With them, the cost of a blend that meets the target."""

    goal: Goal
    prices: Floats | None

    def score(self, points: Floats) -> Floats:
        return self.probe(np.zeros(0, int), points).score

    def probe(self, mixtures: Indices, points: Floats) -> Probe:
        safe_K = self.goal.safe_K(points)
        failed = np.zeros(safe_K.shape, bool)  # an unsolved blend is ruled out, which is the safe side here
        if self.prices is None:
            return Probe(-safe_K, points, failed, safe_K)
        cost = np.where(self.goal.met_at(safe_K, headroom=True), points @ self.prices, np.inf)
        return Probe(cost, points, failed, safe_K - self.goal.target_K - 2 * self.goal.headroom_K)

    def gradients(self, mixtures: Indices, points: Floats) -> tuple[Floats, Floats | None]:
        rise = self.goal.formulation.gradient(points)  # it stands for the interval's low end too
        return (-rise, None) if self.prices is None else (np.broadcast_to(self.prices, points.shape), rise)


def optimum(goal: Goal, region: Region, prices: Floats | None) -> Answer:
    """With prices, the cheapest blend that meets the target; otherwise, or if none does, the safest."""
    rng = np.random.default_rng(0)
    starts = np.concatenate([region.surface(SAMPLES, rng), region.uniform(SAMPLES, rng)])

    def best(objective: _BlendObjective, starts: Floats) -> Floats:
        return minimize(objective, region.take(None), starts[None], hidden_constraints=True)[0]

    safety = _BlendObjective(goal, None)
    safest = best(safety, starts)
    if not np.isfinite(safe_K := goal.safe_K(safest)):
        raise InputError(_nothing_allowed(goal, region))
    if prices is None or not goal.met_at(safe_K, headroom=True):
        fractions = _rounded(safety, region, safest)
        return Answer("safest" if prices is None else "cheapest", fractions, bool(goal.met_at(goal.safe_K(fractions))))
    cost = _BlendObjective(goal, PRICE_SPAN_K * prices / (np.ptp(prices) or 1))
    return Answer("cheapest", _rounded(cost, region, best(cost, np.vstack([starts, safest]))), True)


def _nothing_allowed(goal: Goal, region: Region) -> str:
    seen = goal.assess(region.center())
    if goal.limits.one_liquid and (seen.flashes or seen.no_flash) and not seen.one_liquid:
        return f"{keyword('one_liquid')} leaves nothing: every composition tried within the bounds splits"
    cause = goal.formulation.cause(region.center())
    return f"no composition within the bounds has a flash point or a boiling point: {cause}"


def _rounded(objective: _BlendObjective, region: Region, exact: Floats) -> Floats:
    def near(decimals: int) -> Floats:
        unit = np.eye(len(exact)) * 10.0**-decimals
        trades = (unit[:, None] - unit).reshape(-1, len(exact))
        candidates = np.unique((region.rounded(exact, decimals) + trades).round(decimals) + 0.0, axis=0)
        # Of the blends that round this one, none holds an ingredient that it does without.
        candidates = candidates[region.holds(candidates) & ((candidates == 0) | (exact > 1e-9)).all(axis=1)]
        candidates = np.vstack([region.rounded(exact, decimals), candidates])
        return candidates[np.argsort(objective.score(candidates), kind="stable")]

    return objective.goal.rounded(exact, near, region.decimals(DECIMALS))[0]
