"""The registry of activity models: all that the rest of fpjax knows about each. No other code names a model."""

import pkgutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from fpjax.chemistry.units import GAS_CONSTANT
from fpjax.core.errors import InputError
from fpjax.core.pairs import Term

ROOM_RT = GAS_CONSTANT * 298.15  # J/mol
ENERGY = "J/mol"


class FitRange(NamedTuple):
    """Where a fit looks for one number."""

    unit: str
    scale: float  # a change that matters; data that leave more doubt than this have not fixed the number
    neutral: float  # its value in the absence of evidence
    bounds: tuple[float, float]
    likely: tuple[float, float]  # where starts are drawn


@dataclass(frozen=True)
class PairForm:
    """The parameters that a model has for two components: a term in each direction, and any further `fields`."""

    term: str  # its key in a data file, as in tau12 and tau21
    fit: FitRange  # of the energies e12 and e21 if its unit is ENERGY, else of the terms themselves
    energy_sign: int = 1  # a term is this times e / RT
    fields: Mapping[str, FitRange] = field(default_factory=dict)
    by_volume: bool = False  # a term that is given as an energy is multiplied by the ratio of molar volumes
    same_sign: bool = False  # the model has a pole unless the two terms agree in sign
    is_correction: bool = False  # the terms are constants that add to a prediction, so 0 is a fair guess

    def term_of_energy(self, kelvins: list[float]) -> Term:
        """From the coefficients of an interaction energy over R."""
        c0, c1, c2, c3 = [self.energy_sign * c for c in [*kelvins, 0.0, 0.0, 0.0][:4]]
        return Term((c0, c1, c2, c3))


class GroupForm(NamedTuple):
    """The tables of a UNIFAC variant."""

    scheme: str  # the subgroups, as in `Component.groups`
    interactions: str | None  # the table's name in `thermo.unifac`; None for the refitted one in `tuned/`
    size_exponent: float  # of r, in the combinatorial part


@dataclass(frozen=True)
class ModelSpec:
    """How to build an activity model, which parameters it takes, and what it can describe."""

    name: str
    citation: str
    builder: Callable[..., Any] | str
    """Makes the model from one mixture's `PairParameters`, or with `groups` from UNIFAC's arrays.

    "module:name" defers the import, and with it JAX, until something is solved.
    """
    pairs: PairForm | None = None
    groups: GroupForm | None = None
    can_split: bool = True
    most_components: int | None = None

    def build(self, *parameters: Any) -> Any:
        """The model itself, for one mixture or a stack of them."""
        return (pkgutil.resolve_name(self.builder) if isinstance(self.builder, str) else self.builder)(*parameters)

    @property
    def is_correlative(self) -> bool:
        """Whether it needs parameters for every pair."""
        return self.pairs is not None and self.groups is None

    @property
    def is_tuned(self) -> bool:
        """Whether it predicts from groups, and corrects that for the pairs that were measured."""
        return self.pairs is not None and self.groups is not None


MODELS: dict[str, ModelSpec] = {}


def register(*specs: ModelSpec) -> None:
    """Make models available by name to every command and data file."""
    MODELS.update({spec.name: spec for spec in specs})


def model_spec(name: str) -> ModelSpec:
    """Raises InputError for an unknown name, with the known ones."""
    if name not in MODELS:
        raise InputError(f"unknown model {name!r}; choose one of {', '.join(MODELS)}")
    return MODELS[name]


def pair_forms() -> dict[str, PairForm]:
    """By the name of each model that has pair parameters."""
    return {name: spec.pairs for name, spec in MODELS.items() if spec.pairs}


def _unifac(name: str, citation: str, groups: GroupForm) -> ModelSpec:
    return ModelSpec(name, citation, "fpjax.models.unifac:Unifac", groups=groups)


def _energies(rt: float) -> FitRange:
    return FitRange(ENERGY, rt, 0.0, (-5 * rt, 12 * rt), (-1.5 * rt, 4 * rt))


_LN_GAMMA_INFINITE = PairForm("A", FitRange("", 1.0, 0.0, (-20.0, 20.0), (-1.0, 4.0)))
_WILSON = PairForm("ln_lambda", _energies(ROOM_RT), energy_sign=-1, by_volume=True)
_NRTL = PairForm("tau", _energies(ROOM_RT), fields={"alpha": FitRange("", 0.15, 0.3, (0.05, 0.6), (0.15, 0.55))})
# UNIQUAC's energies count once per unit of surface, so they are smaller.
_UNIQUAC = PairForm("ln_tau", _energies(ROOM_RT / 2), energy_sign=-1)
_CORRECTION = PairForm("tau", FitRange("", 0.7, 0.0, (-6.0, 6.0), (-0.5, 0.5)), is_correction=True)

register(
    ModelSpec(
        "tuned",
        "modified UNIFAC 2.0 with refitted groups, and a correction for each measured pair",
        "fpjax.models.tuned:Tuned",
        _CORRECTION,
        GroupForm("dortmund", None, 0.75),
    ),
    _unifac("dortmund2", "Hayer, Hasse and Jirasek, modified UNIFAC 2.0", GroupForm("dortmund", "DOUF2IP", 0.75)),
    _unifac("dortmund", "Weidlich and Gmehling (1987), table of 2016", GroupForm("dortmund", "DOUFIP2016", 0.75)),
    _unifac("unifac", "Fredenslund, Jones and Prausnitz (1975)", GroupForm("unifac", "UFIP", 1.0)),
    _unifac("unifac2", "Hayer and others, UNIFAC 2.0", GroupForm("unifac", "UF2IP", 1.0)),
    ModelSpec("ideal", "Raoult's law", "fpjax.models.ideal:Ideal", can_split=False),
    ModelSpec("margules", "Margules (1895); Wohl (1946)", "fpjax.models.margules:Margules.of", _LN_GAMMA_INFINITE),
    ModelSpec(
        "van-laar",
        "van Laar (1910)",
        "fpjax.models.van_laar:VanLaar.of",
        replace(_LN_GAMMA_INFINITE, same_sign=True),
        most_components=2,
    ),
    ModelSpec("wilson", "Wilson (1964)", "fpjax.models.wilson:Wilson.of", _WILSON, can_split=False),
    ModelSpec("tk-wilson", "Tsuboka and Katayama (1975)", "fpjax.models.tk_wilson:TKWilson.of", _WILSON),
    ModelSpec("nrtl", "Renon and Prausnitz (1968)", "fpjax.models.nrtl:NRTL.of", _NRTL),
    ModelSpec("uniquac", "Abrams and Prausnitz (1975)", "fpjax.models.uniquac:UNIQUAC.of", _UNIQUAC),
)
