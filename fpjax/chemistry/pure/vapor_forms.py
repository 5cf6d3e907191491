"""Vapor-pressure correlations, each brought to the one form that the solver knows."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from fpjax.chemistry.pure.component import Component, VaporPressure
from fpjax.chemistry.units import ATMOSPHERE, GAS_CONSTANT, ZERO_CELSIUS
from fpjax.core.errors import InputError, MissingData

PASCALS = {
    "Pa": 1.0,
    "hPa": 1e2,
    "kPa": 1e3,
    "MPa": 1e6,
    "mbar": 1e2,
    "bar": 1e5,
    "atm": ATMOSPHERE,
    "mmHg": ATMOSPHERE / 760,
    "torr": ATMOSPHERE / 760,
    "psi": 6894.757293168,
}
# A temperature on each scale is degrees_per_kelvin · T + reading_at_absolute_zero.
SCALES = {"K": (1.0, 0.0), "C": (1.0, -ZERO_CELSIUS), "F": (1.8, -459.67), "R": (1.8, 0.0)}

# Errors in ln P. Near a flash point, 0.001 is worth about 0.02 K.
CLOSE_ENOUGH = 3e-4
LARGEST_ERROR = 1e-2

_SEARCHED_K = np.arange(100.0, 1001.0, 5.0)
_POLE_MARGIN_K = 10.0


def to_kelvin(reading: float, scale: str) -> float:
    """From a temperature on one of SCALES."""
    degrees, zero = SCALES[scale]
    return (reading - zero) / degrees


def antoine(a: float, b: float, c: float, *, log: str, pressure: str, temperature: str, source: str) -> VaporPressure:
    """log P = a - b / (T + c), in the stated units."""
    base = {"ln": 1.0, "log10": math.log(10)}[log]
    degrees, zero = SCALES[temperature]
    first = base * a + math.log(PASCALS[pressure])
    return VaporPressure((first, -base * b / degrees, (c + zero) / degrees, 0.0, 0.0, 0.0), source)


def clausius_clapeyron(boiling_K: float, heat: float, source: str) -> VaporPressure:
    """Through the normal boiling point, with a constant heat of vaporization in J/mol."""
    slope = heat / GAS_CONSTANT
    return VaporPressure((math.log(ATMOSPHERE) + slope / boiling_K, -slope, 0.0, 0.0, 0.0, 0.0), source)


def watson(boiling_K: float, heat: float, critical_K: float, source: str) -> VaporPressure:
    """Clausius-Clapeyron with a heat that is `heat` at the boiling point and goes as (Tc - T)^0.38."""
    nodes, weights = np.polynomial.legendre.leggauss(24)

    def ln_pascal(kelvin: float) -> float:
        half = (kelvin - boiling_K) / 2
        t = boiling_K + half * (1 + nodes)
        heats = heat * ((critical_K - t) / (critical_K - boiling_K)) ** 0.38
        return math.log(ATMOSPHERE) + half * float(weights @ (heats / (GAS_CONSTANT * t**2)))

    return fit_vapor_pressure(ln_pascal, 0.55 * boiling_K, (3 * boiling_K + critical_K) / 4, source)


def wagner(
    coefficients: Sequence[float], exponents: Sequence[float], critical_K: float, critical_Pa: float
) -> Callable[[float], float]:
    """ln(P/Pa) as a function of kelvin, from ln(P/Pc) = Σ c τ^k / Tr with τ = 1 - Tr."""

    def ln_pascal(kelvin: float) -> float:
        reduced = kelvin / critical_K
        terms = sum(c * (1 - reduced) ** k for c, k in zip(coefficients, exponents, strict=True))
        return math.log(critical_Pa) + terms / reduced

    return ln_pascal


def dippr101(a: float, b: float, c: float, d: float, e: float) -> Callable[[float], float]:
    """ln(P/Pa) as a function of kelvin, as in Perry's handbook."""
    return lambda kelvin: a + b / kelvin + c * math.log(kelvin) + d * kelvin**e


def from_handbook(component: Component, method: str) -> VaporPressure:
    """One of the correlations that `thermo` has for this CAS number, such as WAGNER_POLING."""
    from thermo import VaporPressure as Correlations

    if component.cas is None:
        raise InputError("a handbook vapor pressure needs cas")
    correlations = Correlations(CASRN=component.cas)
    method = method.upper().replace("-", "_")
    if method not in correlations.all_methods:
        choices = ", ".join(sorted(correlations.all_methods)) or "none"
        raise InputError(f"no handbook correlation {method!r} for {component.name}; there are: {choices}")
    low_K, high_K = correlations.T_limits[method]
    return fit_where_it_flashes(
        lambda kelvin: math.log(correlations.calculate(kelvin, method)), low_K, high_K, f"{method} in thermo"
    )


def critical_temperature(component: Component) -> float | None:
    """In kelvin, from the tables of `chemicals`."""
    from chemicals.critical import Tc

    return Tc(component.cas) if component.cas else None


