"""Cuts, solutions, solids and a list's own labels in a screen."""

import pandas as pd
import pytest
from matplotlib.text import Text

import fpjax
from fpjax.chemistry.pure.library import library
from fpjax.present.plots.pairs import FAMILIES
from fpjax.results.replay import Replay

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def texts(figure):
    return [text.get_text() for text in figure.findobj(Text)]


def test_minima_agree_with_point_and_with_a_grid():
    table = fpjax.screen(["white spirit", "Ethanol 96%", "alkyd resin", "titanium dioxide"])
    assert table["status"].tolist() == ["ok"] * 5 + ["no_flash"]
    for row in table[:5].itertuples():
        point = fpjax.point({row.label_1: row.min_w_1, row.label_2: row.min_w_2}, basis="mass")
        assert point["flash_point_C"][0] == pytest.approx(row.min_flash_point_C, abs=1e-4)
        curve = fpjax.grid([row.label_1, row.label_2], 20)
        assert curve["flash_point_C"].min() == pytest.approx(row.min_flash_point_C, abs=0.02)
        assert row.one_liquid == (curve["phases"].max() == 1)


def test_a_resin_keeps_its_share_within_bounds():
    names = ["alkyd resin", "ethanol", "toluene"]
    (row,) = fpjax.screen(names, size=3, bounds={"alkyd resin": (0.3, 0.4)}, basis="mass").itertuples()
    assert 0.3 - 1e-9 <= row.min_w_1 <= 0.4 + 1e-9
    assert row.min_flash_point_C == pytest.approx(fpjax.screen(names[1:])["min_flash_point_C"][0], abs=0.01)


def test_a_triple_gains_nothing_over_a_pair_of_mixtures_by_a_resin():
    (row,) = fpjax.screen(["white spirit", "Ethanol 96%", "alkyd resin"], size=3).itertuples()
    assert row.below_best_pair_K == 0


def test_a_trace_in_a_cut_is_taken_in_the_grade_that_flashes_lowest():
    names = ["acetone", "white spirit"]
    table = fpjax.screen(names, bounds={"acetone": (0.02, 0.04)}, basis="mass")
    ends = [fpjax.point({"acetone": w, "white spirit": 1 - w}, basis="mass")["flash_point_C"][0] for w in (0.04, 0.02)]
    assert table.loc[0, ["min_flash_point_C", "max_flash_point_C"]].tolist() == pytest.approx(ends, abs=1e-3)
    stored = Replay.of(table.attrs["fpjax"], names).grid(50, "mass")
    assert stored["flash_point_C"][[2, 1]].tolist() == pytest.approx(ends, abs=1e-3)


def test_a_pair_with_a_cut_splits_if_the_grade_that_point_takes_does():
    names = ["white spirit", "2-butanone", "acetone", "ethanol", "methyl acetate"]
    for row in fpjax.screen(names[1:], require=names[0]).itertuples():
        assert row.one_liquid == (fpjax.grid([row.label_1, row.label_2], 20)["phases"].max() == 1)


def test_a_lists_labels_reach_the_table_the_matrix_and_the_report(tmp_path, monkeypatch):
    monkeypatch.setattr("fpjax.present.report.exhibits.MOST_PICTURES", 0)
    shelf = pd.DataFrame({"name": ["Thinner 7", "MeOH", "heptane"], "cas": ["67-64-1", None, None]})
    table = fpjax.screen(shelf, output=tmp_path / "out")
    assert set(table.loc[table["component_1"] == "acetone", "label_1"]) == {"Thinner 7"}
    for source in (table, tmp_path / "out"):
        assert {"Thinner 7 (acetone)", "methanol"} <= set(texts(fpjax.plot_matrix(source)))
    curve = Replay.of(table.attrs["fpjax"], ["acetone", "heptane"]).grid(10, "mole")
    assert "Thinner 7 (acetone) + heptane" in texts(fpjax.plot_binary(curve))
    fpjax.report(tmp_path / "out", tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "<td>Thinner 7 (acetone) + heptane</td>" in page
    assert "<td>Thinner 7 (acetone)</td>" in page


def test_the_matrix_has_every_family_of_the_library():
    assert {solvent.tags[0] for solvent in library()} <= set(FAMILIES)
