"""The composition within bounds that boils lowest, which decides the most severe hazard classes."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.core.arrays import Flags, Floats, Indices
from fpjax.core.status import Status
from fpjax.engine.solver import Solver
from fpjax.models.criteria import BOILING
from fpjax.search.bounded import minimize
from fpjax.search.descent import Probe

DIFFERENCE_STEP = 1e-5  # of a fraction


@dataclass(frozen=True)
class LowestBoiling:
    """A search for the lowest boiling point, among the compositions whose flash point passes a test if one is given."""

    ceiling_K: float  # a sample that boils above this is not worth a descent
    flash_test: Callable[[Floats], Flags] | None = None  # gets NaN for a composition without a flash point

    def kelvin(self, solver: Solver, points: Blends) -> Floats:
        """The boiling points, which are infinite where there is none or the flash point fails the test."""
        return self.passing(solver, points, solver.solve(points, BOILING).kelvin)

    def passing(self, solver: Solver, points: Blends, boiling_K: Floats) -> Floats:
        """`boiling_K`, with infinity where it is unknown or the flash point fails the test."""
        passes = self.flash_test(solver.solve(points).kelvin) if self.flash_test else True
        return np.where(passes & np.isfinite(boiling_K), boiling_K, np.inf)

    def within(self, solver: Solver, blends: Blends, start: Floats) -> Floats:
        """The fractions in each blend's region. `start` holds one composition of each to try besides the samples."""
        region = blends.region.tightened()
        searched = replace(blends, members=np.where(region.high > 0, blends.members, -1), faults=None, notes=None)
        objective = _BoilingPoint(solver.variant(precision=64), searched, self)
        return minimize(objective, region, start[:, None], hidden_constraints=self.flash_test is not None)


@dataclass(frozen=True)
class _BoilingPoint:
    solver: Solver
    blends: Blends
    search: LowestBoiling

    def probe(self, mixtures: Indices, points: Floats) -> Probe:
        blends = self.blends[mixtures].at(points)
        rows = self.solver.solve(blends, BOILING, keep_absent=True)
        kelvin = self.search.passing(self.solver, blends, rows.kelvin).reshape(points.shape[:2])
        failed = (rows.status == Status.NOT_CONVERGED).reshape(kelvin.shape)
        return Probe(np.where(kelvin <= self.search.ceiling_K, kelvin, np.inf), points, failed, np.zeros(kelvin.shape))

    def gradients(self, mixtures: Indices, points: Floats) -> tuple[Floats, None]:
        """By forward differences, which need no kernel beyond those that solved the flash points."""
        blends = self.blends[mixtures]
        row, slot = np.nonzero(blends.region.high > blends.region.low)
        stepped = points[row] + DIFFERENCE_STEP * np.eye(points.shape[1])[slot]
        both = blends[np.append(np.arange(len(points)), row)].at(np.vstack([points, stepped]))
        here, there = np.split(self.solver.solve(both, BOILING, keep_absent=True).kelvin, [len(points)])
        gradient = np.zeros(points.shape)
        gradient[row, slot] = np.nan_to_num(there - here[row]) / DIFFERENCE_STEP
        return gradient, None
