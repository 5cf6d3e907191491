"""Packing in which an unexpected error costs only the mixtures that cause it."""

from collections.abc import Sequence

import jax
import numpy as np

from fpjax.chemistry.pure.component import Component
from fpjax.core.arrays import Indices, Members, Objects
from fpjax.core.errors import internal_error, log_if_containable
from fpjax.core.settings import Settings
from fpjax.engine.packing.packer import SpeciesPacker
from fpjax.models.criteria import Criterion
from fpjax.solve.system import System


class InspectAgain(Exception):
    """A mixture that passed inspection could not be packed. A second inspection will give it a cause."""


class IsolatingPacker:
    """Packs all mixtures together until that fails, and from then on each by itself, which is much slower."""

    def __init__(self, species: Sequence[Component], settings: Settings) -> None:
        self.species, self.settings = species, settings
        self.burns = np.array([component.burns for component in species], float)
        self._together: SpeciesPacker | None = None
        try:
            self._together = SpeciesPacker(species, settings)
        except Exception as error:
            self._isolate(error)

    def inspect(self, members: Members, criterion: Criterion) -> tuple[Indices, Objects]:
        if together := self._together:
            try:
                return together.inspect(members, criterion)
            except Exception as error:
                self._isolate(error)
        groups, causes = np.zeros(len(members), np.intp), np.full(len(members), None)
        for index, mixture in enumerate(members):
            try:
                packer, own = self._alone(mixture)
                (groups[index],), (causes[index],) = packer.inspect(own, criterion)
                if not causes[index]:
                    packer.pack(own, groups[index])
            except Exception as error:
                causes[index] = internal_error(error, *dict.fromkeys(self.species[at].name for at in mixture))
        return groups, causes

    def pack(self, members: Members, groups: int) -> System:
        try:
            if together := self._together:
                return together.pack(members, groups)
            systems = [packer.pack(own, groups) for packer, own in map(self._alone, members)]
            return jax.tree.map(lambda *leaves: np.concatenate(leaves), *systems)
        except Exception as error:
            self._isolate(error)
            raise InspectAgain(f"{type(error).__name__}: {error}") from error

    def _isolate(self, error: Exception) -> None:
        log_if_containable(error)
        self._together = None

    def _alone(self, mixture: Indices) -> tuple[SpeciesPacker, Members]:
        """A packer of just this mixture's species, and the mixture in that packer's numbers."""
        used, places = np.unique(mixture, return_inverse=True)
        return SpeciesPacker([self.species[at] for at in used], self.settings), places[None]
