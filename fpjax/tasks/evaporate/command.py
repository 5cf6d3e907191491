"""An open liquid's composition, flash point and class as it dries."""

from dataclasses import replace
from os import PathLike
from typing import Unpack

import numpy as np
import pandas as pd

from fpjax.chemistry.units import ZERO_CELSIUS, celsius, degrees
from fpjax.core.arguments import checks_arguments
from fpjax.core.arrays import Flags, Floats
from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.core.notes.column import Notes
from fpjax.core.notes.results import Check
from fpjax.core.notes.tasks import Drying
from fpjax.core.notices import with_notices
from fpjax.core.settings import Options
from fpjax.engine.solver import Solver
from fpjax.files.cells.temperatures import parse_temperature
from fpjax.files.compositions.arguments import Assignments, parse_assignments
from fpjax.files.datafile.load import data_paths, load_settings
from fpjax.files.output.results import check_table_output, write_table
from fpjax.results.evaporation import evaporation_of_species
from fpjax.results.lowest import lowest_scenarios
from fpjax.results.prediction import Prediction, predict
from fpjax.results.provenance import described
from fpjax.tasks.evaporate.landmarks import appearances, landmarks, ranked
from fpjax.tasks.evaporate.path import MOST_EVAPORATED, DryingPath
from fpjax.tasks.evaporate.remainder import Charge

COLDEST_C, HOTTEST_C = -100.0, 300.0
MOST_STEPS = 10_000
SLOWEST = 10_000  # times slower than butyl acetate; a film that takes minutes to dry would then take weeks


@with_notices
@checks_arguments
def evaporate(
    amounts: Assignments,
    *,
    basis: str | None = None,
    rest: str | None = None,
    at: float | str = 20.0,
    steps: int = 99,
    output: str | PathLike[str] | None = None,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """Follow an open liquid as it dries in dry air, until 99% of its mass is gone or only a residue is left.

    `amounts` gives the recipe, `basis` says what they measure, and `rest` says what is not listed, all as for `point`.
    If the recipe leaves ranges, grades or the rest open, the scenario that flashes lowest at the start is followed.
    `at` is the liquid's temperature, in °C or as text such as "77F" or "298K". `steps` is the number of even steps in
    the mass that is gone. `output` names a .parquet, .csv or .xlsx file to write the rows to.

    Returns a row for the start and for each step, and further rows where the flash point is lowest and where one
    appears. `attrs["notices"]` holds the notices of the call.
    """
    kelvin = _checked(at, steps)
    if output is not None:
        check_table_output(output, data_paths(options.get("data")))
    settings, catalog = load_settings(**options)
    settings = replace(settings, precision=64)  # the integrator would take the rounding of 32 bits for its own error
    given = parse_assignments(amounts, catalog, basis=basis, rest=rest)
    start = lowest_scenarios(Solver(given.ingredients, settings), given)
    charge = Charge(start.solved.blends)
    path = DryingPath(Solver(charge.ingredients, settings), charge, kelvin)

    tau, evaporated = _steps(path, steps)
    remainder = charge.remainder(path.left(tau))
    prediction = predict(Solver(remainder.ingredients, settings), remainder, interval=True)
    rate = np.zeros(len(tau))
    if path.volatile:
        rate = evaporation_of_species(path.solver, path.members, path.moles(tau), kelvin).relative_rate

    is_open = given.ranged[0] or any(own.typical or own.holds_rest for own in given.ingredients)
    on_the_input = [*(given.notes.row(0) if given.notes else ()), *([Drying.ONE_READING_FOLLOWED()] if is_open else [])]
    notes = [
        Notes.of(prediction.solved.rows.cause),
        *_step_notes(path, prediction, evaporated, rate),
        Notes.where(np.ones(len(tau), bool), *on_the_input),
        Notes.where(tau == 0, *start.notes().row(0)),
        _without_remainder_warning(prediction.notes),
    ]
    table = replace(prediction, notes=Notes.joined(notes)).table()
    table.insert(0, "evaporated", evaporated)
    table.insert(list(table).index("status"), "evaporation_rate", rate)
    table = described(table, charge.ingredients, settings, basis=given.basis, at_C=float(celsius(np.array(kelvin))))
    if output is not None:
        write_table(table, output)
    return table


def _checked(at: float | str, steps: int) -> float:
    if not 1 <= steps <= MOST_STEPS:
        raise InputError(f"{keyword('steps')} is a whole number from 1 to {MOST_STEPS:,}, not {steps!r}")
    kelvin = parse_temperature(at)
    if not COLDEST_C <= round(kelvin - ZERO_CELSIUS, 6) <= HOTTEST_C:
        raise InputError(f"{keyword('at')} lies between {COLDEST_C:g} and {HOTTEST_C:g} °C, not at {degrees(kelvin)}")
    return kelvin


def _steps(path: DryingPath, steps: int) -> tuple[Floats, Floats]:
    """Each row's τ, and the share of the first mass that is gone."""
    reached = path.end if path.complete else path.evaporated(path.nodes[-1:])[0]
    even = np.linspace(0, reached, steps + 1).round(12)
    further = landmarks(path)
    tau = np.concatenate([path.reaching(even[:-1]), path.nodes[-1:], further])
    tau, first = np.unique(tau, return_index=True)
    return tau, np.concatenate([even, path.evaporated(further)])[first]


def _step_notes(path: DryingPath, prediction: Prediction, evaporated: Floats, rate: Floats) -> list[Notes]:
    rows, temperature = prediction.solved.rows, degrees(path.kelvin)

    def at(index: object) -> Flags:
        return np.isin(np.arange(len(rows)), index)  # type: ignore[arg-type]

    if not path.volatile:
        return [Notes.where(at(0), Drying.NOTHING_EVAPORATES(temperature=temperature))]
    last, residue = at(len(rows) - 1), f"{100 * (1 - path.volatile):.3g}%"
    return [
        Notes.where(at(ranked(rows.kelvin, evaporated).argmin()) & rows.ok, Drying.LOWEST_ON_THE_WAY()),
        Notes.where(at(appearances(rows.status)), Drying.FLASH_POINT_APPEARS()),
        Notes.where(last & (not path.complete), Drying.NOT_FOLLOWED_FURTHER()),
        Notes.where(last & (path.complete and path.end < MOST_EVAPORATED), Drying.ONLY_RESIDUE_LEFT(share=residue)),
        Notes.where(prediction.boiling_K < path.kelvin, Drying.BOILS_AS_IT_DRIES(temperature=temperature)),
        Notes.where(rate < 1 / SLOWEST, Drying.HARDLY_EVAPORATES(times=SLOWEST)),
    ]


def _without_remainder_warning(notes: Notes) -> Notes:
    """The warning of a flammable remainder sends its reader to this very table."""
    lists = [tuple(note for note in own if note.code is not Check.FLAMMABLE_REMAINDER) for own in notes.lists]
    return Notes(notes.index, lists)
