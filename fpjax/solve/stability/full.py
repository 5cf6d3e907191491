"""Michelsen's tangent-plane test: is there a liquid that would lower the Gibbs energy by forming?

    D(w) = Σ w_i [ln w_i + ln γ_i(w) - ln a_i] ≥ 0 for every composition w, if the activities a are stable

Trial liquids start far apart, and run downhill (see `trial.py`).
"""

from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
from jax import lax
from jaxtyping import Array, Bool, Float

from fpjax.models.activity import Scalar, Vector
from fpjax.solve.stability.trial import Terrain, Trial, descend
from fpjax.solve.system import Count, State, Step, System, Tolerance, in_float32

UNSTABLE_BELOW = Tolerance(-1e-8, -1e-5)  # of D
BLEND = 0.6, 0.4  # the fractions in a trial that starts from two components
BOWL_HEIGHT = 1e-2
# Around a single liquid with a margin below NEAR_CRITICAL, steep sides can hide a second dip in the bowl's flat floor.
NEAR_CRITICAL, CRITICAL_BOWL_HEIGHT = 0.02, 1e-6
# After a search in float32, D must be CLEARLY_ABOVE zero, or near a liquid LEAST_CURVATURE times its squared offset.
CLEARLY_ABOVE, LEAST_CURVATURE = 1e-4, 0.005


def check_stability(system: System, z: Vector, state: State, max_iterations: Count) -> State:
    """Move a row on to SOLVED or SPLIT. If the trials have not settled in time, it stays at TEST."""

    def unfinished(carry: tuple[Count, Trial]) -> Array:
        iteration, trials = carry
        found = (trials.settled & (trials.distance < UNSTABLE_BELOW.at(z))).any()
        return ~found & ~trials.settled.all() & (iteration < max_iterations)

    trials, advance = _trials(system, z, state)
    _, trials = lax.while_loop(unfinished, lambda carry: (carry[0] + 1, advance(*carry)), (jnp.int32(0), trials))
    return _judged(state, trials, trials.settled.all(), trials.distance.min() < UNSTABLE_BELOW.at(z))


def check_in_float32(system: System, z: Vector, state: State, iterations: Count) -> State:
    """The same search, faster. A row also stays at TEST if a finer one might still come below the plane.

    Where each trial ends is judged in float64, since float32 can be off by 1e-4 among very large molecules.
    """
    row: tuple[System, Vector, State] = in_float32((system, z, state))
    trials, advance = _trials(*row)
    trials = lax.fori_loop(jnp.int32(0), iterations, advance, trials)
    excess_gibbs, liquids = system.model.excess_gibbs(state.kelvin), _liquids(z, state)

    def judge(ln_ratio: Vector) -> tuple[Scalar, Array]:
        total = z @ jnp.exp(ln_ratio)
        w = z * jnp.exp(ln_ratio) / total
        distance = excess_gibbs(w) + w @ (ln_ratio - state.ln_gamma) - jnp.log(total)
        offset = ((w - liquids) ** 2 / (w + liquids + jnp.finfo(w.dtype).tiny)).sum(axis=1).min()
        return distance, distance > jnp.minimum(CLEARLY_ABOVE, LEAST_CURVATURE * offset) + UNSTABLE_BELOW.at(z)

    distances, above = jax.vmap(judge)(trials.last_ln_ratio.astype(z.dtype))
    stable = (trials.settled & above).all() & ~_near_critical(state)
    unstable = (trials.settled & (distances < -CLEARLY_ABOVE)).any()
    return _judged(state, trials._replace(distance=distances), stable, unstable)


def with_new_liquid(state: State, unstable: Bool[Array, ""]) -> State:
    """Send an unstable row on to split off its incipient liquid, if there is room for one more."""
    grows = unstable & (state.liquids < len(state.partition))
    step = jnp.where(grows, Step.SPLIT, jnp.where(unstable, Step.MORE_LIQUIDS, state.step))
    return state._replace(step=step.astype(jnp.int32), liquids=state.liquids + grows)


