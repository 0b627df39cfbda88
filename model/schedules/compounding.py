"""When an interest schedule adds its interest to the balance."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from ..candidates import Proposal, as_printed, inferred
from ..expressions import Address, Expr, Op
from ..figures import write_figure
from ..filing import Cell, Filing, Row
from ..findings import Finding, Kind
from ..intervals import Interval, round_to
from .ledgers import Ledger, Schedule
from .months import Month, month_name
from .patterns import ref, total_of


@dataclass(frozen=True, slots=True)
class Compounding:
    months: frozenset[int]
    """Those at whose end the interest so far joins the balance."""
    words: str


def _quarterly(first: int) -> Compounding:
    *others, last = map(month_name, range(first, 13, 3))
    return Compounding(frozenset(range(first, 13, 3)), f"compounds at the ends of {', '.join(others)} and {last}")


BY_THE_RULE = _quarterly(3)
_SEEN_IN_USE = (
    BY_THE_RULE,
    Compounding(frozenset(), "does not compound"),
    Compounding(frozenset(range(1, 13)), "compounds every month"),
    _quarterly(1),
    _quarterly(2),
    Compounding(frozenset({12}), "compounds once a year"),
)
_MONTH_TO_MONTH = Interval(Decimal("0.85"), Decimal("1.15"))
"""A month whose figures are lost earned about what the one before did. February is a tenth shorter."""


def compounding_of(filing: Filing, schedule: Schedule, ledger: Ledger) -> Compounding | None:
    """None where the balance moves for other reasons too, as when it builds up or is paid down."""
    amounts = [_amounts(filing, schedule, ledger, month, row) for month, row in schedule.months]
    tried = {way: _trial(amounts, way) for way in _SEEN_IN_USE}
    flawless = next((way for way, (held, missed) in tried.items() if held > 1 and not missed), None)
    if flawless:
        return flawless
    # One wrong balance spoils two steps, which must not be taken for another way of compounding.
    best = min(tried, key=lambda way: tried[way][1])
    held, missed = tried[best]
    return best if held > 2 * missed else None


_Amounts = tuple[Month, Interval | None, Interval | None]


def _amounts(filing: Filing, schedule: Schedule, ledger: Ledger, month: Month, row: Row) -> _Amounts:
    """The month's balance and interest. Interest that cannot be read is worked out."""
    balance, rate, interest = (row.cell(name) for name in (ledger.balance, schedule.rate, ledger.interest))
    earned = interest.interval if interest else None
    if earned is None and balance and rate:
        earned = as_printed(filing, ledger.accrual(ref(balance), ref(rate), month))
    return month, balance.interval if balance else None, earned


def _trial(amounts: list[_Amounts], way: Compounding) -> tuple[int, int]:
    """How many balances follow from the one before, and how many do not."""
    nil = Interval.exactly(Decimal(0))
    outcomes: list[bool] = []
    expected: Interval | None = None
    accrued: Interval | None = nil
    usual: Interval | None = None
    serial = amounts[0][0].serial
    for month, balance, earned in amounts:
        if month.serial != serial:
            expected = accrued = None
        if expected and balance:
            outcomes.append(expected.meets(balance))
        expected, serial = balance or expected, month.serial + 1
        earned, usual = earned or usual, earned * _MONTH_TO_MONTH if earned else None
        accrued = accrued + earned if accrued and earned else None
        if month.number in way.months:
            expected, accrued = expected + accrued if expected and accrued else None, nil
    return sum(outcomes), outcomes.count(False)


def balances(schedule: Schedule, ledger: Ledger, way: Compounding, *, firm: bool) -> Iterator[Proposal]:
    """Each balance from the month before; and from its period's start, so one wrong figure differs once."""
    since: list[Row] = []
    whole = True
    start: Expr | None = None
    previous: Month | None = None
    for month, row in schedule.months:
        if previous and month.serial != previous.serial + 1:
            since, whole, start = [], False, None
        cell = row.cell(ledger.balance)
        carried = [ref(c) for r in (*since[-1:], *since[:-1][:1]) if (c := r.cell(ledger.balance))]
        if previous and previous.number in way.months:
            earned = [r.cell(ledger.interest) for r in since]
            options: list[Expr] = [Op("+", b, total_of(earned)) for b in carried if whole and all(earned)]
            since, whole, start = [], True, options[0] if options else None
            yield from _proposed(cell, options, firm)
        else:
            yield from _proposed(cell, [*carried, *([start] if start and carried else [])], firm)
        since.append(row)
        previous = month


def _proposed(cell: Cell | None, options: list[Expr], firm: bool) -> Iterator[Proposal]:
    for index, expression in enumerate(options):
        if cell:
            yield inferred(cell, expression, firm=firm and index == 0)


def departure(filing: Filing, schedule: Schedule) -> Finding | None:
    """One finding for all of a schedule's ledgers that compound otherwise than the regulation says."""
    ways = {ledger: compounding_of(filing, schedule, ledger) for ledger in schedule.ledgers}
    odd = {ledger: way for ledger, way in ways.items() if way and way is not BY_THE_RULE}
    if not odd:
        return None
    reruns = [_rerun(filing, schedule, ledger) for ledger in odd]
    corrections = tuple(pair for rerun in reruns if rerun for pair in rerun[1])
    gap = sum(rerun[0] for rerun in reruns if rerun)
    ledger, way = next(iter(odd.items()))
    first = next(cell for _, row in schedule.months if (cell := row.cell(ledger.balance)))
    message = f"The interest schedule {way.words}. 18 CFR 35.19a compounds at the end of each calendar quarter"
    if all(reruns):
        size = write_figure(abs(Decimal(gap)))
        message += f", which gives {size} {'less' if gap > 0 else 'more'} interest"
    return Finding(
        "interest-compounding",
        Kind.SCHEDULE,
        f"{message}. The tariff may prescribe otherwise.",
        first.address,
        first.source,
        related=tuple(address for address, _ in corrections),
        corrections=corrections if all(reruns) else (),
    )


def _rerun(filing: Filing, schedule: Schedule, ledger: Ledger) -> tuple[Decimal, list[tuple[Address, Decimal]]] | None:
    """By how much the size of the filed interest exceeds the rule's, and the rule's balances."""
    corrections: list[tuple[Address, Decimal]] = []
    right: Decimal | None = None
    accrued = gap = Decimal(0)
    for count, (month, row) in enumerate(schedule.months):
        _, balance, earned = _amounts(filing, schedule, ledger, month, row)
        cell = row.cell(ledger.balance)
        if not (cell and cell.value and balance and earned) or month.serial != schedule.months[0][0].serial + count:
            return None
        right = cell.value if right is None else right
        if round_to(right, cell.figure.places) != cell.value:
            corrections.append((cell.address, right))
        due = earned.middle * right / cell.value
        accrued, gap = accrued + due, gap + abs(earned.middle) - abs(due)
        if month.number in BY_THE_RULE.months:
            right, accrued = right + accrued, Decimal(0)
    return gap, corrections
