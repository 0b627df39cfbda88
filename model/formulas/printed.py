"""What the page says of each figure: the formulas that it prints for it, or where it comes from."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from ..checked import Origin, Status
from ..expressions import Address, Op, const, negated
from ..filing import Cell, Column, Note, Row
from ..wording import says_less, says_negative, says_total
from .binding import bind
from .clauses import Clause, Says, clauses_of, formula_in_label, without_notes
from .index import Index, Sheet
from .locating import Here
from .plans import Plan, Unbound
from .syntax import Applied, Binary, Node, Place, Range, Remote, parse, walk
from .targets import cells_for

_CITED_NOTES = re.compile(r"\b(?i:notes?) (\w{1,2}\b(?:(?:, ?| (?i:and) | & )\w{1,2}\b)*)|\(([a-z])\)$")


@dataclass(frozen=True, slots=True)
class Printed:
    """One printed formula, in each meaning that its wording allows."""

    text: str
    origin: Origin
    plans: tuple[Plan, ...]
    firm: bool = True
    """False where it is not clear that the formula is meant for this column."""


@dataclass(frozen=True, slots=True)
class Remark:
    """The status of a cell that no formula settles."""

    status: Status
    reason: str
    formula: str | None = None
    origin: Origin | None = None
    elsewhere: bool = False
    """It is said to come from another filing or a missing sheet, so no figure here is its source."""


@dataclass(slots=True)
class Page:
    formulas: dict[Address, list[Printed]] = field(default_factory=dict)
    remarks: dict[Address, Remark] = field(default_factory=dict)


def read_page(index: Index) -> Page:
    page = Page()
    for sheet in index.sheets.values():
        for position, clauses in _row_clauses(sheet):
            _read_row(page, Here(index, sheet, position, ""), clauses)
    return page


def supply(page: Page, index: Index, formulas: Mapping[Address, str]) -> None:
    """Put the reviewer's formulas in place of what the page says of their cells."""
    for address, text in formulas.items():
        cell = index.filing.cells[address]
        sheet, node = index.sheets[cell.exhibit], parse(text)
        page.formulas.pop(address, None)
        page.remarks.pop(address, None)
        clause = Clause(text, Says.FORMULA if node else Says.NOT_UNDERSTOOD, node)
        _apply(page, Here(index, sheet, sheet.position_of(cell), cell.column), cell, clause, Origin.REVIEWER, True)


def notes_cited(text: str, notes: tuple[Note, ...]) -> list[Note]:
    marks = {mark for match in _CITED_NOTES.finditer(text) for mark in re.findall(r"\b\w{1,2}\b", match[1] or match[2])}
    return [note for note in notes if note.mark in marks]


def _row_clauses(sheet: Sheet) -> Iterator[tuple[int, list[tuple[Clause, Origin]]]]:
    """Each row with figures and its clauses, among them those that a neighbour prints for the whole block."""
    block: list[int] = []
    for position, row in enumerate([*sheet.rows, None]):
        if row and row.cells:
            block.append(position)
            continue
        shared = [c for member in block for c in clauses_of(sheet.rows[member].reference) if c.for_block]
        for member in block:
            own = sheet.rows[member]
            reference = _whole_reference(sheet, member)
            clauses = [c for c in clauses_of(reference) if not c.for_block]
            if not says_total(own.label) and own.label:
                clauses += shared
            in_label = clauses_of(formula_in_label(own.label) or "")
            yield member, [*((c, Origin.ROW) for c in clauses), *((c, Origin.LABEL) for c in in_label)]
        block = []


def _whole_reference(sheet: Sheet, position: int) -> str:
    """With what has slipped, or runs on, to a next line that has no figure of its own."""
    row = sheet.rows[position]
    below = next(iter(sheet.rows[position + 1 : position + 2]), None)
    if below is None or below.cells:
        return row.reference
    if row.reference:
        unclosed = row.reference.count("(") > row.reference.count(")") and not below.line
        return f"{row.reference} {below.reference or below.label}" if unclosed else row.reference
    if not (below.label or below.texts):
        return below.reference
    alone = not below.line and formula_in_label(below.label) == below.label and not formula_in_label(row.label)
    return below.label if alone else ""


def _read_row(page: Page, row_here: Here, clauses: list[tuple[Clause, Origin]]) -> None:
    row = row_here.row
    for origin in (Origin.ROW, Origin.LABEL):
        own = [clause for clause, source in clauses if source is origin]
        for clause, cell, firm in cells_for(own, row_here):
            _apply(page, replace(row_here, column=cell.column), cell, clause, origin, firm)
    for cell in row.cells:
        here = replace(row_here, column=cell.column)
        column = here.table.column(cell.column)
        assert column is not None
        if column.formula and _header_holds(here, column):
            _apply_header(page, here, cell, column.formula, [clause for clause, _ in clauses])
        _apply_notes(page, here, cell, column)
        if not clauses and not column.formula and _CITED_NOTES.search(row.reference):
            page.remarks.setdefault(cell.address, Remark(Status.INPUT, row.reference))


