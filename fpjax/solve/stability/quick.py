"""The quick stability test: the first steps of the tangent-plane test (see `full.py`), which decide most rows.

A trial phase w lies tpd(w) above the tangent plane. In an ideal liquid x that would be Σ w_i ln(w_i / x_i). The ratio
of the two is the *margin*: 1 in an ideal liquid, 0 where a second phase appears, and negative inside the gap. Unlike
tpd it does not go to zero at the trivial solution w = x, so no trial has to be followed to its end. With several
phases, x is the nearest.

In the first pass, one trial starts near each pure component and takes a few damped steps of successive substitution.
A row is unstable if a trial ends well below the plane. It is stable if every point on the way has a wide margin, and
no trial is still falling steeply.

Any other row gets a second pass. The trials run twice as far. They then restart between two components, where a middle
phase would lie, and once more from nearly pure components, since a phase such as water with a little solvent is easily
stepped over. After that a narrower margin will do, and a row without it takes the full test.

Such wide margins need no more than float32, which is twice as fast.
"""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import lax

from fpjax.models.activity import ExcessGibbs, Scalar, Vector, ln_gamma
from fpjax.solve.options import FullTestOptions, QuickPass, QuickTestOptions
from fpjax.solve.precision import in_float32
from fpjax.solve.stability.full import at_lowest
from fpjax.solve.system import Count, Flag, PerPhase, State, Step, System

OPTIONS = QuickTestOptions()
_TINY = 1e-30  # keeps a logarithm finite


class _QuickTrial(NamedTuple):
    w: Vector  # to evaluate next
    last_w: Vector
    last_ln_k: Vector  # ln(w / z)
    last_gradient: Vector  # ln(w γ / a), whose mean is tpd
    last_margin: Scalar
    lowest_margin: Scalar


def quick_test(system: System, z: Vector, state: State, this_pass: QuickPass) -> State:
    """Move a row on: as stable, with one more phase, or to FULL_TEST. After the first pass it may also stay.

    The lowest trial becomes the row's incipient phase.
    """
    trials = _run_trials(system, z, state, this_pass.steps)
    w, ln_k, gradient = at_lowest(trials.last_margin, (trials.last_w, trials.last_ln_k, trials.last_gradient))
    margin, tpd = trials.lowest_margin.min(), w @ gradient
    # An absent component has no w to go by. It gets the K that it has at a stationary point.
    incipient = ln_k - jnp.where(in_float32(z) > _TINY, tpd, gradient)

    many, is_split = z.size >= OPTIONS.many_components, state.phases > 1
    first = OPTIONS.first_pass_margin_if_many if many else OPTIONS.first_pass_margin
    second = jnp.where(many & is_split, OPTIONS.second_pass_margin_if_many_and_split, OPTIONS.second_pass_margin)
    stable = (margin > jnp.where(this_pass.is_second, second, first)) & ~jax.vmap(_falls_steeply)(trials).any()

    # A second pass only lowers the margin. Among many components it still pays, by finding splits at less cost.
    skip_below = jnp.where(is_split, OPTIONS.skip_to_full_test_margin, OPTIONS.second_pass_margin)
    is_last_pass = this_pass.is_second | ((margin <= skip_below) & (not many))
    undecided = jnp.where(is_last_pass, Step.FULL_TEST, Step.QUICK_TEST)
    state = state._replace(
        step=jnp.where(stable, state.step_if_stable, undecided).astype(jnp.int32),
        incipient=incipient.astype(z.dtype),
        margin=margin.astype(z.dtype),
    )
    return state.with_new_phase(tpd < OPTIONS.unstable_tpd, Step.SPLIT_AFTER_QUICK_TEST)


def _run_trials(system: System, z: Vector, state: State, steps: Count) -> _QuickTrial:
    """One trial for each component, in float32. `plane` is ln(a / z), which fixes the tangent plane."""
    model, z, kelvin, plane, partition = in_float32((system.model, z, state.kelvin, state.ln_gamma, state.partition))
    excess_gibbs = model.excess_gibbs(kelvin)
    parts = jnp.where(state.phase_exists[:, None], partition, partition[0])
    phases_ln_k = jnp.log(parts / (parts @ z)[:, None] + _TINY)

    activities = z * jnp.exp(plane)
    by_activity, pure = activities / activities.sum(), jnp.eye(z.size, dtype=z.dtype)
    starts, corners = (
        jnp.where(z[:, None] > 0, purity * pure + (1 - purity) * by_activity, by_activity)
        for purity in (OPTIONS.purity, OPTIONS.corner_purity)
    )
    most_active, (major, minor) = at_lowest(-activities, pure), FullTestOptions().pair_start
    is_partner = (activities < activities.max()) & (z > 0)
    pairs = jnp.where(is_partner[:, None], major * most_active + minor * pure, by_activity)

    def advance(step: Count, trials: _QuickTrial) -> _QuickTrial:
        trials = jax.vmap(lambda trial: _substitute(excess_gibbs, z, plane, phases_ln_k, trial, step))(trials)
        restart = ((step + 1) % OPTIONS.restart_every == 0) & (trials.last_margin > OPTIONS.restart_above_margin)
        new_starts = jnp.where(step < OPTIONS.restart_every, pairs, corners)
        return trials._replace(w=jnp.where(restart[:, None], new_starts, trials.w))

    # The pure components cost nothing to evaluate: tpd = -ln a.
    ln_z = jnp.log(z + _TINY)
    pure_margins = (OPTIONS.tpd_noise - ln_z - plane) / (OPTIONS.tpd_noise - ln_z - phases_ln_k.max(axis=0))
    trials = _QuickTrial(starts, starts, starts, starts, pure_margins, jnp.where(z > 0, pure_margins, 1))
    return lax.fori_loop(jnp.int32(0), steps, advance, trials)


def _falls_steeply(trial: _QuickTrial) -> Flag:
    """Where components attract each other strongly, steps are short, and a deep minimum may lie just ahead."""
    tpd = trial.last_w @ trial.last_gradient
    return tpd + OPTIONS.tpd_noise < OPTIONS.steep_within * trial.last_w @ (trial.last_gradient - tpd) ** 2


def _substitute(
    excess_gibbs: ExcessGibbs, z: Vector, plane: Vector, phases_ln_k: PerPhase, trial: _QuickTrial, step: Count
) -> _QuickTrial:
    """Take the margin at the trial's point, and one damped step from it. `phases_ln_k` is ln(x / z) of each phase."""
    w, noise = trial.w, OPTIONS.tpd_noise
    ln_k, next_ln_k = jnp.log(w + _TINY) - jnp.log(z + _TINY), plane - ln_gamma(excess_gibbs, w)
    gradient = ln_k - next_ln_k
    margin = (w @ gradient + noise) / (w @ ln_k - (phases_ln_k @ w).max() + noise)

    # The length of the step is a secant's (Barzilai and Borwein, 1988): ideal curvature over real curvature.
    moved = w - trial.last_w
    ideal, real = moved @ (ln_k - trial.last_ln_k), moved @ (gradient - trial.last_gradient)
    secant = jnp.where(real > ideal, ideal / real, 1).clip(OPTIONS.min_step, 1)
    length, amounts = jnp.where(step % OPTIONS.restart_every == 0, OPTIONS.first_step, secant), z * jnp.exp(next_ln_k)
    following = (1 - length) * w + length / amounts.sum() * amounts
    return _QuickTrial(following, w, ln_k, gradient, margin, jnp.minimum(trial.lowest_margin, margin))
