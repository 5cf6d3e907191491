"""Statements that two liquids mix in all proportions, or that they split.

A row holds the pair, `kelvin`, `mixes`, the `error` allowed in the thermodynamic factor, and a `source`.
"""

import functools
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
from activities import PAIR, ROOM_K
from compounds import LIBRARY

from fpjax.chemistry.pure.library import in_library
from fpjax.chemistry.units import WATER, ZERO_CELSIUS

COLUMNS = [*PAIR, "kelvin", "mixes", "error", "source"]
HANDBOOK = tomllib.loads(Path(__file__).with_name("miscibility.toml").read_text(encoding="utf-8"))
COLDEST_K, WARMEST_K = 250.0, 363.15
# The chart's short names that the library does not take.
CHART_NAMES = {
    "butanol": "1-butanol",
    "dichloroethane": "1,2-dichloroethane",
    "dioxane": "1,4-dioxane",
    "xylene": "p-xylene",
}


def read_statements(folder: Path) -> pd.DataFrame:
    return pd.DataFrame([*_from_handbooks(), *_from_chart(folder)], columns=COLUMNS)


@functools.cache
def lowest_flash_K(*pair: str) -> float:
    """About the coldest that the pair's blends flash, within the range of the data."""
    flash_points = [LIBRARY[cas].flash_point.kelvin for cas in pair if LIBRARY[cas].flash_point]
    return float(np.clip(min(flash_points, default=ROOM_K), COLDEST_K, WARMEST_K))


def _from_handbooks() -> list[tuple]:
    rows = []
    for verdict in ("mixes", "splits"):
        ranges = {_cas(name): np.add(ends, ZERO_CELSIUS) for name, ends in HANDBOOK[f"{verdict}_between"].items()}
        for cas in map(_cas, HANDBOOK[verdict]):
            flash_K = lowest_flash_K(cas)
            # Many gaps close on heating, so a split is claimed no further than its blends' flash points.
            ranges[cas] = min(flash_K, ROOM_K), WARMEST_K if verdict == "mixes" else max(flash_K + 10, ROOM_K)
        for cas, ends in ranges.items():
            pair = sorted((cas, WATER))
            rows += [(*pair, kelvin, verdict == "mixes", 0.02, "handbook") for kelvin in np.linspace(*ends, 4)]
    return rows


def _from_chart(folder: Path) -> list[tuple]:
    """The chart has no temperature and some wrong entries, so it counts for little."""
    chart = pd.read_csv(folder / "miscibility.csv").replace(CHART_NAMES)
    return [
        (*sorted((_cas(one), _cas(other))), ROOM_K, not immiscible, 0.2, "chart")
        for one, other, immiscible in chart.itertuples(index=False)
    ]


def _cas(name: str) -> str:
    if not (solvent := in_library(name)):
        raise SystemExit(f"{name} is not in the library")
    return solvent.cas
