"""The filing's own Form 1 reconciliation, which sets the utility's totals beside its Form 1 figures."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from ...model.checked import Model
from ...model.expressions import Address, operands
from ...model.filing import Cell, Exhibit, Table
from ...model.intervals import Interval
from .amounts import Amount, Figures, Item, Place, is_on_list, places_of
from .citations import BadCitation, Terms
from .cited import is_factor, is_form1_heading
from .linemap import first_page, schedule_at
from .matching import is_telling

# Fewer matches than this between two columns of an untitled table could be chance.
_MATCHES_NEEDED = 3


@dataclass(frozen=True, slots=True)
class Entry:
    """One row of the workpaper."""

    own: Cell
    """The utility's total."""
    stated: Cell
    """What the workpaper says that Form 1 shows."""
    table: Table
    parts: tuple[Cell, ...]
    """The figures that lead up to `own`: the rest of its row, and the rows since the entry before."""
    place: Place | None
    page: str | None
    """The schedule that it cites, or for an uncited total that of the entry before."""


def same_size(cell: Cell, other: Cell) -> bool:
    first, second = cell.interval, other.interval
    return first is not None and second is not None and abs(first).meets(abs(second))


@dataclass(frozen=True)
class Workpaper:
    entries: tuple[Entry, ...]
    year: int | None

    @cached_property
    def by_stated(self) -> Mapping[Address, Entry]:
        return {entry.stated.address: entry for entry in self.entries}

    @cached_property
    def figures(self) -> Figures:
        """Form 1 as the workpaper states it. A place that it gives several figures for is a list's column."""
        placed = [(entry.place, entry) for entry in self.entries if entry.place]
        sizes = Counter(place for place, _ in {(place, entry.stated.value) for place, entry in placed})
        amounts = [(place, e.own.label, Amount(e.stated.value, e.stated.figure.places)) for place, e in placed]
        return Figures(
            {place: amount for place, _, amount in amounts if sizes[place] == 1},
            tuple(Item(*item) for item in amounts if sizes[item[0]] > 1),
        )

    def entries_for(self, terms: Terms) -> list[Entry]:
        """The entries that state some of what `terms` cite, and the uncited totals on the same schedule."""
        pages = {first_page(term.page, term.line).partition(".")[0] for term in terms}
        try:
            cited = {place for term in terms for _, place in places_of(term, self.year)}
        except BadCitation:
            return []
        columns = {place.column for place in cited}
        on_list = any(is_on_list(term, self.year) for term in terms)

        def fits(place: Place | None) -> bool:
            if place is None:
                return len(cited) > 1
            return place in cited or (on_list and not place.line and place.column in columns)

        return [entry for entry in self.entries if entry.page in pages and fits(entry.place)]


def read_workpaper(model: Model, cited: Mapping[Address, Terms], year: int | None) -> Workpaper:
    """`cited` gives each cited figure's citation, put right where it is faulty."""
    entries: list[Entry] = []
    for exhibit in model.filing.exhibits:
        for table in exhibit.tables:
            columns = _columns(model, exhibit, table, cited)
            if columns:
                entries += _entries(table, *columns, cited, year, entries[-1].page if entries else None)
    return Workpaper(tuple(entries), year)


def _columns(model: Model, exhibit: Exhibit, table: Table, cited: Mapping[Address, Terms]) -> tuple[str, str] | None:
    """The columns of the utility's totals and of the Form 1 figures, if the table is a reconciliation."""
    stated = [column.name for column in table.columns if is_form1_heading(column.heading)]
    rows = [(row, cell) for row in table.rows for name in stated[:1] if (cell := row.cell(name))]
    if len(stated) != 1 or not rows or any(is_factor(cell) for row, _ in rows for cell in row.cells):
        return None
    titled = re.search(r"(?i)reconcil|tie.?out", f"{exhibit.name} {exhibit.title} {table.title}") is not None
    names = [column.name for column in table.columns]
    matches = Counter(
        cell.column
        for row, given in rows
        for cell in row.cells
        if cell is not given and given.value and same_size(cell, given) and not _follows(model, cell, given)
    )
    left = names[: names.index(stated[0])]
    best = max(reversed(names if titled else left), key=lambda name: matches[name], default=None)
    count = matches[best] if best else 0
    if best and 2 * count >= sum(1 for _, given in rows if given.value) and count >= (1 if titled else _MATCHES_NEEDED):
        return best, stated[0]
    totals = [c.name for c in table.columns if c.name in left and re.search(r"(?i)total|books", c.heading)]
    citing = any(given.address in cited for _, given in rows)
    return (totals[-1], stated[0]) if titled and totals and citing else None


def _follows(model: Model, cell: Cell, given: Cell) -> bool:
    """Whether `cell` is computed from the Form 1 figure, as in "per Form 1, adjustments, as adjusted"."""
    expression = model.checks[cell.address].expression
    return expression is not None and given.address in operands(expression)


def _entries(
    table: Table, own: str, stated: str, cited: Mapping[Address, Terms], year: int | None, page: str | None
) -> Iterator[Entry]:
    parts: list[Cell] = []
    for row in table.rows:
        parts += [cell for cell in row.cells if cell.column != stated]
        total, given = row.cell(own), row.cell(stated)
        if total and given:
            terms = cited.get(given.address, ())
            page = first_page(terms[0].page, terms[0].line).partition(".")[0] if terms else page
            if given.value is not None:
                yield Entry(total, given, table, tuple(parts), _place(terms, year), page)
            parts = []


def _place(terms: Terms, year: int | None) -> Place | None:
    if len(terms) != 1:
        return None
    term = terms[0]
    schedule = schedule_at(term.page, year)
    try:
        place = places_of(term, year)[0][1]
    except BadCitation:
        return None
    if term.line is None:
        # Conversion cuts "FF1 at 323:187b" down to "FF1 at 323", which is then no place at all.
        return place._replace(line="") if schedule is None or schedule.is_list else None
    return place._replace(line=f"{term.line}-{term.last}") if term.last else place


def describe(entry: Entry, cell: Cell) -> str:
    """`MPD Value for “Commission Annual Charges”`"""
    heading = entry.table.heading(cell.column) or "figure"
    return f"{heading} for “{cell.label}”" if cell.label else heading


def follow(cell: Cell, entries: list[Entry]) -> tuple[Entry, Cell] | None:
    """The workpaper's figure that this one was taken from, and the entry that it leads up to."""
    found = ((entry, part) for entry in entries for part in entry.parts if is_telling(cell) and same_size(cell, part))
    return next(found, None)


def column_adding_to(cell: Cell, entries: list[Entry]) -> list[Cell]:
    """For a range of lines, the district's column of the workpaper that adds up to the figure."""
    columns: defaultdict[str, list[Cell]] = defaultdict(list)
    for entry in entries:
        for part in entry.parts:
            if entry.place and part.row == entry.own.row and part is not entry.own:
                columns[part.column].append(part)
    for column in columns.values():
        added = Interval.total(shown for part in column if (shown := part.interval))
        if is_telling(cell) and cell.interval and abs(cell.interval).meets(abs(added)):
            return column
    return []
