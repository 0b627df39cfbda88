"""Each break loses nothing, leaves no filing half there, and a re-run gives what an unbroken run gives."""

import os
import signal
import sys
import time

import psutil
import pytest

from tieout.archive.loading import load
from tieout.archive.lock import locked
from tieout.archive.outcomes import Cause
from tieout.archive.processes import Processes
from tieout.archive.reading import Archive

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")

# Stands still after the nth run of a statement, inside its transaction, with its pages spilled to the file.
PAUSING = """
import sqlite3, sys, time
from tieout.archive.loading import load
folder, db, statement, nth = sys.argv[1:]
left, connect = [int(nth)], sqlite3.connect
def trace(sql):
    left[0] -= sql.startswith(statement)
    if not left[0]:
        print("now", flush=True)
        time.sleep(600)
def traced(*arguments, **options):
    connection = connect(*arguments, **options)
    connection.execute("PRAGMA cache_size = 1")
    connection.set_trace_callback(trace)
    return connection
sqlite3.connect = traced
load(folder, db, workers=2)
"""


def whole_filings(db, corpus, contents):
    """How many filings are there, each with all of its cells."""
    hashes = set(Archive(db).filings().sha256)
    held = contents(db)["cells"]
    assert held == [cell for cell in corpus.contents["cells"] if cell[0] in hashes]
    return len(hashes)


def workers_of(pid):
    return [child for child in psutil.Process(pid).children() if "serve()" in " ".join(child.cmdline())]


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(
    ("statement", "nth", "kept"),
    [("INSERT INTO stored_ties", 8, 7), ("DELETE FROM stored_ties", 2, 30), ("INSERT INTO stored_points", 200, 30)],
)
def test_a_load_killed_in_mid_write(corpus, db, contents, start, wait_for, statement, nth, kept):
    process = start("-c", PAUSING, corpus.folder, db, statement, nth)
    assert process.stdout.readline() == "now\n"
    workers = workers_of(process.pid)
    process.kill()
    process.wait()
    wait_for(lambda: workers and all(map(gone, workers)))
    assert whole_filings(db, corpus, contents) == kept
    assert "did not finish" in Archive(db).warnings()[0]
    assert load(corpus.folder, db).skipped >= kept
    assert (contents(db), Archive(db).warnings()) == (corpus.contents, [])
    assert [path.name for path in db.parent.iterdir()] == [db.name]


def test_killed_workers_cost_nothing(corpus, db, contents):
    killed = []

    def kill(done, total):
        if done >= (5, 50, float("inf"))[len(killed)]:
            killed.append(workers_of(os.getpid())[0])
            killed[-1].kill()

    summary = load(corpus.folder, db, workers=2, progress=kill)
    assert (len(killed), len(summary.failed), contents(db)) == (2, 1, corpus.contents)


@posix
def test_a_file_that_hangs_is_recorded_and_tried_again_with_more_time(made_up, folder, db):
    place = folder({f"{year}.txt": made_up.filing(year) for year in range(2015, 2021)})
    stopped = []

    def hang(done, total):
        if done and not stopped:
            stopped.extend(workers_of(os.getpid()))
            stopped[0].suspend()

    first = load(place, db, workers=1, timeout=3, progress=hang)
    assert (first.loaded, [f.reason[:22] for f in first.failed]) == (5, ["it took over 3 seconds"])
    assert gone(stopped[0])
    assert load(place, db, timeout=3).failed == first.failed
    assert load(place, db).sentence() == "1 loaded, 5 already there, 0 failed."


def test_a_job_that_crashes_raises_or_hangs_gives_a_reason_and_the_next_runs():
    processes = Processes()
    try:
        assert "exit status 7" in processes.call(60, os._exit, 7).reason
        assert "ValueError" in processes.call(60, int, "x").reason
        assert processes.call(0.1, time.sleep, 600).cause is Cause.TIMEOUT
        assert processes.call(60, print, "noise on standard output") is None
        assert processes.call(60, abs, -2) == 2
    finally:
        processes.close()


@posix
@pytest.mark.parametrize("share", [0.6, 0.95])
def test_a_full_disk(corpus, db, contents, run, share):
    import resource

    limit = int(corpus.archive.stat().st_size * share)
    done = run(
        "load", corpus.folder, "--db", db, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))
    )
    assert done.returncode == 2 and "full" in done.stderr and len(done.stderr.splitlines()) == 1
    assert whole_filings(db, corpus, contents) > 0
    load(corpus.folder, db)
    assert contents(db) == corpus.contents


def test_two_loads_take_turns(corpus, db, contents, start):
    with locked(db):
        loads = [start("-m", "tieout.cli", "load", corpus.folder, "--db", db) for _ in range(2)]
        assert all("Waiting" in process.stderr.readline() for process in loads)
    said = sorted(process.communicate()[0].splitlines()[0] for process in loads)
    assert said == ["0 loaded, 31 already there, 1 failed.", "31 loaded, 0 already there, 1 failed."]
    assert contents(db) == corpus.contents


@posix
def test_ctrl_c_stops_the_load_and_its_workers(corpus, db, start, wait_for):
    process = start("-m", "tieout.cli", "load", corpus.folder, "--db", db)
    workers = wait_for(lambda: workers_of(process.pid))
    process.send_signal(signal.SIGINT)
    assert process.communicate()[1].strip() == "tieout: interrupted."
    wait_for(lambda: all(map(gone, workers)))
