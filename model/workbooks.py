"""What only a live workbook shows: numbers typed over formulas, formulas unlike the page's, hidden cells."""

import re
import zlib
from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal

from .checked import Check, Model, Origin, Status
from .expressions import Address, Call, Expr, Op, Ref, evaluate, operands, substitute
from .filing import Cell, Filing
from .findings import Finding, Kind
from .graph import in_dependency_order, reachable
from .intervals import Interval
from .wording import says_total

_PRINTED = (Origin.ROW, Origin.HEADER, Origin.LABEL, Origin.NOTE)
_CELL = re.compile(r"(?<![\w.])(\$?)([A-Z]{1,3})(\$?)(\d+)(?![\w(!'])")
_NAMES_NOTHING = re.compile(r"=[\d\s.+*/()%-]+")
_ONE_RANGE = re.compile(r"=\+?SUM\([$A-Z\d]+:[$A-Z\d]+\)")
_SET_ASIDE = re.compile(r"\b(?:memo|of which|less|(?:sub)?total|check|excluded)\b", re.IGNORECASE)
_ALIKE = Decimal("1e-12")
_LISTED = 5

_Place = tuple[str, int, int]


def findings(model: Model, target: Address | None) -> Iterator[Finding]:
    filing = model.filing
    if not filing.native:
        return
    native = {address: found for address, found in filing.native.items() if not isinstance(found, str)}
    yield from _typed_over(model)
    yield from _unlike_the_page(model, native)
    yield from _short_sums(model, native)
    yield from _hidden(model, native, target)


def _formula(cell: Cell) -> str | None:
    """`=1200+35` is as much a typed number as 1235 is."""
    formula = cell.stored.formula if cell.stored else None
    return None if formula is None or _NAMES_NOTHING.fullmatch(formula) else formula


def _is_printed(check: Check) -> bool:
    return check.origin in _PRINTED and check.expression is not None and any(operands(check.expression))


def _listed(cells: list[Cell]) -> str:
    more = f" and {len(cells) - _LISTED:,} more" * (len(cells) > _LISTED)
    return ", ".join(cell.source.cell or "" for cell in cells[:_LISTED]) + more


def _finding(code: str, cell: Cell, message: str, expected: Decimal | None = None) -> Finding:
    """`expected` is given where the figure is wrong as it stands."""
    return Finding(
        code,
        Kind.WORKBOOK,
        message,
        cell.address,
        cell.source,
        filed=cell.value,
        expected=expected,
        formula=cell.stored.formula if cell.stored else None,
        corrections=() if expected is None else ((cell.address, expected),),
    )


def _grouped(code: str, cells: list[Cell], message: str) -> Finding:
    related = tuple(cell.address for cell in cells[1:])
    return Finding(code, Kind.WORKBOOK, message, cells[0].address, cells[0].source, related=related)


def _typed_over(model: Model) -> Iterator[Finding]:
    """One finding for each typed figure that is wrong, and one a sheet for those that are right today."""
    filing = model.filing
    at = {_place(cell): cell for cell in filing.cells.values()}
    saved = _saved(filing)
    harmless: defaultdict[str, list[Cell]] = defaultdict(list)
    for place, cell in at.items():
        check = model.checks[cell.address]
        if _formula(cell) or cell.value is None or cell.exhibit not in filing.live_exhibits:
            continue
        stated = _is_printed(check) or (check.origin is Origin.INFERRED and check.status is Status.DIFFERS)
        if stated and check.expression:
            rule = f"its formula, {check.formula},"
            expected = _unless_shown(cell, _run(check.expression, saved))
        elif filled := _filled_through(place, at, filing):
            rule, expected = "the formula on either side of it", _unless_shown(cell, _run(filled, saved))
        else:
            continue
        if expected is not None:
            typed = f"{cell.source} holds the typed number {cell.printed}"
            message = f"{typed}, where {rule} gives {cell.like(expected)}."
            yield _finding("workbook-typed-over", cell, message, expected)
        elif cell.value:
            harmless[place[0]].append(cell)
    for sheet, cells in harmless.items():
        message = (
            f"On sheet {sheet}, a number is typed in place of a formula at {_listed(cells)}. "
            "A typed number does not follow a change in the inputs."
        )
        yield _grouped("workbook-typed-over", cells, message)


