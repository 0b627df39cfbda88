"""Empty rows that people leave inside a table, told from those that end it."""

import re
from collections.abc import Container, Iterator, Sequence
from itertools import groupby, pairwise

from ...model.figures import read_figure
from .delimited import Record

_LINE_NUMBER = re.compile(r"\d{1,3}(?=$|\.\d{1,3}$|\.?\[\]$|[a-z]$)")
_MOST_LINES_SKIPPED = 10
_MOST_SECTION_HEADINGS = 2
_FEWEST_DOUBLE_SPACED = 4


def without_gaps(records: Sequence[Record], page_tops: Container[int]) -> Iterator[Record]:
    """The rows, less the empty ones that do not end a table."""
    runs = [list(run) for _, run in groupby(_single_spaced(records), key=_is_empty)]
    for index, run in enumerate(runs):
        inside = 0 < index < len(runs) - 1 and _is_empty(run[0])
        if not (inside and _goes_on(runs[index - 1][-1][1], runs[index + 1])) or any(n in page_tops for n, _ in run):
            yield from run


def _is_empty(record: Record) -> bool:
    return not any(map(str.strip, record[1]))


def _single_spaced(records: Sequence[Record]) -> Sequence[Record]:
    """Line ends converted twice leave an empty line after every row."""
    filled = [index for index, record in enumerate(records) if not _is_empty(record)]
    if len(filled) < _FEWEST_DOUBLE_SPACED or any((second - first) % 2 for first, second in pairwise(filled)):
        return records
    return records[filled[0] :: 2]


def _goes_on(above: Sequence[str], below: Sequence[Record]) -> bool:
    """Whether the rows carry on past the gap in the same columns, perhaps under a section's heading."""
    last = _numbered(above)
    if last is None:
        first = below[0][1]
        return not _numbered(first) and _same_columns(above, first) and bool(_amounts(above) & _amounts(first))
    rows = (cells for _, cells in below[: _MOST_SECTION_HEADINGS + 1] if not _is_section_heading(cells))
    row = next(rows, None)
    if row is None or (following := _numbered(row)) is None:
        return False
    return last[0] == following[0] and 0 <= following[1] - last[1] <= _MOST_LINES_SKIPPED and _same_columns(above, row)


def _numbered(cells: Sequence[str]) -> tuple[int, int] | None:
    """The column and the whole part of a row's line number."""
    column, first = next((column, cell.strip()) for column, cell in enumerate(cells) if cell.strip())
    # A converter may run the number into the label, which only an amount beside it tells from a note.
    match = _LINE_NUMBER.match(first.partition(" ")[0] if _amounts(cells) else first)
    return (column, int(match[0])) if match and len(cells) > 1 else None


def _is_section_heading(cells: Sequence[str]) -> bool:
    """A heading with a digit in it may name the next exhibit."""
    texts = [cell for cell in cells if cell.strip()]
    return len(texts) == 1 and len(cells) > 1 and not re.search(r"\d|(?i:^\W*(?:foot)?notes?\b)", texts[0])


def _same_columns(above: Sequence[str], below: Sequence[str]) -> bool:
    """A converter starts each page afresh, and may then give every `$` a column of its own."""
    one, other = _amounts(above), _amounts(below)
    return len(above) == len(below) and (one == other or not len(one) == len(other) > 1)


def _amounts(cells: Sequence[str]) -> set[int]:
    """The columns that hold one. Bare years and column numbers head a new table, so do not count."""
    return {n for n, cell in enumerate(cells) if n and re.search("[,.]", cell) and read_figure(cell.lstrip("\\"))}
