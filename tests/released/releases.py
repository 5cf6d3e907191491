"""What each release left in its folder, and how today's tables are held to it."""

import json
import re
from pathlib import Path

import pytest
from released import outline

HERE = Path(__file__).parent


class Release:
    """A folder that is named after a version, and holds `interface.json`, `answers.json` and `stored/`."""

    def __init__(self, folder):
        self.version, self.stored = folder.name, folder / "stored"
        self.interface = json.loads((folder / "interface.json").read_bytes())
        self.answers = json.loads((folder / "answers.json").read_bytes())
        beside = folder / "warning_codes.json"  # format 1 stored sentences alone
        self._codes = json.loads(beside.read_bytes()) if beside.exists() else {}

    def rows(self, name):
        """Those of a call in `answers.json`, or of a stored table, each with its warning codes."""
        rows = self.answers["tables"].get(name) or outline.rows(outline.read_table(self.stored / name))
        if name in self._codes:
            return [row | {"warning_codes": codes} for row, codes in zip(rows, self._codes[name], strict=True)]
        return rows

    def assert_same_interface(self, table, name):
        then, types = self.interface["tables"][name], outline.column_types(table)
        assert {column: types.get(column) for column in then["columns"]} == then["columns"]
        assert not set(then["attrs"]) - outline.key_paths(table.attrs)


RELEASES = [Release(path.parent) for path in sorted(HERE.glob("*/interface.json"))]


def each(names_of, slow=()):
    """Parametrize a test by `release` and `name`. Tests of one name are neighbors, so that they share a process."""
    pairs = sorted(((release, name) for release in RELEASES for name in names_of(release)), key=lambda pair: pair[1])
    marks = {name: [pytest.mark.slow] for name in slow}
    cases = [pytest.param(*pair, id=f"{pair[1]}-{pair[0].version}", marks=marks.get(pair[1], ())) for pair in pairs]
    return pytest.mark.parametrize(("release", "name"), cases)


every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.version)


def items(cell):
    return cell.split("; ") if cell else []


def assert_same_rows(table, released_rows, tolerances):
    """A row may gain columns and warnings. Its warnings may be reworded and reordered, but keep their codes."""
    assert len(table) == len(released_rows)
    for number, (now, then) in enumerate(zip(outline.rows(table), released_rows, strict=True)):
        assert not set(then) - set(now), "columns are lost"
        for column, value in then.items():
            where = f"{column} in row {number}"
            tolerance = next(limit for pattern, limit in tolerances.items() if re.fullmatch(pattern, column))
            if column == "warning_codes":
                assert not set(items(value)) - set(items(now[column])), f"{where} is now {now[column]!r}"
            elif column == "warnings":
                assert len(items(now[column])) == len(items(now["warning_codes"])), f"{where} lacks a code's sentence"
            elif tolerance is None and column != "status":
                continue
            elif type(value) in (int, float, dict):
                assert now[column] == pytest.approx(value, abs=tolerance, rel=0), where
            else:
                assert now[column] == value, where
