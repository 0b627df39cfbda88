"""What came of a load."""

import sqlite3
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

from .placing import BY_FILE_TIME
from .writing import release

_NAMED = 3


@dataclass(frozen=True, slots=True)
class Failure:
    path: str
    reason: str


@dataclass(frozen=True)
class Summary:
    loaded: int
    """Filings and Form 1s that this load read."""
    skipped: int
    """Files whose content was in the archive already, under whatever name."""
    failed: tuple[Failure, ...]
    ignored: tuple[Failure, ...]
    """Sound files that do not belong in the archive, such as quarterly reports."""
    warnings: tuple[str, ...]

    def sentence(self) -> str:
        ignored = f", {len(self.ignored):,} ignored as not annual Form 1s" if self.ignored else ""
        return f"{self.loaded:,} loaded, {self.skipped:,} already there, {len(self.failed):,} failed{ignored}."

    def document(self) -> dict[str, Any]:
        return {name: list(value) if isinstance(value, tuple) else value for name, value in asdict(self).items()}


def doubts(connection: sqlite3.Connection) -> Iterator[str]:
    """What only the user can settle about the archive as it now stands."""
    for condition, parameters, doubt in (
        (
            "utility IS NULL OR coalesce(rate_year, data_year) IS NULL",
            [],
            "Left out of any series of years, for want of a utility or a year: {}. Give them in a manifest.",
        ),
        (
            "superseded_because = ?",
            [BY_FILE_TIME],
            "Only file times say that a refiling supersedes {}. Give filed_on in a manifest to be sure.",
        ),
        (
            "current AND (utility, coalesce(tariff, ''), rate_year, data_year, basis) IN ("
            "SELECT utility, coalesce(tariff, ''), rate_year, data_year, basis FROM filings WHERE current "
            "GROUP BY 1, 2, 3, 4, 5 HAVING count(*) > 1)",
            [],
            "Of one tariff and year, but too unlike to be refilings, so all are kept current: {}.",
        ),
        ("read_by != ?", [release()], "Another release of tieout read {}. Load with --reread to use this one."),
    ):
        query = f"SELECT path FROM filings WHERE {condition} ORDER BY path"
        if paths := [path for (path,) in connection.execute(query, parameters)]:
            more = f" and {len(paths) - _NAMED:,} more" if len(paths) > _NAMED else ""
            yield doubt.format(", ".join(paths[:_NAMED]) + more)
