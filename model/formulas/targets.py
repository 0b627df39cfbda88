"""Which of a row's figures each clause of its reference is about."""

import re
from collections.abc import Iterator

from ..filing import Cell
from .clauses import Clause, Says
from .locating import Here, Scope, split
from .syntax import Items, Node, Number, Place, Range, Remote, children, walk

_FOR_COLUMN = re.compile(r"\bCol(?:umn|\.)? ?\(?(\w)\)? ", re.IGNORECASE)


def cells_for(clauses: list[Clause], here: Here) -> Iterator[tuple[Clause, Cell, bool]]:
    """Each clause with each figure that it defines, and whether the page settles that it does."""
    row = here.row
    untagged = [clause for clause in clauses if not clause.columns]
    for clause in clauses:
        for letter in clause.columns:
            if cell := row.cell(here.sheet.lettered(here.position, letter)):
                yield clause, cell, True
    amounts = [cell for cell in row.cells if cell.column not in row.texts] or list(row.cells)
    headed = _FOR_COLUMN.match(here.table.reference_heading)
    named = headed and row.cell(here.sheet.lettered(here.position, headed[1]))
    if len(untagged) == len(amounts) > 1:
        yield from ((clause, cell, True) for clause, cell in zip(untagged, amounts, strict=True))
    elif named or len(amounts) == 1:
        formulas = sum(clause.says is Says.FORMULA for clause in untagged)
        yield from ((clause, named or amounts[0], formulas == len(untagged) == 1) for clause in untagged)
    else:
        for clause in untagged:
            yield from ((clause, *found) for found in _among_several(clause, amounts, here, len(untagged) == 1))


def _among_several(clause: Clause, cells: list[Cell], here: Here, alone: bool) -> list[tuple[Cell, bool]]:
    free = [cell for cell in cells if not ((column := here.table.column(cell.column)) and column.formula)]
    if clause.node is None or clause.says is not Says.FORMULA:
        return [(cell, True) for cell in free]
    local = [split(place, Scope(here.sheet)) for place in _local_places(clause.node)]
    if any(line and not letter for line, letter in local):
        return [(cell, alone and (cell is cells[0] or _has_own_operand(clause.node, cell, here))) for cell in cells]
    letters = {letter for _, letter in local if letter}
    if len(letters) == 1:
        letter = letters.pop()
        same = [cell for cell in cells if here.sheet.lettered(here.position, letter, cell.column) == cell.column]
        if same:
            return [(cell, True) for cell in same]
    # A line of another sheet, cited with no column, gives each column its like: January its January.
    by_heading = isinstance(clause.node, Remote) and _is_whole_line(clause.node, here)
    return [(cell, alone and cell in free and (len(free) == 1 or by_heading)) for cell in cells]


def _has_own_operand(node: Node, cell: Cell, here: Here) -> bool:
    """`Common Stock (line 26)` gives the amount, and not the ratio and the cost beside it, which line 26 lacks."""
    if any(isinstance(part, Range | Items) for part in walk(node)):
        return True
    lines = (split(place, Scope(here.sheet))[0] for place in _local_places(node))
    positions = (here.sheet.position(line, here.table) for line in lines if line)
    return any(
        at is not None and here.sheet.tables[at] is here.table and here.sheet.rows[at].cell(cell.column)
        for at in positions
    )


def _local_places(node: Node) -> Iterator[Place]:
    if isinstance(node, Place):
        yield node
    elif isinstance(node, Number) and node.bracketed:
        yield Place(node.text)
    elif not isinstance(node, Remote):
        for child in children(node):
            yield from _local_places(child)


def _is_whole_line(node: Remote, here: Here) -> bool:
    sheet = here.index.sheet(node.sheet) if node.sheet else here.sheet
    if sheet is None or not isinstance(node.inner, Place):
        return False
    line, letter = split(node.inner, Scope(sheet))
    position = sheet.position(line or "", page=node.page)
    return letter is None and position is not None and len(sheet.rows[position].cells) > 1
