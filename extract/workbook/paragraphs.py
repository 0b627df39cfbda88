"""The rows of a sheet that are in no table, as lines of text."""

import re
from collections.abc import Iterator, Sequence

from ..grid import Entry, Paragraph
from .rows import SheetRow

NOTES = re.compile(r"(?:general |foot)?notes?:?", re.IGNORECASE)
_MARK = r"(?:Note )?(?:\(\w{1,2}\)|\d{1,2}[.:/)]?|[A-Z]{1,2}[.:/)]?|[a-z][.)]|\*+)"
_MARKED = re.compile(rf"{_MARK}:? ")
_JOINS_NEXT = re.compile(rf"{_MARK}:?|.*(?::|\b(?i:page|of|for|ended|ending|year|exhibit|no\.))")


def paragraphs_of(rows: Sequence[SheetRow], line: int | None) -> list[Paragraph]:
    """`line` is the last line number above them. Some sheets go on numbering their titles and notes."""
    found: list[Paragraph] = []
    above: SheetRow | None = None
    for row in rows:
        entries = row.entries
        if line is not None and row.line == line + 1 and _is_numbered_text(row, above):
            entries, line = row.content, row.line
        lines = list(_lines(entries))
        if found and above and len(lines) == 1 and _runs_on(found[-1].text, above, row):
            found[-1] = Paragraph(f"{found[-1].text} {lines[0].text}", found[-1].source)
        else:
            found += lines
        above = row
    return found


def _is_numbered_text(row: SheetRow, above: SheetRow | None) -> bool:
    """Whether its number is a line number, and not that of a note."""
    return not (row.line == 1 and above and NOTES.fullmatch(above.entries[-1].text))


def _lines(entries: Sequence[Entry]) -> Iterator[Paragraph]:
    """The company at the left and the exhibit at the right are two headings; `A` and its note are one."""
    start = 0
    for index, entry in enumerate(entries, 1):
        joins = len(entry.text) < 60 and _JOINS_NEXT.fullmatch(entry.text) and not NOTES.fullmatch(entry.text)
        if index == len(entries) or not joins:
            yield Paragraph(" ".join(entry.text for entry in entries[start:index]), entries[start].source)
            start = index


def _runs_on(text: str, above: SheetRow, row: SheetRow) -> bool:
    """A long note is typed over several rows."""
    first = row.entries[0]
    if row.number != above.number + 1 or len(row.entries) > 1 or not _MARKED.match(text):
        return False
    indented = first.column > above.entries[0].column or not _MARKED.match(above.entries[0].text + " ")
    return not _MARKED.match(first.text) and (indented or first.text[0].islower())
