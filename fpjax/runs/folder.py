"""The folder of a long run: what was asked for, the shards that are done, and whether that is all of them.

run.json                     {"finished": ..., "title": ..., "fingerprint": ..., "notices": [...], "provenance": ...}
TABLE/part-000000.parquet    one folder for each table
.drafts/                     files being written; each moves into place only when it is whole
.lock
"""

import json
import os
import re
import shutil
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from itertools import chain
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
from filelock import FileLock, Timeout

from fpjax.core.atomic import atomic, writing
from fpjax.core.errors import InputError
from fpjax.core.fingerprint import fingerprint
from fpjax.core.grammar import agreeing, counted
from fpjax.core.notices import Notice, inform, so_far
from fpjax.files.output.overwriting import check_no_measurements_lost
from fpjax.files.output.provenance import MANIFEST, read_manifest, with_provenance
from fpjax.files.output.writers import WRITERS, repeating_columns

DRAFTS, LOCK = ".drafts", ".lock"
TOP_FILE = "top.csv"  # the best rows, for a spreadsheet
_NOT_CONTENT = {DRAFTS, LOCK, ".DS_Store", "Thumbs.db", "desktop.ini"}


class RunFolder:
    """A folder that this process has claimed."""

    def __init__(self, path: Path, provenance: dict[str, Any], title: str = "") -> None:
        self.path, self.provenance, self.title = path, provenance, title
        self._metadata = with_provenance(pa.table({}), provenance).schema.metadata
        self._about_this_call: set[str] = set()

    def has(self, table: str, index: int) -> bool:
        """Whether a shard is there and whole. One that was cut short in copying is solved again."""
        try:
            pq.read_metadata(self._shard(table, index))
        except (OSError, pa.ArrowInvalid):
            return False
        return True

    def read(self, table: str, index: int) -> pa.Table:
        """A shard that was saved earlier."""
        with pq.ParquetFile(self._shard(table, index)) as file:
            return file.read()

    def write(self, index: int, tables: Mapping[str, pa.Table]) -> None:
        """Save one shard of each table, with the run's provenance in its metadata."""
        for name, table in tables.items():
            repeating = repeating_columns(table.schema)
            with (
                self._placing(self._shard(name, index)) as draft,
                # A stored Arrow schema would hold a second copy of the pure data, which can outweigh the rows.
                pq.ParquetWriter(draft, table.schema, use_dictionary=repeating, store_schema=False) as writer,
            ):
                writer.write_table(table)
                writer.add_key_value_metadata({**(table.schema.metadata or {}), **self._metadata})

    def export(self, tables: Iterator[pa.Table], destination: Path) -> None:
        """Join one or more tables into a Parquet, CSV or xlsx file, holding one of them at a time."""
        first = next(tables)
        schema = first.schema.with_metadata({**(first.schema.metadata or {}), **self._metadata})
        batches = (batch for table in chain([first], tables) for batch in table.to_batches())
        with self._placing(destination) as draft:
            WRITERS[destination.suffix.lower()](schema, batches, draft)

    def resume(self, saved: int, shards: int) -> None:
        """Tell the caller how much an earlier call has done. That says nothing about the result, and is not stored."""
        text = f"resuming: {saved:,} of {counted(shards, 'shard')} {agreeing(saved, 'are')} already in {self.path}"
        self._about_this_call.add(text)
        inform(text)
        if saved < shards:
            self.mark(finished=False)

    def finish(self, top: pa.Table) -> None:
        """Write the best rows, and mark the run as finished. Notices that arise after this are not stored."""
        self.export(iter([top]), self.path / TOP_FILE)
        self.mark(finished=True)

    def mark(self, *, finished: bool) -> None:
        """Write the manifest. The notices lie beside the provenance, so they have no say in whether a run resumes."""
        notices = [_without_folders(notice) for notice in so_far() if notice["text"] not in self._about_this_call]
        with self._placing(self.path / MANIFEST) as draft:
            manifest = {
                "finished": finished,
                "title": self.title,
                "fingerprint": fingerprint(),
                "notices": notices,
                "provenance": self.provenance,
            }
            draft.write_text(json.dumps(manifest), encoding="utf-8")

    def _placing(self, destination: Path) -> AbstractContextManager[Path]:
        """Drafts stay in one place, so that those of a killed run are found and cleared away."""
        return atomic(destination, self.path / DRAFTS)

    def _shard(self, table: str, index: int) -> Path:
        return self.path / table / f"part-{index:06}.parquet"


