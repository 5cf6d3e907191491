"""What a replacement is ranked by, and its exact best value on a cell of compositions. Nothing is solved here.

A cell is a point, a segment or a triangle: its corners are [cell, corner, slot] fractions. Hansen values mix by
volume, so the cell is also one in Hansen space, where the blends within some distance of the target fill a sphere.
"""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from fpjax.chemistry.units import rescaled
from fpjax.core.arrays import Floats, Members

ROUNDING_DISTANCE = 0.003  # MPa^0.5: aimed for inside the sphere, so that a rounded blend is still in it
TINY = 1e-18


@dataclass(frozen=True)
class HansenObjective:
    """Scores a blend by its Hansen distance or its price. Arrays are by ingredient, with a last row for no solvent."""

    offsets: Floats  # Hansen values less the target's, with δD doubled
    volumes: Floats  # of one unit of the basis
    max_distance: float = np.inf
    prices: Floats | None = None  # scaled so that a score's tolerance suits them too. None: rank by distance.
    priced_amounts: Floats | None = None  # what a price is per, in one unit of volume

    def by_distance(self) -> "HansenObjective":
        """The objective that ranks by distance alone, with no upper limit on it."""
        return replace(self, max_distance=np.inf, prices=None)

    def by_volume(self, members: Members, fractions: Floats) -> Floats:
        """Volume fractions, from fractions in the basis of the search."""
        return rescaled(fractions, self.volumes[members])

    def distance(self, members: Members, fractions: Floats) -> Floats:
        """The Hansen distance of each blend from the target, in MPa^0.5."""
        return np.linalg.norm(_mixed(self.by_volume(members, fractions), self.offsets[members]), axis=-1)

    def score(self, members: Members, fractions: Floats) -> Floats:
        """The scores of fractions [blend, slot]. Lower is better, and beyond the largest distance it is infinite."""
        score = distance = self.distance(members, fractions)
        if self.prices is not None and self.priced_amounts is not None:
            amounts = self.by_volume(members, fractions) * self.priced_amounts[members]
            score = _dot(amounts, self.prices[members]) / amounts.sum(axis=-1)
        return np.where(distance <= self.max_distance, score, np.inf)

    def best(self, members: Members, corners: Floats) -> tuple[Floats, Floats]:
        """Each cell's lowest score, and the fractions that have it."""
        volumes = self.by_volume(members[:, None], corners)
        points = volumes @ self.offsets[members]
        if self.prices is None or self.priced_amounts is None:
            weights = _nearest_weights(points)
            scores = np.linalg.norm(weights @ points, axis=-1)
            scores[~(scores <= self.max_distance)] = np.inf
        else:
            amounts = volumes * self.priced_amounts[members][:, None]
            costs, amounts = _dot(amounts, self.prices[members][:, None]), amounts.sum(axis=-1)
            weights = _cheapest_weights(points, self.max_distance - ROUNDING_DISTANCE, costs, amounts)
            scores = np.nan_to_num(_dot(weights, costs[:, None]) / _dot(weights, amounts[:, None]), nan=np.inf)
        chosen = np.arange(len(scores)), scores.argmin(axis=1)
        return scores[chosen], rescaled(_mixed(weights[chosen], volumes), 1 / self.volumes[members])


def _nearest_weights(points: Floats) -> Floats:
    """[cell, choice, corner]: the point of each edge and of the face that is nearest the origin; NaN if outside."""
    choices = [_on_edge(points, i, j, _foot(points[:, i], points[:, j]).clip(0, 1)) for i, j in _edges(points)]
    if points.shape[1] == 3:
        face = _Face(points)
        choices.append(face.weights(face.foot))
    return np.stack(choices, axis=1)


def _cheapest_weights(points: Floats, radius: float, costs: Floats, amounts: Floats) -> Floats:
    """Likewise both ends of each edge's part within the sphere, and the cheapest point of the face's."""
    choices = []
    for i, j in _edges(points):
        start, along = points[:, i], points[:, j] - points[:, i]
        foot = _foot(start, points[:, j])
        half = _root(_room(radius, start + foot[:, None] * along) / (_dot(along, along) + TINY))
        first, last = np.maximum(foot - half, 0), np.minimum(foot + half, 1)
        choices += [_on_edge(points, i, j, np.where(first <= last, end, np.nan)) for end in (first, last)]
    if points.shape[1] == 3:
        face = _Face(points)
        room, steps = _room(radius, points[:, 0] + _mixed(face.foot, face.sides)), face.foot
        # A price per kilogram is a ratio of two linear functions of the volumes: Dinkelbach's iteration.
        price = costs.sum(axis=1) / amounts.sum(axis=1)
        for _ in range(4):
            excess = costs - price[:, None] * amounts
            slope = excess[:, 1:] - excess[:, :1]
            uphill = face.solve(slope)
            steps = face.foot - _root(room / (_dot(slope, uphill) + TINY))[:, None] * uphill
            weights = np.column_stack([1 - steps.sum(axis=1), steps])
            price = (_dot(weights, costs) / _dot(weights, amounts)).clip(0, (costs / amounts).max(axis=1))
        choices.append(face.weights(steps))
    return np.stack(choices, axis=1)


class _Face:
    """The plane of triangles, in steps along the two sides that leave the first corner."""

    def __init__(self, points: Floats) -> None:
        self.sides = points[:, 1:] - points[:, :1]
        first, second = self.sides[:, 0], self.sides[:, 1]
        self._products = a, b, c = _dot(first, first), _dot(first, second), _dot(second, second)
        # Where the corners lie in a line, the edges hold the answer.
        self._determinant = np.where(a * c - b * b > 1e-12 * a * c, a * c - b * b, np.nan)
        self.foot = -self.solve(_dot(self.sides, points[:, :1]))

    def solve(self, right: Floats) -> Floats:
        (a, b, c), (first, second) = self._products, right.T
        return np.column_stack([c * first - b * second, a * second - b * first]) / self._determinant[:, None]

    def weights(self, steps: Floats) -> Floats:
        weights = np.column_stack([1 - steps.sum(axis=1), steps])
        return np.where((weights >= 0).all(axis=1, keepdims=True), weights, np.nan)


def _edges(points: Floats) -> list[tuple[int, int]]:
    return list(combinations(range(points.shape[1]), 2)) or [(0, 0)]


def _foot(start: Floats, end: Floats) -> Floats:
    """How far along a line it comes nearest the origin."""
    return -_dot(start, end - start) / (_dot(end - start, end - start) + TINY)


def _on_edge(points: Floats, start: int, end: int, along: Floats) -> Floats:
    weights = np.zeros(points.shape[:2])
    weights[:, start] = 1 - along
    weights[:, end] += along
    return weights


def _room(radius: float, center: Floats) -> Floats:
    return radius**2 - _dot(center, center)


def _root(squares: Floats) -> Floats:
    return np.sqrt(np.where(squares >= 0, squares, np.nan))


def _dot(first: Floats, second: Floats) -> Floats:
    return np.einsum("...i,...i->...", first, second)


def _mixed(weights: Floats, values: Floats) -> Floats:
    return np.einsum("...i,...ij->...j", weights, values)
