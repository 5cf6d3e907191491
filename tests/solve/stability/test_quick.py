"""Rows that the quick test passes as stable, against a scan of compositions, as bench/robustness.py does at length."""

import jax
import numpy as np
import pytest
from fixtures.solving import solver_of

from fpjax.solve.batching.blocks import put_rows

pytestmark = pytest.mark.usefixtures("x64")

TRIALS = np.random.default_rng(0).dirichlet(np.full(4, 0.5), 40_000).clip(1e-12)


@jax.jit
def lowest_distance(model, kelvin, activities):
    ideal = (TRIALS * jax.numpy.log(TRIALS / activities)).sum(axis=1)
    return (jax.vmap(model.excess_gibbs(kelvin))(TRIALS) + ideal).min()


@pytest.mark.parametrize(
    ("names", "x"),
    [
        (["water", "triethylamine", "2,2,4-trimethylpentane", "isobutanol"], [0.49, 0.078, 0.32, 0.11]),
        (["water", "1-butanol", "2,2,4-trimethylpentane", "dimethyl carbonate"], [0.65, 0.25, 0.038, 0.065]),
    ],
)
def test_a_third_liquid_between_two_others_is_found(names, x):
    solver, members = solver_of(names, model="tuned"), np.arange(4)
    model, phases = solver.packer.pack(members[None], 12).model, set()
    for shift in np.random.default_rng(0).normal(0, 0.15, (12, 4)):
        row = solver.solve_species(members, [x * np.exp(shift)])
        assert lowest_distance(jax.tree.map(lambda leaf: leaf[0], model), row.kelvin[0], row.activities[0]) > -1e-6
        phases.add(row.phases[0])
    assert phases == {2, 3}


@pytest.mark.parametrize(
    ("model", "amounts", "liquids"),
    [
        ("tuned", {"water": 0.4188, "1-hexadecene": 0.2443, "2-butoxyethanol": 0.0777, "butyric acid": 0.2592}, 3),
        ("dortmund2", {"water": 0.4596, "alpha-terpinene": 0.2564, "cyclopentylamine": 0.284}, 3),
        ("tuned", {"water": 0.87484, "hexane": 0.05684, "cyclopentanone": 0.06832}, 3),
        (
            "tuned",
            {"water": 0.871997, "N,N-diethyl-1,3-propanediamine": 0.127838, "1-ethyl-2,4,5-trimethylbenzene": 1.65e-4},
            2,
        ),
        (
            "dortmund2",
            {"water": 0.0682, "2,3-dimethylpentane": 0.392, "furfural": 0.4696, "benzyl cinnamate": 0.0702},
            3,
        ),
    ],
    ids=[
        "water with a little solvent",
        "water with a little amine",
        "a rough seed that merges",
        "a fair first look",
        "on the way to a liquid that nearly forms",
    ],
)
def test_a_liquid_close_to_another_is_found(model, amounts, liquids):
    solver = solver_of(list(amounts), model=model)
    rows = solver.solve_species(np.arange(len(amounts)), [list(amounts.values())] * 2)
    assert rows.ok.all()
    assert (rows.phases == liquids).all()


def test_a_middle_liquid_in_a_flat_valley_is_found():
    names = ["water", "1-butanol", "2-propanol", "ethyl propionate", "heptane", "glycerol"]
    x = [0.44772, 0.21740, 0.11578, 0.03745, 0.10173, 0.07992]
    rows = solver_of(names, model="tuned").solve_species(np.arange(6), [x] * 2)
    assert rows.ok.all()
    assert (rows.phases == 3).all()


def test_a_middle_liquid_on_one_side_of_the_ridge_is_found():
    names = ["water", "1-decyne", "2-butoxyethanol", "3-ethyl-2-methylpentane", "trans-1,3-hexadiene"]
    x = [0.089772, 0.017322, 0.348481, 0.335557, 0.041778, 0.16709]
    rows = solver_of([*names, "isopropyl methyl sulfide"], model="tuned").solve_species(np.arange(6), [x] * 2)
    assert rows.ok.all()
    assert (rows.phases == 3).all()


