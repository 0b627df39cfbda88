"""A printed formula as a tree, before anything is looked up."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import TypeAlias

from ..expressions import Function, Operator
from ..figures import plain_dashes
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
    from .parser import tree_of  # lark is slow to load, and extraction alone seldom needs it

    plain = re.sub(r"\{(?:[^{}\\]|\\.)*\}|\s+|[^{\s]+", _tidied, text).strip()
    node = tree_of(plain)
    return None if node is None or _too_deep(node) else node


def _tidied(match: re.Match[str]) -> str:
    part = match[0]
    return part if part[0] == "{" else " " if part.isspace() else plain_dashes(part)


@lru_cache(maxsize=4096)
def parse(text: str) -> Node | None:
    """None if the text is not a formula, or is longer or deeper than the limits."""
    return parse_any_length(text) if len(text) <= MAX_FORMULA_LENGTH else None
