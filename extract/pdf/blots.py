"""A scan's ink as runs of print. Tesseract's own search for text drops lone digits and nearly every dash."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import cv2
import numpy as np

from .scans import Pixels, Scan
from .signs import is_bar, sign_of

BLANK = 0.21
"""How much wider than the gap between letters a blank is, at the least, in letter heights."""


class Blot(NamedTuple):
    """One connected patch of ink, in pixels."""

    left: int
    top: int
    right: int
    bottom: int
    label: int

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top


@dataclass(slots=True)
class Run:
    """Blots side by side on one line, left to right: a word or a figure."""

    blots: list[Blot]
    base: float
    letter: float
    """The height of its capitals and digits."""
    tied: bool = False
    """One blank parts it from the run before it."""
    sign: str = ""
    """What it is, where its shape tells."""

    @property
    def left(self) -> int:
        return min(blot.left for blot in self.blots)

    @property
    def right(self) -> int:
        return max(blot.right for blot in self.blots)

    @property
    def letters(self) -> int:
        """How many characters it has, if none touch. The dot of an i is not one."""
        return 1 + sum(b.left + b.width / 2 > a.right for a, b in pairwise(self.blots))


@dataclass(frozen=True, slots=True)
class Print:
    runs: list[Run]
    """In reading order."""
    labels: Pixels
    """Each pixel's blot."""
    blank: float
    """The narrowest gap between words, in letter heights."""


def print_of(scan: Scan) -> Print:
    _, labels, stats, _ = cv2.connectedComponentsWithStats(scan.ink)
    letter = scan.letter
    blots = [
        Blot(x, y, x + width, y + height, label)
        for label, (x, y, width, height, area) in enumerate(stats.tolist())
        if label and area >= max(0.008 * letter**2, 2) and height < 4 * letter
    ]
    letters = [blot for blot in blots if blot.height >= 0.6 * letter]
    runs = _chained(letters, scan.ink.shape, letter)
    dashes = _attach([blot for blot in blots if blot.height < 0.6 * letter], runs, letter)
    for run in runs:
        run.blots.sort()
    gaps = [(b.left - a.right) / run.letter for run in runs for a, b in pairwise(run.blots)]
    blank = float(np.median(gaps or [0])) + BLANK
    words = [Run(word, run.base, run.letter) for run in runs for word in _words(run, blank)]
    words += [Run([dash], (dash.top + dash.bottom) / 2 + 0.38 * letter, letter) for dash in dashes]
    for word in words:
        if len(word.blots) < 3:
            _name_sign(word, labels)
    _name_faint_dollars(words)
    return Print(_in_reading_order(words, blank), labels, blank)


def _name_sign(word: Run, labels: Pixels) -> None:
    top, bottom = min(blot.top for blot in word.blots), max(blot.bottom for blot in word.blots)
    ink = np.isin(labels[top:bottom, word.left : word.right], [blot.label for blot in word.blots])
    sign = sign_of(ink, word.letter, (word.base - bottom) / word.letter)
    if len(word.blots) == (2 if sign == "=" else 1):
        word.sign = sign
    if word.sign == "$":
        word.base = (top + bottom + word.letter) / 2


def _name_faint_dollars(words: list[Run]) -> None:
    """In small type a `$` may lose the tips of its stroke. It still stands in a column of others."""
    dollars = [word.blots[0] for word in words if word.sign == "$"]
    for word in words:
        if len(word.blots) == 1 and not word.sign and word.blots[0].height > 0.9 * word.letter:
            blot, slack = word.blots[0], 0.1 * word.letter + 1
            near = [other for other in dollars if abs(other.top - blot.top) < 8 * word.letter]
            if sum(abs(other.left - blot.left) + abs(other.right - blot.right) <= slack for other in near) > 1:
                word.sign = "$"


