"""The supplier's figures beside an ingredient."""

import pytest

from fpjax.files.compositions.reader import read_compositions
from fpjax.files.datafile.load import load_catalog


def grades(result):
    """Of the first ingredient of each mixture: its flash point and boiling range, or None if its grade is open."""
    cuts = [result.blends.ingredients[member] for member in result.members[:, 0]]
    return [None if cut.typical or cut.compound else (round(cut.grade.flash_C), cut.grade.boiling_C) for cut in cuts]


def test_the_suppliers_figures_pin_a_cut_in_its_own_row(read):
    rows = "a;white spirit;60;104;\na;toluene;40;40;231\nb;white spirit;100;>140;356-410\nc;white spirit;100;;"
    a, b, c = grades(read(f"product;ingredient;wt%;flash point (°F);boiling range (°F)\n{rows}"))
    assert (a[0], b, c) == (40, (60, (180, 210)), None)
    numbered = read("component_1,wt%_1,flash_point_1,component_2,wt%_2\nwhite spirit,60,43,toluene,40")
    assert grades(numbered)[0][0] == 43


def test_the_products_flash_point_pins_nothing(read):
    rows = "white spirit,60,61\ndecane,40,61"
    assert grades(read(f"ingredient,wt%,flash point\n{rows}")) == [None]
    assert grades(read(f"ingredient,wt%,supplier flash point\n{rows}"))[0][0] == 61
    first_rows = "a,white spirit,30,61\na,water,70,\nb,toluene,50,4\nb,white spirit,50,"
    assert grades(read(f"product,ingredient,wt%,flash point\n{first_rows}"))[0] is None
    assert grades(read("ingredient,wt%,flash point\nwhite spirit,30,61")) == [None]


def test_a_trade_name_needs_both_figures_to_be_taken_for_a_cut(read):
    rows = "a,Zqsol 40,100,41,160-195\nb,Zqsol 40,100,41,\nc,white spirit,100,200,160-195"
    assert read(f"product,ingredient,wt%,flash point,boiling range\n{rows}").status.tolist() == [
        "ok",
        "missing_data",
        "invalid",
    ]


def flash_points(result):
    """Of the first ingredient of each mixture, with the codes of its notes."""
    found = [result.blends.ingredients[member] for member in result.members[:, 0]]
    return [(round(one.compound.flash_point.kelvin - 273.15), *(n.code.word for n in one.all_notes)) for one in found]


def test_a_compounds_flash_point_holds_in_its_own_row_and_is_never_raised_quietly(read):
    cells = ["10", "20", "35", "", ">20"]
    rows = "".join(f"{at},ethanol,50,{cell}\n{at},water,50,0\n" for at, cell in enumerate(cells))
    result = read(f"product,ingredient,wt%,supplier flash point\n{rows}")
    assert flash_points(result) == [
        (10, "flash_point_stated"),
        (20, "flash_point_raised"),
        (35, "flash_point_raised", "flash_point_clash"),
        (13,),
        (13,),
    ]
    assert not any(result.blends.ingredients[member].burns for member in result.members[:, 1])
    numbered = read("component_1,wt%_1,FP 1 (°F),component_2,wt%_2\nethanol,60,50,water,40")
    assert flash_points(numbered) == [(10, "flash_point_stated")]


@pytest.mark.parametrize(
    ("rows", "celsius"),
    [
        ("a,ethanol,40,26\na,water,60,26", 13),
        ("a,ethanol,40,26\na,water,60,", 13),
        ("a,ethanol,100,26", 13),
        ("a,ethanol,40,26\na,water,60,\nb,toluene,60,\nb,ethanol,40,26", 13),
        ("a,ethanol,40,17\na,toluene,60,4", 17),
    ],
)
def test_a_column_that_may_be_the_products_raises_no_compounds_flash_point(read, rows, celsius):
    assert flash_points(read(f"product,ingredient,wt%,flash point\n{rows}"))[0][0] == celsius


def test_a_resin_that_flashes_holds_a_solvent(read):
    rows = "a,alkyd resin,50,27\na,water,50,\nb,alkyd resin,50,250\nb,water,50,"
    result = read(f"product,ingredient,wt%,supplier flash point\n{rows}")
    assert result.status.tolist() == ["invalid", "ok"]
    assert "list the solvent" in result.cause[0]


def test_a_row_only_lowers_the_flash_point_of_a_data_file(save, data_file):
    catalog = load_catalog(data_file("[components.ethanol]\nflash_point_C = 15"))
    table = save("product,ingredient,wt%,supplier flash point\na,ethanol,100,20\nb,ethanol,100,10")
    ingredients = read_compositions(table, catalog).blends.ingredients
    assert [one.compound.flash_point.kelvin for one in ingredients] == pytest.approx([288.15, 283.15])


def test_a_suppliers_flash_point_that_is_not_understood_is_reported(read, caplog):
    assert flash_points(read("ingredient,wt%,supplier flash point (open cup)\nethanol,100,18")) == [(13,)]
    assert "'supplier flash point (open cup)' is not read" in caplog.text


def beside(read, name, cell):
    return read(f"product,ingredient,wt%,supplier flash point\na,{name},100,{cell}")


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("Exxsol D80", "<60"),
        ("dipropylene glycol methyl ether", "< 73 °F"),
        ("decane", "less than 23"),
        ("decane", "≤ 23"),
        ("alkyd resin", "<23"),
        ("dichloromethane", "below 0"),
        ("ethanol 70%", "<0"),
    ],
)
def test_an_upper_limit_that_contradicts_what_is_known_asks_for_the_value(read, name, cell):
    result = beside(read, name, cell)
    assert result.status.tolist() == ["invalid"]
    assert "give the value" in result.cause[0]


@pytest.mark.parametrize(
    ("name", "cell", "codes"),
    [
        ("acetone", "<0", set()),
        ("ethanol", "≤13.3", set()),
        ("white spirit", "<60", set()),
        ("decane", "＞23", set()),
        ("decane", "not determined", set()),
        ("decane", ">40 (open cup)", set()),
        ("decane", "20 (open cup)", {"flash_point_unread"}),
        ("Exxsol D80", "low", {"flash_point_unread"}),
        ("alkyd resin", "25 Abel", {"flash_point_unread"}),
        ("ethanol 70%", "5", {"flash_point_not_used"}),
        ("ethanol 70%", "<23", {"flash_point_not_used"}),
    ],
)
def test_a_flash_point_that_is_not_used_shows_on_the_row_if_it_may_be_lower(read, name, cell, codes):
    result = beside(read, name, cell)
    assert result.blends.usable.all()
    notes = result.blends.ingredients[result.members[0, 0]].all_notes
    assert {note.code.word for note in notes if note.code.word.startswith("flash_point")} == codes


def test_a_column_of_flash_points_that_is_not_read_shows_on_its_rows(read):
    blends = read("product,ingredient,wt%,supplier flash point (open cup)\na,decane,100,18\nb,decane,100,").blends
    assert [[note.code.word for note in blends.notes.row(at)] for at in (0, 1)] == [["flash_column_unread"], []]


def test_a_row_only_lowers_the_flash_point_of_a_data_files_cut(save, data_file):
    catalog = load_catalog(data_file('[components."white spirit"]\nflash_point_C = 45'))
    rows = "a,white spirit,100,55\nb,white spirit,100,35\nc,white spirit,100,<40"
    blends = read_compositions(save(f"product,ingredient,wt%,supplier flash point\n{rows}"), catalog).blends
    assert [blends.ingredients[member].grade.flash_C for member in blends.members[:2, 0]] == [45, 35]
    assert blends.usable.tolist() == [True, True, False]
