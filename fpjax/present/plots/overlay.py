"""Other tables' compositions, brought into the order and basis of a picture."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fpjax.chemistry.catalog import Catalog
from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.units import FRACTION_PREFIX, ZERO_CELSIUS, Basis, rescaled
from fpjax.core.arrays import Floats, by_slot
from fpjax.core.errors import InputError
from fpjax.core.keywords import renamed
from fpjax.files.compositions.measurements import Measurements
from fpjax.files.compositions.reader import read_compositions
from fpjax.present.plots.tables import Table, require_columns
from fpjax.tasks.design.sheet import sheet_names


class Measured(NamedTuple):
    """Measured flash points to draw over a curve. Those that their source doubts are drawn hollow."""

    fractions: Floats
    celsius: Floats
    doubted: NDArray[np.bool_]


@dataclass(frozen=True)
class Overlay:
    """Brings runs and measurements to the ingredients, order and basis of the picture that they go over."""

    names: Sequence[str]  # each as Ingredient.name
    basis: Basis
    catalog: Catalog

    def runs(self, design: pd.DataFrame) -> Floats:
        require_columns(design, ["run", "basis"], "a sheet from fpjax.design")
        amounts = design[sheet_names(design)]
        ingredients = Inventory.named(map(str, amounts), self.catalog)
        if strangers := [name for name in ingredients.names if name not in self.names]:
            raise InputError(f"the design holds {strangers[0]}, and the grid is of {', '.join(self.names)}")
        bases = design["basis"].unique()
        if len(bases) != 1 or bases[0] not in FRACTION_PREFIX:
            raise InputError("a design needs one or more runs, all in one basis: mole, mass or volume")
        fractions = self._placed(Blends.of(ingredients, amounts.to_numpy(float), bases[0]))
        if not np.isfinite(fractions).all():
            raise InputError(f"the design's amounts by {bases[0]} cannot all be turned into {self.basis} fractions")
        return fractions

    def measurements(self, source: Table, basis: str | None) -> Measured:
        """Those of a table's measurements that are of this mixture."""
        if isinstance(source, pd.DataFrame) and {"component_1", "x_1", "status"} <= set(source):  # one of our results
            source, basis = source.filter(regex=r"^(component_\d+|x_\d+|measured_C|doubt)$"), "mole"
        with renamed(basis="measured_basis"):  # beside a picture, `basis` is that of the axis
            read = Measurements.of(read_compositions(source, self.catalog, basis=basis, passes_through=False))
        blends = read.compositions.blends
        fractions = self._placed(blends)
        ours = np.isfinite(fractions).all(axis=1) & np.isfinite(read.kelvin) & blends.usable & ~blends.ranged
        if not ours.any():
            raise InputError(f"{read.compositions.source} has no measurement of {' + '.join(self.names)}")
        return Measured(fractions[ours], read.kelvin[ours] - ZERO_CELSIUS, read.doubt[ours] != "")

    def _placed(self, blends: Blends) -> Floats:
        """NaN for rows that hold anything else."""
        ours = by_slot(blends.ingredients.names, blends.members, None, object)[:, :, None] == np.array(self.names)
        fractions = rescaled(blends.fractions_in(self.basis), np.ones(1))
        foreign = ((blends.fractions > 0) & ~ours.any(axis=2)).any(axis=1)
        return np.where(foreign[:, None], np.nan, (fractions[:, :, None] * ours).sum(axis=1))
