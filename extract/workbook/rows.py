"""A sheet's cells as rows of displayed text, still in the sheet's own columns."""

import re
from bisect import bisect_left
from collections import defaultdict
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from ...model.figures import read_figure
from ...model.filing import Stored
from ...model.sources import Source
from ..grid import Entry, GridRow
from ..layout.letters import is_letter_row
from ..layout.pieces import LINE_NUMBER, Piece, pieces_of
from ..layout.segments import LINE_WORD
from .formats import general, shown
from .sheets import Fault, Position, Sheet, cell_name

_RULE = re.compile(r"[-–—]{4,}|[_=]{2,}")
_UNSEEN = re.compile("[\x00-\x08\x0e-\x1b\x7f\u200b-\u200f\ufeff\xad]")
_YEAR = re.compile(r"(?:19|20)\d\d")
_LINE_FIRST = re.compile(r"(\d{1,3}[a-z]?)\.? +[A-Za-z]")


@dataclass(frozen=True)
class SheetRow:
    number: int
    entries: tuple[Entry, ...]
    margin: int
    """The column of the sheet's line numbers, or its first. Labels begin beside it."""
    line: int | None = None
    """The whole part of its line number."""

    @cached_property
    def _pieces(self) -> list[Piece]:
        return pieces_of(GridRow(self.entries, self.entries[0].source)).pieces

    @cached_property
    def content(self) -> tuple[Entry, ...]:
        """What it holds besides a line number that has a cell to itself."""
        apart = self.line is not None and LINE_NUMBER.fullmatch(self.entries[0].text)
        return self.entries[1:] if apart else self.entries

    @cached_property
    def lettered(self) -> bool:
        """Whether it letters or numbers the columns."""
        pieces = self._pieces[len(self.entries) - len(self.content) :]
        return is_letter_row(pieces) or is_letter_row(self._pieces)

    @cached_property
    def amounts(self) -> frozenset[int]:
        """The columns in which it has figures, a note's number and a page's aside."""
        texts = [entry.text for entry in self.content]
        if not texts or self.lettered or [text.lower() for text in texts[-4::2]] == ["page", "of"]:
            return frozenset()
        first = self.content[0]
        leads = len(texts) > 1 and not read_figure(texts[1]) and LINE_NUMBER.fullmatch(first.text)
        marks_note = leads and (first.column <= self.margin or len(first.text.strip("(.)")) < 3)
        start = first.column + bool(marks_note)
        return frozenset(piece.column for piece in self._pieces if piece.amount and piece.column >= start)


@dataclass(frozen=True, slots=True)
class Band:
    """Columns that are read top to bottom before the next: a printed page, or workings beside one."""

    rows: list[SheetRow]
    printed: bool


def bands_of(sheet: Sheet, from_1904: bool) -> list[Band]:
    entries = {position: entry for position in sorted(sheet.cells) if (entry := _entry(sheet, position, from_1904))}
    used = {column for _, column in entries}
    starts = {area.left for area in sheet.print_areas}
    # A print area that stops in the midst of filled columns is only out of date.
    edges = {area.right for area in sheet.print_areas if area.right + 1 not in used - starts}
    cuts = sorted(e for e in edges if not any(area.left <= e < area.right for area in sheet.print_areas))
    bands: defaultdict[int, defaultdict[int, list[Entry]]] = defaultdict(lambda: defaultdict(list))
    for (row, column), entry in entries.items():
        bands[bisect_left(cuts, column)][row].append(entry)
    beyond = len(cuts) if cuts and cuts[-1] == max(area.right for area in sheet.print_areas) else None
    return [Band(_rows(bands[band]), printed=band != beyond) for band in sorted(bands)]


def _rows(entries: dict[int, list[Entry]]) -> list[SheetRow]:
    rows = {number: _column_numbers(row) or tuple(row) for number, row in entries.items()}
    numbered = _line_columns([row[0] for row in rows.values()])
    margin = min(numbered or (row[0].column for row in rows.values()))
    return [
        SheetRow(number, row, margin, _line_in(row[0].text) if row[0].column in numbered else None)
        for number, row in rows.items()
    ]


def _line_in(text: str) -> int | None:
    match = LINE_NUMBER.fullmatch(text) or _LINE_FIRST.match(text)
    if match is None or text.startswith("(") or _YEAR.fullmatch(text):
        return None
    return int(re.split(r"\D", match[1])[0])


def _line_columns(firsts: list[Entry]) -> set[int]:
    """Columns that open their rows by counting. A total with no label opens its row with a number too."""
    lines: defaultdict[int, list[int]] = defaultdict(list)
    for entry in firsts:
        if (line := _line_in(entry.text)) is not None:
            lines[entry.column].append(line)
    counting = {
        column
        for column, numbers in lines.items()
        if 2 * sum(0 <= after - before <= 3 for before, after in pairwise(numbers)) >= len(numbers)
    }
    named = {entry.column for entry in firsts if LINE_WORD.fullmatch(entry.text)}
    return named | set(sorted(counting)[:1])


def _column_numbers(row: list[Entry]) -> tuple[Entry, ...] | None:
    """A row that only counts the columns. Typing (1) into Excel gives -1, and many type just 1."""
    if len(row) < 3 or row[0].text.lstrip("-") not in ("1", "2", "3"):
        return None
    first = int(row[0].text.lstrip("-"))
    if any(entry.text.lstrip("-") != str(number) for number, entry in enumerate(row, first)):
        return None
    return tuple(replace(entry, text=f"({number})") for number, entry in enumerate(row, first))


def _entry(sheet: Sheet, position: Position, from_1904: bool) -> Entry | None:
    cell, column = sheet.cells[position], position[1]
    stored = Stored(None, cell.formula, sheet.hides(position))
    fault = cell.value if isinstance(cell.value, Fault) else None
    if isinstance(cell.value, Decimal):
        display = shown(cell.value, cell.number_format, from_1904=from_1904)
        text, stored = display.text, replace(stored, value=cell.value * display.scale)
        if cell.value and not text:
            # The format `;;;` hides a number as well as hiding its row does.
            text, stored = general(cell.value), Stored(cell.value, cell.formula, hidden=True)
    elif isinstance(cell.value, str):
        text = " ".join(_UNSEEN.sub("", cell.value).split())
    else:
        text = fault.text if fault else str(cell.value).upper()
    if not text or _RULE.fullmatch(text):
        return None
    source = Source(sheet=sheet.name, cell=cell_name(position))
    span = max(sheet.reaches.get(position, column) - column + 1, 1)
    return Entry(text, column, source, span, stored, fault.reason if fault else None, fault is not None)
