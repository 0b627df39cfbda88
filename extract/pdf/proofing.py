"""A table that came from OCR, held against itself."""

import re
from collections import Counter
from itertools import pairwise

from .tables import Cell, Part, Table

_GROUPED = re.compile(r"[$( -]*\d{1,3}(?:,\d{3})+\)?")
_THREE_PLACES = re.compile(r"[$( -]*[1-9]\d{0,2}(?:,\d{3})*\.\d{3}\)?")


def proofed(part: Part) -> Part:
    if not isinstance(part, Table):
        return part
    header, body = part.rows[: part.header_rows], part.rows[part.header_rows :]
    return part._replace(rows=header + _with_stray_points_doubted(_with_lines_counted(body)))


def _with_stray_points_doubted(rows: list[list[Cell]]) -> list[list[Cell]]:
    """35.747 in a column of 1,282 and 378,794 has probably lost the tail of a comma."""
    grouped = Counter(cell.column for row in rows for cell in row if _GROUPED.fullmatch(cell.text))
    pointed = Counter(cell.column for row in rows for cell in row if _THREE_PLACES.fullmatch(cell.text))

    def judged(cell: Cell) -> Cell:
        stray = grouped[cell.column] > 2 * pointed[cell.column] and _THREE_PLACES.fullmatch(cell.text)
        return cell._replace(doubt="OCR read a point where its column has commas") if stray else cell

    return [list(map(judged, row)) for row in rows]


def _with_lines_counted(rows: list[list[Cell]]) -> list[list[Cell]]:
    """Where lines are counted, the number between 5 and 7 is 6. A lone digit is OCR's weakest point."""
    rows = list(rows)
    numbered = [index for index, row in enumerate(rows) if row[0].column == 0]
    counts = [int(text) if (text := rows[i][0].text).isdecimal() and len(text) < 5 else None for i in numbered]
    steady = sum(before is not None and after == before + 1 for before, after in pairwise(counts))
    if 2 * steady < len(counts) - 1:
        return rows
    for before, index, after in zip(counts, numbered[1:], counts[2:], strict=False):
        number, *rest = rows[index]
        if (
            before is not None
            and after == before + 2
            and len(number.text) <= len(str(after)) + (number.doubt is not None)
        ):
            rows[index] = [number._replace(text=str(before + 1), doubt=None), *rest]
    return rows
