"""What a fit varies, and the flash points and Jacobians that follow from a vector of its values."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.mixtures.models import ENERGY, PairForm, pair_forms
from fpjax.chemistry.pure.component import OF_A_CUT, Component, FlashPoint
from fpjax.chemistry.tuned.errors import pair_errors
from fpjax.chemistry.units import GAS_CONSTANT, ZERO_CELSIUS
from fpjax.core.arrays import Floats, Members
from fpjax.core.errors import InputError, MissingData
from fpjax.core.keywords import keyword
from fpjax.core.notes.results import Cause
from fpjax.core.pairs import Pair, Term
from fpjax.core.settings import Settings
from fpjax.engine.family import Family
from fpjax.engine.solver import Solver

PURE_REACH_K = 40.0
PRIOR_IN_ERRORS, PRIOR_RANGE = 2.5, (0.35, 1.5)  # wide, so that a few consistent measurements overrule it


@dataclass(frozen=True)
class Parameter:
    """One fitted number, named and measured as in a data file."""

    name: str
    members: tuple[int, ...]  # the pair, or the one component, that it belongs to
    unit: str
    scale: float  # a change that matters; data that leave more doubt than this have not fixed the parameter
    neutral: float  # its value in the absence of evidence
    bounds: tuple[float, float]
    likely: tuple[float, float]  # where starts are drawn
    has_prior: bool = False  # whether it is known beforehand to lie within about `scale` of `neutral`


def _pair_parameters(form: PairForm, pair: tuple[int, ...], held: Mapping[str, float]) -> list[Parameter]:
    ranges = dict.fromkeys(_term_names(form), form.fit) | dict(form.fields)
    return [Parameter(name, pair, *fit) for name, fit in ranges.items() if name not in held]


def _with_prior(parameter: Parameter, errors: Floats) -> Parameter:
    """A correction moves the more readily, the less is known of its pair without it."""
    cell = parameter.members if parameter.name.endswith("12") else parameter.members[::-1]
    return replace(parameter, scale=float(np.clip(PRIOR_IN_ERRORS * errors[cell], *PRIOR_RANGE)), has_prior=True)


def _term_names(form: PairForm) -> list[str]:
    return [("e" if form.fit.unit == ENERGY else form.term) + order for order in ("12", "21")]


def fitted_form(model: str) -> PairForm:
    """How a model's pair parameters are named and bounded. Refuses a model that has none."""
    if model not in pair_forms():
        raise InputError(f"{model} has no pair parameters to fit; choose {keyword('model')} {', '.join(pair_forms())}")
    return pair_forms()[model]


def _pure_parameter(index: int, flash_point: FlashPoint) -> Parameter:
    now = flash_point.kelvin - ZERO_CELSIUS
    return Parameter("flash_point_C", (index,), "°C", 3.0, now, (now - PURE_REACH_K, now + PURE_REACH_K), (now, now))


