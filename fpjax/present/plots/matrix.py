"""A screen's pairs drawn as a matrix."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from fpjax.core.arguments import checks_arguments
from fpjax.core.errors import InputError
from fpjax.present.plots import style
from fpjax.present.plots.pairs import Pairs
from fpjax.present.plots.style import Legend
from fpjax.present.plots.tables import Table, read_result, require_columns
from fpjax.present.text.wording import shown_names
from fpjax.runs.screen_folder import open_screen

MOST_WITH_NUMBERS, MOST_WITH_NAMES = 24, 200  # solvents along a side
NAME_WIDTH = 32
_SPLIT_MARK: dict[str, Any] = {"marker": "o", "color": "white", "markeredgecolor": style.INK, "markeredgewidth": 0.3}
_REACTION_MARK: dict[str, Any] = {"marker": "x", "color": style.BLUE, "markeredgewidth": 0.7}


@checks_arguments
def plot_matrix(table: Table) -> Figure:
    """Each pair's depression below its ingredients, with the solvents ordered by family and then by flash point.

    `table` is what `fpjax.screen` returns, or a screen's folder. For triples, a cell is the deepest that holds both.
    """
    if not isinstance(table, pd.DataFrame):
        return draw_matrix(Pairs.of_folder(open_screen(table)))
    blends, provenance = read_result(table)
    require_columns(blends, ["component_1", "component_2", "depression_K", "worse_class", "status"], "a screen")
    if blends.empty:
        raise InputError("the table has no blends to draw")
    names = pd.unique(blends.filter(regex=r"^component_\d$").to_numpy(str).ravel())
    return draw_matrix(Pairs.of([blends], names.tolist(), provenance))


def draw_matrix(pairs: Pairs) -> Figure:
    """The depression of each pair of a screen, as a colored cell."""
    rows, columns = pairs.sides()
    count = max(len(rows), len(columns))
    cell = _cell_inches(count)
    points = min(8.0, 62 * cell) if count <= MOST_WITH_NAMES else 0.0
    labels = shown_names(pairs.names, pairs.provenance)
    left, below = (_inches([labels[at] for at in side], points) for side in (rows, columns))
    width, height = max(cell * len(columns) + left + 1.8, 4.5), max(cell * len(rows), 2.0) + below + 1.3
    with style.new_figure(width, height, "compressed") as figure:
        axes = figure.add_subplot()
        legend = _cells(axes, pairs, np.ix_(rows, columns), cell)
        legend |= _marks(axes, pairs, np.ix_(rows, columns), cell) if count <= MOST_WITH_NAMES else {}
        for side, members in (("y", rows), ("x", columns)):
            _names(axes, side, [labels[at] for at in members], points)
            _families(axes, side, [pairs.families[at] for at in members], cell)
        style.add_legend(figure, legend, columns=min(4, int(width / 2.2)))
    return figure


def _cell_inches(count: int) -> float:
    """Room for a number, else for a name, else for a pixel."""
    if count <= MOST_WITH_NUMBERS:
        return 0.28
    return max(6.7 / count, 0.09) if count <= MOST_WITH_NAMES else max(9 / count, 0.007)


def _inches(names: Sequence[str], points: float) -> float:
    return min(max(map(len, names)), NAME_WIDTH) * 0.56 * points / 72


def _cells(axes: Axes, pairs: Pairs, block: Any, cell: float) -> Legend:
    depression, worse = pairs.depression_K[block], pairs.worse[block]
    scale = Normalize(0, max(np.ceil(np.nanmax(depression, initial=0)), 2), clip=True)
    image, legend = style.HEAT(scale(np.nan_to_num(depression))), Legend()
    image[np.isnan(depression)] = to_rgba("white")
    for label, flags, color in (
        (style.NO_FLASH_LABEL, pairs.no_flash, style.NO_FLASH_COLOR),
        (style.UNKNOWN_LABEL, pairs.unknown, style.UNKNOWN_COLOR),
    ):
        if (blank := flags[block] & np.isnan(depression)).any():
            image[blank], legend[label] = to_rgba(color), Patch(color=color)
    off_diagonal = block[0] != block[1]
    if (np.isnan(depression) & ~pairs.no_flash[block] & ~pairs.unknown[block] & off_diagonal).any():
        asked = pairs.provenance["settings"] if pairs.provenance else {}
        filtered = asked.get("one_liquid") or asked.get("max_flash") is not None
        legend["not kept" if filtered else "not screened"] = Patch(
            facecolor="white", edgecolor=style.GRAY, linewidth=0.5
        )
    axes.imshow(image, interpolation="none" if max(depression.shape) <= MOST_WITH_NAMES else "nearest")

    if max(depression.shape) <= MOST_WITH_NUMBERS:
        for row, column in np.argwhere(depression >= 0.5):
            ink = "white" if scale(depression[row, column]) > 0.6 else style.INK
            axes.text(column, row, f"{depression[row, column]:.1f}", ha="center", va="center", size=6.5, color=ink)
    if worse.any():
        look: dict[str, Any] = {"marker": "s", "facecolors": "none", "edgecolors": style.NAVY}
        rows, columns = np.nonzero(worse)
        axes.scatter(columns, rows, max(66 * cell, 1.2) ** 2, linewidths=np.clip(9 * cell, 0.2, 1.3), zorder=4, **look)
        legend["worse hazard class than any ingredient"] = Patch(facecolor="white", edgecolor=style.NAVY, linewidth=1.3)

    what = "Deepest depression with any third solvent" if pairs.triples else "Depression below both pure liquids"
    tall, wide = max(cell * depression.shape[0], 2.0), max(cell * depression.shape[1], 0.5)  # inches
    bar = min(tall, 4.0)
    shape: dict[str, Any] = {"shrink": bar / tall, "aspect": bar / 0.13, "pad": 0.1 / wide, "fraction": 0.3 / wide}
    axes.figure.colorbar(ScalarMappable(scale, style.HEAT), ax=axes, label=f"{what}, K", **shape)
    return legend


def _marks(axes: Axes, pairs: Pairs, block: Any, cell: float) -> Legend:
    """In a corner of the cell where it holds a number, and else in its middle."""
    shift = 0.32 if max(pairs.splits[block].shape) <= MOST_WITH_NUMBERS else 0.0
    size, legend = (3.0 if shift else min(26 * cell, 4.0)), Legend()
    for label, flags, side, look in (
        ("two liquids", pairs.splits & ~(pairs.may_react & (not shift)), 1, _SPLIT_MARK),
        ("may react", pairs.may_react, -1, _REACTION_MARK),
    ):
        rows, columns = np.nonzero(flags[block])
        if len(rows):
            axes.plot(columns + side * shift, rows - shift, linestyle="none", markersize=size, zorder=5, **look)
            legend[label] = Line2D([], [], linestyle="none", markersize=4, **look)
    return legend


def _names(axes: Axes, side: str, names: Sequence[str], points: float) -> None:
    labels = [style.short(name, NAME_WIDTH) for name in names] if points else []
    getattr(axes, f"set_{side}ticks")(range(len(labels)), labels, size=points or 1, rotation=90 if side == "x" else 0)
    axes.tick_params(length=0, pad=2)


def _families(axes: Axes, side: str, families: Sequence[str], cell: float) -> None:
    """Rules between the families, and their names opposite those of the solvents wherever there is room."""
    sizes = {family: len(list(members)) for family, members in groupby(families)}
    ends = np.cumsum(list(sizes.values())) - 0.5
    for end in ends[:-1]:
        (axes.axvline if side == "x" else axes.axhline)(end, color=style.GRAY, linewidth=0.4)
    named = {
        family: end - size / 2 for (family, size), end in zip(sizes.items(), ends, strict=True) if size * cell > 0.08
    }
    opposite = axes.secondary_xaxis("top") if side == "x" else axes.secondary_yaxis("right")
    look: dict[str, Any] = {"size": 8 if cell > 0.12 else 7, "style": "italic", "rotation": 90 if side == "x" else 0}
    opposite.set_ticks(list(named.values()), list(named), color=style.GRAY, **look)
    opposite.tick_params(length=0, pad=3)
