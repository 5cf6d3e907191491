"""A row's classes are the most severe of any composition that its input allows."""

from dataclasses import replace

import numpy as np
import pytest
from fixtures.solving import solver_of
from hypothesis import example, given, settings
from hypothesis import strategies as st

import fpjax
from fpjax.chemistry.hazard import SCHEMES
from fpjax.chemistry.ingredient import Ingredient, Kind
from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.names.compounds import find_component
from fpjax.core.region import Region, lattice
from fpjax.results import classes
from fpjax.results.prediction import predict

COLUMNS = [scheme.column for scheme in SCHEMES]
CODE = "class_of_another_composition"
LIQUIDS = ["pentane", "dichloromethane", "methanol", "acetone", "water", "diethyl ether", "cyclopentane", "decane"]


def table_of(solver, amounts, members=None):
    return predict(solver, Blends.of(solver.ingredients, amounts, "mass", members), interval=False).table(typical=True)


def worst_of(table):
    return [max((s.classes.index(own) for own in table[s.column].dropna()), default=0) for s in SCHEMES]


def range_and_recipes(solver, region, members=None):
    """The severities of a range, and the worst among recipes spread over it."""
    region = region.tightened()
    recipes = region.nearest(region.low + region.spare() * lattice(len(region.low), 30 if len(region.low) > 2 else 400))
    return worst_of(table_of(solver, region, members)), worst_of(table_of(solver, recipes, members))


@pytest.fixture(scope="module")
def solver():
    return solver_of(LIQUIDS)


def test_a_range_has_the_class_of_the_azeotrope_within_it():
    row = fpjax.point(["pentane=60-99%", "dichloromethane=1-40%"], basis="mass").iloc[0]
    assert row[COLUMNS].tolist() == ["1", "IA", "I"]
    assert row["boiling_point_C"] > 35  # the composition shown is still the one that flashes lowest
    assert row["warning_codes"].startswith(CODE)
    assert "(GHS category 1, packing group I)" in row["warnings"]
    assert "with 60% pentane and 40% dichloromethane it starts to boil at 31" in row["warnings"]
    assert row["typical_ghs_category"] == "1"  # the middle of the ranges boils below 35 °C too


def test_water_as_the_rest_can_decide_the_class():
    dry, wet, either = (
        fpjax.point(["pentane=40%", "trade secret=60%"], basis="mass", rest=rest).iloc[0]
        for rest in ("solids", "water", None)
    )
    assert [row["ghs_category"] for row in (dry, wet, either)] == ["2", "1", "1"]
    assert "with the rest as water it starts to boil at 34" in either["warnings"]


def test_another_grade_of_a_cut_can_decide_the_class():
    light, heavy = (Ingredient.pure(find_component(name)) for name in ("hexane", "dichloromethane"))
    cut = replace(light, name="cut", typical=light, heaviest=heavy, kind=Kind.CUT)
    row = table_of(solver_of([cut, "pentane"]), [0.1, 0.9]).iloc[0]
    assert (row["ghs_category"], row["typical_ghs_category"]) == ("1", "2")
    assert "with cut in its heaviest grade" in row["warnings"]


@pytest.mark.parametrize("fuel", ["decane", "toluene", "ethanol", "heptane"])
def test_a_composition_that_boils_low_but_does_not_flash_sets_no_class(fuel):
    inert = replace(find_component("diethyl ether"), name="inert", flammable=False, flash_point=None)
    of_range, of_recipes = range_and_recipes(solver_of([inert, fuel]), Region(np.zeros(2), np.ones(2)))
    assert of_range == of_recipes


@settings(max_examples=12)
@example([0, 1, 2], [(20, 4, 10), (2, 0, 4), (1, 10, 0)])  # pentane with up to 40% dichloromethane
@given(
    st.lists(st.integers(0, len(LIQUIDS) - 1), min_size=3, max_size=3, unique=True),
    st.lists(st.tuples(st.integers(1, 20), st.integers(0, 10), st.integers(0, 10)), min_size=3, max_size=3),
)
def test_a_range_is_at_least_as_severe_as_each_recipe_inside_it(solver, members, spans):
    weights, below, above = np.array(spans, float).T
    inside = weights**2 / (weights**2).sum()
    region = Region(inside * (1 - below / 10), inside + (1 - inside) * above / 10)
    of_range, of_recipes = range_and_recipes(solver, region, members)
    assert all(np.greater_equal(of_range, of_recipes))


@pytest.mark.parametrize(
    "amounts",
    [
        ["toluene=10-60%", "ethanol=40-90%"],  # cannot boil that low
        ["diethyl ether=95-100%", "pentane=0-5%"],  # in the worst classes already
        ["pentane=70%", "dichloromethane=30%"],  # nothing is open
    ],
)
def test_no_search_is_made_where_boiling_cannot_change_a_class(amounts, monkeypatch):
    monkeypatch.delattr(classes, "_worst_within")
    row = fpjax.point(amounts, basis="mass").iloc[0]
    assert row["status"] == "ok"
    assert CODE not in row["warning_codes"]
