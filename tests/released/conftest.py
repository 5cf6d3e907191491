import contextlib
import functools
import shutil

import pytest
from released import cases


@pytest.fixture(scope="session")
def today(tmp_path_factory):
    """Run one of `cases.CALLS` once for all releases; give its table and the folder that it wrote in."""

    @functools.cache
    def run(name):
        folder = cases.prepared(tmp_path_factory.mktemp("today"))
        with contextlib.chdir(folder):
            return cases.CALLS[name].function(), folder

    return run


@pytest.fixture(scope="session")
def printed_json(tmp_path_factory):
    """Likewise for `cases.JSON_COMMANDS`."""

    @functools.cache
    def run(name):
        with contextlib.chdir(cases.prepared(tmp_path_factory.mktemp("json"))):
            return cases.printed_json(name)

    return run


@pytest.fixture
def among_stored_files(release, tmp_path, monkeypatch):
    """Work in a copy of what the release stored, so that no test can change it."""
    for folder in (cases.HERE / "inputs", release.stored):
        shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
