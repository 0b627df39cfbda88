"""A formula with its operands located but not yet fetched, so that other readings can move them."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from ..expressions import Call, Const, Expr, Op, Ref, operands
from ..filing import Cell, Row
from .index import Sheet

_ZERO = Const(Decimal(0))


class Unbound(Exception):
    """The formula cannot be tied to cells. The message is the reason that the cell stays unchecked."""


@dataclass(frozen=True, slots=True)
class Spot:
    """Where a reference points. There may be no figure there."""

    sheet: Sheet
    position: int
    column: str
    ranged: bool = False
    """It lies inside a range, where a blank is simply skipped."""
    sure: bool = True
    """False where the wording leaves open which figure is meant."""

    @property
    def row(self) -> Row | None:
        return self.sheet.rows[self.position] if 0 <= self.position < len(self.sheet.rows) else None

    @property
    def cell(self) -> Cell | None:
        row = self.row
        return row.cell(self.column) if row else None

    @property
    def lost(self) -> bool:
        """Its whole column has no figure."""
        return self.row is None or self.column not in self.sheet.filled[self.sheet.tables[self.position].number]

    @property
    def gap_in_damage(self) -> bool:
        """A blank on a line of figures in a damaged table, where a figure may well have stood."""
        row = self.row
        return row is not None and bool(row.cells) and self.cell is None and self.sheet.tables[self.position].damaged


@dataclass(frozen=True, slots=True)
class Plan:
    shape: Expr
    """Each Ref in it holds an index into `spots`."""
    spots: Sequence[Spot]

    @property
    def used(self) -> list[int]:
        return [int(index) for index in dict.fromkeys(operands(self.shape))]

    @property
    def sure(self) -> bool:
        return all(self.spots[index].sure for index in self.used)

    @property
    def blanks(self) -> list[Spot]:
        """The operands that are named one by one and have no figure; or all, if none has one."""
        spots = [self.spots[index] for index in self.used]
        blank = [spot for spot in spots if spot.cell is None]
        return blank if len(blank) == len(spots) else [spot for spot in blank if not spot.ranged]

    @property
    def hollow(self) -> bool:
        """A blank stands where it decides the result, as a factor does, or nothing but blanks is cited."""
        return _has_stand_in(self.expression())

    def expression(self) -> Expr:
        """A blank counts as zero, as it does in a spreadsheet, but is left out of an average."""
        return self._filled(self.shape) or _ZERO

    def _filled(self, shape: Expr) -> Expr | None:
        match shape:
            case Ref(index):
                cell = self.spots[int(index)].cell
                return Ref(cell.address) if cell else None
            case Op(operator, left, right):
                first, second = self._filled(left), self._filled(right)
                if operator in "+-" and second is None:
                    return first
                return second if operator == "+" and first is None else Op(operator, first or _ZERO, second or _ZERO)
            case Call(function, arguments):
                filled = tuple(filter(None, map(self._filled, arguments)))
                complete = len(filled) == len(arguments) or function in ("sum", "avg")
                return Call(function, filled) if filled and complete else None
        return shape


def _has_stand_in(expression: Expr) -> bool:
    match expression:
        case Op(_, left, right):
            return _has_stand_in(left) or _has_stand_in(right)
        case Call(_, arguments):
            return any(map(_has_stand_in, arguments))
    return expression is _ZERO
