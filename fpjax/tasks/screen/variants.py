"""Whether a hit stands under the other UNIFAC variants."""

import numpy as np
import pandas as pd

from fpjax.chemistry.mixtures.models import MODELS
from fpjax.chemistry.units import celsius
from fpjax.core.arrays import Flags, Floats
from fpjax.core.notes.column import Notes
from fpjax.core.notes.note import Note
from fpjax.core.notes.results import Finding
from fpjax.tasks.screen.minima import Minima

HIT_K = 1.0  # the depression from which a blend counts as a hit


def variants_agree(minima: Minima, hits: Flags, depression_K: Floats) -> tuple[pd.arrays.BooleanArray, Notes]:
    """Whether every other variant finds a hit's depression to within half, and which do not.

    Null for a blend that is no hit, and where no other variant has the parameters.
    """
    solver = minima.prediction.solved.solver
    published = [name for name, spec in MODELS.items() if spec.groups and not spec.is_tuned]
    others = [name for name in published if solver.spec.groups and name != solver.spec.name]
    asked, row_of_hit = np.unique(minima.rows[hits], return_inverse=True)
    shifts = np.full((len(hits), len(others)), np.nan)
    for shift, model in zip(shifts.T, others, strict=True) if len(asked) else ():
        rows = solver.variant(model=model).solve(minima.prediction.solved.blends[asked])
        shift[hits] = celsius(rows.kelvin)[row_of_hit] - minima.flash_point_C[hits]
    differs = np.abs(shifts) > np.maximum(depression_K, HIT_K)[:, None] / 2

    def describe(sides: list[int]) -> list[Note]:
        verdicts = zip(others, sides, strict=True)
        return [
            Finding.VARIANTS_DISAGREE(sides=[f"{model} {('higher', 'lower')[at]}" for model, at in verdicts if at >= 0])
        ]

    agree = pd.arrays.BooleanArray(~differs.any(axis=1), mask=np.isnan(shifts).all(axis=1))
    return agree, Notes.keyed(np.where(differs, shifts < 0, -1), describe)
