"""Units, sums, balances and ranges, in cells and in arguments."""

from datetime import datetime

import numpy as np
import pytest
from fixtures.tables import Read
from hypothesis import given
from hypothesis import strategies as st

from fpjax import InputError, MissingData
from fpjax.files.cells.temperatures import parse_temperature
from fpjax.files.compositions.arguments import parse_assignments, split_assignment

FORTY = {"ethanol": 40, "water": 60}
UNITS = {
    "mass": ["wt%", "wt.-%", "% w/w", "(% m/m)", "% by weight", "Gew.-%", "g", "kg"],
    "mole": ["mol%", "mol %", "mole percent", "mmol"],
    "volume": ["vol%", "v/v", "% v/v", "mL", "cm³"],
}


@pytest.mark.parametrize(("basis", "unit"), [(basis, unit) for basis in UNITS for unit in UNITS[basis]])
def test_units_set_the_basis_and_a_clash_is_refused(read, percents, basis, unit):
    for text in (
        f"ethanol {unit},water {unit}\n40,60",
        f"ethanol,water\n40 {unit},60{unit}",
        f"ethanol,water\n{unit},{unit}\n40,60",
        f"component,amount,unit\nethanol,40,{unit}\nwater,60,{unit}",
        f"component_1,{unit} 1,component_2,{unit} 2\nethanol,40,water,60",
    ):
        result = read(text)
        assert (result.basis, percents(result)) == (basis, [FORTY])
        assert read(text, basis=basis).basis == basis
        with pytest.raises(InputError, match=rf"row \d: .* is by {basis}, which clashes with `basis="):
            read(text, basis="mole" if basis == "mass" else "mass")


@pytest.mark.parametrize("text", ["ethanol,water\n0.4,0.6", "ethanol %,water %\n40,60", "name,parts\nwater,1"])
def test_no_basis_anywhere_is_refused(read, text):
    with pytest.raises(InputError, match="give `basis`"):
        read(text)


def test_two_bases_in_one_table_are_refused(read):
    with pytest.raises(InputError, match=r"row 2: '40' in column 'ethanol \(g\)' is by mass, but .* by volume"):
        read("ethanol (g),water (mL)\n40,60")


@pytest.mark.parametrize(
    "row",
    [
        *("0.4,0.6", "40,60", "40%,60%", "40%,60", "4e1,6E+01", "20 g,30 g", "0.4 kg,600 g", "400000 ppm,60"),
        *("40,balance", "0.4,Bal.", "40 %,q.s.", "40,QS to 100", "rest,60", "100 g,q.s. to 250 g", "~40,ca. 60"),
        *("39.96,59.94", "0.4004,0.6006"),
    ],
)
def test_fractions_percentages_grams_and_balances_are_read(read, percents, row):
    assert percents(read(f"ethanol,water\n{row}", basis="mass")) == [FORTY]


def test_mass_and_volume_become_mole_fractions(read):
    ethanol = 40 / 46.069
    by_mass = read("ethanol,water\n40,60", basis="mass").mole_fractions()
    by_volume = read("ethanol,water\n40,60", basis="volume").mole_fractions()
    assert by_mass[0, 0] == pytest.approx(ethanol / (ethanol + 60 / 18.015), rel=1e-4)
    assert by_volume[0, 0] == pytest.approx(0.789 * ethanol / (0.789 * ethanol + 0.998 * 60 / 18.015), rel=3e-3)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("30,40", "sum to 70, not 1 or 100: an ingredient is missing"),
        ("30%,40%", "sum to 70%, not 100%: an ingredient is missing"),
        ("0.4%,0.6%", "sum to 1%"),
        ("0.3,0.4", "sum to 0.7"),
        ("50,60", "sum to 110"),
        ("110,balance", "sum to at least 110"),
        ("10-20,30-40", "sum to at most 60"),
        ("-5,105", "'-5' in column 'ethanol' is negative"),
        ("0,0", "all amounts are zero"),
        (",", "all amounts are zero"),
        ("lots,100", "'lots' in column 'ethanol' is not an amount"),
        ("inf,1", "not an amount"),
        ("1e999,1", "not an amount"),
        ("5 g/L,balance", "not an amount"),
        ("n/a,balance", "not an amount"),
        ("30-10,balance", "runs downwards"),
        ("balance,balance", "only one"),
        ("40 g,balance", "no total"),
        ("40 g,60%", "one kind of unit"),
        ("10-20 g,60 g", "ranges as percentages"),
        ("0,5,0,5", "5 cells and the header 3"),
    ],
)
def test_a_bad_row_is_flagged_and_the_others_are_read(read, percents, caplog, row, cause):
    result = read(f"id,ethanol,water\na,40,60\nb,{row}\nc,40,60", basis="mass")
    assert percents(result) == [FORTY, "invalid", FORTY]
    assert cause in result.cause[1]
    assert f"table.csv, row 3: {result.cause[1]}" in caplog.text
    assert np.isnan(result.mole_fractions()[1]).all()


