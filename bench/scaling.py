"""How time and memory grow with the number of rows, and time with the number of components."""

import tempfile
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
import peers
import workloads
from timing import RUNS, measured_command, timed
from workloads import EIGHT, FORTY, MISCIBLE, compositions

import fpjax

ROWS = 100_000, 1_000_000
TABLES = {"8 components": partial(workloads.one_mixture, EIGHT), "recipes of 4 to 12": workloads.recipes}
GRID_STEPS = {"1,000,405": 1413, "10,001,628": 4471}
# On both sides of the sizes that small jobs are padded to.
WIDTHS = 2, 3, 4, 6, 8, 9, 12, 13, 16, 17, 20, 21, 28, 29, 40
JOBS = {"4,000 points, padded": 4000, "30,000 points": 30_000}


def by_rows() -> None:
    """Whole commands, once each. Ten times the rows may take ten times as long, and a million rows 1.5 GB."""
    print("\n| Command | Rows | Seconds | Peak memory, GB |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        table, output = Path(folder, "mixtures.parquet"), Path(folder, "results.parquet")
        for label, table_of in TABLES.items():
            for run, rows in enumerate((ROWS[0], *ROWS)):  # the first compiles
                table_of(rows).to_parquet(table)
                seconds, gigabytes = measured_command("batch", table, "--basis", "mole", "-o", output)
                if run:
                    print(f"| `fpjax batch`, {label} | {rows:,} | {seconds:.1f} | {gigabytes:.2f} |", flush=True)
        measured_command("grid", *MISCIBLE, "--steps", 500, "-o", output)
        for points, steps in GRID_STEPS.items():
            seconds, gigabytes = measured_command("grid", *MISCIBLE, "--steps", steps, "-o", output)
            print(f"| `fpjax grid`, a ternary | {points} | {seconds:.1f} | {gigabytes:.2f} |", flush=True)


def by_width(chart: Path | None) -> None:
    """`Mixture.flash_point` with the stability test, on the first so many of forty solvents, in µs a point."""
    print(f"\n| Components | {' | '.join(JOBS)} | Baseline |\n|---|---|---|---|")
    costs = []
    for width in WIDTHS:
        mixture = fpjax.Mixture(FORTY[:width])
        ours = [_microseconds(mixture, compositions(width, points)) for points in JOBS.values()]
        costs.append([*ours, 1e6 * peers.baseline([(mixture.components, compositions(width, 200))])])
        print(f"| {width} | {' | '.join(f'{cost:,.1f}' for cost in costs[-1])} |", flush=True)
    if chart:
        _draw(np.array(costs), chart)


def _microseconds(mixture: fpjax.Mixture, x: np.ndarray) -> float:
    seconds = [timed(lambda: mixture.flash_point(x).block_until_ready()) for _ in range(1 + RUNS)]
    return 1e6 * median(seconds[1:]) / len(x)


def _draw(costs: np.ndarray, chart: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6, 3.6), layout="constrained")
    axes, (*ours, baseline) = figure.subplots(), costs.T
    axes.loglog(WIDTHS, baseline, "s-", color="gray", markersize=4, label="baseline, without a stability test")
    for job, cost in zip(JOBS, ours, strict=True):
        axes.loglog(WIDTHS, cost, "o-", markersize=4, label=f"fpjax with it: {job}")
    ticks = 2, 3, 4, 6, 8, 12, 20, 28, 40
    axes.set(xlabel="components", ylabel="µs a point")
    axes.set_xticks(ticks, map(str, ticks))
    axes.set_xticks([], minor=True)
    axes.grid(alpha=0.3)
    axes.legend(frameon=False, loc="lower right", fontsize="small")
    figure.savefig(chart, dpi=120)
