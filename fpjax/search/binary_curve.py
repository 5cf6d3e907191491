"""Binary flash-point curves, sampled just densely enough to show every gap and to bracket every extremum."""

import numpy as np
from numpy.typing import NDArray

from fpjax.core.arrays import Floats, Indices
from fpjax.core.status import Status
from fpjax.engine.solver import Solver
from fpjax.search.by_ingredient import solve_ingredients

FIRST_NODES = (0.0, 1.0, 0.5)  # in x1
SECOND_NODES = (0.02, 0.2, 0.8, 0.98)  # solved afterward, so that those in a gap can be skipped
REFINEMENTS = 4
# The thermodynamic factor d ln(a1/a2) / d ln(x1/x2) is 1 in an ideal liquid and 0 in a gap. Below this, look closer.
SUSPECT_FACTOR = 0.45


class BinaryCurves:
    """Nodes along x1 for each pair, as [pairs, nodes] arrays. A node with no flash point has NaN for its values."""

    def __init__(self, solver: Solver, members: Indices) -> None:
        self.solver, self.members, count = solver, members, len(members)
        self.status, self.cause = np.full(count, Status.OK, np.int8), np.full(count, None)
        self.always_flashes = np.ones(count, bool)
        self.gap, self.plateau_K = np.full((count, 2), np.nan), np.full(count, np.nan)
        self.x, self.kelvin, self.ln_gamma_ratio = np.empty((3, count, 0))
        self.k = np.empty((count, 0, 2))  # K = γ r of each component

        self._add_nodes(np.tile(FIRST_NODES, (count, 1)))
        self.k_at_infinite_dilution = np.stack([self.k[:, 0, 0], self.k[:, 1, 1]], axis=1)
        self._add_nodes(np.tile(SECOND_NODES, (count, 1)))
        self._sort()
        for refinement in range(REFINEMENTS if solver.splits else 0):
            self._add_nodes(self._least_stable_nodes(SUSPECT_FACTOR / 2**refinement))
            self._sort()

    def _add_nodes(self, x: Floats) -> None:
        """Solve and add nodes, except those that are NaN or in a known gap. The edges of a new gap become nodes too."""
        x = np.where(((self.gap[:, :1] < x) & (x < self.gap[:, 1:])) | (self.status != Status.OK)[:, None], np.nan, x)
        pair, node = np.nonzero(~np.isnan(x))
        if not len(pair) and self.x.size:
            return
        rows = solve_ingredients(self.solver, self.members[pair], np.stack([x[pair, node], 1 - x[pair, node]], axis=1))
        failed = ~rows.ok & (rows.status != Status.NO_FLASH)
        self.status[pair[failed]], self.cause[pair[failed]] = rows.status[failed], rows.cause[failed]
        self.always_flashes[pair[~rows.ok]] = False
        self.cause[pair] = np.where(self.status[pair] == Status.OK, rows.cause, self.cause[pair])

        solved = rows.ok
        gamma = np.where(solved[:, None], rows.gamma, np.nan)
        self._append(x.shape[1], pair, node, rows.x[:, 0], rows.kelvin, gamma, rows.over_lfl)

        split = np.flatnonzero(rows.is_split)  # also where it boils first: a gap with no plateau
        split = split[np.unique(pair[split], return_index=True)[1]]
        if len(split):
            inside, pair = rows[split], pair[split]
            phases = inside.phase_compositions[:, :2]
            span = np.sort(phases[:, :, 0], axis=1)
            wider = ~(np.diff(span) <= np.diff(self.gap[pair]))[:, 0]
            self.gap[pair[wider]], self.plateau_K[pair[wider]] = span[wider], inside.kelvin[wider]
            for edge in phases.swapaxes(0, 1):
                self._append(1, pair, 0 * pair, edge[:, 0], inside.kelvin, inside.activities / edge, inside.over_lfl)

    def _append(
        self, nodes: int, pair: Indices, node: Indices, x: Floats, kelvin: Floats, gamma: Floats, over_lfl: Floats
    ) -> None:
        gamma_ratio = np.divide(*np.where(gamma > 0, gamma, np.nan).T)  # a solid has none
        new = {"x": x, "kelvin": kelvin, "ln_gamma_ratio": np.log(gamma_ratio), "k": gamma * over_lfl}
        for name, values in new.items():
            columns = np.full((len(self.members), nodes, *values.shape[1:]), np.nan)
            columns[pair, node] = values
            setattr(self, name, np.concatenate([getattr(self, name), columns], axis=1))

    def _sort(self) -> None:
        used = np.count_nonzero(~np.isnan(self.x), axis=1).max(initial=2)
        order = np.arange(len(self.x))[:, None], np.argsort(self.x, axis=1)[:, :used]
        self.x, self.kelvin, self.ln_gamma_ratio, self.k = (
            values[order] for values in (self.x, self.kelvin, self.ln_gamma_ratio, self.k)
        )

    def _least_stable_nodes(self, below: float) -> Floats:
        """Three nodes in and around the interval that comes nearest to splitting, where a narrow gap could hide."""
        with np.errstate(divide="ignore", invalid="ignore"):
            x = self.x.clip(1e-3, 1 - 1e-3)
            logit = np.log(x / (1 - x))
            factor = 1 + np.diff(self.ln_gamma_ratio) / np.diff(logit)
        factor[np.isnan(factor) | ~np.isnan(self.gap[:, :1])] = np.inf
        pair, node = np.arange(len(x)), factor.argmin(axis=1)
        start, stop = logit[pair, node], logit[pair, node + 1]
        nodes = start[:, None] + (stop - start)[:, None] * np.array([-0.25, 0.5, 1.25])
        return np.where((factor[pair, node] < below)[:, None], 1 / (1 + np.exp(-nodes)), np.nan)

    def extremum_guesses(self) -> tuple[Indices, Floats, NDArray[np.int8]]:
        """The pair, a close guess at x1, and 1 for a minimum or -1 for a maximum, wherever K1 - K2 changes sign."""
        with np.errstate(divide="ignore", invalid="ignore"):
            ln_k_ratio = np.log(self.k[..., 0] / self.k[..., 1])
        pair, node = np.nonzero((ln_k_ratio[:, :-1] > 0) != (ln_k_ratio[:, 1:] > 0))
        known = (
            np.isfinite(ln_k_ratio[pair, node])
            & np.isfinite(ln_k_ratio[pair, node + 1])
            & (self.status[pair] == Status.OK)
        )
        pair, node = pair[known], node[known]
        left, right = (pair, node), (pair, node + 1)
        interpolated = self.x[left] + (self.x[right] - self.x[left]) * ln_k_ratio[left] / (
            ln_k_ratio[left] - ln_k_ratio[right]
        )
        on_plateau = np.abs(self.kelvin[left] - self.kelvin[right]) < 1e-7
        guess = np.where(on_plateau, self.x[left] * self.k[left][:, 0], interpolated)
        return pair, guess.clip(1e-9, 1 - 1e-9), np.where(ln_k_ratio[left] > 0, 1, -1).astype(np.int8)
