"""Figures carried from another table with no reference: a whole column by its labels, or one telling figure."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from decimal import Decimal
from itertools import islice

from ..candidates import Known, Proposal, inferred
from ..expressions import Ref
from ..filing import Cell, Filing
from ..slips import significant_digits
from ..wording import words
from .evidence import BEYOND_CHANCE, Poll, has_formula, is_slip

_REPORTED = re.compile(
    r"\b(?:FF1|Form (?:No\. )?1) (?:value|amount|balance)|^(?:per )?(?:FERC )?Form 1$", re.IGNORECASE
)
_CITES_SHEET = re.compile(r"\b(?:Exhibit|Worksheet|WS|Attachment) \d")
_NEAREST = 6
_LONG = 6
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
    for _, table in filing.tables:
        for column in table.columns:
            cells = [c for row in table.rows if (c := row.cell(column.name)) and not has_formula(known, c)]
            if len(cells) < 3 or _REPORTED.search(column.heading):
                continue
            polls = [_by_label(filing, cells, source) for source in _likely_sources(filing, known, finder, cells)]
            sound = [poll for poll in polls if poll.ayes > 2 * poll.noes and poll.chance < _most_chance(poll)]
            if best := max(sound, key=lambda poll: poll.ayes, default=None):
                yield from best.proposals(firm=bool(_CITES_SHEET.search(column.heading)) and best.ayes > 5 * best.noes)


def _most_chance(poll: Poll) -> float:
    """Factors of two digits prove little one by one, but a long run of them under the same labels does."""
    return BEYOND_CHANCE if poll.ayes < 8 * (poll.noes + 1) else 0.02


def _likely_sources(filing: Filing, known: Known, finder: _Finder, cells: list[Cell]) -> list[Cell]:
    """One cell from each column that has three of these figures. A source is computed, or else comes first."""
    values: defaultdict[Hashable, dict[Decimal | None, Cell]] = defaultdict(dict)
    for cell in cells:
        for other in finder.near(cell):
            if has_formula(known, other) or finder.order[other.address] < finder.order[cell.address]:
                values[other.exhibit, other.table, other.column, filing.row_of(other).section][cell.value] = other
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
    return Poll.of(filing, ((cell, Ref(other.address)) for cell in cells if (other := theirs.get(words(cell.label)))))


def odd_ones_out(filing: Filing, known: Known) -> Iterator[Proposal]:
    """Where a column is carried from another, the one figure that is a digit away from its source differs."""
    for _, table in filing.tables:
        for column in table.columns:
            cells = [cell for row in table.rows if (cell := row.cell(column.name)) and cell.value]
            links = [found[0].expression for cell in cells if (found := known.get(cell.address))]
            sources = Counter(filing.cells[link.address] for link in links if isinstance(link, Ref))
            odd = [cell for cell in cells if not known.get(cell.address)]
            if sources.total() > 2 and odd:
                slips = list(islice(_slips(filing, odd, sources), 2))
                yield from slips if len(slips) == 1 else ()


def _slips(filing: Filing, odd: list[Cell], sources: Counter[Cell]) -> Iterator[Proposal]:
    """Against a figure that several lines repeat, or a long one in a column that several lines draw on."""
    columns = Counter((source.exhibit, source.table, source.column) for source in sources)
    drawn_on = {key: source for source in sources if columns[key := (source.exhibit, source.table, source.column)] > 2}
    options = [source for source, count in sources.items() if count > 2]
    for source in drawn_on.values():
        unused = (c for row in filing.table_of(source).rows if (c := row.cell(source.column)) and c not in sources)
        options += [cell for cell in unused if cell.value and significant_digits(cell.value) > _LONG]
    by_half: defaultdict[Hashable, list[Cell]] = defaultdict(list)
    for option in options:
        for half in _halves(option):
            by_half[half].append(option)
    for cell in odd:
        near = (option for half in _halves(cell) for option in by_half[half][:_NEAREST] if option.value != cell.value)
        if meant := next((option for option in near if option.interval and is_slip(cell, option.interval)), None):
            yield inferred(cell, Ref(meant.address))


def _halves(cell: Cell) -> tuple[Hashable, Hashable]:
    """Two figures that differ in one digit share their first half or their second."""
    digits = str(cell.value)
    return (len(digits), digits[: len(digits) // 2], ""), (len(digits), "", digits[len(digits) // 2 :])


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
