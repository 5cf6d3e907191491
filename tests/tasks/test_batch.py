"""`batch` from end to end. All mixtures are pairs, so that few kernels are compiled."""

import numpy as np
import pandas as pd
import pytest

import fpjax
from fpjax.files.output.provenance import read_provenance
from fpjax.tasks import batch as batch_module

NUMBERED = (
    "id,component_1,fraction_1,component_2,fraction_2,lot,price\n"
    "=1+1,ethanol,40,water,60,007,1.50\n"
    "[red],tolune,40,water,60,1E5,2\n"
    "<b>x</b>,IPA,30,toluene,70,010,\n"
    "short,ethanol,30,water,40,,3\n"
    "\x1b[2J,water,100,,,9,4\n"
)
STATUSES = ["ok", "missing_data", "ok", "invalid", "no_flash"]
LAYOUTS = {
    "numbered": NUMBERED,
    "wide": "id,ethanol,water\na,40,60\nb,10,balance\nc,100,",
    "long": "mixture,component,amount\na,ethanol,40\na,water,60\nb,IPA,30\nb,toluene,70",
}


def test_rows_order_and_columns_are_kept_and_bad_rows_stop_nothing(cli, save, tmp_path):
    run = cli("batch", save(NUMBERED), "--basis", "mass", "-o", tmp_path / "out.parquet")
    table = pd.read_parquet(tmp_path / "out.parquet")
    assert (run.code, run.out) == (0, "")
    assert "2 of 5 rows have a flash point" in run.err
    assert table["status"].tolist() == STATUSES
    assert table["flash_point_C"].notna().tolist() == [status == "ok" for status in STATUSES]
    assert table["id"].tolist() == [line.split(",")[0] for line in NUMBERED.splitlines()[1:]]
    assert table["lot"].fillna("").tolist() == ["007", "1E5", "010", "", "9"]
    np.testing.assert_array_equal(table["price"], [1.5, 2, np.nan, 3, 4])
    assert table.loc[2, ["input_component_1", "component_1", "cas_1"]].tolist() == ["IPA", "2-propanol", "67-63-0"]
    assert "toluene" in table["warnings"][1]
    assert read_provenance(tmp_path / "out.parquet")["settings"]["basis"] == "mass"
    alone = fpjax.point({"ethanol": 40, "water": 60}, basis="mass")
    assert table["flash_point_C"][0] == pytest.approx(alone["flash_point_C"][0], abs=1e-6)


def test_without_an_output_the_rows_are_printed_as_text(cli, save):
    run = cli("batch", save(NUMBERED), "--basis", "mass")
    assert all(text in run.out for text in ("=1+1", "[red]", "<b>x</b>", r"\x1b[2J", "ethanol 40 + water 60"))
    assert "\x1b" not in run.out + run.err


def test_a_column_named_like_a_result_is_kept_under_another_name():
    given = pd.DataFrame(
        {"ethanol": [40, 30], "water": [60, 70], "status": ["new", "old"], "input_status": 1, "flash_point_C": 26.0},
        index=["b", "b"],
    )
    table = fpjax.batch(given, basis="mass")
    assert table.index.tolist() == ["b", "b"]
    assert table.iloc[0, :5].to_dict() == {
        "ethanol": 40,
        "water": 60,
        "input_input_status": "new",
        "input_status": 1,
        "input_flash_point_C": 26,
    }
    assert table["status"].tolist() == ["ok", "ok"]


@pytest.mark.parametrize(("layout", "suffix"), [("numbered", "csv"), ("wide", "xlsx"), ("long", "parquet")])
@pytest.mark.parametrize("basis", [None, "mole", "mass", "volume"])
def test_a_result_reads_back_in_any_basis(save, tmp_path, layout, suffix, basis):
    first = fpjax.batch(save(LAYOUTS[layout]), basis="volume", output=tmp_path / f"out.{suffix}")
    again = fpjax.batch(tmp_path / f"out.{suffix}", basis=basis)
    np.testing.assert_allclose(again["flash_point_C"], first["flash_point_C"], atol=1e-6)


