"""How large a table may be. Each limit is checked before the memory is asked for."""

from fpjax.core.errors import InputError

MAX_FILE_BYTES = 1_000_000_000
MAX_UNPACKED_WORKBOOK_BYTES = 2_000_000_000
MAX_ROWS = 10_000_000
MAX_COLUMNS = 5_000
MAX_CELLS = 200_000_000
MAX_NAMES = 10_000
MAX_INGREDIENTS = 200  # in one mixture
MAX_SLOTS = 50_000_000  # rows times the components of the largest mixture


def check_limit(source: str, size: int, limit: int, what: str, way_round: str = "split it into several tables") -> None:
    if size > limit:
        raise InputError(f"{source} has {size:,} {what}, and the limit is {limit:,}; {way_round}")


def check_shape(source: str, rows: int, columns: int) -> None:
    check_limit(source, columns, MAX_COLUMNS, "columns", "give each ingredient a row instead")
    check_limit(source, rows, MAX_ROWS, "rows")
    check_limit(source, rows * columns, MAX_CELLS, "cells")
