"""From a starting composition to the nearest lowest, or highest, flash point.

At an extremum the liquid has the composition of its own burning vapor: K = γ r is 1 for every component present, with γ
taken over all the phases. These are the stationary points of Φ(x) = Σ x ln K, whose gradient is ln K itself, and
which, unlike the flash point, is not flat across a gap. BFGS (Nocedal and Wright, Numerical Optimization) raises Φ in
the coordinates u = √x, where an edge is no constraint and a wide gap has unit curvature.
"""

import numpy as np
from numpy.typing import NDArray

from fpjax.core.arrays import Floats, Indices
from fpjax.engine.rows import Rows
from fpjax.engine.solver import Solver
from fpjax.search.by_ingredient import solve_ingredients

MAX_ITERATIONS = 60
SMALLEST_GAIN = 1e-8  # in Φ, about 2e-7 K
LONGEST_STEP = 0.3  # in u
TRACE = 1e-3  # a run has reached an edge if a fraction is below this, and still falling


def nearest_extremum(solver: Solver, members: Indices, x: Floats, sign: NDArray[np.int8]) -> Rows:
    """The best point of each BFGS run from `x`: the lowest for `sign` 1, and the highest for -1.

    A run stops early if it heads for an edge, where a component is absent.
    """
    best = solve_ingredients(solver, members, x)
    active = np.flatnonzero(best.ok)
    u = np.sqrt(best.x[active])
    merit, gradient = _merit_and_gradient(best[active], u, sign[active])
    # Where ln K is far from 0 the curvature is about half of it.
    inverse_hessian = np.eye(x.shape[1]) / np.maximum(1, np.abs(gradient / u) / 2)[:, :, None]
    max_step = np.full(len(active), LONGEST_STEP)
    leaving = np.zeros(len(active), bool)

    for _ in range(MAX_ITERATIONS):
        step = np.einsum("mij,mj->mi", inverse_hessian, gradient) / 2
        step -= u * _dot(u, step)[:, None]
        step *= np.minimum(1, max_step / np.sqrt(_dot(step, step) + 1e-300))[:, None]
        going = (_dot(step, gradient) > SMALLEST_GAIN) & ~leaving
        active = active[going]
        u, merit, gradient, inverse_hessian, step = (
            values[going] for values in (u, merit, gradient, inverse_hessian, step)
        )
        if not len(active):
            break
        new_u = np.maximum(np.abs(u + step), 1e-3 * u)
        new_u /= np.sqrt(_dot(new_u, new_u))[:, None]
        rows = solve_ingredients(solver, members[active], new_u**2)
        better = sign[active] * (best.kelvin[active] - rows.kelvin) > -1e-7
        best[active[better]] = rows[better]

        new_merit, new_gradient = _merit_and_gradient(rows, new_u, sign[active])
        # The mean gradient along the step backs up `merit`, which is only an estimate far from the extremum.
        higher = (new_merit >= merit) | (_dot(new_u - u, new_gradient) > 0)
        inverse_hessian = _bfgs_update(inverse_hessian, 2 * (new_u - u), gradient - new_gradient)
        max_step = np.where(higher, LONGEST_STEP, np.sqrt(_dot(step, step)) / 2)
        leaving = higher & ((rows.x < TRACE) & (new_gradient < -0.1 * new_u)).any(axis=1)
        u, gradient = np.where(higher[:, None], new_u, u), np.where(higher[:, None], new_gradient, gradient)
        merit = np.where(higher, new_merit, merit)
    return best


def _merit_and_gradient(rows: Rows, u: Floats, sign: NDArray[np.int8]) -> tuple[Floats, Floats]:
    """Minus the temperature at which Φ would be 0, and half of dΦ/du; both signed so that more is better."""
    with np.errstate(divide="ignore", invalid="ignore"):
        ln_k = np.where(rows.ok[:, None], np.log(rows.gamma * rows.over_lfl + 1e-300), np.nan)
        phi = _dot(rows.x, ln_k)
        return sign * (phi / rows.slope - rows.kelvin), sign[:, None] * u * (ln_k - phi[:, None])


def _bfgs_update(inverse_hessian: Floats, moved: Floats, gradient_change: Floats) -> Floats:
    """The BFGS update of an inverse Hessian. Where the curvature has the wrong sign, take longer steps instead."""
    curvature = _dot(moved, gradient_change)
    curved = curvature > 1e-6 * _dot(moved, moved)
    weight = (1 / np.where(curved, curvature, np.inf))[:, None, None]
    pulled = np.einsum("mij,mj->mi", inverse_hessian, np.where(curved[:, None], gradient_change, 0))
    across = pulled[:, :, None] * moved[:, None, :]
    along = moved[:, :, None] * moved[:, None, :]
    stretch = 1 + weight * _dot(pulled, np.nan_to_num(gradient_change))[:, None, None]
    updated = inverse_hessian + weight * (stretch * along - across - across.swapaxes(1, 2))
    return np.where(curved[:, None, None], updated, 3 * inverse_hessian)


def _dot(left: Floats, right: Floats) -> Floats:
    return np.einsum("mi,mi->m", left, right)
