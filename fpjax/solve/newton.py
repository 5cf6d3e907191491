"""The flash point of a liquid that stays in one phase: a bracketed Newton iteration in 1/T.

    f(T) = ln Σ z_i γ_i(z, T) r_i(T) = 0,    ΔT = -f / (f' + f / T)

By Clausius and Clapeyron the logarithm of a vapor pressure is nearly straight in 1/T, and so is f. A step that would
leave the bracket bisects it.
"""

from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
from jax import lax
from jaxtyping import Array

from fpjax.models.activity import Scalar, Vector, ln_gamma
from fpjax.models.criteria import Criterion
from fpjax.solve.system import COLDEST_K, HOTTEST_K, Count, Plan, State, Step, System, Tolerance, in_float32

MAX_ITERATIONS = 60
LONGEST_STEP_K = 40.0  # short enough not to leap to the spurious roots of fitted temperature polynomials
WARMEST_START_K = 340.0
LAST_STEP_K = Tolerance(1e-3, 2e-2)  # the error that it leaves is about a thousandth of its square
ROUGH_STEP_K, ROUGH_ITERATIONS = 0.9, 10  # the last step in float32, after which one in float64 is enough
# No stable liquid's activity exceeds 1. The cap keeps an unstable one near the temperature that it has once split.
HIGHEST_ACTIVITY = 1.001


class Guess(NamedTuple):
    """What a like problem has shown, such as the same liquid under another model."""

    kelvin: Any  # where to start; NaN if unknown
    one_liquid: Any  # it is so far from a split that it needs no test


class _Search(NamedTuple):
    iteration: Count
    kelvin: Scalar
    below: Scalar
    above: Scalar
    error: Scalar
    slope: Scalar
    ln_gamma: Vector


def solve_one_liquid(criterion: Criterion, system: System, z: Vector, plan: Plan, guess: Guess | None) -> State:
    """Where the plan allows several liquids, this is a first answer that the stability test has yet to confirm."""
    tested, tolerance_K = plan.max_liquids > 1, LAST_STEP_K.at(z)

    # Nothing flashes far below its most flammable ingredient, so the root nearest to this start is the lowest.
    ignites = criterion.ignition * system.vapor.burns > 0
    start = jnp.where(ignites, system.vapor.flash_K, WARMEST_START_K).min().clip(max=WARMEST_START_K)
    if guess is not None:
        start = jnp.where(guess.kelvin > COLDEST_K, guess.kelvin, start)
    unrolled = plan.presolve and guess is None  # outside the loop, the rows of a mixture share what depends on T alone
    if plan.presolve and z.dtype == jnp.float64:
        problem: tuple[Criterion, System, Vector, Scalar] = in_float32((criterion, system, z, start))
        rough = _search(*problem, tested, ROUGH_STEP_K, ROUGH_ITERATIONS, unrolled)
        start, unrolled = jnp.where(rough.error <= ROUGH_STEP_K, rough.kelvin.astype(z.dtype), start), False
    search = _search(criterion, system, z, start, tested, tolerance_K, MAX_ITERATIONS, unrolled)

    in_range = (search.kelvin > COLDEST_K + 1) & (search.kelvin < HOTTEST_K - 1)
    failure = jnp.where(in_range | jnp.isnan(search.error), Step.STALLED, Step.OUT_OF_RANGE)
    success: Array | Step = Step.QUICK_TEST if tested else Step.SOLVED
    if guess is not None:
        success = jnp.where(guess.one_liquid & ((z * jnp.exp(search.ln_gamma)).max() < 1), Step.SOLVED, success)
    step = jnp.where(search.error <= tolerance_K, success, failure).astype(jnp.int32)
    state = State.blank(z, plan.max_liquids)
    return state._replace(step=step, kelvin=search.kelvin, slope=search.slope, ln_gamma=search.ln_gamma)


def _search(
    criterion: Criterion,
    system: System,
    z: Vector,
    start: Scalar,
    capped: bool,
    tolerance_K: float,
    max_iterations: int,
    unrolled: bool,
) -> _Search:
    saturation = system.vapor.saturation()

    def residual_at(kelvin: Scalar) -> tuple[Scalar, Vector]:
        ln_gammas = ln_gamma(system.model.excess_gibbs(kelvin), z)
        activities = z * jnp.exp(ln_gammas)
        if capped:
            activities = jnp.minimum(activities, HIGHEST_ACTIVITY)
        return criterion.residual(activities, saturation(kelvin)), ln_gammas

    def advance(search: _Search) -> _Search:
        kelvin = search.kelvin
        (value, ln_gammas), (slope, ln_gamma_slope) = jax.jvp(residual_at, (kelvin,), (jnp.ones_like(kelvin),))
        below = jnp.where(value < 0, kelvin, search.below)
        above = jnp.where(value < 0, search.above, kelvin)
        derivative = slope + value / kelvin
        newton = jnp.where((slope > 0) & (derivative > 0), -value / derivative, -jnp.sign(value) * LONGEST_STEP_K)
        target = kelvin + jnp.clip(newton, -LONGEST_STEP_K, LONGEST_STEP_K)
        target = jnp.where((below <= target) & (target <= above), target, (below + above) / 2)
        moved_ln_gamma = ln_gammas + ln_gamma_slope * (target - kelvin)
        moved_slope = slope * (kelvin / target) ** 2  # as f is straight in 1/T
        return _Search(search.iteration + 1, target, below, above, jnp.abs(newton), moved_slope, moved_ln_gamma)

    def unfinished(search: _Search) -> Array:
        return (search.error > tolerance_K) & (search.iteration < max_iterations)

    coldest, hottest, far = (jnp.full_like(start, value) for value in (COLDEST_K, HOTTEST_K, jnp.inf))
    search = _Search(jnp.int32(0), start, coldest, hottest, far, far, z)
    return lax.while_loop(unfinished, advance, advance(search) if unrolled else search)
