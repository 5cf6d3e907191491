"""A name that cannot be used costs a screen or a search only that name."""

import pytest

import fpjax
from fpjax.runs.screen_folder import open_screen

GOOD = ["ethanol", "heptane", "butyl acetate"]
BAD = ["ethanol 150%", "acetone 0%", "unobtainium", "smiles:C(C", "64-17-6", "", "%", "toluene 60% in"]


def skipped(table):
    return [entry["name"] for entry in table.attrs["fpjax"]["skipped"]]


def warned(table):
    return "\n".join(notice["text"] for notice in table.attrs["notices"] if notice["level"] == "act")


def test_a_screen_skips_and_reports_each_bad_name():
    table = fpjax.screen([*BAD, *GOOD])
    assert (len(table), skipped(table)) == (3, BAD)
    assert all(f"left out {name}:" in warned(table) for name in BAD)
    assert skipped(fpjax.screen(GOOD[:1], cross=[*BAD, *GOOD[1:]])) == BAD


def test_a_search_for_a_replacement_does_too():
    table = fpjax.replace("toluene", [*BAD, *GOOD], min_flash=0, size=1)
    assert (len(table), skipped(table)) == (2, BAD)


def test_the_summary_agrees_with_its_counts():
    (summary,) = fpjax.screen(["1-methoxy-2-propanol", "p-xylene"]).attrs["notices"]
    assert summary["text"].startswith("of 1 blend, 1 flashes 1 K or more below every ingredient, and 1 reaches a worse")


def test_a_required_name_is_never_skipped():
    with pytest.raises(fpjax.InputError, match="150"):
        fpjax.screen(GOOD, require="ethanol 150%")


def test_a_sheet_that_cannot_apply_is_not_ignored_in_silence():
    assert "`sheet` is not used" in warned(fpjax.screen(GOOD, sheet="Solvents"))


def test_a_folder_stores_its_notices_without_the_users_folders(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "list.txt").write_text("\n".join(["ethanol 150%", *GOOD]))
    table = fpjax.screen(tmp_path / "list.txt", output="out")
    stored = open_screen("out").notices
    assert [notice["text"][:12] for notice in stored] == ["list.txt: 4 ", "left out eth", "of 3 blends,"]
    assert list(stored[1:]) == table.attrs["notices"][1:]
    assert str(tmp_path) not in (tmp_path / "out/run.json").read_text()

    again = fpjax.screen("list.txt", output="out")
    assert "resuming: 1 of 1 shard is already in out" in [notice["text"] for notice in again.attrs["notices"]]
    assert open_screen("out").notices == stored
