"""One table of a sheet as a block: wrapped rows joined, and only the columns that hold something."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ...model.figures import read_figure
from ..grid import Block, Entry, GridRow
from .rows import SheetRow

_LEFT_OPEN = re.compile(r"(?:\b(?:and|or|of|in|to|for|from|on|by|the)|[,&+*/]|\([^)]*)$")
_GOES_ON = re.compile(r"[a-z]{2,}\b")


def block_of(header: Sequence[SheetRow], body: Sequence[SheetRow]) -> Block:
    figures = Counter(column for row in body for column in row.amounts)
    rows = [_settled(_with_dollars(row.entries), figures) for row in _unwrapped(body)]
    filled = sorted({entry.column for row in rows for entry in row})
    signs = {entry.column for row in body for entry in row.entries if entry.text == "$"}.difference(filled)
    headings = [_over_filled(row.entries, filled, signs) for row in header]
    columns = sorted({*filled, *(entry.column for row in headings for entry in row)})
    return Block(tuple(_renumbered(row, columns) for row in [*headings, *rows] if row))


def _unwrapped(rows: Sequence[SheetRow]) -> list[SheetRow]:
    joined: list[SheetRow] = []
    for row in rows:
        if joined and _wraps(joined[-1], row):
            entries = {entry.column: entry for entry in joined[-1].entries}
            for entry in row.entries:
                above = entries.get(entry.column)
                entries[entry.column] = replace(above, text=f"{above.text} {entry.text}") if above else entry
            joined[-1] = replace(row, entries=tuple(entries[column] for column in sorted(entries)))
        else:
            joined.append(row)
    return joined


def _wraps(above: SheetRow, row: SheetRow) -> bool:
    """Whether a label or a reference is typed over these two rows."""
    if row.number != above.number + 1 or bool(above.amounts) == bool(row.amounts):
        return False
    if above.line is not None and row.line is not None:
        return False
    upper = {entry.column: entry.text for entry in above.entries}
    pairs = [(upper[entry.column], entry.text) for entry in row.entries if entry.column in upper]
    if any(read_figure(text) for pair in pairs for text in pair):
        return False
    return any(_LEFT_OPEN.search(start[-80:]) or _GOES_ON.match(rest) for start, rest in pairs)


def _with_dollars(entries: Sequence[Entry]) -> list[Entry]:
    joined: list[Entry] = []
    for entry in entries:
        if joined and joined[-1].text == "$" and (entry.unreadable or read_figure(entry.text)):
            signed = f"$ {entry.text}"
            joined[-1] = replace(entry, text=signed) if read_figure(signed) else entry
        else:
            joined.append(entry)
    return [entry for entry in joined if entry.text != "$"]


def _settled(entries: list[Entry], figures: Counter[int]) -> list[Entry]:
    """A figure in a merged cell belongs to the column in which the other rows have theirs."""
    taken = {entry.column for entry in entries}

    def settle(entry: Entry) -> Entry:
        covered = [c for c in figures if entry.column < c < entry.column + entry.span and c not in taken]
        options = [entry.column, *covered] if read_figure(entry.text) else [entry.column]
        return replace(entry, column=max(options, key=figures.__getitem__), span=1)

    return sorted((settle(e) if e.span > 1 else e for e in entries), key=lambda entry: entry.column)


def _over_filled(entries: Sequence[Entry], filled: list[int], signs: set[int]) -> list[Entry]:
    """A heading typed over a `$` column, or merged from a spacer, starts at the figures that it heads."""
    moved = []
    for index, entry in enumerate(entries, 1):
        end = entry.column + entry.span + (entry.column + entry.span - 1 in signs)
        end = min(end, entries[index].column) if index < len(entries) else end
        under = filled[bisect_left(filled, entry.column) : bisect_left(filled, end)] or [entry.column]
        moved.append(replace(entry, column=under[0], span=under[-1] - under[0] + 1))
    return moved


def _renumbered(entries: Sequence[Entry], columns: list[int]) -> GridRow:
    def place(entry: Entry) -> Entry:
        start = bisect_left(columns, entry.column)
        span = bisect_left(columns, entry.column + entry.span) - start
        return Entry(entry.text, start, entry.source, span, entry.stored, entry.repair, entry.unreadable)

    return GridRow(tuple(map(place, entries)), entries[0].source)
