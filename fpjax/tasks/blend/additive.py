"""How little of one ingredient lifts a base to a target, or how much of it the base can take."""

from typing import NamedTuple

import numpy as np

from fpjax.chemistry.units import degrees, percent
from fpjax.core.arrays import Flags, Floats
from fpjax.core.notes.note import Note
from fpjax.core.notes.results import Finding
from fpjax.core.region import Region
from fpjax.search.line import first_change, first_peak
from fpjax.tasks.blend.goal import Answer, Goal

# Even steps, and ever finer ones toward both ends, where parts per million of a solvent decide water's flash point.
_TRACES = np.geomspace(1e-8, 0.02, 64)
SHARES = np.unique(np.concatenate([np.linspace(0, 1, 401), _TRACES, 1 - _TRACES]))


class _Line(NamedTuple):
    """The blends from the base alone (share 0) to the additive alone (share 1)."""

    base: Floats
    additive: Floats

    def at(self, share: Floats | float) -> Floats:
        return self.base + np.multiply.outer(share, self.additive - self.base)


def dose(goal: Goal, base: Floats, additive: int) -> Answer:
    """The most that a base tolerates if it meets the target, and otherwise the least that it needs."""
    line = _Line(base, np.eye(len(base))[additive])
    tolerating = _tolerable(goal, base, headroom=False)
    share, notes = _most(goal, line) if tolerating else _least(goal, line)

    def near(decimals: int) -> Floats:
        steps = np.array([0, 1, 2, 3, -1]) * 10.0**-decimals
        simplex = Region(np.zeros(len(base)), np.ones(len(base)))
        return simplex.rounded(line.at(np.clip(share - steps if tolerating else share + steps, 0, 1)), decimals)

    fractions, decimals = goal.rounded(line.at(share), near)
    added = round(max((fractions[additive] - base[additive]) / (1 - base[additive]), 0.0), decimals)
    if tolerating:
        return Answer("most", fractions, True, added, notes)
    return Answer("least", fractions, bool(goal.met_at(goal.safe_K(fractions))), added, notes)


def _tolerable(goal: Goal, fractions: Floats, *, headroom: bool = True) -> Flags:
    """A liquid without a flash point has none below the target either."""
    seen = goal.assess(fractions)
    return goal.limits.allows(seen) & (seen.no_flash | goal.met_at(seen.safe_K, headroom=headroom))


def _most(goal: Goal, line: _Line) -> tuple[float, tuple[Note, ...]]:
    """Stop at the first failure: a tolerance must hold for every smaller amount too."""
    if _tolerable(goal, line.at(SHARES), headroom=False).all():
        return 1.0, (Finding.ANY_AMOUNT(),)
    return first_change(SHARES, lambda shares: ~_tolerable(goal, line.at(shares)))[0], ()


def _least(goal: Goal, line: _Line) -> tuple[float, tuple[Note, ...]]:
    def safe_K(shares: Floats) -> Floats:
        return goal.safe_K(line.at(shares))

    def flash_K(shares: Floats) -> Floats:
        seen = goal.assess(line.at(shares))
        return np.where(seen.flashes, goal.safe_K_of(seen), -np.inf)

    shares = SHARES[:-1]  # the additive alone holds none of the base, so it is no answer
    peak = first_peak(shares, safe_K)
    if not goal.met_at(safe_K(np.array(peak)), headroom=True):
        # The target is out of reach. Offer the highest flash point rather than a blend that has none.
        return first_peak(shares, flash_K) if np.isfinite(flash_K(shares)).any() else peak, ()
    shares = np.union1d(shares, peak)
    _, share = first_change(shares, lambda shares: goal.met_at(safe_K(shares), headroom=True))

    def fails_again(shares: Floats) -> Flags:
        return ~_tolerable(goal, line.at(shares), headroom=False)

    further = np.append(share, shares[shares > share])
    if not fails_again(further).any():
        return share, ()
    limit = np.floor(first_change(further, fails_again)[0] * 1e4) / 1e4
    failure = f"misses {degrees(goal.target_K)}" + (" or splits" if goal.limits.one_liquid else "")
    return share, (Finding.FAILS_AGAIN(share=percent(limit), failure=failure),)
