"""Trying each cell's candidate formulas against its printed figure, by intervals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from .candidates import Candidate, Known, as_printed, fits
from .checked import Origin
from .expressions import Address, Expr, evaluate, operands, rounded
from .filing import Cell, Filing
from .graph import in_dependency_order
from .intervals import Interval


class UnreadableOperand(ArithmeticError):
    pass


@dataclass(frozen=True, slots=True)
class Outcome:
    candidate: Candidate
    holds: bool
    result: Interval | None
    obstacle: str | None = None
    """Why there is no result."""


class Trial:
    """Every operand is looked up in its own cell, so that one wrong figure fails only its own formula."""

    def __init__(self, filing: Filing, known: Known, roundings: Mapping[Address, int]) -> None:
        self.filing, self._roundings = filing, roundings
        self.outcomes: dict[Address, Outcome] = {}
        self.failing: dict[Address, Interval] = {}
        """What the formula gives, for each cell where that is not the printed figure."""
        self._narrowed: dict[Address, Interval] = {
            address: Interval.exactly(value)
            for address in roundings
            if (value := filing.cells[address].value) is not None
        }
        self._narrowed |= _as_calculated(filing) if filing.native else {}
        likely = {address: self._likely(filing.cells[address], found) for address, found in known.items()}
        order, _ = in_dependency_order(
            {address: [a for c in found for a in operands(c.expression)] for address, found in likely.items()}
        )
        for address in order:
            if likely[address]:
                self._try(filing.cells[address], likely[address])

    def look_up(self, address: Address) -> Interval:
        """The printed interval, narrowed by the cell's own formula where that holds."""
        interval = self._narrowed.get(address) or self.filing.cells[address].interval
        if interval is None:
            raise UnreadableOperand(address)
        return interval

    def result(self, expression: Expr, instead: Mapping[Address, Interval] | None = None) -> Interval | None:
        try:
            return evaluate(expression, lambda a: (instead and instead.get(a)) or self.look_up(a))
        except ArithmeticError:
            return None

    def _likely(self, cell: Cell, candidates: Sequence[Candidate]) -> list[Candidate]:
        """Those that could hold, then the one to blame if none does. The rest would only tangle the order."""
        if cell.value is None:
            return []
        if (places := self._roundings.get(cell.address)) is not None:
            candidates = [_with_rounding(candidate, places) for candidate in candidates]
        if len(candidates) == 1 and candidates[0].firm:
            return list(candidates)
        possible = [c for c in candidates if fits(self.filing, cell, c.expression)]
        possible.sort(key=lambda candidate: candidate.reading is not None)
        firm = [candidate for candidate in candidates if candidate.firm and candidate.reading is None]
        meanings = [candidate for candidate in firm if candidate.formula == firm[0].formula]
        if len(meanings) > 1 and not possible:
            meanings.sort(key=lambda candidate: self._distance(cell, candidate))
        if meanings and all(c.formula != meanings[0].formula for c in possible):
            possible = [c for c in possible if not self._only_looser(c, meanings[0])]
        return possible[:3] + meanings[:1]

    def _only_looser(self, candidate: Candidate, own: Candidate) -> bool:
        """A header's formula that gives what the row's own gives, less exactly, cannot excuse a miss of the row's."""
        if candidate.origin is not Origin.HEADER or own.origin is not Origin.ROW:
            return False
        loose, tight = as_printed(self.filing, candidate.expression), as_printed(self.filing, own.expression)
        return loose is not None and tight is not None and tight.middle in loose

    def _distance(self, cell: Cell, candidate: Candidate) -> Decimal:
        result = as_printed(self.filing, candidate.expression)
        return abs(result.middle - (cell.value or 0)) if result else Decimal("Infinity")

    def _try(self, cell: Cell, candidates: list[Candidate]) -> None:
        printed = cell.interval
        assert printed is not None
        # A figure that misses because its operand is wrong needs no other reading.
        if any(c.reading for c in candidates[:-1]) and self._rests_on_failure(candidates[-1]):
            candidates = [c for c in candidates[:-1] if not c.reading] + candidates[-1:]
        for candidate in candidates:
            try:
                result = evaluate(candidate.expression, self.look_up)
            except UnreadableOperand as error:
                outcome = Outcome(candidate, False, None, f"its operand {error} is unreadable")
            except ArithmeticError:
                outcome = Outcome(candidate, False, None, "its divisor is zero, or is shown as zero")
            else:
                outcome = Outcome(candidate, result.meets(printed), result)
                if narrowed := result.overlap(printed):
                    if not self._rests_on_failure(candidate):
                        self._narrowed.setdefault(cell.address, narrowed)
                    break
        if outcome.holds or outcome.candidate.firm:
            self.outcomes[cell.address] = outcome
            if outcome.result and not outcome.holds:
                self.failing[cell.address] = outcome.result

    def _rests_on_failure(self, candidate: Candidate) -> bool:
        return bool(self.failing) and not self.failing.keys().isdisjoint(operands(candidate.expression))


def _as_calculated(filing: Filing) -> dict[Address, Interval]:
    """A workbook with live formulas holds the very numbers that they used, to Excel's fifteen digits."""
    live = {address for address, cell in filing.cells.items() if cell.exhibit in filing.live_exhibits}
    formulas = (found for address, found in filing.native.items() if address in live and not isinstance(found, str))
    used = live.union(*map(operands, formulas))
    stored = {a: c.stored.value for a in used if (c := filing.cells[a]).stored and c.stored.value is not None}
    return {address: Interval.shown_as(value, 13 - value.adjusted()) for address, value in stored.items()}


def _with_rounding(candidate: Candidate, places: int) -> Candidate:
    return replace(candidate, expression=rounded(candidate.expression, places))
