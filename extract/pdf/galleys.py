"""Runs of print cut from a scan and set close together, at one size, for Tesseract to read in one go."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import cv2
import numpy as np

from .blots import Run
from .scans import Pixels
from .tesseract import Recognised, recognise

_WIDTH = 70
"""Of a galley, in letter heights."""
_MOST_LINES = 250
_ABOVE, _BELOW = 1.45, 0.6


class Read(NamedTuple):
    text: str
    confidence: float


@dataclass(frozen=True, slots=True)
class _Slug:
    index: int
    x: int
    picture: Pixels
    letters: int


def read_runs(runs: list[Run], grey: Pixels, labels: Pixels, height: int, only: str = "") -> list[Read]:
    """The text of each run, shown to Tesseract with letters `height` pixels tall."""
    lines: list[list[_Slug]] = []
    x = _WIDTH * height
    for index, run in enumerate(runs):
        picture = _cut_out(run, grey, labels, height)
        x += int((0.65 if run.tied else 1.0) * height)
        if x + picture.shape[1] > _WIDTH * height:
            lines.append([])
            x = height
        lines[-1].append(_Slug(index, x, picture, run.letters))
        x += picture.shape[1]
    found = [Read("", 0)] * len(runs)
    for start in range(0, len(lines), _MOST_LINES):
        _read_galley(lines[start : start + _MOST_LINES], height, only, found)
    return found


def _cut_out(run: Run, grey: Pixels, labels: Pixels, height: int) -> Pixels:
    """A run's own ink on white."""
    top, bottom = round(run.base - _ABOVE * run.letter), round(run.base + _BELOW * run.letter)
    window = np.s_[max(top, 0) : bottom, max(run.left - 2, 0) : run.right + 2]
    own = np.isin(labels[window], [blot.label for blot in run.blots]).astype(np.uint8)
    picture: Pixels = np.where(cv2.dilate(own, np.ones((3, 3), np.uint8)), grey[window], 255).astype(np.uint8)
    picture = np.pad(picture, ((max(-top, 0), max(bottom - len(grey), 0)), (0, 0)), constant_values=255)
    scale = height / run.letter
    picture = cv2.GaussianBlur(picture, (3, 3), 0.6)  # The steps of a black-and-white scan mislead Tesseract.
    size = max(round(picture.shape[1] * scale), 1), round((_ABOVE + _BELOW) * height)
    return cv2.resize(picture, size, interpolation=cv2.INTER_CUBIC if scale > 1 else cv2.INTER_AREA)


def _read_galley(lines: list[list[_Slug]], height: int, only: str, found: list[Read]) -> None:
    pitch = round(2.6 * height)
    width = max(line[-1].x + line[-1].picture.shape[1] for line in lines) + height
    galley = np.full((pitch * (len(lines) + 1), width), 255, np.uint8)
    for row, line in enumerate(lines):
        for slug in line:
            top = row * pitch + pitch // 2
            galley[top : top + slug.picture.shape[0], slug.x : slug.x + slug.picture.shape[1]] = slug.picture
    words: defaultdict[int, list[Recognised]] = defaultdict(list)
    for word in recognise(cv2.imencode(".pgm", galley)[1].tobytes(), only):
        words[min(max(((word.top + word.bottom) // 2 - pitch // 2) // pitch, 0), len(lines) - 1)].append(word)
    for row, read in words.items():
        for slug, word in _matched(lines[row], sorted(read, key=lambda word: word.left), height):
            found[slug.index] = Read(found[slug.index].text + word.text, word.confidence)


def _matched(slugs: list[_Slug], words: list[Recognised], height: int) -> Iterator[tuple[_Slug, Recognised]]:
    """Each word with the slug that it was read from. One read across several is shared out if it can be."""
    for place, word in enumerate(words):
        shares = [min(word.right, slug.x + slug.picture.shape[1]) - max(word.left, slug.x) for slug in slugs]
        under = [s for s, share in zip(slugs, shares, strict=True) if share > min(0.7 * s.picture.shape[1], height)]
        if len(under) < 2:
            yield slugs[shares.index(max(shares))], word
        elif sum(slug.letters for slug in under) == len(word.text):
            letters = iter(word.text)
            yield from ((slug, word._replace(text="".join(islice(letters, slug.letters)))) for slug in under)
        elif len(words) == len(slugs):
            yield slugs[place], word
