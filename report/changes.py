"""A comparison arranged for reading: by exhibit, and the line that each exhibit comes down to."""

from collections import defaultdict
from dataclasses import dataclass

from ..reconcile.years.pairs import Change, Pair
from ..reconcile.years.records import Comparison
from ..reconcile.years.sentences import is_shaky


@dataclass(frozen=True, slots=True)
class ExhibitChanges:
    name: str
    rows: tuple[tuple[Pair, Change], ...]
    """The figures that moved, appeared or vanished."""
    unmoved: int


def by_exhibit(comparison: Comparison) -> list[ExhibitChanges]:
    """Under this filing's names. An exhibit that only one filing has is left out, since all of it would show."""
    renamed = {pair.old: pair.new for pair in comparison.exhibits if pair.old and pair.new}
    shared = set(renamed.values())
    found: defaultdict[str, list[tuple[Pair, Change]]] = defaultdict(list)
    for pair in comparison.pairs:
        name = pair.line.exhibit if pair.new else renamed.get(pair.line.exhibit)
        if name and (pair.matched or name in shared):
            found[name] += [(pair, change) for change in pair.changes]
    return [
        ExhibitChanges(
            name, tuple(row for row in rows if row[1].amount != 0), sum(c.amount == 0 for _, c in rows)
        )
        for name, rows in found.items()
    ]


def bottom_lines(comparison: Comparison) -> list[tuple[Pair, Change]]:
    """The last line of dollars of each exhibit, where the other filing has that line too."""
    last: dict[str, tuple[Pair, Change]] = {}
    for pair in comparison.pairs:
        if dollars := [c for c in pair.changes if c.new and c.cell.figure.currency and c.new_value]:
            last[pair.line.exhibit] = pair, max(reversed(dollars), key=lambda c: abs(c.new_value or 0))
    return [(pair, change) for pair, change in last.values() if change.amount and not pair.doubtful]


def in_doubt(comparison: Comparison, change: Change) -> bool:
    """Whether either figure comes from a damaged table or a scan."""
    sides = (comparison.old, change.old), (comparison.new, change.new)
    return any(is_shaky(filing, cell) for filing, cells in sides for cell in cells)
