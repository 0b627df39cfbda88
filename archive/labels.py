"""Finding series by an approximate label."""

from collections.abc import Collection, Iterable
from functools import lru_cache

from rapidfuzz import fuzz, process

from ..reconcile.years.wording import unshared, wording_of

_NEAR_WORD = 70


@lru_cache(maxsize=20_000)
def words_of(label: str) -> str:
    """The label with its abbreviations spelled out, and without its note marks and plurals."""
    wording = wording_of(label)
    return " ".join([*wording.words, *map(str, wording.years), *wording.destination])


def fitting(typed: str, labels: Collection[str]) -> dict[str, float]:
    """The evened-out labels that have every typed word, or a misspelling of it, each with a score up to 100.

    Likeness of the whole would not do: Gain and Loss on Reacquired Debt score 89.
    """
    wanted = words_of(typed)
    vocabulary = {word for label in labels for word in label.split()}
    choices = [_spellings(word, vocabulary) for word in wanted.split()]
    return {
        label: (fuzz.ratio(wanted, label) + fuzz.token_sort_ratio(wanted, label)) / 2
        for label in labels
        if choices and all(not spellings.isdisjoint(label.split()) for spellings in choices)
    }


def _spellings(word: str, vocabulary: set[str]) -> set[str]:
    near = process.extract(word, vocabulary, scorer=fuzz.ratio, score_cutoff=_NEAR_WORD, limit=None)
    longer = {other for other in vocabulary if other.startswith(word)} if len(word) > 3 and word.isalpha() else set()
    return longer | {other for other, _, _ in near if not unshared([word], [other])[0]}


def nearest(typed: str, labels: Iterable[str], count: int) -> list[str]:
    found = process.extract(words_of(typed), list(labels), scorer=fuzz.token_set_ratio, limit=count)
    return [label for label, _, _ in found]
