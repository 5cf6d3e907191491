"""Cuts pinned by a data file or by the columns of a solvent list."""

import pytest

import fpjax
from fpjax import InputError
from fpjax.chemistry.ingredient import Kind
from fpjax.files.datafile.load import load_catalog, with_overrides
from fpjax.files.lists.solvents import read_solvent_list

SPIRIT = '[components."white spirit"]\n'
STAND_IN = SPIRIT + 'flash_point_F = 104\nboiling_point_C = 165\nstand_in = "decane"\n'


def test_the_solver_finds_the_flash_point_given(data_file):
    data = data_file(SPIRIT + "flash_point_F = 113\nboiling_range_C = [160, 200]")
    row = fpjax.point({"white spirit": 1}, basis="mass", data=data).iloc[0]
    assert row.flash_point_C == pytest.approx(45, abs=0.1)
    assert row.typical_C == row.flash_point_C
    assert 160 < row.boiling_point_C < 200


@pytest.mark.parametrize(
    ("table", "asked", "celsius"),
    [
        ('[components."64742-48-9"]\nflash_point_above_C = 61', ("hydrotreated heavy naphtha", "64742-48-9"), 61),
        ('[components.ours]\ncas = "64742-47-8"\nflash_point_C = 77', ("petroleum distillates", "64742-47-8"), 77),
        ('[components.ours]\ncut = "Solvesso 100"\nflash_point_C = 47\nsynonyms = ["A7"]', ("a7",), 47),
        ('[components.hexane]\ncut = "SBP"\nflash_point_C = -30', ("Hexane",), -30),
        ("[components.ours]\nflash_point_C = 30\nboiling_range_F = [280, 340]", ("ours",), 30),
        (SPIRIT + "flash_point_C = 44\nboiling_point_C = 160", ("Testbenzin",), 44),
    ],
)
def test_a_table_pins_a_cut(data_file, table, asked, celsius):
    cut = load_catalog(data_file(table)).ingredient(*asked)
    assert (cut.kind, cut.grade.flash_C, cut.typical) == (Kind.CUT, celsius, None)


def test_a_stand_in_stays_one_compound_and_wins(data_file):
    for data in (
        [data_file(STAND_IN)],
        [data_file(STAND_IN.replace("104", "90")), data_file(SPIRIT + "flash_point_C = 40")],
        [data_file(SPIRIT + "flash_point_C = 50"), data_file(STAND_IN)],
    ):
        assert load_catalog(data).ingredient("White Spirit").compound.flash_point.kelvin == pytest.approx(313.15)
    oil = '[components."mineral oil"]\nvolatile = false\nmolar_mass = 400\nstand_in = "decane"'
    assert not load_catalog(data_file(oil)).ingredient("mineral oil").burns


def test_a_later_file_adds_to_a_cut(data_file):
    first = data_file('[components.ours]\nboiling_range_C = [150, 200]\ndensity_g_cm3 = 0.8\nsynonyms = ["A7"]')
    cut = load_catalog([first, data_file("[components.ours]\nflash_point_C = 35")]).ingredient("A7")
    assert (cut.grade.flash_C, cut.grade.boiling_C, cut.density) == (35, (150, 200), 0.8)


def test_a_shared_number_stands_for_the_most_flammable(data_file):
    tables = (f'[components.D{flash}]\ncas = "64742-48-9"\nflash_point_C = {flash}\n' for flash in (62, 41, 75))
    catalog = load_catalog(data_file("".join(tables)))
    assert [catalog.ingredient(name).grade.flash_C for name in ("64742-48-9", "D62", "D75")] == [41, 62, 75]
    assert catalog.ingredient("D75", "64742-48-9").grade.flash_C == 75
    assert catalog.ingredient("VM&P naphtha", "64742-48-9").grade.flash_C < 23


@pytest.mark.parametrize(
    ("table", "hint"),
    [
        ("[components.tolune]\nflash_point_C = 4\nboiling_range_C = [110, 111]", "did you mean toluene"),
        ("[components.ours]\nflash_point_C = 40", "cut ="),
        ("[components.toluene]\nflash_point_above_C = 4", "only a cut"),
        ('[components.ours]\ncut = "toluene"\nflash_point_C = 4', "not a known cut"),
        (SPIRIT + "flash_point_C = 40\nlfl_percent = 0.6", "takes no lfl_percent"),
        (SPIRIT + "flash_point_C = 40\nflash_point_above_F = 100", "only one of"),
        (SPIRIT + "flash_point_C = 170\nboiling_range_C = [150, 200]", "not below the boiling range"),
        (SPIRIT + 'flash_point_C = 40\nsynonyms = ["toluene"]', "already stands for"),
        ("[components.turpentine]\naromatics_percent = 5", "only a petroleum cut"),
    ],
)
def test_what_is_refused(data_file, table, hint):
    with pytest.raises(InputError, match=hint):
        load_catalog(data_file(table))


def test_a_solvent_list_pins_its_cuts(tmp_path):
    path = tmp_path / "list.csv"
    path.write_text(
        "name,CAS,flash point,boiling range,vapor pressure\n"
        "white spirit,64742-82-1,43,155-200,0.3 kPa at 20 °C\n"
        "our naphtha,64742-48-9,>61,,\n"
        "Thinner 7,,,302-374 °F,\n"
        "kerosene,,,,\n"
        "toluene,,,110-112,\n",
        encoding="utf-8",
    )
    names, overrides, notes = read_solvent_list(path)
    catalog = with_overrides(load_catalog(None), overrides)
    spirit, naphtha, thinner, kerosene, toluene = map(catalog.ingredient, names)
    assert (spirit.grade.flash_C, spirit.grade.boiling_C) == (43, (155, 200))
    assert (naphtha.grade.flash_C, naphtha.typical) == (61, None)
    assert thinner.grade.boiling_C == (150, 190)
    assert kerosene.typical
    assert toluene.compound.boiling_K == pytest.approx(383.15)
    assert not any("is a limit" in note for note in notes)
