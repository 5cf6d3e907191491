"""The UNIFAC tables as arrays: the published ones from `thermo`, and the refitted one."""

import functools
import io
from importlib.metadata import version
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fpjax.chemistry.mixtures.models import GroupForm
from fpjax.chemistry.tuned.groups import refitted_groups
from fpjax.core.cache import recall, remember


class UnifacTable(NamedTuple):
    """The subgroup sizes and main-group interactions of one UNIFAC variant."""

    main_group: NDArray[np.int64]  # by subgroup number; 0 where there is no such subgroup
    volume: NDArray[np.float64]  # R, by subgroup number
    area: NDArray[np.float64]  # Q, by subgroup number
    names: NDArray[np.str_]  # by main group number
    interactions: NDArray[np.float64]  # [3, main, main]: a, b and c; NaN where none is published. Group 0 is inert.


@functools.cache
def unifac_table(form: GroupForm) -> UnifacTable:
    """A published table is parsed once, and then read from the cache on disk."""
    if form.interactions is None:
        return UnifacTable(*refitted_groups())
    # Importing thermo and parsing its tables takes longer than a whole warm command.
    key = f"{form.interactions}-thermo-{version('thermo')}-v1"
    if stored := recall(key):
        with np.load(io.BytesIO(stored)) as arrays:
            return UnifacTable(**arrays)
    table, buffer = _read_from_thermo(form.scheme, form.interactions), io.BytesIO()
    np.savez(buffer, **table._asdict())
    remember(key, buffer.getvalue())
    return table


def _read_from_thermo(scheme: str, table: str) -> UnifacTable:
    from thermo import unifac

    subgroups = unifac.DOUFSG if scheme == "dortmund" else unifac.UFSG
    main_group = np.zeros(max(subgroups) + 1, np.int64)
    volume, area = np.zeros((2, len(main_group)))
    names = np.full(max(subgroup.main_group_id for subgroup in subgroups.values()) + 1, "", "U24")
    for number, subgroup in subgroups.items():
        main_group[number], volume[number], area[number] = subgroup.main_group_id, subgroup.R, subgroup.Q
        names[subgroup.main_group_id] = subgroup.main_group

    published = getattr(unifac, table)
    interactions = np.zeros((3, len(names), len(names)))
    for first, second in np.ndindex(interactions.shape[1:]):
        if first and second and first != second:
            terms = np.atleast_1d(published.get(first, {}).get(second, np.nan))
            interactions[: len(terms), first, second] = terms
    return UnifacTable(main_group, volume, area, names, interactions)
