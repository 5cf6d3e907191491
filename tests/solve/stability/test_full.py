"""The full test in float32 against the same in float64, on rows that are taken for one phase."""

import jax
import numpy as np
import pytest

from fpjax.chemistry.cuts.species import species_named
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.pure.library import in_library
from fpjax.core.settings import Settings
from fpjax.engine.solver import Solver
from fpjax.models.activity import ln_gamma
from fpjax.models.criteria import FLASH
from fpjax.solve.stability.full import full_test, full_test_in_float32
from fpjax.solve.system import State, Step

pytestmark = pytest.mark.usefixtures("x64")

KELVIN = 280.0


@jax.jit
def verdicts(system, compositions, held):
    def both(z):
        plane = ln_gamma(system.model.excess_gibbs(KELVIN), z)
        state = State.blank(z, 2)._replace(kelvin=KELVIN, ln_gamma=plane, temperature_held=held, margin=0.05)
        return full_test_in_float32(system, z, state, 24).step, full_test(system, z, state, 400).step

    return jax.vmap(both)(compositions)


def system_of(names):
    components = [in_library(name) or species_named(name).component for name in names]
    solver, members = Solver(Inventory(components), Settings(model="tuned")), np.arange(3)[None]
    assert solver.packer.inspect(members, FLASH)[1][0] is None
    return jax.tree.map(lambda leaf: leaf[0], solver.packer.pack(members, 8))


COMPOSITIONS = np.random.default_rng(0).dirichlet(np.full(3, 0.6), 2000)


@pytest.mark.parametrize(
    "names",
    [
        ("water", "2-propanol", "cyclohexane"),
        ("methanol", "toluene", "heptane"),
        ("aniline", "hexane", "Si50 siloxanes"),
    ],
)
def test_float32_decides_most_rows_and_none_wrongly(names):
    rough, exact = map(np.asarray, verdicts(system_of(names), COMPOSITIONS, False))
    decided = rough != Step.FULL_TEST
    np.testing.assert_array_equal(rough[decided], exact[decided])
    assert set(rough[decided]) == {Step.SOLVED, Step.SPLIT_AFTER_FULL_TEST}
    assert decided.mean() > 0.8


def test_stable_phases_at_a_held_temperature_are_not_solved():
    for steps in verdicts(system_of(("methanol", "ethanol", "acetone")), COMPOSITIONS, True):
        assert (steps == Step.RESUME_SPLIT).all()
