"""The seed: the first estimate of a split, from which the iteration in `split.py` starts."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
from jax import lax

from fpjax.models.activity import ActivityModel, Scalar, Vector, ln_gamma
from fpjax.solve.options import SeedOptions
from fpjax.solve.precision import in_float32
from fpjax.solve.stability.trial import secant_steps
from fpjax.solve.system import Count, Partition

OPTIONS = SeedOptions()


def seed_new_phase(z: Vector, partition: Partition, incipient: Vector) -> Partition:
    """Fill the last phase, which is empty, from the others. `incipient` is its ln(w / z)."""
    k = jnp.exp(incipient)
    amount = jnp.where(k > 1, (z * k - 1) / (k - 1), 0).max().clip(0, OPTIONS.max_amount)
    for _ in range(OPTIONS.rachford_rice_iterations):
        amount = jnp.clip(_rachford_rice(z, k, amount), amount / 2, OPTIONS.max_amount)
    if len(partition) > 2:
        amount = jnp.maximum(amount, OPTIONS.min_later_amount)
    drawn, left = amount * k, 1 - amount
    return jnp.concatenate([partition[:-1] * left, drawn[None]]) / (drawn + left)


class _Substitution(NamedTuple):
    partition: Partition  # to evaluate next
    best: Partition  # with the lowest Gibbs energy so far
    gibbs: Scalar  # that energy
    ln_k: Vector  # that the last step proposed
    imbalance: Vector  # the difference in ln(w γ) between the phases, before the last step


def refine_seed(model: ActivityModel, kelvin: Scalar, z: Vector, seed: Partition, gibbs: Scalar) -> Partition:
    """A better seed of two phases, by successive substitution in float32: K = γ in the first / γ in the second.

    These steps, with Anderson's acceleration, cost a seventh of Newton's, and leave it about three to take. The seed
    stays as it is unless they end below `gibbs`, the energy of the single phase.
    """
    model, kelvin, z, start, gibbs = in_float32((model, kelvin, z, seed, gibbs))
    excess_gibbs = model.excess_gibbs(kelvin)

    def advance(step: Count, last: _Substitution) -> _Substitution:
        amounts = last.partition @ z
        w_over_z = last.partition / amounts[:, None]
        ln_gammas = jax.vmap(lambda w: ln_gamma(excess_gibbs, w))(w_over_z * z)
        potentials = jnp.log(w_over_z) + ln_gammas
        energy = (last.partition * potentials).sum(axis=0) @ z
        ln_k, imbalance = ln_gammas[0] - ln_gammas[1], potentials[0] - potentials[1]
        steps = secant_steps(last.partition[0] * last.partition[1] * z, imbalance, imbalance - last.imbalance)
        lower = energy < last.gibbs
        steps = jnp.where(lower & (steps < -1), OPTIONS.concave_extrapolation, steps.clip(0, OPTIONS.max_extrapolation))
        extrapolation = jnp.where(step < OPTIONS.plain_substitutions, 0, steps) * (ln_k - last.ln_k)
        ahead = ln_k + extrapolation * jnp.minimum(1, OPTIONS.max_extrapolation_ln_k / jnp.abs(extrapolation).max())
        k, amount = jnp.exp(ahead.clip(-OPTIONS.max_ln_k, OPTIONS.max_ln_k)), amounts[1]
        for _step in range(2):
            amount = jnp.clip(_rachford_rice(z, k, amount), amount / 4, (3 + amount) / 4)
        drawn, left = amount * k, 1 - amount
        following = jnp.stack([left / (drawn + left), drawn / (drawn + left)])
        best, lowest = jnp.where(lower, last.partition, last.best), jnp.where(lower, energy, last.gibbs)
        return _Substitution(following, best, lowest, ln_k, imbalance)

    found = lax.fori_loop(jnp.int32(0), OPTIONS.substitutions, advance, _Substitution(start, start, gibbs, z, z))
    best = found.best.astype(seed.dtype)
    return jnp.where(found.gibbs < gibbs - OPTIONS.min_gibbs_gain, best / best.sum(axis=0), seed)


def _rachford_rice(z: Vector, k: Vector, amount: Scalar) -> Scalar:
    """Newton's step toward the amount β in Σ z_i (K_i - 1) / (1 + β (K_i - 1)) = 0 (Rachford and Rice, 1952)."""
    terms = (k - 1) / (1 + amount * (k - 1))
    return amount + (z @ terms) / (z @ terms**2)
