"""Full results at the compositions that a search found, with each distinct one solved once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.units import celsius
from fpjax.core.arrays import Floats, Indices, Members, distinct_rows
from fpjax.results.prediction import Prediction, predict
from fpjax.tasks.screen.search import Search


@dataclass(frozen=True)
class Minima:
    """Blend i has its minimum in row `rows[i]` of the prediction, whose row c is ingredient c alone."""

    rows: Indices
    prediction: Prediction
    x: Floats  # the mole fractions of each blend at its minimum

    @cached_property
    def flash_point_C(self) -> Floats:
        return celsius(self.prediction.solved.rows.kelvin)[self.rows]


def solve_minima(search: Search, members: Members, x: Floats, *, interval: bool) -> Minima:
    """Few are distinct: most minima are a pure liquid, and most of a triple's others belong to one of its pairs."""
    count = len(search.solver.ingredients)
    alone = np.broadcast_to(np.arange(x.shape[1]) == 0, (count, x.shape[1]))
    pure = np.where(alone, np.arange(count)[:, None], -1)
    points = search.points(np.vstack([pure, members]), np.vstack([alone, np.nan_to_num(x)]))
    blends, rows = distinct_points(search.in_basis(points))
    return Minima(rows[count:], predict(search.solver, blends, interval=interval), x)


def distinct_points(blends: Blends) -> tuple[Blends, Indices]:
    """Each once, in order of first appearance and without its absent ingredients; and which of them each row is."""
    slots = np.argsort(blends.fractions == 0, axis=1, kind="stable")
    fractions = np.take_along_axis(blends.fractions, slots, axis=1)
    members = np.where(fractions > 0, np.take_along_axis(blends.members, slots, axis=1), -1)
    codes, values = pd.factorize(fractions.ravel())
    keys, rows = distinct_rows(np.hstack([members, codes.reshape(members.shape)]))
    members, codes = np.hsplit(keys.astype(np.int64), 2)
    return Blends.of(blends.ingredients, values[codes], blends.basis, members), rows
