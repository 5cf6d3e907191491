"""Searches along straight lines between compositions, by tests that need not be smooth."""

from collections.abc import Callable

import numpy as np

from fpjax.core.arrays import Flags, Floats

ZOOMS, POINTS_PER_ZOOM = 5, 33


def last_that_holds(inside: Floats, outside: Floats, holds: Callable[[Floats], Flags], halvings: int) -> Floats:
    """Bisect each line from a composition that passes a test toward one that fails it; the result passes."""
    for _ in range(halvings if len(inside) else 0):
        middle = (inside + outside) / 2
        passed = holds(middle)[:, None]
        inside, outside = np.where(passed, middle, inside), np.where(passed, outside, middle)
    return inside


def first_change(shares: Floats, happens: Callable[[Floats], Flags], zooms: int = ZOOMS) -> tuple[float, float]:
    """A tight bracket around the smallest share at which something happens; it must at one of `shares`."""
    for _ in range(zooms):
        first = int(happens(shares).argmax())
        shares = np.linspace(shares[max(first - 1, 0)], shares[first], POINTS_PER_ZOOM)
    return shares[0], shares[-1]


def first_peak(shares: Floats, level: Callable[[Floats], Floats]) -> float:
    """The smallest share with the highest level, which on a plateau is its start.

    Narrowing a grid needs no slope, so it also finds a peak at a kink, or at the edge of where the level is finite.
    """
    for _ in range(ZOOMS):
        levels = level(shares)
        best = int(np.argmax(levels >= levels.max() - 1e-6))
        peak = shares[best]
        around = np.linspace(shares[max(best - 1, 0)], shares[min(best + 1, len(shares) - 1)], POINTS_PER_ZOOM)
        shares = np.union1d(around, peak)
    return peak
