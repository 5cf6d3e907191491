"""A pair's flash point over its composition."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from fpjax.chemistry.hazard import MARGIN_K
from fpjax.core.arguments import checks_arguments
from fpjax.core.arrays import Flags, Floats
from fpjax.present.plots import style
from fpjax.present.plots.overlay import Measured
from fpjax.present.plots.style import Legend
from fpjax.present.plots.sweep import Minimum, Sweep
from fpjax.present.plots.tables import Table

HAIR = 0.005  # of the axis; enough to see a single point
COARSE = 21  # points; up to here each is marked, since the straight lines between them are no prediction


@checks_arguments
def plot_binary(
    table: Table,
    measured: Table | None = None,
    *,
    measured_basis: str | None = None,
    ideal: bool = True,
    interval: bool = True,
) -> Figure:
    """A pair's curve with its gap, the ideal curve, the 90% interval and the class limits.

    `table` is what `fpjax.grid` returns, or its Parquet file. `measured` is any table that `fpjax.validate` reads or
    returns; its rows of other mixtures are passed over. `measured_basis` is needed if its amounts carry no unit.
    `ideal` adds the curve of an ideal mixture, and `interval` the band of the 90% interval.
    """
    sweep = Sweep.of(table, 2)
    points = None if measured is None else sweep.overlay.measurements(measured, measured_basis)
    return draw_binary(sweep, sweep.lowest(), points, ideal=ideal, interval=interval)


def draw_binary(
    sweep: Sweep,
    minimum: Minimum | None,
    measurements: Measured | None = None,
    *,
    ideal: bool = True,
    interval: bool = True,
) -> Figure:
    """A pair's flash point over its composition, with the miscibility gap and the class limits."""
    with style.new_figure(5.4, 4.1) as figure:
        axes = figure.add_subplot()
        legend = _curve(axes, sweep)
        legend |= _interval(axes, sweep) if interval else {}
        legend |= _ideal(axes, sweep) if ideal else {}
        legend |= _minimum(axes, minimum) if minimum else {}
        legend |= _measurements(axes, *measurements) if measurements else {}
        legend |= draw_stretches(axes, sweep.fractions[:, 0], sweep.column("phases") > 1, sweep.no_flash, sweep.unknown)
        legend |= draw_limits(axes) if np.isfinite(axes.dataLim.intervaly).all() else {}
        _label(axes, sweep)
        style.add_legend(figure, legend, columns=3)
    return figure


def _curve(axes: Axes, sweep: Sweep) -> Legend:
    if np.isnan(sweep.celsius).all():
        return {}
    solved = np.pad(np.isfinite(sweep.celsius), 1)
    marked = (solved[1:-1] & ~solved[:-2] & ~solved[2:]) | (len(sweep.celsius) <= COARSE)  # a point alone makes no line
    dots: dict[str, Any] = {"marker": "o", "markersize": 2.5, "markevery": marked} if marked.any() else {}
    (line,) = axes.plot(sweep.fractions[:, 0], sweep.celsius, color=style.BLUE, linewidth=1.8, zorder=4, **dots)
    return {style.model_name(sweep.provenance): line}


def _interval(axes: Axes, sweep: Sweep) -> Legend:
    if {"low_C", "high_C"} <= set(sweep.table):
        low, high = sweep.column("low_C"), sweep.column("high_C")
    elif sweep.replay:
        low, high = sweep.replay.interval_C(sweep.fractions, sweep.basis)
    else:
        return {}
    solved = np.isfinite(sweep.celsius)
    if not solved.any():
        return {}
    band = axes.fill_between(sweep.fractions[:, 0], low, high, solved, color=style.BLUE, alpha=0.17, linewidth=0)
    return {"90% interval": band}


