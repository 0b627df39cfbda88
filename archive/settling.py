"""Bringing all that depends on several files into step: refilings, Form 1 tie-outs, matches and series.

Each result is stored with a fingerprint of what it was made from. So only what is out of date is made again,
and a load that is killed here loses only the results in hand.
"""

import sqlite3
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

from ..model.filing import Identity
from ..reconcile.form1.amounts import Figures
from ..reconcile.form1.form import Form1
from ..reconcile.form1.respondents import company_of, is_named
from . import jobs
from .chaining import pairs_to_match, store_series
from .crew import Crew
from .outcomes import Fault
from .placing import Held, Tariff, place
from .store import transaction
from .writing import drop_series, fingerprint, review_mark, store_review


@dataclass(frozen=True, eq=False)
class _Cover:
    key: int
    sha256: str
    form1: Form1
    """With no figures."""


@dataclass(frozen=True)
class _Review:
    held: Held
    identity: Identity
    covers: tuple[_Cover, ...]

    @property
    def made_from(self) -> str:
        return review_mark(self.identity, [cover.sha256 for cover in self.covers])


def settle(connection: sqlite3.Connection, crew: Crew, advance: Callable[[int, int], None]) -> list[tuple[str, str]]:
    """The path and reason of each step that failed. `advance` takes steps done and steps newly known of."""
    if connection.execute("SELECT settled FROM stored_state").fetchone()[0]:
        return []
    tariffs = place(connection)
    reviews, pairs = _stale_reviews(connection, tariffs), _stale_pairs(connection, tariffs)
    advance(0, len(reviews) + len(pairs))
    failed = [*_review(connection, crew, reviews, advance), *_match(connection, crew, tariffs, pairs, advance)]
    if not failed:
        with transaction(connection):
            connection.execute("UPDATE stored_state SET settled = 1")
    return failed


def _snapshot(connection: sqlite3.Connection, key: int) -> bytes:
    return bytes(connection.execute("SELECT data FROM stored_snapshots WHERE file = ?", [key]).fetchone()[0])


def _stale_reviews(connection: sqlite3.Connection, tariffs: Sequence[Tariff]) -> list[_Review]:
    covers = [
        _Cover(key, sha256, Form1("", "", Figures({}), *about))
        for key, sha256, *about in connection.execute(
            "SELECT id, sha256, respondent, year, company_id, former_name FROM stored_form1s "
            "JOIN stored_files ON id = file ORDER BY published DESC, modified DESC, path DESC"
        )
    ]

    @cache
    def named(name: str) -> list[_Cover]:
        """A company keeps its identifier when it changes its name."""
        companies = {company_of(cover.form1) for cover in covers if is_named(cover.form1, name)}
        return [cover for cover in covers if company_of(cover.form1) in companies]

    stored = dict(map(tuple, connection.execute("SELECT file, made_from FROM stored_reviews")))
    wanted = (_wanted(held, tariff, named) for tariff in tariffs for held in tariff.filings)
    return [review for review in wanted if stored[review.held.key] != review.made_from]


def _wanted(held: Held, tariff: Tariff, named: Callable[[str], list[_Cover]]) -> _Review:
    """The review that the filing should have: against its respondent's last Form 1 for its data year."""
    identity, year = held.identity, held.identity.data_year
    for name in (identity.utility, *tariff.utility_names) if identity.utility and year else ():
        own = [cover for cover in named(name) if cover.form1.year == year]
        # Where two companies answer to one name, neither is known to be the filer.
        if year and len({company_of(cover.form1) for cover in own}) == 1:
            either_side = {c.form1.year: c for c in reversed(named(name)) if c.form1.year in (year - 1, year + 1)}
            names = dict.fromkeys([*identity.former_names, own[0].form1.respondent or name])
            return _Review(held, replace(identity, former_names=tuple(names)), (*own, *either_side.values()))
    return _Review(held, identity, ())


def _review(
    connection: sqlite3.Connection, crew: Crew, reviews: Sequence[_Review], advance: Callable[[int, int], None]
) -> Iterator[tuple[str, str]]:
    def arguments(review: _Review) -> tuple[object, ...]:
        form1s = [_snapshot(connection, cover.key) for cover in review.covers]
        return _snapshot(connection, review.held.key), review.identity, form1s

    for review, outcome in crew.run(jobs.review, ((review, arguments(review)) for review in reviews)):
        if isinstance(outcome, Fault):
            yield review.held.path, f"it is loaded, but could not be checked again: {outcome.reason}"
        else:
            form1 = review.covers[0].key if review.covers else None
            store_review(connection, review.held.key, outcome, review.made_from, form1)
        advance(1, 0)


def _pair_mark(old: Held, new: Held) -> str:
    return fingerprint(review_mark(old.identity, [old.sha256]), review_mark(new.identity, [new.sha256]))


def _stale_pairs(connection: sqlite3.Connection, tariffs: Sequence[Tariff]) -> list[tuple[Tariff, Held, Held]]:
    """Also drops the matches and the tariffs that are no longer wanted."""
    wanted = {(a.key, b.key, _pair_mark(a, b)): (t, a, b) for t in tariffs for a, b in pairs_to_match(t)}
    stored = set(map(tuple, connection.execute("SELECT old, new, made_from FROM stored_matches")))
    known = {key for (key,) in connection.execute("SELECT key FROM stored_tariffs")}
    with transaction(connection):
        connection.executemany(
            "DELETE FROM stored_matches WHERE old = ? AND new = ? AND made_from = ?", stored - wanted.keys()
        )
        for key in known - {tariff.key for tariff in tariffs}:
            drop_series(connection, key)
    return [pair for key, pair in wanted.items() if key not in stored]


def _match(
    connection: sqlite3.Connection,
    crew: Crew,
    tariffs: Sequence[Tariff],
    pairs: Sequence[tuple[Tariff, Held, Held]],
    advance: Callable[[int, int], None],
) -> Iterator[tuple[str, str]]:
    """A tariff is chained as soon as its last match is in, while the workers go on with the next."""
    owed = Counter(tariff.key for tariff, _, _ in pairs)
    matches: defaultdict[str, list[tuple[int, int, str, bytes]]] = defaultdict(list)
    for tariff in tariffs:
        if not owed[tariff.key]:
            _chain(connection, tariff, [])
    orders = ((pair, tuple((_snapshot(connection, h.key), h.identity) for h in pair[1:])) for pair in pairs)
    for (tariff, old, new), outcome in crew.run(jobs.match, orders):
        if isinstance(outcome, Fault):
            yield new.path, f"it is loaded, but could not be matched with {old.path}: {outcome.reason}"
        else:
            matches[tariff.key].append((old.key, new.key, _pair_mark(old, new), outcome))
        owed[tariff.key] -= 1
        if not owed[tariff.key]:
            _chain(connection, tariff, matches.pop(tariff.key, []))
        advance(1, 0)


def _chain(connection: sqlite3.Connection, tariff: Tariff, matches: list[tuple[int, int, str, bytes]]) -> None:
    """Stores its new matches and its series together."""
    periods = [[held.sha256 for held in period] for period in tariff.periods]
    made_from = fingerprint(periods, [_pair_mark(*pair) for pair in pairs_to_match(tariff)])
    query = "SELECT 1 FROM stored_tariffs WHERE key = ? AND made_from = ?"
    if matches or not connection.execute(query, (tariff.key, made_from)).fetchone():
        with transaction(connection):
            connection.executemany("INSERT INTO stored_matches VALUES (?, ?, ?, ?)", matches)
            store_series(connection, tariff, made_from)
