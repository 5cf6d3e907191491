import math

import pandas as pd
import pytest

from fpjax import InputError, MissingData
from fpjax.files.datafile.load import with_overrides
from fpjax.files.lists.solvents import read_solvent_list

NAMES = ["1,4-dioxane", "N,N-dimethylformamide", "ethanol", "2,2,4-trimethylpentane", "(R)-limonene"]
LINES = "\n".join(NAMES)


@pytest.mark.parametrize(
    "content",
    [
        LINES,
        f"name\n{LINES}\n",
        f"Solvents\n\nName\n{LINES}\n\nSource: the stock room",
        f"# ours\n{LINES}".replace("ethanol", "ethanol  # dry"),
        "".join(f'"{name}"\r\n' for name in ["solvent", *NAMES]).encode("utf-16"),
        "name,shelf\n" + "".join(f"{name},3\n" for name in NAMES),
        "name;;\n" + LINES.replace(",", ";"),  # opened in a spreadsheet, which cut the names, and saved again
    ],
)
def test_a_list_is_read_with_or_without_a_header(save, content):
    assert read_solvent_list(save(content)) == (NAMES, {}, [])


def test_a_list_may_be_a_workbook_or_a_dataframe(workbook):
    assert read_solvent_list(workbook(Sheet=[[None, name] for name in NAMES]))[0] == NAMES
    assert read_solvent_list(pd.DataFrame({"id": range(5), "Solvent": NAMES}))[0] == NAMES


@pytest.mark.parametrize("content", ["ethanol,13\ntoluene,4", "ethanol\t13\ntoluene\t4", "a;b\nethanol;13\nwater;1"])
def test_columns_without_a_header_are_refused(save, content):
    with pytest.raises(InputError, match="name, flash_point_C"):
        read_solvent_list(save(content))


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("flash_point_C", "15"),
        ("Flash point (°F)", "59"),
        ("flash_point_K", "288,15"),
        ("FP", "59 °F"),
        ("Flash point [°C]", "15 - 17"),
        ("flash point;unit", "59;°F"),
    ],
)
def test_own_flash_points_are_converted(save, catalog, header, cell):
    _, overrides, _ = read_solvent_list(save(f"name;{header}\nethanol;{cell}\ntoluene;"))
    assert overrides == {"ethanol": {"flash_point_C": 15}}
    assert with_overrides(catalog, overrides).get("ethanol").flash_point.kelvin == pytest.approx(288.15)


def test_a_limit_is_no_measurement_and_unknown_is_not_safe(save):
    text = "name,flash point\nsulfolane,>110\npentane,< -20 °C\ntoluene,none\nour coolant,non-flammable"
    names, overrides, notes = read_solvent_list(save(text))
    assert len(names) == 4
    assert overrides == {"pentane": {"unused_flash_point": ("< -20 °C", -20)}, "our coolant": {"flammable": False}}
    assert len(notes) == 2
    assert "row 2, column 'flash point': sulfolane: '>110' is a limit" in notes[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name,flash_point_C\nethanol,1 3", "flash_point_C"),
        ("name,flash_point_C\nethanol,<0", "give the value"),
        ("name,A,B,C\nethanol,8.2,1643,230.3", "antoine"),
        ("name,CAS\nethanol,67-56-1", "methanol"),
    ],
)
def test_own_data_that_cannot_be_used_are_not_replaced_by_the_librarys(save, catalog, text, cause):
    with pytest.raises(MissingData, match=cause):
        with_overrides(catalog, read_solvent_list(save(text))[1]).get("ethanol")


@pytest.mark.parametrize(
    "text",
    [
        "name;antoine_A;antoine_B;antoine_C;antoine_units\nethanol;8,20417;1642,89;230,3;log10, mmHg, °C",
        "name,A,B,C,log,pressure,temperature\nethanol,5.32924,1642.89,-42.85,log10,bar,K",
        'name,"Antoine A (ln, kPa, K)",Antoine B,Antoine C\nethanol,16.8758,3782.89,-42.85',
        "name,boiling point (°C),vapor pressure (kPa at 20 °C)\nethanol,78.3,5.83",
        "name,bp,vapour pressure\nethanol,173 °F,43.7 mm Hg at 68 °F",
    ],
)
def test_own_vapor_pressures_are_used(save, catalog, text):
    _, overrides, notes = read_solvent_list(save(text))
    curve = with_overrides(catalog, overrides).get("ethanol").vapor_pressure
    assert not notes
    assert curve != catalog.get("ethanol").vapor_pressure
    assert math.exp(curve.ln_pascal(323.15)) == pytest.approx(29_400, rel=0.02)


