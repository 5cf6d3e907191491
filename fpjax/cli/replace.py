"""`fpjax replace`."""

from pathlib import Path
from typing import Annotated, Any, cast

import typer

import fpjax
from fpjax.cli.console import say, show
from fpjax.cli.options import BOUNDS_HELP, BasisOption, priced, with_solver_options
from fpjax.cli.progress import SchedulerOption, showing_progress
from fpjax.present.text.replace import replacements


def _option(panel: str, flag: str, metavar: str | None, help: str) -> Any:
    return typer.Option(flag, metavar=metavar, help=help, rich_help_panel=panel)


def _limit(flag: str, metavar: str | None, help: str) -> Any:
    return _option("Limits", flag, metavar, help)


def _choice(flag: str, metavar: str, help: str) -> Any:
    return _option("Which blends", flag, metavar, help)


def _ranking(flag: str, metavar: str, help: str) -> Any:
    return _option("Ranking", flag, metavar, help)


@with_solver_options
def command(
    min_flash: Annotated[str, _limit("--min-flash", "TEMPERATURE", "The lowest flash point allowed: 60, 140F.")],
    original: Annotated[
        list[str] | None, typer.Argument(metavar="NAME=AMOUNT...", help="What to replace: toluene=50 acetone=50.")
    ] = None,
    hansen: Annotated[
        str | None, typer.Option(metavar="D,P,H", help="Hansen values in MPa^0.5, in place of a liquid.")
    ] = None,
    basis: BasisOption = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="OUT", help="A .csv, .xlsx or .parquet file, or a folder to resume in."),
    ] = None,
    evaporation: Annotated[
        str | None, _limit("--evaporation", "LOW-HIGH", "The rate, as a ratio to the original's: 0.5-2, >0.3.")
    ] = None,
    low_end: Annotated[bool, _limit("--low-end", None, "Hold the low end of the 90% interval to the limit.")] = False,
    mixes_at: Annotated[str | None, _limit("--mixes-at", "TEMPERATURE", "One liquid here too, as in storage.")] = None,
    allow_no_flash: Annotated[
        bool, _limit("--allow-no-flash", None, "Admit blends with no flash point, if what burns in them is safe.")
    ] = False,
    solvents: Annotated[str, _choice("--from", "LIST_OR_TAG", "A solvent list, or a tag.")] = "common",
    sheet: Annotated[str | None, _choice("--sheet", "NAME", "The list's worksheet, by name or number.")] = None,
    size: Annotated[int, _choice("--size", "1|2|3", "The most solvents in a blend.")] = 3,
    require: Annotated[list[str] | None, _choice("--require", "NAME", "Put this in every blend.")] = None,
    exclude: Annotated[list[str] | None, _choice("--exclude", "NAME", "Leave this out, or a tag: tag:amine.")] = None,
    bounds: Annotated[
        list[str] | None, _choice("--bounds", "NAME=LOW-HIGH", f"Where a blend holds it. {BOUNDS_HELP}")
    ] = None,
    min_fraction: Annotated[float, _choice("--min-fraction", "F", "The least of each, from 0 to 1.")] = 0.0,
    max_fraction: Annotated[float, _choice("--max-fraction", "F", "The most of each, from 0 to 1.")] = 1.0,
    rank: Annotated[str | None, _ranking("--rank", "BY", "distance, or price (the default with --price).")] = None,
    price: Annotated[list[str] | None, _ranking("--price", "NAME=PRICE", "Per unit of the basis.")] = None,
    max_distance: Annotated[
        float | None, _ranking("--max-distance", "MPA^0.5", "The largest Hansen distance; a rank by price needs it.")
    ] = None,
    top: Annotated[int, _ranking("--top", "N", "How many answers.")] = 20,
    scheduler: SchedulerOption = None,
    *,
    options: dict[str, Any],
) -> None:
    """Find blends that dissolve like a solvent or a blend, and flash higher. Toxicity is not judged."""
    if hansen and original and all(word[0].isdigit() and not word.strip("0123456789.,") for word in original):
        hansen, original = " ".join([hansen, *original]), None  # --hansen 18 1.4 2
    with showing_progress("mixtures", resumes=output is not None and not output.suffix) as progress:
        table = fpjax.replace(
            original or (),
            solvents,
            min_flash=min_flash,
            basis=cast(Any, basis),
            hansen=hansen,
            evaporation=evaporation,
            low_end=low_end,
            mixes_at=mixes_at,
            allow_no_flash=allow_no_flash,
            size=size,
            require=require or (),
            exclude=exclude or (),
            bounds=bounds or (),
            min_fraction=min_fraction,
            max_fraction=max_fraction,
            prices=dict(map(priced, price or ())),
            rank=rank,
            max_distance=max_distance,
            top=top,
            sheet=sheet,
            output=output,
            scheduler=scheduler,
            progress=progress,
            **options,
        )
    asked = table.attrs.pop("fpjax")["settings"]
    show(replacements(table.to_dict("records"), asked))
    if output and len(table):
        say(f"the answers, with their warnings, are in {output / 'top.csv' if output.is_dir() else output}")
