"""The solver's tolerances and iteration limits, in one record for each algorithm.

They are compiled into the kernels, and are no settings for users. After changing one, run bench/robustness.py.
"tpd" is the tangent-plane distance, and "margin" is tpd over its value in an ideal liquid (see `stability/`).
"""

from typing import Any, NamedTuple

from fpjax.solve.precision import Tolerance


class OnePhaseOptions(NamedTuple):
    """Newton's method for the temperature of a single phase (`one_phase.py`)."""

    max_iterations: int = 60
    max_start_K: float = 340.0  # the start is the lowest pure flash point, or this if that is higher
    max_step_K: float = 40.0  # short enough not to jump to the spurious roots of fitted temperature polynomials
    # Converged after a step this short. The error that is left is about a thousandth of its square.
    tolerance_K: Tolerance = Tolerance(1e-3, 2e-2)
    presolve_tolerance_K: float = 0.9  # of the first steps in float32, after which one in float64 is enough
    presolve_max_iterations: int = 10
    # No stable activity exceeds 1. The cap keeps an unstable phase near the temperature that it will have once split.
    max_activity: float = 1.001


class QuickTestOptions(NamedTuple):
    """The quick stability test (`stability/quick.py`).

    Its margins come from the samples of bench/robustness.py. A rare unstable row lies above them, most often one with
    many components, and a third phase.
    """

    # Where trial phases start, and how they step.
    purity: float = 0.85  # of a start; the rest is every component by its activity, so that it meets what attracts it
    corner_purity: float = 0.999  # of the last restart
    restart_every: int = 8  # steps
    restart_above_margin: float = 0.03  # a trial below this may be about to find a phase, and is left to go on
    first_step: float = 0.6  # of a whole substitution, which overshoots where components attract each other
    min_step: float = 0.15  # likewise, for the later steps

    # The verdict.
    unstable_tpd: float = -0.003  # unstable below this
    many_components: int = 4  # from so many on, a phase is more easily missed
    first_pass_margin: float = 0.15  # stable above this, after the first pass
    first_pass_margin_if_many: float = 0.25  # the same, with many components
    second_pass_margin: float = 0.06  # stable above this, after the second pass
    second_pass_margin_if_many_and_split: float = 0.10  # the same, with many components and several phases
    # A split row below this after the first pass goes straight to the full test, unless it has many components. The
    # second pass would cross the ridge between its phases, find about half that margin, and decide nothing.
    skip_to_full_test_margin: float = 0.10
    steep_within: float = 0.25  # of a substitution: a trial whose slope would reach the plane so soon is not stable
    tpd_noise: float = 1e-4  # where tpd and its ideal value are both this small, their ratio means nothing


class FullTestOptions(NamedTuple):
    """The full stability test (`stability/full.py`)."""

    unstable_tpd: Tolerance = Tolerance(-1e-8, -1e-5)  # unstable below this
    pair_start: tuple[float, float] = (0.6, 0.4)  # of the most active component and one other; in both tests
    # A trial below this tpd, on a parabola around an existing phase, is bound for the trivial solution and is stopped.
    trivial_solution_tpd: float = 1e-2
    near_critical_margin: float = 0.02  # a single phase below this is near a critical point
    near_critical_trivial_solution_tpd: float = 1e-6  # there tpd is so flat that a second minimum can lie very close
    float32_decisive_tpd: float = 1e-4  # a search in float32 decides only if tpd is this far from zero,
    float32_min_curvature: float = 0.005  # or, close to a phase, above this times the squared distance from it


class TrialOptions(NamedTuple):
    """The minimization of tpd from one start, in the full test (`stability/trial.py`)."""

    first_uptake: float = 0.1  # moles of other components that one mole of a start may take up in its first step
    allowed_rise: Tolerance = Tolerance(1e-13, 2e-6)  # of tpd, by rounding, in a step that counts as downhill
    backtracking: float = 3.0  # a step that went uphill is tried again this much shorter

    # Anderson's acceleration.
    max_extrapolation: float = 100.0  # in steps
    concave_extrapolation: float = 6.0  # in steps, where tpd curves down and the secant would point back uphill
    max_extrapolation_ln_w: float = 0.5  # any further could carry a trial over the minimum that it is looking for

    # A slow trial lies in a flat valley, near a critical point.
    slow_from: int = 30  # iterations
    slow_extrapolate_every: int = 16  # iterations; those in between are damped substitutions
    slow_extrapolation_factor: float = 100.0  # it may extrapolate this much further
    slow_extrapolation_lengths: int = 3  # take turns, each a quarter of the last: in a bent valley, long ones go uphill
    slow_step: float = 0.4  # of a substitution: whole ones swing from side to side, and hide the valley from the secant

    # A trial has converged when its mean square gradient is below an absolute tolerance plus a part of |tpd|.
    gradient_tolerance: Tolerance = Tolerance(1e-12, 1e-10)
    relative_tolerance_below_plane: float = 1e-2
    relative_tolerance_above_plane: float = 1e-4
    parabola_misfit: float = 0.1  # relative: within this, tpd counts as a parabola around an existing phase


