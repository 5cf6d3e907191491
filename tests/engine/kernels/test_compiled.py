import os
import runpy
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from typing import NamedTuple

import jax
import numpy as np
import pytest

from fpjax.engine.kernels import compiled
from fpjax.engine.kernels import store as kernel_store

OWN_MODEL = '''
from typing import NamedTuple

class Own(NamedTuple):
    """{remark}"""
    x: object

    def value(self):  # {remark}
        return {factor} * self.x
'''


def double(array):
    return 2 * array


def value_of(model):
    return model.value()


@pytest.fixture
def run(tmp_path, monkeypatch, caplog):
    """As a new process would. Gives the first number of the result, and whether it compiled."""
    monkeypatch.setenv("FPJAX_CACHE", str(tmp_path / "cache"))
    caplog.set_level("DEBUG", "fpjax")

    def run(function, arrays):
        monkeypatch.setattr(compiled, "_loaded", {})
        caplog.clear()
        return compiled.run_compiled(function, arrays, jax.devices()[0])[0], "compiling" in caplog.text

    return run


def stored(tmp_path):
    return [path for path in (tmp_path / "cache").glob("kernel-*") if not path.suffix]


def test_a_kernel_is_stored_and_a_damaged_one_is_replaced(run, tmp_path):
    assert [run(double, np.ones(2)), run(double, np.ones(2))] == [(2, True), (2, False)]
    (kernel,) = stored(tmp_path)
    kernel.write_bytes(kernel.read_bytes()[:-9] + b"corrupted")
    assert [run(double, np.ones(2)), run(double, np.ones(2))] == [(2, True), (2, False)]


def test_a_full_cache_drops_the_kernel_longest_unused(run, tmp_path, monkeypatch):
    run(double, np.ones(2))
    run(double, np.ones(3))
    for kernel in stored(tmp_path):
        os.utime(kernel, (0, 0))
    monkeypatch.setattr(kernel_store, "MOST_BYTES", 2.5 * kernel.stat().st_size)
    run(double, np.ones(2))
    run(double, np.ones(4))
    assert len(stored(tmp_path)) == 2
    assert [run(double, np.ones(size))[1] for size in (2, 4, 3)] == [False, False, True]


def test_a_users_model_compiles_again_for_new_code_and_not_for_new_comments(run, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def run_own(factor, remark):
        (tmp_path / "own_model.py").write_text(OWN_MODEL.format(factor=factor, remark=remark))
        try:
            return run(value_of, import_module("own_model").Own(np.ones(2)))
        finally:
            del sys.modules["own_model"]

    assert [run_own(2, "a"), run_own(2, "bb"), run_own(3, "ccc")] == [(2, True), (2, False), (3, True)]


def test_a_model_that_cannot_be_pickled_or_read_runs_and_is_not_stored(run, tmp_path):
    class Local(NamedTuple):
        x: object

        def value(self):
            return 5 * self.x

    (tmp_path / "script.py").write_text(OWN_MODEL.format(factor=7, remark=""))
    assert run(value_of, Local(np.ones(2))) == (5, True)
    assert run(value_of, runpy.run_path(tmp_path / "script.py")["Own"](np.ones(2))) == (7, True)
    assert not stored(tmp_path)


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
