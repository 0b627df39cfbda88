"""Figures carried from another table with no reference: a whole column by its labels, or one telling figure."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from decimal import Decimal

from ..candidates import Known, Proposal, inferred
from ..expressions import Ref
from ..filing import Cell, Filing
from ..slips import significant_digits
from ..wording import words
from .evidence import BEYOND_CHANCE, Poll, has_formula, tables_of

_REPORTED = re.compile(
    r"\b(?:FF1|Form (?:No\. )?1) (?:value|amount|balance)|^(?:per )?(?:FERC )?Form 1$", re.IGNORECASE
)
_CITES_SHEET = re.compile(r"\b(?:Exhibit|Worksheet|WS|Attachment) \d")
_NEAREST = 6
_CHANCE_ALONE = 2e-4
_CHANCE_WITH_A_WORD = 5e-3
_VAGUE = frozenset({"total", "value", "amount", "account", "no", "nos", "column"})


class _Finder:
    """The cells that share a key, nearest first, so that the work stays linear however often a figure recurs."""

    def __init__(self, filing: Filing, cells: Sequence[Cell], key: Callable[[Cell], Hashable]) -> None:
        self.order = {address: index for index, address in enumerate(filing.cells)}
        self._key = key
        self._cells: defaultdict[Hashable, list[Cell]] = defaultdict(list)
        for cell in cells:
            self._cells[key(cell)].append(cell)

    def near(self, cell: Cell) -> list[Cell]:
        alike, own = self._cells.get(self._key(cell), []), self.order[cell.address]
        at = bisect_left(alike, own, key=lambda other: self.order[other.address])
        around = alike[max(0, at - 3 * _NEAREST) : at + 3 * _NEAREST]
        others = [other for other in around if (other.exhibit, other.table) != (cell.exhibit, cell.table)]
        return sorted(others, key=lambda other: abs(self.order[other.address] - own))[:_NEAREST]


def carried_columns(filing: Filing, known: Known) -> Iterator[Proposal]:
    labelled = [cell for cell in filing.cells.values() if cell.value and cell.label]
    finder = _Finder(filing, labelled, lambda cell: (words(cell.label), cell.value))
    for table in tables_of(filing):
        for column in table.columns:
            cells = [c for row in table.rows if (c := row.cell(column.name)) and not has_formula(known, c)]
            if len(cells) < 3 or _REPORTED.search(column.heading):
                continue
            polls = [
                _by_label(filing, cells, source) for source in _likely_sources(filing, known, finder, cells)
            ]
            sound = [poll for poll in polls if poll.ayes > 2 * poll.noes and poll.chance < _most_chance(poll)]
            if best := max(sound, key=lambda poll: poll.ayes, default=None):
                yield from best.proposals(
                    firm=bool(_CITES_SHEET.search(column.heading)) and best.ayes > 5 * best.noes
                )


def _most_chance(poll: Poll) -> float:
    """Factors of two digits prove little one by one, but a long run of them under the same labels does."""
    return BEYOND_CHANCE if poll.ayes < 8 or poll.noes else 0.02


def _likely_sources(filing: Filing, known: Known, finder: _Finder, cells: list[Cell]) -> list[Cell]:
    """One cell from each column that has three of these figures. A source is computed, or else comes first."""
    values: defaultdict[Hashable, dict[Decimal | None, Cell]] = defaultdict(dict)
    for cell in cells:
        for other in finder.near(cell):
            if has_formula(known, other) or finder.order[other.address] < finder.order[cell.address]:
                values[other.exhibit, other.table, other.column, filing.row_of(other).section][cell.value] = (
                    other
                )
    return [next(iter(found.values())) for found in values.values() if len(found) > 2][:_NEAREST]


def _by_label(filing: Filing, cells: list[Cell], source: Cell) -> Poll:
    rows = filing.table_of(source).rows
    counts = Counter(words(row.label) for row in rows)
    section = filing.row_of(source).section
    theirs = {
        words(row.label): other
        for row in rows
        if (other := row.cell(source.column))
        and row.label
        and (counts[words(row.label)] == 1 or row.section == section)
    }
    return Poll.of(
        filing, ((cell, Ref(other.address)) for cell in cells if (other := theirs.get(words(cell.label))))
    )


def carried_figures(filing: Filing, known: Known) -> Iterator[Proposal]:
    """A figure with no formula that equals a computed one in more digits than chance would give."""
    computed = [
        cell
        for cell in filing.cells.values()
        if cell.value and has_formula(known, cell) and not isinstance(known[cell.address][0].expression, Ref)
    ]
    finder = _Finder(filing, computed, lambda cell: cell.value)
    sizes = Counter(value.adjusted() for value in {cell.value for cell in computed} if value)
    for cell in filing.cells.values():
        if not cell.value or has_formula(known, cell) or not (sources := finder.near(cell)):
            continue
        heading = filing.heading_of(cell)
        chance = sizes[cell.value.adjusted()] / (9 * 10 ** (significant_digits(cell.value) - 1))
        own = {*words(cell.label), *words(heading)} - _VAGUE
        for source in sources if not _REPORTED.search(heading) else ():
            shared = own & {*words(source.label), *words(filing.heading_of(source))}
            if chance < (_CHANCE_WITH_A_WORD if shared else _CHANCE_ALONE):
                yield inferred(cell, Ref(source.address), firm=False)
