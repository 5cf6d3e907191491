"""Data files: what they override, what they add, and what they refuse."""

import pickle
import subprocess
import sys

import pytest

import fpjax
from fpjax import InputError, MissingData
from fpjax.chemistry.pure.library import library
from fpjax.chemistry.pure.vapor_forms import normal_boiling_point
from fpjax.core.notes.substances import Datum
from fpjax.files.datafile.load import load_catalog, load_settings, with_overrides
from fpjax.files.datafile.writer import write_datafile

LIBRARY = load_catalog(None)
ANTOINE = 'antoine = { A = 5.20277, B = 1580.08, C = -33.65, log = "log10", pressure = "bar", temperature = "K" }'
PAIR = '[[pairs]]\nmodel = "nrtl"\ncomponents = ["methanol", "octane"]\n'
ENERGIES = 'alpha = 0.2\nunit = "J/mol"\ne12 = [6243.95, 15.226]\ne21 = 525.942\n'
SPIRIT = '[components."white spirit"]\nflash_point_F = 104\nboiling_point_C = 165\nstand_in = "decane"\n'


def test_a_field_is_overridden_and_the_rest_is_kept(data_file):
    ours = load_catalog(data_file("[components.methanol]\nflash_point_C = 10.0\ngroups.dortmund = { 1 = 1, 14 = 1 }"))
    ours, known = ours.get("methanol"), LIBRARY.get("methanol")
    assert ours.flash_point.kelvin == pytest.approx(283.15)
    assert ours.flash_point.source == "data1.toml"
    assert ours.groups == {"dortmund": {1: 1, 14: 1}, "unifac": known.groups["unifac"]}
    assert (ours.cas, ours.vapor_pressure, ours.density) == (known.cas, known.vapor_pressure, known.density)


@pytest.mark.parametrize("header", ["IPA]", '"propan-2-ol"]', '"67-63-0"]', '"our alcohol"]\ncas = "067-63-0"'])
def test_an_override_holds_under_every_name(data_file, header):
    catalog = load_catalog(data_file(f"[components.{header}\nflash_point_C = 5"))
    found = {(c.name, c.flash_point.kelvin) for c in map(catalog.get, ["isopropanol", "2-Propanol", "67-63-0", "ipa"])}
    assert [kelvin for _, kelvin in found] == [278.15]


def test_the_choice_of_an_isomer_is_still_said_and_a_cas_number_settles_it(data_file):
    isomer = LIBRARY.get("xylene")
    overridden = load_catalog(data_file(f'[components."{isomer.name}"]\nflash_point_C = 20')).get("xylene")
    assert (overridden.flash_point.kelvin, overridden.warnings) == (293.15, isomer.warnings)
    settled = load_catalog(data_file('[components.xylene]\ncas = "95-47-6"')).get("xylene")
    assert (settled.boiling_K, settled.warnings) == (LIBRARY.get("o-xylene").boiling_K, ())


@pytest.mark.parametrize("line", ["flash_point_C = 10", "flash_point_F = 50", "flash_point_K = 283.15"])
def test_temperatures_in_any_unit(data_file, line):
    catalog = load_catalog(data_file(f"[components.methanol]\n{line}"))
    assert catalog.get("methanol").flash_point.kelvin == pytest.approx(283.15)


def test_later_files_win_field_by_field(data_file):
    first = data_file(f"[components.methanol]\nflash_point_C = 1\ndensity_g_cm3 = 0.9\n{PAIR}{ENERGIES}")
    second = data_file(f"[components.MeOH]\nflash_point_C = 2\n{PAIR}{ENERGIES.replace('0.2', '0.4')}")
    settings, catalog = load_settings(model="nrtl", data=[first, second])
    assert (catalog.get("methanol").flash_point.kelvin, catalog.get("methanol").density) == (275.15, 0.9)
    assert [pair.fields["alpha"] for pair in settings.pairs] == [0.4]


def test_a_new_component_solves_like_the_compound_it_copies(data_file):
    fields = f"flash_point_C = 10\n{ANTOINE}\ngroups.dortmund = {{ 15 = 1 }}\nmolar_mass = 32.04\n"
    path = data_file(f'[components.X1]\nsynonyms = ["lot 7"]\n{fields}[components.methanol]\n{fields}')
    options = {"basis": "mass", "data": path, "model": "dortmund2"}  # `tuned` also knows methanol by its CAS number
    new, old = (fpjax.point({name: 40, "water": 60}, **options) for name in ("Lot 7", "methanol"))
    assert new.component_1[0] == "X1"
    assert new.flash_point_C[0] == pytest.approx(old.flash_point_C[0], abs=1e-8)


