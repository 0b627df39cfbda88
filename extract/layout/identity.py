"""Whose filing it is and for which year, read from its headings and its cover letter."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import TypeVar

from ...model.filing import Identity
from ...model.periods import DATE, data_year_in, rate_period_in, read_date

T = TypeVar("T")

_WORD = r"(?:[A-Z](?:[\w&.'’]|-(?=\w))*|and|of|&)"
_FORMERLY = re.compile(r" ?\((?:f/k/a|formerly(?: known as)?|fka) ([^)]+)\)", re.IGNORECASE)
_DISTRICT = re.compile(
    rf"({_WORD}(?: {_WORD}){{0,7}})(?: [-–—]|,) ({_WORD}(?: {_WORD}){{0,5}}? "
    r"(?i:district|division|zone|region|area|oatt|tariff))\b"
)
_COMPANY = re.compile(
    rf"(?:Re: |The |THE )*({_WORD}(?: {_WORD}){{0,7}}?,? "
    r"(?i:company|corporation|cooperative|association|authority|inc\.?|llc|l\.l\.c\.|corp\.?|co\.)"
    r"(?i:,? (?:inc\.?|llc))?)(?!\w)"
    rf"|({_WORD}(?: {_WORD}){{0,4}} (?i:power|energy|electric|edison|light|utilities))$"
)
_NOT_A_COMPANY = re.compile(r"(?i:total|workpaper|summary|cost|purchased|the company)\b")
_DOCKET = re.compile(r"\b(?:[A-Z]{2}\d{2}- ?\d{1,5}(?:-\d{3})?|[AIR]\. ?\d{2}-\d{2}-\d{3})\b")
_BASIS = re.compile(r"\b(?:(estimate|project(?:ed|ion)|implemented|forecast)|actual)", re.IGNORECASE)
_EFFECTIVE = re.compile(rf"\beffective (?:date of |(?:beginning )?on |as of |date: ?)?({DATE})", re.IGNORECASE)
_OPENING = 40
"""How many paragraphs at the start of a file can be its caption."""


def _names(text: str) -> tuple[str, str | None] | None:
    text = _FORMERLY.sub("", text)
    if _NOT_A_COMPANY.match(text):
        return None
    if district := _DISTRICT.match(text):
        return _cased(district[1]), _cased(district[2])
    if company := _COMPANY.match(text):
        return _cased(company[1] or company[2]), None
    return None


def _cased(name: str) -> str:
    if not name.isupper():
        return name
    small = {"AND": "and", "OF": "of", "LLC": "LLC", "OATT": "OATT"}
    return " ".join(
        small.get(word, word.capitalize() if re.search("[AEIOUY]", word) else word) for word in name.split()
    )


def states_identity(text: str) -> bool:
    """Whether a heading only says whose filing it is or for when, and so is no title."""
    names = _names(text)
    whole = names is not None and (names[1] is not None or len(text) < len(names[0]) + 8)
    return whole or rate_period_in(text) is not None or (data_year_in(text) is not None and len(text) < 70)


def _commonest(values: Iterable[T | None]) -> T | None:
    counts = Counter(value for value in values if value is not None)
    return counts.most_common(1)[0][0] if counts else None


def identity_of(headings: Sequence[str], opening: Sequence[str]) -> Identity:
    """`opening` is the text before the first table. Where headings disagree, most of them win."""
    caption = list(opening[:_OPENING])
    lines = [*headings, *(text for text in caption if len(text) < 200)]
    distinct = set(lines)
    names_in = {text: _names(text) for text in distinct}
    names = [found for text in lines if (found := names_in[text])]
    utility = _commonest(name for name, _ in names)
    period = _commonest(map({text: rate_period_in(text) for text in distinct}.get, lines))
    years = {text: data_year_in(text) for text in distinct}
    basis = _commonest(
        ("estimate" if match[1] else "actual") for text in lines if years[text] and (match := _BASIS.search(text))
    )
    dockets = _DOCKET.findall(" ".join([*caption, *dict.fromkeys(headings)]))
    effective = _commonest(read_date(match[1]) for text in opening for match in _EFFECTIVE.finditer(text))
    filed = next((day for text in caption if re.fullmatch(DATE, text) and (day := read_date(text))), None)
    return Identity(
        utility=utility,
        tariff=_commonest(tariff for name, tariff in names if name == utility),
        rate_year=period[0] if period else effective.year if effective else None,
        data_year=_commonest(map(years.get, lines)),
        basis=basis,
        dockets=tuple(dict.fromkeys(docket.replace(" ", "") for docket in dockets)),
        rate_period=period and period[1],
        former_names=tuple(dict.fromkeys(m[1] for text in dict.fromkeys(lines) if (m := _FORMERLY.search(text)))),
        filed_on=filed.isoformat() if filed else None,
        effective_on=effective.isoformat() if effective else None,
    )
