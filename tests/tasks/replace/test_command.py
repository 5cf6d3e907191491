import json
import re
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import fpjax

THINNER = {"toluene": 50, "acetone": 50}
LIST = ["cyclohexanone", "decane", "p-xylene", "2-butoxyethanol", "acetone", "2-heptanone"]


def recipe(row, prefix="v"):
    return {row[f"label_{slot}"]: row[f"{prefix}_{slot}"] for slot in (1, 2, 3) if row[f"{prefix}_{slot}"] > 0}


def replace(solvents=LIST, min_flash=38, **more):
    return fpjax.replace(THINNER, solvents, min_flash=min_flash, basis="volume", **more)


@pytest.fixture(scope="module")
def answers():
    return replace()


def test_the_distance_is_hansens(answers):
    # Toluene is (18.0, 1.4, 2.0), acetone (15.5, 10.4, 7.0) and cyclohexanone (17.8, 8.4, 5.1).
    assert answers.attrs["fpjax"]["settings"]["original"]["hansen"] == pytest.approx([16.75, 5.9, 4.5])
    (row,) = replace(["cyclohexanone"]).to_dict("records")
    assert row["hansen_distance"] == pytest.approx(np.sqrt(4 * 1.05**2 + 2.5**2 + 0.6**2))


@pytest.mark.parametrize(("prefix", "basis"), [("x", "mole"), ("w", "mass"), ("v", "volume")])
def test_each_answer_meets_its_limits_in_point(answers, prefix, basis):
    assert answers["flash_point_C"].min() < 38.1
    for _, row in answers.iloc[::2].iterrows():
        again = fpjax.point(recipe(row, prefix), basis=basis).iloc[0]
        assert again["flash_point_C"] == pytest.approx(row["flash_point_C"], abs=1e-4)
        assert again["flash_point_C"] >= 38
        assert again["phases"] == 1


def test_answers_are_distinct_or_simpler(answers):
    assert len(answers) > 5
    for better, worse in combinations([recipe(row) for _, row in answers.iterrows()], 2):
        shared = sum(min(share, better.get(name, 0)) for name, share in worse.items())
        assert shared <= 0.8 or worse.keys() < better.keys()


def test_a_solvent_at_the_limit_replaces_itself_and_needs_no_trace_of_another():
    limit = fpjax.point({"decane": 1})["flash_point_C"][0]
    first = fpjax.replace("decane", LIST, min_flash=limit, top=1).iloc[0]
    assert (recipe(first), first["hansen_distance"], first["evaporation_ratio"]) == ({"decane": 1}, 0, pytest.approx(1))


def test_the_printed_recipe_meets_the_limit(cli, tmp_path):
    (path := tmp_path / "list.csv").write_text("\n".join(["name", *LIST]))
    out = tmp_path / "out.csv"
    run = cli("replace", "toluene=1", "acetone=1", "--basis", "mass", "--from", path, "--min-flash", "113F", "-o", out)
    assert "does not judge toxicity" in run.out
    first = next(line for line in run.out.splitlines() if "% " in line)
    amounts = [f"{name}={share}" for share, name in re.findall(r"([\d.]+)% (\S+)", first)]
    again = json.loads(cli("point", *amounts, "--basis", "mass", "--json").out)
    assert 45 <= again["flash_point_C"] == pytest.approx(pd.read_csv(out)["flash_point_C"][0], abs=1e-4)


@pytest.mark.slow
def test_cuts_and_stock_solutions_on_both_sides():
    solvents = ["white spirit", "ethanol 96%", "2-butoxyethanol"]
    found = fpjax.replace({"naphtha": 70, "2-propanol": 30}, solvents, min_flash=30, basis="volume", size=2, top=2)
    row = found.iloc[0]
    assert "white spirit" in recipe(row)
    assert "hansen_from_species" in row["warning_codes"]
    assert 30 <= fpjax.point(recipe(row, "w"), basis="mass")["flash_point_C"][0] == pytest.approx(row["flash_point_C"])


def test_what_cannot_be_used_is_named_and_pairs_that_react_are_skipped(caplog):
    solvents = ["acetic acid", "triethylamine", "p-cymene", "phenol", "decane"]
    found = fpjax.replace(
        {"acetic acid": 1, "triethylamine": 1}, solvents, min_flash=-20, basis="mole", exclude="decane"
    )
    assert sorted(list(recipe(row)) for _, row in found.iterrows()) == [["acetic acid"], ["triethylamine"]]
    skipped = {entry["name"]: entry["cause"] for entry in found.attrs["fpjax"]["skipped"]}
    assert list(skipped) == ["p-cymene", "phenol"]
    assert "left out p-cymene: no Hansen values" in caplog.text
    assert "left out phenol: solid" in caplog.text


