"""Levenberg-Marquardt within bounds, for many problems at once: every start, or every left-out point, is one."""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from fpjax.core.arrays import Floats

Loss = Literal["squares", "absolute"]
Residuals = Callable[[Floats], tuple[Floats, Floats]]
"""Points [B, p], each in units of its parameter's scale, to errors [B, N] in kelvin and their Jacobian [B, N, p]."""

ITERATIONS = 80
LONGEST_STEP = 1.5
UNSOLVED_K = 500.0  # what a row without a flash point costs: more than any error, so that losing a row never pays
ROUNDING_K = 0.005  # the absolute value's corner is rounded over this much
RIDGE = 1e-3  # picks, among answers that are about equally good, the one nearest to the origin


class Optima(NamedTuple):
    """Where each of B problems ended, with its cost and its errors there."""

    points: Floats  # [B, p]
    costs: Floats  # [B]
    errors: Floats  # [B, N]


def minimize(
    residuals: Residuals,
    starts: Floats,
    weights: Floats,
    lower: Floats,
    upper: Floats,
    loss: Loss,
    ridge: Floats | float = RIDGE,
) -> Optima:
    """From each of starts[B, p], with its own weights[B, N] and bounds [B, p], down to a local minimum.

    A `ridge` [p] of 1 is a prior: that the parameter lies within about its scale of the origin.
    """
    points = np.clip(starts, lower, upper)
    errors, jacobians = residuals(points)
    costs = _costs(points, errors, weights, loss, ridge)
    damping, moving = np.ones(len(points)), np.arange(len(points))
    for _ in range(ITERATIONS):
        at = (points[moving], errors[moving], jacobians[moving], weights[moving], lower[moving], upper[moving])
        trials = np.clip(points[moving] + _steps(*at, damping[moving], loss, ridge), lower[moving], upper[moving])
        trial_errors, trial_jacobians = residuals(trials)
        trial_costs = _costs(trials, trial_errors, weights[moving], loss, ridge)

        gains, lengths = costs[moving] - trial_costs, np.abs(trials - points[moving]).max(axis=1)
        better = gains > 0
        won = moving[better]
        points[won], costs[won] = trials[better], trial_costs[better]
        errors[won], jacobians[won] = trial_errors[better], trial_jacobians[better]
        damping[moving] *= np.where(better, 0.25, 8.0)
        moving = moving[(lengths > 1e-5) & ~(better & (gains < 1e-6 * costs[moving]))]
        if not moving.size:
            break
    return Optima(points, costs, errors)


def _costs(points: Floats, errors: Floats, weights: Floats, loss: Loss, ridge: Floats | float) -> Floats:
    errors = np.nan_to_num(errors, nan=UNSOLVED_K)
    each = errors**2 / 2 if loss == "squares" else np.hypot(errors, ROUNDING_K)
    return (weights * each).sum(axis=1) + (ridge * points**2).sum(axis=1) / 2


def _steps(
    points: Floats,
    errors: Floats,
    jacobians: Floats,
    weights: Floats,
    lower: Floats,
    upper: Floats,
    damping: Floats,
    loss: Loss,
    ridge: Floats | float,
) -> Floats:
    """The damped minimum of the linearized problem; for absolute errors, by reweighting it again and again."""
    weights, errors = weights * np.isfinite(errors), np.nan_to_num(errors)
    diagonal = (damping[:, None] + ridge)[:, :, None] * np.eye(points.shape[1])
    steps, free = np.zeros_like(points), np.ones_like(points, bool)
    for _ in range(3 if loss == "squares" else 30):
        predicted = errors + np.einsum("bnp,bp->bn", jacobians, steps)
        scaled = weights if loss == "squares" else weights / np.hypot(predicted, ROUNDING_K)
        active = jacobians * free[:, None, :]
        weighted = (active * scaled[:, :, None]).swapaxes(1, 2)
        downhill = -weighted @ errors[:, :, None] - (ridge * points * free)[:, :, None]
        steps = np.linalg.solve(weighted @ active + diagonal, downhill)[:, :, 0]
        free &= ~(((points <= lower) & (steps < 0)) | ((points >= upper) & (steps > 0)))
    return steps * LONGEST_STEP / np.maximum(np.abs(steps).max(axis=1, keepdims=True), LONGEST_STEP)
