"""A sheet's words, arranged as its tables and the text around them."""

import re
from itertools import pairwise
from operator import attrgetter

from ...model.figures import read_figure
from ...model.sources import Box
from .columns import Column, columns_of, merge_strays
from .geometry import ASCENT, DESCENT, IDENTITY, UNKNOWN, Matrix, Sheet, moved
from .headings import Heading, header_start, headings_of
from .impostors import is_impostor
from .lines import Line, Phrase, lines_of
from .mending import mended, plain_letters
from .numbering import count_of, number_lines
from .panels import panels_of
from .prose import set_prose_aside, texts_of, without_pleading_numbers
from .regions import bodies_of, extend_down
from .rows import rows_of
from .tables import TWO_IN_ONE, Cell, Part, Table, Text, around

_DOUBT = attrgetter("doubt")
_NOTE_MARK = re.compile(r"\(\d\)|\d/")


def arrange(sheet: Sheet) -> list[Part]:
    """In reading order, with boxes on the page as it is displayed."""
    words = mended(sheet.words) if sheet.in_drawn_order else sheet.words
    lines = without_pleading_numbers(lines_of(words, sheet.down))
    lines, prose = set_prose_aside(lines)
    number_lines(lines)
    runs = _tables_and_texts(lines, sheet)
    if prose:
        runs += [[text for line in column for text in texts_of(line)] for column in prose]
        runs.sort(key=lambda run: run[0].box[1])
    parts = [part for run in runs for part in run]
    return parts if sheet.to_page == IDENTITY else [on_page(part, sheet.to_page) for part in parts]


def _tables_and_texts(lines: list[Line], sheet: Sheet) -> list[list[Part]]:
    bodies = [body for body in bodies_of(lines) if not is_impostor(lines[body.start : body.stop])]
    tops, floor = [], 0
    found = []
    for body in bodies:
        if body is bodies[-1]:
            extend_down(body, lines, len(lines))
        found.append(columns_of(lines[body.start : body.stop]))
        tops.append(header_start(lines, body.start, floor, found[-1], sheet))
        floor = body.stop
    runs: list[list[Part]] = []
    done = 0
    for body, columns, top, ceiling in zip(bodies, found, tops, [*tops[1:], None], strict=False):
        stop = body.stop
        if ceiling is not None:
            extend_down(body, lines, ceiling)
        rows = lines[body.start : body.stop]
        # A sheet that numbers all its rows numbers its titles too.
        first = next((count_of(line.number) for line in rows if line.number), 0)
        runs += [
            list(texts_of(line, numbered=not (line.number and 0 < first - count_of(line.number) < 6)))
            for line in lines[done:top]
        ]
        table = _table(lines[top : body.start], rows, columns if stop == body.stop else columns_of(rows), sheet)
        runs.append(list(panels_of(table)))
        done = body.stop
    runs += [list(texts_of(line)) for line in lines[done:]]
    return [run for run in runs if run]


def _table(header: list[Line], body: list[Line], columns: list[Column], sheet: Sheet) -> Table:
    size = body[0].size
    headings = headings_of(header, columns, sheet)
    top, bottom = body[0].base - size, body[-1].base
    walls = [rule for rule in sheet.down if min(rule.end, bottom) - max(rule.start, top) > 0.5 * (bottom - top)]
    before = list(columns)
    _drop_note_marks(columns, size)
    merge_strays(columns, walls, size)
    # A column that was merged away now belongs to the nearest one left of it.
    places = {old: max(sum(before.index(c) <= i for c in columns) - 1, 0) for i, old in enumerate(before)}
    rows, ruled = rows_of(body, columns, sheet)
    cells = [_header_cells(row, places) for row in headings if row]
    header_rows = len(cells)
    cells += [[_cell(phrases, place) for place, phrases in sorted(row.cells.items())] for row in rows]
    left, right = min(row[0].box[0] for row in cells), max(row[-1].box[2] for row in cells)
    box = left, (header or body)[0].base - ASCENT * size, right, bottom + DESCENT * size
    crowded = sum(line.crowded for line in body)
    return Table(cells, header_rows, box, [c.reach for c in columns], ruled and len(walls) > 2, crowded)


def _drop_note_marks(columns: list[Column], size: float) -> None:
    """The (1) of "10,000 (1)" points to a note. Left as a column it would be read as minus one."""
    for left, right in list(pairwise(columns)):
        if left.numeric and not right.heading and right.left - left.right < 1.5 * size:
            marks = all(i in left.cells and _NOTE_MARK.fullmatch(p[0].text) for i, p in right.cells.items())
            if marks and len(right.cells) <= len(left.cells) and left.heading:
                columns.remove(right)


def _header_cells(headings: list[Heading], places: dict[Column, int]) -> list[Cell]:
    cells: list[Cell] = []
    for heading in headings:
        first, last = places[heading.first], places[heading.last]
        cell = Cell(plain_letters(heading.phrase.text), first, heading.phrase.box, last - first + 1)
        if cells and first <= cells[-1].column:
            joined = cells.pop()
            cell = joined._replace(text=f"{joined.text} {cell.text}", box=around([joined.box, cell.box]))
        elif cells and first < cells[-1].column + cells[-1].span:
            cells[-1] = cells[-1]._replace(span=first - cells[-1].column)
        cells.append(cell)
    return cells


def _cell(phrases: list[Phrase], place: int) -> Cell:
    first = phrases[0]
    if len(phrases) > 1:
        text, box = _run_together(phrases), around([phrase.box for phrase in phrases])
        return Cell(plain_letters(text), place, box, 1, _doubt(phrases, text))
    text = first.text
    if text.isascii() and not any(map(_DOUBT, first.words)):
        return tuple.__new__(Cell, (text, place, first.box, 1, None))
    return Cell(plain_letters(text), place, first.box, 1, _doubt(phrases, text))


def _run_together(phrases: list[Phrase]) -> str:
    text = phrases[0].text
    for before, after in pairwise(phrases):
        hyphenated = after.left < before.right and text[-1] == "-" and text[-2:-1].isalpha()
        text += after.text if hyphenated else f" {after.text}"
    return text


def _doubt(phrases: list[Phrase], text: str) -> str | None:
    for phrase in phrases:
        for word in phrase.words:
            if word.doubt and (phrase.figure or 2 * sum(map(str.isalpha, text)) < len(text)):
                return word.doubt
    if len(phrases) > 1 and all(phrase.figure for phrase in phrases) and read_figure(text) is None:
        return TWO_IN_ONE
    return "some of its characters could not be read" if UNKNOWN in text and phrases[0].figure else None


def on_page(part: Part, matrix: Matrix) -> Part:
    def place(box: Box) -> Box:
        return moved(box, matrix)

    if isinstance(part, Text):
        return Text(part.text, place(part.box))
    rows = [[cell._replace(box=place(cell.box)) for cell in row] for row in part.rows]
    return part._replace(rows=rows, box=place(part.box))
