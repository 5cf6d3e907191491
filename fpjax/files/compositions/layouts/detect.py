"""Which row is the header of a table of compositions, and which layout it has."""

import re
from dataclasses import replace

from fpjax.chemistry.names.ambiguity import is_reserved
from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.files.cells.headers import Role, heading, names_an_ingredient
from fpjax.files.cells.ranges import split_limit
from fpjax.files.compositions.identity import Resolver
from fpjax.files.compositions.layouts.layout import HeadedColumns, Layout
from fpjax.files.compositions.layouts.long import by_content, long_layouts
from fpjax.files.compositions.layouts.numbered import numbered_layouts
from fpjax.files.compositions.layouts.wide import name_and_unit, wide_layouts

LAYOUTS = {
    "wide": "a column for each solvent, headed by its name",
    "numbered": "component_1, fraction_1, component_2, fraction_2, ...",
    "long": "a row for each ingredient, under mixture, component, amount",
}
_NUMBER = re.compile(r"(?i)[<>≤≥~\s]*[\d.,]+(?:\s*[-–][<≤\s]*[\d.,]+)?\s*(?:%|g|ml)?|balance|rest|q\.?s\.?")
_RESULT_COLUMN = re.compile(r"[xwv]_\d+")


def score_as_header(row: list[str], resolver: Resolver) -> int:
    """How much a row looks like the header of a table of mixtures: by its roles, or else by its solvents' names."""
    words = [cell for cell in row if not _NUMBER.fullmatch(cell)]
    roles = [heading(cell).role for cell in words]
    if {Role.NAME, Role.CAS} & set(roles) and {Role.AMOUNT, Role.LOWEST, Role.HIGHEST} & set(roles):
        return 2 * sum(role is not Role.OTHER for role in roles)
    if row[0].endswith(":") or len(words) < len(row):  # "Solvent: | ethanol", or a row of data
        return 0
    names = (name_and_unit(split_limit(cell)[0], resolver)[0] for cell in row)
    return sum(resolver.catalog.defines(name) or is_reserved(name) for name in names)


def layouts_of(columns: HeadedColumns, resolver: Resolver, asked: str | None) -> list[Layout]:
    """The ways to read the table, with a user's own columns before those that fpjax computed from them."""
    if asked is not None and asked not in LAYOUTS:
        raise InputError(f"{keyword('layout')} is {', '.join(LAYOUTS)}, not {asked!r}")
    numbered = numbered_layouts(columns) if asked in (None, "numbered") else []
    long = long_layouts(columns) if asked == "long" or not (asked or numbered) else []
    wide = []
    if asked in (None, "wide"):
        taken = {name for layout in numbered + long for name in layout.used}
        units = {one.name for one in columns.units}
        free = {name: found for name, found in columns.headings.items() if name not in taken and name not in units}
        wide = wide_layouts(replace(columns, headings=free), resolver, sure=not taken)
    if wide and long and not any(map(names_an_ingredient, long[0].used)):
        long = []  # a "name" and an "amount" beside solvents describe the sample
    computed = [layout for layout in numbered if _RESULT_COLUMN.fullmatch(layout.entries.columns[0])]
    own = [layout for layout in numbered if not _RESULT_COLUMN.fullmatch(layout.entries.columns[0])]
    if wide and (rivals := long + own or (computed if "status" not in columns.table.columns else [])):
        raise InputError(
            f"{columns.table.source} can be read as wide ({wide[0].summary}) or as {rivals[0].name} "
            f"({rivals[0].summary}); choose with {keyword('layout', 'wide')} or {keyword('layout', rivals[0].name)}"
        )
    if layouts := wide + long + own + computed:
        return layouts
    if asked in (None, "long") and (layouts := long_layouts(by_content(columns, resolver))):
        return layouts
    raise InputError(_no_layout(columns, asked))


def _no_layout(columns: HeadedColumns, asked: str | None) -> str:
    headers = ", ".join(repr(name[:40]) for name in list(columns.table.columns)[:12])
    expected = LAYOUTS[asked] if asked else "; or ".join(LAYOUTS.values())
    return f"{columns.table.source}: found no compositions under the headers {headers}. Expected {expected}"
