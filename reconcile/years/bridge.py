"""From last year's figure to this year's, by driver and down to single inputs."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from ...model.checked import Model, Status
from ...model.expressions import Address, Expr, evaluate, operands
from ...model.graph import in_dependency_order
from ...model.intervals import Interval, round_to
from .drivers import NOT_ATTRIBUTED, OTHER, ROUNDING, driver_of
from .pairs import Matching
from .records import Bridge, Contribution, Driver
from .slopes import movement, terms_of

_ZERO = Decimal(0)


@dataclass(frozen=True, slots=True)
class _Step:
    """One figure's change, taken apart by its formula."""

    slopes: Mapping[Address, Decimal]
    dropped: Mapping[Address, Decimal]
    """What the loss of each old operand did to it."""
    unexplained: Decimal
    why: str


class Bridges:
    """Builds bridges between two models, sharing the work among them."""

    def __init__(self, old: Model, new: Model, matching: Matching) -> None:
        self.old, self.new, self.matching = old, new, matching
        # A formula that does not give its figure is followed too, and its gap is shown as not attributed.
        formulas = {a: c.expression for a, c in new.checks.items() if c.expression and c.status is Status.DIFFERS}
        formulas |= new.formulas
        order, cyclic = in_dependency_order({a: list(operands(e)) for a, e in formulas.items()})
        self.formulas = {address: formulas[address] for address in reversed(order) if address not in cyclic}
        self.steps: dict[Address, _Step | None] = {}

    def obstacle(self, target: Address) -> str | None:
        """Why the figure cannot be bridged, if it cannot."""
        _, change = self.matching.by_new[target]
        if len(change.old) != 1 or len(change.new) != 1:
            return f"The change in {target} cannot be bridged: it has no counterpart in the old filing."
        if change.amount is None:
            return f"The change in {target} cannot be bridged: it is unreadable in one filing."
        if self._step(target) is None:
            return f"The change in {target} cannot be bridged: its formula cannot be followed in both filings."
        return None

    def build(self, target: Address) -> tuple[Bridge, dict[Address, Decimal]]:
        """The bridge, and the part in it of every new figure that it passes through."""
        reach: defaultdict[Address, defaultdict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
        reach[target][OTHER] = Decimal(1)
        parts: defaultdict[str, list[Contribution]] = defaultdict(list)
        for address in self.formulas:
            if address in reach and (step := self._step(address)):
                self._pass_down(address, step, reach, parts)
        effects = {address: sum(slopes.values()) * self._moved(address) for address, slopes in reach.items()}
        for address, slopes in reach.items():
            if self._step(address) is None and not self._only_rounding(address):
                for driver, slope in slopes.items():
                    parts[driver].append(self._contribution(address, slope * self._moved(address)))
        change = self.matching.by_new[target][1]
        amount, places = change.amount or _ZERO, _places(change.cell.figure.places)
        return Bridge(change.old[0], change.cell, amount, places, _drivers(parts, amount, places)), effects

    def _pass_down(
        self,
        address: Address,
        step: _Step,
        reach: defaultdict[Address, defaultdict[str, Decimal]],
        parts: defaultdict[str, list[Contribution]],
    ) -> None:
        for above, slope in reach[address].items():
            for operand, own in step.slopes.items():
                reach[operand][driver_of(self.new.filing, self.new.filing.cells[operand], above)] += slope * own
            for operand, amount in step.dropped.items():
                cell = self.old.filing.cells[operand]
                part = Contribution(cell, cell.value, None, slope * amount, "no longer in the filing")
                parts[driver_of(self.old.filing, cell, above)].append(part)
        if step.unexplained:
            part = self._contribution(address, sum(reach[address].values()) * step.unexplained)
            parts[NOT_ATTRIBUTED].append(replace(part, note=step.why))

    def _only_rounding(self, address: Address) -> bool:
        """A figure that is the same in both, but that one filing lets us compute to more digits."""
        change = self.matching.by_new[address][1]
        computed = address in self.new.formulas or any(c.address in self.old.formulas for c in change.old)
        return computed and change.amount == 0

    def _contribution(self, address: Address, amount: Decimal) -> Contribution:
        check, change = self.new.checks[address], self.matching.by_new[address][1]
        if self._was(address) is None:
            return Contribution(check.cell, None, check.cell.value, amount, "not in the old filing")
        note = None if check.status is Status.INPUT else "taken as filed, and not traced further"
        return Contribution(check.cell, change.old_value, check.cell.value, amount, note)

    def _was(self, address: Address) -> Decimal | None:
        """Last year's value at full precision, in this year's sign convention."""
        change = self.matching.by_new[address][1]
        if len(change.new) != 1 or change.old_value is None:
            return None
        total = sum((self.old.values[cell.address] for cell in change.old), _ZERO)
        return -total if change.sign_flipped else total

    def _moved(self, address: Address) -> Decimal:
        return self.new.values[address] - (self._was(address) or _ZERO)

    def _step(self, address: Address) -> _Step | None:
        if address not in self.steps:
            try:
                self.steps[address] = self._take_apart(address)
            except ArithmeticError:
                self.steps[address] = None
        return self.steps[address]

    def _take_apart(self, address: Address) -> _Step | None:
        expression, was, now = self.formulas.get(address), self._was(address), self.new.values
        if expression is None or was is None or not all(a in now for a in (address, *operands(expression))):
            return None
        change = self.matching.by_new[address][1]
        earlier = self.old.formulas.get(change.old[0].address) if len(change.old) == 1 else None
        known = {a: value for a in operands(expression) if (value := self._was(a)) is not None}
        missing = set(operands(expression)) - known.keys()
        if missing and earlier is None:
            return None
        # A new term of a sum was zero last year. A new factor was not, so it is held still.
        held = missing - dict(terms_of(expression)).keys()
        before = {a: now[a] if a in held else _ZERO for a in missing} | known
        moved = movement(expression, before, now)
        dropped = self._dropped(earlier, -1 if change.sign_flipped else 1) if earlier else {}
        old_gap = moved.old - was - sum(dropped.values())
        # The old operand may only have been replaced by a copy of itself from another sheet.
        if abs(moved.old - was) < abs(old_gap):
            dropped, old_gap = {}, moved.old - was
        if old_gap and abs(old_gap) <= self._old_rounding(address, expression, before):
            old_gap = _ZERO
        new_gap = now[address] - moved.new if address not in self.new.formulas else _ZERO
        if new_gap:
            why = "it does not follow its own formula"
        else:
            why = "its formula changed" if earlier else "last year's figure does not follow this year's formula"
        slopes = {a: slope for a, slope in moved.slopes.items() if a not in held}
        return _Step(slopes, dropped, old_gap + new_gap, why)

    def _dropped(self, earlier: Expr, sign: int) -> dict[Address, Decimal]:
        return {
            address: -sign * own * self.old.values[address]
            for address, own in terms_of(earlier)
            if len(self.matching.by_old[address][1].new) != 1
        }

    def _old_rounding(self, address: Address, expression: Expr, before: Mapping[Address, Decimal]) -> Decimal:
        """How far the digits shown last year let this year's formula stray from last year's figure."""

        def shown(operand: Address) -> Interval:
            cells = self.matching.by_new[operand][1].old
            if not (cells and before[operand]):
                return Interval.exactly(before[operand])
            return Interval.shown_as(before[operand], min(cell.figure.places for cell in cells))

        own = min(cell.figure.places for cell in self.matching.by_new[address][1].old)
        return (evaluate(expression, shown).width + Decimal(1).scaleb(-own)) / 2


def _places(shown: int) -> int:
    """Whole dollars stay whole. A rate gets two more places, or its smaller drivers would all read as nil."""
    return shown + 2 if shown else 0


def _drivers(parts: Mapping[str, list[Contribution]], total: Decimal, places: int) -> tuple[Driver, ...]:
    drivers = []
    for name, contributions in parts.items():
        joined: dict[tuple[Address, bool], Contribution] = {}
        for part in contributions:
            key = part.cell.address, part.new is None
            joined[key] = replace(part, amount=part.amount + joined[key].amount) if key in joined else part
        rounded = (replace(part, amount=round_to(part.amount, places)) for part in joined.values())
        if inputs := sorted((part for part in rounded if part.amount), key=lambda part: -abs(part.amount)):
            drivers.append(Driver(name, sum((part.amount for part in inputs), _ZERO), tuple(inputs)))
    drivers.sort(key=lambda driver: (driver.name == NOT_ATTRIBUTED, -abs(driver.amount)))
    rest = total - sum(driver.amount for driver in drivers)
    return (*drivers, Driver(ROUNDING, rest)) if rest else tuple(drivers)
