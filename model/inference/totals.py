"""Totals down a column. Their members come from the layout and from the sibling columns."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from ..candidates import Known, Proposal, inferred
from ..checked import Origin
from ..expressions import Call, Expr, Op, Ref, operands
from ..filing import Cell, Filing, Row, Table
from ..intervals import Interval
from ..slips import significant_digits
from ..wording import says_less, says_total, words
from .evidence import BEYOND_CHANCE, Poll, Rough, Vote, is_slip, rough

_FURTHEST = 120
_BARE = re.compile(r"(?:grand |sub-?)?totals?:?", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class _Guess:
    count: int
    """How many of the open lines above it takes."""
    subtracts: bool
    fitting: int
    missing: int
    chance: float
    parts: int
    """The most figures other than zero that any column which fits adds up."""


def totals_down(filing: Filing, known: Known) -> Iterator[Proposal]:
    for _, table in filing.tables:
        yield from _in_table(filing, known, table)


def _in_table(filing: Filing, known: Known, table: Table) -> Iterator[Proposal]:
    """Lines stay open until a total takes them, and then that total is open in their place."""
    figures = {row.number: {c.column: value for c in row.cells if (value := rough(c))} for row in table.rows}
    open_rows: list[Row] = []
    run = 0
    for row in table.rows:
        if not row.cells:
            run = 0
            continue
        taken = _printed_members(filing, known, row)
        if taken is not None:
            tail = [other for other in open_rows[-_FURTHEST:] if other.number not in taken]
            open_rows[-_FURTHEST:] = tail
        elif members := _members(row, open_rows[-_FURTHEST:], run, figures):
            found = list(_proposals(filing, row, *members))
            yield from found
            taken = {other.number for other in members[0]} if found or says_total(row.label) else None
            del open_rows[len(open_rows) - len(taken or ()) :]
        open_rows.append(row)
        run = 0 if taken else run + 1


def _printed_members(filing: Filing, known: Known, row: Row) -> set[int] | None:
    """The rows of this table that the row's own printed formula adds, or None if it has no such formula."""
    stated = [
        candidate
        for cell in row.cells
        for candidate in known.get(cell.address, ())[:1]
        if candidate.origin in (Origin.ROW, Origin.LABEL, Origin.REVIEWER, Origin.WORKBOOK)
    ]
    if len(stated) < len(row.cells) and (not stated or says_total(row.label)):
        return None
    own = row.cells[0]
    adds = [c.expression for c in stated if not (isinstance(c.expression, Op) and c.expression.operator in "*/")]
    used = (filing.cells[address] for expression in adds for address in operands(expression))
    return {cell.row for cell in used if (cell.exhibit, cell.table) == (own.exhibit, own.table)}


def _guesses(row: Row, above: Sequence[Row], figures: dict[int, dict[str, Rough]]) -> Iterator[_Guess]:
    wanted = {column: figure for column, figure in figures[row.number].items() if figure[0]}
    for subtracts in (False, True) if any(says_less(other.label) for other in above) else (False,):
        sums = {column: [0.0, half, 0] for column, (_, half) in wanted.items()}
        for count, other in enumerate(reversed(above), 1):
            sign = -1 if subtracts and says_less(other.label) else 1
            for column, (value, half) in figures[other.number].items():
                if running := sums.get(column):
                    running[0] += sign * value
                    running[1] += half
                    running[2] += value != 0
            fitting = [c for c, (total, slack, parts) in sums.items() if parts and abs(total - wanted[c][0]) <= slack]
            if fitting:
                chance = 1.0
                for value, slack in {wanted[c][0]: sums[c][1] for c in fitting}.items():
                    chance *= min(1.0, 2 * slack / abs(value))
                missing = sum(bool(parts) for _, _, parts in sums.values()) - len(fitting)
                yield _Guess(count, subtracts, len(fitting), missing, chance, int(max(sums[c][2] for c in fitting)))


def _could_be_a_sum(row: Row, above: Sequence[Row], figures: dict[int, dict[str, Rough]]) -> bool:
    """A quick look at two columns, which spares most lines the full search."""
    for column, (value, slack) in [pair for pair in figures[row.number].items() if pair[1][0]][:2]:
        for other in reversed(above):
            part, half = figures[other.number].get(column, (0.0, 0.0))
            value, slack = value - part, slack + half
            if abs(value) <= slack and other is not above[-1]:
                return True
    return any(says_less(other.label) for other in above[-6:])


