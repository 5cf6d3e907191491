import re
from dataclasses import replace

import jax
import numpy as np
import pytest
from fixtures.solving import solver_of
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.names.compounds import find_component
from fpjax.chemistry.pure.library import library, tagged
from fpjax.core.settings import MAX_COMPONENTS
from fpjax.core.status import Status
from fpjax.engine import chunks
from fpjax.engine.rows import Rows
from fpjax.models.criteria import BOILING, FLASH

COMMON = [component for component in tagged("common") if component.groups.get("dortmund")]
BURNING = [component for component in COMMON if component.burns]
WATER = find_component("water")

solvents = st.lists(st.sampled_from(BURNING), min_size=3, max_size=3, unique_by=lambda component: component.name)
amounts = st.lists(st.floats(1e-3, 1), min_size=3, max_size=3).map(np.array)


def solve(names, x, boiling=False, members=None, model="dortmund2", **options):
    solver = solver_of(names, model=model, **options)
    return solver.solve(Blends.of(solver.ingredients, x, "mole", members), BOILING if boiling else FLASH)


@pytest.mark.parametrize("model", ["dortmund2", "dortmund", "unifac", "unifac2"])
def test_one_liquid_matches_thermo(peer, model):
    names, x = ["ethanol", "toluene", "ethyl acetate"], np.random.default_rng(0).dirichlet(np.ones(3), 8)
    other, rows = peer(names, model), solve(names, x, model=model)
    for z, kelvin, gamma in zip(x, rows.kelvin, rows.gamma, strict=True):
        root = brentq(lambda t, z=z: z * other.gamma(z, t) @ other.ratios(t) - 1, 230, 330, xtol=1e-12)
        assert kelvin == pytest.approx(root, abs=1e-7)
        np.testing.assert_allclose(np.log(gamma), np.log(other.gamma(z, kelvin)), atol=1e-9)


@pytest.mark.parametrize(
    ("names", "x", "phases"),
    [
        (["water", "toluene"], [0.5, 0.5], 2),
        (["water", "decane"], [1 - 1e-6, 1e-6], 2),
        (["water", "ethanol", "toluene"], [0.3, 0.3, 0.4], 2),
        (["water", "acetonitrile", "heptane"], [0.4, 0.3, 0.3], 3),
        (["water", "hexylamine", "dioctyl hexanedioate"], [0.43, 0.37, 0.2], 3),  # no pure liquid leads to the third
        (["water", "chloroform", "N-ethyl-2-pyrrolidone"], [0.826, 0.069, 0.105], 2),  # substitution overshoots
        (["water", "carbon disulfide", "2-isopropoxyethanol"], [0.668, 0.145, 0.187], 2),
    ],
)
@pytest.mark.parametrize("boiling", [False, True])
def test_split_liquids_are_in_stable_equilibrium_by_thermo(peer, names, x, phases, boiling):
    other, row = peer(names), solve(names, x, boiling)[0:1]
    kelvin, activities = row.safe_K[0], row.activities[0]
    boils_first = "chloroform" in names and not boiling
    assert row.status[0] == (Status.NO_FLASH if boils_first else Status.OK)
    assert boiling or row.phases[0] == phases
    for liquid in row.phase_compositions[0, : row.phases[0]]:
        np.testing.assert_allclose(liquid * other.gamma(liquid, kelvin), activities, rtol=1e-7)
    saturation = other.atmospheres(kelvin) if boiling or boils_first else other.ratios(kelvin)
    assert activities @ saturation == pytest.approx(1, abs=1e-8)
    for w in np.random.default_rng(0).dirichlet(np.full(len(x), 0.4), 300).clip(1e-14):
        assert w @ np.log(w * other.gamma(w, kelvin) / activities) > -1e-7


def test_rows_make_room_for_the_phases_of_those_put_into_them():
    few, many = (Rows.blank(np.zeros((2, 4), int), np.full((2, 4), 0.25)) for _ in range(2))
    many.make_room(5)
    few.partition[:, 0], many.partition[:] = 1, 0.2
    few[:1], many[1:] = many[:1], few[1:]
    for rows in (few, many):
        assert rows.partition[..., 0].tolist() == [[0.2] * 5, [1, 0, 0, 0, 0]]


