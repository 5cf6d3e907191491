"""Amounts and names as people write them, and what their neighbors add."""

import pytest

from fpjax import InputError
from fpjax.files.compositions.arguments import parse_assignments, split_assignment


@pytest.fixture
def typed(catalog, percents):
    return lambda *amounts, **options: percents(parse_assignments(amounts, catalog, **options))[0]


@pytest.mark.parametrize(
    ("ethanol", "water"),
    [
        ("0.25 gal", "3 qt"),
        ("1 cup", "24 fl. oz."),
        ("1 tsp", "1 tablespoon"),
        ("1/2 cup", "1 1/2 cups"),
        ("½ pint", "24 oz"),
        ("250 mL", "q.s. to 1 L"),
        ("4 oz", "340.19428 g"),
        ("0.5 lb", "24 ounces"),
    ],
)
def test_us_measures_are_read(typed, ethanol, water):
    assert typed(f"ethanol={ethanol}", f"water={water}") == pytest.approx({"ethanol": 25, "water": 75})


@pytest.mark.parametrize(
    "amounts", [("ethanol=40% ABV", "water=balance"), ("ethanol=80 proof",), ("ethanol=40 abv", "water=60 vol%")]
)
def test_alcoholic_strength_is_per_volume_of_the_mixed_liquid(catalog, amounts):
    """40% by volume is 33.3% by mass. Unmixed volumes would give 34.5%."""
    by_mass = parse_assignments(amounts, catalog).fractions_in("mass")
    assert by_mass[0] == pytest.approx([0.333, 0.667], abs=0.001)


def test_a_range_of_strengths_is_converted_at_both_ends(typed):
    ends = [typed(f"ethanol={abv}% ABV")["ethanol"] for abv in (40, 70)]
    assert typed("ethanol=40-70% ABV", "water=balance")["ethanol"] == pytest.approx(ends)


def test_a_strength_is_no_amount_of_a_drink(typed):
    with pytest.raises(InputError, match="in its name"):
        typed("vodka=40% ABV", "water=balance")


def test_stock_solutions_are_measured_out(typed, read, percents):
    names = ["Ethanol 96%", "Hydrogen Peroxide 3%", "Vegetable Glycerin", "water"]
    amounts = ["833ml", "42ml", "15ml", "q.s. to 1000 ml"]
    row = typed(*map("=".join, zip(names, amounts, strict=True)))
    assert list(row.values()) == [83.3, 4.2, 1.5, 11]
    assert percents(read(f"{','.join(names)}\n{','.join(amounts)}")) == [row]


@pytest.mark.parametrize("name", ["Hydrocarbons, C9-C11, <2% aromatics", "ethanol >99%", "ethanol ≥ 99.5% (dry)"])
@pytest.mark.parametrize("amount", ["40", "<=5", ">=10 - <=25"])
def test_a_name_may_hold_a_sign(name, amount):
    assert split_assignment(f"{name}={amount}") == (name, amount)


def test_neighbors_settle_an_abbreviation(typed, read, percents):
    expected = {"ethylene carbonate": 30, "dimethyl carbonate": 70}
    assert typed("EC=30", "DMC=70", basis="mass") == expected
    assert percents(read("EC,DMC\n30,70", basis="mass")) == [expected]
    result = read("component_1,wt%_1,component_2,wt%_2\nEC,30,DMC,70\nEC,30,water,70")
    assert percents(result) == [expected, "missing_data"]
    assert "ethylene carbonate" in result.notes[0]
    with pytest.raises(InputError, match="ambiguous"):
        typed("PG=30", "water=70", basis="mass")
