"""From the entries of a table to blends."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from fpjax.chemistry.ingredient import Ingredient
from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.mixtures.inventory import Inventory, lacks_for
from fpjax.chemistry.products.gases import without_gases
from fpjax.chemistry.units import Basis
from fpjax.core.arrays import Flags, Members
from fpjax.core.notes.amounts import Amount
from fpjax.core.notes.note import Note
from fpjax.core.region import Region
from fpjax.core.status import Status
from fpjax.files.compositions.bases import convert_others, settle_ounces, unmix
from fpjax.files.compositions.entries import Entries, Verdicts
from fpjax.files.compositions.identity import Identity, Resolver
from fpjax.files.compositions.rest import OPEN, SOLIDS, UNREADABLE, WATER, Rests, is_undisclosed, rest_ingredient
from fpjax.files.compositions.shares import Shares, shares
from fpjax.files.compositions.sheets import repeats
from fpjax.files.formats.table import MAX_INGREDIENTS, MAX_SLOTS, check_limit


def compose(
    entries: Entries,
    verdicts: Verdicts,
    resolver: Resolver,
    basis: Basis,
    source: str,
    rests: Rests,
    *,
    parts: bool = False,
) -> Blends:
    """The mixtures in the order in which they were written. One that cannot be used has NaN for its fractions."""
    width = int(entries.slot.max(initial=0)) + 1
    check_limit(source, width, MAX_INGREDIENTS, "components in one mixture", "merge or leave out the least of them")
    check_limit(source, entries.mixtures * width, MAX_SLOTS, "slots (rows times the components of the largest mixture)")
    verdicts.reject(rests.choice == UNREADABLE, lambda _: Amount.UNREADABLE_REST())
    settle_ounces(entries, basis)
    rests = _with_water_for_spirits(entries, rests)
    identities = [resolver.identify(name) for name in entries.names]
    listed = [
        found or Ingredient(str(name), lacks=note)
        for (found, note), name in zip(identities, entries.names, strict=True)
    ]
    again = np.zeros(len(entries.name), bool)
    if rests.of_sheets:
        substance = _numbered([(ingredient.name, ingredient.cas, ingredient.shares) for ingredient in listed])
        again = repeats(entries, substance[entries.name], np.nan_to_num(entries.cells["low"]))
    amounts = shares(entries, verdicts, rests, again, parts=parts)
    _check_names(entries, verdicts, identities, [lacks_for(one, basis) for one in listed], present=amounts.high > 0)

    fillers = [rest_ingredient(choice, resolver) for choice in (OPEN, WATER, SOLIDS)]
    members, region = _slots(entries, verdicts, listed, fillers, amounts, rests)
    del amounts  # as large as the region, and a long table is near its peak of memory
    blends = _distinct([*listed, *fillers], members, region, basis)
    unmix(blends, entries, verdicts)
    convert_others(blends, entries, verdicts)
    region.low[~verdicts.usable] = region.high[~verdicts.usable] = np.nan
    return without_gases(replace(blends, faults=verdicts.faults, notes=verdicts.notes()))


def _with_water_for_spirits(entries: Entries, rests: Rests) -> Rests:
    """A strength such as 40% ABV, with nothing beside it, is that of a spirit."""
    if rests.of_sheets or not entries.cells["mixed"].any():
        return rests
    is_spirit = entries.any(entries.cells["mixed"]) & (entries.total(entries.cells["high"] > 0) == 1)
    return rests._replace(choice=np.where(is_spirit & (rests.choice == OPEN), WATER, rests.choice))


def _slots(
    entries: Entries,
    verdicts: Verdicts,
    listed: list[Ingredient],
    fillers: list[Ingredient],
    amounts: Shares,
    rests: Rests,
) -> tuple[Members, Region]:
    """Members into `listed` and then `fillers`. A mixture's rest takes the slot after its last."""
    choice, name = rests.choice, entries.name
    if (undisclosed := np.array([*map(is_undisclosed, listed)], bool)).any():
        settled = undisclosed[name] & np.isin(choice, (WATER, SOLIDS))[entries.mixture]
        verdicts.note_entries(
            settled & (amounts.high > 0),
            lambda at: Amount.UNDISCLOSED_SETTLED(entries.name_of(at), name=fillers[choice[entries.mixture[at]]].name),
        )
        name = np.where(settled, len(listed) + choice[entries.mixture], name)

    has_rest = (amounts.rest_high > 0) & verdicts.usable
    rows = np.flatnonzero(has_rest)
    slot = entries.by_slot(entries.slot + 1, 0)[rows].max(axis=1) if len(rows) else rows
    spare = int(slot.max(initial=0) > entries.slot.max(initial=0))
    members = entries.by_slot(name, -1, spare)
    low = entries.by_slot(amounts.low, 0, spare)
    high = low if amounts.high is amounts.low else entries.by_slot(amounts.high, 0, spare)
    members[rows, slot] = len(listed) + choice[rows]
    low[rows, slot], high[rows, slot] = amounts.rest_low[rows], amounts.rest_high[rows]

    def note(row: int) -> Note:
        least, most = (f"{100 * end[row]:.3g}" for end in (amounts.rest_low, amounts.rest_high))
        share = f"{most}%" if least == most else f"up to {most}%" if least == "0" else f"{least} to {most}%"
        if choice[row] == OPEN:
            return Amount.REST_OPEN(share=share)
        return Amount.REST_SETTLED(fillers[choice[row]].name, share=share)

    verdicts.note(has_rest, note)
    return members, Region(low, high)


def _distinct(listed: list[Ingredient], members: Members, region: Region, basis: Basis) -> Blends:
    """With each ingredient that some slot holds, once. "xylene" and "p-xylene" differ, as only the first has a note."""
    held = [at for at in np.sort(pd.unique(members.ravel())) if at >= 0 and listed[at].name]
    numbers = np.full(len(listed) + 1, -1, np.int32)
    numbers[held] = _numbered([_key(listed[at]) for at in held])
    distinct = {numbers[at]: listed[at] for at in held}
    return Blends(Inventory(distinct.values()), numbers[members], region, basis)


def _key(one: Ingredient) -> tuple:
    """One name may have other figures in each row."""
    curves = tuple(species.vapor_pressure for species in one.species)
    return one.name, one.shares, one.all_notes, one.lacks, one.molar_mass, one.density, curves


def _numbered(keys: Sequence[tuple]) -> Members:
    numbers: dict[tuple, int] = {}
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.int32)


def _check_names(
    entries: Entries, verdicts: Verdicts, identities: list[Identity], causes: list[Any], present: Flags
) -> None:
    """`causes` holds a note or None for each name."""
    remarks: list[Any] = [note if found else None for found, note in identities]

    def having(flags: Iterable[object]) -> Flags:
        marked = np.array([*map(bool, flags)], bool)
        return marked[entries.name] & present if marked.any() else np.zeros(len(present), bool)

    for status in (Status.INVALID, Status.MISSING_DATA):
        at_fault = having(cause and cause.code.status == status for cause in causes)
        verdicts.reject_entries(at_fault, lambda entry: causes[entries.name[entry]])
    verdicts.note_entries(having(remarks), lambda entry: remarks[entries.name[entry]])
