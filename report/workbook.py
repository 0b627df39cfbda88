"""review.xlsx: the filing as a working model, with a summary in front and the review's lists."""

import re
from collections import defaultdict
from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from io import BytesIO

import xlsxwriter

from ..model.checked import Status
from ..model.expressions import Address
from ..model.filing import Cell
from ..model.intervals import round_to
from ..model.target import rates
from ..reconcile.review import Review
from . import list_sheets
from .excel import Formulas
from .exhibit_sheets import ExhibitSheet, blocks_of, spots_of
from .groups import numbered
from .overview import target_of
from .phrases import NOT_APPROVAL, STATUS_MEANINGS, file_name, name_of, period, storable, whose
from .requests import Drafts
from .spreadsheet import (
    HEADER,
    INDENTED,
    QUIET,
    RIGHT,
    STATUS_STYLES,
    WRAPPED,
    Book,
    Sheet,
    Spot,
    number_format,
    sheet_names,
)

_SUMMARY = "Summary"
_OPTIONS = {"in_memory": True, "default_format_properties": {"font_name": "Arial", "font_size": 10}}
_MOST_RATES = 10
_RETURN_ON_EQUITY = re.compile(r"return on (?:common )?equity|cost of (?:common )?equity|\bROE\b", re.IGNORECASE)
_IN_THE_MODEL = {
    Status.AGREES: "A live formula.",
    Status.EXPLAINED: "A live formula, by the reading that fits.",
    Status.DIFFERS: "Held as filed; the gap to its formula is live.",
    Status.INPUT: "Type over it for a what-if.",
    Status.UNCHECKED: "Held as filed, so a what-if does not move it.",
    Status.UNREADABLE: "Text, used by no formula.",
}
_HOW_TO_USE = (
    "Change an input under “Working model” on an exhibit's sheet, and the formulas that use it move.",
    "The model runs from inputs that are rounded as printed, so it can be a little off the filed figures.",
    NOT_APPROVAL,
)


def workbook(review: Review, drafts: Drafts) -> bytes:
    filing, file = review.filing, BytesIO()
    names = sheet_names((exhibit.name for exhibit in filing.exhibits), (_SUMMARY, *list_sheets.NAMES))
    blocks = {exhibit.name: blocks_of(exhibit) for exhibit in filing.exhibits}
    formulas = Formulas({a: spot for name, each in blocks.items() for a, spot in spots_of(names[name], each)})
    remarks = _remarks(review)
    with xlsxwriter.Workbook(file, _OPTIONS) as written:
        # A fixed date, so that the same inputs give the same file.
        written.set_properties({"title": storable(f"Review of {whose(filing)}"), "created": datetime(2000, 1, 1)})
        book = Book(written)
        _summary(Sheet(book, _SUMMARY), review, formulas, names)
        for listing in list_sheets.listings(review, drafts):
            list_sheets.write_listing(Sheet(book, listing.name), listing, formulas.spots)
        for exhibit in filing.exhibits:
            sheet = Sheet(book, names[exhibit.name])
            ExhibitSheet(sheet, review.model, formulas, blocks[exhibit.name], remarks).write(exhibit)
    return file.getvalue()


def _remarks(review: Review) -> dict[Address, list[str]]:
    remarks: defaultdict[Address, list[str]] = defaultdict(list)
    for entry in numbered(review):
        remarks[entry.finding.address or ""].append(f"See finding {entry.number}.")
    for outcome in review.notes:
        if outcome.applied:
            remarks[outcome.address or ""].append(f"Reviewer: {outcome.message}")
    return remarks


