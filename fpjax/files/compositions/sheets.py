"""What safety data sheets do that recipes do not: count an ingredient twice, and add up to more than the whole.

Which of its amounts is then overstated, a sheet does not tell. So lower ends give way, and upper ends never do.
"""

import re

import numpy as np
import pandas as pd

from fpjax.core.arrays import Flags, Floats, Indices
from fpjax.core.notes.amounts import Amount
from fpjax.files.compositions.entries import Entries, Name, Verdicts

_PART_OF = re.compile(
    r"(?i)^\W*(?:(?:which )?contain(?:s|ing)|of which|including|incl\.|enthält|davon)\b[\s:]*"
    r"|[ ,]*[(\[](?:an? |as (?:an? )?)?(?:(?:component|constituent|part|impurity) (?:of|in)|(?:contained|included) in"
    r"|impurity(?=[)\]]))[^)\]]*[)\]]"
)


def as_listed(name: Name) -> Name:
    """Without words such as "contains:" or "(component of xylene)", which mark it as a part of another."""
    text, marks = _PART_OF.subn("", name.text)
    return name._replace(text=text.strip(), is_part=True) if marks else name


def repeats(entries: Entries, substance: Indices, amounts: Floats) -> Flags:
    """The entries whose `substance` their mixture lists again, with as much or more."""
    found = np.zeros(len(substance), bool)
    listed = np.sort(entries.by_slot(substance, -1), axis=1)
    twice = ((listed[:, 1:] == listed[:, :-1]) & (listed[:, 1:] >= 0)).any(axis=1)
    if twice.any():
        among = np.flatnonzero(twice[entries.mixture])
        among = among[np.argsort(-amounts[among], kind="stable")]
        found[among] = pd.DataFrame({"mixture": entries.mixture[among], "substance": substance[among]}).duplicated()
    return found


def counted_once(entries: Entries, verdicts: Verdicts, low: Floats, again: Flags, is_whole: Flags) -> Floats:
    """Lower ends without what may be within another amount. A mixture that `is_whole` counts nothing twice."""
    is_part = np.array([name.is_part for name in entries.names], bool)[entries.name]
    if not (again.any() or is_part.any()):
        return low
    doubtful = ~is_whole[entries.mixture]
    verdicts.note_entries(again & ~doubtful, lambda at: Amount.ADDED_UP(entries.name_of(at)))
    verdicts.note_entries(again & doubtful, lambda at: Amount.LISTED_TWICE(entries.name_of(at)))
    verdicts.note_entries(is_part & doubtful & ~again, lambda at: Amount.PART_OF_ANOTHER(entries.name_of(at)))
    return np.where((again | is_part) & doubtful, 0.0, low)


def within_whole(entries: Entries, verdicts: Verdicts, low: Floats, overstated: Flags) -> Floats:
    """Lower ends for `overstated` mixtures, in which any one amount may be all of the excess too high."""
    if not overstated.any():
        return low
    least = entries.total(low)
    verdicts.note(overstated, lambda at: Amount.OVER_THE_WHOLE(total=100 * least[at], excess=100 * (least[at] - 1)))
    return np.maximum(low - np.where(overstated, least - 1, 0.0)[entries.mixture], 0.0)
