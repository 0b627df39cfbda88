"""Every write of a file's contents to the archive. Each is one transaction."""

import hashlib
import json
import sqlite3
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cache
from importlib import metadata

from ..model.filing import Identity
from .manifest import Fields
from .outcomes import Fault, FilingRead, Form1Read, Record, Reviewed
from .store import transaction

_REVIEW_TABLES = ("stored_reviews", "stored_cells", "stored_findings", "stored_ties")


@dataclass(frozen=True, slots=True)
class File:
    name: str
    sha256: str
    modified: float


@cache
def release() -> str:
    return metadata.version("tieout")


def fingerprint(*parts: object) -> str:
    """Stands for what a stored result was made from."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]


def store_file(connection: sqlite3.Connection, file: File, read: FilingRead | Form1Read) -> None:
    """A file that is there already is replaced, and keeps the path and time that it was first loaded with."""
    with transaction(connection):
        known = connection.execute("SELECT id FROM stored_files WHERE sha256 = ?", [file.sha256]).fetchone()
        if known:
            _forget(connection, known[0])
        connection.execute(
            "INSERT INTO stored_files (sha256, path, format, modified, read_by) VALUES (?, ?, ?, ?, ?) "
            "ON CONFLICT (sha256) DO UPDATE SET format = excluded.format, read_by = excluded.read_by",
            (file.sha256, file.name, read.format, file.modified, release()),
        )
        (key,) = connection.execute("SELECT id FROM stored_files WHERE sha256 = ?", [file.sha256]).fetchone()
        connection.execute("INSERT INTO stored_snapshots VALUES (?, ?)", (key, read.snapshot))
        if isinstance(read, Form1Read):
            _insert(connection, "stored_form1s", key, [read.cover])
        else:
            of = read.review.identity
            printed = json.dumps(asdict(read.printed_identity)), read.correction_marks
            place = of.utility, of.tariff, of.rate_year, of.data_year, of.basis, of.filed_on, of.utility
            _insert(connection, "stored_filings", key, [(*printed, *place, None, None)])
            _insert_review(connection, key, read.review, review_mark(of, ()), None)
        connection.execute("DELETE FROM stored_failures WHERE path = ?", [file.name])
        _unsettle(connection)


def review_mark(identity: Identity, form1s: Sequence[str]) -> str:
    return fingerprint(
        identity.utility,
        identity.tariff,
        identity.rate_year,
        identity.data_year,
        identity.basis,
        identity.former_names,
        tuple(form1s),
    )


def store_review(connection: sqlite3.Connection, key: int, review: Reviewed, made_from: str, form1: int | None) -> None:
    with transaction(connection):
        for table in _REVIEW_TABLES:
            connection.execute(f"DELETE FROM {table} WHERE file = ?", [key])
        _insert_review(connection, key, review, made_from, form1)


def store_failure(connection: sqlite3.Connection, name: str, sha256: str | None, fault: Fault, timeout: float) -> None:
    with transaction(connection):
        connection.execute(
            "INSERT OR REPLACE INTO stored_failures VALUES (?, ?, ?, ?, ?, ?)",
            (name, sha256, fault.cause.value, fault.reason, release(), timeout),
        )


def drop_failures(connection: sqlite3.Connection, names: Iterable[str]) -> None:
    with transaction(connection):
        connection.executemany("DELETE FROM stored_failures WHERE path = ?", ([name] for name in names))


def store_manifest(
    connection: sqlite3.Connection, corrections: Mapping[str, Fields], former_names: Mapping[str, list[str]]
) -> None:
    """What it says of a file or a utility replaces what any earlier manifest said of that one."""
    with transaction(connection):
        before = connection.total_changes
        for table, column, rows in (
            ("stored_corrections", "fields", corrections),
            ("stored_names", "former_names", former_names),
        ):
            connection.executemany(
                f"INSERT INTO {table} VALUES (:key, :json) "
                f"ON CONFLICT DO UPDATE SET {column} = :json WHERE {column} != :json",
                ({"key": key, "json": json.dumps(value)} for key, value in rows.items()),
            )
        if connection.total_changes > before:
            _unsettle(connection)


def _unsettle(connection: sqlite3.Connection) -> None:
    connection.execute("UPDATE stored_state SET settled = 0 WHERE settled")


def _forget(connection: sqlite3.Connection, key: int) -> None:
    """Drops an earlier reading, with all that was worked out from it, since its cells may now be others."""
    for table in (*_REVIEW_TABLES, "stored_snapshots", "stored_filings", "stored_form1s"):
        connection.execute(f"DELETE FROM {table} WHERE file = ?", [key])
    connection.execute("DELETE FROM stored_matches WHERE ? IN (old, new)", [key])
    connection.execute("UPDATE stored_reviews SET made_from = '' WHERE form1 = ?", [key])
    tariffs = connection.execute(
        "SELECT key FROM stored_tariffs WHERE ? IN (SELECT value FROM json_each(files))", [key]
    )
    for (tariff,) in tariffs.fetchall():
        drop_series(connection, tariff)


def drop_series(connection: sqlite3.Connection, tariff: str) -> None:
    for statement in (
        "DELETE FROM stored_points WHERE series IN (SELECT id FROM stored_series WHERE tariff = ?)",
        "DELETE FROM stored_labels WHERE tariff = ?",
        "DELETE FROM stored_series WHERE tariff = ?",
        "DELETE FROM stored_tariffs WHERE key = ?",
    ):
        connection.execute(statement, [tariff])


def _insert_review(
    connection: sqlite3.Connection, key: int, review: Reviewed, made_from: str, form1: int | None
) -> None:
    records = [(made_from, form1, *review.summary)], review.cells, review.findings, review.ties
    for table, rows in zip(_REVIEW_TABLES, records, strict=True):
        _insert(connection, table, key, rows)


def _insert(connection: sqlite3.Connection, table: str, key: int, rows: Sequence[Record]) -> None:
    if rows:
        connection.executemany(f"INSERT INTO {table} VALUES ({key:d}{', ?' * len(rows[0])})", rows)
