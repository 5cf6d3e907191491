"""Table columns from arrays. Each distinct string is built once, however many rows hold it."""

import functools
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.units import FRACTION_PREFIX, Basis
from fpjax.core.arrays import Indices, Members
from fpjax.core.notes.column import Notes
from fpjax.core.notes.levels import by_importance
from fpjax.core.notes.note import SEPARATOR, Note
from fpjax.core.status import STATUS_WORDS

Columns = dict[str, Any]


def text_column(strings: Sequence[str | None], index: Indices, blank: str | None = None) -> Any:
    """`strings[index]`, with `blank` for -1, in pandas' own type for text whatever the rows happen to hold."""
    return _texts(strings, blank).take(index)


def _texts(strings: Sequence[str | None], blank: str | None = None) -> Any:
    return pd.Series(["", *strings, blank]).array[1:]


def joined(parts: Sequence[Any]) -> Any:
    """One column from its parts, each of the same type."""
    return np.concatenate(parts) if isinstance(parts[0], np.ndarray) else type(parts[0])._concat_same_type(parts)


def shared(part: Any, earlier: Any) -> Any:
    """`part` of a column, or a view of an `earlier` one with the same text, which Arrow joins without a copy."""
    view = earlier[: len(part)]
    return view if isinstance(part, pd.arrays.ArrowExtensionArray) and part.equals(view) else part


def numbered(prefix: str, columns: Iterable[Any]) -> Columns:
    return {f"{prefix}_{slot}": column for slot, column in enumerate(columns, 1)}


def numbered_text(prefix: str, strings: Sequence[str | None], members: Members) -> Columns:
    return numbered(prefix, map(_texts(strings).take, members.T))


def identity_columns(blends: Blends) -> Columns:
    names = numbered_text("component", [name or None for name in blends.ingredients.names], blends.members)
    return names | numbered_text("cas", [ingredient.cas for ingredient in blends.ingredients], blends.members)


def fraction_columns(blends: Blends, prefix: str = "", *, by_volume: bool = False) -> Columns:
    """By mole and by mass, and by volume if asked or if that is the basis."""
    bases: list[Basis] = ["mole", "mass", "volume"] if by_volume or blends.basis == "volume" else ["mole", "mass"]
    columns: Columns = {}
    for basis in bases:
        fractions = np.where(blends.members < 0, np.nan, blends.fractions_in(basis))
        columns |= numbered(prefix + FRACTION_PREFIX[basis], fractions.T)
    return columns


def outcome_columns(status: Indices, notes: Notes) -> Columns:
    """The status, and each row's notes as sentences and as codes, with the one that matters most first."""
    worded, lists = functools.cache(Note.as_item), [by_importance(own) for own in notes.lists]
    warnings = [SEPARATOR.join(map(worded, own)) for own in lists]
    codes = [SEPARATOR.join(note.code.word for note in own) for own in lists]
    return {
        "status": text_column(STATUS_WORDS, status),
        "warnings": text_column(warnings, notes.index, blank=""),
        "warning_codes": text_column(codes, notes.index, blank=""),
    }


def first_item(warnings: str) -> str:
    """The cause, in a row whose status is not ok."""
    return warnings.partition(SEPARATOR)[0]
