"""One table in every form that it may be saved in."""

import csv
import io
import sys
import zipfile
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from fixtures.tables import Read
from hypothesis import given, settings
from hypothesis import strategies as st

from fpjax import InputError
from fpjax.chemistry.products.lookup import find_ingredient
from fpjax.files.compositions.reader import read_compositions
from fpjax.files.formats.reader import read_table
from fpjax.files.formats.table import MAX_COLUMNS, MAX_FILE_BYTES, MAX_NAMES, MAX_ROWS

CLEAN = "sample,ethanol (wt%),water (wt%),note\n007,40.5,59.5,Müller\n008,12.25,87.75,25 °C\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
EXPECTED = [{"ethanol": 40.5, "water": 59.5}, {"ethanol": 12.25, "water": 87.75}]
SAMPLES = Path(__file__).parents[3] / "screens" / "samples"

FORMS = {
    "semicolons and decimal commas": EUROPEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "utf-16": EUROPEAN.replace(";", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows-1252": EUROPEAN.encode("cp1252"),
    "mac roman": CLEAN.encode("mac_roman"),
    "one stray byte": CLEAN.encode().replace("°".encode(), b"\xb0"),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "declared separator": "sep=;\r\n" + EUROPEAN,
    "old line ends": CLEAN.replace("\n", "\r"),
    "title rows": "Blends, March\nSolvent:;ethanol\nYear;2024\n\n" + EUROPEAN,
    "empty rows": "\n,,,\n" + CLEAN.replace("\n", "\n,,,\n  \n"),
    "comments": "# by weight\n" + CLEAN.replace("\n008", "\n# redone\n008"),
    "footers": CLEAN + "Total,52.75,147.25,\n\nExported 2024-03-01\n",
    "padding": CLEAN.replace(",", " ,\xa0").replace("\n", ",,\n"),
    "header repeated": CLEAN.replace("008", CLEAN.splitlines()[0] + "\n008"),
    "units below the header": CLEAN.replace(" (wt%)", "").replace("note\n", "note\n,wt%,[wt%],\n"),
    "header over two rows": CLEAN.replace("sample,", "sample,composition,,note\n,").replace(",note\n0", ",\n0"),
    "protected zeros": CLEAN.replace("007", '="007"'),
}


@pytest.mark.parametrize("form", FORMS)
def test_text_in_any_form_gives_the_same_result(read, percents, form):
    result = read(FORMS[form])
    assert percents(result) == EXPECTED
    pd.testing.assert_frame_equal(result.passed, read(CLEAN).passed)


@pytest.mark.parametrize(
    ("encoding", "note"),
    [("cp1251", "Смесь растворителей для очистки"), ("cp1253", "γ-valerolactone"), ("gbk", "≥5 溶剂")],
)
def test_other_code_pages_are_recognized_and_named(read, caplog, encoding, note):
    assert read(CLEAN.replace("Müller", note).replace("°", "").encode(encoding)).passed["note"][0] == note
    assert "read as " in caplog.text


@pytest.mark.parametrize(("row", "expected"), [("C,-,balance", {"water": 100}), ("x,,", "invalid")])
def test_a_first_row_without_numbers_is_not_taken_for_units(read, percents, row, expected):
    assert percents(read(f"id,ethanol,water\n{row}\nb,40.5,59.5", basis="mass")) == [expected, EXPECTED[0]]


def test_standard_input_is_read(catalog, percents, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(EUROPEAN.encode("utf-16"))))
    assert percents(read_compositions("-", catalog)) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        'water,"1,4-dioxane"\n40,60',
        "water,1,4-dioxane\n40,60",
        "component_1,%1,component_2,%2\nwater,40,1,4-dioxane,60",
    ],
)
def test_a_name_keeps_its_comma(read, percents, text):
    assert percents(read(text, basis="mass")) == [{"water": 40, "1,4-dioxane": 60}]


def test_cells_of_a_workbook_mean_what_they_show(read, workbook, percents):
    rows = [
        ["Trial 4"],
        [],
        [None, "sample", "ethanol", "water", "made"],
        [None, (7, "000"), (0.405, "0.0%"), (0.595, "0.0%"), (datetime(2024, 3, 1), "dd.mm.yyyy")],
        [None, "=1+1", (12.25, '0.00" wt%"'), "87,75"],
        [None, "short", (0.004, "0.0%"), (0.006, "0.0%")],
        [None, "never calculated", "=100-D7", 100],
    ]
    result = read(workbook(Sheet=rows))
    assert (result.basis, percents(result)) == ("mass", [*EXPECTED, "invalid", "invalid"])
    assert result.passed["sample"].tolist()[:2] == ["007", "=1+1"]
    assert result.passed["made"][0] == "2024-03-01"
    assert result.row_numbers.tolist() == [4, 5, 6, 7]


