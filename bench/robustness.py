"""How often the solver fails, or misses a liquid, on mixtures from the whole library.

python bench/robustness.py [SAMPLE ...] [--mixtures N] [--seed N] [--model MODEL]

A quick test could only go wrong near the edge of a gap, so most rows are led there: as close as the solver allows, on
the side where it finds fewer liquids. `tangent_plane.py` then searches each for a liquid that was missed.
"""

import argparse
import re
from collections.abc import Callable, Iterator

import jax
import numpy as np
import workloads
from tangent_plane import lowest_distances

from fpjax.chemistry.cuts.species import SERIES, species_named
from fpjax.chemistry.mixtures.inventory import Inventory
from fpjax.chemistry.pure.library import in_library, library
from fpjax.core.settings import DEFAULT_MODEL, Settings
from fpjax.core.status import Status
from fpjax.engine.kernels.shapes import MANY_ROWS
from fpjax.engine.rows import Rows
from fpjax.engine.solver import Solver
from fpjax.models.criteria import BOILING, FLASH
from fpjax.search.extrema import blend_extrema

OF_CUTS = [species_named(name).component for name in dict.fromkeys(name for own in SERIES.values() for name in own)]
COMPONENTS = [*library(), *OF_CUTS]
WIDEST, MOST_GROUPS = 12, 12
MISSED_BELOW = -1e-6
HALVINGS = 12
PART = MANY_ROWS - 1  # more would compile a kernel for each sample


def places(names: tuple[str, ...]) -> np.ndarray:
    return np.array([COMPONENTS.index(in_library(name)) for name in names])


def where(test: Callable) -> np.ndarray:
    return np.flatnonzero([bool(test(component)) for component in COMPONENTS])


WATER = places(("water",))
ANY, COMMON = np.arange(len(library())), where(lambda own: "common" in own.tags)
HYDROCARBONS = where(lambda own: re.fullmatch(r"C\d*H\d+", own.formula or ""))
POLAR = places(("methanol", "acetonitrile", "nitromethane", "ethylene glycol", "aniline", "furfural", "phenol"))
IN_BETWEEN = places(("2-butoxyethanol", "triethylamine", "1-butanol", "2-butanone", "tetrahydrofuran", "pyridine"))
THREE_LIQUIDS = "water", "1-butanol", "2,2,4-trimethylpentane", "dimethyl carbonate"
CUTS = len(library()) + np.arange(len(OF_CUTS))


