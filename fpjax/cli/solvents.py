"""`fpjax solvents`."""

from pathlib import Path
from typing import Annotated

import typer

from fpjax.cli.console import print_json, say, show
from fpjax.cli.options import JsonOption
from fpjax.core.grammar import counted
from fpjax.present.text.solvents import data_sheet, solvent_list


def command(
    name: Annotated[
        str | None, typer.Argument(metavar="NAME", help="A name, CAS number or SMILES. Without it: the library.")
    ] = None,
    tag: Annotated[
        list[str] | None, typer.Option("--tag", metavar="TAG", help="Such as common, ester or cut; may be repeated.")
    ] = None,
    data: Annotated[
        list[Path] | None, typer.Option("--data", metavar="FILE.toml", help="Your own components; may be repeated.")
    ] = None,
    json: JsonOption = False,
) -> None:
    """List the solvent library, or show one ingredient's data and their sources."""
    from fpjax.tasks.solvents import solvent_records

    records = solvent_records(name, tag or (), data)
    if json:
        print_json(records)
    elif name is None:
        show(solvent_list(records))
        count = counted(len(records), "solvent")
        say(f"{count}; * marks an estimate. `fpjax solvents NAME` shows one with its sources.")
    else:
        show(data_sheet(records[0]))
