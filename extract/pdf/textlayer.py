"""The first reading: a page's words from pdfium.

One call gives the page's text, and most words need only the boxes of their first and last characters.
A word that changes font midway, is too wide for its letters or is partly struck out is read by the letter.
"""

import math
import re
import struct
from bisect import bisect_left
from ctypes import c_float, c_void_p, cast
from typing import Any, NamedTuple

import pypdfium2.raw as raw

from ...model.sources import Box
from . import native
from .drawings import clips_of, matrix_of
from .geometry import (
    IDENTITY,
    UNKNOWN,
    Matrix,
    Rule,
    Sheet,
    Word,
    inverse,
    moved,
    rules_of,
    then,
    upright,
    without_leaders,
)

LETTER_GAP = 0.14
"""Letters further apart than this are in different words."""
STRIKE_HEIGHT = 0.14, 0.52
"""A rule this far above the baseline runs through the letters."""
NO_CHARACTER_MAP = "its font does not say which characters it prints"

_WORD = re.compile(r"[^\s\0\u200b-\u200d\u2060\ufeff]+")
# pdfium writes a hyphen at the end of a line as U+FFFE or U+0002, and leaves out the line break.
_HYPHENS = re.compile("[\ufffe\xad]")
_UNPRINTABLE = re.compile("[\x01-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff]")
_FOUR, _SIX = struct.Struct("4f").unpack, struct.Struct("6f").unpack
_SLANTED = -1


class _Style(NamedTuple):
    """What all the characters of one of the page's text objects share."""

    turn: int
    base: float
    size: float
    face: int
    doubt: str | None


