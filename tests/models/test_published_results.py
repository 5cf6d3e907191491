"""The results of the papers, from the parameter sets in data/."""

import tomllib

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq

import fpjax
from fpjax.files.datafile.load import load_catalog

pytestmark = pytest.mark.slow  # each of the papers' models needs kernels of its own

OCTANE, DECANE = ("methanol", "octane"), ("methanol", "decane")
ACETONE, TETRADECANE = ("acetone", "decane"), ("ethanol", "tetradecane")
ISOOCTANE = ("methanol", "2,2,4-trimethylpentane")


def liaw(data, model, names):
    rackett = model == "tk-wilson" and names in (DECANE, TETRADECANE)
    return {"model": model, "data": data / ("liaw-2008-rackett.toml" if rackett else "liaw-2008.toml")}


# From an independent solver: the span of the gap, its flash point in °C, and the deviation from Table 6 in K.
@pytest.mark.parametrize(
    ("model", "names", "span", "plateau_C", "deviation_K"),
    [
        ("nrtl", OCTANE, (0.057, 0.966), 1.927, 0.37),
        ("nrtl", DECANE, (0.041, 0.982), 9.326, 1.07),
        ("nrtl", ACETONE, (0.130, 0.989), -18.496, 1.61),
        ("nrtl", ISOOCTANE, (0.190, 0.973), -10.447, 0.42),
        ("nrtl", TETRADECANE, (0.301, 0.929), 13.668, 6.22),
        ("tk-wilson", OCTANE, (0.064, 0.965), 1.872, 0.48),
        ("tk-wilson", DECANE, (0.041, 0.982), 9.349, 0.98),
        ("tk-wilson", ISOOCTANE, (0.381, 0.928), -9.213, 1.35),
        ("tk-wilson", TETRADECANE, (0.295, 0.928), 13.678, 5.72),
    ],
)
def test_liaw_tables_7_and_8(data, binary, measured, model, names, span, plateau_C, deviation_K):
    options = liaw(data, model, names)
    gap = binary(names, [0.6], **options)
    assert sorted(gap.phase_compositions[0, :2, 0]) == pytest.approx(span, abs=0.002)
    assert gap.kelvin[0] - 273.15 == pytest.approx(plateau_C, abs=0.01)
    figures = fpjax.validate(measured(*names), basis="mole", **options).attrs["overall"]
    assert figures["solved"] == figures["points"]
    assert figures["mae_K"] == pytest.approx(deviation_K, abs=0.01)


# As printed. T-K-Wilson with Rackett volumes differs from the paper with the split too, so it is not here.
@pytest.mark.parametrize(
    ("model", "names", "printed_K"),
    [
        ("nrtl", OCTANE, 2.05),
        ("nrtl", DECANE, 1.43),
        ("nrtl", ACETONE, 2.78),
        ("nrtl", ISOOCTANE, 1.39),
        ("nrtl", TETRADECANE, 6.29),
        ("tk-wilson", OCTANE, 1.27),
        ("tk-wilson", ISOOCTANE, 1.29),
    ],
)
def test_liaw_table_7_ignoring_the_split(data, binary, measured, model, names, printed_K):
    table = measured(*names)
    rows = binary(names, table.fraction_1, split=False, **liaw(data, model, names))
    deviation = np.abs(rows.kelvin - 273.15 - table.measured_C.to_numpy()).mean()
    assert deviation == pytest.approx(printed_K, abs=0.06 if (model, names) == ("nrtl", DECANE) else 0.02)


def test_liaw_table_9_from_a_screen(data, tmp_path):
    printed = {
        OCTANE: (24.3931, 22.0796),
        DECANE: (143.3447, 4.93052),
        ACETONE: (275.9230, 0.375489),
        ISOOCTANE[::-1]: (52.12461, 3.061445),
        TETRADECANE: (357.1958, 0.012414),
    }
    listed = tmp_path / "solvents.csv"
    pd.DataFrame({"name": [ISOOCTANE[1], "methanol", "ethanol", "acetone", "octane", "decane", "tetradecane"]}).to_csv(
        listed, index=False
    )
    blends = fpjax.screen(listed, model="nrtl", data=data / "liaw-2008.toml")
    blends = blends.set_index(["component_1", "component_2"])
    for names, values in printed.items():
        assert blends.loc[names, ["criterion_1", "criterion_2"]].tolist() == pytest.approx(values, rel=0.01)
    unknown = blends.loc[("acetone", "tetradecane")]
    assert unknown.status == "missing_data"
    assert "acetone + tetradecane" in unknown.warnings