def test_a_pseudo_component_has_its_own_flash_and_boiling_points(data_file):
    catalog = load_catalog(data_file(SPIRIT))
    spirit, decane = catalog.get("White Spirit"), catalog.get("decane")
    assert spirit.flash_point.kelvin == pytest.approx(313.15)
    assert normal_boiling_point(spirit.vapor_pressure) == pytest.approx(438.15)
    assert (spirit.groups, spirit.cas, spirit.warnings) == (decane.groups, None, ())
    assert decane == LIBRARY.get("decane")


def test_a_pseudo_component_named_after_a_solvent_takes_its_place(data_file):
    catalog = load_catalog(data_file(SPIRIT.replace("white spirit", "nonane")))
    assert catalog.get("111-84-2") == catalog.get("nonane")
    assert catalog.get("nonane").groups == LIBRARY.get("decane").groups


def test_a_smiles_serves_as_a_stand_in(data_file):
    catalog = load_catalog(
        data_file(SPIRIT.replace('stand_in = "decane"', 'smiles = "CCCCCCCCCC"\ncas = "64742-48-9"'))
    )
    spirit, decane = catalog.get("64742-48-9"), LIBRARY.get("decane")
    assert (spirit.name, spirit.groups, spirit.melting_K, spirit.warnings) == ("white spirit", decane.groups, None, ())
    assert catalog.get("decane") == decane


def test_a_stand_in_lends_neither_its_flash_point_nor_its_failure_to_burn(data_file):
    path = data_file('[components.X1]\nboiling_point_C = 110\nstand_in = "water"')
    row = fpjax.point({"X1": 1, "ethanol": 1}, basis="mole", data=path).iloc[0]
    assert row.status == "missing_data"
    assert "no flash point for X1" in row.warnings


def test_a_resin_only_dilutes(data_file, binary):
    path = data_file('[components.resin]\nvolatile = false\nmolar_mass = 1061.65\nstand_in = "ethylbenzene"')
    resin, unit = load_catalog(path).get("resin"), LIBRARY.get("ethylbenzene")
    assert resin.groups["dortmund"] == pytest.approx({k: 10 * n for k, n in unit.groups["dortmund"].items()})
    pure, diluted = binary(("toluene", "resin"), [1, 0.5], model="ideal", data=path).kelvin
    curve = LIBRARY.get("toluene").vapor_pressure
    assert curve.ln_pascal(diluted) - curve.ln_pascal(pure) == pytest.approx(0.693147, abs=1e-6)


def test_a_resin_does_not_take_the_molar_mass_of_its_repeat_unit(data_file):
    with pytest.raises(InputError, match="give its molar_mass"):
        load_catalog(data_file('[components.resin]\nvolatile = false\nstand_in = "ethylbenzene"'))
    oil = load_catalog(data_file('[components.oil]\nvolatile = false\nstand_in = "methyl oleate"')).get("oil")
    assert oil.molar_mass == pytest.approx(296.5, abs=0.1)


def test_a_flash_point_makes_a_component_burn_and_flammable_false_stops_it(data_file):
    catalog = load_catalog(
        data_file("[components.chloroform]\nflash_point_C = 20\n[components.ethanol]\nflammable = false")
    )
    assert catalog.get("chloroform").burns
    assert not catalog.get("ethanol").burns


