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
from fpjax.solve.options import OnePhaseOptions
from fpjax.solve.precision import in_float32
from fpjax.solve.system import COLDEST_K, HOTTEST_K, Count, KernelPlan, State, Step, System

OPTIONS = OnePhaseOptions()


class Guess(NamedTuple):
    """What is known from a similar problem, such as the same liquid under another model."""

    kelvin: Any  # where to start; NaN if unknown
    one_phase: Any  # it is so far from a split that it needs no stability test


class _Bracket(NamedTuple):
    iteration: Count
    kelvin: Scalar
    below: Scalar  # the root lies between these two temperatures
    above: Scalar
    error: Scalar  # the length of the last Newton step
    slope: Scalar
    ln_gamma: Vector


def solve_one_phase(criterion: Criterion, system: System, z: Vector, plan: KernelPlan, guess: Guess | None) -> State:
    """The first stage. Where the plan allows several phases, the stability test has yet to confirm its answer."""
    may_split, tolerance_K = plan.max_phases > 1, OPTIONS.tolerance_K.at(z)

    # Nothing flashes far below its most flammable ingredient, so the root nearest to this start is the lowest.
    ignites = criterion.ignition * system.vapor.burns > 0
    start = jnp.where(ignites, system.vapor.flash_K, OPTIONS.max_start_K).min().clip(max=OPTIONS.max_start_K)
    if guess is not None:
        start = jnp.where(guess.kelvin > COLDEST_K, guess.kelvin, start)
    # Where the rows of a mixture share their start, a first step outside the loop does the work for that T only once.
    unroll_first = plan.presolve and guess is None
    if plan.presolve and z.dtype == jnp.float64:
        problem: tuple[Criterion, System, Vector, Scalar] = in_float32((criterion, system, z, start))
        rough_K = OPTIONS.presolve_tolerance_K
        rough = _newton(*problem, may_split, rough_K, OPTIONS.presolve_max_iterations, unroll_first)
        start, unroll_first = jnp.where(rough.error <= rough_K, rough.kelvin.astype(z.dtype), start), False
    root = _newton(criterion, system, z, start, may_split, tolerance_K, OPTIONS.max_iterations, unroll_first)

    in_range = (root.kelvin > COLDEST_K + 1) & (root.kelvin < HOTTEST_K - 1)
    failure = jnp.where(in_range | jnp.isnan(root.error), Step.STALLED, Step.OUT_OF_RANGE)
    success: Array | Step = Step.QUICK_TEST if may_split else Step.SOLVED
    if guess is not None:
        success = jnp.where(guess.one_phase & ((z * jnp.exp(root.ln_gamma)).max() < 1), Step.SOLVED, success)
    step = jnp.where(root.error <= tolerance_K, success, failure).astype(jnp.int32)
    state = State.blank(z, plan.max_phases)
    return state._replace(step=step, kelvin=root.kelvin, slope=root.slope, ln_gamma=root.ln_gamma)


def _newton(
    criterion: Criterion,
    system: System,
    z: Vector,
    start: Scalar,
    cap_activities: bool,
    tolerance_K: float,
    max_iterations: int,
    unroll_first: bool,
) -> _Bracket:
    saturation, max_step_K = system.vapor.saturation(), OPTIONS.max_step_K

    def residual_at(kelvin: Scalar) -> tuple[Scalar, Vector]:
        ln_gammas = ln_gamma(system.model.excess_gibbs(kelvin), z)
        activities = z * jnp.exp(ln_gammas)
        if cap_activities:
            activities = jnp.minimum(activities, OPTIONS.max_activity)
        return criterion.residual(activities, saturation(kelvin)), ln_gammas

    def advance(last: _Bracket) -> _Bracket:
        kelvin = last.kelvin
        (value, ln_gammas), (slope, ln_gamma_slope) = jax.jvp(residual_at, (kelvin,), (jnp.ones_like(kelvin),))
        below = jnp.where(value < 0, kelvin, last.below)
        above = jnp.where(value < 0, last.above, kelvin)
        derivative = slope + value / kelvin
        newton = jnp.where((slope > 0) & (derivative > 0), -value / derivative, -jnp.sign(value) * max_step_K)
        target = kelvin + jnp.clip(newton, -max_step_K, max_step_K)
        target = jnp.where((below <= target) & (target <= above), target, (below + above) / 2)
        moved_ln_gamma = ln_gammas + ln_gamma_slope * (target - kelvin)
        moved_slope = slope * (kelvin / target) ** 2  # as f is straight in 1/T
        return _Bracket(last.iteration + 1, target, below, above, jnp.abs(newton), moved_slope, moved_ln_gamma)

    def unfinished(last: _Bracket) -> Array:
        return (last.error > tolerance_K) & (last.iteration < max_iterations)

    coldest, hottest, infinite = (jnp.full_like(start, value) for value in (COLDEST_K, HOTTEST_K, jnp.inf))
    first = _Bracket(jnp.int32(0), start, coldest, hottest, infinite, infinite, z)
    return lax.while_loop(unfinished, advance, advance(first) if unroll_first else first)
