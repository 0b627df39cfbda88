"""Running the model: the tree under a figure, and what changes when inputs do."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from .addresses import find_cell
from .checked import Check, Model
from .errors import TieoutError
from .expressions import Address, operands
from .figures import read_figure
from .filing import Cell
from .intervals import round_to
from .target import rates, revenue_requirement


@dataclass(frozen=True, slots=True)
class Branch:
    check: Check
    depth: int
    operands: tuple[Address, ...]
    repeated: bool
    """Its own operands were listed further up, and are not listed again."""


def explanation(model: Model, typed: str, depth: int | None = None) -> Iterator[Branch]:
    """The figure, then depth first all that it is computed from."""
    waiting = [(find_cell(model.filing, typed).address, 0)]
    opened: set[Address] = set()
    while waiting:
        address, level = waiting.pop()
        check = model.checks[address]
        used = tuple(dict.fromkeys(operands(check.expression))) if check.expression else ()
        yield Branch(check, level, used, bool(used) and address in opened)
        if address not in opened and (depth is None or level < depth):
            opened.add(address)
            waiting += [(operand, level + 1) for operand in reversed(used)]


@dataclass(frozen=True, slots=True)
class Move:
    """One figure as the model gives it before and after, to the precision that it is printed in."""

    check: Check
    before: Decimal | None
    after: Decimal | None
    """None where its formula now divides by zero."""


@dataclass(frozen=True)
class Scenario:
    model: Model
    settings: Mapping[Address, Decimal]
    moves: tuple[Move, ...]
    """The figures that change, in reading order, those that were set among them."""
    target: Move | None
    rates: tuple[Move, ...]
    """The rates that change; all of them if nothing was set."""
    blocked: tuple[Check, ...]
    """Figures that should move with the settings, but are held as filed because their formula does not give them."""
    held: tuple[Check, ...]
    """Figures under the target that are held as filed, though the filing gives a formula for them."""


def what_if(model: Model, typed: Mapping[str, str | int | Decimal], target: str | None = None) -> Scenario:
    filing = model.filing
    settings = {
        cell.address: _value(cell, str(value)) for key, value in typed.items() if (cell := find_cell(filing, key))
    }
    measure = revenue_requirement(model) if target is None else find_cell(filing, target).address
    after = model.run(settings)
    touched = model.downstream(settings)

    def move(address: Address) -> Move:
        places = filing.cells[address].figure.places
        old = model.values.get(address)
        new = after.get(address) if address in touched else old
        shown = new if new is None or address in settings else round_to(new, places)
        return Move(model.checks[address], None if old is None else round_to(old, places), shown)

    moves = {a: moved for a in filing.cells if a in touched and (moved := move(a)).before != moved.after}
    fixed = [check for a, check in model.checks.items() if a not in model.formulas and a not in settings]
    blocked = [c for c in fixed if c.expression and not touched.isdisjoint(operands(c.expression))]
    under = model.upstream(measure) if measure else set()
    return Scenario(
        model,
        settings,
        tuple(moves.values()),
        move(measure) if measure else None,
        tuple(move(address) for address in rates(model) if address in moves or not settings),
        tuple(blocked),
        tuple(check for check in fixed if check.cell.address in under and (check.formula or check.cell.value is None)),
    )


def _value(cell: Cell, typed: str) -> Decimal:
    figure = read_figure(typed)
    if figure is None or figure.value is None:
        raise TieoutError(f"{typed!r} is not a figure. Write it like 9%, 1250000 or (1,250).")
    if cell.figure.percent and not figure.percent and abs(figure.value) > 2:
        raise TieoutError(f"{cell.address} is a percentage ({cell.printed}). Write {typed}%, or the fraction.")
    return figure.value
