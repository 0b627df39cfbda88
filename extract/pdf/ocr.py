"""A page's words by OCR. Every figure is read more than once, and one with no agreed reading is in doubt."""

import re
from collections import Counter
from dataclasses import replace
from statistics import mean
from typing import Any, NamedTuple

from ...model.figures import read_figure
from ...model.sources import Box
from .blots import Blot, Print, Run, print_of
from .galleys import read_runs
from .geometry import UNKNOWN, Sheet, Word, rules_of, then, without_leaders
from .scans import Scan, prepared, render, upside_down

CAPITAL = 0.71
"""The height of a capital or a digit, in ems."""
FIRST_HEIGHT, LATER_HEIGHTS = 30, (24, 38, 20)
"""In pixels. Tesseract's mistakes change with the size at which it is shown the print."""
LEGIBLE = 70
"""The mean confidence below which a page may be upside down."""
NO_AGREED_READING = "OCR did not read it the same way twice"
STRUCK_OUT = "a line is drawn through it in the scan"

_FIGURE_CHARACTERS = "0123456789,.()$%-bO"
"""With b, or the reference 2b could only be read as 26, and with O, which is all it will make of a lone 0."""
_PART_OF_FIGURE = re.compile(r"[$(]*(?:\d{1,3}(?:,\d{3})*(?:,\d{0,2})?|\d+)(?:\.\d*)?[%)]*")
_CELL_REFERENCE = re.compile(r"\d{1,3}[a-h]")
_STRAY_SIGN = re.compile(r"(?<=[ce])[¢€]|[¢€](?=[ce])|^_+|_+$")
_LOOK_ALIKES = str.maketrans("¢€|—–", "cel--")
# In a reference: FFi, 2id, la.
_ONE_AS_LETTER = re.compile(r"(?<=^FF)1?[iIlL]$|(?<=\d)[il](?=[a-h]\b)|\b[il](?=\d+[a-h]\b|[ac]\b)")
_LIKE_A_FIGURE = re.compile(r"[-\d,.()$%§£{}\[\]|!OolISB'‘’:;]+")


class _Token(NamedTuple):
    text: str
    ink: Run
    confidence: float
    doubt: str | None = None


def read_scan(page: Any, within: Box | None = None) -> Sheet | None:
    """The print on a page, or on the part of it `within` a box. None if there is none."""
    if (upright := upright_scan(page, within)) is None:
        return None
    scan, found = upright
    tokens = _rejoined(_first_reading(scan, found), found.blank)
    return _sheet(scan, _with_figures_agreed(tokens, scan, found))


def upright_scan(page: Any, within: Box | None = None) -> tuple[Scan, Print] | None:
    scan = prepared(*render(page, within))
    if scan is None:
        return None
    found = print_of(scan)
    if (legibility := _legibility(scan, found)) < LEGIBLE:
        other = upside_down(scan)
        if _legibility(other, other_print := print_of(other)) > legibility:
            return other, other_print
    return scan, found


def _legibility(scan: Scan, found: Print) -> float:
    """Judged on a few of the longest runs, since digits read almost as well upside down."""
    sample = sorted(found.runs, key=lambda run: -len(run.blots))[:90:3]
    reads = read_runs(sample, scan.grey, found.labels, FIRST_HEIGHT)
    return mean([read.confidence for read in reads] or [0])


def _first_reading(scan: Scan, found: Print) -> list[_Token]:
    tokens = [_Token(run.sign, run, 100 if run.sign else -1) for run in found.runs]
    for height in (FIRST_HEIGHT, LATER_HEIGHTS[0]):
        poor = [index for index, token in enumerate(tokens) if token.confidence < LEGIBLE]
        runs = [replace(found.runs[i], tied=found.runs[i].tied and i - 1 in poor) for i in poor]
        for index, read in zip(poor, read_runs(runs, scan.grey, found.labels, height), strict=True):
            if read.text and read.confidence > tokens[index].confidence:
                text = _ONE_AS_LETTER.sub("1", _STRAY_SIGN.sub("", read.text).translate(_LOOK_ALIKES))
                tokens[index] = _Token(text, found.runs[index], read.confidence)
    return tokens


def _rejoined(tokens: list[_Token], blank: float) -> list[_Token]:
    """The white beside a 1 or a comma can be as wide as a blank, but must not cut a figure in two."""
    whole = tokens[:1]
    for token in tokens[1:]:
        last, ink = whole[-1], token.ink
        near = ink.tied and (ink.left - last.ink.right) / ink.letter < blank + 0.2
        text = last.text + token.text
        if near and _PART_OF_FIGURE.fullmatch(text):
            whole[-1] = _Token(text, replace(last.ink, blots=last.ink.blots + ink.blots), last.confidence)
        else:
            whole.append(token)
    return whole


