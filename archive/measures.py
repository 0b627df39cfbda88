"""The tables that the quality gate tests: the views' current rows, with a few measures added."""

import re
import sqlite3
from functools import lru_cache
from typing import TYPE_CHECKING

from .reading import frame_from

if TYPE_CHECKING:
    from pandas import DataFrame

_YEAR = "coalesce(rate_year, data_year)"
_SCALED = "abs({0}.number) * CASE {0}.scale WHEN 'thousands' THEN 1e3 WHEN 'millions' THEN 1e6 ELSE 1 END"
_SIZES = f"{_SCALED.format('h')}, {_SCALED.format('b')}"
_FRACTION = "(printed LIKE '%!%%' ESCAPE '!' OR printed NOT LIKE '%$%' AND value LIKE '%.___%')"
QUERIES = {
    "filings": f"""
        SELECT *,
            1 - 1.0 * unreadable / cells AS share_read,
            1.0 * (agrees + explained + differs) / (cells - input) AS share_checked,
            CASE WHEN utility IS NOT NULL THEN max(0, {_YEAR} - 1
                - lag({_YEAR}) OVER (PARTITION BY utility, tariff ORDER BY {_YEAR}, sha256))
            END AS years_missing_before
        FROM filings WHERE current""",
    "cells": f"""
        SELECT *,
            CASE WHEN {_FRACTION} AND role(label, heading) = 'allocator' THEN number END AS allocator,
            CASE WHEN {_FRACTION} AND role(label, heading) = 'return' THEN number END AS rate_of_return
        FROM cells WHERE current""",
    # Small adjustments swing many times over as a matter of course, so only sizeable figures have a jump.
    "history": f"""
        SELECT h.*, b.printed AS printed_before, b.number AS number_before,
            CASE WHEN h.printed LIKE '%!%%' ESCAPE '!' AND max(abs(h.number), abs(b.number)) >= 0.01
                OR max(abs(h.number), abs(b.number)) >= 0.01 * coalesce(abs(CAST(f.target_value AS REAL)), 0)
            THEN max({_SIZES}) / min({_SIZES}) END AS jump
        FROM history h
        JOIN filings f USING (sha256)
        LEFT JOIN history b ON b.series = h.series AND b.step = h.step - 1""",
    "findings": "SELECT * FROM findings WHERE current",
    "ties": "SELECT * FROM ties WHERE current",
    "form1s": "SELECT * FROM form1s",
    "failures": "SELECT * FROM failures",
}
NAMING = ("path", "sha256", "address", "label", "printed", "printed_before", "utility", "tariff", "rate_year")
"""The columns by which a failure is told to the user."""

_ALLOCATOR = re.compile(r"\balloc(?:ator|ation (?:factor|percent|ratio|%))", re.IGNORECASE)
_RETURN = re.compile(r"return on (?:common )?equity|\bRO[ER]\b|rate of return|cost of (?:common )?equity", re.I)
# A return's weight, its adder or its tax gross-up is printed on the same line, and is no return.
_NOT_THE_RETURN = re.compile(
    r"ratio|weight|component|portion|adder|incentive|increment|basis point|tax|percent|share|change"
    r"|difference|capitali[sz]ation|structure|%",
    re.IGNORECASE,
)
_NOT_THE_ALLOCATOR = re.compile(r"change|difference|variance|gross.?up", re.IGNORECASE)


@lru_cache(maxsize=10_000)
def _role(label: str, heading: str) -> str | None:
    both = f"{label} | {heading}"
    if _ALLOCATOR.search(both):
        return None if _NOT_THE_ALLOCATOR.search(both) else "allocator"
    return "return" if _RETURN.search(both) and not _NOT_THE_RETURN.search(both) else None


def columns_of(connection: sqlite3.Connection, table: str) -> list[str]:
    connection.create_function("role", 2, _role, deterministic=True)
    return [column[0] for column in connection.execute(f"{QUERIES[table]} LIMIT 0").description]


def measured(connection: sqlite3.Connection, table: str, mentioned: set[str] | None) -> "DataFrame":
    """With only the `mentioned` columns and those that name a row, since an archive has millions of cells."""
    columns = [c for c in columns_of(connection, table) if mentioned is None or c in mentioned or c in NAMING]
    cursor = connection.execute(f"SELECT {', '.join(columns)} FROM ({QUERIES[table]})")
    frame = frame_from(cursor)
    # Great Expectations compares floats, and cannot count a column that is wholly blank unless it has a type.
    untyped = [name for name in frame if frame[name].dtype in (object, "Int64")]
    return frame.astype(dict.fromkeys(untyped, float))