def _apply(page: Page, here: Here, cell: Cell, clause: Clause, origin: Origin, firm: bool) -> None:
    if clause.says is not Says.FORMULA or clause.node is None:
        if origin is Origin.ROW or clause.says is Says.NOT_UNDERSTOOD:
            page.remarks.setdefault(cell.address, _remark(clause, origin))
        return
    try:
        plans = bind(clause.node, here)
    except Unbound as error:
        page.remarks[cell.address] = Remark(Status.UNCHECKED, str(error), clause.text, origin, elsewhere=True)
        return
    if says_negative(here.row.label) or says_less(here.row.label):
        plans += [Plan(negated(plan.shape), plan.spots) for plan in plans]
    if cell.figure.percent:
        plans += [Plan(p.shape.left, p.spots) for p in plans if isinstance(p.shape, Op) and p.shape.right == const(100)]
    page.formulas.setdefault(cell.address, []).append(Printed(clause.text, origin, tuple(plans), firm))


def _remark(clause: Clause, origin: Origin) -> Remark:
    match clause.says:
        case Says.SOURCE:
            return Remark(Status.INPUT, clause.text)
        case Says.PRIOR_YEAR:
            return Remark(Status.INPUT, f"from another year's filing: {clause.text}", elsewhere=True)
        case Says.OTHER_DOCUMENT:
            return Remark(Status.UNCHECKED, "it cites a document that is not in this file", clause.text, origin, True)
    return Remark(Status.UNCHECKED, "the reference was not understood", clause.text, origin)


def _header_holds(here: Here, column: Column) -> bool:
    """A heading printed further down the column gives the rows under it another meaning."""
    for row in reversed(here.sheet.subheaders[here.table.number]):
        if row.number < here.row.number and column.name in row.texts:
            return row.texts[column.name] in column.heading
    return True


def _header_node(formula: str) -> Node | None:
    return parse(without_notes(formula.rpartition("=")[2]))


def _apply_header(page: Page, here: Here, cell: Cell, formula: str, clauses: list[Clause]) -> None:
    node = _header_node(formula)
    try:
        if node is None:
            raise Unbound("the formula over the column was not understood")
        plans = bind(node, here, in_header=True)
        if plans[0].blanks:
            plans += _through_lost_column(node, plans[0], here, clauses)
    except Unbound as error:
        page.remarks.setdefault(cell.address, Remark(Status.UNCHECKED, str(error), formula, Origin.HEADER, True))
        return
    # A line of ratios in a table of amounts need not follow the formula that the amounts do.
    odd = cell.figure.percent and cell.column not in here.sheet.mostly_percent[here.table.number]
    page.formulas.setdefault(cell.address, []).append(Printed(formula, Origin.HEADER, tuple(plans), firm=not odd))


def _through_lost_column(node: Node, plan: Plan, here: Here, clauses: list[Clause]) -> list[Plan]:
    """Where a whole column is lost, the row's reference can stand in for its figure: `p = n * o` with no n."""
    lost = plan.blanks[0].column
    cited = [clause.node for clause in clauses if clause.says is Says.FORMULA and clause.node and not clause.columns]
    if len(cited) != 1 or not isinstance(node, Binary) or node.left != Place(None, lost):
        return []
    if not plan.blanks[0].lost:
        return []
    try:
        return bind(replace(node, left=cited[0]), here)
    except Unbound:
        return []


def _apply_notes(page: Page, here: Here, cell: Cell, column: Column) -> None:
    """A note can define a column, the rows that cite it, or the figures that carry its mark."""
    notes = here.sheet.exhibit.notes
    if not notes or cell.address in page.formulas:
        return
    row: Row = here.row
    cited = notes_cited(column.heading, notes) + [note for note in notes if note.mark == cell.mark]
    if len(row.cells) == 1:
        cited += notes_cited(row.reference, notes)
    for note in cited:
        text = formula_in_label(note.text) or re.split(r"\. (?=[A-Z][a-z]+ )", note.text)[0].rstrip(".")
        for clause in clauses_of(text)[:1]:
            if clause.says is Says.FORMULA and clause.node and _names_lines(clause.node):
                _apply(page, here, cell, clause, Origin.NOTE, firm=True)
        if note.text.lower().startswith("source") and not column.formula:
            page.remarks.setdefault(cell.address, Remark(Status.INPUT, note.text))


def _names_lines(node: Node) -> bool:
    parts = walk(node)
    return any(isinstance(part, Remote | Applied | Binary | Range) for part in parts) and any(
        isinstance(part, Place) and part.line for part in parts
    )
