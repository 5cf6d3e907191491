"""The arrays of a correlative model, built once for each mixture from the parameters of its pairs."""

from collections.abc import Callable, Sequence
from typing import Any

import jax
import numpy as np

from fpjax.chemistry.mixtures.models import MODELS, ModelSpec
from fpjax.chemistry.mixtures.pair_data import find_pairs, molar_volume, uniquac_size
from fpjax.chemistry.pure.component import Component, MolarVolume
from fpjax.core.arrays import Indices, Members, Objects
from fpjax.core.errors import MissingData
from fpjax.core.notes.results import Cause
from fpjax.core.pairs import Pair
from fpjax.models.interaction import Interaction
from fpjax.models.volume import Volumes

_UNIT_VOLUME = MolarVolume((1.0, 0.0, 0.0))


class PairPacker:
    """Builds a correlative model's arrays. `inspect` and `pack` are the model's part of those of `Packer`."""

    def __init__(self, spec: ModelSpec, species: Sequence[Component], pairs: Sequence[Pair]) -> None:
        self.spec, self.species, self.pairs = spec, species, pairs
        self._models: dict[tuple[int, ...], Any] = {}

    def inspect(self, members: Members) -> tuple[Indices, Objects]:
        causes = np.full(len(members), None)
        for index, mixture in enumerate(members):
            try:
                self._model(mixture)
            except MissingData as error:
                causes[index] = error.note
        return np.zeros(len(members), np.intp), causes

    def pack(self, members: Members, groups: int) -> Any:
        return jax.tree.map(lambda *leaves: np.stack(leaves), *map(self._model, members))

    def _model(self, mixture: Indices) -> Any:
        if (key := tuple(mixture.tolist())) not in self._models:
            components = [self.species[index] for index in key]
            self._check_size(len({component.name for component in components}))
            self._models[key] = self.spec.build(_Parameters(self.spec.name, components, self.pairs))
        return self._models[key]

    def _check_size(self, count: int) -> None:
        if count > (self.spec.most_components or count):
            others = [name for name, spec in MODELS.items() if spec.is_correlative and not spec.most_components]
            raise MissingData(Cause.TOO_MANY_FOR_MODEL(model=self.spec.name, count=count, others=others))


class _Parameters:
    """One mixture's `PairParameters`."""

    def __init__(self, model: str, components: Sequence[Component], pairs: Sequence[Pair]) -> None:
        self.components, self.names = components, [component.name for component in components]
        self.found = find_pairs(model, components, pairs)

    def pooling(self) -> Any:
        return np.eye(len(self.names))[:, [self.names.index(name) for name in self.names]]

    def terms(self) -> Interaction:
        coefficients = self._matrix(lambda pair: (*pair.forward.polynomial, pair.forward.logarithm), (0.0,) * 5)
        *polynomial, logarithm = np.moveaxis(coefficients, 2, 0)
        arrays: Any = (np.stack(polynomial), logarithm, self._matrix(lambda pair: pair.reference_K))
        return Interaction(*arrays)

    def field(self, name: str) -> Any:
        return self._matrix(lambda pair: pair.fields[name])

    def by_volume(self) -> Any:
        return self._matrix(lambda pair: pair.by_volume)

    def volumes(self, needed: Any) -> Volumes:
        slots = zip(self.components, np.broadcast_to(needed, len(self.names)), strict=True)
        volumes = [molar_volume(component) if is_needed else _UNIT_VOLUME for component, is_needed in slots]
        table: Any = np.array([(*v.polynomial, v.rackett_scale, np.log(v.rackett_z), v.critical_K) for v in volumes]).T
        return Volumes(table[:3], *table[3:])

    def uniquac_sizes(self) -> Any:
        return np.array([uniquac_size(component) for component in self.components], float).T

    def _matrix(self, read: Callable[[Pair], Any], with_itself: Any = 0.0) -> Any:
        def cell(first: str, second: str) -> Any:
            return with_itself if first == second else read(self.found[frozenset((first, second))].starting_with(first))

        return np.array([[cell(first, second) for second in self.names] for first in self.names], float)
