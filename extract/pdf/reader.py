"""A PDF to a grid."""

from collections.abc import Sequence
from contextlib import closing
from itertools import groupby
from pathlib import Path

from ...model.findings import Finding, Kind
from ...model.sources import Source
from ..grid import Block, Break, Entry, Grid, GridRow, Item, Paragraph, Progress
from .document import check_page, opened
from .tables import Cell, Problem, Reading, Text, around
from .workers import readings


def read_pdf(
    path: Path,
    *,
    pages: Sequence[int] | None = None,
    progress: Progress | None = None,
    workers: int | None = None,
) -> Grid:
    """The grid of the whole file, or of `pages`, which count from 1.

    `workers` is how many processes read, this one included. None uses spare cores if the file is long.
    """
    with opened(path) as document:
        count = len(document)
    for number in pages or ():
        check_page(path, number, count)
    numbers = list(range(1, count + 1)) if pages is None else sorted(set(pages))
    items: dict[int, list[Item]] = {}
    problems: dict[Problem, list[int]] = {}
    with closing(readings(path, numbers, workers)) as each_page:
        for reading in each_page:
            items[reading.page] = _items(reading)
            if reading.problem:
                problems.setdefault(reading.problem, []).append(reading.page)
            if progress:
                progress(len(items), len(numbers))
    listed = sorted((sorted(where), problem) for problem, where in problems.items())
    findings = tuple(_finding(problem, where) for where, problem in listed)
    return Grid(tuple(item for number in numbers for item in items[number]), findings)


def _items(reading: Reading) -> list[Item]:
    page = reading.page
    items: list[Item] = [Break()]
    for reader, part in reading.parts:
        if isinstance(part, Text):
            items.append(Paragraph(part.text, Source(page=page, box=part.box, reader=reader)))
        else:
            items.append(Block(tuple(_row(cells, page, reader) for cells in part.rows)))
    return items


def _row(cells: list[Cell], page: int, reader: str) -> GridRow:
    entries = [
        Entry(text, column, Source(None, page, box, None, None, reader), span, None, doubt, doubt is not None)
        for text, column, box, span, doubt in cells
    ]
    return GridRow(
        tuple(entries), Source(None, page, around([cell.box for cell in cells]), None, None, reader)
    )


def _finding(problem: Problem, pages: list[int]) -> Finding:
    which = f"Page {pages[0]} was" if len(pages) == 1 else f"Pages {_ranges(pages)} were"
    message = f"{which} not read in full: {problem.cause}"
    return Finding(
        problem.code, Kind.CONVERSION, message, source=Source(page=pages[0]), subject=_ranges(pages)
    )


def _ranges(pages: list[int]) -> str:
    runs = [[page for _, page in run] for _, run in groupby(enumerate(pages), lambda each: each[1] - each[0])]
    return ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)
