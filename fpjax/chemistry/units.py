"""Constants, temperatures and the bases of a composition."""

from typing import Literal

import numpy as np

from fpjax.core.arrays import Floats
from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword

ZERO_CELSIUS = 273.15  # K
ROOM_K = ZERO_CELSIUS + 20
ATMOSPHERE = 101_325.0  # Pa
GAS_CONSTANT = 8.314462618  # J/(mol K)
WATER = "7732-18-5"  # its CAS number

Basis = Literal["mole", "mass", "volume"]
FRACTION_PREFIX: dict[Basis, str] = {"mole": "x", "mass": "w", "volume": "v"}


def check_basis(basis: str) -> None:
    """Raises InputError unless it is mole, mass or volume."""
    if basis not in FRACTION_PREFIX:
        raise InputError(f"{keyword('basis')} is mole, mass or volume, not {basis!r}")


def celsius(kelvin: Floats) -> Floats:
    """Rounded far below the solver's tolerance, so that a pure liquid's 23 °C does not come back as 22.99999999."""
    return np.round(kelvin - ZERO_CELSIUS, 9)


def degrees(kelvin: float) -> str:
    """As text in °C, to two decimals at most."""
    return f"{kelvin - ZERO_CELSIUS:.2f}".rstrip("0").rstrip(".") + " °C"


def percent(fraction: float) -> str:
    """As text, with enough digits to be typed back in."""
    return f"{100 * fraction:.7f}".rstrip("0").rstrip(".") + "%"


def rescaled(amounts: Floats, factors: Floats) -> Floats:
    """Fractions of `amounts * factors` along the last axis. An absent component needs no factor."""
    scaled = np.where(amounts == 0, 0.0, amounts * factors)
    with np.errstate(invalid="ignore", divide="ignore"):
        return scaled / scaled.sum(axis=-1, keepdims=True)
