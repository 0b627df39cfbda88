"""A block cut into stretches, each a header with the rows under it."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise

from ..grid import Block, Paragraph
from .letters import is_letter_row
from .pieces import LINE_NUMBER, Piece, PieceRow, pieces_of

LINE_WORD = re.compile(r"(?:line|ln)s?\.?(?: ?(?:no\.?|#|number))?|no\.|#", re.IGNORECASE)
LABEL_WORD = re.compile(r"(?:line(?: no\.?)? )?(?:descriptions?|items?|particulars)(?: \(\w\))?", re.IGNORECASE)
_JOINED = re.compile(r"(\d{1,4}(?:\.\d{1,3}|[a-z])?|[a-z])\.? +(\S.*)")
_NOTES = re.compile(r"(?:general |foot)?notes?:?", re.IGNORECASE)
_NO_VALUE = re.compile(r"\[?(?:n/?a|none|reserved)\]?", re.IGNORECASE)


@dataclass(slots=True)
class Segment:
    header: list[PieceRow]
    body: list[PieceRow]
    aligned: bool
    damaged: bool
    follows: bool
    """It was cut from the same block as the segment before it."""


def segments_of(block: Block) -> list[Segment | Paragraph]:
    """Rows that belong to no table of figures, such as a title or notes, come back as paragraphs."""
    rows = [row for row in map(pieces_of, block.rows) if row.pieces]
    lettered = [is_letter_row(_after_line(row)) for row in rows]
    filled = [row.has_amount and not letters for row, letters in zip(rows, lettered, strict=True)]
    if not any(filled):
        return list(_paragraphs(rows))
    last = max(index for index, has in enumerate(filled) if has)
    end = next((i for i in range(last + 1, len(rows)) if _NOTES.fullmatch(rows[i].pieces[0].text)), len(rows))

    numbered = 2 * sum(map(_is_numbered, rows)) > len(rows) and not block.damaged
    starts = [0]
    for index in range(1, last):
        opens = lettered[index] or _names_line_column(rows[index])
        opens = opens or (numbered and not any(lettered[starts[-1] : index]) and _is_subheader(rows, filled, index))
        if opens and not filled[index] and any(filled[starts[-1] : index]):
            starts.append(_top_of_header(rows, filled, index))
    found: list[Segment | Paragraph] = []
    for start, stop in pairwise([*starts, end]):
        titles, header, body = _parts(rows[start:stop], filled[start:stop], lettered[start:stop])
        _take_line_numbers(header, body, block.aligned)
        found += _paragraphs(titles)
        if any(row.pieces for row in body):
            found.append(Segment(header, body, block.aligned, block.damaged, start > 0))
    return [*found, *_paragraphs(rows[end:])]


def _paragraphs(rows: list[PieceRow]) -> list[Paragraph]:
    return [Paragraph(row.text, row.source) for row in rows]


def _is_numbered(row: PieceRow) -> bool:
    first = row.pieces[0]
    if first.column > 1 or first.year or first.text.startswith("("):
        return False
    joined = _JOINED.fullmatch(first.text)
    return bool(LINE_NUMBER.fullmatch(first.text) or (joined and len(joined[1]) < 4 and first.column == 0))


def _after_line(row: PieceRow) -> list[Piece]:
    return row.pieces[1:] if row.pieces[0].column == 0 and row.pieces[0].text[0].isdigit() else row.pieces


def _names_line_column(row: PieceRow) -> bool:
    text = row.pieces[0].text
    return len(row.pieces) > 2 and bool(LINE_WORD.fullmatch(text) or LABEL_WORD.fullmatch(text))


def _is_subheader(rows: list[PieceRow], filled: list[bool], index: int) -> bool:
    """Headings over the figures of the next line, with no line number or label: a table within the page."""
    row = rows[index]
    under = {piece.column for piece in rows[index + 1].pieces if piece.amount} if filled[index + 1] else set()
    return row.pieces[0].column > 1 and sum(piece.column in under for piece in row.pieces) > 1


def _top_of_header(rows: list[PieceRow], filled: list[bool], index: int) -> int:
    while not filled[index - 1] and not _is_numbered(rows[index - 1]) and rows[index - 1].pieces[-1].column > 1:
        index -= 1
    return index


def _parts(
    rows: list[PieceRow], filled: list[bool], lettered: list[bool]
) -> tuple[list[PieceRow], list[PieceRow], list[PieceRow]]:
    """Titles, header and body. A numbered row that carries headings is in both header and body."""
    first = filled.index(True)
    figures = {p.column for row in rows[first:] for p in row.pieces[1:] if p.amount} or {1}
    leftmost = min(figures)

    def heads(index: int) -> bool:
        row = rows[index]
        if lettered[index]:
            return True
        if _is_numbered(row):
            return sum(p.column in figures and not _NO_VALUE.fullmatch(p.text) for p in row.pieces[1:]) > 1
        text = row.pieces[0].text
        named = LINE_WORD.fullmatch(text) or LABEL_WORD.fullmatch(text)
        return len(row.pieces) > 1 or row.pieces[0].column >= leftmost or named is not None

    # Text beside a numbered section, such as "Notes 1 and 2", is no heading, and neither is what follows it.
    stop = next((i for i in range(first) if _is_numbered(rows[i]) and not heads(i) and rows[i].text[4:]), first)
    heading = [index for index in range(stop) if heads(index)]
    if not heading:
        return [], [], rows
    above = rows[: heading[0]]
    under = rows[heading[0] : heading[-1] + 1]
    sections = [
        PieceRow(row.source, [p for p in row.pieces if p.column < min(leftmost, 2)])
        for row in under
        if _is_numbered(row) or (row is under[-1] and _recurs(row, rows[first:]))
    ]
    header = [
        PieceRow(row.source, [p for p in row.pieces if p.column >= min(leftmost, 2)])
        if any(section.source is row.source for section in sections)
        else row
        for row in under
    ]
    body = [*(row for row in above if _is_numbered(row)), *sections, *rows[heading[-1] + 1 :]]
    titles = [row for row in above if not _is_numbered(row)]
    return titles, [row for row in header if row.pieces], [row for row in body if row.pieces]


def _recurs(row: PieceRow, rows: list[PieceRow]) -> bool:
    """Whether later sections repeat this row's headings, which makes its label the first section's name."""
    texts = [piece.text for piece in row.pieces[1:]]
    return bool(texts) and any([piece.text for piece in other.pieces[1:]] == texts for other in rows)


def _take_line_numbers(header: list[PieceRow], body: list[PieceRow], aligned: bool) -> None:
    """Move line numbers out of the pieces and into `line`, if the rows have them."""
    column = min(row.pieces[0].column for row in body)
    found: list[tuple[PieceRow, str, str | None]] = []
    for row in body:
        first = row.pieces[0]
        if first.column != column or first.year:
            continue
        if alone := LINE_NUMBER.fullmatch(first.text):
            found.append((row, alone[1], None))
        elif joined := _JOINED.fullmatch(first.text):
            found.append((row, joined[1], joined[2]))
    # A program that holds line numbers as floats saves line 4 as 4.0.
    if 2 * sum(line.endswith(".0") for _, line, _ in found) > len(found):
        found = [(row, line.removesuffix(".0"), label) for row, line, label in found]
    if not _count_lines([line for _, line, _ in found], len(body), any(map(_says_line, header))):
        return
    _drop_right_margin([(row, line) for row, line, _ in found])
    apart = Counter(label is None for row, _, label in found if row.has_amount).most_common(1)
    mostly_apart = not apart or apart[0][0]
    parent = ""
    for row, line, label in found:
        if line.isalpha():
            row.line = parent + line
        else:
            row.line = parent = line
        if label is None:
            _drop_number(row, pull_left=not (aligned or mostly_apart))
        elif not (mostly_apart and aligned and line.isalpha()):
            beside = len(row.pieces) > 1 and row.pieces[1].column == column + 1
            moved = column + (mostly_apart and not beside)
            row.pieces[0] = replace(row.pieces[0], text=label, column=moved)


def _says_line(row: PieceRow) -> bool:
    text = row.pieces[0].text
    return bool(LINE_WORD.fullmatch(text) or (LABEL_WORD.fullmatch(text) and text.lower().startswith("line")))


def _count_lines(lines: list[str], rows: int, named: bool) -> bool:
    """Whether these leading numbers count the rows off, as account numbers and ages do not."""
    numbers = [int(match[0]) for line in lines if (match := re.match(r"\d+", line))]
    if named or not numbers:
        return bool(numbers)
    steady = sum(0 <= after - before <= 2 for before, after in pairwise(numbers))
    return len(numbers) > 1 and len(lines) >= 0.4 * rows and steady >= 0.7 * (len(numbers) - 1)


def _drop_number(row: PieceRow, pull_left: bool) -> None:
    """Where the other rows keep number and label in one cell, this row stands one column too far right."""
    number = row.pieces.pop(0)
    if pull_left and row.pieces and row.pieces[0].column == number.column + 1 and not row.pieces[0].figure:
        for piece in row.pieces:
            piece.column -= 1


def _drop_right_margin(numbered: list[tuple[PieceRow, str]]) -> None:
    """State rate cases print the line number again at the right edge."""
    twice = [row for row, line in numbered if len(row.pieces) > 2 and row.pieces[-1].text == line]
    if len(twice) > max(1, 0.7 * len(numbered)):
        for row in twice:
            row.pieces.pop()
