"""Rows that leave an amount, a grade or the rest open."""

from dataclasses import replace

import numpy as np
import pytest
from fixtures.solving import solved, solver_of

import fpjax
from fpjax.chemistry.ingredient import Ingredient, Kind
from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.names.compounds import find_component
from fpjax.core.region import Region
from fpjax.results.prediction import predict

REST = Ingredient("rest", kind=Kind.REST)
PIGMENT = Ingredient("pigment", kind=Kind.SOLID)
LIGHT, HEAVY = (Ingredient.pure(find_component(name)) for name in ("octane", "dodecane"))
CUT = replace(LIGHT, name="cut", typical=HEAVY, kind=Kind.CUT)


def row_of(ingredients, low, high=None):
    solver = solver_of(ingredients)
    blends = Blends.of(solver.ingredients, Region(np.array(low, float), np.array(high or low, float)), "mass")
    return predict(solver, blends, interval=False).table(typical=True).iloc[0]


def flash_C(ingredients, fractions):
    return solved(ingredients, fractions, basis="mass").rows.kelvin[0] - 273.15


def test_with_nothing_open_the_two_numbers_are_one(cli):
    for amounts in ({"ethanol": 40, "water": 60}, {"ethanol": 100}):
        row = fpjax.point(amounts, basis="mass").iloc[0]
        assert row["typical_C"] == row["flash_point_C"]
    assert np.isnan(fpjax.point({"water": 100})["typical_C"][0])
    assert "typical" not in cli("point", "ethanol=40", "water=60", "--basis", "mass").out


def test_a_range_gives_its_worst_end_and_its_middle_and_is_named(cli):
    row = fpjax.point({"ethanol": "30-70", "water": "balance"}, basis="mass").iloc[0]
    assert row["flash_point_C"] == pytest.approx(flash_C(["ethanol", "water"], [0.7, 0.3]))
    assert row["typical_C"] == pytest.approx(flash_C(["ethanol", "water"], [0.5, 0.5]))
    assert (row["ghs_category"], row["typical_ghs_category"]) == ("2", "3")
    assert "the amount of ethanol (30 to 70%) matters most" in row["warnings"]
    out = cli("point", "ethanol=30-70", "water=balance", "--basis", "mass").out
    assert f"typical         {row['typical_C']:.1f} °C" in out


def test_of_two_ranges_the_one_that_moves_the_result_is_named():
    row = row_of(["decane", "nonane", "hexane"], [0.3, 0.1, 0.0], [0.9, 0.6, 0.1])
    assert "the amount of hexane" in row["warnings"]


def test_the_rest_is_the_worse_of_solids_and_water():
    dry, wet = flash_C(["ethanol"], [1]), flash_C(["ethanol", "water"], [0.2, 0.8])
    row = row_of(["ethanol", REST], [0.2, 0.8])
    assert (row["flash_point_C"], row["typical_C"]) == pytest.approx((dry, wet))
    assert f"solids ({dry:.1f} °C) or water ({wet:.1f} °C)" in row["warnings"]
    assert "rest_matters_most" in row["warning_codes"]

    # Water drives a little hexane out of a glycol ether.
    names, fractions = ["2-butoxyethanol", "hexane"], [0.2, 0.002, 0.798]
    row = row_of([*names, REST], fractions)
    assert row["flash_point_C"] == pytest.approx(flash_C([*names, "water"], fractions))
    assert row["flash_point_C"] < flash_C(names, fractions[:2]) - 5


@pytest.mark.parametrize(
    ("ingredients", "fractions"),
    [(["toluene", "1-butanol", REST], [0.3, 0.05, 0.65]), (["ethanol", PIGMENT, REST], [0.5, 0.2, 0.3])],
)
def test_the_likelier_rest_of_a_solvent_borne_product_is_solids(ingredients, fractions):
    row = row_of(ingredients, fractions)
    assert row["typical_C"] == pytest.approx(flash_C(ingredients[:2], fractions[:2]))


def test_a_product_that_most_likely_boils_first_says_so():
    row = row_of(["ethanol", REST], [0.0001, 0.9999])
    assert (row["flash_point_C"], row["typical_C"]) == pytest.approx((flash_C(["ethanol"], [1]), 100), abs=0.2)
    assert "typically_boils_first" in row["warning_codes"]


def test_an_open_grade_gives_whichever_scenario_is_lower():
    row = row_of([CUT, "decane"], [0.5, 0.5])
    scenarios = [flash_C([grade, "decane"], [0.5, 0.5]) for grade in (LIGHT, HEAVY)]
    assert [row["flash_point_C"], row["typical_C"]] == pytest.approx(scenarios)
    assert "the grade of cut matters most" in row["warnings"]

    # The heavier grade has fewer moles to dilute pentane with.
    row, heavy = row_of([CUT, "pentane"], [0.9, 0.1]), flash_C([HEAVY, "pentane"], [0.9, 0.1])
    assert heavy < flash_C([LIGHT, "pentane"], [0.9, 0.1])
    assert (row["flash_point_C"], row["typical_C"], row["component_1"]) == (pytest.approx(heavy),) * 2 + ("cut",)


@pytest.mark.parametrize("pentane", [5, "2-5"])
def test_no_grade_of_a_cut_flashes_below_the_open_one(pentane):
    """A heavy grade has fewer moles, so the same mass of it dilutes pentane less."""
    grades = ["64742-47-8", "Exxsol D40", "Exxsol D80", "Exxsol D120"]
    lowest, *pinned = (fpjax.point({"pentane": pentane, cut: "balance"}, basis="mass").iloc[0] for cut in grades)
    assert lowest["flash_point_C"] == pytest.approx(pinned[-1]["flash_point_C"], abs=1e-3)
    assert lowest["flash_point_C"] < min(row["flash_point_C"] for row in pinned[:2]) - 1
    assert "from 41 to 118 °C" in lowest["warnings"]


def test_no_flash_point_by_assumption_says_what_to_supply():
    row = fpjax.point({"alkyd resin": 30, "water": 70}, basis="mass").iloc[0]
    assert row["status"] == "no_flash"
    assert "alkyd resin may still burn when hot" in row["warnings"]


def test_a_scenario_that_cannot_be_solved_is_not_passed_over():
    solver = solver_of(["toluene", REST], model="margules")  # it has no parameters for toluene + water
    table = predict(solver, Blends.of(solver.ingredients, [0.5, 0.5], "mass"), interval=False).table(typical=True)
    assert (table["status"][0], table["warning_codes"][0]) == ("missing_data", "no_pair_parameters")
