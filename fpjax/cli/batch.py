"""`fpjax batch`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import fpjax
from fpjax.cli.console import fitted, say, show, terminal_width
from fpjax.cli.options import (
    BasisOption,
    KeepOption,
    LayoutOption,
    RestOption,
    SheetOption,
    UnitOption,
    with_solver_options,
)
from fpjax.cli.progress import showing_progress

ROWS_SHOWN = 200


@with_solver_options
def command(
    file: Annotated[str, typer.Argument(metavar="FILE", help="CSV, TSV, xlsx or Parquet; - for standard input.")],
    basis: BasisOption = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="OUT", help="A .parquet, .csv or .xlsx file. Default: print a summary."),
    ] = None,
    sheet: SheetOption = None,
    layout: LayoutOption = None,
    unit: UnitOption = None,
    keep: KeepOption = None,
    rest: RestOption = None,
    explain: Annotated[
        bool, typer.Option("--explain", help="Print each mixture in full, with its composition and every note.")
    ] = False,
    *,
    options: dict[str, Any],
) -> None:
    """The flash point of each mixture in a table."""
    from fpjax.present.text.batch import explanation, not_shown, summary_lines
    from fpjax.tasks.batch import write_batch

    read_options: Any = {"basis": basis, "sheet": sheet, "layout": layout, "unit": unit, "keep": keep, "rest": rest}
    if output and not explain:
        with showing_progress("mixtures", resumes=False) as progress:
            write_batch(file, output, progress, read_options, **options)
        say(f"wrote {output}")
        return
    with fitted():
        with showing_progress("mixtures", resumes=False) as progress:
            table = fpjax.batch(file, output=output, progress=progress, **read_options, **options)
        shown = table if explain else table.head(ROWS_SHOWN)
        show(explanation(shown) if explain else summary_lines(shown, terminal_width()))
        if output:
            say(f"wrote {output}")
        elif len(shown) < len(table):
            say(f"{not_shown(table.iloc[ROWS_SHOWN:])}; -o OUT writes all rows and columns")
        elif not explain:
            say("classes are indicative; --explain prints every note in full, and -o OUT writes every column")
