import shutil
from importlib.metadata import version
from pathlib import Path

import pytest

import fpjax
from fpjax.core.fingerprint import fingerprint, folder_digest


@pytest.fixture
def package(tmp_path):
    return shutil.copytree(Path(fpjax.__file__).parent, tmp_path / "elsewhere", ignore=lambda *_: ["__pycache__"])


def test_a_copy_with_other_line_endings_and_stray_files_is_the_same(package):
    for path in package.rglob("*.*"):
        path.write_bytes(path.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    for stray in (".DS_Store", "core/errors.py~", "cli/new.py", "present/new.py"):
        (package / stray).write_text("no effect on a row")
    assert folder_digest(package, version("thermo")) == fingerprint()


@pytest.mark.parametrize("pattern", ["solve/*.py", "models/*.py", "chemistry/pure/*.tsv", "chemistry/names/*.toml"])
def test_other_code_or_data_differs(package, pattern):
    before, path = folder_digest(package), max(package.glob(pattern))
    path.write_bytes(path.read_bytes() + b"1")
    assert folder_digest(package) != before


def test_other_unifac_tables_differ(package):
    assert folder_digest(package, "0.6.1") != folder_digest(package, "0.6.2")
