"""Year-by-year amortization of excess and deficient deferred taxes, against the balance that it amortizes."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from ..candidates import Known, Proposal
from ..expressions import Op, const
from ..figures import write_figure
from ..filing import Cell, Exhibit, Filing, Row, Table
from ..findings import Finding, Kind
from ..intervals import Interval
from .patterns import borne_out, headed, ref

CLASSES = {
    "protected": re.compile(r"(?<!un-)(?<!non-)\bprotected\b(?! ?/ ?un)", re.IGNORECASE),
    "unprotected": re.compile(r"(?<!/ )(?<!/)\b(?:un-?|non-?)protected\b", re.IGNORECASE),
}
_TOPIC = re.compile(
    r"\b[AE]?DF?ITs?\b|\bDT[AL]\b|deferred (?:\w+ ){0,2}tax|protected\b|\bTCJA\b|order (?:no\. )?864", re.IGNORECASE
)
_AMORTIZATION = re.compile(r"(?<!un)amorti[sz]|\bARAM\b", re.IGNORECASE)
_NO_AMOUNT = re.compile(r"allocator|balance|period|factor|cumulative", re.IGNORECASE)
_NET = re.compile(r"\b(?:net|total)\b", re.IGNORECASE)
_YEAR = re.compile(r"(?:19|20|21)\d\d")
_FEWEST_YEARS = 3
_SAME_BALANCE = Decimal("0.05")
"""A schedule further than this from every balance is of a share of one, or is not printed to its end."""


@dataclass(frozen=True, slots=True)
class _Schedule:
    table: Table
    kind: str
    years: list[int]
    columns: dict[str, list[Cell]]
    """Those of amounts that are whole and readable, the net one first."""


def is_about_deferred_taxes(exhibit: Exhibit, table: Table) -> bool:
    texts = [exhibit.name, exhibit.title, table.title, *(column.heading for column in table.columns)]
    return any(map(_TOPIC.search, texts))


def formulas(filing: Filing, known: Known) -> Iterator[Proposal]:
    """A straight-line schedule is its balance over its years."""
    schedules = list(_schedules(filing))
    balances = _balances(filing, schedules)
    for schedule in schedules:
        years = len(schedule.years)
        for cells in schedule.columns.values():
            typical = sorted(cell.value or Decimal(0) for cell in cells)[years // 2]
            balance = _nearest(balances[schedule.kind], typical * years)
            if balance and not _NET.search(schedule.table.heading(cells[0].column)):
                yield from borne_out(filing, known, [[(c, Op("/", ref(balance), const(years))) for c in cells]])


def findings(filing: Filing) -> Iterator[Finding]:
    schedules = list(_schedules(filing))
    balances = _balances(filing, schedules)
    for schedule in schedules:
        for cells in schedule.columns.values():
            total = sum((cell.value for cell in cells if cell.value), Decimal(0))
            balance = _nearest(balances[schedule.kind], total)
            if balance and balance.interval:
                if not abs(Interval.total(c.interval for c in cells if c.interval)).meets(abs(balance.interval)):
                    yield _finding(filing, schedule, cells, total, balance)
                break


def _finding(filing: Filing, schedule: _Schedule, cells: list[Cell], total: Decimal, balance: Cell) -> Finding:
    expected = abs(balance.value or Decimal(0)).copy_sign(total)
    gap = abs(total) - abs(expected)
    garbled = schedule.table.damaged or filing.table_of(balance).damaged
    return Finding(
        "amortization-total",
        Kind.SCHEDULE,
        f"The {schedule.kind} amortization for {schedule.years[0]} to {schedule.years[-1]} adds up to "
        f"{balance.like(total)}, which is {write_figure(abs(gap), balance.figure.places)} "
        f"{'more' if gap > 0 else 'less'} than the balance of {balance.like(expected)} at {balance.address}."
        + " The text is damaged there, so check it against the original."
        * garbled,
        cells[0].address,
        cells[0].source,
        filed=total,
        expected=expected,
        related=(balance.address, *(cell.address for cell in cells[1:])),
    )


def _kind_in(text: str) -> str | None:
    kinds = [kind for kind, pattern in CLASSES.items() if pattern.search(text)]
    return kinds[0] if len(kinds) == 1 else None


def _year_of(row: Row) -> int | None:
    return next((int(text) for text in (row.label, *row.texts.values()) if _YEAR.fullmatch(text)), None)


def _schedules(filing: Filing) -> Iterator[_Schedule]:
    for exhibit, table in filing.tables:
        if not is_about_deferred_taxes(exhibit, table):
            continue
        rows = [(year, row) for row in table.rows if row.cells and (year := _year_of(row))]
        years = [year for year, _ in rows]
        if len(years) < _FEWEST_YEARS or years != list(range(years[0], years[0] + len(years))):
            continue
        title = f"{exhibit.name} {exhibit.title} {table.title}"
        names = headed(table, re.compile("") if _AMORTIZATION.search(title) else _AMORTIZATION, _NO_AMOUNT)
        by_kind: defaultdict[str, dict[str, list[Cell]]] = defaultdict(dict)
        for name in sorted(names, key=lambda name: not _NET.search(table.heading(name))):
            cells = [cell for _, row in rows if (cell := row.cell(name)) and cell.value is not None]
            kind = _kind_in(table.heading(name)) or _kind_in(title)
            if kind and len(cells) == len(rows) and not cells[0].figure.percent:
                by_kind[kind][name] = cells
        yield from (_Schedule(table, kind, years, columns) for kind, columns in by_kind.items())


def _balances(filing: Filing, schedules: list[_Schedule]) -> dict[str, list[Cell]]:
    """The amounts of each class outside the schedules, by size. Of equal ones, that under its heading."""
    yearly = {cell.address for schedule in schedules for cells in schedule.columns.values() for cell in cells}
    found: dict[str, dict[Decimal, Cell]] = {kind: {} for kind in CLASSES}
    tables = [table for exhibit, table in filing.tables if schedules and is_about_deferred_taxes(exhibit, table)]
    labelled: list[tuple[str, Cell]] = []
    for table in tables:
        kinds = {column.name: _kind_in(column.heading) for column in table.columns}
        for row in table.rows:
            own = None if _AMORTIZATION.search(row.label) else _kind_in(row.label)
            for cell in (cell for cell in row.cells if cell.value and cell.address not in yearly):
                if kind := kinds[cell.column]:
                    found[kind].setdefault(cell.size, cell)
                elif own:
                    labelled.append((own, cell))
    for kind, cell in labelled:
        found[kind].setdefault(cell.size, cell)
    return {kind: sorted(cells.values(), key=lambda cell: cell.size) for kind, cells in found.items()}


def _nearest(balances: list[Cell], total: Decimal) -> Cell | None:
    at = bisect_left(balances, abs(total), key=lambda cell: cell.size)
    near = min(balances[max(at - 1, 0) : at + 1], key=lambda cell: abs(cell.size - abs(total)), default=None)
    return near if near and abs(near.size - abs(total)) <= _SAME_BALANCE * abs(total) else None
