"""The blends of a screen, as the terminal and the report describe them."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import islice

from fpjax.chemistry.units import FRACTION_PREFIX, Basis
from fpjax.present.text.layout import Block, TextTable
from fpjax.present.text.notes import Row, briefly, noted
from fpjax.present.text.wording import flash_text, shown_name

# The columns say the first three. The others would mark half of a screen, whose aim is to compare and not to classify.
_NOT_SINGLED_OUT = ("worse_class", "worse_class_by_boiling", "may_react", "near_class_limit", "class_disputed")


def blend_names(blend: Row) -> list[str]:
    """Each with the label that the user's list gave it."""
    slots = [slot for slot in (1, 2, 3) if f"component_{slot}" in blend]
    return [shown_name(blend[f"component_{slot}"], blend[f"label_{slot}"]) for slot in slots]


def blend_remarks(blend: Row) -> list[str]:
    """A few words for each thing that sets a blend apart: first what its columns say, and then its notes."""
    remarks = {
        "worse class": blend["worse_class"] is True,
        "may react": blend["may_react"] is True,
        "splits": blend["one_liquid"] is False,
        "splits outside the bounds": blend["splits"] is True and blend["one_liquid"] is True,
    }
    notes = [note for note in noted(blend) if note.word not in _NOT_SINGLED_OUT]
    return [*(remark for remark, applies in remarks.items() if applies), *briefly(notes)]


def top_blends(blends: Sequence[Row], count: int, basis: Basis) -> Iterator[Block]:
    """The first `count` of `blends` as a table, each at its minimum."""
    if not blends:
        return
    # A strong pair with any third solvent at zero would fill the table, so each composition is shown once.
    recipes: dict[frozenset[str], tuple[str, Row]] = {}
    for blend in blends:
        parts = _parts(blend, basis)
        recipes.setdefault(frozenset(parts), (" + ".join(parts), blend))
    drops = {"below\npure, K": "depression_K", "below\npairs, K": "below_best_pair_K"}
    drops = {header: column for header, column in drops.items() if column in blends[0]}
    rows = [
        [
            recipe,
            Decimal(flash_text(blend["min_flash_point_C"])),
            *(blend[column] for column in drops.values()),
            blend["ghs_category"],
            blend["nfpa_class"],
            ", ".join(blend_remarks(blend)),
        ]
        for recipe, blend in islice(recipes.values(), count)
    ]
    headers = [f"blend, by {basis}", "flash\npoint, °C", *drops, "GHS", "NFPA", "remarks"]
    yield TextTable(
        headers, rows, title="Top blends, those that mix first, each at its minimum; classes are indicative"
    )


def _parts(blend: Row, basis: Basis) -> list[str]:
    prefix = f"min_{FRACTION_PREFIX[basis]}"
    shares = {name: 100 * blend[f"{prefix}_{slot}"] for slot, name in enumerate(blend_names(blend), 1)}
    present = {name: share for name, share in shares.items() if share > 0}
    return [
        f"{share:.{1 if 0 < min(share, 100 - share) < 1 else 0}f}% {name}"
        for name, share in (present if len(present) > 1 else shares).items()
    ]
