"""Lines that were merged into one. A split is a merge seen from the other side."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import groupby

from .traits import Traits, nearness
from .wording import CARRIED, unshared

_MOST_PARTS = 6
_LEAST_NEARNESS = 0.6
# Past this many unmatched lines with one word, the word no longer points at anything.
_COMMON = 60


def merges(
    parts: Sequence[Traits], free_parts: Collection[int], wholes: Sequence[Traits], free_wholes: Collection[int]
) -> Iterator[tuple[list[int], int, float]]:
    """Runs of unmatched lines, the unmatched line that each run became, and how near their sum is to it."""
    with_word: defaultdict[str, set[int]] = defaultdict(set)
    for at in free_parts:
        for word in parts[at].label.words:
            with_word[word].add(at)
    used: set[int] = set()
    for at in sorted(free_wholes):
        whole = wholes[at]
        if whole.label.only_dates:
            continue
        sharing = [with_word[word] for word in whole.label.words if len(with_word[word]) <= _COMMON]
        near = sorted(set().union(*sharing) - used)
        for run in _runs_for(whole, parts, near):
            if closeness := _adds_up([parts[part] for part in run], whole):
                used.update(run)
                yield run, at, closeness
                break


def _runs_for(whole: Traits, parts: Sequence[Traits], near: list[int]) -> Iterator[list[int]]:
    words = whole.label.words
    # Two lines that each went `to Exhibit 12` can become one line that goes to that sheet's successor.
    if CARRIED in words:
        runs = _runs([at for at in near if parts[at].label.destination])
        yield from (run for run in runs if len({parts[at].label.destination for at in run}) == 1)
        return
    left = {at: unshared(words, parts[at].label.words) for at in near}
    # `Schedule 9 Pre-97 Charge` and `Schedule 9 Post-96 Charge` each say all that `Schedule 9 Charge` says.
    if words != ("total",):
        yield from _runs([at for at in near if not left[at][0] and 0 < len(left[at][1]) <= len(words) + 1])
    # `Salaries` and `Wages` say between them all that `Salaries and Wages` says.
    for run in _runs([at for at in near if left[at][0] and not left[at][1]]):
        if not unshared(words, [word for at in run for word in parts[at].label.words])[0]:
            yield run


def _runs(places: list[int]) -> Iterator[list[int]]:
    for _, group in groupby(enumerate(places), lambda step: step[1] - step[0]):
        run = [place for _, place in group]
        if 2 <= len(run) <= _MOST_PARTS:
            yield run


def _adds_up(parts: list[Traits], whole: Traits) -> float:
    """How near the parts together are to the whole, or 0 if far, or if one alone is much nearer."""
    if any("total" in part.label.words for part in parts) and "total" not in whole.label.words:
        return 0.0
    sizes = [_signed_size(part) for part in parts]
    together = nearness(abs(sum(sizes)), whole.sizes[0])
    alone = max(nearness(abs(size), whole.sizes[0]) for size in sizes)
    return together if together >= max(_LEAST_NEARNESS, alone - 0.15) else 0.0


def _signed_size(traits: Traits) -> float:
    return max((float(cell.value or 0) for cell in traits.line.row.cells), key=abs)