class Trial:
    """Draws mixtures, solves them, and prints a row of the table for each sample."""

    def __init__(self, model: str, count: int, seed: int) -> None:
        self.solver, self.count = Solver(Inventory(COMPONENTS), Settings(model=model)), count
        self.random = np.random.default_rng(seed)

    def mixtures(self, *first: np.ndarray, rest: np.ndarray = ANY, widths: tuple = (4, WIDEST)) -> np.ndarray:
        """One component from each of the `first` pools, and the others from `rest`. The model covers them all."""
        members = self.random.choice(rest, (20 * self.count, WIDEST))
        for slot, pool in enumerate(first):
            members[:, slot] = self.random.choice(pool, len(members))
        absent = np.arange(WIDEST) >= self.random.integers(widths[0], widths[1] + 1, (len(members), 1))
        groups, lacking = self.solver.packer.inspect(np.where(absent, members[:, :1], members), FLASH)
        return np.where(absent, -1, members)[~lacking.astype(bool) & (groups <= MOST_GROUPS)][: self.count]

    def compositions(self, members: np.ndarray, traces: bool = False) -> np.ndarray:
        """From even to lopsided. With `traces`, all but the first two are between 1e-12 and 1e-2."""
        amounts = self.random.gamma(self.random.choice([0.2, 0.5, 1], (len(members), 1)), size=members.shape) + 1e-12
        amounts[:, 0] *= self.random.choice([1, 4, 16], len(members))
        if traces:
            amounts[:, :2] = self.random.dirichlet([1, 1], len(members))
            amounts[:, 2:] = 10 ** self.random.uniform(-12, -2, amounts[:, 2:].shape)
        amounts[members < 0] = 0
        return amounts / amounts.sum(axis=1, keepdims=True)

    def solve(self, members: np.ndarray, x: np.ndarray) -> Rows:
        return self.solver.solve_species(members, x)

    def edge(self, fewer: Rows, more: Rows, halvings: int = HALVINGS) -> tuple[Rows, Rows]:
        """Close in on where the number of liquids changes, between two compositions of each mixture."""
        for _ in range(halvings):
            middle = self.solve(fewer.members, (fewer.x + more.x) / 2)
            same = middle.phases <= fewer.phases
            fewer[same], more[~same] = middle[same], middle[~same]
        return fewer, more

    def across_an_edge(self, members: np.ndarray, traces: bool = False) -> tuple[Rows, Rows, Rows]:
        """Random rows, and pairs of rows with fewer and with more liquids."""
        one, other = (self.solve(members, self.compositions(members, traces)) for _ in range(2))
        fewer, more, swapped = one[np.arange(len(one))], other[np.arange(len(one))], one.phases > other.phases
        fewer[swapped], more[swapped] = other[swapped], one[swapped]
        differ = (fewer.phases < more.phases) & np.isfinite(fewer.safe_K + more.safe_K)
        return one, fewer[differ], more[differ]

    def check(self, label: str, members: np.ndarray, traces: bool = False) -> None:
        anywhere, fewer, more = self.across_an_edge(members, traces)
        self.report(f"{label}: anywhere", anywhere)
        self.report(f"{label}: at the edge of a gap", self.edge(fewer, more)[0])

    def report(self, label: str, rows: Rows) -> None:
        solved = rows[np.isfinite(rows.safe_K) & (rows.phases <= 3)]
        missed = np.count_nonzero(~(lowest_distances(self.solver, solved) > MISSED_BELOW))
        failed = np.count_nonzero(rows.status == Status.NOT_CONVERGED)
        print(
            f"| {label} | {len(rows):,} | {np.count_nonzero(solved.phases > 1):,} | {failed} | {missed} |", flush=True
        )


def ternary(trial: Trial) -> None:
    trial.check("3 components, one of them water", trial.mixtures(WATER, widths=(3, 3)))


def dry(trial: Trial) -> None:
    trial.check("4 to 12 from the library", trial.mixtures())
    trial.check("4 to 12 solvents, polar with hydrocarbon", trial.mixtures(POLAR, HYDROCARBONS, rest=COMMON))


def wet(trial: Trial) -> None:
    trial.check("4 to 12 with water", trial.mixtures(WATER))
    trial.check("4 to 12 solvents with water", trial.mixtures(WATER, IN_BETWEEN, rest=COMMON))


def three(trial: Trial) -> None:
    members = trial.mixtures(WATER, HYDROCARBONS, np.append(POLAR, IN_BETWEEN), widths=(4, 6))
    trial.check("water, hydrocarbon and a third liquid", members)


def cuts(trial: Trial) -> None:
    trial.check("species of cuts, with polar solvents", trial.mixtures(np.append(WATER, POLAR), COMMON, rest=CUTS))


def traces(trial: Trial) -> None:
    """Also pairs whose gap is narrow or nearly there, so that they flash near their consolute temperature."""
    trial.check("a pair with traces", trial.mixtures(np.append(WATER, POLAR)), traces=True)
    pairs, probes = trial.mixtures(POLAR, widths=(2, 2)), np.linspace(0.05, 0.95, 19)
    x = np.zeros((len(pairs) * len(probes), WIDEST))
    x[:, 0], x[:, 1] = np.tile(probes, len(pairs)), np.tile(1 - probes, len(pairs))
    rows = trial.solve(pairs.repeat(len(probes), axis=0), x)
    split, margin = (own.reshape(len(pairs), -1) for own in (rows.phases > 1, rows.margin))
    near = (split.sum(axis=1) <= 6) & (margin.min(axis=1) < 0.05)
    trial.report("pairs near a consolute temperature", rows[near.repeat(len(probes))])


