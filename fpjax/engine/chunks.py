"""Sorts rows by mixture, and cuts them into chunks that each fill one call of a kernel."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import jax
import numpy as np
from numpy.typing import NDArray

from fpjax.core.arrays import Flags, Floats, Indices, Members, distinct_rows
from fpjax.core.notes.results import Cause
from fpjax.core.settings import MAX_COMPONENTS
from fpjax.core.status import Status
from fpjax.engine.kernels.shapes import MANY_ROWS, SHAPES, Shape, exact_shape, smallest_shape
from fpjax.engine.kernels.stages import run_stages
from fpjax.engine.packing.packer import Packer
from fpjax.engine.rows import Rows
from fpjax.models.criteria import Criterion
from fpjax.solve.batching.batch import Batch, Solution
from fpjax.solve.one_phase import Guess
from fpjax.solve.system import Step

ALIGNMENT = 64  # bytes; JAX copies an array that does not start at a multiple of this


@dataclass(frozen=True)
class Chunk:
    """The caller's rows that go into one call of a kernel, and where their components lie in its arrays."""

    shape: Shape
    rows: Indices
    members: Indices  # [mixtures, width]; a spare slot repeats the first component, at zero fraction
    mixture: Indices  # of each row
    columns: Indices  # [rows, slots in use]: the caller's column for each slot

    def batch(self, packer: Packer, x: Floats, guess: Guess, criterion: Criterion, precision: int) -> Batch:
        """The kernels' arrays. `x` and `guess` are by the caller's rows."""
        shape, count, dtype = self.shape, len(self.rows), f"float{precision}"
        systems = packer.pack(self.members, shape.groups)
        z = padded(x[self._cells], (shape.rows, shape.width), dtype)
        z[count : count + shape.lanes] = z[0]
        batch: Any = (
            jax.tree.map(lambda leaf: _stacked(leaf, shape.mixtures, dtype), systems),
            padded(self.mixture, (shape.rows,), "int32"),
            z,
            np.int32(count),
            criterion,
        )
        return self.with_criterion(Batch(*batch), criterion, Guess(*(own[self.rows] for own in guess)))

    def with_criterion(self, batch: Batch, criterion: Criterion, guess: Guess) -> Batch:
        """The same rows for another criterion. Here `guess` is by the chunk's own rows."""
        rows, dtype = (self.shape.rows,), batch.z.dtype.name
        guess = Guess(padded(guess.kelvin, rows, dtype), padded(guess.one_phase, rows, "bool"))
        return batch._replace(criterion=Criterion(np.array(criterion.ignition, dtype)), guess=guess)

    def solve(self, batch: Batch, device: Any) -> Solution:
        """The solution in NumPy arrays, without the rows that pad it."""
        return jax.tree.map(lambda leaf: leaf[: len(self.rows)], run_stages(batch, self.shape, device))

    def record(self, solution: Solution, into: Rows) -> None:
        """Write the solution into the caller's rows and columns."""
        rows, cells, used = self.rows, self._cells, self.columns.shape[1]
        into.safe_K[rows], into.phases[rows], into.slope[rows] = solution.kelvin, solution.phases, solution.slope
        into.status[rows], into.cause[rows], into.margin[rows] = Status.OK, None, solution.margin
        into.gamma[cells] = np.where((solution.step == Step.SOLVED)[:, None], solution.gamma[:, :used], np.nan)
        into.over_lfl[cells] = solution.over_lfl[:, :used]
        for phase, parts in enumerate(solution.partition.swapaxes(0, 1)):
            into.partition[:, phase][cells] = parts[:, :used]

    @cached_property
    def _cells(self) -> tuple:
        """Indexes the caller's [rows, columns] arrays; by slices where it can, which is many times faster."""
        used = self.columns.shape[1]
        if not (self.columns == np.arange(used)).all():
            return self.rows[:, None], self.columns
        is_run = (np.diff(self.rows) == 1).all()
        return slice(self.rows[0], self.rows[-1] + 1) if is_run else self.rows, slice(used)


