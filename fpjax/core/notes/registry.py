"""Every code of every table, and notes as plain values that can be stored."""

import functools
import pkgutil
from collections.abc import Mapping
from importlib import import_module
from typing import Any

from fpjax.core import notes
from fpjax.core.notes.note import Code, Note


@functools.cache
def codes() -> dict[str, Code]:
    """By their words."""
    for module in pkgutil.iter_modules(notes.__path__):
        import_module(f"{notes.__name__}.{module.name}")
    return {code.word: code for table in Code.__subclasses__() for code in table}


def as_record(note: Note) -> dict[str, Any]:
    """A note as plain values, from which `from_record` makes it again with today's wording."""
    return {"code": note.code.word, "subject": list(note.subject), "values": dict(note.values)}


def from_record(record: Mapping[str, Any]) -> Note:
    """The note that `as_record` stored."""
    return codes()[record["code"]](*record["subject"], **record["values"])
