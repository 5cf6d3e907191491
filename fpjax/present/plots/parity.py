"""Predicted against measured flash points."""

from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fpjax.chemistry.hazard import MARGIN_K
from fpjax.core.arguments import checks_arguments
from fpjax.core.errors import InputError
from fpjax.present.plots import style
from fpjax.present.plots.style import Legend
from fpjax.present.plots.tables import Table, read_result, require_columns

COLORS = (style.BLUE, style.VERMILION, style.GREEN, style.ORANGE, style.PURPLE, style.SKY, style.INK)
MARKERS = "os^Dv"  # with seven colors, no two systems look alike
MOST_SYSTEMS = 16


@checks_arguments
def plot_parity(table: Table) -> Figure:
    """Predicted against measured, from the `table` of `fpjax.validate` or `fpjax.fit`, or its Parquet file.

    It draws the rows that count in the error figures, and says how many measurements had no prediction.
    """
    rows, provenance = read_result(table)
    require_columns(rows, ["system", "measured_C", "flash_point_C", "error_K", "doubt"], "a result of validate or fit")
    counted = rows[rows["measured_C"].notna() & (rows["doubt"].fillna("") == "")]
    if counted.empty:
        raise InputError("the table has no measurement to draw")
    drawn = counted[counted["error_K"].notna()]
    systems = {style.short(name, 48): group for name, group in drawn.groupby("system", sort=False)}
    if len(systems) > MOST_SYSTEMS:
        systems = {f"{len(systems)} systems": drawn}

    with style.new_figure(5.6, 4.7 + 0.085 * (len(systems) + 3), "compressed") as figure:
        axes = figure.add_subplot()
        legend = _points(axes, systems) | _guides(axes, counted)
        axes.text(0.97, 0.03, _figures(counted["error_K"]), transform=axes.transAxes, ha="right", va="bottom", size=8)
        axes.set_xlabel("Measured flash point, °C")
        axes.set_ylabel("Predicted flash point, °C" + (f" ({style.model_name(provenance)})" if provenance else ""))
        style.add_legend(figure, legend, columns=2 if max(map(len, legend)) <= 40 else 1)
    return figure


def _points(axes: Axes, systems: dict[str, pd.DataFrame]) -> Legend:
    legend, unseen = {}, {}
    for (name, rows), color, marker in zip(systems.items(), cycle(COLORS), cycle(MARKERS)):
        look: dict[str, Any] = {"marker": marker, "markersize": 4.5, "markeredgewidth": 0.3, "linestyle": "none"}
        (legend[name],) = axes.plot(rows["measured_C"], rows["flash_point_C"], color=color, mec="white", **look)
        if "left_out_C" in rows and rows["left_out_C"].notna().any():
            (unseen["predicted when left out of the fit"],) = axes.plot(
                rows["measured_C"], rows["left_out_C"], "+", color=style.GRAY, markersize=5, mew=0.7, zorder=1.8
            )
    return legend | unseen


def _guides(axes: Axes, rows: pd.DataFrame) -> Legend:
    values = rows.filter(["measured_C", "flash_point_C", "left_out_C"]).to_numpy(float, na_value=np.nan)
    margin = max(0.06 * (np.nanmax(values) - np.nanmin(values)), 1.0)
    ends = np.array([np.nanmin(values) - margin, np.nanmax(values) + margin])
    band = axes.fill_between(ends, ends - MARGIN_K, ends + MARGIN_K, color=style.GAP_COLOR, linewidth=0, zorder=0)
    (line,) = axes.plot(ends, ends, color=style.GRAY, linewidth=0.7, zorder=1)
    axes.set(xlim=ends, ylim=ends, aspect="equal")
    axes.yaxis.set_major_locator(axes.xaxis.get_major_locator())
    axes.text(
        0.03, 0.97, "predicted too high:\nthe unsafe side", transform=axes.transAxes, va="top", size=8, color=style.GRAY
    )
    return {f"agreement, ±{MARGIN_K:g} K": (band, line)}


def _figures(errors: pd.Series) -> str:
    solved = errors.dropna()
    lines = [f"{len(solved):,} points"]
    if len(solved):
        lines += [
            f"mean absolute error {style.number(solved.abs().mean(), 2)} K",
            f"bias {style.number(solved.mean(), 2)} K",
            f"worst over {style.number(max(solved.max(), 0))} K",
        ]
    if unsolved := len(errors) - len(solved):
        lines.append(f"and {unsolved:,} without a prediction")
    return "\n".join(lines)
