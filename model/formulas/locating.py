"""The spots that one place or one range in a formula can mean."""

import re
from dataclasses import dataclass, replace

from rapidfuzz import fuzz

from ..filing import Row, Table
from ..wording import covers, says_total, words
from .index import Index, Sheet, line_order
from .plans import Spot, Unbound
from .syntax import Place

_JOINED = re.compile(r"(\d+(?:\.\d+)?(?:\.?\[\])?)([A-Za-z].*)?")
_MOST_GUESSES = 6


@dataclass(frozen=True, slots=True)
class Here:
    """The cell whose formula is being bound."""

    index: Index
    sheet: Sheet
    position: int
    column: str

    @property
    def row(self) -> Row:
        return self.sheet.rows[self.position]

    @property
    def table(self) -> Table:
        return self.sheet.tables[self.position]

    @property
    def heading(self) -> str:
        return self.table.heading(self.column)


@dataclass(frozen=True, slots=True)
class Scope:
    """The sheet that a place is on. `remote` is set once a reference has named a sheet or a page."""

    sheet: Sheet
    page: str | None = None
    remote: bool = False


def split(place: Place, scope: Scope) -> tuple[str | None, str | None]:
    """The line and column. `1a` is a subline where the sheet has one, and otherwise column a of line 1."""
    if not place.joined or place.line is None or scope.sheet.position(place.line) is not None:
        return place.line, place.column
    match = _JOINED.fullmatch(place.line)
    if match is None or place.column:
        return place.line, place.column
    letters = match[2] or ""
    if len(letters) > 1 and scope.sheet.position(match[1] + letters[0]) is not None:
        return match[1] + letters[0], letters[1:]
    return match[1], letters or None


def _position(here: Here, scope: Scope, line: str) -> int | None:
    return scope.sheet.position(line, here.table if scope.sheet is here.sheet else None, scope.page)


def spots_for(place: Place, here: Here, scope: Scope) -> list[Spot]:
    """The likeliest first."""
    line, letter = split(place, scope)
    if line is None:
        assert letter is not None
        positions = _rows_like_this(here, scope) if scope.remote else [(here.position, True)]
        return [Spot(scope.sheet, at, _lettered(here, scope, at, letter), sure=sure) for at, sure in positions]
    position = _position(here, scope, line)
    if position is None:
        raise Unbound(f"{scope.sheet.exhibit.name} has no line {line}")
    if letter:
        return [Spot(scope.sheet, position, _lettered(here, scope, position, letter))]
    return _in_this_column(here, scope.sheet, position)


def _lettered(here: Here, scope: Scope, position: int, letter: str) -> str:
    sheet, table = scope.sheet, scope.sheet.tables[position]
    name = sheet.lettered(position, letter, here.column)
    if table.column(name) is None and letter.isupper():
        # `Total (= T + D)` calls its columns by their initials.
        initialled = [column.name for column in table.columns if column.heading.startswith(letter)]
        return next((other for other in initialled if other != here.column), name)
    return name


def _rows_like_this(here: Here, scope: Scope) -> list[tuple[int, bool]]:
    """A column cited with no line means the line labelled like this one, or that of the filing's year."""
    identity = here.index.filing.identity
    for label in (here.row.label, str(identity.data_year)):
        if len(found := scope.sheet.by_label.get(words(label), [])) == 1:
            return [(found[0], True)]
    filled = [position for position, row in enumerate(scope.sheet.rows) if row.cells]
    totals = [position for position in filled if says_total(scope.sheet.rows[position].label)]
    years = scope.sheet.by_label.get((str(identity.rate_year),), [])
    return [(position, False) for position in [*years, *reversed(totals), filled[-1]][:_MOST_GUESSES]]


def _in_this_column(here: Here, sheet: Sheet, position: int) -> list[Spot]:
    """A line cited with no column means this column, or the one on that line that means the same."""
    cells, table = sheet.rows[position].cells, sheet.tables[position]
    own = Spot(sheet, position, here.column)
    if table is here.table and (own.cell or not cells):
        return [own]
    if len(cells) == 1:
        only = replace(own, column=cells[0].column, sure=not table.damaged or len(here.row.cells) == 1)
        return [only] if table is not here.table else [own, only] if len(here.row.cells) > 1 else [only, own]
    if table is not here.table:
        if meant := sheet.alike(position, here.heading):
            return [replace(own, column=meant.column)]
        if sheet is here.sheet and own.cell and (column := table.column(here.column)) and column.letter:
            return [own]
        if len(here.row.cells) == 1 and (total := sheet.total(position)):
            others = [cell for cell in reversed(cells) if cell is not total]
            return [replace(own, column=total.column), *(replace(own, column=c.column, sure=False) for c in others)]
    guesses = [replace(own, column=cell.column, sure=False) for cell in reversed(cells)][:_MOST_GUESSES]
    return [*([replace(own, sure=False)] if table is here.table or not cells else []), *guesses]


