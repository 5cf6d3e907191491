"""The report's tables, as plain text that the template escapes."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import accumulate, takewhile
from typing import Any, NamedTuple

import pandas as pd
from markupsafe import escape

from fpjax.chemistry.hazard import SCHEMES
from fpjax.chemistry.units import FRACTION_PREFIX, Basis
from fpjax.core.grammar import first_few
from fpjax.core.notes.note import SEPARATOR
from fpjax.core.notes.results import Finding
from fpjax.core.status import Level
from fpjax.present.leaders import component_columns
from fpjax.present.plots.style import short
from fpjax.present.text.notes import LABELS, in_full, noted
from fpjax.present.text.screen import blend_names, blend_remarks
from fpjax.present.text.wording import flash_text, percent_text, shown_name
from fpjax.results.pure_data import HEADINGS, PureData, pure_data
from fpjax.runs.screen_folder import ScreenFolder

Record = dict[Any, Any]

LONGEST_NAME, LONGEST_TEXT = 120, 1500
MARKUP_BYTES, DETAILS_BYTES = 9, 80  # around a cell, and around one that unfolds
WORSE_CODES = (Finding.WORSE_CLASS.word, Finding.WORSE_CLASS_BY_BOILING.word)
STATUS_WORDS = {
    "no_flash": "no flash point",
    "missing_data": "unknown: missing data",
    "invalid": "unknown: invalid",
    "not_converged": "unknown: not solved",
}


class Folded(NamedTuple):
    """A cell that shows its summary, and its details when it is clicked."""

    summary: str
    details: str


Cell = str | Folded


@dataclass(frozen=True)
class Listing:
    """One table of the report. `total` counts its rows before any were cut."""

    headers: dict[str, str]  # heading -> "text" or "number"
    rows: list[list[Cell]]
    total: int

    @classmethod
    def of(cls, rows: Iterable[Mapping[str, Cell]]) -> "Listing":
        """Columns whose heading ends in a unit are numbers."""
        rows = list(rows)
        units = (", °C", ", K", ", count")
        headers = {heading: "number" if heading.endswith(units) else "text" for heading in (rows[0] if rows else ())}
        return cls(headers, [[*map(_clipped, row.values())] for row in rows], len(rows))

    def within(self, allowance: int) -> "Listing":
        """The first rows, as many as that many bytes of HTML hold."""
        sizes = accumulate(MARKUP_BYTES + sum(map(_bytes, row)) for row in self.rows)
        return replace(self, rows=self.rows[: len([*takewhile(lambda size: size <= allowance, sizes)])])

    def reordered(self, order: Iterable[int]) -> "Listing":
        return replace(self, rows=[self.rows[index] for index in order])


def blends(table: pd.DataFrame, record: Record) -> Listing:
    """Each blend at its minimum, with its classes and remarks."""

    def row(blend: Record) -> dict[str, Cell]:
        cells = _minimum(blend, record)
        if "low_C" in blend:
            cells["90% interval, °C"] = " to ".join(filter(None, map(_decimal, (blend["low_C"], blend["high_C"]))))
        cells["Depression, K"] = _decimal(blend["depression_K"])
        if "below_best_pair_K" in blend:
            cells["Below its pairs, K"] = _decimal(blend["below_best_pair_K"])
        cells["Highest flash point, °C"] = _flash(blend["max_flash_point_C"])
        for heading, scheme in zip(("GHS", "NFPA 30", "Packing group"), SCHEMES, strict=True):
            cells[heading] = blend[scheme.column] if pd.notna(blend[scheme.column]) else ""
        return cells | {"Remarks": _remarks(blend)}

    return Listing.of(map(row, table.to_dict("records")))


def worse_blends(table: pd.DataFrame, record: Record) -> Listing:
    """Each blend beside its most flammable ingredient, with the classes that it reaches."""

    def row(blend: Record) -> dict[str, Cell]:
        reached = [sentence for code, sentence in noted(blend) if code in WORSE_CODES]
        # Rounding keeps the sum from falling just short of a limit that the ingredient meets exactly.
        ingredient = round(blend["min_flash_point_C"] + blend["depression_K"], 6)
        return _minimum(blend, record) | {
            "Lowest ingredient, °C": _flash(ingredient),
            "Reaches": SEPARATOR.join(reached),
            "Remarks": _remarks({**blend, "worse_class": None}),
        }

    return Listing.of(map(row, table.to_dict("records")))


def solvents(record: Record, listed: pd.DataFrame) -> Listing:
    """Those in the main table come first, so that they are the last to be cut."""
    named = set(listed[component_columns(listed)].to_numpy(object).ravel())
    rows = [(entry.name not in named, _solvent(entry)) for entry in pure_data(record)]
    return Listing.of(row for _, row in sorted(rows, key=lambda row: (row[0], str(row[1]["Solvent"]).casefold())))


def title(screen: ScreenFolder) -> str:
    """The name of the screen's list, or else its first solvents."""
    return short(
        screen.title or first_few([entry["name"] for entry in screen.provenance["ingredients"]], 3), LONGEST_NAME
    )


def causes(counted: Counter[tuple[str, str]]) -> Listing:
    """How many blends have no flash point, for each cause."""
    return Listing.of(
        {"Result": STATUS_WORDS[status], "Cause": cause, "Blends, count": f"{count:,}"}
        for (status, cause), count in counted.most_common()
    )


