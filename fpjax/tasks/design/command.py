"""Design of experiments on mixtures, within bounds on their fractions and their flash point."""

from os import PathLike
from typing import Unpack, cast

import numpy as np
import pandas as pd

from fpjax.chemistry.units import Basis, check_basis, degrees
from fpjax.core.arguments import checks_arguments
from fpjax.core.arrays import Floats
from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.core.notices import with_notices
from fpjax.core.settings import Options, Settings
from fpjax.files.cells.temperatures import parse_temperature
from fpjax.files.datafile.load import load_settings
from fpjax.files.formats.reader import Source
from fpjax.files.lists.bounds import Bounded, Bounds, bounds_of
from fpjax.results.formulation import Formulation
from fpjax.results.limits import Limits
from fpjax.tasks.design.confirm import confirming_runs
from fpjax.tasks.design.layouts import METHODS, SCHEFFE_MODELS
from fpjax.tasks.design.sheet import run_sheet
from fpjax.tasks.design.space import Space

MAX_RUNS = 1000
MAX_COMPONENTS = 20


@with_notices
@checks_arguments
def design(
    ingredients: Bounded = (),
    *,
    runs: int | None = None,
    basis: str | None = None,
    min_flash: float | str | None = None,
    max_flash: float | str | None = None,
    one_liquid: bool = False,
    method: str | None = None,
    scheffe: str | None = None,
    for_fit: str | None = None,
    confirm: str | PathLike[str] | None = None,
    sample_grams: float = 100.0,
    seed: int = 0,
    table: Source | None = None,
    sheet: str | int | None = None,
    **options: Unpack[Options],
) -> pd.DataFrame:
    """A run sheet for experiments on mixtures, within bounds on their fractions and their flash point.

    `ingredients` holds the components and their bounds, as ["ethanol=10-40", "water"] or {"ethanol": (10, 40), "water":
    None}. They may come from a `table` instead, of which `sheet` picks the worksheet. `basis` says what the bounds
    measure ("mole", "mass" or "volume"), unless they carry a unit.

    `method` is "d-optimal" (the default), "lattice", "centroid", "vertices" or "space-filling", and `scheffe` names the
    polynomial that the runs are to fit, by default "quadratic". In place of a method, `for_fit` names an activity model
    whose parameters the runs are to determine, or `confirm` names a screen's folder whose top hits they are to check.
    `runs` is the number of runs, by default as many as the method needs.

    Every run is predicted to flash between `min_flash` and `max_flash`, which are in °C or text such as "140F". With
    `one_liquid`, no run splits. `sample_grams` is the mass of one sample, from which the amounts to weigh are worked
    out. `seed` fixes the order of the runs and every other random choice.

    Returns a row for each run, in random order, with a column for each component and an empty `measured_C`.
    `attrs["notices"]` holds the notices of the call.
    """
    _check_numbers(runs, sample_grams, seed)
    if sum(choice is not None for choice in (method or scheffe, for_fit, confirm)) > 1:
        raise InputError(
            f"choose one of {keyword('method')} (with {keyword('scheffe')}), "
            f"{keyword('for_fit')} and {keyword('confirm')}"
        )
    limits, rng = _limits(min_flash, max_flash, one_liquid), np.random.default_rng(seed)
    if confirm is None:
        settings, catalog = load_settings(**options)
        space = _space(bounds_of(ingredients, table, sheet, basis, catalog), limits, settings, rng)
        formulation, points = space.formulation, _points(space, runs, method, scheffe, for_fit)
    elif ingredients or table is not None or sheet is not None or basis is None:
        raise InputError(
            f"{keyword('confirm')} takes its components from the screen: "
            f"give it a {keyword('basis')}, and no names or {keyword('table')}"
        )
    else:
        check_basis(basis)
        formulation, points = confirming_runs(confirm, runs, cast(Basis, basis), limits, options)
    return run_sheet(formulation, points, sample_grams, rng)


def _check_numbers(runs: int | None, sample_grams: float, seed: int) -> None:
    if runs is not None and not 1 <= runs <= MAX_RUNS:
        raise InputError(
            f"{keyword('runs')} is a whole number from 1 to {MAX_RUNS}, not {runs}; for more points use `fpjax grid`"
        )
    if not 0 < sample_grams < np.inf:
        raise InputError(f"{keyword('sample_grams')} must be above zero, not {sample_grams}")
    if seed < 0:
        raise InputError(f"{keyword('seed')} must be zero or more, not {seed}")


def _limits(min_flash: float | str | None, max_flash: float | str | None, one_liquid: bool) -> Limits:
    floor = -np.inf if min_flash is None else parse_temperature(min_flash)
    ceiling = np.inf if max_flash is None else parse_temperature(max_flash)
    if floor >= ceiling:
        raise InputError(
            f"{keyword('min_flash')} {degrees(floor)} and {keyword('max_flash')} {degrees(ceiling)} "
            "leave nothing between them"
        )
    return Limits(floor, ceiling, one_liquid)


def _space(bounds: Bounds, limits: Limits, settings: Settings, rng: np.random.Generator) -> Space:
    if len(bounds.ingredients) > MAX_COMPONENTS:
        raise InputError(f"a design takes up to {MAX_COMPONENTS} components, not {len(bounds.ingredients)}; merge some")
    formulation = Formulation.of(bounds.ingredients, settings, bounds.basis)
    formulation.check(one_liquid=limits.one_liquid)
    return Space(formulation, bounds.region, limits, rng)


def _points(space: Space, runs: int | None, method: str | None, scheffe: str | None, for_fit: str | None) -> Floats:
    if for_fit is not None:
        from fpjax.tasks.design.for_fit import for_fit as most_informative  # brings in the fitter

        return most_informative(space, runs, for_fit)
    method, scheffe = method or "d-optimal", scheffe or "quadratic"
    for name, choice, known in (("method", method, METHODS), ("scheffe", scheffe, SCHEFFE_MODELS)):
        if choice not in known:
            raise InputError(f"{keyword(name)} is one of {', '.join(known)}, not {choice!r}")
    return METHODS[method](space, runs, scheffe)
