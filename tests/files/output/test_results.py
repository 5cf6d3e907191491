import csv
import json
import re
import sys

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from openpyxl import load_workbook

import fpjax
from fpjax import InputError
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.core.settings import Settings
from fpjax.files.formats.reader import read_table
from fpjax.files.output.provenance import read_provenance, with_provenance
from fpjax.files.output.results import check_output, check_table_output, write_table
from fpjax.results.provenance import FORMAT_VERSION, provenance

TEXTS = ["=1+1", "+cmd|x", "-2+3", "@SUM(A1)", "'=quoted", "#N/A", "<b>x</b>", "[red]", "007", "-20 °C", "a\x1bb\nc"]
SUFFIXES = [".csv", ".xlsx", ".parquet"]


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_text_reads_back_as_it_was(tmp_path, suffix):
    frame = pd.DataFrame({"name": TEXTS, "=header": pd.Categorical(TEXTS), "value": -1.5})
    write_table(frame, tmp_path / f"out{suffix}")
    assert read_table(tmp_path / f"out{suffix}").frame().to_dict("list") == frame.to_dict("list")


def test_a_spreadsheet_runs_no_cell(tmp_path):
    frame = pd.DataFrame({"=id": TEXTS, "value": -1.5})
    write_table(frame, tmp_path / "out.csv")
    write_table(frame, tmp_path / "out.xlsx")
    with (tmp_path / "out.csv").open(encoding="utf-8", newline="") as file:
        ids, numbers = zip(*csv.reader(file), strict=True)
    assert ids[:5] == ("'=id", "'=1+1", "'+cmd|x", "'-2+3", "'@SUM(A1)")
    assert numbers[1] == "-1.5"
    assert {cell.data_type for cell in load_workbook(tmp_path / "out.xlsx").active["A"]} == {"s"}


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_awkward_columns_are_written(tmp_path, suffix):
    when = pd.Timestamp("2024-03-01", tz="UTC")
    frame = pd.DataFrame({"name": [1, "a"], "none": None, "list": [[1], []], "when": when, "bar code": 10**17 + 1})
    write_table(frame, tmp_path / f"out{suffix}")
    columns = read_table(tmp_path / f"out{suffix}").columns
    assert columns["name"].to_pylist() == ["1", "a"]
    assert columns["bar code"][0].as_py() == "100000000000000001"


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("rows", [30, 3000])
def test_a_full_disk_names_the_file_and_leaves_the_old_one(tmp_path, suffix, rows):
    resource = pytest.importorskip("resource")
    path = tmp_path / f"out{suffix}"
    write_table(pd.DataFrame({"name": ["old"]}), path)
    before, limits = path.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
    with pytest.raises(OSError, match=rf"^cannot write {re.escape(str(path))}: File too large$"):  # noqa: PT012
        resource.setrlimit(resource.RLIMIT_FSIZE, (300 if rows < 100 else 9000, limits[1]))
        try:
            write_table(pd.DataFrame({"value": np.sqrt(np.arange(rows))}), path)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert path.read_bytes() == before
    assert list(tmp_path.iterdir()) == [path]


def test_the_first_rows_of_a_csv_tell_each_columns_type(tmp_path):
    """polars and Spark type a column by its first rows, and fail where a later one does not fit."""
    frame = pd.DataFrame(
        {
            "whole": [1.0, -20.0, 0.0, 0.5],
            "late": [np.nan, np.nan, 3.0, 1e-7],
            "count": pd.array([1, None, 3, 4], "Int64"),
            "id": ["1", "2", None, 'a "b", c'],
            "flag": [True, False, True, True],
        }
    )
    write_table(frame, tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text().splitlines() == [
        '"whole","late","count","id","flag"',
        '1.0,,1,"1",true',
        '-20.0,,,"2",false',
        "0.0,3.0,3,,true",
        '0.5,1e-7,4,"a ""b"", c",true',
    ]


def test_the_input_is_refused_as_output_under_any_name(save, tmp_path, monkeypatch):
    source = save("name")
    (tmp_path / "link.csv").symlink_to(source)
    (tmp_path / "twin.csv").hardlink_to(source)
    for name in ("table.csv", "link.csv", "twin.csv", "absent/../table.csv"):
        with pytest.raises(InputError, match="also an input"):
            check_output(tmp_path / name, [None, pd.DataFrame(), source])
    with source.open() as redirected:
        monkeypatch.setattr(sys, "stdin", redirected)
        with pytest.raises(InputError, match="also an input"):
            check_output(source, ["-"])


@pytest.mark.parametrize(
    ("name", "rows", "message"),
    [
        ("run", 1, "is a folder"),
        ("run/top.csv", 1, "another run"),
        ("run/blends/part-000000.parquet", 1, "another run"),
        ("table.csv/out.csv", 1, "not a folder"),
        ("out.txt", 1, r"\.parquet, \.csv, \.xlsx"),
        ("out.XLSX", 2_000_000, "2,000,000 rows do not fit"),
    ],
)
def test_a_bad_output_is_refused_before_the_work(save, tmp_path, name, rows, message):
    (tmp_path / "run").mkdir()
    save(json.dumps({"finished": True, "provenance": {"fpjax_version": "0"}}), "run/run.json")
    save("name")
    with pytest.raises(InputError, match=message):
        check_table_output(tmp_path / name, rows=rows)


def test_parquet_carries_its_provenance(tmp_path, catalog):
    frame, path = pd.DataFrame({"a": [1]}), tmp_path / "out.parquet"
    write_table(frame, path)
    with pytest.raises(InputError, match="not a Parquet file that fpjax wrote"):
        read_provenance(path)

    frame.attrs["fpjax"] = provenance(Inventory([catalog.get("ethanol")]), Settings("ideal"))
    write_table(frame, path)
    record = read_provenance(path)
    assert record == frame.attrs["fpjax"]
    assert (record["format_version"], record["fpjax_version"], record["model"]) == (2, fpjax.__version__, "ideal")
    assert record["components"][0]["flash_point"]["source"] == catalog.get("ethanol").flash_point.source

    pq.write_table(with_provenance(pa.table({"a": [1]}), record | {"format_version": FORMAT_VERSION + 1}), path)
    with pytest.raises(InputError, match="upgrade fpjax"):
        read_provenance(path)
