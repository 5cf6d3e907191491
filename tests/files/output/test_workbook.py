import openpyxl
import pandas as pd
import pytest

import fpjax
from fpjax.files.output import workbook
from fpjax.files.output.results import write_table
from fpjax.files.output.summary import Namer

PRODUCTS = """product,ingredient,wt%
=1+1,nitrocellulose,10
=1+1,xylene,90
Rinse,water,100
Mystery,zorblax,100
Thinner,toluene,100
"""


@pytest.fixture
def written(save, tmp_path):
    path = tmp_path / "out.xlsx"
    return fpjax.batch(save(PRODUCTS), output=path), path


def values(sheet):
    return [[cell.value for cell in row] for row in sheet]


def test_it_opens_on_a_summary(written):
    table, path = written
    book = openpyxl.load_workbook(path)
    assert [sheet.title for sheet in book if sheet.sheet_view.tabSelected] == [book.active.title] == ["Summary"]
    header, *rows = values(book.active)
    assert header[:5] == ["product", "Flash point, °C", "GHS category (indicative)", "Main warning", "Level"]
    celsius = table["flash_point_C"].round(1)
    assert [row[:2] for row in rows] == [
        ["=1+1", celsius[0]],
        ["Rinse", "none"],
        ["Mystery", "unknown"],
        ["Thinner", celsius[3]],
    ]
    assert rows[0][2:5] == ["3", table["warnings"][0].split("; ")[0], "act"]
    assert book.active["A2"].data_type == "s"


def test_programs_still_find_every_column_on_the_first_sheet(written):
    table, path = written
    first = pd.read_excel(path)
    assert list(first) == list(table)
    pd.testing.assert_frame_equal(first, pd.read_excel(path, "fpjax"))
    pd.testing.assert_series_equal(first["flash_point_C"], table["flash_point_C"])


def test_it_is_read_back_without_a_word_about_the_other_sheets(written):
    table, path = written
    again = fpjax.batch(path)
    assert again["flash_point_C"][3] == pytest.approx(table["flash_point_C"][3])
    assert not [notice for notice in again.attrs["notices"] if "Summary" in notice["text"]]


def test_a_sheet_has_the_version_settings_notices_and_pure_data(cli, save, tmp_path):
    cli("batch", save(PRODUCTS), "-o", tmp_path / "out.xlsx")
    rows = {row[0]: row[1:] for row in values(openpyxl.load_workbook(tmp_path / "out.xlsx")["Settings and data"])}
    assert [rows[name][0] for name in ("fpjax version", "model", "basis")] == [fpjax.__version__, "tuned", "mass"]
    assert any("long layout" in name for name in rows if name)
    toluene = fpjax.solvents("toluene").iloc[0]
    assert rows["toluene"][1:3] == ["108-88-3", pytest.approx(toluene["flash_point_C"], abs=0.005)]
    assert rows["toluene"][4] == toluene["sources"]["flash_point_C"]


def test_the_summary_never_rounds_across_a_class_limit(written):
    table, path = written
    write_table(table.assign(flash_point_C=[22.96, 60.004, 30.04, 0.0]), path)
    assert [row[1] for row in values(openpyxl.load_workbook(path).active)[1:]] == [22.96, 60.004, 30.0, 0.0]


def test_a_summary_that_is_cut_says_so(written, monkeypatch):
    table, path = written
    monkeypatch.setattr(workbook, "SUMMARY_ROWS", 2)
    write_table(table, path)
    assert values(openpyxl.load_workbook(path).active)[3][0].startswith("Only the first 2 rows")
    assert len(pd.read_excel(path)) == 4


def test_a_run_sheet_opens_where_it_is_filled_in(cli, tmp_path):
    cli("design", "ethanol", "toluene", "--method", "lattice", "--basis", "mass", "-o", tmp_path / "runs.xlsx")
    book = openpyxl.load_workbook(tmp_path / "runs.xlsx")
    assert (book.active.title, book.sheetnames) == ("fpjax", ["fpjax", "Settings and data"])


@pytest.mark.parametrize(
    ("row", "column"),
    [
        ({"date": "2024-01-02", "Sample ID": 7, "ethanol": 40.0}, "Sample ID"),
        ({"product no": 1, "Product name": "Gloss"}, "Product name"),
        ({"name": "ethanol; water", "Product": "Gloss"}, "Product"),
        ({"Artikel": "Glanzlack", "ethanol": 40.0}, "Artikel"),
        ({"ethanol": "10-20", "water": "balance"}, None),
        ({"water": "balance", "ethanol": "10-20"}, None),
        ({"component_1": "ethanol", "wt%_1": 40.0}, None),
        ({"name_1": "ethanol", "wt%_1": 40.0}, None),
        ({"ethanol": 40.0, "product flash point": 20.0}, None),
    ],
)
def test_the_column_that_labels_the_rows(row, column):
    assert Namer.of(row, {"settings": {}}).column == column
