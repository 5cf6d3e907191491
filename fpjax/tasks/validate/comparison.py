"""Measured flash points beside predicted ones."""

from typing import Any

import numpy as np
import pandas as pd

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.units import celsius
from fpjax.core.arrays import Indices, by_slot
from fpjax.core.grammar import agreeing, counted
from fpjax.core.notes.column import Notes
from fpjax.core.notices import warn
from fpjax.core.settings import Settings
from fpjax.core.status import Status
from fpjax.engine.solver import Solver
from fpjax.files.compositions.measurements import Measurements
from fpjax.results.prediction import predict
from fpjax.results.provenance import described

CAUSES_SHOWN = 8


def compare(measurements: Measurements, settings: Settings) -> pd.DataFrame:
    """A row for each measurement, with the error figures in `attrs["overall"]` and `attrs["systems"]`."""
    blends = measurements.compositions.blends
    prediction = predict(Solver(blends.ingredients, settings), blends, interval=False)
    table = described(prediction.table(), blends.ingredients, settings, basis=blends.basis)
    scored = measurements.counted
    table.insert(0, "system", _systems(blends))
    place = table.columns.get_loc("flash_point_C") + 1
    table.insert(place, "measured_C", celsius(measurements.kelvin))
    table.insert(place + 1, "error_K", (table["flash_point_C"] - table["measured_C"]).where(scored))
    table["doubt"] = measurements.doubt.astype(str)

    errors = table.loc[scored, "error_K"]
    by_system = errors.groupby(table.loc[scored, "system"], sort=False)
    table.attrs["overall"] = figures(errors)
    table.attrs["systems"] = [{"system": name, **figures(group)} for name, group in by_system]
    _report_unsolved(Notes.of(prediction.solved.rows.cause).only(scored), measurements.compositions.row_numbers)
    return table


def figures(errors: pd.Series) -> dict[str, Any]:
    """Errors are predicted less measured, so a positive one is on the unsafe side. NaN marks a row not solved."""
    solved = errors.dropna()
    kelvins = {"mae_K": solved.abs().mean(), "bias_K": solved.mean(), "worst_over_K": solved.clip(lower=0).max()}
    return {
        "points": len(errors),
        "solved": len(solved),
        **{name: float(value) if len(solved) else None for name, value in kelvins.items()},
    }


def _systems(blends: Blends) -> list[str]:
    """Each row's components, whatever their order. A pure liquid measured as the end of a binary belongs to it."""
    numbers, names = pd.factorize(np.array(blends.ingredients.names, object))
    listed = by_slot(numbers, blends.members, -1, int)
    present = np.where(blends.region.high == 0, -1, listed)
    is_an_end = ((present >= 0).sum(axis=1) < 2) & ((listed >= 0).sum(axis=1) == 2)
    mixtures, first, mixture_of = np.unique(
        np.where(is_an_end[:, None], listed, present), axis=0, return_index=True, return_inverse=True
    )
    spelled: dict[frozenset[str], str] = {}
    labels = np.empty(len(mixtures), object)
    for index in np.argsort(first):
        own = list(dict.fromkeys(names[code] for code in mixtures[index] if code >= 0))
        labels[index] = spelled.setdefault(frozenset(own), " + ".join(own))
    return labels[mixture_of].tolist()


def _report_unsolved(causes: Notes, row_numbers: Indices) -> None:
    groups = [np.flatnonzero(causes.index == index) for index in pd.unique(causes.index[causes.index >= 0])]
    for rows in groups[:CAUSES_SHOWN]:
        (cause,), first = causes.row(rows[0]), row_numbers[rows[0]]
        unsafe = " (unsafe: a flash point was measured)" if cause.code.status == Status.NO_FLASH else ""
        which = f"row {first} is" if len(rows) == 1 else f"{len(rows)} rows, from row {first}, are"
        warn(f"{which} {cause.code.status.word} and in no figure: {cause}{unsafe}")
    if len(groups) > CAUSES_SHOWN:
        more = sum(map(len, groups[CAUSES_SHOWN:]))
        warn(f"{counted(more, 'more row')} {agreeing(more, 'are')} in no figure")
