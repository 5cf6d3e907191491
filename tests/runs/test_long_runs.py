"""Runs that are stopped, and folders that must be left alone."""

import errno
import signal
import subprocess
import sys

import pandas as pd
import pyarrow.dataset as ds
import pyarrow.parquet as pq
import pytest

import fpjax
from fpjax.runs.screen_folder import open_screen
from fpjax.tasks.screen.job import ScreenJob

pytestmark = pytest.mark.slow  # each solves a run several times

pytestmark = pytest.mark.usefixtures("small_shards")

GRID = ["grid", "water", "ethanol", "toluene", "--steps", 12]

KILLED_WHILE_WRITING = """
import os, signal, sys
import pyarrow.parquet as pq
from fpjax.cli.app import main
from fpjax.tasks.screen import job

job.BLENDS_PER_SHARD = (4, 4)
fates = iter([lambda: None, lambda: None, lambda: os.kill(os.getpid(), signal.SIGKILL)])
write = pq.ParquetWriter.write_table
pq.ParquetWriter.write_table = lambda *arguments: (write(*arguments), next(fates)())
main(sys.argv[1:])
"""


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def fail_on_write(patch, number, error):
    """Let the `number`th Parquet write raise, with its rows on disk and its footer not."""
    write, calls = pq.ParquetWriter.write_table, []

    def failing(*arguments):
        write(*arguments)
        calls.append(None)
        if len(calls) == number:
            raise error

    patch.setattr(pq.ParquetWriter, "write_table", failing)


@pytest.fixture
def solved(monkeypatch):
    """The indices of the shards that have been solved."""
    indices, solve = [], ScreenJob.__call__
    monkeypatch.setattr(ScreenJob, "__call__", lambda job, index: (indices.append(index), solve(job, index))[1])
    return indices


def assert_goes_on(cli, command, folder, solved, left):
    assert not open_screen(folder).finished
    assert len(pd.read_parquet(folder / "blends")) == 4 * left[0]
    solved.clear()
    resumed = cli(*command, "-o", folder)
    assert (resumed.code, solved) == (0, left)
    assert open_screen(folder).finished

    whole = folder.with_name("whole")
    assert cli(*command, "-o", whole).out == resumed.out
    assert {path.relative_to(folder): content for path, content in snapshot(folder).items()} == {
        path.relative_to(whole): content for path, content in snapshot(whole).items()
    }


@pytest.mark.parametrize(
    ("error", "code"), [(KeyboardInterrupt(), 130), (OSError(errno.ENOSPC, "No space left on device"), 2)]
)
def test_a_stopped_screen_goes_on(cli, solvent_list, tmp_path, solved, error, code):
    with pytest.MonkeyPatch.context() as patch:
        fail_on_write(patch, 3, error)
        stopped = cli("screen", solvent_list, "-o", tmp_path / "out")
    assert stopped.code == code
    assert "the same command goes on" in stopped.err
    assert_goes_on(cli, ["screen", solvent_list], tmp_path / "out", solved, left=[2, 3, 4, 5])


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
def test_a_killed_screen_goes_on(cli, solvent_list, tmp_path, solved):
    command = [sys.executable, "-c", KILLED_WHILE_WRITING, "screen", solvent_list, "-o", tmp_path / "out"]
    assert subprocess.run(command, capture_output=True).returncode == -signal.SIGKILL
    assert_goes_on(cli, ["screen", solvent_list], tmp_path / "out", solved, left=[2, 3, 4, 5])


def test_a_stop_between_the_points_and_the_blends_of_a_shard(cli, solvent_list, tmp_path, solved, monkeypatch):
    monkeypatch.setattr("fpjax.tasks.screen.job.POINTS_PER_SHARD", 4 * 101)
    command = ["screen", solvent_list, "--points"]
    with pytest.MonkeyPatch.context() as patch:
        fail_on_write(patch, 10, KeyboardInterrupt())
        cli(*command, "-o", tmp_path / "out")
    assert_goes_on(cli, command, tmp_path / "out", solved, left=[4, 5])


