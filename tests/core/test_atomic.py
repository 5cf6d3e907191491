import errno
import os
import shutil
import signal
import subprocess
import sys

import pytest

from fpjax.core.atomic import atomic


def test_a_replaced_file_keeps_its_permissions(save):
    path = save("old")
    path.chmod(0o600)
    with atomic(path) as draft:
        draft.write_text("new")
        assert path.read_text() == "old"
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("new", 0o600)


def test_a_failure_names_the_file_that_was_being_written(tmp_path):
    outer, inner = atomic(tmp_path / "outer.csv"), atomic(tmp_path / "inner.csv")
    with pytest.raises(OSError, match=r"inner\.csv: No space left") as failure, outer, inner:
        raise OSError(errno.ENOSPC, "Error writing bytes")
    assert failure.value.errno == errno.ENOSPC
    assert not list(tmp_path.iterdir())


@pytest.fixture
def writer(tmp_path):
    """A process in the middle of writing a file."""
    code = "import sys; from fpjax.core.atomic import atomic\nwith atomic(sys.argv[1]) as draft:\n"
    code += "    draft.write_text('whole'); print(flush=True); input()"
    command = [sys.executable, "-c", code, tmp_path / "first.csv"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        yield process
        process.kill()


def write_another(folder):
    with atomic(folder / "second.csv") as draft:
        draft.write_text("new")
    return sorted(path.name for path in folder.iterdir())


def test_the_next_run_removes_the_draft_of_a_killed_one(writer, tmp_path):
    writer.kill()
    writer.wait()
    assert len(list(tmp_path.iterdir())) == 1
    assert write_another(tmp_path) == ["second.csv"]


def test_the_draft_of_a_live_writer_stays(writer, tmp_path):
    with atomic(tmp_path / "third.csv") as own:
        own.write_text("whole")
        write_another(tmp_path)
    writer.communicate(b"\n")
    assert [(tmp_path / name).read_text() for name in ("first.csv", "third.csv")] == ["whole"] * 2


def test_what_a_user_may_have_made_stays(writer, tmp_path):
    writer.kill()
    writer.wait()
    [draft] = tmp_path.iterdir()
    shutil.copytree(draft, tmp_path / ".draft-saved")
    (draft / "notes.txt").write_text("mine")
    (tmp_path / ".draft-empty").mkdir()
    (tmp_path / ".draft-letter").write_text("mine")
    assert write_another(tmp_path) == sorted(
        [draft.name, ".draft-empty", ".draft-letter", ".draft-saved", "second.csv"]
    )


def test_the_draft_of_another_host_stays_for_a_day(writer, tmp_path, monkeypatch):
    writer.kill()
    writer.wait()
    monkeypatch.setattr("platform.node", lambda: "another host")
    assert len(write_another(tmp_path)) == 2
    for file in tmp_path.glob(".draft-*/*"):
        os.utime(file, (0, 0))
    assert write_another(tmp_path) == ["second.csv"]


@pytest.mark.skipif(sys.platform == "win32", reason="a process cannot catch its termination")
def test_a_terminated_writer_leaves_nothing(writer, tmp_path):
    writer.terminate()
    assert writer.wait() == -signal.SIGTERM
    assert not list(tmp_path.iterdir())
