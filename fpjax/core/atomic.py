"""Files that are written whole or not at all."""

import contextlib
import os
import shutil
import tempfile
from collections.abc import Iterator
from os import PathLike
from pathlib import Path


class WriteError(OSError):
    """An `OSError` that names the file that was asked for, not its draft."""

    def __str__(self) -> str:
        return f"cannot write {self.filename}: {self.strerror}"


@contextlib.contextmanager
def atomic(path: str | PathLike[str], drafts: Path | None = None) -> Iterator[Path]:
    """Give a draft path of the same name, which takes the place of `path` only if the block ends well.

    The draft lies beside `path`, or under `drafts`, which must be on the same disk.
    """
    target = Path(path).resolve()
    with writing(path):
        if drafts is None:
            target.parent.mkdir(parents=True, exist_ok=True)
        # Readers of Parquet folders skip names that start with a dot.
        with tempfile.TemporaryDirectory(prefix=".draft-", dir=drafts or target.parent) as folder:
            draft = Path(folder, Path(path).name)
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
