"""The supplier's flash point and boiling range, in columns beside an ingredient. They pin the grade of a cut."""

import re

import numpy as np
import pandas as pd

from fpjax.chemistry.ingredient import Kind
from fpjax.chemistry.units import ZERO_CELSIUS
from fpjax.core.arrays import Flags
from fpjax.core.notices import warn
from fpjax.core.status import Status
from fpjax.files.cells.headers import heading
from fpjax.files.cells.numbers import is_empty
from fpjax.files.cells.temperatures import read_span, read_temperature, split_scale
from fpjax.files.cells.units import words_of
from fpjax.files.compositions.entries import Entries, Figures, Name
from fpjax.files.compositions.identity import Resolver
from fpjax.files.compositions.layouts.layout import HeadedColumns, Layout, stated
from fpjax.files.formats.table import Table

_OWNERS = {"supplier", "suppliers", "s", "ingredient", "component", "solvent", "cut", "own"}
_HEADERS = {
    "flash": r"flash ?(?:point|pt)?|fp|flammpunkt",
    "start": r"(?:initial )?(?:boiling|distillation) ?(?:range|point|pt|point range|point and boiling range)"
    r"|i?bp|siedebereich|siedebeginn",
    "end": r"(?:final|end) boiling point|fbp|dry point|siedeende",
}
_NEARLY_PURE = 99  # percent: the product's figures are then its ingredient's


def with_figures(columns: HeadedColumns, layout: Layout, resolver: Resolver) -> Layout:
    """The layout, with each cut's figures in its name."""
    table, entries = columns.table, layout.entries
    used: list[str] = []
    found = {column: named for column in columns.headings if (named := _figure(table.header(column)))}
    for number, title in enumerate(entries.columns if found and layout.name != "wide" else ()):
        slot = heading(title.split(" and ")[-1]).slot
        if layout.name == "numbered" and not slot:
            continue
        own = {figure: column for column, (figure, label) in reversed(found.items()) if label == slot}
        if own:
            pinned = _pinned(table, entries, entries.column == number, own, resolver, layout.name == "long")
            used += own.values() if pinned is not entries else []
            entries = pinned
    if not used:
        return layout
    summary = f"{layout.summary}, grades of cuts from {', '.join(used)}"
    return layout._replace(entries=entries, used=(*layout.used, *used), summary=summary)


def _figure(header: str) -> tuple[str, str | None] | None:
    """Which figure a column holds, and the number of the ingredient that it is for."""
    words = [part for word in words_of(header) for part in re.findall(r"\d+|\D+", word)]
    slot = next((word.lstrip("0") for word in words if word.isdigit()), None)
    text = " ".join(word for word in words if not word.isdigit() and word not in _OWNERS | {"closed", "cup"})
    name = split_scale(text)[0]
    return next(((figure, slot) for figure, pattern in _HEADERS.items() if re.fullmatch(pattern, name)), None)


def _is_the_products(table: Table, column: str, entries: Entries, may_be_cut: Flags) -> bool:
    """Whether a column has one value for each mixture: beside all its ingredients, or beside whichever is first."""
    if not _OWNERS.isdisjoint(words_of(column)):
        return False
    text = table.columns[column].take(entries.position)
    filled, cells = ~is_empty(text), text.dictionary_encode().indices.to_numpy()
    if (entries.slot[filled] == 0).all() and (filled & ~may_be_cut).any():
        return True
    one_of_each = np.zeros(entries.mixtures, cells.dtype)
    one_of_each[entries.mixture] = cells
    return bool((cells == one_of_each[entries.mixture]).all())


def _pinned(
    table: Table, entries: Entries, chosen: Flags, own: dict[str, str], resolver: Resolver, is_long: bool
) -> Entries:
    is_cut, is_unknown = _candidates(entries, resolver)
    may_be_cut = (is_cut | is_unknown)[entries.name]
    among = np.flatnonzero(chosen & may_be_cut)
    is_alone = (entries.cells["low"] >= _NEARLY_PURE) & (np.bincount(entries.mixture) == 1)[entries.mixture]
    cells = {}
    for figure, column in own.items():
        holds = is_alone[among] | (not (is_long and _is_the_products(table, column, entries, may_be_cut)))
        cells[figure] = np.where(holds, table.columns[column].take(entries.position[among]).to_pylist(), "")
    groups = pd.DataFrame({"name": entries.name[among], **cells}).groupby(["name", *own], sort=False).indices
    for (number, *texts), places in groups.items():
        name, row = entries.names[number], entries.position[among[places[0]]]
        figures = _read(
            table, row, name, {figure: (own[figure], stated(t)) for figure, t in zip(own, texts, strict=True)}
        )
        has_flash, has_range = figures.flash_C is not None, figures.boiling_C is not None
        # A flash point alone does not show that an unknown name is a distillate.
        if (has_flash and has_range) or (is_cut[number] and (has_flash or has_range)):
            entries = entries.renamed(among[places], name._replace(figures=figures))
    return entries


def _candidates(entries: Entries, resolver: Resolver) -> tuple[Flags, Flags]:
    """By name: a cut that no data file describes, and a name that stands for nothing."""
    cuts, unknown = [], []
    for name in entries.names:
        found, note = identity = resolver.identify(name)
        note = None if identity.is_internal_error else note
        cuts.append(bool(found and found.kind is Kind.CUT and found.name not in resolver.catalog.own_names()))
        unknown.append(bool(not found and note and note.code.status == Status.MISSING_DATA and str(name)))
    return np.array(cuts, bool), np.array(unknown, bool)


def _read(table: Table, row: int, name: Name, cells: dict[str, tuple[str, str]]) -> Figures:
    spans, is_limit = {}, False
    for figure, (column, text) in cells.items():
        scale = split_scale(re.sub(r"[\s_]*\d+$", "", column))[1] or "C"
        bound = read_temperature(text, scale)
        if bound and bound.is_limit and re.match(r"(?i)[>≥]|above|over", text):
            spans[figure], is_limit = (bound.kelvin, bound.kelvin), is_limit or figure == "flash"
        elif span := read_span(text, scale):
            spans[figure] = span
        elif text:
            warn(f"{table.where(row, column)}: {text!r} is no temperature that pins {name}, and is not used")
    celsius = {figure: [round(kelvin - ZERO_CELSIUS, 6) for kelvin in span] for figure, span in spans.items()}
    flash_C = celsius["flash"][0] if "flash" in celsius else None
    if "start" not in celsius:
        return Figures(flash_C, is_limit, None)
    start, end = celsius["start"][0], celsius.get("end", celsius["start"])[1]
    return Figures(flash_C, is_limit, (start, end) if start < end or flash_C is None else None)
