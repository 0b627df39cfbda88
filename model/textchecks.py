"""Running a model file from its inputs, and giving each of its figures a status."""

from collections.abc import Mapping
from decimal import Decimal

from .checked import Check, Origin, Status
from .expressions import Address, Expr, evaluate
from .figures import Figure
from .filing import Cell
from .intervals import Interval, round_to
from .limits import MAX_DIGITS
from .textlines import Definition, Mistake, excerpt, in_style
from .textsyntax import NOT_FILED, Tag

_HELD = "held as filed"


class _NoResult(Exception):
    """Says why, as the end of a sentence that begins "its formula"."""


def _result(expression: Expr, known: Mapping[Address, Interval]) -> Interval:
    try:
        result = evaluate(expression, known.__getitem__)
    except KeyError as missing:
        raise _NoResult(f"uses {missing.args[0]}, which has no value") from None
    except ZeroDivisionError:
        raise _NoResult("divides by zero, or by what could be zero") from None
    except ArithmeticError:
        result = None
    if result is None or max(result.low.copy_abs(), result.high.copy_abs()) >= 10**MAX_DIGITS:
        raise _NoResult(f"gives over {MAX_DIGITS} digits")
    return result


def _value(expression: Expr, known: Mapping[Address, Interval]) -> Decimal:
    """Rounded as Model.values rounds it, so that a cell shows the same result as a what-if."""
    result = _result(expression, known)
    return result.low if result.low == result.high else +result.middle


def _usual_style(value: Decimal) -> Figure:
    size = value.copy_abs()
    return Figure("", None, 0 if size >= 1000 else 2 if size >= 10 else 4 if size >= 1 else 6)


class Run:
    """Each formula is run twice: on exact values for its result, and on what is filed for its status."""

    def __init__(self, definitions: Mapping[Address, Definition]) -> None:
        self._definitions = definitions
        self.figures = {address: d.figure for address, d in definitions.items() if d.figure}
        """What each cell shows: its filed figure or, where there is none, its result."""
        self.formulas: dict[Address, Expr] = {}
        """Those that run, operands first."""
        self._exact: dict[Address, Interval] = {}
        self._filed: dict[Address, Interval] = {}
        self._results: dict[Address, Interval] = {}
        self._obstacles: dict[Address, str] = {}
        for address, figure in self.figures.items():
            if figure.value is not None:
                self._exact[address] = Interval.exactly(definitions[address].stored or figure.value)
                self._filed[address] = Interval.shown_as(figure.value, figure.places)

    def compute(self, address: Address, expression: Expr) -> None:
        """Its operands must have been computed. Where it has no result, its filed figure is held."""
        definition = self._definitions[address]
        try:
            value = _value(expression, self._exact)
        except _NoResult as why:
            if definition.figure is None:
                cause = f"the formula of {excerpt(definition.spot.place)} {why}"
                raise Mistake(cause, "Mend the formula or its inputs.") from None
            self._obstacles[address] = f"{_HELD}: its formula {why}"
            return
        self.formulas[address] = expression
        self._exact[address] = Interval.exactly(value)
        if definition.figure is None:
            self.figures[address] = in_style(value, definition.style or _usual_style(value))
        self._compare(address, expression)

    def _compare(self, address: Address, expression: Expr) -> None:
        try:
            result = self._results[address] = _result(expression, self._filed)
        except _NoResult as why:
            self._obstacles[address] = f"on the filed figures, its formula {why}"
            return
        # A result with no filed figure was never rounded and passes on just its operands' rounding.
        filed = self._filed.get(address, result)
        self._filed[address] = result.overlap(filed) or filed

    def check(self, cell: Cell, expression: Expr | None) -> Check:
        definition = self._definitions[cell.address]
        if cell.value is None:
            return Check(cell, Status.UNREADABLE, reason="the model gives no figure")
        if expression is None:
            return Check(cell, Status.UNCHECKED, reason=_HELD) if definition.tag else Check(cell, Status.INPUT)
        origin = Origin.INFERRED if definition.tag is Tag.INFERRED else Origin.REVIEWER
        status, recomputed, reason = self._verdict(cell, definition, expression)
        return Check(cell, status, origin, definition.formula, expression, recomputed, reason)

    def _verdict(
        self, cell: Cell, definition: Definition, expression: Expr
    ) -> tuple[Status, Decimal | None, str | None]:
        if definition.figure is None:
            return Status.UNCHECKED, cell.value, NOT_FILED
        if definition.tag is Tag.HELD:
            return Status.UNCHECKED, None, self._why_held(cell, expression)
        if cell.address in self._obstacles:
            return Status.UNCHECKED, None, self._obstacles[cell.address]
        result = self._results[cell.address]
        if not result.meets(self._filed[cell.address]):
            return Status.DIFFERS, round_to(result.middle, cell.figure.places), None
        if definition.tag is Tag.EXPLAINED:
            return Status.EXPLAINED, cell.value, "the formula that the filing prints fails, and this one fits"
        return Status.AGREES, cell.value, None

    def _why_held(self, cell: Cell, expression: Expr) -> str:
        try:
            return f"{_HELD}: its formula gives {cell.like(_value(expression, self._exact))}"
        except _NoResult as why:
            return f"{_HELD}: its formula {why}"
