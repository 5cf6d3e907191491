import runpy
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fpjax
from fpjax.files.lists.bounds import names_and_amounts
from fpjax.tasks.design.layouts import METHODS, scheffe_terms

pytestmark = pytest.mark.slow  # each optimizes a design

MISCIBLE = ["ethanol", "1-propanol", "1-butanol"]
WET = ["ethanol", "water", "1-butanol"]


def points_of(sheet, names):
    return {tuple(run) for run in sheet[names].to_numpy().round(3)}


@pytest.mark.parametrize("method", METHODS)
def test_every_run_as_written_meets_every_constraint(cli, tmp_path, method):
    constraints = ("--min-flash", 24, "--max-flash", "95F", "--one-liquid", "--method", method, "--basis", "volume")
    output = tmp_path / "runs.csv"
    result = cli("design", "ethanol=12.345-60", "water=<55", "1-butanol", *constraints, "--runs", 11, "-o", output)
    assert result.code == 0
    written, sheet = pd.read_csv(output, dtype=str), pd.read_csv(output)
    assert list(sheet["run"]) == list(range(1, 12))
    assert all(sum(map(Decimal, run)) == 1 for run in written[WET].to_numpy())
    assert sheet["ethanol"].between(0.12345, 0.6).all()
    assert sheet["water"].between(0, 0.55).all()
    assert sheet["measured_C"].isna().all()
    assert np.linalg.matrix_rank(scheffe_terms(sheet[WET].to_numpy(), "quadratic")) == 6

    again = fpjax.batch(sheet[WET], basis="volume")
    assert again["flash_point_C"].between(24, 35).all()
    assert (again["phases"] == 1).all()
    np.testing.assert_allclose(again["flash_point_C"], sheet["flash_point_C"], atol=1e-6)


def test_without_constraints_the_designs_are_those_of_the_textbooks():
    def design(**choices):
        return points_of(fpjax.design(MISCIBLE, basis="mole", **choices), MISCIBLE)

    pure = {(1, 0, 0), (0, 1, 0), (0, 0, 1)}
    halves, center = {(0.5, 0.5, 0), (0.5, 0, 0.5), (0, 0.5, 0.5)}, {(0.333, 0.333, 0.333)}
    assert design(method="lattice") == pure | halves
    assert len(design(method="lattice", runs=15)) == 15
    assert design(method="centroid") == pure | halves | center
    assert design(method="vertices") == pure | center
    # On the whole triangle, the D-optimal designs for these models are known in closed form.
    assert design(runs=6) == pure | halves
    assert design(runs=7, scheffe="special-cubic") == pure | halves | center
    assert design(runs=3, scheffe="linear") == pure


def test_extreme_vertices_include_those_that_a_floor_cuts():
    sheet = fpjax.design(MISCIBLE, basis="mole", method="vertices", min_flash=30)
    on_the_floor = sheet[sheet["flash_point_C"] < 30.05]
    assert len(sheet) == 4
    assert sorted((on_the_floor[MISCIBLE] == 0).idxmax(axis=1)) == ["1-propanol", "ethanol"]


def test_d_optimal_runs_carry_more_information_than_space_filling_ones_which_leave_smaller_holes():
    designs = [
        fpjax.design(WET, basis="mass", runs=12, min_flash=25, max_flash=40, method=method)[WET].to_numpy()
        for method in ("d-optimal", "space-filling")
    ]
    terms = [scheffe_terms(runs, "quadratic") for runs in designs]
    assert np.linalg.det(terms[0].T @ terms[0]) > 10 * np.linalg.det(terms[1].T @ terms[1])
    space = fpjax.grid(WET, steps=30, basis="mass").query("25 <= flash_point_C <= 40")[["w_1", "w_2", "w_3"]].to_numpy()
    gaps = [np.linalg.norm(space[:, None] - runs, axis=2).min(axis=1).mean() for runs in designs]
    assert gaps[1] < gaps[0]


def test_the_seed_decides_the_order_and_the_grams_make_up_the_sample():
    first, same, other = (
        fpjax.design(MISCIBLE, basis="mole", method="lattice", sample_grams=50, seed=seed) for seed in (1, 1, 2)
    )
    pd.testing.assert_frame_equal(first, same)
    assert points_of(first, MISCIBLE) == points_of(other, MISCIBLE)
    assert not first[MISCIBLE].equals(other[MISCIBLE])
    grams = first[[f"{name}_g" for name in MISCIBLE]].to_numpy()
    moles = grams / [46.07, 60.10, 74.12]
    np.testing.assert_allclose(grams.sum(axis=1), 50, atol=1e-3)
    np.testing.assert_allclose(moles / moles.sum(axis=1, keepdims=True), first[MISCIBLE], atol=1e-4)


