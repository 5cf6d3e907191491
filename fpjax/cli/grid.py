"""`fpjax grid`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import fpjax
from fpjax.cli.console import show
from fpjax.cli.options import with_solver_options
from fpjax.cli.progress import SchedulerOption, showing_progress
from fpjax.present.text.row import lowest_row

if TYPE_CHECKING:
    import pandas as pd

    from fpjax.present.plots.overlay import Measured

FINEST_PICTURE = {2: 2000, 3: 300}  # steps, by the number of components; finer than this, a picture looks the same


@with_solver_options
def command(
    names: Annotated[list[str], typer.Argument(metavar="NAME NAME...", help="The components.")],
    steps: Annotated[int, typer.Option(metavar="N", help="Intervals along each edge: 100 gives steps of 1%.")] = 100,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT", help="A .parquet, .csv or .xlsx file.")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="PICTURE", help="Draw a pair's curve or a triple's map: .png, .svg, .pdf.")
    ] = None,
    measured: Annotated[
        str | None, typer.Option(metavar="FILE", help="Lay a table's measured_C over a pair's curve.")
    ] = None,
    measured_basis: Annotated[
        str | None, typer.Option(metavar="mole|mass|volume", help="What its amounts measure, if they carry no unit.")
    ] = None,
    basis: Annotated[str, typer.Option(metavar="mole|mass|volume", help="What the even steps measure.")] = "mole",
    interval: Annotated[bool, typer.Option("--interval", help="Add 90% intervals.")] = False,
    scheduler: SchedulerOption = None,
    *,
    options: dict[str, Any],
) -> None:
    """Flash points over every composition of one mixture."""
    if output is None and plot is None:
        raise fpjax.InputError("say where the grid goes: -o OUT for a table, --plot PICTURE for a picture, or both")
    if plot:
        _check_picture(plot, len(names))
    if measured or measured_basis:
        _check_measured(measured, plot is not None and len(names) == 2, output)
    # Read before the grid is solved, so that a fault in the file costs no work.
    points = _read_measured(measured, measured_basis, names, basis, options) if measured else None
    shared = {"basis": basis, "interval": interval, **options}
    drawn_steps = min(steps, FINEST_PICTURE[len(names)]) if plot else None
    with showing_progress("points") as progress:
        top = None if drawn_steps == steps else 1
        table = fpjax.grid(names, steps, output=output, top=top, scheduler=scheduler, progress=progress, **shared)
    show(lowest_row(table))
    if plot and drawn_steps:
        _draw(table if top is None else fpjax.grid(names, drawn_steps, **shared), plot, points)


def _check_picture(path: Path, components: int) -> None:
    if components not in FINEST_PICTURE:
        raise fpjax.InputError(f"--plot draws two or three components, not {components}")
    from fpjax.present.plots.pictures import check_picture

    check_picture(path)


def _check_measured(file: str | None, has_curve: bool, output: Path | None) -> None:
    from fpjax.files.output.results import check_output

    if not file:
        raise fpjax.InputError("--measured-basis describes the table of --measured; name that too")
    if not has_curve:
        raise fpjax.InputError("--measured is drawn over a pair's curve, so it needs two names and --plot")
    if output:
        check_output(output, [file])


def _read_measured(
    file: str, file_basis: str | None, names: list[str], basis: Any, options: dict[str, Any]
) -> "Measured":
    from fpjax.files.datafile.load import load_settings
    from fpjax.present.plots.overlay import Overlay

    _, catalog = load_settings(**options)
    return Overlay([catalog.ingredient(name).name for name in names], basis, catalog).measurements(file, file_basis)


def _draw(table: "pd.DataFrame", path: Path, measured: "Measured | None") -> None:
    from fpjax.present.plots.binary import draw_binary
    from fpjax.present.plots.pictures import plot_ternary, save_picture
    from fpjax.present.plots.sweep import Sweep

    if "component_3" in table:
        save_picture(plot_ternary(table), path)
    else:
        sweep = Sweep.of(table, 2)
        save_picture(draw_binary(sweep, sweep.lowest(), measured), path)
