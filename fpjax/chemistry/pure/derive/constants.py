"""Physical constants by CAS number. Each comes with its source, or is None."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from importlib.resources import files
from typing import NamedTuple
from xml.etree import ElementTree

import chemicals
from chemicals import miscdata, phase_change, safety
from chemicals.combustion import combustion_data

Atoms = Mapping[str, int]
HALOGENS = ("F", "Cl", "Br", "I")


class Value(NamedTuple):
    """A number, and the table or the method that it came from."""

    number: float
    source: str


# The tables of `chemicals` that hold measurements. What it has besides is estimated, and stays out.
TABLES = {
    "HEOS": "reference equation of state",
    "ATCT_L": "Active Thermochemical Tables",
    "ATCT_G": "Active Thermochemical Tables",
    "CRC_ORG": "CRC Handbook",
    "CRC_INORG": "CRC Handbook",
    "CRC": "CRC Handbook",
    "WEBBOOK": "NIST WebBook",
    "COMMON_CHEMISTRY": "CAS Common Chemistry",
    "OPEN_NTBKM": "Open Notebook melting points",
    "API_TDB_G": "API Technical Data Book",
    "TRC": "TRC tables",
    safety.IEC: "IEC 60079-20-1",
    safety.NFPA: "NFPA 497",
    "WIKIDATA": "Wikidata",
    "YAWS": "Yaws' handbook",
}
_DENSITY_TABLES = {
    "HEOS_FIT": "reference equation of state",
    "DIPPR_PERRY_8E": "Perry's Handbook (DIPPR)",
    "VDI_PPDS": "VDI Heat Atlas",
}

# cm³/mol at 20 °C, regressed on the CRC Handbook's liquids.
_ATOM_VOLUMES = {"C": 9.9, "H": 3.4, "O": 4.9, "N": 4.0, "S": 15.4, "F": 8.4, "Cl": 15.7, "Br": 18.2, "I": 25.2}
_ATOM_VOLUMES |= {"Si": 33.0, "P": 23.0}  # from a few siloxanes, silicates and phosphates
_MOLECULE_VOLUME, _RING_VOLUME = 18.3, -10.1


def tabulated(cas: str, read: Callable[..., float], methods: Callable[..., list[str]]) -> list[Value]:
    """What each trusted table holds, best table first."""
    held = methods(CASRN=cas)
    return [Value(read(CASRN=cas, method=method), source) for method, source in TABLES.items() if method in held]


def best_supported(values: list[Value], within: float, witnesses: Iterable[float] = ()) -> Value | None:
    """The first of the values that most others agree with. One table in ten has a typo, or a point under vacuum."""
    numbers = [*(value.number for value in values), *witnesses]
    return max(values, key=lambda value: sum(abs(value.number - other) <= within for other in numbers), default=None)


def boiling_point(cas: str, from_curves: Iterable[float]) -> Value | None:
    """In kelvin. The boiling points of published vapor-pressure curves, `from_curves`, help to pick it."""
    return best_supported(tabulated(cas, chemicals.Tb, chemicals.Tb_methods), 3.0, from_curves)


def melting_point(cas: str) -> Value | None:
    """In kelvin: the value that most tables agree on."""
    values = tabulated(cas, chemicals.Tm, chemicals.Tm_methods)
    # Alone, this table's value is too often that of a salt or a derivative.
    unconfirmed = [value.source for value in values] == [TABLES["COMMON_CHEMISTRY"]] and values[0].number > 273.15
    return None if unconfirmed else best_supported(values, 3.0)


def heat_of_fusion(cas: str) -> Value | None:
    """In J/mol, from the best table that has one."""
    return next(iter(tabulated(cas, chemicals.Hfus, chemicals.Hfus_methods)), None)


def heat_of_vaporization(cas: str) -> Value | None:
    """In J/mol, at the normal boiling point."""
    heat = phase_change.Hvap_data_CRC["HvapTb"].get(cas, math.nan)
    return Value(float(heat), "CRC Handbook") if heat > 0 else None


def heat_of_combustion(cas: str, atoms: Atoms, vaporization_at_25C: float | None) -> Value | None:
    """Of the liquid, net, from its heat of formation."""
    formation = tabulated(cas, chemicals.Hfl, chemicals.Hfl_methods)
    if vaporization_at_25C:
        as_gas = tabulated(cas, chemicals.Hfg, chemicals.Hfg_methods)
        formation += [Value(heat - vaporization_at_25C, source) for heat, source in as_gas]
    chosen = best_supported(formation, 15e3)
    if chosen is None:
        return None
    return Value(-combustion_data(dict(atoms), Hf=chosen.number).LHV, f"from the heat of formation, {chosen.source}")


def lower_flammability_limit(cas: str, stoichiometric: float) -> Value | None:
    """Real limits are about half the stoichiometric fraction. Tables also hold percentages and upper limits."""
    limits = tabulated(cas, safety.LFL, safety.LFL_methods)
    return next((limit for limit in limits if 0.3 < limit.number / stoichiometric < 1.3), None)


def density(cas: str | None, atoms: Atoms, smiles: str) -> Value | None:
    """g/cm³ of the liquid at 20 °C, supercooled if need be."""
    mass = chemicals.molecular_weight(dict(atoms))
    values = _tabulated_densities(cas, mass) if cas else []
    if "C" not in atoms or not atoms.keys() <= _ATOM_VOLUMES.keys():
        return best_supported(values, 0.01)
    rings = len(re.findall(r"\d", re.sub(r"\[.*?\]", "", smiles))) / 2
    size = _MOLECULE_VOLUME + _RING_VOLUME * rings + sum(_ATOM_VOLUMES[atom] * n for atom, n in atoms.items())
    plausible = [value for value in values if abs(value.number * size / mass - 1) < 0.25]
    return best_supported(plausible, 0.01) or Value(mass / size, "estimated from atomic volumes")


def _tabulated_densities(cas: str, mass: float) -> list[Value]:
    from thermo import VolumeLiquid

    correlations = VolumeLiquid(CASRN=cas, MW=mass)
    values = [
        Value(mass / 1e6 / correlations.calculate(293.15, method), source)
        for method, source in _DENSITY_TABLES.items()
        if (limits := correlations.T_limits.get(method)) and limits[0] - 30 < 293.15 < limits[1]
    ]
    values.append(Value(miscdata.CRC_organic_data["rho"].get(cas, math.nan) / 1e3, "CRC Handbook, near 20 °C"))
    m3_per_mole = miscdata.common_chemistry_data["Vml"].get(int(cas.replace("-", "")), math.nan)
    values.append(Value(mass / 1e6 / m3_per_mole, "CAS Common Chemistry, near 20 °C"))
    return [value for value in values if value.number > 0]


def chemsep(cas: str, path: str) -> float | None:
    """One number from ChemSep's pure-component file, which ships with `chemicals`."""
    compound = _chemsep_compounds().get(cas)
    element = None if compound is None else compound.find(path)
    return None if element is None else float(element.attrib["value"])


@cache
def _chemsep_compounds() -> dict[str, ElementTree.Element]:
    shipped = (path for path in (files("chemicals") / "Misc").iterdir() if re.fullmatch(r"ChemSep.*\.xml", path.name))
    compounds = (compound for path in shipped for compound in ElementTree.fromstring(path.read_bytes()))
    return {number.attrib["value"]: compound for compound in compounds for number in compound.findall("CAS")}
