"""Labels evened out into words, and how alike two of them are."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

from rapidfuzz import fuzz
from rapidfuzz.distance import OSA

from ...model.filing import Identity
from ...model.periods import DATE, MONTH_NAMES, MONTHS, month_in, read_date
from .vocabulary import ABBREVIATIONS, FILLERS, RIVALS

_LONGEST = 400
_NOTE_MARK = re.compile(
    r"[(\[](?:see )?(?:foot)?notes? ?[\w ,&]{1,14}[)\]]|,? \bnotes? (?:\d{1,2}|[a-z])$"
    r"|[(\[](?:\d{1,2}|[a-z])[)\]]$|[*†‡¹²³⁰⁴-⁹]+",
    re.IGNORECASE,
)
_SIGN_MARK = re.compile(
    r"\((?:all |enter |enter as |show as )?(?:neg(?:\.|ative)?|less|credit)\)|^less\b:?", re.IGNORECASE
)
_OWN_FORMULA = re.compile(r"[(\[][^()\[\]]*\b(?:lines?|lns?)\.? ?\d[^()\[\]]*[)\]]", re.IGNORECASE)
# `Charges - Amount to Ex 2 Revenue Requirement` becomes `Charges to WS 7` when the sheets are renamed.
_CARRIED = re.compile(
    r"(?:\b(?:amount|carried) )?\bto "
    r"(?=(?:ex|exh|exhibit|ws|worksheet|att|attachment|app|appendix|schedule|page|line)(?![a-z]))",
    re.IGNORECASE,
)
_DATE = re.compile(DATE)
_YEAR = re.compile(
    r"(?<![\d.,#])(?<![Pp]roject )(?<!No\. )(?<![Oo]rder )(?<![Ll]ine )"
    r"((?:19|20)\d\d)(?:[-–/]\d\d(?![\d/]))?(?!\d|[.,]\d)"
)
_MONTH_NAMES = ("sept", *(name.lower() for name in MONTH_NAMES if len(name) > 3))
_WORD = re.compile(r"\bff1\b|\b[a-z]&[a-z]\b|[^\W\d_]+|\d+(?:\.\d+)*%?")

CARRIED = "→"


@dataclass(frozen=True, slots=True)
class Wording:
    words: tuple[str, ...]
    years: tuple[int, ...] = ()
    destination: tuple[str, ...] = ()
    """The words that say where the line is carried to."""
    negated: bool = False
    """It is marked `(neg.)` or `Less:`."""

    @property
    def blank(self) -> bool:
        return not (self.words or self.years)

    @property
    def only_dates(self) -> bool:
        dated = bool(self.years) or any(word in MONTHS for word in self.words)
        return dated and all(word in MONTHS or word.isdigit() for word in self.words)


def company_names(*identities: Identity) -> re.Pattern[str] | None:
    """Finds the utility's old and new names and initials, so that a change of name changes no label."""
    names = {name for one in identities for name in (one.utility, *one.former_names) if name}
    initials = {"".join(word[0] for word in name.split()).upper() for name in names if " " in name}
    forms = [f"(?i:{re.escape(name)})" for name in sorted(names, key=len, reverse=True)]
    forms += map(re.escape, sorted(initials))
    return re.compile(rf"(?<![\w-])(?:{'|'.join(forms)})(?![\w-])") if forms else None


@lru_cache(maxsize=50_000)
def wording_of(text: str, company: re.Pattern[str] | None = None) -> Wording:
    text = text[:_LONGEST].strip()
    if month := month_in(text):
        return Wording((MONTHS[month[1] - 1],), (month[0],) if month[0] else ())
    text = _OWN_FORMULA.sub(" ", _NOTE_MARK.sub(" ", text)).strip()
    text, marks = _SIGN_MARK.subn(" ", text)
    if company:
        text = company.sub("company", text)
    text = _DATE.sub(_spelled_out, text)
    years = tuple(int(year) for year in _YEAR.findall(text))
    text, *destination = _CARRIED.split(_YEAR.sub(" ", text), maxsplit=1)
    if destination:
        return Wording((*_words(text), CARRIED), years, _words(destination[0]), marks > 0)
    return Wording(_words(text), years, (), marks > 0)


def _spelled_out(match: re.Match[str]) -> str:
    day = read_date(match[0])
    return f"{MONTHS[day.month - 1]} {day.day} {day.year}" if day else match[0]


