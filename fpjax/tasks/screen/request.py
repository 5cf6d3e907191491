"""A screen as it was asked for: arguments laid over a screen file, and checked against each other."""

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, cast

import numpy as np
import pandas as pd

from fpjax.chemistry.units import ZERO_CELSIUS
from fpjax.core.arrays import Flags
from fpjax.core.enumeration import Combinations
from fpjax.core.errors import InputError
from fpjax.core.grammar import counted, first_few
from fpjax.core.keywords import keyword
from fpjax.core.notes.note import listed
from fpjax.core.settings import Options
from fpjax.files.cells.temperatures import parse_temperature
from fpjax.files.datafile.load import data_sources
from fpjax.runs.bounds import ListBounds
from fpjax.runs.ranking import RANKS
from fpjax.runs.roster import TAG, SolventSource, as_names

SAME_K = 1e-6  # a liquid that flashes at the very limit stays in, whatever the solver's rounding
NAMES_IN_A_TITLE = 3


@dataclass(frozen=True)
class Filters:
    """Which of the blends that were solved a screen keeps. It is false if it keeps them all."""

    one_liquid: bool = False
    max_flash_C: float | None = None

    def __bool__(self) -> bool:
        return self.one_liquid or self.max_flash_C is not None

    def keep(self, blends: pd.DataFrame) -> Flags:
        """Those that are known to pass, which a blend that could not be solved is not."""
        kept = np.ones(len(blends), bool)
        if self.one_liquid:
            kept &= blends["one_liquid"].to_numpy(bool, na_value=False)
        if self.max_flash_C is not None:
            kept &= blends["min_flash_point_C"].to_numpy(float, na_value=np.nan) <= self.max_flash_C + SAME_K
        return kept


@dataclass(frozen=True)
class ScreenRequest:
    """The arguments of `screen` that decide its rows and their order."""

    solvents: SolventSource
    options: Options
    bounds: ListBounds
    require: Sequence[str]
    size: int = 2
    cross: SolventSource | None = None
    one_liquid: bool = False
    max_flash: float | str | None = None
    points: bool = False
    interval: bool = False
    rank: str = "depression"
    sheet: str | int | None = None

    @classmethod
    def of(cls, solvents: SolventSource, options: Options, **arguments: Any) -> "ScreenRequest":
        """Arguments that are None are left to the screen file, if `solvents` is one, or else to the defaults."""
        stored: dict[str, Any] = {"solvents": solvents}
        if isinstance(solvents, str | PathLike) and Path(solvents).suffix.lower() == ".toml":
            from fpjax.files.lists.screen_file import read_screen_file  # pydantic is slow to import

            stored = read_screen_file(Path(solvents))
        solver = {key: stored.pop(key) for key in Options.__annotations__ if key in stored}
        # Data files lie over each other field by field, so those given here win without the file's being lost.
        data = [*data_sources(solver.get("data")), *data_sources(options.get("data"))]
        asked = stored | {key: value for key, value in arguments.items() if value is not None}
        fractions = asked.pop("min_fraction", 0.0), asked.pop("max_fraction", 1.0)
        asked["bounds"] = ListBounds.of(asked.get("bounds"), *fractions, asked.pop("basis", None))
        asked["require"] = as_names(asked.get("require", ()))
        return cls(options=cast(Options, {**solver, **options, "data": data}), **asked)

    @property
    def filters(self) -> Filters:
        """The filters, with `max_flash` in °C."""
        limit_C = None if self.max_flash is None else round(parse_temperature(self.max_flash) - ZERO_CELSIUS, 9)
        return Filters(self.one_liquid, limit_C)

    def __post_init__(self) -> None:
        if self.size not in (2, 3):
            raise InputError(f"{keyword('size')} is 2 or 3, not {self.size!r}; `fpjax grid` sweeps a mixture of more")
        if self.rank not in RANKS:
            raise InputError(f"{keyword('rank')} is one of {', '.join(RANKS)}, not {self.rank!r}")
        if self.rank == "ternary" and self.size != 3:
            raise InputError(
                f"{keyword('rank', 'ternary')} compares triples with their pairs, and needs {keyword('size', 3)}"
            )
        if len(self.require) > self.size - (1 if self.cross is None else 2):
            left = "the list" if self.cross is None else "one from each list"
            required = counted(len(self.require), "required solvent")
            raise InputError(f"a blend of {self.size} has no room for {required} and {left}")
        if self.bounds and self.bounds.basis is None:
            raise InputError(f"bounds on fractions need {keyword('basis')} mole, mass or volume")

    def title(self, labels: Sequence[str], blends: Combinations) -> str:
        """What the screen is called, after its solvents. `labels` are those of its numbered ingredients."""
        sets = [(self.solvents, blends.listed), (self.cross, blends.crossed)]
        names = (_name(source, [labels[i] for i in own]) for source, own in sets if source is not None and own)
        required = f", each with {listed([labels[i] for i in blends.required])}" if blends.required else ""
        return " with ".join(names) + required


def _name(source: SolventSource, names: Sequence[str]) -> str:
    """A list's file name, the tags that were asked for, or else the first of the `names` in it."""
    if isinstance(source, str | PathLike) and source != "-":
        if Path(source).exists() and not Path(source).is_dir():
            return Path(source).name
        source = [TAG + str(source).removeprefix(TAG)]
    if isinstance(source, list | tuple) and all(item.lower().startswith(TAG) for item in source):
        tags = (tag.replace("+", " ") for item in source for tag in item[len(TAG) :].split(","))
        return f"{listed(list(tags))} solvents"
    return first_few(names, NAMES_IN_A_TITLE)
