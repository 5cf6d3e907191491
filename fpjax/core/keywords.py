"""How a message names an argument. A Python caller reads about keywords; the command line puts its flags there."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Spelling = Callable[[str, object], str]
"""From a keyword and its value, or None for no particular one, to the words in a message."""


def _in_python(name: str, value: object) -> str:
    return f"`{name}`" if value is None else f"`{name}={value!r}`"


_spelling: ContextVar[Spelling] = ContextVar("spelling", default=_in_python)


def keyword(name: str, value: object = None) -> str:
    """The argument `name`, set to `value` if one is given, as the caller would write it."""
    return _spelling.get()(name, value)


def current_spelling() -> Spelling:
    """The spelling in force, to be handed to a worker in another process."""
    return _spelling.get()


@contextmanager
def spelled(spelling: Spelling) -> Iterator[None]:
    """Within this block, messages name arguments by `spelling`."""
    token = _spelling.set(spelling)
    try:
        yield
    finally:
        _spelling.reset(token)


@contextmanager
def renamed(**names: str) -> Iterator[None]:
    """Within this block, messages name the caller's keyword in place of the one that it is passed on as."""
    outer = current_spelling()
    with spelled(lambda name, value: outer(names.get(name, name), value)):
        yield
