import subprocess
import sys

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from fpjax.chemistry.cuts.kinds import _table, kinds
from fpjax.chemistry.cuts.named import find_cut
from fpjax.chemistry.names.cas import cas_in, is_valid
from fpjax.chemistry.pure.library import library
from fpjax.core.notes.products import Assumed


def flash_points(name, cas=""):
    cut = find_cut(name, cas)
    assert cut is not None
    return cut.grade.flash_C, (cut.typical or cut).grade.flash_C


@pytest.mark.parametrize(
    ("name", "low", "high"),
    [
        ("White Spirits", 36, 43),
        ("Testbenzin", 36, 43),
        ("odourless mineral spirits", 48, 56),
        ("V.M.&P. Naptha", 5, 15),
        ("Varnish makers' and painters' naphtha", 5, 15),
        ("pet. ether", -50, -40),
        ("Petroleum ether 60-80 °C", -32, -22),
        ("petroleum ether, bp 100-120", -5, 5),
        ("SBP 80/110", -16, -8),
        ("Exxsol™ D60", 60, 66),
        ("ShellSol D 40", 38, 44),
        ("Isopar L Fluid", 60, 66),
        ("Solvesso 150 ND", 61, 67),
        ("Jet A-1", 38, 48),
        ("Fuel oil No. 2", 55, 75),
        ("Diesel fuel no. 1", 38, 55),
        ("unleaded petrol", -46, -40),
        ("Soybean oil, methyl esters", 130, 175),
        ("boiled linseed oil", 200, 330),
        ("White mineral oil (petroleum)", 150, 230),
        ("gum spirits of turpentine", 32, 38),
        ("Citrus Aurantium Dulcis (Orange) Peel Oil", 43, 50),
        ("basil essential oil", 45, 80),
        ("Dimethicone 1.5 cSt", 50, 65),
        ("dimethicone 1", 25, 40),
        ("silicone oil, 350 cSt", 200, 330),
        ("64742-95-6", 40, 47),
        ("CAS 008052-41-3", 38, 43),
        ("919-857-5", 38, 44),
        ("Distillates (petroleum), hydrotreated light", 60, 80),
        ("Distillates (petroleum), solvent-dewaxed heavy paraffinic", 180, 230),
        ("Solvent naphtha (petroleum), heavy arom.", 60, 68),
        ("Naphtha (petroleum), light steam-cracked, debenzenized", -45, -20),
        ("Hydrocarbons, C9-C11, n-alkanes, isoalkanes, cyclics, <2% aromatics", 38, 44),
        ("Hydrocarbons, C9-C12, n-alkanes, isoalkanes, cyclics, aromatics (2-25%)", 36, 44),
        ("Hydrocarbons, C6-C7, n-alkanes, isoalkanes, cyclics, <5% n-hexane", -30, -15),
        ("Hydrocarbons, C10, aromatics, <1% naphthalene", 60, 68),
        ("Hydrocarbons, C14-C18, n-alkanes, isoalkanes, cyclics, < 2% aromatics", 105, 125),
        ("Kohlenwasserstoffe, C10-C13, n-Alkane, iso-Alkane, cyclische Verbindungen, <2% Aromaten", 60, 66),
        ("Naphtha (petroleum), hydrodesulfurized heavy", 36, 43),
        ("Residual oils (petroleum), solvent-dewaxed", 200, 300),
        ("Fatty acids, C16-18 and C18-unsatd., Me esters", 130, 175),
        ("C13-14 Isoparaffin", 80, 100),
        ("Cycloalkanes", -20, 0),
        ("cycloalkanes, C9-C11", 38, 44),
        ("Alkanes, C12-14-iso-", 70, 95),
    ],
)
def test_the_typical_grade_is_what_suppliers_sell(name, low, high):
    lowest, typical = flash_points(name)
    assert lowest <= typical
    assert low <= typical <= high


