"""What stands on a page, whoever read it: words and rules, turned so that the text runs left to right."""

import re
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from ...model.sources import Box

Matrix: TypeAlias = tuple[float, float, float, float, float, float]
"""An affine map, in a PDF's order: x' = ax + cy + e and y' = bx + dy + f."""

IDENTITY: Matrix = (1.0, 0.0, 0.0, 1.0, 0.0, 0.0)

# Distances between pieces of text are in ems, multiples of the type size, so that tiny type reads like any.
ASCENT = 0.8
DESCENT = 0.2

UNKNOWN = "\ufffd"
"""Stands for a character that is printed but could not be read."""

_LEADERS = re.compile(r"[._=…-](?:(?<=\.)(?: ?\.){3,}|(?<=…)…+\.*|(?<=[_=-])[_=-]{3,})")


class Word(NamedTuple):
    """A tuple, not a dataclass: a long filing has a million of them."""

    base: float
    """The baseline, measured down the page."""
    left: float
    right: float
    size: float
    text: str
    order: int
    """Its place in the order in which the page was drawn."""
    tied: bool = False
    """It was written as one text with the word drawn before it."""
    face: int = 0
    """Tells the fonts of one page apart."""
    doubt: str | None = None
    """Why it cannot be trusted."""


class Rule(NamedTuple):
    """A thin straight line: where it lies, and where it starts and ends along its length."""

    at: float
    start: float
    end: float


@dataclass(frozen=True, slots=True)
class Sheet:
    """The text of a page that runs one way, in points from the top left when it is held that way up."""

    words: list[Word]
    across: list[Rule]
    down: list[Rule]
    width: float
    height: float
    to_page: Matrix = IDENTITY
    """From here to the page as a viewer displays it."""
    struck: bool = False
    """Struck-out text was left out."""
    in_drawn_order: bool = True
    """False where the words were found by looking, so that their order shows nothing."""


def without_leaders(text: str) -> str:
    """`text` with blanks in place of dot leaders and typed rules, so that every index stays as it was."""
    return _LEADERS.sub(lambda match: " " * len(match[0]), text)


def then(first: Matrix, second: Matrix) -> Matrix:
    a, b, c, d, e, f = first
    g, h, i, j, k, m = second
    return a * g + b * i, a * h + b * j, c * g + d * i, c * h + d * j, e * g + f * i + k, e * h + f * j + m


def inverse(matrix: Matrix) -> Matrix:
    a, b, c, d, e, f = matrix
    scale = a * d - b * c
    return d / scale, -b / scale, -c / scale, a / scale, (c * f - d * e) / scale, (b * e - a * f) / scale


def moved(box: Box, matrix: Matrix) -> Box:
    """Where two opposite corners of `box` land, which is exact for quarter turns and near for a skew."""
    a, b, c, d, e, f = matrix
    left, top, right, bottom = box
    x0, x1 = a * left + c * top + e, a * right + c * bottom + e
    y0, y1 = b * left + d * top + f, b * right + d * bottom + f
    if x0 > x1:
        x0, x1 = x1, x0
    return (x0, y0, x1, y1) if y0 <= y1 else (x0, y1, x1, y0)


def upright(bounds: Box, turn: int) -> Matrix:
    """From a PDF's own space, where y runs up, to its page after `turn` quarter turns clockwise."""
    left, bottom, right, top = bounds
    return (
        (1.0, 0.0, 0.0, -1.0, -left, top),
        (0.0, 1.0, 1.0, 0.0, -bottom, -left),
        (-1.0, 0.0, 0.0, 1.0, right, -bottom),
        (0.0, -1.0, -1.0, 0.0, top, right),
    )[turn % 4]


def quarters_of(to_page: Matrix) -> int:
    """The quarter turns clockwise that bring upright the text which `to_page` lays on a page."""
    a, b = to_page[:2]
    if abs(a) > abs(b):
        return 0 if a > 0 else 2
    return 1 if b < 0 else 3


def rules_of(strokes: list[Box]) -> tuple[list[Rule], list[Rule]]:
    """Thin boxes as rules across and rules down, with the pieces that each cell draws joined up."""
    across, down = [], []
    for left, top, right, bottom in strokes:
        if right - left >= bottom - top:
            across.append(Rule(round(top + bottom) / 2, left, right))
        else:
            down.append(Rule(round(left + right) / 2, top, bottom))
    return _joined(across), _joined(down)


def _joined(pieces: list[Rule]) -> list[Rule]:
    rules: list[Rule] = []
    for piece in sorted(pieces):
        if rules and rules[-1].at == piece.at and piece.start <= rules[-1].end + 1:
            rules[-1] = Rule(piece.at, rules[-1].start, max(piece.end, rules[-1].end))
        else:
            rules.append(piece)
    return rules
