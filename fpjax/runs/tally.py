"""How the rows of a long run ended, counted a piece at a time and reported at the end."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator

import pyarrow as pa
import pyarrow.compute as pc

from fpjax.core.grammar import agreeing, counted
from fpjax.core.notices import inform, warn
from fpjax.results.columns import Columns, first_item


class Tally:
    """Counts rows by status, and by each of the named `tests`, which give a flag for each row of a table."""

    def __init__(self, **tests: Callable[[pa.Table], pa.ChunkedArray]) -> None:
        self.tests = tests
        self.passed: Counter[str] = Counter()  # by test
        self.statuses: Counter[str] = Counter()
        self.causes: dict[str, str] = {}  # the first of each status but ok

    @property
    def rows(self) -> int:
        """How many have been counted, whatever their status."""
        return self.statuses.total()

    def watch(self, tables: Iterable[pa.Table]) -> Iterator[pa.Table]:
        """Count each table, and pass it on."""
        for table in tables:
            self.count(table)
            yield table

    def count(self, table: pa.Table | Columns) -> None:
        """Add the rows of a table that has the columns `status` and `warnings`."""
        for name, test in self.tests.items():
            self.passed[name] += pc.sum(test(table), min_count=0).as_py()
        statuses = table["status"] if isinstance(table, pa.Table) else pa.array(table["status"])
        for entry in pc.value_counts(statuses).to_pylist():
            status = entry["values"]
            self.statuses[status] += entry["counts"]
            if status != "ok" and status not in self.causes:
                self.causes[status] = first_item(str(table["warnings"][pc.index(statuses, status).as_py()]))

    def report_failures(self, whole: str) -> None:
        """Warn of each status but ok, with its first cause. `whole` names all the rows, as in "45 blends"."""
        for status, cause in self.causes.items():
            count = self.statuses[status]
            warn(f"{status} in {count:,} of the {whole}; {'it' if count == 1 else 'the first'} says: {cause}")

    def report_summary(self) -> None:
        """Say in one line how many rows have a flash point, for a table in which the user will read each cause."""
        ok = self.statuses["ok"]
        flagged = ", ".join(f"{count:,} {name}" for name, count in self.statuses.most_common() if name != "ok")
        summary = f"{ok:,} of {counted(self.rows, 'row')} {agreeing(1 if self.rows == 1 else ok, 'have')} a flash point"
        if flagged:
            warn(f"{summary}; flagged, with the cause under warnings: {flagged}")
        else:
            inform(summary)
