"""UNIFAC parameters for many mixtures, each over just the main groups that it has."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fpjax.chemistry.mixtures.models import GroupForm, ModelSpec
from fpjax.chemistry.mixtures.unifac_tables import unifac_table
from fpjax.chemistry.pure.component import Component
from fpjax.core.arrays import Floats, Indices, Members, Objects
from fpjax.core.notes.note import Note
from fpjax.core.notes.substances import Datum


def name_first_missing(causes: Objects, missing: Objects, members: Members) -> None:
    """Overwrite each mixture's cause with what its first incomplete component lacks, if it has one."""
    incomplete = missing.astype(bool)
    for column in members.T[::-1]:
        causes[incomplete[column]] = missing[column[incomplete[column]]]


class GroupPacker:
    """Builds a UNIFAC model's arrays. `inspect` and `pack` are the model's part of those of `Packer`."""

    def __init__(self, spec: ModelSpec, form: GroupForm, components: Sequence[Component]) -> None:
        self.spec, self.scheme, self.components, self.table = spec, form.scheme, components, unifac_table(form)
        self.volume = np.zeros(len(components))
        self.areas = np.zeros((len(components), len(self.table.names)))
        self.missing = np.array([self._add(index, component) for index, component in enumerate(components)], object)
        self.size = self.volume**form.size_exponent

        has = self.areas > 0
        self.own_groups = np.sort(np.where(has, np.arange(has.shape[1]), 0), axis=1)[
            :, -has.sum(axis=1).max(initial=1) :
        ]
        unpublished = np.isnan(self.table.interactions[0])
        self.unpublished = unpublished | unpublished.T
        self.lacks_interaction = self.unpublished[self.own_groups].any(axis=1)[:, self.own_groups].any(axis=2)

    def inspect(self, members: Members) -> tuple[Indices, Objects]:
        causes = np.full(len(members), None)
        lacks_interaction = self.lacks_interaction[members[:, :, None], members[:, None, :]].reshape(len(members), -1)
        if len(lacking := np.flatnonzero(lacks_interaction.any(axis=1))):
            places = np.stack(np.divmod(lacks_interaction[lacking].argmax(axis=1), members.shape[1]), axis=1)
            pairs, which = np.unique(np.take_along_axis(members[lacking], places, 1), axis=0, return_inverse=True)
            causes[lacking] = np.array([self._describe_unpublished(*pair) for pair in pairs], object)[which]
        name_first_missing(causes, self.missing, members)
        return np.count_nonzero(self._main_groups(members), axis=1), causes

    def pack(self, members: Members, groups: int) -> Any:
        return self.spec.build(*self.arrays(members, groups))

    def arrays(self, members: Members, groups: int) -> tuple[Floats, ...]:
        """The fields of `Unifac`."""
        found = self._main_groups(members)[:, :groups]
        main = np.pad(found, [(0, 0), (0, groups - found.shape[1])])
        cells = main[:, :, None] * len(self.table.names) + main[:, None, :]
        areas = self.areas.take(members[:, :, None] * self.areas.shape[1] + main[:, None, :])
        a, b, c = (terms.take(cells) for terms in self.table.interactions)
        return self.size[members], self.volume[members], areas, a, b, c

    def _main_groups(self, members: Members) -> Indices:
        """Each mixture's distinct main groups, followed by the inert group 0."""
        listed = np.sort(self.own_groups[members].reshape(len(members), -1), axis=1)
        listed[:, 1:][listed[:, 1:] == listed[:, :-1]] = 0
        return np.sort(listed, axis=1)[:, ::-1]

    def _add(self, index: int, component: Component) -> Note | None:
        for subgroup, count in component.groups.get(self.scheme, {}).items():
            if not 0 < subgroup < len(self.table.main_group) or not self.table.main_group[subgroup]:
                return Datum.UNKNOWN_SUBGROUP(component.name, subgroup=subgroup, model=self.spec.name)
            self.volume[index] += count * self.table.volume[subgroup]
            self.areas[index, self.table.main_group[subgroup]] += count * self.table.area[subgroup]
        if not self.areas[index].any():
            return Datum.NO_GROUPS(component.name, model=self.spec.name, scheme=self.scheme)
        return None

    def _describe_unpublished(self, first: int, second: int) -> Note:
        cells = np.argwhere(np.outer(self.areas[first] > 0, self.areas[second] > 0) & self.unpublished)
        names = dict.fromkeys(self.components[index].name for index in (first, second))
        return Datum.NO_GROUP_PARAMETERS(*names, model=self.spec.name, groups=self.table.names[cells[0]].tolist())
