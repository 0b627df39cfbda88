"""Pairing exhibits by what they hold. Names count for little: `Exhibit 7` can become `Worksheet 4`."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Container, Hashable, Sequence
from dataclasses import dataclass

from ...model.filing import Exhibit
from .traits import Traits
from .wording import are_twins, unshared, wording_of

_LABELS = 0.55
_TITLE = 0.25
_COLUMNS = 0.2
_NAME = 0.03
_FIGURES = 0.1
_ORDER = 0.01
_TWIN_TITLES = 0.6

_Vector = dict[Hashable, float]


@dataclass(frozen=True, slots=True)
class Pool:
    """An exhibit, and those of its lines that have no counterpart yet."""

    exhibit: Exhibit
    lines: Sequence[Traits]


def pair_exhibits(
    old: Sequence[Pool],
    new: Sequence[Pool],
    company: re.Pattern[str] | None,
    least: float,
    done: Container[tuple[str | None, str | None]],
) -> list[tuple[Pool, Pool, float]]:
    """One to one, the likeliest first, and none that scores under `least` or is among those `done`."""
    pools = [*old, *new]
    titles = [_title(pool.exhibit, company) for pool in pools]
    labels = _vectors([_label_terms(pool) for pool in pools])
    headings = _vectors([_column_terms(pool, company) for pool in pools])
    named = _vectors([Counter(title) for title in titles])
    figures = _vectors([Counter(size for t in pool.lines for size in t.telling) for pool in pools])
    # Twelve months look the same on every sheet, so a sheet of them is known by its title and columns.
    telling = [max(sum(not (t.label.only_dates or t.label.blank) for t in p.lines) / len(p.lines), 0.1) for p in pools]
    scored = []
    for a, b, alike in _cosines(labels, len(old)):
        parts = [(alike, _LABELS * min(telling[a], telling[b]))]
        parts += [(_cosine(v[a], v[b]), w) for v, w in ((named, _TITLE), (headings, _COLUMNS)) if v[a] and v[b]]
        score = sum(part * weight for part, weight in parts) / sum(weight for _, weight in parts)
        if score < least - _NAME - _FIGURES or (pools[a].exhibit.name, pools[b].exhibit.name) in done:
            continue
        if are_twins(*unshared(titles[a], titles[b])[:2]):
            score *= _TWIN_TITLES
        score += _NAME * (pools[a].exhibit.name.casefold() == pools[b].exhibit.name.casefold())
        score += _FIGURES * _cosine(figures[a], figures[b])
        score -= _ORDER * abs(a / len(old) - (b - len(old)) / len(new))
        scored.append((score, a, b))
    taken: set[int] = set()
    pairs = []
    for score, a, b in sorted(scored, key=lambda entry: (-entry[0], entry[1], entry[2])):
        if score >= least and taken.isdisjoint((a, b)):
            taken.update((a, b))
            pairs.append((pools[a], pools[b], min(score, 1.0)))
    return pairs


def _title(exhibit: Exhibit, company: re.Pattern[str] | None) -> tuple[str, ...]:
    """The words of its title, and of its name where that is more than a number."""
    name = wording_of(exhibit.name, company).words
    worded = sum(word.isalpha() and len(word) > 2 for word in name) > 1
    title = wording_of(exhibit.title, company).words
    if not worded and title == name:
        return ()
    return tuple(dict.fromkeys(title + name if worded else title))


def _label_terms(pool: Pool) -> Counter[Hashable]:
    terms: Counter[Hashable] = Counter()
    for traits in pool.lines:
        # The first letters of a word survive most abbreviations and typos.
        stems = tuple(word[:4] if word.isalpha() else word for word in traits.label.words)
        terms.update([stems, *stems, *traits.citations])
    return terms


def _column_terms(pool: Pool, company: re.Pattern[str] | None) -> Counter[Hashable]:
    tables = [pool.exhibit.tables[number - 1] for number in {traits.line.table for traits in pool.lines}]
    headings = (wording_of(column.heading, company) for table in tables for column in table.columns)
    return Counter(word for heading in headings for word in heading.words)


def _vectors(bags: Sequence[Counter[Hashable]]) -> list[_Vector]:
    """Each bag at unit length, with a term counting for less the more exhibits have it."""
    spread = Counter(term for bag in bags for term in bag)
    vectors = []
    for bag in bags:
        weights = {t: (1 + math.log(n)) * math.log(1 + len(bags) / max(spread[t], 2)) for t, n in bag.items()}
        length = math.hypot(*weights.values())
        vectors.append({term: weight / length for term, weight in weights.items()})
    return vectors


def _cosine(one: _Vector, other: _Vector) -> float:
    return sum(one[term] * other[term] for term in one.keys() & other.keys())


def _cosines(vectors: list[_Vector], first_new: int) -> list[tuple[int, int, float]]:
    """For every old and new exhibit that share a term."""
    holders: defaultdict[Hashable, list[tuple[int, float]]] = defaultdict(list)
    for b in range(first_new, len(vectors)):
        for term, weight in vectors[b].items():
            holders[term].append((b, weight))
    found = []
    for a in range(first_new):
        sums: defaultdict[int, float] = defaultdict(float)
        for term, weight in vectors[a].items():
            for b, other in holders.get(term, ()):
                sums[b] += weight * other
        found += [(a, b, total) for b, total in sums.items()]
    return found
