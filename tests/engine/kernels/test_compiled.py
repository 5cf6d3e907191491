import os
import re
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pathlib import Path

import jax
import numpy as np
import pytest
from fixtures.compiling import as_for_users

import fpjax
from fpjax.engine.kernels import compiled
from fpjax.engine.kernels import store as kernel_store
from fpjax.engine.kernels.key import _instructions, kernel_key
from fpjax.models.criteria import Criterion
from fpjax.models.ideal import Ideal
from fpjax.solve.batching.batch import Batch, flash_points
from fpjax.solve.lanes import interpreter
from fpjax.solve.lanes.elementary import vectorized_exp
from fpjax.solve.system import KernelPlan, System

ONE_PHASE = KernelPlan(max_phases=1, lanes=1)
OWN_MODEL = """
from typing import NamedTuple
from own_helper import STRENGTH

class Own(NamedTuple):
    def excess_gibbs(self, kelvin):
        return lambda x: STRENGTH * x[0] * x[1]
"""


def double(array):
    return 2 * array


def equal_parts(model, rows=1):
    """The argument of `flash_points`, for equal parts of two liquids."""
    vapor = jax.tree.map(lambda leaf: leaf[None], fpjax.Mixture(["ethanol", "toluene"], "ideal").parameters.vapor)
    arrays = np.zeros(rows, np.int32), np.full((rows, 2), 0.5), np.int32(rows), Criterion(np.ones(()))
    return Batch(System(model, vapor), *arrays), None


@pytest.fixture
def run(tmp_path, monkeypatch, caplog):
    """As a new process would. Gives the first number of the last result, and whether it compiled."""
    monkeypatch.setenv("FPJAX_CACHE", str(tmp_path / "cache"))
    caplog.set_level("DEBUG", "fpjax")

    def run(function, arrays, *settings):
        monkeypatch.setattr(compiled, "_loaded", {})
        caplog.clear()
        results = compiled.run_compiled(function, arrays, jax.devices()[0], *settings)
        return jax.tree.leaves(results)[-1][0], "compiling" in caplog.text

    return run


def stored(tmp_path):
    return [path for path in (tmp_path / "cache").glob("kernel-*") if not path.suffix]


def test_a_kernel_is_stored_and_a_damaged_one_is_replaced(run, tmp_path):
    assert [run(vectorized_exp, np.zeros(2)), run(vectorized_exp, np.zeros(2))] == [(1, True), (1, False)]
    (kernel,) = stored(tmp_path)
    kernel.write_bytes(kernel.read_bytes()[:-9] + b"corrupted")
    assert [run(vectorized_exp, np.zeros(2)), run(vectorized_exp, np.zeros(2))] == [(1, True), (1, False)]


def test_a_kernel_compiles_for_the_results_of_a_stored_one(run):
    def with_a_loop(array):
        return jax.lax.fori_loop(
            0, 2, lambda index, own: jax.lax.dynamic_update_slice(own, 3 * own[:1], [index]), array
        )

    run(vectorized_exp, np.zeros(2))
    assert run(vectorized_exp, np.zeros(2)) == (1, False)
    results = compiled.start_compiled(vectorized_exp, np.zeros(2), jax.devices()[0])
    assert run(with_a_loop, results) == (3, True)


def test_a_full_cache_drops_the_kernel_longest_unused(run, tmp_path, monkeypatch):
    run(vectorized_exp, np.zeros(2))
    run(vectorized_exp, np.zeros(3))
    for kernel in stored(tmp_path):
        os.utime(kernel, (0, 0))
    monkeypatch.setattr(kernel_store, "MOST_BYTES", 2.5 * kernel.stat().st_size)
    run(vectorized_exp, np.zeros(2))
    run(vectorized_exp, np.zeros(4))
    assert len(stored(tmp_path)) == 2
    assert [run(vectorized_exp, np.zeros(size))[1] for size in (2, 4, 3)] == [False, False, True]


def test_a_users_model_is_never_stale(run, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (tmp_path / "own_model.py").write_text(OWN_MODEL)

    def run_own(strength):
        (tmp_path / "own_helper.py").write_text(f"STRENGTH = {strength}")
        try:
            return run(flash_points, equal_parts(import_module("own_model").Own()), ONE_PHASE)
        finally:
            del sys.modules["own_model"], sys.modules["own_helper"]

    (ideal, _), (nonideal, was_compiled) = run_own(0.0), run_own(1.0)
    assert nonideal < ideal - 1
    assert was_compiled
    assert not stored(tmp_path)


def test_only_the_solvers_own_code_is_stored():
    class Subclass(Ideal):
        pass

    def key(function, arrays):
        return kernel_key(function, arrays, jax.devices()[0], ())

    assert key(flash_points, equal_parts(Ideal()))
    assert not key(flash_points, equal_parts(Subclass()))
    assert not key(double, np.ones(2))


def test_new_comments_need_no_new_kernel_and_new_code_does():
    source = 'def f(x):\n    """{}"""\n    return {} * x  # {}'
    first, reworded, changed = (source.format(*parts) for parts in ("a2a", "b2b", "a3a"))
    assert _instructions(first) == _instructions("\n" + reworded) != _instructions(changed)


def test_the_solvers_digest_covers_all_that_it_imports():
    package = Path(fpjax.__file__).parent
    sources = [path.read_text("utf-8") for folder in ("models", "solve") for path in (package / folder).rglob("*.py")]
    imported = set(re.findall(r"^ *(?:from|import) (fpjax\S*)", "\n".join(sources), re.MULTILINE))
    assert all(name.startswith(("fpjax.models", "fpjax.solve", "fpjax.core.notes")) for name in imported)


def test_a_kernel_that_fell_back_on_vmap_is_not_stored(run, tmp_path, monkeypatch):
    work, plan = equal_parts(Ideal(), rows=2), KernelPlan(1, 2)
    monkeypatch.setenv("FPJAX_PLAIN_VMAP", "0")
    with monkeypatch.context() as broken:
        broken.delattr(interpreter, "apply_rule")
        slow, _ = run(flash_points, work, plan)
        assert not stored(tmp_path)
    assert run(flash_points, work, plan) == (pytest.approx(slow), True)
    assert len(stored(tmp_path)) == 1


def test_an_unoptimized_kernel_is_stored_apart(run, monkeypatch):
    for optimized, compiles in [(False, True), (True, True), (False, False), (True, False)]:
        monkeypatch.setattr(compiled, "_is_worth_optimizing", lambda _, optimized=optimized: optimized)
        assert run(vectorized_exp, np.zeros(2)) == (1, compiles)


def test_users_get_every_kernel_optimized_but_that_for_one_row():
    assert [as_for_users(equal_parts(Ideal(), rows)) for rows in (1, 2)] == [False, True]


def test_a_compile_holds_up_no_other_kernel(run):
    tracing, released = threading.Event(), threading.Event()

    def slow(array):
        tracing.set()
        return array * released.wait(60)

    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(compiled.run_compiled, slow, np.ones(2), jax.devices()[0])
        assert tracing.wait(60)
        assert compiled.run_compiled(double, np.ones(5), jax.devices()[0])[0] == 2
        released.set()
        assert waiting.result()[0] == 1
