"""A real scheduler and two worker processes, all on 127.0.0.1."""

import json
import socket
import subprocess
import sys
from types import SimpleNamespace

import psutil
import pytest

from tieout.archive import cluster
from tieout.archive.loading import load
from tieout.archive.reading import Archive
from tieout.model.errors import TieoutError

pytest.importorskip("distributed")

# Runs a module, and ends the process before any socket is bound or pointed off this machine.
CONFINED = """
import os, runpy, sys
def confine(event, arguments):
    if event in ("socket.bind", "socket.connect", "socket.sendto"):
        arguments[1][0] in ("127.0.0.1", "::1") or os._exit(99)
sys.addaudithook(confine)
del sys.argv[0]
runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
"""
# Spelled with its slashes, the protocol spares a worker from probing for its own address.
LOCAL = ("--host", "127.0.0.1", "--protocol", "tcp://", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def dask(start, wait_for, tmp_path):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "cwd": tmp_path}
    file = tmp_path / "scheduler.json"
    module = "distributed.cli.dask_scheduler"
    scheduler = start("-c", CONFINED, module, *LOCAL, "--port", "0", "--scheduler-file", file, **quiet)
    wait_for(lambda: file.exists() and file.read_text(encoding="utf-8").rstrip().endswith("}"))
    address = json.loads(file.read_text(encoding="utf-8"))["address"]
    assert address.startswith("tcp://127.0.0.1:")
    line = ("-c", CONFINED, "distributed.cli.dask_worker", address, *LOCAL, "--no-nanny", "--nthreads", "1")
    workers = [start(*line, "--local-directory", tmp_path, **quiet) for _ in range(2)]
    from distributed import Client

    with Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=60)
    return SimpleNamespace(address=address, scheduler=scheduler, workers=workers)


def test_a_cluster_gives_what_one_machine_gives(dask, corpus, db, contents, start):
    client = start("-c", CONFINED, "tieout.cli", "load", corpus.folder, "--db", db, "--scheduler", dask.address)
    said, complained = client.communicate()
    assert (client.returncode, said.splitlines()[0], complained) == (1, "31 loaded, 0 already there, 1 failed.", "")
    assert contents(db) == corpus.contents
    assert [(worker.poll(), psutil.Process(worker.pid).children()) for worker in dask.workers] == [(None, [])] * 2


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")
def test_workers_need_no_shared_disk(dask, corpus, db, monkeypatch):
    monkeypatch.chdir(corpus.folder)
    only_here = [f"/proc/self/cwd/North-{year}.txt" for year in (2020, 2021)]
    assert load(only_here, db, scheduler=dask.address).sentence() == "2 loaded, 0 already there, 0 failed."
    assert len(Archive(db).history("Prepayments")) == 2


def test_a_killed_worker_costs_nothing(dask, corpus, db, contents):
    def kill(done, total):
        if done > 5:
            dask.workers[0].kill()

    summary = load(corpus.folder, db, scheduler=dask.address, progress=kill)
    assert dask.workers[0].wait() != 0
    assert (len(summary.failed), contents(db)) == (1, corpus.contents)


def test_a_lost_scheduler_stops_the_load_and_a_rerun_resumes(dask, corpus, db, contents, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 2)

    def kill(done, total):
        if done > 5:
            dask.scheduler.kill()

    with pytest.raises(TieoutError, match="stopped answering"):
        load(corpus.folder, db, scheduler=dask.address, progress=kill)
    assert len(Archive(db).files()) > 5
    load(corpus.folder, db)
    assert contents(db) == corpus.contents


def test_no_scheduler_answers(corpus, db, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as unanswered, pytest.raises(TieoutError, match="No Dask scheduler answers"):
        unanswered.bind(("127.0.0.1", 0))
        load(corpus.folder, db, scheduler=f"tcp://127.0.0.1:{unanswered.getsockname()[1]}")
    assert not db.exists()


@pytest.mark.parametrize(
    ("address", "message"), [("", "not a scheduler's"), ("inproc://", "not a scheduler's"), ("127.0.0.1:1", "extra")]
)
def test_refusals_come_before_dask_is_used(corpus, db, monkeypatch, address, message):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(TieoutError, match=message):
        load(corpus.folder, db, scheduler=address)
