"""Writing the model as text, one line for each figure, for people to edit, compare and run."""

import re
from collections.abc import Iterator
from decimal import Decimal

from .checked import Check, Model, Origin, Status
from .expressions import Address, Call, Expr, Op, Ref, negated, write
from .figures import write_figure
from .filing import Cell, Exhibit, Filing
from .formulas.exact import quoted
from .intervals import round_to
from .limits import MAX_DIGITS, MAX_FORMULA_DEPTH
from .textsyntax import BARE_EXHIBIT, BARE_PLACE, FACTS, FIRST_WORDS, NOT_FILED, VERSION, Ranges, Spot, Tag

_SHORTEST_RANGE = 4
_KEY = (
    "# PLACE = FIGURE is an input. PLACE = FORMULA -> FIGURE is computed, and filed as FIGURE.",
    '# "held": kept as filed, since no formula reproduces it. "inferred": the formula is not printed.',
    '# "explained": the printed formula fails, and this reading of it fits.',
)


def is_model_text(head: bytes) -> bool:
    """Whether a file that begins with these bytes is a model file, in any encoding that Windows saves."""
    letters = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return letters.lower().startswith(FIRST_WORDS.encode())


def model_text(model: Model) -> str:
    filing = model.filing
    names = _Names(filing)
    lines = [f"{FIRST_WORDS} {VERSION}", *_KEY]
    facts = {fact: str(getattr(filing.identity, fact) or "").strip() for fact in FACTS}
    lines += [f"{fact}: {value}" for fact, value in facts.items() if value]
    for exhibit in filing.exhibits:
        if any(exhibit.cells):
            lines += ["", f"exhibit {quoted(exhibit.name)} {exhibit.title.strip()}"]
            lines += _lines(model, exhibit, names)
    # A workbook's label can hold line breaks, and what follows one must not be read as a definition.
    return "".join(re.sub(r"[\r\n]", " ", line).rstrip() + "\n" for line in lines)


def _spot(cell: Cell) -> Spot:
    place = cell.address.removeprefix(f"{cell.exhibit} at ")
    bracketed = f"({cell.column})"
    return Spot(cell.exhibit, place.removesuffix(bracketed if place.endswith(bracketed) else cell.column), cell.column)


class _Names:
    """Spells operands and formulas as briefly as the reader will understand them."""

    def __init__(self, filing: Filing) -> None:
        self._spots = {address: _spot(cell) for address, cell in filing.cells.items()}
        self._ranges = Ranges(self._spots.values())

    def operand(self, address: Address, exhibit: str) -> str:
        spot = self._spots[address]
        place = spot.place
        bare = re.fullmatch(BARE_PLACE, place)
        if spot.exhibit == exhibit:
            return place if bare else quoted(place)
        return address if bare and re.fullmatch(BARE_EXHIBIT, spot.exhibit) else quoted(address)

    def formula(self, expression: Expr, exhibit: str) -> str:
        return write(self._spelled(expression, exhibit))

    def _spelled(self, expression: Expr, exhibit: str) -> Expr:
        """The expression with each operand, and each list that is a range, replaced by its spelling."""
        match expression:
            case Ref(address):
                return Ref(self.operand(address, exhibit))
            case Op() if len(terms := _terms(expression)) > MAX_FORMULA_DEPTH // 2:
                return self._spelled(Call("sum", terms), exhibit)
            case Op(operator, left, right):
                return Op(operator, self._spelled(left, exhibit), self._spelled(right, exhibit))
            case Call(function, parts):
                whole = self._range(parts, exhibit)
                return Call(function, whole or tuple(self._spelled(part, exhibit) for part in parts))
        return expression

    def _range(self, parts: tuple[Expr, ...], exhibit: str) -> tuple[Ref] | None:
        addresses = [part.address for part in parts if isinstance(part, Ref)]
        if len(addresses) < max(len(parts), _SHORTEST_RANGE):
            return None
        first, last = self._spots[addresses[0]], self._spots[addresses[-1]]
        if self._ranges.count(first, last) != len(parts) or self._ranges.between(first, last) != addresses:
            return None
        return (Ref(f"{self.operand(addresses[0], exhibit)}:{self.operand(addresses[-1], first.exhibit)}"),)


def _terms(expression: Expr) -> tuple[Expr, ...]:
    """The signed terms of `a + b - c`. A long chain nests too deep to read back, so it becomes a sum."""
    terms = []
    while isinstance(expression, Op) and expression.operator in "+-":
        terms.append(expression.right if expression.operator == "+" else negated(expression.right))
        expression = expression.left
    return (expression, *reversed(terms))


def _lines(model: Model, exhibit: Exhibit, names: _Names) -> Iterator[str]:
    for table in exhibit.tables:
        cells = [cell for row in table.rows for cell in row.cells]
        filled = {cell.column for cell in cells}
        for column in table.columns:
            if column.name in filled:
                heading = "" if column.heading.strip() == column.name.strip() else column.heading.strip()
                yield f"column {quoted(column.name)} {heading}"
        for cell in cells:
            definition = _definition(model, model.checks[cell.address], names)
            label = f"  # {cell.label.strip()}" if cell.label.strip() else ""
            yield f"{names.operand(cell.address, exhibit.name)} = {definition}{label}"


def _definition(model: Model, check: Check, names: _Names) -> str:
    cell = check.cell
    if cell.value is None:
        return "?"
    if check.status is Status.INPUT:
        return _in_full(cell, cell.value)
    if check.expression is None:
        return f"{_in_full(cell, cell.value)} {Tag.HELD}"
    formula = names.formula(check.expression, cell.exhibit)
    if check.reason == NOT_FILED:
        return f"{formula} as {_shown(cell, Decimal(0))}"
    if cell.address not in model.formulas:
        return f"{formula} -> {_in_full(cell, cell.value)} {Tag.HELD}"
    filed = f"{formula} -> {_shown(cell, cell.value)}"
    if check.status is Status.EXPLAINED:
        return f"{filed} {Tag.EXPLAINED}"
    return f"{filed} {Tag.INFERRED}" if check.origin is Origin.INFERRED else filed


def _shown(cell: Cell, value: Decimal) -> str:
    return "$" * cell.figure.currency + cell.like(value)


def _in_full(cell: Cell, value: Decimal) -> str:
    """A workbook stores more digits than it shows, and the model runs on those."""
    stored = cell.stored and cell.stored.value
    if not stored or stored == value or round_to(stored, cell.figure.places) != value:
        return _shown(cell, value)
    places = min(-int(stored.normalize().as_tuple().exponent), MAX_DIGITS - 1 - max(stored.adjusted(), 0))
    return f"{write_figure(stored, places, percent=cell.figure.percent)} as {_shown(cell, Decimal(0))}"
