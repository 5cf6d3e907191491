"""`fpjax point`."""

from typing import Annotated, Any

import typer

import fpjax
from fpjax.cli.console import print_json, show
from fpjax.cli.options import BasisOption, JsonOption, RestOption, with_solver_options
from fpjax.present.text.row import row_text


@with_solver_options
def command(
    amounts: Annotated[
        list[str],
        typer.Argument(metavar="NAME=AMOUNT...", help="Such as ethanol=40 water=60, ethanol=10-30 water=balance."),
    ],
    basis: BasisOption = None,
    rest: RestOption = None,
    json: JsonOption = False,
    *,
    options: dict[str, Any],
) -> None:
    """The flash point of one mixture, with its interval and hazard classes."""
    (row,) = fpjax.point(amounts, basis=basis, rest=rest, **options).to_dict("records")
    if json:
        print_json(row)
    else:
        show(row_text(row))
