"""Closed-cup flash points of liquid mixtures, solved in batches with JAX."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fpjax.core.errors import InputError, MissingData

if TYPE_CHECKING:
    from fpjax.present.plots.pictures import plot_binary, plot_evaporation, plot_matrix, plot_parity, plot_ternary
    from fpjax.present.report.command import report
    from fpjax.tasks.batch import batch
    from fpjax.tasks.blend.command import blend
    from fpjax.tasks.design.command import design
    from fpjax.tasks.evaporate.command import evaporate
    from fpjax.tasks.fit.command import fit
    from fpjax.tasks.grid import grid
    from fpjax.tasks.mixture import Mixture
    from fpjax.tasks.point import point
    from fpjax.tasks.replace.command import replace
    from fpjax.tasks.screen.command import screen
    from fpjax.tasks.solvents import solvents
    from fpjax.tasks.validate.command import validate

__version__ = "0.2.0"

__all__ = [
    "InputError",
    "MissingData",
    "Mixture",
    "batch",
    "blend",
    "design",
    "evaporate",
    "fit",
    "grid",
    "plot_binary",
    "plot_evaporation",
    "plot_matrix",
    "plot_parity",
    "plot_ternary",
    "point",
    "replace",
    "report",
    "screen",
    "solvents",
    "validate",
]


def __getattr__(name: str) -> Any:
    # Importing on first use keeps JAX, pandas and matplotlib out of commands that do not need them.
    if name not in __all__:
        raise AttributeError(f"module 'fpjax' has no attribute {name!r}")
    if name.startswith("plot_"):
        module = "present.plots.pictures"
    elif name == "report":
        module = "present.report.command"
    elif name in ("blend", "design", "evaporate", "fit", "replace", "screen", "validate"):
        module = f"tasks.{name}.command"
    else:
        module = f"tasks.{name.lower()}"
    return getattr(import_module(f"fpjax.{module}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
