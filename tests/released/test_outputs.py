"""The same calls still give what a release returned and wrote. New columns, files, sheets and warnings are allowed."""

import json
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from released import cases, outline
from released.releases import assert_same_rows, each, every_release


def returned(release):
    return [name for name in cases.CALLS if name in release.interface["tables"]]


def written(*suffixes):
    """Picks the calls of which a release stored such an output. A folder has the suffix ""."""
    outputs = {name: Path(call.output) for name, call in cases.CALLS.items() if call.output}
    return lambda release: [
        name for name, path in outputs.items() if path.suffix in suffixes and (release.stored / path).exists()
    ]


def screens(release):
    return [name for name in written("")(release) if name.startswith("screen")]


def assert_no_key_is_lost(then, now):
    assert not outline.key_paths(then) - outline.key_paths(now)


def assert_same_types(then, now):
    assert outline.column_types(then).items() <= outline.column_types(now).items()


def assert_same_provenance(then, now):
    assert_no_key_is_lost(*(json.loads(pq.read_schema(path).metadata[b"fpjax"]) for path in (then, now)))


@each(returned)
def test_a_call_returns_the_same(release, name, today):
    call, (table, _) = cases.CALLS[name], today(name)
    release.assert_same_interface(table, name)
    if name in release.answers["tables"]:
        assert_same_rows(table, release.rows(name), call.tolerances)
    elif name in screens(release):
        assert_same_rows(outline.by_blend(table), release.rows(f"{call.output}/blends"), call.tolerances)
    elif name in written(".parquet")(release):
        assert_same_rows(table, release.rows(call.output), call.tolerances)


@each(written(".parquet", ".csv", ".xlsx"))
def test_a_file_holds_the_same(release, name, today):
    call, (_, folder) = cases.CALLS[name], today(name)
    then, now = (outline.read_table(place / call.output) for place in (release.stored, folder))
    assert_same_rows(now, release.rows(call.output), call.tolerances)
    if call.output.endswith(".parquet"):
        assert_same_types(then, now)
        assert_same_provenance(release.stored / call.output, folder / call.output)
    if call.output.endswith(".xlsx"):
        assert [column for column in now if column in then] == list(then)


@each(screens)
def test_a_screens_folder_holds_the_same(release, name, today):
    call, (_, folder) = cases.CALLS[name], today(name)
    then, now = release.stored / call.output, folder / call.output
    for shard in then.glob("*/*.parquet"):
        assert_same_provenance(shard, now / shard.relative_to(then))
    for table in (path.name for path in then.glob("*/")):
        rows = outline.read_table(now / table)
        assert_same_types(outline.read_table(then / table), rows)
        tolerances = cases.SOLVED if table == "points" else call.tolerances
        assert_same_rows(rows, release.rows(f"{call.output}/{table}"), tolerances)

    top_then, top_now = (pd.read_csv(place / "top.csv") for place in (then, now))
    assert set(top_then) <= set(top_now)
    assert len(top_now) == len(top_then)
    if call.tolerances is not cases.UNPINNED:  # blends of equal depression may change places
        np.testing.assert_allclose(top_now["depression_K"], top_then["depression_K"], atol=1e-4, rtol=0)


@each(lambda release: set(written("")(release)) - set(screens(release)))
def test_a_replacements_folder_holds_the_same_answers(release, name, today):
    call, (_, folder) = cases.CALLS[name], today(name)
    top = f"{call.output}/top.csv"
    assert_same_rows(outline.read_table(folder / top), release.rows(top), call.tolerances)


@each(written(""))
def test_a_folders_record_has_the_same_keys(release, name, today):
    call, (_, folder) = cases.CALLS[name], today(name)
    then, now = (json.loads((place / call.output / "run.json").read_bytes()) for place in (release.stored, folder))
    assert now["finished"]
    assert_no_key_is_lost(then, now)


@every_release
def test_a_fit_writes_the_same_keys(release, today):
    _, folder = today("fit")
    files = (place / "fitted.toml" for place in (release.stored, folder))
    assert_no_key_is_lost(*(tomllib.loads(path.read_text(encoding="utf-8")) for path in files))


def test_a_suppliers_flash_point_is_kept(today):
    """The one number of a cut that does not depend on the library."""
    table, _ = today("point with a supplier's grade")
    assert table["flash_point_C"].item() == pytest.approx(45, abs=0.01)