def test_an_edited_result_is_never_solved_from_its_stale_columns(save):
    result = fpjax.batch(save(LAYOUTS["wide"]), basis="mass")
    result.loc[0, "ethanol"], result.loc[0, "water"] = 45, "55"
    for basis in (None, "mass"):
        again = fpjax.batch(result, basis=basis)
        assert again["status"].tolist() == ["invalid", "ok", "ok"]
        assert "disagree" in again["warnings"][0]


def test_a_grid_reads_back():
    grid = fpjax.grid(["ethanol", "toluene"], 4)
    np.testing.assert_allclose(fpjax.batch(grid)["flash_point_C"], grid["flash_point_C"], atol=1e-6)


def test_ranges_give_the_lowest_flash_point_and_its_composition(save):
    [row] = fpjax.batch(save("component,wt%\nethanol,10-60\ntoluene,balance")).to_dict("records")
    ethanol = np.linspace(10, 60, 201)
    scan = fpjax.batch(pd.DataFrame({"ethanol": ethanol, "toluene": 100 - ethanol}), basis="mass")
    lowest = scan.loc[scan["flash_point_C"].idxmin()]
    assert 0.1 < lowest["w_1"] < 0.6
    assert row["flash_point_C"] == pytest.approx(lowest["flash_point_C"], abs=0.005)
    assert row["w_1"] == pytest.approx(lowest["w_1"], abs=0.02)


def test_chunks_change_nothing(save, monkeypatch):
    whole = fpjax.batch(save(NUMBERED), basis="mass")
    monkeypatch.setattr(batch_module, "ROWS_PER_CHUNK", 1)
    monkeypatch.setattr(batch_module, "SLOTS_PER_CHUNK", 4)
    chunked = fpjax.batch(save(NUMBERED), basis="mass")
    pd.testing.assert_frame_equal(chunked, whole)
    assert chunked.attrs == whole.attrs


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["-o", "out.csv"], "--basis"),
        (["--basis", "mass", "-o", "table.csv"], "also an input"),
        (["--basis", "mass", "--layout", "tall"], "--layout is wide, numbered, long"),
        (["--basis", "mass", "--unit", "buckets"], "--unit buckets"),
    ],
)
def test_unusable_input_exits_with_2_and_writes_nothing(cli, save, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    run = cli("batch", save(NUMBERED), *arguments)
    assert run.code == 2
    assert message in run.err
    assert [path.read_text() for path in tmp_path.iterdir()] == [NUMBERED]


def test_progress_counts_the_mixtures_and_chunks_keep_their_order(monkeypatch):
    monkeypatch.setattr(batch_module, "ROWS_PER_CHUNK", 1)
    monkeypatch.setattr(batch_module, "SLOTS_PER_CHUNK", 40)
    table, told = pd.DataFrame({"ethanol": [*range(10, 60), "60-70"], "water": "balance"}), []
    result = fpjax.batch(table, basis="mass", progress=lambda *counts: told.append(counts))
    assert (told[0], told[-1]) == ((0, 51), (51, 51))
    assert len(told) > 3
    assert result["w_1"].round(6).tolist() == [*(percent / 100 for percent in range(10, 60)), 0.7]


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet"])
def test_a_result_that_is_read_back_says_where_it_became_milder(save, tmp_path, suffix):
    rows = "a,decane,90,10\na,dodecane,10,\nb,ethanol,40,\nb,water,60,"
    output = tmp_path / f"out.{suffix}"
    first = fpjax.batch(save(f"product,ingredient,wt%,supplier flash point\n{rows}"), output=output)
    assert not first["warning_codes"].str.contains("milder_than_input").any()
    second = fpjax.batch(output)
    assert second["warning_codes"].str.contains("milder_than_input").tolist() == [True, False]
    assert "GHS category 2" in second["warnings"][0]
    assert fpjax.batch(second)["warning_codes"].str.contains("milder_than_input").tolist() == [True, False]
