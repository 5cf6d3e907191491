"""`fpjax fit`."""

from pathlib import Path
from typing import Annotated, Any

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
from fpjax.cli.validate import PlotOption, check_plot, save_plot, summary
from fpjax.core.errors import InputError
from fpjax.present.text.experiments import errors, fitted_parameters


@with_solver_options
def command(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="A table with a measured_C column, or - for standard input.")
    ],
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="FITTED.toml", help="The data file to write, for --data.")
    ] = None,
    basis: BasisOption = None,
    loss: Annotated[
        str, typer.Option(metavar="absolute|squares", help="Least absolute deviation, or least squares.")
    ] = "absolute",
    alpha: Annotated[
        float | None, typer.Option(metavar="A", help="Hold NRTL's alpha at this. Default: fit it.")
    ] = None,
    fit_pure: Annotated[bool, typer.Option("--fit-pure", help="Fit the pure flash points too.")] = False,
    keep_pairs: Annotated[bool, typer.Option("--keep-pairs", help="Hold the pairs that --data gives.")] = False,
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
    """Fit pair parameters to measured flash points. Here --model is nrtl unless given."""
    from fpjax.tasks.fit.command import fit

    check_plot(plot, [file, *options.get("data", ())])
    if plot and output and plot.resolve() == output.resolve():
        raise InputError(f"--plot and -o are both {plot}; name two files")
    choices: dict[str, Any] = {"loss": loss, "alpha": alpha, "fit_pure": fit_pure, "keep_pairs": keep_pairs}
    table = fit(
        file,
        output,
        basis=basis,
        sheet=sheet,
        layout=layout,
        unit=unit,
        keep=keep or (),
        rest=rest,
        **choices,
        **options,
    )
    save_plot(table, plot)
    if as_json:
        print_json(summary(table))
    else:
        show([fitted_parameters(table), errors(table)])
    if output:
        say(f"wrote {output}; use it with --model {table.attrs['fpjax']['model']} --data {output}")
