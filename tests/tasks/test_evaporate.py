import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fpjax
from fpjax.chemistry.pure.library import in_library
from fpjax.tasks.evaporate import path


def dried(amounts, steps=10, **options):
    return fpjax.evaporate(amounts, **{"basis": "mass", "steps": steps, **options})


def grams_left(table):
    return table.filter(regex=r"^w_\d").to_numpy() * (1 - table[["evaporated"]].to_numpy())


def noting(table, code):
    return table[table["warning_codes"].str.contains(code)]


def volatility(name, kelvin=293.15):
    liquid = in_library(name)
    return np.exp(liquid.vapor_pressure.ln_pascal(kelvin)) / np.cbrt(liquid.molar_mass)


def test_an_ideal_pair_follows_rayleigh():
    table = dried({"hexane": 40, "toluene": 60}, basis="mole", model="ideal", at="95F")
    alpha = volatility("hexane", 308.15) / volatility("toluene", 308.15)
    x = table["x_1"].to_numpy()
    molar_mass = x * in_library("hexane").molar_mass + (1 - x) * in_library("toluene").molar_mass
    ln_moles_left = np.log((1 - table["evaporated"]) * molar_mass[0] / molar_mass)
    rayleigh = (np.log(x / 0.4) + alpha * np.log(0.6 / (1 - x))) / (alpha - 1)
    assert ln_moles_left.to_numpy() == pytest.approx(rayleigh, abs=1e-6)
    assert table["evaporated"].to_numpy() == pytest.approx(np.linspace(0, 0.99, 11))


def test_two_liquids_lose_their_species_in_a_fixed_ratio_until_one_is_gone():
    table = dried({"water": 50, "heptane": 50}, model="dortmund")
    lost = 0.5 - grams_left(table)
    ratio = volatility("heptane") * 100.20 / (volatility("water") * 18.015)
    split = (table["phases"] == 2).fillna(False).to_numpy() & (table["evaporated"] > 0)
    assert split.sum() == 5
    assert lost[split, 1] / lost[split, 0] == pytest.approx(ratio, rel=0.01)
    assert table["status"].iloc[-1] == "no_flash"


@settings(max_examples=4)
@given(st.lists(st.integers(1, 99), min_size=3, max_size=3))
def test_mass_is_conserved_beside_a_solid(parts):
    table = dried(dict(zip(("acetone", "toluene", "titanium dioxide"), parts, strict=True)))
    grams, solid = grams_left(table), parts[2] / sum(parts)
    assert grams[:, 2] == pytest.approx(solid, rel=1e-6)
    assert (grams >= 0).all()
    assert (np.diff(grams, axis=0) < 1e-9).all()
    assert table["evaporated"].iloc[-1] == pytest.approx(min(0.99, 0.999 * (1 - solid)))
    assert (len(noting(table, "only_residue_left")) == 1) == (solid > 0.0091)


def test_each_step_is_what_point_gives_for_it():
    row = dried({"acetone": 30, "xylene": 70}).iloc[2]
    (point,) = fpjax.point({"acetone": row["w_1"], "xylene": row["w_2"]}, basis="mass").to_dict("records")
    for column in ("flash_point_C", "boiling_point_C", "low_C", "x_1"):
        assert row[column] == pytest.approx(point[column], abs=1e-3)


def test_a_flash_point_appears_where_point_first_finds_one():
    table = dried({"dichloromethane": 97, "heptane": 3}, steps=2)
    (onset,) = noting(table, "flash_point_appears").to_dict("records")
    around = pd.DataFrame({"heptane": onset["w_2"] * np.array([0.9999, 1.0001])})
    around["dichloromethane"] = 1 - around["heptane"]
    assert fpjax.batch(around, basis="mass")["status"].tolist() == ["no_flash", "ok"]
    assert table["status"].iloc[0] == "no_flash"
    assert noting(table, "lowest_on_the_way")["flash_point_C"].item() < -3


