"""Tables in the making: one from each segment, joined where they go on over a page."""

import re
from dataclasses import dataclass, field, replace

from ...model.addresses import address, places
from ...model.figures import Form
from ...model.filing import Cell, Column, Row, Table
from ...model.sources import Source
from .headers import columns_of, unique
from .pieces import Piece, PieceRow
from .references import REFERENCE_WORD, looks_like_reference
from .segments import Segment
from .shifts import straighten
from .slots import Role, Slot, slots_of


@dataclass(slots=True)
class DraftRow:
    source: Source
    line: str | None
    label: str = ""
    reference: str = ""
    figures: dict[str, Piece] = field(default_factory=dict)
    texts: dict[str, str] = field(default_factory=dict)


@dataclass(slots=True)
class Draft:
    columns: list[Column]
    rows: list[DraftRow]
    positions: dict[str, int]
    """The physical column of each column's figures."""
    headed: bool
    damaged: bool
    stub: str
    """A title printed in the header, over the labels."""
    reference_heading: str
    title: str = ""
    page: str | None = None

    @property
    def lines(self) -> list[int]:
        return [int(match[0]) for row in self.rows if (match := re.match(r"\d+", row.line or ""))]

    @property
    def filled(self) -> list[Column]:
        used = {name for row in self.rows for name in row.figures}
        return [column for column in self.columns if column.name in used]


def draft_of(segment: Segment) -> Draft:
    straighten(segment)
    slots = slots_of(segment)
    columns, stub = columns_of(segment, slots)
    at = {column: slot for slot in slots for column in slot.columns}
    rows = [_row(row, at, columns) for row in segment.body]
    positions = {column.name: slot.columns[-1] for slot, column in columns.items()}
    cited = next((p.text for row in segment.header for p in row.pieces if REFERENCE_WORD.search(p.text)), "")
    return Draft(list(columns.values()), rows, positions, bool(segment.header), segment.damaged, stub, cited)


def _row(row: PieceRow, at: dict[int, Slot], columns: dict[Slot, Column]) -> DraftRow:
    draft = DraftRow(row.source, row.line)
    for piece in row.pieces:
        slot = at[piece.column]
        if piece.figure:
            draft.figures[columns[slot].name] = piece
            if piece.tag:
                draft.texts[columns[slot].name] = f"{piece.tag}="
        elif slot.role is Role.LABEL:
            draft.label = f"{draft.label} {piece.text}".lstrip()
        elif slot.role is Role.REFERENCE or slot.cites or _strayed(piece, row, slot):
            draft.reference = f"{draft.reference} {piece.text}".lstrip()
        elif piece is row.pieces[0] and _is_indented_label(piece, row, slot):
            draft.label = piece.text
        else:
            draft.texts[columns[slot].name] = piece.text
    return draft


def _is_indented_label(piece: Piece, row: PieceRow, slot: Slot) -> bool:
    """Words that open a row from a column further right: a centred section name, or a variable's definition."""
    among_figures = slot.role is Role.FIGURES and len(slot.columns) == 1 and row.has_amount
    return len(piece.text) > 3 and (len(row.pieces) == 1 or (among_figures and len(piece.text) > 12))


def _strayed(piece: Piece, row: PieceRow, slot: Slot) -> bool:
    """A short row's reference can land in a column of figures."""
    last = piece is row.pieces[-1] and slot.role is Role.FIGURES
    return last and row.has_amount and looks_like_reference(piece.text)


def counts_on(before: Draft, after: Draft, skipping: int = 3) -> bool:
    """Whether the line numbers of `after` take up where those of `before` left off."""
    old, new = before.lines, after.lines
    return bool(old and new) and 0 <= new[0] - old[-1] <= skipping and new[0] > old[0]


def same_header(one: Draft, other: Draft) -> bool:
    """Whether every column of figures in `one` is headed as a column of `other` is."""

    def words(column: Column) -> str:
        return re.sub(r"\W", "", column.heading).casefold()

    def alike(mine: Column, theirs: Column) -> bool:
        if mine.letter and theirs.letter:
            return mine.letter == theirs.letter and (words(mine) == words(theirs) or not mine.heading)
        return bool(mine.heading) and words(mine) == words(theirs)

    return one.headed and all(any(alike(mine, theirs) for theirs in other.columns) for mine in one.filled)


def continuation(table: Draft, more: Draft) -> dict[str, str] | None:
    """Which column of `table` each column of figures in `more` goes on from, if all of them do."""
    names = [column.name for column in more.filled]
    if more.headed:
        by_heading = {column.heading: column.name for column in table.columns if column.heading}
        known = {column.name for column in table.columns}
        found = [c.name if c.name in known else by_heading.get(c.heading) for c in more.filled]
    elif len(names) == len(table.filled):
        found = [column.name for column in table.filled]
    else:
        by_position = {position: name for name, position in table.positions.items()}
        found = [by_position.get(more.positions[name]) for name in names]
    mapping = {name: other for name, other in zip(names, found, strict=True) if other}
    return mapping if len(set(mapping.values())) == len(names) else None


def extend(table: Draft, more: Draft, mapping: dict[str, str]) -> None:
    by_position = {position: name for name, position in table.positions.items()}
    known = {column.name for column in table.columns}
    for column in more.columns:
        if column.name in mapping or not any(column.name in row.texts for row in more.rows):
            continue
        twin = column.name if more.headed and column.name in known else by_position.get(more.positions[column.name])
        if twin is None or twin in mapping.values():
            twin = unique(column.name, known)
            known.add(twin)
            table.columns.append(replace(column, name=twin))
        mapping[column.name] = twin
    for row in more.rows:
        row.figures = {mapping[name]: piece for name, piece in row.figures.items()}
        row.texts = {mapping[name]: text for name, text in row.texts.items()}
    table.rows += more.rows
    table.damaged |= more.damaged


def tables_of(exhibit: str, drafts: list[Draft]) -> tuple[Table, ...]:
    named = places([(draft.page or draft.rows[0].source.page, [row.line for row in draft.rows]) for draft in drafts])
    return tuple(
        Table(
            number,
            tuple(draft.columns),
            _rows(exhibit, number, draft, names),
            draft.title,
            draft.page,
            draft.reference_heading,
            draft.damaged,
        )
        for number, (draft, names) in enumerate(zip(drafts, named, strict=True), 1)
    )


def _rows(exhibit: str, table: int, draft: Draft, names: list[str]) -> tuple[Row, ...]:
    dash_places = _dash_places(draft)
    rows, section = [], ""
    for number, (row, place) in enumerate(zip(draft.rows, names, strict=True), 1):
        cells = []
        for column, piece in row.figures.items():
            figure, entry = piece.figure, piece.entry
            assert figure is not None
            if figure.form is Form.DASH:
                figure = replace(figure, places=dash_places.get(column, 0))
            cells.append(
                Cell(
                    address(exhibit, place, column), exhibit, table, number, row.line, column, row.label,
                    figure, entry.source, piece.mark, entry.repair, entry.stored,
                )
            )  # fmt: skip
        rows.append(Row(number, row.line, row.label, row.source, tuple(cells), row.texts, row.reference, section))
        if row.label and not cells:
            section = row.label
    return tuple(rows)


def _dash_places(draft: Draft) -> dict[str, int]:
    """A dash hides less than half a unit of the digits that its column shows, percentages aside."""
    found: dict[str, int] = {}
    for row in draft.rows:
        for column, piece in row.figures.items():
            if piece.figure and piece.figure.places > found.get(column, 0) and "%" not in piece.text:
                found[column] = piece.figure.places
    return found
