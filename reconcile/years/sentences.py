"""Changes in words."""

from decimal import Decimal

from ...model.figures import write_figure
from ...model.filing import Cell, Filing
from .pairs import Change

_LONGEST_NAME = 90
CHECK_ORIGINAL = "One of the figures comes from a damaged table or a scan. Check it against the original first."


def name_of(filing: Filing, cell: Cell) -> str:
    """Its label, with its column's heading where the line has several figures."""
    row = filing.row_of(cell)
    name = _shortened(cell.label or row.section or (f"Line {cell.line}" if cell.line else "An unlabelled line"))
    heading = filing.heading_of(cell)
    return f"{name} ({_shortened(heading)})" if heading and len(row.cells) > 1 else name


def _shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_NAME else f"{text[:_LONGEST_NAME].rsplit(' ', 1)[0]}..."


def figure(cells: tuple[Cell, ...], value: Decimal | None) -> str:
    """`value` as the first of these cells would print it."""
    return "an unreadable figure" if value is None else cells[0].like(value)


def gap_between(one: Cell, other: Cell, gap: Decimal) -> str:
    places = max(one.figure.places, other.figure.places)
    return write_figure(abs(gap), places, percent=one.figure.percent)


def went(filing: Filing, change: Change) -> str:
    """`Peak load went from 243 to 250 (+2.9%)`. A credit that grows has a positive percent."""
    old, new = change.old_value, change.new_value
    text = f"{name_of(filing, change.cell)} went from {figure(change.old, old)} to {figure(change.new, new)}"
    if old and new and (old < 0) != (new < 0):
        return f"{text}, changing sign"
    if change.percent is not None:
        text += f" ({change.percent:+,.1f}%)" if abs(change.percent) >= 1 else f" ({change.percent:+}%)"
    return f"{text}, with the old figure in the new sign convention" if change.sign_flipped else text


def is_shaky(filing: Filing, cell: Cell) -> bool:
    """Whether our reading of the figure deserves a second look."""
    return filing.doubt_about(cell) is not None
