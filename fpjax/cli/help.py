"""The pages of `--help`. Typer's own name Python's types, as in `<bool>`, and differ from one release to the next."""

from collections import defaultdict
from typing import Any

from typer.core import TyperCommand, TyperGroup

from fpjax.cli.console import terminal_width


class Command(TyperCommand):
    """One command, whose help lists its flags by panel."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        arguments = (parameter for parameter in self.params if parameter.param_type_name == "argument")
        return [*(_name(one) if one.required else f"[{_name(one)}]" for one in arguments), "[OPTIONS]"]

    def format_help(self, ctx: Any, formatter: Any) -> None:
        _write_help(self, ctx, formatter)


class Program(TyperGroup):
    """The program as a whole, whose help lists the commands."""

    def format_help(self, ctx: Any, formatter: Any) -> None:
        _write_help(self, ctx, formatter, {name: command.help or "" for name, command in self.commands.items()})


def _write_help(command: Any, ctx: Any, formatter: Any, commands: dict[str, str] | None = None) -> None:
    sections = defaultdict(list, {"Commands": list(commands.items())} if commands else {})
    for parameter in command.get_params(ctx):
        title = getattr(parameter, "rich_help_panel", None) or f"{parameter.param_type_name.capitalize()}s"
        sections[title].append((_name(parameter), _meaning(parameter)))
    formatter.width = terminal_width()
    command.format_usage(ctx, formatter)
    formatter.write_paragraph()
    formatter.write_text(command.help)
    for title, rows in sections.items():
        with formatter.section(title):
            formatter.write_dl(rows)


def _name(parameter: Any) -> str:
    value = parameter.metavar or parameter.name.upper()
    if parameter.param_type_name == "argument":
        return value
    flags = ", ".join([*sorted(parameter.opts, key=len), *parameter.secondary_opts])
    return flags if parameter.is_flag else f"{flags} {value}"


def _meaning(parameter: Any) -> str:
    default, text = parameter.default, parameter.help or ""  # an old Typer with a new Click loses that of an argument
    if parameter.required:
        return f"{text} Required." if parameter.param_type_name == "option" else text
    if default is True and parameter.secondary_opts:
        return f"{text} Default: {parameter.opts[0]}."
    is_value = isinstance(default, str | int | float) and not isinstance(default, bool)
    return f"{text.rstrip('.')}. Default: {default}." if is_value else text
