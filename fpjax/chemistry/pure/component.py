"""Everything that is known about one pure liquid. `None` means unknown."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fpjax.core.notes.note import Note
from fpjax.core.notes.substances import INTERPRETATIONS

OF_A_CUT = "cut species"  # the tag of a species that stands for many isomers in a cut or an oil

# The sources of fpjax's own estimates. Both are made anew when the user gives a boiling point or a vapor pressure.
ESTIMATED_BOILING = "estimated by Joback's method"
ESTIMATED_FLASH = "estimated from the vapor pressure"


@dataclass(frozen=True)
class VaporPressure:
    """ln(P/Pa) = A + B/(T + C) + D ln T + E T + F T², with T in kelvin.

    Every correlation is brought to this one form, so that all mixtures share a compiled solver.
    """

    coefficients: tuple[float, float, float, float, float, float]
    source: str
    range_K: tuple[float, float] | None = None
    estimated: bool = False  # no measurement vouches for its slope

    def ln_pascal(self, kelvin: ArrayLike) -> NDArray[np.float64]:
        """ln(P/Pa), extrapolated without notice outside `range_K`."""
        a, b, c, d, e, f = self.coefficients
        t = np.asarray(kelvin, dtype=float)
        return a + b / (t + c) + d * np.log(t) + (e + f * t) * t

    def ln_slope(self, kelvin: ArrayLike) -> NDArray[np.float64]:
        """d ln P / dT, per kelvin."""
        _, b, c, d, e, f = self.coefficients
        t = np.asarray(kelvin, dtype=float)
        return -b / (t + c) ** 2 + d / t + e + 2 * f * t


@dataclass(frozen=True)
class FlashPoint:
    """A pure liquid's closed-cup flash point, and how well it is known."""

    kelvin: float
    source: str
    uncertainty_K: float  # one standard deviation
    measured: bool
    published_K: tuple[float, ...] = ()  # the credible published values that this one was chosen from


@dataclass(frozen=True)
class MolarVolume:
    """v in cm³/mol = v0 + v1 T + v2 T² + scale · z^(1 + (1 - T/Tc)^(2/7)): a polynomial, or Rackett's equation."""

    polynomial: tuple[float, float, float] = (0.0, 0.0, 0.0)
    rackett_scale: float = 0.0  # R Tc / Pc
    rackett_z: float = 1.0
    critical_K: float = 1e4


@dataclass(frozen=True)
class Component:
    """One compound, or one pseudo-component of a cut, with the source of each value."""

    name: str
    cas: str | None = None
    formula: str | None = None
    smiles: str | None = None
    synonyms: tuple[str, ...] = ()
    tags: tuple[str, ...] = ()  # the chemical family comes first

    molar_mass: float | None = None  # g/mol
    density: float | None = None  # g/cm³ of the liquid at 20 °C
    melting_K: float | None = None
    boiling_K: float | None = None
    heat_of_fusion: float | None = None  # J/mol
    heat_of_vaporization: float | None = None  # J/mol at the boiling point
    heat_of_combustion: float | None = None  # J/mol, net, positive

    volatile: bool = True  # False for a resin: it needs no vapor pressure and adds nothing to the vapor
    vapor_pressure: VaporPressure | None = None

    flammable: bool = True  # False only where it is known not to burn
    flash_point: FlashPoint | None = None
    lower_flammability_limit: float | None = None  # mole fraction in air
    limit_decline: float = 0.0  # per kelvin: the limit at T is its value at the flash point · (1 - this · (T - Tfp))

    groups: Mapping[str, Mapping[int, float]] = field(default_factory=dict)  # "dortmund", "unifac": subgroup -> count
    molar_volume: MolarVolume | None = None
    uniquac_r: float | None = None
    uniquac_q: float | None = None

    sources: Mapping[str, str] = field(default_factory=dict)  # by field name
    notes: tuple[Note, ...] = ()  # repeated on every result that uses this component

    @property
    def burns(self) -> bool:
        """Whether it adds fuel to the vapor, and so needs a flash point."""
        return self.flammable and self.volatile

    @property
    def warnings(self) -> tuple[str, ...]:
        """Its notes as sentences."""
        return tuple(note.as_item() for note in self.notes)

    @property
    def name_was_interpreted(self) -> bool:
        """Whether it was found by a guess, such as one isomer for `xylene`, which a CAS number may overrule."""
        return any(note.code in INTERPRETATIONS for note in self.notes)
