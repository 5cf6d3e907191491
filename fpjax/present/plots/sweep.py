"""A grid's table as arrays to draw."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fpjax.chemistry.catalog import Catalog
from fpjax.chemistry.units import FRACTION_PREFIX, Basis
from fpjax.core.arrays import Floats
from fpjax.core.errors import InputError
from fpjax.present.plots.overlay import Overlay
from fpjax.present.plots.tables import Table, read_result, require_columns
from fpjax.present.text.wording import shown_names
from fpjax.results.replay import Replay

SAME_K = 1e-3


class Minimum(NamedTuple):
    """The lowest flash point of a picture, which a star marks."""

    fractions: Floats
    celsius: float
    label: str


@dataclass(frozen=True)
class Sweep:
    """The rows of one pair or triple over all of its compositions, ready to be drawn."""

    table: pd.DataFrame  # in the order of the first fraction
    names: list[str]
    basis: Basis
    provenance: dict[str, Any] | None

    @classmethod
    def of(cls, source: Table, size: int) -> "Sweep":
        table, provenance = read_result(source)
        slots = range(1, size + 1)
        names = [f"component_{slot}" for slot in slots]
        wanted = f"a grid of {size} components"
        require_columns(table, [*names, *(f"x_{slot}" for slot in slots), "flash_point_C", "phases", "status"], wanted)
        if f"component_{size + 1}" in table or len(table[names].drop_duplicates()) != 1 or len(table) < size:
            raise InputError(f"this picture needs {wanted}: one mixture, at {size} compositions or more")
        basis: Basis = (provenance["settings"].get("basis") if provenance else None) or "mole"
        require_columns(table, [f"{FRACTION_PREFIX[basis]}_{slot}" for slot in slots], wanted)
        table = table.sort_values(f"{FRACTION_PREFIX[basis]}_1", kind="stable")
        return cls(table, [str(name) for name in table[names].iloc[0]], basis, provenance)

    @cached_property
    def labels(self) -> list[str]:
        return shown_names(self.names, self.provenance)

    def column(self, name: str) -> Floats:
        return self.table[name].to_numpy(float, na_value=np.nan)

    @cached_property
    def fractions(self) -> Floats:
        slots = range(1, len(self.names) + 1)
        return np.stack([self.column(f"{FRACTION_PREFIX[self.basis]}_{slot}") for slot in slots], axis=1)

    @cached_property
    def celsius(self) -> Floats:
        return np.where(self.table["status"] == "ok", self.column("flash_point_C"), np.nan)

    @cached_property
    def no_flash(self) -> NDArray[np.bool_]:
        return (self.table["status"] == "no_flash").to_numpy(bool)

    @cached_property
    def unknown(self) -> NDArray[np.bool_]:
        return np.isnan(self.celsius) & ~self.no_flash

    @cached_property
    def replay(self) -> Replay | None:
        return Replay.of(self.provenance, self.names) if self.provenance else None

    @property
    def overlay(self) -> Overlay:
        return Overlay(self.names, self.basis, self.replay.catalog() if self.replay else Catalog())

    def lowest(self) -> Minimum | None:
        """The lowest point, or the middle one of a plateau."""
        if np.isnan(self.celsius).all():
            return None
        lowest = float(np.nanmin(self.celsius))
        ties = np.flatnonzero(self.celsius <= lowest + SAME_K)
        return Minimum(self.fractions[ties[len(ties) // 2]], lowest, "lowest")
