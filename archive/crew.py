"""Handing jobs to this machine's cores or to a cluster, a few at a time, so that memory stays flat."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from .processes import Processes

Key = TypeVar("Key")
_WAKE_SECONDS = 1
"""Windows delivers Ctrl-C only between waits."""


@dataclass(frozen=True)
class Crew:
    executor: Executor
    isolated: Callable[..., Any]
    """Runs a job on its arguments in a process of its own, against the clock."""
    size: Callable[[], int]
    """How many jobs can run at once. A cluster may grow or shrink during a load."""
    shares_disk: bool
    outcome: Callable[[Future[Any]], Any] = Future.result

    def run(self, job: Callable[..., Any], orders: Iterable[tuple[Key, tuple[Any, ...]]]) -> Iterator[tuple[Key, Any]]:
        """Each key with the job's result on its arguments, or with a Fault, as they finish."""
        running: dict[Future[Any], Key] = {}
        for key, arguments in orders:
            running[self.executor.submit(self.isolated, job, *arguments)] = key
            # Every worker has its next job waiting, so none stands idle during a write.
            while len(running) > 2 * self.size():
                yield from self._finished(running)
        while running:
            self.size()
            yield from self._finished(running)

    def _finished(self, running: dict[Future[Any], Key]) -> Iterator[tuple[Key, Any]]:
        for future in wait(running, _WAKE_SECONDS, FIRST_COMPLETED).done:
            yield running.pop(future), self.outcome(future)


@contextmanager
def local_crew(workers: int | None, timeout: float) -> Iterator[Crew]:
    count = workers or _cores()
    processes, threads = Processes(), ThreadPoolExecutor(count)
    try:
        yield Crew(threads, partial(processes.call, timeout), lambda: count, shares_disk=True)
    finally:
        processes.close()
        threads.shutdown(cancel_futures=True)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
