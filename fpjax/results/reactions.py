"""Notes on the pairs in a blend that may react."""

from itertools import permutations

import numpy as np

from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.mixtures.reactivity import REACTIONS, reaction_matrix
from fpjax.core.arrays import Members
from fpjax.core.notes.column import Notes
from fpjax.core.notes.note import Note
from fpjax.core.notes.results import Check


def reaction_notes(ingredients: Inventory, members: Members) -> Notes:
    """A note for each such pair among a row's `members`, which are -1 where an ingredient is absent."""
    reactions = reaction_matrix(ingredients)
    leads = np.asarray((reactions >= 0).any(axis=1))
    if not leads.any():
        return Notes.none(len(members))

    # Few ingredients can play the first part, and a row is looked at only where it holds one.
    flagged = np.zeros(members.shape, bool)
    row, slot = np.nonzero(leads[members])
    found, partner = np.nonzero(reactions[members[row, slot][:, None], members[row]] >= 0)
    flagged[row[found], slot[found]] = flagged[row[found], partner] = True

    def describe(key: list[int]) -> list[Note]:
        pairs = permutations(sorted({member for member in key if member >= 0}), 2)
        notes: dict[frozenset[int], Note] = {}
        for place, first, second in sorted((reactions[pair], *pair) for pair in pairs if reactions[pair] >= 0):
            note = Check.MAY_REACT(ingredients[first].name, ingredients[second].name, reason=REACTIONS[place].reason)
            notes.setdefault(frozenset((first, second)), note)
        return list(notes.values())

    return Notes.keyed(np.sort(np.where(flagged, members, -1), axis=1), describe)
