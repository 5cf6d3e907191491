"""The classical and the optimal ways to lay runs out in a space of mixtures."""

import warnings
from itertools import combinations
from math import comb

import numpy as np
import pydoe
from scipy.cluster.vq import kmeans2
from scipy.spatial import KDTree

from fpjax.core.arrays import Floats
from fpjax.core.errors import InputError
from fpjax.core.grammar import counted
from fpjax.core.keywords import keyword
from fpjax.core.notices import inform
from fpjax.core.region import Region
from fpjax.tasks.design.exchange import d_optimal
from fpjax.tasks.design.space import Space

SCHEFFE_MODELS = ("linear", "quadratic", "special-cubic", "cubic")
MOST_ENUMERATED = 12  # components: vertices and centroids number about 2 to that power
MOST_EDGE_ENDS = 150
POINTS_PER_EDGE = 17
SPARE_RUNS = 3  # beyond a model's terms, when the number of runs is left to us: they estimate the error


def scheffe_terms(pseudo: Floats, model: str) -> Floats:
    """The columns of Scheffé's canonical polynomial, [point, term]."""
    order = SCHEFFE_MODELS.index(model)
    pairs = list(combinations(pseudo.T, 2))
    terms = [*pseudo.T]
    if order >= 1:
        terms += [a * b for a, b in pairs]
    if order >= 2:
        terms += [a * b * c for a, b, c in combinations(pseudo.T, 3)]
    if order >= 3:
        terms += [a * b * (a - b) for a, b in pairs]
    return np.stack(terms, axis=1)


def count_terms(space: Space, model: str) -> int:
    """How many coefficients a Scheffé model has in the components that can vary."""
    return scheffe_terms(space.scaled(space.region.low[None]), model).shape[1]


def candidates(space: Space) -> Floats:
    """Where optimal runs tend to lie: corners, thirds and halves of edges, centers of faces, and borders."""
    size = space.free.sum()
    lattices = [pydoe.simplex_lattice_design(size, steps) for steps in (1, 2, 3, *([12] if size <= 4 else []))]
    corners, edges = _corners(space), _edges(space)
    along = [start + part * (end - start) for start, end in edges for part in (1 / 3, 1 / 2, 2 / 3)]
    points = np.vstack([space.unscaled(np.concatenate(lattices)), corners, *along, corners.mean(axis=0)])
    points = np.unique(space.rounded(points), axis=0)
    return np.unique(
        np.concatenate([points[space.is_feasible(points)], _crossings(space, edges), space.feasible_points]), axis=0
    )


def optimal(space: Space, runs: int | None, model: str) -> Floats:
    """The D-optimal runs for a Scheffé model, chosen from the feasible candidates."""
    terms = count_terms(space, model)
    if runs is not None and runs < terms:
        raise InputError(
            f"a {model} Scheffé model of {space.free.sum()} components has {terms} terms, so "
            f"{counted(runs, 'run')} cannot fit it; ask for {keyword('runs')} {terms} or more, a simpler "
            f"{keyword('scheffe')}, or {keyword('method')} space-filling"
        )
    points = candidates(space)
    features = _orthonormal(scheffe_terms(space.scaled(points), model))
    if features.shape[1] < terms:
        raise InputError(f"the constraints leave too little room to fit a {model} Scheffé model; loosen them")
    return points[d_optimal(features[None], runs or terms + SPARE_RUNS, space.rng)]


def space_filling(space: Space, runs: int | None, model: str) -> Floats:
    """The centers of equal cells of the space (k-means), each moved to the nearest feasible point."""
    points, runs = space.interior(), runs or count_terms(space, model) + SPARE_RUNS
    if len(points) <= runs:
        return _sized(space, points, runs, model)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "One of the clusters is empty")  # such a center stays where it was
        centers, _ = kmeans2(points, runs, iter=30, minit="++", seed=space.rng)
    return points[KDTree(points).query(centers)[1]]


def lattice(space: Space, runs: int | None, model: str) -> Floats:
    """The finest simplex lattice that the runs allow; without a number of runs, the one that fits the model."""
    size = space.free.sum()
    if runs is None:
        steps = min(SCHEFFE_MODELS.index(model) + 1, 3)
    else:
        steps = max([1, *(steps for steps in range(1, runs) if comb(size + steps - 1, steps) <= runs)])
    return _fitted(space, pydoe.simplex_lattice_design(size, steps), runs, model)


def centroid(space: Space, runs: int | None, model: str) -> Floats:
    """The simplex centroid design: equal parts of every subset of the varying components."""
    _check_enumerable(space, "centroid")
    return _fitted(space, pydoe.simplex_centroid_design(space.free.sum()), runs, model)


