"""Recognising an interest schedule: months down the side, a rate, and balances that earn it."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeAlias

from ..expressions import Expr, Op, const
from ..filing import Cell, Exhibit, Filing, Row, Table
from .months import Month, monthly_runs
from .patterns import Pattern, headed, ref, support

Accrual: TypeAlias = Callable[[Expr, Expr, Month], Expr]
"""A month's interest, from the balance and the rate."""

_RATE = re.compile(r"\brate\b|\bint(?:erest)?\b|35\.19", re.IGNORECASE)
_INTEREST = re.compile(r"\binterest\b|35\.19", re.IGNORECASE)
_CLOSING = re.compile(r"\b(?:end|ending|closing)\b", re.IGNORECASE)
_REGULATION = re.compile(r"35\.19|\bFERC\b[^.]{0,30}\b(?:interest|rate)|\b(?:refund|commission) interest", re.I)
_MONTHLY = (Decimal("0.0005"), Decimal("0.0199"))
_ANNUAL = (Decimal("0.02"), Decimal("0.3"))
_FEWEST_MONTHS = 3


def _by_days(year: int) -> Accrual:
    return lambda balance, rate, month: Op("/", Op("*", Op("*", balance, rate), const(month.days)), const(year))


_AT_MONTHLY_RATE: tuple[Accrual, ...] = (lambda balance, rate, _: Op("*", balance, rate),)
_AT_ANNUAL_RATE: tuple[Accrual, ...] = (
    _by_days(365),
    lambda balance, rate, _: Op("/", Op("*", balance, rate), const(12)),
    _by_days(366),
)


@dataclass(frozen=True, slots=True)
class Ledger:
    """A column of balances and the column of interest on them. PTF and non-PTF are two ledgers."""

    balance: str
    interest: str
    accrual: Accrual


@dataclass(frozen=True, slots=True)
class Schedule:
    exhibit: Exhibit
    table: Table
    months: tuple[tuple[Month, Row], ...]
    rate: str
    annual: bool
    """Its rates are for a year, not for the month."""
    ledgers: tuple[Ledger, ...]

    @property
    def rates(self) -> list[tuple[Month, Cell]]:
        return [(m, cell) for m, row in self.months if (cell := row.cell(self.rate)) and cell.value]

    @property
    def cites_regulation(self) -> bool:
        return any(map(_REGULATION.search, _wording(self.exhibit, self.table)))

    def accruals(self, ledger: Ledger) -> Pattern:
        return _accruals(self.months, self.rate, ledger)


def schedules_in(filing: Filing) -> Iterator[Schedule]:
    for exhibit, table in filing.tables:
        columns = headed(table, _RATE)
        for run in monthly_runs(table) if columns else ():
            months = tuple(run)
            monthly = _rate_column(months, columns, _MONTHLY)
            rate = monthly or _rate_column(months, columns, _ANNUAL)
            # Monthly depreciation has the same shape.
            if rate and any(map(_INTEREST.search, _wording(exhibit, table))):
                ledgers = _ledgers(filing, table, months, rate, _AT_MONTHLY_RATE if monthly else _AT_ANNUAL_RATE)
                yield Schedule(exhibit, table, months, rate, not monthly, tuple(ledgers))


def _wording(exhibit: Exhibit, table: Table) -> Iterator[str]:
    yield from (column.heading for column in table.columns)
    yield from (exhibit.name, exhibit.title, table.title)
    yield from (text.text for text in exhibit.headings)
    yield from (note.text for note in exhibit.notes)
    yield from (f"{row.label} {row.reference}" for row in table.rows)


def _rate_column(
    months: tuple[tuple[Month, Row], ...], columns: list[str], bounds: tuple[Decimal, Decimal]
) -> str | None:
    for name in columns:
        values = [cell.value for _, row in months if (cell := row.cell(name)) and cell.value]
        likely = sum(bounds[0] <= value <= bounds[1] for value in values)
        if likely >= _FEWEST_MONTHS and 2 * likely > len(values):
            return name
    return None


def _accruals(months: tuple[tuple[Month, Row], ...], rate: str, ledger: Ledger) -> Pattern:
    found = ((m, row.cell(ledger.balance), row.cell(rate), row.cell(ledger.interest)) for m, row in months)
    return [
        (interest, ledger.accrual(ref(balance), ref(percent), month))
        for month, balance, percent, interest in found
        if balance and percent and interest
    ]


def _ledgers(
    filing: Filing, table: Table, months: tuple[tuple[Month, Row], ...], rate: str, accruals: tuple[Accrual, ...]
) -> Iterator[Ledger]:
    """Headings here are often only "PTF" or "Total", so columns are paired by what they hold."""
    sizes = {column.name: _typical(months, column.name) for column in table.columns}
    balances = [c.name for c in table.columns if sizes[c.name] > 1 and not _CLOSING.search(c.heading)]
    for interest, size in sizes.items():
        options = [
            Ledger(balance, interest, accrual)
            for balance in balances
            if interest != rate and 30 * size < sizes[balance] < 3000 * size
            for accrual in accruals
        ]
        held = [support(filing, _accruals(months, rate, option)) for option in options]
        if max(held, default=0) >= _FEWEST_MONTHS:
            best = options[held.index(max(held))]
            balances.remove(best.balance)
            yield best


def _typical(months: tuple[tuple[Month, Row], ...], column: str) -> Decimal:
    sizes = sorted(abs(cell.value) for _, row in months if (cell := row.cell(column)) and cell.value)
    return sizes[len(sizes) // 2] if len(sizes) >= _FEWEST_MONTHS else Decimal(0)
