"""Finding the rows that a formula's lines must be, if its arithmetic is to hold."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from itertools import islice
from typing import TypeAlias

from ...model.expressions import Call, Const, Expr, Op, Ref, evaluate
from ...model.formulas.clauses import Says, clauses_of
from ...model.formulas.syntax import Applied, Binary, Constant, Items, Node, Number, Place, Range, walk
from ...model.intervals import Interval
from .numbering import Numbering

Figures: TypeAlias = Mapping[str, Interval | None]

_ZERO = Decimal(0)
_PLACE = re.compile(r"(\d{1,4})([A-Za-z]?)")
_MOST_TRIALS = 1_500
_MOST_CHANCE = 0.01


@dataclass(frozen=True, slots=True)
class Relation:
    """A formula over the lines of its own exhibit."""

    text: str
    node: Node
    lines: tuple[int, ...]
    """Those that it names, in order."""
    columns: tuple[str, ...]
    """Those that it is printed for, if not for all."""


@dataclass(frozen=True, slots=True)
class Solution:
    own: int
    """The position of the row that the formula gives."""
    positions: Mapping[int, int]
    """By line."""


class _NoFigure(ArithmeticError):
    """The formula cannot be worked out on these rows."""


@lru_cache(maxsize=4096)
def place_of(node: Node | None) -> tuple[int, str | None] | None:
    """The line and the column's letter."""
    match = _PLACE.fullmatch(node.line or "") if isinstance(node, Place) else None
    return (int(match[1]), match[2] or node.column) if match and isinstance(node, Place) else None


def relations_in(reference: str) -> list[Relation]:
    found = []
    for clause in clauses_of(reference):
        if clause.says is Says.FORMULA and clause.node and (node := _local(clause.node)):
            lines = {place[0] for part in walk(node) if (place := place_of(part))}
            found += [Relation(clause.text, node, tuple(sorted(lines)), clause.columns)] if lines else []
    return found


def _local(node: Node) -> Node | None:
    """None if it needs more than its exhibit's lines. The bare numbers of a list become lines."""
    match node:
        case Constant():
            return node
        case Number(text, False):
            return Constant(Decimal(text))
        case Place() if place_of(node):
            return node
        case Range(first, last, "all") if place_of(first) and place_of(last):
            return node
        case Binary(operator, left, right) if (first_term := _local(left)) and (second_term := _local(right)):
            return Binary(operator, first_term, second_term)
        case Applied("sum" | "avg" | "neg" | "abs" as function, argument) if inner := _local(argument):
            return Applied(function, inner)
        case Items(items):
            terms = [_local(Place(item.text) if isinstance(item, Number) else item) for item in items]
            return Items(tuple(filter(None, terms))) if all(terms) else None
    return None


def solve(relation: Relation, numbering: Numbering, owners: Sequence[int]) -> list[Solution]:
    """The best ways for one of the `owners` to be the formula's result that chance would not explain."""
    options = [(line, numbering.places_for(line)) for line in relation.lines]
    trials = list(islice(_placements(options, numbering, {}), _MOST_TRIALS + 1))
    if len(trials) > _MOST_TRIALS:
        return []
    printed: dict[str, list[tuple[int, Interval]]] = defaultdict(list)
    for own in owners:
        for column, interval in numbering.figures[own].items():
            if interval and _ZERO not in interval and column in (relation.columns or (column,)):
                printed[column].append((own, interval))
    scored = []
    for positions in trials:
        for own, chances in _matches(relation, numbering, positions, printed).items():
            unlikely = math.prod(chances) * len(trials) * len(owners) < _MOST_CHANCE
            if unlikely and not _is_own_result(own, positions, relation):
                scored.append(((len(chances), _fit(relation, numbering, positions)), Solution(own, positions)))
    best = max((score for score, _ in scored), default=None)
    return [solution for score, solution in scored if score == best]


def _placements(
    options: Sequence[tuple[int, list[int]]], numbering: Numbering, placed: dict[int, int]
) -> Iterator[dict[int, int]]:
    if not options:
        yield placed
        return
    (line, positions), last = options[0], max(placed, default=None)
    for position in positions:
        if last is None or numbering.in_order(placed[last], last, position, line):
            yield from _placements(options[1:], numbering, placed | {line: position})


