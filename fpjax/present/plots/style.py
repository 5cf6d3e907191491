"""What all pictures share: colors that survive color blindness and grayscale, type sizes, and text that stays text."""

import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, Literal

import matplotlib as mpl
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.text import Text

from fpjax.chemistry.hazard import LIMITS, Limit
from fpjax.present.plots.fonts import QuietFigure, add_fallback_fonts
from fpjax.present.text.wording import flash_text

Legend = dict[str, Any]
"""By label: an artist, or a tuple of them to draw on top of each other."""

# Okabe and Ito's palette
BLUE, VERMILION, GREEN, ORANGE, PURPLE, SKY = "#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9"
INK, GRAY, NAVY, GAP_COLOR = "#1a1a1a", "#666666", "#08306b", "#eeeeee"

# In every picture, darker is more dangerous.
HEAT = LinearSegmentedColormap.from_list("heat", mpl.colormaps["YlOrBr"](np.linspace(0.03, 1, 64)))

# How a row without a flash point is named and filled, by whether that is a finding (no_flash) or a failure.
NO_FLASH_LABEL, NO_FLASH_COLOR = "no flash point", "#cfc9e3"
UNKNOWN_LABEL, UNKNOWN_COLOR = "not solved", "#969696"

STAR: dict[str, Any] = {
    "marker": "*",
    "markersize": 12,
    "markerfacecolor": "white",
    "markeredgecolor": INK,
    "markeredgewidth": 0.8,
    "linestyle": "none",
    "clip_on": False,
    "zorder": 6,
}
LIMIT_DASHES = (0, (5, 2))
# NFPA's other limits would be drawn on top of those of GHS.
DRAWN_LIMITS = [limit for limit in LIMITS if limit.scheme == "GHS" or limit.label == "100 °F"]

_RC: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.labelsize": 9,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "legend.fontsize": 8,
    "legend.handlelength": 2.6,
    "legend.frameon": False,
    "axes.linewidth": 0.7,
    "hatch.linewidth": 0.4,
    "text.usetex": False,
    "text.parse_math": False,
}
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


@contextmanager
def new_figure(
    width: float, height: float, layout: Literal["constrained", "compressed"] = "constrained"
) -> Iterator[Figure]:
    """A figure of its own, in inches, that pyplot knows nothing of."""
    with mpl.rc_context(_RC):
        figure = QuietFigure((width, height), dpi=150, layout=layout)
        FigureCanvasAgg(figure)
        yield figure
        for text in figure.findobj(Text):
            text.set_parse_math(False)
        add_fallback_fonts(figure)


def add_legend(figure: Figure, entries: Legend, columns: int) -> None:
    """One legend below the axes, with labels exactly as they are given."""
    if entries:
        # Matplotlib leaves out labels that start with an underscore, so they are set afterwards.
        legend = figure.legend(list(entries.values()), ["-"] * len(entries), loc="outside lower center", ncols=columns)
        for text, label in zip(legend.get_texts(), entries, strict=True):
            text.set_text(label)


def short(name: object, width: int = 40) -> str:
    """A user's text on one line, without the characters that an SVG file may not hold."""
    text = _UNPRINTABLE.sub(" ", str(name))
    return text if len(text) <= width else f"{text[: width - 1]}…"


def wrapped(name: str, width: int) -> str:
    """A user's name on up to about three lines."""
    return textwrap.fill(short(name, 3 * width), width)


def number(value: float, decimals: int = 1) -> str:
    """With a true minus sign, and never a negative zero."""
    return f"{value:z.{decimals}f}".replace("-", "−")


def celsius_text(celsius: float) -> str:
    """A flash point with its unit and a true minus sign."""
    return f"{flash_text(celsius)} °C".replace("-", "−")


def limits_within(low_C: float, high_C: float) -> Sequence[Limit]:
    """The class limits that are drawn in this range of temperatures."""
    return [limit for limit in DRAWN_LIMITS if low_C < limit.celsius < high_C]


def model_name(provenance: Mapping[str, Any] | None) -> str:
    """What the legend calls the predicted curve."""
    if provenance is None:
        return "predicted"
    return provenance["model"] + ("" if provenance["settings"]["split"] else ", split ignored")
