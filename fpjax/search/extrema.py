"""The lowest and highest flash point of pairs and triples, over all their compositions."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fpjax.chemistry.mixtures.blends import Blends
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.core.arrays import Flags, Floats, Indices, Members, Objects, by_slot
from fpjax.core.region import Region
from fpjax.core.status import Status
from fpjax.engine.rows import Rows
from fpjax.engine.solver import Solver
from fpjax.search.binary_curve import BinaryCurves
from fpjax.search.bounded import extreme_within
from fpjax.search.by_ingredient import solve_ingredients
from fpjax.search.miscibility import find_islands
from fpjax.search.stationary import nearest_extremum

EDGES = np.array([(0, 1), (0, 2), (1, 2)])
# A triple's inside is searched if K = γ r of the third component, at the best pair's minimum, is above this.
SEARCH_INSIDE_ABOVE = 0.1
NEGLIGIBLE_K = 1e-6


@dataclass(frozen=True)
class Extrema:
    """By blend: its lowest and highest flash point, their mole fractions, and whether it splits anywhere."""

    min_K: Floats
    min_x: Floats
    max_K: Floats  # NaN unless every composition has a flash point
    max_x: Floats
    splits: Flags
    split_x: Floats  # a composition that splits; NaN if none does
    status: NDArray[np.int8]
    cause: Objects
    k_at_infinite_dilution: Floats  # pairs: γ∞ r of each component at the other's flash point
    gap: Floats  # pairs: x1 at both ends of the widest gap
    plateau_K: Floats
    best_pair_K: Floats  # triples: the lowest minimum of the three pairs

    def improve(self, blend: Indices, rows: Rows, sign: ArrayLike) -> None:
        """Keep each of `rows` that beats its blend's minimum (`sign` 1) or maximum (-1). A blend may come twice."""
        failed = rows.status == Status.NOT_CONVERGED
        self.status[blend[failed]], self.cause[blend[failed]] = Status.NOT_CONVERGED, rows.cause[failed]
        split = ~failed & (rows.phases > 1)
        self.splits[blend[split]], self.split_x[blend[split]] = True, rows.x[split]
        for side, kelvin, x in ((1, self.min_K, self.min_x), (-1, self.max_K, self.max_x)):
            better = np.flatnonzero((sign == side) & (side * (kelvin[blend] - rows.kelvin) > NEGLIGIBLE_K))
            better = better[np.argsort(side * rows.kelvin[better])]
            better = better[np.unique(blend[better], return_index=True)[1]]
            kelvin[blend[better]], x[blend[better]] = rows.kelvin[better], rows.x[better]


def blend_extrema(solver: Solver, members: ArrayLike) -> Extrema:
    """The extrema of each row of `members`, which holds two or three indices into the solver's ingredients."""
    members = np.asarray(members, np.intp)
    extrema = _of_pairs(solver, members) if members.shape[1] == 2 else _of_triples(solver, members)
    _search_directly(solver, members, extrema)
    extrema.cause[extrema.status == Status.OK] = None
    for values in (
        extrema.min_K,
        extrema.min_x,
        extrema.k_at_infinite_dilution,
        extrema.gap,
        extrema.plateau_K,
        extrema.best_pair_K,
    ):
        values[extrema.status != Status.OK] = np.nan
    extrema.max_K[extrema.status != Status.OK] = np.nan
    extrema.max_x[np.isnan(extrema.max_K)] = np.nan
    return extrema


def _search_directly(solver: Solver, members: Indices, extrema: Extrema) -> None:
    ingredients = solver.ingredients
    # A liquid that is kept from splitting also turns at its spinodal, where K is not 1, and neither is K 1 for the
    # species of a cut. Only a direct search finds those.
    direct = (solver.spec.can_split and not solver.splits) | _holds_a_mixture(ingredients, members)
    if len(blend := np.flatnonzero(direct & (extrema.status == Status.OK))):
        whole = Region(np.zeros(members[blend].shape), np.ones(members[blend].shape))
        for sign in (1, -1):
            found = extreme_within(solver, Blends.of(ingredients, whole, "mole", members[blend]), highest=sign < 0)
            extrema.improve(blend, solve_ingredients(solver, found.members, found.fractions), sign)


def _of_pairs(solver: Solver, members: Indices) -> Extrema:
    curves = BinaryCurves(solver, members)
    pair: Indices = np.arange(len(members))
    # A pure liquid wins a tie, so that rounding makes no minimum out of a flat curve.
    tie_break = np.where((curves.x == 0) | (curves.x == 1), 0, NEGLIGIBLE_K)
    lowest = pair, np.nan_to_num(curves.kelvin + tie_break, nan=np.inf).argmin(axis=1)
    highest = pair, np.nan_to_num(curves.kelvin - tie_break, nan=-np.inf).argmax(axis=1)
    never_flashes = (curves.status == Status.OK) & np.isnan(curves.kelvin[lowest])
    extrema = Extrema(
        min_K=curves.kelvin[lowest],
        min_x=_binary(curves.x[lowest]),
        max_K=np.where(curves.always_flashes, curves.kelvin[highest], np.nan),
        max_x=_binary(curves.x[highest]),
        splits=~np.isnan(curves.gap[:, 0]),
        split_x=_binary(curves.gap.mean(axis=1)),
        status=np.where(never_flashes, Status.NO_FLASH, curves.status).astype(np.int8),
        cause=curves.cause,
        k_at_infinite_dilution=np.where(
            _all_burn(solver.ingredients, members)[:, None], curves.k_at_infinite_dilution, np.nan
        ),
        gap=curves.gap,
        plateau_K=curves.plateau_K,
        best_pair_K=np.full(len(members), np.nan),
    )
    pair, guess, sign = curves.extremum_guesses()
    rows = nearest_extremum(solver, members[pair], _binary(guess), sign)
    # All of a plateau is equally low. Report the composition of its vapor, which lies well inside it.
    on_plateau = (sign == 1) & (np.abs(rows.kelvin - extrema.min_K[pair]) <= NEGLIGIBLE_K) & (rows.phases > 1)
    extrema.min_x[pair[on_plateau]] = rows.x[on_plateau]
    new_gap = (rows.status == Status.OK) & (rows.phases > 1) & ~extrema.splits[pair]
    extrema.gap[pair[new_gap]] = np.sort(rows[new_gap].phase_compositions[:, :2, 0], axis=1)
    extrema.plateau_K[pair[new_gap]] = rows.kelvin[new_gap]
    extrema.improve(pair, rows, sign)
    return extrema


