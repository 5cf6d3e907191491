import json
import tomllib
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import least_squares

import fpjax
from fpjax.files.datafile.load import load_catalog, load_settings
from fpjax.tasks.fit.parameters import Parametrization, Response

pytestmark = pytest.mark.slow  # each fits from many starts

PURE = """
[components.2-propanol]
flash_point_C = {}
antoine = {{ A = 8.1182, B = 1580.92, C = 219.62, log = "log10", pressure = "mmHg", temperature = "C" }}
"""
X1 = np.array([0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.7, 0.9])


def van_laar_C(x1, a12, a21, pure_C=12.0):
    """With water, van Laar and Antoine give the flash point in closed form."""
    ln_activity = np.log(x1) + a12 * (a21 * (1 - x1) / (a12 * x1 + a21 * (1 - x1))) ** 2
    return 1 / (1 / (pure_C + 219.62) + ln_activity / (np.log(10) * 1580.92)) - 219.62


def aqueous(x1, celsius):
    return pd.DataFrame({"2-propanol": x1, "water": 1 - np.array(x1), "measured_C": celsius})


def column(result, key):
    return [row[key] for row in result.attrs["parameters"]]


@pytest.fixture
def fit_van_laar(data_file):
    def run(table, *output, pure_C=12.0, **choices):
        return fpjax.fit(table, *output, basis="mole", model="van-laar", data=data_file(PURE.format(pure_C)), **choices)

    return run


@pytest.mark.parametrize(
    ("names", "printed_K", "reachable_K"),
    [
        (("methanol", "octane"), 0.37, 0.3),
        (("methanol", "decane"), 1.08, 0.7),
        (("acetone", "decane"), 1.65, 0.7),
        (("methanol", "2,2,4-trimethylpentane"), 0.42, 0.3),
        (("ethanol", "tetradecane"), 6.21, 1.6),
    ],
)
def test_three_nrtl_parameters_beat_liaws_table_7(data, measured, tmp_path, names, printed_K, reachable_K):
    table, path = measured(*names), tmp_path / "fitted.toml"
    result = fpjax.fit(table, path, basis="mole", data=data / "liaw-2008.toml")
    assert column(result, "parameter") == ["e12", "e21", "alpha"]
    assert result.attrs["overall"]["solved"] == len(table)
    assert result.attrs["overall"]["mae_K"] <= min(reachable_K, printed_K)
    again = fpjax.validate(table, basis="mole", model="nrtl", data=path)
    assert again.flash_point_C.tolist() == pytest.approx(result.flash_point_C.tolist(), abs=1e-6)


@pytest.mark.parametrize("loss", ["squares", "absolute"])
def test_van_laar_on_propanol_and_water(data, measured, loss):
    options = {"basis": "mole", "model": "van-laar", "data": data / "martinez.toml"}
    assert fpjax.fit(measured("2-propanol", "water"), loss=loss, **options).attrs["overall"]["mae_K"] <= 0.55


def test_a_fits_result_serves_as_data_just_as_its_file_does(fit_van_laar, tmp_path):
    table, path = aqueous(X1, van_laar_C(X1, 2.0, 1.0)), tmp_path / "fitted.toml"
    result = fit_van_laar(table, path)
    assert json.loads(json.dumps(result.attrs["data"])) == tomllib.loads(path.read_text("utf-8"))
    again = fpjax.validate(table, basis="mole", model="van-laar", data=result)
    assert again.flash_point_C.tolist() == pytest.approx(result.flash_point_C.tolist(), abs=1e-6)


def test_values_errors_and_left_out_points_match_scipy(fit_van_laar):
    celsius = van_laar_C(X1, 2.0, 1.0) + np.random.default_rng(3).normal(0, 0.4, len(X1))

    def scipy_fit(kept):
        return least_squares(lambda a: van_laar_C(X1[kept], *a) - celsius[kept], [2, 1], xtol=1e-14, ftol=1e-14)

    result, expected = fit_van_laar(aqueous(X1, celsius), loss="squares"), scipy_fit(slice(None))
    covariance = np.linalg.inv(expected.jac.T @ expected.jac) * 2 * expected.cost / (len(X1) - 2)
    left_out = [van_laar_C(x1, *scipy_fit(x1 != X1).x) for x1 in X1]
    assert column(result, "value") == pytest.approx(expected.x, abs=1e-4)
    assert column(result, "standard_error") == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-3)
    assert result.left_out_C.tolist() == pytest.approx(left_out, abs=1e-3)
    assert result.attrs["overall"]["leave_one_out_K"] == pytest.approx(np.abs(left_out - celsius).mean(), abs=1e-3)
    assert column(result, "warning") == ["", ""]


