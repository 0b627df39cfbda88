"""Parsing a workbook's formulas, and finding the cells that they refer to."""

import re
from collections.abc import Iterator
from functools import cache
from typing import TypeAlias

from lark import Lark, LarkError, Token, Tree

from ...model.limits import MAX_CELLS, MAX_FORMULA_LENGTH
from .sheets import Position, Sheet, Workbook, read_area

Node: TypeAlias = Tree[Token]
Place: TypeAlias = tuple[str, Position]
"""A sheet's name and a position on it."""

_STRINGS = re.compile(r'"[^"]*"')
_EXTERNAL = re.compile(r"\[[^\[\]]+\][^\[\]!(),+*/]*!|'\[[^\[\]]+\][^']*'!")
_MOST_VISITS = 5 * MAX_CELLS
"""Cells looked at for all of a workbook's ranges together. Running totals grow as the square of the rows."""


class NotFollowed(Exception):
    """Why a formula cannot be followed, to end the sentence "The workbook's formula ..."."""


@cache
def _parser() -> Lark:
    return Lark.open("formula.lark", rel_to=__file__, parser="lalr")


def parse(formula: str) -> Node:
    if len(formula) > MAX_FORMULA_LENGTH:
        raise NotFollowed(f"is longer than {MAX_FORMULA_LENGTH:,} characters")
    if formula.startswith("{"):
        raise NotFollowed("is an array formula")
    try:
        return _parser().parse(formula.removeprefix("="))
    except LarkError:
        bare = _STRINGS.sub("", formula)
        if "#REF!" in bare:
            raise NotFollowed("refers to a cell that was deleted") from None
        raise NotFollowed("links to another workbook" if _EXTERNAL.search(bare) else "was not understood") from None


class References:
    def __init__(self, workbook: Workbook) -> None:
        self.sheets = {sheet.name: sheet for sheet in workbook.sheets}
        self._workbook = workbook
        self._order = {sheet.name.casefold(): index for index, sheet in enumerate(workbook.sheets)}
        self._visits = 0

    def meaning(self, name: str, sheet: str) -> Node:
        """What a defined name stands for. A sheet's own names come before the workbook's."""
        prefix, _, word = name.rpartition("!")
        scope = self._sheets(prefix, sheet)[0].name
        names, word = self._workbook.names, word.casefold()
        definition = names.get((scope, word)) or names.get((None, word))
        if definition is None:
            raise NotFollowed(f"uses the name {name}, which is not defined")
        node = parse(definition)
        if any(str(area.children[0]).rpartition("!")[2].count("$") < 2 for area in node.find_data("area")):
            raise NotFollowed(f"uses the name {name}, whose cells depend on where it is used")
        return node

    def places(self, reference: str, sheet: str) -> Iterator[Place]:
        """The filled cells of a range, row by row."""
        prefix, _, corners = reference.rpartition("!")
        area = read_area(corners)
        for found in self._sheets(prefix, sheet):
            self._visits += min(area.size, len(found.cells))
            if area.size > 1 and self._visits > _MOST_VISITS:
                raise NotFollowed("is one of too many long ranges")
            if area.size < len(found.cells):
                rows, columns = range(area.top, area.bottom + 1), range(area.left, area.right + 1)
                yield from ((found.name, (r, c)) for r in rows for c in columns if (r, c) in found.cells)
            else:
                yield from ((found.name, position) for position in found.cells if position in area)

    def _sheets(self, prefix: str, own: str) -> tuple[Sheet, ...]:
        if not prefix:
            return (self.sheets[own],)
        names = (prefix[1:-1].replace("''", "'") if prefix[0] == "'" else prefix).casefold()
        if "[" in names:
            raise NotFollowed("links to another workbook")
        first, _, last = names.partition(":")
        if first not in self._order or (last or first) not in self._order:
            raise NotFollowed(f"refers to the sheet {prefix}, which is not in the workbook")
        start, stop = sorted((self._order[first], self._order[last or first]))
        return self._workbook.sheets[start : stop + 1]


def corners_of(node: Node) -> str:
    return str(node.children[0]).rpartition("!")[2]
