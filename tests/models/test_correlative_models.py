"""The correlative models, from a data file to ln γ, against `thermo` and the papers' own binary equations."""

from itertools import combinations

import jax
import numpy as np
import pandas as pd
import pytest
import thermo
from fixtures.solving import model_of, solver_of
from thermo.interaction_parameters import IPDB

import fpjax
from fpjax import InputError, MissingData
from fpjax.chemistry.mixtures.pair_data import borrowed_pairs, uniquac_size
from fpjax.files.datafile.load import load_catalog, load_settings
from fpjax.models.activity import ln_gamma

R = 8.314462618
NAMES = ["methanol", "ethanol", "acetone", "water"]
X, KELVIN = [0.1, 0.25, 0.35, 0.3], 310.0
SIZES = [(1.43, 1.43), (2.11, 1.97), (2.57, 2.34), (0.92, 1.40)]
VOLUMES = np.array([40.7, 58.7, 74.0, 18.1])
PURE = "".join(
    f"[components.{name}]\nuniquac = {{ r = {r}, q = {q} }}\nmolar_volume_cm3_mol = {v}\n"
    for name, (r, q), v in zip(NAMES, SIZES, VOLUMES, strict=True)
)
ALPHAS = 0.2 + 0.03 * np.add.outer(range(4), range(4))

_ln_gamma = jax.jit(lambda model, kelvin, x: ln_gamma(model.excess_gibbs(kelvin), x))


def ours(model, data, names=NAMES, x=X, kelvin=KELVIN):
    arrays = model_of(solver_of(names, model=model, data=data))
    with jax.enable_x64(True):
        return np.array(_ln_gamma(arrays, kelvin, np.array(x, float)))


def theirs(model, a, b, e, f, alphas=ALPHAS, sizes=SIZES):
    a, b, e, f = (np.broadcast_to(matrix, (4, 4)).tolist() for matrix in (a, b, e, f))
    state = {"T": KELVIN, "xs": X}
    if model == "nrtl":
        liquid = thermo.NRTL(**state, tau_as=a, tau_bs=b, tau_es=e, tau_fs=f, alpha_cs=np.array(alphas).tolist())
    elif model == "wilson":
        liquid = thermo.Wilson(**state, lambda_as=a, lambda_bs=b, lambda_cs=e, lambda_ds=f)
    else:
        rs, qs = map(list, zip(*sizes, strict=True))
        liquid = thermo.UNIQUAC(**state, rs=rs, qs=qs, tau_as=a, tau_bs=b, tau_cs=e, tau_ds=f)
    return np.log(liquid.gammas())


def pairs_text(model, line, swapped=False):
    text = ""
    for i, j in combinations(range(4), 2):
        i, j = (j, i) if swapped else (i, j)
        text += f'[[pairs]]\nmodel = "{model}"\ncomponents = ["{NAMES[i]}", "{NAMES[j]}"]\n{line(i, j)}\n'
        text += f"alpha = {ALPHAS[i, j]}\n" if model == "nrtl" else ""
    return text


def off_diagonal(seed, scale):
    return scale * np.random.default_rng(seed).uniform(-1, 1, (4, 4)) * (1 - np.eye(4))


@pytest.mark.parametrize("swapped", [False, True])
@pytest.mark.parametrize(("model", "key"), [("nrtl", "tau"), ("wilson", "ln_lambda"), ("uniquac", "ln_tau")])
def test_the_simulator_form_matches_thermo(data_file, model, key, swapped):
    a, b, e, f = (off_diagonal(seed, scale) for seed, scale in enumerate([0.5, 200, 0.05, 1e-3]))

    def term(i, j):
        return f"{{ a = {a[i, j]}, b = {b[i, j]}, e = {e[i, j]}, f = {f[i, j]} }}"

    text = pairs_text(model, lambda i, j: f"{key}12 = {term(i, j)}\n{key}21 = {term(j, i)}", swapped)
    assert ours(model, data_file(PURE + text)) == pytest.approx(theirs(model, a, b, e, f), abs=1e-12)


@pytest.mark.parametrize(("unit", "per_kelvin"), [("J/mol", R), ("cal/mol", R / 4.184), ("K", 1), ("kJ/mol", R / 1e3)])
@pytest.mark.parametrize("model", ["nrtl", "wilson", "uniquac"])
def test_energy_polynomials_in_any_unit_match_thermo(data_file, model, unit, per_kelvin):
    c = np.stack([off_diagonal(seed, scale) for seed, scale in enumerate([300, 0.5, 1e-3])], axis=-1)
    given = (c * per_kelvin).tolist()
    text = pairs_text(model, lambda i, j: f'unit = "{unit}"\ne12 = {given[i][j]}\ne21 = {given[j][i]}')
    b, a, f = (1 if model == "nrtl" else -1) * np.moveaxis(c, -1, 0)
    a = a + (np.log(VOLUMES / VOLUMES[:, None]) if model == "wilson" else 0)
    assert ours(model, data_file(PURE + text)) == pytest.approx(theirs(model, a, b, 0, f), abs=1e-12)


