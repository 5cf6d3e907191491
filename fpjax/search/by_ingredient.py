"""Solved rows in which each ingredient stands as one pseudo-component, as the searches of pairs and triples need."""

from dataclasses import replace

import numpy as np

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.core.arrays import Floats, Members
from fpjax.engine.rows import Rows
from fpjax.engine.solver import Solver


def solve_ingredients(solver: Solver, members: Members, x: Floats) -> Rows:
    """Solve at mole fractions `x`. A cut's γ and its part in each phase are means over its species; γ r is the sum."""
    blends = Blends.of(solver.ingredients, x, "mole", members)
    rows = solver.solve(blends, keep_absent=True)
    if solver.ingredients.all_pure:
        return rows
    gamma, k = blends.by_ingredient(rows.gamma), blends.by_ingredient(rows.gamma * rows.over_lfl)
    partition = np.stack([blends.by_ingredient(parts) for parts in rows.partition.swapaxes(0, 1)], axis=1)
    over_lfl = k / np.where(gamma == 0, 1, gamma)
    return replace(
        rows, members=members, x=blends.fractions.copy(), gamma=gamma, over_lfl=over_lfl, partition=partition
    )
