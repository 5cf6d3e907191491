"""The arrays of the model `tuned`: its groups, and the corrections of the pairs that have one."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fpjax.chemistry.mixtures.models import GroupForm, ModelSpec
from fpjax.chemistry.pure.component import Component
from fpjax.chemistry.tuned.corrections import corrections_of
from fpjax.chemistry.tuned.groups import likeness
from fpjax.core.arrays import Floats, Members
from fpjax.core.pairs import Pair
from fpjax.engine.packing.groups import GroupPacker
from fpjax.models.tuned import Corrections


class TunedPacker(GroupPacker):
    """Adds the corrections of pairs to UNIFAC's arrays."""

    def __init__(self, spec: ModelSpec, form: GroupForm, species: Sequence[Component], pairs: Sequence[Pair]) -> None:
        super().__init__(spec, form, species)
        # Few pairs of a long list have a correction, so each ordered pair holds only an index. 0 stands for none.
        self._index = np.zeros((len(species), len(species)), np.int32)
        terms = [(0.0, 0.0, 0.0, 0.0, np.nan)]
        for (first, second), correction in corrections_of(species, pairs, spec.name).items():
            self._index[first, second], self._index[second, first] = len(terms), len(terms) + 1
            span = correction.middle_K, correction.per_kelvin
            terms += [(correction.tau[k], correction.drift[k], *span, correction.G[k]) for k in (0, 1)]
        self._terms = np.array(terms).T.copy()

    def pack(self, members: Members, groups: int) -> Any:
        arrays, (used, places) = self.arrays(members, groups), np.unique(members, return_inverse=True)
        if len(used) ** 2 < members.size * members.shape[1]:  # many mixtures of few species: each pair is made once
            places = places.reshape(members.shape)
            cells = places[:, :, None] * len(used) + places[:, None, :]
            corrections = [table.take(cells) for table in self._corrections(used[None], self.areas[used][None])]
        else:
            corrections = self._corrections(members, arrays[2])
        return self.spec.build(*arrays, Corrections(*corrections))

    def _corrections(self, members: Members, areas: Floats) -> list[Any]:
        index = self._index[members[:, :, None], members[:, None, :]]
        *others, G = (terms.take(index) for terms in self._terms)
        return [*others, np.where(np.isnan(G), likeness(areas), G)]
