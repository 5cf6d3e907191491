"""Which blends a screen keeps, and which it shows first."""

import json

import numpy as np
import pandas as pd
import pytest

import fpjax
from fpjax.present.leaders import leaders
from fpjax.runs.screen_folder import open_screen

NAMES = ["methanol", "isobutanol", "toluene", "nonane", "acetic acid", "triethylamine", "water"]


@pytest.fixture(scope="module")
def pairs():
    return fpjax.screen(NAMES)


def names_of(table):
    return list(table.filter(regex=r"^component_\d").itertuples(index=False, name=None))


def test_filters_keep_the_same_rows_in_the_same_order(pairs):
    mixes, low = ~pairs["splits"], pairs["min_flash_point_C"] <= 23
    for arguments, kept in (
        ({"one_liquid": True}, mixes),
        ({"max_flash": 23}, low),
        ({"max_flash": "73.4 °F", "one_liquid": True}, mixes & low),
    ):
        assert 0 < kept.sum() < len(pairs)
        pd.testing.assert_frame_equal(fpjax.screen(NAMES, **arguments), pairs[kept].reset_index(drop=True))
    assert names_of(fpjax.screen(NAMES, one_liquid=True, top=2)) == names_of(pairs[mixes][:2])


def test_a_limit_of_zero_and_a_flash_point_at_the_limit_count():
    assert len(fpjax.screen(["ethanol", "water"], max_flash=0)) == 0
    alone = fpjax.point({"ethanol": 1}, basis="mole")["flash_point_C"][0]
    assert len(fpjax.screen(["ethanol", "water"], max_flash=alone)) == 1


@pytest.mark.parametrize(
    ("names", "water", "basis"),
    [
        (["water", "1-butanol"], (0.0, 0.1), "mass"),
        (["water", "1-butanol"], (0.0, 0.5), "mass"),
        (["water", "1-butanol"], (0.02, 0.99), "mass"),  # both ends mix
        (["water", "1-butanol", "ethanol"], (0.0, 0.1), "volume"),
        (["water", "1-butanol", "ethanol"], (0.0, 0.4), "volume"),
    ],
)
def test_one_liquid_goes_by_the_bounds(names, water, basis):
    (row,) = fpjax.screen(names, size=len(names), bounds={"water": water}, basis=basis).to_dict("records")
    points = fpjax.grid(names, 100, basis=basis)
    allowed = points[points[{"mass": "w_1", "volume": "v_1"}[basis]].between(*water)]
    assert row["splits"]
    assert row["one_liquid"] == (allowed["phases"] <= 1).all() == (water[1] == 0.1)


def test_a_triple_splits_off_its_center_though_its_pairs_mix():
    names = ["acetone", "cyclohexanol", "sulfolane"]
    assert not fpjax.screen(names)["splits"].any()
    assert fpjax.point(dict.fromkeys(names, 1 / 3), basis="mole")["phases"][0] == 1
    assert (fpjax.grid(names, 40)["phases"] > 1).any()
    assert fpjax.screen(names, size=3)["splits"][0]
    assert fpjax.screen(names, size=3, one_liquid=True).empty


@pytest.mark.parametrize("arguments", [{"split": False}, {"model": "ideal"}])
def test_one_liquid_is_refused_where_nothing_splits(arguments):
    with pytest.raises(fpjax.InputError, match="cannot be checked"):
        fpjax.screen(NAMES, one_liquid=True, **arguments)


def test_a_limit_that_is_no_temperature_writes_nothing(cli, tmp_path):
    result = cli("screen", "common", "-o", tmp_path / "out", "--max-flash", "warm")
    assert (result.code, "not a temperature" in result.err, (tmp_path / "out").exists()) == (2, True, False)


def test_a_filtered_screen_resumes_and_loses_no_blend(tmp_path, monkeypatch):
    monkeypatch.setattr("fpjax.tasks.screen.job.POINTS_PER_SHARD", 8 * 101)
    path, folder = tmp_path / "screen.toml", tmp_path / "out"
    path.write_text(f"solvents = {json.dumps(NAMES)}\none_liquid = true\nmax_flash = 23\npoints = true\n")
    whole = fpjax.screen(path, output=folder)
    assert sorted(
        names_of(pd.read_parquet(folder / "points").drop_duplicates(["component_1", "component_2"]))
    ) == sorted(names_of(whole))
    assert names_of(pd.read_csv(folder / "top.csv")) == names_of(whole)
    assert len(pd.read_parquet(folder / "left_out")) == 21 - len(whole)
    (folder / "left_out" / "part-000001.parquet").unlink()
    assert not open_screen(folder).finished
    again = fpjax.screen(NAMES, output=folder, one_liquid=True, max_flash="23C", points=True)
    pd.testing.assert_frame_equal(again, whole)
    assert open_screen(folder).finished
    with pytest.raises(fpjax.InputError, match=r"max_flash was 23\.0"):
        fpjax.screen(path, output=folder, max_flash=60)


def test_a_screen_that_keeps_nothing_still_tells_what_was_not_solved(cli, tmp_path):
    path = tmp_path / "shelf.csv"
    path.write_text("name\ndimethyl sulfoxide\nacetonitrile\ntoluene\nethanol\n")
    result = cli("screen", path, "-o", tmp_path / "out", "--max-flash", "-60", "--model", "unifac")
    assert (result.code, "0 blends kept of 6" in result.err, "missing_data in 1" in result.err) == (0, True, True)
    assert pd.read_csv(tmp_path / "out" / "top.csv").empty
    assert fpjax.report(tmp_path / "out", tmp_path / "r.html").empty
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "<h1>Flash-point screen: shelf.csv</h1>" in page
    assert "<strong>1</strong> could not be solved" in page
    assert "No blend was kept" in page


def test_pairs_that_may_react_are_marked_whatever_their_minimum_holds(pairs):
    (row,) = pairs[pairs["may_react"]].to_dict("records")
    assert (row["component_1"], row["component_2"], row["min_x_1"]) == ("acetic acid", "triethylamine", 0)
    assert "acetic acid and triethylamine may react (an acid with a base)" in row["warnings"]


def test_a_batch_notes_a_reaction_only_where_both_are_present():
    rows = pd.DataFrame({"acetic acid": [0.5, 0, 0.5], "triethylamine": [0.5, 0.5, 0], "toluene": [0, 0.5, 0.5]})
    assert fpjax.batch(rows, basis="mole")["warning_codes"].str.contains("may_react").tolist() == [True, False, False]


def test_blends_that_mix_lead_from_any_shard(tmp_path, small_shards):
    names = [*NAMES[:4], "acetic anhydride", "2-methoxyethanol"]
    table = fpjax.screen(names, output=tmp_path)
    found = table[(table["depression_K"] > 0) | table["worse_class"]]
    kind = np.select(
        [found["may_react"], found["splits"].to_numpy(bool), found["worse_class"].to_numpy(bool)], [3, 2, 0], 1
    )
    assert set(kind) == {0, 1, 2, 3}
    expected = names_of(found.iloc[np.argsort(kind, kind="stable")])
    assert table["splits"][0]
    for count in (2, len(expected)):
        assert names_of(leaders(open_screen(tmp_path), count, "depression")) == expected[:count]