@pytest.mark.parametrize(
    "name",
    [
        *("", "solvent", "oil", "spirit", "thinner", "methylated spirits", "oil of wintergreen", "bitter almond oil"),
        *("hydrocarbon resin", "tall oil alkyd", "castor oil, ethoxylated", "PEG-40 hydrogenated castor oil"),
        *("paraffin wax", "chlorinated paraffin", "sodium petroleum sulfonate", "Petroleum gases, liquefied"),
        *("Hydrocarbons, C3-4", "Alcohols, C9-11", "Fatty acids, C16-18", "diesel additive", "kerosene, ether"),
        *("Fatty acids, C8-10, Me esters", "Hydrocarbons, C9-unsatd., polymd."),
        *("mineral spirits and acetone", "naphtha (contains toluene)", "petroleum jelly", "naphthalene", "xylenes"),
    ],
)
def test_what_is_not_a_cut(name):
    assert find_cut(name) is None


def test_no_compound_of_the_library_is_a_cut():
    names = [name for compound in library() for name in (compound.name, compound.cas or "", *compound.synonyms)]
    assert [name for name in names if find_cut(name) or find_cut(f"{name}, technical")] == []


def test_the_number_of_a_compound_outranks_the_name_of_a_cut():
    assert find_cut("petroleum distillates", "124-18-5") is None


def test_a_name_narrows_the_grades_of_a_number():
    assert flash_points("", "64742-48-9")[0] < 23
    assert flash_points("mineral spirits", "64742-48-9")[0] >= 38
    assert flash_points("Exxsol D60", "64742-48-9") == (63, 63)
    assert flash_points("VM&P", "8032-32-4")[0] > flash_points("8032-32-4")[0] + 20


def test_a_vague_name_gives_way_to_the_number():
    assert flash_points("petroleum distillates", "64742-54-7") == flash_points("64742-54-7")


def test_in_a_clash_the_more_flammable_counts():
    for name, cas in [("kerosene", "8006-61-9"), ("gasoline", "8008-20-6"), ("diesel/gasoline", "")]:
        assert flash_points(name, cas) == flash_points("gasoline")
        assert Assumed.CUT_CLASH in [note.code for note in find_cut(name, cas).notes]


def test_a_synonym_rules_out_no_flammable_grade_unless_it_is_a_grade():
    stream = "Naphtha (petroleum), hydrotreated heavy"
    assert flash_points(f"{stream}; odorless mineral spirits", "") == (flash_points(stream, "")[0], 53)
    assert find_cut(f"{stream}; Exxsol D60").grade.flash_C == 63


def test_an_aromatic_name_clashes_with_the_number_of_an_aliphatic_stream():
    cut = find_cut("heavy aromatic naphtha", "64741-41-9")
    assert cut.grade == find_cut("64741-41-9").grade
    assert Assumed.CUT_CLASH in [note.code for note in cut.notes]


def test_an_open_grade_is_noted_with_both_readings():
    cut = find_cut("white spirit")
    assert "from 25 to 79 °C and typically 40 °C" in str(cut.notes[0])
    assert cut.typical.typical is None
    assert find_cut("Isopar G").typical is None


def test_every_kind_is_found_by_its_name_and_numbers():
    for name, row in _table()["kinds"].items():
        kind = kinds()[name]
        assert kind.lowest.flash_C <= kind.typical.flash_C <= kind.highest.flash_C
        assert find_cut(name).grade.flash_C == pytest.approx(kind.lowest.flash_C, abs=12), name
        for number in row.get("numbers", ()):
            weighted = sum(place * int(digit) for place, digit in enumerate(number.replace("-", "")[:6], 1))
            assert is_valid(number) if cas_in(number) else weighted % 11 == int(number[-1]), number
            assert getattr(find_cut(number), "name", None) == name, number


@settings(max_examples=200, derandomize=True, deadline=None)
@given(
    st.integers(0, 70),
    st.integers(0, 70),
    st.sampled_from(
        ["Hydrocarbons, C{}-C{}, aromatics", "C{}-{} isoalkanes", "naphtha {}0-{}", "dimethicone {}.{} cSt"]
    ),
)
@example(6, 12, "Hydrocarbons, C{}-C{}, aromatics")
def test_any_figures_in_a_name_give_a_whole_cut_or_none(first, last, pattern):
    if cut := find_cut(pattern.format(first, last)):
        assert sum(cut.shares) == pytest.approx(1)
        assert cut.grade.flash_C <= (cut.typical or cut).grade.flash_C


def test_a_look_up_loads_no_heavy_package():
    code = (
        "import sys; from fpjax.chemistry.cuts.named import find_cut; assert find_cut('diesel');"
        "assert not {'jax', 'chemicals', 'scipy', 'thermo'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
