"""The measurements that best fix a model's pair parameters."""

from dataclasses import replace

import numpy as np

from fpjax.chemistry.mixtures.models import pair_forms
from fpjax.core.arrays import Floats
from fpjax.core.errors import InputError
from fpjax.core.grammar import counted
from fpjax.core.keywords import keyword
from fpjax.results.formulation import Formulation
from fpjax.tasks.design.exchange import d_optimal
from fpjax.tasks.design.layouts import SPARE_RUNS, candidates
from fpjax.tasks.design.space import Space
from fpjax.tasks.fit.estimate import best_values
from fpjax.tasks.fit.parameters import Parametrization, Response

MOST_COMPONENTS, MOST_WITH_CORRECTIONS = 6, 12
MOST_CANDIDATES = 400
LEAST_FRACTION = 0.005  # a smaller one is changed too much by weighing error and by what evaporates in the cup
CLEAR_OF_BOILING_K = 30.0  # any closer, and vapor that does not burn has displaced much of the air in the cup
NOISE_K = 0.5
SCENARIOS, SPREAD = 24, 0.35  # sets of parameters, and how far they lie from the first guess, relative to it
FEW_SCENARIOS = 6
CURVE = np.array([0.01, 0.03, 0.06, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.94, 0.97, 0.99])


def for_fit(space: Space, runs: int | None, model: str) -> Floats:
    """D-optimal for the Jacobian of the flash point to the parameters.

    That Jacobian depends on the very parameters that are sought. So they are first guessed from the predicted curves,
    and the design is made to serve several sets of values around the guess.
    """
    formulation = space.formulation
    if model not in pair_forms():
        raise InputError(f"{keyword('for_fit')} takes a model with pair parameters: {', '.join(pair_forms())}")
    corrects = pair_forms()[model].is_correction
    if len(formulation.solver.species) > (most := MOST_WITH_CORRECTIONS if corrects else MOST_COMPONENTS):
        raise InputError(f"{keyword('for_fit')} takes up to {most} components; design for a few at a time")
    unknowns = Parametrization.of(formulation.solver.species, replace(formulation.solver.settings, model=model))
    count = len(unknowns.parameters)
    if runs is not None and runs < count and not corrects:
        raise InputError(
            f"{model} has {count} parameters here, so {counted(runs, 'run')} cannot fix them; ask for {count} or more"
        )

    points = _measurable(space)
    response = Response(unknowns, *formulation.blends(points).liquid[:2])
    if corrects:  # the prediction is the guess, and any number of runs improves on it
        scenarios = unknowns.column("scale") * space.rng.normal(0, SPREAD, (FEW_SCENARIOS, count))
    else:
        scenarios = _first_guess(formulation, unknowns) * np.exp(space.rng.normal(0, SPREAD, (SCENARIOS, count)))
    kelvin, jacobian = response(np.clip(scenarios, *unknowns.column("bounds")))
    features = np.where(np.isnan(kelvin)[..., None], 0, jacobian) * unknowns.column("scale") / NOISE_K
    # The ridge is what is known beforehand, so a parameter that no run can fix does not draw runs to itself.
    return points[d_optimal(features, runs or count + SPARE_RUNS, space.rng, ridge=1.0)]


def _measurable(space: Space) -> Floats:
    """Candidates of every kind of face in equal numbers, since pair parameters show best where few components meet."""
    points = candidates(space)
    predicted = space.formulation.table(points, interval=False)
    smothered = (predicted["boiling_point_C"] - predicted["flash_point_C"]).to_numpy() < CLEAR_OF_BOILING_K
    sound = ((points == 0) | (points >= LEAST_FRACTION) | ~space.free).all(axis=1) & ~smothered
    points = points[sound] if sound.any() else points
    present = np.count_nonzero(points, axis=1)
    chance = 1 / np.bincount(present)[present]
    return space.rng.choice(points, min(MOST_CANDIDATES, len(points)), replace=False, p=chance / chance.sum())


def _first_guess(formulation: Formulation, unknowns: Parametrization) -> Floats:
    """Each pair's parameters, fitted to the curve that the run's own model predicts for that pair."""
    values, x = unknowns.column("neutral"), np.stack([CURVE, 1 - CURVE], axis=1)
    owners = [parameter.members for parameter in unknowns.parameters]
    for pair in dict.fromkeys(owners):
        kelvin = formulation.solver.solve_species(pair, x).kelvin
        if (flashes := np.isfinite(kelvin)).any():
            own = replace(unknowns, parameters=tuple(p for p in unknowns.parameters if p.members == pair))
            values[[owner == pair for owner in owners]] = best_values(own, np.array(pair), x[flashes], kelvin[flashes])
    return values
