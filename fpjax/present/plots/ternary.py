"""A triple's flash point as a map."""

from typing import Any

import mpltern  # noqa: F401 (registers the projection)
import numpy as np
import pandas as pd
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, MultipleLocator
from matplotlib.tri import Triangulation
from numpy.typing import NDArray

from fpjax.core.arguments import checks_arguments
from fpjax.core.arrays import Floats
from fpjax.core.errors import InputError
from fpjax.present.plots import style
from fpjax.present.plots.style import Legend
from fpjax.present.plots.sweep import Minimum, Sweep
from fpjax.present.plots.tables import Table

TernaryAxes = Any  # mpltern has no type annotations

CORNERS = np.array([[0, np.sqrt(3) / 2], [-0.5, 0], [0.5, 0]])  # top, left, right
MOST_NUMBERED_RUNS = 30
LIMIT_DASHES = (style.LIMIT_DASHES, (0, (1, 1)), (0, (4, 1, 1, 1, 1, 1)), (0, (3, 1, 1, 1)))
SHORTEST_LIMIT = 0.025  # of an edge; a shorter line, in the tip of a corner, would be seen only in the legend


@checks_arguments
def plot_ternary(table: Table, design: pd.DataFrame | None = None) -> Figure:
    """A triple's map with contours, the split region, the class limits and the lowest point.

    `table` is what `fpjax.grid` returns, or its Parquet file. `design` is a sheet from `fpjax.design`, in any order
    of components and any basis; its runs are laid over the map.
    """
    sweep = Sweep.of(table, 3)
    return draw_ternary(sweep, sweep.lowest(), design)


def draw_ternary(sweep: Sweep, minimum: Minimum | None, design: pd.DataFrame | None = None) -> Figure:
    """A triple's flash point as contours, with the regions that split hatched, and the runs of a `design`."""
    cells = _cells(sweep.fractions)
    solved = cells[np.isfinite(sweep.celsius)[cells].all(axis=1)]
    with style.new_figure(6.0, 5.3) as figure:
        axes: TernaryAxes = figure.add_subplot(projection="ternary")
        legend = {}
        if len(solved):
            _contours(axes, sweep, solved)
            legend = _split_regions(axes, sweep, solved) | _limits(axes, sweep, solved)
        legend |= _blanks(axes, sweep, cells)
        if minimum:
            (star,) = axes.plot(*minimum.fractions[:, None], **style.STAR)
            legend[f"{minimum.label}, {style.celsius_text(minimum.celsius)}"] = star
        if design is not None:
            legend |= _runs(axes, sweep.overlay.runs(design), design["run"].tolist())
        _label(axes, sweep)
        style.add_legend(figure, legend, columns=4 if len(legend) <= 4 else 3)
    return figure


def _cells(fractions: Floats) -> NDArray[np.integer]:
    """The lattice's own small triangles. Longer ones would bridge rows that are not in the table."""
    points = fractions @ CORNERS
    try:
        triangles = Triangulation(*points.T).triangles
    except (RuntimeError, ValueError) as error:
        raise InputError("these compositions do not cover an area; draw a table from fpjax.grid") from error
    longest = np.linalg.norm(points[triangles] - points[np.roll(triangles, 1, axis=1)], axis=2).max(axis=1)
    return triangles[longest < 1.5 * np.median(longest)]


def _levels(celsius: Floats) -> Floats:
    """Round, even steps over most of the map, then growing ones, so that a steep corner does not flatten the rest."""
    low, most, high = np.nanquantile(celsius, [0, 0.9, 1])
    steep = high - low > 2.5 * (most - low)
    levels = MaxNLocator(7 if steep else 11, steps=[1, 2, 5, 10]).tick_values(
        low, max(most if steep else high, low + 1)
    )
    levels, step = list(np.round(levels, 6)), levels[1] - levels[0]
    if levels[0] > low:  # by rounding
        levels.insert(0, levels[0] - step)
    growing = (size for power in range(-1, 4) for size in np.array([1, 2, 5]) * 10.0**power if size > 1.5 * step)
    while levels[-1] < high:
        step = next(growing)
        levels.append(min(np.ceil(levels[-1] / step + 0.75) * step, np.ceil(high)))
    return np.array(levels)


def _contours(axes: TernaryAxes, sweep: Sweep, cells: NDArray[np.integer]) -> None:
    levels, colors = _levels(sweep.celsius), style.HEAT(np.linspace(0.72, 0, 256))
    palette = ListedColormap(colors)
    field = (*sweep.fractions.T, cells, np.nan_to_num(sweep.celsius, nan=levels[0]))  # no cell touches those stand-ins
    bands = axes.tricontourf(*field, levels=levels, cmap=palette, norm=BoundaryNorm(levels, 256))
    axes.tricontour(*field, levels=levels, colors="#5c3008", linewidths=0.35, linestyles="solid")
    bar = axes.figure.colorbar(bands, cax=axes.inset_axes([1.04, 0.2, 0.035, 0.8]), ticks=levels, drawedges=True)
    bar.set_ticklabels([f"{level:zg}".replace("-", "−") for level in levels])
    bar.set_label("Flash point, °C" + (f" ({style.model_name(sweep.provenance)})" if sweep.provenance else ""))


