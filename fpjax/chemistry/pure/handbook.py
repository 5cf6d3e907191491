"""Handbook data that a data file may ask for by name, read through `chemicals` and `thermo`."""

import math

from fpjax.chemistry.pure.component import Component, VaporPressure
from fpjax.chemistry.pure.vapor_forms import fit_where_it_flashes
from fpjax.core.errors import InputError


def vapor_pressure(component: Component, method: str) -> VaporPressure:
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
    from chemicals.critical import Tc

    return Tc(component.cas) if component.cas else None
