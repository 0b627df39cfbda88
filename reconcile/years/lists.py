"""The lists that a change report keeps apart, and the leading items drawn from them all."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from ...model.checked import Model, Status
from ...model.expressions import operands
from ...model.findings import Finding, Kind
from .drivers import is_allocator
from .fixed import is_fixed
from .methods import Switch, switches
from .pairs import Change, Matching, Pair
from .records import Item, Topic
from .sentences import CHECK_ORIGINAL, figure, is_shaky, name_of, went
from .signs import swings
from .traits import citations_in, is_telling, magnitude
from .weights import Unit, Weights, size_of
from .wording import wording_of

_LEADING = 20
_LEADING_FROM_ONE_COLUMN = 5
_MATERIAL = 0.005
_JUMP_PERCENT = {Unit.MONEY: 25, Unit.QUANTITY: 25, Unit.RATIO: 10}
# A change of method or of a fixed input needs authority whatever its size, so it leads the changed figures.
_BONUS = {Topic.FIXED_INPUT: 1.0, Topic.FORMULA: 0.5, Topic.UNMOVED: 0.005, Topic.CITATION: 0.005}
_CODES = {
    Topic.FIXED_INPUT: "fixed-input-changed",
    Topic.FORMULA: "formula-changed",
    Topic.CITATION: "citation-changed",
    Topic.ALLOCATOR: "allocator-changed",
    Topic.ADDED: "line-added",
    Topic.DROPPED: "line-dropped",
    Topic.JUMP: "unusual-jump",
    Topic.UNMOVED: "figure-unmoved",
}


@dataclass(frozen=True, slots=True)
class Entry:
    """An item, with what it takes to rank it and to make a finding of it."""

    item: Item
    weight: float
    same: Hashable
    """Entries of one topic that share this say the same thing, and are joined."""
    asks: bool = False
    """It is worth a question to the utility."""
    otherwise: Decimal | None = None


class Lists:
    def __init__(self, old: Model, new: Model, matching: Matching, weights: Weights, *, new_data: bool) -> None:
        """`new_data` says that the two rest on different years' books, so that figures ought to move."""
        self.old, self.new, self.matching, self.weights = old, new, matching, weights
        # If nothing at all moved, that is one filing given twice and not a stale figure.
        self.new_data = new_data and any(change.moved for _, change in matching.by_new.values())
        found = [self._switch(switch) for switch in switches(old, new, matching)]
        self.switched = {entry.item.change.cell.address for entry in found if entry.item.topic is Topic.ALLOCATOR}
        paired = [exhibit for exhibit in matching.exhibits if exhibit.old and exhibit.new]
        shared = {exhibit.old for exhibit in paired}, {exhibit.new for exhibit in paired}
        self.damaged = [_facing_damage(model, matching, side) for side, model in enumerate((new, old))]
        for pair in matching.pairs:
            if pair.matched:
                found += self._figures(pair)
            elif pair.line.exhibit in shared[bool(pair.new)]:
                found.append(self._line(pair))
        self.entries = _joined(found)

    def items(self) -> tuple[Item, ...]:
        topics = list(Topic)
        apart = (entry.item for entry in self.entries if entry.item.topic is not Topic.FIGURE)
        return tuple(sorted(apart, key=lambda item: topics.index(item.topic)))

    def leading(self) -> tuple[Item, ...]:
        """No figure twice, and no one column crowding out the rest."""
        leading: dict[tuple[bool, str], Item] = {}
        used: Counter[Hashable] = Counter()
        for entry in self.entries:
            item, cell = entry.item, entry.item.change.cell
            column = cell.exhibit, cell.table, cell.column, item.pair.matched
            crowded = item.effect is None and used[column] >= _LEADING_FROM_ONE_COLUMN
            if entry.weight and len(leading) < _LEADING and not crowded:
                used[column] += 1
                leading.setdefault((bool(item.change.new), cell.address), item)
        return tuple(leading.values())

    def findings(self) -> Iterator[Finding]:
        for entry in self.entries:
            if entry.asks:
                yield self._finding(entry)

    def _finding(self, entry: Entry) -> Finding:
        item, change = entry.item, entry.item.change
        cell = change.new[0] if change.new else None
        sides = (self.old, change.old), (self.new, change.new)
        shaky = any(is_shaky(model.filing, other) for model, cells in sides for other in cells)
        return Finding(
            _CODES[item.topic],
            Kind.CHANGE,
            item.message if cell else f"{item.message} It stood at {change.cell.address}.",
            cell.address if cell else None,
            cell.source if cell else None,
            change.new_value if entry.otherwise is not None else None,
            entry.otherwise,
            reading=CHECK_ORIGINAL if shaky else None,
            related=tuple(other.address for other in item.repeats) if cell else (),
            corrections=((cell.address, entry.otherwise),) if cell and entry.otherwise is not None else (),
            subject="" if cell else change.cell.address,
        )

    def _entry(self, topic: Topic, message: str, pair: Pair, change: Change, *, asks: bool = False) -> Entry:
        weight = self.weights.of(pair, change) + _BONUS.get(topic, 0)
        item = Item(topic, message, pair, change, self.weights.effect(change))
        values = (abs(change.old_value or 0), abs(change.new_value or 0))
        # Two depreciation rates can go from 2.00 to 2.50 and still be two changes.
        repeats = any(map(is_telling, change.old + change.new)) and topic is not Topic.SIGN
        return Entry(item, weight, values if repeats else (bool(change.new), change.cell.address), asks)

    def _switch(self, switch: Switch) -> Entry:
        entry = self._entry(switch.topic, switch.message, switch.pair, switch.change, asks=True)
        cell, weight = switch.change.cell, entry.weight + 0.5 * (switch.topic is Topic.ALLOCATOR)
        # One citation copied down a column replaces a different one on every line.
        same = cell.exhibit, switch.now, switch.topic is Topic.CITATION or switch.was
        otherwise = None if switch.otherwise is None else round(switch.otherwise, cell.figure.places + 2)
        return replace(entry, weight=weight, same=same, otherwise=otherwise)

    def _line(self, pair: Pair) -> Entry:
        change = max(pair.changes, key=size_of)
        cell, filing = change.cell, self.weights.model_of(change).filing
        amount = figure((cell,), cell.value)
        if pair.new:
            topic, message = Topic.ADDED, f"{name_of(filing, cell)}, {amount}, is not in the old filing."
        else:
            topic = Topic.DROPPED
            message = f"{name_of(filing, cell)}, {amount} in the old filing, is not in the new one."
        entry = self._entry(topic, message, pair, change)
        if filing.table_of(cell).damaged and not any(len(word) > 2 and word.isalpha() for word in cell.label.split()):
            return replace(entry, weight=0.0)
        # Where the other filing's table is garbled, the line may only have been lost in conversion.
        lost = cell.exhibit in self.damaged[bool(pair.new)]
        asks = entry.weight >= _MATERIAL and not lost and not self._only_totals(pair)
        # The months or years cut from a schedule are one item.
        place = (cell.exhibit, cell.table) if wording_of(cell.label).only_dates else cell.address
        return replace(entry, asks=asks, same=(bool(pair.new), place))

    def _only_totals(self, pair: Pair) -> bool:
        return all(self.weights.is_derived(change) for change in pair.changes if size_of(change))

    def _figures(self, pair: Pair) -> Iterator[Entry]:
        """A matched line's fixed inputs and allocators, and its weightiest change in each unit."""
        ordinary: defaultdict[Unit, list[Change]] = defaultdict(list)
        for change in pair.changes:
            if not change.moved or change.cell.address in self.switched:
                continue
            if is_fixed(self.new, change.cell) and not pair.doubtful:
                message = f"{went(self.new.filing, change)}. A formula rate normally holds this input fixed."
                entry = self._entry(Topic.FIXED_INPUT, message, pair, change, asks=True)
                yield replace(entry, otherwise=change.old_value)
            elif is_allocator(self.new.filing, change.cell):
                entry = self._entry(Topic.ALLOCATOR, f"{went(self.new.filing, change)}.", pair, change)
                yield replace(entry, same=(change.old_value, change.new_value))
            else:
                ordinary[self.weights.unit(change)].append(change)
        for changes in ordinary.values():
            yield self._ordinary(pair, max(changes, key=lambda change: self.weights.of(pair, change)))
        if pair.sign_flipped:
            change = max((c for c in pair.changes if c.sign_flipped), key=lambda c: magnitude(c.new_value))
            message = f"{pair.line.label} is now entered with the opposite sign. Its changes allow for that."
            yield replace(self._entry(Topic.SIGN, message, pair, change), weight=0.0)
        if self.new_data and not pair.doubtful:
            yield from self._unmoved(pair)

    def _ordinary(self, pair: Pair, change: Change) -> Entry:
        entry = self._entry(Topic.FIGURE, f"{went(self.new.filing, change)}.", pair, change)
        unit, percent = self.weights.unit(change), change.percent
        derived = self.weights.is_derived(change) and (unit is not Unit.RATIO or bool(self.weights.whole))
        if change.cell.address == self.weights.target:
            return replace(entry, weight=math.inf)
        if derived and self.weights.whole:
            return replace(entry, weight=0.0)
        jumped = percent is None or abs(percent) >= _JUMP_PERCENT[unit]
        expected = swings(pair.line.label) and "net" not in wording_of(pair.line.label).words
        if jumped and entry.weight >= _MATERIAL and not (derived or expected or pair.doubtful):
            return replace(entry, item=replace(entry.item, topic=Topic.JUMP), asks=True)
        return entry

    def _unmoved(self, pair: Pair) -> Iterator[Entry]:
        for change in pair.changes:
            if change.amount == 0 and is_telling(change.cell) and (why := self._should_move(pair, change)):
                name, amount = name_of(self.new.filing, change.cell), figure(change.new, change.new_value)
                entry = self._entry(Topic.UNMOVED, f"{name} is {amount} in both years, {why}.", pair, change, asks=True)
                # A table that was not brought up to date is one finding, not one for each line.
                yield replace(entry, same=(pair.line.exhibit, pair.line.table, why))
                return

    def _should_move(self, pair: Pair, change: Change) -> str | None:
        cell = change.cell
        check = self.new.checks[cell.address]
        dated = wording_of(cell.label).years or wording_of(self.new.filing.heading_of(cell)).years
        if self.weights.unit(change) is Unit.RATIO and check.status is not Status.DIFFERS:
            return None
        if check.status is Status.DIFFERS and check.expression is not None:
            moved = any(self.matching.by_new[address][1].moved for address in operands(check.expression))
            return "though the figures that it is computed from moved" if moved else None
        if cell.address in self.new.formulas or (dated and change.old[0].label == cell.label != ""):
            return None
        if citations_in(pair.line.row.reference):
            return "though it is cited to another year's Form 1"
        computed = check.status is Status.UNCHECKED and check.formula is not None
        return f'though it is computed, by "{check.formula}"' if computed else None