def _with_figures_agreed(tokens: list[_Token], scan: Scan, found: Print) -> list[_Token]:
    tokens = list(tokens)
    ends = [not following.ink.tied for following in tokens[1:]] + [True]
    votes = {
        index: Counter(_checked(token.text, token.ink))
        for index, token in enumerate(tokens)
        if _may_be_figure(token, alone=ends[index] and not token.ink.tied)
    }
    for height in LATER_HEIGHTS:
        unsettled = [index for index, count in votes.items() if _winner(count) is None]
        runs = [replace(tokens[index].ink, tied=False) for index in unsettled]
        reads = read_runs(runs, scan.grey, found.labels, height, _FIGURE_CHARACTERS)
        for index, read in zip(unsettled, reads, strict=True):
            votes[index].update(_checked(read.text, tokens[index].ink))
    for index, count in votes.items():
        token = tokens[index]
        if winner := _winner(count):
            tokens[index] = token._replace(text=winner)
        elif any(map(str.isdigit, token.text)) or (count and not token.text):
            tokens[index] = token._replace(text=next(iter(count), token.text), doubt=NO_AGREED_READING)
    return [token if token.text else _unread(token) for token in tokens]


def _unread(token: _Token) -> _Token:
    """Print that Tesseract made nothing of is shown as unknown. Only a lone speck is dropped."""
    ink = token.ink
    speck = len(ink.blots) == 1 and not 0.85 < ink.blots[0].height / ink.letter < 1.2
    return token if speck else token._replace(text=UNKNOWN * max(ink.letters, 2), doubt=NO_AGREED_READING)


def _may_be_figure(token: _Token, *, alone: bool) -> bool:
    text, ink = token.text, token.ink
    digits = sum(map(str.isdigit, text))
    if ink.sign or _CELL_REFERENCE.fullmatch(text):
        return False
    if _LIKE_A_FIGURE.fullmatch(text) and digits:
        # A number inside a label is the label's, and "(Note 1)" ends in no figure.
        return alone or read_figure(text) is not None or ("," in text[:-1] and digits > 3)
    if not alone:
        return False
    # The letter O is wider than any digit, and I is narrower.
    shaped = all(blot.height > 0.85 * ink.letter and 0.22 < blot.width / blot.height < 0.8 for blot in ink.blots)
    unsure = token.confidence < LEGIBLE or not text.isalpha() or _LIKE_A_FIGURE.fullmatch(text) is not None
    return not text or (shaped and unsure and len(ink.blots) < 4) or (digits > 0.7 * len(text) and "," in text)


def _winner(votes: Counter[str]) -> str | None:
    """The reading that has two votes more than any other."""
    ranked = [*votes.most_common(2), ("", 0), ("", 0)]
    return ranked[0][0] if ranked[0][1] - ranked[1][1] >= 2 else None


def _checked(text: str, ink: Run) -> list[str]:
    """The reading, if it is a figure with a character for every blot that is as tall as one."""
    if (text == "$" and len(ink.blots) == 1) or _CELL_REFERENCE.fullmatch(text):
        return [text]
    text = text.replace("O", "0")
    tall = [blot for blot in ink.blots if blot.height >= 0.62 * ink.letter]
    bare = text.replace(",", "").replace(".", "")
    # A % is up to three blots, and a wide blot may be characters that touch.
    most = sum(1 + int(blot.width / (0.85 * ink.letter)) for blot in tall) + text.count("-")
    if not len(tall) - 2 * text.count("%") <= len(bare) <= most:
        return []
    if len(tall) == len(bare) and "%" not in text and "-" not in text:
        shaped = _with_stops(bare, tall, ink)
        # A comma may lose its tail to a rule, but a point never gains one.
        gains = len(shaped) > len(text) or (len(shaped) == len(text) and shaped.count(",") > text.count(","))
        if read_figure(shaped) and (gains or not read_figure(text)):
            return [shaped]
    return [text] if read_figure(text) else []


def _with_stops(bare: str, tall: list[Blot], ink: Run) -> str:
    """The characters with the commas and points that the ink shows between them."""
    stops = [blot for blot in ink.blots if blot not in tall and blot.top > ink.base - 0.35 * ink.letter]
    marks = [(blot.left, "," if blot.bottom > ink.base + 0.11 * ink.letter else ".") for blot in stops]
    return "".join(mark for _, mark in sorted([*zip((blot.left for blot in tall), bare, strict=True), *marks]))


def _sheet(scan: Scan, tokens: list[_Token]) -> Sheet:
    """In points, as a text layer would give them."""
    points = (scan.to_page[0] ** 2 + scan.to_page[1] ** 2) ** 0.5
    words: list[Word] = []
    for token in tokens:
        ink, text = token.ink, without_leaders(token.text).strip()
        if text:
            struck = STRUCK_OUT if any(_strikes(stroke, ink) for stroke in scan.strokes) else None
            bearing = 0.04 * ink.letter
            ends = (ink.left - bearing) * points, (ink.right + bearing) * points
            height = ink.letter / CAPITAL * points
            words.append(Word(ink.base * points, *ends, height, text, len(words), ink.tied, 0, struck or token.doubt))
    across, down = rules_of([(a * points, b * points, c * points, d * points) for a, b, c, d in scan.strokes])
    height, width = scan.grey.shape
    to_page = then((1 / points, 0, 0, 1 / points, 0, 0), scan.to_page)
    return Sheet(words, across, down, width * points, height * points, to_page, in_drawn_order=False)


def _strikes(stroke: Box, ink: Run) -> bool:
    left, top, right, bottom = stroke
    through = 0.25 < (ink.base - (top + bottom) / 2) / ink.letter < 0.75
    return through and right - left > bottom - top and left < ink.right and right > ink.left
