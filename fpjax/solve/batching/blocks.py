"""Applies a function of one system and one row to a batch, a block of rows at a time."""

import functools
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import jax
import jax.numpy as jnp
from jax import Array, lax

from fpjax.solve.lanes.transform import side_by_side
from fpjax.solve.system import Count, System


@dataclass(frozen=True, eq=False)
class Blocks:
    """A block has `lanes` rows. Row i is of system `mixture[i]`; past `length` is padding."""

    systems: System
    mixture: Array
    length: Count
    lanes: int

    def map(self, function: Callable[..., Any], *rows: Any) -> Any:
        """`function(system, *row)` for every row."""

        @jax.jit  # traced once, for its shapes and for the loop
        def block(start: Count) -> Any:
            own = functools.partial(lax.dynamic_slice_in_dim, start_index=start, slice_size=self.lanes)
            arguments = jax.tree.map(lambda leaf: jnp.moveaxis(own(leaf), 0, -1), rows)
            results = self.call(function, own(self.mixture), *arguments)
            return jax.tree.map(lambda leaf: jnp.moveaxis(leaf, -1, 0), results)

        def store(index: Count, results: Any) -> Any:
            update = functools.partial(lax.dynamic_update_slice_in_dim, start_index=index * self.lanes, axis=0)
            return jax.tree.map(update, results, block(index * self.lanes))

        shapes = jax.eval_shape(block, self.length)
        blank = jax.tree.map(lambda leaf: jnp.zeros((len(self.mixture), *leaf.shape[1:]), leaf.dtype), shapes)
        return self.loop(self.length, store, blank)

    def loop(self, rows: Count, body: Callable[[Count, Any], Any], start: Any) -> Any:
        """Call `body(index, carry)` once for each block that so many `rows` fill."""
        return lax.fori_loop(jnp.int32(0), (rows + self.lanes - 1) // self.lanes, body, start)

    def call(self, function: Callable[..., Any], mixture: Array, *arguments: Any) -> Any:
        """`function` on one block, with a last axis of lanes. If the batch has only one system, all lanes share it."""
        systems = jax.tree.map(lambda leaf: _in_lanes(leaf, mixture), self.systems)
        return side_by_side(function)(systems, *arguments)


def _in_lanes(leaf: Array, mixture: Array) -> Array:
    if len(leaf) == 1:
        return jnp.moveaxis(leaf, 0, -1)
    return take(lax.collapse(leaf, 1), mixture).T.reshape(*leaf.shape[1:], len(mixture))


def take(array: Array, rows: Array) -> Array:
    """`array[rows]`, without a check of bounds."""
    return array.at[rows].get(mode="promise_in_bounds", wrap_negative_indices=False)


def put(array: Array, rows: Array, values: Array) -> Array:
    """A copy of `array` with `values` at `rows`, without a check of bounds."""
    return array.at[rows].set(values, mode="promise_in_bounds", wrap_negative_indices=False)


def put_rows(table: Array, rows: Array, values: Array, count: Count) -> Array:
    """As `put`, for the first `count` of `rows`, which must be in increasing order.

    Adjoining rows are written in one piece, where XLA's scatter would write each alone.
    """
    is_run = (rows[-1] - rows[0] == len(rows) - 1).astype(jnp.int32)

    def whole(_: Count, table: Array) -> Array:
        return lax.dynamic_update_slice_in_dim(table, values, rows[0], 0, allow_negative_indices=False)

    def one(index: Count, table: Array) -> Array:
        row, value = (lax.dynamic_index_in_dim(own, index, allow_negative_indices=False) for own in (rows, values))
        return lax.dynamic_update_slice_in_dim(table, value, row[0], 0, allow_negative_indices=False)

    table = lax.fori_loop(jnp.int32(0), is_run, whole, table)
    return lax.fori_loop(jnp.int32(0), (1 - is_run) * jnp.minimum(count, len(rows)), one, table)