def test_an_unknown_name_flags_only_the_rows_that_hold_it(read, percents):
    rows = "ethanol,40,water,60\ntolune,40,water,60\ntolune,0,water,100\n,40,water,60\nethanol,,water,100"
    result = read(f"component_1,wt%_1,component_2,wt%_2\n{rows}")
    assert percents(result) == [FORTY, "missing_data", {"water": 100}, "invalid", "invalid"]
    assert "toluene" in result.cause[1]


def test_bare_weights_need_their_unit(read, percents):
    assert "`unit='g'`" in read("ethanol,water\n20,30", basis="mass").cause[0]
    assert percents(read("ethanol,water\n20,30", unit="g")) == [FORTY]
    assert percents(read("ethanol,water\n2,3", unit="parts", basis="volume")) == [FORTY]


def test_bare_numbers_that_cannot_be_percentages_are_parts(read, percents):
    result = read("ethanol,water\n120,180\n20,30\nn/a,30", basis="mass")
    assert percents(result) == [FORTY, FORTY, "invalid"]
    assert "read as parts" in result.notes[1]
    assert percents(read("ethanol,water\n400,60\n40,60", basis="mass")) == ["invalid", FORTY]


def test_small_numbers_beside_a_balance_go_the_way_of_the_other_rows(read, percents):
    def first_row(rows, **options):
        result = read(f"ethanol,water\n0.5,balance\n{rows}", basis="mass", **options)
        return percents(result)[0]["ethanol"], result.notes[0]

    assert first_row("0.4,0.6\n1.5,balance") == (50, None)
    assert first_row("40,balance") == (0.5, "small amounts were read as percentages, like the other rows")
    assert first_row("") == (50, "the amounts were read as fractions of 1: write % if they are percentages")
    assert first_row("", unit="%") == (0.5, None)


def test_doubtful_sums_are_never_scaled_in_silence(read):
    notes = read("ethanol,water\n40,60\n40,59.9\n40,59\n0.4,0.6", basis="mass").notes
    assert notes.tolist() == [
        None,
        None,
        "the amounts sum to 99 and were normalized",
        "the amounts sum to 1, unlike other rows: read as fractions",
    ]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        *((cell, (10, 30)) for cell in ("10-30", "10 – 30 %", "10% - 30%", "10 to 30", "20 ± 10", "10-30*")),
        *((cell, (10, 25)) for cell in ("≥10 - <25", ">= 10 - <= 25", "10-<25", "10 ≤ x < 25", "10% ≤ C < 25%")),
        *((cell, (0, 5)) for cell in ("<5", "≤ 5 %", "< 5,0", "max. 5", "up to 5")),
        (">60", (60, 100)),
        ("2,5 - 10", (2.5, 10)),
    ],
)
def test_ranges_are_read_as_safety_data_sheets_print_them(read, percents, cell, expected):
    [row] = percents(read(f"ethanol;water\n{cell};balance", basis="mass"))
    assert row == {"ethanol": expected, "water": (100 - expected[1], 100 - expected[0])}


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ((datetime(2025, 10, 30), "d-mmm"), (10, 30)),
        ((datetime(2025, 5, 1), "d-mmm"), (1, 5)),
        ((datetime(1950, 10, 1), "mmm-yy"), (10, 50)),
        ((datetime(2025, 10, 1), "mmm-yy"), (10, 25)),
        ("30-Oct", (10, 30)),
        ("05. Okt", (5, 10)),
        ("10/30/2025", (10, 30)),
        ("2025-10-01", None),
    ],
)
def test_a_range_that_became_a_date_is_recovered_or_named(read, workbook, percents, cell, expected):
    result = read(workbook(Sheet=[["component", "wt%"], ["ethanol", cell], ["water", "balance"]]))
    if expected:
        assert percents(result)[0]["ethanol"] == expected
        assert "was read as the range" in result.notes[0]
    else:
        assert "is a date" in result.cause[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('ethanol_g,water_g\n"1,000","1,500.0"', FORTY),
        ("ethanol_g;water_g\n1.000;1.500,0", FORTY),
        ("ethanol_g;water_g\n1 000;1'500", FORTY),
        ("ethanol_g;water_g\n2,000;3", FORTY),
        ("ethanol_g,water_g\n2.000,3", FORTY),
        ("ethanol wt%\twater wt%\n40,000\t60,000", FORTY),
        ("ethanol_g\twater_g\n1,000\t750", "invalid"),
        ("ethanol_g;water_g\n1.000;750", "invalid"),
    ],
)
def test_a_thousands_separator_is_told_from_a_decimal_mark_or_flagged(read, percents, text, expected):
    assert percents(read(text)) == [expected]


