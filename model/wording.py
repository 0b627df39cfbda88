"""The words of labels and headings, evened out so that they can be compared."""

import re
from functools import lru_cache

_ASIDES = re.compile(r"\((?:all )?(?:notes? [^)]*|neg\.?|pos\.?|[a-z]|enter [^)]*)\)|\*+", re.IGNORECASE)
_FILLER = frozenset({"a", "and", "at", "by", "for", "in", "of", "on", "the", "to"})
_TOTAL = re.compile(r"\b(?:sub-?)?totals?\b", re.IGNORECASE)
AVERAGE = re.compile(r"\b(?:average|avg)\b", re.IGNORECASE)
_NEGATIVE = re.compile(r"\((?:all )?neg(?:ative)?\.?\)|\benter (?:as )?(?:a )?(?:negative|credit)", re.IGNORECASE)
_LESS = re.compile(r"\W*(?:less|minus|deduct)\b", re.IGNORECASE)


@lru_cache(maxsize=16384)
def words(text: str) -> tuple[str, ...]:
    """Lower case, with no note marks, punctuation or small words."""
    found = re.findall(r"[^\W\d_]+|\d+(?:\.\d+)?", _ASIDES.sub(" ", text).casefold())
    return tuple(word for word in found if word not in _FILLER)


def stands_for(short: str, word: str) -> bool:
    """`amort` stands for `amortization`, and `wages` for `wage`; a number only for itself."""
    if short == word:
        return True
    return len(short) > 2 and short.isalpha() and (word.startswith(short) or short == f"{word}s")


def covers(label: tuple[str, ...], name: tuple[str, ...]) -> bool:
    return all(any(stands_for(short, word) for word in label) for short in name)


def says_total(text: str) -> bool:
    return _TOTAL.search(text) is not None


def says_negative(label: str) -> bool:
    return _NEGATIVE.search(label) is not None


def says_less(label: str) -> bool:
    return _LESS.match(label) is not None
