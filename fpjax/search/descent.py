"""Projected gradient descent within bounds, from many starting points at once (Bertsekas, Nonlinear Programming)."""

from typing import NamedTuple, Protocol

import numpy as np

from fpjax.core.arrays import Flags, Floats, Indices
from fpjax.core.region import Region

STEP_FACTORS = np.array([4.0, 1.0, 0.25])  # multiples of the last step length that are tried side by side
FIRST_STEP = 0.02  # fraction per kelvin
MAX_GRADIENT = 1e6  # kelvin per unit of fraction; a trace of a light solvent in water can be steeper still
TOLERANCE_K = 1e-4
MAX_STEPS = 60


class Probe(NamedTuple):
    """An objective's values at compositions [K, tries, n]."""

    score: Floats  # to be lowered, on the scale of kelvin; infinite where there is none or it is ruled out
    hint: Floats  # a composition toward which the score does not rise, even where its gradient is zero
    failed: Flags  # the solver gave up
    constraint: Floats  # at least 0 where the objective's constraint, if it has one, is met


class DescentObjective(Protocol):
    """What is minimized, for several mixtures. `mixtures` [K] says which of them each row of `points` belongs to."""

    def probe(self, mixtures: Indices, points: Floats) -> Probe:
        """Evaluate it at points [K, tries, n]."""

    def gradients(self, mixtures: Indices, points: Floats) -> tuple[Floats, Floats | None]:
        """At points [K, n]: of the score, and of the constraint if there is one."""


def descend(
    objective: DescentObjective, mixtures: Indices, region: Region, points: Floats, probed: Probe
) -> tuple[Floats, Floats]:
    """Where each of points[K, n] ends, once no move within its region gains, and its score there.

    A descent that was stopped by a failed solve ends on that composition, so that it cannot pass for a minimum.
    """
    step_length, steps_without_gain = np.full(len(points), FIRST_STEP), np.zeros(len(points), int)
    active, ends = np.arange(len(points)), points.copy()
    for _ in range(MAX_STEPS):
        if not len(active):
            break
        here, each = points[active, None], region.take((active, None))
        gradient, normal = objective.gradients(mixtures[active], points[active])
        gradient = np.clip(gradient, -MAX_GRADIENT, MAX_GRADIENT)[:, None]

        # Flash points bend like the logarithm of a fraction, so small fractions take small steps.
        scale = here + 0.02
        targets = here - step_length[active, None, None] * STEP_FACTORS[:, None] * scale * gradient
        if normal is None:
            steps = each.nearest(targets, scale)
        else:
            linearized = _LinearConstraint(each, here, scale, normal[:, None], probed.constraint[active, None])
            steps = linearized.nearest(targets, 0.0)
            # The constraint curves, so step again, allowing for what was missed (a second-order correction).
            missed = np.nan_to_num(objective.probe(mixtures[active], steps).constraint, neginf=0.0).clip(max=0)
            steps = linearized.nearest(targets, -1.2 * missed)
        corner = each.corner(gradient)
        trials = np.concatenate([steps, corner, each.nearest(probed.hint[active, None], scale)], axis=1)
        tried = objective.probe(mixtures[active], trials)

        best = np.arange(len(active)), tried.score.argmin(axis=1)
        gain, by_step = probed.score[active] - tried.score[best], tried.score[:, : len(STEP_FACTORS)]
        helped = by_step.min(axis=1) < probed.score[active]
        step_length[active] *= np.where(helped, STEP_FACTORS[by_step.argmin(axis=1)], STEP_FACTORS[-1] ** 3)
        for state, new in zip((points, *probed), (trials, *tried), strict=True):
            state[active[gain > 0]] = new[best][gain > 0]

        shortest = len(STEP_FACTORS) - 1
        ends[active] = np.where(tried.failed[:, shortest, None], trials[:, shortest], points[active])
        steps_without_gain[active] = np.where(gain > TOLERANCE_K, 0, steps_without_gain[active] + 1)
        stationary = ((here - corner) * gradient).sum(axis=(1, 2)) < 10 * TOLERANCE_K
        active = active[steps_without_gain[active] < np.where(stationary, 1, 3)]
    stopped = (ends != points).any(axis=1)
    # One that was stopped ranks a little worse, since another may have reached the same minimum unhindered.
    return ends, probed.score + stopped * 10 * TOLERANCE_K


class _LinearConstraint(NamedTuple):
    """A constraint, made linear at `here`."""

    region: Region
    here: Floats
    scale: Floats
    normal: Floats
    constraint: Floats

    def nearest(self, targets: Floats, spare: Floats | float) -> Floats:
        """The compositions closest to `targets` that meet it by `spare`, by bisection on the Lagrange multiplier."""

        def pushed(ln_multiplier: Floats) -> Floats:
            push = np.exp(ln_multiplier)[..., None] * self.scale * self.normal
            return self.region.nearest(targets + push, self.scale)

        low, high = np.full(targets.shape[:-1], -30.0), np.full(targets.shape[:-1], 10.0)
        for _ in range(30):
            middle = (low + high) / 2
            enough = self.constraint + ((pushed(middle) - self.here) * self.normal).sum(axis=-1) >= spare
            low, high = np.where(enough, low, middle), np.where(enough, middle, high)
        return pushed(high)


def polish(objective: DescentObjective, mixtures: Indices, region: Region, points: Floats, score: Floats) -> None:
    """Move each point to the best of ever closer random trials around it.

    This is for an objective with constraints that no gradient shows, such as where the liquid splits.
    """
    trials_per_round, rounds = 96, 60
    rng, radius = np.random.default_rng(0), np.full(len(points), 0.1)
    for _ in range(rounds):
        if not len(active := np.flatnonzero(radius > 1e-5)):
            break
        here, each = points[active, None], region.take((active, None))
        shape = (len(active), trials_per_round, points.shape[1])
        # Optima lie on faces of the region, so most trials leave a fraction that is at a bound where it is.
        at_bound = np.isclose(here, each.low, atol=1e-9) | np.isclose(here, each.high, atol=1e-9)
        scale = (each.high - each.low) * (~at_bound | (rng.random(shape) < 1 / shape[2])) + 1e-12
        trials = each.nearest(here + radius[active, None, None] * scale * rng.normal(size=shape), scale)
        tried = objective.probe(mixtures[active], trials).score
        gained = tried.min(axis=1) < score[active] - 1e-9 * np.abs(score[active])
        points[active[gained]] = trials[np.arange(len(active)), tried.argmin(axis=1)][gained]
        score[active[gained]] = tried.min(axis=1)[gained]
        radius[active] *= np.where(gained, 1.0, 0.3)
