"""Finding a schedule's columns by their headings, and the formula that a whole column bears out."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

from ..candidates import Known, Proposal, fits, inferred
from ..expressions import Call, Expr, Ref
from ..filing import Cell, Filing, Row, Table
from ..wording import says_total

Pattern: TypeAlias = list[tuple[Cell, Expr]]
"""One formula, as it reads for each of several cells."""


def headed(table: Table, heading: re.Pattern[str], unless: re.Pattern[str] | None = None) -> list[str]:
    """The names of the columns of figures whose headings say this, left to right."""
    return [
        column.name
        for column in table.columns
        if heading.search(column.heading)
        and not (unless and unless.search(column.heading))
        and any(row.cell(column.name) for row in table.rows)
    ]


def place(table: Table, name: str) -> int:
    return [column.name for column in table.columns].index(name)


def detail_rows(table: Table) -> list[Row]:
    return [row for row in table.rows if row.cells and not says_total(row.label)]


def ref(cell: Cell) -> Ref:
    return Ref(cell.address)


def total_of(cells: Iterable[Cell | None]) -> Expr:
    """A blank adds nothing."""
    terms = tuple(ref(cell) for cell in cells if cell)
    return terms[0] if len(terms) == 1 else Call("sum", terms)


def down(rows: Iterable[Row], target: str, sources: Sequence[str], formula: Callable[..., Expr]) -> Pattern:
    """`formula` of the `sources` columns, for each row that has figures in them all and in `target`."""
    pattern = []
    for row in rows:
        cell, found = row.cell(target), [ref(own) for name in sources if (own := row.cell(name))]
        if cell and len(found) == len(sources):
            pattern.append((cell, formula(*found)))
    return pattern


def support(filing: Filing, pattern: Pattern) -> int:
    """How many figures bear the pattern out; none unless most do. A nil figure fits too much to count."""
    telling = [(cell, expression) for cell, expression in pattern if cell.value]
    held = sum(fits(filing, cell, expression) for cell, expression in telling)
    return held if 2 * held > len(telling) else 0


def borne_out(filing: Filing, known: Known, patterns: Iterable[Pattern], *, firm: bool = True) -> list[Proposal]:
    """The pattern that most figures bear out, for those of its cells that have no formula yet.

    It is firm from two figures on, so that the one wrong figure in a column differs.
    """
    open_patterns = [p for p in patterns if any(not known.get(cell.address) for cell, _ in p)]
    held, best = max(((support(filing, p), p) for p in open_patterns), key=lambda s: s[0], default=(0, []))
    return [
        inferred(cell, expression, firm=firm and held > 1)
        for cell, expression in (best if held else [])
        if not known.get(cell.address)
    ]
