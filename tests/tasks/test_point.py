import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from fixtures.solving import solver_of

import fpjax
from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.names.compounds import find_component
from fpjax.core.notes.results import Cause
from fpjax.engine.solver import Solver
from fpjax.models.criteria import BOILING, FLASH
from fpjax.results.prediction import predict


def warnings_of(amounts, **options):
    return fpjax.point(amounts, basis="mass", **options)["warnings"][0]


def table_of(components, x, members=None):
    solver = solver_of(components)
    return predict(solver, Blends.of(solver.ingredients, x, "mole", members), interval=True).table()


def alone(component):
    return table_of([component], [1.0])["warnings"][0]


def test_json_is_one_object_with_the_row(cli):
    result = cli("point", "ethanol=80", "water=20", "--basis", "mass", "--json")
    row = json.loads(result.out)
    assert (result.code, row["status"], row["warnings"], row["phases"]) == (0, "ok", "", 1)
    assert (row["component_1"], row["cas_1"]) == ("ethanol", "64-17-5")
    assert (row["w_1"], row["x_1"]) == pytest.approx((0.8, 0.6100), abs=1e-4)
    assert row["low_C"] < row["flash_point_C"] < row["high_C"] < row["boiling_point_C"]


def test_the_terminal_shows_what_was_used(cli):
    out = cli("point", "IPA=70", "water=balance", "--basis", "volume").out
    assert all(text in out for text in ("2-propanol", "67-63-0", "volume %", "90% interval", "indicative"))


def test_the_terminal_does_not_round_across_a_limit(cli, data_file):
    data = data_file("[components.octane]\nflash_point_C = 22.97")
    assert "22.97 °C" in cli("point", "octane=100", "--basis", "mass", "--data", data).out


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [(["ethanol=40", "water=60"], "--basis"), (["tolune=100", "--basis", "mass"], "toluene")],
)
def test_bad_input_exits_with_2(cli, arguments, hint):
    result = cli("point", *arguments)
    assert (result.code, result.out) == (2, "")
    assert hint in result.err


