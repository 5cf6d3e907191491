"""Components and pairs written as a data file that stands on its own."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any

import numpy as np
import tomli_w

from fpjax.chemistry.pure.component import Component, MolarVolume, VaporPressure
from fpjax.chemistry.units import GAS_CONSTANT, ZERO_CELSIUS
from fpjax.core.atomic import atomic
from fpjax.core.pairs import Pair
from fpjax.files.datafile.pairs import pair_table

FITTED_DATA = "data"  # in the `attrs` of a fit's result: the content of the data file that it would write


def datafile_content(components: Iterable[Component], pairs: Iterable[Pair]) -> dict[str, Any]:
    """As a data file is read, and in values that JSON can hold. Of two components of one name, the more flammable."""
    by_name: dict[str, Component] = {}
    for component in components:
        by_name[component.name] = min(by_name.get(component.name, component), component, key=_flash_K)
    tables = {name: _component_table(component) for name, component in by_name.items()}
    return as_toml_types({"components": tables, "pairs": [pair_table(pair) for pair in pairs]})


def as_toml_types(value: Any) -> Any:
    """With lists for tuples and arrays, text for keys, and without the keys that are None."""
    if isinstance(value, Mapping):
        return {str(key): as_toml_types(item) for key, item in value.items() if item is not None}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return [as_toml_types(item) for item in value] if isinstance(value, list | tuple) else value


def write_datafile(path: str | PathLike[str], components: Iterable[Component], pairs: Iterable[Pair]) -> None:
    """Write a file that gives the same results whatever the library says later."""
    content = datafile_content(components, pairs)
    tables = [(f"[components.{_value(name)}]", table) for name, table in content["components"].items()]
    tables += [("[[pairs]]", table) for table in content["pairs"]]
    # One line a key, as a person would write it; tomli_w alone spreads every small table and list over many.
    text = "\n".join(
        f"{header}\n" + "".join(f"{key} = {_value(value)}\n" for key, value in table.items())
        for header, table in tables
    )
    with atomic(path) as draft:
        draft.write_text(text, encoding="utf-8")


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_value(item)}" for key, item in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_value, value)) + "]"
    return tomli_w.dumps({"v": value}).removeprefix("v = ").removesuffix("\n")


def _flash_K(component: Component) -> float:
    return component.flash_point.kelvin if component.flash_point else np.inf


def _tidy(value: float | None, scale: float = 1.0, offset: float = 0.0) -> float | None:
    """Converted, without the noise that the conversion leaves in the last digits."""
    return None if value is None else float(f"{round(value * scale + offset, 11):.12g}")


def _component_table(component: Component) -> dict[str, Any]:
    flash_point, curve = component.flash_point, component.vapor_pressure if component.volatile else None
    origins = (("flash point", flash_point), ("vapor pressure", curve))
    sources = {what: origin.source for what, origin in origins if origin}
    table: dict[str, Any] = {
        "cas": component.cas,
        "formula": component.formula,
        "source": "; ".join(f"{what}: {source}" for what, source in sources.items()) or None,
        "volatile": None if component.volatile else False,
        "flammable": None if component.flammable else False,
    }
    if flash_point and component.burns:
        table["flash_point_C"] = _tidy(flash_point.kelvin, offset=-ZERO_CELSIUS)
        table["flash_point_uncertainty_K"] = round(flash_point.uncertainty_K, 2)
        table["flash_point_estimated"] = None if flash_point.measured else True
        table["falling_limit"] = True if component.limit_decline else None
    groups = {kind: dict(counts) for kind, counts in component.groups.items() if counts}
    return table | {
        "boiling_point_C": _tidy(component.boiling_K, offset=-ZERO_CELSIUS) if curve else None,
        "molar_mass": _tidy(component.molar_mass),
        "density_g_cm3": _tidy(component.density),
        **(_vapor_table(curve) if curve else {}),
        "vapor_pressure_estimated": True if curve and curve.estimated else None,
        **(_volume_table(component.molar_volume) if component.molar_volume else {}),
        "uniquac": {"r": component.uniquac_r, "q": component.uniquac_q} if component.uniquac_r else None,
        "groups": groups or None,
    }


def _vapor_table(curve: VaporPressure) -> dict[str, Any]:
    a, b, c, *rest = map(float, curve.coefficients)
    ends = curve.range_K and [round(float(end), 2) for end in curve.range_K]
    if any(rest):
        return {"extended_antoine": {"coefficients": [a, b, c, *rest], "range_K": ends}}
    return {"antoine": {"A": a, "B": -b, "C": c, "log": "ln", "pressure": "Pa", "temperature": "K", "range": ends}}


def _volume_table(volume: MolarVolume) -> dict[str, Any]:
    if not volume.rackett_scale:
        return {"molar_volume_cm3_mol": volume.polynomial}
    critical_MPa = _tidy(GAS_CONSTANT * volume.critical_K / volume.rackett_scale)
    return {"rackett": {"critical_K": volume.critical_K, "critical_MPa": critical_MPa, "Z": volume.rackett_z}}
