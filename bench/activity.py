"""The error in ln γ∞ of `tuned` and `dortmund2`, and which common solvents split from water.

    python bench/activity.py FOLDER

FOLDER holds the data that data/tuned/build.py takes. For the left-out figures the groups are refitted four times, each
time without any data on a quarter of the pairs. That takes about a minute.
"""

import argparse
import sys
import zlib
from pathlib import Path

import jax
import numpy as np
import pandas as pd

from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.tuned.errors import predicted_errors
from fpjax.chemistry.units import WATER
from fpjax.core.notes.substances import Datum
from fpjax.core.settings import Settings
from fpjax.engine.solver import Solver
from fpjax.models.activity import ln_gamma

sys.path.append(str(Path(__file__).parents[1] / "data" / "tuned"))

from activities import PAIR, read_activities, read_dilute
from binaries import Binaries
from compounds import LIBRARY, family
from evidence import Points
from group_fit import fit_groups
from statements import HANDBOOK, read_statements

FOLDS = 4
SPECIES = list(LIBRARY.values())
PLACE = {cas: place for place, cas in enumerate(LIBRARY)}
ROLES = ["solute_cas", "solvent_cas"]
Z_90 = 1.645


def solver(model: str) -> Solver:
    return Solver(Inventory(SPECIES), Settings(model=model))


def as_shipped(model: str, rows: pd.DataFrame) -> np.ndarray:
    packer, members = solver(model).packer, rows[ROLES].map(PLACE.get).to_numpy()
    models = packer.model.pack(members, packer.model.inspect(members)[0].max())
    dilute = jax.vmap(lambda model, kelvin: ln_gamma(model.excess_gibbs(kelvin), np.array([0.0, 1.0]))[0])
    return np.asarray(jax.jit(dilute)(models, rows["T_K"].to_numpy()))


def left_out(folder: Path, rows: pd.DataFrame) -> np.ndarray:
    def fold_of(pairs: pd.DataFrame) -> np.ndarray:
        return np.array([zlib.crc32("".join(sorted(pair)).encode()) % FOLDS for pair in pairs.to_numpy()])

    data, values = (read_activities(folder), read_statements(folder)), np.empty(len(rows))
    for fold in range(FOLDS):
        table = fit_groups(*(part[fold_of(part[PAIR]) != fold] for part in data))
        out = fold_of(rows[ROLES]) == fold
        pair, pairs = pd.MultiIndex.from_frame(rows.loc[out, ROLES]).factorize()
        points = Points(pair, rows.loc[out, "T_K"].to_numpy(), np.zeros(out.sum()))
        values[out] = Binaries(pairs).ln_gamma(table, points)[:, 0]
    return values


def report_dilute(rows: pd.DataFrame, errors: pd.DataFrame) -> None:
    """Each cell is the mean absolute error and the bias. A pair counts once, except in the first line."""

    def line(label: str, own: pd.DataFrame, sizes: pd.DataFrame) -> None:
        cells = (f"{sizes[column].mean():.3f} ({own[column].mean():+.2f})" for column in errors)
        print(f"| {label} | {len(own):,} | {' | '.join(cells)} |")

    print(f"| | Count | {' | '.join(errors)} |\n{'|---' * (2 + errors.shape[1])}|")
    line("All measurements", errors, errors.abs())
    keys = [rows[role] for role in ROLES]
    bias, size = errors.groupby(keys).mean(), errors.abs().groupby(keys).mean()
    solute, solvent = (bias.index.get_level_values(role) for role in ROLES)
    dry, families = (solute != WATER) & (solvent != WATER), solute.map(family)
    subsets = {
        "All pairs": dry | ~dry,
        "In water": solvent == WATER,
        "Water as solute": solute == WATER,
        "No water": dry,
    }
    subsets |= {f"No water: {name}": dry & (families == name) for name in families[dry].value_counts().index}
    subsets["Alcohol in alkane"] = (families == "alcohol") & (solvent.map(family) == "alkane")
    for label, chosen in subsets.items():
        if chosen.sum() >= 30:
            line(label, bias[chosen], size[chosen])

    stated = predicted_errors(SPECIES)[solute.map(PLACE), solvent.map(PLACE)]
    inside = size["tuned, left out"] <= Z_90 * stated
    print(f"\nLeft-out pairs within {Z_90} times the error that the interval assumes of a predicted pair:")
    print(f"{inside[dry].mean():.0%} without water, {inside[solvent == WATER].mean():.0%} in water")
    stand_ins = [cas for cas, solvent in LIBRARY.items() if any(n.code is Datum.STAND_IN_GROUPS for n in solvent.notes)]
    print(f"{inside[solute.isin(stand_ins) | solvent.isin(stand_ins)].mean():.0%} with stand-in groups")


def report_splits(model: str) -> None:
    """By the handbook statements that `tuned` was fitted to: this shows that they are met, and is no prediction."""
    common = [solvent for solvent in SPECIES if "common" in solvent.tags and solvent.cas != WATER]
    x = 1 / (1 + np.exp(-np.linspace(-7, 3, 60)))
    members = np.repeat([[PLACE[solvent.cas], PLACE[WATER]] for solvent in common], len(x), axis=0)
    rows = solver(model).solve_species(members, np.tile(np.stack([x, 1 - x], axis=1), (len(common), 1)))
    splits = dict(zip((s.name for s in common), rows.is_split.reshape(len(common), -1).any(axis=1), strict=True))
    # 2-Butoxyethanol mixes when cold, and splits where it flashes. Acetic anhydride reacts with water.
    mixing = {*HANDBOOK["mixes"], *HANDBOOK["mixes_between"]} - {*HANDBOOK["splits_between"]}
    wrongly = [name for name, split in splits.items() if split and name in mixing]
    missed = [name for name, split in splits.items() if not split and name not in {*mixing, "acetic anhydride"}]
    print(f"\n{model}: of {len(mixing & splits.keys())} that mix with water, it splits {len(wrongly)}: {wrongly}")
    print(f"{model}: of the others, it does not split {len(missed)}: {missed}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    folder = parser.parse_args().folder
    jax.config.update("jax_enable_x64", True)
    rows = read_dilute(folder)
    rows = rows[rows[ROLES].isin(list(LIBRARY)).all(axis=1)]
    values = {"dortmund2": as_shipped("dortmund2", rows), "tuned, left out": left_out(folder, rows)}
    values["tuned, measured"] = as_shipped("tuned", rows)
    report_dilute(rows, pd.DataFrame(values, rows.index).sub(rows["ln_gamma_inf"], axis=0))
    for model in ("dortmund2", "tuned"):
        report_splits(model)


if __name__ == "__main__":
    main()