def test_point_leaves_slow_imports_alone():
    script = (
        "import sys, fpjax.cli.point, fpjax.tasks.point;"
        "print(*{'chemicals', 'thermo', 'scipy.optimize', 'pydantic', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "\n"


def test_ranges_give_the_lowest_flash_point_within_them():
    row = fpjax.point({"ethanol": "10-30", "water": "balance"}, basis="mass").iloc[0]
    assert row["w_1"] == pytest.approx(0.3)
    assert "within the ranges" in row["warnings"]


def test_no_flash_point_has_a_cause_and_no_class():
    water, dilute = (
        fpjax.point(amounts, basis="mass").iloc[0] for amounts in ({"water": 100}, {"water": 99.99, "ethanol": 0.01})
    )
    for row in (water, dilute):
        assert row["status"] == "no_flash"
        assert row[["flash_point_C", "low_C", "phases", "ghs_category", "nfpa_class", "packing_group"]].isna().all()
        assert row["boiling_point_C"] == pytest.approx(100, abs=0.2)
    assert water["warnings"] == "nothing volatile in it has a flash point"
    assert dilute["warnings"].startswith("it boils")
    assert "evaporation can leave a flammable remainder" in dilute["warnings"]


@pytest.mark.parametrize(
    ("words", "flagged", "clear"),
    [
        ("water vapor may smother", {"ethanol": 4, "water": 96}, {"ethanol": 70, "water": 30}),
        ("benzene may freeze", {"benzene": 98, "toluene": 2}, {"benzene": 30, "toluene": 70}),
        ("(more than one liquid)", {"heptane": 50, "water": 50}, {"heptane": 50, "octane": 50}),
        ("(halogen", {"chlorobenzene": 50, "toluene": 50}, {"chlorobenzene": 100}),
        ("sulfur", {"DMSO": 50, "ethanol": 50}, {"DMSO": 0, "ethanol": 50, "water": 50}),
        ("(acrylate)", {"butyl acrylate": 50, "toluene": 50}, {"butyl acetate": 50, "toluene": 50}),
        ("isomer", {"xylene": 100}, {"toluene": 100}),
    ],
)
def test_a_warning_is_given_where_it_applies_and_not_elsewhere(words, flagged, clear):
    assert words in warnings_of(flagged)
    assert words not in warnings_of(clear)


@pytest.mark.parametrize(("flash", "flagged"), [(22.0, False), (23.0, True), (27.9, True), (28.0, False)])
def test_a_result_just_above_a_limit_is_flagged(data_file, flash, flagged):
    data = data_file(f"[components.nonane]\nflash_point_C = {flash}")
    assert ("within 5 K above the GHS class limit of 23 °C" in warnings_of({"nonane": 100}, data=data)) == flagged


def test_doubts_about_pure_data_reach_the_result():
    decane = find_component("decane")
    flash, curve = replace(decane.flash_point, kelvin=320.0, measured=True, published_K=()), decane.vapor_pressure
    decane = replace(decane, flash_point=flash, vapor_pressure=replace(curve, range_K=(330.0, 450.0)), notes=())
    assert alone(decane) == ""
    assert "estimated pure flash point for decane" in alone(replace(decane, flash_point=replace(flash, measured=False)))
    assert "straddle" not in alone(replace(decane, flash_point=replace(flash, published_K=(315.0, 325.0))))
    assert "straddle the class limit of 60" in alone(
        replace(decane, flash_point=replace(flash, published_K=(320, 335)))
    )
    assert "well outside the range" in alone(replace(decane, vapor_pressure=replace(curve, range_K=(350.0, 450.0))))


@pytest.mark.parametrize("options", [{"model": "ideal"}, {"split": False}])
def test_a_split_that_is_ignored_is_named(options):
    assert "methanol + decane can form two liquids" in warnings_of({"methanol": 50, "decane": 50}, **options)
    assert "two liquids" not in warnings_of({"methanol": 50, "ethanol": 50}, **options)


def test_borrowed_pair_parameters_are_named():
    assert "ChemSep" in warnings_of({"ethanol": 50, "water": 50}, model="nrtl")


def test_a_row_keeps_its_flash_point_when_its_boiling_point_fails(monkeypatch):
    solve = Solver.solve_species

    def without_boiling(solver, members, x, criterion=FLASH, **keywords):
        rows = solve(solver, members, x, criterion, **keywords)
        rows.boiling_K[:] = np.nan
        if criterion == BOILING:
            rows.fail(slice(None), Cause.STALLED())
        return rows

    monkeypatch.setattr(Solver, "solve_species", without_boiling)
    heavy, light = (fpjax.point({name: 50, "toluene": 50}, basis="mass").iloc[0] for name in ("ethanol", "pentane"))
    assert (heavy["status"], heavy["ghs_category"], light["ghs_category"]) == ("ok", "2", "1 or 2")
    assert heavy["flash_point_C"] < 23
    assert "boiling point could not be solved" in heavy["warnings"]


def test_rows_of_different_mixtures_do_not_affect_each_other():
    components = [find_component(name) for name in ("water", "ethanol", "benzene", "chloroform", "xylene")]
    members = np.array([[0, 1, -1], [2, -1, 3], [4, 1, 0], [0, 3, -1], [1, 2, -1]])
    x = np.array([[0.98, 0.02, 0], [0.9, 0, 0.1], [0.3, 0.3, 0.4], [0.5, 0.5, 0], [-1, 2, 0]])
    together = table_of(components, x, members)
    singly = [table_of(components, x[[i]], members[[i]]) for i in range(len(x))]
    pd.testing.assert_frame_equal(together, pd.concat(singly, ignore_index=True))
    assert list(together["status"]) == ["ok", "ok", "ok", "no_flash", "invalid"]


def test_one_ingredient_with_an_amount_is_called_pure():
    row = fpjax.point(["ethanol=40"], basis="volume").iloc[0]
    assert row["flash_point_C"] == fpjax.point(["ethanol=100"], basis="volume")["flash_point_C"][0]
    assert "pure ethanol" in row["warnings"]
    assert "water=balance" in row["warnings"]


def test_chemsep_parameters_far_from_unifac_are_flagged_and_inside_the_interval():
    amounts = {"diisopropyl ether": 23, "water": 77}
    nrtl, unifac = (fpjax.point(amounts, basis="mass", model=model).iloc[0] for model in ("nrtl", "dortmund2"))
    assert nrtl["flash_point_C"] > unifac["flash_point_C"] + 20
    assert "chemsep_disputed" in nrtl["warning_codes"]
    assert nrtl["low_C"] < unifac["flash_point_C"]
    assert "may not hold" not in warnings_of({"ethanol": 50, "water": 50}, model="nrtl")
