"""The same jobs on a Dask cluster.

Each Dask thread keeps a worker process of ours, so a file that hangs or crashes costs the cluster nothing.
"""

import re
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from ..model.errors import TieoutError
from .crew import Crew
from .outcomes import Cause, Fault
from .processes import Processes
from .writing import release

_CONNECT_SECONDS = 10
_WAIT_FOR_WORKERS = 60
_COUNT_EVERY = 2
# Given no address, or one in this process, Dask finds the host's own by pointing a socket at a public one.
_ADDRESS = re.compile(r"(?:(?:tcp|tls)://)?(?:[\w.-]+|\[[\da-fA-F:]+\]):\d{1,5}")
_RESUME = "What was already loaded is kept, and the same load resumes."
_processes = Processes()


@contextmanager
def cluster_crew(address: str, timeout: float) -> Iterator[Crew]:
    client = _connect(address)
    try:
        with warnings.catch_warnings():
            # A file travels inside its task, since scattered data is lost when its worker dies.
            warnings.filterwarnings("ignore", "Sending large graph")
            size = _Census(client, address)
            size()
            _check_workers(client)
            job = partial(_isolated, release(), timeout)
            yield Crew(client.get_executor(pure=False), job, size, False, partial(_outcome, address))
    finally:
        if client.status == "running":
            with suppress(OSError, CancelledError):
                client.run(_stop_idle, on_error="ignore")
        client.close()


def _connect(address: str) -> Any:
    if not _ADDRESS.fullmatch(address):
        raise TieoutError(f"{address!r} is not a scheduler's address. Write it like tcp://127.0.0.1:8786.")
    try:
        import distributed
    except ImportError:
        raise TieoutError("--scheduler needs Dask. Install tieout with its `cluster` extra.") from None
    connect: Any = distributed.Client
    try:
        return connect(address, timeout=_CONNECT_SECONDS, set_as_default=False, direct_to_workers=False)
    except (OSError, ValueError, TypeError, RuntimeError, OverflowError) as error:
        raise TieoutError(f"No Dask scheduler answers at {address}. Start it, or check the address.") from error


def _check_workers(client: Any) -> None:
    def installed() -> str | None:
        """Local, so that it travels whole to a worker that lacks tieout."""
        from importlib import metadata

        return next((found.version for found in metadata.distributions(name="tieout")), None)

    for worker, version in client.run(installed, on_error="ignore").items():
        if version != installed():
            raise TieoutError(_mismatch(worker, version, release()))


def _mismatch(worker: str, theirs: str | None, ours: str) -> str:
    has = f"tieout {theirs}" if theirs else "no tieout"
    return f"Dask worker {worker} has {has}. Install tieout {ours} on every worker."


class _Census:
    """Counts the cluster's threads. Dask would wait for ever on a cluster that has lost them all."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._threads, self._counted = 0, 0.0

    def __call__(self) -> int:
        started = time.monotonic()
        while not self._threads or time.monotonic() - self._counted > _COUNT_EVERY:
            try:
                self._threads = sum(self._client.nthreads().values())
            except Exception as error:
                # By how far the loss has got, Dask raises anything from OSError to AttributeError.
                raise _lost(self._address) from error
            self._counted = time.monotonic()
            if not self._threads:
                if self._counted - started > _WAIT_FOR_WORKERS:
                    raise TieoutError(f"The cluster at {self._address} has no workers. Start some. {_RESUME}")
                time.sleep(0.2)
        return self._threads


def _outcome(address: str, future: Future[Any]) -> Any:
    from distributed import KilledWorker

    try:
        return future.result()
    except KilledWorker:
        return Fault(Cause.CRASH, "several Dask workers died while they had it. Load it again.")
    except (OSError, CancelledError) as error:
        raise _lost(address) from error


def _lost(address: str) -> TieoutError:
    return TieoutError(f"The Dask scheduler at {address} stopped answering. {_RESUME}")


def _isolated(version: str, timeout: float, job: Callable[..., Any], *arguments: Any) -> Any:
    if version != release():
        raise TieoutError(_mismatch("that joined during the load", release(), version))
    return _processes.call(timeout, job, *arguments)


def _stop_idle() -> None:
    _processes.stop_idle()
