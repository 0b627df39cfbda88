"""Findings from the cells that do not agree, one for each root cause."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from .checked import Check, Origin, Status
from .expressions import Address, operands
from .figures import Form
from .filing import Cell
from .findings import Finding, Kind
from .intervals import Interval, round_to
from .slips import one_slip_away, significant_digits
from .trial import Trial
from .wording import says_total

_LARGEST_DENOMINATOR = 400


def follows_from(trial: Trial, address: Address) -> list[Address]:
    """The failing operands of a failing cell, if it holds once they are put right."""
    outcome = trial.outcomes[address]
    if outcome.holds or outcome.result is None:
        return []
    wrong = {a: trial.failing[a] for a in operands(outcome.candidate.expression) if a in trial.failing}
    choices = [*({operand: result} for operand, result in list(wrong.items())[:8]), wrong] if wrong else []
    return next((list(choice) for choice in choices if _holds_with(trial, address, choice)), [])


def _result_with(trial: Trial, address: Address, values: Mapping[Address, Interval]) -> Interval | None:
    return trial.result(trial.outcomes[address].candidate.expression, values)


def _holds_with(trial: Trial, address: Address, values: Mapping[Address, Interval]) -> bool:
    result, printed = _result_with(trial, address, values), trial.filing.cells[address].interval
    return result is not None and printed is not None and result.meets(printed)


def findings_of(checks: Mapping[Address, Check], trial: Trial, causes: Mapping[Address, Hashable]) -> Iterator[Finding]:
    differing = [check for check in checks.values() if check.status is Status.DIFFERS]
    parents = {check.cell.address: follows_from(trial, check.cell.address) for check in differing}
    roots = {check.cell.address: check for check in differing if not parents[check.cell.address]}
    followers: defaultdict[Address, list[Address]] = defaultdict(list)
    for address, parent in parents.items():
        seen = {address}
        while parent and parent[0] not in roots and parent[0] not in seen:
            seen.add(parent[0])
            parent = parents.get(parent[0], [])
        if parent and parent[0] in roots:
            followers[parent[0]].append(address)
        elif address not in roots:
            roots[address] = checks[address]

    found = [*_shared_operands(roots, trial), *_constant_factors(roots, trial)]
    found += [_differs(check, trial) for check in roots.values()]
    for finding in found:
        more = [f for address in (finding.address or "", *finding.related) for f in followers.get(address, ())]
        yield replace(finding, related=(*finding.related, *more))
    yield from _stale(checks, causes)


def _involved(check: Check, trial: Trial) -> list[Cell]:
    """The figure and its operands, less those that their own formulas vouch for."""
    assert check.expression is not None
    doubtful = (a for a in operands(check.expression) if not (a in trial.outcomes and trial.outcomes[a].holds))
    return [check.cell, *(trial.filing.cells[address] for address in doubtful)]


def _formula_in_words(check: Check) -> str:
    formula = check.formula or ""
    formula = formula if len(formula) < 90 else f"{formula[:70]}..."
    return f"the formula inferred from the layout, {formula}," if check.origin is Origin.INFERRED else formula


def _called(cell: Cell) -> str:
    return f"{cell.address} ({cell.label})" if cell.label else cell.address


def _caution(doubt: str | None, *, slipped: bool) -> str:
    misread = " This is a likely misreading of one digit." * slipped
    return f"{misread} Check it against the original first: {doubt}." if doubt else ""


def _as_filed(cell: Cell) -> str:
    return "a dash" if cell.figure.form is Form.DASH or cell.value is None else cell.like(cell.value)


def _differs(check: Check, trial: Trial) -> Finding:
    cell, result = check.cell, trial.outcomes[check.cell.address].result
    assert cell.value is not None and check.recomputed is not None and result is not None
    message = (
        f"{_called(cell)} is printed as {_as_filed(cell)}, but {_formula_in_words(check)} gives "
        f"{cell.like(check.recomputed)}: a gap of {cell.like(abs(cell.value - check.recomputed))}."
    )
    slip = one_slip_away(cell, result) if significant_digits(cell.value) > 3 else None
    hint = None if slip is None else f"{cell.like(slip)} would fit, and is one slip of a digit from what is printed"
    doubt = trial.filing.doubt_about(*_involved(check, trial))
    return Finding(
        "likely-misreading" if doubt and hint else "formula-differs",
        Kind.CONVERSION if doubt else Kind.ARITHMETIC,
        message + _caution(doubt, slipped=hint is not None),
        cell.address,
        cell.source,
        cell.value,
        check.recomputed,
        check.formula,
        hint,
        corrections=((cell.address, result.middle),),
    )


def _shared_operands(roots: dict[Address, Check], trial: Trial) -> Iterator[Finding]:
    """Several formulas that fail, and would all hold if one operand were another figure. Takes them from `roots`."""
    users: defaultdict[Address, list[Address]] = defaultdict(list)
    for address, check in roots.items():
        for operand in dict.fromkeys(operands(check.expression) if check.expression else ()):
            users[operand].append(address)
    for operand, addresses in users.items():
        group = [address for address in addresses if address in roots]
        own = trial.outcomes.get(operand)
        cell = trial.filing.cells[operand]
        different = {frozenset(operands(trial.outcomes[address].candidate.expression)) for address in group}
        if len(different) < 2 or (own and own.holds and own.candidate.origin is not Origin.INFERRED):
            continue
        implied = (_implied(trial, address, cell) for address in group)
        needed = next(
            (
                v
                for v in implied
                if v is not None
                and all(_holds_with(trial, a, {operand: Interval.shown_as(v, cell.figure.places)}) for a in group)
            ),
            None,
        )
        if needed is not None:
            involved = [other for address in group for other in _involved(roots.pop(address), trial)]
            yield _operand_finding(cell, needed, group, trial.filing.doubt_about(*involved))


def _implied(trial: Trial, address: Address, operand: Cell) -> Decimal | None:
    """The value of `operand` that would make the cell hold, if its formula is linear in it."""
    value, wanted = operand.value, trial.filing.cells[address].value
    if value is None or wanted is None:
        return None
    step = abs(value) / 100 or Decimal(1)
    at, beyond = (_result_with(trial, address, {operand.address: Interval.exactly(v)}) for v in (value, value + step))
    if at is None or beyond is None or at.middle == beyond.middle:
        return None
    return round_to(value + (wanted - at.middle) * step / (beyond.middle - at.middle), operand.figure.places)


def _operand_finding(cell: Cell, needed: Decimal, group: list[Address], doubt: str | None) -> Finding:
    assert cell.value is not None
    slip = one_slip_away(cell, Interval.shown_as(needed, cell.figure.places))
    needed = needed if slip is None else slip
    message = (
        f"{_called(cell)} is printed as {cell.like(cell.value)}, but the {len(group)} figures computed from it "
        f"fit {cell.like(needed)}: a gap of {cell.like(abs(cell.value - needed))}."
    )
    return Finding(
        "likely-misreading" if doubt and slip is not None else "operand-differs",
        Kind.CONVERSION if doubt else Kind.ARITHMETIC,
        message + _caution(doubt, slipped=slip is not None),
        cell.address,
        cell.source,
        cell.value,
        needed,
        related=tuple(group),
        corrections=((cell.address, needed),),
    )


def _constant_factors(roots: dict[Address, Check], trial: Trial) -> Iterator[Finding]:
    """Cells that share a formula and all miss it by one factor. Takes them from `roots`."""
    families: defaultdict[Hashable, list[tuple[Check, Interval]]] = defaultdict(list)
    for address, check in roots.items():
        printed, result = check.cell.interval, trial.outcomes[address].result
        if printed and result and check.cell.value and Decimal(0) not in result:
            shared = check.cell.column if check.origin is Origin.INFERRED else check.formula
            families[check.cell.exhibit, shared].append((check, printed / result))
    for members in families.values():
        while len(members) > 1:
            factor, group = members[0][1], []
            for check, ratio in members:
                if common := ratio.overlap(factor):
                    factor = common
                    group.append(check)
            members = [member for member in members if member[0] not in group]
            if len({check.cell.value for check in group}) > 1 and factor.width < abs(factor.middle - 1) / 20:
                for check in group:
                    del roots[check.cell.address]
                yield _factor_finding(group, factor, trial)


def _factor_in_words(factor: Interval) -> str:
    for denominator in range(1, _LARGEST_DENOMINATOR):
        numerator = round(factor.middle * denominator)
        if Decimal(numerator) / denominator in factor and factor.width * denominator**2 < 1:
            return str(Fraction(numerator, denominator)) + " times" * (denominator == 1)
    return f"{factor.middle:.6g} times"


def _factor_finding(group: list[Check], factor: Interval, trial: Trial) -> Finding:
    filing = trial.filing
    first = group[0]
    cell, named = first.cell, _factor_in_words(factor)
    # Only the figures of one line are parts of one amount.
    parts = [check for check in group if check.cell.row == cell.row and check.cell.table == cell.table]
    parts = [check for check in parts if says_total(filing.heading_of(check.cell))][:1] or parts
    filed = sum((check.cell.value or Decimal(0) for check in parts), Decimal(0))
    expected = sum((check.recomputed or Decimal(0) for check in parts), Decimal(0))
    message = (
        f"{_called(cell)} and {len(group) - 1} more with the same formula are each {named}"
        f"{'' if named.endswith('times') else ' of'} what {_formula_in_words(first)} gives. "
        f"{'Together its line prints' if len(parts) > 1 else 'Its line prints'} {cell.like(filed)} against "
        f"{cell.like(expected)}: {cell.like(abs(filed - expected))} "
        f"{'short' if abs(filed) < abs(expected) else 'over'}."
    )
    if doubt := filing.doubt_about(*_involved(first, trial)):
        message += f" Damage would not give one factor, but check it against the original: {doubt}."
    return Finding(
        "constant-factor",
        Kind.ARITHMETIC,
        message,
        cell.address,
        cell.source,
        filed,
        expected,
        first.formula,
        f"every figure is the formula's result multiplied by {named.removesuffix(' times')}",
        tuple(check.cell.address for check in group[1:]),
        tuple((check.cell.address, check.recomputed) for check in group if check.recomputed is not None),
    )


def _stale(checks: Mapping[Address, Check], causes: Mapping[Address, Hashable]) -> Iterator[Finding]:
    groups: defaultdict[Hashable, list[Check]] = defaultdict(list)
    for address, check in checks.items():
        if check.status is Status.EXPLAINED:
            groups[causes.get(address, (check.cell.exhibit, check.cell.column))].append(check)
    for first, *others in groups.values():
        cell = first.cell
        assert cell.value is not None
        gives = "cannot be evaluated" if first.literal is None else f"gives {cell.like(first.literal)}"
        more = f" The same reading explains {len(others)} more figure{'s' * (len(others) > 1)}." if others else ""
        cited = "" if first.origin is Origin.INFERRED else f" As printed, {first.formula} {gives}."
        words = (first.reason or "").partition(": ")[0]
        yield Finding(
            "stale-reference",
            Kind.STALE_REFERENCE,
            f"{_called(cell)} is {cell.like(cell.value)}.{cited} {words[:1].upper()}{words[1:]}.{more}",
            cell.address,
            cell.source,
            cell.value,
            first.literal,
            first.formula,
            first.reason,
            tuple(check.cell.address for check in others),
        )
