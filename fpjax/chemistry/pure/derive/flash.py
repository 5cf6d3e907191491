"""The rule that picks a pure flash point: the published value that the vapor pressure bears out best."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from chemicals import safety

from fpjax.chemistry.hazard import ghs_severity
from fpjax.chemistry.pure.component import ESTIMATED_FLASH, FlashPoint, VaporPressure
from fpjax.chemistry.pure.derive.constants import HALOGENS, Atoms, Value, tabulated
from fpjax.chemistry.pure.derive.groups import Groups, count
from fpjax.chemistry.pure.vapor_forms import temperature_where
from fpjax.chemistry.units import ATMOSPHERE, ZERO_CELSIUS

_BURNING_ELEMENTS = {"C", "H", "O", "N", "S", "Si", "P", *HALOGENS}

# Where testers and catalogs stop, in °C. Compilations drop the sign from ">110" and "<-20".
_CUSTOMARY_CEILINGS = (93.3, 100.0, 110.0, 112.8)
_CUSTOMARY_FLOORS = (-40.0, -34.4, -20.0, -17.8, -6.7)

CREDIBLE_K = 15.0  # values this close to the expected one are kept, to warn where they straddle a class limit
LABORATORY_K = 1.2


class Expectation(NamedTuple):
    """The flash point that the vapor pressure suggests, and its standard deviation."""

    kelvin: float
    deviation_K: float


def stoichiometric_fraction(atoms: Atoms) -> float | None:
    """The mole fraction of vapor in air that burns completely. None where the formula cannot say that it burns."""
    halogens = sum(atoms.get(atom, 0) for atom in HALOGENS)
    carbon, hydrogen, oxygen = (atoms.get(atom, 0) for atom in "CHO")
    demand = carbon + atoms.get("S", 0) + atoms.get("Si", 0) + max(hydrogen - halogens, 0) / 4 - oxygen / 2
    if not carbon or demand <= 0 or not atoms.keys() <= _BURNING_ELEMENTS:
        return None
    return 1 / (1 + demand / 0.2095)


def expected_pressure(atoms: Atoms, dortmund: Groups) -> float | None:
    """The vapor pressure at the flash point, in Pa: 0.6 of the stoichiometric one, as in Prugh's method.

    An acid's vapor is partly dimers, so less pressure carries the same fuel. Halogens hinder the flame. The oxygen
    of a nitro group does not raise the limit as other oxygen does.
    """
    stoichiometric = stoichiometric_fraction({**atoms, "O": atoms.get("O", 0) - 2 * int(count(dortmund, "nitro"))})
    if stoichiometric is None:
        return None
    share = 0.5 if count(dortmund, "acid") else 0.6
    return ATMOSPHERE * stoichiometric * share * math.exp(0.35 * min(_halogens_per_carbon(atoms), 2.0))


def expect(atoms: Atoms, dortmund: Groups, curve: VaporPressure, curve_error_K: float) -> Expectation | None:
    """Where the vapor reaches its estimated lower flammability limit. None if the formula gives no such limit."""
    pascal = expected_pressure(atoms, dortmund)
    # The hotter a test, the further the cup's vapor lags behind the liquid: 1% for every 10 K from 0 to 150 °C.
    kelvin = pascal and temperature_where(curve, lambda t: pascal * (1 + np.clip(t - ZERO_CELSIUS, 0, 150) / 1000))
    if not kelvin:
        return None
    ordinary = atoms.keys() <= {"C", "H", "O"} and atoms.get("O", 0) <= min(2, atoms["C"])
    ln_scatter = (0.14 if ordinary else 0.22) + 0.3 * min(_halogens_per_carbon(atoms), 1.0)
    return Expectation(kelvin, math.hypot(ln_scatter / float(curve.ln_slope(kelvin)), curve_error_K))


def handbook_values(cas: str) -> list[Value]:
    """From the tables of `chemicals`, but for "Serat DIPPR": its default, which holds predictions."""
    return tabulated(cas, safety.T_flash, safety.T_flash_methods)


def choose(published: Sequence[Value], expected: Expectation) -> FlashPoint:
    """The published value nearest to the expected one; that itself if none is near enough."""
    values = [value for value in published if not _is_limit(value.number, expected)]
    below_K, above_K = _accepted_window(expected)
    credible = [value for value in values if abs(value.number - expected.kelvin) <= max(above_K, CREDIBLE_K)]
    published_K = tuple(sorted({round(value.number - ZERO_CELSIUS, 1) + ZERO_CELSIUS for value in credible}))
    accepted = [value for value in credible if -below_K <= value.number - expected.kelvin <= above_K]
    if not accepted:
        doubt_K = min((abs(value.number - expected.kelvin) for value in credible), default=0.0) / 3
        source = ESTIMATED_FLASH + (", which rules out the published values" if published else "")
        return FlashPoint(expected.kelvin, source, math.hypot(expected.deviation_K, doubt_K), False, published_K)
    # A majority does not choose the value, since compilations copy each other. A near tie goes to the lower one.
    ranked = sorted(accepted, key=lambda value: abs(value.number - expected.kelvin) + 0.1 * value.number)
    # But it may keep the liquid in the worse category, where a value there is plausible too.
    plausible = [value for value in ranked if abs(value.number - expected.kelvin) <= above_K]
    best = next((value for value in ranked[:1] + plausible if not _is_outvoted(value.number, credible)), ranked[0])
    return FlashPoint(best.number, best.source, _uncertainty(best.number, accepted, expected), True, published_K)


def choose_with_official(published: Sequence[Value], official: Sequence[Value], expected: Expectation) -> FlashPoint:
    """`choose`, with the values of the official closed-cup tables too. They may lower the result, but never raise it.

    Those tables are old. Left to raise it, they would outvote newer measurements into a milder class.
    """
    without, with_all = choose(published, expected), choose([*official, *published], expected)
    return with_all if with_all.kelvin < without.kelvin else replace(without, published_K=with_all.published_K)


def is_customary_limit(kelvin: float, limits: Sequence[float] = _CUSTOMARY_CEILINGS + _CUSTOMARY_FLOORS) -> bool:
    """Whether a published value may really be a limit, such as >110 °C, that lost its sign."""
    return any(abs(kelvin - ZERO_CELSIUS - limit) < 0.3 for limit in limits)


def _accepted_window(expected: Expectation) -> tuple[float, float]:
    """How far below and above the expected flash point a published one may lie, in kelvin."""
    usual_K = 2.5 * expected.deviation_K
    if expected.kelvin > ZERO_CELSIUS + 100:
        # No class limit lies up here, and handbook values, from old and impure samples, run low.
        return 1.5 * expected.deviation_K, usual_K
    return max(usual_K, 10.0), usual_K  # the lower value is the safe one, and is overruled less readily


def _is_outvoted(kelvin: float, credible: Sequence[Value]) -> bool:
    """Whether two thirds of the sources put the liquid into a worse GHS category than this value does."""
    own, *others = ghs_severity([kelvin, *(value.number for value in credible)], np.inf)
    return bool(3 * sum(other > own for other in others) >= 2 * len(others))


def _is_limit(kelvin: float, expected: Expectation) -> bool:
    if abs(kelvin - expected.kelvin) <= expected.deviation_K:
        return False
    return is_customary_limit(kelvin, _CUSTOMARY_CEILINGS if kelvin < expected.kelvin else _CUSTOMARY_FLOORS)


def _uncertainty(kelvin: float, accepted: Sequence[Value], expected: Expectation) -> float:
    """A laboratory's own, more where the other evidence lies elsewhere, and more for a value that stands alone."""
    others = math.sqrt(sum((value.number - kelvin) ** 2 for value in accepted) / len(accepted))
    unconfirmed = min(expected.deviation_K, 6.0) / len(accepted)
    return math.hypot(LABORATORY_K, 0.5 * (kelvin - expected.kelvin), 0.3 * others, 0.7 * unconfirmed)


def _halogens_per_carbon(atoms: Atoms) -> float:
    return sum(atoms.get(atom, 0) for atom in HALOGENS) / atoms["C"]
