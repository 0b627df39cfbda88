"""Formulas put forward for a cell, before they are tried."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from .checked import Origin
from .expressions import Address, Expr, evaluate, write
from .filing import Cell, Filing
from .intervals import Interval


@dataclass(frozen=True, slots=True)
class Candidate:
    """A cell agrees if any of its candidates gives its figure. The first that does is the one shown."""

    expression: Expr
    formula: str
    origin: Origin
    firm: bool = True
    """The page or the layout settles that this is the formula, so the cell differs if none fits."""
    reading: str | None = None
    """Set on a departure from the rule. If only this fits, the cell is explained, in these words."""


Known: TypeAlias = Mapping[Address, Sequence[Candidate]]
Proposal: TypeAlias = tuple[Cell, Candidate]
Rule: TypeAlias = Callable[[Filing, Known], Iterable[Proposal]]
"""Puts forward formulas, knowing those that the page and the rules before it have given."""


def short_name(cell: Cell) -> Callable[[Address], str]:
    """Writes addresses as they would be printed beside `cell`: without the name of its own exhibit."""
    prefix = f"{cell.exhibit} at "
    return lambda address: address.removeprefix(prefix)


def inferred(cell: Cell, expression: Expr, *, firm: bool = True, reading: str | None = None) -> Proposal:
    return cell, Candidate(expression, write(expression, short_name(cell)), Origin.INFERRED, firm, reading)


def as_printed(filing: Filing, expression: Expr) -> Interval | None:
    """The expression on its operands as printed; None if one is unreadable or a divisor could be zero."""

    def look_up(address: Address) -> Interval:
        interval = filing.cells[address].interval
        if interval is None:
            raise ArithmeticError(address)
        return interval

    try:
        return evaluate(expression, look_up)
    except ArithmeticError:
        return None


def fits(filing: Filing, cell: Cell, expression: Expr) -> bool:
    result, printed = as_printed(filing, expression), cell.interval
    return result is not None and printed is not None and result.meets(printed)
