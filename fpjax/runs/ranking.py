"""The best rows of a table that is only ever seen a piece at a time."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal

import pyarrow as pa
import pyarrow.compute as pc

Order = Sequence[tuple[str, Literal["ascending", "descending"]]]

_BY_DEPRESSION: Order = (("depression_K", "descending"), ("min_flash_point_C", "ascending"))
RANKS: dict[str, Order] = {
    "depression": _BY_DEPRESSION,
    "hazard": (("worse_class", "descending"), *_BY_DEPRESSION),
    "ternary": (("below_best_pair_K", "descending"), *_BY_DEPRESSION),
}


class Ranking:
    """Keeps the first `count` rows in some order, or all of them. Ties keep their places and nulls go last."""

    def __init__(self, order: Order, count: int | None) -> None:
        self.order, self.count = order, count
        self._kept: list[pa.Table] = []

    def watch(self, tables: Iterable[pa.Table]) -> Iterator[pa.Table]:
        """Take in each table, and pass it on."""
        for table in tables:
            self._kept.append(with_text_as(pa.large_string(), table))  # sorting joins all the text, which can pass 2 GB
            if self.count is not None and sum(map(len, self._kept)) > 2 * self.count:
                self._kept = [self.table()]
            yield table

    def add_all(self, tables: Iterable[pa.Table]) -> None:
        """Take in tables that nothing else needs to see."""
        deque(self.watch(tables), maxlen=0)

    def table(self) -> pa.Table:
        """The best rows so far, in order."""
        rows = pa.concat_tables(self._kept)
        return rows.take(pc.sort_indices(rows, self.order)[: self.count]) if self.order else rows


def with_text_as(kind: pa.DataType, table: pa.Table) -> pa.Table:
    """`table`, with every column of text in the Arrow type `kind`."""
    texts = (pa.string(), pa.large_string())
    fields = [field.with_type(kind) if field.type in texts else field for field in table.schema]
    return table.cast(pa.schema(fields, table.schema.metadata))
