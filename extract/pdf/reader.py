"""A PDF to a grid."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import groupby
from pathlib import Path

from ...model.findings import Finding, Kind
from ...model.sources import Box, Source
from ..grid import Block, Break, Entry, Grid, GridRow, Item, Paragraph, Progress
from .continuing import continued
from .document import check_page, opened
from .tables import Cell, Problem, Reading, Text, around
from .workers import readings


class _Tenths(dict[int, float]):
    """One float for each tenth of a point. Four of its own for every box would be a quarter of a grid."""

    def __missing__(self, tenths: int) -> float:
        return self.setdefault(tenths, max(tenths, 0) / 10)


_TENTHS = _Tenths()


def read_pdf(
    path: Path, *, pages: Sequence[int] | None = None, progress: Progress | None = None, workers: int | None = None
) -> Grid:
    """The grid of the whole file, or of `pages`, which count from 1.

    `workers` is how many processes read, this one included. None uses spare cores if the file is long.
    """
    with opened(path) as document:
        count = len(document)
    for number in pages or ():
        check_page(path, number, count)
    numbers = list(range(1, count + 1)) if pages is None else sorted(set(pages))
    items: list[Item] = []
    problems: dict[Problem, list[int]] = {}
    reading = Reading(0, [])
    with closing(readings(path, numbers, workers)) as unordered:
        for each in _in_order(unordered, numbers, progress):
            reading = continued(each, reading)
            items += _items(reading)
            if reading.problem:
                problems.setdefault(reading.problem, []).append(reading.page)
    return Grid(tuple(items), tuple(_finding(problem, where) for problem, where in problems.items()))


def _in_order(unordered: Iterator[Reading], numbers: list[int], progress: Progress | None) -> Iterator[Reading]:
    early: dict[int, Reading] = {}
    for done, number in enumerate(numbers):
        while number not in early:
            reading = next(unordered)
            early[reading.page] = reading
            if progress:
                progress(done + len(early), len(numbers))
        yield early.pop(number)


def _items(reading: Reading) -> list[Item]:
    page = reading.page
    items: list[Item] = [Break()]
    for reader, part in reading.parts:
        if isinstance(part, Text):
            items.append(Paragraph(part.text, _source(page, part.box, reader)))
        else:
            header = [_row(cells, part.header_page or page, reader) for cells in part.rows[: part.header_rows]]
            items.append(Block((*header, *(_row(cells, page, reader) for cells in part.rows[part.header_rows :]))))
    return items


def _row(cells: list[Cell], page: int, reader: str) -> GridRow:
    entries = [
        Entry(sys.intern(text), column, _source(page, box, reader), span, None, doubt, doubt is not None)
        for text, column, box, span, doubt in cells
    ]
    return GridRow(tuple(entries), _source(page, around([cell.box for cell in cells]), reader))


def _source(page: int, box: Box, reader: str) -> Source:
    left, top, right, bottom = box
    near = (_TENTHS[int(left * 10)], _TENTHS[int(top * 10)], _TENTHS[int(right * 10)], _TENTHS[int(bottom * 10)])
    return Source(None, page, near, None, None, reader)


def _finding(problem: Problem, pages: list[int]) -> Finding:
    which = f"Page {pages[0]} was" if len(pages) == 1 else f"Pages {_ranges(pages)} were"
    message = f"{which} not read in full: {problem.cause}"
    return Finding(problem.code, Kind.CONVERSION, message, source=Source(page=pages[0]), subject=_ranges(pages))


def _ranges(pages: list[int]) -> str:
    runs = [[page for _, page in run] for _, run in groupby(enumerate(pages), lambda each: each[1] - each[0])]
    return ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)