def _matches(
    relation: Relation,
    numbering: Numbering,
    positions: Mapping[int, int],
    printed: Mapping[str, list[tuple[int, Interval]]],
) -> dict[int, list[float]]:
    """For each row with figures that the formula gives, about how likely each is to be luck."""
    chances: dict[int, list[float]] = defaultdict(list)
    for column, figures in printed.items():
        if result := _result(relation.node, numbering.figures, positions, column):
            for own, interval in figures:
                if result.meets(interval):
                    chances[own].append(min(float((result.width + interval.width) / abs(interval.middle)), 1.0))
    return chances


def _is_own_result(own: int, positions: Mapping[int, int], relation: Relation) -> bool:
    """A row trivially equals itself. It may still use its other columns, as in `Avg 11a:11b`."""
    places = [place for part in walk(relation.node) if (place := place_of(part))]
    copied = len(places) == 1 or not all(letter for _, letter in places)
    spans = [part for part in walk(relation.node) if isinstance(part, Range) and len(positions) > 1]
    inside = any(own in _rows_of(span, positions) for span in spans)
    return inside or (copied and own in positions.values())


def _fit(relation: Relation, numbering: Numbering, positions: Mapping[int, int]) -> int:
    """A clean row is likelier than its ghost, and a range with a row for each line than one without.

    An unreadable figure at the edge of a range may be a zero within it, so that edge stays undecided.
    """
    spoiled = {line for line, at in positions.items() if None in numbering.figures[at].values()}
    spans = [part for part in walk(relation.node) if isinstance(part, Range) and len(positions) > 1]
    if not spans:
        rows = (list(numbering.figures[at].values()) for at in positions.values())
        return -sum(2 * figures.count(None) > len(figures) for figures in rows)
    return sum(
        len(_rows_of(span, positions)) == _line(span.last) - _line(span.first) + 1
        for span in spans
        if not spoiled & {_line(span.first), _line(span.last)}
    )


def _result(node: Node, rows: Sequence[Figures], positions: Mapping[int, int], column: str) -> Interval | None:
    operands: list[Interval] = []

    def operand(interval: Interval | None) -> Expr:
        if interval is None:
            raise _NoFigure
        operands.append(interval)
        return Ref(str(len(operands) - 1))

    def terms(part: Node) -> list[Expr]:
        if isinstance(part, Items):
            return [term for item in part.items for term in terms(item)]
        if isinstance(part, Range):
            cells = [cell for at in _rows_of(part, positions) for cell in _across(rows[at], part, column)]
            return [operand(cell) for cell in cells if cell] or [operand(None)]
        return [expression(part)]

    def expression(part: Node) -> Expr:
        match part:
            case Constant(value):
                return Const(value)
            case Binary(operator, left, right):
                return Op(operator, expression(left), expression(right))
            case Applied(function, argument):
                return Call(function, tuple(terms(argument)))
            case Place():
                return operand(_figure(rows[positions[_line(part)]], _letter(part) or column))
        return Call("sum", tuple(terms(part)))

    try:
        whole = expression(node)
        # Any run of blanks around one figure "sums" to a copy of it.
        telling = isinstance(node, Place) or sum(_ZERO not in each for each in operands) > 1
        return evaluate(whole, lambda index: operands[int(index)]) if telling else None
    except ArithmeticError:
        return None


def _line(node: Node) -> int:
    return (place_of(node) or (0,))[0]


def _letter(node: Node) -> str | None:
    return (place_of(node) or (0, None))[1]


def _rows_of(span: Range, positions: Mapping[int, int]) -> range:
    return range(positions[_line(span.first)], positions[_line(span.last)] + 1)


def _across(row: Figures, span: Range, column: str) -> list[Interval | None]:
    left, right = _letter(span.first) or column, _letter(span.last) or column
    return [_figure(row, left)] if left == right else [row[name] for name in row if left <= name <= right]


def _figure(row: Figures, column: str) -> Interval | None:
    """A table's only column of figures is cited as `a` though its letter is lost."""
    if column == "a" and len(row) == 1 and len(only := next(iter(row))) > 1:
        column = only
    return row.get(column)
