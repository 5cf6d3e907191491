"""The pure data behind a result and their sources, as a table for a reader. It is made from the provenance alone."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from fpjax.chemistry.pure.library import limit_without_flash
from fpjax.chemistry.pure.records import component_of
from fpjax.chemistry.units import ZERO_CELSIUS
from fpjax.core.notes.note import SEPARATOR
from fpjax.core.notes.registry import from_record
from fpjax.results.provenance import Provenance

Entry = Mapping[str, Any]


class PureData(NamedTuple):
    """One compound; or a cut, a solution or a solid, whose species have rows of their own."""

    name: str
    label: str  # what the user called it, if that differs
    cas: str
    flash_point_C: float | str  # or why there is none
    standard_deviation_K: float | None
    flash_point_source: str
    boiling_point_C: float | None = None
    boiling_point_source: str = ""
    vapor_pressure_source: str = ""
    notes: str = ""


HEADINGS = {
    "cas": "CAS",
    "flash_point_C": "Flash point, °C",
    "standard_deviation_K": "Standard deviation, K",
    "flash_point_source": "Flash point from",
    "boiling_point_C": "Boiling point, °C",
    "boiling_point_source": "Boiling point from",
    "vapor_pressure_source": "Vapor pressure from",
    "notes": "Notes",
}


def pure_data(record: Provenance) -> Iterator[PureData]:
    """The ingredients that are no single compound, and then every compound."""
    species = record["components"]
    alone = {entry["species"][0]: entry for entry in record["ingredients"] if entry["shares"] == [1]}
    yield from (_mixture(entry, species) for entry in record["ingredients"] if entry["shares"] != [1])
    yield from (_compound(entry, alone.get(index, {}).get("label", "")) for index, entry in enumerate(species))


def _compound(entry: Entry, label: str) -> PureData:
    burns = entry["flammable"] and entry["volatile"]
    flash, vapor = entry["flash_point"] if burns else None, entry["vapor_pressure"]
    notes = [*(["estimated flash point"] if flash and not flash["measured"] else []), *entry["warnings"]]
    return PureData(
        entry["name"],
        label,
        entry["cas"] or "",
        round(flash["kelvin"] - ZERO_CELSIUS, 6) if flash else _why_no_flash_point(entry),
        flash["uncertainty_K"] if flash else None,
        flash["source"] if flash else "",
        round(entry["boiling_K"] - ZERO_CELSIUS, 6) if entry["boiling_K"] else None,
        entry["sources"].get("boiling_K", ""),
        vapor["source"] if vapor else "",
        SEPARATOR.join(notes),
    )


def _why_no_flash_point(entry: Entry) -> str:
    if not entry["volatile"]:
        return "not volatile"
    if entry["flammable"]:
        return "unknown"
    return "none, but its vapor can burn" if limit_without_flash(component_of(entry)) else "does not burn"


def _mixture(entry: Entry, species: Sequence[Entry]) -> PureData:
    shares = zip(entry["species"], entry["shares"], strict=True)
    parts = ", ".join(f"{100 * share:.3g}% {species[index]['name']}" for index, share in shares)
    notes = [from_record(note) for note in entry["notes"]]
    is_unknown = not notes or any(note.code.status for note in notes)
    return PureData(
        entry["name"],
        entry["label"],
        entry["cas"] or "",
        "" if parts else "unknown" if is_unknown else "left out",
        entry.get("uncertainty_K") or None,
        "calculated from what it holds" if parts else "",
        notes=SEPARATOR.join([*([f"by mole: {parts}"] if parts else []), *(note.as_item() for note in notes)]),
    )