def test_lost_and_damaged_shards_are_solved_again(solvents, tmp_path, solved):
    whole = fpjax.screen(solvents, output=tmp_path)
    (tmp_path / "blends/part-000001.parquet").unlink()
    assert not open_screen(tmp_path).finished
    (tmp_path / "blends/part-000004.parquet").write_bytes(b"PAR1")
    with pytest.raises(fpjax.InputError, match="damaged"):
        open_screen(tmp_path)
    solved.clear()
    pd.testing.assert_frame_equal(fpjax.screen(solvents, output=tmp_path), whole)
    assert solved == [1, 4]


def test_a_finished_screen_is_ranked_anew_without_solving(solvents, tmp_path, solved):
    whole = fpjax.screen(solvents, output=tmp_path)
    solved.clear()
    pd.testing.assert_frame_equal(fpjax.screen(solvents, output=tmp_path, rank="hazard", top=5), whole[:5])
    assert solved == []
    folder = open_screen(tmp_path)
    pd.testing.assert_frame_equal(folder.top(5), whole[:5])
    assert folder.top(50, where=ds.field("component_2") == "water")["component_2"].tolist() == ["water"] * 6


def test_rows_do_not_depend_on_the_shards(solvents, monkeypatch):
    in_pieces = fpjax.screen(solvents, size=3)
    monkeypatch.undo()
    pd.testing.assert_frame_equal(in_pieces, fpjax.screen(solvents, size=3), atol=1e-6)


def test_a_stopped_grid_keeps_the_old_file_and_goes_on(cli, tmp_path):
    output = tmp_path / "g.csv"
    output.write_text("old")
    with pytest.MonkeyPatch.context() as patch:
        fail_on_write(patch, 3, OSError(errno.ENOSPC, "No space left on device"))
        assert cli(*GRID, "-o", output).code == 2
    assert output.read_text() == "old"

    other = cli(*GRID, "--steps", 13, "-o", output)
    assert other.code == 2
    assert "steps was 12" in other.err

    assert "2 of 4 shards" in cli(*GRID, "-o", output).err
    assert list(tmp_path.iterdir()) == [output]
    cli(*GRID, "-o", tmp_path / "whole.csv")
    assert output.read_bytes() == (tmp_path / "whole.csv").read_bytes()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--model", "unifac"], "model was tuned"),
        (["--size", 3], "size was 2"),
        (["--points"], "points was False"),
        (["--require", "water"], "require"),
        (["--data", "own.toml"], "their data differ"),
    ],
)
def test_another_screens_folder_is_refused(cli, solvent_list, tmp_path, monkeypatch, flags, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "own.toml").write_text('[components."octane"]\nflash_point_C = 20.0\n')
    cli("screen", solvent_list, "-o", "out")
    before = snapshot(tmp_path)
    result = cli("screen", solvent_list, *flags, "-o", "out")
    assert result.code == 2
    assert cause in result.err
    assert snapshot(tmp_path) == before


def test_a_run_does_not_go_on_with_other_solver_code(cli, solvent_list, tmp_path, monkeypatch):
    with pytest.MonkeyPatch.context() as patch:
        fail_on_write(patch, 3, OSError(errno.ENOSPC, "No space left on device"))
        cli("screen", solvent_list, "-o", tmp_path / "out")
    before = snapshot(tmp_path)
    monkeypatch.setattr("fpjax.runs.folder.fingerprint", lambda: "another")
    result = cli("screen", solvent_list, "-o", tmp_path / "out")
    assert (result.code, snapshot(tmp_path)) == (2, before)
    assert "other code or library data" in result.err


@pytest.mark.parametrize("output", [".", "solvents.csv", "other", "out/blends", "out/inner"])
def test_what_is_not_the_screens_own_is_left_alone(cli, solvent_list, tmp_path, monkeypatch, output):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "other").mkdir()
    (tmp_path / "other/run.json").write_text("[1]")
    cli("screen", solvent_list, "-o", "out")
    before = snapshot(tmp_path)
    assert cli("screen", solvent_list, "-o", output).code == 2
    assert snapshot(tmp_path) == before


def test_a_folder_in_use_is_refused(cli, solvent_list, tmp_path):
    rivals = []
    fpjax.screen(
        solvent_list,
        output=tmp_path / "out",
        progress=lambda done, _: (
            rivals.append(cli("screen", solvent_list, "-o", tmp_path / "out")) if done < 5 else None
        ),
    )
    assert [(rival.code, "in use" in rival.err) for rival in rivals] == [(2, True)] * 2
    assert open_screen(tmp_path / "out").finished