def _split_regions(axes: TernaryAxes, sweep: Sweep, cells: NDArray[np.integer]) -> Legend:
    phases, legend = np.nan_to_num(sweep.column("phases")), {}
    for count, label, hatch in ((2, "two liquids", "///"), (3, "three liquids", "xxx")):
        if (phases == count).any():
            field = (*sweep.fractions.T, cells, _eased(phases >= count, cells))
            region = axes.tricontourf(*field, levels=[0.5, 1.5], colors="none", hatches=[hatch])
            region.set(edgecolor=(0, 0, 0, 0.35), linewidth=0)
            if (phases[cells] < count).any():
                axes.tricontour(*field, levels=[0.5], colors=style.INK, linewidths=0.9)
            legend[label] = Patch(facecolor="white", edgecolor=style.INK, hatch=hatch, linewidth=0.7)
    return legend


def _eased(inside: NDArray[np.bool_], cells: NDArray[np.integer]) -> Floats:
    """A field whose 0.5 contour runs smoothly between the grid's points, and leaves each on its own side."""
    field, corners = inside.astype(float), cells.ravel()
    touching = np.maximum(np.bincount(corners, minlength=len(field)), 1)
    for _ in range(12):
        field = np.bincount(corners, field[cells].mean(axis=1).repeat(3), len(field)) / touching
        field = np.where(inside, np.maximum(field, 0.51), np.minimum(field, 0.49))
    return field


def _limits(axes: TernaryAxes, sweep: Sweep, cells: NDArray[np.integer]) -> Legend:
    field, legend = (*sweep.fractions.T, cells, np.nan_to_num(sweep.celsius)), {}
    for limit in style.limits_within(sweep.celsius[cells].min(), sweep.celsius[cells].max()):
        above = sweep.celsius[cells] > limit.celsius
        crossed = cells[above.any(axis=1) & ~above.all(axis=1)]
        if not len(crossed) or np.ptp(sweep.fractions[crossed.ravel()], axis=0).max() < SHORTEST_LIMIT:
            continue
        dashes = LIMIT_DASHES[style.DRAWN_LIMITS.index(limit)]
        axes.tricontour(*field, levels=[limit.celsius], colors=style.NAVY, linewidths=1.5, linestyles=[dashes])
        legend[f"{limit.scheme} limit, {limit.label}"] = Line2D([], [], color=style.NAVY, linestyle=dashes)
    return legend


def _blanks(axes: TernaryAxes, sweep: Sweep, cells: NDArray[np.integer]) -> Legend:
    """A failure marks every cell that it touches. "No flash point" claims only cells where no corner has one."""
    legend = {}
    for label, rows, filled, color in (
        (style.NO_FLASH_LABEL, sweep.no_flash, sweep.no_flash[cells].all(axis=1), style.NO_FLASH_COLOR),
        (style.UNKNOWN_LABEL, sweep.unknown, sweep.unknown[cells].any(axis=1), style.UNKNOWN_COLOR),
    ):
        if filled.any():
            axes.tricontourf(*sweep.fractions.T, cells[filled], np.ones(len(rows)), levels=[0, 2], colors=color)
        if len(alone := np.setdiff1d(np.flatnonzero(rows), cells[filled])):
            axes.plot(*sweep.fractions[alone].T, "o", color=color, markersize=3.5, zorder=3, clip_on=False)
        if rows.any():
            legend[label] = Patch(color=color)
    return legend


def _runs(axes: TernaryAxes, fractions: Floats, runs: list[Any]) -> Legend:
    places, place_of_run = np.unique(fractions.round(9), axis=0, return_inverse=True)
    look: dict[str, Any] = {"markerfacecolor": "white", "markeredgecolor": style.INK, "markeredgewidth": 0.8}
    (dots,) = axes.plot(*places.T, "o", markersize=5, zorder=7, clip_on=False, **look)
    if len(runs) > MOST_NUMBERED_RUNS:
        return {"runs": dots}
    for index, place in enumerate(places):
        text = ", ".join(style.short(run, 8) for run, at in zip(runs, place_of_run, strict=True) if at == index)
        box = {"boxstyle": "round,pad=0.28,rounding_size=0.7", "facecolor": "white", "linewidth": 0.8}
        axes.text(*place, text, ha="center", va="center_baseline", fontsize=7, zorder=8, bbox=box)
    return {"runs, by number": dots}


def _label(axes: TernaryAxes, sweep: Sweep) -> None:
    for axis, name in zip((axes.taxis, axes.laxis, axes.raxis), sweep.labels, strict=True):
        space = " " if len(name) <= 16 else "\n"
        axis.set_label_text(f"{sweep.basis.capitalize()} fraction of{space}{style.short(name, 32)}")
        axis.set_label_position("tick1")
        axis.set_ticks([0.2, 0.4, 0.6, 0.8])
        axis.set_minor_locator(MultipleLocator(0.1))
        axis.labelpad = 10
    axes.tick_params(labelsize=8, labelrotation="horizontal", length=5, width=0.7, pad=4)
    for name, (x, y), shift in zip(sweep.labels, ((0.5, 1), (0, 0), (1, 0)), (10, -18, -18), strict=True):
        place = {"xycoords": "axes fraction", "xytext": (0, shift), "textcoords": "offset points"}
        upright = "bottom" if shift > 0 else "top"
        axes.annotate(style.wrapped(name, 18), (x, y), ha="center", va=upright, weight="bold", **place)
