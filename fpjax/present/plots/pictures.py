"""The pictures, and their files."""

from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import IO, Any

import matplotlib as mpl
from matplotlib.figure import Figure

from fpjax.core.atomic import atomic
from fpjax.core.errors import InputError
from fpjax.files.output.results import check_output
from fpjax.present.plots.binary import plot_binary
from fpjax.present.plots.drying import plot_evaporation
from fpjax.present.plots.matrix import plot_matrix
from fpjax.present.plots.parity import plot_parity
from fpjax.present.plots.ternary import plot_ternary

__all__ = [
    "check_picture",
    "plot_binary",
    "plot_evaporation",
    "plot_matrix",
    "plot_parity",
    "plot_ternary",
    "save_picture",
]

DPI = 200
# Without dates, the same picture is the same file.
FORMATS: dict[str, dict[str, Any]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def check_picture(path: str | PathLike[str], inputs: Iterable[object] = ()) -> None:
    """Refuse, before any work, a picture that could not be written."""
    if _format(path) not in FORMATS:
        raise InputError(f"cannot tell the format of the picture {path}; end its name in .png, .svg or .pdf")
    check_output(path, inputs)


def save_picture(figure: Figure, path: str | PathLike[str]) -> None:
    """Write `figure` whole or not at all, in the format that the name ends in."""
    check_picture(path)
    with atomic(path) as draft, draft.open("wb") as file:
        write_picture(figure, file, _format(path))


def write_picture(figure: Figure, file: IO[bytes], format: str, dpi: float = DPI) -> None:
    """Write `figure` to an open file, so that the same figure always gives the same bytes."""
    with mpl.rc_context({"pdf.fonttype": 42, "svg.hashsalt": "fpjax"}):  # journals refuse Type 3 fonts
        figure.savefig(file, format=format, dpi=dpi, metadata=FORMATS[format], bbox_inches="tight", pad_inches=0.06)


def _format(path: str | PathLike[str]) -> str:
    return Path(path).suffix.lower().removeprefix(".")
