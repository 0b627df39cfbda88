"""A table's columns as they stand on the page, for the report and the workbook alike."""

from dataclasses import dataclass

from ..model.filing import Cell, Column, Row, Table


@dataclass(frozen=True, slots=True)
class Slot:
    """One physical column. A letter that stands over an allocator's name and its factor has two."""

    column: Column
    figures: bool
    texts: bool
    span: int = 1
    """How many slots its heading covers: 0 for the second of two."""

    @property
    def letter(self) -> str:
        return f"({self.column.letter})" if self.column.letter else ""

    @property
    def heading(self) -> str:
        return self.column.heading


def slots_of(table: Table) -> list[Slot]:
    with_figure = {(row.number, cell.column) for row in table.rows for cell in row.cells}
    with_text = {(row.number, name) for row in table.rows for name, text in row.texts.items() if text}
    figures, texts, both = ({n for _, n in each} for each in (with_figure, with_text, with_figure & with_text))
    slots = []
    for column in table.columns:
        if column.name in both:
            slots += [Slot(column, False, True, 2), Slot(column, True, False, 0)]
        else:
            slots.append(Slot(column, column.name in figures, column.name in texts))
    return slots


def contents(row: Row, slots: list[Slot]) -> list[Cell | str]:
    """What the row has in each slot: a figure, a text, or an empty text."""
    cells = {cell.column: cell for cell in row.cells}
    return [
        (cells.get(slot.column.name) if slot.figures else None)
        or (row.texts.get(slot.column.name, "") if slot.texts else "")
        for slot in slots
    ]


def is_heading(row: Row) -> bool:
    return bool(row.label) and not (row.cells or row.texts or row.reference)
