"""The result of `batch`: a line for each product and each assumption once, or everything about every product."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, product
from string import ascii_lowercase
from typing import TYPE_CHECKING

from fpjax.chemistry.hazard import NOT_CLASSIFIED
from fpjax.core.grammar import counted, first_few
from fpjax.core.notes.levels import to_act_on
from fpjax.files.output.summary import Namer
from fpjax.present.text.assumptions import assumptions_of
from fpjax.present.text.layout import (
    Block,
    Item,
    clipped,
    clipped_in_the_middle,
    columns_of,
    is_known,
    one_line,
    padded,
    wrapped,
)
from fpjax.present.text.notes import Noted, Row, briefly, noted
from fpjax.present.text.row import row_text
from fpjax.present.text.wording import flash_text, outcome_text, typical_differs

if TYPE_CHECKING:
    import pandas as pd

GAP = "  "
NARROWEST_WARNING = 40  # columns; with less room than this, a warning goes below its product
WHOLE_WARNING = 64  # most fit in this; with less room, one may take a second line
SHORTEST_LABEL, SHORTEST_MIXTURE = 20, 40  # rather than cut names shorter than this, warnings go below
SHORTEST_QUOTE = 24
SHORTEST_FACT = 12  # a colon before this ends a label, as in `aerosol:`
NAMES_PER_REMEDY = 3

_QUOTED = re.compile(r"""(?<!\w)(['"])(.+?)\1(?!\w)""")


def summary_lines(table: "pd.DataFrame", width: int) -> Iterator[str]:
    """A table of the products, then how to mend those without a result, then the assumptions that the letters mean."""
    rows, namer = table.to_dict("records"), Namer.of_table(table)
    notes = [noted(row) for row in rows]
    assumptions = dict(zip(_letters(), assumptions_of(notes), strict=False))
    letters = [" ".join(key for key, one in assumptions.items() if at in one.rows) for at in range(len(rows))]
    warnings = [[own[at] for at in to_act_on([note.word for note in own])] for own in notes]
    names = [one_line(namer.label(row) or f"{number}. {namer.mixture(row)}") for number, row in enumerate(rows, 1)]
    columns = _aligned(_results(rows) | {"assumes": letters})
    room = _room_for_names(width - len(columns[0]), SHORTEST_LABEL if namer.column else SHORTEST_MIXTURE, any(warnings))
    header, *starts = _named([one_line(namer.heading), *names], columns, room)
    if namer.column:
        mixtures = [namer.mixture_heading, *(one_line(namer.mixture(row)) for row in rows)]
        header, *starts = _with_column([header, *starts], mixtures, width - NARROWEST_WARNING * any(warnings))
    beside = width - columns_of(header) - len(GAP) >= NARROWEST_WARNING
    indent = columns_of(header) + len(GAP) if beside else 2 * len(GAP)
    remedies: dict[str, list[str]] = defaultdict(list)

    yield clipped((header + GAP + "main warning" * (beside and any(warnings))).rstrip(), width)
    for name, start, own in zip(names, starts, warnings, strict=True):
        lines, remedy = _warning_lines(own, width - indent)
        if remedy:
            remedies[remedy].append(clipped_in_the_middle(name, SHORTEST_QUOTE))
        yield clipped((start + GAP + lines.pop(0) if beside and lines else start).rstrip(), width)
        yield from (" " * indent + line for line in lines)
    to_do = [Item("  - ", f"{first_few(own, NAMES_PER_REMEDY)}: {text}") for text, own in remedies.items()]
    yield from _section("What to do:", to_do, width)
    yield from _section("Assumed:", [Item(f"  {key}) ", one.text) for key, one in assumptions.items()], width)


def not_shown(rest: "pd.DataFrame") -> str:
    """What is in the rows that a summary leaves out, so that a severe class does not hide there."""
    counts = rest["ghs_category"].value_counts().sort_index()
    parts = [
        f"{count:,} {'' if name == NOT_CLASSIFIED else 'in GHS category '}{name}" for name, count in counts.items()
    ]
    if without := len(rest) - counts.sum():
        parts.append(f"{without:,} without a flash point")
    return f"{counted(len(rest), 'more row')} not shown: {', '.join(parts)}"


def explanation(table: "pd.DataFrame") -> Iterator[Block]:
    """Each product as `point` shows it."""
    namer = Namer.of_table(table)
    for number, row in enumerate(table.to_dict("records"), 1):
        yield from [""] * (number > 1)
        yield Item("== ", namer.label(row) or f"mixture {number}")
        yield from row_text(row)


def _letters() -> Iterator[str]:
    """a to z, and then aa, ab and so on."""
    return ("".join(letters) for length in (1, 2) for letters in product(ascii_lowercase, repeat=length))


def _results(rows: Sequence[Row]) -> dict[str, list[str]]:
    return {
        "flash point": [outcome_text(row) for row in rows],
        "typical": [f"{flash_text(row['typical_C'])} °C" if typical_differs(row) else "" for row in rows],
        "GHS": [_category(row) for row in rows],
    }


def _category(row: Row) -> str:
    return row["ghs_category"].replace(NOT_CLASSIFIED, "none") if is_known(row["ghs_category"]) else ""


def _aligned(columns: dict[str, list[str]]) -> list[str]:
    """The header and each row of `columns`, all equally wide. A column that is empty is left out."""
    shown = []
    for title, cells in columns.items():
        if any(cells):
            widest, align = max(map(len, [title, *cells])), str.ljust if title == "assumes" else str.rjust
            shown.append([GAP + align(cell, widest) for cell in (title, *cells)])
    return ["".join(cells) for cells in zip(*shown, strict=True)]


def _room_for_names(left: int, shortest: int, has_warnings: bool) -> int:
    """Of the columns that are `left` beside the results, those that the warnings can spare."""
    for needed in (WHOLE_WARNING, NARROWEST_WARNING) if has_warnings else ():
        if (spare := left - needed - len(GAP)) >= shortest:
            return spare
    return max(left, 8)


def _named(names: Sequence[str], lines: Sequence[str], room: int) -> list[str]:
    shown = [clipped_in_the_middle(name, room) for name in names]
    widest = max(map(columns_of, shown))
    return [padded(name, widest) + line for name, line in zip(shown, lines, strict=True)]


def _with_column(lines: Sequence[str], cells: Sequence[str], width: int) -> Sequence[str]:
    """`lines` with one more column, if all of it fits in `width` with a gap to spare."""
    widest = max(map(columns_of, cells))
    if columns_of(lines[0]) + widest + 2 * len(GAP) > width:
        return lines
    return [line + GAP + padded(cell, widest) for line, cell in zip(lines, cells, strict=True)]


def _section(title: str, items: Sequence[Item], width: int) -> Iterator[str]:
    return chain(["", title] if items else [], *(wrapped(item, width) for item in items))


def _warning_lines(warnings: Sequence[Noted], room: int) -> tuple[list[str], str]:
    """The main warning on one line and any others in a few words; and the remedy, if a cause had no room for it."""
    if not warnings:
        return [], ""
    main, *others = warnings
    sentence, remedy = one_line(main.sentence), ""
    if columns_of(sentence) > room and main.code.status:
        sentence, remedy = _fact_and_remedy(sentence)
        sentence = _with_shorter_names(sentence, columns_of(sentence) - room)
    lines = list(wrapped(Item("", sentence), room))
    if len(lines) > (1 if room >= WHOLE_WARNING else 2):
        lines = [clipped(": ".join([*briefly([main]), sentence]), room)]  # its point may lie in the part that is cut
    also = [words for words in briefly(others) if [words] != briefly([main])]
    return [*lines, *(wrapped(Item("also: ", ", ".join(also)), room) if also else ())], remedy


def _with_shorter_names(sentence: str, excess: int) -> str:
    def shorter(match: re.Match[str]) -> str:
        return match[1] + clipped(match[2], max(columns_of(match[2]) - excess, SHORTEST_QUOTE)) + match[1]

    return _QUOTED.sub(shorter, sentence)


def _fact_and_remedy(sentence: str) -> tuple[str, str]:
    """A note says what is wrong and, after a colon, what to do. A colon within a quoted name does not count."""
    at = _QUOTED.sub(lambda match: "_" * len(match[0]), sentence).find(": ", SHORTEST_FACT)
    remedy = sentence[at + 2 :]
    return (sentence, "") if at < 0 or remedy.endswith("?") else (sentence[:at], remedy)
