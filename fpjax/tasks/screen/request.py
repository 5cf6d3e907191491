"""A screen as it was asked for: arguments laid over a screen file, and checked against each other."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any, cast

import numpy as np

from fpjax.chemistry.units import ZERO_CELSIUS, Basis, check_basis
from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword
from fpjax.core.settings import Options
from fpjax.files.cells.temperatures import parse_temperature
from fpjax.files.datafile.load import data_sources
from fpjax.files.lists.bounds import check_fractions, parse_bounds
from fpjax.runs.ranking import RANKS
from fpjax.runs.roster import Source
from fpjax.tasks.screen.filters import Filters


@dataclass(frozen=True)
class Request:
    solvents: Source
    options: Options
    size: int = 2
    require: Sequence[str] = ()
    cross: Source | None = None
    min_fraction: float = 0.0
    max_fraction: float = 1.0
    bounds: Mapping[str, Sequence[float]] = field(default_factory=dict)
    basis: Basis | None = None
    one_liquid: bool = False
    max_flash: float | str | None = None
    points: bool = False
    interval: bool = False
    rank: str = "depression"
    sheet: str | None = None

    @classmethod
    def of(cls, solvents: Source, options: Options, **arguments: Any) -> "Request":
        """Arguments that are None are left to the screen file, if `solvents` is one, or else to the defaults."""
        stored: dict[str, Any] = {"solvents": solvents}
        if isinstance(solvents, str | PathLike) and Path(solvents).suffix.lower() == ".toml":
            from fpjax.files.lists.screen_file import read_screen_file  # pydantic is slow to import

            stored = read_screen_file(Path(solvents))
        solver = {key: stored.pop(key) for key in Options.__annotations__ if key in stored}
        # Data files lie over each other field by field, so those given here win without the file's being lost.
        data = [*data_sources(solver.get("data")), *data_sources(options.get("data"))]
        asked = stored | {key: value for key, value in arguments.items() if value is not None}
        if isinstance(asked.get("require"), str):
            asked["require"] = [asked["require"]]
        if bounds := asked.get("bounds"):
            names, region, asked["basis"] = parse_bounds(bounds, asked.get("basis"))
            asked["bounds"] = dict(zip(names, np.transpose(region).round(12).tolist(), strict=True))
        return cls(options=cast(Options, {**solver, **options, "data": data}), **asked)

    @property
    def bounded(self) -> bool:
        return bool(self.bounds) or (self.min_fraction, self.max_fraction) != (0, 1)

    @property
    def filters(self) -> Filters:
        limit_C = None if self.max_flash is None else round(parse_temperature(self.max_flash) - ZERO_CELSIUS, 9)
        return Filters(bool(self.one_liquid), limit_C)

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
            raise InputError(f"a blend of {self.size} has no room for {len(self.require)} required and {left}")
        self._check_bounds()

    def _check_bounds(self) -> None:
        check_fractions(self.min_fraction, self.max_fraction)
        if self.basis is not None:
            check_basis(self.basis)
        elif self.bounded:
            raise InputError(f"bounds on fractions need {keyword('basis')} mole, mass or volume")
