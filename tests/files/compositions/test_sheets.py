"""Safety data sheets: the unlisted rest, and amounts that are missing, repeated or too many."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fpjax import InputError
from fpjax.files.compositions.arguments import parse_assignments

REST = "unlisted rest"


@pytest.fixture
def sheet(read, percents):
    """One product from `name=amount` lines, by mass."""

    def one(*lines, **options):
        rows = "\n".join(line.replace("=", ";") for line in lines)
        [row] = percents(read(f"ingredient;wt%\n{rows}", **options))
        return row

    return one


def test_a_sheet_that_lists_less_than_the_whole_has_a_rest(read, percents):
    result = read("product,ingredient,wt%\na,ethanol,55\nb,ethanol,40\nb,toluene,60\nc,toluene,5\nc,ethanol,5")
    assert percents(result) == [
        {"ethanol": 55, REST: 45},
        {"ethanol": 40, "toluene": 60},
        {"toluene": 5, "ethanol": 5, REST: 90},
    ]
    assert result.blends.ingredients[result.members[0, 1]].is_rest
    assert "45% is not listed" in result.notes[0]
    assert result.notes[1] is None


@pytest.mark.parametrize(
    ("amounts", "expected"),
    [
        (("10-30", "20-40"), {"ethanol": (10, 30), "toluene": (20, 40), REST: (30, 70)}),
        (("30-60", "40-70"), {"ethanol": (30, 60), "toluene": (40, 70), REST: (0, 30)}),
        ((">60", "<5"), {"ethanol": (60, 100), "toluene": (0, 5), REST: (0, 40)}),
        (("10-30", "balance"), {"ethanol": (10, 30), "toluene": (70, 90)}),
        (("49.75", "49.75"), {"ethanol": 50, "toluene": 50}),
        (("4 g", "6 g"), {"ethanol": 40, "toluene": 60}),
    ],
)
def test_the_rest_is_what_the_ranges_can_leave(sheet, amounts, expected):
    assert sheet(f"ethanol={amounts[0]}", f"toluene={amounts[1]}") == expected


@pytest.mark.parametrize("rest", ["water", "solids"])
def test_the_argument_settles_the_rest_of_a_sheet_and_of_a_recipe(read, percents, catalog, sheet, rest):
    expected = {"ethanol": 55, rest: 45}
    assert sheet("ethanol=55", rest=rest) == expected
    assert sheet("ethanol=55", "non-hazardous ingredients=balance", rest=rest) == expected
    assert percents(read("ethanol,toluene\n55,0", basis="mass", rest=rest)) == [expected]
    assert percents(read("component_1,fraction_1\nethanol,0.55", basis="mass", rest=rest)) == [expected]
    assert percents(parse_assignments(["ethanol=55"], catalog, basis="mass", rest=rest)) == [expected]


def test_a_recipe_that_does_not_add_up_names_the_argument(read, catalog):
    result = read("ethanol,toluene\n30,40", basis="mass")
    assert result.status[0] == "invalid"
    assert "`rest='water'`" in result.cause[0]
    with pytest.raises(InputError, match="`rest='water'`"):
        parse_assignments(["ethanol=30%"], catalog, basis="mass")
    with pytest.raises(InputError, match="water or solids, not 'air'"):
        read("ethanol,toluene\n30,40", basis="mass", rest="air")


def test_a_column_settles_the_rest_of_each_mixture(read, percents):
    rows = "a,ethanol,30,\na,toluene,10,Solids\nb,ethanol,30,water\nc,ethanol,30,\nd,ethanol,30,hexane"
    result = read(f"product,ingredient,wt%,rest\n{rows}")
    assert percents(result) == [
        {"ethanol": 30, "toluene": 10, "solids": 60},
        {"ethanol": 30, "water": 70},
        {"ethanol": 30, REST: 70},
        "invalid",
    ]
    wide = read("ethanol,remainder\n30,water\n30,", basis="mass", rest="solids")
    assert percents(wide) == [{"ethanol": 30, "water": 70}, {"ethanol": 30, "solids": 70}]


@pytest.mark.parametrize("amount", ["", "n/a", "Proprietary", "trade secret", "N/K", "*"])
def test_an_amount_that_is_withheld_may_be_all_that_is_left(sheet, amount):
    assert sheet("decane=60", f"hexane={amount}") == {"decane": 60, "hexane": (0, 40), REST: (0, 40)}
    assert sheet("decane=60 g", f"hexane={amount}") == "invalid"


def test_a_trace_is_never_rounded_away(sheet, catalog, percents):
    expected = {"decane": (99.9, 100), "pentane": (0, 0.1)}
    assert sheet("decane=100", "pentane=trace") == expected
    assert sheet("decane=100", "pentane=") == expected
    assert sheet("decane=100", "pentane=0.7% max") == {"decane": (99.3, 100), "pentane": (0, 0.7)}
    assert percents(parse_assignments(["decane=5 g", "pentane=trace"], catalog)) == [expected]


def test_where_lower_ends_exceed_the_whole_any_of_them_may_be_too_high(sheet, read, percents):
    assert sheet("decane=80", "hexane=25") == {"decane": (75, 80), "hexane": (20, 25)}
    assert sheet("decane=120", "hexane=25") == "invalid"
    assert percents(read("ingredient,amount\ndecane,80\nhexane,70", basis="mass")) == ["invalid"]


def test_an_ingredient_listed_twice_counts_once_or_twice(read):
    result = read("product,ingredient,wt%\na,ethanol,30\na,EtOH,20\nb,ethanol,30\nb,ethanol,20\nb,water,50")
    np.testing.assert_allclose(result.low, [[0.3, 0, 0.5], [0.3, 0.2, 0.5]])
    np.testing.assert_allclose(result.high, [[0.3, 0.2, 0.7], [0.3, 0.2, 0.5]])


@pytest.mark.parametrize("name", ["Contains: hexane", "- of which hexane", "hexane (component of the decane)"])
def test_a_part_of_another_ingredient_may_be_within_its_amount(sheet, name):
    assert sheet("decane=100", f"{name}=5") == {"decane": (95, 100), "hexane": (0, 5)}


def test_each_sheet_may_state_its_own_basis(read, percents, catalog):
    rows = "a,ethanol,40,%\na,water,60,%\nb,ethanol,{},vol%\nb,water,balance,"
    by_mass = [100 * v * 0.7893 / (v * 0.7893 + (1 - v) * 0.9982) for v in (0.4, 0.7)]
    result = read(f"product,ingredient,amount,unit\n{rows.format('40-70')}", basis="mass")
    assert percents(result)[0]["ethanol"] == 40
    assert percents(result)[1]["ethanol"] == pytest.approx(by_mass, abs=0.1)
    assert "converted to mass" in result.notes[1]
    with pytest.raises(InputError, match="does not say what its amounts measure"):
        read(f"product,ingredient,amount,unit\n{rows.format(40)}\nc,water,100,wt%")


def test_a_fuel_analysis_is_read_whole(read, catalog):
    from fpjax.chemistry.pure.library import library

    names = [solvent.name for solvent in library() if solvent.burns][:67]
    result = read(pd.DataFrame({"component": names, "wt%": 100 / 67}))
    assert result.usable.all()
    assert result.low.shape == (1, 67)


_AMOUNTS = st.sampled_from(["", "trace", "<5", ">60", "balance"]) | st.tuples(*[st.integers(1, 100)] * 2).map(
    lambda ends: "{}-{}".format(*sorted(ends))
)


@given(
    st.lists(st.tuples(st.sampled_from(["water", "ethanol", "toluene", "decane"]), _AMOUNTS), min_size=1, max_size=5)
)
def test_any_sheet_leaves_a_composition_within_its_upper_ends(catalog, rows):
    from fpjax.files.compositions.reader import read_compositions

    frame = pd.DataFrame(rows, columns=["ingredient", "wt%"]).assign(product="a")
    blends = read_compositions(frame, catalog).blends
    assert blends.usable[0] == (sum(amount == "balance" for _, amount in rows) < 2)
    if blends.usable[0]:
        assert not blends.region.is_empty()[0]
        for high, (_, amount) in zip(blends.region.high[0], rows, strict=False):
            assert 0 <= high <= (int(amount.split("-")[1]) / 99 if "-" in amount else 1) + 1e-12


@pytest.mark.parametrize(("name", "basis"), [("sheets.csv", None), ("sheets_recent.csv", "mass")])
def test_the_amounts_of_real_sheets_are_all_read(read, shared, name, basis):
    frame = pd.read_csv(shared / "outside" / name, dtype=str).drop(columns=["sheet_C", "CAS"])
    result = read(frame.assign(ingredient="toluene"), basis=basis)
    assert len(result.status) == frame["product"].nunique()
    assert result.usable.all()
