"""Results beside the columns of the table that they came from.

The given columns come first. One that is named like a result, and differs from it, gets `input_` before its name.
"""

import json
import tempfile
from collections.abc import Collection, Iterable, Iterator
from contextlib import ExitStack
from os import PathLike
from typing import IO

import pandas as pd
import pyarrow as pa

from fpjax.core.atomic import nearest_folder, writing
from fpjax.core.memory import release_freed_memory
from fpjax.core.notices import inform
from fpjax.files.output.provenance import with_provenance
from fpjax.files.output.results import write_batches
from fpjax.files.output.writers import to_arrow
from fpjax.results.provenance import KEY, Provenance


def beside(given: pd.DataFrame, results: pd.DataFrame) -> pd.DataFrame:
    """One table of the `given` columns followed by the `results`, row for row."""
    results.index = given.index
    names, kept = _arranged(given, list(results), _differing(given, results))
    return pd.DataFrame({name: kept[name] if name in kept else results[name] for name in names}, copy=False)


def write_beside(
    given: pd.DataFrame, parts: Iterable[pd.DataFrame], record: Provenance, path: str | PathLike[str]
) -> None:
    """As `write_table` of `beside`, for results that come in `parts`, of which only one is in memory at a time.

    The last row can still change the name of a column, so the parts wait in a temporary file.
    """
    with writing(path), tempfile.TemporaryFile(dir=nearest_folder(path)) as spool:
        differing = _spool(given, parts, spool)
        spool.seek(0)
        results = pa.ipc.open_stream(spool)
        names, kept = _arranged(given, results.schema.names, differing)
        frame = pd.DataFrame(kept, copy=False)
        frame.attrs[KEY] = record
        passed = with_provenance(to_arrow(frame), record)
        schema = _merged(names, passed.schema, results.schema)

        def batches() -> Iterator[pa.RecordBatch]:
            done = 0
            for part in results:
                columns = [passed[name].slice(done, len(part)) if name in kept else part[name] for name in names]
                done += len(part)
                yield from pa.table(columns, schema=schema).to_batches()

        write_batches(schema, batches(), path)


def _spool(given: pd.DataFrame, parts: Iterable[pd.DataFrame], spool: IO[bytes]) -> set[str]:
    """Write the parts as a stream, and return the given columns that differ from them."""
    done, differing = 0, set()
    with ExitStack() as stack:
        for part in parts:
            table = to_arrow(part)
            if not done:
                schema, options = table.schema, pa.ipc.IpcWriteOptions(compression="lz4")
                stream = stack.enter_context(pa.ipc.new_stream(spool, schema, options=options))
            stream.write_table(table.cast(schema))
            differing |= _differing(given.iloc[done : done + len(part)], part)
            done += len(part)
            release_freed_memory()
    return differing


def _arranged(
    given: pd.DataFrame, results: list[str], differing: Collection[str]
) -> tuple[list[str], dict[str, pd.Series]]:
    """The names of all columns, and the given columns that are kept, by their new names."""
    names, kept = [], {}
    for name in given.columns:
        renamed = name
        while name in differing and renamed in given:
            renamed = f"input_{renamed}"
        names.append(renamed)
        if name in differing or name not in results:
            kept[renamed] = given[name]
        if name in differing and name.startswith("component_"):
            names.append(name)  # stays beside its amount
    if differing:
        inform(f"input columns named like results are kept as {', '.join(own for own in kept if own not in given)}")
    return list(dict.fromkeys([*names, *results])), kept


def _differing(given: pd.DataFrame, results: pd.DataFrame) -> set[str]:
    return {name for name in results.columns if name in given and not _same(given[name], results[name])}


def _same(given: pd.Series, result: pd.Series) -> bool:
    """Whether the result has every value that the given column has."""
    filled = given.notna().to_numpy()
    ours, theirs = given[filled], result.set_axis(given.index)[filled]
    if pd.api.types.is_numeric_dtype(ours) and pd.api.types.is_numeric_dtype(theirs):
        return bool((abs(ours.to_numpy(float) - theirs.to_numpy(float, na_value=float("nan"))) < 1e-12).all())
    return bool(ours.astype("string").eq(theirs.astype("string")).fillna(False).all())


def _merged(names: list[str], *schemas: pa.Schema) -> pa.Schema:
    """The fields with these names, and pandas' notes on their types. The other metadata is the first schema's."""
    fields = {field.name: field for schema in schemas for field in schema}
    notes = {note["field_name"]: note for schema in schemas for note in schema.pandas_metadata["columns"]}
    for_pandas = schemas[0].pandas_metadata | {"columns": [notes[name] for name in names]}
    return pa.schema([fields[name] for name in names], schemas[0].metadata | {b"pandas": json.dumps(for_pandas)})