class TextLayer:
    """The text of one open page."""

    def __init__(self, page: Any) -> None:
        self._textpage = page.get_textpage()
        self._pointer = native.handle(self._textpage)
        self._bounds: Box = page.get_bbox()
        self._rotation: int = page.get_rotation() // 90
        self._frames = [upright(self._bounds, turn) for turn in range(4)]
        self._styles: dict[int | None, _Style] = {}
        self._box, self._matrix = (c_float * 4)(), (c_float * 6)()
        self._spans: list[tuple[int, int]] = []
        self._words: dict[int, list[Word]] = {turn: [] for turn in (_SLANTED, 0, 1, 2, 3)}
        self.text = self._read_text()

    @property
    def to_page(self) -> Matrix:
        return self._frames[self._rotation]

    def is_invisible(self) -> bool:
        """Whether most of the words already read are not painted, as when OCR has laid them over a scan."""
        starts = [start for start, _ in self._spans[:: max(len(self._spans) // 20, 1)]]
        objects = (raw.FPDFText_GetTextObject(self._textpage, start) for start in starts)
        modes = [raw.FPDFTextObj_GetTextRenderMode(drawn) for drawn in objects]
        return 2 * modes.count(raw.FPDF_TEXTRENDERMODE_INVISIBLE) > len(modes)

    def sheets(self, strokes: list[Box]) -> list[Sheet]:
        """A sheet for each way that text runs, the upright one first. Slanted text is a watermark."""
        if not self._spans:
            self._read_words()
        turns = [(self._rotation + quarter) % 4 for quarter in range(4)]
        return [self._sheet(turn, strokes) for turn in turns if self._words[turn]]

    def drop_hidden(self) -> bool:
        """Leave out of later sheets the lines that are clipped from view, and say if there were any.

        A cell too low for its wrapped text hides a line of it, which then lies over the next row.
        """
        before = sum(map(len, self._words.values()))
        for turn, words in self._words.items():
            self._words[turn] = [word for word in words if not self._is_hidden(word, turn)]
        return sum(map(len, self._words.values())) < before

    def _is_hidden(self, word: Word, turn: int) -> bool:
        drawn = raw.FPDFText_GetTextObject(self._textpage, self._spans[word.order][0])
        # A clip within a form is in the form's own space, which the text's two matrices give.
        native.char_matrix(self._pointer, self._spans[word.order][0], self._matrix)
        own = matrix_of(cast(drawn, c_void_p))
        to_sheet = then(then(inverse(own), _SIX(self._matrix)), self._frames[turn])
        clips = (moved(box, to_sheet) for box in clips_of(drawn))
        return any(not top < word.base - 0.3 * word.size < bottom for _, top, _, bottom in clips)

    def _sheet(self, turn: int, strokes: list[Box]) -> Sheet:
        frame = self._frames[turn]
        _, _, width, height = moved(self._bounds, frame)
        across, down = rules_of([moved(stroke, frame) for stroke in strokes])
        words = [w for w in self._words[turn] if 0 < w.base < height + w.size and w.right > 0 and w.left < width]
        strikes = _strikes(words, across)
        if strikes:
            words = self._without_struck(words, strikes)
            through = {rule for rules in strikes.values() for rule in rules}
            across = [rule for rule in across if rule not in through]
        to_page = IDENTITY if turn == self._rotation else then(inverse(frame), self.to_page)
        return Sheet(words, across, down, width, height, to_page, bool(strikes))

    def _read_text(self) -> str:
        count = self._textpage.count_chars()
        text: str = self._textpage.get_text_range(errors="replace") if count > 0 else ""
        if len(text) != count:
            # pdfium's text leaves out control characters, so its indices are no longer the characters'.
            codes = (native.char_code(self._pointer, index) for index in range(count))
            text = "".join("-" if code == 2 else chr(code) if 0 < code < 0x110000 else UNKNOWN for code in codes)
        return without_leaders(_UNPRINTABLE.sub(UNKNOWN, _HYPHENS.sub("-", text)))

    def _style(self, drawn: int | None, index: int) -> _Style:
        pointer = self._pointer
        native.char_matrix(pointer, index, self._matrix)
        a, b, c, d, x, y = _SIX(self._matrix)
        size = native.char_size(pointer, index)
        if size < 0:
            a, b, size = -a, -b, -size
        if abs(b) <= 0.1 * abs(a):
            turn, height = (0 if a > 0 else 2), abs(d)
        elif abs(a) <= 0.1 * abs(b):
            turn, height = (1 if b > 0 else 3), abs(c)
        else:
            turn, height = _SLANTED, 1.0
        frame = self._frames[turn]
        size *= height
        if not 1 < size < 200:
            size = self._measured_size(index, frame)
        face = native.object_font(c_void_p(drawn)) or 0
        doubt = NO_CHARACTER_MAP if native.char_is_unmapped(pointer, index) == 1 else None
        base = frame[1] * x + frame[3] * y + frame[5]
        style = self._styles[drawn] = tuple.__new__(_Style, (turn, base, size, face, doubt))
        return style

    def _measured_size(self, index: int, frame: Matrix) -> float:
        """A Type 3 font may state any size at all, and scale its own glyphs."""
        native.char_box(self._pointer, index, self._box)
        left, top, right, bottom = moved(_FOUR(self._box), frame)
        size = max(bottom - top, 1.6 * (right - left), 0.5)
        return size if math.isfinite(size) else 1.0

    def _read_words(self) -> None:
        pointer, box, styles, spans = self._pointer, self._box, self._styles, self._spans
        char_box, char_object, new = native.char_box, native.char_object, tuple.__new__
        shift = self._frames[0][4]
        before, ended = None, -2
        for match in _WORD.finditer(self.text):
            start, end = span = match.span()
            drawn = char_object(pointer, start)
            turn, base, size, face, doubt = styles.get(drawn) or self._style(drawn, start)
            tied = drawn == before or (start == ended + 1 and not native.char_is_generated(pointer, ended))
            ended, text, before = end, match[0], drawn
            char_box(pointer, start, box)
            left = box[0] + shift
            if end - start > 1:
                before = char_object(pointer, end - 1)
                char_box(pointer, end - 1, box)
            right = box[2] + shift
            if turn:
                left, right = self._extent(start, turn)[0], self._extent(end - 1, turn)[1]
            # No digit is wider than 0.65 em, but a table may set two columns as one widely spaced word.
            widest = ((end - start) * (0.65 if text[-1] <= "9" else 0.8) + 0.35) * size
            if before == drawn and 0 <= right - left <= widest:
                word = new(Word, (base, left, right, size, text, len(spans), tied, face, doubt))
                self._words[turn].append(word)
                spans.append(span)
            else:
                self._read_letters(start, end, tied)

    def _extent(self, index: int, turn: int) -> tuple[float, float]:
        native.char_box(self._pointer, index, self._box)
        left, _, right, _ = moved(_FOUR(self._box), self._frames[turn])
        return left, right

    def _read_letters(self, start: int, end: int, tied: bool) -> None:
        last: tuple[str, float, _Style] | None = None
        for index in range(start, end):
            drawn = native.char_object(self._pointer, index)
            style = self._styles.get(drawn) or self._style(drawn, index)
            letter, (left, right) = self.text[index], self._extent(index, style.turn)
            words = self._words[style.turn]
            if last and last[2].turn == style.turn and _continues(words[-1], left, right, style):
                word = words[-1]
                overprinted = letter == last[0] and letter.lower() != "f" and left - last[1] < 0.4 * (right - left)
                text = word.text if overprinted else word.text + letter
                words[-1] = word._replace(right=max(right, word.right), text=text, doubt=word.doubt or style.doubt)
                self._spans[-1] = self._spans[-1][0], index + 1
            else:
                _, base, size, face, doubt = style
                words.append(Word(base, left, right, size, letter, len(self._spans), tied, face, doubt))
                self._spans.append((index, index + 1))
            last, tied = (letter, left, style), False

    def _without_struck(self, words: list[Word], strikes: dict[int, list[Rule]]) -> list[Word]:
        kept: list[Word] = []
        last_rules: list[Rule] = []
        for word in words:
            text = self._unstruck(word, strikes[word.order]) if word.order in strikes else word.text
            if text and kept and _is_struck_between(kept[-1], word, last_rules):
                kept[-1] = kept[-1]._replace(text=kept[-1].text + text, right=word.right)
            elif text:
                kept.append(word._replace(text=text, order=len(kept)))
            last_rules = strikes.get(word.order, [])
        return kept

    def _unstruck(self, word: Word, rules: list[Rule]) -> str:
        start, end = self._spans[word.order]
        turn = self._styles[native.char_object(self._pointer, start)].turn
        middles = ((index, sum(self._extent(index, turn)) / 2) for index in range(start, end))
        return "".join(self.text[i] for i, x in middles if not any(r.start <= x <= r.end for r in rules))


def _continues(word: Word, left: float, right: float, style: _Style) -> bool:
    """Whether a letter belongs to the word before it. The letters of a ligature share one box."""
    return (
        abs(style.base - word.base) < 0.15 * word.size
        and 0.7 < style.size / word.size < 1.4
        and left - word.right < LETTER_GAP * word.size
        and right > word.right - 0.2 * word.size
    )


def _is_struck_between(before: Word, after: Word, rules: list[Rule]) -> bool:
    """Whether a figure's pieces are parted only by struck text and a struck blank: 1,329,[726 ]507."""
    slack = 0.1 * after.size
    return (
        before.text[-1] in ",."
        and before.text[-2:-1].isdigit()
        and abs(before.base - after.base) < slack
        and any(rule.start < before.right + slack and rule.end > after.left - slack for rule in rules)
    )


def _strikes(words: list[Word], across: list[Rule]) -> dict[int, list[Rule]]:
    """The rules that run through each word, by its order. A strike-out starts and ends with its text."""
    strikes: dict[int, list[Rule]] = {}
    if not across or not words:
        return strikes
    low, high = STRIKE_HEIGHT
    ranked, reach = sorted(words), high * max(word.size for word in words)
    for rule in across:
        near = ranked[bisect_left(ranked, (rule.at,)) : bisect_left(ranked, (rule.at + reach,))]
        crossed = [
            word
            for word in near
            if low * word.size < word.base - rule.at < high * word.size
            and word.left < rule.end
            and word.right > rule.start
        ]
        if crossed and _ends_with_text(rule, crossed):
            for word in crossed:
                strikes.setdefault(word.order, []).append(rule)
    return strikes


def _ends_with_text(rule: Rule, words: list[Word]) -> bool:
    slack = 2 * words[0].size
    starts = min(word.left for word in words) - rule.start < slack
    ends = rule.end - max(word.right for word in words) < slack
    # Blanks that pad an amount are struck with it, so a short rule may overrun at one end.
    return (starts and ends) or ((starts or ends) and rule.end - rule.start < 6 * slack)
