"""All that it takes to check one finding against the page."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from ..model.checked import Check, Model, Status
from ..model.expressions import Expr, operands, write
from ..model.filing import Cell, Filing
from ..model.findings import Finding, Kind
from ..reconcile.review import Review
from ..reconcile.years.records import Comparison
from .phrases import like

_MOST_OPERANDS_IN_LINE = 14


@dataclass(frozen=True, slots=True)
class Evidence:
    cell: Cell | None = None
    check: Check | None = None
    """Of the formula that the finding is about."""
    operands: tuple[Cell, ...] = ()
    related: tuple[Cell, ...] = ()
    filed: str = ""
    expected: str = ""
    gap: str = ""
    other: Cell | None = None
    """The figure of the other filing that it was set against."""
    is_total: bool = False
    """The filed amount is that of several figures, of which `cell` is only the first."""


def gather_evidence(review: Review) -> dict[str, Evidence]:
    """By the finding's id."""
    others = _counterparts(review.comparison) if review.comparison else {}
    return {finding.id: _evidence(review, finding, others.get(finding.id)) for finding in review.findings}


def _evidence(review: Review, finding: Finding, other: Cell | None) -> Evidence:
    cells = review.filing.cells
    cell = cells.get(finding.address or "")
    check = review.model.checks[cell.address] if cell and finding.kind is not Kind.CITATION else None
    is_total = cell is not None and finding.filed is not None and finding.filed != cell.value
    if check and (check.expression is None or (is_total and check.status is Status.AGREES)):
        check = None
    # A rate that is expected to more places than the filing shows must not be rounded into agreement.
    style = None if cell and _looks_alike(cell, finding.filed, finding.expected) else cell
    return Evidence(
        cell,
        check,
        _operands_of(review.model, check.expression if check else None),
        tuple(cells[a] for a in dict.fromkeys(finding.related) if a in cells and a != finding.address),
        like(style, finding.filed),
        like(style, finding.expected),
        like(style, None if finding.gap is None else abs(finding.gap)),
        other,
        is_total,
    )


def _looks_alike(cell: Cell, one: Decimal | None, other: Decimal | None) -> bool:
    return one is not None and other is not None and one != other and like(cell, one) == like(cell, other)


def _operands_of(model: Model, expression: Expr | None) -> tuple[Cell, ...]:
    return tuple(model.filing.cells[a] for a in dict.fromkeys(operands(expression))) if expression else ()


def in_figures(filing: Filing, expression: Expr | None) -> str:
    """`62,666,213 × 8.71%`. Nothing for a bare copy or a constant, nor for a sum too long to read."""
    if expression is None or not 0 < len(list(operands(expression))) <= _MOST_OPERANDS_IN_LINE:
        return ""

    def figure(address: str) -> str:
        cell = filing.cells[address]
        return like(cell, cell.value) or "?"

    text = write(expression, figure).replace(" * ", " × ").replace(" - ", " − ")
    return text.replace(", ", "; ") if " " in text else ""


def _counterparts(comparison: Comparison) -> dict[str, Cell]:
    """The other filing's figure, for each finding of the comparison that has one."""
    changed = {(i.change.cell.address, i.message): i.change.old[0] for i in comparison.items if i.change.old}
    checked: defaultdict[str | None, list[Cell]] = defaultdict(list)
    for check in comparison.crosschecks:
        checked[check.new.address] += filter(None, [check.old])

    def counterpart(finding: Finding) -> Cell | None:
        if finding.kind is Kind.CHANGE:
            # A dropped line has no address in this filing, and its old one is the subject.
            return changed.get((finding.address or finding.subject, finding.message))
        return next((old for old in checked[finding.address] if old.address in finding.message), None)

    return {finding.id: cell for finding in comparison.findings if (cell := counterpart(finding))}
