"""Several phases and their flash point, solved together.

    w_ik γ_i(w_k, T) = a_i in every phase k,    Σ_k β_k w_ik = z_i,    ln Σ a_i r_i(T) = 0

β_k is the amount of phase k (Michelsen, 1982, part II; with the flash criterion, Liaw and others, 2008).

Far from equilibrium the iteration lowers the Gibbs energy at a fixed temperature, which keeps it off the trivial
solution. Near equilibrium the temperature joins in, and it is Newton's method on all equations at once.

The last attempt at a row is *cautious*. A missing phase may have prevented convergence, since without that phase there
may be no root. So it takes one short step in temperature. Unless that ends close to the root, it holds the temperature
there, and hands the phases to the stability test.
"""

from collections.abc import Callable
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import lax
from jaxtyping import Array, Bool, Float

from fpjax.models.activity import ActivityModel, Scalar, Vector
from fpjax.models.criteria import Criterion
from fpjax.solve.options import SplitAttempt, SplitOptions
from fpjax.solve.seed import refine_seed, seed_new_phase
from fpjax.solve.system import COLDEST_K, HOTTEST_K, Count, Flag, Partition, PerPhase, State, Step, System
from fpjax.solve.transfer import newton_transfer

OPTIONS = SplitOptions()
_TINY = 1e-30  # keeps a denominator from zero


class _Iterate(NamedTuple):
    iteration: Count
    kelvin: Scalar
    temperature_held: Flag
    partition: Partition  # to evaluate next
    is_seed: Flag  # `partition` is a seed that has yet to be accepted, so there is no step to go back on
    accepted: Partition  # the last one that went downhill
    gibbs: Scalar  # the energy that `partition` has to get below; infinite if any will do
    radius: Scalar  # of the trust region: how far the next step may go
    last_length: Scalar  # how far the last step went
    damping: Scalar
    slope: Scalar
    ln_gamma: Vector
    converged: Flag
    vanishing: Bool[Array, " phases"]


def solve_split(
    criterion: Criterion, system: System, z: Vector, state: State, attempt: SplitAttempt, *, phases: int, presolve: bool
) -> State:
    """Move a row on to QUICK_TEST, to RESUME_SPLIT with one phase fewer, or back to FULL_TEST for a better seed.

    If none of these happens within the `attempt`, the row is left as it was.
    """
    saturation = system.vapor.saturation()

    def residual(activities: Vector, kelvin: Scalar) -> Scalar:
        return criterion.residual(activities, saturation(kelvin))

    existing = state.partition[:phases]
    adds_phase, gibbs = state.step != Step.RESUME_SPLIT, z @ state.ln_gamma + OPTIONS.gibbs_error
    seed = seed_new_phase(z, existing, state.incipient)
    if presolve and phases == 2:
        seed = refine_seed(system.model, state.kelvin, z, seed, gibbs)
    first = _Iterate(
        iteration=jnp.int32(0),
        kelvin=state.kelvin,
        temperature_held=state.temperature_held,
        partition=jnp.where(adds_phase, seed, existing),
        is_seed=adds_phase,
        accepted=existing,
        gibbs=jnp.where(adds_phase, gibbs, jnp.inf),
        radius=jnp.ones_like(state.kelvin),
        last_length=jnp.ones_like(state.kelvin),
        damping=jnp.zeros_like(state.kelvin),
        slope=state.slope,
        ln_gamma=state.ln_gamma,
        converged=jnp.array(False),
        vanishing=jnp.zeros(phases, bool),
    )
    last = lax.while_loop(
        lambda last: ~last.converged & ~last.vanishing.any() & (last.iteration < attempt.max_iterations),
        lambda last: _advance(system.model, residual, z, attempt.cautious, state.kelvin, last),
        first,
    )

    # A single phase was unstable at its own flash point, so there is no going back to one.
    loses_phase = last.vanishing.any() & (phases > 2)
    partition = jnp.where(loses_phase, _without(last.partition, last.vanishing), last.partition)
    moved = State(
        step=jnp.where(loses_phase, Step.RESUME_SPLIT, Step.QUICK_TEST).astype(jnp.int32),
        phases=state.phases - loses_phase,
        kelvin=last.kelvin,
        temperature_held=last.temperature_held,
        slope=last.slope,
        margin=state.margin,
        ln_gamma=last.ln_gamma,
        partition=jnp.concatenate([partition, state.partition[phases:]]),
        incipient=jnp.zeros_like(z),
    )
    # The quick test's incipient phase is rough. If the split fails from it, the full test finds a better one.
    retest = (state.step == Step.SPLIT_AFTER_QUICK_TEST) & ~last.converged & (loses_phase | attempt.retest_on_failure)
    state = state._replace(
        step=jnp.where(retest, Step.FULL_TEST, state.step).astype(jnp.int32), phases=state.phases - retest
    )
    return jax.tree.map(lambda new, old: jnp.where((last.converged | loses_phase) & ~retest, new, old), moved, state)


