"""Pairing the columns of two tables, by their headings and by the figures on their matched lines."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from ...model.filing import Cell, Column, Row, Table
from .evidence import label_likeness
from .traits import is_telling, magnitude, nearness, rolled, years_apart
from .wording import Wording, wording_of

_HEADING = 5.0
_FIGURES = 4.0
_LETTER = 1.0
_FORMULA = 1.0
_PLACE = 0.5
_ENOUGH = 0.5
_ROWS_SAMPLED = 40


@dataclass(frozen=True, slots=True)
class _Seen:
    """A column of figures, with its cells on the sampled lines."""

    column: Column
    heading: Wording
    place: int
    cells: dict[int, Cell]


def pair_columns(
    old: Table, new: Table, rows: Sequence[tuple[Row, Row]], company: re.Pattern[str] | None
) -> dict[str, str]:
    """The old name of each new column that has a counterpart. `rows` are the two tables' matched lines."""
    rows = rows[:: len(rows) // _ROWS_SAMPLED + 1]
    olds = _seen(old, [row for row, _ in rows], company)
    news = _seen(new, [row for _, row in rows], company)
    shift = years_apart(*([(seen.heading, frozenset()) for seen in side] for side in (olds, news)))
    olds = [replace(seen, heading=rolled(seen.heading, shift)) for seen in olds]
    scored = [(_score(a, b), a, b) for a in olds for b in news]
    only = [[seen.column for seen in side if seen.cells] for side in (olds, news)]
    paired: dict[str, str] = {}
    for score, a, b in sorted(scored, key=lambda entry: -entry[0]):
        # `Amount` and `Value` are one column if neither table has another, unless their figures are unlike.
        enough = _ENOUGH / 4 if only == [[a.column], [b.column]] else _ENOUGH
        if score >= enough and b.column.name not in paired and a.column.name not in paired.values():
            paired[b.column.name] = a.column.name
    return paired


def _seen(table: Table, rows: list[Row], company: re.Pattern[str] | None) -> list[_Seen]:
    cells: defaultdict[str, dict[int, Cell]] = defaultdict(dict)
    for number, row in enumerate(rows):
        for cell in row.cells:
            cells[cell.column][number] = cell
    used = {cell.column for row in table.rows for cell in row.cells}
    columns = [column for column in table.columns if column.name in used]
    return [_Seen(c, wording_of(c.heading, company), place, cells[c.name]) for place, c in enumerate(columns)]


def _score(old: _Seen, new: _Seen) -> float:
    heading = None
    shared = [(cell, new.cells[row]) for row, cell in old.cells.items() if row in new.cells]
    if not (old.heading.blank or new.heading.blank):
        heading = label_likeness(old.heading, new.heading)
        if heading is None:
            # A heading can change its account or its footnote. Only repeated figures outweigh that.
            dated = old.heading.only_dates or new.heading.only_dates
            if dated or sum(a.value == b.value and is_telling(a) for a, b in shared) <= len(shared) / 2:
                return 0.0
    a, b = old.column, new.column
    sizes = [_nearness(*pair) for pair in shared if any(cell.value for cell in pair)]
    apart = len(old.cells.keys() ^ new.cells.keys())
    figures = fmean(sizes) * len(shared) / (len(shared) + apart / 2) if sizes else None
    if not shared and old.cells and new.cells:
        figures = 0.0
    parts = (
        (heading, _HEADING),
        (figures, _FIGURES),
        (float(a.letter.casefold() == b.letter.casefold()) if a.letter and b.letter else None, _LETTER),
        (float(_operators(a.formula) == _operators(b.formula)) if a.formula and b.formula else None, _FORMULA),
        (1 / (1 + abs(old.place - new.place)), _PLACE),
    )
    present = [(part, weight) for part, weight in parts if part is not None]
    return sum(part * weight for part, weight in present) / sum(weight for _, weight in present)


def _nearness(old: Cell, new: Cell) -> float:
    near = nearness(magnitude(old.value), magnitude(new.value))
    return near if old.figure.percent == new.figure.percent else near / 2


def _operators(formula: str) -> list[str]:
    return re.findall(r"[-+*/]", formula.replace("×", "*"))
