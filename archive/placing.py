"""Where each filing belongs: its utility, its tariff, its year, and whether a refiling has superseded it.

All of it is worked out from the whole archive, so the order of loading cannot matter.
"""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from itertools import groupby

from ..model.filing import Identity
from .manifest import corrected
from .names import families, tariff_key, utility_key
from .store import transaction

BY_FILE_TIME = "its file is newer"
_COVERS = 0.7
"""The share of an earlier filing's labels that a refiling has. A separate file of workpapers has few."""
_BASIS_ORDER = {"estimate": 0, None: 1, "actual": 2}
_IDENTITY_FIELDS = frozenset(field.name for field in fields(Identity))


@dataclass(frozen=True, slots=True)
class Held:
    """A filing in the archive, with its identity as any manifest has corrected it."""

    key: int
    sha256: str
    path: str
    modified: float
    correction_marks: int
    identity: Identity

    @property
    def period(self) -> tuple[int, int, int] | None:
        """Orders a tariff's filings. A year's estimate comes before its actual."""
        of = self.identity
        year = of.rate_year or of.data_year
        return (year, _BASIS_ORDER[of.basis], of.data_year or 0) if year else None


@dataclass(frozen=True)
class Tariff:
    key: str
    utility: str | None
    """As its latest filing names it."""
    name: str | None
    utility_names: tuple[str, ...]
    periods: tuple[tuple[Held, ...], ...]
    """The current filings, earliest period first."""
    superseded: tuple[tuple[Held, Held, str], ...]
    """Each with the filing that supersedes it, and how that is known to be the later."""

    @property
    def current(self) -> list[Held]:
        return [held for period in self.periods for held in period]

    @property
    def filings(self) -> list[Held]:
        return self.current + [held for held, _, _ in self.superseded]


def place(connection: sqlite3.Connection) -> list[Tariff]:
    """Also writes each filing's place. One that names no utility or no year stands alone."""
    filings = sorted(_held(connection), key=lambda held: (held.period or (), held.sha256))
    stated = [(h.identity.utility, *h.identity.former_names) for h in filings if h.identity.utility]
    given = [(name, *json.loads(former)) for name, former in connection.execute("SELECT * FROM stored_names")]
    family = families({*stated, *given})
    shown = _present_names(filings, family, [*stated, *given])
    groups: defaultdict[tuple[tuple[str, ...], str], list[Held]] = defaultdict(list)
    for held in filings:
        names = family[utility_key(held.identity.utility)] if held.identity.utility else ()
        groups[names, tariff_key(held.identity.tariff) if names and held.period else held.sha256].append(held)
    tariffs = [_tariff(connection, key, shown.get(names), names, group) for (names, key), group in groups.items()]
    with transaction(connection):
        connection.executemany(
            "UPDATE stored_filings SET (utility, tariff, rate_year, data_year, basis, filed_on, filed_as, "
            "superseded_by, superseded_because) = (?, ?, ?, ?, ?, ?, ?, ?, ?) WHERE file = ?",
            (row for tariff in tariffs for row in _places(tariff)),
        )
    return sorted(tariffs, key=lambda tariff: tariff.key)


def _held(connection: sqlite3.Connection) -> Iterator[Held]:
    for key, sha256, path, modified, correction_marks, printed, corrections in connection.execute(
        "SELECT id, sha256, path, modified, correction_marks, printed_identity, fields FROM stored_filings "
        "JOIN stored_files ON id = file LEFT JOIN stored_corrections USING (sha256)"
    ):
        stated = {name: value for name, value in json.loads(printed).items() if name in _IDENTITY_FIELDS}
        stated |= {name: tuple(value) for name, value in stated.items() if isinstance(value, list)}
        identity = corrected(Identity(**stated), json.loads(corrections or "{}"))
        yield Held(key, sha256, path, modified, correction_marks, identity)


def _present_names(
    filings: Sequence[Held], family: dict[str, tuple[str, ...]], namesakes: Sequence[Sequence[str]]
) -> dict[tuple[str, ...], str]:
    """Each utility's name in its latest filing, unless that is known to be a former name."""
    former = {utility_key(name) for names in namesakes for name in names[1:]}
    names = [held.identity.utility for held in filings if held.identity.utility]
    names = sorted({names[0] for names in namesakes}) + names
    names.sort(key=lambda name: utility_key(name) not in former)
    return {family[utility_key(name)]: name for name in names}


def _tariff(
    connection: sqlite3.Connection, key: str, utility: str | None, names: tuple[str, ...], group: list[Held]
) -> Tariff:
    periods, superseded = [], []
    for _, rivals in groupby(group, key=lambda held: held.period):
        current, replaced = _refilings(connection, list(rivals))
        periods.append(tuple(current))
        superseded += replaced
    key = f"{utility_key(utility or '')}/{key}"
    return Tariff(key, utility, group[-1].identity.tariff, names, tuple(periods), tuple(superseded))


def _refilings(connection: sqlite3.Connection, rivals: list[Held]) -> tuple[list[Held], list[tuple[Held, Held, str]]]:
    """Of one period's filings, those that are current, latest first, and those that are superseded."""
    if len(rivals) == 1:
        return rivals, []
    dated = all(held.identity.filed_on for held in rivals)

    def lateness(held: Held) -> tuple[str | None, int, float, str]:
        return held.identity.filed_on if dated else "", held.correction_marks, held.modified, held.path

    current: dict[Held, set[str]] = {}
    superseded = []
    for held in sorted(rivals, key=lateness, reverse=True):
        rows = connection.execute("SELECT label FROM stored_cells WHERE file = ?", [held.key])
        labels = {"".join(label.casefold().split()) for (label,) in rows}
        later = next((h for h, own in current.items() if len(own & labels) >= _COVERS * len(labels)), None)
        if later is None:
            current[held] = labels
        elif lateness(later)[0] != lateness(held)[0]:
            superseded.append((held, later, "it was filed later"))
        else:
            called = later.correction_marks > held.correction_marks
            superseded.append((held, later, "it is called a correction" if called else BY_FILE_TIME))
    return list(current), superseded


def _places(tariff: Tariff) -> Iterator[tuple[object, ...]]:
    replaced = {held.key: (later.key, because) for held, later, because in tariff.superseded}
    for held in tariff.filings:
        of = held.identity
        when = of.rate_year, of.data_year, of.basis, of.filed_on
        yield tariff.utility, tariff.name, *when, of.utility, *replaced.get(held.key, (None, None)), held.key
