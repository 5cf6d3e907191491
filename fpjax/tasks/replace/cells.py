"""The compositions of many mixtures as points, segments and triangles, which are halved where an answer may lie."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fpjax.core.arrays import Floats, Indices
from fpjax.core.region import SLACK, Region

# By the number of corners: the corners that each edge joins, and the parts of a cell by its corners and then the
# middles of those edges.
EDGES = {2: np.array([[0, 1]]), 3: np.array([[0, 1], [1, 2], [2, 0]])}
PARTS = {2: np.array([[0, 2], [2, 1]]), 3: np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]])}

# The orders of filling up three components that reach the six corners of their region one after the other.
_AROUND = np.array([[0, 1, 2], [1, 0, 2], [2, 0, 1], [2, 1, 0], [1, 2, 0], [0, 2, 1]], float)


@dataclass(frozen=True)
class Cells:
    """Points, segments or triangles of compositions, each of which belongs to one mixture."""

    mixture: Indices
    corners: Floats  # [cell, corner, slot]

    def __len__(self) -> int:
        return len(self.mixture)

    def __getitem__(self, index: Any) -> "Cells":
        return Cells(self.mixture[index], self.corners[index])


def covering(region: Region) -> list[Cells]:
    """Cells that fill each row of `region` exactly, those with the same number of corners together."""
    size = region.low.shape[1]
    is_whole = ((region.low == 0) & (region.high == 1)).all(axis=1)
    whole, bounded = np.flatnonzero(is_whole), np.flatnonzero(~is_whole & ~region.is_empty())
    found = [Cells(whole, np.broadcast_to(np.eye(size), (len(whole), size, size)))]

    corners = region.take((bounded, None)).corner(_AROUND if size == 3 else np.eye(size))
    is_flat = np.ones(len(bounded), bool)
    if size == 3:  # a fan from the first corner, without the triangles that corners in one place leave empty
        fan = corners[:, [[0, k, k + 1] for k in range(1, 5)]]
        has_area = np.abs(np.linalg.det(fan)) > SLACK
        found.append(Cells(bounded[np.nonzero(has_area)[0]], fan[has_area]))
        is_flat = ~has_area.any(axis=1)
    corners, flat = corners[is_flat], bounded[is_flat]
    lengths = np.abs(corners - corners[:, :1]).sum(axis=2)
    ends = np.stack([corners[:, 0], corners[np.arange(len(flat)), lengths.argmax(axis=1)]], axis=1)
    is_point = lengths.max(axis=1) < SLACK
    found += [Cells(flat[~is_point], ends[~is_point]), Cells(flat[is_point], ends[is_point, :1])]
    return [cells for cells in found if len(cells)]


def middles(at_corners: Floats) -> Floats:
    """[cell, edge, ...]: the mean of the two ends."""
    start, end = EDGES[at_corners.shape[1]].T
    return (at_corners[:, start] + at_corners[:, end]) / 2


def in_parts(at_corners: Any, at_middles: Any) -> Any:
    """Values at the corners and the middles of cells, as values at the corners of their parts."""
    parts = np.concatenate([at_corners, at_middles], axis=1)[:, PARTS[at_corners.shape[1]]]
    return parts.reshape(-1, *at_corners.shape[1:])
