"""The pieces that a text is made of, and how they are fitted to a width. Users' text stays text throughout."""

import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


class TextTable(NamedTuple):
    """Floats are shown with one decimal, a `Decimal` as it is, and a missing value as an empty cell."""

    headers: Sequence[str]
    rows: Sequence[Sequence[Any]]
    title: str | None = None


class Item(NamedTuple):
    """A sentence behind a short label. Where it is wrapped, its further lines are indented to its start."""

    label: str
    text: str


Block = str | Item | TextTable
"""What the modules of this folder yield, for a terminal or a page to show. An empty string is a blank line."""


def is_known(value: Any) -> bool:
    """Whether a cell of a result holds a value, whichever way pandas marks one that is missing."""
    return (
        value is not None and type(value).__name__ != "NAType" and not (isinstance(value, float) and math.isnan(value))
    )


def printable(text: object) -> str:
    """`text` with anything that a terminal would obey spelled out."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], str(text))


def one_line(text: object) -> str:
    """`text` made printable, with its line breaks and tabs as spaces."""
    return " ".join(printable(text).split())


def columns_of(text: str) -> int:
    """How wide `text` is in a terminal, where a Chinese character takes two columns and an accent none."""
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def padded(text: str, width: int) -> str:
    """`text`, filled with spaces to `width` columns."""
    return text + " " * (width - columns_of(text))


def clipped(text: str, width: int) -> str:
    """`text`, cut to `width` columns with an ellipsis if it is wider."""
    return text if columns_of(text) <= width else _head(text, width - 1).rstrip() + "…"


def clipped_in_the_middle(text: str, width: int) -> str:
    """As `clipped`, for a name. The products of one range often differ only in how their names end."""
    if columns_of(text) <= width:
        return text
    end = _head(text[::-1], width // 3)[::-1]
    return clipped(text, width - columns_of(end)) + end


def wrapped(item: Item, width: int) -> Iterator[str]:
    """The lines of `item`, none wider than `width`."""
    indent = columns_of(item.label)
    label, rest, room = item.label, one_line(item.text), max(width - indent, 10)
    while columns_of(rest) > room:
        line = _head(rest, room + 1).rpartition(" ")[0] or _head(rest, room)
        yield label + line
        label, rest = " " * indent, rest[len(line) :].lstrip()
    yield label + rest


def _head(text: str, width: int) -> str:
    """The longest start of `text` that fits in `width` columns."""
    text = text[: 4 * max(width, 0)]
    while columns_of(text) > width and text:
        text = text[:-1]
    return text
