"""What came of setting a cited figure beside Form 1."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from ...model.expressions import Address
from ...model.filing import Cell


class Evidence(StrEnum):
    """What the figure was set beside."""

    FORM1 = "form1"
    WORKPAPER = "workpaper"
    """The utility's own copy of the Form 1 figure, printed in the filing. Never call it Form 1."""
    NONE = "none"


class TieStatus(StrEnum):
    TIES = "ties"
    DIFFERS = "differs"
    PART = "part"
    """One district, an average, or an amount from company records: it needs support."""
    UNRESOLVED = "unresolved"


@dataclass(frozen=True, slots=True)
class Tie:
    cell: Cell
    citation: str
    """As printed, without the clauses that belong to the row's other columns."""
    form1_value: Decimal | None
    """The cited amount according to `evidence`, with the sign that it has there."""
    evidence: Evidence
    status: TieStatus
    reason: str | None = None
    """A sentence or two: why it is unresolved or a part, a sign convention, or what it matches instead."""
    share: Decimal | None = None
    """For a part, its size as a fraction of `form1_value`."""
    form1_label: str | None = None
    """What Form 1 calls the cited line."""
    through: tuple[Address, ...] = ()
    """The figures on the filing's workpaper by which it was followed to the cited amount."""
    gap: Decimal | None = None
    """For a figure that differs, the figure less what it would be if it tied."""