class SeedOptions(NamedTuple):
    """The first estimate of a split (`seed.py`)."""

    rachford_rice_iterations: int = 3
    max_amount: float = 0.9  # of the new phase, as a part of the whole
    # Of a third or later phase. Near a plait point a smaller one moves the Gibbs energy by less than rounding does.
    min_later_amount: float = 1e-3

    # Successive substitution in float32, with Anderson's acceleration.
    substitutions: int = 12
    plain_substitutions: int = 2  # the first ones, which are not accelerated
    max_extrapolation: float = 12.0  # in steps
    concave_extrapolation: float = 8.0  # in steps, where two phases draw apart ever faster and the secant points back
    max_extrapolation_ln_k: float = 1.0
    max_ln_k: float = 30.0  # keeps the equilibrium ratios within the range of float32
    min_gibbs_gain: float = 1e-5  # in G/RT, for the result to be used: more than float32 rounds away


class SplitOptions(NamedTuple):
    """Several phases and their temperature (`split.py`). "Separation" is the distance between the closest two."""

    # The seed.
    gibbs_error: float = 1e-9  # in the G/RT that the stage before leaves, and that a seed has to get below
    seed_shrinking: float = 0.3  # a seed that raised the Gibbs energy is cut to this part

    # When the temperature moves, and how far.
    near_equilibrium: float = 0.3  # the phases' step, and what the temperature adds to it, over the separation
    near_equilibrium_if_cautious: float = 0.003  # a cautious attempt waits until the phases have all but converged
    near_equilibrium_growth: float = 10.0  # a seed that is to grow more may overshoot, which only G/RT would show
    max_step_K: float = 20.0
    cautious_step_K: float = 2.0  # the one step that a cautious attempt takes before it holds the temperature,
    hold_beyond_K: float = 0.1  # unless the root is then closer than this

    # The trust region.
    max_drained: float = 0.95  # of a phase, in one step
    max_step_ln_w: float = 5.0
    backtracking: float = 3.0  # a step that went uphill is tried again this much shorter
    allowed_rise: Tolerance = Tolerance(1e-12, 2e-6)  # of G/RT, by rounding, in a step that counts as downhill
    min_part: Tolerance = Tolerance(1e-200, 1e-30)  # of a component in a phase, so that its logarithm is finite

    # Levenberg's damping of an indefinite Hessian.
    damp_from: int = 30  # iterations
    min_damping: float = 1e-3
    damping_factor: float = 4.0  # by which it grows, and is eased off again

    # Converged after a step that is below all three.
    tolerance_ln_w: Tolerance = Tolerance(1e-5, 2e-3)
    tolerance_K: Tolerance = Tolerance(1e-4, 2e-2)
    tolerance_growth: float = 0.5  # the relative change in a phase's amount

    # A phase vanishes if it merges with another, or if it is a trace that the step would empty many times over.
    merged_separation: Tolerance = Tolerance(1e-4, 1e-2)
    trace_amount: float = 1e-5  # as a part of the whole
    emptied_times: float = 1e4
    keep_trace_iterations: int = 2  # so that a small seed has time to find its composition


class QuickPass(NamedTuple):
    """One pass of the quick test."""

    steps: Any  # of each trial phase
    is_second: Any


class SplitAttempt(NamedTuple):
    """One attempt at a split. Each starts anew, from the state that the stability test left."""

    max_iterations: Any
    retest_on_failure: Any = False  # a good seed nearly always converges in time, so get a better from the full test
    cautious: Any = False  # the earlier attempts have failed (see `split.py`)


class ScheduleOptions(NamedTuple):
    """The attempts that a row gets at each stage (`batching/queues.py`). It is given up after the last."""

    quick_test: tuple[QuickPass, ...] = (QuickPass(4, is_second=False), QuickPass(21, is_second=True))
    full_test: tuple[int, ...] = (30, 400, 5000)  # iterations; a plait point takes thousands
    float32_full_test: tuple[int, ...] = (12, 24)  # iterations; with `presolve`, these come first
    split: tuple[SplitAttempt, ...] = (
        SplitAttempt(7),
        SplitAttempt(26, retest_on_failure=True),
        SplitAttempt(400, retest_on_failure=True, cautious=True),
    )
    presolved_split: tuple[SplitAttempt, ...] = (SplitAttempt(3), SplitAttempt(8), *split[1:])  # from a better seed
    max_visits: int = 40  # of one row to all stages together, which ends any cycle between them
