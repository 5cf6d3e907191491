"""The keys of one component's table, laid over what was known of it."""

import math
from dataclasses import replace
from typing import Any

from fpjax.chemistry.pure import revise, vapor_forms
from fpjax.chemistry.pure.component import Component, FlashPoint, MolarVolume, VaporPressure
from fpjax.chemistry.pure.routes import ESTIMATE_UNCERTAINTY_K
from fpjax.chemistry.units import ATMOSPHERE, GAS_CONSTANT, ZERO_CELSIUS
from fpjax.core.errors import InputError
from fpjax.core.notes.note import Code, Note
from fpjax.core.notes.substances import Datum
from fpjax.files.datafile.schema import VAPOR_KEYS, ComponentTable, Wagner

MEASUREMENT_UNCERTAINTY_K = 1.0
BOILING_TOLERANCE_K = 5.0
ESTIMATE_TOLERANCE = 0.15  # of a boiling point that is estimated from the structure, in kelvin
CREDIBLE_LIMITS = (0.0005, 0.3)  # mole fractions: every known lower flammability limit lies well inside
FLASH_TOLERANCE_K = 15.0  # laboratories and suppliers differ by less
LIGHTEST_NON_VOLATILE = 250.0  # g/mol: a lighter stand-in can only be a repeat unit


def stand_in_for(name: str, structure: Component, table: ComponentTable) -> Component:
    """A pseudo-component that mixes like `structure`. It takes nothing from it that decides whether it burns."""
    if table.volatile is not False and not table.given(*VAPOR_KEYS) and table.kelvin("boiling_point") is None:
        raise InputError("with a stand_in, give a boiling point, a vapor pressure, or volatile = false")
    if table.volatile is False and not table.molar_mass and (structure.molar_mass or 0) < LIGHTEST_NON_VOLATILE:
        raise InputError(
            f"give its molar_mass, such as 2000 for a resin: with that of {structure.name} it would seem to dilute "
            "the solvents far more than it does"
        )
    # A polymer is so many repeat units of its stand-in.
    units = table.molar_mass / structure.molar_mass if table.molar_mass and structure.molar_mass else 1.0
    curve = structure.vapor_pressure
    return Component(
        name,
        formula=structure.formula,
        molar_mass=structure.molar_mass,
        density=structure.density,
        heat_of_combustion=structure.heat_of_combustion and units * structure.heat_of_combustion,
        vapor_pressure=curve and replace(curve, source=f"estimated from the stand-in {structure.name}", estimated=True),
        groups={kind: {k: units * n for k, n in counts.items()} for kind, counts in structure.groups.items()},
        sources={f"groups.{kind}": f"stand-in {structure.name}" for kind in structure.groups},
    )


def with_fields(known: Component, table: ComponentTable, source: str) -> Component:
    """`known` with each value that `table` gives, and with notes on those that clash with what was known."""
    values = {key: value for key, value in _plain_values(table).items() if value is not None}
    component = replace(known, **values)
    if curve := _vapor_pressure(component, table, source):
        values["vapor_pressure"] = replace(curve, estimated=_is_estimated(curve, known, table))
    if flash_point := _flash_point(known.flash_point, table, source):
        values["flash_point"] = flash_point
    if table.flammable is None and (table.kelvin("flash_point") or table.lfl_percent):
        values["flammable"] = True
    groups = table.groups.model_dump(exclude_none=True)
    sources = dict.fromkeys([*values, *(f"groups.{kind}" for kind in groups)], source)
    component = replace(known, **values, groups={**known.groups, **groups}, sources={**known.sources, **sources})
    if not component.volatile:
        component = replace(component, vapor_pressure=None)
    if not component.burns:
        component = replace(component, flash_point=None)
    if curve and not (known.vapor_pressure and known.vapor_pressure.coefficients == curve.coefficients):
        component = revise.following_curve(component)
    clashes = (*_boiling_clash(known, component, table), *_flash_clash(known, component, table))
    notes = tuple(dict.fromkeys((*_still_true(known, component), *clashes)))
    return replace(component, synonyms=(*known.synonyms, *table.synonyms), notes=notes)


def _is_estimated(curve: VaporPressure, known: Component, table: ComponentTable) -> bool:
    """Unless the table says: a file that repeats a known curve, as `fit` writes it, leaves it as good as it was."""
    if table.vapor_pressure_estimated is not None:
        return table.vapor_pressure_estimated
    if known.vapor_pressure and known.vapor_pressure.coefficients == curve.coefficients:
        return known.vapor_pressure.estimated
    return curve.estimated