def test_a_fixed_component_takes_no_terms_and_columns_keep_the_names_as_typed():
    sheet = fpjax.design({"IPA": None, "water": 10, "1-butanol": (20, 70)}, basis="mass", runs=3)
    assert points_of(sheet, ["IPA", "water", "1-butanol"]) == {(0.2, 0.1, 0.7), (0.45, 0.1, 0.45), (0.7, 0.1, 0.2)}


def test_a_double_bond_is_not_an_amount():
    items = ["smiles:CC(=O)C", "C=CCl", "smiles:C=CC=10-20", "water=balance", "ethanol=>=10", "1,4-dioxane<5"]
    assert [amount for _, amount in names_and_amounts(items)] == ["", "", "10-20", "balance", ">=10", "<5"]


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        ("ethanol toluene --min-flash 60", "--min-flash 60 °C leaves nothing"),
        ("ethanol toluene --max-flash -40", "--max-flash -40 °C leaves nothing"),
        ("ethanol toluene --min-flash 10 --max-flash 5", "nothing between"),
        ("heptane=20-80 water --one-liquid", "--one-liquid leaves nothing"),
        ("ethanol=60-80 water=50-70", "lower bounds leave nothing"),
        ("water chloroform", "has a flash point to measure"),
        ("ethanol water toluene --runs 5", "--runs 6 or more"),
        ("ethanol water --runs 0", "--runs"),
        ("ethanol water --method latice", "lattice"),
        ("ethanol water --for-fit unifac", "nrtl"),
        ("ethanol water --for-fit nrtl --runs 2", "3 parameters"),
        ("ethanol water --for-fit nrtl --method lattice", "choose one"),
        ("ethanol", "two or more"),
    ],
)
def test_a_design_that_cannot_be_made_says_why_and_writes_nothing(cli, tmp_path, arguments, hint):
    result = cli("design", *arguments.split(), "--basis", "mass", "-o", tmp_path / "runs.csv")
    assert (result.code, list(tmp_path.iterdir())) == (2, [])
    assert hint in result.err


def test_a_pure_liquid_may_lie_on_a_limit_but_a_blend_must_clear_it():
    datum = fpjax.solvents("ethanol")["flash_point_C"][0]
    sheet = fpjax.design(MISCIBLE, basis="mass", min_flash=datum, max_flash=20, method="vertices")
    assert sheet["flash_point_C"].min() == pytest.approx(datum, abs=1e-9)
    assert 19.9 < sheet["flash_point_C"].max() <= 19.998


def test_a_table_gives_the_bounds_and_is_never_overwritten(cli, tmp_path):
    table = tmp_path / "bounds.csv"
    table.write_text("component,min,max\nethanol,20,50\n1-butanol,,\n")
    assert cli("design", "--table", table, "--basis", "mass", "-o", table).code == 2
    assert points_of(fpjax.design(table=table, basis="mass", runs=3), ["ethanol"]) == {(0.2,), (0.35,), (0.5,)}


def test_confirming_runs_are_the_top_minima_and_their_references(tmp_path):
    hits = fpjax.screen(["methanol", "ethanol", "octane", "toluene"], output=tmp_path / "screen").iloc[:2]
    sheet = fpjax.design(confirm=tmp_path / "screen", basis="mole", runs=4)
    names = list(sheet.loc[:, "run":"basis"].columns[1:-1])
    blends = sheet[(sheet[names] > 0).sum(axis=1) == 2]
    references = sheet.drop(blends.index)
    np.testing.assert_allclose(sorted(blends["flash_point_C"]), sorted(hits["min_flash_point_C"]), atol=0.01)
    lowest_pure = hits["min_flash_point_C"] + hits["depression_K"]
    np.testing.assert_allclose(sorted(references["flash_point_C"]), sorted(lowest_pure), atol=0.01)
    assert (fpjax.design(confirm=tmp_path / "screen", basis="mass", one_liquid=True)["phases"] == 1).all()


