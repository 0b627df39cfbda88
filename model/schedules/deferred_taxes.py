"""Excess and deficient deferred income taxes, as Order 864 has them laid out."""

import re
from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from itertools import combinations, pairwise

from ..candidates import Known, Proposal
from ..checked import Model
from ..expressions import Const, Expr, Op, const, negated
from ..filing import Cell, Exhibit, Filing, Row, Table
from ..findings import Finding
from ..intervals import round_to
from ..wording import words
from . import amortization
from .amortization import CLASSES, is_about_deferred_taxes
from .patterns import Pattern, borne_out, detail_rows, down, headed, place, ref, support, total_of

_PERCENT = re.compile(r"(\d{1,2}(?:\.\d+)?) ?%")
_BEFORE_ACT = re.compile(r"\bpre[- ]?(?:TCJA|tax reform|remeasure)|\bbefore remeasure", re.IGNORECASE)
_AFTER_ACT = re.compile(r"\bpost[- ]?(?:TCJA|tax reform)|\bafter remeasure|\bremeasured\b", re.IGNORECASE)
_FEDERAL_RATES = (Decimal("0.35"), Decimal("0.21"))
_TEMPORARY = re.compile(r"temporary|timing|gross(?![ -]?up)|book.{0,5}tax", re.IGNORECASE)
_NET = re.compile(r"difference|excess|deficien|change|remeasure|total|\bnet\b|balance", re.IGNORECASE)
_GROSS_UP = re.compile(r"\bgr.ss[ -]?up", re.IGNORECASE)
_OPENING = re.compile(r"\b(?:beginning|opening|BOY)\b", re.IGNORECASE)
_CLOSING = re.compile(r"\b(?:ending|closing|EOY|end of)\b", re.IGNORECASE)
_MOVEMENT = re.compile(r"(?<!un)amorti[sz]|adjust|activity|transfer", re.IGNORECASE)
_PERIOD = re.compile(r"\b(?:period|life|years)\b", re.IGNORECASE)
_ACCOUNT = re.compile(r"\b(?:acc(?:oun)?t)\b", re.IGNORECASE)
_CITED_ACCOUNT = re.compile(r"\bacc(?:oun)?t\.? (?:no\.? )?(\d{3}(?:\.\d)?)", re.IGNORECASE)
_LONGEST_PERIOD = 100


def formulas(filing: Filing, known: Known) -> Iterator[Proposal]:
    remeasured: list[tuple[Table, str | None]] = []
    others: list[Table] = []
    for exhibit, table in filing.tables:
        if not is_about_deferred_taxes(exhibit, table):
            continue
        if rates := _rate_columns(table):
            net = next((name for name in headed(table, _NET) if place(table, name) > place(table, rates[1][0])), None)
            remeasured.append((table, net))
            yield from _remeasurement(filing, known, table, rates, net)
        else:
            others.append(table)
            if remeasured and remeasured[-1][0] in exhibit.tables:
                yield from _summary(filing, table, *remeasured[-1])
        yield from _split(filing, known, table)
        yield from _gross_up(filing, known, exhibit, table)
        yield from _roll_forward(filing, known, table)
        yield from _with_gross_up(filing, known, table)
    yield from _brought_over(filing, known, [table for table, _ in remeasured], others)
    yield from amortization.formulas(filing, known)


def findings(model: Model) -> Iterator[Finding]:
    return amortization.findings(model.filing)


def _rate_columns(table: Table) -> list[tuple[str, Decimal]]:
    """The balances at the old tax rate and at the new, with those rates."""
    stated = [
        (name, Decimal(match[1]) / 100)
        for name in headed(table, _PERCENT)
        if (match := _PERCENT.search(table.columns[place(table, name)].heading)) and Decimal(match[1])
    ]
    if len(stated) == 2 and stated[0][1] != stated[1][1]:
        return stated
    named = headed(table, _BEFORE_ACT)[:1] + headed(table, _AFTER_ACT)[:1]
    return list(zip(named, _FEDERAL_RATES, strict=True)) if len(set(named)) == 2 else []


