"""The quality gate: a Great Expectations suite run over an archive."""

import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..model.errors import UnreadableFile
from . import store
from .measures import NAMING, columns_of, measured
from .reading import Archive
from .suites import STANDARD, Expected, read_suite, write_suite

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = ["Breach", "Outcome", "Validation", "validate", "write_suite"]

MOST_BREACHES = 1_000


@dataclass(frozen=True, slots=True)
class Breach:
    """A row that failed. `address` is None for a whole filing."""

    path: str | None
    sha256: str | None
    address: str | None
    message: str


@dataclass(frozen=True)
class Outcome:
    description: str
    expectation: str
    table: str
    passed: bool
    checked: int | None
    """How many rows had something to test. None, as is `failed`, where it tests the table as a whole."""
    failed: int | None
    observed: str | None
    breaches: tuple[Breach, ...]
    """The first thousand."""


@dataclass(frozen=True)
class Validation:
    outcomes: tuple[Outcome, ...]
    warnings: tuple[str, ...]
    docs: Path | None
    """The index of the Data Docs."""

    @property
    def passed(self) -> bool:
        return all(outcome.passed for outcome in self.outcomes)

    def document(self) -> dict[str, Any]:
        return {
            "passed": self.passed,
            "outcomes": [asdict(outcome) for outcome in self.outcomes],
            "warnings": list(self.warnings),
            "docs": self.docs and str(self.docs),
        }


def validate(
    db: str | PathLike[str], *, suite: str | PathLike[str] | None = None, docs: str | PathLike[str] | None = None
) -> Validation:
    """Test the current filings against `suite`, or the standard one. With `docs`, write Data Docs there."""
    archive, path = Archive(db), STANDARD if suite is None else Path(suite)
    expected = read_suite(path)
    with store.reading(archive.path) as connection:
        _check_columns(connection, path, expected)
    from .expectations import session

    outcomes: dict[int, Outcome] = {}
    with session(path) as gate:
        for table in dict.fromkeys(one.table for one in expected):
            own = [one for one in expected if one.table == table]
            with store.reading(archive.path) as connection:
                frame = measured(connection, table, _mentioned(own))
            for one, (passed, result) in zip(own, gate.run(table, frame, own), strict=True):
                outcomes[one.number] = _outcome(one, passed, result, frame)
        index = None
        if docs is not None:
            from .datadocs import publish

            examples = {n: [breach.message for breach in one.breaches] for n, one in outcomes.items()}
            failing = {one.table for one in outcomes.values() if not one.passed}
            held = {one.table: one.table not in failing for one in expected}
            index = publish(gate.build_docs(examples), Path(docs), held)
    return Validation(tuple(outcomes[one.number] for one in expected), tuple(archive.warnings()), index)


def _check_columns(connection: sqlite3.Connection, suite: Path, expected: Sequence[Expected]) -> None:
    for one in expected:
        known = columns_of(connection, one.table)
        if unknown := next((name for name in one.columns if name not in known), None):
            cause = f"expectation {one.number} tests “{unknown}”, which is no column of {one.table}"
            raise UnreadableFile(suite, cause, f"Choose from: {', '.join(known)}.")


def _mentioned(expected: Sequence[Expected]) -> set[str] | None:
    """None if some expectation is about which columns there are."""
    if any(one.configuration["type"].startswith("expect_table_column") for one in expected):
        return None
    return {word for one in expected for word in one.words}


def _outcome(expected: Expected, passed: bool, result: Mapping[str, Any], frame: "DataFrame") -> Outcome:
    kind = expected.configuration["type"]
    arguments = ", ".join(f"{key} = {value}" for key, value in expected.configuration["kwargs"].items())
    rows, observed = result.get("element_count"), result.get("observed_value")
    failing = frame.loc[(result.get("unexpected_index_list") or [])[:MOST_BREACHES]]
    return Outcome(
        str(expected.configuration.get("description") or f"{kind}({arguments})"),
        kind,
        expected.table,
        passed,
        None if rows is None else int(rows - (result.get("missing_count") or 0)),
        None if result.get("unexpected_count") is None else int(result["unexpected_count"]),
        None if observed is None else str(observed),
        tuple(sorted(_breaches(failing, expected.columns), key=lambda breach: breach.path or "")),
    )


def _breaches(failing: "DataFrame", tested: Sequence[str]) -> Iterator[Breach]:
    for record in failing.astype(object).where(failing.notna(), None).to_dict("records"):
        row = {name: record.get(name) for name in NAMING}
        whose = ", ".join(_shown(row[name]) for name in ("utility", "tariff", "rate_year") if row[name])
        where = f"{row['path']} ({whose})" if whose else row["path"]
        cell = row["address"] and f"{row['address']} ({row['label']})" if row["label"] else row["address"]
        printed = " after ".join(filter(None, (row["printed"], row["printed_before"])))
        values = ", ".join(f"{name} is {_shown(record[name])}" for name in tested)
        place = ", ".join(filter(None, (where, cell, printed and f"printed {printed}")))
        yield Breach(row["path"], row["sha256"], row["address"], f"{place}: {values}.")


def _shown(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.4f}".rstrip("0").rstrip(".")
    return "blank" if value is None else str(value)
