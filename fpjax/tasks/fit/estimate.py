"""The best parameters for measured flash points, and how far to trust them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fpjax.core.arrays import Floats, Members
from fpjax.tasks.fit.optimize import RIDGE, Loss, Optima, minimize
from fpjax.tasks.fit.parameters import Parameter, Parametrization, Response

STARTS = 32
DRAWS_PER_START = 4
MINIMA_REFITTED = 3  # local minima from which each left-out point is refitted
MOST_FOLDS = 60
REPEATABILITY_K = 0.3  # the best that a closed-cup tester does, however closely a few points happen to fit
SCATTER_K = 1.0  # what is usual
HARDLY_NARROWED = 0.8  # a standard error, over that of the prior

AT_THE_EDGE = "it ended at the edge of the range searched"
UNINFORMED = "the measurements say little about it, so it stays near the prediction"


class Estimate(NamedTuple):
    """The fitted values of p parameters, and how well they predict each of N measurements when it is left out."""

    values: Floats  # [p]
    standard_errors: Floats  # [p]; NaN where the data do not give one
    problems: NDArray[np.object_]  # [p]: why the data do not fix a parameter, or None
    left_out_K: Floats  # [N]: each row's flash point by a fit without it
    informs_fit: NDArray[np.bool_]  # [N]: whether a row bears on any parameter; if not, it has no `left_out_K`


class _ScaledFit:
    """A fit in the optimizer's terms: each parameter less its neutral value, over its scale."""

    def __init__(self, parametrization: Parametrization, members: Members, x: Floats, kelvin: Floats, loss: Loss):
        self.parametrization, self.kelvin, self.loss = parametrization, kelvin, loss
        self.response = Response(parametrization, members, x)
        self.neutral, self.scale = parametrization.column("neutral"), parametrization.column("scale")
        self.lower, self.upper = self.to_points(parametrization.column("bounds"))
        self.prior = parametrization.column("has_prior")

    def to_points(self, values: Floats) -> Floats:
        return (values - self.neutral) / self.scale

    def to_values(self, points: Floats) -> Floats:
        return self.neutral + self.scale * points

    def residuals(self, points: Floats) -> tuple[Floats, Floats]:
        kelvin, jacobian = self.response(self.to_values(points))
        return kelvin - self.kelvin, jacobian * self.scale

    def descend(self, starts: Floats, weights: Floats | None = None) -> Optima:
        weights = np.ones((len(starts), len(self.kelvin))) if weights is None else weights
        return minimize(self.residuals, starts, weights, *self.bounds(starts), self.loss, self.prior + RIDGE)

    def bounds(self, starts: Floats) -> tuple[Floats, Floats]:
        """Where a model has a pole unless a pair's terms agree in sign, both keep the sign of the first."""
        lower, upper = np.tile(self.lower, (len(starts), 1)), np.tile(self.upper, (len(starts), 1))
        for index, parameter in enumerate(self.parametrization.parameters):
            if self.parametrization.form.same_sign and parameter.name.endswith("12"):
                negative = starts[:, index] < 0
                upper[negative, index : index + 2], lower[~negative, index : index + 2] = -1e-3, 1e-3
        return lower, upper

    def minima(self, guesses: Floats) -> Floats:
        """Distinct local minima, best first, from `guesses` and the most promising of many seeded draws."""
        if self.parametrization.form.is_correction:  # the prediction is the start, and far minima are not believed
            return self.descend(guesses).points
        low, high = self.to_points(self.parametrization.column("likely"))
        count = STARTS * (1 + len(low) // 6)
        draws = np.random.default_rng(0).uniform(low, high, (DRAWS_PER_START * count, len(low)))
        draws = np.clip(draws, *self.bounds(draws))
        misses = np.nan_to_num(np.abs(self.residuals(draws)[0]), nan=100.0).sum(axis=1)
        found = self.descend(np.vstack([guesses, draws[np.argsort(misses)[:count]]]))
        distinct: list[Floats] = []
        for point in found.points[np.argsort(found.costs)]:
            if all(np.abs(point - other).max() > 0.3 for other in distinct):
                distinct.append(point)
        return np.array(distinct)


def best_values(
    parametrization: Parametrization, members: Members, x: Floats, kelvin: Floats, loss: Loss = "squares"
) -> Floats:
    """The values [p] that fit the flash points kelvin[N] of the mole fractions x[N, n] best."""
    problem = _ScaledFit(parametrization, members, x, kelvin, loss)
    return problem.to_values(problem.minima(np.zeros((1, len(problem.scale))))[0])


def estimate(parametrization: Parametrization, members: Members, x: Floats, kelvin: Floats, loss: Loss) -> Estimate:
    """Fit each set of parameters that shares no measurement with the others on its own."""
    count = len(parametrization.parameters)
    by_row = (np.full(len(x), np.nan), np.zeros(len(x), bool))
    result = Estimate(np.empty(count), np.empty(count), np.full(count, None), *by_row)
    for columns, rows in _independent(parametrization.parameters, members, x):
        part = _part(parametrization, columns)
        problem = _ScaledFit(part, members[rows], x[rows], kelvin[rows], loss)
        minima = problem.minima(problem.to_points(_first_guess(part, members[rows], x[rows], kelvin[rows], loss))[None])
        result.values[columns] = problem.to_values(minima[0])
        uncertainty = _posterior if problem.prior.any() else _uncertainty
        result.standard_errors[columns], result.problems[columns] = uncertainty(problem, minima[0])
        result.left_out_K[rows] = kelvin[rows] + _left_out_errors(problem, minima[:MINIMA_REFITTED])
        result.informs_fit[rows] = True
    return result


def _independent(parameters: tuple[Parameter, ...], members: Members, x: Floats) -> list[tuple[NDArray, NDArray]]:
    """Groups of parameters that are linked through measurements, each with the rows that bear on it."""
    from scipy.sparse.csgraph import connected_components

    present = np.where(x > 0, members, -1)
    informs = np.array([np.all([(present == i).any(axis=1) for i in p.members], axis=0) for p in parameters])
    count, labels = connected_components(informs @ informs.T, directed=False)
    groups = [np.flatnonzero(labels == label) for label in range(count)]
    return [(columns, np.flatnonzero(informs[columns].any(axis=0))) for columns in groups]


def _part(parametrization: Parametrization, columns: NDArray) -> Parametrization:
    return replace(parametrization, parameters=tuple(parametrization.parameters[column] for column in columns))


def _first_guess(parametrization: Parametrization, members: Members, x: Floats, kelvin: Floats, loss: Loss) -> Floats:
    """Random starts grow hopeless with many parameters, so each pair that has binary data is first fitted alone."""
    values = parametrization.column("neutral")
    if parametrization.form.is_correction:
        return values
    owners = [parameter.members for parameter in parametrization.parameters]
    present = [frozenset(row[amounts > 0].tolist()) for row, amounts in zip(members, x, strict=True)]
    for pair in dict.fromkeys(owner for owner in owners if len(owner) == 2):
        columns = np.flatnonzero([owner == pair for owner in owners])
        rows = np.flatnonzero([row == set(pair) for row in present])
        if rows.size and len(columns) < len(owners):
            values[columns] = best_values(_part(parametrization, columns), members[rows], x[rows], kelvin[rows], loss)
    return values


def _uncertainty(problem: _ScaledFit, point: Floats) -> tuple[Floats, NDArray[np.object_]]:
    (errors,), (jacobian,) = problem.residuals(point[None])
    solved = np.isfinite(errors)
    errors, jacobian = errors[solved], jacobian[solved]
    strengths, directions = np.linalg.eigh(jacobian.T @ jacobian)
    seen = strengths > 1e-12 * max(strengths[-1], 1.0)
    per_kelvin = np.sqrt((directions[:, seen] ** 2 / strengths[seen]).sum(axis=1))
    per_kelvin[(directions[:, ~seen] ** 2).sum(axis=1) > 1e-8] = np.nan
    if problem.loss == "absolute":
        per_kelvin *= np.sqrt(np.pi / 2)  # what least absolute deviation gives up where errors are normal

    spare = len(errors) - len(point)
    scatter = np.sqrt(errors @ errors / spare) if spare > 0 else np.nan
    problems = np.full(len(point), None)
    problems[per_kelvin * np.fmax(scatter, REPEATABILITY_K) > 1] = "other values fit about as well"
    problems[np.isnan(per_kelvin * scatter)] = "too few different measurements"
    (lower,), (upper,) = problem.bounds(point[None])
    problems[(point <= lower) | (point >= upper)] = AT_THE_EDGE
    return per_kelvin * scatter * problem.scale, problems


def _posterior(problem: _ScaledFit, point: Floats) -> tuple[Floats, NDArray[np.object_]]:
    """With a prior every parameter has a standard error, however few the measurements."""
    (errors,), (jacobian,) = problem.residuals(point[None])
    solved = np.isfinite(errors)
    errors, information = errors[solved], jacobian[solved].T @ jacobian[solved]
    prior = np.diag(problem.prior + RIDGE)
    spare = len(errors) - np.trace(np.linalg.solve(information / SCATTER_K**2 + prior, information / SCATTER_K**2))
    # The usual scatter counts as one more measurement of it.
    variance = max((errors @ errors + SCATTER_K**2) / (spare + 1), REPEATABILITY_K**2)
    left = np.sqrt(np.diag(np.linalg.inv(information / variance + prior)))
    problems = np.where(left > np.where(problem.prior, HARDLY_NARROWED, 1), UNINFORMED, np.full(len(point), None))
    problems[(point <= problem.lower) | (point >= problem.upper)] = AT_THE_EDGE
    return left * problem.scale, problems


def _left_out_errors(problem: _ScaledFit, minima: Floats) -> Floats:
    """Each row's error under a fit without it. Past MOST_FOLDS rows, several are left out at a time."""
    rows = len(problem.kelvin)
    # Where one row alone fixes something, a refit without it would stay put, and seem to predict it perfectly.
    jacobian = np.vstack([problem.residuals(minima[:1])[1][0], np.diag(problem.prior)])  # a prior would pull it back
    alone = np.einsum("np,pn->n", jacobian, np.linalg.pinv(jacobian, rcond=1e-9))[:rows] > 1 - 1e-6
    if alone.all():
        return np.full(rows, np.nan)
    folds = min(rows, MOST_FOLDS)
    fold_of_row = np.arange(rows) % folds
    weights = (fold_of_row != np.arange(folds)[:, None]).astype(float)
    found = problem.descend(np.repeat(minima, folds, axis=0), np.tile(weights, (len(minima), 1)))
    winner = found.costs.reshape(len(minima), folds).argmin(axis=0)
    errors = found.errors.reshape(len(minima), folds, rows)[winner[fold_of_row], fold_of_row, np.arange(rows)]
    return np.where(alone, np.nan, errors)