def lowest_of(heights: Float[Array, " trials"], vectors: Any) -> Any:
    """Of each [trials, n] array in `vectors`, the row of the lowest trial."""
    best = (jnp.arange(len(heights)) == _first(heights == heights.min()))[:, None]
    return jax.tree.map(lambda rows: jnp.where(best, rows, 0).sum(axis=0), vectors)


def _trials(system: System, z: Vector, state: State) -> tuple[Trial, Callable[[Count, Trial], Trial]]:
    """At their starts, and the function that takes them all one step further."""
    liquids, bowl = _liquids(z, state), jnp.where(_near_critical(state), CRITICAL_BOWL_HEIGHT, BOWL_HEIGHT)
    terrain = Terrain(system.model.excess_gibbs(state.kelvin), z, state.ln_gamma, liquids, bowl)

    def advance(iteration: Count, trials: Trial) -> Trial:
        return jax.vmap(lambda trial: descend(terrain, trial, iteration))(trials)

    incipient = z * jnp.exp(state.incipient) / (z @ jnp.exp(state.incipient))
    others = jnp.concatenate([jnp.stack([incipient, _toward(incipient, liquids)]), _between(liquids)])
    starts = jnp.concatenate([_starts(z * jnp.exp(state.ln_gamma)), others / others.sum(axis=1, keepdims=True)])
    return jax.vmap(Trial.starting_at)(starts), advance


def _judged(state: State, trials: Trial, stable: Bool[Array, ""], unstable: Bool[Array, ""]) -> State:
    # Scaled to sum to exp(-distance), as the equilibrium ratios of a flash calculation are.
    incipient = lowest_of(trials.distance, trials.last_ln_ratio) - trials.distance.min()
    state = state._replace(
        step=jnp.where(stable, state.step_if_stable, Step.TEST).astype(jnp.int32),
        margin=jnp.maximum(state.margin, 0),
        incipient=jnp.where(unstable, incipient, state.incipient),
    )
    return with_new_liquid(state, unstable)


def _liquids(z: Vector, state: State) -> Float[Array, "liquids n"]:
    amounts = state.partition * z
    return amounts / jnp.maximum(amounts.sum(axis=1, keepdims=True), jnp.finfo(z.dtype).tiny)


def _near_critical(state: State) -> Bool[Array, ""]:
    return (state.liquids == 1) & (state.margin < NEAR_CRITICAL)


def _between(liquids: Float[Array, "liquids n"]) -> Float[Array, "2 n"]:
    """Two geometric means of the liquids, unscaled. A middle liquid lies in the valley that joins them.

    One leans to the first liquid and one away from it, since halfway is often a ridge, where a trial comes to rest.
    """
    present, is_first = liquids.sum(axis=1) > 0, jnp.arange(len(liquids)) == 0
    weights = (present * jnp.stack([1 + is_first, 2 - is_first])).astype(liquids.dtype)
    return jnp.exp(weights @ jnp.log(jnp.where(present[:, None], liquids, 1)) / weights.sum(axis=1, keepdims=True))


def _toward(incipient: Vector, liquids: Float[Array, "liquids n"]) -> Vector:
    """Halfway to it from the liquid that is most like it. A middle liquid may lie in that valley too."""
    return (incipient + lowest_of(-jnp.minimum(incipient, liquids).sum(axis=1), liquids)) / 2


def _starts(activities: Vector) -> Float[Array, "trials n"]:
    """Each pure liquid, and the most active one blended with each other: a middle liquid, as of water and an amine."""
    pure, index = jnp.eye(activities.size, dtype=activities.dtype), jnp.arange(activities.size)
    most_active = _first(activities == activities.max())
    partner = index[:-1] + (index[:-1] >= most_active)
    blends = jnp.where(index == most_active, BLEND[0], jnp.where(index == partner[:, None], BLEND[1], 0))
    return jnp.concatenate([pure, blends.astype(pure.dtype)])


def _first(mask: Bool[Array, " options"]) -> Count:
    return jnp.where(mask, jnp.arange(mask.size), mask.size).min()
