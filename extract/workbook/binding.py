"""A workbook's formula as an expression over the filing's figures."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import reduce

from lark import Token, Tree

from ...model.expressions import (
    Address,
    Call,
    Const,
    Expr,
    Function,
    Op,
    Operator,
    Ref,
    const,
    evaluate,
    negated,
    operands,
    rounded,
)
from ...model.filing import Cell
from ...model.intervals import Interval
from ...model.limits import MAX_DIGITS, MAX_FORMULA_DEPTH
from .formats import COMPARISONS, shown
from .references import Node, NotFollowed, Place, References, corners_of, parse
from .sheets import Fault, SheetCell, read_area

_OPERATORS: dict[str, Operator] = {"+": "+", "-": "-", "*": "*", "/": "/"}
_OVER_RANGES: dict[str, Function] = {"SUM": "sum", "AVERAGE": "avg", "MIN": "min", "MAX": "max"}
_SUBTOTALS: dict[int, Function] = {1: "avg", 4: "max", 5: "min", 9: "sum"}
_COMPOUND = ("sum", "product", "power", "signed", "percent", "call")
_MOST_OPERATORS = 200
_MOST_TERMS = 20_000
"""With the cells that it passes through. A few that each use the next twice would otherwise make millions."""


@dataclass(slots=True)
class Binder:
    """For one figure's formula. Cells that are not figures are followed, or taken as constants."""

    references: References
    figures: Mapping[Place, Cell]
    cells: Mapping[Address, Cell]
    hidden: list[Place] = field(default_factory=list)
    """The hidden cells that it passed through."""
    _depth: int = 0
    _terms: int = 0
    _operators: int = 0

    def figure(self, place: Place) -> Expr:
        """In the units that the figure is shown in, which can be thousands."""
        cell = self._cell(place)
        expression, scale = self._value(parse(cell.formula or ""), place[0]), _scale(cell)
        return expression if scale == 1 else Op("/", expression, Const(1 / scale))

    def _cell(self, place: Place) -> SheetCell:
        return self.references.sheets[place[0]].cells[place[1]]

    def _value(self, node: Node, sheet: str) -> Expr:
        self._depth += 1
        self._terms += 1
        try:
            if self._depth > MAX_FORMULA_DEPTH or self._terms > _MOST_TERMS:
                raise NotFollowed("is nested too deeply")
            return self._operation(node, sheet) if node.data in _COMPOUND else self._atom(node, sheet)
        finally:
            self._depth -= 1

    def _atom(self, node: Node, sheet: str) -> Expr:
        text = str(node.children[0])
        match node.data:
            case "number":
                return const(text)
            case "name" if text.upper() in ("TRUE", "FALSE"):
                return const(int(text.upper() == "TRUE"))
            case "name":
                return self._value(self.references.meaning(text, sheet), sheet)
            case "area" if read_area(corners_of(node)).size == 1:
                return next((self._at(place) for place in self.references.places(text, sheet)), const(0))
            case "area":
                raise NotFollowed("uses a range in place of one cell")
        raise NotFollowed("works with text or comparisons")

    def _operation(self, node: Node, sheet: str) -> Expr:
        parts = [child for child in node.children if isinstance(child, Tree)]
        if node.data == "call":
            blank = Tree("number", [Token("NUMBER", "0")])
            arguments = [child if isinstance(child, Tree) else blank for child in node.children[1:]]
            return self._call(str(node.children[0])[:-1].upper().removeprefix("_XLFN."), arguments, sheet)
        signs = [_OPERATORS.get(str(child)) for child in node.children if not isinstance(child, Tree)]
        first, *others = (self._value(part, sheet) for part in parts)
        if node.data == "signed":
            return negated(first) if signs == ["-"] else first
        if node.data == "percent":
            return Const(first.value / 100) if isinstance(first, Const) else self._op("/", first, const(100))
        if node.data == "power":
            return reduce(self._power, others, first)
        for sign, other in zip(filter(None, signs), others, strict=True):
            first = self._op(sign, first, other)
        return first

    def _op(self, operator: Operator, left: Expr, right: Expr) -> Expr:
        self._operators += 1
        if self._operators > _MOST_OPERATORS:
            raise NotFollowed(f"has more than {_MOST_OPERATORS} steps")
        return Op(operator, left, right)

    def _power(self, base: Expr, exponent: Expr) -> Expr:
        times = self._whole(exponent)
        self._terms *= max(abs(times), 1)
        if not times or self._terms > _MOST_TERMS:
            raise NotFollowed("raises to a power that is not supported")
        product = reduce(lambda left, _: self._op("*", left, base), range(abs(times) - 1), base)
        return product if times > 0 else self._op("/", const(1), product)

    def _at(self, place: Place) -> Expr:
        cell = self._cell(place)
        self._terms += 1
        if figure := self.figures.get(place):
            unscaled = cell.value and figure.stored and figure.stored.value == cell.value
            scale = Decimal(1) if unscaled else _scale(cell)
            return Ref(figure.address) if scale == 1 else Op("*", Ref(figure.address), Const(1 / scale))
        if cell.value and self.references.sheets[place[0]].hides(place[1]):
            self.hidden.append(place)
        if isinstance(cell.value, Fault):
            raise NotFollowed(f"uses a cell that holds {cell.value.text}")
        if isinstance(cell.value, str):
            raise NotFollowed("works with text or comparisons")
        return self._value(parse(cell.formula), place[0]) if cell.formula else Const(Decimal(cell.value))

    def _range(self, node: Node, sheet: str) -> list[Place] | None:
        if node.data == "name" and str(node.children[0]).upper() not in ("TRUE", "FALSE"):
            node = self.references.meaning(str(node.children[0]), sheet)
        return list(self.references.places(str(node.children[0]), sheet)) if node.data == "area" else None

    def _numbers(self, places: list[Place]) -> list[Place]:
        """Excel passes over text in a range, and so over a number typed as text."""
        return [place for place in places if isinstance(self._cell(place).value, Decimal | Fault)]

    def _spread(self, arguments: list[Node], sheet: str) -> tuple[Expr, ...]:
        terms: list[Expr] = []
        for argument in arguments:
            places = self._range(argument, sheet)
            terms += [self._value(argument, sheet)] if places is None else map(self._at, self._numbers(places))
        return tuple(terms)

    def _call(self, name: str, arguments: list[Node], sheet: str) -> Expr:
        match name, arguments:
            case _ if name in _OVER_RANGES:
                return _gathered(_OVER_RANGES[name], self._spread(arguments, sheet))
            case "PRODUCT", _:
                first, *others = self._spread(arguments, sheet) or (const(0),)
                return reduce(lambda left, right: self._op("*", left, right), others, first)
            case "ABS", [argument]:
                return Call("abs", (self._value(argument, sheet),))
            case "ROUND", [argument, places]:
                return rounded(self._value(argument, sheet), self._whole(self._value(places, sheet)))
            case "IF", [condition, then, *otherwise]:
                chosen = [then] if self._holds(condition, sheet) else otherwise
                return self._value(chosen[0], sheet) if chosen else const(0)
            case "IFERROR", [argument, fallback]:
                expression = self._value(argument, sheet)
                return self._value(fallback, sheet) if self._now(expression) is None else expression
            case "SUBTOTAL", [kind, *ranges]:
                return self._subtotal(self._whole(self._value(kind, sheet), most=111), ranges, sheet)
            case "SUMPRODUCT", [one, other]:
                return self._sum_of_products(one, other, sheet)
        raise NotFollowed(f"uses {name}, which is not supported")

    def _subtotal(self, kind: int, ranges: list[Node], sheet: str) -> Expr:
        """It leaves out the subtotals in its range, and from 101 on the hidden rows too."""
        if kind % 100 not in _SUBTOTALS:
            raise NotFollowed(f"uses SUBTOTAL {kind}, which is not supported")
        terms = tuple(
            self._at(place)
            for node in ranges
            for place in self._numbers(self._range(node, sheet) or [])
            if "SUBTOTAL(" not in (self._cell(place).formula or "").upper()
            and not (kind > 100 and place[1][0] in self.references.sheets[place[0]].hidden_rows)
        )
        return _gathered(_SUBTOTALS[kind % 100], terms)

    def _sum_of_products(self, one: Node, other: Node, sheet: str) -> Expr:
        if one.data != "area" or other.data != "area":
            raise NotFollowed("uses SUMPRODUCT on something other than two ranges")

        def by_offset(node: Node) -> dict[tuple[int, int], Place]:
            area, places = read_area(corners_of(node)), self._numbers(self._range(node, sheet) or [])
            return {(place[1][0] - area.top, place[1][1] - area.left): place for place in places}

        left, right = by_offset(one), by_offset(other)
        return Call("sum", tuple(Op("*", self._at(left[at]), self._at(right[at])) for at in left if at in right))

    def _holds(self, condition: Node, sheet: str) -> bool:
        """As the workbook was saved. A what-if does not change the branch that an IF takes."""
        if condition.data != "comparison":
            return bool(self._plain(condition, sheet))
        left, right = (self._plain(c, sheet) for c in condition.children if isinstance(c, Tree))
        compare = COMPARISONS[str(condition.children[1])]
        if isinstance(left, str) != isinstance(right, str) and self._has_blank(condition, sheet):
            left, right = left or "", right or ""
        # Excel puts all text after all numbers.
        return compare((isinstance(left, str), left), (isinstance(right, str), right))

    def _has_blank(self, comparison: Node, sheet: str) -> bool:
        """A blank cell is nil beside a number, and empty beside text."""
        return any(self._range(side, sheet) == [] for side in comparison.children if isinstance(side, Tree))

    def _plain(self, node: Node, sheet: str) -> Decimal | str:
        """The saved value of one side of a comparison."""
        if node.data == "string":
            return str(node.children[0])[1:-1].replace('""', '"').casefold()
        places = self._range(node, sheet)
        if places and isinstance(text := self._cell(places[0]).value, str):
            return text.casefold()
        value = self._now(self._value(node, sheet))
        if value is None:
            raise NotFollowed("tests a value that cannot be worked out")
        return value

    def _now(self, expression: Expr) -> Decimal | None:
        def saved(address: Address) -> Interval:
            cell = self.cells[address]
            value = cell.stored.value if cell.stored and cell.stored.value is not None else cell.value
            if value is None:
                raise ArithmeticError(address)
            return Interval.exactly(value)

        try:
            return evaluate(expression, saved).middle
        except ArithmeticError:
            return None

    def _whole(self, expression: Expr, most: int = MAX_DIGITS) -> int:
        value = None if any(operands(expression)) else self._now(expression)
        if value is None or abs(value) > most or value != int(value):
            raise NotFollowed("has a power or a count that is not a small fixed whole number")
        return int(value)


def _gathered(function: Function, terms: tuple[Expr, ...]) -> Expr:
    return Call(function, terms) if terms else const(0)


def _scale(cell: SheetCell) -> Decimal:
    return shown(cell.value, cell.number_format).scale if isinstance(cell.value, Decimal) else Decimal(1)
