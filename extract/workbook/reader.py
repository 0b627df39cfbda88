"""Reading a workbook into the grid."""

from collections.abc import Iterator
from pathlib import Path

from ...model.errors import UnreadableFile
from ...model.findings import Finding, Kind
from ...model.limits import MAX_COLUMNS, MAX_TEXT_BYTES
from ...model.sources import Source
from ..grid import Break, Grid, Item
from .rows import bands_of
from .sheets import UNCALCULATED, Workbook, cell_name
from .tables import items_of


def load_workbook(data: bytes, path: Path) -> Workbook:
    if data.startswith(b"PK"):
        from .xlsx import load_xlsx

        return load_xlsx(data, path)
    from .xls import load_xls

    return load_xls(data, path)


def read_workbook(data: bytes, path: Path) -> Grid:
    """Hidden rows, columns and sheets are read with the rest, and their entries say that they are hidden."""
    workbook = load_workbook(data, path)
    _check_limits(workbook, path)
    items: list[Item] = []
    for sheet in workbook.sheets:
        for index, band in enumerate(bands_of(sheet, workbook.from_1904)):
            if index == 0 or not band.printed:
                items.append(Break(f"{sheet.name} (not printed)" if index else sheet.name))
            items += items_of(band.rows)
    return Grid(tuple(items), tuple(_uncalculated(workbook)))


def _check_limits(workbook: Workbook, path: Path) -> None:
    characters = 0
    for sheet in workbook.sheets:
        # One long string can stand in any number of cells, and is stored once.
        characters += sum(len(cell.value) for cell in sheet.cells.values() if isinstance(cell.value, str))
        if characters > MAX_TEXT_BYTES:
            cause = f"its cells hold more than the limit of {MAX_TEXT_BYTES // 2**20} MB of text"
            raise UnreadableFile(path, cause, "Save the exhibits' sheets on their own.")
        if len({column for _, column in sheet.cells}) > MAX_COLUMNS:
            cause = f"sheet {sheet.name!r} has more than the limit of {MAX_COLUMNS} filled columns"
            raise UnreadableFile(path, cause, "Save a copy without that sheet.")


def _uncalculated(workbook: Workbook) -> Iterator[Finding]:
    sources = [
        Source(sheet=sheet.name, cell=cell_name(position))
        for sheet in workbook.sheets
        for position, cell in sheet.cells.items()
        if cell.value is UNCALCULATED
    ]
    if sources:
        yield Finding(
            "workbook-uncalculated",
            Kind.CONVERSION,
            f"The workbook was saved without the results of {len(sources):,} of its formulas, the first at "
            f"{sources[0]}. Open it in Excel, let it calculate, and save it again.",
            source=sources[0],
        )
