"""Places and figures in words that the utility will recognise: no made-up names, row counts or text lines."""

import re

from ..model.figures import Form
from ..model.filing import Cell, Exhibit, Filing
from .phrases import like

_ASIDE = re.compile(r"\bcheck (?:it|them|the figure) against|confirm it with|\s--\w|^So too\b", re.IGNORECASE)
_SENTENCE_END = re.compile(r"(?<=[.?]) (?=[A-Z])")


def exhibit_cited(exhibit: Exhibit) -> str:
    """A name that is not printed means little to the utility, so the title goes with it or replaces it."""
    if exhibit.name_basis is None:
        return exhibit.name
    if not exhibit.title:
        return "an untitled schedule"
    titled = f"the schedule titled “{exhibit.title}”"
    cited_by_others = "References to" in exhibit.name_basis
    return f"{exhibit.name} (“{exhibit.title}”)" if cited_by_others else titled


def line_cited(filing: Filing, cell: Cell, *, whole: bool = False) -> str:
    """`line 8, column (c)`, with the page where there is one. The `whole` line has no column."""
    table = filing.table_of(cell)
    column = None if whole else table.column(cell.column)
    parts = [f"page {table.page}" if table.page else "", f"line {cell.line}" if cell.line else ""]
    if not cell.line:
        parts.append(f"the line “{cell.label}”" if cell.label else "an unnumbered line")
    if column and column.letter:
        parts.append(f"column ({column.letter})")
    elif column and column.heading and len(filing.row_of(cell).cells) > 1:
        parts.append(f"column “{column.heading}”")
    source = cell.source
    found_at = f" (PDF page {source.page})" if source.page else f" (cell {source.cell})" if source.cell else ""
    return ", ".join(filter(None, parts)) + found_at


def cited(filing: Filing, cell: Cell, *, label: bool = False) -> str:
    named = f", “{cell.label}”" if label and cell.line and cell.label else ""
    return f"{exhibit_cited(filing.exhibit_of(cell))}, {line_cited(filing, cell)}{named}"


def title_of(exhibit: Exhibit) -> str:
    return exhibit.title if exhibit.name_basis and exhibit.title else exhibit.name


def as_filed(cell: Cell) -> str:
    if cell.figure.form is Form.DASH:
        return "a dash"
    return f"{'$' * cell.figure.currency}{like(cell, cell.value)}"


def for_the_utility(filing: Filing, message: str) -> str:
    """A finding's own words, less its asides to the reviewer, and with its addresses written out."""
    text = " ".join(part for part in _SENTENCE_END.split(message) if not _ASIDE.search(part))
    present = [exhibit for exhibit in filing.exhibits if exhibit.name in text]
    names = {exhibit.name: exhibit_cited(exhibit) for exhibit in present}
    names |= {c.address: cited(filing, c) for exhibit in present for c in exhibit.cells if c.address in text}
    if not names:
        return text
    longest_first = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    return re.sub(rf"(?<![\w\"“])(?:{longest_first})(?!\w)", lambda match: names[match[0]], text)
