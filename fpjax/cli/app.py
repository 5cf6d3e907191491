"""The `fpjax` command."""

import io
import logging
import sys
from importlib import import_module
from typing import Annotated

import typer

import fpjax
from fpjax.cli.console import MessageHandler, say
from fpjax.cli.flags import as_flag
from fpjax.cli.help import Command, Program
from fpjax.core.keywords import spelled
from fpjax.core.notices import collecting

COMMANDS = (
    "point",
    "batch",
    "grid",
    "screen",
    "solvents",
    "validate",
    "fit",
    "blend",
    "replace",
    "design",
    "evaporate",
    "report",
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"fpjax {fpjax.__version__}")
        raise typer.Exit


def _overview(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Closed-cup flash points of liquid mixtures."""


def build_app(commands: tuple[str, ...] = COMMANDS) -> typer.Typer:
    """The program with these commands. Each has its own module, so one that is not asked for is not imported."""
    app = typer.Typer(cls=Program, callback=_overview, no_args_is_help=True, pretty_exceptions_enable=False)
    for name in commands:
        app.command(name, cls=Command)(import_module(f"fpjax.cli.{name}").command)
    return app


def main(arguments: list[str] | None = None) -> None:
    """Run one command, and exit. Bad input ends with its message and the exit code 2, without a traceback."""
    arguments = sys.argv[1:] if arguments is None else arguments
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a terminal without "°" is no reason to lose a result
    logger, handler = logging.getLogger("fpjax"), MessageHandler()
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        app = build_app(tuple(name for name in arguments[:1] if name in COMMANDS) or COMMANDS)
        with spelled(as_flag), collecting():  # for a workbook that a command writes after its function has returned
            app(arguments, prog_name="fpjax")
    except (fpjax.InputError, OSError) as error:
        say(f"error: {error}")
        sys.exit(2)
    finally:
        logger.removeHandler(handler)