def _still_true(known: Component, component: Component) -> list[Note]:
    """A note on a value goes when that value is replaced."""
    before, after = (c.vapor_pressure.coefficients if c.vapor_pressure else () for c in (known, component))
    new_curve, new_flash_point = before != after, known.flash_point != component.flash_point
    outdated: dict[Code, bool] = {
        Datum.STAND_IN_GROUPS: known.groups.get("dortmund") != component.groups.get("dortmund"),
        Datum.ESTIMATED_VAPOR_PRESSURE: new_curve,
        Datum.BOILING_POINT_CLASH: new_curve,
        Datum.BOILING_POINT_UNEXPECTED: new_curve,
        Datum.IMPLAUSIBLE_LFL: new_curve or new_flash_point,
        Datum.FLASH_POINT_CLASH: new_flash_point,
    }
    return [note for note in component.notes if not outdated.get(note.code)]


def _plain_values(table: ComponentTable) -> dict[str, Any]:
    def scaled(value: float | None, factor: float) -> float | None:
        return None if value is None else value * factor

    return {
        "cas": table.cas,
        "smiles": table.smiles,
        "formula": table.formula,
        "flammable": table.flammable,
        "volatile": table.volatile,
        "molar_mass": table.molar_mass,
        "density": table.density_g_cm3,
        "boiling_K": table.kelvin("boiling_point"),
        "melting_K": table.kelvin("melting_point"),
        "heat_of_vaporization": scaled(table.heat_of_vaporization_kJ_mol, 1e3),
        "heat_of_combustion": scaled(table.heat_of_combustion_kJ_mol, 1e3),
        "lower_flammability_limit": scaled(table.lfl_percent, 0.01),
        "molar_volume": _molar_volume(table),
        "uniquac_r": table.uniquac and table.uniquac.r,
        "uniquac_q": table.uniquac and table.uniquac.q,
    }


def _flash_point(known: FlashPoint | None, table: ComponentTable, source: str) -> FlashPoint | None:
    flash_point = known
    if (kelvin := table.kelvin("flash_point")) is not None:
        same = known is not None and math.isclose(kelvin, known.kelvin, abs_tol=1e-6)
        published = known.published_K if known and same else ()
        uncertainty_K = ESTIMATE_UNCERTAINTY_K if table.flash_point_estimated else MEASUREMENT_UNCERTAINTY_K
        flash_point = FlashPoint(kelvin, source, uncertainty_K, measured=True, published_K=published)
    if flash_point and table.flash_point_estimated is not None:
        flash_point = replace(flash_point, measured=not table.flash_point_estimated)
    if flash_point and table.flash_point_uncertainty_K is not None:
        flash_point = replace(flash_point, uncertainty_K=table.flash_point_uncertainty_K)
    return None if flash_point is known else flash_point


def _molar_volume(table: ComponentTable) -> MolarVolume | None:
    if rackett := table.rackett:
        scale = GAS_CONSTANT * rackett.critical_K / rackett.critical_MPa  # J/(mol MPa) is cm³/mol
        return MolarVolume(rackett_scale=scale, rackett_z=rackett.Z, critical_K=rackett.critical_K)
    if table.molar_volume_cm3_mol is None:
        return None
    v0, v1, v2 = [*table.molar_volume_cm3_mol, 0.0, 0.0][:3]
    if (at_room := v0 + 298.15 * (v1 + 298.15 * v2)) < 10:
        raise InputError(f"molar_volume_cm3_mol comes to {at_room:.3g} at 25 °C, too small for cm³/mol")
    return MolarVolume((v0, v1, v2))


def _vapor_pressure(component: Component, table: ComponentTable, source: str) -> VaporPressure | None:
    if given := table.antoine:
        units = given.model_dump(include={"log", "pressure", "temperature"})
        curve = vapor_forms.antoine(given.A, given.B, given.C, **units, source=source)
        kelvins = given.range and [vapor_forms.to_kelvin(end, given.temperature) for end in given.range]
        return replace(curve, range_K=_ordered(kelvins))
    if table.extended_antoine:
        a, b, c, d, e, f = table.extended_antoine.coefficients
        return VaporPressure((a, b, c, d, e, f), source, _ordered(table.extended_antoine.range_K))
    if table.dippr101:
        ln_pascal = vapor_forms.dippr101(*table.dippr101.coefficients)
        return vapor_forms.fit_where_it_flashes(
            ln_pascal, min(table.dippr101.range_K), max(table.dippr101.range_K), source
        )
    if table.wagner:
        return _wagner(table.wagner, source)
    if table.handbook:
        return vapor_forms.from_handbook(component, table.handbook)
    if table.clausius_clapeyron:
        return _clausius_clapeyron(component, table, source)
    if boiling_K := table.kelvin("boiling_point"):
        return revise.curve_boiling_at(component, boiling_K, source)
    return None


