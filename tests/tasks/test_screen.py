"""What the row of a blend says."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import fpjax

NAMES = ["methanol", "ethanol", "acetone", "toluene", "heptane", "octane", "water"]


@pytest.fixture(scope="module")
def pairs():
    return fpjax.screen(NAMES)


def only(names, **arguments):
    (row,) = fpjax.screen(names, **arguments).to_dict("records")
    return row


def data_file(folder, **flash_points_C):
    path = folder / "data.toml"
    path.write_text("".join(f'[components."{name}"]\nflash_point_C = {t}\n' for name, t in flash_points_C.items()))
    return path


def test_every_pair_comes_once_with_the_strongest_first(pairs):
    assert sorted(zip(pairs["component_1"], pairs["component_2"], strict=True)) == sorted(combinations(NAMES, 2))
    assert pairs["depression_K"].is_monotonic_decreasing
    assert pairs["depression_K"].min() == 0
    assert set(pairs.loc[pairs["component_1"] == "methanol", "cas_1"]) == {"67-56-1"}
    assert [component["name"] for component in pairs.attrs["fpjax"]["components"]] == NAMES


@pytest.mark.parametrize("names", [("methanol", "octane"), ("ethanol", "toluene"), ("methanol", "ethanol")])
def test_a_pair_agrees_with_its_dense_curve(pairs, names):
    row = pairs.set_index(["component_1", "component_2"]).loc[names]
    curve = fpjax.grid(names, 1000)
    flash = curve["flash_point_C"]
    assert flash.min() - 0.001 <= row["min_flash_point_C"] <= flash.min() + 1e-5
    assert row["max_flash_point_C"] == pytest.approx(flash.max(), abs=0.001)
    assert row["depression_K"] == pytest.approx(flash.iloc[[0, -1]].min() - flash.min(), abs=0.002)
    for x, w, expected in ((row["min_x_1"], row["min_w_1"], flash.min()), (row["max_x_1"], None, flash.max())):
        assert np.interp(x, curve["x_1"], flash) == pytest.approx(expected, abs=0.002)
        assert w is None or np.interp(x, curve["x_1"], curve["w_1"]) == pytest.approx(w, abs=1e-5)

    gap = curve[curve["phases"] == 2]
    assert row["splits"] == (len(gap) > 0)
    expected = [gap["x_1"].min(), gap["x_1"].max(), gap["flash_point_C"].mean()]
    assert row[["gap_low_x_1", "gap_high_x_1", "plateau_C"]].tolist() == pytest.approx(expected, abs=0.002, nan_ok=True)


def test_liaws_criterion_tells_the_minima(pairs):
    burning = pairs[pairs["component_2"] != "water"]
    assert ((burning[["criterion_1", "criterion_2"]] > 1).all(axis=1) == (burning["behavior"] == "minimum")).all()


def test_a_blend_with_water_has_no_maximum(pairs):
    wet = pairs[pairs["component_2"] == "water"]
    assert wet[["max_flash_point_C", "max_x_1"]].isna().all(axis=None)
    assert (wet["behavior"] == "neither").all()
    assert (wet["status"] == "ok").all()


def test_a_blend_in_which_nothing_burns_says_so():
    row = only(["water", "chloroform"])
    assert (row["status"], row["warnings"]) == ("no_flash", "nothing volatile in it has a flash point")
    assert pd.isna([row[name] for name in ("min_flash_point_C", "depression_K", "behavior", "ghs_category")]).all()


def test_a_missing_pair_is_a_status_on_its_row_alone():
    blends = fpjax.screen(["dimethyl sulfoxide", "acetonitrile", "toluene"], model="unifac")
    assert blends["status"].tolist() == ["ok", "ok", "missing_data"]
    row = blends.iloc[-1]
    assert "acetonitrile" in row["warnings"]
    assert row[["min_flash_point_C", "min_x_1", "splits", "worse_class"]].isna().all()


def test_a_triple_agrees_with_a_dense_grid_and_with_its_pairs():
    names = ["ethanol", "ethyl acetate", "methylcyclohexane"]
    row, flash = only(names, size=3), fpjax.grid(names, 100)["flash_point_C"]
    assert flash.min() - 0.01 <= row["min_flash_point_C"] <= flash.min() + 1e-5
    best_pair = fpjax.screen(names)["min_flash_point_C"].min()
    assert row["below_best_pair_K"] == pytest.approx(best_pair - row["min_flash_point_C"], abs=1e-3)
    assert row["below_best_pair_K"] > 0.05
    assert sum(row[f"min_w_{slot}"] for slot in (1, 2, 3)) == pytest.approx(1)


def test_triples_rank_by_their_gain_over_pairs(pairs):
    triples = fpjax.screen([*NAMES, "ethyl acetate"], size=3, rank="ternary")
    assert len(triples) == 56
    assert triples["below_best_pair_K"].is_monotonic_decreasing
    on_an_edge = (triples[["min_x_1", "min_x_2", "min_x_3"]] == 0).any(axis=1)
    assert (triples.loc[on_an_edge, "below_best_pair_K"] == 0).all()


def test_a_worse_class_is_flagged_and_can_lead(tmp_path):
    data = data_file(tmp_path, nonane=26, isobutanol=27, methanol=11, octane=13)
    blends = fpjax.screen(["methanol", "octane", "nonane", "isobutanol"], data=data, rank="hazard")
    first = blends.iloc[0]
    assert blends["worse_class"].tolist() == [True] + [False] * 5
    assert first[["component_1", "component_2", "ghs_category"]].tolist() == ["nonane", "isobutanol", "2"]
    assert "worse class than any ingredient (GHS category 2, NFPA 30 class IB, packing group II)" in first["warnings"]
    assert first["depression_K"] < blends["depression_K"].max()


def test_a_sample_just_above_a_boiling_limit_leads_to_the_azeotrope_beside_it(monkeypatch):
    monkeypatch.setattr("fpjax.tasks.screen.hits.BOILING_SAMPLES", {2: np.array([[0.97, 0.03]])})  # boils at 35.2 °C
    assert fpjax.screen(["pentane", "dichloromethane"])["worse_class"][0]
    monkeypatch.setattr("fpjax.tasks.screen.hits.NEAR_LIMIT_K", 0)
    assert not fpjax.screen(["pentane", "dichloromethane"])["worse_class"][0]


def test_a_low_boiling_azeotrope_is_a_worse_class_too():
    # Pentane boils at 36 °C and methanol at 65 °C; together they boil below the 35 °C of category 1.
    assert (fpjax.grid(["pentane", "methanol"], 20)["ghs_category"] == "1").any()
    row = only(["pentane", "methanol"])
    assert row["worse_class"]
    assert "GHS category 1" in row["warnings"]
    assert not only(["pentane", "hexane"])["worse_class"]


def test_variants_are_asked_about_hits_alone(pairs):
    assert (pairs["variants_agree"].notna() == (pairs["depression_K"] >= 1)).all()
    assert fpjax.screen(NAMES[:2], model="dortmund")["variants_agree"].isna().all()


def test_variants_are_marked_as_their_own_results_say():
    hits = fpjax.screen(["acetic acid", "decane", "cumene", "methanol", "octane"])
    hits = hits[hits["variants_agree"].notna()]
    assert set(hits["variants_agree"]) == {True, False}
    for row in hits.itertuples():
        amounts = {row.component_1: row.min_x_1, row.component_2: row.min_x_2}
        others = [fpjax.point(amounts, basis="mole", model=model) for model in ("dortmund", "unifac", "unifac2")]
        shift = (pd.concat(others)["flash_point_C"] - row.min_flash_point_C).abs().max()
        assert row.variants_agree == (shift <= max(row.depression_K, 1) / 2)
        assert row.variants_agree != ("variants disagree" in row.warnings)


def test_intervals_come_on_request(pairs):
    assert "low_C" not in pairs
    row = only(["ethanol", "toluene"], interval=True)
    point = fpjax.point({"ethanol": row["min_x_1"], "toluene": row["min_x_2"]}, basis="mole")
    assert [row["low_C"], row["high_C"]] == pytest.approx(point.loc[0, ["low_C", "high_C"]].tolist())
    assert row["low_C"] < row["min_flash_point_C"] < row["high_C"]


@pytest.mark.parametrize(("basis", "prefix"), [("mole", "x"), ("mass", "w"), ("volume", "v")])
def test_bounds_hold_in_their_basis(basis, prefix):
    names = ["ethanol", "toluene"]
    row = only(names, bounds={"EtOH": (0.8, 0.9)}, basis=basis)
    allowed = fpjax.grid(names, 100, basis=basis).query(f"0.8 <= {prefix}_1 <= 0.9")["flash_point_C"]
    assert row[f"min_{prefix}_1"] == pytest.approx(0.8)
    assert [row["min_flash_point_C"], row["max_flash_point_C"]] == pytest.approx([allowed.min(), allowed.max()])


def test_bounds_on_every_fraction_of_triples():
    names = ["ethanol", "toluene", "heptane"]
    row = only(names, size=3, min_fraction=0.2, max_fraction=0.5, basis="mole")
    points = fpjax.grid(names, 50)
    fractions = points[["x_1", "x_2", "x_3"]]
    flash = points.loc[((fractions >= 0.2) & (fractions <= 0.5)).all(axis=1), "flash_point_C"]
    assert flash.min() - 0.02 <= row["min_flash_point_C"] <= flash.min() + 0.001
    assert all(0.2 - 1e-9 <= row[f"min_x_{slot}"] <= 0.5 + 1e-9 for slot in (1, 2, 3))


def test_bounds_that_one_blend_cannot_meet_flag_that_blend():
    blends = fpjax.screen(NAMES[:3], bounds={"methanol": (0.6, 1), "ethanol": (0.6, 1)}, basis="mole")
    assert blends["status"].tolist() == ["ok", "ok", "invalid"]
    assert blends["warnings"].iloc[-1] == "no composition meets the bounds"
    assert pd.isna(blends["min_flash_point_C"].iloc[-1])


def test_bounds_within_which_the_liquid_boils_first():
    names = ["dichloromethane", "decane"]
    row = only(names, bounds={"decane": (0, 0.05)}, basis="mole")
    assert row["status"] == "no_flash"
    assert "flammable remainder" in row["warnings"]
    assert only(names, bounds={"decane": (0.05, 1)}, basis="mole")["status"] == "ok"


def test_a_doubt_about_an_ingredient_shows_where_the_minimum_lacks_it():
    row = only(["acetone", "xylene"])
    assert row["min_x_2"] == 0
    assert "xylene" in row["warnings"]
