"""Formulas whose operands are whole addresses in braces, which need no page to be understood."""

import re
from collections.abc import Callable
from decimal import Decimal

from ..expressions import Address, Call, Const, Expr, Op, Ref
from .syntax import Applied, Binary, Constant, Exact, Items, Node, Number, parse_any_length


class NotExact(ValueError):
    pass


def quoted(address: Address) -> str:
    return "{" + re.sub(r"([{}\\])", r"\\\1", address) + "}"


def unquoted(text: str) -> str:
    return re.sub(r"\\(.)", r"\1", text[1:-1]) if text.startswith("{") else text


def _refuse(node: Node) -> Expr:
    raise NotExact


def expression_of(node: Node, other: Callable[[Node], Expr] = _refuse) -> Expr:
    """`other` is given each operand that is neither a constant nor an address in braces."""
    match node:
        case Exact(address):
            return Ref(address)
        case Constant(value):
            return Const(value)
        case Number(text):
            return Const(Decimal(text))
        case Binary(operator, left, right):
            return Op(operator, expression_of(left, other), expression_of(right, other))
        case Applied(function, argument):
            items = argument.items if isinstance(argument, Items) else (argument,)
            arguments = tuple(expression_of(item, other) for item in items)
            if not _takes(function, arguments):
                raise NotExact
            return Call(function, arguments)
    return other(node)


def _takes(function: str, arguments: tuple[Expr, ...]) -> bool:
    match function, arguments:
        case "round", (_, Const(places) | Call("neg", (Const(places),))):
            return places == int(places) and places < 20
    return function != "round" and (len(arguments) == 1 or function not in ("neg", "abs"))


def exact_expression(text: str) -> Expr | None:
    node = parse_any_length(text)
    try:
        return node and expression_of(node)
    except NotExact:
        return None
