"""Where each table of a sheet begins and ends, and what is only text between them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from ..grid import Block, Entry, Paragraph
from ..layout.identity import states_identity
from ..layout.letters import leading_letter
from ..layout.paragraphs import name_in, printed_page, scale_in
from ..layout.references import looks_like_reference
from ..layout.segments import LABEL_WORD, LINE_WORD
from .blocks import block_of
from .paragraphs import NOTES, paragraphs_of
from .rows import SheetRow

_NO_HEADING = re.compile(r"\W*(?:n/?a|none|reserved|x+)?\W*", re.IGNORECASE)
_ROWS_AHEAD = 8
"""How many rows of figures show which columns a header would stand over."""
_LONGEST_TITLE = 300
_LONGEST_HEADING = 45
"""A longer text alone on its row is a title, unless it is merged over the figures."""


@dataclass(slots=True)
class _Table:
    header: list[SheetRow]
    body: list[SheetRow] = field(default_factory=list)
    line: int | None = None
    """The last line number so far."""
    columns: set[int] = field(default_factory=set)
    """Those with figures so far."""

    def add(self, rows: Sequence[SheetRow]) -> None:
        self.body += rows
        self.columns.update(*(row.amounts for row in rows))
        self.line = next((row.line for row in reversed(rows) if row.line is not None), self.line)


def items_of(rows: list[SheetRow]) -> Iterator[Block | Paragraph]:
    filled = [index for index, row in enumerate(rows) if row.amounts]
    table: _Table | None = None
    for count, (before, index) in enumerate(pairwise([-1, *filled])):
        gap, row = rows[before + 1 : index], rows[index]
        if gap or table is None:
            columns = {column for ahead in filled[count : count + _ROWS_AHEAD] for column in rows[ahead].amounts}
            top, bottom = _header_in(gap, row, columns)
            if table and (added := _added_headings(table, gap[top:bottom], row, columns)):
                table.header += added
            elif table is None or _opens_table(table, [*gap, row], gap[top:bottom], columns):
                yield from _closed(table, gap[:top])
                table, gap = _Table(gap[top:bottom]), gap[bottom:]
        table.add([*gap, row])
    yield from _closed(table, rows[filled[-1] + 1 :] if filled else rows)


def _closed(table: _Table | None, after: list[SheetRow]) -> Iterator[Block | Paragraph]:
    """The table with the numbered rows that end it, and then the text that follows."""
    if table is None:
        yield from paragraphs_of(after, 0)
        return
    taken = 0
    for row in after:
        # An amount such as 2000, with no comma, passes for a year until it is seen under the others.
        under = row.number == table.body[-1].number + 1 and any(
            entry.column in table.columns and entry.text.isdigit() for entry in row.content
        )
        if not (under or _counts_on(table.line, row.line)) or _is_apart(row):
            break
        table.add([row])
        taken += 1
    yield block_of(table.header, table.body)
    yield from paragraphs_of(after[taken:], table.line)


def _counts_on(before: int | None, after: int | None) -> bool:
    return before is not None and after is not None and 0 <= after - before <= 3


def _is_title(row: SheetRow) -> bool:
    """Whether it names the company, the exhibit, the period or the page."""
    texts = [entry.text for entry in row.content]
    if len(texts) > 4 or _names_columns(row):
        return printed_page([" ".join(texts)]) is not None
    # Two columns can be headed "2021 Actuals" and "2022 Actuals", or by the names of two companies.
    named = [text for text in texts if len(text) <= _LONGEST_TITLE and (name_in(text) or states_identity(text))]
    beside = len(texts) > 1 and row.content[0].column > row.margin + 2 and len(named) == len(texts)
    return (bool(named) and not beside) or printed_page([" ".join(texts)]) is not None


def _is_apart(row: SheetRow) -> bool:
    """Whether it can be no part of a table's body, where a reference may well name an exhibit."""
    if row.content and NOTES.fullmatch(row.content[0].text):
        return True
    return row.line is None and printed_page([" ".join(entry.text for entry in row.content)]) is not None


def _names_columns(row: SheetRow) -> bool:
    first = row.entries[0].text
    named = LINE_WORD.fullmatch(first) or any(LABEL_WORD.fullmatch(entry.text) for entry in row.entries[:2])
    return row.lettered or bool(named)


