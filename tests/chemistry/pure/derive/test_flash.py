import pytest
from hypothesis import given
from hypothesis import strategies as st

from fpjax.chemistry.pure.derive.constants import Value
from fpjax.chemistry.pure.derive.flash import (
    Expectation,
    choose,
    choose_with_official,
    handbook_values,
    stoichiometric_fraction,
)
from fpjax.chemistry.units import ZERO_CELSIUS


def chosen(published, expected, deviation_K=2.5):
    values = [Value(celsius + ZERO_CELSIUS, f"table {celsius}") for celsius in published]
    return choose(values, Expectation(expected + ZERO_CELSIUS, deviation_K))


def test_the_nearest_value_beats_a_majority():
    assert chosen([15, 15, 15, 15, 23], expected=24).source == "table 23"


def test_a_plausible_value_keeps_the_category_that_two_thirds_of_the_sources_give():
    assert chosen([15, 15, 22, 24], expected=25).source == "table 22"
    assert chosen([58, 60, 64], expected=64).source == "table 60"
    assert chosen([22, 22, 24, 27], expected=25).source == "table 24"


def test_an_official_table_may_lower_the_choice_but_not_raise_it():
    published, expected = [Value(300.0, "handbook")], Expectation(300.0, 2.5)
    assert choose_with_official([Value(304.0, "handbook")], [Value(299.0, "official")], expected).source == "official"
    kept = choose_with_official([Value(296.0, "handbook")], published, expected)
    assert (kept.kelvin, len(kept.published_K)) == (296.0, 2)


def test_a_tie_goes_to_the_lower_value():
    assert chosen([32, 28], expected=30).source == "table 28"


def test_a_low_value_is_overruled_less_readily_than_a_high_one():
    assert chosen([42], expected=50).measured
    assert not chosen([58], expected=50).measured


def test_a_low_value_far_above_every_class_limit_gets_no_such_benefit():
    assert not chosen([122], expected=130).measured
    assert chosen([127], expected=130).measured


def test_outliers_leave_an_estimate():
    result = chosen([-40, 280], expected=28)
    assert (result.measured, result.published_K) == (False, ())
    assert result.kelvin == pytest.approx(28 + ZERO_CELSIUS)


def test_a_limit_is_not_a_measurement():
    assert not chosen([110], expected=113).measured
    assert not chosen([-20], expected=-25).measured
    assert chosen([110], expected=109).measured


def test_conflict_widens_the_uncertainty():
    agreed = chosen([30, 30, 30], expected=30).uncertainty_K
    assert agreed < chosen([30], expected=30).uncertainty_K < chosen([23], expected=30).uncertainty_K


@given(st.lists(st.integers(-50, 200), max_size=6), st.integers(-40, 150))
def test_the_choice_stays_near_the_vapor_pressure_and_ignores_order(published, expected):
    result = chosen(published, expected)
    assert -10.001 <= result.kelvin - ZERO_CELSIUS - expected <= 6.251
    assert chosen(published[::-1], expected).kelvin == result.kelvin


def test_predicted_values_in_chemicals_are_not_read():
    assert min(value.number for value in handbook_values("67-56-1")) > ZERO_CELSIUS


def test_stoichiometry():
    assert stoichiometric_fraction({"C": 1, "H": 4}) == pytest.approx(0.0948, abs=1e-4)
    assert stoichiometric_fraction({"H": 2, "O": 1}) is None
