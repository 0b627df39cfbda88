"""A long, narrow table folded into panels side by side, each under the same header."""

from itertools import pairwise

from .tables import Cell, Table, around


def panels_of(table: Table) -> list[Table]:
    """Left as one table, the second panel's figures would take their labels from the first."""
    names = [""] * len(table.columns)
    for row in table.rows[: table.header_rows]:
        for cell in row:
            names[cell.column] += cell.text
    width = next((place for place in range(2, len(names)) if names[place] == names[0]), 0)
    if not width or not all(names) or names != names[:width] * (len(names) // width):
        return [table]
    return [_panel(table, start, stop) for start, stop in pairwise(range(0, len(names) + 1, width))]


def _panel(table: Table, start: int, stop: int) -> Table:
    def within(row: list[Cell]) -> list[Cell]:
        return [cell._replace(column=cell.column - start) for cell in row if start <= cell.column < stop]

    header = list(filter(None, map(within, table.rows[: table.header_rows])))
    rows = header + list(filter(None, map(within, table.rows[table.header_rows :])))
    box = around([cell.box for row in rows for cell in row])
    return Table(rows, len(header), box, table.columns[start:stop], table.ruled)