def _without_folders(notice: Notice) -> Notice:
    """A run's folder gets passed on to others, so it should not tell where the user's files lie."""
    text = notice["text"]
    for folder, short in ((os.getcwd(), ""), (os.path.expanduser("~"), f"~{os.sep}")):
        if os.path.dirname(folder) != folder:  # not the root
            text = re.sub(rf"(?<![\w.~]){re.escape(folder + os.sep)}", short.replace("\\", r"\\"), text)
    return Notice(level=notice["level"], text=text)


def claim_if_given(
    path: str | os.PathLike[str] | None, provenance: dict[str, Any], title: str = ""
) -> AbstractContextManager[RunFolder | None]:
    """As `claim`, or no folder for a run that stays in memory."""
    return nullcontext() if path is None else claim(Path(path), provenance, title=title)


@contextmanager
def claim(path: Path, provenance: dict[str, Any], *, scratch: bool = False, title: str = "") -> Iterator[RunFolder]:
    """Hold a folder that is new, empty, or was written by this same run. A `scratch` one is removed on success."""
    check_folder(path)
    existed = path.exists()
    # The operating system drops the lock with its process, so a killed run leaves nothing to clear away.
    lock = FileLock(path / LOCK, timeout=0)
    try:
        with writing(path):
            path.mkdir(parents=True, exist_ok=True)
            lock.acquire()
    except Timeout:
        raise InputError(f"{path} is in use by another run; wait for it to end, or write somewhere else") from None
    try:
        manifest = read_manifest(path)
        if manifest:
            _refuse_other_run(path, manifest, provenance)
        with _working(RunFolder(path, provenance, title), new=manifest is None, scratch=scratch) as folder:
            yield folder
    except OSError as error:
        if MANIFEST in _content(path):
            raise OSError(f"{error}; what is done stays in {path}, and the same command goes on from there") from error
        raise
    finally:
        lock.release()
        if (scratch or not existed) and not _content(path):
            shutil.rmtree(path, ignore_errors=True)


@contextmanager
def _working(folder: RunFolder, *, new: bool, scratch: bool) -> Iterator[RunFolder]:
    drafts = folder.path / DRAFTS
    shutil.rmtree(drafts, ignore_errors=True)
    try:
        with writing(folder.path):
            drafts.mkdir()
        if new:
            folder.mark(finished=False)
        yield folder
        if scratch:
            for table in {shard.parent for shard in folder.path.glob("*/part-*.parquet")}:
                shutil.rmtree(table)
    finally:
        shutil.rmtree(drafts, ignore_errors=True)
        # With no shard to go on from, the manifest would only stand in the way of a corrected command.
        if _content(folder.path) == {MANIFEST}:
            with suppress(OSError):
                (folder.path / MANIFEST).unlink()


def _content(path: Path) -> set[str]:
    return set(os.listdir(path)) - _NOT_CONTENT if path.is_dir() else set()


def check_folder(path: Path) -> None:
    """Refuse a path that holds, or lies in, something else."""
    if path.exists() and not path.is_dir():
        raise InputError(f"{path} is a file; name a new or empty folder")
    if _content(path) and not read_manifest(path):
        raise InputError(f"{path} holds files that are not from this run; name a new or empty folder")
    check_no_measurements_lost(path / TOP_FILE)
    for parent in path.resolve().parents[:2]:
        if read_manifest(parent):
            raise InputError(f"{path} lies inside {parent}, another run's folder; write somewhere else")


def _refuse_other_run(path: Path, manifest: dict[str, Any], wanted: dict[str, Any]) -> None:
    stored, wanted = manifest["provenance"], json.loads(json.dumps(wanted))
    if stored != wanted:
        difference = _difference(stored, wanted)
    elif manifest.get("fingerprint") != fingerprint():
        difference = "it was solved with other code or library data"
    else:
        return
    raise InputError(f"{path} was written by another run ({difference}); write somewhere else, or delete that folder")


def _difference(stored: dict[str, Any], wanted: dict[str, Any]) -> str:
    then, now = ({"fpjax version": run["fpjax_version"], **run.get("settings", {})} for run in (stored, wanted))
    for key, value in now.items():
        if then.get(key) != value:
            brief = not isinstance(value, list | dict) and not isinstance(then.get(key), list | dict)
            return f"{key} was {then.get(key)}, and is now {value}" if brief else f"the setting `{key}` differs"
    return "the solvents or their data differ"
