"""`fpjax screen`."""

from pathlib import Path
from typing import Annotated, Any, cast

import typer

import fpjax
from fpjax.cli.console import say, show
from fpjax.cli.options import BOUNDS_HELP, with_solver_options
from fpjax.cli.progress import SchedulerOption, showing_progress
from fpjax.present.text.screen import top_blends

CANDIDATES = 1000  # rows read for the closing table, of which several may come to the same recipe


def _choice(flag: str, metavar: str, help: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=help, rich_help_panel="Which blends")


@with_solver_options
def command(
    solvents: Annotated[
        str, typer.Argument(metavar="LIST_OR_TOML", help="A solvent list, a screen file, or a tag such as common.")
    ],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="A new folder, or one to resume.")],
    size: Annotated[int | None, _choice("--size", "2|3", "Pairs (the default) or triples.")] = None,
    require: Annotated[list[str] | None, _choice("--require", "NAME", "Put this in every blend.")] = None,
    cross: Annotated[str | None, _choice("--cross", "LIST_OR_TAG", "Blend the list with these solvents.")] = None,
    min_fraction: Annotated[float | None, _choice("--min-fraction", "F", "The least of each, from 0 to 1.")] = None,
    max_fraction: Annotated[float | None, _choice("--max-fraction", "F", "The most of each, from 0 to 1.")] = None,
    bounds: Annotated[
        list[str] | None, _choice("--bounds", "NAME=LOW-HIGH", f"One solvent's own. {BOUNDS_HELP}")
    ] = None,
    basis: Annotated[str | None, _choice("--basis", "mole|mass|volume", "What the bounds measure.")] = None,
    one_liquid: Annotated[
        bool | None, _choice("--one-liquid/--no-one-liquid", "", "Keep only blends that mix within the bounds.")
    ] = None,
    max_flash: Annotated[
        str | None, _choice("--max-flash", "TEMPERATURE", "Keep only blends that can flash at or below this.")
    ] = None,
    sheet: Annotated[str | None, _choice("--sheet", "NAME", "The list's worksheet, by name or number.")] = None,
    points: Annotated[bool | None, typer.Option("--points/--no-points", help="Store the curves too.")] = None,
    interval: Annotated[bool | None, typer.Option("--interval/--no-interval", help="Add 90% intervals.")] = None,
    rank: Annotated[
        str | None, typer.Option(metavar="BY", help="depression (the default), hazard, or ternary.")
    ] = None,
    top: Annotated[int, typer.Option(metavar="N", min=1, help="Rows in the closing table.")] = 15,
    plot: Annotated[
        Path | None, typer.Option(metavar="PICTURE", help="Draw the matrix of pairs: .png, .svg, .pdf.")
    ] = None,
    scheduler: SchedulerOption = None,
    *,
    options: dict[str, Any],
) -> None:
    """Find the pairs or triples that flash below every one of their ingredients."""
    if plot:
        from fpjax.present.plots.pictures import check_picture, save_picture

        check_picture(plot, [solvents, cross])
    with showing_progress("blends") as progress:
        best = fpjax.screen(
            solvents,
            size=size,
            output=output,
            require=require or None,
            cross=cross,
            min_fraction=min_fraction,
            max_fraction=max_fraction,
            bounds=bounds or None,
            basis=cast(Any, basis),
            one_liquid=one_liquid,
            max_flash=max_flash,
            points=points,
            interval=interval,
            rank=rank,
            top=1,
            sheet=sheet,
            scheduler=scheduler,
            progress=progress,
            **options,
        )
    from fpjax.present.leaders import leaders
    from fpjax.runs.screen_folder import open_screen

    folder = open_screen(output)
    first = leaders(folder, max(top, CANDIDATES), best.attrs["rank"])
    show(top_blends(first.to_dict("records"), top, folder.provenance["settings"]["basis"] or "mole"))
    which = "blend that was kept" if folder.left_out else "blend"
    say(f"every {which} is in {output / 'blends'}, and the ranking in {output / 'top.csv'}")
    if plot:
        save_picture(fpjax.plot_matrix(output), plot)
