"""Products that are no liquid in a test cup: aerosols, and formaldehyde with nothing to bind it."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.products.stand_ins import FORMALDEHYDE
from fpjax.chemistry.pure.component import Component
from fpjax.chemistry.units import ATMOSPHERE, ROOM_K, WATER
from fpjax.core.arrays import Floats, by_slot
from fpjax.core.notes.products import Product

# Propane, butane, isobutane, dimethyl ether and 1,1-difluoroethane.
PROPELLANTS = frozenset({"74-98-6", "106-97-8", "75-28-5", "115-10-6", "75-37-6"})
LEAST_PROPELLANT = 0.02  # of the liquid's mass
MOST_FROM_GAS_IN_FUEL_PA = 0.6 * ATMOSPHERE  # at 20 °C; winter gasoline, with 12% of butanes, stays below it
MOST_FREE_FORMALDEHYDE = 0.01  # of the liquid's mass
FORMALDEHYDE_PER_HYDROXYL = 1.5  # moles; 55% in methanol has 1.3


def without_gases(blends: Blends) -> Blends:
    """`blends`, with a fault on each such row. One with ranges is judged by their middle."""
    species = blends.ingredients.species
    if not any(one.cas in PROPELLANTS or _is_bound_formaldehyde(one) for one in species):
        return blends
    members, x, _ = blends.at(np.nan_to_num(blends.region.center())).liquid

    def by_mole(read: Callable[[Component], float]) -> Floats:
        return np.nansum(x * by_slot(map(read, species), members, 0), axis=1)

    def by_mass(chosen: Callable[[Component], bool]) -> Floats:
        return by_mole(lambda c: chosen(c) * (c.molar_mass or 0)) / np.fmax(by_mole(lambda c: c.molar_mass or 0), 1)

    left_out = (not ingredient.species for ingredient in blends.ingredients)
    holds_more = (by_slot(left_out, blends.members, False, bool) & (blends.region.high > 0)).any(axis=1)

    # A fuel holds some butane too, but in other hydrocarbons and at no great pressure. Nor is a gas alone an aerosol.
    propellant = by_mass(lambda c: c.cas in PROPELLANTS)
    is_fuel = (by_mass(_is_hydrocarbon) > 0.5) & (by_mole(_propellant_pascal) < MOST_FROM_GAS_IN_FUEL_PA)
    aerosol = (propellant >= LEAST_PROPELLANT) & ~is_fuel & ((propellant < 0.999) | holds_more)

    # An unlisted rest may be the water, and a resin binds formaldehyde too.
    hydroxyl = by_mole(lambda c: c.cas == WATER or "alcohol" in c.tags)
    unbound = (by_mole(_is_bound_formaldehyde) > FORMALDEHYDE_PER_HYDROXYL * hydroxyl) & ~holds_more
    unbound &= by_mass(_is_bound_formaldehyde) > MOST_FREE_FORMALDEHYDE

    faults = np.full(len(blends), None, object) if blends.faults is None else blends.faults.copy()
    faults[unbound & blends.usable] = Product.FREE_FORMALDEHYDE()
    for row in np.flatnonzero(aerosol & blends.usable):
        held = (species[member] for member in members[row, x[row] > 0])
        faults[row] = Product.AEROSOL(*(one.name for one in held if one.cas in PROPELLANTS))
    return replace(blends, faults=faults)


def _is_bound_formaldehyde(species: Component) -> bool:
    return species.vapor_pressure == FORMALDEHYDE.vapor_pressure


def _is_hydrocarbon(species: Component) -> bool:
    return bool(re.fullmatch(r"C\d*H\d*", species.formula or ""))


def _propellant_pascal(species: Component) -> float:
    curve = species.vapor_pressure
    return float(np.exp(curve.ln_pascal(ROOM_K))) if curve and species.cas in PROPELLANTS else 0.0
