import os
import re
import subprocess
import sys

import jax
import numpy as np
import pytest
from fixtures.solving import solver_of
from jax.extend.core import subjaxprs

import fpjax
from fpjax.chemistry.mixtures.models import MODELS
from fpjax.core import cache
from fpjax.engine.kernels.shapes import SHAPES, exact_shape
from fpjax.engine.kernels.stages import _plan_for
from fpjax.models.criteria import Criterion
from fpjax.solve.batching.batch import Batch, advance, begin, conclude, solve_batch
from fpjax.solve.implicit import Roots, gradients
from fpjax.solve.system import KernelPlan

ON_TWO_DEVICES = """
import jax, numpy as np
from fixtures.solving import solved
from fpjax.engine.kernels import compiled

names, x = ["ethanol", "toluene"], np.random.default_rng(0).random((80_000, 2))
spread = solved(names, x, model="ideal", device="cpu").rows.kelvin
assert {device.id for _, device in compiled._loaded} == {0, 1}
assert np.array_equal(spread[::8], solved(names, x[::8], model="ideal").rows.kelvin)
assert not jax.config.jax_enable_x64
"""


@pytest.mark.slow
def test_work_is_spread_over_all_devices():
    environment = os.environ | {"JAX_NUM_CPU_DEVICES": "2", "PYTHONPATH": os.pathsep.join(sys.path)}
    done = subprocess.run([sys.executable, "-c", ON_TWO_DEVICES], env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


def test_a_missing_gpu_is_an_error_and_not_a_silent_cpu(cli):
    if jax.default_backend() == "gpu":
        pytest.skip("this machine has a GPU")
    result = cli("point", "ethanol=1", "--basis", "mole", "--device", "gpu")
    assert result.code == 2
    assert "cuda" in result.err


def system_for(model, root):
    if model not in ("margules", "van-laar", "tk-wilson"):
        return fpjax.Mixture(["ethanol", "water"], model).parameters
    data = "data/liaw-2008.toml" if model == "tk-wilson" else "data/hristova-2010.toml"
    names = ["methanol", "octane" if model == "tk-wilson" else "water"]
    return fpjax.Mixture(names, model, data=root / data).parameters


def blank_batch(system, shape, dtype="float64"):
    """The shapes and types that a kernel is compiled for."""
    systems = jax.tree.map(lambda leaf: jax.ShapeDtypeStruct((shape.mixtures, *leaf.shape), dtype), system)
    z, mixture = jax.ShapeDtypeStruct((shape.rows, shape.width), dtype), np.zeros(shape.rows, np.int32)
    return Batch(systems, mixture, z, np.int32(1), Criterion(np.ones((), dtype)))


def loops_in(jaxpr):
    """XLA drives a GPU's loops and branches from the host, so each one costs far more there than on a CPU."""
    own = sum(equation.primitive.name in ("while", "scan", "cond") for equation in jaxpr.eqns)
    return own + sum(map(loops_in, subjaxprs(jaxpr)))


def loops_for_cuda(function, arrays, *settings):
    """Having checked that it calls no library and no Python."""
    traced = jax.jit(lambda arrays: function(arrays, *settings)).trace(arrays)
    assert "custom_call" not in traced.lower(lowering_platforms=("cuda",)).as_text()
    return loops_in(traced.jaxpr.jaxpr)


@pytest.mark.slow
@pytest.mark.parametrize("model", [name for name, spec in MODELS.items() if name == "tuned" or not spec.groups])
def test_no_model_calls_the_host_or_adds_a_loop_on_cuda(x64, pytestconfig, model):
    shape = SHAPES[0].on("gpu")
    batch = blank_batch(system_for(model, pytestconfig.rootpath), shape)
    plan = KernelPlan(2 if MODELS[model].can_split else 1, shape.lanes)
    assert loops_for_cuda(solve_batch, batch, plan) == (19 if MODELS[model].can_split else 2)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "shape", "dtype", "loops"),
    [
        # Of `begin`, the quick and the full test, the splits into two and three phases, and `conclude`. A stage
        # loops over its attempts, its blocks and its iterations, and twice in `put_rows`.
        ("tuned", SHAPES[2], "float64", [2, 5, 5, 6, 6, 1]),
        ("tuned", exact_shape(3, 6), "float64", [3, 5, 10, 6, 6, 1]),
        ("dortmund2", SHAPES[1], "float32", [2, 5, 5, 5, 6, 1]),
    ],
    ids=["eight components", "a large run", "float32"],
)
def test_the_stages_call_no_host_and_gain_no_loop_unnoticed_on_cuda(model, shape, dtype, loops):
    names = ["water", "ethanol", "toluene", "acetone", "heptane", "methanol", "hexane", "octane"][: shape.width]
    shape, packer = shape.on("gpu"), solver_of(names, model=model).packer
    system = jax.tree.map(lambda leaf: leaf[0], packer.pack(np.arange(shape.width)[None], shape.groups))
    batch, plan = blank_batch(system, shape, dtype), KernelPlan(shape.max_phases, shape.lanes, shape.presolve)
    with jax.enable_x64(dtype == "float64"):
        work = batch, jax.eval_shape(lambda batch: begin(batch, plan), batch)
        stages = [loops_for_cuda(advance, work, stage, _plan_for(stage, shape)) for stage in range(4)]
        assert [loops_for_cuda(begin, batch, plan), *stages, loops_for_cuda(conclude, work, plan)] == loops


@pytest.mark.slow
def test_the_engines_gradients_call_no_host_on_cuda(x64):
    systems = jax.tree.map(lambda leaf: leaf[None], fpjax.Mixture(["ethanol", "water"]).parameters)
    roots = Roots(systems, np.ones((1, 2)), np.ones(1), np.ones((1, 2, 2)), np.ones(1, np.int32))
    assert [loops_for_cuda(gradients, roots, by) for by in ("z", "systems")] == [1, 1]


@pytest.mark.slow
def test_gradients_export_for_cuda_without_calling_the_host(x64):
    mixture = fpjax.Mixture(["ethanol", "water"])
    module = jax.export.export(jax.jit(jax.grad(mixture.flash_point)), platforms=["cuda"])(np.ones(2)).mlir_module()
    assert all(target.startswith("cu") for target in re.findall(r"custom_call @(\w+)", module))


def test_a_cache_that_cannot_be_written_is_no_error(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("FPJAX_CACHE", str(tmp_path / "file" / "cache"))
    with cache.one_at_a_time("key"):
        cache.remember("key", b"value")
    assert cache.recall("key") is None
