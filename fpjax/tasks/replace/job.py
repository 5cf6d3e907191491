"""A search for replacements, cut into shards. A shard holds its blends that may be among the answers."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa

from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.core.arrays import Flags, Members
from fpjax.core.enumeration import Combinations
from fpjax.core.settings import Settings
from fpjax.engine.solver import Solver
from fpjax.results.columns import numbered
from fpjax.tasks.replace.distinct import SLOTS, ScoredBlends
from fpjax.tasks.replace.search import BranchAndBound, ReplacementProblem

MIXTURES_PER_SHARD = 131_072


@dataclass(frozen=True)
class ReplaceJob:
    """A `Job` whose rows are the mixtures to search: singles, then pairs, then triples."""

    ingredients: Inventory
    settings: Settings
    problem: ReplacementProblem
    mixtures: tuple[Combinations, ...]  # by size, the smallest first
    may_react: Flags  # [ingredient, ingredient]
    rows_per_shard: int
    known: ScoredBlends = field(default_factory=ScoredBlends.none)  # the incumbents that every shard starts from

    @property
    def tables(self) -> tuple[str, ...]:
        """A shard has one table: its blends that may be answers, or else its nearest miss."""
        return ("candidates",)

    @property
    def rows(self) -> int:
        """How many mixtures all shards hold together."""
        return sum(mixtures.count for mixtures in self.mixtures)

    def with_incumbents(self) -> "ReplaceJob":
        """Shards cannot learn from each other, so all are told what singles and pairs achieve."""
        if self.rows <= self.rows_per_shard:
            return self
        simple = sum(mixtures.count for mixtures in self.mixtures if mixtures.size < SLOTS)
        return replace(self, known=self._searched(0, min(simple, self.rows_per_shard)).found)

    def __call__(self, index: int) -> dict[str, pa.Table]:
        search = self._searched(index * self.rows_per_shard, (index + 1) * self.rows_per_shard)
        found = search.found if len(search.found) else search.nearest_miss
        columns = numbered("member", found.members.T.astype(np.int64)) | numbered("fraction", found.fractions.T)
        met = np.full(len(found), found is search.found)
        return {"candidates": pa.table(columns | {"score": found.scores, "meets_limits": met})}

    def _searched(self, start: int, stop: int) -> BranchAndBound:
        search = BranchAndBound(self.problem, Solver(self.ingredients, self.settings), self.known)
        for members in self._members(start, stop):
            reacts = self.may_react[members, np.roll(members, 1, axis=1)].any(axis=1)
            search.add(members[~reacts])
        return search

    def _members(self, start: int, stop: int) -> Iterator[Members]:
        for mixtures in self.mixtures:
            if start < mixtures.count and stop > 0:
                yield mixtures.members(max(start, 0), stop)
            start, stop = start - mixtures.count, stop - mixtures.count


def found_in(shard: pa.Table) -> tuple[ScoredBlends, ScoredBlends]:
    """The blends of a shard that meet the limits, and its nearest miss."""
    members, fractions = (
        np.column_stack([shard[f"{prefix}_{slot}"].to_numpy() for slot in range(1, SLOTS + 1)])
        for prefix in ("member", "fraction")
    )
    found, met = ScoredBlends(members, fractions, shard["score"].to_numpy()), shard["meets_limits"].to_numpy()
    return found[met], found[~met]