def _in_reading_order(words: list[Run], blank: float) -> list[Run]:
    """Left to right along each line, tied where one blank parts them. A dash on no line is a speck."""
    lines: list[list[Run]] = []
    for word in sorted(words, key=lambda each: each.base):
        if not lines or word.base - lines[-1][0].base > 0.45 * word.letter:
            lines.append([])
        lines[-1].append(word)
    lines = [line for line in lines if sum(1 if word.sign == "-" else 3 for word in line) > 2]
    for line in lines:
        line.sort(key=lambda each: each.left)
        for before, after in pairwise(line):
            after.tied = after.left - before.right < (2 * blank + 0.15) * after.letter
    return [word for line in lines for word in line]


def _words(run: Run, blank: float) -> list[list[Blot]]:
    words, reach = [[run.blots[0]]], run.blots[0].right
    for blot in run.blots[1:]:
        # A 1 is as wide as any digit, but has little ink.
        narrow = [each.width < 0.42 * run.letter < each.height for each in (words[-1][-1], blot)]
        stop = blot.top > run.base - 0.35 * run.letter
        if (blot.left - reach) / run.letter > blank + 0.07 * narrow[0] + 0.04 * narrow[1] + 0.15 * stop:
            words.append([])
        words[-1].append(blot)
        reach = max(reach, blot.right)
    return words


def _chained(letters: list[Blot], shape: tuple[int, ...], letter: float) -> list[Run]:
    """Join letters by their waists, so that a descender that touches the next line does not join the two."""
    waists = np.zeros(shape, np.uint8)
    for blot in letters:
        middle, half = (blot.top + blot.bottom) // 2, int(0.24 * letter)
        reach = int(0.42 * max(letter, 0.75 * blot.height))
        waists[max(middle - half, 0) : middle + half + 1, max(blot.left - reach, 0) : blot.right + reach] = 1
    chains = cv2.connectedComponents(waists, connectivity=4)[1]
    groups: dict[int, list[Blot]] = {}
    for blot in letters:
        groups.setdefault(chains[(blot.top + blot.bottom) // 2, blot.left], []).append(blot)
    return [_run(group, letter) for group in groups.values()]


def _run(blots: list[Blot], usual: float) -> Run:
    # Brackets and descenders reach below the baseline, and a + or a * stops short of it.
    standing = [blot for blot in blots if blot.height > 0.72 * usual] or blots
    base = sorted(blot.bottom for blot in standing)[len(standing) // 4]
    height = base - sorted(blot.top for blot in blots)[len(blots) // 5]
    return Run(blots, base, height if height > 1.25 * usual and len(blots) > 2 else usual)


def _attach(marks: list[Blot], runs: list[Run], letter: float) -> list[Blot]:
    """Give points, commas and hyphens to their runs, and return the dashes. Leaders and specks are left."""
    edges = np.array([(run.left, run.right, run.base, run.letter) for run in runs]).reshape(-1, 4)
    left, right, base, height = edges.T
    bars = [mark for mark in marks if is_bar(mark.width, mark.height, letter)]
    dashes = []
    for mark in marks:
        x, y = (mark.left + mark.right) / 2, (mark.top + mark.bottom) / 2
        outside = np.maximum(np.maximum(left - mark.right, mark.left - right), 0)
        level = (base - 1.25 * height < y) & (y < base + 0.3 * height)
        distance = np.where(level, outside + 0.1 * np.abs(base - 0.4 * height - y), np.inf)
        nearest = int(distance.argmin()) if runs else None
        gap = np.inf if nearest is None else distance[nearest] / letter
        inside = nearest is not None and gap < 1 and left[nearest] < x < right[nearest]
        bar = is_bar(mark.width, mark.height, letter)
        equals = bar and any(_is_over(mark, other, letter) for other in bars)
        if bar and not inside and not equals:
            dashes.append(mark)
        elif nearest is not None and (inside or gap < (0.9 if equals or mark.height > 0.28 * letter else 0.4)):
            runs[nearest].blots.append(mark)
    return dashes


def _is_over(mark: Blot, other: Blot, letter: float) -> bool:
    return 0 < abs(mark.top - other.top) < 0.5 * letter and abs(mark.left - other.left) < 0.2 * letter
