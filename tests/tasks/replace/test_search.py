"""The search against brute force: a dense grid, with Hansen values straight from `chemicals`."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from chemicals import solubility
from hypothesis import given
from hypothesis import strategies as st

import fpjax
from fpjax.chemistry.catalog import Catalog
from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.core.region import Region, lattice
from fpjax.core.settings import Settings
from fpjax.engine.solver import Solver
from fpjax.results.evaporation import evaporation
from fpjax.results.prediction import predict
from fpjax.tasks.replace.cells import covering
from fpjax.tasks.replace.objective import HansenObjective

pytestmark = pytest.mark.slow  # they compare with dense grids
# With gaps, deep minima and a solvent that does not burn.
NAMES = ["water", "1-butanol", "decane", "cyclohexanone", "dimethyl sulfoxide", "ethyl acetate"]
PRICES = dict(zip(NAMES, [0.0, 1.4, 2.1, 1.9, 3.0, 1.1], strict=True))
TIE = 0.015  # what a further solvent must gain, and the search's tolerance


@pytest.fixture(scope="module")
def grid():
    ingredients = Inventory.named(NAMES, Catalog())
    steps, triples = lattice(3, 40), np.array([*combinations(range(len(NAMES)), 3)])
    blends = Blends.of(ingredients, np.tile(steps, (len(triples), 1)), "volume", triples.repeat(len(steps), axis=0))
    solver = Solver(ingredients, Settings())
    table = predict(solver, blends, interval=True).table()
    table["rate"] = evaporation(solver, blends, 298.15).relative_rate
    table["mixes_cold"] = evaporation(solver, blends, 273.15).rows.phases == 1
    volumes = np.zeros((len(blends), len(NAMES)))
    np.put_along_axis(volumes, blends.members, blends.fractions, axis=1)
    table[NAMES] = volumes
    readers = solubility.hansen_delta_d, solubility.hansen_delta_p, solubility.hansen_delta_h
    table[["D", "P", "H"]] = volumes @ [[read(own.cas) / 1000 for read in readers] for own in ingredients]
    return table[(table["status"] == "ok") & (table["phases"] == 1)]


def question(seed, grid, limits=(10, 23, 38, 45, 60)):
    rng = np.random.default_rng(seed)
    target = rng.uniform([15, 0, 0], [18.5, 14, 22]).round(1)
    limit = float(rng.choice(limits))
    d, p, h = (grid[["D", "P", "H"]] - target).to_numpy().T
    allowed = grid.assign(distance=np.sqrt(4 * d**2 + p**2 + h**2))[grid["flash_point_C"] >= limit + 0.01]
    return {"hansen": target, "solvents": NAMES, "min_flash": limit, "top": 6}, allowed


def assert_unbeaten(answers, allowed, column="hansen_distance", grid_column="distance", tie=TIE):
    assert len(allowed)
    assert answers[column].is_monotonic_increasing
    assert answers[column][0] <= allowed[grid_column].min() + tie
    for _, row in answers.iterrows():
        others = [name for name in NAMES if name not in row.filter(like="label_").tolist()]
        same = allowed[(allowed[others] == 0).all(axis=1)]
        assert not (same[grid_column] < row[column] - tie).any()
    assert (answers["phases"] == 1).all()


@pytest.mark.parametrize("seed", range(4))
def test_no_grid_point_is_nearer(grid, seed):
    asked, allowed = question(seed, grid)
    answers = fpjax.replace(**asked)
    assert_unbeaten(answers, allowed)
    assert (answers["flash_point_C"] >= asked["min_flash"]).all()


def test_nor_within_a_window_of_evaporation(grid):
    asked, allowed = question(11, grid)
    answers = fpjax.replace(**asked, evaporation="0.2-0.25")
    assert_unbeaten(answers, allowed[allowed["rate"].between(0.2, 0.25)])
    assert answers["evaporation_ratio"].between(0.2, 0.25).all()


def test_nor_at_the_low_end_and_in_the_cold(grid):
    asked, allowed = question(12, grid)
    answers = fpjax.replace(**asked, low_end=True, mixes_at=0)
    assert_unbeaten(answers, allowed[(allowed["low_C"] >= asked["min_flash"] + 0.01) & allowed["mixes_cold"]])
    assert (answers["low_C"] >= asked["min_flash"]).all()


def test_nor_within_bounds(grid):
    asked, allowed = question(13, grid, limits=[38])
    bounds = {"cyclohexanone": "20-45%", "1-butanol": "25%"}
    answers = fpjax.replace(**asked, require="cyclohexanone", bounds=bounds, max_fraction=0.6, basis="volume")
    within = allowed["cyclohexanone"].between(0.2, 0.45) & allowed["1-butanol"].isin([0, 0.25])
    assert_unbeaten(answers, allowed[within & (allowed[NAMES].max(axis=1) <= 0.6)])
    for _, row in answers.iterrows():
        shares = {row[f"label_{slot}"]: row[f"v_{slot}"] for slot in (1, 2, 3) if row[f"v_{slot}"] > 0}
        assert 0.2 <= shares["cyclohexanone"] <= 0.45
        assert shares.get("1-butanol", 0.25) == 0.25
        assert max(shares.values()) <= 0.6


@pytest.mark.parametrize("basis", ["volume", "mass"])
def test_no_grid_point_is_cheaper(grid, basis):
    asked, allowed = question(14, grid)
    reach = allowed["distance"].min() + 2
    answers = fpjax.replace(**asked, prices=PRICES, max_distance=reach, basis=basis)
    prefix = {"volume": "v", "mass": "w"}[basis]
    cost = sum(allowed[f"{prefix}_{slot}"] * allowed[f"component_{slot}"].map(PRICES) for slot in (1, 2, 3))
    assert_unbeaten(answers, allowed.assign(cost=cost)[allowed["distance"] <= reach], "cost", "cost", tie=0.005)
    assert (answers["hansen_distance"] <= reach).all()


@given(st.integers(0, 2**32 - 1), st.booleans())
def test_no_point_of_a_bounded_mixture_beats_the_closed_form(seed, by_price):
    rng = np.random.default_rng(seed)
    offsets = rng.normal(0, 4, (3, 3))
    offsets[2] = offsets[2] if seed % 5 else offsets[0]  # isomers with the same values
    prices = (rng.uniform(0, 5, 3), rng.uniform(0.6, 1.6, 3)) if by_price else ()
    objective = HansenObjective(offsets, rng.uniform(0.5, 2, 3), rng.uniform(3, 8), *prices)
    region = Region(rng.choice([0, 0.1, 0.3], 3), rng.choice([0.3, 0.5, 1], 3))
    points = lattice(3, 100)
    points, members = points[region.holds(points)], np.arange(3)

    best = np.inf
    for cells in covering(region.take(None)):
        scores, at = objective.best(np.tile(members, (len(cells), 1)), cells.corners)
        reached = np.isfinite(scores)
        assert region.holds(at[reached]).all()
        assert objective.score(members, at[reached]) == pytest.approx(scores[reached])
        best = min(best, scores.min())
    inside = objective.distance(members, points) < objective.max_distance - 0.01
    assert best <= pd.Series([np.inf, *objective.score(members, points[inside])]).min() + 1e-6