def test_a_screens_folder_is_enough_to_confirm_it(tmp_path, data_file, cli):
    listed, folder, smiles = tmp_path / "list.csv", tmp_path / "screen", "smiles:CCCCCC(C)(C)CC=C"
    listed.write_text(f"name,smiles,flash_point_C\n{smiles},,\nProduct X,CCCCOC(C)C(C)C,\n1-butanol,,35\n")
    hits = fpjax.screen(listed, output=folder).query("depression_K > 0.1")
    listed.unlink()
    sheet = fpjax.design(confirm=folder, basis="mass")
    names = [smiles, "Product X", "1-butanol"]
    blends = sheet[(sheet[names] > 0).sum(axis=1) == 2]
    np.testing.assert_allclose(sorted(blends["flash_point_C"]), sorted(hits["min_flash_point_C"]), atol=0.01)
    assert sheet.loc[sheet["1-butanol"] == 1, "flash_point_C"].tolist() == [pytest.approx(35)]
    assert sheet.attrs["notices"] == []
    assert cli("design", "--confirm", folder, "--basis", "mass", "--plot", tmp_path / "runs.png").code == 0

    newer = data_file('[components."1-butanol"]\nflash_point_C = 30.0')
    sheet = fpjax.design(confirm=folder, basis="mass", data=newer)
    assert sheet.loc[sheet["1-butanol"] == 1, "flash_point_C"].tolist() == [pytest.approx(30)]
    assert "K from the screen" in sheet.attrs["notices"][0]["text"]


def test_confirming_runs_use_the_pair_parameters_that_the_screen_had(tmp_path, data_file):
    pair = 'model = "margules"\ncomponents = ["ethanol", "octane"]\nA12 = {a = 2.0}\nA21 = {a = 2.0}'
    path = data_file(f"[[pairs]]\n{pair}")
    hit = fpjax.screen(["ethanol", "octane"], output=tmp_path / "screen", model="margules", data=path).iloc[0]
    sheet = fpjax.design(confirm=tmp_path / "screen", basis="mole")
    assert sheet["flash_point_C"].min() == pytest.approx(hit["min_flash_point_C"], abs=0.01)


@pytest.mark.parametrize(("suffix", "basis"), [("csv", "mass"), ("xlsx", "mole")])
def test_a_filled_in_sheet_goes_straight_into_fit_and_validate(cli, tmp_path, data_file, suffix, basis):
    names, path, fitted = ["ethanol", "octane"], tmp_path / f"runs.{suffix}", tmp_path / "fitted.toml"
    design = ("design", *names, "--for-fit", "nrtl", "--runs", 8, "--basis", basis, "-o", path)
    assert cli(*design).code == cli(*design).code == 0

    truth = data_file(
        '[[pairs]]\nmodel = "nrtl"\ncomponents = ["ethanol", "octane"]\n'
        'alpha = 0.4\nunit = "J/mol"\ne12 = [3500.0]\ne21 = [3000.0]'
    )
    sheet = pd.read_csv(path) if suffix == "csv" else pd.read_excel(path)
    sheet["measured_C"] = fpjax.batch(sheet[names], basis=basis, model="nrtl", data=truth)["flash_point_C"].round(1)
    sheet.loc[0, "measured_C"] = np.nan  # a run that was skipped
    (sheet.to_csv if suffix == "csv" else sheet.to_excel)(path, index=False)
    filled = path.read_bytes()

    assert fpjax.validate(path).attrs["overall"]["mae_K"] > 0.5
    assert cli("fit", path, "--model", "nrtl", "-o", fitted).code == 0
    assert fpjax.validate(path, model="nrtl", data=fitted).attrs["overall"]["mae_K"] < 0.05
    curves = [fpjax.grid(names, steps=20, model="nrtl", data=data)["flash_point_C"] for data in (truth, fitted)]
    np.testing.assert_allclose(*curves, atol=0.3)

    assert "holds measurements" in cli(*design).err
    assert path.read_bytes() == filled


def test_runs_for_a_fit_beat_evenly_spaced_ones():
    simulation = runpy.run_path(Path(__file__).parents[2] / "bench" / "for_fit.py")
    chosen, even = simulation["compare"](simulation["CASES"][0], trials=8)
    assert chosen.parameters < even.parameters
    assert chosen.curve_K < even.curve_K


def test_the_runs_are_drawn_over_a_ternary_map(cli, tmp_path):
    picture = tmp_path / "runs.png"
    assert cli("design", *MISCIBLE, "--basis", "mass", "--plot", picture).code == 0
    assert picture.read_bytes().startswith(b"\x89PNG")
    assert "three components" in cli("design", *MISCIBLE[:2], "--basis", "mass", "--plot", picture).err
