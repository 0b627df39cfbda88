"""Pairing the lines of two exhibits: the sure ones first, then the rest by where those put them."""

from bisect import bisect_left, insort
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass

from rapidfuzz import fuzz, process

from .evidence import Evidence, weigh
from .merges import merges
from .traits import Traits, rolled_lines

_ENOUGH = 0.64
_SURE = 0.75
_CLOSE_CALL = 0.02
_NEARLY_SAME_LABEL = 0.9
_NEAREST_LABELS = 5


@dataclass(frozen=True, slots=True)
class Link:
    """Lines found to correspond, before their columns are matched."""

    old: tuple[Traits, ...]
    new: tuple[Traits, ...]
    score: float
    reasons: tuple[str, ...]
    doubtful: bool = False
    renamed: bool = False
    moved: bool = False


Barred = Collection[tuple[str, str]]
"""The old and the new address of lines that may not be paired."""


def align(old: Sequence[Traits], new: Sequence[Traits], barred: Barred, *, strict: bool = False) -> list[Link]:
    """With `strict`, only lines whose labels are nearly the same are paired."""
    aligner = _Aligner(rolled_lines(old, new), new, barred)
    aligner.pair_the_unmistakable()
    aligner.pair_by_score(lambda evidence, _: (evidence.label or 0) >= _NEARLY_SAME_LABEL)
    if strict:
        return aligner.links()
    joined = aligner.merge_and_split()
    aligner.pair_by_score(_plausible)
    aligner.pair_by_score(_same_but_for_its_name, least=0.0)
    return aligner.links() + joined


def _plausible(evidence: Evidence, order: float) -> bool:
    if evidence.label is None:
        return order >= 0.7 or evidence.same_figures
    # A label that is only half the same, on another Form 1 line or a figure of another size, is another line.
    contradicted = evidence.citation == 0 or (evidence.size is not None and evidence.size < 0.4)
    return evidence.label >= (0.8 if contradicted else 0.5)


def _same_but_for_its_name(evidence: Evidence, order: float) -> bool:
    size = 0.6 if evidence.size is None else evidence.size
    if evidence.same_figures:
        return order >= 0.5 or evidence.citation == 1
    if evidence.citation is not None:
        return evidence.citation == 1 and (size >= 0.7 or (order == 1 and size >= 0.4))
    support = (evidence.label or 0) >= 0.4 or evidence.shape == 1
    return order == 1 and evidence.shape != 0 and size >= (0.6 if support else 0.8)


