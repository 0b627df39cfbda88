"""Lines of two filings, paired, with what each figure did."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from functools import cached_property

from ...model.expressions import Address
from ...model.filing import Cell, Row
from ...model.sources import Source


@dataclass(frozen=True, slots=True)
class Line:
    """A row that has figures, and where it stands."""

    exhibit: str
    table: int
    row: Row

    @property
    def line(self) -> str | None:
        return self.row.line

    @property
    def label(self) -> str:
        return self.row.label

    @property
    def source(self) -> Source:
        return self.row.source

    @property
    def address(self) -> Address:
        """The address of its first figure, which also serves to name the line."""
        return self.row.cells[0].address


class PairKind(StrEnum):
    """Where several apply, the pair has the last of them here, and its reason names the rest."""

    SAME = "same"
    RENUMBERED = "renumbered"
    RENAMED = "renamed"
    MOVED = "moved"
    MERGED = "merged"
    SPLIT = "split"
    ADDED = "added"
    DROPPED = "dropped"


@dataclass(frozen=True, slots=True)
class Change:
    """One column of a pair. A side has no cell where it is blank, and several in a merge or split."""

    old: tuple[Cell, ...]
    new: tuple[Cell, ...]
    sign_flipped: bool = False
    old_value: Decimal | None = field(init=False)
    """In the new filing's sign convention. None, like the next two, where a figure is blank or unreadable."""
    new_value: Decimal | None = field(init=False)
    amount: Decimal | None = field(init=False)

    def __post_init__(self) -> None:
        old, new = _total(self.old), _total(self.new)
        old = -old if old and self.sign_flipped else old
        object.__setattr__(self, "old_value", old)
        object.__setattr__(self, "new_value", new)
        object.__setattr__(self, "amount", None if old is None or new is None else new - old)

    @property
    def cell(self) -> Cell:
        """The figure that names the change: the new one, if there is one."""
        return (self.new or self.old)[0]

    @property
    def column(self) -> str:
        return self.cell.column

    @property
    def percent(self) -> Decimal | None:
        """The amount per hundred of the old figure, so a credit that grows has a positive percent.

        None from zero, and across a change of sign, where a percent means nothing.
        """
        old, amount = self.old_value, self.amount
        if not old or amount is None or old * (old + amount) < 0:
            return None
        return round(100 * amount / old, 2) + 0

    @property
    def moved(self) -> bool:
        """Whether the two differ by more than a change in the digits shown could explain."""
        amount = self.amount
        if not amount:
            return False
        places = [cell.figure.places for cell in self.old + self.new]
        return min(places) == max(places) or abs(amount) > Decimal(5).scaleb(-min(places) - 1)


def _total(cells: tuple[Cell, ...]) -> Decimal | None:
    if len(cells) == 1:
        return cells[0].figure.value
    values = [cell.value for cell in cells if cell.value is not None]
    return sum(values[1:], values[0]) if values and len(values) == len(cells) else None


@dataclass(frozen=True, slots=True)
class Pair:
    """One side is empty for an added or dropped line, and longer than one for a merge or split."""

    old: tuple[Line, ...]
    new: tuple[Line, ...]
    kind: PairKind
    score: float
    """From 0 to 1: how well the evidence agrees. Not a probability. 0 for an added or dropped line."""
    reason: str
    doubtful: bool = False
    sign_flipped: bool = False
    changes: tuple[Change, ...] = ()

    @property
    def matched(self) -> bool:
        return bool(self.old and self.new)

    @property
    def line(self) -> Line:
        """The line that names the pair: the new one, if there is one."""
        return (self.new or self.old)[0]


@dataclass(frozen=True, slots=True)
class ExhibitPair:
    """Two exhibits, by name. One is None where no line of the other has a counterpart."""

    old: str | None
    new: str | None
    score: float = 0.0


@dataclass(frozen=True)
class Matching:
    pairs: tuple[Pair, ...]
    """Every line of both filings once, in the new filing's order, with dropped lines where they stood."""
    exhibits: tuple[ExhibitPair, ...]

    @cached_property
    def by_new(self) -> Mapping[Address, tuple[Pair, Change]]:
        """The pair and the change of every figure in the new filing."""
        return {cell.address: (p, change) for p in self.pairs for change in p.changes for cell in change.new}

    @cached_property
    def by_old(self) -> Mapping[Address, tuple[Pair, Change]]:
        return {cell.address: (p, change) for p in self.pairs for change in p.changes for cell in change.old}

    @cached_property
    def counterparts(self) -> Mapping[Address, Address]:
        """The old address of each new figure that is matched one to one."""
        return {
            address: change.old[0].address
            for address, (_, change) in self.by_new.items()
            if len(change.old) == len(change.new) == 1
        }