def _over(row: SheetRow, columns: set[int]) -> list[Entry]:
    """Its entries that could head these columns of figures."""
    return [
        entry
        for entry in row.content
        if entry.column > row.entries[0].column or entry.column >= min(columns) - 1
        if any(entry.column <= column < entry.column + entry.span for column in columns)
        and not _NO_HEADING.fullmatch(entry.text)
    ]


def _heads(row: SheetRow, columns: set[int]) -> bool:
    if _names_columns(row):
        return True
    if not row.content or _is_title(row) or _is_apart(row):
        return False
    over, first = _over(row, columns), row.content[0]
    if row.line is not None:
        return len(over) > (first.column < min(columns)) and not looks_like_reference(over[0].text)
    if len(row.content) > 1:
        return bool(over) or (first.column > row.margin + 1 and not looks_like_reference(row.content[-1].text))
    titled = (len(first.text) > _LONGEST_HEADING and first.span == 1) or scale_in([first.text])
    return first.column >= min(columns) - bool(over) and first.column > row.margin and not titled


def _header_in(gap: list[SheetRow], first: SheetRow, columns: set[int]) -> tuple[int, int]:
    """Where in the rows above a first row of figures its header starts and stops."""
    floor = max((index + 1 for index, row in enumerate(gap) if _is_apart(row)), default=0)
    heading = [index for index in range(floor, len(gap)) if _heads(gap[index], columns)]
    if not heading:
        start = _top_of_body(gap, first, floor)
        return start, start
    # Rows that name the columns are sure; others below them after a gap are a section's own headings.
    top = bottom = next((index for index in reversed(heading) if _names_columns(gap[index])), heading[-1])
    while bottom + 1 in heading and _stacked(gap[bottom + 1], gap[bottom]):
        bottom += 1
    while top - 1 in heading and _stacked(gap[top - 1], gap[top]):
        top -= 1
    return top, bottom + 1


def _stacked(row: SheetRow, header: SheetRow) -> bool:
    """Whether `row` is part of the header next to it. A title centred over the table leaves a blank row."""
    distance = abs(row.number - header.number)
    several = len(row.content) > 1 or leading_letter(row.entries[-1].text) is not None
    over_letters = header.lettered and row.number < header.number
    if over_letters and not several and row.entries[-1].span == 1 and len(row.entries[-1].text.split()) > 2:
        return False
    return distance == 1 or (distance <= 3 and several)


def _top_of_body(gap: list[SheetRow], first: SheetRow, floor: int) -> int:
    """With no header, the body begins at the numbered rows that lead up to its first figures."""
    start, line = len(gap), first.line
    while start > floor and _counts_on(gap[start - 1].line, line) and not _is_title(gap[start - 1]):
        start -= 1
        line = gap[start].line
    return start


def _added_headings(table: _Table, header: list[SheetRow], first: SheetRow, columns: set[int]) -> list[SheetRow]:
    """A section can bring columns of its own to a table whose line numbers run on. They join its header."""
    if not header or not _counts_on(table.line, first.line) or any(map(_names_columns, header)):
        return []
    new = columns - table.columns
    over = [(row, _over(row, columns)) for row in header]
    if not (new and table.header) or any(entry.column in table.columns for _, entries in over for entry in entries):
        return []
    edge = min(new)
    beside = ([entry for entry in row.entries if entry.column >= edge] for row in header)
    return [replace(row, entries=tuple(entries)) for row, entries in zip(header, beside, strict=True) if entries]


def _opens_table(table: _Table, rows: list[SheetRow], header: list[SheetRow], columns: set[int]) -> bool:
    """Whether `rows`, which end in a row of figures, begin another table or only another section."""
    if any(map(_is_apart, rows[:-1])) or any(map(_names_columns, header)):
        return True
    line = next((row.line for row in rows if row.line is not None), None)
    if table.line is not None and line is not None and line < table.line:
        return True
    spaced = any(below.number - above.number > 1 for above, below in pairwise([table.body[-1], *rows]))
    # References go on citing the letters at the top of the page, whatever headings a section adds.
    if (_counts_on(table.line, line) or not spaced) and any(row.lettered for row in table.header):
        return False
    over = max((len(_over(row, columns)) for row in header), default=0)
    return over > 1 or (over == 1 and spaced)
