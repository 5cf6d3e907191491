"""Which blends reach a worse hazard class than their ingredients, and whether other UNIFAC variants confirm a hit."""

import numpy as np
import pandas as pd

from fpjax.chemistry.hazard import SCHEMES
from fpjax.chemistry.mixtures.models import MODELS
from fpjax.chemistry.units import ZERO_CELSIUS, celsius
from fpjax.core.arrays import Flags, Floats, Indices, Members
from fpjax.core.notes.column import Notes
from fpjax.core.notes.note import Note
from fpjax.core.notes.results import Finding
from fpjax.core.region import lattice
from fpjax.models.criteria import BOILING
from fpjax.results.classes import BOILING_LIMITS_K, boiling_floor_K, classified, severities
from fpjax.tasks.screen.search import ExtremaSearch, Minima, distinct_points

HIT_K = 1.0  # the depression from which a blend counts as a hit
NEAR_LIMIT_K = 0.5  # a sample that misses a boiling limit by less than this may lie beside a composition that meets it


def _samples(firsts: Floats, steps_inside: int) -> dict[int, Floats]:
    """Compositions of a pair, and of a triple: those of its three edges, and a lattice inside it."""
    edge = np.stack([firsts, 1 - firsts], axis=1)
    points = lattice(3, steps_inside)
    edges = (np.insert(edge, slot, 0, axis=1) for slot in range(3))
    return {2: edge, 3: np.vstack([*edges, points[(points > 0).all(axis=1)]])}


BOILING_SAMPLES = _samples(np.array([0.03, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.97]), 3)
# For blends that come near a limit, closest together at the ends. A search would double the time of a whole screen.
FINE_SAMPLES = _samples(np.sin(np.linspace(0, np.pi / 2, 61)[1:-1]) ** 2, 10)


def worse_classes(search: ExtremaSearch, members: Members, minima: Minima) -> Notes:
    """A note on each blend that reaches a worse class than any of its ingredients, which names the classes."""
    solved = minima.prediction.classes.worst
    ingredients, at_minimum = severities(solved)[members].max(axis=1), severities(solved)[minima.rows]
    known = np.maximum(ingredients, at_minimum)

    # The worst classes go by the boiling point, whose minimum lies elsewhere: pentane with a little methanol.
    flash_K = minima.flash_point_C + ZERO_CELSIUS
    conceivable = severities(classified(flash_K, boiling_floor_K(search.solver.ingredients, members)))
    suspects = np.flatnonzero((conceivable > known).any(axis=1))
    elsewhere = np.zeros_like(known)
    if len(suspects):
        sampled, boiling_K = _sampled(search, members[suspects], BOILING_SAMPLES[members.shape[1]])
        elsewhere[suspects] = severities(sampled)
        nearly = severities(classified(flash_K[suspects], boiling_K - NEAR_LIMIT_K))
        if (unsure := (nearly > np.maximum(known, elsewhere)[suspects]).any(axis=1)).any():
            rows = suspects[unsure]
            finer = severities(_sampled(search, members[rows], FINE_SAMPLES[members.shape[1]])[0])
            elsewhere[rows] = np.maximum(elsewhere[rows], finer)
    by_flash_point = _named(at_minimum, ingredients, Finding.WORSE_CLASS)
    return Notes.joined([by_flash_point, _named(elsewhere, known, Finding.WORSE_CLASS_BY_BOILING)])


def _sampled(search: ExtremaSearch, members: Members, fractions: Floats) -> tuple[Indices, Floats]:
    """Each blend's worst classes and lowest boiling point at fixed samples, most of which triples have in common."""
    samples, rows = distinct_points(search.spread(members, fractions))
    boiling_K = search.solver.solve(samples, BOILING).kelvin
    flash_K, low = np.full(len(samples), np.nan), boiling_K <= max(BOILING_LIMITS_K)
    flash_K[low] = search.solver.solve(samples[low]).kelvin
    rows = rows.reshape(len(members), -1)
    return classified(flash_K, boiling_K)[rows].max(axis=1), np.fmin.reduce(boiling_K[rows], axis=1)


def _named(blend: Indices, others: Indices, code: Finding) -> Notes:
    def describe(severities: list[int]) -> list[Note]:
        worse = zip(SCHEMES, severities, strict=True)
        return [code(classes=[f"{scheme.title} {scheme.classes[at]}" for scheme, at in worse if at >= 0])]

    return Notes.keyed(np.where(blend > others, blend, -1), describe)


def variants_agree(minima: Minima, hits: Flags, depression_K: Floats) -> tuple[pd.arrays.BooleanArray, Notes]:
    """Whether every other variant finds a hit's depression to within half, and which do not.

    Null for a blend that is no hit, and where no other variant has the parameters.
    """
    solver = minima.prediction.solved.solver
    published = [name for name, spec in MODELS.items() if spec.groups and not spec.is_tuned]
    others = [name for name in published if solver.spec.groups and name != solver.spec.name]
    asked, row_of_hit = np.unique(minima.rows[hits], return_inverse=True)
    shifts = np.full((len(hits), len(others)), np.nan)
    for shift, model in zip(shifts.T, others, strict=True) if len(asked) else ():
        rows = solver.variant(model=model).solve(minima.prediction.solved.blends[asked])
        shift[hits] = celsius(rows.kelvin)[row_of_hit] - minima.flash_point_C[hits]
    differs = np.abs(shifts) > np.maximum(depression_K, HIT_K)[:, None] / 2

    def describe(sides: list[int]) -> list[Note]:
        verdicts = zip(others, sides, strict=True)
        return [
            Finding.VARIANTS_DISAGREE(sides=[f"{model} {('higher', 'lower')[at]}" for model, at in verdicts if at >= 0])
        ]

    agree = pd.arrays.BooleanArray(~differs.any(axis=1), mask=np.isnan(shifts).all(axis=1))
    return agree, Notes.keyed(np.where(differs, shifts < 0, -1), describe)
