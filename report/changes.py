"""A comparison arranged for reading, exhibit by exhibit."""

from collections import defaultdict
from dataclasses import dataclass

from ..reconcile.years.pairs import Change, Pair
from ..reconcile.years.records import Comparison


@dataclass(frozen=True, slots=True)
class ExhibitChanges:
    name: str
    rows: tuple[tuple[Pair, Change], ...]
    """The figures that moved, appeared or vanished."""
    unmoved: int


def by_exhibit(comparison: Comparison) -> list[ExhibitChanges]:
    """Under this filing's names, without the exhibits that only one filing has."""
    renamed = {pair.old: pair.new for pair in comparison.exhibits if pair.old and pair.new}
    shared = set(renamed.values())
    found: defaultdict[str, list[tuple[Pair, Change]]] = defaultdict(list)
    for pair in comparison.pairs:
        name = pair.line.exhibit if pair.new else renamed.get(pair.line.exhibit)
        if name and (pair.matched or name in shared):
            found[name] += [(pair, change) for change in pair.changes]
    return [
        ExhibitChanges(name, tuple(row for row in rows if row[1].amount != 0), sum(c.amount == 0 for _, c in rows))
        for name, rows in found.items()
    ]


def in_doubt(comparison: Comparison, change: Change) -> bool:
    """Whether either figure comes from a damaged table or a scan."""
    return bool(comparison.old.doubt_about(*change.old) or comparison.new.doubt_about(*change.new))