def _ordered(ends: list[float] | None) -> tuple[float, float] | None:
    return (min(ends), max(ends)) if ends else None


def _wagner(table: Wagner, source: str) -> VaporPressure:
    exponents = (1, 1.5, 3, 6) if table.form == "3-6" else (1, 1.5, 2.5, 5)
    ln_pascal = vapor_forms.wagner(table.coefficients, exponents, table.critical_K, 1e6 * table.critical_MPa)
    low_K, high_K = _ordered(table.range_K) or (0.35 * table.critical_K, table.critical_K)
    return vapor_forms.fit_where_it_flashes(ln_pascal, low_K, min(high_K, table.critical_K), source)


def _clausius_clapeyron(component: Component, table: ComponentTable, source: str) -> VaporPressure:
    form, boiling_K, heat = table.clausius_clapeyron, component.boiling_K, component.heat_of_vaporization
    if form is None or boiling_K is None or heat is None:
        raise InputError("clausius_clapeyron needs boiling_point_C and heat_of_vaporization_kJ_mol")
    if form.heat == "constant":
        return vapor_forms.clausius_clapeyron(boiling_K, heat, f"Clausius-Clapeyron, {source}")
    critical_K = form.critical_K or vapor_forms.critical_temperature(component)
    if critical_K is None or critical_K <= boiling_K:
        raise InputError("Watson's heat needs clausius_clapeyron.critical_K, above the boiling point")
    return vapor_forms.watson(boiling_K, heat, critical_K, f"Clausius-Clapeyron with Watson's heat, {source}")


def _boiling_clash(known: Component, component: Component, table: ComponentTable) -> list[Note]:
    """Constants in the wrong units, or mistyped, show in the boiling point."""
    if component.vapor_pressure is None or not (table.given(*VAPOR_KEYS) or table.kelvin("boiling_point")):
        return []
    own_K = vapor_forms.normal_boiling_point(component.vapor_pressure)
    if own_K is None:
        raise InputError(
            "this vapor pressure does not reach 1 atm between 100 and 1000 K; check its constants and units"
        )
    what = "vapor pressure" if table.given(*VAPOR_KEYS) else "data"
    is_estimate, celsius = revise.has_estimated_boiling_point(known), own_K - ZERO_CELSIUS
    for known_K in (component.boiling_K, None if is_estimate else known.boiling_K):
        if known_K and abs(own_K - known_K) > BOILING_TOLERANCE_K:
            return [
                Datum.BOILING_POINT_CLASH(component.name, given=what, celsius=celsius, known=known_K - ZERO_CELSIUS)
            ]
    if is_estimate and known.boiling_K and abs(own_K / known.boiling_K - 1) > ESTIMATE_TOLERANCE:
        estimate = known.boiling_K - ZERO_CELSIUS
        return [Datum.BOILING_POINT_UNEXPECTED(component.name, given=what, celsius=celsius, estimate=estimate)]
    return []


def _flash_clash(known: Component, component: Component, table: ComponentTable) -> list[Note]:
    """A flash point in the wrong unit shows in the flammability limit that it implies, or beside the known one."""
    curve, flash_point = component.vapor_pressure, component.flash_point
    if curve is None or flash_point is None or not (table.given(*VAPOR_KEYS) or table.kelvin("flash_point")):
        return []
    limit = math.exp(min(float(curve.ln_pascal(flash_point.kelvin)), 50)) / ATMOSPHERE
    if not CREDIBLE_LIMITS[0] < limit < CREDIBLE_LIMITS[1]:
        return [Datum.IMPLAUSIBLE_LFL(component.name, percent=100 * limit)]
    if (usual := known.flash_point) and usual.measured and flash_point.kelvin > usual.kelvin + FLASH_TOLERANCE_K:
        given_C, known_C = flash_point.kelvin - ZERO_CELSIUS, usual.kelvin - ZERO_CELSIUS
        return [Datum.FLASH_POINT_CLASH(component.name, celsius=given_C, known=known_C)]
    return []
