"""Ranges that a spreadsheet turned into dates, as it does with 10-30 and 1-5."""

import re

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
