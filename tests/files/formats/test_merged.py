"""A merged cell's value holds for every cell that it covers."""

import pytest
from openpyxl import load_workbook

from fpjax.files.lists.solvents import read_solvent_list

TWO = [{"ethanol": 40, "water": 60}, {"ethanol": 40, "toluene": 60}]


@pytest.fixture
def merged(workbook):
    """A workbook from lines of cells between bars, and the ranges to merge."""

    def write(text, ranges):
        rows = [
            [int(cell) if cell.isdigit() else cell or None for cell in line.split("|")] for line in text.split("\n")
        ]
        path = workbook(Sheet=rows)
        book = load_workbook(path)
        for cells in ranges.split():
            book.active.merge_cells(cells)
        book.save(path)
        return path

    return write


def test_an_amount_merged_down_holds_in_each_row(read, percents, merged):
    path = merged("heptane|decane|dodecane\n10|40|balance\n|20|", "A2:A3 C2:C3")
    assert percents(read(path, basis="mass")) == [
        {"heptane": 10, "decane": 40, "dodecane": 50},
        {"heptane": 10, "decane": 20, "dodecane": 70},
    ]


@pytest.mark.parametrize(
    ("text", "ranges"),
    [
        ("component_1|wt%_1|component_2|wt%_2\nethanol|40|water|60\n||toluene|", "A2:A3 B2:B3 D2:D3"),
        ("mixture|ingredient|wt%\na|ethanol|40\nb||\na|water|60\nb|toluene|", "B2:B3 C2:C3 C4:C5"),
        ("mixture|ingredient|wt%|H\na|ethanol|40|H225\n|||H319\n|water|60\nb|ethanol|40\n|toluene|60", "B2:B3 C2:C3"),
        ("id|ethanol|water|toluene\n|wt%\na|40|60\nb|||60", "A1:A2 B2:D2 B3:B4"),
        ("ethanol|Others\n|water|toluene\n40%|60 wt%\n40%||60%", "A1:A2 B1:C1"),
        ("ethanol|water|Aromatics\n||toluene|benzene\n40%|60 wt%\n40%||60%", "A1:A2 B1:B2 C1:D1"),
        ("Ethanol\nethanol||water||toluene\n40%||60 wt%\n40%||||60%\nSource: us", "A1:E1 A2:B2 C2:D2 A3:B3 A5:E5"),
        ("ethanol||water||toluene\nwt%|g|wt%|g|wt%|g\n40|4|60|6\n40|4|||60|6", "A1:B1 C1:D1 E1:F1"),
        ("wt%|||g\nethanol|water|toluene|ethanol|water|toluene\n40|60||4|6\n40||60|4||6", "A1:C1 D1:F1"),
        ("ethanol wt%|water wt%|toluene wt%|note|by\n40|60||as before\n40||60", "D2:E2"),
        ("Component 1||Component 2\nname|wt%|name|wt%\nethanol|40|water|60\n||toluene|60", "A1:B1 C1:D1 A3:A4 B3:B4"),
    ],
)
def test_names_amounts_and_headers_may_be_merged(read, percents, merged, text, ranges):
    assert percents(read(merged(text, ranges))) == TWO


@pytest.mark.parametrize(
    ("text", "ranges"),
    [
        ("ethanol wt%||water wt%\nmin|max\n10|30|balance", "A1:B1 C1:C2"),
        ("ingredient|Concentration (wt%)\n|min|max\nethanol|10|30\nwater|balance", "A1:A2 B1:C1 B4:C4"),
    ],
)
def test_a_header_merged_over_two_limits_makes_a_range(read, percents, merged, text, ranges):
    assert percents(read(merged(text, ranges))) == [{"ethanol": (10, 30), "water": (70, 90)}]


def test_an_amount_merged_across_two_solvents_is_not_guessed(read, percents, merged):
    result = read(merged("decane|heptane|dodecane\n10||balance\n0||100", "A2:B2 A3:B3"), basis="mass")
    assert percents(result) == ["invalid", {"dodecane": 100}]


def test_a_merged_id_stands_in_each_row(read, merged):
    path = merged("series|ethanol|water\nfirst|40|60\n|30|70\nsecond|20|80", "A2:A3")
    assert read(path, basis="mass").passed["series"].tolist() == ["first", "first", "second"]


def test_merged_data_in_a_solvent_list_hold_for_each_solvent(merged):
    _, overrides, _ = read_solvent_list(merged("name|flash_point_C\np-xylene|25\nm-xylene", "B2:B3"))
    assert overrides == {"p-xylene": {"flash_point_C": 25}, "m-xylene": {"flash_point_C": 25}}
