"""How fast an open liquid evaporates into dry air at a fixed temperature.

    loss of species i, in moles per area and time  ∝  k_i a_i Psat_i

The gas-side transfer coefficient k goes with the vapor's diffusivity to the power 2/3 (a boundary layer), and the
diffusivity with 1/√M. So k ∝ M^(-1/3). The liquid is taken as well mixed, and as not cooled by its evaporation.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.pure.component import Component
from fpjax.chemistry.pure.library import in_library
from fpjax.core.arrays import Floats, Members, by_slot
from fpjax.engine.isothermal import solve_at
from fpjax.engine.rows import Rows
from fpjax.engine.solver import Solver

TRANSFER_EXPONENT = -1 / 3  # of the molar mass, in k
REFERENCE = "123-86-4"  # butyl acetate


@dataclass(frozen=True)
class Evaporation:
    """Rates are NaN for a row that could not be solved, whose cause is in `rows`, or that lacks a molar mass."""

    rows: Rows  # at the temperature: `members`, `activities`, `phases`
    losses: Floats  # [row, species slot]: moles lost, in the time in which as large a pool of butyl acetate loses 1 g
    relative_rate: Floats  # the mass lost, relative to butyl acetate at the same temperature


def evaporation(solver: Solver, blends: Blends, kelvin: float) -> Evaporation:
    """Of blends that are points."""
    return evaporation_of_species(solver, blends.liquid.members, blends.liquid.x, kelvin)


def evaporation_of_species(solver: Solver, members: Members, x: Floats, kelvin: float) -> Evaporation:
    """Of mole fractions x[rows, n] of the species that `members` indexes, which is [rows, n] or [n]."""
    rows = solve_at(solver, members, x, kelvin)
    pure = by_slot(pure_losses(solver.species, kelvin), rows.members, 0.0)
    losses = np.where(rows.x > 0, rows.activities * pure, 0.0)
    losses[~rows.ok] = np.nan
    molar_masses = by_slot((species.molar_mass for species in solver.species), rows.members, None)
    return Evaporation(rows, losses, np.where(losses == 0, 0.0, losses * molar_masses).sum(axis=1))


def pure_losses(species: Sequence[Component], kelvin: float) -> Floats:
    """k Psat of each pure liquid, in the unit of `Evaporation.losses`. 0 if it is not volatile, NaN if unknown."""
    reference = in_library(REFERENCE)
    assert reference
    assert reference.molar_mass
    return np.array([_flux(own, kelvin) for own in species]) / (_flux(reference, kelvin) * reference.molar_mass)


def _flux(species: Component, kelvin: float) -> float:
    if not species.volatile:
        return 0.0
    if not (species.vapor_pressure and species.molar_mass):
        return np.nan
    if kelvin + species.vapor_pressure.coefficients[2] <= 0:  # below the pole of Antoine's equation
        return 0.0
    return float(species.molar_mass**TRANSFER_EXPONENT * np.exp(species.vapor_pressure.ln_pascal(kelvin)))
