"""Errors and interval coverage with library values only, and the interval's calibration.

    python bench/accuracy.py MIXTURES.csv [MORE.csv ...]

Each file has component_i, fraction_i (mole fractions) and measured_C. Rows with a `doubt` are left out.
"""

import argparse
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.optimize import minimize

import fpjax
from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.mixtures.models import model_spec
from fpjax.chemistry.names.compounds import find_component
from fpjax.chemistry.pure.derive.outside import from_structure
from fpjax.chemistry.pure.derive.structure import read_smiles
from fpjax.chemistry.pure.library import library
from fpjax.chemistry.units import ZERO_CELSIUS
from fpjax.core.settings import DEFAULT_MODEL, Settings
from fpjax.engine.solver import Solver
from fpjax.results.interval import MARGIN, Z_90, ErrorSources, Weights, error_sources, weights_for
from fpjax.results.solved import Solved


def predictions(path: Path, model: str) -> pd.DataFrame:
    """A row per measurement: its system, its error and the sources of error that the interval is made of."""
    table = pd.read_csv(path)
    if "doubt" in table:
        table = table[table["doubt"].isna()]
    names = table.filter(regex=r"^component_\d+$")
    codes, distinct = pd.factorize(names.to_numpy().ravel())
    components, members = [find_component(name) for name in distinct], codes.reshape(names.shape)
    x = table.filter(regex=r"^fraction_\d+$").fillna(0).to_numpy()
    ingredients = Inventory(components)
    solved = Solved.of(Solver(ingredients, Settings(model=model)), Blends.of(ingredients, x, members=members))
    rows = solved.rows
    return pd.DataFrame(
        {
            "file": path.name,
            "system": [frozenset(components[index].name for index in row if index >= 0) for row in members],
            "phases": rows.phases,
            "error": rows.kelvin - ZERO_CELSIUS - table["measured_C"].to_numpy(),
            **error_sources(solved)._asdict(),
        }
    )


def half_width(table: pd.DataFrame, weights: Weights) -> np.ndarray:
    return MARGIN * Z_90 * weights.deviation_K(ErrorSources(*(table[name].to_numpy() for name in ErrorSources._fields)))


def calibrate(table: pd.DataFrame) -> Weights:
    """The weights that minimize the interval score, whose optimum is the true 90% interval.

    A system's rows share their laboratory and their pure data, so n rows count as √n. Few measured systems make
    the UNIFAC variants disagree much, so that weight is not fitted.
    """
    share = table.groupby("system")["error"].transform("size").to_numpy() ** -0.5
    miss = table["error"].abs().to_numpy()

    def score(numbers: np.ndarray) -> float:
        half = half_width(table, Weights(*numbers)) / MARGIN
        return share @ (half + 10 * np.maximum(miss - half, 0))

    return Weights(*np.abs(minimize(score, [1.0, 0.1, 0.1], method="Nelder-Mead").x).tolist())


def left_out_in_turn(table: pd.DataFrame, folds: Sequence[pd.Series]) -> pd.DataFrame:
    """Each fold's rows, with the half-width from a calibration on all other rows."""
    return pd.concat(table[out].assign(half=half_width(table[out], calibrate(table[~out]))) for out in folds)


def figures(table: pd.DataFrame) -> dict[str, float]:
    error = table["error"]
    return {
        "rows": len(table),
        "solved %": 100 * error.notna().mean(),
        "mean |error| K": error.abs().mean(),
        "bias K": error.mean(),
        "over by > 5 K %": 100 * (error > 5).mean(),
        "worst over K": error.max(),
        "covered %": 100 * (error.abs() <= table["half"]).mean(),
        "width K": 2 * table["half"].mean(),
    }


def report(title: str, table: pd.DataFrame) -> None:
    subsets = {}
    for file, rows in table.groupby("file", sort=False):
        subsets[file] = rows
        subsets[f"{file}, aqueous"] = rows[["water" in system for system in rows["system"]]]
        subsets[f"{file}, two liquids"] = rows[rows["phases"] > 1]
    summary = pd.DataFrame.from_dict({name: figures(rows) for name, rows in subsets.items() if len(rows)}, "index")
    print(f"\n{title}\n{summary.round(2).to_string()}")


def report_spirits(model: str) -> None:
    """Handbooks give 26 °C for 40 wt% ethanol, and 70 vol% is sold as GHS category 2."""
    for percent, basis in ((40, "mass"), (70, "volume")):
        row = fpjax.point({"ethanol": percent, "water": 100 - percent}, basis=basis, model=model).iloc[0]
        print(f"{percent}% ethanol by {basis}: {row.flash_point_C:.1f} °C, GHS category {row.ghs_category}")


def report_pure_estimates() -> None:
    """Hide all but the structure of every fifth solvent with a measured flash point, and estimate that."""
    measured = [solvent for solvent in library() if solvent.flash_point and solvent.flash_point.measured][::5]
    pairs = [(s.flash_point, from_structure(s.name, read_smiles(s.smiles)).flash_point) for s in measured]
    nothing = (np.nan, np.nan)
    rows = [(guess.kelvin - known.kelvin, Z_90 * guess.uncertainty_K) if guess else nothing for known, guess in pairs]
    summary = pd.DataFrame([figures(pd.DataFrame(rows, columns=["error", "half"]))], index=["pure liquids"])
    print(f"\nFlash points estimated from a SMILES alone\n{summary.round(2).to_string()}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", type=Path, nargs="+", metavar="MIXTURES.csv")
    files = parser.parse_args().files
    for model in ("dortmund2", DEFAULT_MODEL):
        table = pd.concat([predictions(file, model) for file in files], ignore_index=True)
        weights = weights_for(model_spec(model))
        report(f"{model}, as shipped: {weights}", table.assign(half=half_width(table, weights)))
        report_spirits(model)

    solved = table.dropna(subset="error")
    print(f"\nCalibrated on all rows: {calibrate(solved)}")
    systems = solved["system"].unique()
    report("Systems left out in turn", left_out_in_turn(solved, [solved["system"] == system for system in systems]))
    compounds = sorted(set().union(*systems))
    folds = [solved["system"].map(lambda system, name=name: name in system) for name in compounds]
    report("Compounds left out in turn (a row counts once per compound)", left_out_in_turn(solved, folds))
    report_pure_estimates()


if __name__ == "__main__":
    main()
