import numpy as np
import pandas as pd
import pytest

import fpjax
from fpjax.files.output.provenance import read_provenance

NAMES = ["water", "ethanol", "toluene"]


def test_steps_are_intervals_and_rows_are_the_mixtures_own():
    table = fpjax.grid(NAMES, 10)
    assert len(table) == 66
    assert sorted(set(table["x_1"])) == [step / 10 for step in range(11)]
    assert table["status"].value_counts().to_dict() == {"ok": 65, "no_flash": 1}
    assert set(table["phases"]) >= {1, 2}
    assert "low_C" not in table
    row = table.query("x_1 == 0.5 and x_2 == 0.3").iloc[0]
    point = fpjax.point(dict(zip(NAMES, (0.5, 0.3, 0.2), strict=True)), basis="mole").iloc[0]
    assert row["flash_point_C"] == pytest.approx(point["flash_point_C"], abs=1e-6)


def test_even_steps_by_mass():
    table = fpjax.grid(["ethanol", "water"], 10, basis="mass", interval=True)
    assert table["w_1"].tolist() == [step / 10 for step in range(11)]
    assert table["x_1"][5] == pytest.approx(18.015 / (18.015 + 46.069), abs=1e-4)
    assert (table["low_C"] < table["flash_point_C"])[1:].all()


@pytest.mark.parametrize(
    ("name", "read"), [("g.parquet", pd.read_parquet), ("g.csv", pd.read_csv), ("g.xlsx", pd.read_excel)]
)
def test_shards_end_as_one_file(cli, small_shards, tmp_path, name, read):
    result = cli("grid", *NAMES, "--steps", 12, "-o", tmp_path / name)
    assert result.code == 0
    assert "no_flash in 1 of the 91 points" in result.err
    assert "lowest flash point" in result.out
    assert [path.name for path in tmp_path.iterdir()] == [name]
    columns = ["x_1", "x_2", "x_3", "flash_point_C"]
    np.testing.assert_allclose(read(tmp_path / name)[columns], fpjax.grid(NAMES, 12)[columns], atol=1e-9)


def test_the_file_says_how_it_was_made(tmp_path):
    lowest = fpjax.grid(NAMES, 10, output=tmp_path / "g.parquet", top=3)
    stored = pd.read_parquet(tmp_path / "g.parquet")
    assert lowest["flash_point_C"].tolist() == stored["flash_point_C"].nsmallest(3).tolist()
    assert read_provenance(tmp_path / "g.parquet") == lowest.attrs["fpjax"]
    assert lowest.attrs["fpjax"]["settings"]["steps"] == 10


@pytest.mark.parametrize("names", [NAMES[1:], NAMES])
def test_a_picture(cli, tmp_path, names):
    assert cli("grid", *names, "--steps", 10, "--plot", tmp_path / "g.png").code == 0
    assert (tmp_path / "g.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["ethanol", "-o", "g.csv"], "from 2 to"),
        (["ethanol", "EtOH", "-o", "g.csv"], "name it once"),
        (["ethanol", "tolune", "-o", "g.csv"], "toluene"),
        ([*NAMES], "-o OUT"),
        ([*NAMES, "-o", "g.txt"], ".parquet"),
        ([*NAMES, "--steps", 0, "-o", "g.csv"], "1 or more"),
        ([*NAMES, "--basis", "weight", "-o", "g.csv"], "mole, mass or volume"),
        ([*NAMES, "--steps", 100_000, "-o", "g.csv"], "5,000,150,001 points, and the limit is 200,000,000"),
        ([*NAMES, "--steps", 100_000, "-o", "g.csv"], "--steps 19998 or fewer"),
        ([*NAMES, "--steps", 2000, "-o", "g.xlsx"], "worksheet"),
        ([*NAMES, "heptane", "--plot", "g.png"], "two or three"),
    ],
)
def test_unusable_requests_leave_nothing_behind(cli, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    result = cli("grid", *arguments)
    assert result.code == 2
    assert cause in result.err
    assert not list(tmp_path.iterdir())


def test_python_refuses_to_return_more_than_fits():
    with pytest.raises(fpjax.InputError, match="top="):
        fpjax.grid(NAMES, 10_000)
