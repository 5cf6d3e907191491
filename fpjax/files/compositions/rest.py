"""The unlisted rest of a product, and how an argument or a column settles whether it is water or solids."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fpjax.chemistry.ingredient import Ingredient, Kind
from fpjax.chemistry.products.left_out import left_out
from fpjax.core.arrays import Indices
from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.core.notes.products import Product
from fpjax.files.cells.units import words_of
from fpjax.files.compositions.identity import Resolver
from fpjax.files.compositions.layouts.layout import HeadedColumns, stated
from fpjax.files.formats.table import Table

OPEN, WATER, SOLIDS, UNREADABLE = range(4)

_CHOICES = {"water": WATER, "solids": SOLIDS}
_CELLS = _CHOICES | {"aqua": WATER, "h2o": WATER, "solid": SOLIDS, "": OPEN, "unknown": OPEN, "?": OPEN}
_HEADS = {"rest", "remainder", "balance", "unlisted", "undisclosed"}


class Rests(NamedTuple):
    """What is known of that which each mixture does not list."""

    choice: Indices  # by mixture: OPEN, WATER, SOLIDS or UNREADABLE
    of_sheets: bool = False  # a safety data sheet may leave some unlisted, but a recipe only with a choice
    can_be_chosen: bool = True  # whether the caller has the argument, so that a message may name it


def choice_of(rest: str | None) -> int:
    """OPEN, WATER or SOLIDS, from the argument `rest`."""
    if rest is not None and rest not in _CHOICES:
        raise InputError(f"{keyword('rest')} is water or solids, not {rest!r}")
    return _CHOICES[rest] if rest else OPEN


def without_rest_column(columns: HeadedColumns) -> tuple[HeadedColumns, str | None]:
    """Under "rest", numbers are an ingredient's amounts. The words water and solids say what the rest is."""
    for name in columns.headings:
        words = set(words_of(name))
        if words & _HEADS and words <= _HEADS | {"is", "of", "the", "type", "kind"}:
            cells = columns.table.columns[name].unique().to_pylist()
            if any(_CELLS.get(cell.casefold()) for cell in cells):
                return replace(columns, headings={k: v for k, v in columns.headings.items() if k != name}), name
    return columns, None


def choices(table: Table, column: str | None, mixture_of_row: Indices, default: int) -> Indices:
    """By mixture. Its cell may stand in any of its rows, and wins over the `default`."""
    result = np.full(mixture_of_row.max() + 1, OPEN)
    if column:
        cells = table.columns[column].dictionary_encode()
        meanings = [_CELLS.get(stated(cell).casefold(), UNREADABLE) for cell in cells.dictionary.to_pylist()]
        rows = mixture_of_row >= 0
        # Water in one row and solids in another come to UNREADABLE.
        np.bitwise_or.at(result, mixture_of_row[rows], np.array(meanings)[cells.indices.to_numpy()][rows])
    return np.where(result == OPEN, default, result)


def rest_ingredient(choice: int, resolver: Resolver) -> Ingredient:
    """What fills the part of a mixture that is not listed."""
    if choice == WATER:
        water, cause = resolver.look_up("water")
        return water or Ingredient("water", lacks=cause)
    kind, name = (Kind.SOLID, "solids") if choice == SOLIDS else (Kind.REST, "unlisted rest")
    return left_out(kind, name, source="what the amounts leave of the whole")


def is_undisclosed(ingredient: Ingredient) -> bool:
    """True for "non-hazardous ingredients", but not for a latex, which is known to hold both water and solids."""
    return ingredient.is_rest and any(note.code is Product.UNDISCLOSED for note in ingredient.notes)
