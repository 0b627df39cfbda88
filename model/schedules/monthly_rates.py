"""An interest schedule's rates against the quarterly table."""

import re
from calendar import isleap
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum

from ..candidates import Candidate, Proposal, fits, inferred
from ..checked import Origin
from ..expressions import Call, Const
from ..figures import write_figure
from ..filing import Cell, Filing
from ..findings import Finding, Kind
from ..intervals import round_to
from .ledgers import Schedule
from .months import Month
from .patterns import ref
from .refund_rates import RefundRates

_FORECAST = re.compile(r"\b(?:forecast|estimat|project)", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Convention:
    """How a month's rate is had from the annual one."""

    parts: int | None
    """1 for the annual rate itself, 12, 365, or None for the days that the year has."""
    rounded: bool

    def _fraction(self, month: Month) -> tuple[int, int]:
        parts = self.parts or 365 + isleap(month.year)
        return (month.days if parts > 12 else 1), parts

    def rate(self, percent: Decimal, month: Month) -> Decimal:
        days, parts = self._fraction(month)
        exact = percent * days / parts / 100
        return round_to(exact, 4) if self.rounded else exact

    def words(self, percent: Decimal, month: Month) -> str:
        days, parts = self._fraction(month)
        steps = f" / {parts}" * (parts > 1) + f" * {days}" * (days > 1) + ", to four decimals" * self.rounded
        return f"{percent}% ({month.quarter} refund rate){steps}"


_MONTHLY = tuple(Convention(parts, rounded) for rounded in (True, False) for parts in (365, None, 12))
_ANNUAL = (Convention(1, rounded=False),)


class _Cause(Enum):
    DIFFERS = "interest-rate-differs"
    FORECAST = "interest-rate-forecast"
    FORECAST_OF_KNOWN = "interest-rate-forecast-known"
    ONE_RATE = "interest-rate-uniform"
    NOT_IN_TABLE = "interest-rate-unchecked"


@dataclass(frozen=True, slots=True)
class RateCheck:
    filing: Filing
    schedule: Schedule
    rates: RefundRates
    convention: Convention
    exact: bool
    """The interest shows that these very rates were used, and not others that display alike."""

    def expected(self, month: Month) -> Decimal | None:
        listed = self.rates.get(month.quarter)
        return self.convention.rate(listed.percent, month) if listed else None

    def agrees(self, month: Month, cell: Cell) -> bool:
        expected = self.expected(month)
        return expected is not None and fits(self.filing, cell, Const(expected))


def rate_check(filing: Filing, schedule: Schedule, rates: RefundRates) -> RateCheck:
    """Finds the convention. 0.27% is shown for 0.0027 and for 0.002671, and the interest tells which."""

    def score(convention: Convention) -> tuple[int, int, int]:
        shown, earned = 0, []
        for month, row in schedule.months:
            cell, listed = row.cell(schedule.rate), rates.get(month.quarter)
            if cell and listed and fits(filing, cell, rate := Const(convention.rate(listed.percent, month))):
                shown += 1
                earned += [
                    fits(filing, interest, ledger.accrual(ref(balance), rate, month))
                    for ledger in schedule.ledgers
                    if (balance := row.cell(ledger.balance)) and (interest := row.cell(ledger.interest))
                ]
        return shown, sum(earned), -len(earned)

    scores: dict[Convention, tuple[int, int, int]] = {}
    for convention in _ANNUAL if schedule.annual else _MONTHLY:
        shown, held, tried = scores[convention] = score(convention)
        if shown == len(schedule.rates) and held == -tried:
            break
    best = max(scores, key=scores.__getitem__)
    _, held, tried = scores[best]
    return RateCheck(filing, schedule, rates, best, exact=2 * held > -tried)


def rate_formulas(check: RateCheck) -> Iterator[Proposal]:
    """Soft, since a forecast or a tariff's own rate is no arithmetic error. Those come out as findings.

    One month alone that departs from a confirmed rate is an error, and differs.
    """
    actual: list[Cell] = []
    odd = _odd_month(check)
    for month, cell in check.schedule.rates:
        if cell is odd or check.agrees(month, cell):
            actual.append(cell)
            percent = check.rates[month.quarter].percent
            if check.exact:
                rate, words = check.convention.rate(percent, month), check.convention.words(percent, month)
                yield cell, Candidate(Const(rate), words, Origin.INFERRED, firm=cell is odd)
        elif len(actual) > 1 and _is_declared_forecast(check.filing, cell):
            yield inferred(cell, Call("avg", tuple(map(ref, actual))), firm=False)


def _odd_month(check: RateCheck) -> Cell | None:
    rates = [pair for pair in check.schedule.rates if not _is_declared_forecast(check.filing, pair[1])]
    odd = [(month, cell) for month, cell in rates if not check.agrees(month, cell)]
    if len(odd) != 1 or len(rates) < 6 or check.schedule.table.damaged:
        return None
    month, cell = odd[0]
    listed = check.rates.get(month.quarter)
    return cell if listed and listed.confirmed else None


def _is_declared_forecast(filing: Filing, cell: Cell) -> bool:
    row = filing.row_of(cell)
    notes = [note.text for note in filing.exhibit_of(cell).notes if cell.mark and note.mark == cell.mark]
    return any(map(_FORECAST.search, [*notes, row.reference, row.section, *row.texts.values()]))


def rate_findings(check: RateCheck) -> Iterator[Finding]:
    rates = [(month, cell) for month, cell in check.schedule.rates if month.dated]
    odd = [(month, cell) for month, cell in rates if not check.agrees(month, cell)]
    if not check.schedule.cites_regulation and 2 * len(odd) >= len(rates):
        return
    ahead = _evident_forecasts(check, rates, odd)
    uniform = len(rates) > 5 and len({cell.value for _, cell in rates}) == 1 and not ahead
    published = {month.quarter for month, cell in rates if check.agrees(month, cell)}
    groups: defaultdict[_Cause, list[tuple[Month, Cell]]] = defaultdict(list)
    for month, cell in odd:
        if _is_declared_forecast(check.filing, cell):
            cause = _Cause.FORECAST_OF_KNOWN if month.quarter in published else _Cause.FORECAST
        elif month.quarter not in check.rates:
            cause = _Cause.NOT_IN_TABLE
        else:
            cause = _Cause.FORECAST if month in ahead else _Cause.ONE_RATE if uniform else _Cause.DIFFERS
        groups[cause].append((month, cell))
    for cause, group in groups.items():
        yield _finding(check, cause, group)


def _evident_forecasts(check: RateCheck, rates: list[tuple[Month, Cell]], odd: list[tuple[Month, Cell]]) -> set[Month]:
    """Months after the filing was made. With no date on it, a last rate held to the end shows them."""
    identity = check.filing.identity
    if identity.filed_on:
        filed = Month(*map(int, identity.filed_on.split("-")[:2]))
        return {month for month, _ in odd if month.quarter > filed.quarter}
    before = [month for month, _ in rates if odd and month < odd[0][0]]
    if not before or odd[0][0].quarter == before[-1].quarter or odd[0][0].year <= (identity.data_year or 0):
        return set()
    last = check.rates[before[-1].quarter].percent
    tail = rates[len(before) :]
    held = all(fits(check.filing, cell, Const(check.convention.rate(last, month))) for month, cell in tail)
    return {month for month, _ in tail} if held else set()


def _finding(check: RateCheck, cause: _Cause, group: list[tuple[Month, Cell]]) -> Finding:
    month, cell = group[0]
    corrections = tuple((c.address, rate) for m, c in group if (rate := check.expected(m)) is not None)
    return Finding(
        cause.value,
        Kind.CONVERSION if cause is _Cause.NOT_IN_TABLE else Kind.SCHEDULE,
        _message(check, cause, group),
        cell.address,
        cell.source,
        filed=cell.value,
        expected=check.expected(month),
        formula=check.convention.words(listed.percent, month) if (listed := check.rates.get(month.quarter)) else None,
        related=tuple(other.address for _, other in group[1:]),
        corrections=() if cause is _Cause.ONE_RATE else corrections,
    )


def _message(check: RateCheck, cause: _Cause, group: list[tuple[Month, Cell]]) -> str:
    month, cell = group[0]
    months = str(month) if len(group) == 1 else f"{len(group)} months from {month} to {group[-1][0]}"
    declared = _is_declared_forecast(check.filing, cell)
    opening = {
        _Cause.DIFFERS: f"The interest rate for {months} is not that of 18 CFR 35.19a",
        _Cause.FORECAST: f"The interest rate for {months} is {'' if declared else 'evidently '}a forecast",
        _Cause.FORECAST_OF_KNOWN: f"The interest rate for {months} is a forecast, though the schedule uses "
        "that quarter's actual rate for another month",
        _Cause.ONE_RATE: "One interest rate is used throughout, which the tariff may prescribe",
        _Cause.NOT_IN_TABLE: f"The interest rate for {months} was not checked: the table of refund rates "
        f"lacks {month.quarter}. Add it with --refund-rates",
    }[cause]
    expected = check.expected(month)
    if expected is None:
        return f"{opening}."
    shown = write_figure(expected, max(cell.figure.places, 4), percent=cell.figure.percent)
    yearly = check.rates[month.quarter].percent
    listed = dict.fromkeys(m.quarter for m, _ in group if m.quarter in check.rates)
    derived = ", ".join(str(quarter) for quarter in listed if not check.rates[quarter].confirmed)
    caveat = f" The table's rate for {derived} is derived from the prime rate; confirm it with FERC's."
    found = f"{opening}: {month} has {cell.printed}, where the refund rate of {yearly}% a year gives {shown}."
    return found + caveat if derived else found
