"""Products from their names to their rows."""

import pandas as pd
import pytest

import fpjax
from fpjax.core.errors import MissingData


def solved(*mixtures, basis="mass", **options):
    rows = [(number, *item) for number, mixture in enumerate(mixtures) for item in mixture.items()]
    table = pd.DataFrame(rows, columns=["mixture", "ingredient", "amount"])
    return fpjax.batch(table, basis=basis, **options).drop_duplicates("mixture").reset_index()


def has(rows, word):
    return [word in codes.split("; ") for codes in rows["warning_codes"].fillna("")]


def test_what_does_not_evaporate_changes_no_flash_point():
    thinner = {"toluene": 30, "2-butanone": 10}
    extras = ["titanium dioxide", "PVC", "25068-38-6", "nonylphenol ethoxylate", "cobalt naphthenate", "CO2"]
    rows = solved({"toluene": 75, "2-butanone": 25}, *(thinner | {extra: 60} for extra in extras))
    assert rows["flash_point_C"].tolist() == pytest.approx([rows["flash_point_C"][0]] * len(rows), abs=0.01)
    assert set(rows["phases"]) == {1}


def test_a_salt_widens_the_interval_downward_but_not_below_the_pure_solvent():
    plain, little, much, pure = solved(
        {"acetone": 5, "water": 95},
        {"acetone": 4.9, "water": 93.1, "NaCl": 2},
        {"acetone": 3, "water": 57, "K2CO3": 40},
        {"acetone": 100},
    ).itertuples()
    assert [little.flash_point_C, much.flash_point_C] == pytest.approx([plain.flash_point_C] * 2, abs=0.01)
    assert [little.high_C, much.high_C] == pytest.approx([plain.high_C] * 2, abs=0.01)
    assert plain.low_C - 5 > little.low_C - 3 > much.low_C > pure.flash_point_C - 20
    assert "salting_out" in much.warning_codes


def test_formaldehyde_solutions_match_their_closed_cup_values():
    rows = solved(
        {"formaldehyde": 37, "water": 63},
        {"Formaldehyde 37% in water": 100},
        {"formaldehyde": 37, "methanol": 15, "water": 48},
        {"formalin": 100},
    )
    assert rows["flash_point_C"].tolist() == pytest.approx([83, 83, 50, 50], abs=3)  # CHRIS
    assert rows["flash_point_C"][0] == pytest.approx(83, abs=0.5)  # the value that it is set by


def test_a_propellant_is_refused_but_butane_in_a_fuel_is_not():
    rows = solved(
        {"acetone": 70, "propane": 15, "butane": 15},
        {"water": 95, "isobutane": 5},
        {"acetone": 70, "LPG": 30},
        {"heptane": 92, "butane": 8},
        {"formaldehyde": 100},
    )
    assert rows["status"].tolist() == [*["missing_data"] * 3, "ok", "missing_data"]
    assert has(rows, "aerosol") == [True, True, True, False, False]


def test_transport_notes():
    rows = solved({"ethanol 24%": 100}, {"ethanol 26%": 100}, {"ethanol": 10, "acetone": 2, "water": 88}, {"NMP": 100})
    assert has(rows, "aqueous_alcohol") == [True, False, False, False]
    assert has(rows, "us_combustible") == [False, False, False, True]


def test_own_data_wins_over_words_and_holds_within_a_solution(tmp_path):
    data = tmp_path / "lab.toml"
    data.write_text(
        '[components."alkyd resin"]\nflash_point_C = 30\nboiling_point_C = 150\nstand_in = "nonane"\n'
        "[components.ethanol]\nflash_point_C = 5\n"
        "[components.Mystery]\nvolatile = false\n"
    )
    rows = solved(
        {"ALKYD RESIN (SARA III)": 100}, {"denatured alcohol": 100}, {"Mystery": 50, "ethanol": 50}, data=data
    )
    assert rows["flash_point_C"].tolist() == pytest.approx([30, 5, 5], abs=0.01)


def test_the_advice_for_an_unknown_liquid_gives_a_result(tmp_path):
    with pytest.raises(MissingData, match=r"'solids'.*flash_point_C, boiling_point_C and a stand_in"):
        fpjax.point({"aliphatic alcohol": 10, "toluene": 90}, basis="mass")
    data = tmp_path / "lab.toml"
    data.write_text('[components."aliphatic alcohol"]\nflash_point_C = 40\nboiling_point_C = 160\nstand_in = "decane"')
    rows = solved({"aliphatic alcohol": 10, "toluene": 90}, {"solids": 10, "toluene": 90}, data=data)
    assert set(rows["status"]) == {"ok"}


