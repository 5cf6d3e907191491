"""Numbers written with either decimal mark, a column at a time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

_EXPONENT = r"(?:[eE][+-]?\d+)?"
NUMBER = rf"(?:\d+|[.,]\d+)(?:[.,'’]\d+| \d{{3}}\b)*{_EXPONENT}"  # finds one in a cell; `to_floats` judges it
PLAIN_NUMBER = rf"(?:\d+[.,]?\d*|[.,]\d+){_EXPONENT}"


class Marks(NamedTuple):
    """What "1,250" and "1.250" mean in one table. A mark that is in neither field is a decimal mark."""

    thousands: str = ""
    unclear: str = ","

    @classmethod
    def of(cls, columns: Sequence[pa.Array], separator: str | None) -> "Marks":
        """Judge by the numbers that can be read in only one way, and failing those by the separator."""
        parts = [*(column[:100] for column in columns), *columns]  # the first cells mostly tell
        decimal = {mark for mark in ".," if any(_shows_decimal_mark(part, mark) for part in parts)}
        if not decimal:
            return cls(unclear="." if separator == ";" else ",")
        if separator in (None, ","):
            decimal.add(".")
        return cls(thousands="".join(set(".,") - decimal), unclear="")


def matches(text: pa.Array, pattern: str) -> NDArray[np.bool_]:
    """Which cells match `pattern` as a whole."""
    return pc.match_substring_regex(text, f"^(?:{pattern})$").to_numpy(zero_copy_only=False)


def is_empty(text: pa.Array) -> NDArray[np.bool_]:
    """Which cells of a column of text or floats hold nothing."""
    if pa.types.is_floating(text.type):
        return text.is_null().to_numpy(zero_copy_only=False)
    return pc.binary_length(text).to_numpy() == 0


def starts_with(text: pa.Array, prefix: str) -> NDArray[np.bool_]:
    """Which cells begin with `prefix`, taken literally."""
    return pc.starts_with(text, prefix).to_numpy(zero_copy_only=False)


def only_numbers(text: pa.Array) -> pa.Array | None:
    """A column of nothing but numbers and empty cells as floats, else None. Ten times as quick as any pattern."""
    if not matches(text[:50], f"(?:[+-]?{PLAIN_NUMBER})?").all():
        return None
    text = pc.if_else(empty, None, text) if (empty := is_empty(text)).any() else text
    has_comma = b"," in bytes(text.buffers()[2] or b"")
    try:
        numbers = (pc.replace_substring(text, ",", ".") if has_comma else text).cast(pa.float64())
    except pa.ArrowInvalid:
        return None
    return numbers if pc.all(pc.is_finite(numbers), min_count=0).as_py() else None


def has_digits(text: pa.Array) -> bool:
    """Whether any cell of a column of text or floats holds a digit."""
    if pa.types.is_floating(text.type):
        return bool(text.null_count < len(text))
    return any(pc.any(pc.match_substring_regex(part, r"\d")).as_py() for part in (text[:100], text))


def to_floats(text: pa.Array) -> NDArray[np.float64]:
    """Each cell's number, or NaN. A single mark counts as decimal; see `may_be_thousands`."""
    if (numbers := only_numbers(text)) is not None:
        return numbers.to_numpy(zero_copy_only=False, writable=True)
    plain = matches(text, f"[+-]?{PLAIN_NUMBER}")
    values = np.full(len(text), np.nan)
    values[plain] = pc.replace_substring(text.filter(plain), ",", ".").cast(pa.float64())
    others = np.flatnonzero(~plain)
    rest = text.take(others)
    for group, decimal in (("[,'’ ]", r"\."), ("[.'’ ]", ",")):
        grouped = matches(rest, rf"[+-]?[1-9]\d{{0,2}}(?:{group}\d{{3}})+(?:{decimal}\d+)?")
        digits = pc.replace_substring_regex(rest.filter(grouped), group, "")
        values[others[grouped]] = pc.replace_substring(digits, ",", ".").cast(pa.float64())
    return np.where(np.isfinite(values), values, np.nan)


def may_be_thousands(text: pa.Array, marks: str) -> NDArray[np.bool_]:
    """Which numbers have one of `marks` where a thousands separator could stand."""
    found = np.zeros(len(text), bool)
    if marks:
        fits = np.flatnonzero(np.isin(pc.binary_length(text).to_numpy(), (5, 6, 7, 8)))
        found[fits] = matches(text.take(fits), rf"[+-]?[1-9]\d{{0,2}}[{marks}]\d{{3}}")
    return found


def _shows_decimal_mark(column: pa.Array, mark: str) -> bool:
    only_decimal = rf"\d*[{mark}](?:\d\d?|\d{{4,}})|(?:0|\d{{4,}}|\d+[.,'’ ]\d{{3}})[{mark}]\d+"
    column = column.filter(pc.match_substring(column, mark)).unique()
    not_grouped = ~matches(column, rf".*[{mark}]\d+[{mark}].*")
    return bool((matches(column, rf"[<>≤≥~ +-]*(?:{only_decimal})(?: ?[%°a-zA-Z][^\d]*)?") & not_grouped).any())
