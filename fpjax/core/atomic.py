"""Files that are written whole or not at all, by way of a hidden draft that outlives no run for long."""

import contextlib
import os
import platform
import shutil
import signal
import tempfile
import threading
import time
from collections.abc import Iterator
from os import PathLike
from pathlib import Path

_PREFIX = ".draft-"  # readers of Parquet folders skip names that start with a dot
_LOCK, _WRITER = ".fpjax-lock", ".fpjax-writer"  # in a draft's folder: held while it is written, and by which host
_OTHER_HOST_S = 24 * 3600  # a shared disk may not show another host's lock, so its drafts must have lain this long

_open_folders: set[Path] = set()


class WriteError(OSError):
    """An `OSError` that names the file that was asked for, not its draft."""

    def __str__(self) -> str:
        return f"cannot write {self.filename}: {self.strerror}"


@contextlib.contextmanager
def atomic(path: str | PathLike[str], drafts: Path | None = None) -> Iterator[Path]:
    """Give a draft path of the same name, which takes the place of `path` only if the block ends well.

    The draft lies beside `path`, where those of killed processes are removed first. Or it lies under `drafts`, which
    must be on the same disk, and which the caller clears.
    """
    target = Path(path).resolve()
    with writing(path), contextlib.ExitStack() as stack:
        if drafts is None:
            target.parent.mkdir(parents=True, exist_ok=True)
            _remove_abandoned(target.parent)
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix=_PREFIX, dir=drafts or target.parent)))
        if drafts is None:
            stack.enter_context(_marked_as_in_use(folder))
            stack.enter_context(_removed_on_sigterm(folder))
        draft = folder / Path(path).name
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        target.parent.mkdir(parents=True, exist_ok=True)
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)


def nearest_folder(path: str | PathLike[str]) -> Path:
    """The first thing above `path` that exists."""
    return next(parent for parent in Path(path).resolve().parents if parent.exists())


@contextlib.contextmanager
def writing(path: str | PathLike[str]) -> Iterator[None]:
    """Put the name `path` on a failure of the disk, which comes with none or with a draft's."""
    try:
        yield
    except (WriteError, ConnectionError, TimeoutError):  # rows may be solved, and shards saved, within the block
        raise
    except OSError as error:
        if error.errno is None:
            raise
        raise WriteError(error.errno, os.strerror(error.errno), str(path)) from error


@contextlib.contextmanager
def _marked_as_in_use(folder: Path) -> Iterator[None]:
    """The system frees the lock when its process dies. On a disk without locks, the draft is never taken for dead."""
    from filelock import FileLock

    with contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError, NotImplementedError):
            stack.enter_context(FileLock(folder / _LOCK, timeout=0))
            (folder / _WRITER).write_text(f"{folder.name}\n{platform.node()}", encoding="utf-8")
        yield


def _remove_abandoned(parent: Path) -> None:
    """Only a folder that holds our mark and at most one draft, and whose lock is free."""
    from filelock import FileLock

    for folder in parent.glob(f"{_PREFIX}*"):
        with contextlib.suppress(OSError, NotImplementedError, ValueError):  # a lock that is held is an OSError too
            name, host = (folder / _WRITER).read_text(encoding="utf-8").split("\n")
            files = list(folder.iterdir())
            if name != folder.name or folder.is_symlink() or len(files) > 3 or not all(map(Path.is_file, files)):
                continue
            if host == platform.node() or all(time.time() - file.stat().st_mtime > _OTHER_HOST_S for file in files):
                with FileLock(folder / _LOCK, timeout=0):
                    (folder / _WRITER).unlink()
                shutil.rmtree(folder)


@contextlib.contextmanager
def _removed_on_sigterm(folder: Path) -> Iterator[None]:
    """A program that handles the signal itself keeps its handler."""
    is_ours = (
        threading.current_thread() is threading.main_thread() and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
    )
    _open_folders.add(folder)
    if is_ours:
        signal.signal(signal.SIGTERM, _terminate)
    try:
        yield
    finally:
        _open_folders.discard(folder)
        if is_ours:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _terminate(number: int, _frame: object) -> None:
    for folder in list(_open_folders):
        shutil.rmtree(folder, ignore_errors=True)
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
