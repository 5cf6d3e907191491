"""The blends of a screen that a reader should see first.

Two liquids that do not mix always give a deep minimum, so by depression alone they would crowd out every blend that
someone might make.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np
import pandas as pd

from fpjax.core.arrays import Flags, Indices
from fpjax.core.notes.note import Code
from fpjax.core.notes.results import Check
from fpjax.runs.screen_folder import ScreenFolder

TIER = "tier"


class Tier(IntEnum):
    """The highest comes first. From MAY_REACT up, a blend flashes below its ingredients or reaches a worse class."""

    NO_FLASH_POINT = 0
    OTHER_MAY_REACT = 1
    OTHER_SPLITS = 2
    OTHER_MIXES = 3
    MAY_REACT = 4
    SPLITS = 5
    MIXES = 6
    MIXES_TO_WORSE_CLASS = 7


def with_tiers(blends: pd.DataFrame) -> pd.DataFrame:
    """`blends` with a column for the `Tier` of each."""
    return blends.assign(**{TIER: _tiers(blends)})


@dataclass
class Best:
    """The first `count` blends, by `columns` from high to low. With `distinct`, a shared minimum counts once."""

    columns: Sequence[str]
    count: int
    distinct: bool = True
    rows: pd.DataFrame = field(default_factory=pd.DataFrame)

    def add(self, blends: pd.DataFrame) -> None:
        if len(self.rows) == self.count:
            blends = blends[~self._behind(blends, self.rows.iloc[-1])]
        rows = pd.concat([self.rows, blends], ignore_index=True) if len(self.rows) else blends
        ascending = [*(False for _ in self.columns), True]
        rows = rows.sort_values([*self.columns, "min_flash_point_C"], ascending=ascending, kind="stable")
        if self.distinct and "component_3" in rows:
            rows = rows[~_repeats(rows)]
        self.rows = rows.head(self.count).reset_index(drop=True)

    def _behind(self, blends: pd.DataFrame, last: pd.Series) -> Flags:
        behind = np.zeros(len(blends), bool)
        for column in reversed(self.columns):
            values = blends[column].to_numpy(float, na_value=np.nan)
            behind = (values < last[column]) | ((values == last[column]) & behind)
        return behind


def leaders(screen: ScreenFolder, count: int, rank: str) -> pd.DataFrame:
    """The first blends that have a flash point: by tier, and within one by the measure of `rank`."""
    best = Best([TIER, *(["below_best_pair_K"] if rank == "ternary" else []), "depression_K"], count)
    for shard in screen.shards():
        blends = with_tiers(shard.to_pandas())
        best.add(blends[blends[TIER] > Tier.NO_FLASH_POINT])
    return best.rows


def component_columns(blends: pd.DataFrame) -> list[str]:
    """The two or three columns that name a blend's solvents."""
    return [column for column in blends if column.startswith("component_")]


def flagged(flags: pd.Series, value: bool = True) -> Flags:
    """The rows where a column that may be null has this value."""
    return np.asarray(flags.astype("boolean").eq(value).to_numpy(bool, na_value=False))


def have_note(blends: pd.DataFrame, code: Code) -> Flags:
    """Which blends have a note with this code."""
    return np.asarray(blends["warning_codes"].str.contains(rf"\b{code.word}\b").to_numpy(bool, na_value=False))


def _tiers(blends: pd.DataFrame) -> Indices:
    reacts, worse = flagged(blends["may_react"]), flagged(blends["worse_class"])
    splits = flagged(blends["one_liquid"], False) | have_note(blends, Check.SPLIT_IGNORED)
    found = worse | (blends["depression_K"] > 0).to_numpy(bool)
    tiers = {
        Tier.NO_FLASH_POINT: (blends["status"] != "ok").to_numpy(bool),
        Tier.MAY_REACT: found & reacts,
        Tier.SPLITS: found & splits,
        Tier.MIXES_TO_WORSE_CLASS: worse,
        Tier.MIXES: found,
        Tier.OTHER_MAY_REACT: reacts,
        Tier.OTHER_SPLITS: splits,
    }
    return np.select(list(tiers.values()), list(tiers), Tier.OTHER_MIXES)


def _repeats(triples: pd.DataFrame) -> Flags:
    """Rows whose minimum is that of a pair, and is already there with another third solvent at zero."""
    names = pd.factorize(triples[component_columns(triples)].to_numpy(object).ravel())[0].reshape(-1, 3)
    present = triples[["min_x_1", "min_x_2", "min_x_3"]].to_numpy(float) > 0
    is_pair = present.sum(axis=1) == 2
    keys = np.sort(np.where(present | ~is_pair[:, None], names, -1), axis=1)
    return np.asarray(pd.DataFrame(keys).duplicated().to_numpy())