def _number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def _place(cell: Cell) -> _Place:
    match = _CELL.fullmatch(cell.source.cell or "")
    assert match is not None
    return cell.source.sheet or "", int(match[4]), _number(match[2])


def _relative(cell: Cell | None) -> str | None:
    """Its formula in a form that stays the same when it is filled down or across."""
    formula = _formula(cell) if cell else None
    if cell is None or formula is None:
        return None
    _, row, column = _place(cell)
    return _CELL.sub(
        lambda m: f"[{m[1]}{_number(m[2]) - (0 if m[1] else column)},{m[3]}{int(m[4]) - (0 if m[3] else row)}]", formula
    )


def _filled_through(place: _Place, at: Mapping[_Place, Cell], filing: Filing) -> Expr | None:
    """The formula that was filled through this cell, as it would read here.

    It must be on both sides and run on further on one, since inputs and results often alternate.
    """
    sheet, row, column = place
    for down, across in ((1, 0), (0, 1)):
        before, after, *further = (at.get((sheet, row + n * down, column + n * across)) for n in (-1, 1, -2, 2))
        one, other = (filing.native.get(cell.address, "") if cell else "" for cell in (before, after))
        if isinstance(one, str) or isinstance(other, str):
            continue
        if _relative(before) == _relative(after) and _relative(before) in map(_relative, further):
            return _between(one, other, at, filing)
    return None


