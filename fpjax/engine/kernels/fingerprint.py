"""Digests of the source code that goes into a kernel. Comments, docstrings and layout do not count."""

import functools
import hashlib
import inspect
import sys
from collections.abc import Iterable
from importlib.resources import files
from pathlib import Path
from types import CodeType

import jax

_SOLVER_PACKAGES = ("fpjax.models", "fpjax.solve")


@functools.cache
def solver_digest() -> str:
    """Of every model and solver stage in the package."""
    sources = (source for package in _SOLVER_PACKAGES for source in sorted(Path(str(files(package))).rglob("*.py")))
    return _digest(source.read_bytes() for source in sources)


def outside_digest(function: object, structure: jax.tree_util.PyTreeDef) -> str | None:
    """Of the other modules that define `function` and the classes of its arguments, such as a user's own model.

    None if one of them has no source to read, as in a notebook.
    """
    modules = {function.__module__, *_modules_of(structure)} - {"builtins"}
    outside = sorted(name for name in modules if ".".join(name.split(".")[:2]) not in _SOLVER_PACKAGES)
    try:
        return _digest(inspect.getsource(sys.modules[name]) for name in outside)
    except (KeyError, OSError, SyntaxError, TypeError):
        return None


def _modules_of(structure: jax.tree_util.PyTreeDef) -> set[str]:
    if (node := structure.node_data()) is None:
        return set()
    return {base.__module__ for base in node[0].__mro__}.union(*map(_modules_of, structure.children()))


def _digest(sources: Iterable[str | bytes]) -> str:
    # At this level of optimization, Python's compiler drops docstrings.
    programs = [_instructions(compile(source, "", "exec", dont_inherit=True, optimize=2)) for source in sources]
    return hashlib.sha256(repr((sys.version_info[:2], programs)).encode()).hexdigest()


def _instructions(value: object) -> object:
    """A code object without its line numbers, in a form that is the same in every process."""
    if isinstance(value, CodeType):
        names = value.co_name, value.co_names, value.co_varnames
        return value.co_code, names, [_instructions(constant) for constant in value.co_consts]
    return sorted(map(repr, value)) if isinstance(value, frozenset) else value
