"""The table with a row per blend."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fpjax.chemistry.ingredient import Ingredient
from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.units import celsius
from fpjax.core.arrays import Flags, Floats, Members, by_slot
from fpjax.core.errors import log_if_containable
from fpjax.core.notes.column import Notes
from fpjax.core.notes.note import Note
from fpjax.core.notes.results import Check
from fpjax.core.status import Status
from fpjax.engine.solver import Solver
from fpjax.results.checks import burning_vapor, flammable_remainder, is_estimated, of_each
from fpjax.results.columns import (
    Columns,
    fraction_columns,
    identity_columns,
    numbered,
    numbered_text,
    outcome_columns,
    text_column,
)
from fpjax.results.isolation import without_failing_rows
from fpjax.results.reactions import reaction_notes
from fpjax.search.extrema import Extrema
from fpjax.tasks.screen.hits import HIT_K, variants_agree, worse_classes
from fpjax.tasks.screen.search import ExtremaSearch, Minima, solve_minima

BEHAVIORS = ("neither", "minimum", "maximum", "both")
NOTICEABLE_K = 1e-3  # smaller differences count as none; single precision is good to a tenth of this


def blend_table(search: ExtremaSearch, members: Members, *, interval: bool) -> pd.DataFrame:
    """Search these blends, and give each its row. An unexpected error costs only the blends that cause it."""
    try:
        return _table(search, members, interval)
    except Exception as error:
        log_if_containable(error)

    def table_of(some: Blends) -> pd.DataFrame:
        return _table(replace(search, solver=Solver(some.ingredients, search.solver.settings)), some.members, interval)

    blends = without_failing_rows(search.points(members, np.ones(members.shape)), table_of)
    good, failed = np.flatnonzero(blends.usable), np.flatnonzero(~blends.usable)
    # With no blend left, blank ingredients still give the columns.
    table = table_of(blends[good if len(good) else [0]])[: len(good)].set_axis(good).reindex(range(len(members)))
    causes = Notes.of(blends.faults[failed]) if blends.faults is not None else Notes.none(0)
    for name, column in outcome_columns(causes.statuses(), causes).items():
        table.loc[failed, name] = column
    labels = numbered_text("label", blends.ingredients.labels, members)
    return table.assign(**identity_columns(blends), **labels, may_react=table["may_react"].eq(True))


def _table(search: ExtremaSearch, members: Members, interval: bool) -> pd.DataFrame:
    found = search.extrema(members)
    searched = found.status == Status.OK
    minima = solve_minima(search, members, _only(searched, found.min_x), interval=interval)
    status = np.where(searched, minima.prediction.solved.rows.status[minima.rows], found.status)

    columns = identity_columns(search.points(members, found.min_x))
    columns |= numbered_text("label", search.solver.ingredients.labels, members)
    columns |= _extremes(search, members, found, minima)
    one_liquid, unsolved = search.one_liquid(members, found), status != Status.OK
    columns["splits"] = pd.arrays.BooleanArray(found.splits | ~one_liquid, mask=unsolved)
    columns["one_liquid"] = pd.arrays.BooleanArray(one_liquid, mask=unsolved | (not search.solver.splits))
    if members.shape[1] == 2:
        columns |= numbered("criterion", found.k_at_infinite_dilution.T)
        columns["gap_low_x_1"], columns["gap_high_x_1"] = found.gap.T
        columns["plateau_C"] = celsius(found.plateau_K)
    at_minimum = minima.prediction.results()
    columns |= {name: column.take(minima.rows) for name, column in at_minimum.items() if name != "flash_point_C"}

    worse = worse_classes(search, members, minima)
    is_worse = worse.index >= 0
    columns["worse_class"] = pd.arrays.BooleanArray(is_worse, mask=~np.isin(status, (Status.OK, Status.NO_FLASH)))
    hits = (columns["depression_K"] >= HIT_K) | is_worse
    columns["variants_agree"], dissent = variants_agree(minima, hits, columns["depression_K"])
    reactions = reaction_notes(search.solver.ingredients, members)
    columns["may_react"] = reactions.index >= 0

    # A failed blend has no findings, so its cause comes first.
    ok = status == Status.OK
    notes = Notes.joined([reactions.only(ok), worse, dissent, *_notes(search, members, found, minima), reactions])
    return pd.DataFrame(columns | outcome_columns(status, notes.checked()), copy=False)


def _extremes(search: ExtremaSearch, members: Members, found: Extrema, minima: Minima) -> Columns:
    alone_K = minima.prediction.solved.rows.kelvin
    pure_K = [
        _datum_K(i) if i.compound else kelvin for i, kelvin in zip(search.solver.ingredients, alone_K, strict=False)
    ]
    pure_C, min_C = celsius(np.array(pure_K))[members], minima.flash_point_C
    ok, corner = np.isfinite(min_C), found.max_x == 1  # at a corner the datum is given, free of the solver's rounding
    max_C = _only(ok, np.where(corner.any(axis=1), np.where(corner, pure_C, 0).sum(axis=1), celsius(found.max_K)))
    depression = _difference(np.fmin.reduce(pure_C, axis=1), min_C)
    elevation = _difference(max_C, pure_C.max(axis=1))

    lowest = search.points(members, _only(ok, found.min_x))
    columns: Columns = {
        "min_flash_point_C": min_C,
        **fraction_columns(lowest, "min_", by_volume=search.basis == "volume"),
    }
    columns["depression_K"] = depression
    if members.shape[1] == 3:
        columns["below_best_pair_K"] = _difference(celsius(found.best_pair_K), min_C)
    columns["max_flash_point_C"] = max_C
    columns |= numbered("max_x", _only(np.isfinite(max_C), found.max_x).T)
    columns["behavior"] = text_column(BEHAVIORS, np.where(ok, (depression > 0) + 2 * (elevation > 0), -1))
    return columns


def _datum_K(ingredient: Ingredient) -> float:
    flash_point = ingredient.species[0].flash_point
    return flash_point.kelvin if flash_point and ingredient.burns else np.nan


def _notes(search: ExtremaSearch, members: Members, found: Extrema, minima: Minima) -> list[Notes]:
    """A cause, or what `point` says of the minimum; then what is uncertain in the ingredients that are absent there."""
    ingredients, at_minimum = search.solver.ingredients, minima.prediction
    burns = by_slot((ingredient.burns for ingredient in ingredients), members, False, bool)
    absent = (members[:, :, None] != at_minimum.solved.blends.members[minima.rows][:, None]).all(axis=2)
    return [
        Notes.of(found.cause),
        flammable_remainder(found.status == Status.NO_FLASH, burns),
        burning_vapor(found.status == Status.NO_FLASH, ingredients, members),
        at_minimum.notes[minima.rows].only(found.status == Status.OK),
        of_each(np.where(absent, members, -1), [_uncertain(ingredient) for ingredient in ingredients]),
    ]


def _uncertain(ingredient: Ingredient) -> list[Note]:
    estimated = (Check.ESTIMATED_FLASH_POINT(species.name) for species in ingredient.species if is_estimated(species))
    return [*ingredient.all_notes, *estimated]


def _difference(higher: Floats, lower: Floats) -> Floats:
    difference = np.round(higher - lower, 9)
    return np.where(np.abs(difference) < NOTICEABLE_K, 0.0, difference)


def _only(kept: Flags, values: Floats) -> Floats:
    return np.where(kept, values.T, np.nan).T
