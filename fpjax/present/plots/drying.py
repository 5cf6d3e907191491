"""A drying liquid's flash point and composition, over the mass that is gone."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fpjax.core.arguments import checks_arguments
from fpjax.core.notes.tasks import Drying
from fpjax.present.plots import style
from fpjax.present.plots.binary import draw_limits, draw_stretches
from fpjax.present.plots.style import Legend
from fpjax.present.plots.tables import Table, read_result, require_columns
from fpjax.present.text.notes import noted
from fpjax.present.text.wording import gone_text

COLORS = (style.ORANGE, style.GREEN, style.PURPLE, style.SKY, style.NAVY, style.GRAY)
DASHES = ("-", (0, (4, 1.5)), (0, (1.2, 1.2)), (0, (6, 1.5, 1.2, 1.5)))
MOST_INGREDIENTS = 8  # with lines of their own; the lesser ones share one


@checks_arguments
def plot_evaporation(table: Table) -> Figure:
    """The flash point of a drying liquid with its 90% interval, above the composition of what is left.

    `table` is what `fpjax.evaporate` returns, or its Parquet file.
    """
    steps, provenance = read_result(table)
    require_columns(steps, ("evaporated", "flash_point_C", "w_1", "warning_codes"), "a result of evaporate")
    with style.new_figure(5.4, 5.6) as figure:
        upper, lower = figure.subplots(2, sharex=True, height_ratios=(3, 2))
        legend = _flash_points(upper, steps, provenance)
        names = _composition(lower, steps)
        style.add_legend(figure, legend | names, columns=2 if max(map(len, names)) > 22 else 3)
        at_C = provenance["settings"].get("at_C") if provenance else None
        upper.set_title("An open liquid as it dries" + ("" if at_C is None else f" at {style.celsius_text(at_C)}"))
    return figure


def _flash_points(axes: Axes, steps: pd.DataFrame, provenance: Mapping[str, Any] | None) -> Legend:
    gone, status = steps["evaporated"].to_numpy(float), steps["status"].to_numpy(str)
    legend: Legend = {}
    if (status == "ok").any():
        (legend[style.model_name(provenance)],) = axes.plot(
            gone, steps["flash_point_C"], color=style.BLUE, linewidth=1.8, zorder=4
        )
        legend["90% interval"] = axes.fill_between(
            gone, steps["low_C"], steps["high_C"], color=style.BLUE, alpha=0.17, linewidth=0
        )
        for row in steps.to_dict("records"):
            if Drying.LOWEST_ON_THE_WAY.word in dict(noted(row)):
                label = f"lowest, {style.celsius_text(row['flash_point_C'])} at {gone_text(row['evaporated'])}"
                (legend[label],) = axes.plot(row["evaporated"], row["flash_point_C"], **style.STAR)
        legend |= draw_limits(axes)
    else:
        axes.set_yticks([])
    axes.set_ylabel("Flash point, °C")
    split = steps["phases"].to_numpy(float, na_value=np.nan) > 1
    return legend | draw_stretches(axes, gone, split, status == "no_flash", ~np.isin(status, ("ok", "no_flash")))


def _composition(axes: Axes, steps: pd.DataFrame) -> Legend:
    fractions = steps.filter(regex=r"^w_\d+$")
    curves = {style.short(steps[f"component{column[1:]}"].iloc[0], 34): fractions[column] for column in fractions}
    if len(curves) > MOST_INGREDIENTS:
        lesser = sorted(curves, key=lambda name: curves[name].max())[: 1 - MOST_INGREDIENTS]
        curves[f"{len(lesser)} others"] = sum(curves.pop(name) for name in lesser)
    legend = {}
    for (name, curve), color, dashes in zip(curves.items(), cycle(COLORS), cycle(DASHES), strict=False):
        (legend[name],) = axes.plot(steps["evaporated"], curve, color=color, linestyle=dashes, linewidth=1.5)
    end = min(1.01 * steps["evaporated"].max(), 1) or 1
    axes.set(xlim=(0, end), ylim=(-0.03, 1.03), xlabel="Share of the first mass that is gone", ylabel="Mass fraction")
    return legend
