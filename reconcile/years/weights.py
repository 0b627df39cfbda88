"""How much a change matters, on one scale for dollars, loads and factors."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal
from enum import Enum, auto

from ...model.checked import Model, Status
from ...model.expressions import Address, Ref
from ...model.filing import Cell, Filing
from .pairs import Change, Matching, Pair
from .records import Bridge
from .traits import magnitude
from .wording import wording_of

_SUMS_UP = re.compile(r"\b(?:(?:sub-?)?totals?|net)\b", re.IGNORECASE)
_QUANTITY = re.compile(r"\b(?:[kmg]wh?|kva|count|hours|days)\b", re.IGNORECASE)
# What is left of its weight to a total, which only repeats its lines; to one month of a series; and to a
# figure that does not feed the bridge's target.
_TOTAL = 0.15
_MONTH = 0.05
_ASIDE = 0.02
# Dollars are set against the largest amount in the filing, and these against less, so they are marked down.
_LOAD = 0.5
_BARE_FACTOR = 0.2


class Unit(Enum):
    MONEY = auto()
    QUANTITY = auto()
    RATIO = auto()


def unit_of(filing: Filing, cell: Cell) -> Unit:
    shown, small = cell.figure, magnitude(cell.value) < 1000
    if shown.percent or (small and shown.places >= 4):
        return Unit.RATIO
    if not shown.currency and _measure(filing, cell):
        return Unit.QUANTITY
    return Unit.RATIO if small and shown.places >= 2 else Unit.MONEY


def _measure(filing: Filing, cell: Cell) -> str | None:
    """`kwh`, `mw` or the like."""
    exhibit = filing.exhibit_of(cell)
    for text in (filing.heading_of(cell), cell.label, exhibit.title):
        if "$" not in text and (named := _QUANTITY.search(text)):
            return named[0].casefold()
    return None


def size_of(change: Change) -> float:
    """How far it moved. A line that appeared or vanished moved by all of itself."""
    if change.old and change.new:
        return magnitude(change.amount)
    return magnitude(change.new_value or change.old_value)


class Weights:
    """A weight is roughly the share of the whole that moved: 0.01 is a change worth one percent."""

    def __init__(
        self, old: Model, new: Model, matching: Matching, bridge: Bridge | None, effects: Mapping[Address, Decimal]
    ) -> None:
        self.old, self.new, self.effects = old, new, effects
        self.target = bridge and bridge.new.address
        self.whole = bridge and max(magnitude(bridge.old.value), magnitude(bridge.new.value))
        parts = (part for driver in (bridge.drivers if bridge else ()) for part in driver.inputs)
        self.losses = {part.cell.address: part.amount for part in parts if part.new is None}
        self.bottom_lines = {pair.line.exhibit: pair for pair in matching.pairs if pair.matched}
        self.priced = [{c.exhibit for c in m.filing.cells.values() if c.figure.currency} for m in (old, new)]
        self.largest: defaultdict[object, float] = defaultdict(float)
        self.units: dict[tuple[bool, Address], Unit] = {}
        for change in (change for pair in matching.pairs for change in pair.changes):
            for key in self._scales(change):
                self.largest[key] = max(self.largest[key], magnitude(change.new_value))
            if change.old:
                was = Change(change.old, ())
                for key in self._scales(was)[1:]:
                    self.largest[key] = max(self.largest[key], magnitude(was.old_value))

    def model_of(self, change: Change) -> Model:
        return self.new if change.new else self.old

    def unit(self, change: Change) -> Unit:
        key = bool(change.new), change.cell.address
        if key not in self.units:
            cell, priced = change.cell, self.priced[key[0]]
            unit = unit_of(self.model_of(change).filing, cell)
            # Where other sheets print dollar signs, one with none is a sheet of sales or loads.
            counts = unit is Unit.MONEY and priced and cell.exhibit not in priced
            self.units[key] = Unit.QUANTITY if counts else unit
        return self.units[key]

    def effect(self, change: Change) -> Decimal | None:
        return (self.effects if change.new else self.losses).get(change.cell.address)

    def is_derived(self, change: Change) -> bool:
        """Whether it only passes on other lines. The total of a line's own months does not."""
        model, cell = self.model_of(change), change.cell
        if cell.address not in model.formulas:
            is_input = model.checks[cell.address].status is Status.INPUT
            return self.effect(change) is None and not is_input and _SUMS_UP.search(cell.label) is not None
        if isinstance(model.formulas[cell.address], Ref) or self.whole:
            return True
        own = [other.address for other in model.filing.row_of(cell).cells]
        used = {*model.operands(cell.address), *model.operands(own[0])}
        return _SUMS_UP.search(cell.label) is not None or not used.issubset(own)

    def of(self, pair: Pair, change: Change) -> float:
        effect = self.effect(change)
        if self.whole and effect is not None:
            return abs(float(effect)) / self.whole * (_TOTAL if self.is_derived(change) else 1)
        weight = self._share(pair, change) * (_ASIDE if self.whole else 1)
        heading = self.model_of(change).filing.heading_of(change.cell)
        if wording_of(change.cell.label).only_dates or wording_of(heading).only_dates:
            return weight * _MONTH
        if self.unit(change) is Unit.RATIO or not self.is_derived(change):
            return weight
        if not pair.matched:
            return weight * _TOTAL**2
        return weight if self.bottom_lines[pair.line.exhibit] is pair else weight * _TOTAL

    def _scales(self, change: Change) -> tuple[object, ...]:
        """What it is measured against: its unit in the filing, that in its exhibit, and its whole table."""
        cell, unit = change.cell, self.unit(change)
        exhibit = bool(change.new), cell.exhibit
        measure = _measure(self.model_of(change).filing, cell) if unit is Unit.QUANTITY else None
        return unit, (exhibit, unit, measure), (exhibit, cell.table)

    def _share(self, pair: Pair, change: Change) -> float:
        moved, unit = size_of(change), self.unit(change)
        if not moved:
            return 0.0
        own = max(magnitude(change.old_value), magnitude(change.new_value))
        in_filing, in_exhibit, in_table = (max(self.largest[key], own) for key in self._scales(change))
        if unit is Unit.MONEY:
            # Between the two, so that a small schedule with a rate of its own is not lost beside a large one.
            return moved / math.sqrt(in_filing * in_exhibit)
        if unit is Unit.QUANTITY:
            return moved / in_exhibit * _LOAD
        # A factor matters as much as the line that it applies to.
        line = max(magnitude(other.new_value or other.old_value) for other in pair.changes)
        return moved / own * (min(line / in_table, 1) if line > own else _BARE_FACTOR)
