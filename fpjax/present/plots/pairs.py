"""A screen's findings by pair of solvents, ordered by chemical family."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, combinations
from typing import Any

import numpy as np
import pandas as pd
import pyarrow.compute as pc
from numpy.typing import NDArray

from fpjax.chemistry.pure.library import in_library
from fpjax.core.errors import InputError
from fpjax.present.leaders import flagged
from fpjax.runs.screen_folder import ScreenFolder

# Roughly by rising polarity, so that unlike liquids meet in the corners.
FAMILIES = (
    *("silicon", "alkane", "cycloalkane", "alkene", "aromatic", "halogenated", "ether", "ester", "carbonate"),
    *("isocyanate", "ketone", "aldehyde", "nitrile", "nitro", "sulfur", "phosphorus", "amine", "amide", "oxime"),
    *("glycol-ether", "alcohol", "phenol", "glycol", "acid", "water", "mixture", "other"),
)
MOST_SOLVENTS = 3000


@dataclass
class Pairs:
    """Symmetric [n, n] findings, gathered from a piece of the screen at a time."""

    names: list[str]
    families: list[str]
    provenance: Mapping[str, Any] | None
    depression_K: NDArray[np.float64]
    worse: NDArray[np.bool_]
    no_flash: NDArray[np.bool_]
    unknown: NDArray[np.bool_]
    splits: NDArray[np.bool_]  # of pairs only
    may_react: NDArray[np.bool_]  # likewise
    triples: bool = False

    @classmethod
    def of_folder(cls, screen: ScreenFolder) -> "Pairs":
        unsolved = (shard.filter(pc.field("status") != "ok") for shard in screen.shards_left_out())
        pieces = (shard.to_pandas() for shard in chain(screen.shards(), unsolved))
        return cls.of(pieces, [entry["name"] for entry in screen.provenance["ingredients"]], screen.provenance)

    @classmethod
    def of(cls, pieces: Iterable[pd.DataFrame], names: Sequence[str], provenance: Mapping[str, Any] | None) -> "Pairs":
        if len(names) > MOST_SOLVENTS:
            raise InputError(f"a matrix holds {MOST_SOLVENTS:,} solvents at most, and this screen has {len(names):,}")
        stored = (
            {entry["name"]: _pure_data(entry, provenance) for entry in provenance["ingredients"]} if provenance else {}
        )
        ordered = sorted((*_rank(name, stored.get(name)), name) for name in names)
        shape = (len(names), len(names))
        pairs = cls(
            [name for _, _, name in ordered],
            [FAMILIES[family] for family, _, _ in ordered],
            provenance,
            depression_K=np.full(shape, np.nan),
            worse=np.zeros(shape, bool),
            no_flash=np.zeros(shape, bool),
            unknown=np.zeros(shape, bool),
            splits=np.zeros(shape, bool),
            may_react=np.zeros(shape, bool),
        )
        for blends in pieces:
            pairs._add(blends)
        return pairs

    def _add(self, blends: pd.DataFrame) -> None:
        index = pd.Index(self.names)
        slots = [index.get_indexer(names) for _, names in blends.filter(regex=r"^component_\d$").items()]
        self.triples = len(slots) == 3
        ok, no_flash = ((blends["status"] == status).to_numpy(bool) for status in ("ok", "no_flash"))
        depression = np.where(ok, blends["depression_K"].to_numpy(float, na_value=np.nan), np.nan)
        marks = [
            (self.worse, flagged(blends["worse_class"])),
            (self.no_flash, no_flash),
            (self.unknown, ~ok & ~no_flash),
        ]
        if not self.triples and {"one_liquid", "may_react"} <= set(blends):
            marks += [
                (self.splits, flagged(blends["one_liquid"], False)),
                (self.may_react, flagged(blends["may_react"])),
            ]
        for first, second in combinations(slots, 2):
            for row, column in ((first, second), (second, first)):
                np.fmax.at(self.depression_K, (row, column), depression)
                for flags, chosen in marks:
                    flags[row[chosen], column[chosen]] = True

    def sides(self) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Rows and columns: every solvent on both, or one set on each where two were blended."""
        everyone = np.arange(len(self.names))
        settings = self.provenance["settings"] if self.provenance and not self.triples else {}
        if settings.get("cross"):
            first, second = (np.isin(self.names, names) for names in settings["cross"])
        elif settings.get("require"):
            first = np.isin(self.names, settings["require"])
            second = ~first
        else:
            return everyone, everyone
        longer, shorter = sorted((everyone[first], everyone[second]), key=len, reverse=True)
        return longer, shorter


def _pure_data(ingredient: Mapping[str, Any], provenance: Mapping[str, Any]) -> Mapping[str, Any]:
    """A compound's own. Cuts and solutions are a family, ordered by the species that each holds most of."""
    if not ingredient["species"]:
        return {"tags": (), "flash_point": None}
    main = provenance["components"][ingredient["species"][np.argmax(ingredient["shares"])]]
    return main if ingredient["shares"] == [1] else {"tags": ("mixture",), "flash_point": main["flash_point"]}


def _rank(name: str, stored: Mapping[str, Any] | None) -> tuple[int, float]:
    if stored:
        tags, kelvin = stored["tags"], (stored["flash_point"] or {}).get("kelvin")
    elif known := in_library(name):
        tags, kelvin = known.tags, known.flash_point and known.flash_point.kelvin
    else:
        tags, kelvin = (), None
    return FAMILIES.index(next((tag for tag in tags if tag in FAMILIES), "other")), kelvin or np.inf
