"""The measured flash points of a table: which column holds them, and which rows count."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fpjax.chemistry.pure.vapor_forms import SCALES
from fpjax.core.arrays import Flags, Floats, Objects
from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.core.notices import inform, warn
from fpjax.files.cells.headers import names_flash_point, says_measured
from fpjax.files.cells.numbers import to_floats
from fpjax.files.cells.temperatures import read_temperature, split_scale
from fpjax.files.formats.table import Table

if TYPE_CHECKING:
    from fpjax.files.compositions.reader import Compositions


def measured_column(table: Table, candidates: list[str], *, strict: bool) -> str | None:
    """A column that says "measured", or unless `strict` a flash point that is not fpjax's own prediction."""
    named = [name for name in candidates if names_flash_point(name) and name != "flash_point_C"]
    said = [name for name in named if says_measured(name)]
    if len(said) > 1 and len({split_scale(name)[0] for name in said}) > 1 and "measured_C" not in said:
        problem = f"{' and '.join(said)} both hold measurements"
        raise InputError(f"{table.source}: {problem}; give {keyword('keep')} for all but one")
    return "measured_C" if "measured_C" in said else next(iter(said if strict else said + named), None)


def read_kelvin(table: Table, column: str, mixture_of_row: NDArray[np.integer]) -> NDArray[np.float64]:
    """Each mixture's measurement, which may stand in any of its rows. NaN where there is none, or only a limit."""
    rows = mixture_of_row >= 0
    by_mixture = pd.Series(_by_row(table, column)[rows]).groupby(mixture_of_row[rows])
    lowest, highest = by_mixture.min().to_numpy(), by_mixture.max().to_numpy()
    if (differ := lowest < highest).any():
        first = table.where(int((mixture_of_row == differ.argmax()).argmax()), column)
        warn(f"{first}: values that differ within a mixture are not taken as its measurement")
    return np.where(differ, np.nan, lowest)


def _by_row(table: Table, column: str) -> NDArray[np.float64]:
    scale = split_scale(column)[1] or "C"
    encoded = table.columns[column].dictionary_encode()
    texts, which = encoded.dictionary, encoded.indices.to_numpy()
    degrees, zero = SCALES[scale]
    kelvin = (to_floats(texts) - zero) / degrees
    unused = np.zeros(len(texts), bool)
    for at in np.flatnonzero(~(kelvin > 0)):
        text = texts[at].as_py()
        found = read_temperature(text, scale)
        kelvin[at] = found.kelvin if found and not found.is_limit else np.nan
        unused[at] = bool(text) and np.isnan(kelvin[at])
    if count := int(unused[which].sum()):
        first = int(unused[which].argmax())
        text, more = texts[which[first]].as_py(), f" (nor are {count - 1:,} more)" if count > 1 else ""
        where = table.where(first, column)
        warn(f"{where}: {text!r} is a limit or no temperature, and is not taken as a measurement{more}")
    return kelvin[which]


@dataclass(frozen=True)
class Measurements:
    """The mixtures of a table with their measured flash points, for a fit or a comparison."""

    compositions: "Compositions"
    kelvin: Floats
    doubt: Objects  # why a row stays out of every figure, or ""

    @classmethod
    def of(cls, compositions: "Compositions") -> "Measurements":
        """Raises InputError if no row counts, and tells how many are left out."""
        if compositions.measured_K is None:
            raise InputError(f"{compositions.source} has no measured flash points; add a column headed measured_C")
        doubt = np.full(len(compositions.measured_K), "", object)
        doubt[compositions.blends.ranged] = "its composition is a range"
        for column, cells in compositions.passed.items():
            if str(column).strip().lower() == "doubt":
                texts = cells.astype("string").fillna("").str.strip().to_numpy(object)
                doubt = np.where(texts != "", texts, doubt)
        measurements = cls(compositions, compositions.measured_K, doubt)
        if not measurements.counted.any():
            raise InputError(f"{compositions.source} has no row with a measured flash point and no doubt")
        for count, why in (
            (np.isnan(measurements.kelvin).sum(), "no measured value"),
            ((doubt != "").sum(), "a doubt"),
        ):
            if count:
                inform(f"left out: {count} of {len(doubt)} rows with {why}")
        return measurements

    @property
    def counted(self) -> Flags:
        """The rows that have a measured value and no doubt."""
        return np.isfinite(self.kelvin) & (self.doubt == "")