def skipped(record: Record) -> Listing:
    """The names that could not be used, and why."""
    return Listing.of({"Name as given": entry["name"], "Cause": entry["cause"]} for entry in record["skipped"])


def notices(screen: ScreenFolder) -> Listing:
    """What the screen said of its input as it ran, with the warnings first."""
    ordered = sorted(screen.notices, key=lambda notice: notice["level"] != Level.ACT.word)
    return Listing.of(
        {"Level": LABELS[Level.ACT if notice["level"] == Level.ACT.word else Level.REMARK], "Notice": notice["text"]}
        for notice in ordered
    )


def pairs(record: Record) -> Listing:
    """The user's pair parameters that had a part in this screen."""
    names = {entry["name"] for entry in record["components"]}
    return Listing.of(
        {"Pair": " + ".join(pair["components"]), "Source": pair["source"]}
        for pair in record["pairs"]
        if pair["model"] == record["model"] and names.issuperset(pair["components"])
    )


def settings(record: Record) -> dict[str, str]:
    """What the screen was asked to do, by label."""
    asked = record["settings"]
    facts = {
        "Blends": f"{record['blends']:,} {'pairs' if asked['size'] == 2 else 'triples'}",
        "In every blend": ", ".join(asked["require"]),
        "One from": ", ".join(asked["cross"][0]) if asked["cross"] else "",
        "and one from": ", ".join(asked["cross"][1]) if asked["cross"] else "",
        "Compositions": _bounds(asked) if asked["basis"] else "all",
        "Blends kept": _filters(asked),
        "Activity model": asked["model"],
        "Splitting into two or three liquids": "allowed, if the model can" if asked["split"] else "ignored",
        "Route to pure flash points": asked["pure"],
        "Flammability limits": "fall as temperature rises" if asked["falling_limit"] else "constant",
        "Precision": f"{asked['precision']} bits",
        "Solved by": f"fpjax {record['fpjax_version']}",
    }
    return {label: short(text, LONGEST_TEXT) for label, text in facts.items() if text}


def blend_name(blend: Record) -> str:
    """Its solvents, joined by plus signs."""
    return " + ".join(short(name, LONGEST_NAME) for name in blend_names(blend))


def fractions_of(blend: Record, basis: Basis) -> list[float]:
    """The composition at a blend's minimum."""
    prefix = f"min_{FRACTION_PREFIX[basis]}_"
    return [fraction for column, fraction in blend.items() if column.startswith(prefix)]


def _minimum(blend: Record, record: Record) -> dict[str, Cell]:
    cells: dict[str, Cell] = {"Blend": blend_name(blend)}
    for basis in FRACTION_PREFIX:
        if basis == "volume" and record["settings"]["basis"] != "volume":
            continue
        fractions = fractions_of(blend, basis)
        cells[f"{basis.capitalize()} %"] = ":".join(map(percent_text, fractions)) if pd.notna(sum(fractions)) else ""
    return cells | {"Lowest flash point, °C": _flash(blend["min_flash_point_C"])}


def _remarks(blend: Record) -> Cell:
    summary = STATUS_WORDS.get(blend["status"]) or ", ".join(blend_remarks(blend))
    notes = list(in_full(blend))
    return Folded(summary or "notes", "\n".join(map("".join, notes))) if notes else summary


def _solvent(entry: PureData) -> dict[str, Cell]:
    def text(field: str) -> str:
        value = getattr(entry, field)
        return value if isinstance(value, str) else _flash(value) if field == "flash_point_C" else _decimal(value)

    name = short(shown_name(entry.name, entry.label), LONGEST_NAME)
    return {"Solvent": name, **{heading: text(field) for field, heading in HEADINGS.items()}}


def _filters(asked: Record) -> str:
    """Format 1 had none."""
    limit = asked.get("max_flash")
    tests = ["mix at every composition searched"] if asked.get("one_liquid") else []
    tests += [] if limit is None else [f"can flash at or below {flash_text(limit)} °C"]
    return f"those that {' and '.join(tests)}" if tests else ""


def _bounds(asked: Record) -> str:
    def span(low: float, high: float) -> str:
        return f"{100 * low:g} to {100 * high:g}%"

    own = [f"{name} {span(*ends)}" for name, ends in asked["bounds"].items()]
    rest = f"{'any other' if own else 'each'} ingredient {span(asked['min_fraction'], asked['max_fraction'])}"
    return f"by {asked['basis']}: {', '.join([*own, rest])}"


def _decimal(value: float | None) -> str:
    return f"{value:z.1f}" if pd.notna(value) else ""


def _flash(celsius: float) -> str:
    return flash_text(celsius) if pd.notna(celsius) else ""


def _clipped(cell: Cell) -> Cell:
    if isinstance(cell, Folded):
        return Folded(cell.summary, short(cell.details, LONGEST_TEXT))
    return short(cell, LONGEST_TEXT)


def _bytes(cell: Cell) -> int:
    text, markup = ("".join(cell), DETAILS_BYTES) if isinstance(cell, Folded) else (cell, MARKUP_BYTES)
    return markup + len(escape(text).encode())
