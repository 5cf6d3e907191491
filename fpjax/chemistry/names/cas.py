"""CAS registry numbers, as typed and as spreadsheets mangle them."""

import re
from datetime import date, timedelta

_NUMBER = re.compile(r"(?:cas\W*(?:no|nr|number|rn)?\W*)?0*(\d{2,7}) ?- ?(\d\d) ?- ?(\d)", re.IGNORECASE)
_MIDNIGHT = re.compile(r"[ T](?:0?0:00(?::00(?:\.0+)?)?Z?|12:00(?::00)? AM)$")
_MONTHS = "jan feb mar|mär|mrz apr|avr|abr may|mai jun|juin jul|juil aug|aoû|ago sep oct|okt nov dec|dez|déc|dic"
_SPREADSHEET_EPOCH = date(1899, 12, 30)


def cas_in(text: str) -> str | None:
    """The CAS number that `text` states, without its label or leading zeros. Its check digit may be wrong."""
    match = _NUMBER.fullmatch(text)
    return "-".join(match.groups()) if match else None


def ec_number_in(text: str) -> str | None:
    """The EC number that `text` states, without its label."""
    match = re.fullmatch(r"(?i)(?:(?:ec|eg|einecs|elincs)\W*(?:no|nr|number)?\W*)?(\d{3}-\d{3}-\d)", text)
    return match[1] if match else None


def is_valid(cas: str) -> bool:
    """Whether the check digit agrees."""
    *digits, check = (int(digit) for digit in cas if digit != "-")
    return sum(place * digit for place, digit in enumerate(reversed(digits), start=1)) % 10 == check


def may_be_a_mixture(cas: str) -> bool:
    """Whether the number lies in a block that went to natural oils, polymers or substances of variable composition."""
    block = int(cas.split("-")[0])
    return 8000 <= block < 9100 or 61788 <= block < 75000 or 84000 <= block < 102000


def before_date(text: str) -> list[str] | None:
    """The valid CAS numbers that a spreadsheet would show as the date `text`. None if it is no date."""
    parts = re.split(r"[-/., ]+", _MIDNIGHT.sub("", text).strip("."))
    numbers = [number for part in parts if (number := _number_or_month(part)) is not None]
    if len(parts) != 3 or len(numbers) != 3:
        return None
    a, b, c = numbers
    return _from_dates([(a, b, c), (c, a, b), (c, b, a)])


def before_number(text: str) -> list[str] | None:
    """Likewise for a plain number: a date's serial number, or a CAS number without its hyphens."""
    match = re.fullmatch(r"(\d{5,10})(?:[.,]0+)?", text, re.ASCII)
    if not match:
        return None
    digits = str(int(match[1])).zfill(5)
    found = [cas for cas in [f"{digits[:-3]}-{digits[-3:-1]}-{digits[-1]}"] if is_valid(cas)]
    if int(digits) <= (date.max - _SPREADSHEET_EPOCH).days:
        day = _SPREADSHEET_EPOCH + timedelta(int(digits))
        found += _from_dates([(day.year, day.month, day.day)])
    return found


def _from_dates(dates: list[tuple[int, int, int]]) -> list[str]:
    """75-05-8 becomes 8 May 1975, and 7440-09-7 becomes 7 September 7440."""
    numbers = [
        f"{first}-{month:02}-{day}"
        for year, month, day in dates
        for first in ((year % 100, year) if 1950 <= year < 2100 else (year,))
        if first >= 50 and 1 <= month <= 12 and 1 <= day <= 9
    ]
    return [cas for cas in dict.fromkeys(numbers) if is_valid(cas)]


def _number_or_month(part: str) -> int | None:
    if re.fullmatch(r"[0-9]{1,4}", part):
        return int(part)
    months = (n for n, starts in enumerate(_MONTHS.split(), 1) if re.fullmatch(rf"({starts})\w{{0,6}}", part.lower()))
    return next(months, None)
