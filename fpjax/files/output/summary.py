"""What to call each row of a result in a summary: by the user's own label, or else by its mixture."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count, takewhile
from typing import Any

import pandas as pd

from fpjax.chemistry.units import FRACTION_PREFIX, Basis
from fpjax.files.cells.headers import IDENTIFIERS, MIXTURE_WORDS, Role, heading
from fpjax.files.cells.units import words_of
from fpjax.results.provenance import KEY, Provenance

Row = Mapping[Any, Any]

_PERCENT: dict[Basis, str] = {"mole": "mol%", "mass": "wt%", "volume": "vol%"}
_LIKE_AN_AMOUNT = re.compile(r"[\d\s.,%<>=≤≥~–-]*(?:[a-z/%]{1,4}|balance|rest)?", re.IGNORECASE)


@dataclass(frozen=True)
class Namer:
    """It goes by the result alone, so that a stored one is named like a fresh one."""

    column: str | None  # the one that holds the user's labels
    basis: Basis

    @classmethod
    def of(cls, first_row: Row, record: Provenance) -> "Namer":
        return cls(_label_column(first_row), record["settings"].get("basis") or "mole")

    @classmethod
    def of_table(cls, table: pd.DataFrame) -> "Namer":
        return cls.of(table.head(1).to_dict("records")[0], table.attrs[KEY])

    @property
    def heading(self) -> str:
        return self.column or self.mixture_heading

    @property
    def mixture_heading(self) -> str:
        return f"mixture ({_PERCENT[self.basis]})"

    def name(self, row: Row) -> str:
        return self.label(row) or self.mixture(row)

    def label(self, row: Row) -> str:
        """Empty if the row has none."""
        value = row[self.column] if self.column else None
        return "" if value is None or pd.isna(value) else f"{value:.15g}" if isinstance(value, float) else str(value)

    def mixture(self, row: Row) -> str:
        """As in `ethanol 40 + water 60`. A row that could not be read has only names."""
        prefix = FRACTION_PREFIX[self.basis]
        slots = takewhile(lambda slot: f"component_{slot}" in row and f"{prefix}_{slot}" in row, count(1))
        parts = ((row[f"component_{slot}"], row[f"{prefix}_{slot}"]) for slot in slots)
        return " + ".join(
            f"{name} {100 * share:.4g}" if isinstance(share, float) and share > 0 else name
            for name, share in parts
            if isinstance(name, str) and not (isinstance(share, float) and share == 0)
        )


def _label_column(row: Row) -> str | None:
    """A column headed like `product` or `sample ID`; or else the first, if it holds text and no ingredient."""
    headers = [name for name in row if isinstance(name, str)]
    identifying = {name: words for name in headers if (words := set(words_of(name))) and words <= IDENTIFIERS}
    for word in MIXTURE_WORDS:
        if telling := [name for name, words in identifying.items() if word in words]:
            return max(telling, key=lambda name: "name" in identifying[name])
    if unnumbered := [name for name in identifying if not heading(name).slot]:
        return unnumbered[0]
    first = next(iter(headers), "")
    is_text = isinstance(row.get(first), str) and not _LIKE_AN_AMOUNT.fullmatch(row[first])
    return first if is_text and heading(first).role is Role.OTHER else None