def plait(trial: Trial) -> None:
    """From the middle of a tie line toward the edge of the gap, again and again, leads to a plait point."""
    _, fewer, more = trial.across_an_edge(trial.mixtures(np.append(WATER, POLAR), HYDROCARBONS, rest=COMMON))
    outside, inside = fewer[fewer.phases == 1], more[fewer.phases == 1]
    for _ in range(4):
        middle = trial.solve(inside.members, np.nan_to_num(np.nanmean(inside.phase_compositions[:, :2], axis=1)))
        edge, inside = trial.edge(outside[np.arange(len(outside))], middle, HALVINGS // 2)
        outside, edge, inside = (own[inside.is_split] for own in (outside, edge, inside))
    trial.report("toward a plait point", trial.edge(edge, inside, HALVINGS // 2)[0])


def boiling(trial: Trial) -> None:
    """A boiling point is tested only if the liquid was near a split at its flash point."""
    members = trial.mixtures(np.append(WATER, POLAR), np.append(IN_BETWEEN, COMMON), rest=COMMON, widths=(2, 8))
    rows = trial.solve(members, trial.compositions(members))
    trial.report("at the boiling point", trial.solver.solve_again(rows[rows.ok], BOILING))


def long(trial: Trial) -> None:
    """Long runs of one mixture have kernels of their own."""
    for names in (workloads.EIGHT, workloads.SPLITTING, THREE_LIQUIDS):
        rows = trial.solver.solve_species(places(names), workloads.compositions(len(names), 5 * MANY_ROWS))
        nearest = np.argsort(np.where(rows.phases == 1, rows.margin, 1))[: trial.count]
        trial.report(f"a long run of {len(names)}, nearest to a split", rows[nearest])
        trial.report(f"a long run of {len(names)}, split in two", rows[np.flatnonzero(rows.phases == 2)[: trial.count]])


def extrema(trial: Trial) -> None:
    """The searches of a screen. No blend can flash below the root of Σ r = 1, where every activity is 1."""

    def blends() -> Iterator[tuple[str, np.ndarray]]:
        for size, noun in ((2, "pairs"), (3, "triples")):
            subset = trial.random.choice(ANY, 150 if size == 2 else 50, replace=False)
            yield noun, subset[np.sort(trial.random.random((5 * trial.count, len(subset))).argsort(axis=1)[:, :size])]

    for noun, members in blends():
        found = blend_extrema(trial.solver, members)
        solved, failed = found.status == Status.OK, np.count_nonzero(found.status == Status.NOT_CONVERGED)
        ratios = trial.solve(members[solved], found.min_x[solved]).over_lfl
        wrong = np.count_nonzero(ratios.sum(axis=1) < 1 - 1e-7)
        print(f"| lowest flash points of {noun} | {len(members):,} | | {failed} | {wrong} |", flush=True)


SAMPLES = {own.__name__: own for own in (ternary, dry, wet, three, cuts, traces, plait, boiling, long, extrema)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("samples", nargs="*", metavar="SAMPLE", help=", ".join(SAMPLES))
    parser.add_argument("--mixtures", type=int, default=2000, help=f"in each sample; up to {PART:,}")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--model", default=DEFAULT_MODEL)
    arguments = parser.parse_args()
    if unknown := set(arguments.samples) - set(SAMPLES):
        parser.error(f"no sample is named {min(unknown)}; there are {', '.join(SAMPLES)}")
    jax.config.update("jax_enable_x64", True)
    print("| Sample | Rows | Several liquids | `not_converged` | Wrong |\n|---|---|---|---|---|")
    for name in arguments.samples or SAMPLES:
        SAMPLES[name](Trial(arguments.model, min(arguments.mixtures, PART), arguments.seed))


if __name__ == "__main__":
    main()