@pytest.mark.parametrize(
    ("lines", "flag"),
    [
        # The constants that Ha et al. print for n-butanol.
        (
            'antoine = { A = 7.838, B = 1558.19, C = 227.438, log = "log10", pressure = "mmHg", temperature = "C" }',
            "87 °C",
        ),
        (ANTOINE.replace('"bar"', '"atm"'), "boils at 64 °C"),
        ("flash_point_C = 95", "imply a lower flammability limit"),
        ("flash_point_C = 60", "far above the known 37 °C"),
    ],
)
def test_data_that_contradict_the_known_are_flagged_on_the_result(data_file, lines, flag):
    row = fpjax.point({"1-butanol": 1}, basis="mole", data=data_file(f"[components.1-butanol]\n{lines}")).iloc[0]
    assert flag in row.warnings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "[components.methanol]\nflashpoint_C = 10",
            r"components\.methanol\.flashpoint_C \(did you mean flash_point_C",
        ),
        ("[components.methanol]\nflash_point = 10", "did you mean flash_point_C"),
        ("[component.methanol]\nflash_point_C = 10", "did you mean components"),
        ("[components.methanol]\ngroups.dortmond = { 15 = 1 }", "did you mean dortmund"),
        (f"[components.methanol]\n{ANTOINE.replace('pressure', 'presure')}", "did you mean pressure"),
        (PAIR + ENERGIES.replace("alpha", "alfa"), r"pairs\[1\]\.alfa \(did you mean alpha"),
        (PAIR + "alpha = 0.2\ntau12 = { a = 1, c = 2 }\ntau21 = 0", r"tau12\.c \(known keys: a, b, e, f"),
        ("[components.methanol]\nantoine = { A = 5.2, B = 1580, C = -33.65 }", r"antoine\.log is required"),
        (f"[components.methanol]\n{ANTOINE.replace('bar', 'bars')}", "should be one of Pa, "),
        (f"[components.methanol]\n{ANTOINE.replace('1580', '-1580')}", "B must be positive"),
        (f"[components.methanol]\n{ANTOINE.replace('bar', 'Pa')}", "does not reach 1 atm"),
        ('[components.methanol]\nflash_point_C = ">110"', "should be a valid number"),
        ("[components.methanol]\nflash_point_C = nan", "finite"),
        ("[components.methanol]\nflash_point_C = true", "valid number"),
        ("[components.methanol]\nflash_point_K = 10", "check its unit"),
        ("[components.methanol]\nflash_point_C = 10\nflash_point_F = 50", "only one of"),
        ("[components.methanol]\nflash_point_C = 10\nflammable = false", "contradicts"),
        ("[components.methanol]\nlfl_percent = 0.06", "lfl_percent"),
        ("[components.methanol]\ndensity_g_cm3 = 792", "density_g_cm3"),
        ("[components.methanol]\nmolar_volume_cm3_mol = 4.07e-5", "too small"),
        ("[components.methanol]\ngroups.dortmund = { CH3OH = 1 }", "groups.dortmund"),
        ('[components.methanol]\ncas = "64-17-5"', "is ethanol"),
        ('[components.methanol]\ncas = "67-56-2"', "check digit"),
        ('[components.methanol]\nsmiles = "CCO"', "the SMILES is C2H6O"),
        ('[components.1-propanol]\nsmiles = "CC(C)O"', "the SMILES is 67-63-0"),
        ("[components.tolune]\nflash_point_C = 4", "did you mean toluene"),
        ('[components.ethanol]\nsynonyms = ["MeOH"]', "already stands for methanol"),
        ('[pairs]\nmodel = "nrtl"', r"\[\[pairs\]\]"),
        ("[components.methanol]\n[components.MeOH]", "'methanol' again"),
        ('[components.X1]\nflash_point_C = 40\nstand_in = "decane"', "give a boiling point"),
        (PAIR + ENERGIES.replace('unit = "J/mol"', ""), "unit is required"),
        (PAIR + ENERGIES.replace("alpha = 0.2", ""), "alpha is required"),
        (PAIR + ENERGIES.replace("e21", "tau21"), "found e12 and tau21"),
        (PAIR.replace("nrtl", "wilson") + "A12 = 1\nA21 = 1", "ln_lambda12"),
        (PAIR.replace("nrtl", "van-laar") + "A12 = 1\nA21 = -1", "same sign"),
        (PAIR.replace("octane", "MeOH") + ENERGIES, "both components are methanol"),
        (PAIR.replace("octane", "tolune") + ENERGIES, r"pairs\[1\]: unknown name"),
        (2 * (PAIR + ENERGIES), r"pairs\[2\]: .* already has"),
        ("[components.methanol]\nflash_point_C = 10,5", "decimal point"),
        ("[components.ethyl acetate]", "in quotes"),
    ],
)
def test_mistakes_name_the_file_the_key_and_the_fix(data_file, text, message):
    with pytest.raises(InputError, match=rf"data1\.toml.*({message})"):
        load_catalog(data_file(text))


