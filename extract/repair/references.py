"""Giving a detached column's references back to their rows."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import TypeAlias

from ...model.filing import Row
from ...model.formulas.syntax import Named, Place, Remote, parse, walk
from .numbering import Numbering
from .relations import relations_in, solve

Twins: TypeAlias = Mapping[str, set[str]]
"""For each reference that is printed in place, the labels of the rows that it stands beside."""

_SHEET_WORD = r"(?:Exhibit|Exh\.|Worksheet|WS|Attachment|Schedule)"
# A reference ends on a number, and no operator or `at` carries it on.
_BOUNDARY = re.compile(
    rf"{_SHEET_WORD} \w+ |(?P<end>\d[a-z]?[)\]]*) (?!(?:at|less|plus|thru|through|to|and|x)\b)(?=[\w(\[])| ¶ "
)
_MOST_WORDS = 40


def twins_of(rows: Iterator[Row]) -> Twins:
    labels = defaultdict(set)
    for row in rows:
        labels[row.reference].add(row.label.casefold())
    return labels


def reattach(column: str, numbering: Numbering, twins: Twins) -> dict[int, tuple[str, str]]:
    """By position, each reference whose row is certain, and why it is."""
    pieces = list(_pieces(column))
    options = {index: _rows_for(piece, numbering, twins) for index, piece in enumerate(pieces) if piece}
    placed: dict[int, tuple[int, str]] = {}
    while settled := _settled(options, placed):
        placed |= settled
    placed |= _counted(pieces, placed, numbering.rows)
    return {position: (pieces[index] or "", reason) for index, (position, reason) in placed.items()}


def _pieces(column: str) -> Iterator[str | None]:
    """The formulas in order, with None for other text, which may be any number of references."""
    column = re.sub(r"\bine(?=s? \d)", "Line", column)
    cuts = [match.end() for match in _BOUNDARY.finditer(column) if match["end"] or "¶" in match[0]]
    for start, stop in pairwise([0, *cuts, None]):
        words = column[start:stop].strip(" ¶").split()[-_MOST_WORDS:]
        tails = (" ".join(words[first:]) for first in range(len(words)) if not first or words[first - 1].isalpha())
        formula = next(filter(_is_line_formula, tails), None)
        before = " ".join(words).removesuffix(formula or "").split()
        yield from [None] if before else []
        yield from [formula] if formula and before[-1:] != ["at"] else []


def _is_line_formula(text: str) -> bool:
    """A workpaper's name has no clear end, so `WP Forecast Plant Line 34` may be two references."""
    node = parse(text)
    parts = walk(node) if node else []
    unbounded = any(
        isinstance(p, Named) or (isinstance(p, Remote) and not re.search(r"\d", (p.sheet or "")[-3:])) for p in parts
    )
    return not unbounded and not text.startswith("WP ") and any(isinstance(p, Place) and p.line for p in parts)


def _rows_for(reference: str, numbering: Numbering, twins: Twins) -> dict[int, str]:
    rows = numbering.rows
    labels = twins.get(reference, set()) - {""}
    alike = [position for position, row in enumerate(rows) if row.cells and row.label.casefold() in labels]
    if alike:
        return dict.fromkeys(alike, "a line of the same name in another table has it")
    solutions = (solve(relation, numbering, numbering.filled) for relation in relations_in(reference))
    return {solution.own: "its arithmetic holds here" for found in solutions for solution in found}


def _settled(
    options: Mapping[int, Mapping[int, str]], placed: Mapping[int, tuple[int, str]]
) -> dict[int, tuple[int, str]]:
    """The references keep their order, so each one placed narrows the others' rows."""

    def in_order(index: int, position: int, others: Mapping[int, tuple[int, str]]) -> bool:
        return all(
            at != position and (other < index) == (at < position) for other, (at, _) in others.items() if other != index
        )

    single = {}
    for index, rows in options.items():
        left = [(position, reason) for position, reason in rows.items() if in_order(index, position, placed)]
        if index not in placed and len(left) == 1:
            single[index] = left[0]
    while single:
        clashes = {i: sum(not in_order(i, at, {j: single[j]}) for j in single) for i, (at, _) in single.items()}
        if not (most := max(clashes.values())):
            break
        single = {index: place for index, place in single.items() if clashes[index] < most}
    return single


def _counted(
    pieces: Sequence[str | None], placed: Mapping[int, tuple[int, str]], rows: Sequence[Row]
) -> dict[int, tuple[int, str]]:
    """Between two that are placed, as many formulas as there are rows of figures."""
    counted: dict[int, tuple[int, str]] = {}
    for before, after in pairwise(sorted(placed)):
        indices = range(before + 1, after)
        positions = [at for at in range(placed[before][0] + 1, placed[after][0]) if rows[at].cells]
        if len(indices) == len(positions) and all(pieces[index] for index in indices):
            reason = "it comes in turn between two references that are confirmed"
            counted |= {index: (position, reason) for index, position in zip(indices, positions, strict=True)}
    return counted
