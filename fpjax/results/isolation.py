"""Finds the rows that cause an unexpected error, so that the other rows can be predicted without them."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.core.arrays import Flags, Indices, distinct_rows
from fpjax.core.errors import internal_error
from fpjax.core.notes.note import Note
from fpjax.core.region import Region

SAMPLES = 64  # where so many rows spread over a part each fail alone, the whole part is given up


def without_failing_rows(blends: Blends, attempt: Callable[[Blends], object]) -> Blends:
    """`blends`, with a cause on each row for which `attempt` raises. They are found by bisection."""
    mixture = distinct_rows(blends.members)[1]
    faults = np.full(len(blends), None) if blends.faults is None else blends.faults.copy()
    failed = np.zeros(len(blends), bool)

    def error_in(rows: Indices) -> Note | None:
        try:
            attempt(_with_own_ingredients(blends[rows], np.ones(len(rows), bool)))
        except Exception as error:
            return internal_error(error, *names_in(rows[0]))
        return None

    def names_in(row: int) -> tuple[str, ...]:
        present = blends.members[row][~(blends.region.high[row] <= 0)]
        return tuple(blends.ingredients[member].name for member in present if member >= 0)

    @cache
    def error_alone(row: int) -> Note | None:
        return error_in(np.array([row]))

    def search(rows: Indices) -> None:
        if len(rows) > 1 and not error_in(rows):
            return
        samples = rows[np.linspace(0, len(rows) - 1, min(len(rows), SAMPLES)).round().astype(int)]
        if all(map(error_alone, samples.tolist())):
            failed[rows] = True
            for row, sample in zip(rows, samples[np.arange(len(rows)) * len(samples) // len(rows)], strict=True):
                faults[row] = (cause := error_alone(int(sample))) and replace(cause, subject=names_in(row))
        elif len(rows) > 1:
            search(rows[: len(rows) // 2])
            search(rows[len(rows) // 2 :])

    search(np.argsort(mixture, kind="stable"))
    region = Region(*(np.where(failed[:, None], np.nan, bound) for bound in blends.region))
    marked = replace(blends, region=region, faults=faults, notes=blends.notes and blends.notes.only(~failed))
    return _with_own_ingredients(marked, ~failed)


def _with_own_ingredients(blends: Blends, rows: Flags) -> Blends:
    """An ingredient that none of `rows` holds keeps its place and its name, but no data that could fail."""
    held = set(blends.members[rows][blends.region.high[rows] > 0].tolist())
    ingredients = (
        own if index in held else replace(own, species=(), shares=(), notes=(), typical=None, heaviest=None)
        for index, own in enumerate(blends.ingredients)
    )
    return replace(blends, ingredients=Inventory(ingredients))
