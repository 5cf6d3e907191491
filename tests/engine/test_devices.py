import os
import re
import subprocess
import sys

import jax
import numpy as np
import pytest

import fpjax
from fpjax.chemistry.mixtures.models import MODELS
from fpjax.core import cache
from fpjax.engine.kernels.shapes import SHAPES
from fpjax.models.criteria import FLASH
from fpjax.solve.batching.batch import Batch, solve_batch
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


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "kernel", "liquids", "dtype"),
    [
        ("dortmund2", solve_batch, 3, "float64"),
        ("dortmund2", solve_batch, 2, "float32"),
        *(
            (model, solve_batch, 1 if model == "wilson" else 2, "float64")
            for model, spec in MODELS.items()
            if spec.is_correlative
        ),
        ("ideal", solve_batch, 1, "float64"),
    ],
)
def test_kernels_export_for_cuda_without_calling_the_host(pytestconfig, model, kernel, liquids, dtype):
    shape, system = SHAPES[0].on("gpu"), system_for(model, pytestconfig.rootpath)
    systems = jax.tree.map(lambda leaf: jax.ShapeDtypeStruct((shape.mixtures, *leaf.shape), dtype), system)
    arrays = (systems, np.zeros(shape.rows, np.int32), np.zeros((shape.rows, 2), dtype), np.int32(1))
    with jax.enable_x64(dtype == "float64"):
        function = jax.jit(
            lambda *arrays: kernel(
                Batch(jax.tree.unflatten(structure, arrays[3:]), *arrays[:3], FLASH),
                KernelPlan(liquids, shape.lanes, model == "dortmund2"),
            )
        )
        leaves, structure = jax.tree.flatten(systems)
        module = jax.export.export(function, platforms=["cuda"])(*arrays[1:], *leaves).mlir_module()
    assert "stablehlo.while" in module
    assert "custom_call" not in module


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
