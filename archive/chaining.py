"""Chaining a tariff's line matches, year after year, into series."""

import json
import sqlite3
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from .labels import words_of
from .links import Link, load_links
from .placing import Held, Tariff
from .store import transaction
from .writing import drop_series, fingerprint

_REACH = 2
"""Periods back that a line is sought. Two bridges a damaged year, and joins estimates across actuals."""
_MOST_EARLIER = 6


class _Point(NamedTuple):
    file: int
    position: int
    flips: bool
    """Its sign convention is the opposite of the first point's."""
    note: str | None


@dataclass(slots=True)
class _Series:
    name: str
    points: list[_Point] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)


def pairs_to_match(tariff: Tariff) -> Iterator[tuple[Held, Held]]:
    """Each earlier filing with a later one that may continue it."""
    for number, period in enumerate(tariff.periods):
        yield from ((old, new) for new in period for _, old in _earlier(tariff, number))


def _earlier(tariff: Tariff, number: int) -> list[tuple[int, Held]]:
    """The filings before a period, nearest first, each with its own period."""
    reached = range(number - 1, max(number - _REACH, 0) - 1, -1)
    return [(period, held) for period in reached for held in tariff.periods[period]][:_MOST_EARLIER]


def store_series(connection: sqlite3.Connection, tariff: Tariff, made_from: str) -> None:
    """Replaces the tariff's series, in one transaction."""
    chained = _chain(connection, tariff)
    with transaction(connection):
        drop_series(connection, tariff.key)
        (last,) = connection.execute("SELECT coalesce(max(id), 0) FROM stored_series").fetchone()
        numbered = list(enumerate(chained, last + 1))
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
                (key, step, point.file, point.position, point.flips != series.points[-1].flips, point.note)
                for key, series in numbered
                for step, point in enumerate(series.points, 1)
            ),
        )
        files = json.dumps([held.key for held in tariff.current])
        connection.execute("INSERT INTO stored_tariffs VALUES (?, ?, ?)", (tariff.key, made_from, files))


def _chain(connection: sqlite3.Connection, tariff: Tariff) -> list[_Series]:
    """Every figure of a current filing is in one series, and a series has one figure a period at most."""
    chained: list[_Series] = []
    ends: dict[tuple[int, int | None], _Series] = {}
    for number, period in enumerate(tariff.periods):
        for held in period:
            continued, notes = _continued(connection, held, number, _earlier(tariff, number), ends)
            for position, address, label in connection.execute(
                "SELECT position, address, label FROM stored_cells WHERE file = ? ORDER BY position",
                [held.key],
            ):
                if position in continued:
                    series, link = continued[position]
                    flips, note = series.points[-1].flips != link.sign_flipped, _note(link)
                else:
                    series = _Series(f"S-{fingerprint(held.sha256, address)[:12]}")
                    flips, note = False, notes.get(position)
                    chained.append(series)
                series.points.append(_Point(held.key, position, flips, note))
                if [label] != series.labels[-1:]:
                    series.labels.append(label)
                ends[held.key, position] = series
    return chained


def _continued(
    connection: sqlite3.Connection,
    held: Held,
    number: int,
    earlier: Sequence[tuple[int, Held]],
    ends: dict[tuple[int, int | None], _Series],
) -> tuple[dict[int, tuple[_Series, Link]], dict[int, str | None]]:
    """By position, the series that it continues, which leave `ends`, and notes on merges and splits."""
    continued: dict[int, tuple[_Series, Link]] = {}
    notes: dict[int, str | None] = {}
    for period, old in earlier:
        adjacent = period == number - 1
        stored = connection.execute(
            "SELECT links FROM stored_matches WHERE old = ? AND new = ?", (old.key, held.key)
        ).fetchone()
        for link in load_links(stored[0]) if stored else ():
            if link.old is None and adjacent:
                notes[link.new] = link.note
            elif (
                link.new not in continued and (old.key, link.old) in ends and (adjacent or not link.doubtful)
            ):
                continued[link.new] = ends.pop((old.key, link.old)), link
    return continued, notes


def _note(link: Link) -> str | None:
    flipped = "the sign convention changed; earlier values follow the latest" if link.sign_flipped else None
    return "; ".join(filter(None, (link.note, flipped))) or None
