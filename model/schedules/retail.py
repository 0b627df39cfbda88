"""Retail class rates, PTF and non-PTF splits, 12-CP and load ratio shares, where no formula is printed.

Headings say which columns could be related. A relation is taken only if most of the column bears it out.
"""

import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import partial

from ..candidates import Known, Proposal
from ..checked import Model
from ..expressions import Call, Expr, Op, Ref, const
from ..figures import write_figure
from ..filing import Cell, Filing, Row, Table
from ..findings import Finding, Kind
from ..wording import says_total
from . import pooling
from .months import named_month
from .patterns import Pattern, borne_out, detail_rows, down, headed, place, ref


def _heading(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


_PRICE = _heading(r"(?:\$|¢|cents) ?(?:/|per) ?[kM]W|\brates?\b(?! (?:year|base|class))")
_UNITS = _heading(r"\b[kM]Wh?\b|billing (?:units|determinants|demand)|\b12[- ]?CP\b|\bload\b")
_SHARE = _heading(r"%|\bshare\b|\bratio\b|\bpercent|\ballocat(?:or|ion)\b|\bfactor\b")
_NO_UNITS = _heading(f"{_PRICE.pattern}|{_SHARE.pattern}")
_REVENUE = _heading(r"revenue|requirement|\bATRR\b|\bcosts?\b|\bimpact\b|\bamount\b|\bcredit\b|\bcharges?\b")
_CHANGE = _heading(r"\b(?:change|increase|delta|difference)\b")
_CORRECTED = _heading(r"\b(?:corrected|revised|restated|actual)\b")
_PTF = _heading(r"(?<!non-)(?<!non )\bPTF\b")
_NON_PTF = _heading(r"\bnon[- ]?PTF\b")
_TWELVE_CP = _heading(r"\b12[- ]?CP\b|\baverage\b.*\b(?:peak|load|CP)\b")
_LOAD_SHARE = _heading(r"\bload[- ](?:ratio|share)|\b12[- ]?CP\b.*(?:%|share|ratio)")
_AS_BILLED = _heading(r"\bround\w*\b.*\bbill")
_MOST_COLUMNS = 6
"""Of one kind. More than this are months or years, not the parts of a rate calculation."""

_times, _over, _less = (partial(Op, operator) for operator in ("*", "/", "-"))
_PER_UNIT: tuple[Callable[[Expr, Expr], Expr], ...] = (
    _over,
    lambda revenue, units: _over(_over(revenue, units), const(12)),
    lambda revenue, units: _over(_over(revenue, units), const(1000)),
    lambda revenue, units: _times(_over(revenue, units), const(100)),
)


def formulas(filing: Filing, known: Known) -> Iterator[Proposal]:
    for _, table in filing.tables:
        for rule in (_class_rates, _corrected_rates, _rate_changes, _shares, _ptf_split, _peaks):
            for patterns in rule(table):
                yield from borne_out(filing, known, patterns, firm=not table.damaged)
    yield from pooling.formulas(filing, known)


def _columns(table: Table, heading: re.Pattern[str], unless: re.Pattern[str] | None = None) -> list[str]:
    names = headed(table, heading, unless)
    return names if len(names) <= _MOST_COLUMNS else []


def _left_of(table: Table, name: str, names: list[str]) -> list[str]:
    """Nearest first. A sheet calculates from left to right, which also keeps these rules from circling."""
    return [other for other in reversed(names) if place(table, other) < place(table, name)]


def _class_rates(table: Table) -> Iterator[list[Pattern]]:
    """A rate is a class's revenue over its billing units; a revenue is its units at the rate."""
    prices = _columns(table, _PRICE)
    units = _columns(table, _UNITS, _NO_UNITS) if prices else []
    if not units:
        return
    rows, revenues = detail_rows(table), _columns(table, _REVENUE, _NO_UNITS)
    for price in prices:
        sources = [(revenue, unit) for revenue in _left_of(table, price, revenues) for unit in units]
        yield [down(rows, price, pair, formula) for formula in _PER_UNIT for pair in sources]
    for revenue in revenues:
        yield [down(rows, revenue, [p, unit], _times) for p in _left_of(table, revenue, prices) for unit in units]


def _corrected_rates(table: Table) -> Iterator[list[Pattern]]:
    """The rate that raises the same revenue from the corrected units, and what the change is worth."""
    units = _columns(table, _UNITS, _NO_UNITS)
    prices = _columns(table, _PRICE)[:2] if len(units) > 1 else []
    if len(prices) < 2 or units[1] not in headed(table, _CORRECTED):
        return
    rows = detail_rows(table)
    yield [down(rows, prices[1], [prices[0], *units[:2]], lambda rate, was, now: _over(_times(rate, was), now))]
    yield [
        down(rows, impact, [*pair, units[1]], lambda old, new, billed: _times(_less(new, old), billed))
        for impact in _columns(table, _REVENUE, _NO_UNITS)
        for pair in (prices, prices[::-1])
    ]


def _rate_changes(table: Table) -> Iterator[list[Pattern]]:
    changes = _columns(table, _CHANGE)
    prices = [name for name in _columns(table, _PRICE) if name not in changes] if changes else []
    for change in changes:
        earlier = _left_of(table, change, prices)
        yield [
            down(detail_rows(table), change, [new, old], formula)
            for formula in (lambda new, old: _less(_over(new, old), const(1)), _less)
            for new in earlier
            for old in earlier
            if new != old
        ]


def _shares(table: Table) -> Iterator[list[Pattern]]:
    """Each class's share of the total load, and that share of the total revenue."""
    shares = _columns(table, _SHARE)
    loads = _columns(table, _UNITS, _NO_UNITS) if shares else []
    total = next((row for row in reversed(table.rows) if row.cells and says_total(row.label)), None)
    if total is None or not (loads or headed(table, _LOAD_SHARE)):
        return
    rows = [row for row in detail_rows(table) if row.number < total.number]
    for share in shares:
        wholes = [(name, ref(cell)) for name in _left_of(table, share, loads) if (cell := total.cell(name))]
        yield [down(rows, share, [name], partial(_part_of, whole)) for name, whole in wholes]
    for revenue in _columns(table, _REVENUE, _NO_UNITS):
        # The total under the classes is their sum, so the amount that is shared out stands above them.
        amounts = _same_above(table, total.cell(revenue))
        yield [
            down(rows, revenue, [share], partial(Op, "*", ref(amount)))
            for share in _left_of(table, revenue, shares)
            for amount in amounts
        ]


def _part_of(whole: Expr, part: Expr) -> Expr:
    return _over(part, whole)


def _same_above(table: Table, total: Cell | None) -> list[Cell]:
    above = table.rows[: total.row - 1] if total else ()
    return [c for row in above for c in row.cells if total and c.value and c.value == total.value][:1]


def _ptf_split(table: Table) -> Iterator[list[Pattern]]:
    """PTF is the amount at its factor, and non-PTF the rest."""
    others = _columns(table, _NON_PTF)
    if not others:
        return
    rows = detail_rows(table)
    for pool, rest in zip(_columns(table, _PTF, _SHARE), others, strict=False):
        left = [column.name for column in table.columns[: place(table, pool)]][:-4:-1]
        yield [down(rows, pool, [whole, factor], _times) for factor in left[:1] for whole in left[1:]]
        yield [down(rows, rest, [whole, pool], _less) for whole in left]


def _peaks(table: Table) -> Iterator[list[Pattern]]:
    """The 12-CP under or beside twelve monthly peaks, and each customer's share of it."""
    months: list[Row] = []
    peak: Row | None = None
    for row in table.rows:
        if row.cells and named_month(row.label):
            months, peak = [*months[-11:], row], None
        elif peak and row.cells and _LOAD_SHARE.search(row.label):
            pairs = [(cell, own) for cell in row.cells if (own := peak.cell(cell.column))]
            yield [[(c, _over(ref(own), ref(whole))) for c, own in pairs] for whole in _largest(peak)]
        elif len(months) == 12 and row.cells and _TWELVE_CP.search(row.label):
            peak = row
            yield _averaged([(cell, [month.cell(cell.column) for month in months]) for cell in row.cells])
    for name in headed(table, _TWELVE_CP)[:1]:
        across = [column.name for column in table.columns if named_month(column.heading)]
        found = [(cell, list(map(row.cell, across))) for row in table.rows if (cell := row.cell(name))]
        yield _averaged(found) if len(across) == 12 else []


def _largest(row: Row) -> list[Cell]:
    return sorted(row.cells, key=lambda cell: cell.value or 0)[-1:]


def _averaged(peaks: list[tuple[Cell, list[Cell | None]]]) -> list[Pattern]:
    """Some tariffs call the sum of the twelve peaks 12-CP, and most their average."""
    whole = [(cell, tuple(ref(month) for month in months if month)) for cell, months in peaks if all(months)]
    return [[(cell, Call(function, terms)) for cell, terms in whole] for function in ("avg", "sum")]


def findings(model: Model) -> Iterator[Finding]:
    """A note says to use rates as they were billed, and their difference shows further digits."""
    for exhibit, table in model.filing.tables:
        if not any(_AS_BILLED.search(note.text[:400]) for note in exhibit.notes):
            continue
        cells = [cell for name in headed(table, _PRICE) for row in table.rows if (cell := row.cell(name))]
        billed = [(cell, value) for cell in cells if (value := _billed_change(model, cell)) is not None]
        if billed:
            cell, value = billed[0]
            yield Finding(
                "rate-not-as-billed",
                Kind.SCHEDULE,
                f"A note calls for rates rounded as billed, but {len(billed)} of the changes in rate use "
                f"unrounded ones: {cell.printed} here, against {write_figure(value, cell.figure.places)}.",
                cell.address,
                cell.source,
                filed=cell.value,
                expected=value,
                related=tuple(other.address for other, _ in billed[1:]),
                corrections=tuple((other.address, right) for other, right in billed),
            )


def _billed_change(model: Model, cell: Cell) -> Decimal | None:
    """The difference of the two rates as printed, if the cell shows something finer."""
    match model.formulas.get(cell.address):
        case Op("-", Ref(new), Ref(old)):
            one, other = model.filing.cells[new], model.filing.cells[old]
            finer = cell.figure.places > max(one.figure.places, other.figure.places)
            if finer and one.value and other.value and one.value - other.value != cell.value:
                return one.value - other.value
    return None
