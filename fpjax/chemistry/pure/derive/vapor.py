"""The vapor-pressure curve that is most likely right near the flash point."""

import math
import statistics
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import chemicals
import numpy as np
import thermo

from fpjax.chemistry.pure.component import VaporPressure
from fpjax.chemistry.pure.derive.constants import Atoms, chemsep
from fpjax.chemistry.pure.derive.groups import Groups, count
from fpjax.chemistry.pure.vapor_forms import fit_vapor_pressure
from fpjax.chemistry.units import ATMOSPHERE
from fpjax.core.errors import MissingData

# thermo's name for a table: ours, and its usual error in kelvin where it is in range.
_TABLES = {
    "HEOS_FIT": ("reference equation of state", 0.3),
    "DIPPR_PERRY_8E": ("Perry's Handbook (DIPPR)", 0.5),
    "WAGNER_POLING": ("Poling et al., Wagner equation", 0.5),
    "VDI_PPDS": ("VDI Heat Atlas", 0.6),
    "ANTOINE_POLING": ("Poling et al., Antoine equation", 0.6),
    "WAGNER_MCGARRY": ("McGarry, Wagner equation", 0.9),
    "LANDOLT": ("Landolt-Börnstein, Antoine equation", 1.2),
    "ANTOINE_WEBBOOK": ("NIST WebBook, Antoine equation", 1.5),
}
ESTIMATE_ERROR_K = 3.0  # near the flash point, of a curve that is estimated from a true boiling point
_KELVIN_GRID = np.arange(100.0, 900.0, 2.0)


@dataclass(frozen=True)
class Curve:
    """A candidate for a compound's vapor pressure, with its usual error in kelvin."""

    source: str
    pascal: Callable[[float], float]
    range_K: tuple[float, float] | None  # None: estimated
    error_K: float
    extends: bool = True  # whether the equation still means something outside its range

    def kelvin_at(self, pascal: float) -> float | None:
        """Read off the branch that rises through the middle of the range: equations turn back far outside it."""
        middle = statistics.mean(self.range_K) if self.range_K else 500.0
        downward = self._pascal_or_nan(middle) > pascal
        grid = _KELVIN_GRID[middle > _KELVIN_GRID][::-1] if downward else _KELVIN_GRID[middle < _KELVIN_GRID]
        last_K, last = middle, self._pascal_or_nan(middle)
        for kelvin in grid.tolist():
            here = self._pascal_or_nan(kelvin)
            if not (here > 0 and (here - last) * (kelvin - last_K) > 0):
                return None
            if (here > pascal) != downward:
                return last_K + (kelvin - last_K) * math.log(pascal / last) / math.log(here / last)
            last_K, last = kelvin, here
        return None

    def outside_K(self, kelvin: float) -> float:
        """How far a temperature lies beyond the range of its data."""
        return max(self.range_K[0] - kelvin, kelvin - self.range_K[1], 0.0) if self.range_K else 0.0

    def _pascal_or_nan(self, kelvin: float) -> float:
        try:
            return self.pascal(kelvin) if self.extends or not self.outside_K(kelvin) else math.nan
        except (ArithmeticError, ValueError):
            return math.nan


def published_curves(cas: str) -> list[Curve]:
    """Every correlation that `thermo` and ChemSep have for this compound."""
    tables = thermo.VaporPressure(CASRN=cas)
    curves = [
        Curve(source, partial(tables.calculate, method=method), tables.T_limits[method], error, method != "HEOS_FIT")
        for method, (source, error) in _TABLES.items()
        if method in tables.T_limits
    ]
    if chemsep(cas, "VaporPressure/eqno") == 101:
        a, b, c, d, e, low, high = (chemsep(cas, f"VaporPressure/{tag}") or 0.0 for tag in (*"ABCDE", "Tmin", "Tmax"))
        curves.append(Curve("ChemSep", partial(chemicals.EQ101, A=a, B=b, C=c, D=d, E=e), (low, high), 0.9))
    return curves


