"""One sheet for each exhibit: the working model in the filed layout, the filed figures, and the gaps."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from ..model.checked import Check, Model, Origin, Status
from ..model.expressions import Address, Expr, evaluate
from ..model.filing import Cell, Exhibit, Row, Table
from ..model.intervals import Interval, round_to
from ..model.wording import says_total
from .excel import LONGEST_FORMULA, Formulas
from .layout import Slot, contents, is_heading, slots_of
from .phrases import like
from .spreadsheet import (
    BOLD,
    HEADER,
    INDENTED,
    NAVY,
    QUIET,
    RIGHT,
    STATUS_STYLES,
    WRAPPED,
    Sheet,
    Spot,
    a1,
    number_format,
)

_FIRST = 2
"""The column of the first figure, after the line and the description."""
_TOP = 3
_BAND = {"bold": True, "font_color": "#FFFFFF", "bg_color": NAVY}
_EDGE = {"left": 1}


@dataclass(frozen=True, slots=True)
class Block:
    """A table and where it goes. Above its first row are its title, the band and the headings."""

    table: Table
    slots: list[Slot]
    top: int

    @property
    def figures(self) -> list[Slot]:
        return [slot for slot in self.slots if slot.figures]


def blocks_of(exhibit: Exhibit) -> list[Block]:
    blocks, row = [], _TOP
    for table in exhibit.tables:
        row += 2 + bool(table.title or table.damaged)
        blocks.append(Block(table, slots_of(table), row))
        row += len(table.rows) + 1
    return blocks


def spots_of(sheet: str, blocks: Sequence[Block]) -> Iterator[tuple[Address, Spot]]:
    for block in blocks:
        for row, line in enumerate(block.table.rows, block.top):
            for column, each in enumerate(contents(line, block.slots), _FIRST):
                if isinstance(each, Cell):
                    yield each.address, Spot(sheet, row, column)


class ExhibitSheet:
    def __init__(
        self,
        sheet: Sheet,
        model: Model,
        formulas: Formulas,
        blocks: Sequence[Block],
        remarks: Mapping[Address, list[str]],
    ) -> None:
        """`remarks` holds what else is to be said of a figure, such as the number of its finding."""
        self.sheet, self.model, self.formulas, self.blocks, self.remarks = (sheet, model, formulas, blocks, remarks)
        count = max((len(block.figures) for block in blocks), default=0)
        self.reference = _FIRST + max((len(block.slots) for block in blocks), default=0)
        self.filed = self.reference + 1
        self.gaps = self.filed + count
        self.last = self.gaps + count

    def write(self, exhibit: Exhibit) -> None:
        sheet = self.sheet
        self._size(exhibit)
        title = exhibit.title if exhibit.title != exhibit.name else ""
        about = [exhibit.name_basis and f"Name inferred: {exhibit.name_basis}"]
        about += [exhibit.scale and f"In {exhibit.scale}.", *dict.fromkeys(h.text for h in exhibit.headings)]
        sheet.title(": ".join(filter(None, [exhibit.name, title])), " · ".join(filter(None, about)))
        end = _TOP
        for block in self.blocks:
            self._headings(block)
            for row, line in enumerate(block.table.rows, block.top):
                self._row(row, line, block)
            end = block.top + len(block.table.rows) + 1
        for row, note in enumerate(exhibit.notes, end):
            sheet.text(row, 0, note.mark, QUIET)
            sheet.text(row, 1, note.text, QUIET, WRAPPED, across=min(self.reference, 6))
        sheet.page.print_area(0, 0, end + len(exhibit.notes), self.last - 1)
        sheet.page.freeze_panes(self.blocks[0].top if len(self.blocks) == 1 else 0, _FIRST)

    def _size(self, exhibit: Exhibit) -> None:
        """Wide enough for a what-if to add a digit: a figure that does not fit shows as ####."""
        figure = max((len(like(cell, cell.value)) for cell in exhibit.cells), default=0) + 4
        label, reference = (
            max((len(text) for text in texts), default=0)
            for texts in ((r.label for r in exhibit.rows), (r.reference for r in exhibit.rows))
        )
        wide = max(figure, 15)
        model = [wide] * (self.reference - _FIRST)
        for block in self.blocks:
            for at, slot in enumerate(block.slots):
                model[at] = max(model[at], 18) if slot.texts else model[at]
        beside = [wide] * (self.last - self.filed)
        self.sheet.widths([6, min(max(label, 20), 52), *model, min(max(reference, 10), 34) + 2, *beside, 70])

    def _headings(self, block: Block) -> None:
        sheet, row, table = self.sheet, block.top - 1, block.table
        if table.title or table.damaged:
            damage = "This table was damaged in conversion. Check it against the original." * table.damaged
            sheet.text(row - 2, 0, " ".join(filter(None, [table.title, damage])), BOLD)
        bands = {_FIRST: "Working model", self.filed: "As filed", self.gaps: "Model less filed"}
        headings = {0: "Line", 1: "Description", self.reference: table.reference_heading or "Reference"}
        headings[self.last] = "Remarks"
        figures: dict[int, str] = {}
        for column, slot in enumerate(block.slots, _FIRST):
            text = "\n".join(filter(None, [slot.letter, slot.heading, slot.column.formula]))
            (figures if slot.figures else headings)[column] = text if slot.span else slot.letter
        for at, slot in enumerate(block.figures):
            figures[self.filed + at] = figures[self.gaps + at] = f"{slot.letter}\n{slot.heading}".strip()
        for column in range(self.last + 1):
            sheet.text(row - 1, column, bands.get(column, ""), _BAND)
            text = figures.get(column) or headings.get(column, "")
            sheet.text(
                row,
                column,
                text,
                HEADER,
                RIGHT if column in figures else INDENTED if column >= _FIRST else {},
                self._edge(column),
            )

    def _edge(self, column: int) -> Mapping[str, int]:
        return _EDGE if column in (self.filed, self.gaps, self.last) else {}

    def _row(self, row: int, line: Row, block: Block) -> None:
        sheet = self.sheet
        sheet.text(row, 0, line.line or "", QUIET)
        sheet.text(row, 1, line.label, WRAPPED, BOLD if is_heading(line) or says_total(line.label) else {})
        sheet.text(row, self.reference, line.reference, QUIET, WRAPPED, INDENTED)
        for column in (self.filed, self.gaps):
            sheet.text(row, column, "", _EDGE)
        said: defaultdict[str, list[str]] = defaultdict(list)
        at = 0
        for column, (slot, each) in enumerate(zip(block.slots, contents(line, block.slots), strict=True), _FIRST):
            if isinstance(each, Cell):
                check = self.model.checks[each.address]
                for remark in (*self._figure(row, column, at, check), *self.remarks.get(each.address, ())):
                    said[remark].append(each.column)
            elif each:
                sheet.text(row, column, each, WRAPPED, INDENTED)
            at += slot.figures
        text = " ".join(f"({', '.join(columns)}) {remark}" for remark, columns in said.items())
        sheet.text(row, self.last, text, QUIET, INDENTED, _EDGE)

    def _figure(self, row: int, column: int, at: int, check: Check) -> list[str]:
        """Writes the figure three times over, and gives what is to be said of it."""
        sheet, cell, status = self.sheet, check.cell, check.status
        filed, gap = self.filed + at, self.gaps + at
        shown, marked, said = number_format(cell), STATUS_STYLES[status], _remarks_on(check)
        if cell.value is None:
            sheet.text(row, column, cell.printed, marked)
            sheet.text(row, filed, cell.printed, RIGHT, self._edge(filed))
            sheet.text(row, gap, status.value, QUIET, RIGHT, self._edge(gap))
            return said
        sheet.number(row, filed, cell.value, shown, self._edge(filed))
        live, value = cell.address in self.model.formulas, self.model.values[cell.address]
        expression = check.expression if live or status is Status.DIFFERS else None
        formula = self.formulas.write(expression, sheet.name) if expression else ""
        if len(formula) > LONGEST_FORMULA:
            formula = ""
            said.append("Held: its formula is too long for Excel.")
        result = self._result(expression) if expression else None
        as_filed = a1(row, filed)
        if live and formula:
            # Inputs shown as zero can make a divisor nil. The filed figure then stands, as in the model.
            guarded = formula if result is not None else f"IFERROR({formula},{as_filed})"
            sheet.formula(row, column, guarded, value, shown, marked)
            formula = a1(row, column)
        else:
            sheet.number(row, column, value, shown, marked)
        if formula and result is not None:
            places = cell.figure.places
            style = shown, marked if status is Status.DIFFERS else QUIET, self._edge(gap)
            difference = round_to(result - cell.value, places)
            sheet.formula(row, gap, f"ROUND({formula}-{as_filed},{places})", difference, *style)
        else:
            # A nil gap beside a figure that was only typed in would pass for a check.
            sheet.text(row, gap, "held" if live else status.value, QUIET, RIGHT, self._edge(gap))
        return said

    def _result(self, expression: Expr) -> Decimal | None:
        try:
            return evaluate(expression, lambda address: Interval.exactly(self.model.values[address])).middle
        except (ArithmeticError, KeyError):
            return None


def _remarks_on(check: Check) -> list[str]:
    cell, said = check.cell, []
    if check.status is Status.DIFFERS:
        said.append(f"Differs, and held as filed: {check.formula} gives {like(cell, check.recomputed)}.")
    elif check.status in (Status.EXPLAINED, Status.UNCHECKED, Status.UNREADABLE):
        said.append(f"{check.status.value.capitalize()}: {check.reason}.")
    elif check.status is Status.AGREES and check.origin is Origin.INFERRED:
        said.append("The formula is inferred.")
    if cell.repair and cell.repair != check.reason:
        said.append(f"In reading: {cell.repair}.")
    return said
