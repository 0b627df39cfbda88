"""The formulas that a filing states, on the page or in its workbook, as candidates to try."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from .candidates import Candidate, Known, as_printed, fits, short_name
from .checked import Origin, Status
from .expressions import Address, Call, Expr, Op, Ref, operands, write
from .filing import Cell, Filing
from .formulas.plans import Plan
from .formulas.printed import Page, Printed, Remark
from .inference.evidence import is_slip
from .inference.totals import looks_like_a_mean
from .slips import one_slip_away


def stated_candidates(filing: Filing, page: Page) -> defaultdict[Address, list[Candidate]]:
    """A workbook's own formula is used where the page prints none. What is learnt on the way goes into `page`."""
    known: defaultdict[Address, list[Candidate]] = defaultdict(list)
    for address, formulas in page.formulas.items():
        if found := [c for printed in formulas for c in _candidates(filing, filing.cells[address], printed)]:
            known[address] = found
    for address, candidates in known.items():
        first = candidates[0]
        cell = filing.cells[address]
        if first.firm and (_belongs_beside(filing, known, cell, first) or _is_allocated(filing, cell, first)):
            page.formulas[address][0] = replace(page.formulas[address][0], firm=False)
            known[address] = [replace(c, firm=c.firm and c.formula != first.formula) for c in candidates]
    for address, native in filing.native.items():
        cell = filing.cells[address]
        if isinstance(native, str):
            formula = cell.stored.formula if cell.stored else None
            page.remarks[address] = Remark(Status.UNCHECKED, native, formula, Origin.WORKBOOK, elsewhere=True)
        elif not any(candidate.firm for candidate in known[address]):
            known[address].append(Candidate(native, write(native, short_name(cell)), Origin.WORKBOOK))
    return known


def _candidates(filing: Filing, cell: Cell, printed: Printed) -> Iterator[Candidate]:
    for plan in printed.plans:
        expression = plan.expression()
        if cell.address in operands(expression) or (printed.origin is Origin.HEADER and _finds_nothing(plan)):
            continue
        doubtful = _may_lack_a_figure(filing, cell, plan) or _does_not_add(filing, cell, expression)
        # A header that only repeats a line of its own sheet seldom holds all the way down the column.
        if printed.origin is Origin.HEADER and isinstance(expression, Ref):
            source = filing.cells[expression.address]
            doubtful |= source.exhibit == cell.exhibit and filing.row_of(source) is not filing.row_of(cell)
        yield Candidate(expression, printed.text, printed.origin, printed.firm and plan.sure and not doubtful)


def _finds_nothing(plan: Plan) -> bool:
    blanks = plan.blanks
    return bool(blanks) and (len(blanks) == len(plan.used) or (plan.hollow and any(spot.lost for spot in blanks)))


def _may_lack_a_figure(filing: Filing, cell: Cell, plan: Plan) -> bool:
    """A blank may be a figure that was lost, or one that stands in another column of its line."""
    damaged = filing.table_of(cell).damaged
    if blanks := plan.blanks:
        return damaged or plan.hollow or any(spot.row and spot.row.cells for spot in blanks)
    return damaged and any(plan.spots[index].gap_in_damage for index in plan.used)


def _does_not_add(filing: Filing, cell: Cell, expression: Expr) -> bool:
    """`Sum [19:27]` beside several figures is meant for the amounts, not for a rate among them."""
    summed = isinstance(expression, Call) and expression.function == "sum"
    if not (summed and cell.figure.places > 0 and len(filing.row_of(cell).cells) > 1):
        return False
    members = [filing.cells[address] for address in operands(expression)]
    result = as_printed(filing, expression)
    return result is not None and looks_like_a_mean(cell, members) and not is_slip(cell, result)


def _is_allocated(filing: Filing, cell: Cell, candidate: Candidate) -> bool:
    """On a line with an allocator, the row's formula gives the total, and this is that total's share."""
    row = filing.row_of(cell)
    if candidate.origin is Origin.HEADER or not row.texts or len(row.cells) < 3 or cell is not row.cells[-1]:
        return False
    total, factor = row.cells[-3:-1]
    named = not row.texts.get(factor.column, "=").endswith("=")
    return named and fits(filing, cell, Op("*", Ref(total.address), Ref(factor.address)))


def _belongs_beside(filing: Filing, known: Known, cell: Cell, candidate: Candidate) -> bool:
    """Whether a row's reference, taken to give its input, gives a later figure of the row and not this one."""
    expression = candidate.expression
    takers = [
        other
        for other in filing.row_of(cell).cells
        if other.value and any(not c.firm and c.expression == expression for c in known.get(other.address, ()))
    ]
    result = as_printed(filing, expression) if takers else None
    if result is None or fits(filing, cell, expression) or one_slip_away(cell, result):
        return False
    return any(fits(filing, other, expression) for other in takers)
