"""`fpjax batch`."""

from itertools import count, takewhile
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import fpjax
from fpjax.chemistry.units import FRACTION_PREFIX
from fpjax.cli.console import print_table, say
from fpjax.cli.options import BasisOption, with_solver_options
from fpjax.cli.progress import showing_progress
from fpjax.cli.table_options import KeepOption, LayoutOption, RestOption, SheetOption, UnitOption
from fpjax.present.text.wording import flash_text, typical_differs

if TYPE_CHECKING:
    import pandas as pd

ROWS_SHOWN = 50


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
    *,
    options: dict[str, Any],
) -> None:
    """The flash point of each mixture in a table."""
    from fpjax.tasks.batch import write_batch

    reading: Any = {"basis": basis, "sheet": sheet, "layout": layout, "unit": unit, "keep": keep, "rest": rest}
    if output:
        with showing_progress("mixtures", resumes=False) as progress:
            write_batch(file, output, progress, reading, **options)
        say(f"wrote {output}")
        return
    with showing_progress("mixtures", resumes=False) as progress:
        table = fpjax.batch(file, progress=progress, **reading, **options)
    _print_rows(table.head(ROWS_SHOWN))
    if len(table) > ROWS_SHOWN:
        say(f"these are the first {ROWS_SHOWN} of {len(table):,} rows; -o OUT writes all rows and columns")


def _print_rows(table: "pd.DataFrame") -> None:
    from pandas import notna

    basis = table.attrs["fpjax"]["settings"]["basis"]
    prefix, by = FRACTION_PREFIX[basis], {"mole": "mol%", "mass": "wt%", "volume": "vol%"}[basis]
    slots = list(takewhile(lambda slot: f"{prefix}_{slot}" in table and f"component_{slot}" in table, count(1)))

    def mixture(row: dict[Any, Any]) -> str:
        parts = [(row[f"component_{slot}"], row[f"{prefix}_{slot}"]) for slot in slots]
        return " + ".join(f"{name} {100 * x:.4g}" if notna(x) else name for name, x in parts if notna(name) and x != 0)

    def outcome(row: dict[Any, Any]) -> str:
        return flash_text(row["flash_point_C"]) if row["status"] == "ok" else row["status"]

    def typical(row: dict[Any, Any]) -> list[str]:
        differs = row["status"] == "ok" and typical_differs(row)
        return [f"{flash_text(row['typical_C'])} (GHS {row['typical_ghs_category']})"] if differs else []

    rows = table.to_dict("records")
    optional = ["typical (°C)"] if any(map(typical, rows)) else []
    label = [name for name in table.columns[:1] if "component_1" not in name]
    print_table(
        [*label, f"mixture ({by})", "flash point (°C)", "GHS (indicative)", *optional, "warnings"],
        (
            [
                *(str(row[name]) if notna(row[name]) else "" for name in label),
                mixture(row),
                outcome(row),
                row["ghs_category"],
                *(typical(row) or [""] * len(optional)),
                row["warnings"],
            ]
            for row in rows
        ),
    )
