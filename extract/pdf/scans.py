"""A page as a picture, made ready for OCR: evenly lit, level, and with its rules taken out."""

import math
from dataclasses import dataclass
from typing import Any, TypeAlias

import cv2
import numpy as np
from numpy.typing import NDArray

from ...model.sources import Box
from .geometry import Matrix, inverse, moved, then

Pixels: TypeAlias = NDArray[Any]

DPI = 300
MOST_PIXELS = 40_000_000
MOST_SKEW = 4.0
"""In degrees."""


@dataclass(frozen=True, slots=True)
class Scan:
    grey: Pixels
    ink: Pixels
    """1 where there is print, rules aside."""
    strokes: list[Box]
    """The rules, in pixels."""
    letter: float
    """The height of a capital or a digit, in pixels."""
    to_page: Matrix
    """From pixels to points on the page as it is displayed."""


def render(page: Any, within: Box | None = None) -> tuple[Pixels, Matrix]:
    """The page, or a part of it, in grey, with the map from its pixels to the page's points."""
    width, height = page.get_size()
    left, top, right, bottom = within or (0, 0, width, height)
    scale = min(DPI / 72, math.sqrt(MOST_PIXELS / max(width * height, 1)))
    # pypdfium2 rounds the size up, and would resample a 300 dpi scan to one pixel more than it has.
    bitmap = page.render(scale=scale * (1 - 1e-6), grayscale=True)
    grey = bitmap.to_numpy().reshape(bitmap.height, bitmap.width)
    x, y = max(int(left * scale), 0), max(int(top * scale), 0)
    part = grey[y : max(math.ceil(bottom * scale), y + 1), x : max(math.ceil(right * scale), x + 1)].copy()
    bitmap.close()
    return part, (1 / scale, 0, 0, 1 / scale, x / scale, y / scale)


def prepared(grey: Pixels, to_page: Matrix) -> Scan | None:
    """None if there is no print on it. The text runs across the result, but may be upside down."""
    cv2.setNumThreads(1)
    if grey.size == 0:
        return None
    grey = _evenly_lit(grey)
    letters = _letters(_ink(grey))
    if len(letters) < 8:
        return None
    if _runs_down(letters):
        grey, to_page = cv2.rotate(grey, cv2.ROTATE_90_CLOCKWISE), then((0, -1, 1, 0, 0, len(grey)), to_page)
        letters = _letters(_ink(grey))
    grey, to_page = _level(grey, to_page, letters)
    ink = _ink(grey)
    letter = float(np.percentile(letters[:, 3], 70)) if len(letters) else 30.0
    strokes = _lift_rules(grey, ink, letter)
    return Scan(grey, ink, strokes, letter, to_page)


def upside_down(scan: Scan) -> Scan:
    height, width = scan.grey.shape
    turn = (-1, 0, 0, -1, width, height)
    grey, ink = cv2.rotate(scan.grey, cv2.ROTATE_180), cv2.rotate(scan.ink, cv2.ROTATE_180)
    return Scan(grey, ink, [moved(box, turn) for box in scan.strokes], scan.letter, then(turn, scan.to_page))


def _evenly_lit(grey: Pixels) -> Pixels:
    """Shaded cells and grey paper become white, and white print on a dark band becomes black on white."""
    small = cv2.resize(grey, None, fx=0.25, fy=0.25, interpolation=cv2.INTER_AREA) if min(grey.shape) > 8 else grey
    dark = cv2.morphologyEx((small < 120).astype(np.uint8), cv2.MORPH_CLOSE, np.ones((1, 5), np.uint8))
    grey = grey.copy()
    for x, y, width, height, area in cv2.connectedComponentsWithStats(dark)[2][1:]:
        solid = (small[y : y + height, x : x + width] < 120).mean() > 0.7
        if height > 8 and width > 4 * height and area > 0.75 * width * height and solid:
            band = grey[4 * y : 4 * (y + height), 4 * x : 4 * (x + width)]
            band[:] = np.where(band > 150, 0, 255)
    paper = cv2.morphologyEx(cv2.blur(grey, (3, 3)), cv2.MORPH_CLOSE, np.ones((25, 25), np.uint8))
    return cv2.divide(grey, np.maximum(paper, 90), scale=255)


