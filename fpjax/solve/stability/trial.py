"""A trial phase of the full stability test (see `full.py`), on its way down the tangent-plane distance, tpd.

It moves by successive substitution, w_i ∝ a_i / γ_i(w) (Michelsen, 1982, part I), with Anderson's acceleration (1965).
Its composition is held as ln K = ln(w / z), which stays finite for traces and for absent components.
"""

from typing import NamedTuple

import jax.numpy as jnp
from jaxtyping import Array, Bool

from fpjax.models.activity import ExcessGibbs, Scalar, Vector, ln_gamma
from fpjax.solve.options import TrialOptions
from fpjax.solve.system import Count, Flag, PerPhase

OPTIONS = TrialOptions()


class TangentPlane(NamedTuple):
    """The plane that touches the Gibbs energy at a row's phases. All its trials are measured against it."""

    excess_gibbs: ExcessGibbs
    z: Vector
    ln_gamma: Vector  # ln(a / z), which fixes the plane
    phases: PerPhase  # the compositions at which it touches; each is a trivial solution of the test
    phase_exists: Bool[Array, " phases"]
    trivial_solution_tpd: Scalar  # up to this height, tpd around each phase may be taken for a parabola


class Trial(NamedTuple):
    """One minimization of tpd: the point that it evaluates next, and the best so far."""

    w: Vector
    ln_k: Vector
    best_ln_k: Vector
    best_gradient: Vector  # of tpd
    best_tpd: Scalar
    step_length: Scalar  # as a part of a substitution; below 1 after a step that went uphill
    converged: Flag

    @classmethod
    def starting_at(cls, w: Vector) -> "Trial":
        """Before its first step. `w` may hold exact zeros."""
        zeros, one = jnp.zeros_like(w), jnp.ones((), w.dtype)
        return cls(w, zeros, zeros, zeros, one * jnp.inf, one, one < 0)


def advance_trial(plane: TangentPlane, trial: Trial, iteration: Count) -> Trial:
    """Evaluate the trial's point. Step on from there if it is the best so far, and otherwise backtrack."""
    z, w, ln_k = plane.z, trial.w, trial.ln_k
    gradient = ln_k + ln_gamma(plane.excess_gibbs, w) - plane.ln_gamma
    tpd = w @ gradient
    gradient -= tpd
    # A start is not of the form z·K, so the sum above is not its tpd.
    tpd = jnp.where(iteration == 0, jnp.inf, tpd)
    accepted = (tpd <= trial.best_tpd + OPTIONS.allowed_rise.at(z)) & ~trial.converged

    step_length = jnp.where(accepted, 1, trial.step_length / OPTIONS.backtracking)
    backtracked = trial.best_ln_k - step_length * trial.best_gradient
    proposal = jnp.where(accepted, ln_k + _step(trial, gradient, iteration), backtracked)

    amounts = z * jnp.exp(proposal)
    # The first step is from infinite dilution, where the components that a start attracts would swamp it.
    own, others = jnp.where(w > 0, amounts, 0).sum(), jnp.where(w > 0, 0, amounts).sum()
    uptake = jnp.where((iteration == 0) & (own > 0), jnp.minimum(OPTIONS.first_uptake * own / others, 1), 1)
    proposal, amounts = jnp.where(w > 0, proposal, proposal + jnp.log(uptake)), jnp.where(w > 0, 1, uptake) * amounts
    total = own + uptake * others
    return Trial(
        w=amounts / total,
        ln_k=proposal - jnp.log(total),
        best_ln_k=jnp.where(accepted, ln_k, trial.best_ln_k),
        best_gradient=jnp.where(accepted, gradient, trial.best_gradient),
        best_tpd=jnp.where(accepted, tpd, trial.best_tpd),
        step_length=step_length,
        converged=trial.converged | (accepted & (iteration > 0) & _has_converged(plane, w, gradient, tpd)),
    )


def secant_steps(weights: Vector, gradient: Vector, gradient_change: Vector) -> Scalar:
    """How many more steps, each changing the gradient as the last one did, would bring it closest to zero."""
    tiny = jnp.finfo(gradient_change.dtype).tiny
    return -(weights @ (gradient * gradient_change)) / (weights @ gradient_change**2 + tiny)


def _step(trial: Trial, gradient: Vector, iteration: Count) -> Vector:
    """The change in ln K: a substitution, plus an extrapolation along the line from the last point."""
    w, ln_k_change, gradient_change = trial.w, trial.ln_k - trial.best_ln_k, gradient - trial.best_gradient
    gradient_change -= w @ gradient_change
    factor, divisor, damped = _slow_schedule(iteration)
    factor = factor.astype(w.dtype)
    secant = jnp.clip(secant_steps(w, gradient, gradient_change), -1, factor * OPTIONS.max_extrapolation)
    convex = w @ (ln_k_change * gradient_change) > 0
    steps = jnp.where(convex, secant, factor * OPTIONS.concave_extrapolation) / divisor
    extrapolation = jnp.where(iteration < 2, 0, steps) * (ln_k_change - gradient_change)
    extrapolation *= jnp.minimum(1, OPTIONS.max_extrapolation_ln_w / jnp.abs(extrapolation - w @ extrapolation).max())
    return jnp.where(damped, -OPTIONS.slow_step * gradient, extrapolation - gradient)


def _slow_schedule(iteration: Count) -> tuple[Scalar, Count, Flag]:
    """A factor on the longest extrapolation, a divisor of the one taken, and whether to take a damped step instead.

    A trial that is slow to converge lies in a flat valley, near a critical point. Each extrapolation throws it up the
    sides. So it takes damped steps in between, which bring it back down, and may then extrapolate further.
    """
    slow, every = iteration >= OPTIONS.slow_from, OPTIONS.slow_extrapolate_every
    divisor = 1 << 2 * (iteration // every % OPTIONS.slow_extrapolation_lengths)
    factor = jnp.where(slow, OPTIONS.slow_extrapolation_factor, 1)
    return factor, jnp.where(slow, divisor, 1), slow & (iteration % every > 0)


def _has_converged(plane: TangentPlane, w: Vector, gradient: Vector, tpd: Scalar) -> Flag:
    """At a stationary point, or bound for a trivial solution: on a parabola, tpd is half of slope times offset."""
    mean_square = w @ gradient**2
    below, above = OPTIONS.relative_tolerance_below_plane, OPTIONS.relative_tolerance_above_plane
    tolerance = jnp.where(tpd < 0, -below * tpd, above * tpd) + OPTIONS.gradient_tolerance.at(w)
    rise = (w - plane.phases) @ gradient
    trivial = (rise < plane.trivial_solution_tpd) & (jnp.abs(2 * tpd - rise) < OPTIONS.parabola_misfit * rise)
    return (mean_square < tolerance) | (trivial & plane.phase_exists).any()
