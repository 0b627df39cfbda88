"""Rounding that the filing states, which is part of the formula."""

import re

from ..expressions import Address
from ..filing import Cell, Exhibit, Filing
from .printed import notes_cited

_COUNTS = {"zero": 0, "one": 1, "two": 2, "three": 3, "four": 4, "five": 5, "six": 6}
_STATED = re.compile(
    rf"round(?:ed)? to (?:the )?(?:(?P<count>\d|{'|'.join(_COUNTS)}) (?:decimal|place|digit)"
    r"|nearest (?:(?P<unit>\$?0?\.0*1)(?!\d)(?P<percent> ?%)?|(?P<cent>cent|penny)|(?:whole )?(?P<dollar>dollar)))",
    re.IGNORECASE,
)


def stated_roundings(filing: Filing) -> dict[Address, int]:
    """Decimal places of the value, for each figure whose label, heading or cited note names a precision."""
    found = {}
    for exhibit in filing.exhibits:
        for table in exhibit.tables:
            by_column = {column.name: _statement(column.heading, exhibit) for column in table.columns}
            for row in table.rows:
                by_row = _statement(f"{row.label} {row.reference}", exhibit) if row.cells else None
                for cell in row.cells:
                    stated = by_column[cell.column] or by_row
                    # A statement on a row of mixed figures is about those that are shown no finer than it.
                    if stated and cell.figure.places <= (places := _places(stated, cell)):
                        found[cell.address] = places
    return found


def _statement(text: str, exhibit: Exhibit) -> re.Match[str] | None:
    notes = notes_cited(text, exhibit.notes) if exhibit.notes else []
    return next(filter(None, map(_STATED.search, [text, *(note.text for note in notes)])), None)


def _places(stated: re.Match[str], cell: Cell) -> int:
    if count := stated["count"]:
        places = int(count) if count.isdigit() else _COUNTS[count.lower()]
        # Two decimal places of 8.71% are four of its value; four of 0.27% are those of its value.
        return places + 2 if cell.figure.percent and places < cell.figure.places else places
    if unit := stated["unit"]:
        return len(unit.partition(".")[2]) + 2 * bool(stated["percent"])
    return 2 if stated["cent"] else 0
