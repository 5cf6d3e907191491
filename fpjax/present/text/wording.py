"""Numbers and remarks as the terminal, the pictures and the report all word them. Light to import."""

from collections.abc import Iterable, Mapping
from typing import Any

from fpjax.core.notes.note import SEPARATOR
from fpjax.core.notes.results import Check
from fpjax.core.notes.substances import Datum


def flash_text(celsius: float) -> str:
    """One decimal, or more where that would cross a limit: 22.96 °C must not read as 23.0 beside category 2."""
    from fpjax.chemistry.hazard import limit_between
    from fpjax.chemistry.units import ZERO_CELSIUS

    def keeps_class(decimals: int) -> bool:
        return not limit_between(*sorted((celsius + ZERO_CELSIUS, round(celsius, decimals) + ZERO_CELSIUS)))

    decimals = next(filter(keeps_class, range(1, 6)), 6)
    return f"{celsius:.{decimals}f}"


def percent_text(fraction: float) -> str:
    """Whole percent, but a trace does not read as 0, nor the rest as 100."""
    trace = 100 * min(fraction, 1 - fraction)
    return f"{100 * fraction:.{0 if trace >= 1 or trace <= 0 else 1 if trace >= 0.1 else 3}f}"


def gone_text(evaporated: float) -> str:
    return f"{100 * evaporated:.2g}%" if 0 < evaporated < 0.001 else f"{100 * evaporated:.1f}%"


def typical_differs(row: Mapping[Any, Any]) -> bool:
    """Whether a row that has a flash point has a typical one that reads differently."""
    return "typical_C" in row and flash_text(row["typical_C"]) != flash_text(row["flash_point_C"])


def noted(row: Mapping[Any, Any]) -> list[tuple[str, str]]:
    """Each warning of a result's row, as its code and its sentence."""
    items = zip(row["warning_codes"].split(SEPARATOR), row["warnings"].split(SEPARATOR), strict=False)
    return [(code, sentence) for code, sentence in items if code]


def shown_name(name: str, label: str) -> str:
    """The user's own name in front, unless it is just another spelling."""
    from fpjax.chemistry.names.spelling import normalize
    from fpjax.chemistry.pure.library import in_library

    is_own = label and normalize(label) != normalize(name) and not in_library(label)
    return f"{label} ({name})" if is_own else name


def shown_names(names: Iterable[str], record: Mapping[str, Any] | None) -> list[str]:
    """Each with the label that it has in a result's provenance."""
    labels = {entry["name"]: entry["label"] for entry in record["ingredients"]} if record else {}
    return [shown_name(name, labels.get(name, "")) for name in names]


def blend_names(blend: Mapping[Any, Any]) -> list[str]:
    slots = [slot for slot in (1, 2, 3) if f"component_{slot}" in blend]
    return [shown_name(blend[f"component_{slot}"], blend[f"label_{slot}"]) for slot in slots]


def blend_remarks(blend: Mapping[Any, Any]) -> list[str]:
    codes = {code for code, _ in noted(blend)}
    remarks = {
        "worse class": blend["worse_class"] is True,
        "may react": blend["may_react"] is True,
        "splits": blend["one_liquid"] is False,
        "splits outside the bounds": blend["splits"] is True and blend["one_liquid"] is True,
        "split ignored": Check.SPLIT_IGNORED.word in codes,
        "variants disagree": blend["variants_agree"] is False,
        "estimated data": bool(codes & {Check.ESTIMATED_FLASH_POINT.word, Datum.ESTIMATED_VAPOR_PRESSURE.word}),
    }
    return [remark for remark, applies in remarks.items() if applies]
