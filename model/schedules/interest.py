"""True-up interest under 18 CFR 35.19a."""

import re
from collections.abc import Iterator
from itertools import islice

from ..candidates import Known, Proposal, fits, inferred
from ..checked import Model
from ..expressions import Call, Expr, Op, const, negated
from ..filing import Cell, Filing, Row
from ..findings import Finding
from .compounding import balances, compounding_of, departure
from .ledgers import Ledger, Schedule, schedules_in
from .monthly_rates import rate_check, rate_findings, rate_formulas
from .patterns import borne_out, down, ref, total_of
from .refund_rates import RefundRates

_PRINCIPAL = re.compile(r"true[ -]?up|\bunder\b|\bover\b|refund|surcharge|rebill", re.IGNORECASE)
_INTEREST = re.compile(r"interest", re.IGNORECASE)
_FOOT_ROWS = 4


def formulas(filing: Filing, known: Known, rates: RefundRates) -> Iterator[Proposal]:
    for schedule in schedules_in(filing):
        proposals = [*rate_formulas(rate_check(filing, schedule, rates)), *_across(filing, schedule)]
        for ledger in schedule.ledgers:
            proposals += _of_ledger(filing, schedule, ledger)
        # `known` grows as these are taken, and a cell can have several.
        yield from [proposal for proposal in proposals if not known.get(proposal[0].address)]


def findings(model: Model, rates: RefundRates) -> Iterator[Finding]:
    for schedule in schedules_in(model.filing):
        yield from rate_findings(rate_check(model.filing, schedule, rates))
        if schedule.cites_regulation and (finding := departure(model.filing, schedule)):
            yield finding


def _of_ledger(filing: Filing, schedule: Schedule, ledger: Ledger) -> Iterator[Proposal]:
    firm = not schedule.table.damaged
    yield from (inferred(cell, expression, firm=firm) for cell, expression in schedule.accruals(ledger))
    if way := compounding_of(filing, schedule, ledger):
        firm = firm and not _has_movements(schedule)
        yield from balances(schedule, ledger, way, firm=firm)
        yield from _opening(filing, schedule, ledger, firm)
    yield from _foot(schedule, ledger.interest, schedule.months[0][1].cell(ledger.balance))


def _has_movements(schedule: Schedule) -> bool:
    """Whether some further column, such as payments, could account for a change in the balance."""
    own = {schedule.rate, *(name for ledger in schedule.ledgers for name in (ledger.balance, ledger.interest))}
    filled = [{cell.column for cell in row.cells if cell.value} - own for _, row in schedule.months[1:]]
    return any(columns != filled[0] for columns in filled)


def _opening(filing: Filing, schedule: Schedule, ledger: Ledger, firm: bool) -> Iterator[Proposal]:
    """The first balance is the true-up worked out just above the schedule."""
    first = schedule.months[0][1]
    opening, above = first.cell(ledger.balance), _row_above(schedule, first)
    if opening is None or above is None:
        return
    position = schedule.ledgers.index(ledger)
    side_by_side = len(above.cells) - len(schedule.ledgers) in (0, len(schedule.ledgers) > 1)
    if side_by_side and _PRINCIPAL.search(above.label):
        source = ref(above.cells[position])
        yield inferred(opening, source, firm=firm)
        yield inferred(opening, negated(source), firm=False)
        yield inferred(opening, Op("/", source, const(12)), firm=False)
    else:
        same = (cell for cell in above.cells if cell.value and fits(filing, opening, ref(cell)))
        yield from (inferred(opening, ref(cell), firm=False) for cell in islice(same, 1))


def _row_above(schedule: Schedule, first: Row) -> Row | None:
    table = schedule.table
    for index in range(first.number - 2, -1, -1):
        if table.rows[index].cells:
            return table.rows[index]
    earlier = schedule.exhibit.tables[table.number - 2].rows if table.number > 1 else ()
    return next((row for row in reversed(earlier) if row.cells), None)


def _across(filing: Filing, schedule: Schedule) -> Iterator[Proposal]:
    """A column that adds the interest of several ledgers."""
    if len(schedule.ledgers) < 2:
        return
    parts = [ledger.interest for ledger in schedule.ledgers]
    rows = [*(row for _, row in schedule.months), *_foot_rows(schedule)]
    others = [column.name for column in schedule.table.columns if column.name not in parts]
    patterns = [down(rows, name, parts, _added) for name in others]
    yield from borne_out(filing, {}, patterns, firm=not schedule.table.damaged)


def _added(*terms: Expr) -> Expr:
    return Call("sum", terms)


def _foot_rows(schedule: Schedule) -> list[Row]:
    last = schedule.months[-1][1].number
    return [row for row in schedule.table.rows[last : last + 2 * _FOOT_ROWS] if row.cells][:_FOOT_ROWS]


def _foot(schedule: Schedule, column: str, opening: Cell | None) -> Iterator[Proposal]:
    """Under the months come the total interest, the true-up again, and their sum."""
    earned = total_of(row.cell(column) for _, row in schedule.months)
    feet = [cell for row in _foot_rows(schedule) if (cell := row.cell(column))]
    for index, cell in enumerate(feet):
        if index == 0:
            settled = _INTEREST.search(cell.label) and not _PRINCIPAL.search(cell.label)
            yield inferred(cell, earned, firm=bool(settled) and not schedule.table.damaged)
        elif index > 1:
            yield inferred(cell, total_of(feet[index - 2 : index]), firm=False)
        if index and opening:
            yield inferred(cell, ref(opening), firm=False)
            yield inferred(cell, Op("+", ref(opening), ref(feet[0])), firm=False)