def test_absolute_deviations_match_the_best_curve_through_two_points(fit_van_laar):
    celsius = van_laar_C(X1, 2.0, 1.0) + np.random.default_rng(3).normal(0, 0.4, len(X1))

    def best(kept):
        fits = [
            least_squares(lambda a, i=list(two): van_laar_C(X1[i], *a) - celsius[i], [2, 1]).x
            for two in combinations(kept, 2)
        ]
        return min(fits, key=lambda a: np.abs(van_laar_C(X1[kept], *a) - celsius[kept]).sum())

    result, rows = fit_van_laar(aqueous(X1, celsius)), np.arange(len(X1))
    assert result.flash_point_C.tolist() == pytest.approx(van_laar_C(X1, *best(rows)), abs=0.03)
    left_out = [van_laar_C(X1[row], *best(np.delete(rows, row))) for row in rows]
    assert result.left_out_C.tolist() == pytest.approx(left_out, abs=0.05)


def test_least_absolute_deviation_shrugs_off_a_wild_point(fit_van_laar):
    table = aqueous(X1, van_laar_C(X1, 2.0, 1.0) + 8 * (X1 == 0.2))
    assert column(fit_van_laar(table), "value") == pytest.approx([2, 1], abs=0.005)
    assert column(fit_van_laar(table, loss="squares"), "value") != pytest.approx([2, 1], abs=0.05)


def test_negative_deviations_are_found(fit_van_laar):
    result = fit_van_laar(aqueous(X1[3:], van_laar_C(X1[3:], -0.6, -0.9)))
    assert column(result, "value") == pytest.approx([-0.6, -0.9], abs=1e-3)


def test_the_pure_flash_point_is_fitted_on_request(fit_van_laar, tmp_path, caplog):
    x1 = np.append(X1, 1.0)
    table = aqueous(x1, van_laar_C(x1, 2.0, 1.0))
    fit_van_laar(table, pure_C=16.0)
    assert "pure 2-propanol was measured at 12.0 °C, but 16.0 °C is in use" in caplog.text
    result = fit_van_laar(table, tmp_path / "fitted.toml", pure_C=16.0, fit_pure=True)
    assert column(result, "value") == pytest.approx([2, 1, 12], abs=1e-3)
    assert load_catalog(tmp_path / "fitted.toml").get("IPA").flash_point.kelvin == pytest.approx(285.15, abs=1e-3)


def test_points_inside_a_gap_cannot_fix_three_parameters(data, measured, caplog):
    plateau = measured("methanol", "octane").query("0.2 <= fraction_1 <= 0.8")
    result = fpjax.fit(plateau, basis="mole", data=data / "liaw-2008.toml")
    assert any(column(result, "warning"))
    assert "the data cannot fix" in caplog.text


def test_repeats_of_one_composition_give_no_standard_errors(fit_van_laar, caplog):
    result = fit_van_laar(aqueous([0.3] * 5, [20.0, 20.5, 19.5, 20.0, 21.0]))
    assert column(result, "standard_error") == [None, None]
    assert "cannot fix A12 and A21 of 2-propanol + water: too few different measurements" in caplog.text


@pytest.mark.parametrize("points", [1, 2])
def test_too_few_points_are_fitted_with_a_warning_and_no_false_figures(fit_van_laar, points):
    result = fit_van_laar(aqueous([0.3, 0.05][:points], [20.0, 33.0][:points]))
    assert result.attrs["overall"]["leave_one_out_K"] is None
    assert all(column(result, "warning"))


def test_the_jacobian_is_exact_in_one_liquid_and_in_two(data):
    settings, catalog = load_settings(model="nrtl", data=data / "liaw-2008.toml")
    components = [catalog.get(name) for name in ("methanol", "octane")]
    parametrization = Parametrization.of(components, settings, pure=[0, 1])
    x1, values = np.array([0, 0.01, 0.5, 0.995]), np.array([6300, 4200, 0.28, 10, 15])
    response = Response(parametrization, np.arange(2), np.stack([x1, 1 - x1], axis=1))
    steps = 1e-4 * np.diag(parametrization.column("scale"))
    differences = (response(values + steps)[0] - response(values - steps)[0]).T / (2 * steps.diagonal())
    assert response(values[None])[1][0] == pytest.approx(differences, rel=1e-4, abs=1e-7)


