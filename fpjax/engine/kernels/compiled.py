"""Compiles a kernel once, and keeps it in memory and on disk.

JAX's own persistent cache is looked up after tracing, which alone takes longer than a warm command should.
"""

import contextlib
import functools
import logging
import math
import secrets
import threading
import time
from collections.abc import Callable, Hashable, Iterator
from typing import Any

import jax

from fpjax.core.cache import one_at_a_time
from fpjax.engine.kernels.key import kernel_key
from fpjax.engine.kernels.store import load_kernel, store_kernel
from fpjax.solve.lanes.transform import plain_vmap_wanted, recording_fallbacks
from fpjax.solve.precision import solver_settings

# A kernel is hundreds of short loops along the lanes, and the engine has a thread for each core.
_CPU_OPTIONS: dict[str, Any] = {
    "xla_cpu_prefer_vector_width": 512,
    "xla_disable_hlo_passes": "cpu-parallel-task-assigner",  # waking another thread takes longer than a loop
    "xla_cpu_scheduler_type": "CPU_SCHEDULER_TYPE_MEMORY_OPTIMIZED",  # keeps a block's values in the cache
    "xla_backend_optimization_level": 1,  # higher levels unroll the loops, which then do not vectorize
    "xla_cpu_use_fusion_emitters": False,  # these three halve the time to compile
    "xla_llvm_disable_expensive_passes": True,
    "xla_cpu_parallel_codegen_split_count": 1,
}
_QUIET_S = 15.0
_UNOPTIMIZED = {"xla_backend_optimization_level": 0}

_loaded: dict[Hashable, Any] = {}
_locks: dict[Hashable, threading.Lock] = {}  # one for each kernel, so that only those who need it wait for it
_announced = -math.inf
_log = logging.getLogger("fpjax")


def run_compiled(function: Callable[..., Any], arrays: Any, device: Any, *settings: Hashable) -> Any:
    """`function(arrays, *settings)` on `device`, as NumPy arrays. It compiles once for each shape and settings.

    It runs at once, even inside a caller's `jax.jit`. `function` may not call LAPACK, as `jnp.linalg` does: jaxlib
    links that only when it compiles.
    """
    return jax.device_get(start_compiled(function, arrays, device, *settings))


def start_compiled(function: Callable[..., Any], arrays: Any, device: Any, *settings: Hashable) -> Any:
    """As `run_compiled`, but the results stay on the device, where they may not be ready yet."""
    leaves, structure = jax.tree.flatten(arrays)
    shapes = tuple((leaf.shape, leaf.dtype) for leaf in leaves)
    wanted = (function, settings, structure, shapes, plain_vmap_wanted()), device
    with _running(leaves):
        with _locks.setdefault(wanted, threading.Lock()):
            if wanted not in _loaded:
                _loaded[wanted] = _load_or_compile(function, arrays, device, settings)
        return _loaded[wanted](arrays)


def on_device(arrays: Any, device: Any) -> Any:
    """For arrays that several kernels will take. A CPU reads NumPy's where they are."""
    if device.platform == "cpu":
        return arrays
    with _running(jax.tree.leaves(arrays)):
        return jax.device_put(arrays, device)


@contextlib.contextmanager
def _running(leaves: list[Any]) -> Iterator[None]:
    with jax.core.eval_context(), solver_settings(), jax.enable_x64(any(leaf.dtype == "float64" for leaf in leaves)):
        yield


def _load_or_compile(function: Callable[..., Any], arrays: Any, device: Any, settings: tuple) -> Any:
    unoptimized = not _is_worth_optimizing(arrays)
    key = kernel_key(function, arrays, device, (settings, plain_vmap_wanted(), unoptimized, _CPU_OPTIONS))
    if key is None:
        return _compile(function, arrays, device, settings)
    if kernel := load_kernel(key, device):
        return kernel
    with one_at_a_time(key):
        if not (kernel := load_kernel(key, device)):
            with recording_fallbacks() as fallbacks:
                kernel = _compile(function, arrays, device, settings)
            if not fallbacks:  # a stored one would make later runs slow too, and without the warning
                store_kernel(key, kernel)
    return kernel


def _is_worth_optimizing(arrays: Any) -> bool:
    """Not for a single row: optimizing would take longer than it saves."""
    return any(leaf.shape[:1] > (1,) for leaf in jax.tree.leaves(arrays))


def _compile(function: Callable[..., Any], arrays: Any, device: Any, settings: tuple) -> Any:
    _announce(function, arrays)

    def kernel(arrays: Any) -> Any:
        return function(arrays, *settings)

    # A new name keeps the kernel from being found in JAX's own cache: one that comes from there cannot be stored.
    kernel.__name__ = f"{function.__name__}_{secrets.token_hex(4)}"
    # By way of the host: in JAX 0.12 a stored kernel's results carry a layout, with which no loop can be traced.
    lowered = jax.jit(kernel).lower(jax.device_put(jax.device_get(arrays), device))
    if device.platform != "cpu":
        return lowered.compile()
    options: dict[str, Any] = _CPU_OPTIONS | ({} if _is_worth_optimizing(arrays) else _UNOPTIMIZED)
    try:
        return lowered.compile(options)
    except jax.errors.JaxRuntimeError:  # XLA promises none of these options
        return lowered.compile({name: value for name, value in options.items() if _is_known(name, value, device)})


def _announce(function: Callable[..., Any], arrays: Any) -> None:
    """Once for a run of compiles, however many stages it has."""
    global _announced
    if time.monotonic() - _announced > _QUIET_S:
        _announced = time.monotonic()
        _log.info("compiling the solver for mixtures of this size; later runs reuse it")
    _log.debug("compiling %s for %s", function.__name__, [leaf.shape for leaf in jax.tree.leaves(arrays)])


@functools.cache
def _is_known(name: str, value: Hashable, device: Any) -> bool:
    try:
        jax.jit(abs).lower(jax.device_put(0, device)).compile({name: value})  # type: ignore[dict-item]
    except jax.errors.JaxRuntimeError:
        return False
    return True