def _remeasurement(
    filing: Filing, known: Known, table: Table, rates: list[tuple[str, Decimal]], net: str | None
) -> Iterator[Proposal]:
    rows = detail_rows(table)
    (old, old_rate), (new, new_rate) = rates
    gross = [name for name in headed(table, _TEMPORARY) if place(table, name) < place(table, old)]

    def taxed(column: str, rate: Decimal) -> list[Pattern]:
        return [down(rows, column, [name], lambda base: Op("*", base, Const(rate))) for name in gross]

    rescaled = down(rows, new, [old], lambda was: Op("/", Op("*", was, Const(new_rate)), Const(old_rate)))
    yield from borne_out(filing, known, taxed(old, old_rate))
    yield from borne_out(filing, known, [*taxed(new, new_rate), rescaled])
    if net:
        less = partial(Op, "-")
        yield from borne_out(filing, known, [down(rows, net, [old, new], less), down(rows, net, [new, old], less)])


def _amounts(table: Table, heading: re.Pattern[str]) -> list[str]:
    """Columns so headed, but for those that give the years over which a balance is amortized."""

    def gives_years(name: str) -> bool:
        cells = [cell for row in table.rows if (cell := row.cell(name)) and cell.value]
        return bool(cells) and all(c.printed.isdigit() and int(c.printed) <= _LONGEST_PERIOD for c in cells)

    return [name for name in headed(table, heading, unless=_ACCOUNT) if not gives_years(name)]


def _class_pairs(table: Table) -> list[tuple[str, str]]:
    """Each column of protected amounts with the unprotected one beside it."""
    unprotected = {place(table, name): name for name in _amounts(table, CLASSES["unprotected"])}
    return [
        (name, unprotected[place(table, name) + 1])
        for name in _amounts(table, CLASSES["protected"])
        if place(table, name) + 1 in unprotected
    ]


def _split(filing: Filing, known: Known, table: Table) -> Iterator[Proposal]:
    """An amount is classed as protected or unprotected in the two columns after it."""
    for protected, unprotected in _class_pairs(table)[:1]:
        whole = table.columns[place(table, protected) - 1].name if place(table, protected) else None
        pattern: Pattern = []
        for row in detail_rows(table) if whole in headed(table, _NET) else ():
            amount, one, other = (row.cell(name) for name in (whole or "", protected, unprotected))
            if amount and one and other and one.value and other.value:
                pattern.append((other, Op("-", ref(amount), ref(one))))
            elif amount:
                pattern += [(part, ref(amount)) for part in (one, other) if part and part.value]
        yield from borne_out(filing, known, [pattern])


def _summary(filing: Filing, table: Table, detail: Table, net: str | None) -> Iterator[Proposal]:
    """The remeasured items added up by class and by the account that records them."""
    items = [(set(map(str.casefold, row.texts.values())), row.cell(net or "")) for row in detail_rows(detail)]
    pattern: Pattern = []
    for pair in _class_pairs(table)[:1]:
        for row in table.rows:
            account = _CITED_ACCOUNT.search(row.label)
            for kind, name in zip(CLASSES, pair, strict=True):
                if account and (cell := row.cell(name)):
                    pattern.append((cell, total_of(item for texts, item in items if {kind, account[1]} <= texts)))
    # "Sum of Relevant Values" is printed beside these, which no grammar can bind.
    yield from borne_out(filing, {}, [pattern], firm=not detail.damaged)


def _gross_up(filing: Filing, known: Known, exhibit: Exhibit, table: Table) -> Iterator[Proposal]:
    """The tax on the amounts to its left, at a rate that the exhibit prints or that the column implies."""
    classed = {place(table, name): name for kind in CLASSES.values() for name in _amounts(table, kind)}
    net = {place(table, name): name for name in headed(table, _NET)}
    for name in _amounts(table, _GROSS_UP)[:1]:
        at = place(table, name)
        parts = [classed[left] for left in (at - 2, at - 1) if left in classed]
        pairs = [
            (cell, bases)
            for row in detail_rows(table)
            if (cell := row.cell(name))
            and (bases := [base for part in parts or [net.get(at - 1, "")] if (base := row.cell(part))])
        ]
        rates = [ref(cell) for cell in exhibit.cells if cell.figure.percent and "tax" in words(cell.label)]
        patterns = (_grossed_up(pairs, rate) for rate in [*rates[:8], *_implied_rate(filing, pairs)])
        yield from borne_out(filing, known, patterns)


def _grossed_up(pairs: list[tuple[Cell, list[Cell]]], rate: Expr) -> Pattern:
    return [(cell, Op("/", Op("*", total_of(bases), rate), Op("-", const(1), rate))) for cell, bases in pairs]


