"""The one way from blends to solved rows, and to their gradients."""

import copy
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any, Literal, NamedTuple

import jax
import numpy as np
from numpy.typing import ArrayLike, NDArray

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.mixtures.models import model_spec
from fpjax.core.arrays import Floats, Indices, Members, Objects, by_slot
from fpjax.core.errors import error_for
from fpjax.core.notes.results import Cause
from fpjax.core.settings import Settings
from fpjax.core.status import Status
from fpjax.engine.chunks import Chunk, Mixtures
from fpjax.engine.devices import local_devices, spread
from fpjax.engine.gradients import chunk_gradients
from fpjax.engine.kernels.shapes import MAX_PHASES
from fpjax.engine.packing.isolating import InspectAgain, IsolatingPacker
from fpjax.engine.packing.packer import Packer
from fpjax.engine.rows import Rows
from fpjax.models.criteria import BOILING, FLASH, Criterion
from fpjax.solve.one_phase import Guess
from fpjax.solve.system import COLDEST_K, HOTTEST_K, Step, System

KEEP_ABSENT_UP_TO = 3  # species in a row; so few cost no more with one of them at zero
# Above this stability margin, `solve_again` skips the stability test. bench/robustness.py counts the splits it misses.
ONE_PHASE_MARGIN = 0.3

_FAILURES = {
    Step.OUT_OF_RANGE: Cause.OUT_OF_RANGE(coldest=COLDEST_K, hottest=HOTTEST_K),
    Step.STALLED: Cause.STALLED(),
    Step.MORE_PHASES: Cause.TOO_MANY_LIQUIDS(most=MAX_PHASES),
}


class _Task(NamedTuple):
    criterion: Criterion
    guess: Guess
    then_boil: bool