def test_a_liquid_without_a_flash_point_may_have_a_vapor_that_burns(tmp_path):
    burning = ["trichloroethylene", "dichloromethane", "1,1,1-trichloroethane", "HFE-7200", "ammonia solution"]
    inert = [{"chloroform": 100}, {"water": 100}, {"ammonia solution": 2, "water": 98}]
    rows = solved(*({name: 100} for name in burning), *inert)
    assert all(has(rows, "nothing_burns"))
    assert has(rows, "vapor_can_burn") == [True] * len(burning) + [False] * len(inert)
    assert not rows["warnings"].str.contains("nothing in it burns").any()
    assert "vapor_can_burn" in fpjax.screen(["dichloromethane", "chloroform"])["warning_codes"][0]

    (data := tmp_path / "own.toml").write_text("[components.1-bromopropane]\nflammable = false\nlfl_percent = 4\n")
    assert "1-bromopropane, from 4 vol%" in solved({"1-bromopropane": 100}, data=data)["warnings"][0]


def test_a_halogenated_vapor_may_smother_without_being_most_of_the_vapor():
    fuel = "trans-1,2-dichloroethylene"
    rows = solved({"HFC-43-10mee": 63, fuel: 37}, {"HFE-7100": 30, fuel: 70}, {"dichloromethane": 2, "acetone": 98})
    assert rows["flash_point_C"][0] == pytest.approx(8.4, abs=0.1)
    assert has(rows, "may_smother") == [True, True, False]


def test_a_surfactant_may_dissolve_an_oil_in_water():
    flagged = [
        {"limonene": 0.1, "surfactant": 5, "water": 94.9},
        {"limonene": 0.001, "68439-46-3": 5, "water": 94.999},
        {"toluene": 1, "sodium lauryl sulfate 30%": 10, "water": 89},
    ]
    others = [
        {"limonene": 0.1, "xanthan gum": 5, "water": 94.9},
        {"limonene": 30, "surfactant": 1, "water": 69},
        {"ethanol": 20, "surfactant": 5, "water": 75},
        {"limonene": 90, "surfactant": 10},
    ]
    rows = solved(*flagged, *others)
    assert has(rows, "surfactant_may_dissolve") == [True] * len(flagged) + [False] * len(others)
    assert rows["flash_point_C"][0] == pytest.approx(rows["flash_point_C"][len(flagged)])


def test_some_reactions_need_an_amount():
    flagged = [
        {"bleach": 90, "ethanol": 10},
        {"hydrogen peroxide 30%": 50, "ethanol": 50},
        {"sulfuric acid": 50, "ethanol": 50},
    ]
    everyday = [
        {"bleach": 98, "sodium hydroxide": 1, "lauramine oxide": 0.95, "linalool": 0.05},
        {"ethanol": 80, "hydrogen peroxide": 0.125, "water": 19.875},
        {"hydrogen peroxide": 12, "phosphoric acid": 0.1, "water": 87.9},
        {"sulfuric acid": 0.5, "ethanol": 99.5},
    ]
    assert has(solved(*flagged, *everyday), "may_react") == [True] * len(flagged) + [False] * len(everyday)


def test_a_cut_is_said_to_count_as_many_components():
    (warnings,) = solved({"Exxsol D60": 40, "Solvesso 150": 40, "butyl glycol": 20})["warnings"]
    assert "more than 6 volatile components, since a cut or an oil is itself many compounds" in warnings


def test_the_undisclosed_part_of_a_solution_may_be_water():
    nested, flat, dry = solved(
        {"additive 80% in toluene": 99, "acetone": 1},
        {"additive": 79.2, "toluene": 19.8, "acetone": 1},
        {"solids": 79.2, "toluene": 19.8, "acetone": 1},
    ).itertuples()
    assert "lowest_of_rests" in nested.warning_codes
    assert "lowest_of_rests" not in dry.warning_codes
    assert nested.flash_point_C == pytest.approx(flat.flash_point_C, abs=0.01)
    assert [item for item in nested.warnings.split("; ") if "solids" in item and "°C" in item] == [
        item for item in flat.warnings.split("; ") if "solids" in item and "°C" in item
    ]
