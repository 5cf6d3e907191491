"""The columns of a list that no flash point depends on: Hansen values and prices."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from fpjax.chemistry.pure.hansen import Hansen, checked
from fpjax.chemistry.units import Basis
from fpjax.core.arrays import Floats
from fpjax.core.errors import InputError
from fpjax.files.cells.numbers import may_be_thousands, to_floats
from fpjax.files.cells.units import words_of
from fpjax.files.compositions.layouts.layout import stated
from fpjax.files.formats.table import TEXT, Table
from fpjax.files.lists.columns import HANSEN, Field, columns_for
from fpjax.files.lists.reader import IngredientList

_CURRENCY = re.compile(r"(?i)^(?:[$€£¥]|eur|usd|gbp|chf)|(?:[$€£¥]|eur|usd|gbp|chf)$")
_PRICE_UNITS: dict[Basis, set[str]] = {
    "mass": {"kg", "kilo", "kilogram", "g", "gram", "t", "mt", "ton", "tonne", "lb", "lbs", "pound"},
    "volume": {"l", "liter", "litre", "ml", "m3", "gal", "gallon"},
    "mole": {"mol", "mole", "kmol"},
}


class Prices(NamedTuple):
    """A list's column of prices."""

    column: str
    values: Floats  # NaN where a cell is empty
    faults: dict[int, str]  # by position, what is wrong with those that are not clearly a price
    basis: Basis | None  # what they are per, if the header says


@dataclass
class ListExtras:
    """Filled by the reader of the list. Keys are the names that it returns."""

    hansen: dict[str, Hansen] = field(default_factory=dict)
    unusable: dict[str, str] = field(default_factory=dict)  # why a solvent's Hansen values cannot be used
    prices: dict[str, float] = field(default_factory=dict)
    unpriced: dict[str, str] = field(default_factory=dict)  # likewise its price
    price_basis: Basis | None = None  # what the prices are per, if the header says

    def read(self, listed: IngredientList, names: dict[int, str]) -> None:
        """`names` holds the solvent of each row that is used, by position."""
        table = listed.table
        if columns := _hansen_columns(listed):
            self._read_hansen(table, columns, names)
        if found := read_prices(listed):
            self.price_basis = found.basis
            for at, name in names.items():
                if at in found.faults:
                    self.unpriced[name] = found.faults[at]
                elif found.values[at] >= 0:
                    self.prices[name] = min(self.prices.get(name, np.inf), float(found.values[at]))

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


def read_prices(listed: IngredientList) -> Prices | None:
    """Those of the first column that holds any."""
    table, column = listed.table, next(iter(columns_for(listed.schema, Field.PRICE)), None)
    if column is None:
        return None
    written = table.columns[column].to_pylist()
    text = pa.array([" ".join(_CURRENCY.sub("", cell).split()) for cell in written], TEXT)
    values = to_floats(text) * np.where(may_be_thousands(text, table.marks.thousands), 1000, 1)
    faults = {
        at: f"{table.where(at, column)}: {written[at]!r} is not clearly a price; write as in 1250.00"
        for at in np.flatnonzero(~(values >= 0) | may_be_thousands(text, table.marks.unclear)).tolist()
        if stated(written[at])
    }
    words = {part for word in words_of(column) for part in word.split("/")}
    return Prices(column, values, faults, next((basis for basis, units in _PRICE_UNITS.items() if units & words), None))


def _hansen_columns(listed: IngredientList) -> list[str]:
    """The headers of δD, δP and δH, or none."""
    found = [columns_for(listed.schema, field) for field in HANSEN]
    if not any(found):
        return []
    for part, headers in zip("DPH", found, strict=True):
        if len(headers) != 1:
            fault = f"both {headers[0]!r} and {headers[1]!r} may be" if headers else "no column holds"
            raise InputError(f"{listed.table.source}: {fault} Hansen's δ{part}; head three columns dD, dP and dH")
    return [header for (header,) in found]
