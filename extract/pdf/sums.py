"""How well a reading of a page is borne out by its own totals. Cheap enough to ask of every page.

This only chooses between readings. It reports nothing, and the checker's findings do not rest on it.
"""

import re
from collections import Counter
from typing import NamedTuple

from .tables import Cell, Part, Table

_TOTAL = re.compile(r"(?:sub-?|grand )?totals?\b|.*\btotal:?$", re.IGNORECASE)
_AMOUNT = re.compile(r"[$ ]*([(−-]?)[$ ]*(\d{1,3}(?:,\d{3})+|\d{1,15})(\.\d{1,9})? ?\)?")
_GARBLED = re.compile(r"[$( ]*\d[\d,.()$% ]*\d\)?|(?=.*\d,?\d\d)(?=.*,)[$(]*[\dOoIlSB,.]{5,}\)?")
_SOUND = re.compile(
    r"[$( ]*(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?[%) ]*|[\d.]+|\d+(?:\.\d+)?(?:, ?\d+(?:\.\d+)?)+"
)
_GROUPED = re.compile(r"[$( -]*\d{1,3}(?:,\d{3})+\)?")
_THREE_PLACES = re.compile(r"[$( -]*[1-9]\d{0,2}(?:,\d{3})*\.\d{3}\)?")
_LONGEST_SUM = 120


class Support(NamedTuple):
    sums: int = 0
    """Totals that are the sum of the figures above them."""
    failures: int = 0
    """Totals that are not, though their rows show what they should add up."""
    flaws: int = 0
    """Cells that are in doubt, or hold digits that make no figure."""
    figures: int = 0

    @property
    def in_doubt(self) -> bool:
        return bool(self.failures or self.flaws)

    def beats(self, other: "Support") -> bool:
        """It keeps the other's figures, and makes more sums hold or as many with fewer flaws."""
        keeps = self.figures >= 0.95 * other.figures
        return keeps and (self.sums, -self.flaws) > (other.sums, -other.flaws)


def is_sound(parts: list[Part]) -> bool:
    return not any(_flaws(part) or _totals(part)[1] for part in parts if isinstance(part, Table))


def support(parts: list[Part]) -> Support:
    tables = [part for part in parts if isinstance(part, Table)]
    totals = [_totals(table) for table in tables]
    cells = (cell for table in tables for row in table.rows[table.header_rows :] for cell in row)
    figures = sum(cell.doubt is None and _SOUND.fullmatch(cell.text) is not None for cell in cells)
    return Support(sum(t[0] for t in totals), sum(t[1] for t in totals), sum(map(_flaws, tables)), figures)


def _flaws(table: Table) -> int:
    return sum(
        cell.doubt is not None
        or (not _SOUND.fullmatch(cell.text) and _GARBLED.fullmatch(cell.text) is not None)
        for row in table.rows[table.header_rows :]
        for cell in row
        if cell.doubt or (cell.column and cell.text[0] <= "9")
    )


def _totals(table: Table) -> tuple[int, int]:
    """How many of a table's totals hold, and how many fail."""
    rows = table.rows[table.header_rows :]
    held = failed = start = 0
    for index, row in enumerate(rows):
        label = next((cell for cell in row[:4] if "otal" in cell.text or "OTAL" in cell.text), None)
        if label and _TOTAL.match(label.text):
            above = [_amounts(each, label.column) for each in rows[max(start, index - _LONGEST_SUM) : index]]
            good, bad = _check(_amounts(row, label.column), above, bare=_is_bare(row, label) and not held)
            held, failed, start = held + good, failed + bad, index + 1
    return held, failed


def _is_bare(row: list[Cell], label: Cell) -> bool:
    """A plain "Total" with no reference beside it can only add up what is above it."""
    return len(label.text) < 8 and not any(cell.text[0].isalpha() for cell in row if cell is not label)


def _amounts(row: list[Cell], after: int) -> dict[int, tuple[float, float]]:
    """By column, each amount and half a unit of its last digit."""
    amounts = {}
    for cell in row:
        if cell.column > after and (match := _AMOUNT.fullmatch(cell.text)):
            sign, whole, fraction = match.groups("")
            value = float(whole.replace(",", "") + fraction)
            amounts[cell.column] = -value if sign else value, 0.5 * 10.0 ** -max(len(fraction) - 1, 0)
    return amounts


def _check(
    totals: dict[int, tuple[float, float]], above: list[dict[int, tuple[float, float]]], *, bare: bool
) -> tuple[int, int]:
    """Find the run of rows above that most columns add up over. The other columns then fail."""
    sums, slack, terms = (
        dict.fromkeys(totals, 0.0),
        {c: half for c, (_, half) in totals.items()},
        dict.fromkeys(totals, 0),
    )
    best = (0, 0)
    for row in reversed(above):
        for column in row.keys() & totals.keys():
            sums[column] += row[column][0]
            slack[column] += row[column][1]
            terms[column] += 1
        tried = [
            column for column in totals if terms[column] > 1 and abs(totals[column][0]) > 20 * slack[column]
        ]
        good = sum(abs(sums[column] - totals[column][0]) <= slack[column] for column in tried)
        if good > best[0] or (bare and not best[0]):
            best = good, len(tried) - good
    return best


def with_stray_points_doubted(part: Part) -> Part:
    """By OCR, 35.747 in a column of 1,282 and 378,794 has probably lost the tail of a comma."""
    if not isinstance(part, Table):
        return part
    cells = [cell for row in part.rows[part.header_rows :] for cell in row]
    grouped = Counter(cell.column for cell in cells if _GROUPED.fullmatch(cell.text))
    pointed = Counter(cell.column for cell in cells if _THREE_PLACES.fullmatch(cell.text))

    def judged(cell: Cell) -> Cell:
        stray = grouped[cell.column] > 2 * pointed[cell.column] and _THREE_PLACES.fullmatch(cell.text)
        return cell._replace(doubt="OCR read a point where its column has commas") if stray else cell

    return part._replace(rows=[list(map(judged, row)) for row in part.rows])
