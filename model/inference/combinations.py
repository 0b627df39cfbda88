"""Lines that add up lines elsewhere in their table: block by block, or two or three picked out."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import combinations, groupby, product

from rapidfuzz import fuzz

from ..candidates import Known, Proposal
from ..expressions import Call, Expr, Op, Ref
from ..filing import Cell, Filing, Row
from ..wording import says_total, words
from .evidence import Poll, has_formula

_FEWEST_COLUMNS = 4
_NEAREST_ROWS = 60
_MOST_TOTALS = 12
_FAR_BEYOND_CHANCE = 1e-10


def block_totals(filing: Filing, known: Known) -> Iterator[Proposal]:
    """A block headed "Total" adds the blocks before it, each line to those with the same label."""
    for _, table in filing.tables:
        blocks = [(name, [row for row in rows if row.cells]) for name, rows in groupby(table.rows, lambda r: r.section)]
        parts: list[list[Row]] = []
        for name, rows in blocks:
            if not (says_total(name) and len(parts) > 1):
                parts += [rows] if rows and name else []
                continue
            members = [(row, [twin for part in parts if (twin := _twin(row, part))]) for row in rows]
            for column in table.columns:
                poll = Poll.of(filing, _column_sums(members, column.name))
                if poll.ayes > 2 * poll.noes and poll.chance < 1e-3:
                    yield from poll.proposals(firm=poll.ayes > 4 * poll.noes)
            parts = []


def _twin(row: Row, block: Sequence[Row]) -> Row | None:
    label = words(row.label)
    same = [other for other in block if words(other.label) == label]
    # "Less: Revenue Credits (OORs)" is spelt out in full in the first block.
    alike = same or [
        o for o in block if words(o.label)[:3] == label[:3] and fuzz.token_set_ratio(o.label, row.label) > 85
    ]
    return alike[0] if len(alike) == 1 else None


def _column_sums(members: list[tuple[Row, list[Row]]], column: str) -> Iterator[tuple[Cell, Expr]]:
    for row, twins in members:
        refs = tuple(Ref(other.address) for twin in twins if (other := twin.cell(column)))
        if (cell := row.cell(column)) and refs:
            yield cell, Call("sum", refs)


def picked_lines(filing: Filing, known: Known) -> Iterator[Proposal]:
    """In a wide table, a line that is one line plus or less another in every column is no accident."""
    for _, table in filing.tables:
        wide = [row for row in table.rows if len(row.cells) >= _FEWEST_COLUMNS and any(c.value for c in row.cells)]
        if len(wide) > 2:
            yield from _picked(filing, known, wide)


def _picked(filing: Filing, known: Known, rows: list[Row]) -> Iterator[Proposal]:
    totals = [row for row in rows if 2 * sum(has_formula(known, cell) for cell in row.cells) > len(row.cells)]
    computed = {row.number for row in totals}
    if not totals:
        return
    waiting = []
    for index, row in enumerate(rows):
        if (
            row.number < totals[0].number
            or row.number in computed
            or len({c.value for c in row.cells}) < _FEWEST_COLUMNS
        ):
            continue
        earlier = sorted(rows[max(0, index - _NEAREST_ROWS) : index], key=lambda other: other.number not in computed)
        if poll := _first_that_holds(filing, row, _pairs(row, earlier)):
            totals.append(row)
            computed.add(row.number)
            yield from poll.proposals(firm=True)
        else:
            waiting.append(row)
    # A remainder, such as "all credits but those of the next line", can draw on a later line.
    for row in waiting[-_MOST_TOTALS:] if len(totals) <= _MOST_TOTALS else ():
        if poll := _first_that_holds(filing, row, _triples(row, totals)):
            yield from poll.proposals(firm=True)


Terms = tuple[tuple[int, Row], ...]


def _value(row: Row, column: str) -> float:
    cell = row.cell(column)
    return float(cell.value or 0) if cell else 0.0


def _probes(row: Row) -> list[tuple[str, float, float]]:
    """Two columns to search on, since one of them could be the figure that is wrong."""
    cells = sorted((cell for cell in row.cells if cell.value), key=lambda cell: -cell.size)[:2]
    return [(cell.column, float(cell.value or 0), 2.001 * 10.0**-cell.figure.places) for cell in cells]


def _pairs(row: Row, earlier: list[Row]) -> Iterator[Terms]:
    for column, wanted, slack in _probes(row):
        values = [_value(other, column) for other in earlier]
        signed = sorted((sign * value, -sign, n) for n, value in enumerate(values) for sign in (1, -1))
        for first, own in zip(earlier, values, strict=True):
            rest = wanted - own
            start = bisect_left(signed, (rest - slack,))
            for value, sign, n in signed[start : start + 4]:
                if value and abs(value - rest) <= slack and earlier[n] is not first and rest != wanted:
                    yield (1, first), (-sign, earlier[n])


def _triples(row: Row, totals: list[Row]) -> Iterator[Terms]:
    for column, wanted, slack in _probes(row):
        values = [(_value(total, column), total) for total in totals]
        for (a, first), (b, second), (c, third) in combinations(values, 3):
            for one, two in product((1, -1), repeat=2):
                if abs(a + one * b + two * c - wanted) <= slack:
                    yield (1, first), (one, second), (two, third)


def _first_that_holds(filing: Filing, row: Row, options: Iterator[Terms]) -> Poll | None:
    for terms in options:
        poll = Poll.of(filing, ((cell, found) for cell in row.cells if (found := _combined(terms, cell.column))))
        if poll.ayes >= _FEWEST_COLUMNS and poll.ayes > 3 * poll.noes and poll.chance < _FAR_BEYOND_CHANCE:
            return poll
    return None


def _combined(terms: Terms, column: str) -> Expr | None:
    expression: Expr | None = None
    for sign, row in terms:
        cell = row.cell(column)
        if cell is None:
            return None
        ref = Ref(cell.address)
        expression = ref if expression is None else Op("+" if sign > 0 else "-", expression, ref)
    return expression
