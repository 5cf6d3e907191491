from dataclasses import replace

import numpy as np
import pytest
from fixtures.solving import solved, solver_of
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.names.compounds import find_component
from fpjax.core.notes.results import Cause
from fpjax.core.region import Region, lattice
from fpjax.core.status import Status
from fpjax.engine.solver import Solver
from fpjax.search.bounded import extreme_within

NAMES = ("water", "methanol", "ethanol", "1-butanol", "octane", "decane", "toluene", "butyl acetate", "phenol")


@pytest.fixture(scope="module")
def components():
    return [find_component(name) for name in NAMES]


def search(components, members, low, high, basis="mole", highest=False):
    solver = solver_of(components)
    found = extreme_within(solver, Blends.of(solver.ingredients, Region(low, high), basis, members), highest=highest)
    return found.fractions, solver.solve(found)


def random_regions(rng, count, size):
    inside, reach = rng.dirichlet(np.ones(size), count), rng.choice([0.2, 0.6, 2], (count, 1))
    low, high = (np.clip(inside + sign * reach * rng.random(inside.shape), 0, 1) for sign in (-1, 1))
    return Region(low, high)


@given(st.integers(0, 10**6), st.integers(2, 20))
def test_the_geometry_of_a_region(seed, size):
    rng = np.random.default_rng(seed)
    region = Region(*(bound[0].round(3) for bound in random_regions(rng, 1, size)))
    costs, target = rng.normal(size=(2, size))
    nearest, samples = region.nearest(target), np.concatenate([region.uniform(20, rng), region.surface(10, rng)])
    rounded = region.rounded(samples, 4)
    for points in (region.corner(costs), region.center(), nearest, samples, rounded):
        assert region.tightened().holds(points).all()
        np.testing.assert_allclose(points.sum(axis=-1), 1, atol=1e-8)
    least = linprog(costs, A_eq=np.ones((1, size)), b_eq=[1], bounds=np.transpose(region)).fun
    assert region.corner(costs) @ costs == pytest.approx(least, abs=1e-7)
    assert np.linalg.norm(nearest - target) <= np.linalg.norm(samples - target, axis=1).min() + 1e-9
    assert (rounded == rounded.round(4)).all()
    assert np.abs(rounded - samples).max() < 1e-4


@pytest.mark.parametrize("highest", [False, True])
@pytest.mark.parametrize(("size", "steps", "count"), [(2, 400, 30), (3, 50, 20), (5, 7, 4)])
def test_no_point_of_a_dense_grid_beats_the_search(components, size, steps, count, highest):
    rng = np.random.default_rng(size)
    # With water, the highest would be the edge of where there is a flash point at all.
    members = np.array([rng.choice(np.arange(highest, len(NAMES)), size, replace=False) for _ in range(count)])
    regions = random_regions(rng, count, size)
    fractions, rows = search(components, members, *regions, "mass", highest)

    sign = -1 if highest else 1
    assert (rows.status == Status.OK).all()
    assert regions.holds(fractions).all()
    for index, mixture in enumerate(members):
        region = Region(regions.low[index], regions.high[index])
        grid = region.nearest(region.low + region.spare() * lattice(size, steps))
        kelvin = solved(components, grid, mixture, "mass").rows.kelvin
        assert sign * rows.kelvin[index] <= np.nanmin(sign * kelvin) + 0.01


def test_an_interior_minimum_has_a_vapor_like_its_liquid(components):
    members = np.array([NAMES.index("ethanol"), NAMES.index("toluene")])
    x, rows = search(components, members, np.zeros((1, 2)), np.ones((1, 2)))
    assert 0.05 < x[0, 0] < 0.95
    np.testing.assert_allclose(rows.shares, x, atol=0.005)


def test_rows_that_cannot_be_searched_say_why_and_leave_the_others_alone(components):
    unknown = replace(find_component("heptane"), name="mystery", flash_point=None)
    members = np.array([[2, -1, 0], [2, len(NAMES), -1], [0, -1, -1], [2, 0, -1], [2, 6, 0]])
    low = np.array([[0.1, 0, 0], [0.5, 0, 0], [1, 0, 0], [0.6, 0.6, 0], [0.2, 0.1, 0.5]])
    high = np.array([[0.3, 0, 1], [1, 0.5, 0], [1, 0, 0], [0.7, 0.7, 0], [0.4, 0.1, 0.7]])
    x, rows = search([*components, unknown], members, low, high)
    assert list(rows.status) == [Status.OK, Status.MISSING_DATA, Status.NO_FLASH, Status.INVALID, Status.OK]
    np.testing.assert_allclose(x[0], [0.3, 0, 0.7])
    assert x[4, 1] == pytest.approx(0.1)


@pytest.mark.parametrize(("unsolvable", "status"), [((0.27, 0.31), Status.NOT_CONVERGED), ((0.17, 0.18), Status.OK)])
def test_a_failed_solve_spoils_the_answer_only_if_it_may_hide_the_minimum(components, monkeypatch, unsolvable, status):
    solve = Solver.solve

    def failing(*arguments, **keywords):
        rows = solve(*arguments, **keywords)
        rows.fail((rows.x[:, 0] > unsolvable[0]) & (rows.x[:, 0] < unsolvable[1]), Cause.STALLED())
        return rows

    monkeypatch.setattr(Solver, "solve", failing)
    _, rows = search(components, np.array([2, 0]), np.array([[0.1, 0]]), np.array([[0.3, 1]]))
    assert rows.status[0] == status
