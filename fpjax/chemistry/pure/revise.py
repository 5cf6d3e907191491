"""Estimates that follow the user's boiling point or vapor pressure, in place of the data they were made from."""

from dataclasses import replace

from fpjax.chemistry.pure import vapor_forms
from fpjax.chemistry.pure.component import ESTIMATED_BOILING, ESTIMATED_FLASH, Component, VaporPressure
from fpjax.chemistry.units import ROOM_K, ZERO_CELSIUS
from fpjax.core.notes.substances import Datum


def curve_boiling_at(component: Component, boiling_K: float, source: str) -> VaporPressure | None:
    """The solver boils a liquid by its vapor pressure, so a given boiling point has to act through that."""
    curve = component.vapor_pressure
    if curve:
        return vapor_forms.boiling_at(curve, boiling_K, f"{curve.source}, moved to the boiling point of {source}")
    if not (component.smiles and component.volatile):
        return None
    from fpjax.chemistry.pure.derive.describe import curve_through_boiling_point  # thermo is slow to import

    estimate = curve_through_boiling_point(replace(component, boiling_K=boiling_K))
    return estimate and replace(estimate, source=f"{estimate.source} of {source}")


def following_curve(component: Component) -> Component:
    """`component`, whose vapor pressure is new, with every estimate that depends on that made anew."""
    boiling_K = component.vapor_pressure and vapor_forms.normal_boiling_point(component.vapor_pressure)
    if not boiling_K:
        return component
    if has_estimated_boiling_point(component):
        sources = {**component.sources, "boiling_K": "from the vapor pressure"}
        component = replace(component, boiling_K=boiling_K, sources=sources)
    notes = [note for note in component.notes if note.code is not Datum.GAS]
    if boiling_K < ROOM_K and (len(notes) < len(component.notes) or not component.cas):
        notes.append(Datum.GAS(component.name, celsius=boiling_K - ZERO_CELSIUS))
    component, flash_point = replace(component, notes=tuple(notes)), component.flash_point
    # A stand-in has no structure of its own to estimate from.
    if not (component.smiles and component.formula) or (flash_point and ESTIMATED_FLASH not in flash_point.source):
        return component
    from fpjax.chemistry.pure.derive.describe import with_new_estimates

    return with_new_estimates(component)


def has_estimated_boiling_point(component: Component) -> bool:
    """Such a value is often 20 K off, so the user's own cannot clash with it."""
    return component.sources.get("boiling_K") == ESTIMATED_BOILING
