"""Fill in what is unknown about a molecule, in the order in which one datum checks the next."""

import math
from collections.abc import Sequence
from dataclasses import replace

import chemicals

from fpjax.chemistry.pure.component import ESTIMATED_BOILING, ESTIMATED_FLASH, Component, VaporPressure
from fpjax.chemistry.pure.derive import constants, flash, groups, nearest_groups, structure, vapor
from fpjax.chemistry.pure.derive.constants import Atoms, Value
from fpjax.chemistry.units import ATMOSPHERE, GAS_CONSTANT
from fpjax.core.notes.substances import Datum

_TYPICAL_FLASH_PA = 2000.0  # where to judge the curve of a liquid that has no flash point
_GIVEN_CURVE_ERROR_K = 1.0
_FROM_SLOPE = "from the slope of the vapor pressure"
MODEL_LABELLED = "model-labelled, not checked against a publication"


def describe(known: Component, flash_points: Sequence[Value] = (), official: Sequence[Value] = ()) -> Component:
    """Complete `known`, which has at least a formula and a SMILES.

    `flash_points` adds to the handbooks' values, and `official` holds those of official closed-cup tables.
    """
    atoms = chemicals.simple_formula_parser(known.formula)
    component = _filled(known, molar_mass=Value(chemicals.molecular_weight(atoms), "from the formula"))
    component = _with_groups(component, atoms)
    published = [*(flash.handbook_values(known.cas) if known.cas else ()), *flash_points] if known.flammable else []
    component, curve_error_K = _with_vapor_pressure(component, atoms, published)
    if component.flammable:
        component = _with_flash_point(component, atoms, curve_error_K, published, official)
    return _with_constants(component, atoms)


def curve_through_boiling_point(component: Component) -> VaporPressure | None:
    """The vapor pressure that the boiling point and the structure of an organic compound suggest."""
    atoms, dortmund = chemicals.simple_formula_parser(component.formula or ""), component.groups.get("dortmund", {})
    if not (component.boiling_K and "C" in atoms):
        return None
    curve = vapor.estimated_curve(component.boiling_K, atoms, dortmund)
    best = vapor.best_curve([curve], component.boiling_K, _TYPICAL_FLASH_PA, ())
    return best[0] if best else None


def with_new_estimates(component: Component) -> Component:
    """Estimate anew what is unknown or came from the vapor pressure, now that the user's data have changed that."""
    atoms, curve = chemicals.simple_formula_parser(component.formula or ""), component.vapor_pressure
    if curve is None:
        return component
    if component.sources.get("heat_of_vaporization", _FROM_SLOPE) == _FROM_SLOPE:
        component = _with_heat_from_slope(replace(component, heat_of_vaporization=None))
    earlier = component.flash_point
    if not component.flammable or (earlier and not earlier.source.startswith(ESTIMATED_FLASH)):
        return component
    published = flash.handbook_values(component.cas) if component.cas else []
    published += [Value(kelvin, "a published value") for kelvin in (earlier.published_K if earlier else ())]
    error_K = vapor.ESTIMATE_ERROR_K if curve.estimated else _GIVEN_CURVE_ERROR_K
    return _with_flash_point(component, atoms, error_K, published, ())


def _filled(component: Component, **values: Value | None) -> Component:
    new = {name: value for name, value in values.items() if value and getattr(component, name) is None}
    sources = {**component.sources, **{name: value.source for name, value in new.items()}}
    return replace(component, sources=sources, **{name: float(value.number) for name, value in new.items()})  # type: ignore[arg-type]


def _with_groups(component: Component, atoms: Atoms) -> Component:
    assigned, sources = dict(component.groups), dict(component.sources)
    for table in groups.SUBGROUPS:
        if table not in assigned and (found := groups.assign(table, component.cas, component.smiles or "", atoms)):
            assigned[table], sources[f"groups.{table}"] = found
    notes = component.notes
    if "dortmund" not in assigned and (nearest := nearest_groups.nearest_groups(component.smiles or "")):
        assigned["dortmund"], sources["groups.dortmund"] = nearest, nearest_groups.SOURCE
        notes += (Datum.STAND_IN_GROUPS(component.name),)
    return replace(component, groups=assigned, sources=sources, notes=notes)


