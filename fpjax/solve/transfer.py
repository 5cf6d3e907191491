"""Newton's step toward equal activities in several phases: what to move from each to the others.

The Gibbs energy G/RT = Σ_k Σ_i n_ik ln(w_ik γ_ik) is least where each component's ln(w γ) is the same in every phase
k. Phase k adds (δ_ij / w_i - 1 + ∂ ln γ_i / ∂n_j) / n_k to its Hessian (Michelsen, 1982, part II).
"""

import functools
from typing import NamedTuple

import jax
import jax.numpy as jnp
from jaxtyping import Array, Bool, Float

from fpjax.models.activity import ActivityModel, Scalar, Vector, ln_gamma
from fpjax.solve.linear import solve_downhill
from fpjax.solve.system import Partition, PerPhase


class Transfer(NamedTuple):
    """One Newton step. A first axis of 2 holds the step at a fixed temperature, then its change per kelvin."""

    w: PerPhase  # the compositions before the step
    gibbs: Scalar  # their Gibbs energy over RT, less that of an ideal liquid
    growth: Float[Array, "2 phases"]  # the relative change in each phase's amount
    ln_w_change: Float[Array, "2 phases n"]
    ln_gamma: Float[Array, "2 n"]  # ln(a / z), which the phases then share
    definite: Bool[Array, ""]  # whether the Hessian is positive definite; if not, the step merely leads downhill


def newton_transfer(model: ActivityModel, kelvin: Scalar, z: Vector, partition: Partition, damping: Scalar) -> Transfer:
    """The step from `partition`. `damping` is added to the Hessian, in units of its ideal part (Levenberg, 1944)."""
    w_over_z = partition / (partition @ z)[:, None]
    w = w_over_z * z
    ln_gammas, by_kelvin, by_amount = _linearize(model, kelvin, w)
    potentials = jnp.log(w_over_z) + ln_gammas
    change, shared, definite = _equalize(partition, w, jnp.stack([potentials, by_kelvin]), by_amount, damping)
    growth = (w * change).sum(axis=-1)
    return Transfer(w, (partition * potentials).sum(axis=0) @ z, growth, change - growth[..., None], shared, definite)


def _linearize(model: ActivityModel, kelvin: Scalar, w: PerPhase) -> tuple[PerPhase, PerPhase, Array]:
    """Each phase's ln γ, with its derivatives to temperature and to the amounts in one mole."""

    def at(kelvin: Scalar, x: Vector) -> tuple[Vector, Array]:
        ln_gammas, along = jax.linearize(functools.partial(ln_gamma, model.excess_gibbs(kelvin)), x)
        return ln_gammas, jax.vmap(along)(jnp.eye(x.size, dtype=x.dtype) - x)

    def of_one(x: Vector) -> tuple[Vector, Vector, Array]:
        return jax.jvp(lambda kelvin: at(kelvin, x), (kelvin,), (jnp.ones_like(kelvin),), has_aux=True)

    return jax.vmap(of_one)(w)


def _equalize(
    partition: Partition, w: PerPhase, potentials: Float[Array, "2 phases n"], by_amount: Array, damping: Scalar
) -> tuple[Array, Array, Array]:
    """The relative changes in each amount that make `potentials` equal in all phases, and their common value.

    The unknowns move each component between phase k and all before it. These conserve mass, and make the ideal part
    of the Hessian the identity however small an amount is.
    """
    phases, n = partition.shape
    index = jnp.arange(phases)[:, None]
    transfers, differences = [], []
    for k in range(1, phases):
        before = partition[:k].sum(axis=0)
        transfers.append((before * (index == k) - partition[k] * (index < k)) / (before + partition[k]))
        differences.append(jnp.where(index < k, -partition / before, index == k))
    transfer, difference = jnp.stack(transfers), jnp.stack(differences)

    coupling = (by_amount - 1) * w[:, None, :]
    size = (phases - 1) * n
    blocks = (difference[:, :, :, None, None] * coupling[:, :, None, :] * transfer.swapaxes(0, 1)[:, None]).sum(axis=1)
    imbalance = (difference * potentials[:, None]).sum(axis=2).reshape(2, size)
    hessian = (1 + damping) * jnp.eye(size, dtype=w.dtype) + blocks.reshape(size, size)
    solution, definite = solve_downhill(hessian, -imbalance.T)
    change = (solution.T.reshape(2, phases - 1, 1, n) * transfer).sum(axis=1)
    equalized = potentials + (coupling * change[:, :, None, :]).sum(axis=-1)
    return change, (partition * equalized).sum(axis=1), definite
