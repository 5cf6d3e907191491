"""What a replacement must meet, and by how much each blend does."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.units import ZERO_CELSIUS
from fpjax.core.arrays import Flags, Floats, by_slot
from fpjax.engine.solver import Solver
from fpjax.results.evaporation import evaporation
from fpjax.results.limits import Limits
from fpjax.results.lowest import lowest_scenarios
from fpjax.results.solved import Solved

EVAPORATION_K = ZERO_CELSIUS + 25  # where evaporation rates are usually quoted
KELVINS_PER_MARGIN = 18.0  # about what raises a vapor pressure by the factor e, so that all margins are alike
SAME_LN_RATE = 1e-9
SLOWEST = 1e-9  # stands for a rate of zero, which has no logarithm


class Verdict(NamedTuple):
    """How blends stand against each requirement."""

    margins: Floats  # [blend, limit]: zero or more where it is met, and NaN where the blend could not be solved
    faults: Flags  # [blend, fault]: what rules a blend out with no measure of how far, such as a split

    @property
    def met(self) -> Flags:
        """Which blends meet them all."""
        return np.asarray((self.margins >= 0).all(axis=-1) & ~self.faults.any(axis=-1))


@dataclass(frozen=True)
class Requirements:
    """The limits on flash point and splitting, and what else only a replacement is held to."""

    limits: Limits
    rates: tuple[float, float] | None = None  # of evaporation, relative to butyl acetate
    mixes_at_K: float | None = None
    allow_no_flash: bool = False

    def judge(self, solver: Solver, blends: Blends) -> Verdict:
        """Solve `blends`, and say by how much each meets or misses every requirement."""
        solved = lowest_scenarios(solver, blends).solved
        seen = self.limits.assess(solved)
        above_K = np.where(np.isfinite(seen.safe_K), self.limits.above_min_K(seen), np.nan)
        if self.allow_no_flash and seen.no_flash.any():
            above_K[seen.no_flash] = self.remainder_K(solved, seen.no_flash) - self.limits.min_flash_K

        flash = above_K / KELVINS_PER_MARGIN
        margins, unsolved = [flash], ~(seen.flashes | seen.no_flash) | np.isnan(flash)
        faults = [~seen.one_liquid, seen.no_flash & (not self.allow_no_flash)]
        if self.rates:
            ln_rate = np.log(np.maximum(evaporation(solver, blends, EVAPORATION_K).relative_rate, SLOWEST))
            slowest, fastest = self.rates
            if slowest > 0:
                fast_enough = ln_rate - np.log(slowest) - SAME_LN_RATE
                # What evaporates fast flashes low. The sum hardly changes with composition, so it rules out at once
                # the mixtures that meet each of the two limits somewhere, but nowhere both.
                margins += [fast_enough, fast_enough + flash]
            if np.isfinite(fastest):
                margins.append(np.log(fastest) - ln_rate - SAME_LN_RATE)
            unsolved |= np.isnan(ln_rate)
        if self.mixes_at_K is not None:
            stored = evaporation(solver, blends, self.mixes_at_K).rows
            faults.append(stored.is_split)
            unsolved |= ~stored.ok
        return Verdict(np.column_stack(margins), np.column_stack([*faults, unsolved]))

    def record(self) -> dict[str, Any]:
        """As a run stores them. The rates are rounded, so that another machine recognizes the same run."""
        return {
            "min_flash_K": self.limits.min_flash_K,
            "low_end": self.limits.low_end,
            "rates": self.rates and [float(f"{rate:.6g}") for rate in self.rates],
            "mixes_at_K": self.mixes_at_K,
            "allow_no_flash": self.allow_no_flash,
        }

    def remainder_K(self, solved: Solved, chosen: Flags) -> Floats:
        """The flash point of the `chosen` rows once all that evaporates without burning has gone."""
        rows, solver = solved.rows[chosen], solved.solver
        leaves = by_slot((own.volatile and not own.flammable for own in solver.species), rows.members, False, bool)
        burns = by_slot((own.burns for own in solver.species), rows.members, False, bool)
        fuel = (burns & (rows.x > 0)).any(axis=1)
        kelvin = np.full(len(rows), self.limits.min_flash_K + KELVINS_PER_MARGIN)  # what does not burn meets any limit
        kelvin[fuel] = solver.solve_species(rows.members[fuel], np.where(leaves, 0, rows.x)[fuel]).safe_K
        return kelvin
