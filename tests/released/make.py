"""Writes the folder of a release, with that release's code. What it wrote is never edited.

    PYTHONPATH=CHECKOUT python tests/released/make.py CHECKOUT

For a new release, first add calls for what it brings to `cases.py`, and point the imports below, which last ran on
0.2.0 (commit 63ebdc1), at its modules. The tests find the folder by themselves.
"""

import contextlib
import inspect
import json
import shutil
import sys
import tempfile
from pathlib import Path
from unittest import mock

import cases
import outline
import pandas as pd

import fpjax

# isort: off
from fpjax.chemistry.models import MODELS
from fpjax.core.notes.registry import codes
from fpjax.core.settings import Options
from fpjax.core.status import STATUS_WORDS
from fpjax.files.datafile_schema import ComponentTable
from fpjax.files.datafile_writer import write_datafile
from fpjax.files.screen_file import ScreenFile
from fpjax.tasks.screen import job

FOLDER = cases.HERE / fpjax.__version__
LIQUIDS = "methanol ethanol isobutanol octane toluene m-xylene decane ethylbenzene water dichloromethane".split()  # noqa: SIM905
MADE_UP_ERRORS_K = [0.2, -0.3, 0.1, 0.4, -0.2, 0.3, -0.1]
REPORTED = ["pairs", "triples", "unsplit", "unfinished", "wet", "crossed", "cuts"]


def stop_after_one_shard(done, total):
    if done:
        raise KeyboardInterrupt


def write_files():
    """Run every call in the working folder, and give the tables that they return."""
    tables = {name: call.function() for name, call in cases.CALLS.items()}
    with mock.patch.object(job, "BLENDS_PER_SHARD", (3, 3)), contextlib.suppress(KeyboardInterrupt):
        fpjax.screen(cases.UNFINISHED, output="unfinished", progress=stop_after_one_shard, **cases.OPTIONS)
    # The first release's pure data and measurements give way to this one's.
    write_datafile("pure.toml", fpjax.Mixture(LIQUIDS, "ideal", "pure.toml").components, [])
    sheet = pd.read_csv("runs.csv")
    sheet.assign(measured_C=(sheet["flash_point_C"] + MADE_UP_ERRORS_K).round(1)).to_csv("measured.csv", index=False)
    tables |= {name: call.function() for name, call in cases.READERS.items()}
    return {name: table for name, table in tables.items() if table is not None}


def arguments(function):
    """Name, kind, and the default where there is one. `**options` stands for the shared keywords."""
    return [
        [p.name, p.kind.name, *([] if p.default is p.empty else [p.default])]
        for p in inspect.signature(function).parameters.values()
    ]


def report(folder):
    listed = fpjax.report(folder, "report.html")
    page = Path("report.html").read_text(encoding="utf-8")
    Path("report.html").unlink()
    return listed, outline.findings(page)


def interface(tables, json_keys):
    mixtures = {model: cases.mixture(model) for model in MODELS}
    functions = {name: getattr(fpjax, name) for name in fpjax.__all__ if name not in ("InputError", "MissingData")}
    functions["Mixture.flash_point"] = fpjax.Mixture.flash_point
    return {
        "names": fpjax.__all__,
        "functions": {name: arguments(function) for name, function in functions.items()},
        "options": list(Options.__annotations__),
        "mixture": [name for name in dir(mixtures["ideal"]) if not name.startswith("_")],
        "component": [name for name in dir(mixtures["ideal"].components[0]) if not name.startswith("_")],
        "parameters": {model: sorted(outline.field_paths(mixture.parameters)) for model, mixture in mixtures.items()},
        "commands": outline.commands(),
        "tables": {
            name: {"columns": outline.column_types(table), "attrs": sorted(outline.key_paths(table.attrs))}
            for name, table in tables.items()
        },
        "json": json_keys,
        "words": {
            "statuses": list(STATUS_WORDS),
            "warning codes": sorted(codes()),
            "keys of a component": sorted(outline.schema_keys(ComponentTable)),
            "keys of a screen file": sorted(outline.schema_keys(ScreenFile)),
        },
    }


def answers(tables, reports):
    """The rows that no stored file holds. Those that are not pinned keep only what is compared."""

    def kept(name):
        call, table = (cases.CALLS | cases.READERS)[name], tables[name]
        return table.filter(["status", "warning_codes"]) if call.tolerances is cases.UNPINNED else table

    unwritten = [name for name, call in (cases.CALLS | cases.READERS).items() if call.output in (None, "fitted.toml")]
    return {
        "tables": {name: outline.rows(kept(name)) for name in unwritten if not name.startswith("solvents")},
        "reports": {name: found for name, (_, found) in reports.items()},
    }


def codes_of_format_1(tables):
    """Release 0.1.0 had sentences alone. These are the codes of the same rows, by the call or the file."""
    first = cases.HERE / "0.1.0"
    files = [*first.glob("stored/*.parquet"), *first.glob("stored/*/*/"), *first.glob("stored/*/top.csv")]
    names = sorted(path.relative_to(first / "stored").as_posix() for path in [*files, first / "stored" / "runs.csv"])
    same = {name: tables[name] for name in json.loads((first / "answers.json").read_bytes())["tables"]}
    same |= {name: outline.read_table(name) for name in names if not name.startswith("unfinished")}
    return {name: [row["warning_codes"] or "" for row in outline.rows(table)] for name, table in same.items()}


def write_json(path, content):
    path.write_text(json.dumps(content, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


def make(checkout):
    assert Path(fpjax.__file__).resolve().parents[1] == Path(checkout).resolve(), fpjax.__file__
    assert not FOLDER.exists(), f"{FOLDER} is written once"
    with tempfile.TemporaryDirectory() as work, contextlib.chdir(cases.prepared(work)):
        json_keys = {name: sorted(outline.key_paths(cases.printed_json(name))) for name in cases.JSON_COMMANDS}
        tables = write_files()
        reports = {name: report(name) for name in REPORTED}
        inputs = {path.name for path in (cases.HERE / "inputs").iterdir()}
        shutil.copytree(work, FOLDER / "stored", ignore=shutil.ignore_patterns(".*", *inputs))
        write_json(FOLDER / "interface.json", interface(tables | {"report": reports["pairs"][0]}, json_keys))
        write_json(FOLDER / "answers.json", answers(tables, reports))
        if not (path := cases.HERE / "0.1.0" / "warning_codes.json").exists():
            write_json(path, codes_of_format_1(tables))


if __name__ == "__main__":
    make(*sys.argv[1:])
