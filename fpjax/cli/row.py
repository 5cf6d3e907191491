"""One row of a result table, laid out for reading. Plain text, since importing Rich would slow `fpjax point`."""

import math
from collections.abc import Container, Mapping
from itertools import count, takewhile
from typing import Any

from fpjax.chemistry.hazard import SCHEMES
from fpjax.cli.console import printable
from fpjax.present.text.wording import flash_text, noted, typical_differs

_FRACTIONS = {"x": "mole %", "w": "mass %", "v": "volume %"}
_LIQUIDS = {1: "one", 2: "two", 3: "three"}


def print_row(row: Mapping[Any, Any], leave_out: Container[str] = ()) -> None:
    facts = [f"{label:<16}{value}" for label, value in _facts(row).items()]
    warnings = [f"warning: {item}" for code, item in noted(row) if code not in leave_out]
    for line in (*_composition(row), "", *facts, *([""] if warnings else []), *warnings):
        print(printable(line))


def _composition(row: Mapping[Any, Any]) -> list[str]:
    bases = [prefix for prefix in _FRACTIONS if f"{prefix}_1" in row]
    lines = [["component", "CAS", *(_FRACTIONS[prefix] for prefix in bases)]]
    for slot in takewhile(lambda slot: f"component_{slot}" in row, count(1)):
        name, cas = row[f"component_{slot}"], row[f"cas_{slot}"]
        if _known(name):
            percents = (_percent(row[f"{prefix}_{slot}"]) for prefix in bases)
            lines.append([printable(name), cas if _known(cas) else "-", *percents])
    names, numbers = (max(len(line[column]) for line in lines) for column in (0, 1))
    table = [f"{name:<{names}}  {cas:<{numbers}}" + "".join(f"{p:>10}" for p in rest) for name, cas, *rest in lines]
    return [*table, "(volumes are of the unmixed liquids at 20 °C)"] if "v" in bases else table


def _facts(row: Mapping[Any, Any]) -> dict[str, str]:
    facts = {"flash point": f"none ({row['status']})" if row["status"] == "no_flash" else f"unknown ({row['status']})"}
    if row["status"] == "ok":
        facts["flash point"] = _degrees(row["flash_point_C"])
        if typical_differs(row):
            facts["flash point"] += ", the lowest that the input allows"
            facts["typical"] = f"{_degrees(row['typical_C'])}, GHS category {row['typical_ghs_category']}"
        if _known(row["low_C"]):
            facts["90% interval"] = f"{row['low_C']:.1f} to {row['high_C']:.1f} °C"
        facts["liquids"] = _LIQUIDS.get(row["phases"], str(row["phases"]))
    if _known(row["boiling_point_C"]):
        facts["starts to boil"] = f"{row['boiling_point_C']:.1f} °C"
    return facts | {s.title: f"{row[s.column]} (indicative)" for s in SCHEMES if _known(row[s.column])}


def _degrees(celsius: float) -> str:
    return f"{flash_text(celsius)} °C ({celsius * 1.8 + 32:.1f} °F)"


def _percent(fraction: float) -> str:
    if not _known(fraction):
        return "-"
    return f"{100 * fraction:.2g}" if 0 < fraction < 1e-3 else f"{100 * fraction:.2f}"


def _known(value: Any) -> bool:
    return isinstance(value, str) or (isinstance(value, int | float) and not math.isnan(value))
