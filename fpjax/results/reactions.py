"""Notes on the pairs in a blend that may react."""

import numpy as np

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.mixtures.reactivity import REACTIONS, is_enough, reaction_matrix, strength
from fpjax.core.arrays import Floats, Members, by_slot
from fpjax.core.notes.column import Notes
from fpjax.core.notes.note import Note
from fpjax.core.notes.results import Check


def reactions_in(blends: Blends) -> Notes:
    """`reaction_notes` for blends whose amounts are known."""
    return reaction_notes(blends.ingredients, np.where(blends.region.high > 0, blends.members, -1), blends)


def reaction_notes(ingredients: Inventory, members: Members, amounts: Blends | None = None) -> Notes:
    """A note for each such pair among a row's `members`, which are -1 where an ingredient is absent.

    Some reactions matter only from a certain concentration. Without `amounts`, any proportion is taken to occur.
    """
    reactions = reaction_matrix(ingredients)
    leads = np.asarray((reactions >= 0).any(axis=1))
    if not leads.any():
        return Notes.none(len(members))

    # Few ingredients can play the first part, and a row is looked at only where it holds one.
    row, slot = np.nonzero(leads[members])
    found, partner = np.nonzero(reactions[members[row, slot][:, None], members[row]] >= 0)
    row, slot = row[found], slot[found]
    first, second = members[row, slot].astype(np.int64), members[row, partner]
    pairs = first * len(reactions) + second
    if amounts is not None and len(row):
        most = _most_by_mass(amounts)
        enough = is_enough(reactions[first, second], most[row, slot], most[row, partner])
        row, pairs = row[enough], pairs[enough]

    place = np.arange(len(row)) - np.searchsorted(row, row)
    keys = np.full((len(members), place.max(initial=0) + 1), -1)
    keys[row, place] = pairs

    def describe(key: list[int]) -> list[Note]:
        notes: dict[frozenset[int], Note] = {}
        held = (divmod(pair, len(reactions)) for pair in key if pair >= 0)
        for place, one, other in sorted((reactions[pair], *pair) for pair in held):
            note = Check.MAY_REACT(ingredients[one].name, ingredients[other].name, reason=REACTIONS[place].reason)
            notes.setdefault(frozenset((one, other)), note)
        return list(notes.values())

    return Notes.keyed(keys, describe)


def _most_by_mass(blends: Blends) -> Floats:
    """The highest mass fraction that each slot can bring, water aside. Exact for points, and for ranges by mass."""
    high = blends.region.high if blends.basis == "mass" else blends.at(blends.region.high).fractions_in("mass")
    return high * by_slot(map(strength, blends.ingredients), blends.members, 0)
