"""Chaining a tariff's line matches, year after year, into series."""

import json
import sqlite3
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from .labels import words_of
from .links import load_links
from .placing import Held, Tariff
from .writing import drop_series, fingerprint

_REACH = 2
"""Periods back that a line is sought. Two bridges a damaged year, and joins estimates across actuals."""
_MOST_EARLIER = 6


@dataclass(slots=True)
class _Series:
    name: str
    labels: list[str]
    flipped: bool = False
    """Whether its latest sign convention is the opposite of its first."""
    points: list[tuple[int, int, bool, str | None]] = field(default_factory=list)
    """For each figure its file, its position, `flipped` as it then stood, and a note."""


def pairs_to_match(tariff: Tariff) -> Iterator[tuple[Held, Held]]:
    """Each earlier filing with a later one that may continue it."""
    for number, period in enumerate(tariff.periods):
        yield from ((old, new) for new in period for _, old in _earlier(tariff, number))


def _earlier(tariff: Tariff, number: int) -> list[tuple[int, Held]]:
    """The filings before a period, nearest first, each with its own period."""
    reached = range(number - 1, max(number - _REACH, 0) - 1, -1)
    return [(period, held) for period in reached for held in tariff.periods[period]][:_MOST_EARLIER]


def store_series(connection: sqlite3.Connection, tariff: Tariff, made_from: str) -> None:
    """Replaces the tariff's series, within the caller's transaction."""
    drop_series(connection, tariff.key)
    (last,) = connection.execute("SELECT coalesce(max(id), 0) FROM stored_series").fetchone()
    numbered = list(enumerate(_chain(connection, tariff), last + 1))
    connection.executemany(
        "INSERT INTO stored_series VALUES (?, ?, ?, ?)",
        ((key, series.name, tariff.key, series.labels[-1]) for key, series in numbered),
    )
    connection.executemany(
        "INSERT OR IGNORE INTO stored_labels VALUES (?, ?, ?)",
        ((words_of(label), tariff.key, key) for key, series in numbered for label in series.labels),
    )
    connection.executemany(
        "INSERT INTO stored_points VALUES (?, ?, ?, ?, ?, ?)",
        (
            (key, step, file, position, int(flipped != series.flipped), note)
            for key, series in numbered
            for step, (file, position, flipped, note) in enumerate(series.points, 1)
        ),
    )
    files = json.dumps([held.key for held in tariff.current])
    connection.execute("INSERT INTO stored_tariffs VALUES (?, ?, ?)", (tariff.key, made_from, files))


def _chain(connection: sqlite3.Connection, tariff: Tariff) -> list[_Series]:
    """Every figure of a current filing is in one series, and a series has one figure a period at most."""
    chained: list[_Series] = []
    ends: dict[int, dict[int, _Series]] = {}
    for number, period in enumerate(tariff.periods):
        for held in period:
            own, notes = _continued(connection, held, number, _earlier(tariff, number), ends)
            for position, address, label in connection.execute(
                "SELECT position, address, label FROM stored_cells WHERE file = ? ORDER BY position", [held.key]
            ):
                if (series := own.get(position)) is None:
                    series = own[position] = _Series(f"S-{fingerprint(held.sha256, address)[:12]}", [label])
                    chained.append(series)
                elif label != series.labels[-1]:
                    series.labels.append(label)
                series.points.append((held.key, position, series.flipped, notes.get(position)))
            ends[held.key] = own
    return chained


def _continued(
    connection: sqlite3.Connection,
    held: Held,
    number: int,
    earlier: Sequence[tuple[int, Held]],
    ends: dict[int, dict[int, _Series]],
) -> tuple[dict[int, _Series], dict[int, str | None]]:
    """The series that its figures continue, and notes on them, by position.

    `ends` has the series that so far end in each filing. Those that are continued are taken out of it.
    """
    continued: dict[int, _Series] = {}
    notes: dict[int, str | None] = {}
    for period, before in earlier:
        query = "SELECT links FROM stored_matches WHERE old = ? AND new = ?"
        stored = connection.execute(query, (before.key, held.key)).fetchone()
        adjacent, loose = period == number - 1, ends[before.key]
        for old, new, sign_flipped, doubtful, note in load_links(stored[0]) if stored and loose else ():
            if new in continued:
                continue
            if old in loose and (adjacent or not doubtful):
                continued[new], notes[new] = loose.pop(old), note
                continued[new].flipped ^= sign_flipped
            elif old is None and adjacent:
                notes[new] = note
    return continued, notes
