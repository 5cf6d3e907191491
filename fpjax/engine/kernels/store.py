"""Compiled kernels in the cache folder: each stored once, and those longest unused dropped when it is full."""

import contextlib
import logging
import os
import pickle
from typing import Any

from jax.experimental import serialize_executable

from fpjax.core.cache import cache_folder, recall, remember

PREFIX = "kernel-"
MOST_BYTES = 500_000_000  # a kernel takes 0.2 to 5 MB

_log = logging.getLogger("fpjax")


def load_kernel(key: str, device: Any) -> Any:
    """The kernel stored under `key`, or None if there is none that works."""
    if not (stored := recall(key)):
        return None
    try:
        code, inputs, outputs = pickle.loads(stored)
        kernel = serialize_executable.deserialize_and_load(code, inputs, outputs, device.client, [device])
    except Exception as error:  # whatever is wrong with a stored kernel, compiling replaces it
        _log.debug("cannot load %s: %s", key, error)
        return None
    with contextlib.suppress(OSError):
        os.utime(cache_folder() / key)
    return kernel


def store_kernel(key: str, kernel: Any) -> None:
    """Keep it for later runs, if that is possible."""
    try:
        content = pickle.dumps(serialize_executable.serialize(kernel))
    except Exception as error:  # not every device can serialize its programs
        _log.debug("cannot store %s: %s", key, error)
        return
    remember(key, content)
    _evict()


def _evict() -> None:
    found = []
    with contextlib.suppress(OSError):
        for path in cache_folder().glob(f"{PREFIX}*"):
            with contextlib.suppress(OSError):  # another process may be evicting too
                if not path.suffix:
                    status = path.stat()
                    found.append((status.st_mtime, status.st_size, path))
    kept = 0
    for _, size, path in sorted(found, reverse=True):
        kept += size
        if kept > MOST_BYTES:
            with contextlib.suppress(OSError):
                path.unlink()
                path.with_suffix(".lock").unlink()
