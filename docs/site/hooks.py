"""MkDocs hooks: the README becomes the home page, and the reference pages are filled in from the code."""

import functools
import html
import re
import string
import sys
from pathlib import Path
from typing import get_args

import griffe
import typer
from mkdocs.structure.files import File

import fpjax
from fpjax.chemistry.mixtures.models import pair_forms
from fpjax.chemistry.pure.vapor_forms import PASCALS, SCALES
from fpjax.cli.app import build_app
from fpjax.cli.flags import as_flag
from fpjax.cli.options import SHARED_PANEL
from fpjax.core.columns import COLUMNS
from fpjax.core.notes.levels import level_of
from fpjax.core.notes.registry import codes
from fpjax.core.status import STATUS_WORDS, Status
from fpjax.files.datafile import schema
from fpjax.files.datafile.pairs import KELVIN_PER_UNIT, PairTable

ROOT = Path(__file__).parents[2]
FROM_THE_ROOT = {"README.md": "index.md", "CONTRIBUTING.md": "CONTRIBUTING.md"}


def on_files(files, config):
    for source, page in FROM_THE_ROOT.items():
        text = (ROOT / source).read_text("utf-8").replace("](docs/", "](")
        files.append(File.generated(config, page, content=text))
    return files


def on_page_markdown(markdown, **_):
    """`<!-- generated: NAME -->` stands for what the function NAME yields."""
    makers = {maker.__name__: maker for maker in (commands, functions, columns, warnings, keys)}
    return re.sub(r"<!-- generated: (\w+) .*?-->", lambda match: "\n\n".join(makers[match[1]]()), markdown)


def commands():
    program, shared = typer.main.get_command(build_app()), {}
    for name, command in program.commands.items():
        own = [parameter for parameter in command.params if parameter.rich_help_panel != SHARED_PANEL]
        shared |= {parameter.name: parameter for parameter in command.params if parameter not in own}
        yield f"## fpjax {name}"
        yield _text(command.help) + " It takes the [shared options](#shared-options)." * (own != command.params)
        yield _parameters(own)
    yield "## Shared options"
    yield _parameters(shared.values())
    yield "## Without a command"
    yield _parameters(program.params)


def functions():
    for name in sorted(fpjax.__all__, key=lambda name: (name[0].isupper(), name.startswith("plot_"))):
        yield f"::: fpjax.{name}"
    yield "::: fpjax.core.settings.Options\n    options: { show_root_full_path: false, show_labels: false }"


def columns():
    for group in COLUMNS:
        yield f"## {group.title}"
        yield "From " + _codes(group.commands) + "."
        names = (_codes(key.split(", ")) for key in group.meanings)
        yield _table(["Column", "Meaning"], zip(names, group.meanings.values(), strict=True))


def warnings():
    for table in dict.fromkeys(type(code) for code in codes().values()):
        source = _source(table)
        yield f"## {table.__name__}"
        yield source.docstring.value if source.docstring else sys.modules[table.__module__].__doc__
        yield _table(["Code", "Level", "Message"], (_warning(code, source[code.name].docstring) for code in table))


def keys():
    yield '## `[components."NAME"]`'
    yield _table(["Key", "Meaning"], _keys(schema.ComponentTable))
    yield f"Antoine's `log` is `log10` or `ln`, `pressure` one of {_codes(PASCALS)}, `temperature` of {_codes(SCALES)}."
    yield "## `[[pairs]]`"
    yield _table(["Key", "Meaning"], _keys(PairTable))
    yield f"`unit` is one of {_codes(KELVIN_PER_UNIT)}."
    yield "In place of energies, each term is a number, or `{ a, b, e, f }` for a + b/T + e ln T + f T."
    forms = pair_forms().items()
    rows = ((f"`{model}`", _codes([f"{form.term}12", f"{form.term}21"]), _codes(form.fields)) for model, form in forms)
    yield _table(["Model", "Terms", "Always needs"], rows)


def _keys(table):
    """Keys that differ only in their scale or direction share the docstring of the last."""
    source, names = _source(table), []
    for name, field in table.model_fields.items():
        names.append(name)
        if source[name].docstring or not name.endswith(("_C", "_F", "12")):
            assert source[name].docstring, f"{table.__name__}.{name} has no docstring"
            kinds = (field.annotation, *get_args(field.annotation))
            inner = [key for kind in kinds for key in getattr(kind, "model_fields", ())]
            yield _codes(names), f"A table of {_codes(inner)}. " * bool(inner) + source[name].docstring.value
            names = []


def _source(table):
    """A class as it is written, with the docstrings of its attributes."""
    return _package()[f"{table.__module__.removeprefix('fpjax.')}.{table.__name__}"]


@functools.cache
def _package():
    return griffe.load("fpjax", search_paths=[ROOT])


def _codes(words):
    return ", ".join(f"`{word}`" for word in words)


def _warning(code, docstring):
    parts = []
    for literal, field, spec, _ in string.Formatter().parse(code.wording):
        name, _, value = (spec or "").partition("=")
        filled = f"`{as_flag(name, value or None)}`" if field == "keyword" else f"<var>‹{field}›</var>" if field else ""
        parts += [_text(literal), filled]
    status = "" if code.status == Status.OK else f"<br>Status: `{STATUS_WORDS[code.status]}`."
    return (
        f"`{code.word}`",
        level_of(code).word,
        "".join(parts) + status + (f"<br>**When:** {docstring.value}" if docstring else ""),
    )


def _parameters(parameters):
    def row(parameter):
        if parameter.param_type_name == "argument":
            return f"`{parameter.metavar or parameter.name.upper()}`", _text(parameter.help), ""
        flags = _codes([*parameter.opts, *parameter.secondary_opts])
        value = "" if parameter.is_flag else f" <code>{_text(parameter.metavar or 'VALUE')}</code>"
        default = "" if parameter.is_flag or parameter.default is None else f"`{parameter.default}`"
        default = "required" if parameter.required else default
        return flags + value, _text(parameter.help), default

    return _table(["Argument", "Meaning", "Default"], map(row, parameters))


def _table(headers, rows):
    lines = [headers, ["---"] * len(headers), *rows]
    return "\n".join("| " + " | ".join(cell.replace("\n", " ") for cell in line) + " |" for line in lines)


def _text(plain):
    """With its flags as code, and nothing else that Markdown would act on."""
    escaped = html.escape(plain, quote=False).replace("|", "&#124;").replace("*", "&#42;")
    return re.sub(r"(?<![\w`-])--[a-z][\w-]*", r"`\g<0>`", escaped)
