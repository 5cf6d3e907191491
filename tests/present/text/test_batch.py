import re

import pandas as pd
import pytest
from fixtures.compiling import as_for_users
from hypothesis import given
from hypothesis import strategies as st

import fpjax
from fpjax.core.notes.levels import RANKED
from fpjax.core.notes.registry import codes
from fpjax.core.notes.results import Running
from fpjax.core.status import Level
from fpjax.present.text.assumptions import IN_GENERAL
from fpjax.present.text.batch import summary_lines
from fpjax.present.text.layout import Item, columns_of, one_line, wrapped
from fpjax.present.text.notes import BRIEFLY

PRODUCTS = """product,ingredient,wt%
Lacquer,titanium dioxide,20
Lacquer,xylene,50
Lacquer,nitrocellulose,10
Lacquer,resin,20
Varnish,xylene,60
Varnish,alkyd resin,40
Thinner,toluene,100
Mystery,{unknown},50
Mystery,toluene,50
""".format(unknown="zorblax " * 20)


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    path = tmp_path_factory.mktemp("products") / "products.csv"
    path.write_text(PRODUCTS)
    return fpjax.batch(path)


def test_a_product_has_one_line_with_its_result_and_main_warning(table):
    header, lacquer, varnish, thinner, mystery = (
        "\n".join(summary_lines(table, 160)).split("\n\n")[0].replace("\n" + " " * 20, "").split("\n")
    )
    assert header.split()[:3] == ["product", "flash", "point"]
    assert f"{table['flash_point_C'][0]:.1f} °C" in lacquer
    assert "nitrocellulose burns fiercely" in lacquer
    assert "titanium" not in lacquer
    assert thinner.split()[-1] == "2"
    assert "missing data" in mystery
    assert "which could evaporate and burn" in mystery
    assert varnish.startswith("Varnish")


def test_a_shared_assumption_is_said_once_and_marks_its_products(table):
    lines = list(summary_lines(table, 120))
    (letter,) = [line.split()[0].rstrip(")") for line in lines if "leaves the isomer open" in line]
    assert [line.split()[0] for line in lines if re.match(rf"[A-Z].*°C.*  (\w )*{letter}\b", line)] == [
        "Lacquer",
        "Varnish",
    ]
    assert sum("do not evaporate" in line for line in lines) == 1


def test_the_remedy_of_a_cause_that_is_cut_follows_the_table(table):
    assert "What to do:\n  - Mystery: write the name" in "\n".join(summary_lines(table, 120))


@given(st.lists(st.text(max_size=150), min_size=4, max_size=4), st.integers(40, 200))
def test_no_name_makes_a_line_too_wide_or_hides_a_result(table, names, width):
    lines = list(summary_lines(table.assign(product=pd.Series(names, dtype=object)), width))
    assert max(map(columns_of, lines)) <= width
    assert not any(re.search(r"[\x00-\x1f]", line) for line in lines)
    assert all(f"{celsius:.1f} °C" in "\n".join(lines) for celsius in table["flash_point_C"].dropna())


@given(st.text(max_size=300), st.integers(20, 80))
def test_wrapping_loses_nothing(text, width):
    lines = list(wrapped(Item("- ", text), width))
    assert max(map(columns_of, lines)) <= width
    assert "".join(line[2:] for line in lines).replace(" ", "") == one_line(text).replace(" ", "")


def test_a_mixture_without_a_label_goes_by_its_recipe(cli, save):
    assert "\n1. ethanol 40 + water 60  " in cli("batch", save("ethanol,water\n40,60"), "--basis", "mass").out


def test_a_danger_comes_before_the_reason_that_there_is_no_flash_point(cli, save, tmp_path):
    path = save("product,ingredient,wt%\nStripper,dichloromethane,100\nRinse,water,100")
    cli("batch", path, "-o", tmp_path / "out.xlsx")
    stripper, rinse = cli("batch", path).out.splitlines()[1:]
    assert "vapor can burn" in stripper
    assert "nothing volatile" in rinse
    assert pd.read_excel(tmp_path / "out.xlsx", "Summary")["Main warning"][0].startswith("the vapor can burn")


def test_the_rows_that_are_not_shown_are_counted_by_class(cli, save, monkeypatch):
    monkeypatch.setattr("fpjax.cli.batch.ROWS_SHOWN", 1)
    err = " ".join(cli("batch", save(PRODUCTS)).err.split())
    assert "3 more rows not shown: 1 in GHS category 2, 1 in GHS category 3, 1 without a flash point" in err


def test_explain_prints_every_note_with_its_level(cli, save, table):
    out = cli("batch", save(PRODUCTS), "--explain").out
    assert re.findall("^== (.*)", out, re.MULTILINE) == list(table["product"])
    assert (
        len(re.findall("^(?:warning|assumed|remark): ", out, re.MULTILINE))
        == table["warning_codes"].str.count(r"\w+").sum()
    )
    assert "\nremark: titanium dioxide is taken as" in out
    assert max(map(len, out.splitlines())) <= 120


def test_all_output_keeps_to_the_width_of_the_terminal(cli, save, monkeypatch):
    monkeypatch.setenv("COLUMNS", "72")
    result = cli("batch", save(PRODUCTS))
    assert 60 < max(map(len, (result.out + result.err).splitlines())) <= 72


@pytest.mark.slow
def test_thirty_real_products_fit_on_a_screen_or_two(cli, shared, tmp_path, monkeypatch):
    sheets = pd.read_csv(shared / "outside" / "sheets_modern.csv", dtype=str)
    products = sheets["product"].unique()[:30]
    sheets[sheets["product"].isin(products)].to_csv(tmp_path / "thirty.csv", index=False)
    monkeypatch.setenv("COLUMNS", "120")
    monkeypatch.setattr("fpjax.engine.kernels.compiled._is_worth_optimizing", as_for_users)  # ranges take many solves
    result = cli("batch", tmp_path / "thirty.csv")
    lines = (result.out + result.err).splitlines()
    assert len(lines) <= 75
    assert max(map(len, lines)) <= 120
    assert all(f"\n{product} " in result.out for product in products)


def test_the_short_forms_cover_the_notes_to_act_on_and_name_real_codes():
    assert {code.word for code in RANKED[Level.ACT] if not isinstance(code, Running)} <= set(BRIEFLY) <= set(codes())
    general = [word for words in IN_GENERAL for word in words.split()]
    assert len(general) == len(set(general))
    assert set(general) <= {code.word for code in RANKED[Level.ASSUMPTION]}