def _of_triples(solver: Solver, members: Indices) -> Extrema:
    extrema = _along_edges(solver, members)
    # Whatever activities two components reach together, they reach alone. So what does not burn lowers no minimum.
    burning = np.flatnonzero((extrema.status == Status.OK) & _all_burn(solver.ingredients, members))
    middle = np.full((len(members), 3), 1 / 3)

    def k_of_absent(blend: Indices, x: Floats, sign: int) -> Floats:
        """The K of the absent component that would change the flash point most. Above 1 it lowers the flash point."""
        rows = solve_ingredients(solver, members[blend], x[blend])
        extrema.improve(blend, rows, 0)
        return sign * np.where(x[blend] == 0, sign * rows.gamma * rows.over_lfl, -np.inf).max(axis=1)

    def search(blend: Indices, x: Floats, sign: int) -> None:
        extrema.improve(
            blend, nearest_extremum(solver, members[blend], x[blend], np.full(len(blend), sign, np.int8)), sign
        )

    k = k_of_absent(burning, extrema.min_x, 1)
    search(burning[k > SEARCH_INSIDE_ABOVE], middle, 1)
    missed = burning[(k > 1) & (extrema.min_K[burning] == extrema.best_pair_K[burning])]
    search(missed, 0.97 * extrema.min_x + 0.03 * middle, 1)

    peaked = burning[np.count_nonzero(extrema.max_x[burning] > 0, axis=1) == 2]
    search(peaked[k_of_absent(peaked, extrema.max_x, -1) < 1], 0.7 * extrema.max_x + 0.3 * middle, -1)

    if solver.splits:
        whole = np.flatnonzero((extrema.status == Status.OK) & ~extrema.splits)
        extrema.split_x[whole] = find_islands(solver, members[whole])
        extrema.splits[whole] = ~np.isnan(extrema.split_x[whole, 0])
    return extrema


def _along_edges(solver: Solver, members: Indices) -> Extrema:
    """The extrema of each triple over its edges, which are its three pairs."""
    radix, triple = members.max(initial=0) + 1, np.arange(len(members))
    keys, pair = np.unique(members[:, EDGES] @ [radix, 1], return_inverse=True)
    edges = np.stack(np.divmod(keys, radix), axis=1)
    pairs = _of_pairs(solver, edges)
    _search_directly(solver, edges, pairs)
    pair = pair.reshape(-1, 3)

    lowest = np.nan_to_num(pairs.min_K, nan=np.inf)[pair].argmin(axis=1)
    highest = pairs.max_K[pair].argmax(axis=1)  # a NaN wins
    splitting = pairs.splits[pair].argmax(axis=1)
    min_x, max_x, split_x = np.zeros((3, len(members), 3))
    split_x[triple[:, None], EDGES[splitting]] = pairs.split_x[pair[triple, splitting]]
    min_x[triple[:, None], EDGES[lowest]] = pairs.min_x[pair[triple, lowest]]
    max_x[triple[:, None], EDGES[highest]] = pairs.max_x[pair[triple, highest]]

    failed = ((pairs.status != Status.OK) & (pairs.status != Status.NO_FLASH))[pair]
    decisive = pair[triple, np.where(failed.any(axis=1), failed.argmax(axis=1), lowest)]
    min_K = pairs.min_K[pair[triple, lowest]]
    return Extrema(
        min_K=min_K,
        min_x=min_x,
        max_K=pairs.max_K[pair[triple, highest]],
        max_x=max_x,
        splits=np.logical_or.reduce(pairs.splits[pair], axis=1),
        split_x=split_x,
        status=pairs.status[decisive],
        cause=pairs.cause[decisive],
        k_at_infinite_dilution=np.full((len(members), 2), np.nan),
        gap=np.full((len(members), 2), np.nan),
        plateau_K=np.full(len(members), np.nan),
        best_pair_K=min_K.copy(),
    )


def _holds_a_mixture(ingredients: Inventory, members: Members) -> Flags:
    return np.asarray(
        by_slot((not ingredient.compound for ingredient in ingredients), members, False, bool).any(axis=1)
    )


def _all_burn(ingredients: Inventory, members: Members) -> Flags:
    return np.asarray(by_slot((ingredient.burns for ingredient in ingredients), members, False, bool).all(axis=1))


def _binary(x: Floats) -> Floats:
    return np.stack([x, 1 - x], axis=1)