def test_a_dip_between_the_steps_is_found():
    """An ideal liquid's path is n_i = n_i0 exp(-k_i Psat_i τ), so its flash points need no integrator."""
    first = {"dichloromethane": 90, "heptane": 4, "dodecane": 6}
    tau = np.geomspace(1, 100, 2000)[:, None] / volatility("dichloromethane")
    grams = np.array([*first.values()]) * np.exp(-tau * [volatility(name) for name in first])
    dense = fpjax.batch(pd.DataFrame(grams / grams.sum(axis=1)[:, None], columns=[*first]), basis="mass", model="ideal")
    lowest = noting(dried(first, steps=1, model="ideal"), "lowest_on_the_way")
    assert lowest["flash_point_C"].item() == pytest.approx(dense["flash_point_C"].min(), abs=1e-3)
    assert lowest["evaporated"].item() == pytest.approx(
        1 - grams[dense["flash_point_C"].idxmin()].sum() / 100, abs=1e-4
    )


def test_a_light_solvent_leaves_a_heavy_oil_whole():
    table = dried({"dichloromethane": 70, "hexadecane": 30})
    gone = table["evaporated"].to_numpy()
    assert grams_left(table)[:, 0] == pytest.approx(np.maximum(0.7 - gone, 0), abs=1e-4)
    assert (table[["w_1", "w_2"]] >= 0).all(axis=None)


def test_a_cut_loses_its_light_ends():
    table = dried({"white spirit": 100}, steps=4)
    assert set(table["component_1"]) == {"white spirit"}
    assert table["flash_point_C"].iloc[0] == pytest.approx(fpjax.point({"white spirit": 1})["flash_point_C"].item())
    assert (np.diff(table["flash_point_C"]) > 1).all()
    assert len(noting(table, "one_reading_followed")) == len(table)


def test_ranges_start_from_their_lowest_flash_point_and_say_so():
    table = dried({"acetone": "10-30%", "toluene": "balance"})
    assert table["w_1"].iloc[0] == pytest.approx(0.3)
    assert "one_reading_followed" in table["warning_codes"].iloc[-1]


def test_a_liquid_that_boils_is_noted_until_it_stops():
    table = dried({"dichloromethane": 80, "toluene": 20}, at=60)
    assert noting(table, "boils_as_it_dries").index.tolist() == table.index[table["boiling_point_C"] < 60].tolist()
    assert table["boiling_point_C"].iloc[0] < 60 < table["boiling_point_C"].iloc[-1]


def test_a_liquid_that_cannot_be_solved_further_ends_there(monkeypatch):
    def failing(solver, members, x, kelvin, solve=path.solve_at):
        return solve(solver, members, x if x[0, 0] > 0.2 * x.sum() else x * np.nan, kelvin)

    monkeypatch.setattr(path, "solve_at", failing)
    table = dried({"acetone": 50, "toluene": 50})
    assert table["x_1"].iloc[-1] == pytest.approx(0.2, abs=1e-4)
    assert "not_followed_further" in table["warning_codes"].iloc[-1]


@pytest.mark.parametrize(
    ("amounts", "last_line"),
    [
        (["dichloromethane=95", "heptane=5"], "The lowest flash point on the way is -4."),
        (["water=1"], "There is no flash point at any step."),
        (["titanium dioxide=1"], "There is no flash point at any step."),
    ],
)
def test_the_command_ends_with_the_lowest_flash_point(cli, tmp_path, amounts, last_line):
    files = ("-o", tmp_path / "steps.parquet", "--plot", tmp_path / "steps.svg")
    result = cli("evaporate", *amounts, "--basis", "mass", "--steps", 4, *files)
    assert result.code == 0
    assert result.out.splitlines()[-1].startswith(last_line)
    assert (tmp_path / "steps.svg").stat().st_size
    assert "20.0 °C" in fpjax.plot_evaporation(tmp_path / "steps.parquet").axes[0].get_title()


@pytest.mark.parametrize("flags", [("--at", "warm"), ("--at", "900"), ("--steps", "0"), ("-o", "steps.doc")])
def test_bad_input_is_refused(cli, flags):
    result = cli("evaporate", "acetone=1", *flags)
    assert result.code == 2
    assert flags[1] in result.err
