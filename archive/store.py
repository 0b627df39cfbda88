"""Opening the SQLite file: its version, its transactions, and plain words for what can go wrong with it."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ..model.errors import UnreadableFile

SCHEMA_VERSION = 1
APPLICATION_ID = int.from_bytes(b"tout")
_BUSY_SECONDS = 120
_SIGNATURE = b"SQLite format 3\0"
_NEW_NAME = "Name an archive that `tieout load` made, or a new file to load into."
_RESUME = "What was already loaded is kept, and the same load resumes."
_DAMAGED = ("the archive is damaged", "Restore a copy, or load into a new one.")
_TROUBLES = {
    sqlite3.SQLITE_FULL: ("the disk is full", f"Free some space. {_RESUME}"),
    sqlite3.SQLITE_IOERR: ("the disk refused a read or write, and may be full", f"Check it. {_RESUME}"),
    sqlite3.SQLITE_BUSY: ("another program is holding the archive", "Close it there, and run this again."),
    sqlite3.SQLITE_READONLY: ("it cannot be written to", "Check that you may change it and its folder."),
    sqlite3.SQLITE_CANTOPEN: ("it cannot be opened", "Check that you may use it and its folder."),
    sqlite3.SQLITE_CORRUPT: _DAMAGED,
    sqlite3.SQLITE_NOTADB: _DAMAGED,
}


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    """A view of the archive at one moment. A load's next write waits until it is closed."""
    if not check(path):
        cause = "the archive is empty" if path.exists() else "there is no such archive"
        raise UnreadableFile(path, cause, "Check the name, or make it with `tieout load`.")
    # Not opened read-only, because only a writer can roll back what a killed load left unfinished.
    with _connected(path) as connection:
        connection.execute("PRAGMA query_only = ON")
        connection.execute("BEGIN")
        if not _has_schema(connection, path):
            raise UnreadableFile(path, "the archive is empty", "Fill it with `tieout load`.")
        yield connection


@contextmanager
def writing(path: Path) -> Iterator[sqlite3.Connection]:
    """The archive, made if need be. The caller holds its lock."""
    with _connected(path) as connection:
        if not _has_schema(connection, path):
            schema = Path(__file__).with_name("schema.sql").read_text(encoding="utf-8")
            connection.executescript(
                f"BEGIN IMMEDIATE; PRAGMA application_id = {APPLICATION_ID}; "
                f"PRAGMA user_version = {SCHEMA_VERSION};\n{schema}\nCOMMIT;"
            )
        yield connection


@contextmanager
def transaction(connection: sqlite3.Connection) -> Iterator[None]:
    connection.execute("BEGIN IMMEDIATE")
    with connection:
        yield


def check(path: Path) -> bool:
    """Whether there is an archive here. Another kind of file, or a newer archive, is refused unopened."""
    try:
        if path.is_dir():
            raise UnreadableFile(path, "this is a folder", "Name the archive's file, such as archive.sqlite.")
        with path.open("rb") as file:
            header = file.read(100)
    except FileNotFoundError:
        return False
    except OSError as error:
        cause = (error.strerror or "it cannot be opened").lower()
        raise UnreadableFile(path, cause, "Check that you may read it.") from None
    if header and not header.startswith(_SIGNATURE):
        raise UnreadableFile(path, "it is not a tieout archive", _NEW_NAME)
    _refuse_newer(path, int.from_bytes(header[60:64]))
    return bool(header)


def _refuse_newer(path: Path, version: int) -> None:
    if version > SCHEMA_VERSION:
        cause = f"a newer tieout made this archive (version {version}; this one reads up to {SCHEMA_VERSION})"
        raise UnreadableFile(path, cause, "Upgrade tieout. The archive was not changed.")


def _has_schema(connection: sqlite3.Connection, path: Path) -> bool:
    if connection.execute("PRAGMA application_id").fetchone()[0] == APPLICATION_ID:
        _refuse_newer(path, connection.execute("PRAGMA user_version").fetchone()[0])
        return True
    if connection.execute("SELECT 1 FROM sqlite_master").fetchone():
        raise UnreadableFile(path, "it is another program's database, not a tieout archive", _NEW_NAME)
    return False


@contextmanager
def _connected(path: Path) -> Iterator[sqlite3.Connection]:
    # The rollback journal is kept, and not WAL, so that the archive is one file and works on a shared drive.
    try:
        with closing(sqlite3.connect(path.absolute(), _BUSY_SECONDS, isolation_level=None)) as connection:
            connection.row_factory = sqlite3.Row
            yield connection
    except sqlite3.DatabaseError as error:
        code = getattr(error, "sqlite_errorcode", 0) & 0xFF
        unknown = f"SQLite cannot use it ({error})", "If its tables were changed, load into a new archive."
        raise UnreadableFile(path, *_TROUBLES.get(code, unknown)) from error
