"""Amounts typed as arguments: `ethanol=40 water=balance`."""

import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.core.errors import InputError, error_for
from fpjax.files.cells.amounts import parse_cells
from fpjax.files.cells.numbers import Marks
from fpjax.files.compositions.bases import check_given_basis, settle_basis
from fpjax.files.compositions.entries import Entries, Name, Part, Verdicts
from fpjax.files.compositions.identity import Resolver, with_neighbors
from fpjax.files.compositions.mixtures import compose
from fpjax.files.compositions.rest import Rests, choice_of
from fpjax.files.formats.table import TEXT

if TYPE_CHECKING:
    from fpjax.chemistry.catalog import Catalog

GivenAmount = str | float | tuple[float, float]
Assignments = Iterable[str] | Mapping[str, GivenAmount]


def parse_assignments(
    assignments: Assignments,
    catalog: "Catalog",
    *,
    basis: str | None = None,
    rest: str | None = None,
    more_to_add: bool = False,
) -> Blends:
    """One mixture. Bare numbers are parts; percentages must sum to about 100, or else leave a `rest`.

    Any fault is an `InputError`.
    """
    check_given_basis(basis)
    rests = Rests(np.array([choice_of(rest)]), can_be_chosen=not more_to_add)
    pairs = _pairs(assignments)
    text = pa.array([amount for _, amount in pairs], TEXT)
    order, first = np.arange(len(pairs)), np.zeros(len(pairs), int)
    part = Part("", order, order, order, parse_cells(text, Marks()), text)
    entries = Entries.of([part], [Name(name) for name, _ in pairs], first)
    resolver = Resolver(catalog)
    entries = with_neighbors(entries, resolver)
    for number in entries.name:
        if (identity := resolver.identify(entries.names[number])).ingredient is None and identity.note:
            raise error_for(identity.note)
    if len(pairs) == 1 and not (more_to_add or rest or entries.stated_bases()):
        basis = basis or "mole"  # a lone ingredient is the same in every basis
    settled = settle_basis(entries, basis, "the mixture", lambda _: "")
    blends = compose(entries, Verdicts(entries), resolver, settled, "the mixture", rests, parts=True)
    if fault := blends.fault(0):
        raise error_for(fault)
    return blends


def split_assignment(assignment: str) -> tuple[str, str]:
    """The name and the amount. Either may hold "=": `smiles:C=CC=40`, `ethanol=>=10`."""
    # A name may hold a sign too, as "alkanes, <2% aromatics" and "ethanol >99%" do.
    if named := re.fullmatch(r"([^=]+[<>≤≥]=? ?[\d.,]+ ?(?:wt|vol)?%[^=]*(?<![<>]))=(.+)", assignment):
        return named[1].strip(), named[2].strip()
    match = re.fullmatch(r"([^<>≤≥]+?)=?([<>≤≥].*)", assignment)
    if not match or re.search(r"=\s*[\d.,]", match[1]):  # no bound, or one inside the amount, as in 10-<25
        match = re.fullmatch(r"([^<>≤≥]+)=(.*)", assignment)
    if not match or not match[1].strip():
        raise InputError(f"{assignment!r} is not NAME=AMOUNT; write as in ethanol=40, and quote a name with spaces")
    return match[1].strip(), match[2].strip()


def _pairs(assignments: Assignments) -> list[tuple[str, str]]:
    if isinstance(assignments, Mapping):
        pairs = [(str(name).strip(), spelled_amount(amount)) for name, amount in assignments.items()]
    else:
        pairs = [split_assignment(item) for item in ([assignments] if isinstance(assignments, str) else assignments)]
    if not pairs:
        raise InputError("no ingredients are given; write as in ethanol=40 water=60")
    return pairs


def spelled_amount(amount: GivenAmount) -> str:
    """An amount given in Python as the text of a cell. A pair of numbers is a range."""
    return " - ".join(map(str, amount)) if isinstance(amount, tuple | list) else str(amount).strip()
