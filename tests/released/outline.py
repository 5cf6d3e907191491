"""Results and interfaces as plain values, which do not depend on the versions of pandas, pyarrow or typer."""

import json
import re
from pathlib import Path

import openpyxl
import pandas as pd
import typer

from fpjax.cli.app import build_app


def key_paths(value, prefix=""):
    """Every key of nested dicts and lists, as "settings.model" or "systems[].mae_K"."""
    if re.search(r"(sources|groups\.\w+|notes\[\]\.values)$", prefix):
        return set()  # which keys these have depends on the data, or on a warning's wording
    if isinstance(value, list | tuple):
        return {path for item in value for path in key_paths(item, f"{prefix}[]")}
    if isinstance(value, dict):
        named = {f"{prefix}.{key}".lstrip("."): item for key, item in value.items()}
        return set(named).union(*(key_paths(item, path) for path, item in named.items()))
    return set()


def field_paths(parameters, prefix=""):
    """The fields of nested named tuples, as "vapor.flash_K"."""
    named = {f"{prefix}{field}": getattr(parameters, field) for field in getattr(parameters, "_fields", ())}
    return set(named).union(*(field_paths(item, f"{path}.") for path, item in named.items()))


def column_types(table):
    """Text is "text" whichever way this version of pandas stores it."""
    text = ("str", "string", "object", "category")
    return {name: "text" if str(dtype) in text else str(dtype) for name, dtype in table.dtypes.items()}


def rows(table):
    return json.loads(pd.DataFrame(table).to_json(orient="records", double_precision=12))


def commands():
    """For each command, its positional arguments in order, and whether each flag takes no value, one or many."""

    def takes(parameter):
        if getattr(parameter, "is_flag", False):
            return "nothing"
        return "many" if parameter.multiple or parameter.nargs == -1 else "one"

    return {
        name: {
            "arguments": [takes(p) for p in command.params if p.param_type_name == "argument"],
            "flags": {
                flag: takes(p)
                for p in command.params
                if p.param_type_name == "option"
                for flag in (*p.opts, *p.secondary_opts)
            },
            "defaults": {p.opts[0]: p.default for p in command.params if isinstance(p.default, int | float | str)},
            "required": [p.opts[0] for p in command.params if p.required and p.param_type_name == "option"],
        }
        for name, command in typer.main.get_command(build_app()).commands.items()
    }


def schema_keys(model):
    """The keys that a kind of TOML file takes, those of the tables within it included."""
    schema = model.model_json_schema()

    def keys(node, prefix):
        if "$ref" in node:
            return keys(schema["$defs"][node["$ref"].rpartition("/")[2]], prefix)
        own = {f"{prefix}{key}": item for key, item in node.get("properties", {}).items()}
        inner = [keys(item, f"{path}.") for path, item in own.items()]
        return set(own).union(*inner, *(keys(item, prefix) for item in node.get("anyOf", []) + node.get("allOf", [])))

    return keys(schema, "")


def read_table(path):
    """A CSV or Parquet file, a folder of shards, or a workbook's sheet "fpjax". Shards come in the order of names."""
    path = Path(path)
    if path.suffix == ".xlsx":
        header, *cells = openpyxl.load_workbook(path)["fpjax"].values
        return pd.DataFrame(cells, columns=header, dtype=object)
    if path.suffix == ".csv":
        return pd.read_csv(path, dtype={"ghs_category": str, "typical_ghs_category": str})
    table = pd.read_parquet(path)
    return by_blend(table) if path.is_dir() else table


def by_blend(table):
    names = [column for column in table if re.fullmatch(r"component_\d", column)]
    return table.sort_values(names, key=lambda column: column.astype(str), kind="stable")


def section(page, name):
    return page.partition(f'<section id="{name}"')[2].partition("</section>")[0]


def findings(page):
    """A report's leading counts, each with its words, and the blends in its table of worse classes."""
    figures = page.partition('<ul class="figures"')[2].partition("</ul>")[0]
    return {
        "figures": re.findall(r"<strong>(\d+)</strong> ([^<]+)", figures),
        "worse": re.findall(r"<tr[^>]*><td[^>]*>([^<]+)", section(page, "worse")),
    }
