"""Vapor-pressure forms, and flash points from flammability limits."""

import math

import chemicals
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.optimize import brentq

import fpjax
from fpjax import InputError, MissingData
from fpjax.chemistry.pure import vapor_forms
from fpjax.chemistry.pure.routes import ROUTES
from fpjax.files.datafile.load import load_catalog, load_settings

KELVINS = np.linspace(260, 370, 12)
ETHANOL = 'antoine = { A = 5.33675, B = 1648.22, C = -42.232, log = "log10", pressure = "bar", temperature = "K" }'


def ethanol_pascal(kelvin):
    return 1e5 * 10 ** (5.33675 - 1648.22 / (kelvin - 42.232))


def curve(data_file, lines, name="ethanol"):
    return load_catalog(data_file(f"[components.{name}]\n{lines}")).get(name).vapor_pressure


@pytest.mark.parametrize(
    ("a", "b", "c", "units"),
    [
        (10.33675, 1648.22, -42.232, ("log10", "Pa", "K")),
        (7.33675, 1648.22, 230.918, ("log10", "kPa", "°C")),
        (5.33675 + math.log10(750.0616827), 1648.22, 230.918, ("log10", "mmhg", "C")),
        (5.33675 * math.log(10), 1648.22 * math.log(10), -42.232, ("ln", "bar", "K")),
        (5.33675 + math.log10(14.50377377), 1648.22 * 1.8, 459.67 - 42.232 * 1.8, ("log10", "psi", "F")),
        (5.33675 - math.log10(1.01325), 1648.22 * 1.8, -42.232 * 1.8, ("log10", "atm", "R")),
    ],
)
def test_antoine_in_any_units_is_the_same_curve(data_file, a, b, c, units):
    stated = 'log = "{}", pressure = "{}", temperature = "{}"'.format(*units)
    found = curve(data_file, f"antoine = {{ A = {a}, B = {b}, C = {c}, {stated} }}")
    assert np.exp(found.ln_pascal(KELVINS)) == pytest.approx(ethanol_pascal(KELVINS), rel=1e-8)


@pytest.mark.parametrize("heat", ["constant", "watson"])
def test_clausius_clapeyron_is_the_integral_of_its_heat(data_file, heat):
    def slope(t):
        return (38600 if heat == "constant" else chemicals.Watson(t, 38600, 351.4, 514.0)) / (8.314462618 * t**2)

    form = f'clausius_clapeyron = {{ heat = "{heat}", critical_K = 514.0 }}'
    found = curve(data_file, f"boiling_point_K = 351.4\nheat_of_vaporization_kJ_mol = 38.6\n{form}")
    expected = [math.log(101325) + quad(slope, 351.4, t)[0] for t in KELVINS]
    assert found.ln_pascal(KELVINS) == pytest.approx(expected, abs=5e-4)


WAGNER_3_6, WAGNER_2_5 = [-8.51838, 0.34163, -5.73683, 8.32581], [-8.68587, 1.17831, -4.8762, 1.588]
DIPPR = [73.304, -7122.3, -7.1424, 2.8853e-6, 2.0]
CRITICAL = "critical_K = 513.92, critical_MPa = 6.132"


@pytest.mark.parametrize(
    ("line", "pascal"),
    [
        (
            f'wagner = {{ form = "3-6", coefficients = {WAGNER_3_6}, {CRITICAL}, range_K = [250, 513] }}',
            lambda t: chemicals.Wagner_original(t, 513.92, 6.132e6, *WAGNER_3_6),
        ),
        (
            f'wagner = {{ form = "2.5-5", coefficients = {WAGNER_2_5}, {CRITICAL} }}',
            lambda t: chemicals.Wagner(t, 513.92, 6.132e6, *WAGNER_2_5),
        ),
        (f"dippr101 = {{ coefficients = {DIPPR}, range_K = [159, 514] }}", lambda t: chemicals.EQ101(t, *DIPPR)),
        ('handbook = "WAGNER_POLING"', lambda t: chemicals.Wagner(t, 513.92, 6.132e6, *WAGNER_2_5)),
        (
            "extended_antoine = { coefficients = [73.304, -7122.3, 0, -7.1424, 0, 2.8853e-6] }",
            lambda t: chemicals.EQ101(t, *DIPPR),
        ),
    ],
)
def test_handbook_forms_match_chemicals(data_file, line, pascal):
    assert curve(data_file, line).ln_pascal(KELVINS) == pytest.approx(np.log([pascal(t) for t in KELVINS]), abs=1e-3)


def test_an_unknown_handbook_correlation_lists_those_there_are(data_file):
    with pytest.raises(InputError, match=r"there are: .*WAGNER_POLING"):
        curve(data_file, 'handbook = "wagner"')


def test_a_curve_that_the_solvers_form_cannot_follow_is_refused():
    with pytest.raises(MissingData, match="not a smooth rising curve"):
        vapor_forms.fit_vapor_pressure(lambda t: math.log(ethanol_pascal(t)) + (t > 300), 250, 350, "a step")


