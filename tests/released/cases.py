"""The calls whose results each release stored. A call is never changed once it is released: add another.

`make.py` runs this file with a release's code, so it uses only what users can.
"""

import contextlib
import io
import json
import shlex
import shutil
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import fpjax
from fpjax.cli.app import main

HERE = Path(__file__).resolve().parent

# The default model and the library may improve, so calls whose numbers are compared pin both.
DATA = ["pure.toml", "own.toml"]
OPTIONS = {"model": "dortmund2", "data": DATA}
BY_MASS = {"basis": "mass", **OPTIONS}
FLAGS = "--model dortmund2 --data pure.toml --data own.toml"

# The first pattern that matches a column gives its tolerance. An extreme is flat, so its place is less sharp than its
# value; what is solved at that place follows it. None frees a column, except the status and the warning codes.
SOLVED = {r"[xwv]_\d": 1e-7, r".*": 1e-5}
SEARCHED = {r"(min|max)_[xwv]_\d": 1e-3, r"boiling_point_C": 0.05, r"(low|high)_C": 0.01, r".*": 1e-4}
ROUNDED = {r".*_g": 0.11, r".*_[CK]": 0.02, r".*": 1.1e-3}  # the answers of blend, design and fit
# A replacement is sought to within 0.002 MPa^0.5. Evaporation rates go by the library's butyl acetate.
REPLACED = {r".*_C": 0.1, r"hansen_distance": 0.005, r"hansen_.|evaporation_.*": 0.05, r".*": 0.005}
DRIED = {r".*_C": 0.02, r"evaporation_rate": 0.05, r".*": 1.1e-3}
OPEN_REST = {r"boiling_point_C": None} | SOLVED  # the rest that flashes lowest need not boil lowest
UNPINNED = {r".*": None}


class Call(NamedTuple):
    """A function that returns a table or nothing, and writes `output` if that is given."""

    function: Callable
    tolerances: dict
    output: str | None = None


def command(line):
    """What the command line prints."""
    code = None
    with contextlib.redirect_stdout(io.StringIO()) as out:
        try:
            main(shlex.split(line))
        except SystemExit as stop:
            code = stop.code
    assert code == 0, line
    return out.getvalue()


def calling(function, tolerances, *arguments, **keywords):
    return Call(partial(function, *arguments, **keywords), tolerances, keywords.get("output"))


def typing(line, tolerances, output):
    def run():
        command(f"{line} -o {output} {FLAGS}")

    return Call(run, tolerances, output)


SCREENS = {
    "pairs": {
        "solvents": ["methanol", "octane", "xylene", "isobutanol", "water", "dichloromethane", "untested solvent"],
        "interval": True,
    },
    "triples": {"solvents": ["xylene", "isobutanol", "octane", "water", "untested solvent"], "size": 3},
    "points": {"solvents": ["ethanol", "toluene"], "points": True},
    "unsplit": {"solvents": ["methanol", "octane", "toluene"], "split": False},
    "bounded": {"solvents": ["ethanol", "toluene", "octane"], "min_fraction": 0.3, "basis": "volume"},
    "crossed": {"solvents": ["xylene", "decane"], "cross": ["isobutanol", "ethanol"], "max_flash": 22},
}
UNFINISHED = ["methanol", "octane", "xylene", "isobutanol"]

BOUNDS = {"ethanol": (10, 80), "water": (0, 30), "isobutanol": None}
PRICES = {"ethanol": 1.2, "water": 0.01, "isobutanol": 3.0}
FIT = {"model": "nrtl", "alpha": 0.3, "loss": "squares", "data": DATA}
LATTICE = "design ethanol toluene --runs 7 --method lattice --basis mass"
REPLACE = {"solvents": "stock.csv", "size": 2, "min_flash": 20, "top": 3, **OPTIONS}

