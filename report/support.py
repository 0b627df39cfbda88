"""The inputs that matter to the revenue requirement and that nothing in the filing backs up."""

import re
from collections import defaultdict
from decimal import Decimal

from ..model.checked import Check, Model, Status
from ..model.expressions import Address
from ..model.filing import Cell
from ..reconcile.form1.ties import Tie, TieStatus
from ..reconcile.review import Review
from ..reconcile.years.fixed import is_fixed
from ..reconcile.years.slopes import movement

MATERIAL = Decimal("0.01")
"""An input matters if the target would move by this share of itself for all of the input."""

_RECORDS = re.compile(r"\b(?:records?|books|ledger|study|estimated?|forecast|budget)\b", re.IGNORECASE)
_AUTHORITY = re.compile(r"\b(?:docket|order|tariff|settlement|statut\w+|E[LR]\d\d-\d+)\b", re.IGNORECASE)


def unsupported_inputs(review: Review) -> list[Cell]:
    """Weightiest first."""
    model, target = review.model, review.target
    if target is None or target not in model.formulas:
        return []
    least = abs(model.values[target]) * MATERIAL
    ties = {tie.cell.address: tie for tie in review.ties}
    weights = {a: abs(slope * model.values[a]) for a, slope in _slopes(model, target).items()}
    return [
        model.filing.cells[address]
        for address in sorted(weights, key=lambda address: (-weights[address], address))
        if weights[address] > least and _lacks_support(model, model.checks[address], ties.get(address))
    ]


def _slopes(model: Model, target: Address) -> dict[Address, Decimal]:
    """How far the target moves for a unit of each figure held as filed, in one pass down from the target."""
    slopes: defaultdict[Address, Decimal] = defaultdict(Decimal, {target: Decimal(1)})
    for address in reversed(list(model.formulas)):
        if not (slope := slopes.pop(address, None)):
            continue
        try:
            own = movement(model.formulas[address], model.values, model.values).slopes
        except ArithmeticError:
            continue
        for operand, part in own.items():
            slopes[operand] += slope * part
    return slopes


def _lacks_support(model: Model, check: Check, tie: Tie | None) -> bool:
    cell = check.cell
    reference = model.filing.row_of(cell).reference
    # A direct assignment of 100% has no workpaper, and the tariff or the law sets a fixed input.
    if check.status is Status.DIFFERS or cell.value == 1 or is_fixed(model, cell):
        return False
    if cell.repair or model.filing.table_of(cell).damaged:
        return False
    if tie:
        # A plain citation of Form 1 is support, even where no Form 1 was given to check it against.
        unresolved = tie.status is TieStatus.UNRESOLVED
        return tie.status is TieStatus.PART or (unresolved and _RECORDS.search(reference) is not None)
    if check.status is Status.INPUT:
        return _AUTHORITY.search(check.reason or "") is None
    # Where a formula is printed that we could not follow, the gap is ours.
    return check.formula is None
