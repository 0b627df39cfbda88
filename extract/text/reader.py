"""Reading a text file into the grid."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from ...model.figures import read_figure
from ...model.sources import Source
from ..grid import Block, Break, Entry, Grid, GridRow, Item, Paragraph
from .conventions import refuse_decimal_commas
from .decoding import decode
from .delimited import Record
from .formats import Format, format_of, records_of
from .gaps import without_gaps
from .markup import is_struck_out, plain_cell, plain_line, without_long_bold

_NUMBERED = re.compile(r"\d{1,3}(?:\.\d{1,3}|\.?\[\]|[a-z])?(?: |$)")
_NOTES = re.compile(r"\W*(?:foot)?notes?\W*", re.IGNORECASE)
_MOST_SECTION_HEADINGS = 2
_MOST_HEADER_LINES = 20


@dataclass(frozen=True, slots=True)
class _Line:
    row: GridRow
    raw: str
    """Its text with the markup, for when it turns out to be a paragraph."""
    delimited: bool
    """It has a delimiter, in a file where that sets a table's rows apart from other lines."""

    @property
    def several(self) -> bool:
        return len(self.row.entries) > 1

    @property
    def numbered(self) -> bool:
        return _NUMBERED.match(self.row.entries[0].text) is not None


def read_text(data: bytes, path: Path) -> Grid:
    """Cells may be set apart by tabs, commas, semicolons, Markdown's bars or runs of spaces."""
    text = decode(data, path)
    form = format_of(text)
    if form is Format.SPACES:
        from .spaced import spaced_items

        grid = Grid(tuple(spaced_items(text, path)))
    else:
        grid = Grid(tuple(_items(records_of(without_long_bold(text), form, path), _page_tops(text))))
    refuse_decimal_commas(grid, path)
    return grid


def _page_tops(text: str) -> set[int]:
    return {number for number, line in enumerate(text.split("\n"), 1) if "\f" in line} if "\f" in text else set()


def _items(records: Sequence[Record], page_tops: set[int]) -> Iterator[Item]:
    # A spreadsheet pads every row to one width, so that there a delimiter says nothing about a line.
    bare = sum(len(cells) == 1 and bool(cells[0].strip()) for _, cells in records)
    padded = bare <= 1 + len(records) // 100
    run: list[_Line] = []
    for number, cells in without_gaps(records, page_tops):
        line = _line(number, cells, len(cells) > 1 and not padded)
        if number in page_tops or not (line.row.entries or line.delimited or _is_header(run)):
            yield from _run_items(run)
            yield from [Break()] if number in page_tops else []
            run = []
        run += [line] if line.row.entries else []
    yield from _run_items(run)


def _is_header(run: Sequence[_Line]) -> bool:
    """Whether the lines so far end in a table's header, which an empty row does not part from its body."""
    if not run or not run[-1].several or len(run) > _MOST_HEADER_LINES:
        return False
    return not any(read_figure(entry.text) for line in run for entry in line.row.entries[1:])


def _line(number: int, cells: Sequence[str], delimited: bool) -> _Line:
    source = Source(text_line=number)
    entries = tuple(
        Entry(text, column, source, repair="it is struck out", unreadable=True)
        if is_struck_out(cell) and re.search(r"\d", text)
        else Entry(text, column, source)
        for column, cell in enumerate(cells)
        if cell and (text := plain_cell(cell))
    )
    return _Line(GridRow(entries, source), " ".join(cells), delimited)


def _run_items(run: Sequence[_Line]) -> Iterator[Item]:
    """Lines with no empty one between them."""
    for tabular, pairs in groupby(zip(_in_table(run), run, strict=True), key=lambda pair: pair[0]):
        lines = [line for _, line in pairs]
        if tabular:
            yield Block(tuple(line.row for line in lines), aligned=False)
        else:
            yield from (Paragraph(text, line.row.source) for line in lines if (text := plain_line(line.raw)))


def _in_table(run: Sequence[_Line]) -> list[bool]:
    """A line of one cell may be a title, a section's heading, an empty numbered line or a note."""
    margin = min((line.row.entries[0].column for line in run if line.several), default=None)
    if margin is None:
        return [False] * len(run)
    stretches = [list(lines) for _, lines in groupby(run, key=lambda line: line.several)]
    flags: list[bool] = []
    for index, lines in enumerate(stretches):
        if lines[0].several or (index and index < len(stretches) - 1 and _are_sections(lines)):
            flags += [True] * len(lines)
        else:
            ending = _rows_reached(lines, margin, below=True) if index else 0
            opening = _rows_reached(lines[ending:][::-1], margin, below=False) if index < len(stretches) - 1 else 0
            flags += [True] * ending + [False] * (len(lines) - ending - opening) + [True] * opening
    return flags


def _are_sections(lines: Sequence[_Line]) -> bool:
    plain = [line.row.entries[0].text for line in lines if not (line.delimited or line.numbered)]
    return len(plain) <= _MOST_SECTION_HEADINGS and not any(map(_NOTES.fullmatch, plain))


def _rows_reached(lines: Sequence[_Line], margin: int, below: bool) -> int:
    """How many of these lines, counted outward from a table, are still its rows."""
    for count, line in enumerate(lines):
        indented = line.row.entries[0].column > margin
        if not (line.numbered or indented or (below and line.delimited)):
            return count
    return len(lines)
