"""`fpjax evaporate`."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

import fpjax
from fpjax.cli.console import printable
from fpjax.cli.options import BasisOption, with_solver_options
from fpjax.cli.row import print_row
from fpjax.cli.table_options import RestOption
from fpjax.core.notes.evaporation import Drying
from fpjax.present.text.wording import flash_text, gone_text, noted

Row = Mapping[Any, Any]

SHOWN_STEPS = 5
_OF_THE_WHOLE_WAY = (
    Drying.BOILS_AS_IT_DRIES,
    Drying.HARDLY_EVAPORATES,
    Drying.ONLY_RESIDUE_LEFT,
    Drying.NOTHING_EVAPORATES,
    Drying.NOT_FOLLOWED_FURTHER,
)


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
    rows = table.to_dict("records")
    _print_steps(rows)
    for code in _OF_THE_WHOLE_WAY:
        if noting := _with(rows, code):
            span = " to ".join(dict.fromkeys(gone_text(row["evaporated"]) for row in (noting[0], noting[-1])))
            print(printable(f"At {span} gone: {dict(noted(noting[0]))[code.word]}."))
    _print_lowest(rows)


def _with(rows: Sequence[Row], code: Drying) -> list[Row]:
    return [row for row in rows if code.word in dict(noted(row))]


def _print_steps(rows: Sequence[Row]) -> None:
    marks = (rows[-1]["evaporated"] * step / SHOWN_STEPS for step in range(SHOWN_STEPS + 1))
    shown = [min(rows, key=lambda row: abs(row["evaporated"] - mark)) for mark in marks]
    shown += _with(rows, Drying.FLASH_POINT_APPEARS) + _with(rows, Drying.LOWEST_ON_THE_WAY)
    print(f"{'mass gone':>9}  {'flash point':>11}  {'liquids':>7}  GHS category")
    for row in (row for row in rows if any(row is other for other in shown)):
        if row["status"] == "ok":
            cells = f"{flash_text(row['flash_point_C']):>8} °C  {row['phases']:>7}  {row['ghs_category']}"
        else:
            cells = f"{'none' if row['status'] == 'no_flash' else 'unknown':>11}"
        print(f"{gone_text(row['evaporated']):>9}  {cells}")
    print()


def _print_lowest(rows: Sequence[Row]) -> None:
    unknown = [row for row in rows if row["status"] not in ("ok", "no_flash")]
    if unknown:
        print(printable(f"{len(unknown)} of {len(rows)} steps are unknown: {noted(unknown[0])[0][1]}."))
    if not (flashing := [row for row in rows if row["status"] == "ok"]):
        print("No flash point was found on the way." if unknown else "There is no flash point at any step.")
        return
    (lowest,) = _with(rows, Drying.LOWEST_ON_THE_WAY) or flashing[:1]
    said = {code.word for code in (*_OF_THE_WHOLE_WAY, Drying.LOWEST_ON_THE_WAY, Drying.FLASH_POINT_APPEARS)}
    print("What is left where the flash point is lowest:\n")
    print_row(lowest, leave_out=said)
    print()
    for row in _with(rows, Drying.FLASH_POINT_APPEARS):
        print(f"A flash point appears when {gone_text(row['evaporated'])} of the mass is gone.")
    where = f"when {gone_text(lowest['evaporated'])} of the mass is gone" if lowest["evaporated"] else "at the start"
    among = "of the steps that were solved" if unknown or _with(rows, Drying.NOT_FOLLOWED_FURTHER) else "on the way"
    print(f"The lowest flash point {among} is {flash_text(lowest['flash_point_C'])} °C, {where}.")
