"""The stable liquid at a given temperature, from the kernels that solve for a boiling point.

The solver finds the T at which Σ a_i Psat_i(T) = 1 atm, and the activities of the stable liquid there. Give every
species the curve ln(Psat / 1 atm) = s (T - T0), with s very large, and that root is T0 - ln(Σ a_i) / s: the given
temperature, to 0.001 K. So splits need no second implementation, and no kernel has to be compiled for this.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from fpjax.core.arrays import Floats, Indices, Members, Objects
from fpjax.engine.packing.packer import Packer
from fpjax.engine.rows import Rows
from fpjax.engine.solver import Solver
from fpjax.models.criteria import BOILING, Criterion
from fpjax.models.vapor import LN_ATMOSPHERE
from fpjax.solve.one_phase import Guess
from fpjax.solve.system import System

STEEPNESS_PER_K = 1e4  # s; it needs double precision


def solve_at(solver: Solver, members: ArrayLike, x: Floats, kelvin: float) -> Rows:
    """Rows as `Solver.solve_species` takes them. Their status, γ, phases and partition are those at `kelvin`."""
    solver = solver.variant(precision=64)
    held = solver.packed_by(_SteepCurves(solver.packer, kelvin, solver.packer.burns))
    return held.solve_species(members, x, BOILING, guess=Guess(np.full(len(x), kelvin), np.zeros(len(x), bool)))


@dataclass
class _SteepCurves:
    packer: Packer
    kelvin: float
    burns: Floats

    def inspect(self, members: Members, criterion: Criterion) -> tuple[Indices, Objects]:
        return self.packer.inspect(members, criterion)

    def pack(self, members: Members, groups: int) -> System:
        system = self.packer.pack(members, groups)
        curve = np.array([LN_ATMOSPHERE - STEEPNESS_PER_K * self.kelvin, 0, 0, 0, STEEPNESS_PER_K, 0])
        coefficients = np.broadcast_to(curve[:, None], system.vapor.coefficients.shape)
        vapor = system.vapor._replace(coefficients=coefficients, burns=np.zeros(members.shape))  # type: ignore[arg-type]
        return system._replace(vapor=vapor)
