"""The figures that a filing exists to produce: its revenue requirement and its rates."""

import re

from .checked import Model
from .expressions import Address
from .filing import Cell
from .graph import reachable

REQUIREMENT = re.compile(r"revenue req|rev\.? req|\b[AN]?TRR\b", re.IGNORECASE)
_NOT_THIS_YEARS = re.compile(r"\b(?:prior|previous|incremental|interest|impact)\b", re.IGNORECASE)
_RATE = re.compile(r"(?:\$|cents?|¢) ?(?:/|per) ?[kM]W", re.IGNORECASE)
_CHANGE = re.compile(r"\b(?:delta|change|difference|increase|factor)\b", re.IGNORECASE)
_RATE_LABEL = re.compile(r"\b(?:rates?|charges?)\b.*\b[kM]Wh?\b|\$ ?/ ?[kM]W", re.IGNORECASE)


def rates(model: Model) -> list[Address]:
    """Computed figures priced by the kilowatt or megawatt, in reading order."""
    return [
        address
        for address, cell in model.filing.cells.items()
        if address in model.formulas and _is_rate(model.filing.heading_of(cell), cell.label)
    ]


def _is_rate(heading: str, label: str) -> bool:
    return bool(_RATE.search(heading) or _RATE_LABEL.search(label)) and not _CHANGE.search(heading)


def revenue_requirement(model: Model) -> Address | None:
    """The last link of the longest chain of figures so labelled, before it is copied or turned into a rate.

    A filing with no such label has the largest amount that its rates are computed from.
    """
    cells = model.filing.cells
    labelled = [
        cell
        for cell in cells.values()
        if cell.value
        and cell.figure.places < 3
        and REQUIREMENT.search(cell.label)
        and not _NOT_THIS_YEARS.search(cell.label)
        and cell.value > 0
        and not _CHANGE.search(model.filing.heading_of(cell))
    ]
    computed = [cell for cell in labelled if cell.address in model.formulas and not _is_copy(model, cell.address)]
    # The same line can total kilowatt-hours in one column and dollars in another.
    computed = [
        c for c in computed if c.figure.currency or not any(o.figure.currency for o in model.filing.row_of(c).cells)
    ]
    if computed:
        largest = max(cell.size for cell in computed)
        sizeable = [cell for cell in computed if cell.size * 10 > largest][-50:]
        priced = reachable(rates(model), model.operands)
        return max(reversed(sizeable), key=lambda cell: (cell.address in priced, _depth(model, cell, sizeable))).address
    behind_rates = [cells[operand] for rate in rates(model)[:200] for operand in model.operands(rate)]
    amounts = [cell for cell in behind_rates if cell.figure.currency and cell.figure.places == 0] or labelled
    return _origin(model, max(amounts, key=lambda cell: cell.size).address) if amounts else None


def _depth(model: Model, cell: Cell, rivals: list[Cell]) -> tuple[bool, int]:
    """A total that only adds the classes' shares of the requirement back up comes after it, and is not it."""
    upstream = model.upstream(cell.address)
    restates = any(other.value == cell.value and other is not cell and other.address in upstream for other in rivals)
    return not restates, len(upstream)


def _is_copy(model: Model, address: Address) -> bool:
    return _origin(model, address) != address


def _origin(model: Model, address: Address) -> Address:
    cells = model.filing.cells
    while len(used := model.operands(address)) == 1 and cells[used[0]].value == cells[address].value:
        address = used[0]
    return address
