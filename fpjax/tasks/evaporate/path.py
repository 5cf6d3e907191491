"""The composition of an open liquid as it evaporates at a fixed temperature.

    d n_i / dt = -k_i a_i Psat_i     or, with dτ = dt / Σ n,     d ln n_i / dτ = -k_i γ_i Psat_i

The second form is integrated. Its right side is constant in an ideal liquid and changes slowly in others, however far
the vapor pressures lie apart, so it is not stiff; and no amount can turn negative. τ only orders the steps.
"""

import numpy as np
from scipy.integrate import solve_ivp

from fpjax.core.arrays import Floats
from fpjax.core.errors import error_for
from fpjax.engine.isothermal import solve_at
from fpjax.engine.solver import Solver
from fpjax.results.evaporation import pure_losses
from fpjax.tasks.evaporate.remainder import Charge

MOST_EVAPORATED = 0.99  # of the first mass
MOST_OF_THE_VOLATILES = 0.999  # the end, if that comes first
TOLERANCE = 1e-6  # of ln n in one step
LEAST_LEFT = 1e-30  # of a species, which keeps it in the solver's mixture
LEAST_LOSS = 1e-60  # with a lower k Psat, a species counts as not volatile
# The last of a second liquid vanishes at a steady rate, so its ln n plunges. The cap acts only below x = 1e-8.
HIGHEST_GAMMA = 1e8
BISECTIONS = 50


class DryingPath:
    """A charge from τ = 0 to its end. Methods take an array of τ."""

    def __init__(self, solver: Solver, charge: Charge, kelvin: float) -> None:
        self.solver, self.charge, self.kelvin = solver, charge, kelvin
        self.members = np.where(charge.grams > 0, np.arange(len(charge.grams)), -1)
        losses = np.where(charge.grams > 0, pure_losses(solver.species, kelvin), 0.0)
        self._losses = np.where(losses < LEAST_LOSS, 0.0, losses)
        self.volatile = float(charge.grams[self._losses != 0].sum())  # share of the first mass
        self.end = min(MOST_EVAPORATED, MOST_OF_THE_VOLATILES * self.volatile)
        self.nodes, self.complete = np.zeros(1), True
        if self.volatile:
            self._integrate()

    def left(self, tau: Floats) -> Floats:
        """[τ, species]: the share of each first amount."""
        return _shares(self._ln_left(tau))

    def evaporated(self, tau: Floats) -> Floats:
        """The share of the first mass."""
        return self._evaporated(self._ln_left(tau))

    def moles(self, tau: Floats) -> Floats:
        """[τ, species]: what is left of each, from one gram of the first mixture."""
        return self._moles(self._ln_left(tau))

    def reaching(self, evaporated: Floats) -> Floats:
        """The τ at which so much is gone."""
        after = np.searchsorted(self.evaporated(self.nodes), evaporated).clip(max=len(self.nodes) - 1)
        low, high = self.nodes[np.maximum(after - 1, 0)], self.nodes[after]
        for _ in range(BISECTIONS):
            middle = (low + high) / 2
            short = self.evaporated(middle) < evaporated
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        return high

    def _integrate(self) -> None:
        start = np.zeros(len(self.members))
        first = solve_at(self.solver, self.members, self._moles(start[None]), self.kelvin)
        if not first.ok[0]:
            raise error_for(first.cause[0])

        def beyond_the_end(_: float, ln_left: Floats) -> float:
            return float(self._evaporated(ln_left)) - self.end

        beyond_the_end.terminal = True  # type: ignore[attr-defined]
        solution = solve_ivp(
            self._slopes,
            (0, np.inf),
            start,
            first_step=0.01 / np.abs(self._slopes(0, start)).max(),
            rtol=TOLERANCE,
            atol=TOLERANCE,
            events=beyond_the_end,
            dense_output=True,
        )
        self.nodes, self._solution, self.complete = solution.t, solution.sol, solution.status == 1

    def _slopes(self, _: float, ln_left: Floats) -> Floats:
        """NaN where the liquid cannot be solved, which makes the integrator try a shorter step."""
        rows = solve_at(self.solver, self.members, self._moles(ln_left[None]), self.kelvin)
        gamma = np.where(self._losses > 0, np.minimum(rows.gamma[0], HIGHEST_GAMMA), 0.0)
        return -self._losses * (gamma if rows.ok[0] else np.nan)

    def _ln_left(self, tau: Floats) -> Floats:
        if len(self.nodes) == 1 or not len(tau):
            return np.zeros((len(tau), len(self.members)))
        return self._solution(tau).T

    def _moles(self, ln_left: Floats) -> Floats:
        return _shares(ln_left) * self.charge.grams / self.charge.molar_masses

    def _evaporated(self, ln_left: Floats) -> Floats:
        return np.abs(np.expm1(np.minimum(ln_left, 0))) @ self.charge.grams


def _shares(ln_left: Floats) -> Floats:
    return np.exp(ln_left.clip(np.log(LEAST_LEFT), 0))
