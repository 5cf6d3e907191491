"""Which row is the header of a table of compositions, and which layout it has."""

import re
from dataclasses import replace

from fpjax.chemistry.names.ambiguity import is_reserved
from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.files.cells.headers import Role, heading, names_an_ingredient
from fpjax.files.cells.ranges import split_limit
from fpjax.files.compositions.identity import Resolver
from fpjax.files.compositions.layouts.layout import Columns, Reading
from fpjax.files.compositions.layouts.long import by_content, long_readings
from fpjax.files.compositions.layouts.numbered import numbered_readings
from fpjax.files.compositions.layouts.wide import name_and_unit, wide_readings

LAYOUTS = {
    "wide": "a column for each solvent, headed by its name",
    "numbered": "component_1, fraction_1, component_2, fraction_2, ...",
    "long": "a row for each ingredient, under mixture, component, amount",
}
_NUMBER = re.compile(r"(?i)[<>≤≥~\s]*[\d.,]+(?:\s*[-–][<≤\s]*[\d.,]+)?\s*(?:%|g|ml)?|balance|rest|q\.?s\.?")
_RESULT_COLUMN = re.compile(r"[xwv]_\d+")


def score_as_header(row: list[str], resolver: Resolver) -> int:
    words = [cell for cell in row if not _NUMBER.fullmatch(cell)]
    roles = [heading(cell).role for cell in words]
    if {Role.NAME, Role.CAS} & set(roles) and {Role.AMOUNT, Role.LOWEST, Role.HIGHEST} & set(roles):
        return 2 * sum(role is not Role.OTHER for role in roles)
    if row[0].endswith(":") or len(words) < len(row):  # "Solvent: | ethanol", or a row of data
        return 0
    names = (name_and_unit(split_limit(cell)[0], resolver)[0] for cell in row)
    return sum(resolver.catalog.defines(name) or is_reserved(name) for name in names)


def readings_of(columns: Columns, resolver: Resolver, layout: str | None) -> list[Reading]:
    """The ways to read the table, with a user's own columns before those that fpjax computed from them."""
    if layout is not None and layout not in LAYOUTS:
        raise InputError(f"{keyword('layout')} is {', '.join(LAYOUTS)}, not {layout!r}")
    numbered = numbered_readings(columns) if layout in (None, "numbered") else []
    long = long_readings(columns) if layout == "long" or not (layout or numbered) else []
    wide = []
    if layout in (None, "wide"):
        taken = {name for reading in numbered + long for name in reading.used}
        free = {name: found for name, found in columns.headings.items() if name not in taken or found.role is Role.UNIT}
        wide = wide_readings(replace(columns, headings=free), resolver, sure=not taken)
    if wide and long and not any(map(names_an_ingredient, long[0].used)):
        long = []  # a "name" and an "amount" beside solvents describe the sample
    computed = [reading for reading in numbered if _RESULT_COLUMN.fullmatch(reading.ingredients.columns[0])]
    own = [reading for reading in numbered if not _RESULT_COLUMN.fullmatch(reading.ingredients.columns[0])]
    if wide and (rivals := long + own or (computed if "status" not in columns.table.columns else [])):
        raise InputError(
            f"{columns.table.source} can be read as wide ({wide[0].summary}) or as {rivals[0].layout} "
            f"({rivals[0].summary}); choose with {keyword('layout', 'wide')} or {keyword('layout', rivals[0].layout)}"
        )
    if readings := wide + long + own + computed:
        return readings
    if layout in (None, "long") and (readings := long_readings(by_content(columns, resolver))):
        return readings
    raise InputError(_no_layout(columns, layout))


def _no_layout(columns: Columns, layout: str | None) -> str:
    headers = ", ".join(repr(name[:40]) for name in list(columns.table.columns)[:12])
    expected = LAYOUTS[layout] if layout else "; or ".join(LAYOUTS.values())
    return f"{columns.table.source}: found no compositions under the headers {headers}. Expected {expected}"