class Mixtures:
    """The distinct mixtures among some rows, each with its components moved to the front."""

    def __init__(self, packer: Packer, members: Members, rows: Indices, criterion: Criterion) -> None:
        self.rows, self.criterion = rows, criterion
        distinct, self.of_row = distinct_rows(members[rows])
        self.widths = np.count_nonzero(distinct >= 0, axis=1)
        self.slots = np.argsort(distinct < 0, axis=1, kind="stable")
        distinct = np.take_along_axis(distinct, self.slots, axis=1)
        distinct = np.pad(distinct, [(0, 0), (0, 1)], constant_values=-1)
        self.members = np.where(distinct < 0, distinct[:, :1], distinct)

        self.groups = np.zeros(len(distinct), np.intp)
        self.causes = np.full(len(distinct), Cause.TOO_MANY_COMPONENTS(most=MAX_COMPONENTS), object)
        self.causes[self.widths == 0] = Cause.BAD_FRACTIONS()
        for width in np.unique(self.widths[(self.widths > 0) & (self.widths <= MAX_COMPONENTS)]):
            alike = self.widths == width
            self.groups[alike], self.causes[alike] = packer.inspect(self.members[alike, :width], criterion)
        self.complete = ~self.causes.astype(bool)

    def chunks(self, phases: int, platform: str, fitted: bool = True) -> Iterator[Chunk]:
        """Chunks of the complete mixtures' rows, with room for at least `phases`; 1 forbids splitting.

        With `fitted`, a large job or a single row gets a shape of its own. Otherwise all shapes are from SHAPES.
        """
        order = np.argsort(self.of_row, kind="stable")
        for shape, mixtures in self._shapes(phases, fitted):
            shape = shape.on(platform)._replace(max_phases=max(shape.max_phases, phases) if phases > 1 else 1)
            alike = order[mixtures[self.of_row[order]]]
            is_first = np.diff(self.of_row[alike], prepend=-1) != 0
            distinct, rank = self.of_row[alike[is_first]], np.cumsum(is_first) - 1
            slots = np.minimum(np.arange(shape.width), self.members.shape[1] - 1)
            start = 0
            while start < len(alike):
                stop = min(start + shape.rows, int(np.searchsorted(rank, rank[start] + shape.mixtures)))
                members = self.members[distinct[rank[start] : rank[stop - 1] + 1]][:, slots]
                columns = self.slots[self.of_row[alike[start:stop]], : shape.width]
                yield Chunk(shape, self.rows[alike[start:stop]], members, rank[start:stop] - rank[start], columns)
                start = stop

    def _shapes(self, phases: int, fitted: bool) -> Iterator[tuple[Shape, Flags]]:
        """Each shape in use, and which mixtures take it."""
        shape_numbers = np.where(self.complete, smallest_shape(self.widths, self.groups, phases), -1)
        counts = np.bincount(self.of_row) * self.complete
        if fitted and counts.max(initial=0) >= max(MANY_ROWS, counts.sum() / 2):
            commonest = counts.argmax()
            shape_numbers[commonest] = -1
            yield (
                exact_shape(int(self.widths[commonest]), int(self.groups[commonest])),
                np.arange(len(shape_numbers)) == commonest,
            )
        for number in np.unique(shape_numbers[shape_numbers >= 0]):
            shape, alike = SHAPES[number], shape_numbers == number
            if fitted and len(self.rows) == 1:
                shape = shape.for_one_row()
            elif fitted:
                shape = shape.fitted(self.widths[alike], self.groups[alike], counts[alike].sum())
            yield shape, alike


def padded(array: NDArray[Any], shape: tuple[int, ...], dtype: str) -> NDArray[Any]:
    """A copy of `array`, padded with zeros to `shape`, that JAX can read where it is."""
    larger = _aligned(shape, dtype)
    if array.shape != shape:
        larger[...] = 0
    larger[tuple(map(slice, array.shape))] = array
    return larger


def _stacked(leaf: NDArray[Any], mixtures: int, dtype: str) -> NDArray[Any]:
    """With room for so many `mixtures`. No row reads the spare ones, so they are not even written."""
    larger = _aligned((mixtures, *leaf.shape[1:]), dtype)
    larger[: len(leaf)] = leaf
    return larger


def _aligned(shape: tuple[int, ...], dtype: str) -> NDArray[Any]:
    size = math.prod(shape) * np.dtype(dtype).itemsize
    memory = np.empty(size + ALIGNMENT, np.uint8)
    start = -memory.ctypes.data % ALIGNMENT
    return memory[start : start + size].view(dtype).reshape(shape)