def test_the_full_test_settles_at_a_plait_point():
    names = ["water", "2,3-dimethylbutane", "diethylamine", "propyl acetate"]
    x = [0.1648334, 0.17107731, 0.46858442, 0.19550487]
    rows = solver_of(names, model="tuned").solve_species(np.arange(4), [x] * 2)
    assert rows.ok.all()


def test_a_small_seed_that_grows_manyfold_does_not_overshoot():
    names = ["water", "cis-1,3-dimethylcyclopentane", "tetrahydrofuran", "dimethyl carbonate"]
    x = [0.431348, 0.26781, 0.176984, 0.123859]
    rows = solver_of(names, model="tuned").solve_species(np.arange(4), [x] * 2)
    assert rows.ok.all()
    assert (rows.phases == 3).all()


def test_a_third_liquid_near_a_plait_point_keeps_its_seed():
    names = [
        "water",
        "propylcyclopentane",
        "4,4-dimethyl-2-pentanone",
        "3-ethylphenol",
        "triacetin",
        "2-nitroanisole",
        "benzenemethanethiol",
    ]
    x = [0.263295465, 0.284964921, 0.113080489, 0.019691448, 0.004639553, 0.312417209, 0.001910916]
    rows = solver_of(names, model="tuned").solve_species(np.arange(7), [x] * 2)
    assert rows.ok.all()
    assert (rows.phases == 3).all()


def test_a_trial_that_still_falls_steeply_decides_nothing():
    names = ["water", "pyridine", "methyl tert-butyl ether", "triethylamine", "formic acid", "toluene"]
    x = np.array([0.189, 0.005, 0.229, 0.287, 0.287, 0.003]) * np.random.default_rng(0).uniform(0.95, 1.05, (20, 6))
    rows = solver_of(names, model="dortmund2").solve_species(np.arange(6), x / x.sum(axis=1, keepdims=True))
    assert rows.ok.all()
    assert (rows.phases == 2).all()


def test_a_seed_that_draws_all_of_a_trace_shrinks_toward_the_incipient_liquid():
    amounts = {"water": 0.94397, "pyridine": 0.05594, "2-ethyl-1,4-dimethylbenzene": 1.75e-5, "lauric acid": 6.87e-5}
    rows = solver_of(list(amounts), model="tuned").solve_species(np.arange(4), [list(amounts.values())] * 2)
    assert rows.ok.all()
    assert (rows.phases == 2).all()


@pytest.mark.slow
def test_a_split_gets_past_a_pivot_near_zero():
    names = ["water", "2-butanone", "diglyme", "cyclohexanone", "diacetone alcohol", "hexane", "gamma-valerolactone"]
    names += ["toluene", "acetic acid", "ethyl propionate"]
    x = [0.9055, 0.003871, 0.02463, 0.02716, 0.02549, 0.0004825, 0.003397, 0.0005051, 0.008571, 0.0004391]
    rows = solver_of(names, model="tuned").solve_species(np.arange(10), [x] * 2)
    assert rows.ok.all()
    assert (rows.phases == 3).all()


def test_a_third_liquid_is_found_where_two_have_no_flash_point():
    names = ["water", "2-butanol", "2-chlorotoluene", "1,1,1,2,2,3,4,5,5,5-decafluoropentane", "tert-amyl alcohol"]
    x = [0.8255, 0.00569, 0.01629, 0.003666, 0.1343, 0.01455]
    rows = solver_of([*names, "1,2-pentanediol"], model="tuned").solve_species(np.arange(6), [x] * 2)
    assert rows.ok.all()
    assert (rows.phases == 3).all()
    np.testing.assert_allclose((rows.activities * rows.over_lfl).sum(axis=1), 1, atol=1e-8)


@pytest.mark.parametrize(("rows", "count"), [([2, 3, 4], 3), ([0, 3, 5], 7), ([4, 5, 4], 2), ([1, 1, 1], 1)])
def test_a_block_is_put_back_whether_or_not_its_rows_adjoin(rows, count):
    expected, values = np.zeros((6, 2)), np.arange(1.0, 7).reshape(3, 2)
    expected[rows[:count]] = values[:count]
    np.testing.assert_array_equal(jax.jit(put_rows)(0 * expected, np.int32(rows), values, np.int32(count)), expected)