def test_the_command_line_refuses_a_missing_file(cli, tmp_path):
    result = cli("point", "ethanol=1", "--basis", "mole", "--data", tmp_path / "none.toml")
    assert result.code == 2
    assert "cannot read" in result.err


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
def test_a_file_saved_by_any_editor(tmp_path, encoding, newline):
    path = tmp_path / "saved.toml"
    path.write_bytes(f'source = "Müller, 20 °C"\n{SPIRIT}'.replace("\n", newline).encode(encoding))
    assert load_catalog(path).get("white spirit").flash_point.source == "Müller, 20 °C"


def test_one_bad_override_leaves_the_others_usable():
    catalog = with_overrides(LIBRARY, {"EtOH": {"flash_point_C": 5.0}, "toluene": {"flash_point_K": 4.0}})
    assert (catalog.get("ethanol").name, catalog.get("ethanol").flash_point.kelvin) == ("ethanol", 278.15)
    assert LIBRARY.get("ethanol").flash_point.kelvin != 278.15
    with pytest.raises(MissingData, match="check its unit"):
        catalog.get("toluene")


def test_a_catalog_can_be_sent_to_another_process(data):
    catalog = load_catalog(data / "liaw-2008.toml")
    copy = pickle.loads(pickle.dumps(catalog))
    assert copy.get("octane") == catalog.get("octane")


@pytest.mark.parametrize("name", ["liaw-2008", "liaw-2008-rackett", "hristova-2010", "ha-2008"])
def test_what_is_written_reads_back(data, data_file, tmp_path, name):
    odd = SPIRIT.replace("white spirit", 'a \\"b\\" [c]\\n= é') + 'synonyms = ["odd"]\nfalling_limit = true\n'
    written, original = load_settings(data=[data / f"{name}.toml", data_file(odd)])
    components = [original.get(n) for n in {"odd", *(n for pair in written.pairs for n in pair.components)}]
    write_datafile(tmp_path / "copy.toml", components, written.pairs)
    read, copy = load_settings(data=tmp_path / "copy.toml")
    for before in components:
        after = copy.get(before.name)
        assert after.vapor_pressure.coefficients == pytest.approx(before.vapor_pressure.coefficients, rel=1e-14)
        assert (after.burns, after.groups, after.warnings) == (before.burns, before.groups, before.warnings)
        assert after.limit_decline == pytest.approx(before.limit_decline)
        assert not before.burns or after.flash_point.kelvin == pytest.approx(before.flash_point.kelvin)
        assert not before.molar_volume or after.molar_volume.rackett_scale == pytest.approx(
            before.molar_volume.rackett_scale
        )
    for before, after in zip(written.pairs, read.pairs, strict=True):
        assert after.at(300) == pytest.approx(before.at(300), rel=1e-10)
        assert (after.components, after.fields, after.by_volume) == (before.components, before.fields, before.by_volume)


def test_the_reference_components_load_without_a_warning(shared):
    catalog = load_catalog(shared / "reference" / "components.toml")
    assert catalog.get("nitroethane").groups["dortmund"] == {1: 1, 55: 1}
    assert [catalog.get(name).warnings for name in ("water", "phenol", "nitroethane", "diethyl ether")] == [()] * 4


def test_pydantic_is_imported_only_for_a_file():
    code = "from fpjax.files.datafile.load import *; import sys; load_catalog(None).get('THF'); "
    code += "exit('pydantic' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_a_curve_is_estimated_by_its_flag_and_not_by_a_word_in_a_source(data_file, tmp_path):
    antoine = 'antoine = { A = 5.247, B = 1598.7, C = -46.4, log = "log10", pressure = "bar", temperature = "K" }'
    described = load_catalog(data_file(f'[components.ethanol]\nsource = "estimated by supplier"\n{antoine}'))
    assert not described.get("ethanol").vapor_pressure.estimated
    kinds = {(c.flash_point.measured, c.vapor_pressure.estimated): c for c in library() if c.burns}
    write_datafile(tmp_path / "copy.toml", kinds.values(), [])
    copy = load_catalog(tmp_path / "copy.toml")
    assert [copy.get(c.name).vapor_pressure.estimated for c in kinds.values()] == [curve for _, curve in kinds]


def test_a_note_on_stand_in_groups_stays_until_those_groups_are_replaced(data_file):
    name = next(c.name for c in library() if Datum.STAND_IN_GROUPS(c.name) in c.notes)
    for scheme, stays in (("unifac", True), ("dortmund", False)):
        component = load_catalog(data_file(f'[components."{name}"]\ngroups.{scheme} = {{ 1 = 2 }}')).get(name)
        assert (Datum.STAND_IN_GROUPS(name) in component.notes) == stays
