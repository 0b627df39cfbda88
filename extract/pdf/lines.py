"""Words to lines, and each line's words to phrases: the pieces of text that can each be a table's cell."""

import re
from bisect import bisect_left
from dataclasses import dataclass
from itertools import pairwise
from operator import attrgetter, itemgetter

from ...model.figures import DASHES
from ...model.sources import Box
from .geometry import ASCENT, DESCENT, UNKNOWN, Rule, Word

SAME_LINE = 0.42
NO_GAP = 0.11
"""Words this close are one word with an invisible blank in it."""
ONE_BLANK = 0.36
TYPED_BLANK = 0.65
WIDEST_BLANK = 0.75
FURTHEST_DOLLAR = 22.0

_DASH = f"[{DASHES}]"
_DIGITS = r"(?:\d+(?:,\d+)*(?:\.\d+)?|\.\d+)"
_FIGURE = re.compile(
    rf"""[*†‡<>≤≥~±]*(?:[{DASHES}$+ ]*{_DIGITS}[ %]*|[$ ]*\([{DASHES}$ ]*{_DIGITS}[ %]*\)[ %]*)[-*†‡]*
         |[$ ]*\(?{_DASH}{{1,3}}\)?[ %]*
         |[$(]*{UNKNOWN}{{2,}}[%)]*""",
    re.VERBOSE,
)
_OPENERS = frozenset(["$", "(", "$(", "($", "-$", "$ (", "( $"])
_CLOSERS = frozenset([")", "%", "%)", ")%"])
_LEFT = itemgetter(1)


@dataclass(slots=True)
class Phrase:
    text: str
    left: float
    right: float
    words: list[Word]
    figure: bool
    """It is a number or a dash and nothing else."""

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2

    @property
    def dash(self) -> bool:
        return self.text in DASHES

    @property
    def box(self) -> Box:
        word = self.words[0]
        return self.left, word.base - ASCENT * word.size, self.right, word.base + DESCENT * word.size


@dataclass(slots=True)
class Line:
    phrases: list[Phrase]
    base: float
    size: float
    number: Phrase | None = None
    """Its printed line number, which is also one of its phrases."""
    figures: tuple[Phrase, ...] = ()
    """Its figures, less line numbers and the years or column numbers of a heading."""
    crowded: bool = False
    """Two of its phrases are printed in one place."""

    @property
    def text(self) -> str:
        return " ".join(phrase.text for phrase in self.phrases)

    @property
    def unnumbered(self) -> list[Phrase]:
        """Its phrases without the line number, on whichever margins that stands."""
        number, phrases = self.number, self.phrases
        if number is None:
            return phrases
        if phrases[0] is not number:
            return phrases[:-1]
        return phrases[1:-1] if phrases[-1].text == number.text and len(phrases) > 1 else phrases[1:]


def is_figure(text: str) -> bool:
    return not text[0].isalpha() and _FIGURE.fullmatch(text) is not None


def phrase_of(words: list[Word]) -> Phrase:
    text = " ".join(word.text for word in words)
    return Phrase(text, words[0].left, words[-1].right, words, is_figure(text))


def lines_of(words: list[Word], down: list[Rule]) -> list[Line]:
    """Top to bottom. `down` are the page's vertical rules, which no phrase crosses."""
    groups: list[list[Word]] = []
    reach = float("-inf")
    for word in sorted(words):
        if word.base > reach:
            groups.append(group := [])
            reach = word.base + SAME_LINE * min(word.size, 12)
        group.append(word)
    return [_line(group, down) for group in groups]


