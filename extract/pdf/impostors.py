"""Numbers in rows and columns that are no table: a chart's axes and labels, or a list of contents."""

import re
from decimal import Decimal
from itertools import pairwise

from ...model.figures import read_figure
from .lines import Line, Phrase

_SECTION = re.compile(r"(?:[IVX]+|[A-Za-z]|\d+(?:\.\d+)*)\.?")


def is_impostor(lines: list[Line]) -> bool:
    rows = [line for line in lines if line.figures]
    return bool(rows) and (_is_contents(rows) or _is_chart(rows))


def _is_contents(rows: list[Line]) -> bool:
    """Titles, most with a section's number, each followed by a page number that never goes down."""
    pages = [row.phrases[-1].text for row in rows]
    if len(rows) < 4 or not all(page.isascii() and page.isdigit() and len(page) < 4 for page in pages):
        return False
    if any(phrase.figure for row in rows for phrase in row.phrases[1:-1]) or all(row.number for row in rows):
        return False
    sections = sum(_SECTION.fullmatch(row.phrases[0].words[0].text) is not None for row in rows)
    return 3 * sections > len(rows) and all(int(a) <= int(b) for a, b in pairwise(pages))


def _is_chart(rows: list[Line]) -> bool:
    """An axis falls by even steps at even distances, and what stands beside it keeps to no rows."""
    if sum(row.number is not None for row in rows) > len(rows) / 2:
        return False
    if _is_scattered(rows):
        return True
    labelled = sum(row.phrases[0].text[0].isalpha() for row in rows)
    if labelled > 0.7 * len(rows):
        return False
    for side in (0, -1):
        ticks = _stacked([row.figures[side] for row in rows], side)
        if _is_axis(ticks):
            level = [row for row in rows if any(row.figures[side] is tick for tick in ticks)]
            # Years that count down, each with its figure, are a table's labels.
            paired = all(len(row.phrases) > 1 for row in level) and len(level) > 0.8 * len(rows)
            return not paired or (_is_axis([row.phrases[-1 - side] for row in level]) and len(level[0].phrases) < 3)
    return False


def _is_scattered(rows: list[Line]) -> bool:
    """The labels of bars or points, few of which line up. A table may stagger its dollar amounts."""
    figures = [phrase for row in rows for phrase in row.figures]
    if not 3 < len(figures) < 80 or len(rows) < 3 or any("$" in phrase.text for phrase in figures):
        return False
    slack, lined_up = 0.25 * rows[0].size, 0
    for one in figures:
        offsets = ((one.left - p.left, one.right - p.right, one.middle - p.middle) for p in figures if p is not one)
        lined_up += any(min(map(abs, each)) < slack for each in offsets)
    return lined_up < 0.5 * len(figures)


def _stacked(figures: list[Phrase], side: int) -> list[Phrase]:
    """Those of the figures that stand under the outermost."""
    outer = max(figures, key=lambda p: p.right) if side else min(figures, key=lambda p: p.left)
    return [phrase for phrase in figures if phrase.left < outer.right + 1 and phrase.right > outer.left - 1]


def _is_axis(ticks: list[Phrase]) -> bool:
    figures = [read_figure(tick.text) for tick in ticks]
    values = [figure.value or Decimal(0) for figure in figures if figure]
    falls = [a - b for a, b in pairwise(values)]
    if len(values) < 4 or len(values) < len(ticks):
        return False
    usual = max(set(falls), key=falls.count)
    round_step = len(usual.normalize().as_tuple().digits) <= 2
    return usual > 0 and round_step and falls.count(usual) >= max(3, 0.7 * len(falls))
