"""A formula of the model in Excel's notation."""

from collections.abc import Iterator, Mapping, Sequence

from ..model.expressions import Address, Call, Const, Expr, Op, Ref
from ..model.figures import plain
from .spreadsheet import Spot, a1, quoted

LONGEST_FORMULA = 8_000
"""Excel takes 8,192 characters, and the workbook wraps some formulas in a few more."""

_MOST_ARGUMENTS = 255
_LONGEST_GAP = 20
_FUNCTIONS = {"sum": "SUM", "avg": "AVERAGE", "abs": "ABS", "min": "MIN", "max": "MAX", "round": "ROUND"}
_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2}


class Formulas:
    def __init__(self, spots: Mapping[Address, Spot]) -> None:
        self.spots = spots
        self._filled = set(spots.values())

    def reference(self, address: Address, sheet: str) -> str:
        spot = self.spots[address]
        return ("" if spot.sheet == sheet else f"{quoted(spot.sheet)}!") + a1(spot.row, spot.column)

    def write(self, expression: Expr, sheet: str, needs: int = 0) -> str:
        """As it would be typed on `sheet`, without the equals sign."""
        match expression:
            case Ref(address):
                return self.reference(address, sheet)
            case Const(value):
                return plain(value)
            case Op(operator, left, right):
                binding = _BINDING[operator]
                text = f"{self.write(left, sheet, binding)}{operator}{self.write(right, sheet, binding + 1)}"
                return f"({text})" if binding < needs else text
            case Call("neg", (argument,)):
                return f"-{self.write(argument, sheet, 3)}"
            case Call("round", arguments):
                return f"ROUND({','.join(self.write(argument, sheet) for argument in arguments)})"
            case Call(function, arguments):
                terms = list(self._ranges(arguments, sheet)) or ["0"]
                if function == "avg" and len(terms) > _MOST_ARGUMENTS:
                    return f"({_called('SUM', terms)}/{len(arguments)})"
                return _called(_FUNCTIONS[function], terms)

    def _ranges(self, arguments: Sequence[Expr], sheet: str) -> Iterator[str]:
        """Figures that follow one another along a row or a column make one range, as a person would write."""
        runs: list[list[Expr]] = []
        for argument in arguments:
            if runs and self._continues(runs[-1], argument):
                runs[-1].append(argument)
            else:
                runs.append([argument])
        for first, *rest in runs:
            last = rest[-1] if rest else None
            end = self.spots[last.address] if isinstance(last, Ref) else None
            yield self.write(first, sheet) + (f":{a1(end.row, end.column)}" if end else "")

    def _continues(self, run: Sequence[Expr], argument: Expr) -> bool:
        first, last = run[0], run[-1]
        if not (isinstance(first, Ref) and isinstance(last, Ref) and isinstance(argument, Ref)):
            return False
        start, end, new = (self.spots[each.address] for each in (first, last, argument))
        if new.sheet != start.sheet:
            return False
        if new.column == start.column == end.column and 0 < new.row - end.row <= _LONGEST_GAP:
            between = [Spot(new.sheet, row, new.column) for row in range(end.row + 1, new.row)]
        elif new.row == start.row == end.row and 0 < new.column - end.column <= _LONGEST_GAP:
            between = [Spot(new.sheet, new.row, column) for column in range(end.column + 1, new.column)]
        else:
            return False
        return self._filled.isdisjoint(between)


def _called(function: str, terms: list[str]) -> str:
    if len(terms) > _MOST_ARGUMENTS:
        starts = range(0, len(terms), _MOST_ARGUMENTS)
        return _called(function, [_called(function, terms[n : n + _MOST_ARGUMENTS]) for n in starts])
    return f"{function}({','.join(terms)})"