class Solver:
    """Solves any blends of one list of ingredients, under one set of settings."""

    def __init__(self, ingredients: Inventory, settings: Settings) -> None:
        self.ingredients, self.settings, self.spec = ingredients, settings, model_spec(settings.model)
        self.species = ingredients.species
        self.packer: Packer = IsolatingPacker(self.species, settings)
        self.platform = local_devices(settings.device)[0].platform
        self._variants: dict[tuple, Solver] = {}

    @property
    def splits(self) -> bool:
        """Whether the liquid may split into several phases: the settings allow it, and the model can."""
        return self.settings.split and self.spec.can_split

    def variant(self, **changes: Any) -> "Solver":
        """The solver for the same ingredients with some other settings."""
        settings, key = replace(self.settings, **changes), tuple(changes.items())
        if settings != self.settings and key not in self._variants:
            self._variants[key] = Solver(self.ingredients, settings)
        return self._variants.get(key, self)

    def packed_by(self, packer: Packer) -> "Solver":
        """A solver that takes its arrays from `packer`, as a fit does to try many sets of parameters at once."""
        solver = copy.copy(self)
        solver.packer, solver._variants = packer, {}
        return solver

    def solve(
        self, blends: Blends, criterion: Criterion = FLASH, *, keep_absent: bool = False, then_boil: bool = False
    ) -> Rows:
        """The temperature at which each blend meets the `criterion`. The blends must have no ranges.

        With `keep_absent`, a species at zero gets its γ at infinite dilution.
        `then_boil` also looks for boiling points, as `solve_again` would, while the mixtures are still packed.
        """
        members, x, _ = blends.liquid
        rows = self.solve_species(members, x, criterion, keep_absent=keep_absent, then_boil=then_boil)
        if not blends.ingredients.all_pure:
            rows.fail(~x.any(axis=1) & blends.fractions.any(axis=1), Cause.NO_LIQUID())
        if blends.faults is not None:
            rows.fail(~blends.usable, blends.faults[~blends.usable])
        return rows

    def solve_species(
        self,
        members: ArrayLike,
        x: ArrayLike,
        criterion: Criterion = FLASH,
        *,
        keep_absent: bool = False,
        then_boil: bool = False,
        guess: Guess | None = None,
    ) -> Rows:
        """As `solve`, for mole fractions x[rows, n] of the species that `members` indexes: [rows, n] or [n]."""
        x = np.array(x, float)
        members = np.array(np.broadcast_to(members, x.shape), np.intp)
        rows = Rows.blank(members, x)
        x[members < 0] = 0
        total = x @ np.ones(x.shape[1])
        usable = np.isfinite(total) & (total > 0)
        usable[np.nonzero(x < 0)[0]] = False
        rows.fail(~usable, Cause.BAD_FRACTIONS())
        x /= np.where(usable, total, 1)[:, None]

        todo, guess = np.flatnonzero(usable), guess or Guess(np.full(len(x), np.nan), np.zeros(len(x), bool))
        task = _Task(criterion, guess, then_boil)
        if keep_absent or x.shape[1] <= KEEP_ABSENT_UP_TO:
            self._solve(rows, todo, members, task)
            # What is absent may lack data, or make one too many.
            todo = todo[np.isin(rows.status[todo], (Status.MISSING_DATA, Status.INVALID))]
            todo = todo[((x[todo] == 0) & (members[todo] >= 0)).any(axis=1)]
        if len(todo):
            self._solve(rows, todo, np.where(x > 0, members, -1), task)
        return rows

    def solve_again(self, known: Rows, criterion: Criterion = FLASH) -> Rows:
        """Solve rows whose flash points are `known` once more, under this solver's model or for another criterion.

        That is cheaper than from the start. A row that was far from a split is taken to stay one phase, unless an
        activity reaches 1. So use this for side results, such as a boiling point, and never for the flash point itself.
        """
        start_K = known.safe_K if criterion.ignition else np.full(len(known), np.nan)
        return self.solve_species(
            known.members, known.x, criterion, guess=Guess(start_K, known.margin > ONE_PHASE_MARGIN)
        )

    def gradient(self, blends: Blends) -> tuple[Rows, Floats]:
        """Solved rows, and d safe_K / d amount of each ingredient in the blends' basis. Zero where there is none."""
        rows = self.solve(blends, keep_absent=True)
        by_species = np.zeros(rows.x.shape)
        for chunk, gradient in self.differentiate(rows, "z"):
            by_species[chunk.rows[:, None], chunk.columns] = gradient[:, : chunk.columns.shape[1]]
        by_species -= (rows.x * by_species).sum(axis=1, keepdims=True)  # to add one species dilutes the others
        return rows, np.nan_to_num(blends.by_ingredient(by_species) * blends.liquid_per_unit())

    def differentiate(self, rows: Rows, by: Literal["z", "systems"]) -> Iterator[tuple[Chunk, Any]]:
        """Chunks of the rows that have a temperature, each with its gradients to the arrays that it is packed as."""
        members = np.where(rows.partition.any(axis=1), rows.members, -1)
        device = local_devices(self.settings.device)[0]
        solved = np.isfinite(rows.safe_K)
        for phases in np.unique(rows.phases[solved]).tolist():
            alike = np.flatnonzero(solved & (rows.phases == phases))
            for chunk in Mixtures(self.packer, members, alike, FLASH).chunks(1, self.platform, fitted=False):
                yield chunk, chunk_gradients(chunk, self.packer, rows, phases, by, device)

    def lacking(self, members: Members) -> Objects:
        """For each mixture of species, the note on what it lacks for a flash point, or None."""
        mixtures = Mixtures(self.packer, members, np.arange(len(members)), FLASH)
        return mixtures.causes[mixtures.of_row]

    def system(self, members: Indices) -> System:
        """One mixture's parameters, unpadded, as float64 NumPy arrays. Raises MissingData."""
        (groups,), (cause,) = self.packer.inspect(members[None], FLASH)
        if cause:
            raise error_for(cause)
        return jax.tree.map(lambda leaf: leaf[0], self.packer.pack(members[None], groups))

    def _solve(self, rows: Rows, todo: Indices, members: Members, task: _Task) -> None:
        """Solve in the cheapest way, then what is left in float64, then with room for more phases."""
        steps = np.full(len(members), Step.SOLVED, np.int8)

        def attempt(which: Indices, phases: int, precision: int) -> None:
            if len(which):
                rows.make_room(phases)
                inspected = partial(Mixtures, self.packer, members, which, task.criterion)
                try:
                    self._attempt(rows, steps, inspected(), task, phases, precision)
                except InspectAgain:
                    self._attempt(rows, steps, inspected(), task, phases, precision)

        fewest = 2 if self.splits else 1
        attempt(todo, fewest, self.settings.precision)
        if self.settings.precision == 32:
            attempt(np.flatnonzero(steps != Step.SOLVED), fewest, 64)
        for phases in (3, MAX_PHASES):
            # Such a row has filled its kernel, so its number of phases is the room that it had.
            which = np.flatnonzero(steps == Step.MORE_PHASES)
            attempt(which[rows.phases[which] < phases], phases, 64)

        for step, cause in _FAILURES.items():
            rows.fail(steps == step, cause)
        if task.criterion.ignition:
            flashless = np.flatnonzero((rows.status == Status.NO_FLASH) | (steps != Step.SOLVED))
            fuel = (rows.x[flashless] * by_slot(self.packer.burns, members[flashless], 0)).sum(axis=1)
            rows.status[flashless[fuel == 0]], rows.cause[flashless[fuel == 0]] = Status.NO_FLASH, Cause.NOTHING_BURNS()

    def _attempt(
        self, rows: Rows, steps: NDArray[np.int8], mixtures: Mixtures, task: _Task, phases: int, precision: int
    ) -> None:
        lacking = ~mixtures.complete[mixtures.of_row]
        if lacking.any():
            rows.fail(mixtures.rows[lacking], mixtures.causes[mixtures.of_row[lacking]])

        def solve_chunk(chunk: Chunk, device: Any) -> None:
            batch = chunk.batch(self.packer, rows.x, task.guess, task.criterion, precision)
            solution = chunk.solve(batch, device)
            steps[chunk.rows] = solution.step
            chunk.record(solution, rows)
            if task.criterion.ignition:
                boils = chunk.rows[solution.boils]
                rows.status[boils], rows.cause[boils] = Status.NO_FLASH, Cause.BOILS_FIRST()
            if task.then_boil:
                guess = Guess(np.full(len(chunk.rows), np.nan), solution.margin > ONE_PHASE_MARGIN)
                boiling = chunk.solve(chunk.with_criterion(batch, BOILING, guess), device)
                rows.boiling_K[chunk.rows] = np.where(boiling.step == Step.SOLVED, boiling.kelvin, np.nan)

        spread(solve_chunk, list(mixtures.chunks(phases, self.platform)), self.settings.device)