@pytest.mark.slow
def test_four_phases_are_solved_once_kept_whole_and_differentiated(monkeypatch):
    rooms, run_stages = [], chunks.run_stages
    monkeypatch.setattr(chunks, "run_stages", lambda *own: (rooms.append(own[1].max_phases), run_stages(*own))[1])
    solver = solver_of(["water", "heptane", "aniline", "1,1,1,2,2,3,4,5,5,5-decafluoropentane", "acetone"])
    x = 0.2 + np.r_[np.zeros((1, 5)), 1e-5 * np.eye(5), -1e-5 * np.eye(5)]
    rows, gradient = solver.gradient(Blends.of(solver.ingredients, x, "mole"))
    assert (rows.phases == 4).all()
    assert rooms == [3, 5]
    np.testing.assert_allclose(rows.partition.sum(axis=1), 1)
    differences = (rows.kelvin[1:6] - rows.kelvin[6:]) / 2e-5
    assert np.abs(differences).max() > 0.1
    np.testing.assert_allclose(gradient[0], differences, atol=1e-3)


def test_liquids_near_their_critical_point_converge():
    x = np.linspace(0.3, 0.7, 401)
    for names in (["methyl acetate", "heptane"], ["acetone", "methylcyclohexane"], ["ethanol", "isooctane"]):
        rows = solve(names, np.c_[x, 1 - x])
        assert (rows.status == Status.OK).all()
        assert np.abs(np.diff(rows.kelvin)).max() < 0.02


def test_random_blends_converge_and_keep_the_lower_bound():
    random = np.random.default_rng(0)
    members = random.integers(len(COMMON), size=(10_000, 3))
    members[::3, 0] = COMMON.index(WATER)
    rows = solve(COMMON, random.dirichlet(np.full(3, 0.5), len(members)), members=members)
    assert np.isin(rows.status, (Status.OK, Status.NO_FLASH)).all()
    found = rows[rows.status == Status.OK]
    assert found.activities.max() < 1 + 1e-7
    assert found.over_lfl.sum(axis=1).min() > 1 - 1e-7  # so the root of Σ r = 1 is no higher
    assert set(found.phases) == {1, 2, 3}


@given(solvents, amounts, st.permutations(range(3)))
def test_order_changes_nothing(components, x, order):
    assert solve([components[i] for i in order], x[order]).kelvin == pytest.approx(
        solve(components, x).kelvin, abs=1e-6
    )


@given(solvents, amounts)
def test_an_absent_or_repeated_component_changes_nothing(components, x):
    first, second, third = components
    expected = pytest.approx(solve([first, second], [x[0] + x[1], x[2]]).kelvin, abs=1e-6)
    assert solve([first, third, second], [x[0] + x[1], 0, x[2]]).kelvin == expected
    assert solve([first, first, second], x).kelvin == expected


@given(st.sampled_from(BURNING), st.sampled_from(BURNING))
def test_a_pure_liquid_has_its_own_flash_point(component, absent):
    assert solve([component, absent], [1, 0]).kelvin[0] == pytest.approx(component.flash_point.kelvin, abs=1e-7)


def test_a_trace_counts_for_a_trace():
    rows = solve(["ethanol", "toluene", "hexane"], [[0.5, 0.5, 0], [0.5, 0.5, 1e-9]])
    assert 0 < rows.kelvin[0] - rows.kelvin[1] < 1e-5


@pytest.mark.slow
def test_twenty_components_match_thermo(peer):
    components = [WATER, *BURNING[::6][:19]]
    other, x = peer([c.name for c in components]), np.random.default_rng(0).dirichlet(np.ones(20), 2)
    x[1] = 0.2 * x[1] + 0.8 * np.eye(20)[0]
    rows = solve(components, x)
    assert rows.phases[1] > 1
    for kelvin, phases, liquids in zip(rows.kelvin, rows.phases, rows.phase_compositions, strict=True):
        for liquid in liquids[:phases]:
            assert liquid * other.gamma(liquid, kelvin) @ other.ratios(kelvin) == pytest.approx(1, abs=1e-7)


@pytest.mark.slow
def test_float32_stays_near_float64():
    random = np.random.default_rng(1)
    members, x = random.integers(len(COMMON), size=(2000, 3)), random.dirichlet(np.ones(3), 2000)
    single, double = (solve(COMMON, x, members=members, precision=bits) for bits in (32, 64))
    np.testing.assert_allclose(single.kelvin, double.kelvin, atol=0.02, rtol=0)
    assert np.nanmax(np.abs(single.kelvin - double.kelvin)) > 0


