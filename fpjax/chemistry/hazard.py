"""Indicative hazard classes from a flash point and an initial boiling point, for arrays of kelvin.

A severity is 0 for a scheme's mildest class and grows with the hazard; it is -1 where the flash point is unknown.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fpjax.chemistry.units import ZERO_CELSIUS
from fpjax.core.arrays import Flags, Floats, Indices

Severity = NDArray[np.int8]

# Comparing to a millionth of a kelvin keeps unit conversions and solver noise from moving a value across a limit.
_DECIMALS = 6

MARGIN_K = 5.0  # CLP accepts a calculated flash point only this far above a limit
NOT_CLASSIFIED = "not classified"


class Limit(NamedTuple):
    """A flash point at which a scheme changes class, with its label in that scheme's own unit."""

    celsius: float
    scheme: str
    label: str


def _fahrenheit(degrees: float) -> float:
    return round((degrees - 32) / 1.8, _DECIMALS)


_F73, _F100, _F140, _F200 = map(_fahrenheit, (73, 100, 140, 200))

# Where two limits lie within half a kelvin, the GHS one comes first and is the one that messages name.
LIMITS = (
    Limit(23.0, "GHS", "23 °C"),
    Limit(60.0, "GHS", "60 °C"),
    Limit(93.0, "GHS", "93 °C"),
    Limit(_F73, "NFPA 30", "73 °F"),
    Limit(_F100, "NFPA 30", "100 °F"),
    Limit(_F140, "NFPA 30", "140 °F"),
    Limit(_F200, "NFPA 30", "200 °F"),
)

GHS_CATEGORIES = (NOT_CLASSIFIED, "4", "3", "2", "1")
NFPA_CLASSES = ("IIIB", "IIIA", "II", "IC", "IB", "IA")
PACKING_GROUPS = (NOT_CLASSIFIED, "III", "II", "I")


def ghs_severity(flash_K: ArrayLike, boiling_K: ArrayLike) -> Severity:
    """Index into GHS_CATEGORIES. Here and below, an unknown boiling point counts as a low one."""
    flash, boiling = _celsius(flash_K), _celsius(boiling_K)
    return _severity(flash, flash <= 93, flash <= 60, flash < 23, (flash < 23) & ~(boiling > 35))


def nfpa_severity(flash_K: ArrayLike, boiling_K: ArrayLike) -> Severity:
    """Index into NFPA_CLASSES."""
    flash, boiling = _celsius(flash_K), _celsius(boiling_K)
    below = [flash < limit for limit in (_F200, _F140, _F100, _F73)]
    return _severity(flash, *below, (flash < _F73) & ~(boiling >= _F100))


def packing_severity(flash_K: ArrayLike, boiling_K: ArrayLike) -> Severity:
    """Index into PACKING_GROUPS. Group I has no flash-point limit of its own, but the class ends at 60 °C."""
    flash, boiling = _celsius(flash_K), _celsius(boiling_K)
    return _severity(flash, flash <= 60, flash < 23, (flash <= 60) & ~(boiling > 35))


class Scheme(NamedTuple):
    """A system of hazard classes, and the result column that shows it."""

    column: str
    title: str
    classes: tuple[str, ...]  # by severity
    severity: Callable[[ArrayLike, ArrayLike], Severity]

    def classify(self, flash_K: ArrayLike, boiling_K: ArrayLike) -> tuple[list[str], Indices]:
        """Labels, and each row's index into them: -1 without a flash point.

        Where an unknown boiling point decides, the label names both classes, as in "1 or 2".
        """
        labels = [worst if worst == best else f"{worst} or {best}" for worst in self.classes for best in self.classes]
        boiling = np.asarray(boiling_K, dtype=float)
        worst = best = self.severity(flash_K, boiling)
        if np.isnan(boiling).any():
            best = self.severity(flash_K, np.where(np.isnan(boiling), np.inf, boiling))
        return labels, np.where(worst < 0, -1, worst * len(self.classes) + best)


SCHEMES = (
    Scheme("ghs_category", "GHS category", GHS_CATEGORIES, ghs_severity),
    Scheme("nfpa_class", "NFPA 30 class", NFPA_CLASSES, nfpa_severity),
    Scheme("packing_group", "packing group", PACKING_GROUPS, packing_severity),
)


def limit_just_below(flash_K: ArrayLike) -> Indices:
    """Index into LIMITS of the limit that a flash point meets with less than MARGIN_K to spare, or -1."""
    flash = _celsius(flash_K)
    near = [(flash >= limit.celsius) & (flash < round(limit.celsius + MARGIN_K, _DECIMALS)) for limit in LIMITS]
    return np.select(near, range(len(LIMITS)), -1)


def limit_between(low_K: float, high_K: float) -> Limit | None:
    """A limit that puts two flash points into different classes."""
    low, high = _celsius([low_K, high_K]).tolist()
    for limit in LIMITS:
        limit_is_in_lower_class = limit.scheme == "GHS" and limit.celsius > 23
        if low <= limit.celsius < high if limit_is_in_lower_class else low < limit.celsius <= high:
            return limit
    return None


def flash_decimals(celsius: float) -> int:
    """One decimal, or more where rounding would cross a limit: 22.96 °C must not read as 23.0 beside category 2."""

    def keeps_class(decimals: int) -> bool:
        return not limit_between(*sorted((celsius + ZERO_CELSIUS, round(celsius, decimals) + ZERO_CELSIUS)))

    return next(filter(keeps_class, range(1, 6)), 6)


def _celsius(kelvin: ArrayLike) -> Floats:
    return np.round(np.asarray(kelvin, dtype=float) - ZERO_CELSIUS, _DECIMALS)


def _severity(flash: Floats, *criteria: Flags) -> Severity:
    """The number of the last criterion that is met."""
    worst_first = np.select(criteria[::-1], range(len(criteria), 0, -1), 0)
    return np.where(np.isnan(flash), -1, worst_first).astype(np.int8)
