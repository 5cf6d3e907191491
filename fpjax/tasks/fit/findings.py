"""What a fit tells its user: the values, how well it predicts, and what the data leave open."""

from typing import Any

import numpy as np
import pandas as pd

from fpjax.chemistry.mixtures.pair_data import PAIRS_NAMED
from fpjax.chemistry.units import celsius
from fpjax.core.arrays import Indices
from fpjax.core.grammar import counted, first_few
from fpjax.core.keywords import keyword
from fpjax.core.notes.note import listed
from fpjax.core.notices import warn
from fpjax.tasks.fit.estimate import UNINFORMED, Estimate
from fpjax.tasks.fit.parameters import Parametrization

PURE_MISMATCH_K = 2.0
MOST_UNPREDICTED = 0.1  # of the left-out rows; to skip more than this would flatter the fit


def add_findings(result: pd.DataFrame, rows: Indices, fitted: Parametrization, found: Estimate) -> None:
    """Complete the comparison `result`, of which `rows` went into the fit."""
    _add_left_out(result, rows, found)
    result.attrs["parameters"] = _describe(fitted, found)
    (_warn_of_uninformed if fitted.form.is_correction else _warn_of_undetermined)(result.attrs["parameters"])
    _warn_of_pure(result, {fitted.components[p.members[0]].name for p in fitted.parameters if len(p.members) == 1})


def _add_left_out(result: pd.DataFrame, rows: Indices, found: Estimate) -> None:
    left_out = np.full(len(result), np.nan)
    left_out[rows] = np.where(found.informs_fit, celsius(found.left_out_K), result["flash_point_C"].to_numpy()[rows])
    result.insert(result.columns.get_loc("error_K") + 1, "left_out_C", left_out)
    misses = (result["left_out_C"] - result["measured_C"]).abs().iloc[rows]
    if unpredicted := misses.isna().sum():
        which = f"{unpredicted:,} of {counted(len(rows), 'row')}"
        warn(f"no leave-one-out error for {which}: the others cannot predict {'it' if unpredicted == 1 else 'them'}")
    by_system = dict(list(misses.groupby(result["system"].iloc[rows])))
    for figures in (result.attrs["overall"], *result.attrs["systems"]):
        own = by_system.get(figures["system"]) if "system" in figures else misses
        figures["leave_one_out_K"] = None if own is None or own.isna().mean() > MOST_UNPREDICTED else float(own.mean())


def _describe(fitted: Parametrization, found: Estimate) -> list[dict[str, Any]]:
    return [
        {
            "components": [fitted.components[index].name for index in parameter.members],
            "parameter": parameter.name,
            "value": float(found.values[column]),
            "standard_error": None if np.isnan(error := found.standard_errors[column]) else float(error),
            "unit": parameter.unit,
            "warning": found.problems[column] or "",
        }
        for column, parameter in enumerate(fitted.parameters)
    ]


def _warn_of_undetermined(parameters: list[dict[str, Any]]) -> None:
    undetermined: dict[tuple[str, str], list[str]] = {}
    for row in parameters:
        if row["warning"]:
            undetermined.setdefault((" + ".join(row["components"]), row["warning"]), []).append(row["parameter"])
    for (owner, why), names in undetermined.items():
        fix = f"Measure more (design with {keyword('for_fit')})"
        fix += f", or hold alpha with {keyword('alpha', 0.3)}" if "alpha" in names else ""
        warn(f"the data cannot fix {listed(names)} of {owner}: {why}. {fix}")


def _warn_of_uninformed(parameters: list[dict[str, Any]]) -> None:
    """A correction that the data do not fix does no harm, so one line serves for all such pairs."""
    _warn_of_undetermined([row for row in parameters if row["warning"] != UNINFORMED])
    owners = {tuple(row["components"]): None for row in parameters}
    informed = {tuple(row["components"]) for row in parameters if row["warning"] != UNINFORMED}
    if uninformed := [" + ".join(owner) for owner in owners if owner not in informed]:
        named = first_few(uninformed, PAIRS_NAMED - 1)
        warn(f"the measurements say little about {named}: the prediction stays nearly as it was")


def _warn_of_pure(result: pd.DataFrame, fitted: set[str]) -> None:
    """A wrong pure flash point bends the pair parameters, which try to make up for it."""
    fractions = result.filter(regex=r"^x_\d+$")
    off = result[(fractions.max(axis=1) == 1) & (result["error_K"].abs() > PURE_MISMATCH_K)]
    by_name = {row[str(fractions.loc[index].idxmax()).replace("x", "component")]: row for index, row in off.iterrows()}
    for name, row in by_name.items():
        if name not in fitted:
            clash = f"was measured at {row.measured_C:.1f} °C, but {row.flash_point_C:.1f} °C is in use"
            warn(f"pure {name} {clash}; give yours in {keyword('data')}, or add {keyword('fit_pure', True)}")