def _members(
    row: Row, above: Sequence[Row], run: int, figures: dict[int, dict[str, Rough]]
) -> tuple[Sequence[Row], bool] | None:
    """The rows that this one totals, and whether those labelled "Less" are subtracted."""
    labelled = says_total(row.label)
    if not (labelled or not row.label or _could_be_a_sum(row, above, figures)):
        return None

    def credible(guess: _Guess) -> bool:
        if labelled:
            return guess.count == run or (guess.chance * len(above) < 0.05 and 2 * guess.fitting >= guess.missing)
        repeats = guess.fitting > 2 and guess.count <= run + 1 and _sums_up(row, above[-guess.count :])
        shaped = guess.count > 1 and (guess.parts > 1 or repeats)
        return shaped and guess.fitting > guess.missing and guess.chance * len(above) < BEYOND_CHANCE

    guesses = [guess for guess in _guesses(row, above, figures) if credible(guess)]
    if guesses:
        best = max(guesses, key=lambda g: (g.fitting, g.count == run, not g.subtracts, -g.count))
        return above[-best.count :], best.subtracts
    return _by_layout(row, above, run, figures) if labelled or not row.label else None


def _sums_up(row: Row, members: Sequence[Row]) -> bool:
    """A line that equals its one member that is not nil is their total only if the labels suggest it."""
    own = {word for word in words(row.label) if word.isalpha()}
    labels = {words(line.label) for line in (*members, row)}
    kindred = len(labels) > len(members) and all(own.intersection(words(member.label)) for member in members)
    distinct = len({tuple(cell.value for cell in member.cells) for member in members}) == len(members)
    return says_less(members[-1].label) or (kindred and distinct)


def _by_layout(
    row: Row, above: Sequence[Row], run: int, figures: dict[int, dict[str, Rough]]
) -> tuple[Sequence[Row], bool] | None:
    """No column fits, so the layout alone must say: the run of lines above, or else any that is one digit off."""
    cells = [cell for cell in row.cells if cell.value]
    for count in dict.fromkeys([run, *range(2, len(above) + 1)]) if len(cells) < 3 else ():
        members = above[len(above) - count :]
        for cell in cells:
            parts = [c.interval for member in members if (c := member.cell(cell.column)) and c.interval]
            telling = count == run or significant_digits(cell.value or Decimal(0)) > 5
            if parts and telling and is_slip(cell, Interval.total(parts)):
                return members, False
    return (above[-run:], False) if run and says_total(row.label) else None


def _sum(cell: Cell, members: Sequence[Row], subtracts: bool) -> Expr | None:
    parts = [
        (other, subtracts and says_less(member.label)) for member in members if (other := member.cell(cell.column))
    ]
    added = tuple(Ref(other.address) for other, less in parts if not less)
    if not added:
        return None
    expression: Expr = added[0] if len(added) == 1 else Call("sum", added)
    for other, less in parts:
        expression = Op("-", expression, Ref(other.address)) if less else expression
    return expression


def _poll(filing: Filing, row: Row, members: Sequence[Row], subtracts: bool) -> Poll:
    return Poll.of(filing, ((cell, total) for cell in row.cells if (total := _sum(cell, members, subtracts))))


def _proposals(filing: Filing, row: Row, members: Sequence[Row], subtracts: bool) -> Iterator[Proposal]:
    poll = _poll(filing, row, members, subtracts)
    if poll.ayes and poll.noes:
        # Tax rates among the expenses stand in one column only, and are no part of its total.
        holding = [vote.cell.column for vote in poll.votes if vote.fits]
        parts = [member for member in members if any(map(member.cell, holding))]
        poll = min(poll, _poll(filing, row, parts, subtracts), key=lambda option: option.noes)
    damaged = filing.table_of(row.cells[0]).damaged
    plain = _is_plain_total(row, members) and len(poll.votes) == 1
    for vote in poll.votes:
        lost = damaged and any(member.cell(vote.cell.column) is None for member in members)
        if vote.fits and (poll.ayes or not poll.noes):
            yield inferred(vote.cell, vote.expression)
        elif not vote.fits:
            settled = (plain or poll.ayes >= poll.noes) and not lost and _should_add(filing, vote)
            if settled or is_slip(vote.cell, vote.result):
                yield inferred(vote.cell, vote.expression)


def _is_plain_total(row: Row, members: Sequence[Row]) -> bool:
    """A bare "Total" under a run of like lines can mean nothing else."""
    named = words(row.label)[1:] == words(row.section) != ()
    ordinary = not any(
        says_total(m.label) or says_less(m.label) or any(c.figure.percent for c in m.cells) for m in members
    )
    return bool(_BARE.fullmatch(row.label) or named) and len(members) > 1 and ordinary


def _should_add(filing: Filing, vote: Vote) -> bool:
    return not (
        vote.cell.figure.percent
        or looks_like_a_mean(vote.cell, [filing.cells[address] for address in operands(vote.expression)])
    )


def looks_like_a_mean(total: Cell, members: Sequence[Cell]) -> bool:
    """Under a column of rates, prices or peaks, the "total" is one of those too, and no sum."""
    values = [cell.value for cell in members if cell.value]
    if total.value is None or len(values) < 2:
        return False
    added = sum(values, Decimal(0))
    near_the_sum = abs(total.value - added) < abs(added) / 10
    return not near_the_sum and min(values) <= total.value <= max(values)
