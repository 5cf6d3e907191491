"""What a release wrote is still read, drawn and reported on, and is never changed."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text
from released import cases, outline
from released.releases import assert_same_rows, each, every_release, items

import fpjax
from fpjax.runs.screen_folder import open_screen

pytestmark = pytest.mark.usefixtures("among_stored_files")


def stored(*names):
    return lambda release: [name for name in names if (release.stored / name).exists()]


def files_in(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file() and path.name != ".lock"}


def texts(figure):
    return " ".join(text.get_text() for text in figure.findobj(Text))


def lowest_of_the_curves(figure, points):
    return min(np.nanmin(line.get_ydata()) for line in figure.axes[0].lines if len(line.get_ydata()) >= points)


@each(lambda release: cases.READERS.keys() & release.interface["tables"].keys())
def test_data_files_run_sheets_and_screens_give_the_same(release, name):
    call = cases.READERS[name]
    table = call.function()
    release.assert_same_interface(table, name)
    assert_same_rows(table, release.rows(name), call.tolerances)


@every_release
def test_the_fitted_file_gives_what_its_fit_gave(release):
    table = fpjax.validate("measured.csv", model="nrtl", data="fitted.toml")
    fitted = [row["flash_point_C"] for row in release.rows("fit")]
    np.testing.assert_allclose(table["flash_point_C"], fitted, atol=1e-5, rtol=0)


@each(stored("batch.parquet", "batch.csv", "batch.xlsx", "grid.parquet", "runs.csv", "runs.xlsx"))
def test_a_result_is_read_as_a_table_of_recipes(release, name):
    table = fpjax.batch(name, **cases.BY_MASS)
    np.testing.assert_allclose(
        table["flash_point_C"], outline.read_table(name)["flash_point_C"].astype(float), atol=1e-5, rtol=0
    )


@each(lambda release: release.answers["reports"], slow=["triples"])
def test_a_report_finds_the_same(release, name):
    for data_file in cases.DATA:
        Path(data_file).unlink()  # a screen's folder stands on its own
    before, blends = files_in(name), outline.read_table(f"{name}/blends")
    listed = fpjax.report(name, "report.html")
    page = Path("report.html").read_text(encoding="utf-8")
    then, now = release.answers["reports"][name], outline.findings(page)

    counts = (count for count, _ in now["figures"])
    assert all(count in counts for count, _ in then["figures"]), now["figures"]  # in order; others may come between
    assert now["worse"] == then["worse"]
    assert ('class="alert"' in outline.section(page, "findings")) == (name in ("unfinished", "unsplit"))
    assert "<img" in outline.section(page, "pictures")
    assert files_in(name) == before
    assert_same_rows(outline.by_blend(listed), outline.rows(blends), {".*": 0})
    if name == "pairs":
        release.assert_same_interface(listed, "report")
        assert "isomer" in outline.section(page, "table")
        assert "untested solvent" in outline.section(page, "gaps")
    if name == "cuts":
        assert "zzyzx" in outline.section(page, "gaps")


@each(stored("pairs", "triples", "unsplit"))
def test_a_stored_screen_is_flagged_as_a_new_one_is(release, name, today):
    """Format 1 lacks some of these columns and all codes, which are supplied as it is read."""
    read = outline.by_blend(open_screen(name).top(100))
    new = outline.by_blend(today(f"screen {name}")[0])
    solved = (new["status"] == "ok").to_numpy()
    flags = ["worse_class", "one_liquid", "may_react"]
    assert outline.rows(read.loc[solved, flags]) == outline.rows(new.loc[solved, flags])
    code = "split_ignored" if name == "unsplit" else "worse_class"
    marked_then, marked_now = ([code in items(cell) for cell in table["warning_codes"]] for table in (read, new))
    assert any(marked_then)
    assert marked_then == marked_now


@every_release
def test_results_are_drawn(release):
    assert "toluene" in texts(fpjax.plot_ternary("grid.parquet"))
    for name in ("pairs", "triples", "unfinished"):
        assert "m-xylene" in texts(fpjax.plot_matrix(name))

    curve = pd.read_parquet("points/points")
    curve.attrs["fpjax"] = json.loads(Path("points/run.json").read_bytes())["provenance"]
    figure = fpjax.plot_binary(curve, measured="measured.csv")
    assert "ideal" in texts(figure).lower()  # which is solved from the stored pure data
    assert lowest_of_the_curves(figure, len(curve)) == pytest.approx(curve["flash_point_C"].min())


@each(stored("drying.parquet"))
def test_an_evaporation_is_drawn(release, name):
    figure, steps = fpjax.plot_evaporation(name), pd.read_parquet(name)
    assert "isobutanol" in texts(figure)
    assert lowest_of_the_curves(figure, len(steps)) == pytest.approx(steps["flash_point_C"].min())


@each(stored("unfinished", "points", "replaced"))
def test_an_unfinished_run_is_not_continued_by_other_code(release, name):
    if name != "unfinished":
        manifest = Path(name, "run.json")
        manifest.write_text(json.dumps(json.loads(manifest.read_bytes()) | {"finished": False}))
        Path(name, "top.csv").unlink()
    if name == "points":  # stopped between the two tables of its shard
        Path("points/blends/part-000000.parquet").unlink()
    again = {
        "unfinished": lambda: fpjax.screen(cases.UNFINISHED, output=name, **cases.OPTIONS),
        "points": cases.CALLS["screen points"].function,
        "replaced": cases.CALLS["replace into a folder"].function,
    }
    before = files_in(name)
    with pytest.raises(fpjax.InputError, match=name):
        again[name]()
    assert files_in(name) == before