def _implied_rate(filing: Filing, pairs: list[tuple[Cell, list[Cell]]]) -> list[Expr]:
    """The shortest tax rate that gives most of a column. Fewer than three rows would prove nothing."""
    amounts = [(cell.value, sum(base.value or 0 for base in bases)) for cell, bases in pairs if cell.value]
    largest = sorted(((tax, base) for tax, base in amounts if tax * base > 0), key=lambda pair: -abs(pair[0]))[:2]
    rates: list[Expr] = [Const(round_to(tax / (tax + base), places)) for places in range(2, 9) for tax, base in largest]
    held = [support(filing, _grossed_up(pairs, rate)) for rate in rates]
    return [rates[held.index(max(held))]] if max(held, default=0) > 2 else []


def _with_gross_up(filing: Filing, known: Known, table: Table) -> Iterator[Proposal]:
    """The balance after a gross-up adds both classes to it. An item leaves the other class blank."""
    for name in _amounts(table, _GROSS_UP)[:1]:
        at = place(table, name)
        parts = [column.name for column in table.columns[max(at - 2, 0) : at + 1]]
        pattern: Pattern = [
            (cell, total_of(map(row.cell, parts)))
            for balance in table.columns[at + 1 : at + 2]
            for row in detail_rows(table)
            if (cell := row.cell(balance.name)) and row.cell(name)
        ]
        yield from borne_out(filing, {} if table.damaged else known, [pattern])


def _roll_forward(filing: Filing, known: Known, table: Table) -> Iterator[Proposal]:
    rows = detail_rows(table)
    series = [names for kind in (*CLASSES.values(), _GROSS_UP) if len(names := _amounts(table, kind)) > 2]
    openings, closings = headed(table, _OPENING), headed(table, _CLOSING)
    if not series and len(openings) == len(closings) == 1:
        between = range(place(table, openings[0]) + 1, place(table, closings[0]))
        moves = [name for name in _amounts(table, _MOVEMENT) if place(table, name) in between]
        series = [[openings[0], *moves, closings[0]]]
        carried = ((below.cell(openings[0]), above.cell(closings[0])) for above, below in pairwise(rows))
        yield from borne_out(filing, known, [[(cell, ref(last)) for cell, last in carried if cell and last]])
        straight = [
            down(rows, move, [openings[0], years], formula)
            for move in moves
            for years in headed(table, _PERIOD)
            for formula in (partial(Op, "/"), lambda balance, life: negated(Op("/", balance, life)))
        ]
        yield from borne_out(filing, known, straight, firm=False)
    for opening, *moves, closing in series:
        # Templates differ on whether amortization is entered with the balance's sign or against it.
        subtracted = [chosen for count in range(3) for chosen in combinations(moves[:4], count)]
        patterns = [_rolled(rows, opening, moves, minus, closing) for minus in subtracted]
        # A scan can turn the minus signs of the printed formula into dots.
        yield from borne_out(filing, {} if table.damaged else known, patterns, firm=not table.damaged)


def _rolled(rows: list[Row], opening: str, moves: list[str], minus: tuple[str, ...], closing: str) -> Pattern:
    pattern: Pattern = []
    for row in rows:
        if (start := row.cell(opening)) and (end := row.cell(closing)):
            expression: Expr = ref(start)
            for move in filter(None, map(row.cell, moves)):
                expression = Op("-" if move.column in minus else "+", expression, ref(move))
            pattern.append((end, expression))
    return pattern


def _brought_over(filing: Filing, known: Known, sources: list[Table], others: list[Table]) -> Iterator[Proposal]:
    """A roll-forward opens with the remeasured amounts, item by item."""
    classed = [(table, pair) for table in sources for pair in _class_pairs(table)[:1]]
    items = {
        (_item(table, row), side): cell
        for table, pair in classed
        for row in detail_rows(table)
        for side, name in enumerate(pair)
        if (cell := row.cell(name))
    }
    for table in others if items else ():
        pattern: Pattern = [
            (cell, ref(source))
            for pair in _class_pairs(table)[:1]
            for row in detail_rows(table)
            for side, name in enumerate(pair)
            if (cell := row.cell(name)) and (source := items.get((_item(table, row), side)))
        ]
        yield from borne_out(filing, known, [pattern])


def _item(table: Table, row: Row) -> tuple[tuple[str, ...], str]:
    """Its label and its account, since one label can stand for both an asset and a liability."""
    column = next((column.name for column in table.columns if _ACCOUNT.search(column.heading)), "")
    cell = row.cell(column)
    return words(row.label), (cell.printed if cell else row.texts.get(column, ""))[:3]
