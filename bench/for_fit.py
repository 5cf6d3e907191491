"""Do the runs of `design --for-fit` fix a model better than evenly spaced ones? A seeded simulation.

Each trial measures a known model with noise, at the runs of either design, and fits that model to the result. The
designs do not know the true parameters: `--for-fit` guesses them from the dortmund2 curve.
"""

import argparse
import sys
from typing import NamedTuple

import numpy as np

import fpjax
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.names.compounds import find_component
from fpjax.core.settings import Settings
from fpjax.engine.solver import Solver
from fpjax.tasks.fit.estimate import best_values
from fpjax.tasks.fit.parameters import Parametrization

RUNS = 8
NOISE_K = 0.5
PAIR = np.arange(2)


class Case(NamedTuple):
    names: tuple[str, str]
    model: str
    truth: tuple[float, ...]  # e12 and e21 in J/mol and alpha, or A12 and A21


class Errors(NamedTuple):
    """Root-mean-square errors over all trials."""

    parameters: float  # in units of each parameter's scale: RT for an energy, 0.15 for alpha, 1 for A12 and A21
    curve_K: float  # of the fitted flash point, from 2% to 98% by mole
    unsolved: int  # points of the fitted curves that the solver gave up on, which are left out


CASES = (
    Case(("methanol", "octane"), "nrtl", (5600.0, 3900.0, 0.3)),
    Case(("ethanol", "decane"), "nrtl", (5200.0, 4600.0, 0.42)),
    Case(("ethanol", "toluene"), "wilson", (6500.0, 900.0)),
    Case(("2-propanol", "water"), "van-laar", (2.3, 1.1)),
)


def compare(case: Case, trials: int) -> tuple[Errors, Errors]:
    """The errors with the chosen runs, and with evenly spaced ones."""
    chosen = fpjax.design(case.names, runs=RUNS, basis="mole", for_fit=case.model)[case.names[0]].to_numpy()
    even = np.arange(1, RUNS + 1) / (RUNS + 1)  # a pure liquid would say nothing about a pair
    return _errors(case, chosen, trials), _errors(case, even, trials)


def _errors(case: Case, first: np.ndarray, trials: int) -> Errors:
    unknowns = Parametrization.of([find_component(name) for name in case.names], Settings(case.model))

    def kelvin(values: np.ndarray, first: np.ndarray) -> np.ndarray:
        components, settings = unknowns.apply(values)
        return Solver(Inventory(components), settings).solve_species(PAIR, _binary(first)).kelvin

    truth, curve = np.array(case.truth), np.linspace(0.02, 0.98, 49)
    measurements = kelvin(truth, first) + np.random.default_rng(0).normal(0, NOISE_K, (trials, RUNS))
    fits = np.array([best_values(unknowns, PAIR, _binary(first), measured) for measured in measurements])
    misses = np.array([kelvin(values, curve) for values in fits]) - kelvin(truth, curve)
    return Errors(_rms((fits - truth) / unknowns.column("scale")), _rms(misses), int(np.isnan(misses).sum()))


def _binary(first: np.ndarray) -> np.ndarray:
    return np.stack([first, 1 - first], axis=1)


def _rms(values: np.ndarray) -> float:
    return float(np.sqrt(np.nanmean(values**2)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=40)
    trials = parser.parse_args().trials
    print("| Mixture | Model | Parameter error, chosen | even | Curve error in K, chosen | even |\n" + "|---" * 6 + "|")
    for case in CASES:
        chosen, even = compare(case, trials)
        figures = (chosen.parameters, even.parameters, chosen.curve_K, even.curve_K)
        print(f"| {' + '.join(case.names)} | {case.model} | {' | '.join(f'{value:.2f}' for value in figures)} |")
        if unsolved := chosen.unsolved + even.unsolved:
            print(f"{unsolved} points of these curves were not solved", file=sys.stderr)
