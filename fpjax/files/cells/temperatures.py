"""Temperatures as people type them: `23`, `73.4 °F`, `296,15 K`, `>110`."""

import re
import unicodedata
from typing import NamedTuple

from fpjax.chemistry.pure.vapor_forms import to_kelvin
from fpjax.chemistry.units import ZERO_CELSIUS
from fpjax.core.errors import InputError

_SCALE = r"(?:°|deg(?:rees?|\.)?)?[ _]*(?P<scale>celsius|fahrenheit|kelvin|[cfk])"
_NUMBER = r"[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?"
_HEADER = re.compile(rf"(?:^|[\s_/,(\[]+|(?=°))(?:in )?{_SCALE}[)\]]?$")
_CELL = re.compile(
    rf"(?P<limit>[<>≤≥≦≧]=?|above|below|over|under|less than|max\.?)? *"
    rf"(?:~|≈|ca\.?|approx(?:imately|\.)?|about)? *(?P<number>{_NUMBER})"
    rf"(?: *(?:±|\+/-) *[\d.,]+)? *(?:{_SCALE}|°)?"
    # Safety data sheets add the other scale, and the method. An open cup reads too high, so it is not accepted.
    rf"(?: *[(/] *[<>≤≥]? *{_NUMBER} *°? *[cfk]\)?)?(?:[ ,(-]*(?:closed[ -]cup|c\.?c\.?|tcc|pmcc)\)?)?"
)
_SPAN = re.compile(
    rf"(?P<low>{_NUMBER} ?°? ?[cfk]?) ?(?:-|to|\.\.) ?(?P<high>{_NUMBER}) ?(?P<unit>[°a-z .]*)(?:\(.*\))?"
)


class Temperature(NamedTuple):
    """One that was read from a cell."""

    kelvin: float
    is_limit: bool  # such as ">110": a bound, not a value


def parse_temperature(text: str | float) -> float:
    """Kelvin from a temperature in °C, or in the scale that follows the number."""
    temperature = read_temperature(str(text))
    if temperature is None or temperature.is_limit:
        raise InputError(f"{text!r} is not a temperature; write one such as 23, 23C, 73.4F or 296.15K")
    return temperature.kelvin


def read_temperature(text: str, scale: str = "C") -> Temperature | None:
    """`text` as a temperature, in `scale` unless it names its own. None if it is not one."""
    match = _CELL.fullmatch(_plain(text))
    if not match:
        return None
    kelvin = to_kelvin(float(match["number"].replace(",", ".")), (match["scale"] or scale)[0].upper())
    return Temperature(kelvin, bool(match["limit"])) if 0 < kelvin < float("inf") else None


def read_span(text: str, scale: str = "C") -> tuple[float, float] | None:
    """The ends in kelvin of a range such as `150-190 °C`, or twice a single temperature. None for a limit."""
    if (single := read_temperature(text, scale)) is not None:
        return None if single.is_limit else (single.kelvin, single.kelvin)
    match = _SPAN.fullmatch(_plain(text))
    if not match:
        return None
    ends = [read_temperature(match[end], split_scale(f"t {match['unit']}")[1] or scale) for end in ("low", "high")]
    if not (ends[0] and ends[1]):
        return None
    low, high = sorted((ends[0].kelvin, ends[1].kelvin))
    return (low, high) if ends[0].kelvin == low or high < ZERO_CELSIUS else None  # -18 to -20 is written downwards


def split_scale(header: str) -> tuple[str, str | None]:
    """A header without its temperature scale, and that scale: "C", "F", "K" or None."""
    plain = _plain(header)
    match = _HEADER.search(plain)
    return (plain[: match.start()], match["scale"][0].upper()) if match else (plain, None)


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", text))
    return " ".join(re.sub(r"[−‐-―]\s*", "-", text).lower().split())
