"""Which blends a screen is asked for: lists, tags, screen files and flags."""

import json
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq
import pytest

import fpjax
from fpjax.chemistry.pure.library import tagged
from fpjax.tasks.screen.plan import plan
from fpjax.tasks.screen.request import ScreenRequest

SHIPPED = sorted((Path(__file__).parents[2] / "screens").glob("*.toml"))


def blends_of(table):
    return sorted(map(tuple, table.filter(like="component_").to_numpy()))


def recorded(folder):
    return json.loads((folder / "run.json").read_text())["provenance"]


def test_a_list_from_names_to_a_folder_and_a_closing_table(cli, solvent_list, solvents, tmp_path):
    result = cli("screen", solvent_list, "-o", tmp_path / "out", "--top", 3)
    assert result.code == 0
    assert "21 of 21 blends" in result.err
    shown = [line for line in result.out.splitlines() if " + " in line]
    assert len(shown) == 3

    ranked = fpjax.screen(solvents)
    assert "{min_x_1:.0%} {component_1} + {min_x_2:.0%} {component_2}".format(**ranked.iloc[0]) in shown[0]
    stored = pd.read_parquet(tmp_path / "out/blends")
    pd.testing.assert_frame_equal(ranked[["component_1", "component_2"]].merge(stored), ranked)
    assert pd.read_csv(tmp_path / "out/top.csv")["depression_K"].tolist() == pytest.approx(ranked["depression_K"])
    metadata = json.loads(pq.read_schema(tmp_path / "out/blends/part-000000.parquet").metadata[b"fpjax"])
    assert metadata == recorded(tmp_path / "out") == ranked.attrs["fpjax"]
    assert (metadata["model"], metadata["fpjax_version"]) == ("tuned", fpjax.__version__)


def test_points_store_each_curve(cli, solvent_list, tmp_path):
    assert cli("screen", solvent_list, "--points", "-o", tmp_path / "out").code == 0
    points = pd.read_parquet(tmp_path / "out/points")
    assert len(points) == 21 * 101
    curve = points.query("component_1 == 'ethanol' and component_2 == 'water'").reset_index(drop=True)
    pd.testing.assert_frame_equal(curve, fpjax.grid(["ethanol", "water"], 100))


def test_an_unusable_solvent_is_reported_and_synonyms_are_merged(cli, tmp_path):
    (tmp_path / "list.csv").write_text("name\nethanol\ntolune\n64-17-5\nheptane\n[red]x\nn-Heptane\noctane\n")
    result = cli("screen", tmp_path / "list.csv", "-o", tmp_path / "out")
    assert result.code == 0
    assert all(text in result.err for text in ("tolune", "toluene", "[red]x", "64-17-5"))
    assert len(pd.read_parquet(tmp_path / "out/blends")) == 3
    assert [entry["name"] for entry in recorded(tmp_path / "out")["skipped"]] == ["tolune", "[red]x"]


def test_a_frame_may_carry_its_own_flash_points():
    blends = fpjax.screen(pd.DataFrame({"name": ["heptane", "decane"], "flash_point_C": [-7.5, None]}))
    assert blends["min_flash_point_C"].tolist() == [-7.5]


