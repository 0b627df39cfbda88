"""The closed list of other ways to read a formula that fails as printed."""

import re
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace

from ..expressions import Call, Expr, Op, Ref, const, negated
from ..filing import Cell, Filing
from .plans import Plan, Spot

_FURTHEST_SHIFT = 12
_NEIGHBOURHOOD = 3


@dataclass(frozen=True, slots=True)
class Reading:
    kind: Hashable
    """Equal for the cells of an exhibit that one slip of the template would explain together."""
    plan: Plan
    words: str


@dataclass(frozen=True, slots=True)
class Shift:
    sheet: str
    lines: int


def readings_of(plan: Plan, formula: str, cell: Cell, filing: Filing) -> Iterator[Reading]:
    yield from _shifts(plan, cell)
    yield from single_moves(plan, cell)
    yield from _range_ends(plan, formula)
    if isinstance(plan.shape, Op) and plan.shape.operator in "-/":
        swapped = Op(plan.shape.operator, plan.shape.right, plan.shape.left)
        yield Reading(("swap", formula), replace(plan, shape=swapped), "the operands fit the other way round")
    yield Reading(("sign", formula), replace(plan, shape=negated(plan.shape)), "it fits with the opposite sign")
    for index, shape in _one_term(plan.shape, negated):
        words = f"it fits with the sign of {_named(plan.spots[index], cell)} reversed"
        yield Reading(("sign", formula, index), replace(plan, shape=shape), words)
    yield from _customary_factors(plan, cell, filing)


def _named(spot: Spot, cell: Cell | None = None) -> str:
    row, sheet = spot.row, spot.sheet.exhibit.name
    if cell and row and sheet == cell.exhibit and row.number == cell.row and row.line == cell.line:
        return f"its own line's column {spot.column}" if spot.column != cell.column else "its own cell"
    place = f"line {row.line}" if row and row.line else "a line"
    return f"{place}, column {spot.column}" if len(spot.column) < 3 else place


def _moved(plan: Plan, moves: dict[int, Spot]) -> Plan:
    return replace(plan, spots=[moves.get(index, spot) for index, spot in enumerate(plan.spots)])


def _down(spot: Spot, lines: int) -> Spot:
    """By line number where there is one, since blank lines may or may not have been kept as rows."""
    row = spot.row
    if row and row.line and row.line.isdigit():
        position = spot.sheet.position(str(int(row.line) + lines), spot.sheet.tables[spot.position])
        if position is not None:
            return replace(spot, position=position)
    return replace(spot, position=spot.position + lines)


def shifted(plan: Plan, shift: Shift) -> Plan:
    on_sheet = [index for index in plan.used if plan.spots[index].sheet.exhibit.name == shift.sheet]
    return _moved(plan, {index: _down(plan.spots[index], shift.lines) for index in on_sheet})


def shift_in_words(shift: Shift) -> str:
    count = "one line" if abs(shift.lines) == 1 else f"{abs(shift.lines)} lines"
    return f"the lines cited in {shift.sheet} fit {count} further {'down' if shift.lines > 0 else 'up'}"


def _is_own_row(spot: Spot, cell: Cell) -> bool:
    return spot.row is not None and any(other is cell for other in spot.row.cells)


def _shifts(plan: Plan, cell: Cell) -> Iterator[Reading]:
    spots = [plan.spots[index] for index in plan.used]
    for name in dict.fromkeys(spot.sheet.exhibit.name for spot in spots):
        own = [spot for spot in spots if spot.sheet.exhibit.name == name]
        if len(own) < 2:
            continue
        if not all(_is_own_row(spot, cell) for spot in own):
            for lines in sorted(range(-_FURTHEST_SHIFT, _FURTHEST_SHIFT + 1), key=abs)[1:]:
                shift = Shift(name, lines)
                yield Reading(shift, shifted(plan, shift), shift_in_words(shift))
        for step, side in ((1, "right"), (-1, "left")):
            moves = {i: _across(plan.spots[i], step) for i in plan.used if plan.spots[i].sheet.exhibit.name == name}
            words = f"the columns cited fit one column further {side}"
            yield Reading(("columns", name, step), _moved(plan, moves), words)


def _across(spot: Spot, step: int) -> Spot:
    names = [column.name for column in spot.sheet.tables[spot.position].columns] if spot.row else []
    index = names.index(spot.column) + step if spot.column in names else -1
    return replace(spot, column=names[index] if 0 <= index < len(names) else "")


