"""`fpjax blend`."""

from typing import Annotated, Any

import typer

import fpjax
from fpjax.cli.console import print_json, show
from fpjax.cli.options import BOUNDS_HELP, BasisOption, JsonOption, SheetOption, priced, with_solver_options
from fpjax.present.text.blend import answer


@with_solver_options
def command(
    ingredients: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="NAME=AMOUNT...",
            help=f"With --add, the base: ethanol=100. Without, names with any bounds. {BOUNDS_HELP}",
        ),
    ] = None,
    add: Annotated[
        str | None,
        typer.Option("--add", metavar="NAME", help="Find the least of this that reaches the target, or the most."),
    ] = None,
    target: Annotated[
        str | None, typer.Option("--target", metavar="TEMPERATURE", help="The lowest flash point allowed: 23, 140F.")
    ] = None,
    price: Annotated[
        list[str] | None,
        typer.Option("--price", metavar="NAME=PRICE", help="Per unit of the basis; repeat it for each ingredient."),
    ] = None,
    basis: BasisOption = None,
    one_liquid: Annotated[bool, typer.Option("--one-liquid", help="Allow only blends that do not split.")] = False,
    low_end: Annotated[
        bool, typer.Option("--low-end", help="Hold the low end of the 90% interval to the target.")
    ] = False,
    table: Annotated[
        str | None, typer.Option("--table", metavar="FILE", help="Ingredients, as columns name, min, max and price.")
    ] = None,
    sheet: SheetOption = None,
    json: JsonOption = False,
    *,
    options: dict[str, Any],
) -> None:
    """How little to add, how much to tolerate, or the safest or cheapest blend within bounds."""
    (row,) = fpjax.blend(
        ingredients or (),
        add=add,
        target=target,
        prices=dict(map(priced, price or ())),
        basis=basis,
        one_liquid=one_liquid,
        low_end=low_end,
        table=table,
        sheet=sheet,
        **options,
    ).to_dict("records")
    if json:
        print_json(row)
    else:
        show(answer(row))
