"""The full stability test, by Michelsen's tangent plane: would another phase lower the Gibbs energy by forming?

    tpd(w) = Σ w_i [ln w_i + ln γ_i(w) - ln a_i] ≥ 0 for every composition w, if the activities a are stable

tpd is the tangent-plane distance. Trial phases start far apart, and each runs to a minimum of it (see `trial.py`).
"""

from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
from jax import lax
from jaxtyping import Array, Bool, Float

from fpjax.models.activity import Scalar, Vector
from fpjax.solve.options import FullTestOptions
from fpjax.solve.precision import in_float32
from fpjax.solve.stability.trial import TangentPlane, Trial, advance_trial
from fpjax.solve.system import Count, Flag, PerPhase, State, Step, System

OPTIONS = FullTestOptions()


def full_test(system: System, z: Vector, state: State, max_iterations: Count) -> State:
    """Move a row on, as stable or with one more phase. If the trials do not converge in time, it stays at FULL_TEST."""
    unstable_tpd = OPTIONS.unstable_tpd.at(z)

    def unfinished(carry: tuple[Count, Trial]) -> Array:
        iteration, trials = carry
        found = (trials.converged & (trials.best_tpd < unstable_tpd)).any()
        return ~found & ~trials.converged.all() & (iteration < max_iterations)

    trials, advance = _start_trials(system, z, state)
    _, trials = lax.while_loop(unfinished, lambda carry: (carry[0] + 1, advance(*carry)), (jnp.int32(0), trials))
    return _with_verdict(state, trials, trials.converged.all(), trials.best_tpd.min() < unstable_tpd)


def full_test_in_float32(system: System, z: Vector, state: State, iterations: Count) -> State:
    """The same test, faster. A row also stays at FULL_TEST if a search in float64 might still get below the plane.

    The tpd at which each trial ends is taken in float64, since float32 can be off by 1e-4 among very large molecules.
    """
    row: tuple[System, Vector, State] = in_float32((system, z, state))
    trials, advance = _start_trials(*row)
    trials = lax.fori_loop(jnp.int32(0), iterations, advance, trials)
    excess_gibbs, phases = system.model.excess_gibbs(state.kelvin), _compositions(z, state)

    def tpd_and_whether_above_plane(ln_k: Vector) -> tuple[Scalar, Flag]:
        total = z @ jnp.exp(ln_k)
        w = z * jnp.exp(ln_k) / total
        tpd = excess_gibbs(w) + w @ (ln_k - state.ln_gamma) - jnp.log(total)
        squared_offset = ((w - phases) ** 2 / (w + phases + jnp.finfo(w.dtype).tiny)).sum(axis=1).min()
        needed = jnp.minimum(OPTIONS.float32_decisive_tpd, OPTIONS.float32_min_curvature * squared_offset)
        return tpd, tpd > needed + OPTIONS.unstable_tpd.at(z)

    tpd, above_plane = jax.vmap(tpd_and_whether_above_plane)(trials.best_ln_k.astype(z.dtype))
    stable = (trials.converged & above_plane).all() & ~_near_critical(state)
    unstable = (trials.converged & (tpd < -OPTIONS.float32_decisive_tpd)).any()
    return _with_verdict(state, trials._replace(best_tpd=tpd), stable, unstable)


def at_lowest(values: Float[Array, " trials"], vectors: Any) -> Any:
    """Of each [trials, n] array in `vectors`, the row at which `values` is lowest."""
    best = (jnp.arange(len(values)) == _first(values == values.min()))[:, None]
    return jax.tree.map(lambda rows: jnp.where(best, rows, 0).sum(axis=0), vectors)


def _start_trials(system: System, z: Vector, state: State) -> tuple[Trial, Callable[[Count, Trial], Trial]]:
    """The trials at their starts, and the function that takes them all one step further."""
    phases, exists = _compositions(z, state), state.phase_exists
    trivial = jnp.where(_near_critical(state), OPTIONS.near_critical_trivial_solution_tpd, OPTIONS.trivial_solution_tpd)
    plane = TangentPlane(system.model.excess_gibbs(state.kelvin), z, state.ln_gamma, phases, exists, trivial)

    def advance(iteration: Count, trials: Trial) -> Trial:
        return jax.vmap(lambda trial: advance_trial(plane, trial, iteration))(trials)

    incipient = z * jnp.exp(state.incipient) / (z @ jnp.exp(state.incipient))
    near_incipient = jnp.stack([incipient, _halfway_to_nearest_phase(incipient, phases)])
    others = jnp.concatenate([near_incipient, _between_phases(phases, exists)])
    starts = _pure_and_pair_starts(z * jnp.exp(state.ln_gamma))
    return jax.vmap(Trial.starting_at)(jnp.concatenate([starts, others / others.sum(axis=1, keepdims=True)])), advance


def _with_verdict(state: State, trials: Trial, stable: Flag, unstable: Flag) -> State:
    # Scaled to sum to exp(-tpd), as the equilibrium ratios of a flash calculation are.
    incipient = at_lowest(trials.best_tpd, trials.best_ln_k) - trials.best_tpd.min()
    state = state._replace(
        step=jnp.where(stable, state.step_if_stable, Step.FULL_TEST).astype(jnp.int32),
        margin=jnp.maximum(state.margin, 0),  # this verdict overrules a negative margin from the quick test
        incipient=jnp.where(unstable, incipient, state.incipient),
    )
    return state.with_new_phase(unstable, Step.SPLIT_AFTER_FULL_TEST)


def _compositions(z: Vector, state: State) -> PerPhase:
    """Zero for a phase that does not exist."""
    amounts = state.partition * z
    return amounts / jnp.maximum(amounts.sum(axis=1, keepdims=True), jnp.finfo(z.dtype).tiny)


def _near_critical(state: State) -> Flag:
    return (state.phases == 1) & (state.margin < OPTIONS.near_critical_margin)


def _between_phases(phases: PerPhase, exists: Bool[Array, " phases"]) -> Float[Array, "2 n"]:
    """Two geometric means of the phases, unscaled. A middle phase lies in the valley of tpd that joins them.

    One leans to the first phase and one away from it, since halfway is often a ridge, where a trial comes to rest.
    """
    is_first = jnp.arange(len(phases)) == 0
    weights = (exists * jnp.stack([1 + is_first, 2 - is_first])).astype(phases.dtype)
    return jnp.exp(weights @ jnp.log(jnp.where(exists[:, None], phases, 1)) / weights.sum(axis=1, keepdims=True))


def _halfway_to_nearest_phase(incipient: Vector, phases: PerPhase) -> Vector:
    """A middle phase may also lie between the incipient phase and the existing one that is most like it."""
    return (incipient + at_lowest(-jnp.minimum(incipient, phases).sum(axis=1), phases)) / 2


def _pure_and_pair_starts(activities: Vector) -> Float[Array, "trials n"]:
    """Each pure component, and the most active one with each other: a middle phase may be water with an amine."""
    pure, index = jnp.eye(activities.size, dtype=activities.dtype), jnp.arange(activities.size)
    most_active, (major, minor) = _first(activities == activities.max()), OPTIONS.pair_start
    partner = index[:-1] + (index[:-1] >= most_active)
    pairs = jnp.where(index == most_active, major, jnp.where(index == partner[:, None], minor, 0))
    return jnp.concatenate([pure, pairs.astype(pure.dtype)])


def _first(mask: Bool[Array, " options"]) -> Count:
    return jnp.where(mask, jnp.arange(mask.size), mask.size).min()
