"""The status of each cell, from how its formulas fared, with the reason where it could not be checked."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from .causes import follows_from
from .checked import Check, Origin, Status
from .expressions import Address, operands
from .filing import Cell
from .formulas.printed import Page, Printed
from .graph import in_dependency_order
from .intervals import round_to
from .trial import Outcome, Trial

_CIRCULAR = "its formula leads back to itself"
_ASTRAY = "the header's formula is a hundredfold off for most of this column, so the columns may be misread"


def verdicts(trial: Trial, as_cited: Trial, page: Page) -> dict[Address, Check]:
    """`as_cited` is the trial before any other reading was let in, which shows what a stale reference gives."""
    cells = trial.filing.cells
    checks = {address: _check(cell, trial, as_cited, page) for address, cell in cells.items()}
    return _without_cycles(checks | dict(_misread_columns(checks)))


def _check(cell: Cell, trial: Trial, first: Trial, page: Page) -> Check:
    if cell.value is None:
        return Check(cell, Status.UNREADABLE, reason=cell.repair or "the source is damaged here")
    outcome = trial.outcomes.get(cell.address)
    if outcome is None:
        return _unsettled(cell, page)
    candidate = outcome.candidate
    check = Check(cell, Status.AGREES, candidate.origin, candidate.formula, candidate.expression, _shown(cell, outcome))
    if outcome.holds and candidate.reading:
        literal = first.outcomes.get(cell.address)
        as_cited = _shown(cell, literal) if literal and not literal.holds else None
        return replace(check, status=Status.EXPLAINED, reason=candidate.reading, literal=as_cited)
    if outcome.holds:
        return check
    if outcome.obstacle:
        return replace(check, status=Status.UNCHECKED, reason=outcome.obstacle)
    roots = follows_from(trial, cell.address)
    reason = f"it would agree if {' and '.join(roots)} were as recomputed" if roots else None
    return replace(check, status=Status.DIFFERS, reason=reason)


def _shown(cell: Cell, outcome: Outcome | None) -> Decimal | None:
    """The result to the cell's precision: the printed figure if that is among the results, else the likeliest."""
    if outcome is None or outcome.result is None:
        return None
    return cell.value if outcome.holds else round_to(outcome.result.middle, cell.figure.places)


def _unsettled(cell: Cell, page: Page) -> Check:
    remark, formulas = page.remarks.get(cell.address), page.formulas.get(cell.address, [])
    if printed := next(
        (p for p in formulas if _is_meant_for_it(p) or (remark is None and p.origin is not Origin.HEADER)), None
    ):
        return Check(cell, Status.UNCHECKED, printed.origin, printed.text, reason=_why_not(cell, printed))
    if remark:
        return Check(cell, remark.status, remark.origin, remark.formula, reason=remark.reason)
    return Check(cell, Status.UNCHECKED, reason="no formula or source is printed for it")


def _is_meant_for_it(printed: Printed) -> bool:
    """A header's formula passes over a line that has none of its operands, unless their whole column is lost."""
    return printed.firm and (printed.origin is not Origin.HEADER or any(spot.lost for spot in printed.plans[0].blanks))


def _why_not(cell: Cell, printed: Printed) -> str:
    plan = printed.plans[0]
    if cell.address in operands(plan.expression()):
        return _CIRCULAR
    if blanks := plan.blanks:
        spot = blanks[0]
        line = f"line {spot.row.line}, " if spot.row and spot.row.line else ""
        return f"its operand is blank: {spot.sheet.exhibit.name}, {line}column {spot.column}"
    if not printed.firm:
        return "it is not clear that the row's reference is meant for this column"
    if not plan.sure:
        return "it is not clear which figure the reference means, and none of the likely ones fits"
    return "figures that its formula needs may have been lost in conversion"


def _misread_columns(checks: dict[Address, Check]) -> Iterator[tuple[Address, Check]]:
    """No filing gets most of a column wrong a hundredfold. Its header has come to stand over other figures."""
    columns: defaultdict[tuple[str, str | None], list[Check]] = defaultdict(list)
    for check in checks.values():
        if check.origin is Origin.HEADER and check.cell.value and check.status in (Status.AGREES, Status.DIFFERS):
            columns[check.cell.exhibit, check.formula].append(check)
    for column in columns.values():
        wild = [check for check in column if _is_wild(check)]
        if len(wild) >= 3 and 2 * len(wild) > len(column):
            for check in wild:
                yield (
                    check.cell.address,
                    Check(check.cell, Status.UNCHECKED, check.origin, check.formula, reason=_ASTRAY),
                )


def _is_wild(check: Check) -> bool:
    smaller, larger = sorted(abs(value or Decimal(0)) for value in (check.cell.value, check.recomputed))
    return larger > 100 * smaller


def _without_cycles(checks: dict[Address, Check]) -> dict[Address, Check]:
    """Figures that only vouch for each other are not checked. An inferred link gives way first."""
    for last_resort in (False, True):
        holding = {
            address: list(operands(check.expression))
            for address, check in checks.items()
            if check.expression is not None and check.status in (Status.AGREES, Status.EXPLAINED)
        }
        _, cyclic = in_dependency_order(holding)
        if not cyclic:
            break
        for address in cyclic:
            check = checks[address]
            if last_resort or check.origin is Origin.INFERRED:
                checks[address] = Check(check.cell, Status.UNCHECKED, check.origin, check.formula, reason=_CIRCULAR)
    return checks
