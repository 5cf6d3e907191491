"""The flash point as a JAX function. Derivatives come from the equations at the solution, not from the iteration.

Where F(u, p) = 0 fixes the unknowns u, the implicit function theorem gives du/dp = -(∂F/∂u)⁻¹ ∂F/∂p.
"""

import functools
import math
from typing import Any, Literal, NamedTuple

import jax
import jax.numpy as jnp
from jax import lax
from jaxtyping import Array, Float, Int

from fpjax.models.activity import Scalar, Vector, ln_gamma
from fpjax.models.criteria import FLASH, Criterion
from fpjax.solve.batching.batch import Batch, Solution, solve_batch
from fpjax.solve.linear import inverse
from fpjax.solve.precision import solver_settings
from fpjax.solve.system import ANY_KELVIN, Count, KernelPlan, Partition, Step, System


@solver_settings()
@functools.partial(jax.jit, static_argnames="split")
def flash_point(system: System, x: Float[Array, "... n"], split: bool = True) -> Float[Array, "..."]:
    """Kelvin, for mole fractions `x`. NaN where there is no flash point or the solver failed."""
    system = jax.tree.map(lambda leaf: jnp.asarray(leaf, x.dtype), system)
    n = x.shape[-1]
    amounts = x.reshape(-1, n)
    usable = (amounts >= 0).all(axis=1) & jnp.isfinite(amounts).all(axis=1) & (amounts > 0).any(axis=1)
    z = jnp.where(usable[:, None], amounts, 1)
    z /= z.sum(axis=1, keepdims=True)

    max_phases = 1 if not split or n == 1 else 3 if n <= 3 else 4
    one_mixture = jax.tree.map(lambda leaf: lax.stop_gradient(leaf)[None], (system, z))
    solution = jax.tree.map(lambda leaf: leaf[0], _solver(max_phases)(*one_mixture))

    # Rows without an answer get a harmless one here, so that they cannot spoil the others' derivatives.
    found = usable & (solution.step == Step.SOLVED) & ~solution.boils
    kelvin = jnp.where(found, solution.kelvin, ANY_KELVIN)
    kelvin = jax.vmap(functools.partial(as_root, FLASH, system))(z, kelvin, solution.partition, solution.phases, found)
    unknown = jnp.where(found, 0, jnp.nan) * amounts.sum(axis=1)
    return (kelvin + unknown).reshape(x.shape[:-1])


@solver_settings()
def as_root(
    criterion: Criterion,
    system: System,
    z: Vector,
    kelvin: Scalar,
    partition: Partition,
    phases: Count,
    solved: Any = True,
) -> Scalar:
    """`kelvin` itself, with the derivatives that the implicit function theorem gives it. All gradients come from here.

    The unknowns are T and ln(amount in phase k / amount in the first) of each component. The equations are the
    criterion and equal activities. A row that is not `solved` gets derivatives of zero.
    """
    exists = (solved & (jnp.arange(1, len(partition), dtype=phases.dtype) < phases))[:, None]

    def equations(unknowns: Array) -> Array:
        kelvin, logits = unknowns[0], unknowns[1:].reshape(len(exists), z.size)
        weights = jnp.concatenate([jnp.ones_like(z)[None], jnp.exp(logits)])
        parts = weights / (1 + jnp.where(exists, weights[1:], 0).sum(axis=0, keepdims=True))
        w_over_z = parts / (parts @ z)[:, None]
        ln_gammas = jax.vmap(functools.partial(ln_gamma, system.model.excess_gibbs(kelvin)))(w_over_z * z[None])
        potentials = jnp.log(w_over_z) + ln_gammas
        residual = criterion.residual(z * jnp.exp(potentials[0]), system.vapor.saturation()(kelvin))
        residual = jnp.where(solved, residual, kelvin - ANY_KELVIN)
        return jnp.concatenate([residual[None], jnp.where(exists, potentials[1:] - potentials[:1], logits).ravel()])

    logits = jnp.where(exists, jnp.log(partition[1:]) - jnp.log(partition[:1]), 0)
    root = jnp.concatenate([kelvin[None], logits.ravel()])
    return lax.custom_root(
        equations,
        root,
        lambda _, known: known,
        lambda linear, y: (inverse(jax.jacfwd(linear)(y)) * y[None]).sum(axis=1),
    )[0]


class Roots(NamedTuple):
    """Solved rows, each with its own system, along the first axis."""

    systems: System
    z: Float[Array, "rows n"]
    kelvin: Float[Array, " rows"]
    partition: Float[Array, "rows phases n"]
    phases: Int[Array, " rows"]


def gradients(roots: Roots, by: Literal["z", "systems"]) -> Any:
    """Each row's gradient to one of its fields: that of its flash point, or of its boiling point if that came first."""
    return jax.vmap(jax.grad(functools.partial(as_root, FLASH), Roots._fields.index(by)))(*roots)


def _lanes_for(systems: System, max_phases: int) -> int:
    """Rows at a time: enough to outweigh the start of each compiled loop, and few enough for a CPU's cache."""
    parameters = sum(math.prod(leaf.shape[1:]) for leaf in jax.tree.leaves(systems))
    return (1008 if max_phases == 1 else 240) if parameters < 300 else 48 if parameters < 3000 else 16


@functools.cache
def _solver(max_phases: int) -> jax.custom_batching.custom_vmap:
    """Solves [mixtures, rows, n] compositions. Under `vmap` it takes the new axis as more rows, or more mixtures."""

    @jax.custom_batching.custom_vmap
    def solve(systems: System, z: Float[Array, "mixtures rows n"]) -> Solution:
        mixtures, rows, n = z.shape
        count = mixtures * rows
        lanes = max(1, min(count, _lanes_for(systems, max_phases)))
        taken = jnp.minimum(jnp.arange(max(1, -(-count // lanes)) * lanes, dtype=jnp.int32), count - 1)
        padded = jnp.pad(z.reshape(count, n), [(0, len(taken) - count), (0, 0)], constant_values=1 / n)
        solution = solve_batch(
            Batch(systems, taken // max(rows, 1), padded, jnp.int32(count), FLASH), KernelPlan(max_phases, lanes)
        )
        return jax.tree.map(lambda leaf: leaf[:count].reshape(mixtures, rows, *leaf.shape[1:]), solution)

    @solve.def_vmap
    @solver_settings()
    def solve_many(size: int, batched: list, systems: System, z: Array) -> tuple[Solution, Solution]:
        def spread(leaf: Array, has_axis: bool) -> Array:
            return leaf if has_axis else jnp.broadcast_to(leaf, (size, *leaf.shape))

        z = spread(z, batched[1])
        _, mixtures, rows, n = z.shape
        if any(jax.tree.leaves(batched[0])):
            systems = jax.tree.map(
                lambda leaf, has_axis: lax.collapse(spread(leaf, has_axis), 0, 2), systems, batched[0]
            )
            solution = solve(systems, lax.collapse(z, 0, 2))
            solution = jax.tree.map(lambda leaf: leaf.reshape(size, mixtures, *leaf.shape[1:]), solution)
        else:
            solution = solve(systems, z.swapaxes(0, 1).reshape(mixtures, size * rows, n))
            solution = jax.tree.map(lambda a: a.reshape(mixtures, size, rows, *a.shape[2:]).swapaxes(0, 1), solution)
        return solution, jax.tree.map(lambda _: True, solution)

    return solve
