"""Which of many good blends are worth offering side by side."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fpjax.chemistry.units import rescaled
from fpjax.core.arrays import Flags, Floats, Indices, Members, distinct_rows

SLOTS = 3
LEAST_DIFFERENCE = 0.2  # the share of the volume in which an answer differs from every better one
# What a further solvent must gain. Hansen values are published to 0.1 MPa^0.5, so less than this is a tie.
GAIN_PER_SOLVENT = 0.005


@dataclass(frozen=True)
class ScoredBlends:
    """Blends with their scores, of which lower is better. Each has three slots, with the empty ones last."""

    members: Members
    fractions: Floats
    scores: Floats

    @classmethod
    def of(cls, members: Members, fractions: Floats, scores: Floats) -> "ScoredBlends":
        """From blends of any width, with their absent solvents dropped."""
        return cls(*without_absent(members, fractions), scores)

    @classmethod
    def none(cls) -> "ScoredBlends":
        """An empty set to add to."""
        return cls(np.zeros((0, SLOTS), np.intp), np.zeros((0, SLOTS)), np.zeros(0))

    def __len__(self) -> int:
        return len(self.scores)

    def __getitem__(self, index: Any) -> "ScoredBlends":
        return ScoredBlends(self.members[index], self.fractions[index], self.scores[index])

    def __add__(self, other: "ScoredBlends") -> "ScoredBlends":
        members, fractions = np.vstack([self.members, other.members]), np.vstack([self.fractions, other.fractions])
        return ScoredBlends(members, fractions, np.append(self.scores, other.scores))

    @property
    def sizes(self) -> Indices:
        """How many solvents each blend holds."""
        return (self.members >= 0).sum(axis=1)

    @property
    def penalized_scores(self) -> Floats:
        """The scores with a small penalty for each further solvent, so that a tie goes to the simpler blend."""
        return self.scores + GAIN_PER_SOLVENT * (self.sizes - 1)

    def ranked(self) -> "ScoredBlends":
        """Best first, and only the best composition of the same solvents."""
        ordered = self[np.lexsort((*self.members.T[::-1], self.penalized_scores))]
        _, first = np.unique(distinct_rows(ordered.members)[1], return_index=True)
        return ordered[np.sort(first)]


def without_absent(members: Members, fractions: Floats) -> tuple[Members, Floats]:
    """The same blends in three slots and in the order of the list, so that equal blends are equal rows."""
    spare = [(0, 0), (0, SLOTS - members.shape[1])]
    members, fractions = np.pad(members, spare), np.pad(fractions, spare)
    order = np.argsort(np.where(fractions > 0, members, np.iinfo(members.dtype).max), axis=1)
    members = np.where(fractions > 0, members, -1)
    return np.take_along_axis(members, order, axis=1), np.take_along_axis(fractions, order, axis=1)


@dataclass(frozen=True)
class Selection:
    """Answers are taken best first, and each differs from every better one in a share of its volume."""

    count: int
    difference: float
    volumes: Floats  # of one unit of the basis, by ingredient

    def answers(self, found: ScoredBlends) -> ScoredBlends:
        """A simpler blend is offered even if it is like a better one that holds its solvents and another."""
        return self._distinct(found.ranked(), self.count, keep_simpler=True)

    def incumbents(self, found: ScoredBlends) -> ScoredBlends:
        """The best distinct blends so far: more than are wanted, since one that is found later can oust several."""
        return self._distinct(found.ranked(), self._spare_count, keep_simpler=False)

    def cutoff(self, incumbents: ScoredBlends) -> float:
        """The penalized score beyond which no blend can be an answer."""
        return float(incumbents.penalized_scores[-1]) if len(incumbents) == self._spare_count else np.inf

    def too_similar(self, incumbents: ScoredBlends, members: Members, corners: Floats, best: Floats) -> Flags:
        """Whether each cell [cell, corner, slot] lies wholly too near an incumbent that its best score cannot beat."""
        volumes, similar = rescaled(corners, self.volumes[members][:, None]), np.zeros(len(members), bool)
        for incumbent, score in enumerate(incumbents.penalized_scores):
            held = self._held(incumbents[[incumbent]])[members]
            near = np.flatnonzero((held.sum(axis=1) > 1 - self.difference) & (best >= score))
            shared = np.minimum(held[near, None], volumes[near]).sum(axis=2)
            similar[near] |= shared.min(axis=1) > 1 - self.difference
        return similar

    @property
    def _spare_count(self) -> int:
        return self.count + max(self.count // 2, 3)

    def _distinct(self, ranked: ScoredBlends, count: int, *, keep_simpler: bool) -> ScoredBlends:
        volumes = rescaled(ranked.fractions, self.volumes[ranked.members])
        chosen: list[int] = []
        left = np.arange(len(ranked))
        while len(left) and len(chosen) < count:
            chosen.append(left[0])
            members, left = ranked.members[left[1:]], left[1:]
            shared = np.minimum(self._held(ranked[chosen[-1:]])[members], volumes[left])
            is_simpler = ((shared > 0) | (members < 0)).all(axis=1) & keep_simpler
            left = left[(shared.sum(axis=1) <= 1 - self.difference) | is_simpler]
        return ranked[np.array(chosen, np.intp)]

    def _held(self, blend: ScoredBlends) -> Floats:
        """One blend's volume fraction of every ingredient."""
        held = np.zeros(len(self.volumes))
        held[blend.members] = rescaled(blend.fractions, self.volumes[blend.members])
        return held
