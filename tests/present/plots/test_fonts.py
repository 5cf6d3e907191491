import io
import warnings

import matplotlib as mpl
import pandas as pd
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from matplotlib.figure import Figure

import fpjax
from fpjax.present.plots.pictures import write_picture


@pytest.fixture(autouse=True)
def system_fonts(monkeypatch):
    """A machine with only the fonts that come with matplotlib, and those that a test adds to this list."""
    installed = []
    own = [entry for entry in font_manager.fontManager.ttflist if entry.fname.startswith(mpl.get_data_path())]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", own)
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: installed)
    return installed


def write_font(path, characters):
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((400, 800))
    pen.lineTo((800, 0))
    pen.closePath()
    font = FontBuilder(1000)
    font.setupGlyphOrder([".notdef", "triangle"])
    font.setupCharacterMap(dict.fromkeys(map(ord, characters), "triangle"))
    font.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "triangle": pen.glyph()})
    font.setupHorizontalMetrics({".notdef": (900, 0), "triangle": (900, 0)})
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": path.stem, "styleName": "Regular", "psName": path.stem, "fullName": path.stem})
    font.setupOS2()
    font.setupPost()
    font.save(path)
    return str(path)


def pictures(name):
    """Labels in a legend, a title, a bold corner and on ticks."""
    parity = pd.DataFrame({"system": [name], "measured_C": 1.0, "flash_point_C": 2.0, "error_K": 1.0, "doubt": ""})
    yield fpjax.plot_parity(parity)
    for plot, names in (
        (fpjax.plot_binary, ["ethanol", "water"]),
        (fpjax.plot_ternary, ["ethanol", "water", "octane"]),
    ):
        table = fpjax.grid(names, 4).assign(component_1=name)
        table.attrs = {}
        yield plot(table)


def save(figure):
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        for format in ("png", "svg", "pdf"):
            write_picture(figure, io.BytesIO(), format, dpi=30)


def font_warnings(caplog):
    return [record.getMessage() for record in caplog.records if "font" in record.getMessage().lower()]


def test_labels_are_drawn_in_the_fonts_that_have_them(system_fonts, tmp_path, caplog):
    system_fonts += [write_font(tmp_path / "Han.ttf", "乙醇"), write_font(tmp_path / "Thai.ttf", "นม")]
    (tmp_path / "damaged.ttf").write_text("no font")
    system_fonts.append(str(tmp_path / "damaged.ttf"))
    for figure in pictures("乙醇 นม γ"):
        figure.__class__ = Figure  # which warns of each character that it cannot draw
        save(figure)
    assert not font_warnings(caplog)


@pytest.mark.parametrize(("name", "named"), [("乙醇 エタノール", "install Noto Sans CJK"), ("solvent 🧪", "has 🧪")])
def test_what_no_font_has_is_named_once(caplog, name, named):
    save(next(pictures(name)))
    (warning,) = font_warnings(caplog)
    assert named in warning


def test_a_report_warns_once_for_all_its_pictures(cli, tmp_path):
    data = tmp_path / "own.toml"
    data.write_text('[components."稀释剂"]\nflash_point_C = 12\nboiling_point_C = 120\nstand_in = "octane"', "utf-8")
    fpjax.screen(["稀释剂", "ethanol"], data=data, output=tmp_path / "screen")
    with warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        result = cli("report", tmp_path / "screen", "-o", tmp_path / "report.html")
    assert result.code == 0
    assert result.err.count("no installed font") == 1
