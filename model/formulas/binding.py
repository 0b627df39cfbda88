"""A formula's tree tied to places in the filing. Where the wording allows several meanings, all are offered."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import islice, product

from ..expressions import Call, Const, Expr, Function, Op, Ref, const
from ..wording import says_total, words
from . import locating
from .clauses import clauses_of, formula_in_label
from .index import Sheet
from .locating import Here, Scope
from .plans import Plan, Spot, Unbound
from .syntax import Applied, Binary, Constant, Exact, Items, Named, Node, Number, Place, Range, Remote, walk

_MOST_MEANINGS = 24
_USUAL_CONSTANTS = frozenset({"1", "12", "13", "52", "100", "260", "360", "365", "1000", "4160", "8760"})


def bind(node: Node, here: Here, *, in_header: bool = False) -> list[Plan]:
    """The likeliest meaning first. Raises Unbound if there is none."""
    plans: list[Plan] = []
    failure = Unbound("the reference was not understood")
    for tree in _scopings(node):
        binder = _Binder(here, tree, in_header)
        try:
            plans += [Plan(shape, binder.spots) for shape in binder.shapes(tree, Scope(here.sheet))]
        except Unbound as error:
            failure = error
    if not plans:
        raise failure
    return plans[:_MOST_MEANINGS]


def _scopings(node: Node) -> list[Node]:
    """In `Exhibit 10 at 4a * 3a` the 3a is on this sheet; in `WS 1 Line 9 Less Line 3` both are on that one."""
    leftmost = node
    while isinstance(leftmost, Binary):
        leftmost = leftmost.left
    if leftmost is node or not isinstance(leftmost, Remote):
        return [node]
    remote = leftmost

    def carried(part: Node) -> Node:
        if isinstance(part, Binary):
            return replace(part, left=carried(part.left), right=carried(part.right))
        return replace(remote, inner=part) if isinstance(part, Place | Range) else part

    other = carried(node)
    if other == node:
        return [node]
    return [node, other] if isinstance(remote.inner, Place) and remote.inner.joined else [other, node]


class _Binder:
    def __init__(self, here: Here, tree: Node, in_header: bool) -> None:
        self.here, self.in_header = here, in_header
        self.spots: list[Spot] = []
        places = [part for part in walk(tree) if isinstance(part, Place)]
        self.speaks_of_lines = any(
            place.line and locating.split(place, Scope(here.sheet))[0] == place.line for place in places
        )

    def shapes(self, node: Node, scope: Scope) -> list[Expr]:
        match node:
            case Constant(value):
                return [Const(value)]
            case Number():
                return self._number(node, scope)
            case Place():
                return [self._ref(spot) for spot in locating.spots_for(node, self.here, scope)]
            case Exact(address):
                return [self._exact(address)]
            case Named(label):
                return self._by_label(label, list(self.here.index.sheets.values()))
            case Remote():
                return self._remote(node, scope)
            case Binary():
                return self._binary(node, scope)
            case Applied(function, argument):
                return self._applied(function, argument, scope)
            case Range(rule="applicable" | "between"):
                return [self._special_range(node, scope)]
            case Range():
                return [*self._applied("sum", node, scope), *self._applied("avg", node, scope)[:1]]
            case Items(items):
                # Beside several figures, `ln 3 & ln 4` can be one line for each of them.
                apart = [s for item in items for s in self.shapes(item, scope)] if len(self.here.row.cells) > 1 else []
                return [*self._applied("sum", node, scope), *apart]
        raise Unbound("the reference was not understood")

    def _ref(self, spot: Spot) -> Expr:
        self.spots.append(spot)
        return Ref(str(len(self.spots) - 1))

    def _exact(self, address: str) -> Expr:
        index = self.here.index
        cell = index.filing.cells.get(address) or index.filing.cells.get(f"{self.here.sheet.exhibit.name} at {address}")
        if cell is None:
            raise Unbound(f"there is no figure at {address}")
        sheet = index.sheets[cell.exhibit]
        return self._ref(Spot(sheet, sheet.position_of(cell), cell.column))

    def _number(self, node: Number, scope: Scope) -> list[Expr]:
        here, value = self.here, Const(Decimal(node.text))
        if self.in_header:
            numbered = node.bracketed and here.table.column(node.text)
            return self.shapes(Place(None, node.text), scope) if numbered else [value]
        if not (node.bracketed or self.speaks_of_lines):
            return [value]
        position = scope.sheet.position(node.text, here.table, scope.page)
        if position is None or (scope.sheet is here.sheet and position == here.position):
            return [value]
        if not scope.sheet.rows[position].cells and not node.bracketed:
            return [value, *self.shapes(Place(node.text), scope)[:1]]
        lines = self.shapes(Place(node.text), scope)
        if node.bracketed:
            return lines
        return [value, *lines] if node.text in _USUAL_CONSTANTS else [*lines, value]

    def _by_label(self, label: str, sheets: list[Sheet]) -> list[Expr]:
        spots = locating.spots_by_label(label, self.here, sheets)
        if not spots:
            raise Unbound(f"no line was found for {label!r}")
        return [self._ref(spot) for spot in spots]

    def _scope(self, node: Remote, scope: Scope) -> Scope:
        sheet = self.here.index.sheet(node.sheet) if node.sheet else scope.sheet
        if sheet is None:
            raise Unbound(f"{node.sheet} is not in this file")
        return Scope(sheet, node.page, remote=True)

    def _remote(self, node: Remote, scope: Scope) -> list[Expr]:
        there = self._scope(node, scope)
        if node.inner is not None:
            return self.shapes(node.inner, there)
        try:
            return self._by_label(self.here.row.label, [there.sheet])
        except Unbound:
            raise Unbound(f"it cites {node.sheet} but no line") from None

    def _binary(self, node: Binary, scope: Scope) -> list[Expr]:
        spans = self._as_range(node)
        pairs = product(self.shapes(node.left, scope), self.shapes(node.right, scope))
        shapes: list[Expr] = [Op(node.operator, *pair) for pair in islice(pairs, _MOST_MEANINGS)]
        summed = self._applied("sum", spans, scope)[:1] if spans else []
        return [*summed, *shapes] if says_total(self.here.row.label) else [*shapes, *summed]

    def _as_range(self, node: Node) -> Range | None:
        """`lines 2-5`."""
        if isinstance(node, Binary) and node.hyphen and isinstance(node.left, Place) and node.left.line:
            first, last = node.left, node.right
            if isinstance(last, Number) and first.line and first.line.isdigit() and last.text.isdigit():
                return Range(first, Place(last.text)) if int(last.text) > int(first.line) else None
        return None

    def _applied(self, function: Function, argument: Node, scope: Scope) -> list[Expr]:
        if function in ("neg", "abs"):
            return [Call(function, (shape,)) for shape in self.shapes(argument, scope)]
        if function == "round":
            match argument:
                case Items((value, Number(places))) if places.isdigit() and int(places) < 20:
                    return [Call("round", (shape, const(places))) for shape in self.shapes(value, scope)]
            raise Unbound("the rounding was not understood")
        if isinstance(argument, Place) and argument.line is None and not self.in_header:
            above = [p for p in range(self.here.position) if self.here.sheet.tables[p] is self.here.table]
            column = self.here.sheet.lettered(self.here.position, argument.column or "")
            choices = self._without_subtotals([Spot(self.here.sheet, p, column, ranged=True) for p in above])
        else:
            options = [
                self._members(item, scope) for item in (argument.items if isinstance(argument, Items) else [argument])
            ]
            choices = [
                [term for terms in choice for term in terms] for choice in islice(product(*options), _MOST_MEANINGS)
            ]
        return [Call(function, tuple(terms)) for terms in choices]

    def _members(self, node: Node, scope: Scope) -> list[list[Expr]]:
        if isinstance(node, Number):
            node = Place(None, node.text) if self.in_header and not self.speaks_of_lines else Place(node.text)
        node = self._as_range(node) or node
        if isinstance(node, Remote) and isinstance(node.inner, Range):
            return self._members(node.inner, self._scope(node, scope))
        if not isinstance(node, Range) or node.rule in ("applicable", "between"):
            return [[shape] for shape in self.shapes(node, scope)]
        spots = self._range(node, scope)
        if node.rule == "relevant":
            return [[self._ref(spot) for spot in locating.described_by_this_row(spots, self.here)]]
        return self._without_subtotals(spots)

    def _range(self, node: Range, scope: Scope) -> list[Spot]:
        if not (isinstance(node.first, Place) and isinstance(node.last, Place)):
            raise Unbound("the range was not understood")
        return locating.spots_between(node.first, node.last, self.here, scope)

    def _without_subtotals(self, spots: list[Spot]) -> list[list[Expr]]:
        """A range that holds both a subtotal and its parts cannot mean to count them twice."""
        refs = [self._ref(spot) for spot in spots]
        filled = [index for index, spot in enumerate(spots) if spot.cell]
        subtotals = {index for index in filled[1:] if _is_subtotal(spots[index])}
        if not subtotals:
            return [refs]
        parts = {part for index in subtotals for part in _parts_above(spots, index)}
        return [
            [ref for index, ref in enumerate(refs) if index not in left_out]
            for left_out in (subtotals, parts - subtotals, set())
        ]

    def _special_range(self, node: Range, scope: Scope) -> Expr:
        spots = self._range(node, scope)
        if node.rule == "applicable":
            label = words(self.here.row.label)
            alike = [spot for spot in spots if spot.row and words(spot.row.label) == label and spot.cell]
            if len(alike) != 1:
                raise Unbound("no line in the range is labelled like this one")
            return self._ref(replace(alike[0], ranged=False))
        first, last = (self._ref(replace(spot, ranged=False)) for spot in (spots[0], spots[-1]))
        steps, taken = const(len(spots) - 1), const(self.here.position - spots[0].position)
        return Op("+", first, Op("/", Op("*", Op("-", last, first), taken), steps))


def _is_subtotal(spot: Spot) -> bool:
    row = spot.row
    assert row is not None
    formulas = (clause.node for clause in clauses_of(formula_in_label(row.label) or row.reference) if clause.node)
    adds = any(isinstance(node, Applied) and node.function == "sum" for node in formulas)
    return adds or (says_total(row.label) and not row.reference)


def _parts_above(spots: list[Spot], index: int) -> Iterator[int]:
    for above in range(index - 1, -1, -1):
        if spots[above].cell is None:
            return
        yield above