def test_one_vapor_pressure_alone_is_reported_as_unused(save):
    _, overrides, [note] = read_solvent_list(save("name,vapor pressure\nethanol,5.8 kPa at 20 °C"))
    assert not overrides
    assert "boiling point" in note


def test_identifiers_and_other_data_are_passed_on(save):
    rows = "our ester,,CCCC(=O)OCC,116.16,879\n,1975-05-08,,,\n,,CCO,,\nethanol,64-17-5,,,"
    names, overrides, _ = read_solvent_list(save(f"name,CAS no.,SMILES,MW,density (kg/m³)\n{rows}"))
    assert names == ["our ester", "75-05-8", "smiles:CCO", "ethanol"]
    assert overrides == {"our ester": {"smiles": "CCCC(=O)OCC", "molar_mass": 116.16, "density_g_cm3": 0.879}}


def test_of_two_flash_points_for_one_name_the_lower_is_used(save):
    _, overrides, [note] = read_solvent_list(save("name,flash_point_C\nethanol,17\nethanol,12"))
    assert overrides == {"ethanol": {"flash_point_C": 12}}
    assert "comes again" in note


def test_a_misspelled_column_of_data_is_reported(save):
    _, overrides, [note] = read_solvent_list(save("name,flsh_point_C,shelf\nethanol,12,3"))
    assert not overrides
    assert "'flsh_point_C' is not read" in note


def compounds(catalog, path):
    names, overrides, notes = read_solvent_list(path)
    return {name: with_overrides(catalog, overrides).get(name).cas for name in names}, notes


def test_a_cas_number_picks_the_isomer(save, catalog):
    rows = "Decalin,493-01-6\nDecalin,493-02-7\nxylene,95-47-6\nxylene,108-38-3"
    found, notes = compounds(catalog, save(f"name,CAS\n{rows}"))
    assert list(found.values()) == ["493-01-6", "493-02-7", "95-47-6", "108-38-3"]
    assert "'Decalin' was taken as cis-decalin" in notes[0]


def test_a_label_stands_for_the_compound_of_its_cas_number(save, catalog):
    assert compounds(catalog, save("name,CAS\nThinner 7,67-64-1")) == ({"Thinner 7": "67-64-1"}, [])


@pytest.mark.parametrize("name", ["Methyl tetrahydrofuran", "xylene", "our other ether"])
def test_a_cas_number_under_another_name_is_reported(save, name):
    _, _, [note] = read_solvent_list(save(f"name,CAS\nTHF,109-99-9\n{name},109-99-9"))
    assert all(part in note for part in ("row 3", name, "109-99-9"))


def test_several_cas_numbers_must_be_one_substance(save, catalog):
    found, [note, *_] = compounds(catalog, save("name,CAS\nxylene,1330-20-7 / 67-64-1\nours,95-47-6 / 108-38-3"))
    assert found == {"ours": "108-38-3"}
    assert "row 2 is left out: 'xylene' is given as 1330-20-7 and 67-64-1" in note


def test_columns_that_only_resemble_data_are_passed_over(save, caplog):
    caplog.set_level("INFO", "fpjax")
    rows = "".join(f"{name},15.8,8.8,19.4,0.4,5.8\n" for name in ("ethanol", "methanol", "acetone", "toluene"))
    _, overrides, [note] = read_solvent_list(save(f"name,D,P,H,B,vapor pressure\n{rows}"))
    assert not overrides
    assert "column 'vapor pressure'" in note
    assert "3 more rows" in note
    assert "4 solvents; not read: D, P, H, B, vapor pressure" in caplog.text


def test_a_density_without_a_unit_may_be_in_kg_per_cubic_meter(save):
    _, overrides, _ = read_solvent_list(save("name,density\nethanol,789\ntoluene,0.867"))
    assert [fields["density_g_cm3"] for fields in overrides.values()] == [0.789, 0.867]
