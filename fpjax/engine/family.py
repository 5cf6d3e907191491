"""Flash points and their exact Jacobian, for many sets of parameter values at once.

Each set's copy of a mixture is one more mixture to the solver, so a fit compiles no solver of its own.
"""

from collections.abc import Iterator, Sequence

import jax
import numpy as np

from fpjax.core.arrays import Flags, Floats, Indices, Members, Objects, distinct_rows
from fpjax.engine.solver import Solver
from fpjax.models.criteria import Criterion
from fpjax.solve.system import System


class Family:
    """Systems whose arrays are linear in p fitted numbers.

    The solver `origin` has them all at 0, and each of `steps` has one of them at 1.
    """

    def __init__(self, origin: Solver, steps: Sequence[Solver]) -> None:
        self.origin, self.steps, self.size = origin, steps, len(origin.species)
        self._maps: dict[tuple[bytes, int], tuple[System, System]] = {}

    def solve(self, points: Floats, members: Members, x: Floats) -> tuple[Floats, Floats]:
        """kelvin[B, N] and its Jacobian [B, N, p] at points[B, p], for mole fractions x[N, n]."""
        first = self.size * np.arange(len(points))[:, None, None]
        copies = np.where(x > 0, first + members, -1).reshape(-1, x.shape[1])
        solver = self.origin.packed_by(_Packer(self, points))
        rows = solver.solve_species(copies, np.tile(x, (len(points), 1)))

        jacobian = np.zeros((len(rows), points.shape[1]))
        for chunk, gradients in solver.differentiate(rows, "systems"):
            for alike, _, slopes in self.linear_maps(chunk.members[chunk.mixture], chunk.shape.groups):
                for gradient, slope in zip(jax.tree.leaves(gradients), jax.tree.leaves(slopes), strict=True):
                    if slope.any():  # a gradient to an array that nothing moves need not be finite
                        own = gradient[alike].reshape(alike.sum(), -1)
                        jacobian[chunk.rows[alike]] += own @ slope.reshape(len(slope), -1).T
        jacobian = np.where(rows.ok[:, None] & np.isfinite(jacobian), jacobian, 0.0)
        return rows.kelvin.reshape(len(points), -1), jacobian.reshape(len(points), len(x), -1)

    def linear_maps(self, copies: Members, groups: int) -> Iterator[tuple[Flags, System, System]]:
        """For each mixture among `copies`: which they are, its arrays at the origin [1, ...], and their slopes."""
        mixtures, mixture_of = distinct_rows(copies % self.size)
        for index, mixture in enumerate(mixtures):
            if (key := (mixture.tobytes(), groups)) not in self._maps:
                origin, *steps = (solver.packer.pack(mixture[None], groups) for solver in (self.origin, *self.steps))
                self._maps[key] = origin, jax.tree.map(lambda zero, *rest: np.concatenate(rest) - zero, origin, *steps)
            yield mixture_of == index, *self._maps[key]


class _Packer:
    """Member `b * size + i` is species i with the parameters at point b."""

    def __init__(self, family: Family, points: Floats) -> None:
        self.family, self.points = family, points
        self.burns = np.tile(family.origin.packer.burns, len(points))

    def inspect(self, members: Members, criterion: Criterion) -> tuple[Indices, Objects]:
        mixtures, mixture_of = distinct_rows(members % self.family.size)
        groups, causes = self.family.origin.packer.inspect(mixtures, criterion)
        return groups[mixture_of], causes[mixture_of]

    def pack(self, members: Members, groups: int) -> System:
        points, maps = self.points[members[:, 0] // self.family.size], [*self.family.linear_maps(members, groups)]
        stacked = jax.tree.map(lambda leaf: leaf.repeat(len(members), axis=0), maps[0][1])
        for alike, *arrays in maps:
            for leaf, origin, slope in zip(*map(jax.tree.leaves, (stacked, *arrays)), strict=True):
                leaf[alike] = origin + np.tensordot(points[alike], slope, axes=1)
        return stacked
