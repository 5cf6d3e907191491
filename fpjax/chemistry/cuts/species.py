"""The species that all cuts share, and how they mix in a neat cut. `data/cuts/build.py` writes their table."""

import json
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fpjax.chemistry.pure.component import Component
from fpjax.chemistry.pure.records import component_of
from fpjax.chemistry.units import ZERO_CELSIUS

TABLE = Path(__file__).with_name("species.json")

# Each from its lightest member to its heaviest.
SERIES = {
    "alkanes": [f"C{carbons} alkanes" for carbons in (4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16, 20, 26, 36, 50)],
    "aromatics": [f"C{carbons} aromatics" for carbons in (6, 7, 8, 9, 10, 11, 14)],
    "esters": [*(f"C{carbons} methyl esters" for carbons in (8, 12, 16, 18)), "C8 triglycerides", "C18 triglycerides"],
    "terpenes": ["C8 alkanes", "pinenes", "menthadienes", "linalools", "sesquiterpenes", "C16 methyl esters"],
    "siloxanes": [f"Si{silicons} siloxanes" for silicons in (2, 3, 4, 5, 9, 16, 50)],
}


class Species(NamedTuple):
    """A component of which these figures are certainly known."""

    component: Component
    molar_mass: float
    boiling_C: float
    flash_C: float

    def relative_pressure(self, celsius: float) -> float:
        """Its vapor pressure over that at its flash point."""
        assert self.component.vapor_pressure
        here, at_flash = self.component.vapor_pressure.ln_pascal(np.add([celsius, self.flash_C], ZERO_CELSIUS))
        return float(np.exp(here - at_flash))


@cache
def species_named(name: str) -> Species:
    """One of the species that cuts share, such as `C9 alkanes`."""
    record = next(record for record in _table()["species"] if record["name"] == name)
    boiling_K, flash_K = record["boiling_K"], record["flash_point"]["kelvin"]
    return Species(component_of(record), record["molar_mass"], boiling_K - ZERO_CELSIUS, flash_K - ZERO_CELSIUS)


def series(name: str) -> list[Species]:
    """The species of a homologous series, from the lightest to the heaviest."""
    return [species_named(member) for member in SERIES[name]]


def activity_coefficients(species: Sequence[Species], x: NDArray, celsius: float) -> NDArray:
    """By the default model's groups, in NumPy, so that a name is resolved without loading JAX or compiling."""
    table, kelvin = {key: np.array(value) for key, value in _table()["unifac"].items()}, celsius + ZERO_CELSIUS
    counts = np.array([[one.component.groups["dortmund"].get(k, 0) for k in table["subgroups"]] for one in species])
    a, b, c = table["interactions"][:, table["main_group"]][:, :, table["main_group"]]
    psi = np.exp(-(a / kelvin + b + c * kelvin))

    def ln_group_coefficients(groups: NDArray) -> NDArray:
        theta = groups * table["area"] / (groups @ table["area"])[..., None]
        return table["area"] * (1 - np.log(theta @ psi) - (theta / (theta @ psi)) @ psi.T)

    r, q = counts @ table["volume"], counts @ table["area"]
    size, shape = r**0.75 / (x @ r**0.75), (r / (x @ r)) / (q / (x @ q))
    combinatorial = 1 - size + np.log(size) - 5 * q * (1 - shape + np.log(shape))
    residual = (counts * (ln_group_coefficients(x @ counts) - ln_group_coefficients(counts))).sum(axis=1)
    return np.exp(combinatorial + residual)


@cache
def _table() -> dict[str, Any]:
    return json.loads(TABLE.read_text(encoding="utf-8"))