HRISTOVA_MODELS = ("ideal", "margules", "van-laar", "wilson")
# By model, at a water mole fraction of 0.9, from an independent solver.
HRISTOVA = {
    "methanol": (56.64, 42.85, 42.91, 40.83),
    "ethanol": (55.46, 32.25, 32.34, 29.11),
    "1-propanol": (63.25, 29.56, 31.02, 29.98),
    "2-propanol": (53.13, 23.02, 24.28, 22.43),
}
# Tables 1 to 3: flash point, Antoine's constants, molar volume, and the two parameters of each model.
HRISTOVA_TABLES = {
    "methanol": (10, 1574.99, 238.7, 40.73, (0.5434, 0.7923), (0.5619, 0.8041), (520.6458, 82.9876)),
    "ethanol": (13, 1652.05, 231.48, 58.68, (0.7947, 1.6022), (0.9227, 1.6798), (953.2792, 325.0757)),
    "1-propanol": (23, 1375.14, 193.01, 75.09, (0.7172, 2.7070), (1.1572, 2.9095), (1396.638, 906.5256)),
    "2-propanol": (13, 1580.92, 219.62, 76.53, (0.8976, 2.3319), (1.0938, 2.4702), (1230.208, 659.5473)),
}


def hristova_equations(alcohol, model, x1):
    """Equations 6, 7 and 9 to 12 of the paper, in °C."""
    pure_C, b, c, volume, *parameters = HRISTOVA_TABLES[alcohol]
    x2, (p, q) = 1 - x1, parameters[HRISTOVA_MODELS.index(model) - 1]

    def ln_gamma(t):
        if model == "wilson":
            rt = 1.987204 * (t + 273.15)
            l12, l21 = volume / 18.07 * np.exp(-p / rt), 18.07 / volume * np.exp(-q / rt)
            return -np.log(x1 * l21 + x2) - x1 * (l12 / (x1 + x2 * l12) - l21 / (x1 * l21 + x2))
        margules, van_laar = (q + 2 * (p - q) * x2) * x1**2, q * (p * x1 / (p * x1 + q * x2)) ** 2
        return {"ideal": 0, "margules": margules, "van-laar": van_laar}[model]

    return brentq(lambda t: np.log(x2) + ln_gamma(t) - np.log(10) * b * (1 / (t + c) - 1 / (pure_C + c)), 0, 100)


@pytest.mark.parametrize("model", HRISTOVA_MODELS)
@pytest.mark.parametrize("alcohol", HRISTOVA)
def test_hristova(data, binary, alcohol, model):
    # The paper takes every liquid as one phase. Of its parameters, only Margules' for 1-propanol splits here.
    options = {"model": model, "data": data / "hristova-2010.toml", "split": model != "margules"}
    celsius = binary(("water", alcohol), [0.9, 0.5], **options).kelvin - 273.15
    expected = [HRISTOVA[alcohol][HRISTOVA_MODELS.index(model)], hristova_equations(alcohol, model, 0.5)]
    assert celsius == pytest.approx(expected, abs=0.02)


def test_ha_equation_6(data, binary):
    """The paper averages Watson's heat over the rise in flash point, which we integrate."""
    from chemicals.phase_change import Watson

    path = data / "ha-2008.toml"
    xylene, (x1, x2), a12, a21 = load_catalog(path).get("o-xylene"), (0.6, 0.4), 14.3123, 0.4246
    (kelvin,) = binary(("carbon tetrachloride", "o-xylene"), [x1], model="van-laar", data=path).kelvin
    pure_K = xylene.flash_point.kelvin
    heat = Watson((kelvin + pure_K) / 2, xylene.heat_of_vaporization, xylene.boiling_K, 630.26)
    ln_activity = np.log(x2) + a21 * (a12 * x1 / (a12 * x1 + a21 * x2)) ** 2
    assert kelvin == pytest.approx(1 / (1 / pure_K + 8.314 / heat * ln_activity), abs=0.02)


@pytest.mark.parametrize(
    ("pure", "printed_C"),
    [
        ("flash-point", [45.7, 35.5, 25.3, 24.2, 24.3, 23.8, 21.9, 19.9, 17.5, 15.0]),
        ("hanley", [57.4, 46.3, 35.1, 34.0, 34.1, 33.5, 31.4, 29.2, 26.6, 24.0]),
    ],
)
def test_martinez_table_12_with_unifac(data_file, binary, pure, printed_C):
    """The paper's vapor pressure is not printed. Its second row is labelled 0.0453 and was computed near 0.02."""
    x1 = [0.0098, 0.02, 0.0695, 0.1193, 0.2011, 0.3501, 0.4936, 0.6523, 0.8214, 1]
    path = data_file("[components.1-propanol]\nflash_point_C = 15")
    rows = binary(("1-propanol", "water"), x1, model="unifac", data=path, pure=pure)
    assert rows.kelvin - 273.15 == pytest.approx(printed_C, abs=1.0)


def test_every_parameter_set_loads_without_a_doubt(data):
    paths = sorted(data.glob("*.toml"))
    assert len(paths) >= 6
    for path in paths:
        catalog = load_catalog(path)
        for name in tomllib.loads(path.read_text(encoding="utf-8"))["components"]:
            assert not [text for text in catalog.get(name).warnings if "check" in text], (path.name, name)


def test_the_packaged_measurements_are_the_papers(shared, measured):
    printed = pd.read_csv(shared / "papers" / "measured.csv")
    for names, rows in printed.groupby(["component_1", "component_2"]):
        columns = ["fraction_1", "fraction_2", "measured_C"]
        assert measured(*names)[columns].to_numpy().tolist() == rows[columns].to_numpy().tolist()
        assert measured(*names).doubt.isna().tolist() == rows.doubt.isna().tolist()
