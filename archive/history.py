"""The series that answer to a label, with their values by year."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from decimal import Decimal
from typing import Any

from ..model.errors import TieoutError
from ..model.figures import plain, write_figure
from ..model.sources import Source
from .labels import fitting, nearest
from .names import utility_key

_OTHERS = 8
_LABELLED = "FROM stored_labels l JOIN stored_series s ON s.id = l.series WHERE words = ? AND l.tariff = ?"


@dataclass(frozen=True, slots=True)
class Point:
    rate_year: int | None
    data_year: int | None
    basis: str | None
    value: Decimal | None
    """In the sign convention of the series' latest filing. None if unreadable."""
    printed: str
    scale: str | None
    status: str
    note: str | None
    label: str
    address: str
    path: str
    sha256: str
    place: Source

    @property
    def year(self) -> int | None:
        return self.rate_year or self.data_year

    @property
    def source(self) -> str:
        return str(self.place)

    @property
    def shown(self) -> str:
        if self.value is None:
            return "unreadable"
        places = len(plain(self.value).partition(".")[2])
        text = write_figure(self.value, places, percent="%" in self.printed)
        return f"{text} ({self.scale})" if self.scale and "%" not in self.printed else text

    def document(self) -> dict[str, Any]:
        return {
            "rate_year": self.rate_year,
            "data_year": self.data_year,
            "basis": self.basis,
            "value": None if self.value is None else plain(self.value),
            "shown": self.shown,
            "printed": self.printed,
            "scale": self.scale,
            "status": self.status,
            "note": self.note,
            "label": self.label,
            "address": self.address,
            "path": self.path,
            "sha256": self.sha256,
            "source": {name: value for name, value in asdict(self.place).items() if value is not None},
        }


@dataclass(frozen=True)
class Series:
    """One figure of one tariff over the years. It is described as its latest filing prints it."""

    id: str
    utility: str | None
    tariff: str | None
    label: str
    section: str
    exhibit: str
    column: str
    heading: str
    points: tuple[Point, ...]

    def document(self) -> dict[str, Any]:
        return vars(self) | {"points": [point.document() for point in self.points]}


@dataclass(frozen=True)
class History:
    label: str
    """As it was typed."""
    series: tuple[Series, ...]
    others: tuple[str, ...]
    """Labels that fit less well."""

    def document(self) -> dict[str, Any]:
        series = [one.document() for one in self.series]
        return {"label": self.label, "series": series, "others": list(self.others)}


def find_history(connection: sqlite3.Connection, typed: str, utility: str | None) -> History:
    """In each tariff, the series whose label in any year fits best. A series' id finds that one."""
    if connection.execute("SELECT 1 FROM stored_series WHERE name = ?", [typed.strip()]).fetchone():
        return History(typed, (_series(connection, typed.strip())[1],), ())
    tariffs = _tariffs(connection, utility)
    labels: defaultdict[str, list[str]] = defaultdict(list)
    for words, tariff in connection.execute("SELECT DISTINCT words, tariff FROM stored_labels"):
        if words and (tariffs is None or tariff in tariffs):
            labels[words].append(tariff)
    if not (scores := fitting(typed, labels)):
        near = "; ".join(_printed(connection, words, labels) for words in nearest(typed, labels, 5))
        hint = f"Nearest: {near}" if near else "The archive holds no filings."
        raise TieoutError(f"No line is labelled like {typed!r}. {hint}")
    ranked = sorted(scores, key=lambda words: (-scores[words], words))
    found = []
    for words, tariff in _best(connection, ranked, labels):
        for (name,) in connection.execute(f"SELECT name {_LABELLED}", (words, tariff)).fetchall():
            position, series = _series(connection, name)
            found.append(((-scores[words], tariff, -len(series.points), position, name), series))
    chosen = tuple(series for _, series in sorted(found, key=lambda pair: pair[0]))
    shown = {point.label for series in chosen for point in series.points}
    others = (_printed(connection, words, labels) for words in ranked[: 3 * _OTHERS])
    return History(typed, chosen, tuple(label for label in dict.fromkeys(others) if label not in shown)[:_OTHERS])


def _best(connection: sqlite3.Connection, ranked: list[str], labels: dict[str, list[str]]) -> Iterator[tuple[str, str]]:
    """Each tariff's best label. If that is printed in one year only, its best with a history comes too."""
    lasting = f"SELECT 1 {_LABELLED} AND EXISTS (SELECT 1 FROM stored_points WHERE series = s.id AND step = 2)"
    lasts: dict[str, bool] = {}
    for words in ranked:
        for tariff in (tariff for tariff in labels[words] if not lasts.get(tariff)):
            first = tariff not in lasts
            lasts[tariff] = connection.execute(lasting, (words, tariff)).fetchone() is not None
            if first or lasts[tariff]:
                yield words, tariff


def _tariffs(connection: sqlite3.Connection, typed: str | None) -> set[str] | None:
    """The tariffs that have the typed words in their own name or in any name of their utility."""
    if typed is None:
        return None
    words = [key for word in typed.split() if (key := utility_key(word)) and utility_key(f"x {word}") != "x"]
    found, known = set(), set[str]()
    for key, files in connection.execute("SELECT key, files FROM stored_tariffs").fetchall():
        rows = connection.execute(
            "SELECT DISTINCT utility, tariff, filed_as FROM stored_filings "
            "WHERE file IN (SELECT value FROM json_each(?))",
            [files],
        ).fetchall()
        known.update(row["utility"] for row in rows)
        names = {utility_key(name) for row in rows for name in row if name}
        if utility_key(typed) in names:
            found.add((True, key))
        elif words and all(any(word in name for name in names) for word in words):
            found.add((False, key))
    if not found:
        from rapidfuzz import process, utils

        near = process.extract(typed, sorted(filter(None, known)), processor=utils.default_process, limit=5)
        listed = "; ".join(name for name, _, _ in near) or "none"
        raise TieoutError(f"The archive has no utility or tariff like {typed!r}. Nearest: {listed}")
    return {key for exact, key in found if exact} or {key for _, key in found}


def _printed(connection: sqlite3.Connection, words: str, labels: dict[str, list[str]]) -> str:
    query = f"SELECT label {_LABELLED}"
    return str(connection.execute(query, (words, labels[words][0])).fetchone()[0])


def _series(connection: sqlite3.Connection, name: str) -> tuple[int, Series]:
    """With its position in its latest filing."""
    rows = connection.execute("SELECT * FROM history WHERE series = ? ORDER BY step", [name]).fetchall()
    last = rows[-1]
    about = {key: last[key] for key in ("utility", "tariff", "label", "section", "exhibit", "heading")}
    return last["position"], Series(name, **about, column=last["column_name"], points=tuple(map(_point, rows)))


def _point(row: sqlite3.Row) -> Point:
    box = tuple(json.loads(row["box"])) if row["box"] else None
    as_stored = ("rate_year", "data_year", "basis", "printed", "scale", "status", "label", "address")
    damage = "from a scan or a damaged table: check against the original" if row["damaged"] else None
    return Point(
        **{name: row[name] for name in (*as_stored, "path", "sha256")},
        value=None if row["value"] is None else Decimal(row["value"]),
        note="; ".join(filter(None, (row["note"], damage))) or None,
        place=Source(row["text_line"], row["page"], box, row["sheet"], row["sheet_cell"]),
    )
