"""A PDF to a grid."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from ...model.sources import Box, Source
from ..grid import Block, Break, Entry, Grid, GridRow, Item, Paragraph, Progress
from .document import check_page, opened
from .page import read_page
from .tables import Cell, Reading, Text, around


def read_pdf(
    path: Path,
    *,
    pages: Sequence[int] | None = None,
    progress: Progress | None = None,
    workers: int | None = None,
) -> Grid:
    items: list[Item] = []
    with opened(path) as document:
        numbers = list(range(1, len(document) + 1)) if pages is None else sorted(set(pages))
        for number in numbers:
            check_page(path, number, len(document))
        for done, number in enumerate(numbers, 1):
            items += _items(read_page(document, path, number))
            if progress:
                progress(done, len(numbers))
    return Grid(tuple(items))


def _items(reading: Reading) -> Iterator[Item]:
    yield Break()
    for reader, part in reading.parts:
        if isinstance(part, Text):
            yield Paragraph(part.text, _source(reading.page, part.box, reader))
        else:
            yield Block(tuple(_row(cells, reading.page, reader) for cells in part.rows))


def _row(cells: list[Cell], page: int, reader: str) -> GridRow:
    entries = tuple(
        Entry(text, column, _source(page, box, reader), span, None, doubt, doubt is not None)
        for text, column, box, span, doubt in cells
    )
    return GridRow(entries, _source(page, around([cell.box for cell in cells]), reader))


def _source(page: int, box: Box, reader: str) -> Source:
    return Source(None, page, box, None, None, reader)