def _without(partition: Partition, vanishing: Bool[Array, " phases"]) -> Partition:
    """Put the last phase in the place of the vanishing one."""
    kept = jnp.where(vanishing[:-1, None], partition[-1], partition[:-1])
    return jnp.concatenate([kept / kept.sum(axis=0), jnp.zeros_like(kept[:1])])


def _advance(
    model: ActivityModel, residual: Callable, z: Vector, cautious: Flag, start_K: Scalar, last: _Iterate
) -> _Iterate:
    """One Newton step from `last.partition` or, if that turns out to lie uphill, a step back."""
    kelvin, partition = last.kelvin, last.partition
    step = newton_transfer(model, kelvin, z, partition, last.damping)
    length, length_per_kelvin = jnp.sqrt((step.w * step.ln_w_change**2).sum(axis=-1).max(axis=-1))
    separation = _separation(step.w)
    near = jnp.where(cautious, OPTIONS.near_equilibrium_if_cautious, OPTIONS.near_equilibrium)
    near_equilibrium = step.definite & (length < near * separation.min())
    near_equilibrium &= (step.growth[0].max() < OPTIONS.near_equilibrium_growth) & (last.damping == 0)

    # The change in temperature, with the phases following it in equilibrium.
    def residual_at(shift_K: Scalar) -> Scalar:
        return residual(z * jnp.exp(_shifted(step.ln_gamma, shift_K)), kelvin + shift_K)

    value, slope = jax.jvp(residual_at, (jnp.zeros_like(kelvin),), (jnp.ones_like(kelvin),))
    newton_K = jnp.where(slope > 0, -value / slope, -jnp.sign(value) * OPTIONS.max_step_K)
    limit_K = jnp.where(cautious, OPTIONS.cautious_step_K, OPTIONS.max_step_K)
    limit_K = jnp.minimum(limit_K, OPTIONS.near_equilibrium * separation.min() / length_per_kelvin)
    held = cautious & (kelvin != start_K) & (jnp.abs(newton_K) > OPTIONS.hold_beyond_K)
    shift_K = jnp.where(near_equilibrium & ~held, jnp.clip(newton_K, -limit_K, limit_K), 0)
    growth, ln_w_change = _shifted(step.growth, shift_K), _shifted(step.ln_w_change, shift_K)

    # The part of the step that empties no phase, and carries none past another.
    radius, max_drained = jnp.minimum(last.radius, separation.min()), OPTIONS.max_drained
    fraction = jnp.minimum(max_drained / jnp.maximum(-growth.min(), max_drained), radius / (length + _TINY))

    small = jnp.abs(ln_w_change).max() < OPTIONS.tolerance_ln_w.at(z)
    small &= held | (jnp.abs(newton_K) < OPTIONS.tolerance_K.at(z))
    small &= jnp.abs(growth).max() < OPTIONS.tolerance_growth
    merged = separation < OPTIONS.merged_separation.at(z)
    emptied = (growth == growth.min()) & (growth < -OPTIONS.emptied_times) & (partition @ z < OPTIONS.trace_amount)
    emptied &= last.iteration > OPTIONS.keep_trace_iterations
    forward = _Iterate(
        iteration=last.iteration + 1,
        kelvin=jnp.clip(kelvin + fraction * shift_K, COLDEST_K, HOTTEST_K),
        temperature_held=held,
        partition=_moved(partition, step.w, fraction * growth, fraction * ln_w_change),
        is_seed=jnp.array(False),
        accepted=partition,
        gibbs=jnp.where(near_equilibrium, jnp.inf, step.gibbs),  # energies at two temperatures cannot be compared
        radius=jnp.minimum(2 * last.radius, 1),
        last_length=fraction * length,
        damping=_next_damping(last, step.definite),
        slope=slope,
        ln_gamma=_shifted(step.ln_gamma, fraction * shift_K),
        converged=near_equilibrium & small & ~merged.any(),
        vanishing=jnp.where(merged.any(), merged, emptied),
    )
    downhill = step.gibbs <= last.gibbs + OPTIONS.allowed_rise.at(z)
    return jax.tree.map(lambda new, old: jnp.where(downhill, new, old), forward, _backtracked(last))


