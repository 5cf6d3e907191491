"""A real Dask cluster: a scheduler and worker processes, all on loopback."""

import json
import os
import signal
import socket
import subprocess
import sys
import time

import pandas as pd
import pytest

import fpjax
from fpjax.cli.flags import as_flag
from fpjax.core.keywords import keyword, renamed, spelled
from fpjax.runs.shards import solve_shards

distributed = pytest.importorskip("distributed", reason="the cluster extra is not installed")
pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("small_shards")]

LOOPBACK = "127.0.0.1"


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host=LOOPBACK,
            protocol="tcp://",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": f"{LOOPBACK}:0"},  # its status pages, which cannot be turned off
            local_directory=str(tmp_path_factory.mktemp("dask")),
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
def test_a_worker_killed_midway_changes_no_row(client, solvents, tmp_path):
    names = [*solvents, "ethyl acetate", "1-butanol", "decane"]
    victim = next(iter(client.run(os.getpid).values()))

    def kill_one(done, total):
        if done == 4:
            os.kill(victim, signal.SIGKILL)

    remote = fpjax.screen(names, output=tmp_path / "remote", scheduler=client, progress=kill_one)
    pd.testing.assert_frame_equal(remote, fpjax.screen(names, output=tmp_path / "local"), check_exact=True)
    stored = (pd.read_parquet(tmp_path / run / "blends") for run in ("remote", "local"))
    pd.testing.assert_frame_equal(*stored, check_exact=True)
    assert victim not in client.run(os.getpid).values()
    assert client.status == "running"


def test_replacements_are_the_same_on_a_cluster(client, solvents, monkeypatch):
    monkeypatch.setattr("fpjax.tasks.replace.job.MIXTURES_PER_SHARD", 32)
    asked = {"original": "acetone", "solvents": solvents, "min_flash": 0, "top": 2}
    pd.testing.assert_frame_equal(fpjax.replace(**asked, scheduler=client), fpjax.replace(**asked), check_exact=True)


def test_filters_hold_on_the_workers(client, solvents):
    remote, local = (fpjax.screen(solvents, one_liquid=True, max_flash=0, scheduler=own) for own in (client, None))
    assert 0 < len(local) < 21
    pd.testing.assert_frame_equal(remote, local, check_exact=True)


def test_a_grid_by_the_schedulers_address(cli, client, tmp_path):
    names = ["water", "ethanol", "toluene"]
    result = cli("grid", *names, "--steps", 12, "--scheduler", client.scheduler.address, "-o", tmp_path / "g.parquet")
    assert result.code == 0
    pd.testing.assert_frame_equal(pd.read_parquet(tmp_path / "g.parquet"), fpjax.grid(names, 12), check_exact=True)


@pytest.mark.parametrize(
    ("name", "other"), [("fpjax.__version__", "0.0.0"), ("fpjax.engine.cluster.fingerprint", lambda: "other")]
)
def test_workers_with_other_code_or_data_are_refused(client, solvents, monkeypatch, tmp_path, name, other):
    monkeypatch.setattr(name, other)
    with pytest.raises(fpjax.InputError, match="install the same"):
        fpjax.screen(solvents, scheduler=client, output=tmp_path / "out")
    assert not list(tmp_path.rglob("*.parquet"))


def test_workers_name_arguments_as_the_client_does(client):
    def worded():
        return list(solve_shards(lambda steps: keyword("steps", steps), [1, 2], client))

    with spelled(as_flag), renamed(steps="runs"):
        assert worded() == ["--runs 1", "--runs 2"]
    assert worded() == ["`steps=1`", "`steps=2`"]


def test_an_error_in_a_shard_is_not_blamed_on_the_cluster(client):
    with pytest.raises(ZeroDivisionError):
        list(solve_shards(lambda index: 1 / index, [1, 0], client))


def test_a_scheduler_that_does_not_answer(cli, solvent_list, tmp_path):
    import dask

    with socket.socket() as deaf, dask.config.set({"distributed.comm.timeouts.connect": "0.3s"}):
        deaf.bind((LOOPBACK, 0))
        address = f"tcp://{LOOPBACK}:{deaf.getsockname()[1]}"
        result = cli("screen", solvent_list, "--scheduler", address, "-o", tmp_path / "out")
    assert result.code == 2
    assert "cannot reach" in result.err
    assert not (tmp_path / "out").exists()


def test_a_scheduler_that_dies_is_one_line(solvent_list, tmp_path, monkeypatch):
    """In processes of their own, since Dask logs from another thread, and as late as the end of the process."""
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "5s")  # how long Dask tries to reconnect
    card = tmp_path / "scheduler.json"
    serve = f"--host {LOOPBACK} --port 0 --no-dashboard --dashboard-address {LOOPBACK}:0 --scheduler-file".split()
    with subprocess.Popen([sys.executable, "-m", "dask", "scheduler", *serve, card]) as scheduler:
        try:
            while scheduler.poll() is None and not (card.exists() and card.read_text().endswith("}")):
                time.sleep(0.1)
            address = json.loads(card.read_text())["address"]
            screen = ["-m", "fpjax", "screen", solvent_list, "--scheduler", address, "-o", tmp_path / "out"]
            run = subprocess.Popen([sys.executable, *screen], stderr=subprocess.PIPE, text=True)
            assert any("waiting for a worker" in line for line in run.stderr)
        finally:
            scheduler.kill()
    with run:
        lines = run.stderr.read().splitlines()
    assert lines == [f"error: the Dask scheduler at {address} has stopped, or has dropped the work"]
    assert run.returncode == 2
