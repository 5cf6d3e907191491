"""Routes to a pure flash point that need no measured one.

Each finds a lower flammability limit (LFL), and from it the temperature at which the saturated vapor reaches that
limit. Used as the flash point, that temperature gives exactly r = Psat / (LFL · P).
"""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from fpjax.chemistry.pure.component import Component, FlashPoint
from fpjax.chemistry.pure.vapor_forms import clausius_clapeyron, temperature_where
from fpjax.chemistry.units import ATMOSPHERE, ZERO_CELSIUS
from fpjax.core.errors import InputError, MissingData
from fpjax.core.keywords import keyword
from fpjax.core.settings import MEASURED

Value = TypeVar("Value")

KILOCALORIE = 4184.0  # J
LIMIT_FALL = 0.000721  # per kelvin, of the limit at 25 °C (Zabetakis)
ESTIMATE_UNCERTAINTY_K = 5.0


def _needed(value: Value | None, component: Component, key: str) -> Value:
    if value is None:
        raise MissingData(
            f"{component.name} has no {key}, which this route to its flash point needs; give it in {keyword('data')}"
        )
    return value


def _atoms(component: Component) -> Counter[str]:
    atoms: Counter[str] = Counter()
    for element, count in re.findall(r"([A-Z][a-z]?)(\d*)", _needed(component.formula, component, "formula")):
        atoms["X" if element in ("F", "Cl", "Br", "I") else element] += int(count or 1)
    if others := sorted(set(atoms) - set("CHONSX")):
        raise MissingData(f"Prugh's rule does not cover {', '.join(others)} in {component.name}; use another route")
    return atoms


def _stoichiometric(component: Component) -> float:
    """Mole fraction of fuel in a stoichiometric mixture with air (Martínez et al., Eq. 8)."""
    n = _atoms(component)
    return _share(0.838, 4 * (n["C"] + n["S"]) + n["H"] - n["X"] - 2 * n["O"] + 0.84)


def _stoichiometric_oxygen(component: Component) -> float:
    """Moles of fuel that the oxygen in one mole of air burns (Martínez et al., Eq. 9)."""
    n = _atoms(component)
    return _share(0.21, n["C"] + n["S"] + 0.25 * n["H"] - 0.625 * n["X"] - 0.5 * (n["N"] + n["O"]))


def _share(supply: float, demand: float) -> float:
    return supply / demand if demand > 0 else float("inf")


def _given_limit(component: Component) -> float:
    return _needed(component.lower_flammability_limit, component, "lfl_percent")


def _hanley(component: Component) -> float:
    return _share(11.2 * KILOCALORIE, _needed(component.heat_of_combustion, component, "heat_of_combustion_kJ_mol"))


# By route: what to call it, and the limit as a mole fraction.
_LIMITS: dict[str, tuple[str, Callable[[Component], float]]] = {
    "lfl": ("the lower flammability limit", _given_limit),
    "hanley": ("Hanley's limit", _hanley),
    "prugh": ("Prugh's limit", lambda c: 0.55 * _stoichiometric(c)),
    "prugh-modified": ("Prugh's limit with 0.515", lambda c: 0.515 * _stoichiometric(c)),
    "prugh-oxygen": ("Prugh's limit, oxygen form", lambda c: 0.55 * _stoichiometric_oxygen(c)),
    "prugh-oxygen-modified": ("Prugh's limit with 0.515, oxygen form", lambda c: 0.515 * _stoichiometric_oxygen(c)),
    "kanury": ("Kanury's route", _given_limit),
}
ROUTES = (MEASURED, *_LIMITS)


def check_route(route: str) -> str:
    """Raises InputError for an unknown route, with the known ones."""
    if route not in ROUTES:
        raise InputError(f"unknown route {route!r} to pure flash points; choose one of {', '.join(ROUTES)}")
    return route


def by_route(component: Component, route: str, falling_limit: bool) -> Component:
    """`component` with the flash point that `route` gives it. Raises MissingData, naming what to supply."""
    if not component.burns or (route == MEASURED and not falling_limit):
        return component
    fall = LIMIT_FALL if falling_limit else 0.0
    if route != MEASURED:
        component = _estimated(_through_boiling_point(component) if route == "kanury" else component, route, fall)
    if component.flash_point is None:
        return component
    return replace(component, limit_decline=fall / _remaining(component.flash_point.kelvin, fall))


def _remaining(kelvin: Any, fall: float) -> Any:
    """A limit at `kelvin`, over its value at 25 °C."""
    return 1 - fall * (kelvin - ZERO_CELSIUS - 25)


def _through_boiling_point(component: Component) -> Component:
    boiling_K = _needed(component.boiling_K, component, "boiling_point_C")
    heat = _needed(component.heat_of_vaporization, component, "heat_of_vaporization_kJ_mol")
    return replace(component, vapor_pressure=clausius_clapeyron(boiling_K, heat, "Clausius-Clapeyron (Kanury)"))


def _estimated(component: Component, route: str, fall: float) -> Component:
    label, limit_of = _LIMITS[route]
    limit = limit_of(component)
    curve = _needed(component.vapor_pressure, component, "vapor pressure")
    kelvin = temperature_where(curve, lambda t: ATMOSPHERE * limit * _remaining(t, fall))
    if kelvin is None or limit >= 1:
        raise MissingData(f"the vapor of {component.name} never reaches {label}; use another route")
    estimate = FlashPoint(kelvin, f"from {label}, {100 * limit:.3g}%", ESTIMATE_UNCERTAINTY_K, measured=False)
    return replace(component, flash_point=estimate, lower_flammability_limit=limit)
