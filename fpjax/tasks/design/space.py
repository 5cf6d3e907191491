"""The compositions that an experiment may use, as a set of points that are already rounded and checked."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from fpjax.chemistry.units import degrees
from fpjax.core.arrays import Flags, Floats
from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.core.region import Region
from fpjax.results.formulation import Formulation
from fpjax.results.limits import Assessment, Limits
from fpjax.search.line import last_that_holds

DECIMALS = 4  # 5 mg in a sample of 50 g
SAMPLES = 1500
BORDER_POINTS = 200  # for each constraint
HALVINGS = 14  # down to the last decimal


class _Constraint(NamedTuple):
    holds: Callable[[Assessment], Flags]
    why_empty: Callable[[Floats, Assessment], str]  # the message if none of the compositions left so far meets it


@dataclass(frozen=True)
class Space:
    """The compositions within `region` that have a flash point and meet the `limits`."""

    formulation: Formulation
    region: Region
    limits: Limits
    rng: np.random.Generator

    @cached_property
    def free(self) -> Flags:
        """The components whose fraction can vary."""
        return self.region.high - self.region.low > 10.0**-self.decimals / 2

    @cached_property
    def decimals(self) -> int:
        """To how many decimals fractions are rounded: more than usual if the bounds have more."""
        return self.region.decimals(DECIMALS)

    def rounded(self, fractions: Floats) -> Floats:
        """Fractions as the run sheet will show them, which add up to exactly 1."""
        return self.region.rounded(fractions, self.decimals)

    def scaled(self, fractions: Floats) -> Floats:
        """Pseudo-components: each varying component's part of what the lower bounds leave over."""
        return ((fractions - self.region.low) / self.region.spare())[..., self.free]

    def unscaled(self, pseudo: Floats) -> Floats:
        """The inverse of `scaled`, pressed under the upper bounds."""
        fractions = np.tile(self.region.low, (len(pseudo), 1))
        fractions[:, self.free] += pseudo * self.region.spare()
        return self.region.nearest(fractions)

    def is_feasible(self, fractions: Floats, first: int | None = None) -> Flags:
        """Whether compositions meet all constraints, or the `first` so many, once they are rounded."""
        seen = self.formulation.assess(self.rounded(fractions), self.limits)
        return np.all([constraint.holds(seen) for constraint in self._constraints[:first]], axis=0)

    def moved_inside(self, fractions: Floats) -> Floats:
        """Rounded compositions, of which those outside have moved to the border close by."""
        moved, outside = self.rounded(fractions), ~self.is_feasible(fractions)
        moved[outside] = self._toward(moved[outside], self.feasible_points)
        return moved

    def border_between(self, inside: Floats, outside: Floats, first: int | None = None) -> Floats:
        """The last feasible composition on each line from `inside` to `outside`, by bisection."""
        return self.rounded(last_that_holds(inside, outside, lambda points: self.is_feasible(points, first), HALVINGS))

    @cached_property
    def feasible_points(self) -> Floats:
        """Feasible points inside, on the bounds and on the border of each constraint, which are imposed one by one."""
        formulation, region = self.formulation, self.region
        points = [region.uniform(SAMPLES, self.rng), region.surface(SAMPLES // 3, self.rng)]
        if np.isfinite(self.limits.min_flash_K):
            points.append(formulation.extreme(region, highest=True))
        if np.isfinite(self.limits.max_flash_K):
            points.append(formulation.extreme(region, highest=False))
        feasible = np.unique(self.rounded(np.concatenate(points)), axis=0)
        for count, constraint in enumerate(self._constraints, 1):
            seen = formulation.assess(feasible, self.limits)
            inside = constraint.holds(seen)
            if not inside.any():
                raise InputError(constraint.why_empty(feasible, seen))
            outside = self.rng.permutation(feasible[~inside])[:BORDER_POINTS]
            feasible = np.unique(
                np.concatenate([feasible[inside], self._toward(outside, feasible[inside], count)]), axis=0
            )
        return feasible

    def interior(self) -> Floats:
        """Feasible points that are spread evenly, however small a part of the bounds the constraints leave."""
        around = Region(self.feasible_points.min(axis=0), self.feasible_points.max(axis=0))
        points = self.rounded(around.uniform(4 * SAMPLES, self.rng))
        points = points[self.is_feasible(points)]
        return np.unique(
            points if len(points) >= SAMPLES / 3 else np.concatenate([points, self.feasible_points]), axis=0
        )

    def _toward(self, outside: Floats, admitted: Floats, first: int | None = None) -> Floats:
        return self.border_between(admitted[KDTree(admitted).query(outside)[1]], outside, first)

    @cached_property
    def _constraints(self) -> list[_Constraint]:
        limits, describe = self.limits, self.formulation.describe
        floor, ceiling = limits.min_flash_K, limits.max_flash_K

        def nothing_flashes(points: Floats, _: Assessment) -> str:
            cause = self.formulation.cause(points[0])
            return f"no composition within the bounds has a flash point to measure: {cause}"

        def too_low(points: Floats, seen: Assessment) -> str:
            best = f"{degrees(seen.safe_K.max())}, at {describe(points[seen.safe_K.argmax()])}"
            limit = f"{keyword('min_flash')} {degrees(floor)}"
            return f"{limit} leaves nothing: the highest flash point within the bounds is {best}"

        def too_high(points: Floats, seen: Assessment) -> str:
            best = f"{degrees(seen.safe_K.min())}, at {describe(points[seen.safe_K.argmin()])}"
            limit = f"{keyword('max_flash')} {degrees(ceiling)}"
            return f"{limit} leaves nothing: the lowest flash point that is allowed is {best}"

        def all_split(*_: object) -> str:
            return f"{keyword('one_liquid')} leaves nothing: every composition that meets the other constraints splits"

        wanted = (True, np.isfinite(floor), np.isfinite(ceiling), limits.one_liquid)
        constraints = (
            _Constraint(lambda seen: seen.flashes, nothing_flashes),
            _Constraint(lambda seen: limits.above_min_K(seen) >= 0, too_low),
            _Constraint(lambda seen: limits.below_max_K(seen) >= 0, too_high),
            _Constraint(lambda seen: seen.one_liquid, all_split),
        )
        return list(compress(constraints, wanted))
