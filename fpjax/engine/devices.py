"""Spreads independent pieces of work over this machine's cores or GPUs."""

import os
import queue
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import jax

from fpjax.core.errors import InputError
from fpjax.core.keywords import keyword

Piece = TypeVar("Piece")


def local_devices(platform: str | None) -> list[Any]:
    """This machine's devices of one platform, or of JAX's default. Raises InputError if there are none."""
    try:
        return jax.local_devices(backend=platform)
    except RuntimeError as error:
        raise InputError(
            f"JAX finds no {platform}: install fpjax's `cuda` extra, or use {keyword('device', 'cpu')}"
        ) from error


def spread(work: Callable[[Piece, Any], None], pieces: Sequence[Piece], platform: str | None) -> None:
    """Call `work(piece, device)` for each piece, on whichever device is free."""
    devices = local_devices(platform)
    if len(pieces) == 1:
        return work(pieces[0], devices[0])
    # One CPU device runs on every core. A second thread for each GPU packs its next piece while it computes.
    workers = max(len(devices), _cores()) if devices[0].platform == "cpu" else 2 * len(devices)
    free: queue.SimpleQueue[Any] = queue.SimpleQueue()
    for index in range(workers):
        free.put(devices[index % len(devices)])

    def on_a_free_device(piece: Piece) -> None:
        device = free.get()
        try:
            work(piece, device)
        finally:
            free.put(device)

    with ThreadPoolExecutor(workers) as pool:
        list(pool.map(on_a_free_device, pieces))


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
