"""What a blend must achieve, and how an answer is rounded without losing that."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fpjax.core.arrays import Flags, Floats
from fpjax.core.notes.note import Note
from fpjax.core.region import MAX_DECIMALS
from fpjax.results.formulation import Formulation
from fpjax.results.limits import HEADROOM_K, SAME_K, Assessment, Limits

DECIMALS = 4  # a hundredth of a percent; more only where the flash point is steep
ROUNDING_K = 0.05  # what rounding may do to a flash point


class Answer(NamedTuple):
    """The rounded composition that answers a question, and whether it meets the target."""

    goal: str  # least, most, safest or cheapest
    fractions: Floats
    reached: bool
    added: float = np.nan
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True)
class Goal:
    """A mixture and the limits that its answer must meet. The target is their lowest flash point."""

    formulation: Formulation
    limits: Limits

    def __post_init__(self) -> None:
        self.formulation.check(one_liquid=self.limits.one_liquid)

    @property
    def target_K(self) -> float:
        """Minus infinity where there is no target."""
        return self.limits.min_flash_K

    @property
    def headroom_K(self) -> float:
        """How far above the target a search aims."""
        return HEADROOM_K[self.formulation.solver.settings.precision]

    def assess(self, fractions: Floats) -> Assessment:
        """Solve fractions [..., n] for comparison with the limits."""
        return self.formulation.assess(fractions, self.limits)

    def safe_K(self, fractions: Floats) -> Floats:
        """The temperature that is held against the target; minus infinity where a composition is not allowed."""
        return self.safe_K_of(self.assess(fractions))

    def safe_K_of(self, seen: Assessment) -> Floats:
        """The same for compositions that are already solved."""
        return np.where(self.limits.allows(seen), seen.safe_K, -np.inf)

    def met_at(self, kelvin: Floats, *, headroom: bool = False) -> Flags:
        """Whether `kelvin` reaches the target, or with `headroom` what a search aims for."""
        return np.isfinite(kelvin) & (kelvin >= self.target_K + (self.headroom_K if headroom else -SAME_K))

    def rounded(self, exact: Floats, near: Callable[[int], Floats], fewest: int = DECIMALS) -> tuple[Floats, int]:
        """Round `exact` to as few decimals as keep its flash point and its standing with the target.

        `near` gives the roundings to try for a number of decimals, best first. Returns the fractions and that number.
        """
        wanted = self.assess(exact)
        safe_K = self.safe_K_of(wanted)
        for decimals in range(fewest, MAX_DECIMALS + 1):
            candidates = near(decimals)
            seen = self.assess(candidates)
            candidates_K = self.safe_K_of(seen)
            same = np.isclose(candidates_K, safe_K, rtol=0, atol=ROUNDING_K) & (seen.flashes == wanted.flashes)
            for headroom in (False, True):
                same &= self.met_at(candidates_K, headroom=headroom) | ~self.met_at(safe_K, headroom=headroom)
            if same.any():
                return candidates[same.argmax()], decimals
        return exact, MAX_DECIMALS