@given(st.lists(st.tuples(st.integers(0, 60), st.integers(0, 60)).map(sorted), min_size=2, max_size=4))
def test_ranges_are_narrowed_to_what_can_sum_to_the_whole(catalog, ranges):
    amounts = {
        name: f"{a}-{b}%" for name, (a, b) in zip(("water", "ethanol", "acetone", "toluene"), ranges, strict=False)
    }
    low, high = np.array(ranges).T / 100
    if sum(a for a, _ in ranges) > 101 or sum(b for _, b in ranges) < 99:
        with pytest.raises(InputError, match=r"sum to|all amounts are zero"):
            parse_assignments(amounts, catalog, basis="mass")
        return
    result = Read(parse_assignments(amounts, catalog, basis="mass"))
    assert result.low.sum() - 1e-12 <= 1 <= result.high.sum() + 1e-12
    if low.sum() <= 1 <= high.sum():
        assert result.low[0] == pytest.approx(np.maximum(low, 1 - high.sum() + high))
        assert result.high[0] == pytest.approx(np.minimum(high, 1 - low.sum() + low))


@given(st.text(" 0159.,-<>=≥%±#egwtq/sOct\n", max_size=9))
def test_any_cell_gives_fractions_or_an_input_error(catalog, cell):
    try:
        result = Read(parse_assignments({"ethanol": cell, "water": "balance"}, catalog, basis="mass"))
    except InputError:
        return
    assert (result.low >= 0).all()
    assert (result.low <= result.high).all()
    assert (result.high <= 1 + 1e-12).all()


@pytest.mark.parametrize(
    ("assignments", "basis", "expected"),
    [
        (["ethanol=40", "water=60"], "mass", FORTY),
        (["ethanol=40wt%", "water=balance"], None, FORTY),
        (["ethanol=20g", "water = 30 g"], None, FORTY),
        ({"ethanol": 0.4, "water": np.float64(0.6)}, "mole", FORTY),
        (["ethanol=100"], None, {"ethanol": 100}),
        (["1,4-dioxane=12,5", "smiles:CC(C)=O=87,5"], "mass", {"1,4-dioxane": 12.5, "acetone": 87.5}),
        ({"ethanol": (10, 30), "water": "q.s."}, "mass", {"ethanol": (10, 30), "water": (70, 90)}),
    ],
)
def test_assignments_are_read(catalog, percents, assignments, basis, expected):
    result = Read(parse_assignments(assignments, catalog, basis=basis))
    assert percents(result) == [expected]
    assert result.notes[0] is None


def test_bare_assignments_are_parts(catalog, percents):
    result = Read(parse_assignments(["ethanol=1", "water=3"], catalog, basis="mass"))
    assert percents(result) == [{"ethanol": 25, "water": 75}]
    assert "read as parts" in result.notes[0]


@pytest.mark.parametrize(
    ("assignments", "message"),
    [
        ("ethanol=30% water=40%", "an ingredient is missing"),
        ("ethanol=30% water=40", "an ingredient is missing"),
        ("ethanol=1 water=balance", "the whole or 1%"),
        ("ethanol=-1 water=3", "'-1' for ethanol is negative"),
        ("ethanol=nan water=3", "'nan' for ethanol is not an amount"),
        ("ethanol= water=3", "the amount for ethanol is empty"),
        ("ethanol=0 water=0", "all amounts are zero"),
        ("ethanol=40mol% water=balance", "clashes with `basis='mass'`"),
        ("ethanol water=3", "NAME=AMOUNT"),
        ("=3", "NAME=AMOUNT"),
        ("", "no ingredients"),
    ],
)
def test_a_bad_assignment_is_an_input_error(catalog, assignments, message):
    with pytest.raises(InputError, match=message):
        parse_assignments(assignments.split(), catalog, basis="mass")


def test_assignments_need_known_names_and_a_basis(catalog):
    with pytest.raises(MissingData, match="toluene"):
        parse_assignments(["tolune=0", "water=1"], catalog, basis="mass")
    for basis in (None, "weight"):
        with pytest.raises(InputError, match="basis"):
            parse_assignments(["ethanol=40", "water=60"], catalog, basis=basis)


@pytest.mark.parametrize(
    ("name", "joint", "amount"),
    [
        ("smiles:C=CC", "=", "40"),
        ("C=CC", "=", "<=5"),
        ("ethanol", "=", ">=10 - <=25"),
        ("ethanol", "=", "10-<=25"),
        ("ethanol", "", "<5"),
        ("C1CCCCC=1", "=", "<5"),
    ],
)
def test_an_assignment_is_split_at_the_right_sign(name, joint, amount):
    assert split_assignment(name + joint + amount) == (name, amount)


@pytest.mark.parametrize("text", [-40, "-40", "−40 °C", "-40F", "-40,0 ℉", "233.15 K", "-40 °C (-40 °F) closed cup"])
def test_temperatures_are_read_in_any_scale(text):
    assert parse_temperature(text) == pytest.approx(233.15)


@pytest.mark.parametrize("text", ["", "warm", ">110", "-300", "nan", "1e999", "23 °C open cup", "23 R"])
def test_what_is_no_temperature_is_refused(text):
    with pytest.raises(InputError, match="not a temperature"):
        parse_temperature(text)
