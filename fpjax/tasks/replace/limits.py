"""What a replacement must meet, and by how much each blend does."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.units import ZERO_CELSIUS
from fpjax.core.arrays import Flags, Floats, by_slot
from fpjax.core.status import Status
from fpjax.engine.solver import Solver
from fpjax.results.evaporation import evaporation
from fpjax.results.interval import interval
from fpjax.results.lowest import lowest_scenarios
from fpjax.results.solved import Solved

EVAPORATION_K = ZERO_CELSIUS + 25  # where evaporation rates are usually quoted
KELVINS_PER_MARGIN = 18.0  # about what raises a vapor pressure by the factor e, so that all margins are alike
# Kept above the limit, by bits of precision, so that a blend still meets it when it is solved again.
HEADROOM_K = {64: 0.002, 32: 0.05}
SAME_K = 1e-9
SLOWEST = 1e-9  # stands for a rate of zero, which has no logarithm


class Verdict(NamedTuple):
    margins: Floats  # [blend, limit]: zero or more where it is met, and NaN where the blend could not be solved
    faults: Flags  # [blend, fault]: what rules a blend out with no measure of how far, such as a split

    @property
    def met(self) -> Flags:
        return np.asarray((self.margins >= 0).all(axis=-1) & ~self.faults.any(axis=-1))


@dataclass(frozen=True)
class Limits:
    min_flash_K: float
    low_end: bool = False
    rates: tuple[float, float] | None = None  # of evaporation, relative to butyl acetate
    mixes_at_K: float | None = None
    allow_no_flash: bool = False

    def judge(self, solver: Solver, blends: Blends) -> Verdict:
        solved = lowest_scenarios(solver, blends).solved
        rows, kelvin = solved.rows, self._held_K(solved)
        no_flash = rows.status == Status.NO_FLASH
        if self.allow_no_flash and no_flash.any():
            kelvin[no_flash] = self.remainder_K(solved, no_flash)

        flash = (kelvin - self.min_flash_K) / KELVINS_PER_MARGIN
        margins, unsolved = [flash], ~(rows.ok | no_flash) | np.isnan(flash)
        faults = [rows.is_split, no_flash & (not self.allow_no_flash)]
        if self.rates:
            ln_rate = np.log(np.maximum(evaporation(solver, blends, EVAPORATION_K).relative_rate, SLOWEST))
            slowest, fastest = self.rates
            if slowest > 0:
                fast_enough = ln_rate - np.log(slowest) - SAME_K
                # What evaporates fast flashes low. The sum hardly changes with composition, so it rules out at once
                # the mixtures that meet each of the two limits somewhere, but nowhere both.
                margins += [fast_enough, fast_enough + flash]
            if np.isfinite(fastest):
                margins.append(np.log(fastest) - ln_rate - SAME_K)
            unsolved |= np.isnan(ln_rate)
        if self.mixes_at_K is not None:
            stored = evaporation(solver, blends, self.mixes_at_K).rows
            faults.append(stored.is_split)
            unsolved |= ~stored.ok
        return Verdict(np.column_stack(margins), np.column_stack([*faults, unsolved]))

    def remainder_K(self, solved: Solved, chosen: Flags) -> Floats:
        """The flash point of the `chosen` rows once all that evaporates without burning has gone."""
        rows, solver = solved.rows[chosen], solved.solver
        leaves = by_slot((own.volatile and not own.flammable for own in solver.species), rows.members, False, bool)
        burns = by_slot((own.burns for own in solver.species), rows.members, False, bool)
        fuel = (burns & (rows.x > 0)).any(axis=1)
        kelvin = np.full(len(rows), self.min_flash_K + KELVINS_PER_MARGIN)  # where nothing burns, any limit is met
        kelvin[fuel] = solver.solve_species(rows.members[fuel], np.where(leaves, 0, rows.x)[fuel]).safe_K
        return kelvin

    def _held_K(self, solved: Solved) -> Floats:
        """What is held against the limit. A blend that boils first has its boiling point, where flash points end."""
        rows = solved.rows
        kelvin = np.where(rows.ok, interval(solved)[0], rows.safe_K) if self.low_end else rows.safe_K
        kelvin = kelvin - HEADROOM_K[solved.solver.settings.precision]
        if not self.low_end:  # a pure liquid's flash point is its datum, which may be the limit itself
            data = solved.number(lambda species: species.flash_point.kelvin if species.flash_point else None)
            datum = np.where(rows.x == 1, data, 0).sum(axis=1)
            kelvin = np.where(rows.ok & (np.abs(datum - rows.safe_K) < 0.02), datum + SAME_K, kelvin)
        return kelvin
