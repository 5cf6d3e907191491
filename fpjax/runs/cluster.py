"""Shards on Dask distributed. Workers send their tables back, so they need no storage in common with the client."""

import logging
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from itertools import islice
from typing import TypeVar

import cloudpickle
from distributed import Client, Future, KilledWorker
from distributed.comm import CommClosedError

from fpjax.core.errors import InputError
from fpjax.core.keywords import current_spelling
from fpjax.engine.cluster import _solve, installation

Shard = TypeVar("Shard")

AHEAD_PER_THREAD = 3  # shards handed out beyond the one awaited: enough to keep workers busy, few enough to fit

log = logging.getLogger("fpjax")


def solve_on_cluster(solve: Callable[[int], Shard], indices: Sequence[int], scheduler: str | Client) -> Iterator[Shard]:
    """`solve` of each index, in order. Raises `ConnectionError` if the cluster fails."""
    with _connected(scheduler) as client, _explaining_failures(client):
        if not _threads(client):
            log.info("waiting for a worker to join the cluster")
        # A task and not scattered data: the scheduler can run it again when the workers that held it are lost.
        # It stays pickled until a worker has shown that it has the same code.
        job = client.submit(bytes, cloudpickle.dumps((solve, current_spelling())), pure=False)
        waiting = iter(indices)
        running: deque[Future] = deque()
        try:
            while True:
                room = AHEAD_PER_THREAD * max(_threads(client), 1) - len(running)
                for index in islice(waiting, max(room, 0)):
                    running.append(client.submit(_solve, job, index, installation(), pure=False))
                if not running:
                    return
                yield running.popleft().result()
        finally:
            if client.status == "running":
                client.cancel([job, *running])


def _threads(client: Client) -> int:
    if client.status != "running":
        raise CommClosedError  # asking would block for as long as Dask tries to reconnect
    return sum(client.nthreads().values())


@contextmanager
def _connected(scheduler: str | Client) -> Iterator[Client]:
    """The caller's own client, which stays open, or a new one for an address."""
    if isinstance(scheduler, Client):
        yield scheduler
        return
    # Given no address, Dask would start a cluster of its own.
    if not isinstance(scheduler, str) or not scheduler.strip():
        raise InputError(f"a scheduler is an address such as tcp://HOST:8786, or a Dask Client, not {scheduler!r}")
    with _without_dask_tracebacks():
        try:
            client = Client(scheduler, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from None
        with client:
            yield client


@contextmanager
def _without_dask_tracebacks() -> Iterator[None]:
    """Dask's client logs a lost connection several times over, and it also reaches us as an exception."""

    def is_routine(record: logging.LogRecord) -> bool:
        return record.levelno < logging.ERROR and not record.exc_info

    dask_logs = [logging.getLogger(name) for name in ("distributed.client", "distributed.batched")]
    for dask_log in dask_logs:
        dask_log.addFilter(is_routine)
    try:
        yield
    finally:
        for dask_log in dask_logs:
            dask_log.removeFilter(is_routine)


@contextmanager
def _explaining_failures(client: Client) -> Iterator[None]:
    scheduler = f"the Dask scheduler at {client.scheduler.address}" if client.scheduler else "the Dask scheduler"
    try:
        yield
    except KilledWorker:
        raise ConnectionError("several workers died on the same shard; each needs 2 GB of memory") from None
    except Exception as error:
        # A client that has lost its scheduler raises errors of many types, depending on the moment.
        if isinstance(error, CancelledError | CommClosedError) or client.status != "running":
            raise ConnectionError(f"{scheduler} has stopped, or has dropped the work") from None
        raise
