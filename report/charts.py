"""The two charts, as rows with a bar each. They are tables, so that they print and can be read aloud."""

from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate

from ..model.checked import Model
from ..model.expressions import Address, Call, Expr, Op, Ref
from ..model.filing import Cell, Filing
from ..reconcile.years.records import Bridge, Driver
from .phrases import name_of, place, signed

_MOST_PARTS = 18
_DOMINANT = Decimal("0.5")
"""A part larger than this share of the whole says little until it is opened up."""


@dataclass(frozen=True, slots=True)
class Bar:
    label: str
    text: str
    style: str
    """`total`, `up` or `down`."""
    left: float
    width: float
    """In hundredths of the chart, as is `left`."""
    cell: Cell | None = None
    share: str = ""
    driver: Driver | None = None


def _placed(start: Decimal, end: Decimal, low: Decimal, high: Decimal) -> tuple[float, float]:
    span = (high - low) or 1
    return round(float(100 * (min(start, end) - low) / span), 2), round(float(100 * abs(end - start) / span), 2)


def waterfall(bridge: Bridge) -> list[Bar]:
    """From the old figure to the new. The two ends are ticks: bars from nil would dwarf the steps."""
    start = (bridge.new.value or Decimal(0)) - bridge.amount
    levels = list(accumulate((driver.amount for driver in bridge.drivers), initial=start))
    low, high = min(levels), max(levels)

    def end(label: str, level: Decimal) -> Bar:
        return Bar(label, bridge.new.like(level), "total", *_placed(level, level, low, high))

    steps = [
        Bar(
            driver.name,
            signed(bridge.new, driver.amount, bridge.places),
            "down" if driver.amount < 0 else "up",
            *_placed(level, level + driver.amount, low, high),
            driver=driver,
        )
        for driver, level in zip(bridge.drivers, levels, strict=False)
    ]
    return [end("Prior filing", start), *steps, end("This filing", levels[-1])]


def make_up(model: Model, target: Address) -> list[Bar]:
    """The amounts that add up to the target, largest first. Nothing if its formula is not a sum."""
    filing, total = model.filing, model.filing.cells[target]
    parts = [(filing.cells[a], sign * (filing.cells[a].value or Decimal(0))) for a, sign in _parts(model, target)]
    parts = sorted((part for part in parts if part[1]), key=lambda part: -part[1])
    if len(parts) < 2 or not total.value:
        return []
    whole = total.value
    labels = _told_apart(filing, [cell for cell, _ in parts])
    rows: list[tuple[str, Decimal, Cell | None]] = [
        (label, amount, cell) for label, (cell, amount) in zip(labels, parts, strict=True)
    ]
    if len(rows) > _MOST_PARTS:
        kept = sorted(rows, key=lambda row: -abs(row[1]))[: _MOST_PARTS - 1]
        rest = sum(row[1] for row in rows) - sum(row[1] for row in kept)
        others = f"{len(rows) - len(kept):,} smaller amounts"
        rows = [*sorted(kept, key=lambda row: -row[1]), (others, Decimal(rest), None)]
    if rounding := whole - sum(row[1] for row in rows):
        rows.append(("Rounding", rounding, None))
    nil = Decimal(0)
    low, high = min(nil, *(row[1] for row in rows)), max(nil, *(row[1] for row in rows))
    return [
        Bar(
            label,
            total.like(amount),
            "down" if amount < 0 else "up",
            *_placed(nil, amount, low, high),
            cell=cell,
            share=f"{round(100 * amount / whole, 1) + 0:,}%".replace("-", "−"),
        )
        for label, amount, cell in rows
    ]


def _told_apart(filing: Filing, cells: list[Cell]) -> list[str]:
    """Each figure's label; where two share it, with the column's heading, and then with the line."""
    labels = [cell.label for cell in cells]
    for longer in [name_of(filing, c) for c in cells], [f"{c.label} ({place(c)})" for c in cells]:
        counts = Counter(labels)
        labels = [own if own and counts[own] == 1 else new for own, new in zip(labels, longer, strict=True)]
    return labels


def _parts(model: Model, target: Address) -> list[tuple[Address, int]]:
    cells = model.filing.cells

    def size(address: Address) -> Decimal:
        return abs(cells[address].value or Decimal(0))

    parts = _added_in(model, target) or []
    while parts:
        address, sign = largest = max(parts, key=lambda part: size(part[0]))
        inner = _added_in(model, address)
        dominant = size(address) > _DOMINANT * size(target)
        # Twelve months of one line are no more telling than their total.
        if not (inner and dominant) or len({cells[a].label for a, _ in inner}) == 1:
            break
        parts.remove(largest)
        parts += [(term, sign * own) for term, own in inner]
    return parts


def _added_in(model: Model, address: Address) -> list[tuple[Address, int]] | None:
    """The terms of the sum that gives this figure, looking through lines that only copy it."""
    sign = 1
    while address in model.formulas and (terms := _terms(model.formulas[address], sign)):
        if len(terms) > 1:
            return terms
        address, sign = terms[0]
    return None


def _terms(expression: Expr, sign: int) -> list[tuple[Address, int]] | None:
    match expression:
        case Ref(address):
            return [(address, sign)]
        case Op("+" | "-" as operator, left, right):
            found = [_terms(left, sign), _terms(right, sign if operator == "+" else -sign)]
        case Call("sum" | "neg" as function, arguments):
            found = [_terms(argument, -sign if function == "neg" else sign) for argument in arguments]
        case Call("round", (argument, _)):
            return _terms(argument, sign)
        case _:
            return None
    return None if None in found else [term for terms in found for term in terms or ()]
