"""One row of a result table, laid out for reading."""

from collections.abc import Container, Iterator
from itertools import count, takewhile
from typing import TYPE_CHECKING

from fpjax.chemistry.hazard import SCHEMES
from fpjax.present.text.layout import Block, clipped_in_the_middle, columns_of, is_known, one_line, padded
from fpjax.present.text.notes import Row, in_full
from fpjax.present.text.wording import flash_text, typical_differs

if TYPE_CHECKING:
    import pandas as pd

LONGEST_NAME = 72  # with the other columns, that makes a line of 120

_FRACTIONS = {"x": "mole %", "w": "mass %", "v": "volume %"}
_LIQUIDS = {1: "one", 2: "two", 3: "three"}


def row_text(row: Row, leave_out: Container[str] = ()) -> Iterator[Block]:
    """The composition, the result, and every note whose code is not in `leave_out`.

    It holds no `TextTable`, since importing Rich to draw one would slow `fpjax point`.
    """
    yield from _composition(row)
    yield ""
    yield from (f"{label:<16}{value}" for label, value in facts(row).items())
    if notes := list(in_full(row, leave_out)):
        yield ""
        yield from notes


def lowest_row(grid: "pd.DataFrame") -> Iterator[Block]:
    """The row of a grid that flashes lowest, if any flashes."""
    for row in grid[grid["status"] == "ok"].nsmallest(1, "flash_point_C").to_dict("records"):
        yield from ("The lowest flash point on the grid:", "")
        yield from row_text(row)


def facts(row: Row) -> dict[str, str]:
    """The flash point and all that follows from it, by label."""
    found = {"flash point": f"none ({row['status']})" if row["status"] == "no_flash" else f"unknown ({row['status']})"}
    if row["status"] == "ok":
        found["flash point"] = _degrees(row["flash_point_C"])
        if typical_differs(row):
            found["flash point"] += ", the lowest that the input allows"
            found["typical"] = f"{_degrees(row['typical_C'])}, GHS category {row['typical_ghs_category']}"
        if is_known(row.get("low_C")):
            found["90% interval"] = f"{row['low_C']:.1f} to {row['high_C']:.1f} °C"
        found["liquids"] = _LIQUIDS.get(row["phases"], str(row["phases"]))
    if is_known(row["boiling_point_C"]):
        found["starts to boil"] = f"{row['boiling_point_C']:.1f} °C"
    return found | {s.title: f"{row[s.column]} (indicative)" for s in SCHEMES if is_known(row[s.column])}


def _composition(row: Row) -> list[str]:
    bases = [prefix for prefix in _FRACTIONS if isinstance(row.get(f"{prefix}_1"), float)]
    lines = [["component", "CAS", *(_FRACTIONS[prefix] for prefix in bases)]]
    for slot in takewhile(lambda slot: f"component_{slot}" in row and f"cas_{slot}" in row, count(1)):
        name, cas = row[f"component_{slot}"], row[f"cas_{slot}"]
        if is_known(name):
            percents = (_percent(row.get(f"{prefix}_{slot}")) for prefix in bases)
            lines.append(
                [clipped_in_the_middle(one_line(name), LONGEST_NAME), cas if is_known(cas) else "-", *percents]
            )
    names, numbers = (max(columns_of(line[column]) for line in lines) for column in (0, 1))
    table = [
        f"{padded(name, names)}  {cas:<{numbers}}" + "".join(f"{p:>10}" for p in rest) for name, cas, *rest in lines
    ]
    return [*table, "(volumes are of the unmixed liquids at 20 °C)"] if "v" in bases else table


def _degrees(celsius: float) -> str:
    return f"{flash_text(celsius)} °C ({celsius * 1.8 + 32:.1f} °F)"


def _percent(fraction: float | None) -> str:
    if fraction is None or not is_known(fraction):
        return "-"
    return f"{100 * fraction:.2g}" if 0 < fraction < 1e-3 else f"{100 * fraction:.2f}"
