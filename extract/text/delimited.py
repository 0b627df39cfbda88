"""Rows of cells from CSV and its relatives, as spreadsheets save them and people type them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import TypeAlias

from ...model.errors import UnreadableFile
from ...model.limits import MAX_CELLS, MAX_COLUMNS
from .decoding import decode

Record: TypeAlias = tuple[int, list[str]]
"""The text line on which a row starts, from 1, and its cells."""

DELIMITERS = "\t;,"
_DECLARED = re.compile(r'"?sep=([^\n"])"?[\t;, ]*(?=\n|$)', re.IGNORECASE)
_ROWS_SAMPLED = 2000


def read_rows(data: bytes, path: Path) -> list[Record]:
    """The rows of a small typed table that hold anything. Cells are trimmed; empty ones keep their place."""
    text = decode(data, path)
    records = split_records(text, declared_delimiter(text) or likeliest_delimiter(text), path)
    return [(line, cells) for line, cells in records if any(cells) and not cells[0].startswith("```")]


def declared_delimiter(text: str) -> str | None:
    """What a first line such as Excel's `sep=;` names."""
    match = _DECLARED.match(text)
    return match[1] if match else None


def likeliest_delimiter(text: str) -> str:
    """The one that gives the most rows the same width. Commas lose a tie, since amounts hold them too."""
    return max(DELIMITERS, key=lambda delimiter: max(widths(text, delimiter).values(), default=0))


def widths(text: str, delimiter: str) -> Counter[int]:
    """How many of the first rows this delimiter splits into each number of cells above one."""
    found: Counter[int] = Counter()
    try:
        for cells in islice(csv.reader(io.StringIO(text), delimiter=delimiter), _ROWS_SAMPLED):
            if len(cells) > 1:
                found[len(cells)] += 1
    except csv.Error:
        return found
    return found


def split_records(text: str, delimiter: str, path: Path) -> list[Record]:
    """Every row, the empty ones too, within the limits on size."""
    if declared := _DECLARED.match(text):
        text = text[declared.end() :]
    return list(within_limits(_records(text, delimiter, path), path))


def within_limits(records: Iterator[Record], path: Path) -> Iterator[Record]:
    count = 0
    for line, cells in records:
        if any(map(str.strip, cells[MAX_COLUMNS:])):
            cause = f"text line {line} has more than the limit of {MAX_COLUMNS} columns"
            raise UnreadableFile(path, cause, "Check that it is a table, with one row on each line.")
        count += max(len(cells) - cells.count(""), 1)
        if count > MAX_CELLS:
            cause = f"it has more than the limit of {MAX_CELLS:,} cells"
            raise UnreadableFile(path, cause, "Split it into smaller files.")
        yield line, cells[:MAX_COLUMNS]


def _records(text: str, delimiter: str, path: Path) -> Iterator[Record]:
    # An unclosed quote swallows this last line too, which is how it is told from a cell of several lines.
    end = "\x00"
    reader = csv.reader(io.StringIO(f"{text}\n{end}"), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if cells == [end]:
                return
            if cells and cells[-1].endswith(end):
                break
            yield line, [cell.strip() for cell in cells]
            line = reader.line_num + 1
    except csv.Error:
        pass
    cause = f"a cell on text line {line} never ends: a quotation mark is not closed, or the file is cut short"
    raise UnreadableFile(path, cause, "Mend that line, or save the file again.")