def _words(text: str) -> tuple[str, ...]:
    words: list[str] = []
    for printed in _WORD.findall(unicodedata.normalize("NFKC", text).casefold()):
        if printed in FILLERS:
            continue
        for word in ABBREVIATIONS.get(printed, printed).replace("&", " ").split():
            word = _stem(word)
            if words[-1:] == ["non"]:
                words[-1] += word
            else:
                words.append(word)
    return tuple(words)


@lru_cache(maxsize=50_000)
def _stem(word: str) -> str:
    """A month by its first three letters, and any other word in the singular."""
    for month in _MONTH_NAMES:
        if OSA.distance(word, month) <= (len(month) > 6):
            return month[:3]
    if len(word) < 4 or not word.endswith("s") or word.endswith(("ss", "us", "is")):
        return word
    if word.endswith("ies"):
        return word[:-3] + "y"
    return word[:-2] if word.endswith(("xes", "sses")) else word[:-1]


@lru_cache(maxsize=200_000)
def likeness(old: tuple[str, ...], new: tuple[str, ...]) -> float | None:
    """From 0 to 1, in any order of words. None for near twins, which must never be paired."""
    if old == new:
        return 1.0
    left, right, shared = unshared(old, new)
    if are_twins(left, right):
        return None
    by_words = shared / (len(old) + len(new))
    # Conversion splits and joins words: `Amortiza tion`.
    joined = "".join(old), "".join(new)
    by_letters = fuzz.ratio(*joined, score_cutoff=94 if left and right else 100) / 100
    return min(max(by_words, by_letters), 0.99)


def unshared(old: Sequence[str], new: Sequence[str]) -> tuple[list[str], list[str], float]:
    """The words that each has and the other lacks, and how many words of the two are accounted for."""
    left, right, shared = [], list(new), 0.0
    for word in old:
        if word in right:
            right.remove(word)
            shared += 2
        else:
            left.append(word)
    for word in left.copy():
        if variant := next((other for other in right if _are_variants(word, other)), None):
            left.remove(word)
            right.remove(variant)
            shared += 1.9
    return left, right, shared + _spend_initials(left, right) + _spend_initials(right, left)


def _spend_initials(short: list[str], long: list[str]) -> float:
    """Takes `bhd` from one list and `bangor hydro district` from the other."""
    spent = 0.0
    for word in short.copy():
        if 3 <= len(word) <= len(long) and (at := "".join(other[0] for other in long).find(word)) >= 0:
            short.remove(word)
            del long[at : at + len(word)]
            spent += 0.95 * (len(word) + 1)
    return spent


@lru_cache(maxsize=200_000)
def _are_variants(one: str, other: str) -> bool:
    """A typo, a word cut short, or a word with its vowels left out."""
    short, long = sorted((one, other), key=len)
    if not (short.isalpha() and long.isalpha()) or len(short) < 2 or are_twins([one], [other]):
        return False
    if len(long) >= 5 and OSA.distance(short, long) <= (2 if len(short) >= 9 else 1):
        return True
    if len(short) >= 3 and long.startswith(short):
        return short not in MONTHS
    bare = set(short[1:]).isdisjoint("aeiou") and (len(short) > 2 or len(long) < 6)
    contracted = len(short) == 4 and long.startswith(short[:3]) and long[-1] == short[-1]
    letters = iter(long)
    return (bare or contracted) and short[0] == long[0] and all(letter in letters for letter in short)


def are_twins(left: Sequence[str], right: Sequence[str]) -> bool:
    """Whether the words in which two labels differ set them apart: Gain and Loss, or 216.1 and 219."""
    if not (left and right):
        return False
    codes = [[word for word in side if is_code(word)] for side in (left, right)]
    if all(codes) and not any(a.startswith(f"{b}.") or b.startswith(f"{a}.") for a in codes[0] for b in codes[1]):
        return True
    return any(b in RIVALS.get(a, ()) or _denies(a, b) or _denies(b, a) for a in left for b in right)


def is_code(word: str) -> bool:
    return (word[0].isdigit() and not word.endswith("%")) or (len(word) == 1 and word.isalpha())


def _denies(one: str, other: str) -> bool:
    return one in (f"non{other}", f"un{other}")


def overlap(old: Iterable[str], new: Iterable[str]) -> float:
    """The share of their distinct members that two collections have in common."""
    old, new = set(old), set(new)
    return 2 * len(old & new) / (len(old) + len(new)) if old or new else 0.0
