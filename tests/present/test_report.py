import json
import shutil

import numpy as np
import pandas as pd
import pytest
from markupsafe import escape

import fpjax
from fpjax.present.report.findings import Findings
from fpjax.present.text.wording import percent_text
from fpjax.results.replay import Replay
from fpjax.runs.screen_folder import open_screen


@pytest.fixture(scope="module")
def written(screened, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    listed = fpjax.report(screened.folder, path)
    assert len(listed) == len(screened.table)
    return path


@pytest.fixture
def page(browser, written):
    """The report, open. It must ask for nothing but itself, and raise no error."""
    page, requests, errors = browser.new_page(offline=True), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda message: errors.append(message.text))
    page.goto(written.as_uri())
    yield page
    page.close()
    assert [url for url in requests if not url.startswith("data:")] == [written.as_uri()]
    assert errors == []


@pytest.fixture
def no_pictures(monkeypatch):
    monkeypatch.setattr("fpjax.present.report.exhibits.MOST_PICTURES", 0)


def column(page, number, table="blends"):
    return page.locator(f"#{table} tbody tr:visible td:nth-child({number})").all_text_contents()


def test_findings_come_first_and_agree_with_the_screen(page, screened):
    table = screened.table
    assert page.locator("h2").first.text_content() == "Main findings"
    figures = [int(text) for text in page.locator(".figures strong").all_text_contents()]
    assert figures[:3] == [(table["depression_K"] >= 1).sum(), table["worse_class"].sum(), table["splits"].sum()]
    names = table["component_1"] + " + " + table["component_2"]
    hits, splits, worse = table["depression_K"] >= 1, table["splits"].eq(True), table["worse_class"].eq(True)
    kinds = {"worse-mixing": worse & ~splits, "mixing": hits & ~worse & ~splits, "splitting": hits & splits}
    assert [own.get_attribute("id") for own in page.locator("#findings .listing").all()] == list(kinds)
    for kind, rows in kinds.items():
        assert column(page, 1, kind) == names[rows].tolist()
    assert column(page, 1)[0] == names[kinds["worse-mixing"]].iloc[0]
    assert page.title() == "Flash-point screen: methanol, 1-propanol, p-xylene and 5 more"
    assert "1-propanol + p-xylene" in column(page, 1, "worse-table")
    assert "GHS category 2" in page.locator("#worse-table").text_content()
    assert "unfinished" not in page.content()
    assert "truncated" not in page.content()


def test_pictures_and_stored_pure_data_are_shown(page):
    assert [image.evaluate("image => image.naturalWidth > 0") for image in page.locator("img").all()] == [True] * 7
    pure = dict(zip(column(page, 1, "solvents"), column(page, 3, "solvents"), strict=True))
    assert (pure["toluene"], pure["water"]) == ("1.5", "does not burn")
    assert "own.toml" in page.locator("#solvents").text_content()


def test_sorting_is_numeric_and_leaves_unknowns_last(page, screened):
    expected = sorted(screened.table["min_flash_point_C"].dropna())
    assert expected[0] < 0
    for order in (expected, expected[::-1]):
        page.locator("#blends th", has_text="Lowest flash point").click()
        *numbers, blank = column(page, 4)
        assert [float(text) for text in numbers] == pytest.approx(order, abs=0.051)
        assert blank == ""


def test_searching_takes_words_in_any_order(page):
    search = page.locator("#blends input")
    for words, count in (("HEPTANE + methanol", 1), ("water", 7), ("(.*", 0), ("", 28)):
        search.fill(words)
        assert len(column(page, 1)) == count
        assert page.locator("#blends output").text_content().startswith(f"Showing {count} of {count}")


def test_hostile_names_stay_text(page, hostile):
    assert f"methanol + {hostile}" in column(page, 1)
    assert column(page, 1, "skipped") == ["<b>nope</b>"]
    assert page.evaluate("window.hit") is None
    assert page.locator("b, img:not([src^='data:'])").count() == 0


def test_long_tables_are_paged_and_searched_whole(browser, screened, tmp_path, no_pictures):
    fpjax.report(inflated(screened, tmp_path, copies=10), tmp_path / "report.html")
    page = browser.new_page(offline=True)
    page.goto((tmp_path / "report.html").as_uri())
    assert len(column(page, 1)) == 50
    page.locator("#blends .more").click()
    assert len(column(page, 1)) == 200
    page.locator("#blends input").fill("chloroform water")
    assert len(column(page, 1)) == 10


def test_curves_come_from_the_stored_data(screened):
    blend = screened.table.query("component_1 == 'methanol' and component_2 == 'toluene'").iloc[0]
    curve = Replay.of(open_screen(screened.folder).provenance, ["methanol", "toluene"]).grid(100, "mole")
    assert curve["flash_point_C"][0] == 1.5
    assert curve["flash_point_C"].min() == pytest.approx(blend["min_flash_point_C"], abs=0.01)


