"""The errors that fpjax raises on purpose. The command line prints them and exits with 2."""

import functools
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from fpjax.core.notes.note import Note
from fpjax.core.notes.results import Cause
from fpjax.core.notes.substances import Datum
from fpjax.core.status import Status

Question = TypeVar("Question", bound=Callable[..., Any])

LONGEST_ERROR = 200  # characters of an unexpected error that a row repeats


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the fix."""

    def __init__(self, cause: Note | str = "") -> None:
        super().__init__(str(cause))
        self.note = cause if isinstance(cause, Note) else Datum.UNUSABLE_DATA(problem=cause)


class MissingData(InputError):
    """A component or parameter that is unknown. In a table it becomes the status `missing_data`."""


def error_for(cause: Note) -> InputError:
    """What to raise where a row's cause cannot just be written on the row."""
    return (MissingData if cause.code.status == Status.MISSING_DATA else InputError)(cause)


def log_if_containable(error: Exception) -> None:
    """Log the traceback of an unexpected error. Raise it again if no row is to blame: bad input, or a failed device."""
    if isinstance(error, InputError | MemoryError) or type(error).__name__ in ("JaxRuntimeError", "XlaRuntimeError"):
        raise error
    logging.getLogger("fpjax").debug("an unexpected error", exc_info=error)


def internal_error(error: Exception, *subject: str) -> Note:
    """The cause for the rows that an unexpected `error` struck, so that the others can go on."""
    log_if_containable(error)
    summary = " ".join(f"{type(error).__name__}: {error}".split()).removesuffix(":")
    return Cause.INTERNAL_ERROR(*subject, error=summary[:LONGEST_ERROR])


@contextmanager
def contained(*subject: str) -> Iterator[None]:
    """Turn an unexpected error in this block into MissingData, which costs only the rows that hold `subject`."""
    try:
        yield
    except Exception as error:
        raise MissingData(internal_error(error, *subject)) from error


def on_internal_error(answer: object) -> Callable[[Question], Question]:
    """For a side question about a name: give this safe `answer`, and leave it to the name's lookup to fail."""

    def decorate(question: Any) -> Any:
        @functools.wraps(question)
        def ask(*arguments: Any, **keywords: Any) -> Any:
            try:
                return question(*arguments, **keywords)
            except Exception as error:
                log_if_containable(error)
                return answer

        return ask

    return decorate
