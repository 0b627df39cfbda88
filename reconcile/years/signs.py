"""Telling a flipped sign convention from an amount that really changed sign."""

import re
from collections.abc import Sequence
from dataclasses import replace

from .pairs import Change, Pair, PairKind
from .traits import magnitude, nearness
from .wording import wording_of

_SWINGS = re.compile(
    r"true[- ]?up|\badj|\bover\b|\bunder\b|refund|surcharge|difference|variance|delta|"
    r"correction|\bnet\b|\bgain|\bchange",
    re.IGNORECASE,
)
_BY_SIZE_ALONE = "it changed sign and kept its size"


def swings(text: str) -> bool:
    """Whether this is the kind of amount that is as likely to be negative as positive, such as a true-up."""
    return _SWINGS.search(text) is not None


def with_flips(pairs: Sequence[Pair], swinging: frozenset[str]) -> list[Pair]:
    """`swinging` names the new exhibits whose titles say that their amounts swing."""
    opposed = [_opposed(pair) for pair in pairs]
    marked = []
    for at, pair in enumerate(pairs):
        neighbours = [n for n in (at - 1, at + 1) if 0 <= n < len(pairs) and opposed[n]]
        company = any(pairs[n].line.exhibit == pair.line.exhibit for n in neighbours)
        if not opposed[at]:
            marked.append(pair)
        elif _marked_differently(pair):
            marked.append(flipped(pair, "its label's sign mark changed"))
        elif swings(f"{pair.line.label} {pair.line.row.section}") or pair.line.exhibit in swinging:
            marked.append(pair)
        elif len(opposed[at]) >= 3 and _nearness(opposed[at]) >= 0.2:
            marked.append(flipped(pair, "every figure changed sign"))
        elif company and _nearness(opposed[at]) >= 0.4:
            marked.append(flipped(pair, "the next line changed sign too"))
        elif _nearness(opposed[at]) >= 0.7:
            marked.append(replace(flipped(pair, _BY_SIZE_ALONE), doubtful=True))
        else:
            marked.append(pair)
    return marked


def flipped(pair: Pair, why: str) -> Pair:
    """The pair with its old figures in the new convention, but for columns that kept their sign."""
    changes = tuple(replace(c, sign_flipped=True) if is_opposed(c) else c for c in pair.changes)
    return replace(pair, sign_flipped=True, changes=changes, reason=f"{pair.reason}; sign flipped: {why}")


def unflipped(pair: Pair) -> Pair:
    """The pair as it was before any flip was guessed at."""
    changes = tuple(replace(change, sign_flipped=False) for change in pair.changes)
    reason, _, why = pair.reason.partition("; sign flipped: ")
    doubtful = pair.doubtful and (why != _BY_SIZE_ALONE or pair.kind is PairKind.RENAMED)
    return replace(pair, sign_flipped=False, changes=changes, reason=reason, doubtful=doubtful)


def is_opposed(change: Change) -> bool:
    old, new = change.old_value, change.new_value
    return bool(old and new and (old < 0) != (new < 0))


def _opposed(pair: Pair) -> list[Change]:
    """The amounts that changed sign, if nearly all did. An allocator beside them never does."""
    both = [c for c in pair.changes if c.old_value and c.new_value]
    amounts = [c for c in both if not c.cell.figure.percent and magnitude(c.new_value) > 2] or both
    opposed = [change for change in amounts if is_opposed(change)]
    # Beside a Form 1 column that stays positive, only the utility's own columns turn.
    needed = 0.5 if opposed and _marked_differently(pair) else 0.9
    return opposed if len(opposed) >= needed * len(amounts) else []


def _marked_differently(pair: Pair) -> bool:
    return wording_of(pair.old[0].label).negated != wording_of(pair.new[0].label).negated


def _nearness(changes: list[Change]) -> float:
    old = sum(magnitude(change.old_value) for change in changes)
    return nearness(old, sum(magnitude(change.new_value) for change in changes))
