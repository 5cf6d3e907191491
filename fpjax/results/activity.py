"""How far the activity coefficients of the model `tuned` can be trusted, pair by pair."""

import numpy as np

from fpjax.chemistry.tuned.errors import is_amine, measured_in_water, pair_errors
from fpjax.chemistry.units import WATER
from fpjax.core.arrays import Floats, Members, by_slot
from fpjax.core.notes.column import Notes
from fpjax.core.notes.results import Activity
from fpjax.results.solved import Solved

CELLS_AT_ONCE = 2**16  # of [row, solute, solvent]: so few stay in the processor's cache
WET, AQUEOUS = 0.2, 0.8  # mole fractions of water


def activity_error_K(solved: Solved) -> Floats:
    """The standard deviation that errors in γ cause. Each species counts by its share of the flammable vapor."""
    solver, rows = solved.solver, solved.rows
    if not solver.spec.is_tuned:
        return np.zeros(len(rows))
    errors = np.pad(pair_errors(solver.species, solver.settings.pairs, solver.spec.name), (0, 1))
    ln_gamma = _in_one_liquid(errors, solved.members, rows.x)
    if len(split := np.flatnonzero(rows.ok & (rows.phases > 1))):
        # A species' activity answers to its γ in each liquid by the part of it that is there.
        own, members = rows[split], solved.members[split]
        by_liquid = zip(own.partition.swapaxes(0, 1), np.nan_to_num(own.phase_compositions).swapaxes(0, 1), strict=True)
        ln_gamma[split] = sum(part * _in_one_liquid(errors, members, x) for part, x in by_liquid if part.any())
    return (solved.shares * ln_gamma).sum(axis=1) / np.where(rows.ok, np.abs(rows.slope), np.nan)


def _in_one_liquid(errors: Floats, members: Members, x: Floats) -> Floats:
    """As in a regular solution, where an error at infinite dilution falls with the square of the others' fraction."""
    result, rows_at_once = np.empty(x.shape), 1 + CELLS_AT_ONCE // x.shape[1] ** 2
    for start in range(0, len(x), rows_at_once):
        part = slice(start, start + rows_at_once)
        own, fractions = members[part] % len(errors), x[part, :, None]
        table = errors.take(own[:, :, None] * len(errors) + own[:, None, :])
        result[part] = ((table @ fractions) * ((table > 0) @ fractions))[..., 0]
    return result


def poorly_known(solved: Solved) -> list[Notes]:
    """Notes on solutes in water for which the model may be far off: amines, and those never measured there."""
    solver = solved.solver
    if not solver.spec.is_tuned or not any(species.cas == WATER for species in solver.species):
        return []
    water = (solved.rows.x * solved.flag(lambda species: species.cas == WATER)).sum(axis=1, keepdims=True)
    known, fitted = measured_in_water(solver.species, solver.settings.pairs, solver.spec.name)
    # Where γ is too low the share of the vapor looks small too, so an amine is named whatever its share.
    amines = solved.flag(lambda species: species.burns and is_amine(species))
    amines &= by_slot(~fitted, solved.members, False, bool)
    amines &= np.isfinite(solved.rows.safe_K)[:, None] & (water > WET)
    dissolved = solved.matters & (solved.rows.phases == 1)[:, None] & (water > AQUEOUS)
    unmeasured = dissolved & ~amines & by_slot(~known, solved.members, False, bool)
    return [
        solved.naming(amines, Activity.AMINE_IN_WATER),
        solved.naming(unmeasured, Activity.UNMEASURED_IN_WATER),
    ]
