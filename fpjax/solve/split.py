"""Several liquids and their flash point, solved together.

    w_ik γ_i(w_k, T) = a_i in every liquid k,    Σ_k β_k w_ik = z_i,    ln Σ a_i r_i(T) = 0

β_k is the amount of liquid k (Michelsen, 1982, part II; with the flash criterion, Liaw and others, 2008).

Far from equilibrium the iteration holds the temperature and lowers the Gibbs energy, which keeps it off the trivial
solution. Near equilibrium the temperature joins in, and it is Newton's method on all equations at once.
"""

from collections.abc import Callable
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import lax
from jaxtyping import Array, Bool, Float

from fpjax.models.activity import ActivityModel, Scalar, Vector
from fpjax.models.criteria import Criterion
from fpjax.solve.seed import seeded, substituted
from fpjax.solve.system import COLDEST_K, HOTTEST_K, Count, Partition, State, Step, System, Tolerance
from fpjax.solve.transfer import PerLiquid, newton_transfer

LONGEST_STEP_K = 20.0
SEED_SHRINKING = 0.3  # of a seed that raised the Gibbs energy
RETEST_FROM = 20  # iterations, in which a good seed nearly always converges
LN_GAMMA_ERROR = 1e-9  # what the stage before leaves

# The temperature moves once the liquids' step is below this part of the distance between them, and moves them no
# further than that. A row that is allowed CAREFUL_FROM iterations has failed before, and waits for them to converge.
NEAR, NEAR_IF_CAREFUL, CAREFUL_FROM = 0.3, 0.003, 100
# That row may have failed for want of a liquid, without which there is no root. So it takes one short step in
# temperature. Unless that ends close to the root, the temperature is held there, and the liquids are tested.
CAREFUL_STEP_K, CLOSE_K = 2.0, 0.1
NEAR_GROWTH = 10.0  # a seed that is to grow more than this may overshoot, and only the Gibbs energy would tell

# The trust region.
MOST_DRAINED = 0.95  # of a liquid, in one step
LONGEST_DRIFT = 5.0  # of any ln w, in one step
BACKTRACKING = 3.0  # a step that went uphill is tried again this much shorter
ROUNDING = Tolerance(1e-12, 2e-6)  # how far G/RT may rise in a step that counts as downhill
SMALLEST_PART = Tolerance(1e-200, 1e-30)
STIFFEN_FROM, LEAST_STIFFENING, STIFFER = 30, 1e-3, 4.0  # see `_stiffening`
TINY = 1e-30  # keeps a denominator from zero

# The last step.
LAST_DRIFT, LAST_STEP_K, LAST_GROWTH = Tolerance(1e-5, 2e-3), Tolerance(1e-4, 2e-2), 0.5

# A liquid vanishes if it comes this close to another, or if it is a trace that the step would empty many times over.
MERGED = Tolerance(1e-4, 1e-2)
TRACE, OVERDRAWN, SETTLING_ITERATIONS = 1e-5, 1e4, 2


class _Search(NamedTuple):
    iteration: Count
    kelvin: Scalar
    partition: Partition
    fallback: Partition  # the last accepted partition, and its Gibbs energy
    gibbs: Scalar
    radius: Scalar  # how far the next step may go, and how far the last one went
    taken: Scalar
    stiffening: Scalar
    slope: Scalar
    ln_gamma: Vector
    converged: Bool[Array, ""]
    vanishing: Bool[Array, " liquids"]


