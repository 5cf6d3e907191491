"""Where the iteration for several liquids starts (see `split.py`)."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import lax

from fpjax.models.activity import ActivityModel, Scalar, Vector, ln_gamma
from fpjax.solve.stability.trial import secant_reach
from fpjax.solve.system import Count, Partition, in_float32

LARGEST_SEED = 0.9  # of the whole amount
# Of a third or later liquid. Near a plait point a smaller one moves the Gibbs energy by less than rounding, and strays.
SMALLEST_LATER_SEED = 1e-3
SEED_ITERATIONS = 3
SUBSTITUTIONS, PLAIN_SUBSTITUTIONS = 12, 2
LONGEST_EXTRAPOLATION = 12.0  # in steps
CONCAVE_EXTRAPOLATION = 8.0  # where the steps grow, as two liquids draw apart, and the secant would point back
LONGEST_LEAP = 1.0  # in ln K
CLEARLY_LOWER = 1e-5  # in G/RT: more than float32 rounds away
LARGEST_LN_RATIO = 30.0


def seeded(z: Vector, partition: Partition, incipient: Vector) -> Partition:
    """Draw the last liquid from the others. `incipient` is its ln(w / z)."""
    ratio = jnp.exp(incipient)
    amount = jnp.where(ratio > 1, (z * ratio - 1) / (ratio - 1), 0).max().clip(0, LARGEST_SEED)
    for _ in range(SEED_ITERATIONS):
        amount = jnp.clip(_rachford_rice(z, ratio, amount), amount / 2, LARGEST_SEED)
    if len(partition) > 2:
        amount = jnp.maximum(amount, SMALLEST_LATER_SEED)
    drawn, left = amount * ratio, 1 - amount
    return jnp.concatenate([partition[:-1] * left, drawn[None]]) / (drawn + left)


class _Substitution(NamedTuple):
    partition: Partition
    best: Partition  # with the lowest Gibbs energy so far
    gibbs: Scalar
    ln_ratio: Vector  # that the last step proposed, and the imbalance that it came from
    imbalance: Vector


def substituted(model: ActivityModel, kelvin: Scalar, z: Vector, seed: Partition, gibbs: Scalar) -> Partition:
    """A better seed of two liquids, by successive substitution in float32: K = γ in the first / γ in the second.

    These steps, with Anderson's acceleration, cost a seventh of Newton's, and leave it about three to take. The seed
    stays as it is unless they end below `gibbs`, the energy of the single liquid.
    """
    model, kelvin, z, start, gibbs = in_float32((model, kelvin, z, seed, gibbs))
    excess_gibbs = model.excess_gibbs(kelvin)

    def advance(step: Count, last: _Substitution) -> _Substitution:
        amounts = last.partition @ z
        w_over_z = last.partition / amounts[:, None]
        ln_gammas = jax.vmap(lambda w: ln_gamma(excess_gibbs, w))(w_over_z * z)
        potentials = jnp.log(w_over_z) + ln_gammas
        energy = (last.partition * potentials).sum(axis=0) @ z
        ln_ratio, imbalance = ln_gammas[0] - ln_gammas[1], potentials[0] - potentials[1]
        reach = secant_reach(last.partition[0] * last.partition[1] * z, imbalance, imbalance - last.imbalance)
        lower = energy < last.gibbs
        reach = jnp.where(lower & (reach < -1), CONCAVE_EXTRAPOLATION, reach.clip(0, LONGEST_EXTRAPOLATION))
        leap = jnp.where(step < PLAIN_SUBSTITUTIONS, 0, reach) * (ln_ratio - last.ln_ratio)
        ahead = ln_ratio + leap * jnp.minimum(1, LONGEST_LEAP / jnp.abs(leap).max())
        ratio, amount = jnp.exp(ahead.clip(-LARGEST_LN_RATIO, LARGEST_LN_RATIO)), amounts[1]
        for _step in range(2):
            amount = jnp.clip(_rachford_rice(z, ratio, amount), amount / 4, (3 + amount) / 4)
        drawn, left = amount * ratio, 1 - amount
        following = jnp.stack([left / (drawn + left), drawn / (drawn + left)])
        best, lowest = jnp.where(lower, last.partition, last.best), jnp.where(lower, energy, last.gibbs)
        return _Substitution(following, best, lowest, ln_ratio, imbalance)

    found = lax.fori_loop(jnp.int32(0), SUBSTITUTIONS, advance, _Substitution(start, start, gibbs, z, z))
    best = found.best.astype(seed.dtype)
    return jnp.where(found.gibbs < gibbs - CLEARLY_LOWER, best / best.sum(axis=0), seed)


def _rachford_rice(z: Vector, ratio: Vector, amount: Scalar) -> Scalar:
    """Newton's step toward the amount β in Σ z_i (K_i - 1) / (1 + β (K_i - 1)) = 0 (Rachford and Rice, 1952)."""
    terms = (ratio - 1) / (1 + amount * (ratio - 1))
    return amount + (z @ terms) / (z @ terms**2)
