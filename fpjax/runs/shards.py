"""Solves the numbered shards of a long run, here or on a cluster."""

import contextvars
from collections import deque
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from fpjax.core.errors import InputError

if TYPE_CHECKING:
    from distributed import Client

Scheduler: TypeAlias = "str | Client | None"
Shard = TypeVar("Shard")

SHARDS_AT_ONCE = 2  # while one is in the kernels, the other has its columns built or is being saved


def solve_shards(solve: Callable[[int], Shard], indices: Sequence[int], scheduler: Scheduler) -> Generator[Shard]:
    """`solve` of each index, in order, and never more than a few in memory."""
    if scheduler is None:
        yield from _overlapped(solve, indices)
        return
    try:
        from fpjax.runs.cluster import solve_on_cluster
    except ImportError as error:
        raise InputError(f"a cluster needs Dask: install fpjax with its `cluster` extra ({error})") from None
    yield from solve_on_cluster(solve, indices, scheduler)


def _overlapped(solve: Callable[[int], Shard], indices: Sequence[int]) -> Generator[Shard]:
    if len(indices) < 2:
        yield from map(solve, indices)
        return
    with ThreadPoolExecutor(SHARDS_AT_ONCE) as pool:
        # Each thread words its notes as the caller does.
        started = (pool.submit(contextvars.copy_context().run, solve, index) for index in indices)
        running = deque(islice(started, SHARDS_AT_ONCE))
        while running:
            shard = running.popleft().result()
            running.extend(islice(started, 1))
            yield shard