def test_a_formula_counts_by_its_stored_result(read, workbook, percents, tmp_path):
    path = workbook(Sheet=[["ethanol", "water"], [40, "=100-A2"]])
    with zipfile.ZipFile(path) as plain, zipfile.ZipFile(tmp_path / "calculated.xlsx", "w") as calculated:
        for name in plain.namelist():
            calculated.writestr(name, plain.read(name).replace(b"<v />", b"<v>60</v>"))
    assert percents(read(tmp_path / "calculated.xlsx", basis="mass")) == [{"ethanol": 40, "water": 60}]


def test_the_sheet_is_chosen_or_the_choice_is_told(read, workbook, percents, caplog):
    path = workbook(Notes=[["About"], ["this"]], March=[["ethanol_g"], [5]], April=[["water_g"], [5]])
    assert percents(read(path)) == [{"ethanol": 100}]
    assert "reading sheet 'March', not 'April'; `sheet`" in caplog.text
    assert percents(read(path, sheet="april")) == percents(read(path, sheet=3)) == [{"water": 100}]
    with pytest.raises(InputError, match="`sheet` one of: Notes, March, April"):
        read(path, sheet="May")
    with pytest.raises(InputError, match="not a workbook"):
        read(CLEAN, sheet="March")


def test_a_dataframe_may_mix_types_and_is_left_as_it_was(read, percents):
    frame = pd.DataFrame({"ethanol": [40.5, "12,25"], "water": pd.Categorical(["balance"] * 2), 3: [[1], None]})
    before = frame.copy()
    assert percents(read(frame, basis="mass")) == EXPECTED
    pd.testing.assert_frame_equal(frame, before)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"ethanol,water\n", "no rows below its header"),
        (b'id,ethanol,water\na,40,60\n"b,40,60\nc,40,60', "row 3: a cell does not end"),
        (b"PK\x03\x04 cut short", "not a readable workbook"),
        (b"PAR1 cut short", "not a readable Parquet file"),
        (b"\xd0\xcf\x11\xe0", r"\.xls"),
        (bytes(range(1, 256)), "neither text"),
        (CLEAN.encode("utf-16")[:-1], "damaged"),
    ],
)
def test_an_unreadable_file_is_refused_by_name(read, content, message):
    with pytest.raises(InputError, match=rf"table\.csv.*{message}"):
        read(content, basis="mass")


@pytest.mark.parametrize(
    "text",
    [
        "ethanol,water,acetone\n40,60,0\n\nhexane,decane\n40,60",
        "hexane,decane\n40,60\n\nethanol,water,acetone\n40,60,0",
        "id,name,wt%\na,water,100\n\nid,name,vol%\nb,ethanol,100",
    ],
)
def test_a_second_table_is_never_read_under_the_header_of_the_first(read, text):
    with pytest.raises(InputError, match=r"rows (1 and 4|4 and 1) both look like headers"):
        read(text, basis="mass")


def test_a_missing_file_is_refused(read, tmp_path):
    with pytest.raises(InputError, match=r"cannot read .*absent\.csv"):
        read(tmp_path / "absent.csv")


def test_a_file_past_the_limit_is_refused_unread(read, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="1,000,000,001 bytes, and the limit is 1,000,000,000; split it"):
        read(tmp_path / "huge.csv")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ethanol\n" + "1\n" * (MAX_ROWS + 5), "10,000,005 rows"),
        ("ethanol" + ",a" * MAX_COLUMNS + "\n1", "5,001 columns"),
        ("mixture,name,g\n" + "a,water,1\n" * 201, "201 components in one mixture"),
        ("component_1,g_1\n" + "".join(f"n{at},1\n" for at in range(MAX_NAMES + 1)), "10,001 different names"),
    ],
    ids=["rows", "columns", "components", "names"],
)
def test_a_table_past_a_limit_is_refused_with_its_size(read, text, message):
    with pytest.raises(InputError, match=f"{message}.*the limit is"):
        read(text, basis="mass")


def test_too_many_cells_are_refused_before_any_is_read(read, monkeypatch):
    monkeypatch.setattr("fpjax.files.formats.table.MAX_CELLS", 2000)
    with pytest.raises(InputError, match="has 30,000 cells, and the limit is 2,000"):
        read("ethanol,water,id\n" + "40,60,a\n" * 10_000, basis="mass")


def test_each_name_is_resolved_once(catalog, save, monkeypatch):
    asked = []
    catalog = catalog.copy()
    monkeypatch.setattr(
        "fpjax.chemistry.catalog.find_ingredient",
        lambda name, *rest: asked.append(name) or find_ingredient(name, *rest),
    )
    rows = "ethanol,40,water,60\nwater,1,tolune,99\n" * 500
    read_compositions(save(f"component_1,wt%_1,component_2,wt%_2\n{rows}"), catalog)
    assert sorted(asked) == ["ethanol", "tolune", "water"]


