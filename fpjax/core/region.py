"""The compositions that lie within bounds on each fraction. Components are on the last axis; the rest broadcast."""

from typing import Any, NamedTuple

import numpy as np

from fpjax.core.arrays import Flags, Floats, Indices
from fpjax.core.enumeration import Lattice

SLACK = 1e-9  # rounding error allowed in a sum of fractions
MAX_DECIMALS = 9


class Region(NamedTuple):
    """The compositions whose fractions lie between `low` and `high`, and sum to 1."""

    low: Floats
    high: Floats

    def is_empty(self) -> Flags:
        sums_fit = (self.low.sum(axis=-1) <= 1 + SLACK) & (self.high.sum(axis=-1) >= 1 - SLACK)
        return ~(sums_fit & (self.low <= self.high).all(axis=-1))

    def holds(self, fractions: Floats) -> Flags:
        return np.asarray(((fractions >= self.low - SLACK) & (fractions <= self.high + SLACK)).all(axis=-1))

    def tightened(self) -> "Region":
        """The same region, with each bound moved in to what the others leave of it."""
        low = np.clip(1 - (self.high.sum(axis=-1, keepdims=True) - self.high), self.low, self.high)
        high = np.clip(1 - (self.low.sum(axis=-1, keepdims=True) - self.low), low, self.high)
        return Region(np.where(low < SLACK, self.low, low), high)

    def take(self, rows: Any) -> "Region":
        low = self.low[rows]
        return Region(low, low if self.high is self.low else self.high[rows])

    def spare(self) -> Floats:
        """What is left to share out once every component has its least."""
        return 1 - self.low.sum(axis=-1, keepdims=True)

    def center(self) -> Floats:
        room = self.high - self.low
        return self.low + room * self.spare() / np.maximum(room.sum(axis=-1, keepdims=True), SLACK)

    def corner(self, costs: Floats) -> Floats:
        """The vertex with the least `costs · fractions`: fill up the cheapest component first."""
        room, costs = np.broadcast_arrays(self.high - self.low, costs)
        order = np.argsort(costs, axis=-1, kind="stable")
        room = np.take_along_axis(room, order, axis=-1)
        filled = np.clip(self.spare() - (room.cumsum(axis=-1) - room), 0, room)
        return self.low + np.take_along_axis(np.where(filled < SLACK, 0, filled), order.argsort(axis=-1), axis=-1)

    def nearest(self, target: Floats, give: Floats | float = 1.0) -> Floats:
        """The composition closest to `target`, where each component yields in proportion to its `give`.

        That is clip(target - shift · give) for one shift. Its sum is piecewise linear in the shift, so the root lies on
        a straight line between two of the shifts at which a component meets a bound.
        """
        target, give, low, high = np.broadcast_arrays(target, give, self.low, self.high)
        knots = np.sort(np.concatenate([(target - high) / give, (target - low) / give], axis=-1), axis=-1)

        def at(knot: Indices) -> Floats:
            return np.clip(target - np.take_along_axis(knots, knot, axis=-1) * give, low, high)

        left = np.zeros((*target.shape[:-1], 1), dtype=np.intp)
        right = left + knots.shape[-1] - 1
        for _ in range(knots.shape[-1].bit_length()):
            middle = (left + right) // 2
            too_much = at(middle).sum(axis=-1, keepdims=True) >= 1
            left, right = np.where(too_much, middle, left), np.where(too_much, right, middle)
        more, less = at(left), at(right)
        span = np.maximum((more - less).sum(axis=-1, keepdims=True), 1e-300)
        return less + (more - less) * np.clip(1 - less.sum(axis=-1, keepdims=True), 0, span) / span

    def uniform(self, count: int, rng: np.random.Generator) -> Floats:
        """Draws from one region, by a walk that trades between two components at a time and so never leaves it."""
        points = np.tile(self.center(), (count, 1))
        free = np.flatnonzero(self.high > self.low)
        for _ in range(25 * len(free) if len(free) > 1 else 0):
            i, j = rng.choice(free, 2, replace=False)
            both = points[:, i] + points[:, j]
            least, most = np.maximum(self.low[i], both - self.high[j]), np.minimum(self.high[i], both - self.low[j])
            points[:, i] = least + rng.random(count) * (most - least)
            points[:, j] = both - points[:, i]
        return np.clip(points, self.low, self.high)

    def surface(self, count: int, rng: np.random.Generator) -> Floats:
        """Corners of one region, and points on its edges and faces, all of which uniform draws miss."""
        costs = rng.random((count, len(self.low)))
        corners = self.corner(costs)
        near, far = (self.corner(costs + rng.normal(0, spread, costs.shape)) for spread in (0.2, 0.5))
        edges = corners + rng.random((count, 1)) * (near - corners)
        faces = edges + rng.random((count, 1)) * (far - edges)
        return np.unique(np.concatenate([corners, edges, faces]).round(12), axis=0)

    def rounded(self, fractions: Floats, decimals: int) -> Floats:
        """Fractions of so many decimals that add up to exactly 1, and respect bounds of no more decimals than that."""
        scale = 10**decimals
        exact = np.clip(fractions, self.low, self.high) * scale
        units = np.floor(exact + 1e-6)
        place = np.argsort(np.argsort(units - exact, axis=-1, kind="stable"), axis=-1)
        return (units + (place < scale - units.sum(axis=-1, keepdims=True))) / scale

    def decimals(self, at_least: int) -> int:
        """How many decimals the bounds are written with."""
        bounds = np.concatenate(self)
        return next(
            (d for d in range(at_least, MAX_DECIMALS) if np.abs(bounds.round(d) - bounds).max() < 1e-12), MAX_DECIMALS
        )


def lattice(size: int, steps: int) -> Floats:
    """Every composition of `size` components in multiples of 1 / steps, from the first one pure."""
    points = Lattice(size, steps)
    return points.fractions(0, points.count)[::-1]
