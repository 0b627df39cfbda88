"""Text aligned with spaces, as `pdftotext -layout` writes it. It is read as a PDF's page is."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path

from ...model.errors import UnreadableFile
from ...model.limits import MAX_CELLS, MAX_COLUMNS
from ...model.sources import Box, Source
from ..grid import Block, Break, Entry, GridRow, Item, Paragraph
from ..pdf.arranging import arrange
from ..pdf.geometry import Sheet, Word, without_leaders
from ..pdf.tables import Cell, Text
from .drift import straightened

# A typewriter's proportions, in points: one space then joins two words, and two spaces part them.
_SIZE = 10.0
_CHARACTER = 5.0
_LEADING = 12.0
_MOST_WORDS_ON_A_LINE = 4 * MAX_COLUMNS
_WORD = re.compile(r"\S+")


def spaced_items(text: str, path: Path) -> Iterator[Item]:
    """A form feed starts a page."""
    if len(text.split(maxsplit=MAX_CELLS)) > MAX_CELLS:
        raise UnreadableFile(path, f"it has more than the limit of {MAX_CELLS:,} words", "Split it.")
    for number, line in enumerate(text.split("\n"), 1):
        if len(line.split(maxsplit=_MOST_WORDS_ON_A_LINE)) > _MOST_WORDS_ON_A_LINE:
            cause = f"text line {number} has more than the limit of {_MOST_WORDS_ON_A_LINE:,} words"
            raise UnreadableFile(path, cause, "Check that it is a table, with one row on each line.")
    pages = text.split("\f")
    first_line = 1
    for page in pages:
        if page.strip():
            yield from [Break()] if len(pages) > 1 else []
            yield from _page_items(_page_lines(page), first_line)
        first_line += page.count("\n")


def _page_lines(page: str) -> list[str]:
    """Lines drift against their neighbours only, and the next table may have other columns."""
    lines = [without_leaders(line).rstrip() for line in page.expandtabs().split("\n")]
    return [line for _, run in groupby(lines, key=bool) for line in straightened(list(run))]


def _page_items(lines: Sequence[str], first_line: int) -> Iterator[Item]:
    words: list[Word] = []
    bases: list[float] = []
    numbers: list[int] = []
    for number, line in enumerate(lines, first_line):
        if found := list(_WORD.finditer(line)):
            # `pdftotext` pads with any number of empty lines, so that only their presence means anything.
            after_gap = bool(numbers) and number > numbers[-1] + 1
            bases.append((bases[-1] if bases else 0) + _LEADING * (1 + after_gap))
            numbers.append(number)
            words += [_word(match, bases[-1], len(words) + index) for index, match in enumerate(found)]
    if not words:
        return

    def source(box: Box) -> Source:
        return Source(text_line=numbers[min(bisect_left(bases, box[1]), len(numbers) - 1)])

    def row(cells: list[Cell]) -> GridRow:
        entries = tuple(
            Entry(c.text, c.column, source(c.box), c.span, repair=c.doubt, unreadable=c.doubt is not None)
            for c in cells
        )
        return GridRow(entries, min((entry.source for entry in entries), key=lambda s: s.text_line or 0))

    for part in arrange(
        Sheet(words, [], [], max(word.right for word in words), bases[-1] + _LEADING, in_drawn_order=False)
    ):
        yield (Paragraph(part.text, source(part.box)) if isinstance(part, Text) else Block(tuple(map(row, part.rows))))


def _word(match: re.Match[str], base: float, order: int) -> Word:
    tied = match.start() > 1 and match.string[match.start() - 2] != " "
    return Word(base, match.start() * _CHARACTER, match.end() * _CHARACTER, _SIZE, match[0], order, tied)
