"""How much of a formula's change each operand accounts for, by the midpoint rule."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from ...model.expressions import Address, Call, Const, Expr, Op, Ref
from ...model.intervals import round_to

_ONE = Decimal(1)


@dataclass(frozen=True, slots=True)
class Movement:
    """A formula's two results. Each operand's change times its slope adds up to their difference.

    That is exact but for any rounding that the formula states.
    """

    old: Decimal
    new: Decimal
    slopes: Mapping[Address, Decimal]


def movement(expression: Expr, old: Mapping[Address, Decimal], new: Mapping[Address, Decimal]) -> Movement:
    """Raises ArithmeticError if a divisor is zero in either year."""
    match expression:
        case Ref(address):
            return Movement(old[address], new[address], {address: _ONE})
        case Const(value):
            return Movement(value, value, {})
        case Op(operator, left, right):
            return _operation(operator, movement(left, old, new), movement(right, old, new))
        case Call(function, arguments):
            return _call(function, [movement(argument, old, new) for argument in arguments])


def _operation(operator: str, a: Movement, b: Movement) -> Movement:
    if operator == "+":
        return _weighted(a.old + b.old, a.new + b.new, [(a, _ONE), (b, _ONE)])
    if operator == "-":
        return _weighted(a.old - b.old, a.new - b.new, [(a, _ONE), (b, -_ONE)])
    middle = (a.old + a.new) / 2
    if operator == "*":
        return _weighted(a.old * b.old, a.new * b.new, [(a, (b.old + b.new) / 2), (b, middle)])
    parts = [(a, (1 / b.old + 1 / b.new) / 2), (b, -middle / (b.old * b.new))]
    return _weighted(a.old / b.old, a.new / b.new, parts)


def _call(function: str, terms: list[Movement]) -> Movement:
    if function in ("sum", "avg", "neg"):
        share = {"sum": _ONE, "neg": -_ONE}.get(function) or _ONE / len(terms)
        old, new = sum(term.old for term in terms), sum(term.new for term in terms)
        return _weighted(share * old, share * new, [(term, share) for term in terms])
    if function == "round":
        places = int(terms[1].new)
        return Movement(round_to(terms[0].old, places), round_to(terms[0].new, places), terms[0].slopes)
    if function == "abs":
        return _shared(abs(terms[0].old), abs(terms[0].new), terms)
    choose = min if function == "min" else max
    first, last = choose(terms, key=lambda term: term.old), choose(terms, key=lambda term: term.new)
    return first if first is last else _shared(first.old, last.new, [first, last])


def _shared(old: Decimal, new: Decimal, terms: list[Movement]) -> Movement:
    """Where the formula has a kink, the terms share its change by the squares of their own."""
    squares = sum((term.new - term.old) ** 2 for term in terms) or _ONE
    return _weighted(old, new, [(term, (new - old) * (term.new - term.old) / squares) for term in terms])


def _weighted(old: Decimal, new: Decimal, parts: list[tuple[Movement, Decimal]]) -> Movement:
    slopes: defaultdict[Address, Decimal] = defaultdict(Decimal)
    for part, weight in parts:
        for address, slope in part.slopes.items():
            slopes[address] += weight * slope
    return Movement(old, new, slopes)


def terms_of(expression: Expr, sign: int = 1) -> Iterator[tuple[Address, int]]:
    """The operands that are only added or subtracted, with their signs. A missing one counts as zero."""
    match expression:
        case Ref(address):
            yield address, sign
        case Op("+" | "-" as operator, left, right):
            yield from terms_of(left, sign)
            yield from terms_of(right, sign if operator == "+" else -sign)
        case Call("sum" | "neg" | "round" as function, arguments):
            for argument in arguments:
                yield from terms_of(argument, -sign if function == "neg" else sign)
