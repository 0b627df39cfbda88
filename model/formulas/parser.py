"""The grammar put to work: text to the tree of syntax.py."""

import re
from decimal import Decimal
from functools import cache
from importlib.resources import files
from typing import cast

from lark import Lark, LarkError, Token, Transformer, v_args

from ..expressions import Function, Operator
from .syntax import Applied, Binary, Constant, Exact, Items, Named, Node, Number, Place, Range, Remote

_OPERATORS: dict[str, Operator] = {"PLUS": "+", "LESS": "-", "HYPHEN": "-", "TIMES": "*", "OVER": "/"}
_FUNCTIONS: dict[str, Function] = {"av": "avg", "ro": "round", "ab": "abs", "mi": "min", "ma": "max"}


def _letter(token: str) -> str:
    return re.sub(r"(?i)^,? ?col(?:umn)?s?(?:\b|(?=\d))\.? ?", "", token).strip("()")


def _as_line(node: Node, column: str | None = None) -> Node:
    """In a list or a range a bare number is a line, and a column named at its end holds for all of it."""
    match node:
        case Number(text):
            return Place(text, column)
        case Place(line, None, joined) if column:
            return Place(line, column, joined)
        case Range(first, last, rule):
            return Range(_as_line(first, column), _as_line(last, column), rule)
    return node


def _column_of(node: Node) -> str | None:
    node = node.last if isinstance(node, Range) else node
    return node.column if isinstance(node, Place) and node.line else None


@v_args(inline=True)
class _Builder(Transformer[Token, Node]):
    """One method for each name after an arrow in the grammar."""

    def items(self, *parts: Node | Token) -> Node:
        nodes = [part for part in parts if not isinstance(part, Token)]
        first = nodes[0]
        if isinstance(first, Remote) and first.inner and not any(isinstance(n, Remote) for n in nodes[1:]):
            return Remote(first.sheet, first.page, self.items(first.inner, *nodes[1:]))
        column = _column_of(nodes[-1])
        return Items(tuple(_as_line(node, column) if column else node for node in nodes))

    def binary(self, left: Node, operator: Token, right: Node) -> Node:
        return Binary(_OPERATORS[operator.type], left, right, operator.type == "HYPHEN")

    def less_all(self, left: Node, lines: Node) -> Node:
        return Binary("-", left, Applied("sum", lines))

    def described(self, _: Token, inner: Node) -> Node:
        return inner

    def share(self, percent: Token, whole: Node) -> Node:
        return Binary("*", self.percent(percent), whole)

    def negative(self, _: Token, node: Node) -> Node:
        return Applied("neg", node)

    def positive(self, _: Token, node: Node) -> Node:
        return node

    def negated(self, node: Node) -> Node:
        return Applied("neg", node)

    def absolute(self, node: Node) -> Node:
        return Applied("abs", node)

    def percent(self, token: Token) -> Node:
        return Constant(Decimal(token.rstrip(" %") + "E-2"))

    def amount(self, token: Token) -> Node:
        return Constant(Decimal(token.lstrip("$").replace(",", "")))

    def named(self, token: Token) -> Node:
        return Named(str(token))

    def remote(self, *parts: Node | Token) -> Node:
        tokens = {part.type: part for part in parts if isinstance(part, Token)}
        inner = parts[-1]
        sheet = re.sub(r"(?i:,|:| at)+$", "", tokens["SHEET"]) if "SHEET" in tokens else None
        page = re.sub(r"\D", "", tokens["PAGE"]) if "PAGE" in tokens else None
        return Remote(sheet, page, None if isinstance(inner, Token) else _as_line(inner))

    def remote_after(self, inner: Node, sheet: Token) -> Node:
        return self.remote(sheet, inner)

    def applicable(self, span: Node) -> Node:
        return Range(span.first, span.last, "applicable") if isinstance(span, Range) else span

    def relevant(self, span: Node) -> Node:
        return Range(span.first, span.last, "relevant") if isinstance(span, Range) else span

    def between(self, first: Node, _: Token, last: Node) -> Node:
        return Range(_as_line(first), _as_line(last), "between")

    def call(self, name: Token, argument: Node) -> Node:
        return Applied(_FUNCTIONS.get(name[:2].lower(), "sum"), argument)

    def range(self, first: Node, _: Token, last: Node) -> Node:
        return _as_line(Range(first, last), _column_of(last))

    def number(self, token: Token) -> Node:
        return Number(str(token))

    def cell(self, token: Token) -> Node:
        return Place(str(token), joined=True)

    def line(self, token: Token) -> Node:
        return Place(str(token))

    def line_in_column(self, token: Token) -> Node:
        line, column = re.split(r"\.?\(|\.(?=[A-Za-z])", token.rstrip(")"))
        return Place(line, column)

    def column(self, token: Token) -> Node:
        return Place(None, _letter(token))

    def in_column(self, place: Node, token: Token) -> Node:
        if isinstance(place, Place) and place.line is None:
            return Items((place, self.column(token)))
        return _as_line(place, _letter(token))

    def address(self, token: Token) -> Node:
        return Exact(re.sub(r"\\(.)", r"\1", token[1:-1]))

    def group(self, inner: Node) -> Node:
        if isinstance(inner, Number):
            return Number(inner.text, bracketed=True)
        return inner


@cache
def _parser() -> Lark:
    grammar = files(__package__).joinpath("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", transformer=_Builder())


def tree_of(text: str) -> Node | None:
    try:
        return cast(Node, _parser().parse(text))
    except LarkError:
        return None