@dataclass(frozen=True)
class Parametrization:
    """The parameters that a fit varies, with the components and settings that they belong to."""

    components: tuple[Component, ...]
    settings: Settings
    parameters: tuple[Parameter, ...]
    held: Mapping[str, float]  # fields of every pair that are not varied, such as NRTL's alpha

    @classmethod
    def of(
        cls,
        components: Sequence[Component],
        settings: Settings,
        pairs: Collection[tuple[int, int]] | None = None,
        *,
        held: Mapping[str, float] | None = None,
        pure: Collection[int] = (),
    ) -> "Parametrization":
        """Vary these `pairs` of components (by default, all), and the flash points of the components in `pure`."""
        chosen = combinations(range(len(components)), 2) if pairs is None else pairs
        parameters = [
            parameter
            for pair in chosen
            for parameter in _pair_parameters(fitted_form(settings.model), pair, held or {})
        ]
        if fitted_form(settings.model).is_correction:
            errors = pair_errors(components, (), settings.model)
            # A cut is matched to its own flash point, which a correction among its species would undo.
            free = (p for p in parameters if not all(OF_A_CUT in components[index].tags for index in p.members))
            parameters = [_with_prior(parameter, errors) for parameter in free]
            if not parameters and not pure:
                raise InputError(
                    f"{settings.model} has no pair to correct here; give a cut its own flash point instead"
                )
        parameters += [_pure_parameter(i, flash) for i in pure if (flash := components[i].flash_point)]
        return cls(tuple(components), settings, tuple(parameters), held or {})

    @property
    def form(self) -> PairForm:
        """How the fitted model writes its pair parameters."""
        return fitted_form(self.settings.model)

    def column(self, field: str) -> Floats:
        """One field of every parameter; for `bounds` and `likely`, the low ends and then the high ends."""
        return np.array([getattr(parameter, field) for parameter in self.parameters], float).T

    def apply(self, values: Floats, source: str = "fitted") -> tuple[tuple[Component, ...], Settings]:
        """The components and settings that `values` stand for."""
        by_owner: dict[tuple[int, ...], dict[str, float]] = {}
        for parameter, value in zip(self.parameters, values.tolist(), strict=True):
            by_owner.setdefault(parameter.members, {})[parameter.name] = value
        components, pairs = list(self.components), []
        for members, named in by_owner.items():
            if len(members) == 2:
                pairs.append(self._pair(members, named, source))
            else:
                flash_point = FlashPoint(named["flash_point_C"] + ZERO_CELSIUS, source, 0.0, measured=True)
                components[members[0]] = replace(components[members[0]], flash_point=flash_point)
        fitted = {(pair.model, frozenset(pair.components)) for pair in pairs}
        kept = [pair for pair in self.settings.pairs if (pair.model, frozenset(pair.components)) not in fitted]
        return tuple(components), replace(self.settings, pairs=(*pairs, *kept))

    def _pair(self, members: tuple[int, ...], named: dict[str, float], source: str) -> Pair:
        form, names = self.form, (self.components[members[0]].name, self.components[members[1]].name)
        forward, backward = (
            form.term_of_energy([named[name] / GAS_CONSTANT])
            if form.fit.unit == ENERGY
            else Term.of_simulator(named[name])
            for name in _term_names(form)
        )
        fields = {name: {**self.held, **named}[name] for name in form.fields}
        return Pair(self.settings.model, names, forward, backward, source, fields=fields, by_volume=form.by_volume)


class Response:
    """The flash points of fixed compositions, as a function of the parameters."""

    def __init__(self, parametrization: Parametrization, members: Members, x: Floats) -> None:
        """Mole fractions x[N, n] of the components `members`, which is [N, n] or [n] with -1 for an empty slot."""
        self._members, self._x = _without_absent(np.broadcast_to(members, x.shape).astype(np.intp), x)
        self._neutral, self._scale = parametrization.column("neutral"), parametrization.column("scale")
        corners = map(parametrization.apply, [self._neutral, *(self._neutral + np.diag(self._scale))])
        origin, *steps = (Solver(Inventory(species), replace(settings, precision=64)) for species, settings in corners)
        causes = origin.lacking(np.where(self._x > 0, self._members, -1))
        for cause in filter(None, causes):
            if causes.all() or cause.code == Cause.TOO_MANY_FOR_MODEL:
                raise MissingData(cause)
        self._family = Family(origin, steps)

    def __call__(self, values: Floats) -> tuple[Floats, Floats]:
        """For B sets of values [B, p]: kelvin[B, N], NaN where there is no flash point, and the Jacobian [B, N, p]."""
        kelvin, jacobian = self._family.solve((values - self._neutral) / self._scale, self._members, self._x)
        return kelvin, jacobian / self._scale


def _without_absent(members: Members, x: Floats) -> tuple[Members, Floats]:
    """As few slots as the fullest row needs. Spare slots come last."""
    present = (x > 0) & (members >= 0)
    order = np.argsort(~present, axis=1, kind="stable")[:, : present.sum(axis=1).max()]
    taken = (np.arange(len(x))[:, None], order)
    return members[taken], np.where(present, x, 0.0)[taken]
