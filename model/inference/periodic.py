"""Monthly, weekly, daily and hourly rates from the annual one, and one-eighth cash working capital."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence

from ..candidates import Known, Proposal, as_printed, fits, inferred
from ..expressions import Call, Expr, Op, Ref, const
from ..filing import Cell, Filing, Table
from .evidence import Poll, has_formula, is_slip

_PERIODS = {
    "year": re.compile(r"\b(?:annual|yearly)\b|[/-] ?(?:yr|year)\b|per year", re.IGNORECASE),
    "month": re.compile(r"\bmonthly\b|[/-] ?(?:mo|month)\b|per month", re.IGNORECASE),
    "week": re.compile(r"\bweekly\b|[/-] ?(?:wk|week)\b|per week", re.IGNORECASE),
    "day": re.compile(r"\bdaily\b|[/-] ?day\b|per day", re.IGNORECASE),
    "hour": re.compile(r"\bhourly\b|[/-] ?(?:hr|hour)\b|per hour", re.IGNORECASE),
}
# On-peak service counts five days a week and sixteen hours a day.
_IN_A_YEAR = {"month": (12,), "week": (52,), "day": (365, 260, 366, 364, 312), "hour": (8760, 4160, 8784, 8736)}
_FROM_THE_LAST = {"day": ("week", {260: 5, 364: 7}), "hour": ("day", {4160: 16, 8760: 24})}


def _period(text: str) -> str | None:
    found = [period for period, pattern in _PERIODS.items() if pattern.search(text)]
    return found[0] if len(found) == 1 else None


def _ladders(table: Table) -> Iterator[dict[str, Cell]]:
    """One rate by period, across a line or down neighbouring lines."""
    periods = {column.name: _period(column.heading) for column in table.columns}
    down: dict[str, dict[str, Cell]] = {}
    for row in table.rows:
        ladder = {period: cell for cell in row.cells if (period := periods[cell.column])}
        if "year" in ladder and len(ladder) > 1:
            yield ladder
        elif row.cells and (period := _period(row.label)):
            for cell in row.cells:
                if period == "year":
                    down[cell.column] = {"year": cell}
                elif (above := down.get(cell.column)) and cell.row - above["year"].row < 10:
                    yield {"year": above["year"], period: cell}


def periodic_rates(filing: Filing, known: Known) -> Iterator[Proposal]:
    for _, table in filing.tables:
        groups: defaultdict[Hashable, list[tuple[str, dict[str, Cell]]]] = defaultdict(list)
        for ladder in _ladders(table):
            for period, cell in ladder.items():
                if period != "year" and not has_formula(known, cell):
                    groups[period, cell.column, cell.row - ladder["year"].row].append((period, ladder))
        for group in groups.values():
            yield from _by_one_divisor(filing, group[0][0], [ladder for _, ladder in group])


def _by_one_divisor(filing: Filing, period: str, ladders: Sequence[dict[str, Cell]]) -> Iterator[Proposal]:
    polls = {
        divisor: Poll.of(
            filing, ((each[period], Op("/", Ref(each["year"].address), const(divisor))) for each in ladders)
        )
        for divisor in _IN_A_YEAR[period]
    }
    divisor, poll = max(polls.items(), key=lambda pair: pair[1].ayes)
    if not poll.ayes:
        yield from (p for poll in polls.values() for p in poll.proposals(firm=False))
        return
    yield from poll.proposals(firm=poll.ayes >= poll.noes)
    # An off-peak service in the same table counts every day and hour.
    missed = {vote.cell.address for vote in poll.votes if not vote.fits}
    others = (vote for other in polls.values() for vote in other.votes if vote.fits and vote.cell.address in missed)
    yield from (inferred(vote.cell, vote.expression, firm=False) for vote in others)
    longer, steps = _FROM_THE_LAST.get(period, ("", {}))
    for ladder in ladders:
        if longer in ladder and divisor in steps:
            reading = f"it fits when worked from the rounded rate for a {longer}, not from the annual rate"
            yield inferred(ladder[period], Op("/", Ref(ladder[longer].address), const(steps[divisor])), reading=reading)


_WORKING_CAPITAL = re.compile(r"cash working capital|\bCWC\b", re.IGNORECASE)
_EXPENSE = re.compile(r"operation(?:s|ng)? (?:and|&) maint|\bO ?& ?M\b|administrative|\bA ?& ?G\b", re.IGNORECASE)


def cash_working_capital(filing: Filing, known: Known) -> Iterator[Proposal]:
    """45 days of a 360-day year: one-eighth of O&M, with or without A&G."""
    wanted = [
        cell
        for cell in filing.cells.values()
        if cell.value and _WORKING_CAPITAL.search(cell.label) and not has_formula(known, cell)
    ]
    expenses = [cell for cell in filing.cells.values() if cell.value and _EXPENSE.search(cell.label)] if wanted else []
    for cell in wanted[:20]:
        near = sorted(expenses, key=lambda other: (other.exhibit != cell.exhibit, other.column != cell.column))[:12]
        bases: list[Expr] = [Ref(other.address) for other in near]
        bases += [
            Call("sum", (Ref(one.address), Ref(other.address)))
            for index, one in enumerate(near)
            for other in near[index + 1 :]
            if (one.exhibit, one.column) == (other.exhibit, other.column)
        ]
        eighths = [Op("/", base, const(8)) for base in bases]
        fitting = [eighth for eighth in eighths if fits(filing, cell, eighth)]
        slipped = (e for e in eighths if (result := as_printed(filing, e)) and is_slip(cell, result))
        if found := next(iter(fitting), None) or next(slipped, None):
            yield inferred(cell, found)
