"""A search for replacements as it was asked for, with its arguments checked."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Real

import numpy as np
import pyarrow as pa

from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.files.cells.amounts import CellKind, parse_cells
from fpjax.files.cells.numbers import Marks
from fpjax.files.cells.units import PERCENT
from fpjax.files.formats.table import TEXT
from fpjax.runs.job import check_count

Window = str | tuple[float | None, float | None]

RANKS = ("distance", "price")
LEAST_MAX_DISTANCE = 0.05  # MPa^0.5: half of the last digit that Hansen values are published with


@dataclass(frozen=True)
class ReplaceRequest:
    """The arguments of `replace` that say which blends are searched, and how they are ranked."""

    size: int
    require: Sequence[str]
    exclude: Sequence[str]
    prices: Mapping[str, float | str]
    rank: str
    max_distance: float | None
    top: int

    def __post_init__(self) -> None:
        check_count("top", self.top)
        if self.size not in (1, 2, 3):
            raise InputError(f"{keyword('size')}, the most solvents in a blend, is 1, 2 or 3, not {self.size!r}")
        if self.rank not in RANKS:
            raise InputError(f"{keyword('rank')} is {' or '.join(RANKS)}, not {self.rank!r}")
        if self.max_distance is None and self.rank == "price":
            raise InputError(
                f"to rank by price, say how far the solvency may stray, as in {keyword('max_distance', 2)} (MPa^0.5)"
            )
        distance = self.max_distance
        if distance is not None and not LEAST_MAX_DISTANCE <= distance < np.inf:
            raise InputError(f"{keyword('max_distance')} is {LEAST_MAX_DISTANCE} MPa^0.5 or more, not {distance!r}")


def parse_window(window: Window) -> tuple[float, float]:
    """The lowest and highest evaporation ratio, from `0.5-2`, `>0.3`, `<2`, `50-200%` or a pair of numbers."""
    low = high = np.nan
    if isinstance(window, str):
        cell = parse_cells(pa.array([window], TEXT), Marks())[0]
        if cell["kind"] == CellKind.AMOUNT and not (cell["absolute"] or cell["bases"]):
            scale = PERCENT if cell["scale"] == PERCENT else 1
            low, high = cell["low"] * scale, cell["high"] * scale
    elif isinstance(window, Sequence) and len(window) == 2 and all(isinstance(end, Real | None) for end in window):
        low, high = float(window[0] or 0), float(np.inf if window[1] is None else window[1])
    if not 0 <= low < high:
        raise InputError(
            f"{keyword('evaporation')} is a range of ratios to the original's rate, such as 0.5-2 or >0.3, "
            f"not {window!r}"
        )
    return float(low), float(high)