# These run once, in a folder that holds `inputs` and the first release's pure data and measurements.
CALLS = {
    "batch": calling(fpjax.batch, SOLVED, "recipes.csv", output="batch.parquet", **BY_MASS),
    "grid": calling(
        fpjax.grid, SOLVED, ["water", "ethanol", "toluene"], 6, interval=True, output="grid.parquet", **BY_MASS
    ),
    **{
        f"screen {name}": calling(fpjax.screen, SEARCHED, output=name, **request, **OPTIONS)
        for name, request in SCREENS.items()
    },
    "point with a cut and a resin": calling(fpjax.point, SOLVED, ["thinner=60", "binder=40"], **BY_MASS),
    "blend by adding": calling(fpjax.blend, ROUNDED, {"ethanol": 100}, add="water", target=23, **BY_MASS),
    "blend within bounds": calling(fpjax.blend, ROUNDED, BOUNDS, prices=PRICES, target=25, **BY_MASS),
    "design": calling(fpjax.design, ROUNDED, ["ethanol", "toluene"], runs=7, method="lattice", **BY_MASS),
    "run sheet": typing(LATTICE, SOLVED, "runs.csv"),
    "fit": calling(fpjax.fit, ROUNDED, "measured.csv", output="fitted.toml", **FIT),
    "solvents": calling(fpjax.solvents, UNPINNED, "ethanol", data=DATA),
    # Since 0.2.0
    "batch to csv": typing("batch recipes.csv --basis mass", SOLVED, "batch.csv"),
    "batch to xlsx": typing("batch recipes.csv --basis mass", SOLVED, "batch.xlsx"),
    "run sheet to xlsx": typing(LATTICE, SOLVED, "runs.xlsx"),
    "sheets": calling(fpjax.batch, OPEN_REST, "sheets.csv", output="sheets.xlsx", **OPTIONS),
    "sheets with a rest of solids": calling(fpjax.batch, SOLVED, "sheets.csv", rest="solids", **OPTIONS),
    "point with a rest of water": calling(fpjax.point, SOLVED, ["ethanol=10-20%"], rest="water", **BY_MASS),
    "screen wet": calling(fpjax.screen, SEARCHED, "wet.toml", output="wet"),
    "replace": calling(fpjax.replace, REPLACED, "toluene", output="replace.csv", **REPLACE),
    "replace into a folder": calling(
        fpjax.replace, REPLACED, hansen=(16, 3, 8), rank="price", max_distance=3, output="replaced", **REPLACE
    ),
    "evaporate": calling(
        fpjax.evaporate, DRIED, {"ethanol": 30, "isobutanol": 70}, at=25, steps=9, output="drying.parquet", **BY_MASS
    ),
    "point by default": calling(fpjax.point, UNPINNED, {"toluene": 50, "heptane": 50}, basis="volume"),
    "point with the tuned model": calling(
        fpjax.point, UNPINNED, ["ethanol=80", "water=20"], basis="mass", model="tuned"
    ),
    "point with a supplier's grade": calling(
        fpjax.point, UNPINNED, ["our spirit=100"], basis="mass", data="grade.toml"
    ),
    "products": calling(fpjax.batch, UNPINNED, "products.csv"),
    "screen products": calling(fpjax.screen, UNPINNED, ["white spirit", "toluene", "zzyzx"], output="cuts"),
    "solvents of a cut": calling(fpjax.solvents, UNPINNED, "white spirit"),
}

# These read a data file, a filled-in run sheet or a screen's folder, so they run on each release's own.
READERS = {
    "point": calling(fpjax.point, SOLVED, {"ethanol": 40, "water": 60}, **BY_MASS),
    "point with fitted pairs": calling(
        fpjax.point, SOLVED, {"ethanol": 0.3, "toluene": 0.7}, basis="mole", model="nrtl", data="fitted.toml"
    ),
    "design to confirm": calling(fpjax.design, ROUNDED, confirm="pairs", runs=4, basis="mass", data=DATA),
    "validate": calling(fpjax.validate, SOLVED, "measured.csv", **OPTIONS),
}

JSON_COMMANDS = {
    "point": f"point ethanol=40 water=60 --basis mass {FLAGS}",
    "blend": f"blend ethanol=100 --add water --target 23 --basis mass {FLAGS}",
    "validate": f"validate measured.csv {FLAGS}",
    "fit": "fit measured.csv --model nrtl --alpha 0.3 --loss squares --data pure.toml",
    "solvents": "solvents ethanol --data pure.toml",
    # Since 0.2.0
    "point with a range": f"point ethanol=10-20% --rest water --basis mass {FLAGS}",
    "solvents of a cut": "solvents 'white spirit'",
}


def prepared(folder):
    """`folder`, with what CALLS and JSON_COMMANDS read."""
    shutil.copytree(HERE / "inputs", folder, dirs_exist_ok=True)
    for name in ("pure.toml", "measured.csv"):
        shutil.copy(HERE / "0.1.0" / "stored" / name, folder)
    return Path(folder)


def printed_json(name):
    return json.loads(command(f"{JSON_COMMANDS[name]} --json"))


def mixture(model):
    """A pair under any model. Those that need pair parameters get made-up ones."""
    keys = {"margules": "A", "van-laar": "A", "nrtl": "tau", "uniquac": "ln_tau"}
    key = "ln_lambda" if model.endswith("wilson") else keys.get(model)
    pair = f'[[pairs]]\nmodel = "{model}"\ncomponents = ["ethanol", "toluene"]\n{key}12 = 0.1\n{key}21 = 0.2\n'
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "pair.toml")
        path.write_text(pair + ("alpha = 0.3\n" if model == "nrtl" else ""))
        return fpjax.Mixture(["ethanol", "toluene"], model, path if key else None)