class _Aligner:
    def __init__(self, old: Sequence[Traits], new: Sequence[Traits], barred: Barred) -> None:
        self.old, self.new, self.barred = old, new, barred
        self.free_old, self.free_new = set(range(len(old))), set(range(len(new)))
        # The two ends stand as neighbours to the first and the last line.
        self.anchors = [(-1, -1), (len(old), len(new))]
        self.paired: dict[int, int] = {}
        self.close_calls: set[int] = set()
        self.counts = Counter(t.key for t in old), Counter(t.key for t in new)
        self.weighed: dict[tuple[int, int], Evidence | None] = {}
        self.groups: dict[int, list[list[int]]] | None = None

    def pair_the_unmistakable(self) -> None:
        """Pairs lines whose label and section are the same, and are no other line's."""
        old, new = (_places(side, range(len(side)), lambda t: [(t.key, t.section)]) for side in (self.old, self.new))
        for key, (i, *others) in old.items():
            twins = new.get(key, [])
            if not others and len(twins) == 1 and not self.old[i].label.blank and self._evidence(i, twins[0]):
                self._pair(i, twins[0])

    def pair_by_score(self, allowed: Callable[[Evidence, float], bool], least: float = _ENOUGH) -> None:
        """Pairs the clear winners first, since each one tells where its neighbours belong."""
        for lead in (0.12, 0.06, 0.06, 0.03, 0.0):
            scored = [
                (evidence.score(order), i, j)
                for i in sorted(self.free_old)
                for j in self._candidates(i)
                if (evidence := self._evidence(i, j)) and allowed(evidence, order := self._order(i, j))
            ]
            scored = sorted((s for s in scored if s[0] >= least), key=lambda s: (-s[0], s[1], s[2]))
            if not scored:
                return
            self._pair_winners(scored, lead)

    def _pair_winners(self, scored: list[tuple[float, int, int]], lead: float) -> None:
        rivals: defaultdict[tuple[int, int], list[tuple[float, int, int]]] = defaultdict(list)
        for entry in scored:
            rivals[0, entry[1]].append(entry)
            rivals[1, entry[2]].append(entry)
        for score, i, j in scored:
            if i not in self.free_old or j not in self.free_new:
                continue
            others = (
                other
                for other, a, b in rivals[0, i] + rivals[1, j]
                if (a, b) != (i, j) and a in self.free_old and b in self.free_new
            )
            margin = score - max(others, default=0.0)
            if margin >= lead:
                self._pair(i, j)
                if margin < _CLOSE_CALL:
                    self.close_calls.add(i)

    def merge_and_split(self) -> list[Link]:
        found = [(run, [j], near) for run, j, near in merges(self.old, self.free_old, self.new, self.free_new)]
        found += [([i], run, near) for run, i, near in merges(self.new, self.free_new, self.old, self.free_old)]
        links = []
        for olds, news, near in found:
            old, new = tuple(self.old[i] for i in olds), tuple(self.new[j] for j in news)
            barred = any((a.line.address, b.line.address) in self.barred for a in old for b in new)
            order = max(self._order(olds[0], news[0]), self._order(olds[-1], news[-1]))
            if barred or order < 0.3 or not (self.free_old >= set(olds) and self.free_new >= set(news)):
                continue
            self.free_old -= set(olds)
            self.free_new -= set(news)
            insort(self.anchors, (olds[0], news[0]))
            score = (2 + near + order) / 4
            carried = bool(old[0].label.destination and new[0].label.destination)
            alike = "all are carried to another sheet" if carried else "the parts' labels make up the whole's"
            reasons = (alike, "the sum of the parts is of like size")
            links.append(Link(old, new, score, reasons, doubtful=carried or score < _SURE))
        return links

    def links(self) -> list[Link]:
        in_order = _longest_rising([j for _, j in sorted(self.paired.items())])
        links = []
        for i, j in self.paired.items():
            evidence, order = self.weighed[i, j], self._order(i, j)
            assert evidence is not None
            score, reasons = evidence.score(order), evidence.reasons(order)
            contested = i in self.close_calls and order < 1
            if contested:
                reasons.append("another line fits about as well")
            certain = evidence.label == 1 and (evidence.same_figures or self._rare(i, j))
            doubtful = contested or (score < _SURE and not certain) or (evidence.label or 1) < 0.6
            renamed = evidence.label is not None and evidence.label < 0.97
            old, new = (self.old[i],), (self.new[j],)
            links.append(Link(old, new, score, tuple(reasons), doubtful, renamed, j not in in_order))
        return links

    def _pair(self, i: int, j: int) -> None:
        self.paired[i] = j
        self.free_old.remove(i)
        self.free_new.remove(j)
        insort(self.anchors, (i, j))

    def _rare(self, i: int, j: int) -> bool:
        return self.counts[0][self.old[i].key] == self.counts[1][self.new[j].key] == 1

    def _evidence(self, i: int, j: int) -> Evidence | None:
        if (i, j) not in self.weighed:
            old, new = self.old[i], self.new[j]
            barred = (old.line.address, new.line.address) in self.barred
            self.weighed[i, j] = None if barred else weigh(old, new, rare=self._rare(i, j))
        return self.weighed[i, j]

    def _expected(self, i: int) -> tuple[int, int]:
        """Where old line `i` would be, counting from the matched line above it and from the one below."""
        at = bisect_left(self.anchors, (i, -1))
        above, below = self.anchors[at - 1], self.anchors[at + (self.anchors[at][0] == i)]
        return above[1] + i - above[0], below[1] + i - below[0]

    def _order(self, i: int, j: int) -> float:
        nearer, farther = sorted(abs(j - expected) for expected in self._expected(i))
        return 1.0 if not farther else 1.4 / (2 + nearer) + 0.6 / (2 + farther)

    def _candidates(self, i: int) -> set[int]:
        """The few new lines worth weighing, so that the work does not grow with the square of the lines."""
        if self.groups is None:
            self.groups = _alike(self.old, self.free_old, self.new, self.free_new)
        found: set[int] = set()
        for expected in set(self._expected(i)):
            found.update(range(expected - 1, expected + 2))
            for group in self.groups[i]:
                at = bisect_left(group, expected)
                found.update(group[max(at - 2, 0) : at + 2])
        return found & self.free_new


def _places(
    lines: Sequence[Traits], free: Iterable[int], keys: Callable[[Traits], Iterable[Hashable]]
) -> dict[Hashable, list[int]]:
    places: defaultdict[Hashable, list[int]] = defaultdict(list)
    for at in sorted(free):
        for key in keys(lines[at]):
            places[key].append(at)
    return dict(places)


def _alike(
    old: Sequence[Traits], free_old: set[int], new: Sequence[Traits], free_new: set[int]
) -> dict[int, list[list[int]]]:
    """For each old line, groups of new lines that have a label like its own, its citation or its figures."""

    def spelled(traits: Traits) -> str:
        return " ".join(sorted(traits.label.words))

    def marks(traits: Traits) -> list[Hashable]:
        return [traits.key, (traits.key, traits.section), *traits.citations, *sorted(traits.telling)[-1:]]

    by_label = _places(new, free_new, lambda traits: [spelled(traits)])
    by_mark = _places(new, free_new, marks)
    labels = list(map(str, by_label))
    nearest = {
        label: [
            by_label[other]
            for other, _, _ in process.extract(label, labels, scorer=fuzz.ratio, limit=_NEAREST_LABELS, score_cutoff=50)
        ]
        for label in {spelled(old[i]) for i in free_old}
    }
    return {i: nearest[spelled(old[i])] + [by_mark[m] for m in marks(old[i]) if m in by_mark] for i in free_old}


def _longest_rising(places: list[int]) -> set[int]:
    """The most places that are in order. The others are the lines that moved."""
    ends: list[int] = []
    before: dict[int, int | None] = {}
    for place in places:
        length = bisect_left(ends, place)
        before[place] = ends[length - 1] if length else None
        ends[length : length + 1] = [place]
    rising = set()
    last = ends[-1] if ends else None
    while last is not None:
        rising.add(last)
        last = before[last]
    return rising