def test_a_tag_needs_no_file_even_beside_its_own_output(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli("screen", "alkane", "--require", "water", "-o", "alkane").code == 0
    assert cli("screen", "alkane", "--require", "water", "-o", "alkane").code == 0
    assert blends_of(pd.read_parquet("alkane/blends")) == sorted(("water", c.name) for c in tagged("alkane"))


def test_tags_combine_with_each_other_and_with_names():
    _, record = plan(ScreenRequest.of(["water", "tag:common+ketone,nitrile", "tag:common+nitrile"], {}))
    ketones = {c.name for c in tagged("ketone") if "common" in c.tags}
    assert {c["name"] for c in record["components"]} == {"water", *ketones, *(c.name for c in tagged("nitrile"))}


def test_crossed_lists_that_overlap():
    blends = fpjax.screen(["methanol", "ethanol"], cross=["EtOH", "heptane"])
    assert blends_of(blends) == [("ethanol", "heptane"), ("methanol", "ethanol"), ("methanol", "heptane")]


def test_a_screen_file_finds_its_neighbors_and_yields_to_flags(cli, solvent_list, tmp_path, monkeypatch):
    (tmp_path / "own.toml").write_text('[components."octane"]\nflash_point_C = 20.0\n')
    (tmp_path / "s.toml").write_text('solvents = "solvents.csv"\ndata = "own.toml"\nmodel = "unifac"\npoints = true\n')
    monkeypatch.chdir(tmp_path.parent)
    assert cli("screen", tmp_path / "s.toml", "-o", tmp_path / "a").code == 0
    assert cli("screen", tmp_path / "s.toml", "--model", "dortmund2", "--no-points", "-o", tmp_path / "b").code == 0
    for folder, model, points in (("a", "unifac", True), ("b", "dortmund2", False)):
        assert (recorded(tmp_path / folder)["model"], (tmp_path / folder / "points").exists()) == (model, points)
        assert pd.read_parquet(tmp_path / folder / "blends")["max_flash_point_C"].max() == 20


@pytest.mark.parametrize("bounds", [["water=60-90wt%"], ["water=0.6-0.9", "--basis", "mass"]])
def test_bounds_on_the_command_line(cli, solvent_list, tmp_path, bounds):
    assert cli("screen", solvent_list, "--require", "water", "--bounds", *bounds, "-o", tmp_path / "out").code == 0
    blends = pd.read_parquet(tmp_path / "out/blends")
    assert blends["min_w_1"].between(0.6 - 1e-9, 0.9 + 1e-9).all()
    assert blends.query("component_2 == 'ethanol'")["depression_K"].item() < -5


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.name)
def test_shipped_screens_name_only_usable_solvents(path):
    job, record = plan(ScreenRequest.of(path, {}))
    assert job.rows > 100
    assert record["skipped"] == []


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--size", "4"], "2 or 3"),
        (["--rank", "best"], "depression"),
        (["--rank", "ternary"], "--size 3"),
        (["--require", "tolune"], "toluene"),
        (["--require", "water", "--require", "acetone"], "no room"),
        (["--cross", "alkoholes"], "the tags are"),
        (["--cross", "absent.csv"], "absent.csv"),
        (["--min-fraction", "0.1"], "--basis"),
        (["--min-fraction", "10", "--basis", "mass"], "from 0 to 1"),
        (["--min-fraction", "0.6", "--basis", "mass"], "cannot add up"),
        (["--max-fraction", "0.4", "--basis", "mass"], "cannot add up"),
        (["--bounds", "decane=0.1-0.2", "--basis", "mass"], "not among the solvents"),
        (["--bounds", "water=10-20wt%", "--basis", "mole"], "by mass"),
        (["--bounds", "water=lots", "--basis", "mole"], "lots"),
        (["--bounds", "water=1-2g"], "is not a share"),
        (["--scheduler", " "], "an address"),
    ],
)
def test_unusable_requests_leave_nothing_behind(cli, solvent_list, tmp_path, flags, cause):
    result = cli("screen", solvent_list, *flags, "-o", tmp_path / "out")
    assert result.code == 2
    assert cause in result.err
    assert not (tmp_path / "out").exists()


def test_a_mistyped_key_gets_a_suggestion(tmp_path):
    (tmp_path / "s.toml").write_text('solvents = "common"\nrequired = "water"\n')
    with pytest.raises(fpjax.InputError, match="did you mean require"):
        fpjax.screen(tmp_path / "s.toml")


def test_one_usable_solvent_is_no_screen():
    with pytest.raises(fpjax.InputError, match="too few"):
        fpjax.screen(["ethanol", "EtOH", "tolune"])


@pytest.mark.parametrize(
    ("count", "arguments", "message"),
    [
        (2000, {"size": 3}, r"1,331,334,000 blends of 3, and the limit is 500,000,000.*`require`"),
        (400, {"size": 3, "points": True, "output": "out"}, "`points` would store 2,445,550,800 rows"),
    ],
)
def test_a_screen_past_a_limit_is_refused_before_any_name_is_looked_up(count, arguments, message):
    with pytest.raises(fpjax.InputError, match=message):
        fpjax.screen([f"solvent {number}" for number in range(count)], **arguments)
