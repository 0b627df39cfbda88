"""A filing with a status and a formula for every figure, and what it takes to run it."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from functools import cached_property

from .expressions import Address, Expr, evaluate, operands
from .filing import Cell, Filing
from .findings import Finding
from .graph import in_dependency_order, reachable
from .intervals import Interval


class Status(StrEnum):
    AGREES = "agrees"
    EXPLAINED = "explained"
    DIFFERS = "differs"
    INPUT = "input"
    UNCHECKED = "unchecked"
    UNREADABLE = "unreadable"


class Origin(StrEnum):
    ROW = "row"
    HEADER = "header"
    LABEL = "label"
    NOTE = "note"
    WORKBOOK = "workbook"
    INFERRED = "inferred"
    REVIEWER = "reviewer"


@dataclass(frozen=True, slots=True)
class Check:
    cell: Cell
    status: Status
    origin: Origin | None = None
    formula: str | None = None
    """As printed, or for an inferred formula as tieout writes it."""
    expression: Expr | None = None
    """What was evaluated. For an explained cell, the reading that fits."""
    recomputed: Decimal | None = None
    """`expression` on its operands, to the cell's own precision."""
    reason: str | None = None
    """Why it is unchecked or unreadable, where an input comes from, or the reading that explains it."""
    literal: Decimal | None = None
    """For an explained cell, what the formula gives as printed, if it gives anything."""


@dataclass(frozen=True)
class Model:
    filing: Filing
    checks: Mapping[Address, Check]
    """One for every cell, in reading order."""
    findings: tuple[Finding, ...] = ()

    @cached_property
    def counts(self) -> Mapping[Status, int]:
        counted = Counter(check.status for check in self.checks.values())
        return {status: counted[status] for status in Status}

    @cached_property
    def formulas(self) -> Mapping[Address, Expr]:
        """The formulas that reproduce their figures, operands first. Every other figure is held as filed."""
        holding = {
            address: check.expression
            for address, check in self.checks.items()
            if check.expression is not None and check.status in (Status.AGREES, Status.EXPLAINED)
        }
        order, cyclic = in_dependency_order({address: list(operands(e)) for address, e in holding.items()})
        return {address: holding[address] for address in order if address not in cyclic}

    @cached_property
    def _users(self) -> Mapping[Address, list[Address]]:
        users: defaultdict[Address, list[Address]] = defaultdict(list)
        for address, expression in self.formulas.items():
            for operand in dict.fromkeys(operands(expression)):
                users[operand].append(address)
        return dict(users)

    @cached_property
    def _position(self) -> Mapping[Address, int]:
        return {address: position for position, address in enumerate(self.formulas)}

    def feeds(self, address: Address) -> list[Address]:
        """The figures whose formulas use this one."""
        return self._users.get(address, [])

    def operands(self, address: Address) -> list[Address]:
        """The figures that this one's formula uses; none if it is held as filed."""
        return list(dict.fromkeys(operands(self.formulas[address]))) if address in self.formulas else []

    def upstream(self, address: Address) -> set[Address]:
        """Every figure that this one is computed from, itself included."""
        return reachable([address], self.operands)

    def downstream(self, addresses: Iterable[Address]) -> set[Address]:
        """Every figure that moves with these, themselves included."""
        return reachable(addresses, self.feeds)

    @cached_property
    def values(self) -> Mapping[Address, Decimal]:
        """Every readable figure at full precision, run from the inputs."""
        values = {}
        for address, cell in self.filing.cells.items():
            if cell.value is not None:
                values[address] = cell.stored.value if cell.stored and cell.stored.value else cell.value
        for address, expression in self.formulas.items():
            try:
                values[address] = _value(expression, values)
            except (ArithmeticError, KeyError):
                continue  # Inputs shown as zero can make a divisor nil; the filed figure then stands.
        return values

    def run(self, settings: Mapping[Address, Decimal], within: Set[Address] | None = None) -> dict[Address, Decimal]:
        """The new full-precision value of each figure set, and of each one downstream of those.

        A figure whose formula then divides by zero is left out, with all that depends on it. `within`
        spares the work outside the figures of interest, and must hold all that is upstream of them.
        """
        changed = dict(settings)
        lost: set[Address] = set()
        moved = reachable(settings, lambda a: [u for u in self.feeds(a) if within is None or u in within])
        moved -= settings.keys()
        for address in sorted(moved, key=self._position.__getitem__):
            expression = self.formulas[address]
            if lost and not lost.isdisjoint(operands(expression)):
                lost.add(address)
                continue
            try:
                changed[address] = _value(expression, changed, self.values)
            except (ArithmeticError, KeyError):
                lost.add(address)
        return changed


def _value(
    expression: Expr, values: Mapping[Address, Decimal], otherwise: Mapping[Address, Decimal] | None = None
) -> Decimal:
    def look_up(address: Address) -> Interval:
        return Interval.exactly(values[address] if otherwise is None or address in values else otherwise[address])

    result = evaluate(expression, look_up)
    return result.low if result.low == result.high else +result.middle
