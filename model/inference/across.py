"""Columns worked out from other columns of the same line: totals, differences, products and changes."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations

from ..candidates import Known, Proposal, inferred
from ..expressions import Call, Expr, Op, Ref, const, operands
from ..filing import Cell, Column, Filing, Row, Table
from ..periods import month_in
from ..wording import AVERAGE, says_total
from .evidence import BEYOND_CHANCE, Poll, has_formula, is_slip

_NEAREST_COLUMNS = 6
_SAMPLE = 12
_COMPUTED = re.compile(r"\b(?:difference|change|variance|increase|delta|net|average)\b", re.IGNORECASE)
_REPORTED = re.compile(r"\bFF1\b|\bForm (?:No\. )?1\b", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class _Relation:
    roughly: Callable[[float, float], float]
    build: Callable[[Expr, Expr], Expr]
    ordered: bool


_RELATIONS = (
    _Relation(lambda a, b: a - b, lambda a, b: Op("-", a, b), True),
    _Relation(lambda a, b: a + b, lambda a, b: Op("+", a, b), False),
    _Relation(lambda a, b: a * b, lambda a, b: Op("*", a, b), False),
    _Relation(lambda a, b: a / b, lambda a, b: Op("/", a, b), True),
    _Relation(lambda a, b: a / b - 1, lambda a, b: Op("-", Op("/", a, b), const(1)), True),
    _Relation(lambda a, b: (a + b) / 2, lambda a, b: Call("avg", (a, b)), False),
)


def across(filing: Filing, known: Known) -> Iterator[Proposal]:
    for _, table in filing.tables:
        rows = [row for row in table.rows if len(row.cells) > 1]
        filled = {cell.column for row in rows for cell in row.cells}
        columns = [column for column in table.columns if column.name in filled]
        for index, column in enumerate(columns if len(columns) > 2 else ()):
            if column.formula or month_in(column.heading) or _REPORTED.search(column.heading):
                continue
            cells = [(row, cell) for row in rows if (cell := row.cell(column.name))]
            poll = _best(filing, _sums(cells, columns, index), lead=1) if says_total(column.heading) else None
            if not poll and AVERAGE.search(column.heading):
                poll = _best(filing, _averages(cells, columns[:index]), lead=1)
            if poll:
                yield from _proposals(poll, table, firm=True)
            elif 2 * sum(has_formula(known, cell) for _, cell in cells) < len(cells):
                earlier = [other.name for other in columns[:index]][-_NEAREST_COLUMNS:]
                if poll := _best(filing, _pairs(cells, earlier)):
                    yield from _proposals(poll, table, firm=bool(_COMPUTED.search(column.heading)))


Formulas = list[tuple[Cell, Expr]]


def _sums(cells: list[tuple[Row, Cell]], columns: Sequence[Column], index: int) -> Iterator[Formulas]:
    """The columns before it, back to any one of them; the earlier totals; or, for a leading total, those after."""
    before, after = columns[:index], columns[index + 1 :]
    subtotals = [column for column in before if says_total(column.heading)]
    choices = [*(before[start:] for start in range(len(before) - 1)), subtotals]
    choices += [after[:stop] for stop in range(len(after), 1, -1) if not any(c.formula for c in after[:stop])]
    probes = [(row, cell) for row, cell in cells if cell.value][:4]
    for members in choices:
        names = {column.name for column in members}
        if len(names) > 1 and any(_adds_up(row, cell, names) for row, cell in probes):
            refs = ((cell, tuple(Ref(c.address) for c in row.cells if c.column in names)) for row, cell in cells)
            yield [(cell, Call("sum", found)) for cell, found in refs if found]


def _averages(cells: list[tuple[Row, Cell]], before: Sequence[Column]) -> Iterator[Formulas]:
    """Of thirteen month-end balances, or of twelve months."""
    for count in (count for count in (13, 12) if count <= len(before)):
        names = {column.name for column in before[-count:]}
        refs = ((cell, tuple(Ref(c.address) for c in row.cells if c.column in names)) for row, cell in cells)
        yield [(cell, Call("avg", found)) for cell, found in refs if len(found) == count]


def _adds_up(row: Row, cell: Cell, names: set[str]) -> bool:
    parts = [other.value or 0 for other in row.cells if other.column in names]
    return abs(float(sum(parts) - (cell.value or 0))) <= (len(parts) + 1) * 10.0**-cell.figure.places


def _pairs(cells: list[tuple[Row, Cell]], earlier: list[str]) -> Iterator[Formulas]:
    probes = sorted(cells, key=lambda pair: -pair[1].size)[:3]
    values = [({c.column: float(c.value) for c in row.cells if c.value}, cell) for row, cell in probes if cell.value]
    for (i, first), (j, second) in permutations(enumerate(earlier), 2):
        for relation in _RELATIONS if i < j else (r for r in _RELATIONS if r.ordered):
            if any(
                abs(relation.roughly(row[first], row[second]) - row[cell.column]) <= _slack(cell, row[cell.column])
                for row, cell in values
                if first in row and second in row
            ):
                yield [
                    (cell, relation.build(Ref(a.address), Ref(b.address)))
                    for row, cell in cells
                    if (a := row.cell(first)) and (b := row.cell(second))
                ]


def _slack(cell: Cell, value: float) -> float:
    return float(2 * 10.0**-cell.figure.places + 0.02 * abs(value))


def _best(filing: Filing, options: Iterator[Formulas], lead: int = 2) -> Poll | None:
    promising = (f for f in options if len(f) < 3 * _SAMPLE or _mostly_fit(filing, f[:: len(f) // _SAMPLE]))
    polls = [Poll.of(filing, formulas) for formulas in promising]
    sound = [
        p for p in polls if p.ayes > lead * p.noes and p.chance < BEYOND_CHANCE / 10 and _needs_its_parts(filing, p)
    ]
    return max(sound, key=lambda poll: (poll.ayes, -poll.noes), default=None)


def _mostly_fit(filing: Filing, sample: Formulas) -> bool:
    poll = Poll.of(filing, sample)
    return 2 * poll.noes < len(poll.votes)


def _needs_its_parts(filing: Filing, poll: Poll) -> bool:
    """A column that only repeats another, give or take a zero or a one, is not computed from two."""
    return any(
        vote.fits and all(filing.cells[address].value != vote.cell.value for address in operands(vote.expression))
        for vote in poll.votes
    )


def _proposals(poll: Poll, table: Table, *, firm: bool) -> Iterator[Proposal]:
    widest = max(len(list(operands(vote.expression))) for vote in poll.votes)
    # Rates of return among dollar amounts do not add across as the amounts do.
    percents = {vote.cell.figure.percent for vote in poll.votes if vote.fits and vote.cell.value}
    for vote in poll.votes:
        # A line with only some of the parts, such as a yearly true-up among months, need not add across.
        whole = len(list(operands(vote.expression))) == widest
        settled = firm and whole and poll.ayes > 3 * poll.noes and vote.cell.figure.percent in percents
        slipped = (whole or not table.damaged) and poll.noes < 3 and is_slip(vote.cell, vote.result)
        if vote.fits or settled or slipped:
            yield inferred(vote.cell, vote.expression)