def estimated_curve(boiling_K: float, atoms: Atoms, groups: Groups) -> Curve:
    """Antoine's equation through the boiling point. Chain length and hydrogen bonds set how steep it is."""
    root_size = math.sqrt(sum(number for atom, number in atoms.items() if atom != "H"))
    steepness = (
        9.62
        + (3.57 * count(groups, "hydroxyl") + 4.18 * count(groups, "acid") + 1.17 * count(groups, "amine")) / root_size
        + 0.84 * count(groups, "phenol")
        + 0.064 * count(groups, "chain")
        - 0.032 * count(groups, "ring")
        + 0.226 * atoms.get("O", 0)
    )
    pole_K = boiling_K**1.485 / 135 - 2.65

    def pascal(kelvin: float) -> float:
        return ATMOSPHERE * math.exp(steepness * (kelvin - boiling_K) / (kelvin - pole_K))

    return Curve("estimated from the boiling point", pascal, None, ESTIMATE_ERROR_K * (1 if groups else 1.5))


def best_curve(
    curves: list[Curve], boiling_K: float, pascal: float, flash_K: Sequence[float]
) -> tuple[VaporPressure, float] | None:
    """The curve with the least likely error at the pressure `pascal`, and that error in kelvin.

    Where two curves disagree, the published flash points `flash_K` cast the deciding vote.
    """
    reached = [(curve, kelvin) for curve in curves if (kelvin := curve.kelvin_at(pascal))]
    if not reached:
        return None
    votes = [kelvin for _, kelvin in reached]
    if len(votes) == 2 and len(flash_K) > 1:
        votes.append(statistics.median(flash_K))
    consensus_K = statistics.median(votes)
    ranked = [(_likely_error(curve, kelvin, consensus_K, boiling_K), curve, kelvin) for curve, kelvin in reached]
    for error_K, curve, kelvin in sorted(ranked, key=lambda candidate: candidate[0]):
        with suppress(MissingData):
            if math.isfinite(error_K):
                return _tilted(_in_solver_form(curve, boiling_K), boiling_K, kelvin), error_K
    return None


def _likely_error(curve: Curve, kelvin: float, consensus_K: float, boiling_K: float) -> float:
    """A table's usual error, plus shares of its extrapolation and of its distance from the other evidence."""
    boils_K = curve.kelvin_at(ATMOSPHERE)
    if boils_K is None:
        return math.inf
    missed_boiling = max(abs(boils_K - boiling_K) - 0.5 - 0.05 * curve.outside_K(boiling_K), 0.0)
    return curve.error_K + 0.02 * curve.outside_K(kelvin) + 0.4 * missed_boiling + 0.4 * abs(kelvin - consensus_K)


def _in_solver_form(curve: Curve, boiling_K: float) -> VaporPressure:
    """Fitted from well below the flash point, which is near 0.75 of the boiling point, to above boiling."""
    low_K, high_K = 0.62 * boiling_K, 1.15 * boiling_K
    if curve.range_K and not curve.extends:
        low_K, high_K = max(low_K, curve.range_K[0]), min(high_K, curve.range_K[1])
    with np.errstate(divide="ignore"):
        fitted = fit_vapor_pressure(lambda kelvin: np.log(curve.pascal(kelvin)), low_K, high_K, curve.source)
    return replace(fitted, range_K=curve.range_K, estimated=curve.range_K is None)


def _tilted(curve: VaporPressure, boiling_K: float, pivot_K: float) -> VaporPressure:
    """A curve measured at low pressure can miss the boiling point. Turn it about `pivot_K` until it does not."""
    miss = math.log(ATMOSPHERE) - float(curve.ln_pascal(boiling_K))
    if abs(miss) < 1.5 * curve.ln_slope(boiling_K) or pivot_K > 0.9 * boiling_K:
        return curve
    a, b, c, *rest = curve.coefficients
    turn = miss / (1 / (boiling_K + c) - 1 / (pivot_K + c))
    coefficients: Any = (a - turn / (pivot_K + c), b + turn, c, *rest)
    return replace(curve, coefficients=coefficients, source=f"{curve.source}, adjusted to the boiling point")
