"""Formulas whose operands are whole addresses in braces, which need no page to be understood."""

import re
from decimal import Decimal

from ..expressions import Address, Call, Const, Expr, Op, Ref
from .syntax import Applied, Binary, Constant, Exact, Items, Node, Number, parse_any_length

_MOST_PLACES = 20


class _NotExact(ValueError):
    pass


def quoted(address: Address) -> str:
    return "{" + re.sub(r"([{}\\])", r"\\\1", address) + "}"


def unquoted(text: str) -> str:
    return re.sub(r"\\(.)", r"\1", text[1:-1]) if text.startswith("{") else text


def exact_expression(text: str) -> Expr | None:
    """None if the text is not a formula, or has an operand that is neither a constant nor in braces."""
    node = parse_any_length(text)
    try:
        return None if node is None else _expression(node)
    except _NotExact:
        return None


def _expression(node: Node) -> Expr:
    match node:
        case Exact(address):
            return Ref(address)
        case Constant(value):
            return Const(value)
        case Number(text):
            return Const(Decimal(text))
        case Binary(operator, left, right):
            return Op(operator, _expression(left), _expression(right))
        case Applied(function, argument):
            items = argument.items if isinstance(argument, Items) else (argument,)
            arguments = tuple(map(_expression, items))
            if _takes(function, arguments):
                return Call(function, arguments)
    raise _NotExact


def _takes(function: str, arguments: tuple[Expr, ...]) -> bool:
    match function, arguments:
        case "round", (_, Const(places) | Call("neg", (Const(places),))):
            return places == int(places) and places <= _MOST_PLACES
    return function != "round" and (len(arguments) == 1 or function not in ("neg", "abs"))
