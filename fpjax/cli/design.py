"""`fpjax design`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import fpjax
from fpjax.cli.console import say, show
from fpjax.cli.options import BOUNDS_HELP, BasisOption, SheetOption, with_solver_options
from fpjax.core.grammar import agreeing, counted
from fpjax.present.text.experiments import run_list

if TYPE_CHECKING:
    pass

MAP_STEPS = 100


def _flag(name: str, metavar: str, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help)


@with_solver_options
def command(
    ingredients: Annotated[
        list[str] | None,
        typer.Argument(metavar="NAME[=LOW-HIGH]...", help=f"Components, with any bounds. {BOUNDS_HELP}"),
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT", help="The run sheet: .csv, .xlsx or .parquet.")
    ] = None,
    runs: Annotated[int | None, _flag("--runs", "N", "Default: what the method needs.")] = None,
    basis: BasisOption = None,
    min_flash: Annotated[str | None, _flag("--min-flash", "TEMPERATURE", "No run flashes below this.")] = None,
    max_flash: Annotated[str | None, _flag("--max-flash", "TEMPERATURE", "No run flashes above this.")] = None,
    one_liquid: Annotated[bool, typer.Option("--one-liquid", help="No run splits.")] = False,
    method: Annotated[
        str | None, _flag("--method", "NAME", "d-optimal (the default), lattice, centroid, vertices or space-filling.")
    ] = None,
    scheffe: Annotated[
        str | None, _flag("--scheffe", "MODEL", "linear, quadratic (the default), special-cubic or cubic.")
    ] = None,
    for_fit: Annotated[
        str | None, _flag("--for-fit", "MODEL", "Choose the runs that best fix this model's parameters.")
    ] = None,
    confirm: Annotated[Path | None, _flag("--confirm", "DIR", "Choose runs that check this screen's top hits.")] = None,
    sample_grams: Annotated[float, _flag("--sample-grams", "G", "The size of each sample.")] = 100.0,
    seed: Annotated[int, _flag("--seed", "N", "Decides the run order and all other chance.")] = 0,
    table: Annotated[str | None, _flag("--table", "FILE", "Components, as columns name, min and max.")] = None,
    sheet: SheetOption = None,
    plot: Annotated[Path | None, _flag("--plot", "PICTURE", "Draw three components' runs over their map.")] = None,
    *,
    options: dict[str, Any],
) -> None:
    """A run sheet for experiments on mixtures, within bounds on fractions and flash point."""
    from fpjax.files.output.results import check_table_output, write_table
    from fpjax.tasks.design.sheet import sheet_names

    inputs = [table, *options.get("data", ())]
    if output:
        check_table_output(output, inputs)
    if plot:
        from fpjax.present.plots.pictures import check_picture, save_picture
        from fpjax.results.replay import Replay

        check_picture(plot)
    runs_sheet = fpjax.design(
        ingredients or (),
        runs=runs,
        basis=basis,
        min_flash=min_flash,
        max_flash=max_flash,
        one_liquid=one_liquid,
        method=method,
        scheffe=scheffe,
        for_fit=for_fit,
        confirm=confirm,
        sample_grams=sample_grams,
        seed=seed,
        table=table,
        sheet=sheet,
        **options,
    )
    names = sheet_names(runs_sheet)
    if plot:
        if len(names) != 3:
            raise fpjax.InputError(f"--plot draws a map of three components, and this design has {len(names)}")
        record = runs_sheet.attrs["fpjax"]  # a screen's own solvents are known only to it
        grid = Replay.of(record, [own["name"] for own in record["ingredients"]]).grid(MAP_STEPS, runs_sheet["basis"][0])
        save_picture(fpjax.plot_ternary(grid, design=runs_sheet), plot)
    if output:
        write_table(runs_sheet, output)
    show([run_list(runs_sheet, names)])
    if output:
        noted = int((runs_sheet["warnings"] != "").sum())
        say(f"wrote {counted(len(runs_sheet), 'run')} to {output}; {noted} {agreeing(noted, 'carry')} warnings")
