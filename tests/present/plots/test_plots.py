import subprocess
import sys
from xml.etree import ElementTree

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.text import Text

import fpjax
from fpjax.files.output.results import write_table
from fpjax.present.plots.pictures import save_picture
from fpjax.present.plots.ternary import _levels

pytestmark = pytest.mark.slow  # drawing takes a second or more

MEASURED = pd.DataFrame(
    {
        "n-octane": [0.5, 0.9, 0.0, 0.2],
        "MeOH": [0.5, 0.1, 0.5, 0.8],
        "water": [0, 0, 0.5, 0],
        "measured_C": [2.0, 2.5, 20.0, 9.0],
        "doubt": ["", "", "", "misprint"],
    }
)


@pytest.fixture(scope="module")
def curve():
    return fpjax.grid(["methanol", "octane"], 50)


@pytest.fixture(scope="module")
def triple():
    return fpjax.grid(["water", "ethanol", "toluene"], 20, basis="mass")


def labels(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


def texts(figure):
    return [text.get_text() for text in figure.findobj(Text)]


def color_at(figure, fractions):
    figure.canvas.draw()
    axes = figure.axes[0]
    x, y = (axes.transProjection + axes.transData).transform([fractions])[0]
    pixels = np.asarray(figure.canvas.buffer_rgba())
    return mpl.colors.to_hex(pixels[len(pixels) - round(y), round(x), :3] / 255)


def test_a_curve_has_its_gap_ideal_curve_interval_and_limit(curve):
    figure = fpjax.plot_binary(curve)
    axes = figure.axes[0]
    model, ideal, *_, limit = axes.lines
    full = fpjax.grid(["methanol", "octane"], 50, interval=True)
    band = axes.collections[0].get_paths()[0].vertices[:, 1]
    gap, split = axes.patches[0].get_bbox(), curve.loc[curve["phases"] == 2, "x_1"]

    assert model.get_ydata() == pytest.approx(curve["flash_point_C"])
    assert ideal.get_ydata() == pytest.approx(fpjax.grid(["methanol", "octane"], 50, model="ideal")["flash_point_C"])
    assert (band.min(), band.max()) == pytest.approx((full["low_C"].min(), full["high_C"].max()))
    assert (gap.x0, gap.x1) == pytest.approx((split.min() - 0.01, split.max() + 0.01))
    assert limit.get_ydata()[0] == 23 < axes.get_ylim()[1]
    assert axes.get_xlabel() == "Mole fraction of methanol"
    assert {"ideal solution", "90% interval", "two liquids", "class limit"} < set(labels(figure))


def test_measurements_are_matched_by_substance_and_converted():
    curve = fpjax.grid(["methanol", "octane"], 10, basis="mass")
    for measured, basis in ((MEASURED, "mole"), (fpjax.validate(MEASURED, basis="mole"), None)):
        axes = fpjax.plot_binary(curve, measured, measured_basis=basis, ideal=False, interval=False).axes[0]
        _, _, trusted, doubted, *_ = axes.lines
        assert trusted.get_xdata() == pytest.approx([32.04 / (32.04 + 114.23), 32.04 / (32.04 + 9 * 114.23)], abs=1e-4)
        assert trusted.get_ydata() == pytest.approx([2.0, 2.5])
        assert doubted.get_ydata() == pytest.approx([9.0])


def test_a_curve_breaks_where_a_row_failed(curve):
    broken = curve.copy()
    broken.loc[20:22, "status"] = "not_converged"
    figure = fpjax.plot_binary(broken)
    assert np.flatnonzero(np.isnan(figure.axes[0].lines[0].get_ydata())).tolist() == [20, 21, 22]
    assert len(figure.axes[0].collections[0].get_paths()) == 2
    assert "not solved" in labels(figure)


def test_mixtures_that_never_flash_are_drawn_as_such():
    assert labels(fpjax.plot_binary(fpjax.grid(["water", "chloroform"], 4))) == ["no flash point"]
    assert labels(fpjax.plot_ternary(fpjax.grid(["water", "chloroform", "dichloromethane"], 1))) == ["no flash point"]


def test_files_are_drawn_with_what_they_hold(curve, tmp_path):
    write_table(curve, tmp_path / "curve.parquet")
    write_table(curve, tmp_path / "curve.csv")
    assert labels(fpjax.plot_binary(tmp_path / "curve.parquet")) == labels(fpjax.plot_binary(curve))
    assert "ideal solution" not in labels(fpjax.plot_binary(pd.read_csv(tmp_path / "curve.csv")))


def test_a_map_has_its_split_region_limits_and_minimum(triple):
    figure = fpjax.plot_ternary(triple)
    lowest = triple.loc[triple["flash_point_C"].idxmin()]
    star = figure.axes[0].lines[-1]
    assert {"two liquids", "GHS limit, 23 °C", f"lowest, {lowest['flash_point_C']:.1f} °C"} < set(labels(figure))
    assert star.get_xydata() == pytest.approx(figure.axes[0].transProjection.transform([lowest[["w_1", "w_2", "w_3"]]]))
    assert "Mass fraction of toluene" in texts(figure)


@pytest.mark.parametrize(
    ("status", "color"), [("not_converged", "#969696"), ("no_flash", "#cfc9e3"), (None, "#ffffff")]
)
def test_a_map_is_not_interpolated_over_rows_without_a_flash_point(triple, status, color):
    hole = (triple[["w_1", "w_2", "w_3"]] >= 0.25).all(axis=1)
    holed = triple.assign(status=triple["status"].mask(hole, status)) if status else triple[~hole]
    assert color_at(fpjax.plot_ternary(triple), [1 / 3] * 3) != color
    assert color_at(fpjax.plot_ternary(holed), [1 / 3] * 3) == color


def test_runs_are_placed_whatever_their_order_names_and_basis(triple):
    design = pd.DataFrame({"run": [1, 2], "PhMe": 0.5, "H2O": 0.5, "EtOH": 0.0, "basis": "mole"})
    axes = fpjax.plot_ternary(triple, design).axes[0]
    water = 18.015 / (18.015 + 92.138)
    assert axes.lines[-1].get_xydata() == pytest.approx(
        axes.transProjection.transform([[water, 0, 1 - water]]), abs=1e-4
    )
    assert "1, 2" in texts(axes.figure)


@given(st.lists(st.floats(-120, 400), min_size=1, max_size=40))
def test_contour_levels_rise_and_hold_every_value(celsius):
    levels = _levels(np.array(celsius))
    assert (np.diff(levels) > 0).all()
    assert levels[0] <= min(celsius) <= max(celsius) <= levels[-1]
    assert len(levels) < 20


def test_the_matrix_is_ordered_by_family_and_holds_each_depression(screened, hostile):
    figure = fpjax.plot_matrix(screened.table)
    axes = figure.axes[0]
    names = [label.get_text() for label in axes.get_yticklabels()]
    assert names[:-1] == ["heptane", "toluene", "p-xylene", "chloroform", "methanol", "1-propanol", "water"]
    assert hostile.startswith(names[-1].removesuffix("…"))

    numbers = {text.get_position(): text.get_text() for text in axes.texts}
    blend = screened.table.query("component_1 == 'methanol' and component_2 == 'toluene'").iloc[0]
    assert numbers[4, 1] == numbers[1, 4] == f"{blend['depression_K']:.1f}"
    assert len(axes.collections[0].get_offsets()) == 2 * screened.table["worse_class"].sum() > 0
    assert "no flash point" in labels(figure)
    assert (fpjax.plot_matrix(screened.folder).axes[0].images[0].get_array() == axes.images[0].get_array()).all()


def test_a_part_of_a_screen_does_not_pass_for_no_depression(screened):
    assert "not screened" in labels(fpjax.plot_matrix(screened.table.head(6)))


def test_crossed_sets_get_a_side_each():
    table = fpjax.screen(["methanol", "ethanol"], cross=["heptane", "octane", "toluene"])
    assert fpjax.plot_matrix(table).axes[0].images[0].get_array().shape[:2] == (3, 2)


def test_parity_draws_the_rows_that_count_and_names_the_rest():
    measured = MEASURED.assign(chloroform=0.0)
    measured.loc[4] = [0, 0, 0.5, 30.0, "", 0.5]
    table = fpjax.validate(measured, basis="mole")
    axes = fpjax.plot_parity(table).axes[0]
    points = np.vstack([line.get_xydata() for line in axes.lines[:-1]])
    assert points == pytest.approx(table.loc[:2, ["measured_C", "flash_point_C"]].to_numpy())
    assert f"mean absolute error {table.attrs['overall']['mae_K']:.2f} K" in axes.texts[-1].get_text()
    assert "1 without a prediction" in axes.texts[-1].get_text()


@pytest.mark.parametrize("name", [r"$\frac{$ 5 <b>&", "_first $x$", "bell\x07"])
def test_names_stay_text(name, curve, triple, screened, tmp_path):
    def renamed(table, column="component_1"):
        table = table.assign(**{column: table[column].mask(table[column] == table[column][0], name)})
        table.attrs = {}
        return table

    parity = renamed(fpjax.validate(MEASURED, basis="mole"), "system")
    figures = fpjax.plot_binary(renamed(curve)), fpjax.plot_ternary(renamed(triple)), fpjax.plot_parity(parity)
    for figure in (*figures, fpjax.plot_matrix(renamed(screened.table))):
        with mpl.rc_context({"svg.fonttype": "none"}):
            figure.savefig(tmp_path / "picture.svg")
        assert name.strip("\x07") in "".join(ElementTree.parse(tmp_path / "picture.svg").getroot().itertext())


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF")])
def test_each_format_is_written_the_same_every_time(curve, tmp_path, suffix, start):
    paths = [tmp_path / f"{name}.{suffix}" for name in "ab"]
    for path in paths:
        save_picture(fpjax.plot_binary(curve), path)
    assert paths[0].read_bytes().startswith(start)
    assert paths[0].read_bytes() == paths[1].read_bytes()


def test_drawing_leaves_matplotlib_as_it_was():
    script = """
import sys, matplotlib, pandas, fpjax
size = matplotlib.rcParams["font.size"]
fpjax.plot_parity(pandas.DataFrame(dict(system=["a"], measured_C=1.0, flash_point_C=2.0, error_K=1.0, doubt="")))
assert "matplotlib.pyplot" not in sys.modules
assert matplotlib.rcParams["text.parse_math"] and matplotlib.rcParams["font.size"] == size
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_wrong_table_is_refused(curve, triple, screened):
    strangers = pd.DataFrame({"run": [1], "acetone": 1.0, "basis": "mass"})
    for draw, arguments, cause in (
        (fpjax.plot_binary, [triple], "a grid of 2"),
        (fpjax.plot_binary, [curve[:0]], "a grid of 2"),
        (fpjax.plot_binary, ["absent.parquet"], "DataFrame or a Parquet file"),
        (fpjax.plot_ternary, [curve], "a grid of 3"),
        (fpjax.plot_ternary, [triple[triple["w_1"] == 0]], "do not cover an area"),
        (fpjax.plot_ternary, [triple, strangers], "holds acetone"),
        (fpjax.plot_matrix, [curve], "a screen"),
        (fpjax.plot_matrix, [screened.table[:0]], "no blends"),
        (fpjax.plot_parity, [curve], "validate or fit"),
    ):
        with pytest.raises(fpjax.InputError, match=cause):
            draw(*arguments)


def test_commands_draw(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    MEASURED.to_csv("lab.csv", index=False)
    (tmp_path / "list.csv").write_text("name\nmethanol\noctane\ntoluene\n")
    overlay = ["--measured", "lab.csv", "--measured-basis", "mole"]
    assert cli("grid", "methanol", "octane", "--steps", 20, "--plot", "curve.svg", *overlay).code == 0
    assert cli("screen", "list.csv", "-o", "out", "--plot", "matrix.svg").code == 0
    for label in ("ideal solution", "90% interval", "measured, in doubt"):
        assert label in (tmp_path / "curve.svg").read_text()
    assert "Depression below" in (tmp_path / "matrix.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("grid methanol octane --plot a.jpg -o a.csv", ".png, .svg or .pdf"),
        ("screen common -o out --plot a.jpg", ".png, .svg or .pdf"),
        ("grid methanol octane --plot a.png -o a.csv --measured lab.csv", "give --measured-basis"),
        ("grid methanol octane --plot a.png -o lab.csv --measured lab.csv", "also an input"),
        ("grid methanol octane -o a.csv --measured lab.csv", "two names and --plot"),
        ("grid methanol octane --plot a.png --measured-basis mole", "name that too"),
        ("grid ethanol toluene --plot a.png --measured lab.csv --measured-basis mole", "no measurement of ethanol"),
    ],
)
def test_unusable_requests_are_refused_before_any_work(cli, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    MEASURED.to_csv("lab.csv", index=False)
    result = cli(*arguments.split())
    assert result.code == 2
    assert cause in result.err
    assert [path.name for path in tmp_path.iterdir()] == ["lab.csv"]
