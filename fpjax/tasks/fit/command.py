"""Pair parameters from measured flash points."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from os import PathLike
from pathlib import Path
from typing import Unpack, get_args

import numpy as np
import pandas as pd

from fpjax.chemistry.pure.component import Component
from fpjax.chemistry.tuned.corrections import UNCERTAINTIES
from fpjax.core.arguments import checks_arguments
from fpjax.core.arrays import Floats, Indices, Members, by_slot
from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.core.notes.results import Cause
from fpjax.core.notices import with_notices
from fpjax.core.settings import Options, Settings
from fpjax.engine.solver import Solver
from fpjax.files.compositions.measurements import Measurements
from fpjax.files.compositions.reader import read_compositions
from fpjax.files.datafile.load import data_paths, load_settings
from fpjax.files.datafile.writer import FITTED_DATA, datafile_content, write_datafile
from fpjax.files.output.results import check_output
from fpjax.tasks.fit.estimate import REPEATABILITY_K, Estimate, estimate
from fpjax.tasks.fit.findings import add_findings
from fpjax.tasks.fit.optimize import Loss
from fpjax.tasks.fit.parameters import Parametrization, fitted_form
from fpjax.tasks.validate.comparison import compare

MOST_ROWS = 5_000
MOST_PAIRS = 100
LEAST_UNCERTAINTY = 0.05  # in ln γ∞: two terms do not give the shape of a curve any better


@with_notices
@checks_arguments
def fit(
    table: str | PathLike[str] | pd.DataFrame,
    output: str | PathLike[str] | None = None,
    *,
    basis: str | None = None,
    loss: Loss = "absolute",
    alpha: float | None = None,
    fit_pure: bool = False,
    keep_pairs: bool = False,
    sheet: str | int | None = None,
    layout: str | None = None,
    unit: str | None = None,
    keep: str | Sequence[str] = (),
    rest: str | None = None,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """Fit the pair parameters of an activity model to measured flash points.

    `table` is a DataFrame or a file of compositions with a column `measured_C`. `basis` says what the amounts measure
    ("mole", "mass" or "volume"), unless they carry a unit. Where the table is ambiguous, `sheet` picks the worksheet,
    `layout` is "wide", "numbered" or "long", `unit` is the unit of bare amounts, such as "g", and `keep` names columns
    that are not to be read as ingredients. `rest` is "water" or "solids", and says what a mixture holds besides what it
    lists.

    `model` is "nrtl" unless given. With "tuned", corrections to that model's predictions are fitted, and pairs that
    were not measured stay predicted. `loss` is "absolute" for least absolute deviation, or "squares" for least squares.
    `alpha` holds NRTL's third parameter at this value. `fit_pure` also fits the pure flash points, and `keep_pairs`
    leaves the pairs that `data` gives as they are. `output` names the TOML data file to write.

    Returns a row for each measurement as `validate` does, with the further column `left_out_C`: the flash point by a
    fit without that row. `attrs["parameters"]` holds the values and their standard errors. `attrs["notices"]` holds the
    notices of the call, such as parameters that the data do not determine. The table itself can be given as `data`.
    """
    settings, catalog = load_settings(**(Options(model="nrtl") | options))
    _check_request(settings.model, loss, alpha)
    if output is not None:
        check_output(output, [table, *data_paths(options.get("data"))])
        if Path(output).suffix.lower() != ".toml":
            raise InputError(f"the output {output} will be a data file; end its name in .toml")
    read = read_compositions(
        table, catalog, basis=basis, sheet=sheet, layout=layout, unit=unit, keep=keep, rest=rest, passes_through=False
    )
    measurements = Measurements.of(read)

    blends = read.blends
    species, rows = blends.ingredients.species, _fittable(measurements, settings)
    (members, x, _), kelvin = blends[rows].liquid, measurements.kelvin[rows]
    held = {} if alpha is None else {"alpha": alpha}
    parametrization = _parametrization(species, settings, members, x, held, fit_pure, keep_pairs)
    found = estimate(parametrization, members, x, kelvin, loss)

    origin = Path(table).name if isinstance(table, str | PathLike) and table != "-" else "a table"
    components, settings = _fitted(parametrization, found, f"fitted to the flash points in {origin}")
    blends = replace(blends, ingredients=blends.ingredients.with_species(components))
    result = compare(replace(measurements, compositions=replace(read, blends=blends)), settings)
    add_findings(result, rows, parametrization, found)
    used = [components[index] for index in np.unique(members[x > 0])]
    names = {component.name for component in used}
    pairs = [pair for pair in settings.pairs if names >= set(pair.components)]
    result.attrs[FITTED_DATA] = datafile_content(used, pairs)
    if output is not None:
        write_datafile(output, used, pairs)
    return result


def _check_request(model: str, loss: str, alpha: float | None) -> None:
    form = fitted_form(model)
    if loss not in get_args(Loss):
        raise InputError(f"the loss is squares or absolute, not {loss!r}")
    if alpha is not None and "alpha" not in form.fields:
        raise InputError(f"only nrtl takes alpha, not {model}")
    if alpha is not None and not -1 <= alpha <= 1:
        raise InputError(f"alpha is between -1 and 1, usually 0.2 to 0.47, not {alpha}")


def _fittable(measurements: Measurements, settings: Settings) -> Indices:
    """Rows that count and can be solved. The comparison at the end names the others, with their cause."""
    read = measurements.compositions
    members, x, _ = read.blends.liquid
    pure = Solver(read.blends.ingredients, replace(settings, model="ideal"))
    lacks = pure.lacking(np.where(x > 0, members, -1))
    burns = ((x > 0) & by_slot(pure.packer.burns, members, False, bool)).any(axis=1)
    rows = np.flatnonzero(measurements.counted & read.blends.usable & ~lacks.astype(bool) & burns)
    if not rows.size:
        counted = np.flatnonzero(measurements.counted).tolist()
        causes = [*filter(None, [*map(read.blends.fault, counted), *lacks[counted]]), Cause.NOTHING_BURNS()]
        raise InputError(f"no measured row of {read.source} can be used: {causes[0]}")
    if rows.size > MOST_ROWS:
        raise InputError(f"{rows.size:,} measurements are over the limit of {MOST_ROWS:,} for one fit; fit by system")
    return rows


def _parametrization(
    components: Sequence[Component],
    settings: Settings,
    members: Members,
    x: Floats,
    held: Mapping[str, float],
    fit_pure: bool,
    keep_pairs: bool,
) -> Parametrization:
    """Every pair that meets in a measurement, in the order in which the table first names it."""
    mixtures = [list(dict.fromkeys(row[amounts > 0].tolist())) for row, amounts in zip(members, x, strict=True)]
    kept = {frozenset(pair.components) for pair in settings.pairs if keep_pairs and pair.model == settings.model}
    pairs: dict[frozenset[str], tuple[int, int]] = {}
    for first, second in (pair for mixture in mixtures for pair in combinations(mixture, 2)):
        if (names := frozenset((components[first].name, components[second].name))) not in kept:
            pairs.setdefault(names, (first, second))
    if len(pairs) > MOST_PAIRS:
        raise InputError(f"{len(pairs):,} pairs are over the limit of {MOST_PAIRS} for one fit; fit by system")
    pure = [i for i in np.unique(members[x > 0]).tolist() if fit_pure and components[i].burns]
    if not pairs and not pure:
        why = (
            f"{keyword('keep_pairs')} holds every pair"
            if any(len(m) > 1 for m in mixtures)
            else "no mixture was measured"
        )
        raise InputError(f"nothing to fit: {why}")
    return Parametrization.of(components, settings, pairs.values(), held=held, pure=pure)


def _fitted(parametrization: Parametrization, found: Estimate, source: str) -> tuple[tuple[Component, ...], Settings]:
    components, settings = parametrization.apply(found.values, source)
    revised = list(components)
    for parameter, error, problem in zip(
        parametrization.parameters, found.standard_errors, found.problems, strict=True
    ):
        index = parameter.members[0]
        if len(parameter.members) == 1 and (flash_point := revised[index].flash_point):
            uncertainty_K = max(float(np.nan_to_num(error, nan=parameter.scale)), REPEATABILITY_K)
            flash_point = replace(flash_point, uncertainty_K=uncertainty_K, measured=problem is None)
            revised[index] = replace(revised[index], flash_point=flash_point)
    return tuple(revised), _with_uncertainty(settings, parametrization, found)


def _with_uncertainty(settings: Settings, parametrization: Parametrization, found: Estimate) -> Settings:
    """Each term of a correction carries its standard error, so the interval narrows only on the measured side."""
    errors: dict[tuple[str, ...], dict[str, float]] = {}
    for parameter, error in zip(parametrization.parameters, found.standard_errors.tolist(), strict=True):
        if parameter.has_prior:
            names = tuple(parametrization.components[index].name for index in parameter.members)
            key = UNCERTAINTIES[parameter.name.endswith("21")]
            errors.setdefault(names, {})[key] = round(max(error, LEAST_UNCERTAINTY), 2)
    pairs = [
        replace(pair, fields=errors[pair.components])
        if pair.model == settings.model and pair.components in errors
        else pair
        for pair in settings.pairs
    ]
    return replace(settings, pairs=tuple(pairs))
