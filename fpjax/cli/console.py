"""Shows the blocks of `present/text` on standard output, and messages on standard error."""

import json
import logging
import math
import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal
from typing import Any

from fpjax.present.text.layout import Block, Item, TextTable, clipped, is_known, one_line, printable, wrapped

WIDTH_WITHOUT_TERMINAL = 120
TABLE_WIDTH_WITHOUT_TERMINAL = 160  # so that a recipe of three solvents stays on one line
NARROWEST = 40

_wrapping = ContextVar("wrapping", default=False)


def terminal_width() -> int:
    """`COLUMNS` if that is set, and else the width of the terminal that standard output goes to, if it goes to one."""
    if not sys.stdout.isatty() and "COLUMNS" not in os.environ:
        return WIDTH_WITHOUT_TERMINAL
    return max(shutil.get_terminal_size((WIDTH_WITHOUT_TERMINAL, 0)).columns, NARROWEST)


@contextmanager
def fitted() -> Iterator[None]:
    """Within this block, sentences are wrapped even in a file or a pipe, where they otherwise stay whole for grep."""
    token = _wrapping.set(True)
    try:
        yield
    finally:
        _wrapping.reset(token)


def show(blocks: Iterable[Block]) -> None:
    """Print a result on standard output. Sentences are wrapped in a terminal."""
    for block in blocks:
        if isinstance(block, TextTable):
            _print_table(block)
        else:
            print(_lines(block, sys.stdout.isatty()) if isinstance(block, Item) else printable(block))


def say(message: object, label: str = "") -> None:
    """Print a message on standard error, so that standard output holds only the result."""
    sys.stdout.flush()  # keeps the two streams in order where they go to one file
    print(_lines(Item(label, str(message)), wrap=False), file=sys.stderr)


def print_json(value: Any) -> None:
    """Print strict JSON, in which a missing or infinite number is null."""
    print(json.dumps(_jsonable(value), indent=2, allow_nan=False))


class MessageHandler(logging.Handler):
    """Shows each notice as it is logged, but only once: many kernels may compile, or many pictures lack a font."""

    def __init__(self) -> None:
        super().__init__()
        self._said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        message, label = record.getMessage(), "warning: " if record.levelno >= logging.WARNING else ""
        if message in self._said:
            return
        self._said.add(message)
        if getattr(record, "repeats_row", False) and _wrapping.get():
            message = clipped(one_line(message), terminal_width() - len(label))  # the row says the rest
        say(message, label)


def _lines(item: Item, wrap: bool) -> str:
    return "\n".join(wrapped(item, terminal_width())) if wrap or _wrapping.get() else item.label + printable(item.text)


def _print_table(block: TextTable) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    cells = [[_jsonable(cell) for cell in row] for row in block.rows]
    table = Table(title=block.title and Text(printable(block.title)), title_justify="left", box=box.SIMPLE_HEAD)
    for column, header in enumerate(block.headers):
        numeric = any(type(row[column]) in (int, float, Decimal) for row in cells)
        table.add_column(Text(printable(header)), justify="right" if numeric else "left", overflow="fold")
    for row in cells:
        table.add_row(*(Text(_cell(cell)) for cell in row))
    Console(width=terminal_width() if sys.stdout.isatty() else TABLE_WIDTH_WITHOUT_TERMINAL).print(table)


def _cell(value: Any) -> str:
    if value is None:
        return ""
    return f"{value:.1f}" if isinstance(value, float) else printable(value)


def _jsonable(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_jsonable(item) for item in value]
    return value if is_known(value) and value not in (math.inf, -math.inf) else None