@given(st.floats(280, 600))
def test_a_curve_moved_to_a_boiling_point_boils_there(boiling_K):
    original = vapor_forms.fit_vapor_pressure(vapor_forms.dippr101(*DIPPR), 220, 400, "DIPPR")
    moved = vapor_forms.boiling_at(original, boiling_K, "moved")
    assert math.exp(moved.ln_pascal(boiling_K)) == pytest.approx(101325, rel=1e-8)


def test_a_result_well_outside_a_range_is_flagged(data_file):
    def warnings(ends):
        path = data_file(f"[components.ethanol]\nflash_point_C = 13\n{ETHANOL[:-1]}, range = {ends} }}")
        return fpjax.point({"ethanol": 1, "water": 1}, basis="mole", data=path).warnings[0]

    assert "outside the range of the vapor pressure of ethanol" in warnings([340, 400])
    assert "outside the range" not in warnings([270, 370])


# For C2H6O: Martínez et al.'s Eq. 8 gives 83.8 / 12.84 percent, and Eq. 9 gives 0.21 / 3.
LIMITS = {
    "lfl": 0.033,
    "hanley": 11.2 / (1235 / 4.184),
    "prugh": 0.55 * 0.838 / 12.84,
    "prugh-modified": 0.515 * 0.838 / 12.84,
    "prugh-oxygen": 0.55 * 0.07,
    "prugh-oxygen-modified": 0.515 * 0.07,
}
DESCRIBED = f"[components.ethanol]\n{ETHANOL}\nlfl_percent = 3.3\nheat_of_combustion_kJ_mol = 1235\n"


@pytest.mark.parametrize("route", LIMITS)
def test_a_route_flashes_where_the_vapor_reaches_its_limit(data_file, route):
    for catalog in (
        load_settings(data=data_file(DESCRIBED), pure=route)[1],
        load_catalog(data_file(f'{DESCRIBED}route = "{route}"')),
    ):
        flash_point = catalog.get("ethanol").flash_point
        assert ethanol_pascal(flash_point.kelvin) / 101325 == pytest.approx(LIMITS[route], rel=1e-9)
        assert not flash_point.measured


def test_hanley_gives_the_known_value_for_propanol():
    assert load_settings(data=None, pure="hanley")[1].get("1-propanol").flash_point.kelvin == pytest.approx(
        296.85, abs=0.2
    )


def test_kanury_is_clausius_clapeyron_from_the_boiling_point(data, binary):
    x1 = np.array([1, 0.5])
    rows = binary(("ethanol", "water"), x1, model="ideal", data=data / "martinez.toml", pure="kanury")
    assert rows.kelvin == pytest.approx(1 / (1 / 351.35 - 8.314462618 / 38600 * np.log(0.033 / x1)), abs=1e-6)


def test_which_route_applies(data_file):
    def source(lines, pure="flash-point"):
        return (
            load_settings(data=data_file(f"[components.ethanol]\n{lines}"), pure=pure)[1]
            .get("ethanol")
            .flash_point.source
        )

    assert "lower flammability limit" in source("lfl_percent = 3.3")
    assert source("lfl_percent = 3.3\nflash_point_C = 13").endswith(".toml")
    assert "Hanley" in source("flash_point_C = 13", pure="hanley")
    assert "Prugh" in source('route = "prugh"', pure="hanley")
    assert source('flash_point_C = 13\nroute = "flash-point"', pure="hanley").endswith(".toml")


@pytest.mark.parametrize("route", ROUTES)
def test_no_route_makes_water_burn(route):
    assert not load_settings(data=None, pure=route, falling_limit=True)[1].get("water").burns


@pytest.mark.parametrize(("route", "key"), [("lfl", "lfl_percent"), ("hanley", "heat_of_comb"), ("prugh", "formula")])
def test_a_route_without_its_data_says_what_to_give(data_file, route, key):
    with pytest.raises(MissingData, match=key):
        load_settings(data=data_file(f"[components.X1]\n{ETHANOL}"), pure=route)[1].get("X1")


def test_an_unknown_route_is_refused(cli):
    result = cli("point", "ethanol=1", "--basis", "mole", "--pure", "hanly")
    assert result.code == 2
    assert "hanley" in result.err


@pytest.mark.parametrize("pure", ["flash-point", "lfl"])
def test_a_falling_limit_follows_zabetakis(data_file, binary, pure):
    def remaining(kelvin):
        return 1 - 0.000721 * (kelvin - 298.15)

    at_25 = 0.033 * 101325 if pure == "lfl" else ethanol_pascal(286.15) / remaining(286.15)
    x1 = [1, 0.3, 0.1]
    expected = [brentq(lambda t, x=x: x * ethanol_pascal(t) - at_25 * remaining(t), 250, 370) for x in x1]
    options = {"model": "ideal", "pure": pure}
    for_all = binary(
        ("ethanol", "water"), x1, data=data_file(f"{DESCRIBED}flash_point_C = 13"), falling_limit=True, **options
    )
    for_one = binary(
        ("ethanol", "water"), x1, data=data_file(f"{DESCRIBED}flash_point_C = 13\nfalling_limit = true"), **options
    )
    assert for_all.kelvin == pytest.approx(expected, abs=1e-6)
    assert for_one.kelvin == pytest.approx(expected, abs=1e-6)