def _with_vapor_pressure(component: Component, atoms: Atoms, flash_points: Sequence[Value]) -> tuple[Component, float]:
    """Also the boiling point, which the curves vouch for. Returns the curve's likely error in kelvin too."""
    curves = vapor.published_curves(component.cas) if component.cas else []
    component = _filled(component, boiling_K=_boiling_point(component, curves))
    if component.boiling_K is None:
        return component, math.inf
    dortmund = component.groups.get("dortmund", {})
    if "C" in atoms:
        curves.append(vapor.estimated_curve(component.boiling_K, atoms, dortmund))
    pascal = flash.expected_pressure(atoms, dortmund) if component.flammable else None
    flash_K = [value.number for value in flash_points if not flash.is_customary_limit(value.number)]
    best = vapor.best_curve(curves, component.boiling_K, pascal or _TYPICAL_FLASH_PA, flash_K)
    if best is None:
        return component, math.inf
    curve, error_K = best
    if component.sources["boiling_K"] == MODEL_LABELLED and curve.estimated:
        error_K = math.hypot(error_K, 0.01 * component.boiling_K)
    elif component.sources["boiling_K"] == ESTIMATED_BOILING:
        error_K = math.hypot(error_K, 0.04 * component.boiling_K)
        component = replace(component, notes=(*component.notes, Datum.ESTIMATED_VAPOR_PRESSURE(component.name)))
    return replace(component, vapor_pressure=curve), error_K


def _boiling_point(component: Component, curves: Sequence[vapor.Curve]) -> Value | None:
    reached = [(curve, kelvin) for curve in curves if (kelvin := curve.kelvin_at(ATMOSPHERE))]
    near = [Value(kelvin, f"from the vapor pressure, {c.source}") for c, kelvin in reached if c.outside_K(kelvin) < 150]
    tabulated = component.cas and constants.boiling_point(component.cas, [value.number for value in near])
    estimate = _estimated_boiling_point(component)
    # A lone boiling point far below the estimate was taken under vacuum.
    candidates = [value for value in (tabulated, constants.best_supported(near, 3.0)) if value]
    if estimate and "O" in (component.formula or ""):
        candidates = [value for value in candidates if value.number > 0.8 * estimate.number]
    return next(iter(candidates), estimate)


def _estimated_boiling_point(component: Component) -> Value | None:
    if component.cas and "JOBACK" in chemicals.Tb_methods(component.cas):
        joback = chemicals.Tb(component.cas, method="JOBACK")
    else:
        joback = structure.joback_boiling_point(component.smiles or "")
    if joback is None or joback > 850:
        return None
    # Joback's sum grows without bound, while real boiling points level off.
    return Value(joback - 0.0009 * max(joback - 420, 0) ** 2, ESTIMATED_BOILING)


def _with_flash_point(
    component: Component, atoms: Atoms, curve_error_K: float, published: Sequence[Value], official: Sequence[Value]
) -> Component:
    curve = component.vapor_pressure
    expected = curve and flash.expect(atoms, component.groups.get("dortmund", {}), curve, curve_error_K)
    if not expected:
        return component
    chosen = flash.choose_with_official(published, official, expected)
    # With as many halogen atoms as hydrogen, some liquids burn and some do not: only a measurement can tell.
    doubtful = sum(atoms.get(atom, 0) for atom in constants.HALOGENS) >= atoms.get("H", 0)
    return component if doubtful and not chosen.measured else replace(component, flash_point=chosen)


def _with_constants(component: Component, atoms: Atoms) -> Component:
    cas, curve = component.cas, component.vapor_pressure
    component = _filled(component, density=constants.density(cas, atoms, component.smiles or ""))
    if cas:
        component = _filled(
            component,
            melting_K=constants.melting_point(cas),
            heat_of_fusion=constants.heat_of_fusion(cas),
            heat_of_vaporization=constants.heat_of_vaporization(cas),
        )
    if cas and component.flammable and (stoichiometric := flash.stoichiometric_fraction(atoms)):
        component = _filled(
            component,
            heat_of_combustion=constants.heat_of_combustion(cas, atoms, _latent_heat(curve, 298.15) if curve else None),
            lower_flammability_limit=constants.lower_flammability_limit(cas, stoichiometric),
        )
    component = _with_heat_from_slope(component)
    return _filled(component, uniquac_r=_uniquac(component, "R"), uniquac_q=_uniquac(component, "Q"))


def _with_heat_from_slope(component: Component) -> Component:
    if not (component.vapor_pressure and component.boiling_K):
        return component
    heat = 0.955 * _latent_heat(component.vapor_pressure, component.boiling_K)  # the vapor is not quite ideal at 1 atm
    return _filled(component, heat_of_vaporization=Value(heat, _FROM_SLOPE))


def _latent_heat(curve: VaporPressure, kelvin: float) -> float:
    return GAS_CONSTANT * kelvin**2 * float(curve.ln_slope(kelvin))


def _uniquac(component: Component, letter: str) -> Value | None:
    """ChemSep's where it has one, since its pair parameters were fitted with it."""
    if size := component.cas and constants.chemsep(component.cas, f"Uniquac{letter}"):
        return Value(size, "ChemSep")
    if "unifac" not in component.groups:
        return None
    sizes = (getattr(groups.SUBGROUPS["unifac"][group], letter) * n for group, n in component.groups["unifac"].items())
    return Value(sum(sizes), "summed over original UNIFAC groups")