def _between(one: Expr, other: Expr, at: Mapping[_Place, Cell], filing: Filing) -> Expr | None:
    """Each operand here lies midway between those of the two neighbours."""
    midway: dict[Address, Expr] = {}
    if len(list(operands(one))) != len(list(operands(other))):
        return None
    for first, second in zip(operands(one), operands(other), strict=True):
        (sheet, *start), (_, *end) = _place(filing.cells[first]), _place(filing.cells[second])
        cell = at.get((sheet, (start[0] + end[0]) // 2, (start[1] + end[1]) // 2))
        if cell is None:
            return None
        midway[first] = Ref(cell.address)
    return substitute(one, midway.__getitem__)


def _saved(filing: Filing) -> dict[Address, Decimal]:
    return {
        address: cell.stored.value if cell.stored and cell.stored.value is not None else cell.value
        for address, cell in filing.cells.items()
        if cell.value is not None
    }


def _run(expression: Expr, values: Mapping[Address, Decimal]) -> Decimal | None:
    try:
        return +evaluate(expression, lambda address: Interval.exactly(values[address])).middle
    except (ArithmeticError, KeyError):
        return None


def _unless_shown(cell: Cell, value: Decimal | None) -> Decimal | None:
    return None if value is None or cell.interval is None or value in cell.interval else value


def _unlike_the_page(model: Model, native: Mapping[Address, Expr]) -> Iterator[Finding]:
    stale: defaultdict[str | None, list[Cell]] = defaultdict(list)
    saved, probe = _saved(model.filing), _probe(model, native)
    for address, own in native.items():
        check = model.checks[address]
        cell, printed = check.cell, check.expression
        if printed is None or not _is_printed(check) or cell.value is None:
            continue
        one, other = _run(_unrounded(own), probe), _run(_unrounded(printed), probe)
        alike = one is None or other is None or abs(one - other) <= _ALIKE * (abs(one) + 1)
        opening = f"{cell.source} is {_formula(cell)}, while the page prints {check.formula}"
        if check.status is Status.EXPLAINED and check.literal is not None:
            stale[cell.source.sheet].append(cell)
        elif not alike and (expected := _unless_shown(cell, _run(printed, saved))) is not None:
            message = f"{opening}, which gives {cell.like(expected)} and not {cell.printed}."
            yield _finding("workbook-formula-differs", cell, message, expected)
        elif not alike:
            message = f"{opening}. They give the same figure now, and would not with other inputs."
            yield _finding("workbook-formula-differs", cell, message)
    # Each of these already has a finding that names the reading which fits, so one a sheet is enough.
    for sheet, cells in stale.items():
        message = (
            f"On sheet {sheet}, the formula at {_listed(cells)} is not the one printed. "
            f"{cells[0].source.cell} is {_formula(cells[0])}, "
            f"while the page prints {model.checks[cells[0].address].formula}."
        )
        yield _grouped("workbook-formula-differs", cells, message)


def _short_sums(model: Model, native: Mapping[Address, Expr]) -> Iterator[Finding]:
    """A bare total that passes over a figure: a row added under the last, or a number typed as text."""
    filing = model.filing
    for address, expression in native.items():
        cell = filing.cells[address]
        if model.checks[address].origin in _PRINTED or not says_total(cell.label):
            continue
        members = [filing.cells[operand] for operand in operands(expression)]
        above = all((m.exhibit, m.table, m.column) == (cell.exhibit, cell.table, cell.column) for m in members)
        if not (above and _ONE_RANGE.fullmatch(_formula(cell) or "")) or cell.value is None:
            continue
        added = set(operands(expression))
        left_out = [
            other
            for row in filing.table_of(cell).rows[members[0].row : cell.row - 1]
            if (other := row.cell(cell.column)) and other.value and other.address not in added
            if other.figure.percent == cell.figure.percent and not _SET_ASIDE.search(other.label)
            if other.address not in native or added.isdisjoint(operands(native[other.address]))
        ]
        if left_out:
            expected = cell.value + sum(other.value or 0 for other in left_out)
            message = (
                f"{cell.source} is {_formula(cell)}, which leaves out {_listed(left_out)} above it. "
                f"With that, the total would be {cell.like(expected)} and not {cell.printed}."
            )
            yield _finding("workbook-sum-omits", cell, message, expected)


def _probe(model: Model, native: Mapping[Address, Expr]) -> dict[Address, Decimal]:
    """The workbook run on inputs that are each moved a little, and differently.

    Two formulas that are only written differently still meet, whatever subtotals and copies they go through.
    Nil inputs stay nil, so that a range may stop short of rows that are reserved.
    """
    filing = model.filing
    values = _saved(filing)
    for address, value in values.items():
        # One that is worked out from cells outside the tables is a constant in the formulas that use those.
        if address in filing.native or not _formula(filing.cells[address]):
            values[address] = value * (1 + Decimal(zlib.crc32(address.encode()) % 9973 + 1) / 10**6)
    formulas = {**model.formulas, **native}
    order, cyclic = in_dependency_order({address: list(operands(e)) for address, e in formulas.items()})
    for address in order:
        if address not in cyclic and (moved := _run(_unrounded(formulas[address]), values)) is not None:
            values[address] = moved
    return values


def _unrounded(expression: Expr) -> Expr:
    match expression:
        case Call("round", (argument, _)):
            return _unrounded(argument)
        case Call(function, arguments):
            return Call(function, tuple(map(_unrounded, arguments)))
        case Op(operator, left, right):
            return Op(operator, _unrounded(left), _unrounded(right))
    return expression


def _hidden(model: Model, native: Mapping[Address, Expr], target: Address | None) -> Iterator[Finding]:
    """With no target, every figure that is on view counts as a result."""
    cells = model.filing.cells
    hidden = {address for address, cell in cells.items() if cell.stored and cell.stored.hidden}
    if not hidden:
        return
    formulas = {**model.formulas, **native}
    results = [target] if target else cells.keys() - hidden
    feeding = hidden & reachable(results, lambda a: operands(formulas[a]) if a in formulas else ())
    on_view = {cell.source.sheet for address, cell in cells.items() if address not in hidden}
    by_sheet: defaultdict[str | None, list[Cell]] = defaultdict(list)
    for address, cell in cells.items():
        if address in feeding and cell.value:
            by_sheet[cell.source.sheet].append(cell)
    for sheet, found in by_sheet.items():
        what = f"Hidden cells of sheet {sheet} feed" if sheet in on_view else f"The hidden sheet {sheet} feeds"
        largest = max(found, key=lambda cell: abs(cell.value or Decimal(0)))
        named = f" ({largest.label})" if largest.label else ""
        size = f"{'The largest' if len(found) > 1 else 'It'} is {largest.printed}{named}."
        yield _grouped("workbook-hidden", found, f"{what} {target or 'the figures on view'}: {_listed(found)}. {size}")