def _ink(grey: Pixels) -> Pixels:
    level = cv2.threshold(grey, 0, 1, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[0]
    return (grey <= min(max(level, 100), 175)).astype(np.uint8)


def _letters(ink: Pixels) -> Pixels:
    """Left, top, width and height of each blot that could be a letter."""
    blots = cv2.connectedComponentsWithStats(ink)[2][1:]
    longest, shortest = blots[:, 2:4].max(axis=1), blots[:, 2:4].min(axis=1)
    return blots[(longest >= 8) & (longest < 150) & (shortest >= 3), :4]


def _runs_down(letters: Pixels) -> bool:
    """A letter's nearest neighbour is the next in its word."""
    middles = letters[:, :2] + letters[:, 2:] / 2
    offsets = np.abs(middles[:: max(len(middles) // 300, 1), None] - middles[None])
    distances = offsets.sum(axis=2)
    distances[distances == 0] = np.inf
    nearest = offsets[np.arange(len(offsets)), distances.argmin(axis=1)]
    return bool((nearest[:, 1] > nearest[:, 0]).mean() > 0.5)


def _level(grey: Pixels, to_page: Matrix, letters: Pixels) -> tuple[Pixels, Matrix]:
    """Turn the picture by the angle at which the feet of its letters line up best."""
    x, y = letters[:, 0] + letters[:, 2] / 2, letters[:, 1] + letters[:, 3]

    def sharpness(degrees: float) -> float:
        feet = y - x * math.tan(math.radians(degrees))
        counts = np.bincount((feet - feet.min()).astype(int))
        return float((np.convolve(counts, [1, 2, 2, 1]) ** 2).sum())

    angle = max(sorted(np.arange(-MOST_SKEW, MOST_SKEW, 0.04), key=abs), key=sharpness) if len(letters) else 0.0
    if abs(angle) < 0.07:
        return grey, to_page
    height, width = grey.shape
    turn = cv2.getRotationMatrix2D((width / 2, height / 2), float(angle), 1)
    a, c, e, b, d, f = map(float, turn.ravel())
    level = cv2.warpAffine(grey, turn, (width, height), flags=cv2.INTER_CUBIC, borderValue=255)
    return level, then(inverse((a, b, c, d, e, f)), to_page)


def _lift_rules(grey: Pixels, ink: Pixels, letter: float) -> list[Box]:
    """Rub out the rules, which Tesseract reads as letters, and give their boxes."""
    strokes: list[Box] = []
    rules = np.zeros_like(ink)
    for shape in ((1, int(2.6 * letter) | 1), (int(2.0 * letter) | 1, 1)):
        runs = cv2.morphologyEx(ink, cv2.MORPH_OPEN, np.ones(shape, np.uint8))
        _, labels, blots, _ = cv2.connectedComponentsWithStats(runs)
        for label, (x, y, width, height, area) in enumerate(blots[1:].tolist(), 1):
            window = np.s_[y : y + height, x : x + width]
            # The stem of a letter in a large title is as long as a short rule, but thicker.
            if area / max(width, height) < 0.12 * max(width, height) and _is_bare(ink, x, y, width, height, letter):
                strokes.append((x, y, x + width, y + height))
                rules[window] |= labels[window] == label
    rules = cv2.dilate(rules, np.ones((3, 3), np.uint8))
    # Where a comma or a bracket passes through a rule, its ink goes on at both sides and is kept.
    rest = ink & (1 - rules)
    through = cv2.morphologyEx(rest, cv2.MORPH_CLOSE, np.ones((int(0.3 * letter) | 1, 1), np.uint8)) & ink
    gone = (rules == 1) & (through == 0)
    grey[gone], ink[gone] = 255, 0
    return strokes


def _is_bare(ink: Pixels, x: int, y: int, width: int, height: int, letter: float) -> bool:
    """Whether a run of ink is a line of its own, and not the serifs of bold letters run together."""
    if height > width or width > 8 * letter:
        return True
    reach = max(int(0.1 * letter), 2)
    above, below = (ink[max(y - reach, 0), x : x + width], ink[min(y + height + reach, len(ink) - 1), x : x + width])
    return bool((above.mean() > 0.15) == (below.mean() > 0.15))