def test_several_systems_in_one_table_and_pairs_that_are_kept(data, measured, tmp_path, data_file):
    octane, decane = measured("methanol", "octane"), measured("methanol", "decane")
    options = {"basis": "mole", "alpha": 0.3, "data": data / "liaw-2008.toml"}
    together = column(fpjax.fit(pd.concat([octane, decane]), **options), "value")
    alone = fpjax.fit(octane, tmp_path / "octane.toml", **options)
    assert together[:2] == pytest.approx(column(alone, "value"), rel=1e-6)

    options["data"] = tmp_path / "octane.toml"
    rest = fpjax.fit(pd.concat([octane, decane]), tmp_path / "both.toml", keep_pairs=True, **options)
    assert column(rest, "components") == [["methanol", "decane"]] * 2
    assert [pair.model for pair in load_settings(data=tmp_path / "both.toml")[0].pairs].count("nrtl") == 2


def test_a_ternary_gives_back_the_parameters_that_made_it(data_file):
    names, energies = ["acetone", "methanol", "water"], [(-300.0, 2400.0), (1500.0, 6000.0), (400.0, 2100.0)]
    truth = "".join(
        f'[[pairs]]\nmodel = "wilson"\ncomponents = {list(pair)}\nunit = "J/mol"\ne12 = {e12}\ne21 = {e21}\n'
        for pair, (e12, e21) in zip(combinations(names, 2), energies, strict=True)
    )
    table = pd.DataFrame(np.random.default_rng(0).dirichlet([0.6, 0.6, 1], 20), columns=names)
    table["measured_C"] = fpjax.batch(table, basis="mole", model="wilson", data=data_file(truth)).flash_point_C
    result = fpjax.fit(table, basis="mole", model="wilson")
    assert column(result, "value") == pytest.approx(np.ravel(energies), abs=2)
    assert result.attrs["overall"]["leave_one_out_K"] < 0.01


def test_van_laar_fits_binaries_that_share_a_wide_table(fit_van_laar):
    table = pd.concat(
        [aqueous(X1, van_laar_C(X1, 2.0, 1.0)), aqueous(X1, 30.0).rename(columns={"2-propanol": "ethanol"})]
    )
    result = fit_van_laar(table.fillna(0.0))
    assert column(result, "value")[:2] == pytest.approx([2, 1], abs=1e-3)
    assert [row["system"] for row in result.attrs["systems"]] == ["2-propanol + water", "water + ethanol"]


def test_a_filled_in_run_sheet_from_the_command_line(cli, data_file, tmp_path):
    sheet = aqueous(X1, van_laar_C(X1, 2.0, 1.0)).assign(run=range(1, 9), basis="mole", flash_point_C=0.0, doubt="")
    sheet = sheet.assign(**{"2-propanol_g": 60.1 * sheet["2-propanol"], "water_g": 18.02 * sheet["water"]})
    sheet.loc[2, "measured_C"], sheet.loc[3, ["measured_C", "doubt"]] = np.nan, (90.0, "lid open")
    sheet.to_csv(tmp_path / "runs.csv", index=False)
    arguments = ["fit", tmp_path / "runs.csv", "--model", "van-laar", "--data", data_file(PURE.format(12))]
    result = cli(*arguments, "-o", tmp_path / "fitted.toml", "--plot", tmp_path / "parity.png")
    assert result.code == 0
    assert ["2.000" in result.out, "leave-one-out" in result.out, (tmp_path / "parity.png").exists()] == [True] * 3
    report = json.loads(cli(*arguments, "--json").out)
    assert report["overall"]["points"] == 6
    assert [row["value"] for row in report["parameters"]] == pytest.approx([2, 1], abs=1e-4)


BINARY = "ethanol,water,measured_C\n0.5,0.5,20\n"


@pytest.mark.parametrize(
    ("text", "arguments", "message"),
    [
        (BINARY, ["--model", "dortmund2"], "no pair parameters to fit"),
        (BINARY, ["--loss", "huber"], "squares or absolute"),
        (BINARY, ["--model", "wilson", "--alpha", "0.3"], "only nrtl"),
        (BINARY, ["--data", "mine.toml", "-o", "mine.toml"], "also an input"),
        (BINARY, ["-o", "fitted.csv"], "end its name in .toml"),
        ("ethanol,water,measured_C\n1,0,13\n", [], "no mixture was measured"),
        ("component_1,fraction_1,component_2,fraction_2,measured_C\ntolune,0.5,ethanol,0.5,2\n", [], "toluene"),
        ("ethanol,water,acetone,measured_C\n0.3,0.3,0.4,-10\n", ["--model", "van-laar"], "no standard form"),
    ],
)
def test_input_that_cannot_be_used(cli, tmp_path, monkeypatch, text, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "lab.csv").write_text(text)
    (tmp_path / "mine.toml").write_text("# mine\n")
    result = cli("fit", "lab.csv", "--basis", "mole", *arguments)
    assert (result.code, (tmp_path / "mine.toml").read_text()) == (2, "# mine\n")
    assert message in result.err
