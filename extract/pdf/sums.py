"""How well a reading of a page is borne out by its own totals. Cheap enough to ask of every page.

This only chooses between readings. It reports nothing, and the checker's findings do not rest on it.
"""

import re
from typing import NamedTuple, TypeAlias

from .tables import Cell, Part, Table

_TOTAL = re.compile(r"(?:sub-?|grand )?totals?\b|.*\btotal:?$", re.IGNORECASE)
_AMOUNT = re.compile(r"[$ ]*([(−-]?)[$ ]*(\d{1,3}(?:,\d{3})+|\d{1,15})(\.\d{1,9})? ?\)?")
_GARBLED = re.compile(r"[$( ]*\d[\d,.()$% ]*\d\)?|(?=.*\d,?\d\d)(?=.*,)[$(]*[\dOoIlSB,.]{5,}\)?")
_SOUND = re.compile(r"[$( ]*(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?[%) ]*|[\d.]+|\d+(?:\.\d+)?(?:, ?\d+(?:\.\d+)?)+")
_LONGEST_SUM = 120

_Amounts: TypeAlias = dict[int, tuple[float, float]]
"""By column, each amount and half a unit of its last digit."""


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
        if self.sums != other.sums:
            return self.sums > other.sums and self.figures >= 0.95 * other.figures
        return self.flaws < other.flaws and self.figures >= other.figures


def is_sound(parts: list[Part]) -> bool:
    return not any(_flaws(part) or _totals(part)[1] for part in parts if isinstance(part, Table))


def support(parts: list[Part]) -> Support:
    tables = [part for part in parts if isinstance(part, Table)]
    totals = [_totals(table) for table in tables]
    cells = (cell for table in tables for row in table.rows[table.header_rows :] for cell in row)
    figures = sum(cell.doubt is None and _SOUND.fullmatch(cell.text) is not None for cell in cells)
    return Support(sum(t[0] for t in totals), sum(t[1] for t in totals), sum(map(_flaws, tables)), figures)


def _flaws(table: Table) -> int:
    rows = table.rows[table.header_rows :]
    return (
        table.crowded
        + sum(map(_is_adrift, rows, rows[1:]))
        + sum(
            cell.doubt is not None or (not _SOUND.fullmatch(cell.text) and _GARBLED.fullmatch(cell.text) is not None)
            for row in rows
            for cell in row
            if cell.doubt or (cell.column and cell.text[0] <= "9")
        )
    )


def _is_adrift(row: list[Cell], following: list[Cell]) -> bool:
    """Whether figures with no label fill the gaps of the row above, to which they may belong."""
    return (
        following[0].column > row[0].column
        and all(_SOUND.fullmatch(cell.text) for cell in following)
        and row[0].text[0].isalpha()
        and {cell.column for cell in row}.isdisjoint(cell.column for cell in following)
    )


def _totals(table: Table) -> tuple[int, int]:
    """How many of a table's totals hold, and how many fail."""
    rows = table.rows[table.header_rows :]
    held = failed = start = 0
    for index, row in enumerate(rows):
        label = next((cell for cell in row[:4] if "otal" in cell.text or "OTAL" in cell.text), None)
        if label and _TOTAL.match(label.text):
            first = not start and table.header_rows > 0
            above = [_amounts(each, label.column) for each in rows[max(start, index - _LONGEST_SUM) : index]]
            good, bad = _check(_amounts(row, label.column), above, bare=first and _is_bare(row, label))
            held, failed, start = held + good, failed + bad, index + 1
    return held, failed


def _is_bare(row: list[Cell], label: Cell) -> bool:
    """A plain "Total" with no reference beside it can only add up what is above it."""
    return len(label.text) < 8 and not any(cell.text[0].isalpha() for cell in row if cell is not label)


def _amounts(row: list[Cell], after: int) -> _Amounts:
    amounts = {}
    for cell in row:
        if cell.column > after and (match := _AMOUNT.fullmatch(cell.text)):
            sign, whole, fraction = match.groups("")
            value = float(whole.replace(",", "") + fraction)
            amounts[cell.column] = -value if sign else value, 0.5 * 10.0 ** -max(len(fraction) - 1, 0)
    return amounts


def _check(totals: _Amounts, above: list[_Amounts], *, bare: bool) -> tuple[int, int]:
    """Find the run of rows above that most columns add up over. The other columns then fail."""
    terms: dict[int, list[float]] = {column: [] for column in totals}
    slack = {column: half for column, (_, half) in totals.items()}
    best = (0, 0)
    for row in reversed(above):
        for column in row.keys() & totals.keys():
            terms[column].append(row[column][0])
            slack[column] += row[column][1]
        gaps = {c: abs(sum(terms[c]) - total) for c, (total, _) in totals.items() if len(terms[c]) > 1}
        telling = [column for column in gaps if abs(totals[column][0]) > 20 * slack[column]]
        good = sum(gaps[column] <= slack[column] for column in telling)
        if good > best[0] or (bare and not best[0]):
            bad = [c for c in telling if gaps[c] > slack[c] and not _is_average(totals[c], terms[c])]
            best = good, len(bad)
    return best


def _is_average(total: tuple[float, float], terms: list[float]) -> bool:
    """The "total" of a column of rates."""
    value, half = total
    return half < 0.5 and min(terms) <= value <= max(terms)
