"""The formulas of a model file, bound to its figures.

The grammar reads the arithmetic, but the operands are picked out first. In a filing, a bare number can be a
line and `Exhibit 4 at 1r, 2r` is two figures of Exhibit 4; in a model file nothing is left to judgement.
"""

import re
from collections.abc import Mapping
from itertools import count

from .expressions import Address, Call, Expr, Op, Ref
from .figures import DASHES
from .formulas.exact import exact_expression, unquoted
from .limits import MAX_CELLS, MAX_DIGITS, MAX_FORMULA_DEPTH
from .textlines import Definition, Mistake, excerpt
from .textsyntax import BARE_EXHIBIT, BARE_PLACE, BRACES, Ranges, Spot, spot_at

_MAX_OPERANDS = 5 * MAX_CELLS
_ONE = rf"{BRACES}|(?<![\w.])(?:{BARE_EXHIBIT} at )?{BARE_PLACE}(?![\w.])"
_OPERAND = re.compile(rf"({_ONE})(?:\s*+:\s*+({_ONE}))?")
_ARITHMETIC = re.compile(
    rf"(?:\{{[0-9]+\}}|(?:sum|avg|average|min|max|abs|round)\s*+[(\[]|[{DASHES}0-9.,%$+*/×÷()\[\]\s])*+", re.IGNORECASE
)
_THOUSANDS = re.compile(r"[0-9],[0-9]{3}")
_LONG_NUMBER = re.compile(rf"[0-9]{{{2 * MAX_DIGITS}}}")
_OVER_LISTS = ("sum", "avg", "min", "max")


class Binder:
    def __init__(self, definitions: Mapping[Address, Definition]) -> None:
        self._definitions = definitions
        self._ranges = Ranges(definition.spot for definition in definitions.values())
        self._operands = 0

    def expression(self, formula: str, exhibit: str) -> Expr:
        numbers = count()
        arithmetic = _OPERAND.sub(lambda _: f"{{{next(numbers)}}}", formula)
        _check_arithmetic(arithmetic)
        expression = exact_expression(arithmetic)
        if expression is None:
            raise Mistake(f"{excerpt(formula)} was not understood", _likely_remedy(arithmetic))
        return _bound(expression, [self._operand(match, exhibit) for match in _OPERAND.finditer(formula)])

    def _operand(self, match: re.Match[str], exhibit: str) -> Expr | list[Expr]:
        first = self._spot(match[1], exhibit)
        return self._range(first, match[2], match[0]) if match[2] else Ref(first.address)

    def _spot(self, written: str, exhibit: str) -> Spot:
        """A place is looked for on this exhibit, and only then as a whole address."""
        name = unquoted(written)
        local = spot_at(exhibit, name)
        other, _, place = name.rpartition(" at ")
        remote = spot_at(other, place)
        for address in (local.address if local else name, name, remote.address if remote else name):
            if address in self._definitions:
                return self._definitions[address].spot
        raise Mistake(
            f"there is no figure at {excerpt(local.address if local else name)}", "Define it, or mend the address."
        )

    def _range(self, first: Spot, end: str, written: str) -> list[Expr]:
        addresses = self._ranges.between(first, self._spot(end, first.exhibit))
        if not addresses:
            remedy = "A range runs down one column or along one row, and its first end comes first in the file."
            raise Mistake(f"{excerpt(written)} is not a range", remedy)
        self._operands += len(addresses)
        if self._operands > _MAX_OPERANDS:
            raise Mistake(f"the model's ranges take in over {_MAX_OPERANDS:,} figures", "Use subtotals.")
        return [Ref(address) for address in addresses]


def _check_arithmetic(text: str) -> None:
    understood = _ARITHMETIC.match(text)
    if rest := text[understood.end() if understood else 0 :]:
        word = re.match(r"\w+|.", rest, re.DOTALL)
        raise Mistake(
            f"{excerpt(word[0] if word else rest)} was not understood",
            "A formula has numbers, operands like 3a or {WP Plant at 3(Total)}, + - * /, "
            "and sum(), avg(), min(), max(), abs() and round().",
        )
    # max(1a, 1,250) would otherwise be the greatest of three.
    if _THOUSANDS.search(text):
        raise Mistake(
            "a comma stands between digits", "Write a figure like 1,250.50, but a number in a formula like 1250.50."
        )
    if _LONG_NUMBER.search(text):
        raise Mistake("a number has too many digits", "Round it.")


def _likely_remedy(text: str) -> str:
    if text.count("(") + text.count("[") != text.count(")") + text.count("]"):
        return "Its parentheses do not pair up."
    if sum(map(text.count, "+-*/(")) >= MAX_FORMULA_DEPTH:
        return f"If it is over {MAX_FORMULA_DEPTH} operations deep, split it or use sum()."
    if "round" in text.lower():
        return "Look for a missing operator or operand, and give round its places, as in round(1a, 2)."
    return "Look for a missing operator or operand."


def _bound(expression: Expr, found: list[Expr | list[Expr]]) -> Expr:
    """The expression with its numbered operands put back, and its ranges spread out."""
    match expression:
        case Ref(number):
            operand = found[int(number)]
            if isinstance(operand, list):
                raise Mistake("a range stands alone", "Put it in sum(), avg(), min() or max().")
            return operand
        case Op(operator, left, right):
            return Op(operator, _bound(left, found), _bound(right, found))
        case Call(function, parts):
            arguments: list[Expr] = []
            for part in parts:
                members = found[int(part.address)] if isinstance(part, Ref) and function in _OVER_LISTS else None
                arguments += members if isinstance(members, list) else [_bound(part, found)]
            return Call(function, tuple(arguments))
    return expression