def inflated(screened, tmp_path, copies, padding=""):
    """The screen with its rows repeated under other names, in several shards."""
    folder = shutil.copytree(screened.folder, tmp_path / "inflated")
    rows = pd.read_parquet(folder / "blends")
    for shard, numbers in enumerate(np.array_split(np.arange(1, copies), 3), 1):
        more = rows.iloc[np.tile(np.arange(len(rows)), len(numbers))].reset_index(drop=True)
        more["component_1"] += [f" {number}" for number in numbers.repeat(len(rows))]
        more["warnings"] += padding
        more.to_parquet(folder / "blends" / f"part-9{shard:05}.parquet")
    manifest = json.loads((folder / "run.json").read_text())
    manifest["provenance"]["blends"] *= copies
    if padding:
        known = manifest["provenance"]["components"]
        known += [known[0] | {"name": f"{number}{padding}", "warnings": [padding]} for number in range(400)]
        manifest["provenance"]["skipped"] = [{"name": padding, "cause": padding}] * 400
    (folder / "run.json").write_text(json.dumps(manifest))
    return folder


def test_a_large_screen_is_cut_to_size_and_says_so(screened, tmp_path, no_pictures):
    listed = fpjax.report(inflated(screened, tmp_path, copies=500, padding="; " + "<&>" * 300), tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert len(page.encode()) < 7_000_000  # the rest is the pictures' allowance
    assert f"It lists {len(listed):,} of 14,000 blends" in page
    assert f"<strong>{500 * screened.table['worse_class'].sum():,}</strong>" in page
    assert "of 408 solvents" in page
    assert listed["depression_K"].iloc[0] == screened.table["depression_K"].max()
    assert listed["worse_class"].any()


def test_an_unfinished_screen_says_so(screened, tmp_path, no_pictures):
    folder = inflated(screened, tmp_path, copies=4)
    (folder / "blends" / "part-900002.parquet").unlink()
    fpjax.report(folder, tmp_path / "r.html")
    assert "unfinished.</strong> Its folder holds 84 of 112" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_triples_get_maps_and_share_a_minimum_once(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("fpjax.present.report.exhibits.MOST_PICTURES", 1)
    table = fpjax.screen(["methanol", "toluene", "decane", "dodecane"], size=3, output=tmp_path / "triples")
    assert cli("report", tmp_path / "triples", "-o", tmp_path / "r.html").code == 0
    assert "Maps of the top blends" in (tmp_path / "r.html").read_text(encoding="utf-8")
    found = Findings.of(open_screen(tmp_path / "triples"), most_listed=4)
    assert (table["depression_K"] == table["depression_K"].max()).sum() == 2
    assert found.splitting["depression_K"].is_unique
    assert len(found.listed) == 4


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ({"solvents": ["water", "chloroform"]}, "No blend has a calculated flash point"),
        ({"solvents": ["heptane", "octane"], "interval": True}, "No solved blend flashes 1 K or more"),
        ({"solvents": ["methanol", "octane"], "split": False}, "Splitting is ignored"),
        ({"solvents": ["ethanol", "water"], "bounds": {"water": (0.6, 0.9)}, "basis": "volume"}, "water 60 to 90%"),
    ],
)
def test_unusual_screens(tmp_path, arguments, said):
    fpjax.screen(output=tmp_path / "screen", **arguments)
    fpjax.report(tmp_path / "screen", tmp_path / "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert said in page
    assert ">nan" not in page


def test_unusable_requests_write_nothing(cli, screened, tmp_path):
    for folder, output, cause in (
        (tmp_path, tmp_path / "r.html", "is not a screen"),
        (screened.folder, screened.folder / "run.json", ".html"),
        (screened.folder, screened.folder / "blends" / "r.html", "one Parquet table"),
    ):
        before = output.exists() and output.read_bytes()
        result = cli("report", folder, "-o", output)
        assert (result.code, cause in result.err) == (2, True)
        assert (output.exists() and output.read_bytes()) == before


def test_a_trace_does_not_read_as_nothing():
    assert [*map(percent_text, (0, 0.0002, 0.004, 0.5, 0.996, 1))] == ["0", "0.020", "0.4", "50", "99.6", "100"]


def test_the_report_says_what_the_screen_said_and_that_a_vapor_can_burn(tmp_path, no_pictures):
    table = fpjax.screen(["dichloromethane", "toluene", "water", "<b>nope</b>"], output=tmp_path / "run")
    fpjax.report(tmp_path / "run", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    (warning,) = [notice["text"] for notice in table.attrs["notices"] if "nope" in notice["text"]]
    assert f"<td>warning</td><td>{escape(warning)}</td>" in page
    assert "<td>75-09-2</td><td>none, but its vapor can burn</td>" in page
    assert "<td>7732-18-5</td><td>does not burn</td>" in page