def _key_figures(review: Review) -> list[Cell]:
    """The target, the rates that follow it, and the input that people most often come to change."""
    model, target = review.model, target_of(review)
    under = model.upstream(target.address) if target else set()
    equity = [
        cell
        for address, cell in model.filing.cells.items()
        if address in under and address not in model.formulas and _RETURN_ON_EQUITY.search(cell.label)
    ]
    moving = model.downstream([target.address]) if target else set()
    priced = [model.filing.cells[a] for a in sorted(rates(model), key=lambda a: a not in moving)]
    by_line: dict[tuple[str, int, int], Cell] = {}
    for cell in priced:
        # A line prints one rate by the year, the month, the week and so on.
        by_line.setdefault((cell.exhibit, cell.table, cell.row), cell)
    distinct: dict[Decimal | None, Cell] = {}
    for cell in by_line.values():
        distinct.setdefault(cell.value, cell)
    found = [*filter(None, [target]), *[c for c in distinct.values() if c.value][:_MOST_RATES], *equity[:1]]
    return [cell for cell in {cell.address: cell for cell in found}.values() if cell.value is not None]


def _headings(sheet: Sheet, row: int, *headings: str, figures: range = range(0)) -> int:
    for column in range(6):
        text = headings[column] if column < len(headings) else ""
        side = RIGHT if column in figures else INDENTED if column > 1 else {}
        sheet.text(row, column, text, HEADER, side)
    return row + 1


def _summary(sheet: Sheet, review: Review, formulas: Formulas, names: Mapping[str, str]) -> None:
    filing, model = review.filing, review.model
    sheet.widths([44, 80, 17, 17, 17, 12])
    sheet.title(whose(filing), " · ".join(filter(None, [period(filing), f"Review of {file_name(filing)}"])))
    for row, text in enumerate(_HOW_TO_USE, 3):
        sheet.text(row, 0, text)
    row = 4 + len(_HOW_TO_USE)
    if figures := _key_figures(review):
        headings = "Key figure", "Description", "Working model", "As filed", "Model less filed", "Status"
        row = _headings(sheet, row, *headings, figures=range(2, 6))
        for cell in figures:
            _key_figure(sheet, row, review, formulas, cell)
            row += 1
        row += 1
    row = _headings(sheet, row, "Status", "Meaning", "Figures", "In the model", figures=range(2, 3))
    for status, count in model.counts.items():
        sheet.text(row, 0, status.value.capitalize(), STATUS_STYLES[status], {"align": "left"})
        sheet.text(row, 1, STATUS_MEANINGS[status])
        sheet.number(row, 2, count, {"num_format": "#,##0_)"})
        sheet.text(row, 3, _IN_THE_MODEL[status], INDENTED)
        row += 1
    row = _headings(sheet, row + 1, "Exhibit", "Title")
    for exhibit in filing.exhibits:
        sheet.link(row, 0, exhibit.name, Spot(names[exhibit.name], 0, 0), WRAPPED)
        sheet.text(row, 1, exhibit.title, WRAPPED)
        sheet.text(row, 2, "Name inferred" if exhibit.name_basis else "", QUIET)
        row += 1


def _key_figure(sheet: Sheet, row: int, review: Review, formulas: Formulas, cell: Cell) -> None:
    assert cell.value is not None
    filing, model, shown, places = review.filing, review.model, number_format(cell), cell.figure.places
    value, section = model.values[cell.address], filing.row_of(cell).section
    name = name_of(filing, cell)
    sheet.link(row, 0, cell.address, formulas.spots[cell.address], WRAPPED)
    # Every service's rate can be labelled just "Rate".
    sheet.text(row, 1, f"{section}: {name}" if section and len(cell.label.split()) < 2 else name, WRAPPED)
    sheet.formula(row, 2, formulas.reference(cell.address, sheet.name), value, shown)
    sheet.number(row, 3, cell.value, shown)
    if cell.address in model.formulas:
        sheet.formula(row, 4, f"ROUND(C{row + 1}-D{row + 1},{places})", round_to(value - cell.value, places), shown)
    else:
        sheet.link(row, 4, "Change it there", formulas.spots[cell.address], RIGHT)
    sheet.text(row, 5, model.checks[cell.address].status.value, QUIET, RIGHT)