def boiling_at(curve: VaporPressure, boiling_K: float, source: str) -> VaporPressure:
    """`curve` with its temperature axis stretched to boil at `boiling_K`, which keeps the entropy of vaporization."""
    own_K = normal_boiling_point(curve)
    if own_K is None:
        raise MissingData(f"the vapor pressure from {curve.source} never reaches 1 atm")
    s = own_K / boiling_K
    a, b, c, d, e, f = curve.coefficients
    range_K = curve.range_K and (curve.range_K[0] / s, curve.range_K[1] / s)
    return VaporPressure((a + d * math.log(s), b / s, c / s, d, e * s, f * s * s), source, range_K, curve.estimated)


def normal_boiling_point(curve: VaporPressure) -> float | None:
    """In kelvin. None if the curve does not reach 1 atm between 100 and 1000 K."""
    return temperature_where(curve, lambda _: ATMOSPHERE)


def temperature_where(curve: VaporPressure, pascal: Callable[[NDArray], NDArray | float]) -> float | None:
    """The lowest temperature, in kelvin, at which the vapor pressure rises through `pascal(T)`."""
    kelvin = _clear_of_pole(curve)
    for _ in range(8):
        with np.errstate(over="ignore"):
            above = np.exp(curve.ln_pascal(kelvin)) >= pascal(kelvin)
        crossings = np.flatnonzero(above[1:] & ~above[:-1])
        if not crossings.size:
            return None
        kelvin = np.linspace(kelvin[crossings[0]], kelvin[crossings[0] + 1], 33)
    return float(kelvin[16])


def fit_vapor_pressure(ln_pascal: Callable[[float], float], low_K: float, high_K: float, source: str) -> VaporPressure:
    """The fewest terms that follow `ln_pascal`, a function of one temperature, between `low_K` and `high_K`.

    The result rises with temperature well beyond that range too, since the solver searches there. Raises MissingData
    where no such curve stays within LARGEST_ERROR.
    """
    kelvin = np.linspace(low_K, high_K, 61)
    wanted = np.array([ln_pascal(float(t)) for t in kelvin], dtype=float)
    if not (low_K < high_K and np.isfinite(wanted).all()):
        raise MissingData(f"the vapor pressure from {source} has no value between {low_K:.0f} and {high_K:.0f} K")
    best, least = None, LARGEST_ERROR
    for terms in range(2, 6):
        for curve in _least_squares_curves(kelvin, wanted, terms, source):
            error = np.abs(curve.ln_pascal(kelvin) - wanted).max()
            if error < least and _rises(curve, max(700.0, high_K)):
                best, least = curve, error
        if least < CLOSE_ENOUGH:
            break
    if best is None:
        raise MissingData(
            f"the vapor pressure from {source} is not a smooth rising curve between {low_K:.0f} and {high_K:.0f} K"
        )
    return replace(best, range_K=(float(low_K), float(high_K)))


def fit_where_it_flashes(
    ln_pascal: Callable[[float], float], low_K: float, high_K: float, source: str
) -> VaporPressure:
    """Fit the part of a correlation's range that matters here, which leaves out the triple and critical regions."""
    try:
        inside = [t for t in np.linspace(low_K, high_K, 201).tolist() if 0 < ln_pascal(t) < math.log(4 * ATMOSPHERE)]
    except (ArithmeticError, ValueError):
        inside = []
    if len(inside) < 2:
        raise MissingData(f"the vapor pressure from {source} is not between 1 Pa and 4 atm anywhere in its range")
    return fit_vapor_pressure(ln_pascal, inside[0], inside[-1], source)


def _least_squares_curves(kelvin: NDArray, wanted: NDArray, terms: int, source: str) -> Iterator[VaporPressure]:
    """For a fixed C the form is linear. Only Antoine's three constants need C finely; with more, others make up."""
    deepest = min(120.0, kelvin[0] / 2)
    for c in np.linspace(0, -deepest, 121 if terms == 2 else 13):
        basis = np.stack([np.ones_like(kelvin), 1 / (kelvin + c), np.log(kelvin), kelvin, kelvin**2][:terms], axis=1)
        scale = np.abs(basis).max(axis=0)
        a, b, d, e, f = [*(np.linalg.lstsq(basis / scale, wanted)[0] / scale).tolist(), 0.0, 0.0, 0.0][:5]
        yield VaporPressure((a, b, float(c), d, e, f), source)


def _rises(curve: VaporPressure, up_to_K: float) -> bool:
    kelvin = _clear_of_pole(curve)
    return bool((curve.ln_slope(kelvin[kelvin <= up_to_K]) > 0).all())


def _clear_of_pole(curve: VaporPressure) -> NDArray[np.float64]:
    return _SEARCHED_K[_SEARCHED_K + curve.coefficients[2] > _POLE_MARGIN_K]
