"""Results that are written part by part make the same file as the whole table."""

import errno
import weakref
from datetime import date

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest

from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.core.settings import Settings
from fpjax.files.output import beside as module
from fpjax.files.output.beside import beside, write_beside
from fpjax.files.output.results import write_table
from fpjax.results.columns import text_column
from fpjax.results.provenance import provenance

RECORD = provenance(Inventory([]), Settings())
GIVEN = pd.DataFrame(
    {
        "made": [None, None, date(2026, 1, 2), None, date(2026, 3, 4)],
        "component_1": ["ethanol", "ethanol", "water", "water", "IPA"],
        "x_1": [0.1, np.nan, 0.3, 0.4, 0.5],
        "input_status": [1, 2, 3, "=4", 5],
        "status": ["ok", "ok", "ok", "sold", "ok"],
    },
    index=[7, 7, 3, 2, 1],
)


def results(rows=slice(None)):
    columns = {
        "component_1": text_column(["ethanol", "water", "2-propanol"], np.array([0, 0, 1, 1, 2])),
        "cas_1": text_column(["64-17-5", "67-63-0"], np.array([0, 0, -1, -1, 1])),
        "x_1": np.array([0.1, 0.2, 0.3, 0.4, 0.5]),
        "phases": pd.array([None, None, 1, 2, 1], "Int8"),
        "status": text_column(["ok"], np.zeros(5, int)),
    }
    return pd.DataFrame({name: column[rows] for name, column in columns.items()})


def parts():
    return (results(slice(start, start + 2)) for start in (0, 2, 4))


@pytest.mark.parametrize("columns", [list(GIVEN), ["x_1"]])
@pytest.mark.parametrize("suffix", [".parquet", ".csv", ".xlsx"])
def test_parts_give_the_file_of_the_whole(tmp_path, suffix, columns):
    whole = beside(GIVEN[columns], results())
    whole.attrs["fpjax"] = RECORD
    ours, theirs = tmp_path / "new" / f"parts{suffix}", tmp_path / f"whole{suffix}"
    write_table(whole, theirs)
    write_beside(GIVEN[columns], parts(), RECORD, ours)
    read = {".parquet": pd.read_parquet, ".csv": pd.read_csv, ".xlsx": pd.read_excel}[suffix]
    pd.testing.assert_frame_equal(read(ours), read(theirs))
    assert read(ours).attrs == read(theirs).attrs
    if suffix == ".parquet":
        assert pq.read_schema(ours).metadata[b"fpjax"] == pq.read_schema(theirs).metadata[b"fpjax"]


def test_the_last_row_can_rename_a_column(tmp_path):
    write_beside(GIVEN, parts(), RECORD, tmp_path / "out.parquet")
    table = pd.read_parquet(tmp_path / "out.parquet")
    assert list(table)[:6] == ["made", "input_component_1", "component_1", "x_1", "input_status", "input_input_status"]
    assert table.loc[4, ["input_component_1", "component_1"]].tolist() == ["IPA", "2-propanol"]


def test_a_part_is_let_go_once_the_next_is_there(tmp_path):
    seen, alive = [], []

    def watched():
        for part in parts():
            alive.append(sum(earlier() is not None for earlier in seen))
            seen.append(weakref.ref(part))
            yield part

    write_beside(GIVEN, watched(), RECORD, tmp_path / "out.parquet")
    assert alive == [0, 1, 1]


def test_a_full_disk_names_the_output_and_leaves_the_old_one(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "")

    (path := tmp_path / "out.csv").write_text("old")
    monkeypatch.setattr(module, "_spool", full)
    with pytest.raises(OSError, match=r"cannot write .*out\.csv: No space"):
        write_beside(GIVEN, parts(), RECORD, path)
    assert [own.read_text() for own in tmp_path.iterdir()] == ["old"]
