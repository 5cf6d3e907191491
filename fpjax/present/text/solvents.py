"""The library as a list, and one ingredient with its data."""

from collections.abc import Iterator, Sequence
from typing import Any

from fpjax.core.notes.results import Check
from fpjax.present.text.layout import Block, TextTable
from fpjax.present.text.notes import in_full, noted

Record = dict[str, Any]

_QUANTITIES = {
    "molar_mass": ("molar mass", "{:.2f} g/mol"),
    "density_g_cm3": ("density at 20 °C", "{:.3f} g/cm³"),
    "melting_point_C": ("melting point", "{:.1f} °C"),
    "boiling_point_C": ("boiling point", "{:.1f} °C"),
    "lfl_percent": ("lower flammability limit", "{:.3g} vol%"),
    "heat_of_fusion_kJ_mol": ("heat of fusion", "{:.1f} kJ/mol"),
    "heat_of_vaporization_kJ_mol": ("heat of vaporization", "{:.1f} kJ/mol"),
    "heat_of_combustion_kJ_mol": ("net heat of combustion", "{:.0f} kJ/mol"),
    "uniquac_r": ("UNIQUAC r", "{:.3f}"),
    "uniquac_q": ("UNIQUAC q", "{:.3f}"),
}
_KINDS = {
    "compound": "a compound",
    "cut": "a cut or an oil, of several species",
    "solution": "a stock solution",
    "solid": "a solid, left out of the liquid",
    "nonvolatile": "not volatile",
    "salt": "a salt, left out of the liquid",
    "gas": "a gas",
    "rest": "undisclosed: solids or water",
}


def solvent_list(records: Sequence[Record]) -> Iterator[Block]:
    """A line for each solvent, with a star on an estimated flash point."""
    # Plain text: Rich takes seconds to lay out a thousand rows, and a line per solvent suits grep.
    width = min(max(len(record["name"]) for record in records), 44)
    yield f"{'name':<{width}}  {'CAS':<11}  {'flash °C':>8}   {'boils °C':>8}  tags"
    for record in records:
        flash = _tenths(record["flash_point_C"], "?" if record["flammable"] and record["volatile"] else "none")
        numbers = (
            f"{flash:>8}{'*' if record['flash_point_estimated'] else ' '}  {_tenths(record['boiling_point_C']):>8}"
        )
        yield f"{record['name']:<{width}}  {record['cas'] or '':<11}  {numbers}  {' '.join(record['tags'])}"


def data_sheet(record: Record) -> Iterator[Block]:
    """All that is known or assumed of one ingredient, with its sources."""
    identity = (record["name"], record["cas"] and f"CAS {record['cas']}", record["formula"], record["smiles"])
    yield "   ".join(filter(None, identity))
    for key in ("synonyms", "tags"):
        if record[key]:
            yield f"{key}: {'; '.join(record[key])}"
    yield TextTable(("property", "value", "source"), [*(_assumptions if "kind" in record else _properties)(record)])
    yield from in_full(record)


def _assumptions(record: Record) -> Iterator[tuple[str, str, str]]:
    """Of a cut, a stock solution, or what is left out of the liquid."""
    sources, grades = record["sources"], record.get("grades", ())
    yield "taken as", _KINDS[record["kind"]], sources.get("kind") or sources.get("shares", "")
    labels = ("most flammable grade", "likeliest grade", "heaviest grade") if grades[1:] else ("grade",)
    for label, grade in zip(labels, grades, strict=False):
        yield label, "\n".join(_grade(grade)), grade["source"]
        yield from _species(grade["species"])
    if not grades:
        yield from _species(record["species"])
    for column in ("molar_mass", "density_g_cm3"):
        label, template = _QUANTITIES[column]
        if record[column] is not None:
            yield label, template.format(record[column]), sources.get(column, "")


def _grade(grade: Record) -> Iterator[str]:
    yield grade["name"]
    yield f"flash point {grade['flash_point_C']:z.1f} °C ± {grade['flash_point_uncertainty_K']:.1f} K"
    if grade["boiling_range_C"]:
        yield "boils from {:.0f} to {:.0f} °C".format(*grade["boiling_range_C"])
        yield f"{grade['aromatics_percent']:g}% aromatics"


def _species(species: Sequence[Record]) -> Iterator[tuple[str, str, str]]:
    for one in species:
        flash = "" if one["flash_point_C"] is None else f", flash point {one['flash_point_C']:z.0f} °C"
        yield f"  {one['name']}", f"{100 * one['mole_fraction']:.3g} mol%{flash}", one["source"]


def _properties(record: Record) -> Iterator[tuple[str, str, str]]:
    sources = record["sources"]
    yield "flash point", _flash_point(record), sources.get("flash_point_C") or sources.get("flammable", "")
    if published := record["published_flash_points_C"]:
        yield "published values", ", ".join(f"{round(celsius, 1):g}" for celsius in published) + " °C", ""
    yield "vapor pressure", _vapor_pressure(record), sources.get("vapor_pressure", "")
    for column, (label, template) in _QUANTITIES.items():
        value = record[column]
        yield label, "unknown" if value is None else template.format(value), sources.get(column, "")
    for table in ("dortmund", "unifac"):
        counts = ", ".join(f"{count:g} × {number}" for number, count in record["groups"].get(table, {}).items())
        yield f"{table} subgroups", counts or "unknown", sources.get(f"groups.{table}") or sources.get("groups", "")


def _flash_point(record: Record) -> str:
    if Check.VAPOR_CAN_BURN.word in dict(noted(record)):
        return "none, but its vapor can burn"
    if not (record["flammable"] and record["volatile"]):
        return "none: it does not burn" if record["volatile"] else "none: it is not volatile"
    if record["flash_point_C"] is None:
        return "unknown: give flash_point_C, or flammable = false, in a data file"
    kind = "estimated" if record["flash_point_estimated"] else "measured"
    return f"{record['flash_point_C']:.1f} °C ± {record['flash_point_uncertainty_K']:.1f} K, {kind}"


def _vapor_pressure(record: Record) -> str:
    if not (curve := record["vapor_pressure"]):
        return "unknown: give antoine in a data file" if record["volatile"] else "none"
    constants = (f"{letter} = {number:.8g}" for letter, number in zip("ABCDEF", curve["coefficients"], strict=True))
    valid = "valid from {:.0f} to {:.0f} K".format(*curve["range_K"]) if curve["range_K"] else "no measured range"
    return "\n".join(("ln(P/Pa) = A + B/(T + C) + D ln T + E T + F T²", *constants, valid))


def _tenths(number: float | None, otherwise: str = "") -> str:
    return otherwise if number is None else f"{number:z.1f}"
