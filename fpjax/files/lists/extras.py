"""The columns of a solvent list that only a search for a replacement reads: Hansen values and prices."""

import re
import unicodedata
from dataclasses import dataclass, field

import numpy as np

from fpjax.chemistry.pure.hansen import Hansen, checked
from fpjax.chemistry.units import Basis
from fpjax.core.errors import InputError
from fpjax.files.cells.numbers import to_floats
from fpjax.files.cells.units import words_of
from fpjax.files.compositions.layouts.layout import stated
from fpjax.files.formats.table import Table
from fpjax.files.lists.bounds import price_columns, read_prices

_UNIT = re.compile(r"[(\[].*|(?:\bin\b|√|sqrt|(?<![a-z])(?:[mk]?pa|cal|j ?/)).*")
_FILLERS = re.compile(r"hansen|hsp|solubility|param(?:eters?)?|component|forces?|delta|[δ∂]|[^a-z]")
_PARTS = {"D": "d?d|disp(?:ers[a-z]*)?", "P": "d?p|pol(?:ar[a-z]*)?", "H": "d?hb?|h(?:ydrogen)?(?:bond(?:ing|s)?)?"}
_PRICE_UNITS: dict[Basis, set[str]] = {
    "mass": {"kg", "kilo", "kilogram", "g", "gram", "t", "mt", "ton", "tonne", "lb", "lbs", "pound"},
    "volume": {"l", "liter", "litre", "ml", "m3", "gal", "gallon"},
    "mole": {"mol", "mole", "kmol"},
}


@dataclass
class ListExtras:
    """Filled by the reader of the list. Keys are the names that it returns."""

    hansen: dict[str, Hansen] = field(default_factory=dict)
    unusable: dict[str, str] = field(default_factory=dict)  # why a solvent's Hansen values cannot be used
    prices: dict[str, float] = field(default_factory=dict)
    unpriced: dict[str, str] = field(default_factory=dict)  # likewise its price
    price_basis: Basis | None = None  # what the prices are per, if the header says

    @staticmethod
    def columns(table: Table) -> list[str]:
        return [*_hansen_columns(table), *price_columns(table)[:1]]

    def read(self, table: Table, names: dict[int, str]) -> None:
        """`names` holds the solvent of each row that is used, by position."""
        if columns := _hansen_columns(table):
            self._read_hansen(table, columns, names)
        for column in price_columns(table)[:1]:
            words = {part for word in words_of(column) for part in word.split("/")}
            self.price_basis = next((basis for basis, units in _PRICE_UNITS.items() if units & words), None)
            prices, faults = read_prices(table, column)
            for at, name in names.items():
                if at in faults or prices[at] < 0:
                    self.unpriced[name] = faults.get(at, f"{table.where(at, column)}: the price is negative")
                elif prices[at] >= 0:
                    self.prices[name] = min(self.prices.get(name, np.inf), float(prices[at]))

    def _read_hansen(self, table: Table, columns: list[str], names: dict[int, str]) -> None:
        """A row without values takes the tables'. One whose values cannot be used must not do so unnoticed."""
        texts = np.transpose([[stated(text) for text in table.columns[column].to_pylist()] for column in columns])
        numbers = np.transpose([to_floats(table.columns[column]) for column in columns])
        implausible = []
        for at, name in names.items():
            if not any(texts[at]):
                continue
            if unread := [column for column, number in zip(columns, numbers[at], strict=True) if np.isnan(number)]:
                self.unusable[name] = f"{table.where(at, unread[0])}: give all three Hansen values as numbers, or none"
                continue
            try:
                values = checked(numbers[at])
            except InputError as error:
                self.unusable[name] = f"{table.where(at)}: {error}"
                implausible += [self.unusable[name]] * bool(numbers[at].any())  # zeros stand for unknown
                continue
            if self.hansen.setdefault(name, values) != values:
                self.unusable[name] = f"{table.where(at)}: it comes again with other Hansen values"
        if len(implausible) > len(self.hansen):  # the unit of the columns is wrong, and the other rows only seem right
            raise InputError(implausible[0])


def _hansen_columns(table: Table) -> list[str]:
    """The headers of δD, δP and δH, or none. One of them alone is likelier a density, a pressure or a heat."""
    found: dict[str, list[str]] = {part: [] for part in _PARTS}
    for header in table.columns:
        plain = unicodedata.normalize("NFKC", header).lower().replace("_", " ")
        bare = _FILLERS.sub("", _UNIT.sub("", re.sub(r"\(([δ∂d]? ?[dph])\)", r" \1 ", plain)))
        for part, pattern in _PARTS.items():
            if re.fullmatch(f"(?:{pattern}){{1,2}}", bare):  # twice, as in "polar (δP)"
                found[part].append(header)
    if sum(map(bool, found.values())) < 2:
        return []
    for part, headers in found.items():
        if len(headers) != 1:
            fault = f"both {headers[0]!r} and {headers[1]!r} may be" if headers else "no column holds"
            raise InputError(f"{table.source}: {fault} Hansen's δ{part}; head three columns dD, dP and dH")
    return [header for (header,) in found.values()]
