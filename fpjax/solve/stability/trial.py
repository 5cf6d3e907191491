"""A trial liquid of the tangent-plane test (see `full.py`), on its way downhill.

It moves by successive substitution, w_i ∝ a_i / γ_i(w) (Michelsen, 1982, part I), with Anderson's acceleration (1965).
It is held as ln(w / z), which stays finite for traces and for absent components.
"""

from typing import NamedTuple

import jax.numpy as jnp
from jaxtyping import Array, Bool, Float

from fpjax.models.activity import ExcessGibbs, Scalar, Vector, ln_gamma
from fpjax.solve.system import Count, Tolerance

ROUNDING = Tolerance(1e-13, 2e-6)  # how far D may rise in a step that counts as downhill
FIRST_ADMITTED = 0.1  # moles of other components that one mole of a start takes up in its first step

LONGEST_EXTRAPOLATION = 100.0  # in steps
CONCAVE_EXTRAPOLATION = 6.0  # where D curves down, and the secant would point back uphill
LONGEST_LEAP = 0.5  # in ln w: a longer one could carry a trial over the very minimum that it is looking for
BACKTRACKING = 3.0  # a step that went uphill is tried again this much shorter

SLOW_FROM, LEAP_EVERY, FURTHER = 30, 16, 100.0
LEAP_LENGTHS = 3  # that take turns, each a quarter of the last: in a bent valley, a whole leap lands uphill
SETTLING_STEP = 0.4  # of a substitution: whole ones swing from side to side, and hide the valley from the secant

# A trial is at a stationary point when the mean square of its gradient is below FLAT plus a part of |D|.
FLAT = Tolerance(1e-12, 1e-10)
PART_BELOW_PLANE, PART_ABOVE_PLANE = 1e-2, 1e-4
BOWL_MISFIT = 0.1


class Terrain(NamedTuple):
    """What all trials of a row share."""

    excess_gibbs: ExcessGibbs
    z: Vector
    plane: Vector  # ln(a / z)
    liquids: Float[Array, "liquids n"]  # those that are there; the other rows are zero
    bowl: Scalar  # the height up to which D around each of them may be taken for a parabola


class Trial(NamedTuple):
    w: Vector  # where to look next
    ln_ratio: Vector
    last_ln_ratio: Vector  # the lowest point so far, and its gradient and distance from the tangent plane
    last_gradient: Vector
    distance: Scalar
    damping: Scalar
    settled: Bool[Array, ""]

    @classmethod
    def starting_at(cls, w: Vector) -> "Trial":
        zeros, one = jnp.zeros_like(w), jnp.ones((), w.dtype)
        return cls(w, zeros, zeros, zeros, one * jnp.inf, one, one < 0)


def descend(terrain: Terrain, trial: Trial, iteration: Count) -> Trial:
    z, w, ln_ratio = terrain.z, trial.w, trial.ln_ratio
    gradient = ln_ratio + ln_gamma(terrain.excess_gibbs, w) - terrain.plane
    distance = w @ gradient
    gradient -= distance
    # A start is no point of the form z·exp(ln_ratio), so it has no distance of its own.
    distance = jnp.where(iteration == 0, jnp.inf, distance)
    accepted = (distance <= trial.distance + ROUNDING.at(z)) & ~trial.settled

    damping = jnp.where(accepted, 1, trial.damping / BACKTRACKING)
    retreat = trial.last_ln_ratio - damping * trial.last_gradient
    proposal = jnp.where(accepted, ln_ratio + _step(trial, gradient, iteration), retreat)

    amounts = z * jnp.exp(proposal)
    # From infinite dilution, what a start attracts would swamp it.
    own, foreign = jnp.where(w > 0, amounts, 0).sum(), jnp.where(w > 0, 0, amounts).sum()
    admitted = jnp.where((iteration == 0) & (own > 0), jnp.minimum(FIRST_ADMITTED * own / foreign, 1), 1)
    proposal, amounts = (
        jnp.where(w > 0, proposal, proposal + jnp.log(admitted)),
        jnp.where(w > 0, 1, admitted) * amounts,
    )
    total = own + admitted * foreign
    return Trial(
        w=amounts / total,
        ln_ratio=proposal - jnp.log(total),
        last_ln_ratio=jnp.where(accepted, ln_ratio, trial.last_ln_ratio),
        last_gradient=jnp.where(accepted, gradient, trial.last_gradient),
        distance=jnp.where(accepted, distance, trial.distance),
        damping=damping,
        settled=trial.settled | (accepted & (iteration > 0) & _has_settled(terrain, w, gradient, distance)),
    )


def secant_reach(weights: Vector, gradient: Vector, turned: Vector) -> Scalar:
    """How many more steps, each changing the gradient by `turned`, would leave the least of it."""
    return -(weights @ (gradient * turned)) / (weights @ turned**2 + jnp.finfo(turned.dtype).tiny)


def _step(trial: Trial, gradient: Vector, iteration: Count) -> Vector:
    """A substitution, and a leap along the line from the last point."""
    w, moved, turned = trial.w, trial.ln_ratio - trial.last_ln_ratio, gradient - trial.last_gradient
    turned -= w @ turned
    bold, shortened, settling = _pace(iteration)
    bold = bold.astype(w.dtype)
    secant = jnp.clip(secant_reach(w, gradient, turned), -1, bold * LONGEST_EXTRAPOLATION)
    reach = jnp.where(w @ (moved * turned) > 0, secant, bold * CONCAVE_EXTRAPOLATION) / shortened
    leap = jnp.where(iteration < 2, 0, reach) * (moved - turned)
    leap *= jnp.minimum(1, LONGEST_LEAP / jnp.abs(leap - w @ leap).max())
    return jnp.where(settling, -SETTLING_STEP * gradient, leap - gradient)


def _pace(iteration: Count) -> tuple[Scalar, Count, Bool[Array, ""]]:
    """How much further a leap may go, what it is then divided by, and whether to settle instead.

    A trial that is still going after SLOW_FROM steps lies in a flat valley, near a critical point. Each leap throws it
    up the sides, so it settles for some steps in between, and may then leap further.
    """
    slow = iteration >= SLOW_FROM
    shortened = 1 << 2 * (iteration // LEAP_EVERY % LEAP_LENGTHS)
    return jnp.where(slow, FURTHER, 1), jnp.where(slow, shortened, 1), slow & (iteration % LEAP_EVERY > 0)


def _has_settled(terrain: Terrain, w: Vector, gradient: Vector, distance: Scalar) -> Array:
    """At a stationary point, or on the way back to a liquid: in its bowl, D is half of slope times offset."""
    steepness = w @ gradient**2
    enough = jnp.where(distance < 0, -PART_BELOW_PLANE * distance, PART_ABOVE_PLANE * distance) + FLAT.at(w)
    rise = (w - terrain.liquids) @ gradient
    in_bowl = (rise < terrain.bowl) & (jnp.abs(2 * distance - rise) < BOWL_MISFIT * rise)
    return (steepness < enough) | (in_bowl & (terrain.liquids.sum(axis=1) > 0)).any()
