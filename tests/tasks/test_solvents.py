import json
import subprocess
import sys

import pytest

import fpjax


def test_json_is_always_a_list(cli):
    everything = json.loads(cli("solvents", "--json").out)
    assert len(everything) > 1000
    assert all(
        row["name"] and row["cas"] and (row["flash_point_C"] is not None) == row["flammable"] for row in everything
    )
    assert json.loads(cli("solvents", "THF", "--json").out) == [row for row in everything if row["cas"] == "109-99-9"]


def test_one_solvent_shows_its_data_and_sources(cli):
    out = cli("solvents", "ipa").out
    assert all(text in out for text in ("2-propanol", "67-63-0", "measured", "ln(P/Pa)", "Dortmund Data Bank", "82."))
    assert "does not burn" in cli("solvents", "water").out
    assert "isomer open" in cli("solvents", "xylene").out


def test_tags_select(cli):
    out = cli("solvents", "--tag", "Lactones", "--tag", "carbonate").out
    assert ["gamma-valerolactone" in out, "propylene carbonate" in out, "toluene" in out] == [True, True, False]


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [(["tolune"], "toluene"), (["--tag", "esther"], "glycol-ether"), (["water", "--tag", "common"], "not both")],
)
def test_bad_input_exits_with_2(cli, arguments, hint):
    result = cli("solvents", *arguments)
    assert (result.code, result.out) == (2, "")
    assert hint in result.err


def test_data_files_override_and_add(tmp_path, cli):
    data = tmp_path / "mine.toml"
    data.write_text(
        '[components.toluene]\nflash_point_C = 4.0\n[components."[red]resin"]\nvolatile = false\nmolar_mass = 900\n'
    )
    table = fpjax.solvents(data=data).set_index("name")
    assert len(table) == len(fpjax.solvents()) + 1
    assert table.loc["toluene", "flash_point_C"] == 4.0
    assert "mine.toml" in table.loc["toluene", "sources"]["flash_point_C"]
    assert "not volatile" in cli("solvents", "[red]resin", "--data", data).out
    assert "[red]resin" in cli("solvents", "--data", data).out


def test_the_function_returns_a_table():
    table = fpjax.solvents(tags="common").set_index("name")
    assert table.loc["ethanol", "boiling_point_C"] == pytest.approx(78.3, abs=0.2)
    assert table.loc["ethanol", "density_g_cm3"] == pytest.approx(0.789, abs=0.002)
    assert table["flash_point_C"].dtype == float


def test_the_command_imports_nothing_heavy():
    script = (
        "import atexit, sys; from fpjax.cli.app import main\n"
        "heavy = {'jax', 'pandas', 'chemicals', 'thermo', 'scipy'}\n"
        "atexit.register(lambda: print(sorted(heavy & set(sys.modules))))\n"
        "main(['solvents', 'xylene'])"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout.splitlines()[-1] == "[]"


def test_a_cut_shows_its_grades_species_and_sources(cli):
    out = cli("solvents", "64742-48-9").out
    assert all(text in out for text in ("likeliest grade", "dearomatized D40", "C9 alkanes", "model-labelled"))
    row = fpjax.solvents("white spirit").iloc[0]
    assert (row["kind"], row.flash_point_C, row.typical_C) == ("cut", 25, 40)
    assert sum(species["mole_fraction"] for species in row.species) == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize(
    ("name", "text"), [("ethanol 70%", "water"), ("talc", "left out"), ("alkyd resin", "not volatile")]
)
def test_any_ingredient_shows_what_was_assumed(cli, name, text):
    assert text in cli("solvents", name).out
    assert json.loads(cli("solvents", name, "--json").out)[0]["flash_point_C"] is None


def test_cuts_are_listed_only_under_their_tag(cli):
    cuts = fpjax.solvents(tags="cut")
    assert {"white spirit", "diesel", "turpentine"} <= set(cuts.name)
    assert set(cuts.kind) == {"cut"}
    assert not set(cuts.name) & set(fpjax.solvents().name)
    out = cli("solvents", "--tag", "cuts", "--tag", "lactone").out
    assert all(name in out for name in ("kerosene", "gamma-valerolactone"))


def test_a_liquid_whose_vapor_burns_is_not_said_not_to_burn(cli):
    out = cli("solvents", "trichloroethylene").out
    assert "does not burn" not in out
    assert "warning: the vapor can burn" in out
    assert "none: it does not burn" in cli("solvents", "water").out
