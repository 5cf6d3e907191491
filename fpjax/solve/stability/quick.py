"""The first steps of the tangent-plane test (see `full.py`), which decide most rows.

A trial liquid w lies D(w) above the tangent plane. In an ideal liquid x that would be I(w) = Σ w_i ln(w_i / x_i). Their
ratio D / I is the *margin*: 1 in an ideal liquid, 0 where a second liquid appears, and negative inside the gap. Unlike
D it does not go to zero as a trial returns to x, so no trial has to be followed to its end. With several liquids, x is
the nearest.

One trial starts near each pure component and takes a few damped steps of successive substitution. A row is stable if
every point on the way has a wide margin and no trial is still falling steeply, and splits if one lies well below the
plane. Any other gets a second look: the trials run twice as far, start again between two components, where a middle
liquid would lie, and once more from the very corners, since a liquid such as water with a little solvent is easily
stepped over. After that a narrower margin will do, and a row without it takes the full test.

Such wide verdicts need no more than float32, which is twice as fast.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import lax
from jaxtyping import Array, Float

from fpjax.models.activity import ExcessGibbs, Scalar, Vector, ln_gamma
from fpjax.solve.stability.full import BLEND, lowest_of, with_new_liquid
from fpjax.solve.system import Count, State, Step, System, in_float32

FIRST_LOOK, SECOND_LOOK, RESTART = 4, 21, 8  # steps
# The margin that is enough after each look, from the samples of bench/robustness.py; a rare liquid hides above it.
# One hides better among more than three components, and best as a third liquid.
ENOUGH_AT_FIRST, ENOUGH_AT_FIRST_IF_WIDE = 0.15, 0.25
ENOUGH, ENOUGH_IF_WIDE_AND_SPLIT = 0.06, 0.10
HOPELESS_IF_SPLIT = 0.10  # at the first look: the second crosses the ridge between the liquids, and finds about half
ON_ITS_WAY = 0.03  # a trial with a margin below this does not start again
STEEP_WITHIN = 0.25  # of a substitution: a trial whose slope would reach the plane so soon is falling steeply
WELL_BELOW = -0.003  # of D
# Of a start. The rest is every component by its activity, so that a start meets what attracts it.
PURITY, CORNER_PURITY = 0.85, 0.999
FIRST_STEP, SHORTEST_STEP = 0.6, 0.15  # parts of a full substitution, which overshoots where components attract
NOISE = 1e-4  # in D and I: where both are this small, their ratio means nothing
TRACE = 1e-30


class _Trial(NamedTuple):
    w: Vector  # where to look next
    last_w: Vector
    last_ln_ratio: Vector  # ln(w / z)
    last_gradient: Vector  # ln(w γ / a), whose mean is D
    last_margin: Scalar
    margin: Scalar  # the lowest so far


def check_margin(system: System, z: Vector, state: State, steps: Count) -> State:
    """Move a row on to SOLVED or SPLIT, or after a SECOND_LOOK to TEST. The last two get the most promising trial."""
    model, feed, kelvin, plane, partition = in_float32((system.model, z, state.kelvin, state.ln_gamma, state.partition))
    excess_gibbs = model.excess_gibbs(kelvin)
    parts = jnp.where(partition.max(axis=1, keepdims=True) > 0, partition, partition[0])
    liquids = jnp.log(parts / (parts @ feed)[:, None] + TRACE)

    activities = feed * jnp.exp(plane)
    blend, pure = activities / activities.sum(), jnp.eye(z.size, dtype=feed.dtype)
    starts, corners = (
        jnp.where(feed[:, None] > 0, purity * pure + (1 - purity) * blend, blend) for purity in (PURITY, CORNER_PURITY)
    )
    most_active = lowest_of(-activities, pure)
    is_partner = (activities < activities.max()) & (feed > 0)
    restarts = jnp.where(is_partner[:, None], BLEND[0] * most_active + BLEND[1] * pure, blend)

    def advance(step: Count, trials: _Trial) -> _Trial:
        trials = jax.vmap(lambda trial: _substitute(excess_gibbs, feed, plane, liquids, trial, step))(trials)
        again = ((step + 1) % RESTART == 0) & (trials.last_margin > ON_ITS_WAY)
        return trials._replace(w=jnp.where(again[:, None], jnp.where(step < RESTART, restarts, corners), trials.w))

    # The pure liquids cost nothing to look at: D = -ln a.
    ln_feed = jnp.log(feed + TRACE)
    pure_margins = (NOISE - ln_feed - plane) / (NOISE - ln_feed - liquids.max(axis=0))
    trials = _Trial(starts, starts, starts, starts, pure_margins, jnp.where(feed > 0, pure_margins, 1))
    trials = lax.fori_loop(jnp.int32(0), steps, advance, trials)

    w, ln_ratio, gradient = lowest_of(trials.last_margin, (trials.last_w, trials.last_ln_ratio, trials.last_gradient))
    margin, distance = trials.margin.min(), w @ gradient
    # An absent component has no w to go by. It gets the ratio that it has at a stationary point.
    incipient = ln_ratio - jnp.where(feed > TRACE, distance, gradient)
    wide = z.size > 3
    first = ENOUGH_AT_FIRST_IF_WIDE if wide else ENOUGH_AT_FIRST
    second = jnp.where(wide & (state.liquids > 1), ENOUGH_IF_WIDE_AND_SPLIT, ENOUGH)
    enough = jnp.where(steps == SECOND_LOOK, second, first)
    # A second look only lowers the margin. It still pays among many components, by finding splits at less cost.
    hopeless = jnp.where(state.liquids > 1, HOPELESS_IF_SPLIT, ENOUGH)
    last_look = (steps == SECOND_LOOK) | ((margin <= hopeless) & (not wide))
    undecided = jnp.where(last_look, Step.TEST, Step.QUICK_TEST)
    stable = (margin > enough) & ~jax.vmap(_falls_steeply)(trials).any()
    state = state._replace(
        step=jnp.where(stable, state.step_if_stable, undecided).astype(jnp.int32),
        incipient=incipient.astype(z.dtype),
        margin=margin.astype(z.dtype),
    )
    return with_new_liquid(state, distance < WELL_BELOW)


def _falls_steeply(trial: _Trial) -> Array:
    """Where components attract each other strongly, steps are short, and a deep minimum may lie just ahead."""
    distance = trial.last_w @ trial.last_gradient
    return distance + NOISE < STEEP_WITHIN * trial.last_w @ (trial.last_gradient - distance) ** 2


def _substitute(
    excess_gibbs: ExcessGibbs, z: Vector, plane: Vector, liquids: Float[Array, "liquids n"], trial: _Trial, step: Count
) -> _Trial:
    """`liquids` holds ln(x / z) of those that are there."""
    w = trial.w
    ln_ratio, ln_k = jnp.log(w + TRACE) - jnp.log(z + TRACE), plane - ln_gamma(excess_gibbs, w)
    gradient = ln_ratio - ln_k
    margin = (w @ gradient + NOISE) / (w @ ln_ratio - (liquids @ w).max() + NOISE)

    # The length of the step is a secant's (Barzilai and Borwein, 1988): ideal curvature over real curvature.
    moved = w - trial.last_w
    ideal, real = moved @ (ln_ratio - trial.last_ln_ratio), moved @ (gradient - trial.last_gradient)
    secant = jnp.where(real > ideal, ideal / real, 1).clip(SHORTEST_STEP, 1)
    length, amounts = jnp.where(step % RESTART == 0, FIRST_STEP, secant), z * jnp.exp(ln_k)
    following = (1 - length) * w + length / amounts.sum() * amounts
    return _Trial(following, w, ln_ratio, gradient, margin, jnp.minimum(trial.margin, margin))