def solve_split(
    criterion: Criterion,
    system: System,
    z: Vector,
    state: State,
    max_iterations: Count,
    *,
    liquids: int,
    presolve: bool,
) -> State:
    """Move a row on to QUICK_TEST, or to one liquid fewer. If neither happens in time, it is left as it was."""
    saturation = system.vapor.saturation()

    def residual(activities: Vector, kelvin: Scalar) -> Scalar:
        return criterion.residual(activities, saturation(kelvin))

    existing = state.partition[:liquids]
    is_new, gibbs = existing[-1].max() == 0, z @ state.ln_gamma + LN_GAMMA_ERROR
    seed = seeded(z, existing, state.incipient)
    if presolve and liquids == 2:
        seed = substituted(system.model, state.kelvin, z, seed, gibbs)
    search = _Search(
        iteration=jnp.int32(0),
        kelvin=state.kelvin,
        partition=jnp.where(is_new, seed, existing),
        fallback=existing,
        gibbs=jnp.where(is_new, gibbs, jnp.inf),
        radius=jnp.ones_like(state.kelvin),
        taken=jnp.ones_like(state.kelvin),
        stiffening=jnp.zeros_like(state.kelvin),
        slope=state.slope,
        ln_gamma=state.ln_gamma,
        converged=jnp.array(False),
        vanishing=jnp.zeros(liquids, bool),
    )
    search = lax.while_loop(
        lambda search: ~search.converged & ~search.vanishing.any() & (search.iteration < max_iterations),
        lambda search: _advance(system.model, residual, z, max_iterations >= CAREFUL_FROM, state.kelvin, search),
        search,
    )

    # A single liquid was unstable at its own flash point, so there is no going back to one.
    shrinks = search.vanishing.any() & (liquids > 2)
    partition = jnp.where(shrinks, _without(search.partition, search.vanishing), search.partition)
    moved = State(
        step=jnp.where(shrinks, Step.SPLIT, Step.QUICK_TEST).astype(jnp.int32),
        liquids=state.liquids - shrinks,
        kelvin=search.kelvin,
        slope=search.slope,
        margin=state.margin,
        ln_gamma=search.ln_gamma,
        partition=jnp.concatenate([partition, state.partition[liquids:]]),
        incipient=jnp.zeros_like(z),
    )
    # Only the quick test leaves a margin below zero. Its incipient liquid is rough, and the full test finds a better.
    retest = is_new & (state.margin < 0) & ~search.converged & (shrinks | (max_iterations >= RETEST_FROM))
    state = state._replace(
        step=jnp.where(retest, Step.TEST, state.step).astype(jnp.int32), liquids=state.liquids - retest
    )
    return jax.tree.map(lambda new, old: jnp.where((search.converged | shrinks) & ~retest, new, old), moved, state)


def _without(partition: Partition, vanishing: Bool[Array, " liquids"]) -> Partition:
    """Put the last liquid in the place of the vanishing one."""
    kept = jnp.where(vanishing[:-1, None], partition[-1], partition[:-1])
    return jnp.concatenate([kept / kept.sum(axis=0), jnp.zeros_like(kept[:1])])


