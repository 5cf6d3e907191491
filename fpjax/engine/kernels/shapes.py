"""The array shapes that kernels are compiled for. Most jobs are padded to one of a few, so they need no new kernel."""

from typing import NamedTuple

import numpy as np

from fpjax.core.arrays import Indices
from fpjax.core.settings import MAX_COMPONENTS

MOST_LIQUIDS = 5
MANY_ROWS = 8192  # repay a kernel of just their size
WORTH_FITTING = 0.75  # the part of the work that a smaller shape may leave, if it is to be worth compiling
GPU_WIDENING = 16  # a GPU wants far more rows at once than a CPU's cache holds


class Shape(NamedTuple):
    width: int  # components
    groups: int  # UNIFAC main groups
    liquids: int
    rows: int  # in one call of the kernel
    mixtures: int
    lanes: int  # rows that are iterated side by side; a power of 2 would make them compete for one place in the cache
    presolve: bool = False  # as in `Plan`: for kernels that have many rows to do

    @property
    def later_lanes(self) -> tuple[int, int]:
        """In the full test and in a split, which few rows of a wide mixture reach. Eight fill a vector register."""
        if self.presolve and self.lanes % 120 == 0:  # presolved splits all take about as long, unlike tests
            return self.lanes // 6, self.lanes // 2
        if self.width > 4 and self.lanes <= 48:
            return (min(self.lanes, 8),) * 2
        return (self.lanes if self.lanes % 3 else self.lanes // 3,) * 2

    @property
    def work(self) -> int:
        """For one row, roughly: a trial liquid for each component, and matrix products for each."""
        return self.width * (self.width + self.groups) ** 2

    def on(self, platform: str) -> "Shape":
        if platform == "cpu" or self.rows == 1:
            return self
        rows, mixtures = GPU_WIDENING * self.rows, GPU_WIDENING * self.mixtures if self.mixtures > 1 else 1
        return self._replace(rows=rows, mixtures=mixtures, lanes=rows // 4)

    def fitted(self, widths: Indices, groups: Indices, rows: int) -> "Shape":
        """Cut down to the largest of the mixtures that so many `rows` have, if that is worth a kernel."""
        smaller = self._replace(width=int(widths.max()), groups=int(groups.max() + groups.max() % 2), presolve=True)
        worth_it = rows >= MANY_ROWS and smaller.width > 3 and smaller.work <= WORTH_FITTING * self.work
        return smaller if worth_it else self

    def for_one_row(self) -> "Shape":
        """Quick to compile, for a first `point`."""
        return self._replace(rows=1, mixtures=1, lanes=1)


SHAPES = (
    Shape(width=2, groups=6, liquids=2, rows=4320, mixtures=2160, lanes=144),
    Shape(width=3, groups=8, liquids=3, rows=4320, mixtures=2160, lanes=144),
    Shape(width=8, groups=12, liquids=3, rows=1920, mixtures=960, lanes=48),
    Shape(width=12, groups=12, liquids=3, rows=960, mixtures=960, lanes=48),
    Shape(width=16, groups=14, liquids=3, rows=480, mixtures=480, lanes=16),
    Shape(width=20, groups=16, liquids=3, rows=480, mixtures=240, lanes=16),
    Shape(width=28, groups=20, liquids=3, rows=480, mixtures=120, lanes=16),
    Shape(width=40, groups=24, liquids=3, rows=480, mixtures=64, lanes=16),
    Shape(width=56, groups=24, liquids=3, rows=64, mixtures=32, lanes=8),
    Shape(width=80, groups=24, liquids=3, rows=32, mixtures=16, lanes=8),
    Shape(width=MAX_COMPONENTS, groups=64, liquids=3, rows=16, mixtures=8, lanes=8),
)


def smallest_shape(widths: Indices, groups: Indices, liquids: int) -> Indices:
    """For each mixture, an index into SHAPES."""
    fits = [(widths <= shape.width) & (groups <= shape.groups) & (min(liquids, 3) <= shape.liquids) for shape in SHAPES]
    return np.argmax(fits, axis=0)


def exact_shape(width: int, groups: int) -> Shape:
    """For many rows of one mixture, which share its parameters."""
    rows, lanes = (15_360, 240) if width <= 4 else (5_040, 48) if width <= 16 else (1_200, 48 if width <= 40 else 8)
    return Shape(width, groups, liquids=min(max(width, 2), 3), rows=rows, mixtures=1, lanes=lanes, presolve=True)
