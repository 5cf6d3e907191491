from dataclasses import replace

import pytest
from fixtures.solving import solved

import fpjax
from fpjax.chemistry.names.compounds import find_component
from fpjax.results.activity import activity_error_K


def error_K(names, x, **options):
    return activity_error_K(solved(names, x, **options))


def unknown(name):
    return replace(find_component(name), cas=None)


def codes(amounts, **options):
    return fpjax.point(amounts, basis="mass", **options)["warning_codes"][0].split("; ")


@pytest.mark.parametrize(("solute", "solvent"), [("ethanol", "water"), ("acetone", "heptane")])
def test_it_is_narrow_for_a_measured_pair_and_widest_where_dilute(solute, solvent):
    x = [[0.05, 0.95], [0.5, 0.5], [1, 0]]
    measured, predicted = error_K([solute, solvent], x), error_K([unknown(solute), solvent], x)
    assert (predicted[:2] > 2 * measured[:2]).all()
    assert predicted[0] > 2 * predicted[1] > predicted[2] == 0


def test_a_component_counts_by_its_share_of_the_vapor():
    light, heavy = (error_K([unknown(name), "butyl acetate"], [[0.05, 0.95]]) for name in ("pentane", "hexadecane"))
    assert light > 20 * heavy


def test_a_liquid_that_floats_on_water_owes_nothing_to_its_dissolved_trace():
    assert error_K([unknown("toluene"), "water"], [[0.1, 0.9]]) < 0.2


def test_listing_a_component_twice_changes_nothing():
    twice = error_K(["ethanol", "water"], [[0.05, 0.9, 0.05]], members=[0, 1, 0])
    assert twice == pytest.approx(error_K(["ethanol", "water"], [[0.1, 0.9]]))


def test_an_amine_in_water_is_named():
    assert "amine_in_water" in codes({"butylamine": 10, "water": 90})
    assert "amine_in_water" not in codes({"butylamine": 10, "toluene": 90})
    assert "amine_in_water" not in codes({"ethanol": 10, "water": 90})


def test_a_solute_that_nobody_measured_in_water_is_named(data_file):
    amounts = {"2-propanol": 10, "water": 90}
    assert "unmeasured_in_water" not in codes(amounts)
    other_groups = data_file("[components.2-propanol]\ngroups = { dortmund = { 1 = 1, 2 = 2, 14 = 1 } }")
    assert "unmeasured_in_water" in codes(amounts, data=other_groups)


def test_spirits_fall_in_the_class_that_they_are_sold_in():
    assert fpjax.point({"ethanol": 70, "water": 30}, basis="volume")["ghs_category"][0] == "2"
    assert fpjax.point({"ethanol": 40, "water": 60}, basis="mass")["flash_point_C"][0] == pytest.approx(26, abs=1.5)


def test_aqueous_amines_flash_about_as_low_as_their_volatility_implies():
    """Sander's Henry constant puts the first near 18 °C, and a supplier's sheet gives -18 °C for the second."""
    for amine, percent, celsius in (("butylamine", 10, 18), ("methylamine", 40, -18)):
        row = fpjax.point({amine: percent, "water": 100 - percent}, basis="mass").iloc[0]
        assert row["low_C"] < celsius < row["high_C"]
        assert row["flash_point_C"] < celsius + 5


@pytest.mark.parametrize("identity", ['cas = "64-17-5"', 'smiles = "CCO"\n[components.ethanol]\nflash_point_C = 11'])
def test_a_compound_keeps_its_measured_pairs_under_the_users_name_and_flash_point(data_file, identity):
    data = data_file(f"[components.lot-7]\nflash_point_C = 11\n{identity}")
    amounts = [{"ethanol": 40, "water": 60}, {"water": 60, "toluene": 0, "lot-7": 40}]
    amounts.append({"lot-7": 15, "water": 60, "ethanol": 25})
    first, *others = (fpjax.point(each, basis="mass", data=data)["flash_point_C"][0] for each in amounts)
    assert others == pytest.approx([first, first], abs=1e-6)
