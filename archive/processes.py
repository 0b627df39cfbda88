"""Running jobs in processes of their own, so that one that hangs or crashes takes nothing with it.

concurrent.futures' own pool cannot stop one job, and breaks whole when one process dies. multiprocessing
would run the user's script again on Windows, and may not be used inside a Dask worker.
"""

import gc
import json
import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from queue import SimpleQueue
from typing import IO, Any

from ..model.errors import TieoutError
from .outcomes import Cause, Fault

_JOBS_A_PROCESS = 500
"""It is then replaced, which gives back whatever the libraries have kept."""
_OBJECTS_BETWEEN_COLLECTIONS = 50_000
"""A filing is many small records and few cycles."""
_START = f"import json, sys; sys.path[:] = json.loads(sys.argv[1]); from {__name__} import serve; serve()"
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
_BROKEN = (OSError, EOFError, ValueError, pickle.UnpicklingError)


class Processes:
    """As many worker processes as there are threads calling at once."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[_Process] = []
        self._busy: set[_Process] = set()
        self._closed = False

    def call(self, timeout: float, job: Callable[..., Any], *arguments: Any) -> Any:
        """The job's result, or a Fault. A process may be killed from outside, so there are two tries."""
        outcome = None
        for fresh in (False, True):
            process = self._take(fresh)
            outcome = process.call(timeout, job, arguments)
            self._give_back(process)
            if not process.crashed:
                break
        return outcome

    def stop_idle(self) -> None:
        with self._lock:
            idle, self._idle = self._idle, []
        for process in idle:
            process.close()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for process in self._busy:
                process.kill()
        self.stop_idle()

    def _take(self, fresh: bool) -> "_Process":
        with self._lock:
            if self._closed:
                raise TieoutError("The load was stopped.")
            process = self._idle.pop() if self._idle and not fresh else _Process()
            self._busy.add(process)
            return process

    def _give_back(self, process: "_Process") -> None:
        with self._lock:
            self._busy.remove(process)
            if process.fit and not self._closed:
                self._idle.append(process)
                return
        process.close()


class _Process:
    def __init__(self) -> None:
        self.crashed = self._timed_out = False
        self._jobs = 0
        import_path = json.dumps([str(Path(folder).absolute()) for folder in sys.path])
        try:
            self._folder = tempfile.mkdtemp(prefix="tieout-")
            # A session of its own lets one signal end it together with any Tesseract that it started.
            self._child = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, import_path],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                cwd=self._folder,
                env=os.environ | _ONE_THREAD,
                start_new_session=True,
            )
        except OSError as error:
            raise TieoutError(f"A worker could not be started ({error}). Check memory and disk.") from error

    @property
    def fit(self) -> bool:
        return not (self.crashed or self._timed_out) and self._jobs < _JOBS_A_PROCESS

    def call(self, timeout: float, job: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
        assert self._child.stdin and self._child.stdout
        timer = threading.Timer(min(timeout, threading.TIMEOUT_MAX), self._time_out)
        timer.daemon = True
        try:
            if not self._jobs:
                pickle.load(self._child.stdout)  # Starting up is not counted against the first job.
            self._jobs += 1
            timer.start()
            _send((job, arguments), self._child.stdin)
            return pickle.load(self._child.stdout)
        except _BROKEN:
            if self._timed_out:
                return Fault(Cause.TIMEOUT, f"it took over {timeout:g} seconds. Give a longer --timeout.")
            self.crashed = True
            self.kill()
            reason = f"it crashed its worker (exit status {self._child.wait()}). Try the file by itself."
            return Fault(Cause.CRASH, reason)
        finally:
            timer.cancel()

    def _time_out(self) -> None:
        self._timed_out = True
        self.kill()

    def kill(self) -> None:
        with suppress(OSError):
            if sys.platform != "win32" and self._child.returncode is None:
                os.killpg(self._child.pid, signal.SIGKILL)
        self._child.kill()

    def close(self) -> None:
        self.kill()
        with suppress(OSError), self._child:
            pass
        self._child.wait()
        shutil.rmtree(self._folder, ignore_errors=True)


def serve() -> None:
    """A worker's whole life: jobs in, outcomes out."""
    # The pipes are moved aside, so that a library that prints or reads cannot disturb them.
    orders, results = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)
    import_module(".jobs", __package__)
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    waiting: SimpleQueue[tuple[Callable[..., Any], tuple[Any, ...]]] = SimpleQueue()
    listener = threading.Thread(target=_listen, args=(orders, waiting, Path.cwd()))
    listener.start()
    with suppress(OSError), results:
        _send("ready", results)
        while True:
            _send(_outcome(*waiting.get()), results)


def _listen(orders: IO[bytes], waiting: SimpleQueue[Any], folder: Path) -> None:
    """The pipe closes when the load dies, however it dies, and the worker goes too, even in mid-job."""
    try:
        while True:
            waiting.put(pickle.load(orders))
    finally:
        shutil.rmtree(folder, ignore_errors=True)
        os._exit(0)


def _outcome(job: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    try:
        return job(*arguments)
    except TieoutError as error:
        return Fault(Cause.UNAVAILABLE, str(error))
    except OSError as error:
        return Fault(Cause.UNAVAILABLE, f"{(error.strerror or str(error)).lower()}. Load it again.")
    except Exception as error:
        detail = " ".join(f"{type(error).__name__}: {error}".split())[:200]
        return Fault(Cause.CRASH, f"tieout failed on it ({detail}). Please report this, with the file.")


def _send(message: object, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe)
    pipe.flush()