def _ideal(axes: Axes, sweep: Sweep) -> Legend:
    if not sweep.replay or sweep.replay.solver.settings.model == "ideal":
        return {}
    celsius = sweep.replay.ideal_C(sweep.fractions, sweep.basis)
    if np.isnan(celsius).all():
        return {}
    (line,) = axes.plot(sweep.fractions[:, 0], celsius, color=style.GRAY, linewidth=1.2, linestyle=(0, (1.2, 1.4)))
    return {"ideal solution": line}


def _minimum(axes: Axes, minimum: Minimum) -> Legend:
    (star,) = axes.plot(minimum.fractions[0], minimum.celsius, **style.STAR)
    return {f"{minimum.label}, {style.celsius_text(minimum.celsius)}": star}


def _measurements(axes: Axes, fractions: Floats, celsius: Floats, doubted: NDArray[np.bool_]) -> Legend:
    legend = {}
    for label, rows, face in (("measured", ~doubted, style.INK), ("measured, in doubt", doubted, "white")):
        if rows.any():
            look: dict[str, Any] = {"markerfacecolor": face, "markeredgewidth": 0.7, "markersize": 3.5}
            (legend[label],) = axes.plot(
                fractions[rows, 0], celsius[rows], "o", color=style.INK, zorder=5, clip_on=False, **look
            )
    return legend


def draw_stretches(axes: Axes, x: Floats, split: Flags, no_flash: Flags, unknown: Flags) -> Legend:
    """Shade the gap and the failures to halfway between grid points. "No flash point" claims only what was solved."""
    halfway = np.concatenate([x[:1], (x[1:] + x[:-1]) / 2, x[-1:]])
    wide, narrow = (halfway[:-1], halfway[1:]), (x - HAIR, x + HAIR)
    legend = {}
    for label, rows, (left, right), color, hatch in (
        ("two liquids", split, wide, style.GAP_COLOR, None),
        (style.NO_FLASH_LABEL, no_flash, narrow, style.NO_FLASH_COLOR, "..."),
        (style.UNKNOWN_LABEL, unknown, wide, style.UNKNOWN_COLOR, "xxx"),
    ):
        look: dict[str, Any] = {"facecolor": color, "hatch": hatch, "edgecolor": "white", "linewidth": 0}
        for start, stop in np.flatnonzero(np.diff(rows, prepend=False, append=False)).reshape(-1, 2):
            legend[label] = axes.axvspan(left[start], right[stop - 1], zorder=0, **look)
    return legend


def draw_limits(axes: Axes) -> Legend:
    """The class limits in view. The view grows by up to half to take in a near one."""
    low, high = axes.dataLim.intervaly
    reach = max(MARGIN_K, (high - low) / 2)
    limits = style.limits_within(low, high) or style.limits_within(low - reach, high + reach)
    legend = {}
    for limit in limits:
        line = axes.axhline(limit.celsius, color=style.VERMILION, linewidth=0.8, linestyle=style.LIMIT_DASHES, zorder=2)
        legend["class limit"] = line
        place: dict[str, Any] = {"xycoords": ("axes fraction", "data"), "xytext": (4, 0), "textcoords": "offset points"}
        text = f"{limit.scheme}\n{limit.label}"
        axes.annotate(text, (1, limit.celsius), va="center", fontsize=7, color=style.VERMILION, **place)
    low, high = min([low, *(limit.celsius for limit in limits)]), max([high, *(limit.celsius for limit in limits)])
    margin = max(0.05 * (high - low), 0.5)
    axes.set_ylim(low - margin, high + margin)
    return legend


def _label(axes: Axes, sweep: Sweep) -> None:
    axes.set_xlim(0, 1)
    axes.set_xlabel(f"{sweep.basis.capitalize()} fraction of {style.short(sweep.labels[0])}")
    axes.set_ylabel("Flash point, °C")
    axes.set_title(style.wrapped(" + ".join(map(style.short, sweep.labels)), 56))
    if not np.isfinite(axes.dataLim.intervaly).all():
        axes.set_yticks([])
