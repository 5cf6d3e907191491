"""A result's provenance in Parquet metadata, or in the manifest of a run's folder."""

import json
from os import PathLike
from pathlib import Path
from typing import Any

import pyarrow as pa

from fpjax.core.errors import InputError
from fpjax.files.output.migration import current_provenance
from fpjax.results.provenance import KEY, Provenance

MANIFEST = "run.json"


def with_provenance(table: pa.Table, record: Provenance) -> pa.Table:
    """`table` with `record` in its metadata, which Parquet stores."""
    return table.replace_schema_metadata({**(table.schema.metadata or {}), KEY.encode(): json.dumps(record)})


def read_provenance(path: str | PathLike[str]) -> Provenance:
    """The provenance of a Parquet file, in today's format, without reading its rows."""
    import pyarrow.parquet as pq

    try:
        record = json.loads((pq.read_schema(path).metadata or {})[KEY.encode()])
    except (KeyError, ValueError) as error:
        raise InputError(f"{path} is not a Parquet file that fpjax wrote") from error
    return current_provenance(record, path)


def read_manifest(folder: Path) -> dict[str, Any] | None:
    """None unless fpjax wrote this folder."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        return manifest if "finished" in manifest and "fpjax_version" in manifest["provenance"] else None
    except (FileNotFoundError, NotADirectoryError, ValueError, KeyError, TypeError):
        return None
