"""What is known of an exhibit's line numbers, and what follows from it."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from ...model.filing import Row

_OUTVOTED = 3
_MOST_LINES_UNCITED = 2
"""A blank line and a heading. In a wider gap, a cited line is too likely to be a stale one."""


@dataclass(frozen=True, slots=True)
class Claim:
    position: int
    """Which of the exhibit's rows, from 0."""
    line: int
    reason: str


class Numbering:
    """Blank lines are lost without trace, so numbers may skip. But a row of figures takes one."""

    def __init__(self, rows: Sequence[Row]) -> None:
        self.rows = rows
        self.figures = [{cell.column: cell.interval for cell in row.cells} for row in rows]
        """Each row's figures by column, with None for an unreadable one."""
        self.lines = {at: int(row.line) for at, row in enumerate(rows) if row.line}
        self.recovered: dict[int, Claim] = {}
        self.filled = [position for position, row in enumerate(rows) if row.cells]
        # A row with no readable figure may be a ghost, which takes no line, or two rows run together.
        self._readable = [any(cell.value is not None for cell in row.cells) for row in rows]
        self._ranks = list(accumulate(self._readable))
        self._known = sorted(self.lines)

    def in_order(self, above: int, low: int, below: int, high: int) -> bool:
        """Whether there is room for the rows from `above`, as line `low`, to `below`, as line `high`."""
        rows = self._ranks[below - 1] - (self._ranks[above] if above >= 0 else 0) if below else 0
        return above < below and high - low > rows

    def allows(self, position: int, line: int) -> bool:
        if position in self.lines:
            return self.lines[position] == line
        index = bisect_left(self._known, position)
        above = self._known[index - 1] if index else -1
        return self.in_order(above, self.lines.get(above, 0), position, line) and all(
            self.in_order(position, line, below, self.lines[below]) for below in self._known[index : index + 1]
        )

    def places_for(self, line: int) -> list[int]:
        return [position for position in self.filled if self.allows(position, line)]

    def accept(self, claims: Collection[Claim]) -> bool:
        """Take the claims that no other contradicts, unless it is far outvoted. True if any was new.

        A stale reference makes a claim too, and arithmetic cannot tell it from a true one.
        """
        new = [c for c in claims if c.position not in self.lines and self.allows(c.position, c.line)]
        against = {claim: [other for other in new if self._clash(claim, other)] for claim in new}
        votes = {claim: len({other.reason for other in others}) for claim, others in against.items()}
        outvoted = {c for c, others in against.items() if any(votes[c] >= _OUTVOTED * votes[o] for o in others)}
        taken = [claim for claim in new if claim not in outvoted and outvoted.issuperset(against[claim])]
        for claim in taken:
            self.lines[claim.position] = claim.line
            self.recovered[claim.position] = claim
        self._known = sorted(self.lines)
        return bool(taken)

    def _clash(self, one: Claim, other: Claim) -> bool:
        above, below = sorted([(one.position, one.line), (other.position, other.line)])
        return above != below and not self.in_order(*above, *below)

    def by_counting(self, cited: Collection[int]) -> Iterator[Claim]:
        """Rows between two known lines, if there are just enough for all the lines, or all the cited."""
        for above, below in pairwise([-1, *self._known]):
            low, high = self.lines.get(above, 0), self.lines[below]
            between = [position for position in range(above + 1, below) if self.rows[position].cells]
            lines = range(low + 1, high)
            numbers = lines if len(lines) == len(between) else sorted(line for line in cited if line in lines)
            if len(numbers) == len(between) >= len(lines) - _MOST_LINES_UNCITED:
                reason = f"counted between lines {low} and {high}" if low else f"counted up to line {high}"
                pairs = zip(between, numbers, strict=True)
                yield from (Claim(position, line, reason) for position, line in pairs if self._readable[position])