def _advance(
    model: ActivityModel, residual: Callable, z: Vector, careful: Array, start_K: Scalar, search: _Search
) -> _Search:
    kelvin, partition = search.kelvin, search.partition
    step = newton_transfer(model, kelvin, z, partition, search.stiffening)
    length, length_per_kelvin = jnp.sqrt((step.w * step.drift**2).sum(axis=-1).max(axis=-1))
    separation = _separation(step.w)
    near = step.definite & (length < jnp.where(careful, NEAR_IF_CAREFUL, NEAR) * separation.min())
    near &= (step.growth[0].max() < NEAR_GROWTH) & (search.stiffening == 0)

    def residual_at(shift: Scalar) -> Scalar:
        return residual(z * jnp.exp(_shifted(step.ln_gamma, shift)), kelvin + shift)

    value, slope = jax.jvp(residual_at, (jnp.zeros_like(kelvin),), (jnp.ones_like(kelvin),))
    newton = jnp.where(slope > 0, -value / slope, -jnp.sign(value) * LONGEST_STEP_K)
    reach = jnp.minimum(jnp.where(careful, CAREFUL_STEP_K, LONGEST_STEP_K), NEAR * separation.min() / length_per_kelvin)
    held = careful & (kelvin != start_K) & (jnp.abs(newton) > CLOSE_K)
    shift = jnp.where(near & ~held, jnp.clip(newton, -reach, reach), 0)
    growth, drift = _shifted(step.growth, shift), _shifted(step.drift, shift)

    # The part of the step that empties no liquid, and carries none past another.
    radius = jnp.minimum(search.radius, separation.min())
    fraction = jnp.minimum(MOST_DRAINED / jnp.maximum(-growth.min(), MOST_DRAINED), radius / (length + TINY))

    small = (jnp.abs(drift).max() < LAST_DRIFT.at(z)) & (held | (jnp.abs(newton) < LAST_STEP_K.at(z)))
    small &= jnp.abs(growth).max() < LAST_GROWTH
    merged = separation < MERGED.at(z)
    drained = (growth == growth.min()) & (growth < -OVERDRAWN) & (partition @ z < TRACE)
    drained &= search.iteration > SETTLING_ITERATIONS
    accepted = _Search(
        iteration=search.iteration + 1,
        kelvin=jnp.clip(kelvin + fraction * shift, COLDEST_K, HOTTEST_K),
        partition=_moved(partition, step.w, fraction * growth, fraction * drift),
        fallback=partition,
        gibbs=jnp.where(near, jnp.inf, step.gibbs),  # energies at two temperatures cannot be compared
        radius=jnp.minimum(2 * search.radius, 1),
        taken=fraction * length,
        stiffening=_stiffening(search, step.definite),
        slope=jnp.where(held, jnp.nan, slope),
        ln_gamma=_shifted(step.ln_gamma, fraction * shift),
        converged=near & small & ~merged.any(),
        vanishing=jnp.where(merged.any(), merged, drained),
    )
    downhill = step.gibbs <= search.gibbs + ROUNDING.at(z)
    return jax.tree.map(lambda new, old: jnp.where(downhill, new, old), accepted, _retreated(search))


def _stiffening(search: _Search, definite: Bool[Array, ""]) -> Scalar:
    """A pivot near zero swamps an indefinite step, which can then stall far from any minimum.

    So a search that takes long has its Hessian stiffened until it is definite, and then eased off again.
    """
    stiffer = jnp.where(search.iteration < STIFFEN_FROM, 0, jnp.maximum(STIFFER * search.stiffening, LEAST_STIFFENING))
    eased = jnp.where(search.stiffening > LEAST_STIFFENING, search.stiffening / STIFFER, 0)
    return jnp.where(definite, eased, stiffer)


def _shifted(line: Float[Array, "2 ..."], kelvins: Scalar) -> Array:
    return line[0] + kelvins * line[1]


def _moved(partition: Partition, w: PerLiquid, growth: Float[Array, " liquids"], drift: PerLiquid) -> Partition:
    """Amounts move linearly and compositions exponentially: each then lands well from orders of magnitude away."""
    stretch = jnp.exp(jnp.clip(drift, -LONGEST_DRIFT, LONGEST_DRIFT))
    moved = partition * stretch * ((1 + growth) / (w * stretch).sum(axis=1))[:, None]
    return jnp.maximum(moved / moved.sum(axis=0), SMALLEST_PART.at(w))


def _retreated(search: _Search) -> _Search:
    """Go back, to take a shorter step. A seed has no step to go back to, so it is made smaller."""
    seeding = search.fallback[-1].max() == 0
    # At the same equilibrium ratios, so that it nears the incipient liquid even where it had drawn all of a trace.
    smaller = jnp.concatenate([search.partition[:-1], SEED_SHRINKING * search.partition[-1:]])
    return search._replace(
        iteration=search.iteration + 1,
        partition=jnp.where(seeding, smaller / smaller.sum(axis=0), search.fallback),
        radius=jnp.where(seeding, search.radius, search.taken / BACKTRACKING),
    )


def _separation(w: PerLiquid) -> Float[Array, " liquids"]:
    """How far each liquid is from the nearest one before it, in the metric of ideal mixing."""
    gaps = jnp.sqrt((2 * (w[:, None] - w) ** 2 / (w[:, None] + w + TINY)).sum(axis=-1))
    return jnp.where(jnp.arange(len(w))[:, None] > jnp.arange(len(w)), gaps, jnp.inf).min(axis=1)
