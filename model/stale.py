"""Stale references: accepting another reading of a formula only where chance could not have produced it."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import groupby

from .candidates import Candidate, as_printed, short_name
from .checked import Origin
from .expressions import Address, Call, Expr, Op, Ref, operands, rounded, substitute, write
from .filing import Cell
from .formulas.printed import Printed
from .formulas.readings import Reading, Shift, readings_of, shift_in_words, shifted, single_moves
from .intervals import Interval
from .slips import chance_of_fit, one_slip_away
from .trial import Trial

_MOST_CHANCE = 0.01
_MOST_CHANCE_IF_NO_RESULT = 0.03
"""A reference to a blank or to itself is certainly stale, so that only the replacement is in doubt."""
_SPREAD = math.log(100)
"""A wrong figure is taken to lie anywhere within a factor of ten of the right one."""


@dataclass(frozen=True, slots=True)
class Explanation:
    candidate: Candidate
    cause: Hashable


@dataclass(frozen=True, slots=True)
class _Fit:
    cell: Cell
    printed: Printed
    reading: Reading
    expression: Expr
    chance: float

    @property
    def cause(self) -> Hashable:
        return self.reading.kind


def explanations(
    trial: Trial, failed: Mapping[Address, Printed], held: Counter[Hashable]
) -> dict[Address, Explanation]:
    """`held` counts the cells of each `family` that agree with their formula as printed."""
    cells = trial.filing.cells
    tried = [
        fit
        for address, printed in failed.items()
        for fit in _fits(
            trial, cells[address], printed, readings_of(printed.plans[0], printed.text, cells[address], trial.filing)
        )
    ]
    accepted = _accepted(trial, tried, held)
    # Once several cells show that a block of lines has moved, a further slip is read on top of that.
    moved = Counter(fit.cause for fit in accepted.values() if isinstance(fit.reading.kind, Shift))
    shifts = [(fit.cell.exhibit, fit.reading.kind) for fit in accepted.values() if moved[fit.cause] > 1]
    tried = [
        fit
        for address, printed in failed.items()
        if address not in accepted
        for exhibit, shift in dict.fromkeys(shifts)
        if exhibit == cells[address].exhibit and isinstance(shift, Shift)
        for fit in _fits(trial, cells[address], printed, _after(shift, printed, cells[address]))
    ]
    accepted |= _accepted(trial, tried, held)
    found = {
        address: _explanation(fit.cell, fit.printed, fit.expression, fit.reading.words, fit.cause)
        for address, fit in accepted.items()
    }
    return dict(_pooled(trial, {a: printed for a, printed in failed.items() if a not in found})) | found


def family(cell: Cell, formula: str) -> Hashable:
    """Cells that share one printed formula: a column under its header, or a row."""
    return cell.exhibit, cell.table, formula


def _after(shift: Shift, printed: Printed, cell: Cell) -> Iterator[Reading]:
    plan = shifted(printed.plans[0], shift)
    yield Reading(shift, plan, shift_in_words(shift))
    for reading in single_moves(plan, cell):
        yield Reading(reading.kind, reading.plan, f"{shift_in_words(shift)}, and then {reading.words}")


def _fits(trial: Trial, cell: Cell, printed: Printed, readings: Iterable[Reading]) -> list[_Fit]:
    target, value = cell.interval, cell.value
    assert target is not None and value is not None
    fitting: list[tuple[Reading, Expr, Interval]] = []
    once_mended: list[tuple[Reading, Expr, Interval]] = []
    rivals: set[Interval] = set()
    for reading in readings:
        expression = reading.plan.expression()
        if reading.plan.hollow or cell.address in operands(expression):
            continue
        result = trial.result(expression)
        if result is None:
            continue
        if value and 0.1 <= result.middle / value <= 10:
            rivals.add(result)
        if result.meets(target):
            fitting.append((reading, expression, result))
        elif not trial.failing.keys().isdisjoint(operands(expression)):
            mended = trial.result(expression, trial.failing)
            once_mended += [(reading, expression, mended)] if mended and mended.meets(target) else []
    return [
        _Fit(
            cell,
            printed,
            reading,
            expression,
            min(1.0, chance_of_fit(cell, result) * max(len(rivals) / _SPREAD, 0.5)) if value else 1.0,
        )
        for reading, expression, result in fitting or once_mended
    ]


def _accepted(trial: Trial, fits: list[_Fit], held: Counter[Hashable]) -> dict[Address, _Fit]:
    by_cause: defaultdict[Hashable, dict[object, float]] = defaultdict(dict)
    for fit in fits:
        by_cause[fit.cause][fit.cell.value] = fit.chance
    accepted: dict[Address, _Fit] = {}
    for fit in sorted(fits, key=lambda fit: math.prod(by_cause[fit.cause].values())):
        support = by_cause[fit.cause]
        outcome = trial.outcomes.get(fit.cell.address)
        literal = outcome.result if outcome and not fit.printed.plans[0].blanks else None
        if math.prod(support.values()) > (_MOST_CHANCE if literal else _MOST_CHANCE_IF_NO_RESULT):
            continue
        # A changed digit is never a reading, and a formula that holds for its other cells is not stale.
        alone = sum(chance < 1 for chance in support.values()) < 2
        if alone and ((literal and one_slip_away(fit.cell, literal)) or held[family(fit.cell, fit.printed.text)] > 1):
            continue
        accepted.setdefault(fit.cell.address, fit)
    return accepted


def _explanation(cell: Cell, printed: Printed, expression: Expr, words: str, cause: Hashable) -> Explanation:
    reading = f"{words}: {write(expression, short_name(cell))}"
    return Explanation(Candidate(expression, printed.text, printed.origin, reading=reading), cause)


def _pooled(trial: Trial, failed: Mapping[Address, Printed]) -> Iterator[tuple[Address, Explanation]]:
    """Neighbouring lines that all show one ratio, which is that of their sums."""
    cells = trial.filing.cells
    ratios = sorted(
        (cells[address] for address, printed in failed.items() if printed.origin is Origin.HEADER),
        key=lambda cell: (cell.exhibit, cell.table, cell.column, cell.row),
    )
    for _, run in groupby(ratios, key=lambda cell: (cell.exhibit, cell.table, cell.column, cell.value)):
        group = list(run)
        parts = [failed[cell.address].plans[0].expression() for cell in group]
        quotients = [part for part in parts if isinstance(part, Op) and part.operator == "/"]
        if len(quotients) != len(group) or len(group) < 2 or group[-1].row - group[0].row != len(group) - 1:
            continue
        above, below = (Call("sum", tuple(side)) for side in zip(*((q.left, q.right) for q in quotients), strict=True))
        result, target = trial.result(Op("/", above, below)), group[0].interval
        if result and target and result.meets(target) and chance_of_fit(group[0], result) < _MOST_CHANCE:
            words = f"the ratio fits for these {len(group)} lines taken together, not for each"
            for cell in group:
                yield (
                    cell.address,
                    _explanation(cell, failed[cell.address], Op("/", above, below), words, group[0].address),
                )


def with_rounded_operands(trial: Trial, cell: Cell, candidate: Candidate) -> Explanation | None:
    """The formula holds for an operand as it is displayed, though not at its full precision."""
    filing, target = trial.filing, cell.interval
    loose = as_printed(filing, candidate.expression)
    if loose is None or target is None or not loose.meets(target):
        return None
    narrowed = [
        a for a in dict.fromkeys(operands(candidate.expression)) if trial.look_up(a) != filing.cells[a].interval
    ]
    for chosen in [*([address] for address in narrowed[:8]), narrowed]:
        expression = substitute(
            candidate.expression,
            lambda a, chosen=chosen: rounded(Ref(a), filing.cells[a].figure.places) if a in chosen else Ref(a),  # type: ignore[misc]
        )
        result = trial.result(expression)
        if not (result and result.meets(target)):
            continue
        # Where the finer figure is only our own inference, the filing has departed from nothing.
        ours = all(a in trial.outcomes and trial.outcomes[a].candidate.origin is Origin.INFERRED for a in chosen)
        if ours or chance_of_fit(cell, result) < _MOST_CHANCE:
            names = " and ".join(map(short_name(cell), chosen))
            reading = None if ours else f"it fits with {names} rounded as displayed, which the filing does not state"
            return Explanation(
                Candidate(expression, candidate.formula, candidate.origin, reading=reading), ("rounded", *chosen)
            )
    return None
