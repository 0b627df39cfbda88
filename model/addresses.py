"""Addresses of figures: giving each cell its own, and finding the cell that a user typed."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from .errors import TieoutError
from .expressions import Address
from .filing import Cell, Exhibit, Filing, Row, Table


def address(exhibit: str, place: str, column: str) -> Address:
    """`Exhibit 3 at 41d` where that cannot be misread, else `Worksheet 8 at 32(Total)`."""
    joined = re.fullmatch(r"(page \w+ line )?[\d.]+", place) and re.fullmatch(r"[A-Za-z]\d?", column)
    return f"{exhibit} at {place}{column}" if joined else f"{exhibit} at {place}({column})"


def places(tables: list[tuple[str | int | None, list[str | None]]]) -> Iterator[list[str]]:
    """For each table's page (as printed, else of the PDF) and line numbers, what an address calls each of its rows.

    That is the line number; with its page, where numbers restart; and otherwise a count of the
    exhibit's rows.
    """
    in_exhibit = Counter(line for _, lines in tables for line in lines)
    on_page = Counter((page, line) for page, lines in tables for line in lines)
    count = 0
    for page, lines in tables:
        names = []
        for line in lines:
            count += 1
            if line and in_exhibit[line] == 1:
                names.append(line)
            elif line and page and on_page[page, line] == 1:
                names.append(f"page {page} line {line}")
            else:
                names.append(f"row {count}")
        yield names


def readdressed(exhibit: Exhibit) -> Exhibit:
    """The exhibit with its numbering and its cells put back in step, after a change to its name or rows."""

    def new_row(table: int, number: int, row: Row, place: str) -> Row:
        cells = tuple(
            replace(
                cell,
                address=address(exhibit.name, place, cell.column),
                exhibit=exhibit.name,
                table=table,
                row=number,
                line=row.line,
                label=row.label,
            )
            for cell in row.cells
        )
        return replace(row, number=number, cells=cells)

    def new_table(number: int, table: Table, names: list[str]) -> Table:
        rows = (new_row(number, n, *pair) for n, pair in enumerate(zip(table.rows, names, strict=True), 1))
        return replace(table, number=number, rows=tuple(rows))

    named = places(
        [
            (t.page or next((row.source.page for row in t.rows), None), [row.line for row in t.rows])
            for t in exhibit.tables
        ]
    )
    pairs = enumerate(zip(exhibit.tables, named, strict=True), 1)
    return replace(exhibit, tables=tuple(new_table(number, *pair) for number, pair in pairs))


_SHORT = {"exh": "exhibit", "ex": "exhibit", "ws": "worksheet", "att": "attachment", "workpaper": "wp"}
_FILLER = {"at", "line", "ln", "col", "column"}


def _key(text: str) -> tuple[str, ...]:
    words = re.findall(r"[^\W\d_]+|\d+(?:\.\d+)*", text.casefold())
    return tuple(_SHORT.get(word, word) for word in words if word not in _FILLER)


def find_cell(filing: Filing, typed: str) -> Cell:
    """The cell at an address as people type one. The column may be left off a line with one figure."""
    if typed in filing.cells:
        return filing.cells[typed]
    wanted = _key(typed)
    cells = filing.cells.values()
    found = [cell for cell in cells if _key(cell.address) == wanted] or [
        cell for cell in cells if cell.line and _key(f"{cell.exhibit} {cell.line}") == wanted
    ]
    if len(found) == 1:
        return found[0]
    if found:
        raise TieoutError(f"{typed!r} names {len(found)} figures. Choose one: {_listed(found[:8])}")
    raise TieoutError(f"{filing.path} has no figure at {typed!r}. Nearest: {_listed(_nearest(filing, typed))}")


def _nearest(filing: Filing, typed: str) -> list[Cell]:
    from rapidfuzz import fuzz

    wanted = " ".join(_key(typed))

    def likeness(cell: Cell) -> float:
        return max(fuzz.ratio(wanted, " ".join(_key(cell.address))), fuzz.ratio(wanted, " ".join(_key(cell.label))))

    return sorted(filing.cells.values(), key=likeness, reverse=True)[:3]


def _listed(cells: list[Cell]) -> str:
    return "; ".join(f"{cell.address} ({cell.label})" if cell.label else cell.address for cell in cells)
