"""Ranges of amounts that are not written as such.

A header or another column may make an amount the end of a range (`Weight % Less Than`, `min` and `max`, a column of
`<`), and a spreadsheet turns 10-30 into a date.
"""

import re
import unicodedata
from functools import cache

import pyarrow as pa
import pyarrow.compute as pc

from fpjax.files.cells.numbers import is_empty, matches

LOWER, UPPER = ">", "<"

_LESS, _MORE = "(?:less|lower|smaller) than", "(?:more|greater|higher) than"
_OR_EQUAL = "(?: or equal(?: to)?)?"
# The negated ones come first: "not less than" is a lower limit.
_LIMITS = [
    (LOWER, rf"not? {_LESS}|not below|nlt"),
    (UPPER, rf"not? {_MORE}|not (?:above|over|exceeding|to exceed)|nmt|nte"),
    (UPPER, rf"{_LESS}{_OR_EQUAL}|or less|up to|at most|below|under|max(?:imum|imal|\.)?|höchstens|bis zu|weniger als"),
    (LOWER, rf"{_MORE}{_OR_EQUAL}|or more|at least|above|over|min(?:imum|imal|\.)?|mindestens|mehr als"),
    (UPPER, r"upper (?:bound|limit|end)|obergrenze"),
    (LOWER, r"lower (?:bound|limit|end)|untergrenze"),
]
_LOOSE_LIMITS = [(UPPER, "upper|high|highest|to|bis|lt"), (LOWER, "lower|low|lowest|from|von|gt")]
_SIGNS = [(UPPER, "=?[<≤≦⩽]=?"), (LOWER, "=?[>≥≧⩾]=?")]
_SIGN_CELL = r"(?i)|[<>≤≥=~]=?|ca\.?|max\.?|min\.?|(?:less|more|greater) than|up to|at least"

MONTHS = [
    names.split()
    for names in (
        "jan ene gen",
        "feb fév fev",
        "mar mär mrz mrt",
        "apr avr abr",
        "may mai mei mag",
        "jun juin giu",
        "jul juil lug",
        "aug aoû ago",
        "sep set",
        "oct okt ott out",
        "nov",
        "dec dez déc dic",
    )
]
LOOKS_LIKE_DATE = (
    r"\d{4}-\d\d-\d\d(?:[ t]00:00:00(?:\.0+)?)?|\d\d?[/.]\d\d?[/.](?:\d\d|\d{4})"
    r"|(?:\d\d?\.?[- ]?)?(?:" + "|".join(name for names in MONTHS for name in names) + r")\pL*\.?(?:[- ]\d{2,4})?"
)


def split_limit(header: str, *, loosely: bool = False) -> tuple[str, str]:
    """A header without the words that make its amounts limits, and their sign; or as it is, and "".

    `loosely` takes words that also occur in names, such as "high". A purity, as in "ethanol >99%", is no limit.
    """
    text = unicodedata.normalize("NFKC", header)
    for sign, pattern in _patterns(loosely):
        if found := pattern.search(text):
            rest = re.sub(r"[(\[][\s,]*[)\]]", "", f"{text[: found.start()]} {text[found.end() :]}")
            return " ".join(rest.split()).strip(" _,:."), sign
    return header, ""


@cache
def _patterns(loosely: bool) -> list[tuple[str, re.Pattern[str]]]:
    words = [(sign, rf"(?<![^\W\d_])(?:{words})(?![^\W\d_])") for sign, words in _LIMITS + _LOOSE_LIMITS * loosely]
    no_purity = r"(?![=. ]*\d[\d.,]* ?%)"
    return [(sign, re.compile(form.replace(" ", "[ _-]?") + no_purity, re.IGNORECASE)) for sign, form in _SIGNS + words]


def as_ranges(lowest: pa.Array | None, highest: pa.Array | None) -> pa.Array:
    """One column of amounts from a column of lower limits, one of upper limits, or both."""
    if lowest is None or highest is None:
        return _signed(highest, UPPER) if lowest is None else _signed(lowest, LOWER)
    both = pc.binary_join_element_wise(lowest, highest, pa.scalar(" - ", lowest.type))
    both = pc.if_else(pc.equal(lowest, highest), lowest, both)
    return pc.if_else(
        is_empty(highest), _signed(lowest, LOWER), pc.if_else(is_empty(lowest), _signed(highest, UPPER), both)
    )


def holds_signs(column: pa.Array) -> bool:
    """Whether a column holds nothing but "<" and the like, which then belong to the amounts beside it."""
    if not matches(column[:100], _SIGN_CELL).all():
        return False
    distinct = column.unique()
    return bool(matches(distinct, _SIGN_CELL).all() and not is_empty(distinct).all())


def with_signs(signs: pa.Array, amounts: pa.Array) -> pa.Array:
    """Each amount with the sign from the column before it, as in `<5`."""
    joined = pc.binary_join_element_wise(
        pc.replace_substring_regex(signs, "^=$", ""), amounts, pa.scalar("", signs.type)
    )
    return pc.if_else(is_empty(amounts), amounts, joined)


def _signed(text: pa.Array, sign: str) -> pa.Array:
    """A cell that is itself a range or a limit stays as it is."""
    return pc.replace_substring_regex(text, r"^([\d.,]+(?:[eE]-?\d+)?\D*)$", sign + r"\1")


def range_behind_date(text: str) -> tuple[int, int] | None:
    """The range that was typed, or None if the date does not tell. Its ends ascend, so their order is no matter."""
    numbers = [int(digits) for digits in re.findall(r"\d+", text)][:3]
    month = next((at for at, names in enumerate(MONTHS, start=1) if any(name in text for name in names)), None)
    if month:
        ends = [month, numbers[0] % 100] if numbers else []
    elif "-" in text:
        year, month, day = numbers
        # The first of a month is either 1-10 or 10-25, unless the year is so far back that it must have been typed.
        ends = [month, day] if day > 1 else [month, year % 100] if year < 2000 else []
    else:
        ends = [] if 1 in numbers[:2] else numbers[:2]
    return (min(ends), max(ends)) if len(set(ends)) == 2 else None