@pytest.mark.parametrize(("model", "table"), [("nrtl", "NRTL"), ("wilson", "Wilson"), ("uniquac", "UNIQUAC")])
def test_without_a_pair_chemsep_is_used_and_named(model, table):
    components = [load_catalog(None).get(name) for name in NAMES]

    def matrix(key):
        return IPDB.get_ip_asymmetric_matrix(f"ChemSep {table}", [c.cas for c in components], key)

    a = matrix("aij") if model == "wilson" else 0
    alphas = matrix("alphaij") if model == "nrtl" else None
    expected = theirs(model, a, matrix("bij"), 0, 0, alphas, [uniquac_size(c) for c in components])
    assert ours(model, None) == pytest.approx(expected, abs=1e-12)
    assert "ChemSep parameters for ethanol + water" in map(str, borrowed_pairs(model, components, ()))


def test_uniquac_takes_the_sizes_that_chemsep_was_fitted_with():
    assert uniquac_size(load_catalog(None).get("ethanol")) == pytest.approx((2.11, 1.97), abs=0.01)


def test_the_users_pair_comes_before_chemseps(data_file):
    path = data_file('[[pairs]]\nmodel = "nrtl"\ncomponents = ["EtOH", "7732-18-5"]\nalpha = 0.3\ntau12 = 0\ntau21 = 0')
    settings, catalog = load_settings(model="nrtl", data=path)
    assert ours("nrtl", path, ["water", "ethanol"], [0.5, 0.5]) == pytest.approx([0, 0])
    assert borrowed_pairs("nrtl", [catalog.get("water"), catalog.get("ethanol")], settings.pairs) == []


@pytest.mark.parametrize("model", ["margules", "van-laar", "wilson", "tk-wilson", "nrtl", "uniquac"])
def test_a_missing_pair_is_named_and_never_taken_as_zero(model):
    with pytest.raises(MissingData, match=rf"no {model} parameters for acetonitrile \+ tetradecane"):
        ours(model, None, ["acetonitrile", "tetradecane"], [0.5, 0.5])


def test_van_laar_refuses_three_components():
    with pytest.raises(InputError, match="no standard form for 3 components"):
        ours("van-laar", None, NAMES[:3], [0.2, 0.3, 0.5])


def test_margules_is_wohls_form_for_three_components(data_file):
    a, (x1, x2, x3) = off_diagonal(0, 2), (0.2, 0.3, 0.5)
    path = data_file(pairs_text("margules", lambda i, j: f"A12 = {a[i, j]}\nA21 = {a[j, i]}"))
    expected = (
        x1 * x2 * (a[1, 0] * x1 + a[0, 1] * x2)
        + x1 * x3 * (a[2, 0] * x1 + a[0, 2] * x3)
        + x2 * x3 * (a[2, 1] * x2 + a[1, 2] * x3)
        + x1 * x2 * x3 * a[:3, :3].sum() / 2
    )
    assert ours("margules", path, NAMES[:3], [x1, x2, x3]) @ [x1, x2, x3] == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("kelvin", [280.0, 400.0])
def test_tk_wilson_is_liaws_table_1_with_rackett_volumes(data, kelvin):
    from chemicals.volume import Rackett

    x1, x2, theta = 0.3, 0.7, max(363.92 - kelvin, 0)
    v1, v2 = Rackett(kelvin, 512.64, 8.097e6, 0.2323), Rackett(kelvin, 617.7, 2.11e6, 0.25074)
    e12 = np.polyval([-0.002017083, 0.3564183, 18.15153, 6724.47], theta)
    e21 = np.polyval([0.005335632, -0.7313433, 52.83316, -3685.977], theta)
    l12, l21 = v2 / v1 * np.exp(-e12 / (R * kelvin)), v1 / v2 * np.exp(-e21 / (R * kelvin))
    beta = l12 / (x1 + l12 * x2) - l21 / (x2 + l21 * x1)
    beta_v = (v2 / v1) / (x1 + v2 / v1 * x2) - (v1 / v2) / (x2 + v1 / v2 * x1)
    expected = np.log((x1 + v2 / v1 * x2) / (x1 + l12 * x2)) + (beta - beta_v) * x2
    found = ours("tk-wilson", data / "liaw-2008-rackett.toml", ["methanol", "decane"], [x1, x2], kelvin)
    assert found[0] == pytest.approx(expected, abs=1e-9)


def test_a_row_that_van_laar_cannot_take_leaves_the_others_alone(data):
    table = pd.DataFrame({"methanol": [50, 30], "water": [50, 40], "ethanol": [0, 30]})
    rows = fpjax.batch(table, basis="mole", model="van-laar", data=data / "hristova-2010.toml")
    assert rows["status"].tolist() == ["ok", "missing_data"]
    assert rows["warning_codes"][1] == "too_many_for_model"
