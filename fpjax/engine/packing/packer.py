"""A mixture's pure data and its model's parameters, together."""

from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np

from fpjax.chemistry.mixtures.models import ModelSpec, model_spec
from fpjax.chemistry.pure.component import Component
from fpjax.core.arrays import Floats, Indices, Members, Objects
from fpjax.core.notes.note import Note
from fpjax.core.notes.substances import Datum
from fpjax.core.settings import Settings
from fpjax.engine.packing.groups import GroupPacker, name_first_missing
from fpjax.engine.packing.pairs import PairPacker
from fpjax.engine.packing.tuned import TunedPacker
from fpjax.models.criteria import Criterion
from fpjax.models.vapor import Vapor
from fpjax.solve.system import ANY_KELVIN, System

_NO_VAPOR = (-200.0, 0.0, 0.0, 0.0, 0.0, 0.0)


class Packer(Protocol):
    """Packs any mixtures of one list of species. `members` has no empty slots, but may repeat a species."""

    burns: Floats  # 1 or 0, by species

    def inspect(self, members: Members, criterion: Criterion) -> tuple[Indices, Objects]:
        """How many main groups each mixture has, and the note on what it lacks (None if nothing)."""

    def pack(self, members: Members, groups: int) -> System:
        """The parameters of mixtures that lack nothing, stacked along a first axis."""


class SpeciesPacker:
    """The usual `Packer`: the pure data of a list of species, and the model that the settings name."""

    def __init__(self, species: Sequence[Component], settings: Settings) -> None:
        self.model = _model_packer(model_spec(settings.model), species, settings)
        self.burns = np.array([component.burns for component in species], float)
        self._lacks_to_boil = np.array([_lacks_to_boil(component) for component in species], object)
        self._lacks_to_flash = np.array([_lacks_to_flash(component) for component in species], object)
        self._flash_K = np.array([c.flash_point.kelvin if c.flash_point else ANY_KELVIN for c in species])
        self._decline = np.array([component.limit_decline for component in species])
        self._coefficients = np.array(
            [c.vapor_pressure.coefficients if c.volatile and c.vapor_pressure else _NO_VAPOR for c in species]
        ).reshape(-1, 6)

    def inspect(self, members: Members, criterion: Criterion) -> tuple[Indices, Objects]:
        groups, causes = self.model.inspect(members)
        name_first_missing(causes, self._lacks_to_flash if criterion.ignition else self._lacks_to_boil, members)
        return groups, causes

    def pack(self, members: Members, groups: int) -> System:
        coefficients = self._coefficients[members].swapaxes(1, 2)
        arrays: Any = (coefficients, self._flash_K[members], self.burns[members], self._decline[members])
        return System(self.model.pack(members, groups), Vapor(*arrays))


def _lacks_to_boil(component: Component) -> Note | None:
    return Datum.NO_VAPOR_PRESSURE(component.name) if component.volatile and not component.vapor_pressure else None


def _lacks_to_flash(component: Component) -> Note | None:
    unmeasured = component.burns and not component.flash_point
    return _lacks_to_boil(component) or (Datum.NO_PURE_FLASH_POINT(component.name) if unmeasured else None)


class _NoParameters:
    def __init__(self, spec: ModelSpec) -> None:
        self.spec = spec

    def inspect(self, members: Members) -> tuple[Indices, Objects]:
        return np.zeros(len(members), np.intp), np.full(len(members), None)

    def pack(self, members: Members, groups: int) -> Any:
        return self.spec.build()


def _model_packer(spec: ModelSpec, species: Sequence[Component], settings: Settings) -> Any:
    if spec.groups and spec.is_tuned:
        return TunedPacker(spec, spec.groups, species, settings.pairs)
    if spec.groups:
        return GroupPacker(spec, spec.groups, species)
    return PairPacker(spec, species, settings.pairs) if spec.pairs else _NoParameters(spec)
