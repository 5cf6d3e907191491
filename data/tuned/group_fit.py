"""The first stage: shift Dortmund 2.0's group parameters toward the data, as far as a ridge penalty lets them go."""

import numpy as np
import pandas as pd
from activities import PAIR, ROOM_K
from anchors import anchors, sample_of_pairs
from binaries import Binaries, has_few_groups
from compounds import LIBRARY, PUBLISHED, is_acid
from evidence import Evidence, Floats, Points
from least_squares import Indices, Problem, soft_absolute

from fpjax.chemistry.mixtures.unifac_tables import UnifacTable
from fpjax.chemistry.units import WATER

# Prior standard deviations of the shifts in: -ln ψ = a/T + b at 25 °C, its slope against 298 K / T, and ln R and ln Q.
LEVEL, SLOPE, SIZE = 0.25, 0.7, 0.05
# Weights beside a measured γ∞. We have no usable vapor-liquid data on acids, so there the published model has its way.
VAPOR_LIQUID, ANCHOR, ACID_ANCHOR = 3.0, 1.0, 3.0
ITERATIONS = 10


def fit_groups(activities: pd.DataFrame, statements: pd.DataFrame) -> UnifacTable:
    activities = pd.concat([activities, anchors(sample_of_pairs(), 0.03)], ignore_index=True)
    activities, statements = (table[has_few_groups(table)] for table in (activities, statements))
    evidence = Evidence(activities, statements)
    model = GroupShifts(evidence)
    # Groups cannot tell a pair's own character, which shows most where a component is dilute.
    dilution = np.where(activities["x_other"].notna(), 1, (activities["component"] - 1 + activities["x"]) ** 2)
    scatter = np.where((activities[PAIR] == WATER).any(axis=1), 0.2, 0.1) * dilution
    errors = np.concatenate([np.hypot(activities["error"], scatter), np.hypot(statements["error"], 0.1)])
    problem = Problem(model, evidence, errors, np.concatenate([_weights(activities), _weights(statements)]))
    return model.table(problem.solve(np.zeros(len(model.block_of_parameter)), soft_absolute, ITERATIONS))


class GroupShifts:
    """The parameters are the levels, then the slopes, of the interactions in the evidence; then ln R, then ln Q."""

    def __init__(self, evidence: Evidence) -> None:
        self.points, self.binaries = evidence.points, Binaries(evidence.pairs)
        first, second = np.divmod(self.binaries.cells, len(PUBLISHED.names))
        self.free = (first != second) & (first > 0) & (second > 0)
        self.cells = np.unique(self.binaries.cells[self.free])
        self.block_of_parameter = np.zeros(2 * len(self.cells) + 2 * len(PUBLISHED.volume), np.intp)
        self.block_of_residual = np.zeros_like(evidence.pair_of_residual)
        self.to_a_and_b = np.array([[0, SLOPE * ROOM_K], [LEVEL, -SLOPE]])

    def table(self, parameters: Floats) -> UnifacTable:
        shifts, sizes = (part.reshape(2, -1) for part in np.split(parameters, [2 * len(self.cells)]))
        interactions = PUBLISHED.interactions.copy()
        interactions.reshape(3, -1)[:2, self.cells] += self.to_a_and_b @ shifts
        volume, area = np.exp(SIZE * sizes) * [PUBLISHED.volume, PUBLISHED.area]
        return PUBLISHED._replace(volume=volume, area=area, interactions=interactions)

    def ln_gamma(self, parameters: Floats) -> Floats:
        return self.binaries.ln_gamma(self.table(parameters), self.points)

    def derivatives(self, parameters: Floats, points: Indices) -> tuple[Floats, Indices]:
        chosen = Points(*(field[points] for field in self.points))
        to_interactions, to_sizes = self.binaries.derivatives(self.table(parameters), chosen)
        to_shifts = np.einsum("pctgh,ts->pcsgh", to_interactions, self.to_a_and_b) * self.free[chosen.pair, None, None]
        slopes = [part.reshape(len(points), 2, -1) for part in (to_shifts, to_sizes * SIZE)]
        level = np.searchsorted(self.cells, self.binaries.cells)[chosen.pair].reshape(len(points), -1)
        volume = 2 * len(self.cells) + self.binaries.subgroups[chosen.pair]
        columns = [level, level + len(self.cells), volume, volume + len(PUBLISHED.volume)]
        return np.concatenate(slopes, axis=2), np.hstack(columns)


def _weights(table: pd.DataFrame) -> Floats:
    """The rows of one pair and source share their error, so n of them count as the cube root of n."""
    rows = table.groupby([*PAIR, "source"])["kelvin"].transform("size")
    weights = rows ** (-2 / 3) * np.where(table[PAIR].isin(list(LIBRARY)).all(axis=1), 1.0, 0.3)
    has_acid = table[PAIR].map(is_acid).any(axis=1)
    anchor = np.where(has_acid, ACID_ANCHOR, ANCHOR)
    return weights.to_numpy() * np.select(
        [table["source"] == "anchor", table["source"] == "vle"], [anchor, VAPOR_LIQUID], 1.0
    )
