"""Columns that are not read as amounts, but may be."""

import pytest


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("ethanol,Tfp\n0.6,0.4\n0.9,0.1", "parts"),
        ("ethanol,Tfp\n0.6,0.4\n0.9,0.1", None),
        ("ethanol,Tfp\n150,100\n225,25", "g"),
        ("ethanol,Tfp\n0.67,0.33\n0.33,0.66", "parts"),
        ("DMC,FP\n0.7,0.3", "parts"),
        ("DMC,BP\n70,30\n60,40", "g"),
        ("run,ethanol,Tfp,bp\n1,60,30,10\n2,90,5,5", "g"),
        ("ethanol (g),water (g),flash\n30,30,40\n80,10,10", None),
        ("ethanol,2-undecanone,p\n30,30,40\n80,10,10", "parts"),
        ("component_1,parts_1,Tfp\nethanol,60,40\nwater,90,10", None),
    ],
)
def test_a_column_that_completes_the_sums_is_an_ingredient(read, text, unit):
    result = read(text, basis="mass", unit=unit)
    assert all("completes the sum" in cause for cause in result.cause)
    assert result.measured_K is None


def test_only_the_rows_that_hold_it_are_flagged(read):
    text = "ethanol,Tfp\n0.6,0.4\n1,0"
    assert read(text, basis="mass", unit="parts").status.tolist() == ["invalid", "ok"]
    assert read(text, basis="mass", unit="parts", keep="Tfp").usable.all()


@pytest.mark.parametrize(
    ("text", "options", "usable"),
    [
        ("ethanol,measured_C\n80,20", {"rest": "water"}, [True]),
        ("run,ethanol,water\n1,9,5\n2,8,5\n3,7,5", {"unit": "g"}, [True] * 3),
        ("run,ethanol,water\n1,40,60\n2,30,70\n3,20,77", {}, [True, True, False]),
        ("ethanol,water,price\n40,60,0.1\n30,70,0.15\n20,50,0.1", {}, [True, True, False]),
    ],
)
def test_a_chance_sum_flags_nothing(read, text, options, usable):
    assert read(text, basis="mass", **options).usable.tolist() == usable
