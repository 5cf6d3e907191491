"""What a Dask worker runs. Releases find each other's entry point under this module's name, so it cannot move."""

import functools
import pickle
from typing import Any

import fpjax
from fpjax.core.errors import InputError
from fpjax.core.fingerprint import fingerprint
from fpjax.core.keywords import spelled


def installation() -> str:
    """The version, code and data that a client and its workers must have in common."""
    return f"{fpjax.__version__} (code and data {fingerprint()})"


def _solve(job: bytes, index: int, wanted: str) -> Any:
    """Runs on a worker. Every release keeps this name and these arguments, so that any two can refuse each other."""
    if (found := installation()) != wanted:
        raise InputError(
            f"a worker has fpjax {found} and the client {wanted}; install the same fpjax and thermo on all"
        )
    solve, spelling = _unpickled(job)
    with spelled(spelling):
        return solve(index)


_unpickled = functools.lru_cache(maxsize=1)(pickle.loads)
