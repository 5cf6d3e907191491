import jax
import jax.numpy as jnp
import numpy as np
import pytest
from jax import lax

import fpjax
from fpjax.core.notes.results import Running
from fpjax.models.criteria import FLASH
from fpjax.solve.batching.batch import Batch, solve_batch
from fpjax.solve.lanes import interpreter
from fpjax.solve.lanes import transform as lanes
from fpjax.solve.lanes.elementary import vectorized_exp, vectorized_log
from fpjax.solve.lanes.rules import LONGEST_LOOP
from fpjax.solve.lanes.transform import side_by_side
from fpjax.solve.linear import solve_downhill
from fpjax.solve.system import KernelPlan

pytestmark = pytest.mark.usefixtures("x64", "optimized")


def halve_until_small(matrix, x):
    return lax.while_loop(lambda loop: loop[1].max() > 0.1, lambda loop: (loop[0] + 1, loop[1] / 2), (0, matrix @ x))


FUNCTIONS = {
    "products": lambda matrix, x: (matrix @ x, x @ matrix, matrix @ matrix.T, jnp.einsum("ij,ij->j", matrix, matrix)),
    "hessian": lambda matrix, x: jax.hessian(lambda x: x @ jnp.log(matrix @ x))(x),
    "reductions": lambda matrix, x: (matrix.max(axis=0), matrix.min(), (x > 0.5).any(), (matrix > 0.1).all(axis=1)),
    "counting": lambda matrix, x: jnp.arange(len(x)) * x,
    "rearranging": lambda matrix, x: (jnp.concatenate([matrix, x[None]]).T.ravel()[1:], jnp.stack([x, matrix[0]])),
    "no rule of its own": lambda matrix, x: (jnp.cumsum(x), jnp.sort(matrix, axis=0), jnp.sin(x)),
    "a fixed number of steps": lambda matrix, x: lax.fori_loop(0, 3, lambda k, x: jnp.exp(-matrix @ x) + k, x),
    "steps counted by an argument": lambda matrix, x: lax.fori_loop(
        0, (5 * matrix[0, 0]).astype(int), lambda k, x: jnp.exp(-matrix @ x) + k, x
    ),
    "a scan over an array": lambda matrix, x: lax.scan(lambda x, row: (x * row, x.sum()), x, matrix, reverse=True),
    "lanes that finish apart": halve_until_small,
}


@pytest.mark.parametrize("name", FUNCTIONS)
@pytest.mark.parametrize(("size", "matrix_lanes"), [(3, 5), (3, 1), (37, 5)])
def test_side_by_side_equals_vmap(name, size, matrix_lanes, monkeypatch):
    monkeypatch.delattr(lanes, "_plain_vmap")
    random = np.random.default_rng(0)
    matrix, x = random.random((size, size, matrix_lanes)), random.random((size, 5)) * np.logspace(-2, 2, 5)
    expected = jax.jit(jax.vmap(FUNCTIONS[name], -1, -1))(np.broadcast_to(matrix, (size, size, 5)), x)
    actual = jax.jit(side_by_side(FUNCTIONS[name]))(matrix, x)
    for ours, theirs in zip(jax.tree.leaves(actual), jax.tree.leaves(expected), strict=True):
        np.testing.assert_allclose(ours, theirs, rtol=1e-11, atol=1e-12)


def test_no_sum_is_too_long_to_vectorize():
    program = jax.make_jaxpr(side_by_side(lambda matrix, x: (matrix @ x).max()))(np.ones((40, 40, 5)), np.ones((40, 5)))
    sums = [own for own in program.eqns if own.primitive.name == "reduce"]
    assert 4 < max(own.invars[0].aval.shape[own.params["dimensions"][0]] for own in sums) <= LONGEST_LOOP


@pytest.mark.parametrize("forced", [False, True])
def test_plain_vmap_stands_in_where_the_interpreter_cannot_run(forced, monkeypatch, caplog):
    random = np.random.default_rng(0)
    matrix, x = random.random((3, 3, 1)), random.random((3, 5)) * np.logspace(-2, 2, 5)
    expected = side_by_side(halve_until_small)(matrix, x)
    monkeypatch.delattr(interpreter, "apply_rule")
    monkeypatch.setenv("FPJAX_PLAIN_VMAP", str(int(forced)))
    lanes._log_once.cache_clear()
    for _ in range(2):
        jax.tree.map(np.testing.assert_allclose, side_by_side(halve_until_small)(matrix, x), expected)
    assert [record.msg.code for record in caplog.records] == ([] if forced else [Running.PLAIN_VMAP])


def test_the_tests_allow_no_fallback(monkeypatch):
    monkeypatch.delattr(interpreter, "apply_rule")
    with pytest.raises(NameError, match="apply_rule"):
        side_by_side(jnp.sin)(np.ones(5))


