"""What a screen found, gathered in one pass that holds a shard at a time."""

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fpjax.core.notes.results import Check
from fpjax.present.leaders import TIER, Best, Tier, component_columns, flagged, have_note, with_tiers
from fpjax.results.columns import first_item
from fpjax.runs.screen_folder import ScreenFolder
from fpjax.tasks.screen.hits import HIT_K

MOST_OF_A_KIND = 500
MOST_CAUSES = 1000
LEADING = (TIER, "depression_K")


@dataclass(frozen=True)
class Findings:
    """The counts and the leading blends that the report is made from."""

    counts: Counter[str]  # blends: in all, by status, and by finding
    causes: Counter[tuple[str, str]]  # blends without a flash point, by status and cause
    worse: pd.DataFrame  # those that reach a worse class: first those that mix, each kind by depression
    mixing: pd.DataFrame  # the other hits that mix, by depression
    splitting: pd.DataFrame  # likewise the hits that split
    ternary: pd.DataFrame  # triples that need all three ingredients, by how much
    listed: pd.DataFrame  # for the main table, those that it can least do without first

    @classmethod
    def of(cls, screen: ScreenFolder, most_listed: int) -> "Findings":
        counts, causes = Counter[str](), Counter[tuple[str, str]]()
        listed = Best(LEADING, most_listed, distinct=screen.blends.count_rows() > most_listed)
        worse, mixing, splitting, reacting = (Best(LEADING, MOST_OF_A_KIND) for _ in range(4))
        ternary = Best(["below_best_pair_K"], MOST_OF_A_KIND)
        for shard in screen.shards():
            blends = with_tiers(shard.to_pandas())
            _count_findings(blends, counts)
            _count_statuses(blends, counts, causes)
            listed.add(blends)
            worse.add(blends[flagged(blends["worse_class"])])
            for best, tier in ((mixing, Tier.MIXES), (splitting, Tier.SPLITS), (reacting, Tier.MAY_REACT)):
                best.add(blends[(blends[TIER] == tier) & (blends["depression_K"] >= HIT_K)])
            if "below_best_pair_K" in blends:
                ternary.add(blends[blends["below_best_pair_K"] >= HIT_K])
        for shard in screen.shards_left_out():
            _count_statuses(shard.select(["status", "warnings"]).to_pandas(), counts, causes)
        parts = [best.rows for best in (worse, mixing, splitting, reacting, ternary) if len(best.rows)]
        rows = pd.concat([*parts, listed.rows]).drop_duplicates(component_columns(listed.rows)).head(most_listed)
        return cls(counts, causes, worse.rows, mixing.rows, splitting.rows, ternary.rows, rows.reset_index(drop=True))

    @property
    def worse_mixing(self) -> pd.DataFrame:
        return self.worse[self.worse[TIER] == Tier.MIXES_TO_WORSE_CLASS]


def _count_findings(blends: pd.DataFrame, counts: Counter[str]) -> None:
    hits = blends["depression_K"] >= HIT_K
    tests = {
        "hits": hits,
        "worse": flagged(blends["worse_class"]),
        "worse_mixing": blends[TIER] == Tier.MIXES_TO_WORSE_CLASS,
        "disputed": flagged(blends["variants_agree"], False),
        "split": flagged(blends["splits"]),
        "split_ignored": have_note(blends, Check.SPLIT_IGNORED),
        "may_react": flagged(blends["may_react"]),
        "ternary": blends.get("below_best_pair_K", np.zeros(0)) >= HIT_K,
    }
    counts.update({"kept": len(blends)} | {name: int(passed.sum()) for name, passed in tests.items()})


def _count_statuses(blends: pd.DataFrame, counts: Counter[str], causes: Counter[tuple[str, str]]) -> None:
    """Of every blend, kept or not: one that could not be solved must not vanish behind a filter."""
    ok, no_flash = (blends["status"] == status for status in ("ok", "no_flash"))
    counts.update(all=len(blends), ok=int(ok.sum()), unknown=int((~ok & ~no_flash).sum()))
    for (status, warnings), count in blends.loc[~ok, ["status", "warnings"]].value_counts().items():
        cause = (status, first_item(warnings))
        causes[cause if cause in causes or len(causes) < MOST_CAUSES else (status, "other causes")] += count
