import jax
import jax.numpy as jnp
import numpy as np
import pytest

import fpjax
from fpjax.engine.kernels.shapes import MANY_ROWS
from fpjax.solve.implicit import flash_point

NAMES = ["water", "nitromethane", "heptane"]
# One, two and three liquids, an exact zero, and no flash point.
X = np.array([[0.01, 0.985, 0.005], [0.5, 0.01, 0.49], [0.4, 0.3, 0.3], [0, 0.5, 0.5], [1, 0, 0]])
STEP = 1e-6


@pytest.fixture(scope="module")
def mixture():
    return fpjax.Mixture(NAMES)


@pytest.fixture(scope="module")
def traced(mixture):
    """Values and gradients to composition and parameters, under jit, vmap and grad together."""
    both = jax.value_and_grad(lambda x, parameters: mixture.flash_point(x, parameters=parameters), argnums=(0, 1))
    function = jax.jit(jax.vmap(both, (0, None)))

    def run(x, parameters=mixture.parameters):
        with jax.enable_x64(True):
            return jax.device_get(function(x, parameters))

    return run


def test_the_cases_cover_one_two_and_three_liquids():
    phases = [fpjax.point(dict(zip(NAMES, x, strict=True)), basis="mole")["phases"].item() for x in X[:3]]
    assert phases == [1, 2, 3]


@pytest.mark.slow
def test_traced_and_plain_calls_agree(x64, mixture, traced):
    np.testing.assert_allclose(traced(X)[0], mixture.flash_point(X), atol=1e-7, rtol=0)
    assert np.isnan(mixture.flash_point(X)).tolist() == [False] * 4 + [True]


@pytest.mark.slow
def test_gradients_to_composition_match_finite_differences(x64, mixture, traced):
    _, (gradient, _) = traced(X)
    here, near, far = (mixture.flash_point(X[:, None] + k * STEP * np.eye(3)) for k in range(3))
    np.testing.assert_allclose(gradient, (4 * near - 3 * here - far) / (2 * STEP), rtol=1e-4, atol=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(("part", "field"), [("model", "a"), ("model", "group_areas"), ("vapor", "flash_K")])
def test_gradients_to_parameters_match_finite_differences(mixture, traced, part, field):
    owner = getattr(mixture.parameters, part)
    direction = getattr(owner, field) * np.random.default_rng(0).normal(size=getattr(owner, field).shape)

    def moved(step):
        changed = owner._replace(**{field: getattr(owner, field) + step * direction})
        return traced(X, mixture.parameters._replace(**{part: changed}))[0][:4]

    gradient = getattr(getattr(traced(X)[1][1], part), field)
    assert np.isfinite(gradient).all()  # the row without a flash point spoils nothing
    along = (gradient[:4] * direction).reshape(4, -1).sum(axis=1)
    np.testing.assert_allclose(along, (moved(STEP) - moved(-STEP)) / (2 * STEP), rtol=1e-4, atol=1e-4)


@pytest.mark.slow
def test_second_derivatives_are_right(x64, mixture):
    def gradient(x):
        return jax.grad(mixture.flash_point)(x, False)

    tangent = np.array([1.0, -1.0, 0.0])
    along = jax.jit(lambda x: jax.jvp(gradient, (x,), (tangent,)))
    difference = (along(X[0] + STEP * tangent)[0] - along(X[0] - STEP * tangent)[0]) / (2 * STEP)
    np.testing.assert_allclose(along(X[0])[1], difference, rtol=1e-4)


def test_vmap_over_parameters(x64):
    mixture, shifts = fpjax.Mixture(["ethanol", "toluene"], model="ideal"), jnp.array([0.0, 5.0])

    def shifted(shift):
        vapor = mixture.parameters.vapor
        return flash_point(
            mixture.parameters._replace(vapor=vapor._replace(flash_K=vapor.flash_K + shift)), jnp.eye(2), False
        )

    np.testing.assert_allclose(jax.vmap(shifted)(shifts), mixture.parameters.vapor.flash_K + shifts[:, None])


@pytest.mark.slow
def test_a_large_sweep_equals_small_calls(x64, mixture):
    x = np.random.default_rng(0).dirichlet([1, 100, 1], MANY_ROWS + 8).reshape(-1, 4, 3)
    x[0, 0], x[0, 1], x[0, 2] = [-0.1, 1, 0.1], [1, 0, 0], 100 * x[0, 2]
    swept = mixture.flash_point(x, split=False)
    assert swept.shape == x.shape[:-1]
    assert np.isnan(swept).sum() == 2
    np.testing.assert_allclose(swept[::50], mixture.flash_point(x[::50], split=False), atol=1e-7, rtol=0)


@pytest.mark.slow
def test_a_large_sweep_splits_as_small_calls_do(x64):
    """It takes its first steps in float32, which must leave no trace."""
    mixture, x = fpjax.Mixture(["water", "1-butanol"]), np.random.default_rng(0).dirichlet([2, 1], MANY_ROWS)
    swept = mixture.flash_point(x)[::8]
    np.testing.assert_allclose(swept, mixture.flash_point(x[::8]), atol=1e-7, rtol=0)
    assert np.nanmax(np.abs(swept - mixture.flash_point(x[::8], split=False))) > 0.01


@pytest.mark.slow
def test_it_follows_jaxs_precision(mixture):
    assert not jax.config.jax_enable_x64
    single = mixture.flash_point(X[:4].tolist())
    assert single.dtype == np.float32
    with jax.enable_x64(True):
        np.testing.assert_allclose(single, mixture.flash_point(X[:4]), atol=0.02, rtol=0)


def test_misuse_is_refused(mixture):
    with pytest.raises(fpjax.InputError, match="3 mole fractions"):
        mixture.flash_point([0.5, 0.5])
    with pytest.raises(fpjax.MissingData, match="toluene"):
        fpjax.Mixture(["tolune", "ethanol"])
    with pytest.raises(fpjax.InputError, match="unknown model"):
        fpjax.Mixture(NAMES, model="raoult")
