"""A page's words by OCR. Every figure is read more than once, and one with no agreed reading is in doubt."""

import re
from collections import Counter
from dataclasses import replace
from statistics import mean
from typing import Any, NamedTuple

from ...model.figures import read_figure
from ...model.sources import Box
from .blots import Print, Run, print_of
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

_FIGURE_CHARACTERS = "0123456789,.()$%-"
_PART_OF_FIGURE = re.compile(r"[$(]*(?:\d{1,3}(?:,\d{3})*(?:,\d{0,2})?|\d+)(?:\.\d*)?[%)]*")
_STRAY_SIGN = re.compile(r"(?<=[ce])[¢€]|[¢€](?=[ce])")
_LOOK_ALIKES = str.maketrans("¢€|—–", "cel--")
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
    return _sheet(scan, _with_figures_agreed(tokens, scan, found), found)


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
    reads = read_runs(found.runs, scan.grey, found.labels, FIRST_HEIGHT)
    poor = [index for index, read in enumerate(reads) if read.confidence < LEGIBLE]
    apart = [replace(found.runs[index], tied=False) for index in poor]
    for index, read in zip(poor, read_runs(apart, scan.grey, found.labels, LATER_HEIGHTS[0]), strict=True):
        reads[index] = max(reads[index], read, key=lambda each: each.confidence)
    return [
        _Token(_STRAY_SIGN.sub("", read.text).translate(_LOOK_ALIKES), run, read.confidence)
        for run, read in zip(found.runs, reads, strict=True)
    ]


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
        reads = read_runs(
            [tokens[i].ink for i in unsettled], scan.grey, found.labels, height, _FIGURE_CHARACTERS
        )
        for index, read in zip(unsettled, reads, strict=True):
            votes[index].update(_checked(read.text, tokens[index].ink))
    for index, count in votes.items():
        token = tokens[index]
        if winner := _winner(count):
            tokens[index] = token._replace(text=winner)
        elif any(map(str.isdigit, token.text)) or (count and not token.text):
            tokens[index] = token._replace(text=next(iter(count), token.text), doubt=NO_AGREED_READING)
        elif not token.text and len(token.ink.blots) > 1:
            tokens[index] = token._replace(text=UNKNOWN * len(token.ink.blots), doubt=NO_AGREED_READING)
    return tokens


def _may_be_figure(token: _Token, *, alone: bool) -> bool:
    text, ink = token.text, token.ink
    digits = sum(map(str.isdigit, text))
    if _LIKE_A_FIGURE.fullmatch(text) and (digits or "$" in text):
        # A number inside a label is the label's, and "(Note 1)" ends in no figure.
        return alone or read_figure(text) is not None or ("," in text[:-1] and digits > 3)
    tall = all(blot.height > 0.85 * ink.letter for blot in ink.blots)
    lone = (
        alone
        and tall
        and len(ink.blots) < 4
        and (token.confidence < 80 or not text.isalpha() or text in "SlIOs")
    )
    return (alone and not text) or lone or (alone and digits > 0.7 * len(text) and "," in text)


def _winner(votes: Counter[str]) -> str | None:
    """The reading that has two votes more than any other, or three of the four."""
    ranked = [*votes.most_common(2), ("", 0), ("", 0)]
    return ranked[0][0] if ranked[0][1] - ranked[1][1] >= 2 else None


def _checked(text: str, ink: Run) -> list[str]:
    """The reading, if it is a figure that the ink allows. A comma is told from a point by its tail."""
    if text == "$":
        return [text] if len(ink.blots) == 1 else []
    tall = [blot for blot in ink.blots if blot.height >= 0.62 * ink.letter]
    stops = [
        blot
        for blot in ink.blots
        if blot.top > ink.base - 0.35 * ink.letter and blot.height < 0.62 * ink.letter
    ]
    bare = text.replace(",", "").replace(".", "")
    if len(tall) == len(bare) and "%" not in text and "-" not in text:
        marks = [(blot.left, "," if blot.bottom > ink.base + 0.11 * ink.letter else ".") for blot in stops]
        by_shape = "".join(
            c for _, c in sorted([*zip((blot.left for blot in tall), bare, strict=True), *marks])
        )
        if read_figure(by_shape) and (
            len(stops) > len(text) - len(bare) or not read_figure(text) or len(by_shape) == len(text)
        ):
            text = by_shape
    elif len(tall) > len(bare) + text.count("%") * 2:
        return []
    return [text] if read_figure(text) else []


def _sheet(scan: Scan, tokens: list[_Token], found: Print) -> Sheet:
    """In points, as a text layer would give them."""
    points = (scan.to_page[0] ** 2 + scan.to_page[1] ** 2) ** 0.5
    size = scan.letter / CAPITAL * points
    words = []
    for token in tokens:
        ink, text = token.ink, without_leaders(token.text).strip()
        if text and text != "_":
            struck = STRUCK_OUT if any(_strikes(stroke, ink) for stroke in scan.strokes) else None
            bearing = 0.04 * ink.letter
            ends = (ink.left - bearing) * points, (ink.right + bearing) * points
            height = ink.letter / CAPITAL * points
            words.append(
                Word(ink.base * points, *ends, height, text, len(words), ink.tied, 0, struck or token.doubt)
            )
    for sign in found.dollars:
        base = (sign.top + sign.bottom + scan.letter) / 2 * points
        words.append(Word(base, sign.left * points, sign.right * points, size, "$", 2 * len(words)))
    for dash in found.dashes:
        base = ((dash.top + dash.bottom) / 2 + 0.38 * scan.letter) * points
        if any(abs(word.base - base) < 0.2 * size for word in words):
            words.append(Word(base, dash.left * points, dash.right * points, size, "-", 2 * len(words)))
    across, down = rules_of([(a * points, b * points, c * points, d * points) for a, b, c, d in scan.strokes])
    height, width = scan.grey.shape
    to_page = then((1 / points, 0, 0, 1 / points, 0, 0), scan.to_page)
    return Sheet(words, across, down, width * points, height * points, to_page, in_drawn_order=False)


def _strikes(stroke: Box, ink: Run) -> bool:
    left, top, right, bottom = stroke
    through = 0.25 < (ink.base - (top + bottom) / 2) / ink.letter < 0.75
    return through and right - left > bottom - top and left < ink.right and right > ink.left
