"""A note is a code, a subject and values. Code branches on the code, and only `str(note)` makes a sentence."""

import string
from dataclasses import dataclass
from enum import Enum
from typing import Any

from fpjax.core.keywords import keyword
from fpjax.core.status import Status

SEPARATOR = "; "  # between the items of the columns `warnings` and `warning_codes`


class Code(Enum):
    """The base of each table of codes. A member is its wording, followed by a status if it is a row's cause.

    A member's name in lower case is its word in `warning_codes`, and must not change once it is released.
    In a wording, `{subject}` and the values are format fields. A tuple takes a joining word, as in `{choices:or}`.
    `{keyword:basis}` and `{keyword:unit=g}` name an argument in the way that the caller would write it.
    """

    def __init__(self, wording: str, status: Status = Status.OK) -> None:
        self.wording, self.status = wording, status

    @property
    def word(self) -> str:
        return self.name.lower()

    def __call__(self, *subject: str, **values: Any) -> "Note":
        return Note(self, subject, tuple((name, _hashable(value)) for name, value in values.items()))


@dataclass(frozen=True)
class Note:
    """One sentence about a row. It is made by calling its code, as in `Check.MAY_FREEZE("benzene")`."""

    code: Code
    subject: tuple[str, ...] = ()  # the names that it is about
    values: tuple[tuple[str, Any], ...] = ()

    def __getitem__(self, name: str) -> Any:
        return dict(self.values)[name]

    def __str__(self) -> str:
        return _Wording().format(self.code.wording, subject=self.subject, keyword=keyword, **dict(self.values))

    def as_item(self) -> str:
        """The sentence as one item of `warnings`, which cannot hold the separator."""
        return str(self).replace(SEPARATOR, ": ")


class _Wording(string.Formatter):
    def format_field(self, value: Any, format_spec: str) -> str:
        if value is keyword:
            name, _, setting = format_spec.partition("=")
            return keyword(name, setting or None)
        if isinstance(value, tuple):
            return listed([str(item) for item in value], format_spec or "and")
        return super().format_field(value, format_spec)

    def convert_field(self, value: Any, conversion: str | None) -> Any:
        if conversion and isinstance(value, tuple):
            return tuple(map(repr, value))
        return super().convert_field(value, conversion)


def listed(items: list[str], joint: str = "and") -> str:
    """`a, b and c`; with the joint "+", `a + b + c`; with ",", `a, b, c`."""
    if joint in ("+", ","):
        return {"+": " + ", ",": ", "}[joint].join(items)
    return f" {joint} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def _hashable(value: Any) -> Any:
    return tuple(map(_hashable, value)) if isinstance(value, list | tuple) else value
