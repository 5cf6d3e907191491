"""The caller's own JAX settings and transformations change no result."""

import contextlib
import functools
import re

import jax
import jax.numpy as jnp
import numpy as np
import pytest

import fpjax
from fpjax.engine.kernels import compiled

NAMES, X = ["methanol", "octane"], np.array([[0.99, 0.01], [0.5, 0.5]])


@contextlib.contextmanager
def strict_and_without_jit():
    with jax.disable_jit(), jax.numpy_rank_promotion("raise"), jax.numpy_dtype_promotion("strict"):
        yield


def test_a_constant_composition_inside_jit(x64):
    mixture, x = fpjax.Mixture(NAMES), jnp.array(X)
    margin = jax.jit(lambda kelvin: kelvin - mixture.flash_point(x))(300.0)
    np.testing.assert_allclose(margin, 300 - mixture.flash_point(X), atol=1e-12)


@pytest.mark.slow
def test_a_table_function_compiles_under_strict_settings(tmp_path, monkeypatch):
    def solve():
        return fpjax.point({"methanol": 1, "octane": 1}, basis="mole", model="ideal")["flash_point_C"].item()

    expected = solve()
    monkeypatch.setenv("FPJAX_CACHE", str(tmp_path))
    monkeypatch.setattr(compiled, "_loaded", {})
    with strict_and_without_jit():
        assert solve() == expected


@pytest.mark.slow
def test_a_mixture_is_plain_traced_and_differentiated_under_strict_settings(x64):
    flash_point, step = functools.partial(fpjax.Mixture(NAMES).flash_point, split=False), 1e-6 * np.array([1, 0])
    expected, slope = flash_point(X), (flash_point(X + step) - flash_point(X - step)) / 2e-6
    with strict_and_without_jit():
        plain = flash_point(X)
        value, gradient = jax.vmap(jax.value_and_grad(flash_point))(X)
    np.testing.assert_array_equal(plain, expected)
    np.testing.assert_allclose(value, expected, atol=1e-7, rtol=0)
    np.testing.assert_allclose(gradient[:, 0], slope, rtol=1e-4, atol=1e-4)


@pytest.mark.parametrize("derivative", [jax.grad, jax.jacfwd])
def test_float32_derivatives_leave_a_gpu_no_product_to_round(derivative):
    mixture = fpjax.Mixture(NAMES)
    function = jax.jit(derivative(lambda x, parameters: mixture.flash_point(x, False, parameters), (0, 1)))
    module = function.trace(X[0], mixture.parameters).lower(lowering_platforms=("cuda",)).as_text()
    products = re.findall(r"stablehlo\.dot_general.*", module)
    assert products
    assert all("precision = [HIGHEST, HIGHEST]" in product for product in products)
