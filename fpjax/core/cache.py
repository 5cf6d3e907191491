"""The per-user folder for what is slow to derive and safe to delete. If it cannot be used, that only costs time."""

import contextlib
import hashlib
import os
from collections.abc import Iterator
from pathlib import Path

from platformdirs import user_cache_path

from fpjax.core.atomic import atomic

LONGEST_WAIT_S = 300
_DIGEST_BYTES = 32


def cache_folder() -> Path:
    """`FPJAX_CACHE` if that is set, and else the usual place on this operating system."""
    return Path(os.environ.get("FPJAX_CACHE") or user_cache_path("fpjax"))


def recall(key: str) -> bytes | None:
    """What was stored under `key`, if it is there and undamaged."""
    try:
        stored = (cache_folder() / key).read_bytes()
    except OSError:
        return None
    content = stored[_DIGEST_BYTES:]
    return content if stored.startswith(hashlib.sha256(content).digest()) else None


def remember(key: str, content: bytes) -> None:
    """Store `content` with a digest, by which `recall` tells whether it is damaged."""
    with contextlib.suppress(OSError), atomic(_existing_folder() / key) as draft:
        draft.write_bytes(hashlib.sha256(content).digest() + content)


@contextlib.contextmanager
def one_at_a_time(key: str) -> Iterator[None]:
    """Wait for another process that is deriving `key`, rather than do the same work beside it."""
    from filelock import FileLock

    with contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError, NotImplementedError):
            stack.enter_context(FileLock(_existing_folder() / f"{key}.lock", timeout=LONGEST_WAIT_S))
        yield


def _existing_folder() -> Path:
    cache_folder().mkdir(mode=0o700, parents=True, exist_ok=True)
    return cache_folder()