def single_moves(plan: Plan, cell: Cell) -> Iterator[Reading]:
    """One operand on a neighbouring line, in another column of its line, or on the cell's own line."""
    for index in plan.used:
        spot = plan.spots[index]
        if (
            spot.ranged
            or spot.row is None
            or (_is_own_row(spot, cell) and (_is_lost_column(spot) or len(plan.blanks) > 1))
        ):
            continue
        cited = (None if _is_own_row(spot, cell) else spot.row.line, spot.column)
        others: list[tuple[Hashable, Spot]] = [
            (other.column, replace(spot, column=other.column)) for other in spot.row.cells
        ]
        if not _is_own_row(spot, cell):
            others += [(step, near) for step in (-1, 1) if (near := _neighbour(spot, step))]
            others += [(("own", near.column), near) for near in _on_own_line(spot, cell)]
        for kind, other in others:
            if other.cell and other.cell is not spot.cell and other.cell is not cell:
                words = f"{_named(spot, cell)} is cited; {_named(other, cell)} fits"
                whole = isinstance(kind, int) and len(plan.used) == 1
                cause = Shift(spot.sheet.exhibit.name, kind) if whole and isinstance(kind, int) else (cited, kind)
                yield Reading(cause, _moved(plan, {index: other}), words)


def _is_lost_column(spot: Spot) -> bool:
    """The header has the column, so the reference is right and the figures are missing."""
    return spot.lost and spot.sheet.tables[spot.position].column(spot.column) is not None


def _neighbour(spot: Spot, step: int) -> Spot | None:
    nearby = (replace(spot, position=spot.position + step * n) for n in range(1, _NEIGHBOURHOOD + 1))
    return next((near for near in nearby if near.cell), None)


def _on_own_line(spot: Spot, cell: Cell) -> list[Spot]:
    if spot.sheet.exhibit.name != cell.exhibit:
        return []
    position = spot.sheet.position_of(cell)
    return [replace(spot, position=position, column=other.column) for other in spot.sheet.rows[position].cells]


def _range_ends(plan: Plan, formula: str) -> Iterator[Reading]:
    """A line was added at the edge of a range, or dropped from it, and the reference was left as it was."""
    shape = plan.shape
    if not (isinstance(shape, Call) and len(shape.arguments) > 1 and all(isinstance(a, Ref) for a in shape.arguments)):
        return
    for end, step in ((0, -1), (-1, 1)):
        spot = plan.spots[plan.used[end]]
        if spot.ranged and (near := _neighbour(spot, step)):
            longer = Call(shape.function, (*shape.arguments, Ref(str(len(plan.spots)))))
            words = f"the range fits with {_named(near)} taken in"
            yield Reading(("range", formula, step), Plan(longer, [*plan.spots, near]), words)


def _one_term(shape: Expr, change: Callable[[Expr], Expr]) -> Iterator[tuple[int, Expr]]:
    """The formula with `change` made to one of the terms that it adds or subtracts by name."""
    if isinstance(shape, Op) and shape.operator in "+-":
        if isinstance(shape.left, Ref):
            yield int(shape.left.address), replace(shape, left=change(shape.left))
        yield from ((index, replace(shape, left=left)) for index, left in _one_term(shape.left, change))
        if isinstance(shape.right, Ref):
            yield int(shape.right.address), replace(shape, right=change(shape.right))


def _customary_factors(plan: Plan, cell: Cell, filing: Filing) -> Iterator[Reading]:
    """Only where the page suggests it: a missing twelfth could otherwise be a real error."""
    around = f"{filing.row_of(cell).section} {cell.label} {filing.heading_of(cell)}"

    def eighth(shape: Expr) -> Expr:
        return Op("/", shape, const(8))

    if re.search(r"working capital|\bCWC\b", around, re.IGNORECASE):
        words = "it fits with the customary one-eighth for cash working capital, which is not printed"
        for shape in [eighth(plan.shape), *(shape for _, shape in _one_term(plan.shape, eighth))]:
            yield Reading("eighth", replace(plan, shape=shape), words)
    if re.search(r"\b[kM]Wh?\b|thousand|\b000", around, re.IGNORECASE):
        words = "it fits with a change of units by 1,000, which is not printed"
        yield Reading("units", replace(plan, shape=Op("*", plan.shape, const(1000))), words)
        yield Reading("units", replace(plan, shape=Op("/", plan.shape, const(1000))), words)
    if re.search(r"%|percent", around, re.IGNORECASE) and not cell.figure.percent:
        words = "it fits as a percentage printed without its sign"
        yield Reading("percent", replace(plan, shape=Op("*", plan.shape, const(100))), words)
