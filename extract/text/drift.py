"""Straightening space-aligned lines. `pdftotext` lets a column drift by several characters down a page."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median_low

from ...model.figures import DASHES

_FIGURE = re.compile(
    rf"""(?:(?P<dollar>(?<!\S)\$)\ *|(?<=\ \ ))
         (?P<figure>[(-]?\d[\d,.]*%?\)?%?|[{DASHES}])
         (?:(?=\ \ |\ ?$|\ \$)|(?P<crowded>(?=\ \S)))""",
    re.VERBOSE,
)
_FURTHEST_DRIFT = 8


@dataclass(frozen=True, slots=True)
class _Figure:
    line: int
    start: int
    end: int
    text: str

    @property
    def edge(self) -> int:
        """Where its last digit stands, since a closing parenthesis hangs outside the column."""
        return self.end - self.text.endswith(")")


def straightened(lines: Sequence[str]) -> list[str]:
    """Each figure is moved to its column's usual edge, with its `$` beside it and two spaces around it."""
    figures = [_figures(number, line) for number, line in enumerate(lines)]
    edges = _usual_edges([figure for of_line in figures for figure in of_line])
    return [_rewritten(line, of_line, edges) for line, of_line in zip(lines, figures, strict=True)]


def _figures(number: int, line: str) -> list[_Figure]:
    """Those after the line number and the label. One with text a space away must be plainly an amount."""
    label = re.search(r"[A-Za-z]", line)
    margin = len(line) - len(line.lstrip())
    found = []
    for match in _FIGURE.finditer(line, margin + 1):
        amount = re.search(r"\d[,.]\d|%", match["figure"]) and label and label.start() < match.start()
        if match["crowded"] is None or amount:
            text = f"$ {match['figure']}" if match["dollar"] else match["figure"]
            found.append(_Figure(number, match.start(), match.end(), text))
    return found


def _usual_edges(figures: Sequence[_Figure]) -> dict[int, int]:
    """Near edges are one column, the nearest first, unless some line has a figure at both."""
    lines: dict[int, list[int]] = {}
    for figure in figures:
        lines.setdefault(figure.edge, []).append(figure.line)
    columns = {edge: [edge] for edge in lines}
    for left, right in sorted(pairwise(sorted(lines)), key=lambda pair: pair[1] - pair[0]):
        on_left = {line for edge in columns[left] for line in lines[edge]}
        apart = any(line in on_left for edge in columns[right] for line in lines[edge])
        if right - left <= _FURTHEST_DRIFT and not apart:
            column = columns[left] + columns[right]
            columns.update(dict.fromkeys(column, column))
    return {edge: median_low(e for e in column for _ in lines[e]) for edge, column in columns.items()}


def _rewritten(line: str, figures: Sequence[_Figure], edges: dict[int, int]) -> str:
    """Text moves along with the figure before it."""
    written, done, shift = "", 0, 0

    def add(text: str, at: int) -> str:
        return written.ljust(max(at, len(written) + 2 * bool(written))) + text if text else written

    for figure in (*figures, None):
        between = line[done : figure.start if figure else None]
        written = add(between.strip(), done + len(between) - len(between.lstrip()) + shift)
        if figure:
            shift = edges[figure.edge] - figure.edge
            written, done = add(figure.text, figure.end + shift - len(figure.text)), figure.end
    return written
