"""What must hold for every activity model."""

import functools
from itertools import combinations

import jax
import numpy as np
import pytest
from fixtures.solving import model_of
from hypothesis import given, settings
from hypothesis import strategies as st

from fpjax import InputError
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.mixtures.models import MODELS
from fpjax.chemistry.names.compounds import find_component
from fpjax.core.pairs import Pair, Term
from fpjax.core.settings import Settings
from fpjax.engine.solver import Solver
from fpjax.models.activity import ln_gamma
from fpjax.tasks.fit.parameters import Parametrization

A, B, C = "ethanol", "water", "acetone"

pytestmark = pytest.mark.parametrize("model", MODELS)
few = settings(max_examples=8)
kelvins = st.floats(250, 400)
compositions = st.lists(st.floats(0.01, 1), min_size=3, max_size=3).map(lambda x: np.array(x) / sum(x))


def pairs_of(model):
    """Every term of the temperature form in use, and no two alike."""
    if not (form := MODELS[model].pairs):
        return ()
    random = np.random.default_rng(1)
    sign = form.energy_sign

    def term():
        return Term(tuple(sign * random.uniform(0.2, 1, 4) * [300, 0.3, 1e-3, 1e-6]), sign * random.uniform(0, 0.05))

    return tuple(
        Pair(
            model,
            names,
            term(),
            term(),
            "test",
            reference_K,
            {name: random.uniform(*fit.likely) for name, fit in form.fields.items()},
            by_volume=reference_K > 0,
        )
        for names, reference_K in zip(combinations((A, B, C), 2), (330.0, 0.0, 360.0), strict=True)
    )


def mixture(model):
    return (A, B, B) if MODELS[model].most_components == 2 else (A, B, C)


@functools.cache
def parameters(model, names):
    return model_of(Solver(Inventory(map(find_component, names)), Settings(model, pairs_of(model))))


@jax.jit
def _evaluate(model, kelvin, x):
    energy = model.excess_gibbs(kelvin)
    return energy(x), ln_gamma(energy, x)


def evaluate(model, kelvin, x, names=None):
    with jax.enable_x64(True):
        energy, ln_gammas = _evaluate(parameters(model, names or mixture(model)), float(kelvin), np.array(x, float))
    return float(energy), np.array(ln_gammas)


def test_a_pure_liquid_is_ideal(model):
    for index, x in enumerate(np.eye(3)):
        energy, ln_gammas = evaluate(model, 300, x)
        assert (energy, ln_gammas[index]) == pytest.approx((0, 0), abs=1e-12)


def test_a_mixture_is_not_ideal_unless_the_model_is(model):
    assert (abs(evaluate(model, 300, [0.3, 0.4, 0.3])[0]) < 1e-3) == (model == "ideal")


@few
@given(kelvins, compositions)
def test_ln_gamma_is_the_partial_molar_energy(model, kelvin, x):
    def total(moles):
        return moles.sum() * evaluate(model, kelvin, moles / moles.sum())[0]

    energy, ln_gammas = evaluate(model, kelvin, x)
    assert x @ ln_gammas == pytest.approx(energy, abs=1e-12)
    assert ln_gammas == pytest.approx([(total(x + h) - total(x - h)) / 2e-6 for h in 1e-6 * np.eye(3)], abs=1e-7)


def test_its_arrays_are_linear_in_what_a_fit_varies(model):
    """A fit packs a model once for each parameter, and interpolates."""
    if not MODELS[model].pairs:
        with pytest.raises(InputError, match="no pair parameters"):
            Parametrization.of([find_component(A), find_component(B)], Settings(model))
        return
    unknowns = Parametrization.of([find_component(A), find_component(B)], Settings(model), pure=[0])

    def arrays(steps):
        species, settings = unknowns.apply(unknowns.column("neutral") + steps * unknowns.column("scale"))
        leaves = jax.tree.leaves(Solver(Inventory(species), settings).system(np.arange(2)))
        return np.concatenate([leaf.ravel() for leaf in leaves])

    steps = np.random.default_rng(0).uniform(0.5, 2, len(unknowns.parameters))
    origin, *corners = map(arrays, [0 * steps, *np.eye(len(steps))])
    np.testing.assert_allclose(arrays(steps), origin + steps @ (corners - origin), rtol=1e-9, atol=1e-9)


@few
@given(kelvins, compositions, st.permutations(range(3)))
def test_order_changes_nothing(model, kelvin, x, order):
    names = tuple(mixture(model)[i] for i in order)
    assert evaluate(model, kelvin, x[order], names)[1] == pytest.approx(evaluate(model, kelvin, x)[1][order], abs=1e-12)


@few
@given(kelvins, compositions)
def test_a_component_listed_twice_or_at_zero_changes_nothing(model, kelvin, x):
    first, second, _ = evaluate(model, kelvin, [x[0], x[1] + x[2], 0])[1]
    assert evaluate(model, kelvin, x, (A, B, B))[1] == pytest.approx([first, second, second], abs=1e-12)


def test_an_exact_zero_is_the_limit_of_a_trace(model):
    for x in ([0, 0.4, 0.6], [1, 0, 0]):
        trace = np.maximum(x, 1e-12)
        assert evaluate(model, 300, x)[1] == pytest.approx(evaluate(model, 300, trace / trace.sum())[1], abs=1e-8)
