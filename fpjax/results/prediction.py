"""The full result for each blend: flash point, boiling point, interval, hazard classes and notes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fpjax.chemistry import hazard
from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.units import celsius
from fpjax.core.arrays import Floats
from fpjax.core.errors import log_if_containable
from fpjax.core.notes.column import Notes
from fpjax.core.status import Status
from fpjax.engine.solver import Solver
from fpjax.models.criteria import BOILING
from fpjax.results.checks import checks
from fpjax.results.classes import Classes, classes_of
from fpjax.results.columns import Columns, fraction_columns, identity_columns, outcome_columns, text_column
from fpjax.results.interval import interval as interval_of
from fpjax.results.isolation import without_failing_rows
from fpjax.results.lowest import lowest_scenarios
from fpjax.results.reactions import reactions_in
from fpjax.results.solved import Solved


@dataclass(frozen=True)
class Prediction:
    """All that is known of some blends, from which the columns of a result are made."""

    solved: Solved  # each row in the scenario that flashes lowest
    typical_K: Floats
    boiling_K: Floats
    classes: Classes
    interval_K: tuple[Floats, Floats] | None
    notes: Notes

    def results(self, *, typical: bool = False) -> Columns:
        """The columns from the flash point to the classes."""
        rows = self.solved.rows
        columns: Columns = {"flash_point_C": celsius(rows.kelvin)}
        if typical:
            columns["typical_C"] = celsius(self.typical_K)
        columns["boiling_point_C"] = celsius(self.boiling_K)
        columns["phases"] = pd.arrays.IntegerArray(rows.phases, mask=~rows.ok)
        if self.interval_K:
            columns["low_C"], columns["high_C"] = map(celsius, self.interval_K)
        columns |= self.classes.columns()
        if typical:
            columns["typical_ghs_category"] = text_column(
                *hazard.SCHEMES[0].classify(self.typical_K, self.classes.typical_boiling_K)
            )
        return columns

    def columns(self, *, typical: bool = False) -> Columns:
        """The composition, the results and the notes. `typical` adds the likeliest flash point and its category."""
        composition = identity_columns(self.solved.blends) | fraction_columns(self.solved.blends)
        return composition | self.results(typical=typical) | outcome_columns(self.solved.rows.status, self.notes)

    def table(self, *, typical: bool = False) -> pd.DataFrame:
        """The same columns as a DataFrame."""
        return pd.DataFrame(self.columns(typical=typical), copy=False)


def predict(solver: Solver, blends: Blends, *, interval: bool) -> Prediction:
    """A blend that leaves something open gets the lowest flash point that it allows. One with none says why."""
    try:
        return _predict(solver, blends, interval)
    except Exception as error:
        log_if_containable(error)

    def afresh(some: Blends) -> Prediction:
        return _predict(Solver(some.ingredients, solver.settings), some, interval)

    return afresh(without_failing_rows(blends, afresh))


def _predict(solver: Solver, blends: Blends, interval: bool) -> Prediction:
    lowest = lowest_scenarios(solver, blends, then_boil=True)
    solved = lowest.solved.exact_where_pure()
    rows, boiling_K = solved.rows, _boiling_K(solved)
    classes = classes_of(blends, lowest, solved, boiling_K)

    notes = [
        Notes.of(rows.cause),
        blends.notes or Notes.none(len(rows)),
        reactions_in(blends),
        lowest.notes(),
        *checks(solved),
        classes.notes,
    ]
    typical_K = np.where(lowest.typical_K == lowest.solved.rows.kelvin, rows.kelvin, lowest.typical_K)
    return Prediction(
        solved, typical_K, boiling_K, classes, interval_of(solved) if interval else None, Notes.joined(notes).checked()
    )


def _boiling_K(solved: Solved) -> Floats:
    """A row without a flash point was already solved up to its boiling point."""
    rows, flashless = solved.rows, solved.rows.status == Status.NO_FLASH
    boiling_K = np.where(flashless, rows.safe_K, np.where(rows.ok, rows.boiling_K, np.nan))
    if len(rest := np.flatnonzero(np.isnan(boiling_K) & ~flashless)):
        boiling_K[rest] = solved.solver.solve_again(rows[rest], BOILING).kelvin
    return boiling_K
