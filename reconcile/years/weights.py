"""How much a change matters, on one scale for dollars, loads and factors."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal
from enum import Enum, auto

from ...model.checked import Model
from ...model.expressions import Address, Ref
from ...model.filing import Cell, Filing
from ...model.wording import says_total
from .drivers import heading_of
from .pairs import Change, Matching, Pair
from .records import Bridge
from .wording import wording_of

_QUANTITY = re.compile(r"\b(?:[kmg]wh?|kva|count|hours|days)\b", re.IGNORECASE)
# What is left of its weight to a total, which only repeats its lines; to one month of a series; and to a
# figure that does not feed the bridge's target.
_TOTAL = 0.15
_MONTH = 0.05
_ASIDE = 0.02


class Unit(Enum):
    MONEY = auto()
    QUANTITY = auto()
    RATIO = auto()


def unit_of(filing: Filing, cell: Cell) -> Unit:
    if cell.figure.percent:
        return Unit.RATIO
    column = heading_of(filing, cell)
    if not cell.figure.currency and cell.figure.places < 4 and _QUANTITY.search(f"{column} {cell.label}"):
        return Unit.QUANTITY
    if cell.figure.places >= 2 and abs(cell.value or 0) < 1000:
        return Unit.RATIO
    titled = not cell.figure.currency and _QUANTITY.search(filing.exhibit_of(cell).title)
    return Unit.QUANTITY if titled else Unit.MONEY


def size_of(change: Change) -> float:
    """How far it moved. A line that appeared or vanished moved by all of itself."""
    if change.old and change.new:
        return abs(float(change.amount or 0))
    return abs(float(change.new_value or change.old_value or 0))


class Weights:
    """A weight is roughly the share of the whole that moved: 0.01 is a change worth one percent."""

    def __init__(
        self, old: Model, new: Model, matching: Matching, bridge: Bridge | None, effects: Mapping[Address, Decimal]
    ) -> None:
        self.old, self.new, self.effects = old, new, effects
        self.whole = bridge and float(max(abs(bridge.old.value or 0), abs(bridge.new.value or 0)))
        parts = (part for driver in (bridge.drivers if bridge else ()) for part in driver.inputs)
        self.losses = {part.cell.address: part.amount for part in parts if part.new is None}
        self.largest: defaultdict[object, float] = defaultdict(float)
        self.units: dict[tuple[bool, Address], Unit] = {}
        for pair in matching.pairs:
            for change in pair.changes if pair.matched else ():
                size = abs(float(change.new_value or 0))
                for key in self._scales(change):
                    self.largest[key] = max(self.largest[key], size)

    def model_of(self, change: Change) -> Model:
        return self.new if change.new else self.old

    def unit(self, change: Change) -> Unit:
        key = bool(change.new), change.cell.address
        if key not in self.units:
            self.units[key] = unit_of(self.model_of(change).filing, change.cell)
        return self.units[key]

    def effect(self, change: Change) -> Decimal | None:
        return (self.effects if change.new else self.losses).get(change.cell.address)

    def is_derived(self, change: Change) -> bool:
        """Whether it only passes on other lines. The total of a line's own months does not."""
        model, cell = self.model_of(change), change.cell
        if cell.address not in model.formulas:
            return says_total(cell.label) and model.checks[cell.address].status != "input"
        if isinstance(model.formulas[cell.address], Ref) or self.whole:
            return True
        own = {other.address for other in model.filing.row_of(cell).cells}
        return says_total(cell.label) or not own.issuperset(model.upstream(cell.address))

    def of(self, pair: Pair, change: Change) -> float:
        effect = self.effect(change)
        if self.whole and effect is not None:
            return abs(float(effect)) / self.whole * (_TOTAL if self.is_derived(change) else 1)
        weight = self._share(pair, change) * (_ASIDE if self.whole else 1)
        heading = heading_of(self.model_of(change).filing, change.cell)
        if wording_of(change.cell.label).only_dates or wording_of(heading).only_dates:
            return weight * _MONTH
        return weight * (_TOTAL if self.unit(change) is not Unit.RATIO and self.is_derived(change) else 1)

    def _scales(self, change: Change) -> tuple[object, ...]:
        cell, unit = change.cell, self.unit(change)
        return unit, (cell.exhibit, unit), (cell.exhibit, cell.table), (cell.exhibit, cell.table, cell.column)

    def _share(self, pair: Pair, change: Change) -> float:
        moved, unit = size_of(change), self.unit(change)
        own = max(abs(float(change.old_value or 0)), abs(float(change.new_value or 0)))
        if not moved:
            return 0.0
        in_filing, in_exhibit, in_table, in_column = (max(self.largest[key], own) for key in self._scales(change))
        if unit is Unit.MONEY:
            # Halfway between the two, so that a small schedule with its own rate is not lost beside a large one.
            return moved / math.sqrt(in_filing * (in_exhibit if self.largest[change.cell.exhibit, unit] else in_filing))
        if unit is Unit.QUANTITY:
            return moved / in_column / 2
        # A factor matters as much as the line that it applies to.
        line = max(abs(float(other.new_value or other.old_value or 0)) for other in pair.changes)
        return moved / own * (min(line / in_table, 1) if line > own else 0.2)
