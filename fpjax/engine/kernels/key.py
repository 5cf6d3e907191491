"""The key under which a kernel is stored: a digest of all that its machine code depends on."""

import functools
import hashlib
import os
import platform
import sys
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path
from types import CodeType
from typing import Any

import jax
import jaxlib.version

from fpjax.engine.kernels.store import PREFIX

_SOLVER_PACKAGES = ("fpjax.models", "fpjax.solve")


def kernel_key(function: Callable[..., Any], arrays: Any, device: Any, settings: tuple) -> str | None:
    """None if the kernel must not be stored, because code from outside the solver goes into it.

    Such code, as a user's own model is, may depend on any other module or file. No digest could show that it changed.
    """
    leaves, structure = jax.tree.flatten(arrays)
    modules = {function.__module__, *_modules_of(structure)} - {"builtins"}
    if any(".".join(name.split(".")[:2]) not in _SOLVER_PACKAGES for name in modules):
        return None
    program = function.__module__, function.__qualname__, _solver_digest(), settings
    arguments = structure, [(leaf.shape, leaf.dtype.name) for leaf in leaves]
    identity = repr((program, arguments, _environment(), device.device_kind, device.id))
    return PREFIX + hashlib.sha256(identity.encode()).hexdigest()[:32]


def _modules_of(structure: jax.tree_util.PyTreeDef) -> set[str]:
    """Those that define the classes of the arguments, and their bases."""
    if (node := structure.node_data()) is None:
        return set()
    return {base.__module__ for base in node[0].__mro__}.union(*map(_modules_of, structure.children()))


@functools.cache
def _solver_digest() -> str:
    """Of the code of every model and solver stage. Comments, docstrings and layout do not count."""
    sources = (source for package in _SOLVER_PACKAGES for source in sorted(Path(str(files(package))).rglob("*.py")))
    programs = [_instructions(source.read_bytes()) for source in sources]
    return hashlib.sha256(repr((sys.version_info[:2], programs)).encode()).hexdigest()


def _instructions(source: str | bytes) -> object:
    # At this level of optimization, Python's compiler drops docstrings.
    return _without_line_numbers(compile(source, "", "exec", dont_inherit=True, optimize=2))


def _without_line_numbers(value: object) -> object:
    """A code object, in a form that is the same in every process."""
    if isinstance(value, CodeType):
        names = value.co_name, value.co_names, value.co_varnames
        return value.co_code, names, [_without_line_numbers(constant) for constant in value.co_consts]
    return sorted(map(repr, value)) if isinstance(value, frozenset) else value


@functools.cache
def _environment() -> str:
    """JAX, and the processor: a home folder may be shared by several machines."""
    versions = jax.__version__, jaxlib.version.__version__, os.environ.get("XLA_FLAGS")
    return repr((versions, platform.machine(), _processor()))


def _processor() -> str:
    try:
        with Path("/proc/cpuinfo").open() as lines:
            return next((line for line in lines if line.startswith(("flags", "Features"))), "")
    except OSError:
        return platform.processor()
