"""Checks the arguments of a public function against its annotations, so that a wrong type is a clear `InputError`.

Only the type is judged here. Whether a value is in range is for the function to say.
"""

import difflib
import functools
import inspect
import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Integral, Real
from os import PathLike
from types import NoneType, UnionType
from typing import Any, Literal, ParamSpec, TypeVar, Union, get_args, get_origin

from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.core.notes.note import listed
from fpjax.core.settings import Options

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

_CHECKED_WHERE_USED = ("data", "scheduler")  # their types belong to libraries or layers that are not imported here
_LISTS = (Iterable, Sequence, tuple)
_WORDS: dict[Any, str] = {
    bool: "True or False",
    int: "a whole number",
    float: "a number",
    str: "text",
    PathLike: "a path",
    Mapping: "a dict",
}
_REFUSED: Any = object()


class CallError(InputError, TypeError):
    """An argument is missing or unknown. Python itself calls that a `TypeError`, so it is one too."""


def checks_arguments(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Make `function` refuse arguments of other types than it declares. Its `**options` are the shared `Options`."""
    signature = inspect.signature(function)
    declared = {name: own for name, own in signature.parameters.items() if own.kind is not own.VAR_KEYWORD}
    annotations = {name: own.annotation for name, own in declared.items() if name != "self"}
    if len(declared) < len(signature.parameters):
        annotations |= Options.__annotations__

    @functools.wraps(function)
    def run(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        for name in keywords.keys() - annotations.keys():
            hint = "".join(f"; did you mean `{near}`?" for near in difflib.get_close_matches(name, annotations, 1))
            raise CallError(f"{function.__qualname__.removesuffix('.__init__')} has no argument `{name}`{hint}")
        try:
            signature.bind(*arguments, **keywords)
        except TypeError as error:
            raise CallError(f"{function.__qualname__.removesuffix('.__init__')}: {error}") from None
        given: Any = dict(zip(declared, arguments, strict=False)) | keywords
        for name in [name for name in given if name in annotations and name not in _CHECKED_WHERE_USED]:
            default = declared[name].default if name in declared else None
            if given[name] is None and (annotations[name] is bool or (isinstance(default, tuple) and not default)):
                del given[name]  # None for a flag or for an optional list means that it is not given
            else:
                given[name] = checked(name, given[name], annotations[name])
        return function(**given)  # type: ignore[call-arg]

    return run


def checked(name: str, value: Any, annotation: Any, part: str = "") -> Any:
    """`value` in the plain Python type of the `annotation` that it fits, such as `bool` for a NumPy flag."""
    types = get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)
    if hasattr(value, "__next__"):
        value = list(value)  # an iterator could be tried against only one of the types
    for expected in sorted(types, key=lambda expected: get_origin(expected) in _LISTS):
        if (fitted := _as(expected, value)) is not _REFUSED:
            for key, entry in fitted.items() if get_origin(expected) is Mapping else ():
                checked(name, entry, get_args(expected)[1], f"for {key!r} ")
            return fitted
    words = dict.fromkeys(_described(expected) for expected in types if expected is not NoneType)
    shown = f"a {type(value).__name__}" if getattr(value, "ndim", 0) > 1 else reprlib.repr(value)
    raise InputError(f"{keyword(name)} {part}is {listed(list(words), 'or')}, not {shown}")


def _as(expected: Any, value: Any) -> Any:
    kind = get_origin(expected) or expected
    if getattr(value, "ndim", None) == 0:  # a scalar of NumPy or JAX
        value = value.item()
    if kind is bool:
        return bool(value) if isinstance(value, Real) and value in (0, 1) else _REFUSED
    if kind in (int, float):
        if isinstance(value, bool) or not hasattr(value, "__float__") or hasattr(value, "__len__"):
            return _REFUSED
        return int(value) if isinstance(value, Integral) else float(value) if kind is float else _REFUSED
    if kind is Mapping and getattr(value, "ndim", None) == 1 and hasattr(value, "items"):  # a pandas Series
        return dict(value.items()) if all(isinstance(name, str) for name in value.index) else _REFUSED
    if kind is Callable:
        return value if _takes(value, len(get_args(expected)[0])) else _REFUSED
    if kind in _LISTS:
        return _as_list(expected, value)
    return value if isinstance(value, str if kind is Literal else kind) else _REFUSED


def _as_list(expected: Any, value: Any) -> Any:
    """A bare text is passed on: each function says whether it stands for a list of one."""
    if isinstance(value, str):
        return value
    if not isinstance(value, Iterable) or isinstance(value, bytes) or getattr(value, "ndim", 1) != 1:
        return _REFUSED
    items = list(value)
    if get_args(expected) == (str,) and not all(isinstance(item, str) for item in items):
        return _REFUSED
    return value if isinstance(value, list | tuple) else items


def _takes(function: Any, count: int) -> bool:
    try:
        inspect.signature(function).bind(*range(count))
    except (TypeError, ValueError) as error:
        return isinstance(error, ValueError)  # a built-in function need not tell its signature
    return True


def _described(expected: Any) -> str:
    kind = get_origin(expected) or expected
    if kind is Literal:
        return ", ".join(map(repr, get_args(expected)))
    if kind is Callable:
        return f"a function of {len(get_args(expected)[0])} arguments"
    if kind in _LISTS:
        return "a list of texts" if get_args(expected) == (str,) else "a list of numbers"
    return _WORDS.get(kind) or f"a {kind.__name__}"
