"""A screen's folder, as a reader sees it."""

from collections.abc import Iterator
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.dataset as ds

from fpjax.core.errors import InputError
from fpjax.core.notices import Notice
from fpjax.files.output.migration import current_blends, current_provenance
from fpjax.files.output.provenance import read_manifest
from fpjax.results.provenance import KEY, Provenance
from fpjax.runs.ranking import RANKS, Ranking

LEFT_OUT = "left_out"  # the table of the blends that a screen's filters did not keep


@dataclass(frozen=True)
class ScreenFolder:
    """The tables and the records of a screen, opened without reading its rows."""

    path: Path
    finished: bool
    provenance: Provenance
    blends: ds.Dataset
    points: ds.Dataset | None
    left_out: ds.Dataset | None
    title: str  # empty in format 1
    notices: tuple[Notice, ...]  # of the call that wrote it, if its version of fpjax stored them

    def shards(self, where: ds.Expression | None = None) -> Iterator[pa.Table]:
        """The blends that meet `where`, a shard at a time."""
        return (current_blends(shard.to_table(filter=where), self.provenance) for shard in self.blends.get_fragments())

    def shards_left_out(self) -> Iterator[pa.Table]:
        """The blends that the screen's filters did not keep."""
        return (shard.to_table() for shard in (self.left_out.get_fragments() if self.left_out else ()))

    def top(self, count: int, rank: str = "depression", where: ds.Expression | None = None) -> pd.DataFrame:
        """The first `count` blends in the order of `rank`, among those that meet `where`."""
        best = Ranking(RANKS[rank], count)
        best.add_all(self.shards(where))
        frame = best.table().to_pandas()
        frame.attrs[KEY] = self.provenance
        return frame


def open_screen(folder: str | PathLike[str]) -> ScreenFolder:
    """Open a folder that `screen` wrote, in any version and whether or not it is finished."""
    path = Path(folder)
    manifest = read_manifest(path)
    if manifest is None or "blends" not in manifest["provenance"]:
        raise InputError(f"{path} is not a screen; name the folder that `fpjax screen -o` wrote")
    try:
        blends, points, left_out = (_dataset(path / table) for table in ("blends", "points", LEFT_OUT))
        if blends is None:
            raise InputError(f"{path} holds no blends yet; run its `fpjax screen` command again")
        # The manifest alone would still say "finished" after shards were lost in copying.
        whole = blends.count_rows() + (left_out.count_rows() if left_out else 0) == manifest["provenance"]["blends"]
    except pa.ArrowInvalid as error:
        raise InputError(f"{path} is damaged; run its `fpjax screen` command again to mend it ({error})") from None
    provenance = current_provenance(manifest["provenance"], path)
    return ScreenFolder(
        path,
        whole and manifest["finished"],
        provenance,
        blends,
        points,
        left_out,
        manifest.get("title", ""),
        _notices(manifest),
    )


def _notices(manifest: dict[str, Any]) -> tuple[Notice, ...]:
    stored = manifest.get("notices")
    entries = (own for own in (stored if isinstance(stored, list) else ()) if isinstance(own, dict))
    return tuple(
        Notice(level=str(own["level"]), text=str(own["text"])) for own in entries if {"level", "text"} <= {*own}
    )


def _dataset(folder: Path) -> ds.Dataset | None:
    shards = sorted(map(str, folder.glob("part-*.parquet")))
    return ds.dataset(shards, format="parquet") if shards else None
