"""What a caller should know about a whole call, such as how a file was read. A note, in contrast, belongs to a row.

Each notice is logged when it arises, so that a long run shows it early, and comes back with the result.
"""

import functools
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, ParamSpec, TypedDict

from fpjax.core.status import Level

if TYPE_CHECKING:
    import pandas as pd

KEY = "notices"  # in a table's `attrs`, and in a run's manifest

Arguments = ParamSpec("Arguments")


class Notice(TypedDict):
    """Plain values, so that it can be stored as JSON."""

    level: str
    text: str


_collectors: ContextVar[tuple[list[Notice], ...]] = ContextVar("collectors", default=())


def warn(text: object, *, repeats_row: bool = False) -> None:
    """Tell the caller of something to act on. One that `repeats_row` only says sooner what a row of the result will."""
    _notify(Level.ACT, logging.WARNING, str(text), repeats_row)


def inform(text: object) -> None:
    """Tell the caller of something that needs no action."""
    _notify(Level.REMARK, logging.INFO, str(text))


def _notify(level: Level, log_level: int, text: str, repeats_row: bool = False) -> None:
    logging.getLogger("fpjax").log(log_level, text, extra={"repeats_row": repeats_row})
    notice = Notice(level=level.word, text=text)
    for collected in _collectors.get():
        if notice not in collected:
            collected.append(notice)


@contextmanager
def collecting() -> Iterator[list[Notice]]:
    """Gather the notices of this block. Other threads have their own, and an enclosing block gets them too."""
    collected: list[Notice] = []
    token = _collectors.set((*_collectors.get(), collected))
    try:
        yield collected
    finally:
        _collectors.reset(token)


def so_far() -> list[Notice]:
    """The notices of the call that is running, for a file that it writes."""
    return list(collectors[-1]) if (collectors := _collectors.get()) else []


def with_notices(command: Callable[Arguments, "pd.DataFrame"]) -> Callable[Arguments, "pd.DataFrame"]:
    """Make `command` return its notices in the table's `attrs["notices"]`."""

    @functools.wraps(command)
    def run(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> "pd.DataFrame":
        with collecting() as collected:
            table = command(*arguments, **keywords)
        table.attrs[KEY] = collected
        return table

    return run
