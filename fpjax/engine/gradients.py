"""Gradients at rows that are already solved, through a stored kernel."""

from typing import Any, Literal

import jax
import numpy as np

from fpjax.engine.chunks import Chunk, padded
from fpjax.engine.kernels.compiled import run_compiled
from fpjax.engine.packing.packer import Packer
from fpjax.engine.rows import Rows
from fpjax.solve.implicit import Roots, gradients

SLOTS_PER_CALL = 512  # a search asks for a few rows at a time, and a call costs as much as if it were full


def chunk_gradients(
    chunk: Chunk, packer: Packer, rows: Rows, phases: int, by: Literal["z", "systems"], device: Any
) -> Any:
    """The gradients of a chunk's rows, which all have so many `phases`, in the chunk's padded slots."""
    count, width = len(chunk.rows), chunk.shape.width
    systems = packer.pack(chunk.members, chunk.shape.groups)
    z = padded(rows.x[chunk.rows[:, None], chunk.columns], (count, width), "float64")
    partition = rows.partition[chunk.rows[:, None], :phases, chunk.columns].swapaxes(1, 2)
    # A spare slot repeats the first species, so it is spread over the phases as that one is.
    slots = np.arange(width)
    slots = np.where((slots < partition.shape[2]) & (chunk.members != chunk.members[:, :1]), slots, 0)[chunk.mixture]
    partition = np.take_along_axis(partition, slots[:, None], axis=2)
    solved = (z, rows.safe_K[chunk.rows], partition, np.full(count, phases, np.int32))

    size, parts = SLOTS_PER_CALL // width, []
    for start in range(0, count, size):
        block = np.minimum(np.arange(start, start + size), count - 1)
        own = jax.tree.map(lambda leaf, mixtures=chunk.mixture[block]: leaf[mixtures], systems)
        roots: Any = (own, *(array[block] for array in solved))
        parts.append(run_compiled(gradients, Roots(*roots), device, by))
    return jax.tree.map(lambda *leaves: np.concatenate(leaves)[:count], *parts)