def test_each_bad_row_has_its_cause_and_the_rest_go_on():
    ethanol = find_component("ethanol")
    components = [ethanol, WATER, replace(ethanol, name="unmeasured", flash_point=None), replace(ethanol, groups={})]
    cases = [
        ([0, 1], [0.5, 0.5], Status.OK, None),
        ([0, 2], [1, 0], Status.OK, None),
        ([0, -1], [1, 0], Status.OK, None),
        ([0, 1], [0, 1], Status.NO_FLASH, "nothing volatile in it has a flash point"),
        ([0, 1], [1e-4, 1], Status.NO_FLASH, "boils"),
        ([0, 2], [0.5, 0.5], Status.MISSING_DATA, "no flash point for unmeasured"),
        ([3, 1], [0.5, 0.5], Status.MISSING_DATA, "groups"),
        ([0, 1], [-0.1, 1.1], Status.INVALID, "zero or more"),
        ([0, 1], [np.nan, 1], Status.INVALID, "zero or more"),
        ([0, 1], [0, 0], Status.INVALID, "not all zero"),
    ]
    members, x, statuses, causes = zip(*cases, strict=True)
    rows = solve(components, x, members=members)
    assert rows.status.tolist() == list(statuses)
    assert np.isnan(rows.kelvin).tolist() == [status != Status.OK for status in statuses]
    assert all(
        cause is None if wanted is None else wanted in str(cause)
        for cause, wanted in zip(rows.cause, causes, strict=True)
    )


def test_an_unpublished_group_pair_is_named():
    row = solve(["DMSO", "acetonitrile"], [0.5, 0.5], model="unifac")
    assert row.status[0] == Status.MISSING_DATA
    assert "dimethyl sulfoxide + acetonitrile" in str(row.cause[0])


def test_a_row_that_boils_first_keeps_its_boiling_point():
    x = [[1e-4, 1], [0, 1]]
    rows = solve(["ethanol", "water"], x)
    assert (rows.status == Status.NO_FLASH).all()
    assert rows.safe_K == pytest.approx(solve(["ethanol", "water"], x, boiling=True).kelvin, abs=1e-6)


def test_boiling_points_found_on_the_way_are_those_of_a_solve_of_their_own():
    solver = solver_of(["water", "ethanol", "toluene"], model="dortmund2")
    blends = Blends.of(solver.ingredients, np.random.default_rng(0).dirichlet(np.ones(3), 50))
    rows, boiled = solver.solve(blends, then_boil=True), solver.solve(blends, BOILING)
    assert set(boiled.phases) == {1, 2}
    np.testing.assert_allclose(rows.boiling_K, boiled.kelvin, atol=1e-7, rtol=0)
    assert np.isnan(solver.solve(blends).boiling_K).all()


def test_mixtures_are_packed_together_as_they_are_alone():
    packer = solver_of(["water", "ethanol", "toluene", "heptane", "acetone"], model="tuned").packer
    members = np.random.default_rng(0).integers(5, size=(20, 3))
    alone = jax.tree.map(lambda *leaves: np.concatenate(leaves), *(packer.pack(own[None], 8) for own in members))
    jax.tree.map(np.testing.assert_allclose, packer.pack(members, 8), alone)


def test_a_fuel_of_67_hydrocarbons_is_near_an_ideal_liquid():
    fuel = [c for c in library() if re.fullmatch(r"C\d+H\d+", c.formula or "") and c.flash_point and c.groups][:67]
    rows = solve(fuel, np.ones(67), model="tuned")
    limits = np.array([c.vapor_pressure.ln_pascal(c.flash_point.kelvin) for c in fuel])
    ideal = brentq(lambda t: np.exp([c.vapor_pressure.ln_pascal(t) for c in fuel] - limits).mean() - 1, 150, 400)
    assert rows.phases[0] == 1
    assert rows.kelvin[0] == pytest.approx(ideal, abs=3)


def test_more_components_than_the_limit_are_refused_by_row():
    rows = solve(list(library())[: MAX_COMPONENTS + 1], np.ones(MAX_COMPONENTS + 1))
    assert str(rows.cause[0]) == f"more than {MAX_COMPONENTS} components"