def _next_damping(last: _Iterate, definite: Flag) -> Scalar:
    """A pivot near zero swamps an indefinite step, which can then stall far from any minimum.

    So an iteration that takes long has its Hessian damped until it is definite, and then eased off again.
    """
    raised = jnp.maximum(OPTIONS.damping_factor * last.damping, OPTIONS.min_damping)
    raised = jnp.where(last.iteration < OPTIONS.damp_from, 0, raised)
    eased = jnp.where(last.damping > OPTIONS.min_damping, last.damping / OPTIONS.damping_factor, 0)
    return jnp.where(definite, eased, raised)


def _shifted(value_and_slope: Float[Array, "2 ..."], shift_K: Scalar) -> Array:
    return value_and_slope[0] + shift_K * value_and_slope[1]


def _moved(partition: Partition, w: PerPhase, growth: Float[Array, " phases"], ln_w_change: PerPhase) -> Partition:
    """Amounts move linearly and compositions exponentially: each then lands well from orders of magnitude away."""
    factor = jnp.exp(jnp.clip(ln_w_change, -OPTIONS.max_step_ln_w, OPTIONS.max_step_ln_w))
    moved = partition * factor * ((1 + growth) / (w * factor).sum(axis=1))[:, None]
    return jnp.maximum(moved / moved.sum(axis=0), OPTIONS.min_part.at(w))


def _backtracked(last: _Iterate) -> _Iterate:
    """Go back, to take a shorter step. A seed has nothing to go back to, so it is made smaller."""
    # At the same equilibrium ratios, so that it nears the incipient phase even where it had drawn all of a trace.
    smaller = jnp.concatenate([last.partition[:-1], OPTIONS.seed_shrinking * last.partition[-1:]])
    return last._replace(
        iteration=last.iteration + 1,
        partition=jnp.where(last.is_seed, smaller / smaller.sum(axis=0), last.accepted),
        radius=jnp.where(last.is_seed, last.radius, last.last_length / OPTIONS.backtracking),
    )


def _separation(w: PerPhase) -> Float[Array, " phases"]:
    """How far each phase is from the nearest one before it, in the metric of ideal mixing."""
    gaps = jnp.sqrt((2 * (w[:, None] - w) ** 2 / (w[:, None] + w + _TINY)).sum(axis=-1))
    return jnp.where(jnp.arange(len(w))[:, None] > jnp.arange(len(w)), gaps, jnp.inf).min(axis=1)
