"""What is the model `tuned`'s own. It shares the identities of every model."""

from dataclasses import replace

import jax
import numpy as np
import pytest
from fixtures.peer import thermo_unifac
from fixtures.solving import model_of, solved, solver_of
from hypothesis import given
from hypothesis import strategies as st
from thermo.nrtl import NRTL_gammas

from fpjax.chemistry.cuts.pinned import pin_cut
from fpjax.chemistry.cuts.species import species_named
from fpjax.chemistry.names.compounds import find_component
from fpjax.chemistry.units import ZERO_CELSIUS
from fpjax.models.activity import ln_gamma
from fpjax.models.tuned import Corrections

pytestmark = pytest.mark.usefixtures("x64")


@jax.jit
def evaluate(model, kelvin, x):
    return ln_gamma(model.excess_gibbs(kelvin), x)


def corrections(*names):
    return model_of(solver_of(names)).corrections


def test_the_correction_is_nrtl_as_thermo_has_it():
    random = np.random.default_rng(0)
    tau, alpha = random.normal(size=(3, 3)) * (1 - np.eye(3)), random.uniform(0.2, 0.5, (3, 3))
    model, x = Corrections(tau, 0 * tau, 0 * tau, 0 * tau, np.exp(-alpha * tau)), np.array([0.2, 0.3, 0.5])
    expected = NRTL_gammas(x.tolist(), tau.T.tolist(), alpha.T.tolist())
    assert np.exp(evaluate(model, 300.0, x)) == pytest.approx(expected, rel=1e-12)


def test_without_a_measured_pair_it_is_unifac_as_thermo_has_it():
    components = [replace(find_component(name), cas=None) for name in ("ethanol", "water", "butyl acetate")]
    x = [0.2, 0.3, 0.5]
    expected = thermo_unifac(components, "tuned").to_T_xs(300.0, x).gammas()
    assert np.exp(evaluate(model_of(solver_of(components)), 300.0, np.array(x))) == pytest.approx(expected, rel=1e-10)


def test_a_pinned_cut_keeps_its_flash_point_and_shares_the_corrections_of_its_compounds():
    cut = pin_cut("white spirit", flash_C=41)
    assert solved([cut], [[1.0]]).rows.kelvin == pytest.approx(41 + ZERO_CELSIUS, abs=1e-4)
    lump = species_named("C8 alkanes").component
    assert corrections("ethanol", lump).tau[0, 1] == corrections("ethanol", "octane").tau[0, 1] != 0


def test_a_correction_is_held_beyond_its_data_and_comes_to_rest_smoothly():
    model, x = corrections("ethanol", "water", "acetone"), np.array([0.1, 0.8, 0.1])
    kelvin = np.arange(100.0, 600.0, 0.25)
    values = np.array([evaluate(model, each, x)[0] for each in kelvin])
    assert np.ptp(values) > 0.01
    assert np.ptp(values[kelvin < 200]) == np.ptp(values[kelvin > 450]) == 0
    assert np.abs(np.diff(values, 2)).max() < 0.05 * np.abs(np.diff(values)).max()


@given(st.floats(0.01, 0.99), st.floats(0.01, 0.99))
def test_dividing_a_component_between_two_numbers_changes_nothing(x_water, part):
    """The Michelsen-Kistenmacher syndrome: a twin is no duplicate that could be pooled by its name."""
    twin = replace(find_component("ethanol"), name="twin")
    model, rest = model_of(solver_of(["water", "ethanol", twin])), 1 - x_water
    whole = evaluate(model, 300.0, np.array([x_water, rest, 0.0]))
    assert evaluate(model, 300.0, np.array([x_water, part * rest, (1 - part) * rest])) == pytest.approx(whole)


def test_a_measured_pair_is_corrected_in_any_mixture_that_holds_it():
    alone, among = corrections("water", "ethanol"), corrections("ethanol", "isophorone", "water")
    assert alone.tau[0, 1] != 0
    assert (among.tau[2, 0], among.tau[0, 2], among.G[2, 0]) == (alone.tau[0, 1], alone.tau[1, 0], alone.G[0, 1])


def test_a_correction_holds_only_with_the_groups_that_it_was_fitted_on():
    ethanol = find_component("ethanol")
    assert not corrections(replace(ethanol, groups={"dortmund": {1: 1, 2: 2, 14: 1}}), "water").tau.any()
    assert not corrections(replace(ethanol, cas=None), "water").tau.any()


@pytest.mark.parametrize(
    ("solute", "solvent", "gamma"),
    # At 25 °C, as compiled by Brouwer et al. (2021) and by Elliott et al.
    [("ethanol", "water", 3.9), ("tetrahydrofuran", "water", 17.0), ("ethanol", "heptane", 50.0)],
)
def test_measured_activity_coefficients_at_infinite_dilution(solute, solvent, gamma):
    model = model_of(solver_of([solute, solvent, solvent]))
    assert evaluate(model, 298.15, np.array([0.0, 1.0, 0.0]))[0] == pytest.approx(np.log(gamma), abs=0.2)


@pytest.mark.parametrize(
    ("name", "splits"),
    [
        (name, False)
        for name in ("tetrahydrofuran", "tert-butanol", "diglyme", "ethyl lactate", "1-propanol", "pyridine")
    ]
    + [(name, True) for name in ("2-butanone", "2-butanol", "methyl acetate", "cyclohexanone", "toluene")],
)
def test_which_solvents_split_from_water(name, splits):
    x = np.linspace(0.02, 0.9, 45)
    assert solved([name, "water"], np.stack([x, 1 - x], axis=1)).rows.is_split.any() == splits