def test_an_excluded_solvent_goes_in_all_its_forms():
    found = replace(["p-xylene", "o-xylene", "methanol 50%", "ethylbenzene"], 0, exclude=["xylenes", "methanol"])
    assert [entry["name"] for entry in found.attrs["fpjax"]["ingredients"]] == ["ethylbenzene"]


def test_a_blend_without_a_flash_point_is_never_passed_off_as_safe():
    original = {"dichloromethane": 95, "heptane": 5}
    asked = {"original": original, "solvents": list(original), "basis": "volume"}
    assert fpjax.replace(**asked, min_flash=45).empty
    found = fpjax.replace(**asked, min_flash=45, allow_no_flash=True)
    assert [recipe(row) for _, row in found.iterrows()] == [{"dichloromethane": 1}]
    assert found["status"][0] == "no_flash"

    diluted = fpjax.replace(**asked, min_flash=25).iloc[0]
    assert diluted["flash_point_C"] >= 25
    assert diluted["warning_codes"].startswith("rests_on_nonflammable")


def test_a_split_in_storage_is_noted_or_ruled_out():
    asked = {"original": {"dodecane": 1, "aniline": 1}, "solvents": ["dodecane", "aniline"], "min_flash": 50}
    cold = fpjax.replace(**asked, basis="volume", mixes_at=20)
    assert "splits_in_storage" in fpjax.replace(**asked, basis="volume")["warning_codes"][0]
    assert not cold["warning_codes"].str.contains("splits_in_storage").any()


@pytest.mark.parametrize(
    ("more", "nearest"),
    [
        ({"min_flash": 150}, "2-butoxyethanol.* with a flash point of"),
        ({"evaporation": ">2"}, "an evaporation ratio of"),
        ({"solvents": ["decane"], "max_distance": 1}, "100% decane.* distance of 7.7"),
    ],
)
def test_when_nothing_meets_the_limits_the_nearest_is_named(answers, caplog, tmp_path, more, nearest):
    found = replace(**more, output=tmp_path / "none.parquet")
    assert re.search(f"no blend meets the limits; the nearest is .*{nearest}", caplog.text)
    assert found.empty
    assert list(pd.read_parquet(tmp_path / "none.parquet")) == list(answers)


def test_shards_give_the_same_best_and_a_stopped_run_goes_on(answers, monkeypatch, tmp_path):
    monkeypatch.setattr("fpjax.tasks.replace.job.MIXTURES_PER_SHARD", 16)
    folder = tmp_path / "run"
    first = replace(output=folder, top=3)
    assert first["hansen_distance"].tolist() == pytest.approx(answers["hansen_distance"][:3].tolist(), abs=0.005)
    kept, lost, _ = sorted((folder / "candidates").iterdir())
    lost.unlink()
    written = kept.stat().st_mtime_ns
    pd.testing.assert_frame_equal(replace(output=folder, top=3), first)
    assert kept.stat().st_mtime_ns == written
    assert pd.read_csv(folder / "top.csv")["v_1"].tolist() == first["v_1"].tolist()
    with pytest.raises(fpjax.InputError, match="another run"):
        replace(output=folder, top=3, min_flash=40)


def test_a_lists_prices_are_per_what_its_header_says():
    solvents = pd.DataFrame({"name": ["cyclohexanone", "decane", "acetone"], "price per kg": [2.0, 1.0, None]})
    row = replace(solvents, rank="price", max_distance=3).iloc[0]
    assert row["hansen_distance"] == pytest.approx(3, abs=0.01)
    assert row["cost"] == pytest.approx(1 + recipe(row, "w")["cyclohexanone"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "give either what is to be replaced"),
        ("toluene --hansen 18,1,2", "give either what is to be replaced"),
        ("--hansen 18,1", "three Hansen values"),
        ("--hansen 8.8 0.7 1.0", "multiply them by 2.045"),
        ("p-cymene", "no Hansen values for p-cymene"),
        ("toluene=40-60 acetone=40-60 --basis mass", "exact amounts"),
        ("toluene --evaporation 2", "--evaporation is a range"),
        ("toluene --price decane=1", "--max-distance"),
        ("toluene --rank price --max-distance 2", "no prices"),
        ("toluene --require decane --exclude decane", "both required and excluded"),
        ("toluene --exclude tag:amins", "no solvent has the tag"),
        ("toluene --require p-cymene", "required, but cannot be used"),
        ("toluene --require aniline --require formic-acid", "may react"),
        ("toluene --max-fraction 0.3", "cannot add up to 1"),
        ("toluene -o out.txt", "cannot tell the format"),
    ],
)
def test_bad_input_is_named(cli, arguments, message):
    run = cli("replace", *arguments.split(), "--min-flash", "38", "--from", "tag:common+alkane")
    assert run.code == 2
    assert message in run.err
