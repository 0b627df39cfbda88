"""Which names are one utility's, and which are one tariff's.

Likeness will not do: Southwestern Electric Power and Southwestern Public Service are two companies. Names
are one if only case, punctuation or legal form tells them apart, or if a filing or a manifest says so.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache

_LEGAL_WORDS = frozenset(
    {"the", "and", "of", "co", "company", "corp", "corporation", "inc", "incorporated", "llc", "lp", "ltd"}
)
_TARIFF_WORDS = frozenset({"the", "district", "division", "zone", "oatt", "tariff"})


def utility_key(name: str) -> str:
    return _key(name, _LEGAL_WORDS)


def tariff_key(name: str | None) -> str:
    return _key(name or "", _TARIFF_WORDS)


@lru_cache(maxsize=10_000)
def _key(name: str, ignored: frozenset[str]) -> str:
    words = re.findall(r"[^\W_]+", name.casefold().replace(".", ""))
    return "".join(word for word in words if word not in ignored) or "".join(words)


def families(namesakes: Iterable[Sequence[str]]) -> dict[str, tuple[str, ...]]:
    """For each name's key, all the names that any chain of these lists joins it to, in order."""
    joined: dict[str, set[str]] = {}
    spellings: defaultdict[str, set[str]] = defaultdict(set)
    for names in namesakes:
        keys = set[str]().union(*(joined.get(key, {key}) for key in map(utility_key, names)))
        joined |= dict.fromkeys(keys, keys)
        for name in names:
            spellings[utility_key(name)].add(name)
    return {key: tuple(sorted(name for k in keys for name in spellings[k])) for key, keys in joined.items()}
