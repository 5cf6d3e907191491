"""Small linear systems, by elementwise operations that run across many mixtures at once."""

import jax.numpy as jnp
from jax import lax
from jaxtyping import Array, Bool, Float

UNROLLED_UP_TO = 4  # unknowns; a larger system is solved in a loop, which compiles faster


def solve_downhill(
    matrix: Float[Array, "m m"], right: Float[Array, "m k"]
) -> tuple[Float[Array, "m k"], Bool[Array, ""]]:
    """Solve with a Hessian (scaled by any positive diagonals), and say whether it was positive definite.

    Gauss-Jordan elimination. A pivot that is not positive is made so, which turns a Newton step into a way downhill.
    """
    size = len(matrix)
    smallest = 10 * jnp.finfo(matrix.dtype).eps

    def eliminate(carry: tuple, row: Array, column: Array, pivot: Array) -> tuple:
        k, table, definite = carry
        row = row / jnp.maximum(jnp.abs(pivot), smallest)
        table = jnp.where((jnp.arange(size) == k)[:, None], row, table - column[:, None] * row)
        return k + 1, table, definite & (pivot > smallest)

    def eliminate_next(carry: tuple) -> tuple:
        k, table, _ = carry
        on_row, on_column = jnp.arange(size) == k, jnp.arange(table.shape[1]) == k
        row = jnp.where(on_row[:, None], table, 0).sum(axis=0)
        return eliminate(carry, row, jnp.where(on_column, table, 0).sum(axis=1), jnp.where(on_column, row, 0).sum())

    carry: tuple = (0, jnp.concatenate([matrix, right], axis=1), jnp.array(True))
    if size <= UNROLLED_UP_TO:
        for k in range(size):
            table = carry[1]
            carry = eliminate(carry, table[k], table[:, k], table[k, k])
    else:
        carry = lax.while_loop(lambda carry: carry[0] < size, eliminate_next, carry)
    return carry[1][:, size:], carry[2]


def inverse(matrix: Float[Array, "m m"]) -> Float[Array, "m m"]:
    """By Gauss-Jordan elimination with partial pivoting. Unlike LAPACK's, it can be stored in a compiled kernel."""
    size = len(matrix)
    index = jnp.arange(size, dtype=jnp.int32)

    def eliminate(table: Array, k: Array) -> tuple[Array, None]:
        pivot = lax.argmax(jnp.where(index >= k, jnp.abs(table[:, k]), -1), 0, jnp.int32)
        row = table[pivot] / table[pivot, k]
        table = jnp.where((index == pivot)[:, None], table[k][None], table)
        return jnp.where((index == k)[:, None], row[None], table - table[:, k, None] * row[None]), None

    table = jnp.concatenate([matrix, jnp.eye(size, dtype=matrix.dtype)], axis=1)
    return lax.scan(eliminate, table, index)[0][:, size:]