def spots_between(first: Place, last: Place, here: Here, scope: Scope) -> list[Spot]:
    """Every spot of a range, down or across, in printed order."""
    (top, left), (bottom, right) = split(first, scope), split(last, scope)
    positions = _positions(here, scope, top, bottom or top) if top else [here.position]
    found = []
    for position in positions:
        if left and right and left != right:
            columns = _columns_between(scope.sheet, position, left, right)
        elif letter := left or right:
            columns = [scope.sheet.lettered(position, letter, here.column)]
        else:
            columns = [_column_for_range(here, scope.sheet, position)]
        found += [Spot(scope.sheet, position, column, ranged=True) for column in columns]
    return found


def _positions(here: Here, scope: Scope, top: str, bottom: str) -> list[int]:
    start, end = _position(here, scope, top), _position(here, scope, bottom)
    if start is not None and end is not None and start <= end:
        return list(range(start, end + 1))
    # A range may begin or end on a line that is not printed: a blank one, or the open end `1[]`.
    anchor = start if start is not None else end if end is not None else here.position
    table = scope.sheet.tables[anchor] if scope.sheet is here.sheet or start or end else None
    low, high = line_order(top), line_order(bottom)
    found = [
        position
        for position, row in enumerate(scope.sheet.rows)
        if row.line and low <= line_order(row.line) <= high and table in (None, scope.sheet.tables[position])
    ]
    if not found:
        raise Unbound(f"{scope.sheet.exhibit.name} has no lines {top} to {bottom}")
    beside = scope.sheet.rows[max(0, found[0] - (start is None)) : found[-1] + 1 + (end is None)]
    if any(row.cells and not row.line for row in beside):
        raise Unbound(f"the lines {top} to {bottom} cannot be told, since some have lost their numbers")
    return found


def _columns_between(sheet: Sheet, position: int, left: str, right: str) -> list[str]:
    names = [column.name for column in sheet.tables[position].columns]
    first, last = sheet.lettered(position, left), sheet.lettered(position, right)
    if first in names and last in names:
        return names[names.index(first) : names.index(last) + 1]
    return [name for name in names if len(name) <= len(left) and left.lower() <= name.lower() <= right.lower()] or [
        left
    ]


def _column_for_range(here: Here, sheet: Sheet, position: int) -> str:
    if sheet.tables[position] is here.table:
        return here.column
    return _in_this_column(here, sheet, position)[0].column


def spots_by_label(label: str, here: Here, sheets: list[Sheet]) -> list[Spot]:
    """The figures whose labels are most like `label`, none of them sure."""
    wanted = words(label)
    text = " ".join(wanted)
    scored = [
        (fuzz.token_set_ratio(text, " ".join(have)) + 50 * covers(have, wanted), sheet, position)
        for sheet in sheets
        for have, positions in sheet.by_label.items()
        for position in positions
        if not (sheet is here.sheet and position == here.position)
    ]
    scored.sort(key=lambda entry: -entry[0])
    return [
        Spot(sheet, position, cell.column, sure=False)
        for score, sheet, position in scored[:_MOST_GUESSES]
        if score >= 60
        for cell in reversed(sheet.rows[position].cells[-3:])
    ]


def described_by_this_row(spots: list[Spot], here: Here) -> list[Spot]:
    """`Relevant values`: the lines whose account or class this row's label or this column's heading names."""
    named = {*words(here.row.label)}
    rows = [row for spot in spots if (row := spot.row)]
    wanted = {
        (column, text)
        for row in rows
        for column, text in row.texts.items()
        if words(text) == words(here.heading) or (text[0].isdigit() and set(words(text)) <= named)
    }
    kept = [spot for spot in spots if spot.row and all(spot.row.texts.get(column) == text for column, text in wanted)]
    return [replace(spot, sure=bool(wanted)) for spot in kept]
