"""Reading a long file's pages on several cores.

The workers are plain subprocesses that run this module. multiprocessing would run the user's own script
again on Windows, and may not be used inside a worker process of someone else's.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Generator, Iterator
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue

from .document import opened
from .page import read_page
from .tables import Reading

WORTH_SHARING = 2.0
"""Seconds of reading still to do for each worker started. Starting one takes up to a fifth of it."""
MOST_WORKERS = 4
PAGES_AN_OPENING = 200
"""pdfium keeps every font and picture it has parsed until the file is closed."""

_PACKAGE = Path(__file__).parents[2]
_START = (
    "import importlib.util as u, sys; name, folder, path = sys.argv[1:]; "
    "spec = u.spec_from_file_location(name, folder + '/__init__.py'); "
    "sys.modules[name] = package = u.module_from_spec(spec); spec.loader.exec_module(package); "
    "__import__(name + '.extract.pdf.workers', fromlist=['serve']).serve(path)"
)


def readings(path: Path, numbers: list[int], workers: int | None) -> Generator[Reading, None, None]:
    """Each page once, in no set order. This process reads too, and `workers` counts it."""
    crew = _Crew(path, deque(numbers))
    try:
        crew.grow(min(workers or 1, len(numbers)) - 1)
        spare, by_ocr = _spare_cores() if workers is None else 0, False
        clock, used = time.perf_counter(), time.thread_time()
        for done, reading in enumerate(crew.read_here(), 1):
            yield reading
            yield from crew.finished()
            # A busy machine makes a short file look long by the clock, but only that counts Tesseract.
            by_ocr = by_ocr or any(reader == "ocr" for reader, _ in reading.parts)
            spent = time.perf_counter() - clock if by_ocr else time.thread_time() - used
            if spare and spent > 0.3 and (ahead := spent / done * len(crew.waiting)) > WORTH_SHARING:
                crew.grow(min(spare, int(ahead / WORTH_SHARING), len(crew.waiting) - 1))
                spare = 0
        crew.join()
        yield from crew.finished()
        yield from crew.read_here()  # Whatever a worker that died had taken.
    finally:
        crew.stop()


def _spare_cores() -> int:
    """None inside another pool's worker, whose fellows are using the other cores."""
    pools = sys.modules.get("multiprocessing")
    if pools and pools.parent_process():
        return 0
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, MOST_WORKERS) - 1


class _Crew:
    """The worker processes of one file, each fed by a thread from the one queue of pages."""

    def __init__(self, path: Path, waiting: deque[int]) -> None:
        self.waiting = waiting
        self._path = path
        self._done: SimpleQueue[Reading] = SimpleQueue()
        self._members: list[tuple[subprocess.Popen[bytes], threading.Thread]] = []

    def read_here(self) -> Iterator[Reading]:
        while self.waiting:
            with opened(self._path) as document:
                for _ in range(PAGES_AN_OPENING):
                    if not (taken := self._take(1)):
                        return
                    yield read_page(document, taken[0])

    def finished(self) -> Iterator[Reading]:
        with suppress(Empty):
            while True:
                yield self._done.get_nowait()

    def grow(self, count: int) -> None:
        if getattr(sys, "frozen", False) or not sys.executable:
            return
        # -P keeps the working folder, where the filing may lie among anything, off the import path.
        command = [sys.executable, "-P", "-c", _START, __name__.partition(".")[0], str(_PACKAGE), str(self._path)]
        for _ in range(count):
            try:
                process = subprocess.Popen(
                    command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
                )
            except OSError:
                return
            thread = threading.Thread(target=self._feed, args=(process,), daemon=True)
            self._members.append((process, thread))
            thread.start()

    def join(self) -> None:
        for _, thread in self._members:
            thread.join()

    def stop(self) -> None:
        self.waiting.clear()
        for process, thread in self._members:
            process.kill()
            thread.join()
            with suppress(OSError), process:
                pass

    def _take(self, count: int) -> list[int]:
        taken = []
        with suppress(IndexError):
            for _ in range(count):
                taken.append(self.waiting.popleft())
        return taken

    def _feed(self, process: "subprocess.Popen[bytes]") -> None:
        assert process.stdin and process.stdout
        owed: deque[int] = deque()
        try:
            pickle.load(process.stdout)
            while True:
                # A few pages ahead, so that the worker does not wait while this thread waits for its turn.
                for number in self._take(min(4, len(self.waiting) // 8 + 1) - len(owed)):
                    owed.append(number)
                    process.stdin.write(b"%d\n" % number)
                if not owed:
                    break
                process.stdin.flush()
                self._done.put(pickle.load(process.stdout))
                owed.popleft()
            process.stdin.close()
        except (OSError, EOFError, pickle.UnpicklingError):
            self.waiting.extend(owed)


def serve(path: str) -> None:
    """A worker's whole life: page numbers in, readings out."""
    out, sys.stdout = sys.stdout.buffer, sys.stderr
    pickle.dump("ready", out)
    out.flush()
    while True:
        with opened(Path(path)) as document:
            for _ in range(PAGES_AN_OPENING):
                if not (line := sys.stdin.buffer.readline()):
                    return
                pickle.dump(read_page(document, int(line)), out)
                out.flush()
