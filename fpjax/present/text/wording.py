"""Numbers and names as the terminal, the pictures and the report all word them. Light to import."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from fpjax.chemistry.hazard import flash_decimals

STATUS_TEXT = {"no_flash": "none", "missing_data": "missing data", "invalid": "invalid", "not_converged": "not solved"}


def flash_text(celsius: float) -> str:
    """With as many decimals as it takes to stay in its class."""
    return f"{celsius:.{flash_decimals(celsius)}f}"


def outcome_text(row: Mapping[Any, Any]) -> str:
    """A row's flash point with its unit, or the word for why it has none."""
    return f"{flash_text(row['flash_point_C'])} °C" if row["status"] == "ok" else STATUS_TEXT[row["status"]]


def percent_text(fraction: float) -> str:
    """Whole percent, but a trace does not read as 0, nor the rest as 100."""
    trace = 100 * min(fraction, 1 - fraction)
    return f"{100 * fraction:.{0 if trace >= 1 or trace <= 0 else 1 if trace >= 0.1 else 3}f}"


def gone_text(evaporated: float) -> str:
    """The share of a liquid that has evaporated."""
    return f"{100 * evaporated:.2g}%" if 0 < evaporated < 0.001 else f"{100 * evaporated:.1f}%"


def typical_differs(row: Mapping[Any, Any]) -> bool:
    """Whether a row has a flash point, and a typical one that reads differently."""
    return (
        row["status"] == "ok"
        and "typical_C" in row
        and flash_text(row["typical_C"]) != flash_text(row["flash_point_C"])
    )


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


def rounded(value: float | None, decimals: int) -> Decimal | None:
    """A number for a `TextTable` that keeps its decimals."""
    return None if value is None else Decimal(f"{value:z.{decimals}f}")
