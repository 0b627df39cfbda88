"""Formulas bound to cells, and the one evaluator that runs them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, TypeAlias

from .figures import plain
from .intervals import Interval

Address: TypeAlias = str
"""Names one figure, uniquely within its filing: `Exhibit 3 at 41d`."""

Operator: TypeAlias = Literal["+", "-", "*", "/"]
Function: TypeAlias = Literal["sum", "avg", "neg", "abs", "min", "max", "round"]


@dataclass(frozen=True, slots=True)
class Const:
    value: Decimal


@dataclass(frozen=True, slots=True)
class Ref:
    address: Address


@dataclass(frozen=True, slots=True)
class Op:
    operator: Operator
    left: "Expr"
    right: "Expr"


@dataclass(frozen=True, slots=True)
class Call:
    """`round` takes the value and a Const of decimal places. `sum` of nothing is zero."""

    function: Function
    arguments: tuple["Expr", ...]


Expr: TypeAlias = Const | Ref | Op | Call


def const(value: int | str | Decimal) -> Const:
    return Const(Decimal(value))


def negated(expression: Expr) -> Expr:
    return Call("neg", (expression,))


def rounded(expression: Expr, places: int) -> Expr:
    return Call("round", (expression, const(places)))


def evaluate(expression: Expr, look_up: Callable[[Address], Interval]) -> Interval:
    """Raises ArithmeticError, most often for a divisor that could be zero."""
    match expression:
        case Ref(address):
            return look_up(address)
        case Const(value):
            return Interval.exactly(value)
        case Op(operator, left, right):
            return _OPERATORS[operator](evaluate(left, look_up), evaluate(right, look_up))
        case Call(function, arguments):
            return _FUNCTIONS[function]([evaluate(argument, look_up) for argument in arguments])


_OPERATORS: dict[Operator, Callable[[Interval, Interval], Interval]] = {
    "+": Interval.__add__,
    "-": Interval.__sub__,
    "*": Interval.__mul__,
    "/": Interval.__truediv__,
}
_FUNCTIONS: dict[Function, Callable[[list[Interval]], Interval]] = {
    "sum": Interval.total,
    "avg": lambda terms: Interval.total(terms) / Interval.exactly(Decimal(len(terms))),
    "neg": lambda terms: -terms[0],
    "abs": lambda terms: abs(terms[0]),
    "min": lambda terms: Interval(min(t.low for t in terms), min(t.high for t in terms)),
    "max": lambda terms: Interval(max(t.low for t in terms), max(t.high for t in terms)),
    "round": lambda terms: terms[0].rounded(int(terms[1].low)),
}


def operands(expression: Expr) -> Iterator[Address]:
    """The figures that `expression` uses, in the order written, repeats included."""
    waiting = [expression]
    while waiting:
        part = waiting.pop()
        if isinstance(part, Ref):
            yield part.address
        elif isinstance(part, Op):
            waiting += part.right, part.left
        elif isinstance(part, Call):
            waiting += reversed(part.arguments)


def substitute(expression: Expr, replace: Callable[[Address], Expr]) -> Expr:
    match expression:
        case Ref(address):
            return replace(address)
        case Op(operator, left, right):
            return Op(operator, substitute(left, replace), substitute(right, replace))
        case Call(function, arguments):
            return Call(function, tuple(substitute(argument, replace) for argument in arguments))
    return expression


_BINDING = {"+": 1, "-": 1, "*": 2, "/": 2}


def write(expression: Expr, name: Callable[[Address], str] = str, _needs: int = 0) -> str:
    """The expression as text, with no more parentheses than it needs. `name` writes each operand."""
    match expression:
        case Ref(address):
            return name(address)
        case Const(value):
            return plain(value)
        case Op(operator, left, right):
            binding = _BINDING[operator]
            text = f"{write(left, name, binding)} {operator} {write(right, name, binding + 1)}"
            return f"({text})" if binding < _needs else text
        case Call("neg", (argument,)):
            return f"-{write(argument, name, 3)}"
        case Call("sum", ()):
            return "0"
        case Call(function, arguments):
            return f"{function}({', '.join(write(argument, name) for argument in arguments)})"
