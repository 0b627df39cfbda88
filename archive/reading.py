"""Reading an archive, from Python and for the command line."""

import sqlite3
from collections.abc import Mapping, Sequence
from decimal import Decimal
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..model.errors import TieoutError
from . import store

if TYPE_CHECKING:
    from pandas import DataFrame

    from .history import History

_BY_FILING = "utility, tariff, rate_year, basis DESC, sha256"
_ORDERS = {
    "cells": f"{_BY_FILING}, position",
    "filings": _BY_FILING,
    "findings": f"{_BY_FILING}, rank",
    "ties": f"{_BY_FILING}, rank",
    "history": "utility, tariff, series, step",
    "form1s": "respondent, year, published, sha256",
    "failures": "path",
}
TABLES = tuple(_ORDERS)
_AMOUNTS = frozenset({"value", "recomputed", "filed", "expected", "effect", "form1_value", "gap", "target_value"})
_FILES = """
    SELECT path, sha256, 'loaded' AS status, NULL AS reason, cells, 'filing' AS kind,
        utility, tariff, rate_year, data_year, basis, filed_on, superseded_by, findings FROM filings
    UNION ALL SELECT path, sha256, 'loaded', NULL, 0, 'form1',
        respondent, NULL, NULL, year, NULL, NULL, NULL, 0 FROM form1s
    UNION ALL SELECT path, sha256, 'failed', reason, 0, NULL,
        NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0 FROM failures
    ORDER BY status DESC, kind, utility, tariff, rate_year, data_year, basis DESC, path, sha256
"""


class Archive:
    """An archive that `load` made. It holds nothing open between calls, and changes nothing.

    In its DataFrames, amounts are Decimal objects.
    """

    def __init__(self, path: str | PathLike[str]) -> None:
        self.path = Path(path)
        with store.reading(self.path):
            pass

    def __repr__(self) -> str:
        return f"Archive({str(self.path)!r})"

    def files(self) -> list[dict[str, Any]]:
        """Every file that was loaded or that failed."""
        with store.reading(self.path) as connection:
            return [dict(row) for row in connection.execute(_FILES)]

    def series(self, label: str, utility: str | None = None) -> "History":
        """The series with a label like this one. `utility` is any words of a utility's or a tariff's name."""
        from .history import find_history

        with store.reading(self.path) as connection:
            return find_history(connection, label, utility)

    def warnings(self) -> list[str]:
        with store.reading(self.path) as connection:
            (settled,) = connection.execute("SELECT settled FROM stored_state").fetchone()
        behind = "A load is running or did not finish, so refilings, tie-outs and series may be out of date."
        return [] if settled else [f"{self.path}: {behind} The next load completes them."]

    def filings(self) -> "DataFrame":
        return self.table("filings")

    def history(self, label: str, utility: str | None = None) -> "DataFrame":
        """The rows of the history view for the series that `series` finds, best first."""
        from .history import find_history

        with store.reading(self.path) as connection:
            query, rows = "SELECT * FROM history WHERE series = ? ORDER BY step", []
            for series in find_history(connection, label, utility).series:
                cursor = connection.execute(query, [series.id])
                rows += cursor.fetchall()
            return frame_from(cursor, rows)

    def table(self, name: str) -> "DataFrame":
        """One of the views, whole."""
        if name not in TABLES:
            raise TieoutError(f"An archive has no table {name!r}. Choose from: {', '.join(TABLES)}.")
        return self.query(f"SELECT * FROM {name} ORDER BY {_ORDERS[name]}")

    def query(self, sql: str, parameters: Sequence[Any] | Mapping[str, Any] = ()) -> "DataFrame":
        with store.reading(self.path) as connection:
            connection.row_factory = None
            try:
                cursor = connection.execute(sql, parameters)
            except (sqlite3.OperationalError, sqlite3.ProgrammingError) as error:
                raise TieoutError(f"{self.path}: the query failed: {error}.") from None
            return frame_from(cursor)


def frame_from(cursor: sqlite3.Cursor, rows: Sequence[Sequence[Any]] = ()) -> "DataFrame":
    """`rows`, then whatever the cursor still has."""
    import pandas

    names = [column[0] for column in cursor.description or ()]
    columns: list[list[Any]] = [[] for _ in names]
    # A filing's path and hash stand on each of its cells, and one copy of each is a fraction of the memory.
    texts: dict[str, str] = {}
    while rows or (rows := cursor.fetchmany(10_000)):
        for column, values in zip(columns, zip(*rows, strict=True), strict=True):
            column += (texts.setdefault(value, value) if type(value) is str else value for value in values)
        rows = ()
    frame = pandas.DataFrame({n: _column(names[n], values) for n, values in enumerate(columns)})
    return frame.set_axis(names, axis="columns")


def _column(name: str, values: list[Any]) -> Any:
    import pandas

    kinds = set(map(type, values)) - {type(None)}
    if name in _AMOUNTS and kinds <= {str}:
        return pandas.Series([None if value is None else Decimal(value) for value in values], dtype=object)
    # Left to pandas, a year with one blank beside it would become 2024.0.
    return pandas.Series(values, dtype="Int64" if kinds == {int} else None if kinds else object)
