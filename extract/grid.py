"""The grid: what every reader makes of a file, and all that the rest of extraction knows about it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from ..model.filing import Stored
from ..model.findings import Finding
from ..model.sources import Source

Progress: TypeAlias = Callable[[int, int], None]
"""Called with the pages done and the pages in all."""


@dataclass(frozen=True, slots=True)
class Entry:
    """The text at one place in a table: plain, trimmed, never empty, with no markup left in it."""

    text: str
    column: int
    source: Source
    span: int = 1
    """How many columns it stands over, for a heading known to span several."""
    stored: Stored | None = None
    repair: str | None = None
    """What was mended to get this text; with `unreadable`, what is wrong with it."""
    unreadable: bool = False
    """A figure stood here and cannot be trusted. `text` is what the source has."""


@dataclass(frozen=True, slots=True)
class GridRow:
    """One row of a table, header rows included, with a wrapped label already joined."""

    entries: tuple[Entry, ...]
    """Left to right, at most one to a column."""
    source: Source


@dataclass(frozen=True, slots=True)
class Block:
    """Consecutive rows whose column numbers mean the same thing."""

    rows: tuple[GridRow, ...]
    aligned: bool = True
    """False where a converter chose the columns, so that headers and rows may be shifted against them."""
    damaged: bool = False


@dataclass(frozen=True, slots=True)
class Paragraph:
    """One line of text outside any table: a heading, a note or prose."""

    text: str
    source: Source


@dataclass(frozen=True, slots=True)
class Break:
    """The start of a PDF's page, or of a workbook's sheet with its name."""

    sheet: str | None = None


Item: TypeAlias = Block | Paragraph | Break


@dataclass(frozen=True, slots=True)
class Grid:
    items: tuple[Item, ...]
    """In reading order."""
    findings: tuple[Finding, ...] = ()
    """Of the kind `conversion`: what could not be read."""