def vertices(space: Space, runs: int | None, model: str) -> Floats:
    """The corners of the space, those that constraints cut into its edges too; then its center and edge midpoints."""
    _check_enumerable(space, "vertices")
    corners, edges = space.rounded(_corners(space)), _edges(space)
    corners = np.concatenate([corners[space.is_feasible(corners)], _crossings(space, edges)])
    if not len(corners):
        raise InputError(f"the constraints leave no vertex or edge of the bounds; use {keyword('method')} d-optimal")
    points = np.unique(np.concatenate([corners, space.moved_inside(corners.mean(axis=0)[None])]), axis=0)
    if runs is not None and runs > len(points):
        middles = space.rounded(edges[np.argsort(-np.linalg.norm(edges[:, 0] - edges[:, 1], axis=1))].mean(axis=1))
        points = np.unique(np.concatenate([points, middles[space.is_feasible(middles)][: runs - len(points)]]), axis=0)
    return _sized(space, points, runs, model)


METHODS = {
    "d-optimal": optimal,
    "lattice": lattice,
    "centroid": centroid,
    "vertices": vertices,
    "space-filling": space_filling,
}


def _fitted(space: Space, pseudo: Floats, runs: int | None, model: str) -> Floats:
    """A design for the whole simplex, with the runs that the space does not admit moved onto its border."""
    points = space.moved_inside(space.unscaled(pseudo))
    moved = np.abs(space.scaled(points) - pseudo).max(axis=1) * space.region.spare() > 10.0**-space.decimals
    if moved.any():
        inform(f"moved {moved.sum()} of {counted(len(points), 'point')} onto the border of the constraints")
    return _sized(space, np.unique(points, axis=0), runs, model)


def _sized(space: Space, points: Floats, runs: int | None, model: str) -> Floats:
    """Exactly `runs` runs: whole repeats of the points, and the most informative of them for the rest."""
    if runs is None or runs == len(points):
        return points
    repeats, rest = divmod(runs, len(points))
    how = "repeated" if repeats else "thinned"
    inform(f"the design has {counted(len(points), 'point')}; {how} to make {counted(runs, 'run')}")
    features = _orthonormal(scheffe_terms(space.scaled(points), model))
    chosen = d_optimal(features[None], rest, space.rng, ridge=1e-3, repeats=False)
    return np.concatenate([np.tile(points, (repeats, 1)), points[chosen]])


def _orthonormal(terms: Floats) -> Floats:
    """The same model in a well-conditioned basis, which has the same D-optimal designs."""
    basis, strengths, _ = np.linalg.svd(terms / np.maximum(np.abs(terms).max(axis=0), 1e-300), full_matrices=False)
    return basis[:, strengths > 1e-11 * strengths[0]] * np.sqrt(len(terms))


def _check_enumerable(space: Space, method: str) -> None:
    if space.free.sum() > MOST_ENUMERATED:
        raise InputError(
            f"{keyword('method')} {method} takes up to {MOST_ENUMERATED} varying components; use d-optimal for more"
        )


def _corners(space: Space) -> Floats:
    region = space.region
    if space.free.sum() > MOST_ENUMERATED:
        return np.unique(region.corner(space.rng.random((2000, len(region.low)))).round(10), axis=0)
    pseudo = Region(space.scaled(region.low), space.scaled(region.high))
    return np.unique(space.unscaled(pydoe.extreme_vertices_design(*pseudo)).round(9), axis=0)


def _edges(space: Space) -> Floats:
    """[edge, end, component]. Along an edge two components trade and all others stay at a bound."""
    corners = space.rng.permutation(_corners(space))[:MOST_EDGE_ENDS]
    at_bound = np.isclose(corners, space.region.low, atol=1e-8) | np.isclose(corners, space.region.high, atol=1e-8)
    ends = np.stack(np.triu_indices(len(corners), 1), axis=1)
    stays = np.isclose(corners[ends[:, 0]], corners[ends[:, 1]], atol=1e-8) & at_bound[ends[:, 0]]
    return corners[ends[(~stays).sum(axis=1) == 2]]


def _crossings(space: Space, edges: Floats) -> Floats:
    """Where the edges of the bounds enter and leave what the constraints admit."""
    lines = np.linspace(edges[:, 0], edges[:, 1], POINTS_PER_EDGE, axis=1)
    admitted = space.is_feasible(lines)
    edge, step = np.nonzero(admitted[:, 1:] != admitted[:, :-1])
    leaving = admitted[edge, step].astype(int)
    return space.border_between(lines[edge, step + 1 - leaving], lines[edge, step + leaving])
