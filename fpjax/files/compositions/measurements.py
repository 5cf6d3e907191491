"""The measured flash points of a table, and which of them count."""

from dataclasses import dataclass

import numpy as np

from fpjax.core.arrays import Flags, Floats, Objects
from fpjax.core.errors import InputError
from fpjax.core.notices import inform
from fpjax.files.compositions.reader import Compositions


@dataclass(frozen=True)
class Measurements:
    compositions: Compositions
    kelvin: Floats
    doubt: Objects  # why a row stays out of every figure, or ""

    @classmethod
    def of(cls, compositions: Compositions) -> "Measurements":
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
        return np.isfinite(self.kelvin) & (self.doubt == "")
