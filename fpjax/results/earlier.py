"""A result that is read back in holds one composition, but not the ranges and the supplier's figures behind it."""

import re
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from fpjax.chemistry.hazard import GHS_CATEGORIES
from fpjax.core.arrays import Indices, by_slot
from fpjax.core.notes.column import Notes
from fpjax.core.notes.results import Check
from fpjax.core.status import Status

if TYPE_CHECKING:
    from fpjax.results.prediction import Prediction


def earlier_severities(given: pd.DataFrame) -> Indices | None:
    """By row, the place in `GHS_CATEGORIES` of the worst category that it was given before. None for other tables."""
    if "status" not in given or "warning_codes" not in given:
        return None
    # After a second reading, the first result stands under input_ghs_category.
    columns = [given[name] for name in given.columns if re.fullmatch("(?:input_)*ghs_category", str(name))]
    return np.max([_severities(column) for column in columns], axis=0) if columns else None


def _severities(column: pd.Series) -> Indices:
    """A category may have become a number, as in 2.0, or name two, as in "1 or 2", of which the first is worse."""
    index, labels = pd.factorize(column)
    firsts = (str(label).strip()[:1] for label in labels)
    return by_slot((GHS_CATEGORIES.index(one) if one in GHS_CATEGORIES else 0 for one in firsts), index, 0, np.int8)


def noted_where_milder(prediction: "Prediction", earlier: Indices) -> "Prediction":
    """With a note on each row whose category is now milder than its `earlier` one, or that no longer flashes."""
    rows = prediction.solved.rows
    now = _severities(pd.Series(prediction.classes.columns()["ghs_category"]))
    is_milder = (rows.ok | (rows.status == Status.NO_FLASH)) & (now < earlier)
    notes = [(Check.MILDER_THAN_INPUT(category=category),) for category in GHS_CATEGORIES]
    return replace(prediction, notes=Notes.joined([prediction.notes, Notes(np.where(is_milder, earlier, -1), notes)]))
