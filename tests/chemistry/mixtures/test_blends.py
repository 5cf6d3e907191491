"""An ingredient of several species, or of none, is solved as what it puts into the liquid."""

import numpy as np
import pytest
from fixtures.solving import solved, solver_of
from hypothesis import given
from hypothesis import strategies as st

from fpjax.chemistry.ingredient import Ingredient
from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.names.compounds import find_component
from fpjax.core.notes.results import Cause

OCTANE, DECANE = map(find_component, ("octane", "decane"))
CUT_MOLAR_MASS = 0.25 * OCTANE.molar_mass + 0.75 * DECANE.molar_mass
CUT = Ingredient("cut", (OCTANE, DECANE), (0.25, 0.75), molar_mass=CUT_MOLAR_MASS, density=0.72)
PIGMENT = Ingredient("pigment")


@given(st.lists(st.floats(0.01, 1), min_size=4, max_size=4))
def test_a_cut_and_a_solid_equal_their_species_listed_one_by_one(grams):
    cut, decane, _, ethanol = grams
    octane = cut * 0.25 * OCTANE.molar_mass / CUT_MOLAR_MASS
    whole = solved([CUT, "decane", PIGMENT, "ethanol"], grams, basis="mass").rows
    apart = solved(["octane", "decane", "ethanol"], [octane, decane + cut - octane, ethanol], basis="mass").rows
    assert whole.x == pytest.approx(apart.x)
    assert whole.kelvin == pytest.approx(apart.kelvin, abs=1e-8)


def test_mole_fractions_are_of_the_liquid_and_a_solid_alone_has_no_flash_point():
    result = solved(["ethanol", PIGMENT], [[0.4, 0.6], [0, 1]], basis="mass")
    assert result.blends.fractions_in("mole")[0].tolist() == [1, 0]
    assert result.rows.cause.tolist() == [None, Cause.NO_LIQUID()]


@pytest.mark.parametrize(
    ("ingredients", "amounts", "phases"),
    [
        (["ethanol", "toluene"], [0.3, 0.7], 1),
        ([CUT, "methanol", PIGMENT], [0.5, 0.3, 0.2], 2),
        (["water", "acetonitrile", "heptane"], [0.2, 0.3, 0.5], 3),
        (["water", "decane", "acetone", "1-butanol"], [0.4, 0.5, 0.0, 0.1], 2),  # on a face, in two liquids
        (["water", "ethanol"], [0.9999, 0.0001], 1),  # it boils first
    ],
)
@pytest.mark.slow
def test_the_gradient_is_that_of_finite_differences(ingredients, amounts, phases):
    solver, step = solver_of(ingredients, model="dortmund2"), 1e-7
    rows, gradient = solver.gradient(Blends.of(solver.ingredients, amounts, "mass"))
    nudged = solver.solve(Blends.of(solver.ingredients, amounts + step * np.eye(len(amounts)), "mass"))
    assert rows.phases[0] == phases
    assert gradient[0] == pytest.approx((nudged.safe_K - rows.safe_K) / step, rel=2e-3, abs=2e-2)
