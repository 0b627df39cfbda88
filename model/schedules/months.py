"""The months that a table's rows stand for."""

import re
from calendar import monthrange
from collections.abc import Iterator
from typing import NamedTuple

from ..filing import Row, Table
from ..periods import DATE, MONTH_NAMES, month_in, read_date
from .refund_rates import Quarter

_DATE = re.compile(DATE)
_YEAR_BESIDE = re.compile(r"(?:Year )?((?:19|20)\d\d)")


class Month(NamedTuple):
    year: int
    """Counted from 1 where the table gives no year."""
    number: int

    @property
    def dated(self) -> bool:
        return self.year > 1900

    @property
    def serial(self) -> int:
        return 12 * self.year + self.number

    @property
    def quarter(self) -> Quarter:
        return Quarter(self.year, (self.number + 2) // 3)

    @property
    def days(self) -> int:
        return monthrange(self.year, self.number)[1]

    def __str__(self) -> str:
        return f"{month_name(self.number)} {self.year}" if self.dated else month_name(self.number)


def month_name(number: int) -> str:
    return MONTH_NAMES[number - 1]


def named_month(text: str) -> tuple[int | None, int] | None:
    """The year, if given, and the month of `June`, `Jun-21` or `6/30/2021`."""
    if len(text) > 20:
        return None
    day = read_date(text) if _DATE.fullmatch(text) else None
    return (day.year, day.month) if day else month_in(text)


def monthly_runs(table: Table) -> Iterator[list[tuple[Month, Row]]]:
    """Each stretch of rows whose months go forward. A row lost in conversion leaves a gap in one."""
    run: list[tuple[Month, Row]] = []
    for row in table.rows:
        month = _month_of(row, run[-1][0] if run else None) if row.cells else None
        if month is None:
            continue
        if run and not 0 < month.serial - run[-1][0].serial <= 3:
            yield run
            run = []
        run.append((month, row))
    if run:
        yield run


def _month_of(row: Row, before: Month | None) -> Month | None:
    texts = [row.label, *row.texts.values()]
    named = next(filter(None, map(named_month, texts[:2])), None)
    if named is None:
        return None
    year, number = named
    year = year or next((int(match[1]) for text in texts if (match := _YEAR_BESIDE.fullmatch(text))), None)
    # The year is often printed only where it changes.
    return Month(year or (before.year + (number <= before.number) if before else 1), number)