def in_lanes_with(name, **parameters):
    """Evaluate a program in which each primitive of that `name` has other parameters, as under a later JAX."""

    def function(x):
        x = lax.fori_loop(0, 2, lambda _, x: x / 2, jax.nn.relu(jnp.where(x > 0, x, 1)))
        x = halve_until_small(jnp.eye(3), jnp.log(jnp.exp(x)))[1]
        return (x[None] * jnp.arange(3)).reshape(3).sum() + x.max() + x @ x

    program = jax.make_jaxpr(function)(np.ones(3))
    assert name in [own.primitive.name for own in program.eqns]
    changed = [
        own.replace(params=own.params | parameters) if own.primitive.name == name else own for own in program.eqns
    ]
    return interpreter.evaluate_in_lanes(program.replace(jaxpr=program.jaxpr.replace(eqns=changed)), [jnp.ones((3, 5))])


@pytest.mark.parametrize(
    "name",
    "broadcast_in_dim custom_jvp_call dot_general exp iota jit log reduce_max reduce_sum reshape scan while".split(),  # noqa: SIM905
)
def test_an_unknown_parameter_is_not_ignored(name):
    assert jax.eval_shape(lambda: in_lanes_with(name))[0].shape == (5,)
    with pytest.raises((TypeError, ValueError), match=r"novel|too many values"):
        jax.eval_shape(lambda: in_lanes_with(name, novel=True))


def test_a_result_of_another_type_is_refused():
    def widening_product(x):
        return jnp.dot(x, x, preferred_element_type=jnp.float64)

    with pytest.raises(TypeError, match="dot_general gave float32"):
        side_by_side(widening_product)(np.ones((3, 5), np.float32))


def test_side_effects_are_kept():
    seen = []

    def reporting(x):
        return lax.fori_loop(0, 2, lambda _, x: (jax.debug.callback(seen.append, x), x + 10)[1], x)

    jax.block_until_ready(jax.jit(side_by_side(reporting))(np.arange(3.0)))
    jax.effects_barrier()
    assert sorted(map(float, seen)) == [0, 1, 2, 10, 11, 12]


@pytest.mark.parametrize("width", [2, pytest.param(5, marks=pytest.mark.slow)])
def test_every_stage_runs_in_lanes(width, monkeypatch):
    monkeypatch.delattr(lanes, "_plain_vmap")
    names = ["water", "ethanol", "toluene", "acetone", "heptane"][:width]
    systems = jax.tree.map(lambda leaf: leaf[None], fpjax.Mixture(names).parameters)
    batch = Batch(systems, np.zeros(8, np.int32), np.ones((8, width)), np.int32(8), FLASH)
    assert jax.eval_shape(lambda batch: solve_batch(batch, KernelPlan(2, 4, presolve=True)), batch).partition.shape == (
        8,
        2,
        width,
    )


@pytest.mark.slow
def test_the_solver_gives_the_same_answers_under_plain_vmap(monkeypatch):
    mixture, x = fpjax.Mixture(["methanol", "octane"]), np.array([[0.99, 0.01], [0.5, 0.5]])
    expected = mixture.flash_point(x)
    monkeypatch.setenv("FPJAX_PLAIN_VMAP", "1")
    np.testing.assert_allclose(mixture.flash_point(x), expected, atol=1e-8, rtol=0)


def test_xla_computes_a_kept_value_once(monkeypatch):
    def read_twice(x):
        shared = (((x + 1) * x + 2) * x + 3) * x
        return shared[:, None] + x, shared[:, None] - x

    def multiplications():
        return jax.jit(side_by_side(read_twice)).lower(np.ones((3, 64))).compile().as_text().count(" multiply(")

    assert multiplications() == 3
    monkeypatch.setattr(interpreter, "_kept", interpreter._Value)
    assert multiplications() > 3


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_the_logarithm_and_the_exponential_are_good_to_rounding(dtype):
    decades, rounding = int(np.log10(np.finfo(dtype).max)) - 2, 4 * np.finfo(dtype).eps
    x = np.concatenate([np.logspace(-decades, decades, 2001), np.linspace(0.5, 2, 2001), 1 + np.logspace(-15, -1, 50)])
    x, y = x.astype(dtype), np.log(x).astype(dtype)
    np.testing.assert_allclose(vectorized_log(x), np.log(x.astype(float)), rtol=rounding)
    np.testing.assert_allclose(vectorized_exp(y), np.exp(y.astype(float)), rtol=rounding)
    ends = np.array([0, -1e30, 1e30, -np.inf, np.inf, np.nan], dtype)
    np.testing.assert_array_equal(vectorized_log(ends[[0, 1, 4, 5]]), [-np.inf, np.nan, np.inf, np.nan])
    np.testing.assert_array_equal(vectorized_exp(ends), [1, 0, np.inf, 0, np.inf, np.nan])


@pytest.mark.parametrize("size", [2, 4, 9])
def test_linear_systems_are_solved_or_turned_downhill(size):
    random = np.random.default_rng(size)
    root, gradient = random.normal(size=(size, size)), random.normal(size=(size, 1))
    hessian = root @ root.T + np.eye(size)
    step, definite = solve_downhill(jnp.array(hessian), -gradient)
    assert definite
    np.testing.assert_allclose(hessian @ step, -gradient, atol=1e-12)

    step, definite = solve_downhill(jnp.array(hessian - 2 * hessian.diagonal().max() * np.eye(size)), -gradient)
    assert not definite
    assert (step.T @ gradient).item() < 0
