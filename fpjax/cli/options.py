"""The flags that several commands share."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from fpjax.chemistry.mixtures.models import MODELS
from fpjax.chemistry.pure.routes import ROUTES
from fpjax.core.errors import InputError
from fpjax.core.settings import DEFAULT_MODEL, MEASURED

BasisOption = Annotated[
    str | None,
    typer.Option("--basis", metavar="mole|mass|volume", help="What amounts measure. Volume is unmixed, at 20 °C."),
]
BOUNDS_HELP = (
    "Bounds are percentages (ethanol=10-40, acetone=0.1-0.5%), or fractions of 1 if none is above 1 or has a %."
)
SHARED_PANEL = "Model and data"
JsonOption = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def _table_flag(name: str, metavar: str, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help, rich_help_panel="Reading the table")


SheetOption = Annotated[str | None, _table_flag("--sheet", "NAME", "The worksheet, by name or by number from 1.")]
LayoutOption = Annotated[
    str | None,
    _table_flag(
        "--layout", "wide|numbered|long", "A column per solvent; component_1, fraction_1, ...; or a row per ingredient."
    ),
]
UnitOption = Annotated[str | None, _table_flag("--unit", "UNIT", "The unit of bare amounts, such as %, g or parts.")]
RestOption = Annotated[
    str | None,
    typer.Option("--rest", metavar="water|solids", help="What the amounts leave of 100%, or list as undisclosed."),
]
KeepOption = Annotated[
    list[str] | None, _table_flag("--keep", "COLUMN", "Pass this column through without reading it; may be repeated.")
]


def priced(item: str) -> tuple[str, str]:
    """The name and the price of one `--price NAME=PRICE`."""
    name, _, price = item.rpartition("=")
    if not name:
        raise InputError(f"--price {item!r} is not NAME=PRICE; write as in --price ethanol=1.50")
    return name, price


def _shared(flag: str, help: str, metavar: str | None = None) -> Any:
    return typer.Option(flag, help=help, metavar=metavar, rich_help_panel=SHARED_PANEL)


def _solver_flags(
    model: Annotated[str, _shared("--model", ", ".join(MODELS), "NAME")] = DEFAULT_MODEL,
    data: Annotated[list[Path] | None, _shared("--data", "A TOML file or a solvent list; repeatable.", "FILE")] = None,
    split: Annotated[bool, _shared("--split/--no-split", "Let the liquid split into several.")] = True,
    precision: Annotated[int, _shared("--precision", "Bits of floating point.", "64|32")] = 64,
    device: Annotated[str | None, _shared("--device", "Where to compute. Default: a GPU if any.", "cpu|gpu")] = None,
    pure: Annotated[str, _shared("--pure", "Source of pure flash points: " + ", ".join(ROUTES), "ROUTE")] = MEASURED,
    falling_limit: Annotated[
        bool, _shared("--falling-limit", "Flammability limits fall as temperature rises, after Gmehling-Rasmussen.")
    ] = False,
) -> None:
    """Only the signature is used."""


def with_solver_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the shared flags to a command, which receives those that the user typed as its `options` argument."""
    shared = inspect.signature(_solver_flags).parameters
    own = [parameter for name, parameter in inspect.signature(command).parameters.items() if name != "options"]
    context = inspect.Parameter("_context", inspect.Parameter.KEYWORD_ONLY, annotation=typer.Context)
    parameters = [p.replace(kind=inspect.Parameter.KEYWORD_ONLY) for p in (*own, *shared.values(), context)]

    @functools.wraps(command)
    def wrapper(_context: typer.Context, **arguments: Any) -> None:
        values = {name: arguments.pop(name) for name in shared}
        typed = {name for name in shared if getattr(_context.get_parameter_source(name), "name", "") != "DEFAULT"}
        command(**arguments, options={name: value for name, value in values.items() if name in typed})

    wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper
