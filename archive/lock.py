"""One load at a time on an archive.

The lock is SQLite's own, on an empty file beside the archive. It works on every system, and the system
lets go of it when a load is killed.
"""

import logging
import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from ..model.errors import UnreadableFile

_POLL_SECONDS = 0.2


def lock_file(archive: Path) -> Path:
    return Path(f"{archive.resolve()}-lock")


@contextmanager
def locked(archive: Path) -> Iterator[None]:
    """Waits for any other load of this archive to end."""
    path = lock_file(archive)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if not (held := _take(path)):
            logging.getLogger("tieout").warning("Another load is writing to %s. Waiting for it.", archive)
        while not held:
            time.sleep(_POLL_SECONDS)
            held = _take(path)
    except (OSError, sqlite3.Error) as error:
        remedy = "Check that you may write in its folder, and that the disk has room."
        raise UnreadableFile(archive, "it cannot be written to", remedy) from error
    try:
        yield
    finally:
        # POSIX must remove the file while it is still locked; Windows can do so only once it is closed.
        if os.name != "posix":
            held.close()
        with suppress(OSError):
            path.unlink()
        held.close()


def _take(path: Path) -> ExitStack | None:
    with ExitStack() as stack:
        # Not touch(): closing any handle of a file drops this process's POSIX locks on it.
        with suppress(FileExistsError):
            path.open("x").close()
        try:
            before = path.stat()
            connection = stack.enter_context(closing(sqlite3.connect(path, 0, isolation_level=None)))
            connection.execute("PRAGMA journal_mode = OFF")
            connection.execute("BEGIN EXCLUSIVE")
            # The last holder may have removed the file that was just opened.
            return stack.pop_all() if os.path.samestat(before, path.stat()) else None
        except FileNotFoundError:
            return None
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY or not path.exists():
                return None
            raise
