"""A printed formula as a tree, before anything is looked up."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, lru_cache
from importlib.resources import files
from typing import TypeAlias

from lark import Lark, LarkError, Token, Transformer, v_args

from ..expressions import Function, Operator
from ..figures import DASHES
from ..limits import MAX_FORMULA_DEPTH, MAX_FORMULA_LENGTH


@dataclass(frozen=True, slots=True)
class Constant:
    value: Decimal


@dataclass(frozen=True, slots=True)
class Number:
    """A bare number: a constant, a line or a column."""

    text: str
    bracketed: bool = False


@dataclass(frozen=True, slots=True)
class Place:
    """A line, a column or both. With `joined`, `line` is like `4a`: line 4 in column a, or the subline 4a."""

    line: str | None
    column: str | None = None
    joined: bool = False


@dataclass(frozen=True, slots=True)
class Exact:
    address: str


@dataclass(frozen=True, slots=True)
class Named:
    label: str


@dataclass(frozen=True, slots=True)
class Range:
    first: "Node"
    last: "Node"
    rule: str = "all"
    """`all`; `applicable` for the line labelled like this one; `relevant` for the lines that this one
    describes; `between` for a straight line from first to last."""


@dataclass(frozen=True, slots=True)
class Items:
    items: tuple["Node", ...]


@dataclass(frozen=True, slots=True)
class Binary:
    operator: Operator
    left: "Node"
    right: "Node"
    hyphen: bool = False
    """The minus is a hyphen, which could also span."""


@dataclass(frozen=True, slots=True)
class Applied:
    function: Function
    argument: "Node"


@dataclass(frozen=True, slots=True)
class Remote:
    sheet: str | None
    page: str | None
    inner: "Node | None"


Node: TypeAlias = Constant | Number | Place | Exact | Named | Range | Items | Binary | Applied | Remote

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
        sheet = re.sub(r"(?:,|:| at)+$", "", tokens["SHEET"]) if "SHEET" in tokens else None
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
        line, _, column = token[:-1].partition("(")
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


_PLAIN = str.maketrans(dict.fromkeys(DASHES, "-"))


def children(node: Node) -> tuple[Node, ...]:
    match node:
        case Range(first, last) | Binary(_, first, last):
            return first, last
        case Items(items):
            return items
        case Applied(_, inner) | Remote(_, _, inner) if inner is not None:
            return (inner,)
    return ()


def walk(node: Node) -> list[Node]:
    """The node and all under it, in the order written."""
    return [node, *(found for child in children(node) for found in walk(child))]


def _too_deep(node: Node) -> bool:
    level = [node]
    for _ in range(MAX_FORMULA_DEPTH):
        level = [child for node in level for child in children(node)]
        if not level:
            return False
    return True


def parse_any_length(text: str) -> Node | None:
    """None if the text is not a formula, or nests deeper than the limit."""
    plain = re.sub(r"\{(?:[^{}\\]|\\.)*\}|\s+|[^{\s]+", _tidied, text).strip()
    try:
        node: Node = _parser().parse(plain)  # type: ignore[assignment]
    except LarkError:
        return None
    return None if _too_deep(node) else node


def _tidied(match: re.Match[str]) -> str:
    part = match[0]
    return part if part[0] == "{" else " " if part.isspace() else part.translate(_PLAIN)


@lru_cache(maxsize=4096)
def parse(text: str) -> Node | None:
    """None if the text is not a formula, or is longer or deeper than the limits."""
    return parse_any_length(text) if len(text) <= MAX_FORMULA_LENGTH else None
