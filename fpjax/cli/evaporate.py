"""`fpjax evaporate`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import fpjax
from fpjax.cli.console import show
from fpjax.cli.options import BasisOption, RestOption, with_solver_options
from fpjax.present.text.evaporate import drying


@with_solver_options
def command(
    amounts: Annotated[list[str], typer.Argument(metavar="NAME=AMOUNT...", help="Such as acetone=30 xylene=70.")],
    basis: BasisOption = None,
    rest: RestOption = None,
    at: Annotated[str, typer.Option(metavar="C", help="The liquid's temperature: 20, 77F, 298K.")] = "20",
    steps: Annotated[int, typer.Option(metavar="N", help="Even steps of the mass that is gone.")] = 99,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT", help="Every step, as .parquet, .csv or .xlsx.")
    ] = None,
    plot: Annotated[Path | None, typer.Option(metavar="PICTURE", help="Draw the way: .png, .svg or .pdf.")] = None,
    *,
    options: dict[str, Any],
) -> None:
    """Follow an open liquid as it dries, and find its lowest flash point on the way."""
    if plot:
        from fpjax.present.plots.pictures import check_picture, plot_evaporation, save_picture

        check_picture(plot, options.get("data", ()))
    table = fpjax.evaporate(amounts, basis=basis, rest=rest, at=at, steps=steps, output=output, **options)
    if plot:
        save_picture(plot_evaporation(table), plot)
    show(drying(table.to_dict("records")))
