"""Reading a text file into the grid."""

from pathlib import Path

from ...model.sources import Source
from ..grid import Block, Entry, Grid, GridRow, Item, Paragraph
from .decoding import decode
from .markup import plain_cell, plain_line


def read_text(data: bytes, path: Path) -> Grid:
    items: list[Item] = []
    rows: list[GridRow] = []
    for number, line in enumerate([*decode(data, path).split("\n"), ""], 1):
        source = Source(text_line=number)
        if "\t" in line:
            cells = enumerate(map(plain_cell, line.split("\t")))
            if entries := tuple(Entry(text, column, source) for column, text in cells if text):
                rows.append(GridRow(entries, source))
            continue
        if rows:
            items.append(Block(tuple(rows), aligned=False))
            rows = []
        if text := plain_line(line):
            items.append(Paragraph(text, source))
    return Grid(tuple(items))
