"""`fpjax validate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fpjax.cli.console import print_json, say, show
from fpjax.cli.options import (
    BasisOption,
    JsonOption,
    KeepOption,
    LayoutOption,
    RestOption,
    SheetOption,
    UnitOption,
    with_solver_options,
)
from fpjax.present.text.experiments import errors

if TYPE_CHECKING:
    import pandas as pd

PlotOption = Annotated[Path | None, typer.Option("--plot", metavar="PICTURE", help="Predicted against measured.")]


@with_solver_options
def command(
    file: Annotated[
        str | None,
        typer.Argument(metavar="FILE", help="A table with a measured_C column. Default: the published measurements."),
    ] = None,
    basis: BasisOption = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT", help="Also write a row per measurement.")
    ] = None,
    plot: PlotOption = None,
    as_json: JsonOption = False,
    sheet: SheetOption = None,
    layout: LayoutOption = None,
    unit: UnitOption = None,
    keep: KeepOption = None,
    rest: RestOption = None,
    *,
    options: dict[str, Any],
) -> None:
    """Compare predictions with measured flash points."""
    from fpjax.files.output.results import check_table_output, write_table
    from fpjax.tasks.validate.command import validate

    inputs = [file, *options.get("data", ())]
    if output:
        check_table_output(output, inputs)
    check_plot(plot, inputs)
    table = validate(file, basis=basis, sheet=sheet, layout=layout, unit=unit, keep=keep or (), rest=rest, **options)
    if output:
        write_table(table, output)
    save_plot(table, plot)
    if as_json:
        print_json(summary(table))
        return
    show([errors(table)])
    for source in table.attrs.get("sources", ()):
        say(f"measured by {source}")


def check_plot(path: Path | None, inputs: list[Any]) -> None:
    """Refuse a picture that could not be written, before any work is done."""
    if path:
        from fpjax.present.plots.pictures import check_picture

        check_picture(path, inputs)


def save_plot(table: "pd.DataFrame", path: Path | None) -> None:
    """Draw predicted against measured flash points, if a picture was asked for."""
    if path:
        from fpjax.present.plots.pictures import plot_parity, save_picture

        save_picture(plot_parity(table), path)


def summary(table: "pd.DataFrame") -> dict[str, Any]:
    """What `--json` prints: the model, the error figures and the notices."""
    return {"model": table.attrs["fpjax"]["model"], **{k: v for k, v in table.attrs.items() if k != "fpjax"}}
