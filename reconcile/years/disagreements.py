"""Findings from figures on which two filings disagree: one for each cause, however often it is repeated."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import PurePath

from rapidfuzz.distance import Levenshtein

from ...model.checked import Model
from ...model.expressions import Address
from ...model.findings import Finding, Kind
from .carried import OPENING, PRIOR_YEAR
from .facts import INTEREST_RATE, SAME_FACT
from .pairs import Matching
from .records import Crosscheck, Outcome
from .sentences import CHECK_ORIGINAL, figure, gap_between, is_shaky, name_of

_CODES = {
    PRIOR_YEAR: "prior-year-differs",
    OPENING: "opening-balance-differs",
    SAME_FACT: "filings-disagree",
    INTEREST_RATE: "interest-rate-differs",
}
# How many causes, and figures of each, a figure is tried against. It bounds the work where thousands differ.
_RECENT = 30
_HAS = {PRIOR_YEAR: "the figure that it cites is", OPENING: "last year closed at"}


def without_consequences(old: Model, new: Model, matching: Matching, checks: Sequence[Crosscheck]) -> list[Crosscheck]:
    """Leaves out each supposed fact that is computed from something that may differ, such as an allocator."""
    if not any(check.outcome is Outcome.DIFFERS for check in checks):
        return list(checks)
    facts = {check.new.address for check in checks}
    free = [c for _, c in matching.by_new.values() if c.moved and c.cell.address not in facts]
    excused = new.downstream(change.cell.address for change in free)
    excused_old = old.downstream(cell.address for change in free for cell in change.old)
    return [
        check
        for check in checks
        if check.rule != SAME_FACT
        or check.outcome is not Outcome.DIFFERS
        or not (check.new.address in excused or (check.old and check.old.address in excused_old))
    ]


def disagreements(old: Model, new: Model, checks: Sequence[Crosscheck]) -> Iterator[Finding]:
    differing = {check.new.address: check for check in checks if check.outcome is Outcome.DIFFERS}
    # Causes first: entered figures before computed ones, and those in the order that they are computed.
    position = {address: at for at, address in enumerate(new.formulas)}
    groups: list[tuple[list[Crosscheck], set[Address]]] = []
    for address in sorted(differing, key=lambda a: position.get(a, -1)):
        check = differing[address]
        for group, reached in groups[-_RECENT:]:
            if address in reached or any(_one_cause(other, check) for other in group[:_RECENT]):
                group.append(check)
                reached |= new.downstream([address])
                break
        else:
            groups.append(([check], new.downstream([address])))
    return (_finding(old, new, group) for group, _ in groups)


def _values(check: Crosscheck) -> tuple[Decimal, Decimal]:
    assert check.old is not None and check.old.value is not None and check.new.value is not None
    return -check.old.value if check.sign_flipped else check.old.value, check.new.value


def _one_cause(one: Crosscheck, other: Crosscheck) -> bool:
    """An amount classed differently leaves the same gap in two places, and the same ratio in its shares."""
    if one.rule != other.rule or one.rule == INTEREST_RATE:
        return one.rule == other.rule
    (a, b), (c, d) = _values(one), _values(other)
    unit = Decimal(1).scaleb(-min(one.new.figure.places, other.new.figure.places))
    if min(abs(a - b), abs(c - d)) < 20 * unit:
        return (a, b) == (c, d)
    same_ratio = bool(a and b and c) and abs(b / a * c - d) <= 2 * unit * (1 + abs(c / a))
    return same_ratio or abs(abs(a - b) - abs(c - d)) <= 2 * unit


def _finding(old: Model, new: Model, group: list[Crosscheck]) -> Finding:
    first, *rest = group
    cell, other = first.new, first.old
    assert other is not None
    was, now = _values(first)
    has = _HAS.get(first.rule, "the same figure is")
    message = (
        f"{name_of(new.filing, cell)} is {figure((cell,), now)}, but {has} {figure((other,), was)} in "
        f"{PurePath(old.filing.path).name} ({other.address}, {other.source}): "
        f"{gap_between(cell, other, now - was)} apart."
    )
    if rest:
        message += f" {len(rest)} more figure{'s differ' if len(rest) > 1 else ' differs'} with it."
    if first.rule == INTEREST_RATE:
        message += " One filing may have had to forecast the rate."
    shaky = is_shaky(old.filing, other) or is_shaky(new.filing, cell)
    misread = shaky and len({_values(check) for check in group}) == len(group) == 1 and _like_a_misreading(was, now)
    following = new.downstream(user for check in group for user in new.feeds(check.new.address))
    # Of two rates for one month the later is the published one, so there is nothing in it to put right.
    causes = [c for c in group if c.new.address not in following and c.rule != INTEREST_RATE]
    return Finding(
        _CODES[first.rule],
        Kind.CONVERSION if misread else Kind.DISAGREEMENT,
        message,
        cell.address,
        cell.source,
        now,
        was,
        reading=CHECK_ORIGINAL if shaky else None,
        related=tuple(check.new.address for check in rest),
        corrections=tuple((c.new.address, _values(c)[0]) for c in causes),
    )


def _like_a_misreading(old: Decimal, new: Decimal) -> bool:
    """One digit wrong, some cut off, or the sign lost."""
    was, now = (format(abs(value), "f").replace(".", "") for value in (old, new))
    return len(was) != len(now) or Levenshtein.distance(was, now) <= 1
