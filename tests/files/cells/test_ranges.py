"""Headers that make amounts limits, and abbreviations that look like other columns."""

import pytest

from fpjax import InputError

BELOW = [{"ethanol": (0, 30), "water": (70, 100)}]
ABOVE = [{"ethanol": (30, 100), "water": (0, 70)}]


@pytest.mark.parametrize(
    "header",
    [
        *("Weight % Less Than", "wt% (max)", "Max. %", "% <", "≤ wt%", "up to (%)", "Concentration not more than"),
        *("Upper limit (wt%)", "wt%_less_than", "% by weight, at most", "Gehalt höchstens", "Level less than (%)"),
    ],
)
def test_a_header_makes_upper_limits(read, percents, header):
    assert percents(read(f"ingredient;{header}\nethanol;30\nwater;balance", basis="mass")) == BELOW


@pytest.mark.parametrize("header", ["Weight % Greater Than", "min wt%", "wt% not less than", "% ≥", "at least (%)"])
def test_a_header_makes_lower_limits(read, percents, header):
    assert percents(read(f"ingredient;{header}\nethanol;30\nwater;balance", basis="mass")) == ABOVE


@pytest.mark.parametrize(
    "text",
    [
        "ethanol max (wt%),water (wt%)\n30,balance",
        "ethanol <,water\n30,balance",
        "ethanol (% less than),water\n30,balance",
        "ethanol,water\nmax %,%\n30,balance",
        "Maximum wt%\nethanol,water\n30,balance",
        "component_1,max_1,component_2,fraction_2\nethanol,30,water,balance",
        "solvent 1,% less than 1,solvent 2,% less than 2\nethanol,30,water,balance",
        "ingredient,operator,wt%\nethanol,<,30\nwater,,balance",
        "ingredient,wt%,wt% less than\nethanol,,30\nwater,balance,",
    ],
)
def test_limits_are_read_in_every_layout(read, percents, text):
    assert percents(read(text, basis="mass")) == BELOW


@pytest.mark.parametrize(
    "text",
    [
        "ethanol low,ethanol high,water\n10,30,balance",
        "component_1,min %_1,max %_1,component_2,%_2\nethanol,10,30,water,balance",
    ],
)
def test_two_limits_make_a_range(read, percents, text):
    assert percents(read(text, basis="mass")) == [{"ethanol": (10, 30), "water": (70, 90)}]


@pytest.mark.parametrize(
    "text",
    [
        "ingredient,wt%,Lower limit (vol%),Upper limit (vol%)\nethanol,30,3.3,19\nwater,70,,",
        "ethanol >99%,water,time (min),T max\n30,balance,5,25",
    ],
)
def test_other_limits_are_not_those_of_the_amounts(read, percents, text):
    assert percents(read(text, basis="mass")) == [{"ethanol": 30, "water": 70}]


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("DMC,TFP\n0.7,0.3", "parts"),
        ("DMC,TFP\n7,3", "g"),
        ("DMC,TFP\nbalance,30", "%"),
    ],
)
def test_an_abbreviation_over_amounts_is_not_taken_for_another_quantity(read, text, unit):
    with pytest.raises(InputError, match="looks like an ingredient"):
        read(text, basis="mass", unit=unit)


@pytest.mark.parametrize("text", ["ethanol,water,TFP\n40,60,26", "ethanol,water,FP\n40,balance,26"])
def test_an_abbreviation_over_flash_points_is_still_the_measurement(read, text):
    assert read(text, basis="mass").measured_K == pytest.approx([299.15])