def _line(words: list[Word], down: list[Rule]) -> Line:
    typical = words[len(words) // 2]
    height = typical.base - 0.3 * typical.size
    walls = [rule.at for rule in down if rule.start < height < rule.end]
    words.sort(key=_LEFT)
    phrases = _phrases(words, walls)
    crowded = False
    if phrases is None:
        phrases = _overlapping_phrases(words, walls)
        crowded = any(
            after.left - before.left < typical.size < before.words[-1].right - after.left
            for before, after in pairwise(phrases)
        )
    return Line(_with_signs(phrases, walls), typical.base, typical.size, crowded=crowded)


def _phrases(words: list[Word], walls: list[float]) -> list[Phrase] | None:
    """The phrases of words that stand left to right, or None if some are printed over others."""
    last = words[0]
    phrase = Phrase(last.text, last.left, last.right, [last], is_figure(last.text))
    phrases = [phrase]
    for word in words[1:]:
        _, left, right, size, text, _, _, _, _ = word
        gap = (left - last.right) / size
        if gap < -0.3 or (gap < 0 and text == last.text and left - last.left < 0.5 * (right - left)):
            return None
        if gap > WIDEST_BLANK or (walls and _walled(last, word, walls)) or _parts(phrase, word, gap):
            phrase = Phrase(text, left, right, [word], is_figure(text))
            phrases.append(phrase)
        else:
            phrase.text += text if gap < NO_GAP else f" {text}"
            phrase.right = right
            phrase.words.append(word)
            phrase.figure = not phrase.text[0].isalpha() and is_figure(phrase.text)
        last = word
    return phrases


def _walled(before: Word, after: Word, walls: list[float]) -> bool:
    index = bisect_left(walls, before.right - 0.25 * before.size)
    return index < len(walls) and walls[index] < after.left + 0.25 * after.size


def _parts(phrase: Phrase, word: Word, gap: float) -> bool:
    """Whether a word that stands close after a phrase starts another all the same."""
    tied = word.tied and word.order == phrase.words[-1].order + 1
    if phrase.figure:
        return _ends_figure(phrase, word, gap, tied)
    if tied:
        return False
    if gap < NO_GAP:
        return phrase.text[-1].isalpha() and _is_amount(word.text)
    return gap > ONE_BLANK or word.text == "$" or _is_amount(word.text)


def _ends_figure(figure: Phrase, word: Word, gap: float, tied: bool) -> bool:
    text = word.text
    if gap < NO_GAP and not figure.dash:
        return text[0] == "$" or (_is_amount(figure.text) and _is_amount(text) and not _fit(figure, word))
    if text in DASHES:
        return not (tied and gap < TYPED_BLANK and figure.text.isdigit())  # "Lines 20 - 29"
    if text == "$" or is_figure(text):
        # Whether a wider "-  45" is minus 45, or a nil and then 45, is for the columns to say.
        return not (gap < ONE_BLANK and (figure.dash or (tied and figure.text[-1] in DASHES)))
    if _is_amount(figure.text):
        return gap > ONE_BLANK or not tied
    return gap > (TYPED_BLANK if tied else ONE_BLANK)


def _is_amount(text: str) -> bool:
    """Written as only an amount is, unlike the 4 of "Exhibit 4" or the 561.2 of an account."""
    return ("," in text[:-1] or "$" in text or "%" in text) and is_figure(text)


def _fit(phrase: Phrase, word: Word) -> bool:
    """Whether two touching pieces make one figure, as "1,2" and "34,567" do."""
    return re.fullmatch(r"\D*\d{1,3}(,\d{3})+(\.\d+)?\D*", phrase.text + word.text) is not None


def _overlapping_phrases(words: list[Word], walls: list[float]) -> list[Phrase]:
    """Drop the copies that overprint for bold, and keep a clipped label apart from what hides its end."""
    single: list[Word] = []
    for word in words:
        twin = next((other for other in single[-4:] if _is_copy(word, other)), None)
        if twin is None:
            single.append(word)
        elif word.order < twin.order:
            single[single.index(twin)] = word
    if (phrases := _phrases(single, walls)) is not None:
        return phrases
    single.sort(key=attrgetter("order"))
    runs = [[single[0]]]
    for last, word in pairwise(single):
        if -0.1 < (word.left - last.right) / word.size <= WIDEST_BLANK:
            runs[-1].append(word)
        else:
            runs.append([word])
    phrases = [phrase for run in runs for phrase in _phrases(run, []) or [phrase_of(run)]]
    phrases.sort(key=attrgetter("left"))
    for before, after in pairwise(phrases):
        if before.right > after.left:
            _overlap(before, after)
    return phrases


def _overlap(before: Phrase, after: Phrase) -> None:
    size = after.words[0].size
    if before.figure and after.figure and before.right - after.left > size:
        for phrase in (before, after):
            phrase.words[0] = phrase.words[0]._replace(doubt="two figures are printed over each other")
    else:
        before.right = max(after.left - 0.3 * size, before.left)


def _is_copy(word: Word, other: Word) -> bool:
    return word.text == other.text and word.left - other.left <= 0.5 * min(word.right - word.left, word.size)


def _with_signs(phrases: list[Phrase], walls: list[float]) -> list[Phrase]:
    """Join a figure to the `$`, brackets or `%` that the accounting format sets apart from it."""
    joined = phrases[:1]
    for phrase in phrases[1:]:
        last = joined[-1]
        if last.text in _OPENERS:
            reach = FURTHEST_DOLLAR
        elif phrase.text in _CLOSERS:
            reach = 1.5
        else:
            joined.append(phrase)
            continue
        text = f"{last.text} {phrase.text}"
        near = phrase.left - last.right < reach * phrase.words[0].size
        inside = not walls or sum(last.right < wall < phrase.left for wall in walls) < 2
        whole = (last.text == "$" and phrase.figure and phrase.text[0] in "(-0123456789") or is_figure(text)
        if near and inside and text.count("$") < 2 and (whole or text in _OPENERS or is_figure(f"{text})")):
            joined[-1] = Phrase(text, last.left, phrase.right, last.words + phrase.words, whole)
        else:
            joined.append(phrase)
    return joined
