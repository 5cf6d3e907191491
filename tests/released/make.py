"""Writes `stored/` and `interface.json`. It has been run once, on commit 5b3a03c; what it wrote is never edited.

cd CHECKOUT_OF_5b3a03c && PYTHONPATH=. python PATH/TO/tests/released/make.py
"""

import contextlib
import inspect
import io
import json
import os
import re
import shlex
import shutil
from pathlib import Path
from unittest import mock

import cases
import pandas as pd
from fpjax.engine.method import MODELS
from fpjax.files.datafile_writer import write_datafile
from fpjax.tasks.settings import Options

import fpjax
from fpjax.cli.app import main

HERE = Path(__file__).resolve().parent
LIQUIDS = "methanol ethanol isobutanol octane toluene m-xylene decane ethylbenzene water dichloromethane".split()  # noqa: SIM905
MADE_UP_ERRORS_K = [0.2, -0.3, 0.1, 0.4, -0.2, 0.3, -0.1]


def stop_after_one_shard(done, total):
    if done:
        raise KeyboardInterrupt


def write_files():
    write_datafile("pure.toml", fpjax.Mixture(LIQUIDS, "ideal").components, [])
    tables = {"batch": cases.batch(output="batch.parquet"), "grid": cases.grid(output="grid.parquet")}
    tables |= {f"screen {name}": cases.screen(name, output=name) for name in cases.SCREENS}
    with mock.patch("fpjax.tasks.screen.plan.blends_per_shard", return_value=3), contextlib.suppress(KeyboardInterrupt):
        fpjax.screen(cases.UNFINISHED, output="unfinished", progress=stop_after_one_shard, **cases.OPTIONS)
    run(f"design ethanol toluene --runs 7 --method lattice --basis mass -o runs.csv {cases.FLAGS}")
    sheet = pd.read_csv("runs.csv")
    sheet.assign(measured_C=(sheet["flash_point_C"] + MADE_UP_ERRORS_K).round(1)).to_csv("measured.csv", index=False)
    fpjax.fit("measured.csv", "fitted.toml", model="nrtl", alpha=0.3, loss="squares", data=cases.DATA)
    for lock in Path().glob("*/.lock"):
        lock.unlink()
    return tables


def run(command):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
        main(shlex.split(command))
    return out.getvalue()


def arguments(function):
    """Name, kind, and the default where there is one. `**options` stands for the shared keywords."""
    return [
        [p.name, p.kind.name, *([] if p.default is p.empty else [p.default])]
        for p in inspect.signature(function).parameters.values()
    ]


def describe(table):
    return {"columns": cases.column_types(table), "attrs": sorted(cases.key_paths(table.attrs))}


def report(folder):
    listed = fpjax.report(folder, "report.html")
    page = Path("report.html").read_text(encoding="utf-8")
    Path("report.html").unlink()
    return listed, {
        "figures": re.findall(r"<strong>(\d+)</strong> ([^<]+)", page),
        "worse": cases.worse_rows(page),
    }


def make():
    shutil.rmtree(HERE / "stored", ignore_errors=True)
    os.chdir(shutil.copytree(HERE / "inputs", HERE / "stored"))
    stored = write_files()
    small = {name: call() for name, call in cases.TABLES.items()}
    reports = {name: report(name) for name in [*cases.SCREENS, "unfinished"]}
    mixtures = {model: cases.mixture(model) for model in MODELS}
    public = {name: getattr(fpjax, name) for name in fpjax.__all__}
    functions = {name: value for name, value in public.items() if name not in ("InputError", "MissingData")}
    functions["Mixture.flash_point"] = fpjax.Mixture.flash_point
    interface = {
        "names": fpjax.__all__,
        "functions": {name: arguments(function) for name, function in functions.items()},
        "options": list(Options.__annotations__),
        "mixture": [name for name in dir(mixtures["ideal"]) if not name.startswith("_")],
        "component": [name for name in dir(mixtures["ideal"].components[0]) if not name.startswith("_")],
        "parameters": {model: sorted(cases.field_paths(mixture.parameters)) for model, mixture in mixtures.items()},
        "commands": cases.commands(),
        "tables": {name: describe(table) for name, table in (stored | small | {"report": reports["pairs"][0]}).items()},
        "json": {
            name: sorted(cases.key_paths(json.loads(run(f"{command} --json"))))
            for name, command in cases.JSON_COMMANDS.items()
        },
    }
    answers = {
        "tables": {name: cases.rows(table) for name, table in small.items() if name != "solvents"},
        "reports": {name: found for name, (_, found) in reports.items()},
    }
    for name, content in (("interface", interface), ("answers", answers)):
        text = json.dumps(content, indent=1, ensure_ascii=False)
        (HERE / f"{name}.json").write_text(text + "\n", encoding="utf-8")
    for given in (HERE / "inputs").iterdir():
        (HERE / "stored" / given.name).unlink()


if __name__ == "__main__":
    make()