def _facing_damage(other: Model, matching: Matching, side: int) -> set[str | None]:
    """The exhibits of one side whose counterparts in the `other` filing have a garbled table."""
    garbled = {e.name for e in other.filing.exhibits if any(table.damaged for table in e.tables)}
    names = ((exhibit.old, exhibit.new) for exhibit in matching.exhibits)
    return {both[side] for both in names if both[1 - side] in garbled}


def _joined(entries: Iterable[Entry]) -> list[Entry]:
    """Weightiest first, with each repeat folded into the entry that it repeats."""
    figures = (Topic.FIGURE, Topic.JUMP)
    groups: defaultdict[Hashable, list[Entry]] = defaultdict(list)
    for entry in entries:
        groups[entry.item.topic in figures or entry.item.topic, entry.same].append(entry)
    joined = []
    for group in groups.values():
        first = max(group, key=lambda entry: (entry.weight == math.inf, entry.asks, entry.weight))
        repeats = tuple(entry.item.change.cell for entry in group if entry is not first)
        message = first.item.message
        if first.item.pair.doubtful:
            message += " The match of the two lines is doubtful."
        if repeats:
            message += f" So too for {len(repeats)} more figure{'s' * (len(repeats) > 1)}."
        joined.append(replace(first, item=replace(first.item, message=message, repeats=repeats)))
    return sorted(joined, key=lambda entry: -entry.weight)
