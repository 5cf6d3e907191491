"""The array shapes that kernels are compiled for. Most jobs are padded to one of a few, so they need no new kernel."""

from typing import NamedTuple

import numpy as np

from fpjax.core.arrays import Indices
from fpjax.core.settings import MAX_COMPONENTS

MAX_PHASES = 5
MANY_ROWS = 8192  # from this many rows, compile a kernel of their exact size
MAX_FITTED_WORK = 0.75  # a smaller shape is compiled only if it cuts the work for a row to this part
GPU_WIDENING = 16  # a GPU wants far more rows at once than a CPU's cache holds


class Shape(NamedTuple):
    """The sizes of a kernel's arrays. Smaller mixtures and batches are padded to them."""

    width: int  # components
    groups: int  # UNIFAC main groups
    max_phases: int
    rows: int  # in one call of the kernel
    mixtures: int
    lanes: int  # rows that are iterated side by side; a power of 2 would make them compete for one place in the cache
    presolve: bool = False  # as in `KernelPlan`: for kernels that have many rows to do

    @property
    def full_test_and_split_lanes(self) -> tuple[int, int]:
        """Fewer than `lanes`, since few rows reach these stages. Eight lanes fill a vector register."""
        if self.presolve and self.lanes % 120 == 0:  # presolved splits all take about as long, unlike tests
            return self.lanes // 6, self.lanes // 2
        if self.width > 4 and self.lanes <= 48:
            return (min(self.lanes, 8),) * 2
        return (self.lanes if self.lanes % 3 else self.lanes // 3,) * 2

    @property
    def work(self) -> int:
        """The rough cost of one row: a trial phase for each component, and matrix products for each trial."""
        return self.width * (self.width + self.groups) ** 2

    def on(self, platform: str) -> "Shape":
        """The shape to use on "cpu" or "gpu"."""
        if platform == "cpu" or self.rows == 1:
            return self
        rows, mixtures = GPU_WIDENING * self.rows, GPU_WIDENING * self.mixtures if self.mixtures > 1 else 1
        return self._replace(rows=rows, mixtures=mixtures, lanes=rows // 4)

    def fitted(self, widths: Indices, groups: Indices, rows: int) -> "Shape":
        """Cut down to the largest of these mixtures, if so many `rows` make that worth compiling."""
        smaller = self._replace(width=int(widths.max()), groups=int(groups.max() + groups.max() % 2), presolve=True)
        worth_it = rows >= MANY_ROWS and smaller.width > 3 and smaller.work <= MAX_FITTED_WORK * self.work
        return smaller if worth_it else self

    def for_one_row(self) -> "Shape":
        """The same for a single row, which compiles quickly, so that a first `point` does not wait long."""
        return self._replace(rows=1, mixtures=1, lanes=1)


SHAPES = (
    Shape(width=2, groups=6, max_phases=2, rows=4320, mixtures=2160, lanes=144),
    Shape(width=3, groups=8, max_phases=3, rows=4320, mixtures=2160, lanes=144),
    Shape(width=8, groups=12, max_phases=3, rows=1920, mixtures=960, lanes=48),
    Shape(width=12, groups=12, max_phases=3, rows=960, mixtures=960, lanes=48),
    Shape(width=16, groups=14, max_phases=3, rows=480, mixtures=480, lanes=16),
    Shape(width=20, groups=16, max_phases=3, rows=480, mixtures=240, lanes=16),
    Shape(width=28, groups=20, max_phases=3, rows=480, mixtures=120, lanes=16),
    Shape(width=40, groups=24, max_phases=3, rows=480, mixtures=64, lanes=16),
    Shape(width=56, groups=24, max_phases=3, rows=64, mixtures=32, lanes=8),
    Shape(width=80, groups=24, max_phases=3, rows=32, mixtures=16, lanes=8),
    Shape(width=MAX_COMPONENTS, groups=64, max_phases=3, rows=16, mixtures=8, lanes=8),
)


def smallest_shape(widths: Indices, groups: Indices, max_phases: int) -> Indices:
    """For each mixture, an index into SHAPES."""
    fits = [
        (widths <= shape.width) & (groups <= shape.groups) & (min(max_phases, 3) <= shape.max_phases)
        for shape in SHAPES
    ]
    return np.argmax(fits, axis=0)


def exact_shape(width: int, groups: int) -> Shape:
    """For many rows of one mixture, which share its parameters."""
    rows, lanes = (15_360, 240) if width <= 4 else (5_040, 48) if width <= 16 else (1_200, 48 if width <= 40 else 8)
    return Shape(width, groups, max_phases=min(max(width, 2), 3), rows=rows, mixtures=1, lanes=lanes, presolve=True)