def _saved(frame, form, folder):
    """`frame` in a form that is a file type, or a separator, a decimal mark, an encoding and a title."""
    if form == "frame":
        return frame
    path = folder / f"saved.{form if isinstance(form, str) else 'txt'}"
    if form == "parquet":
        frame.to_parquet(path)
    elif form == "xlsx":
        frame.to_excel(path, index=False, startrow=2, startcol=1)
    else:
        separator, decimal, encoding, title, quoting = form
        text = frame.to_csv(index=False, sep=separator, decimal=decimal, quoting=quoting, lineterminator="\r\n")
        path.write_bytes((title + text).encode(encoding))
    return path


def _laid_out(wide, layout):
    if layout == "wide":
        return wide.rename(columns="{} (wt%)".format).reset_index()
    long = wide.rename_axis(columns="ingredient").stack().dropna().rename("wt%").reset_index()
    if layout == "long":
        return long
    numbered = long.assign(slot=long.groupby("sample").cumcount() + 1).pivot(index="sample", columns="slot")
    numbered.columns = [f"{name} {slot}" for name, slot in numbered.columns]
    return numbered.reset_index()


forms = st.sampled_from(["frame", "parquet", "xlsx"]) | st.tuples(
    st.sampled_from(",;\t|"),
    st.sampled_from(".,"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    st.sampled_from(["", "Blends, 2024; Müller\r\n\r\n"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
weights = st.lists(st.lists(st.integers(0, 999), min_size=3, max_size=3).filter(any), min_size=1, max_size=5)


@settings(max_examples=120)
@given(weights=weights, layout=st.sampled_from(["wide", "numbered", "long"]), form=forms)
def test_one_table_in_any_layout_and_form_gives_the_same_result(catalog, tmp_path_factory, weights, layout, form):
    percent = np.round(100 * np.array(weights) / np.sum(weights, axis=1, keepdims=True), 3)
    samples = pd.Index([f"0{row}é" for row in range(len(percent))], name="sample")
    wide = pd.DataFrame(percent, samples, ["1,4-dioxane", "ethyl acetate", "water"]).replace(0, np.nan)
    result = Read(read_compositions(_saved(_laid_out(wide, layout), form, tmp_path_factory.getbasetemp()), catalog))
    assert result.basis == "mass"
    assert result.passed["sample"].tolist() == samples.tolist()
    names = np.array([*result.blends.ingredients.names, ""])[result.members]
    found = np.transpose([(result.low * (names == name)).sum(axis=1) for name in wide])
    np.testing.assert_allclose(found, percent / percent.sum(axis=1, keepdims=True), atol=1e-14)


@pytest.mark.parametrize("form", ["xlsx", "parquet", (";", ",", "utf-16", "Title\r\n", csv.QUOTE_MINIMAL)], ids=str)
@pytest.mark.parametrize(("name", "basis"), [("blends", None), ("pairs", "mole"), ("sds", None)])
def test_the_samples_survive_being_saved_again(read, percents, tmp_path, name, basis, form):
    original = read(SAMPLES / f"{name}.csv", basis=basis)
    assert original.usable.all()
    saved = _saved(pd.read_csv(SAMPLES / f"{name}.csv"), form, tmp_path)
    assert percents(read(saved, basis=basis)) == percents(original)


_CELLS = st.sampled_from(
    ["", "1", "0.5", "007", "a b", " x ", '"q,r"', '"two\nlines"', '"say ""x"""', '5" pipe', "'=1"]
)


@given(
    st.lists(st.lists(_CELLS, min_size=3, max_size=3) | st.just([]), min_size=1, max_size=6),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from(["", "Title\n\n", "sep=,\n"]),
)
def test_a_long_file_is_read_as_a_short_one_is(tmp_path_factory, rows, line_end, title):
    """Arrow reads those of 100 rows and more."""
    path = tmp_path_factory.mktemp("long") / "list.csv"
    tables = []
    for filler in (1, 120):
        lines = ["name,b,c", *["ethanol,1,2"] * filler, *map(",".join, rows), "water,3,4"]
        path.write_bytes((title + line_end.join(lines)).encode())
        table = read_table(path)
        cells = {name: column[filler:].to_pylist() for name, column in table.columns.items()}
        tables.append((cells, (table.row_numbers[filler:] - filler).tolist()))
    assert tables[0] == tables[1]


def test_an_open_quote_at_the_end_of_a_long_file_is_refused(read):
    with pytest.raises(InputError, match="row 202: a cell does not end"):
        read("ethanol,water,id\n" + "40,60,a\n" * 200 + '40,60,"b\n30,70,c\n', basis="mass")
