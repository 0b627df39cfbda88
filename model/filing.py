"""A filing as it was printed: exhibits, tables, rows and figures. Nothing here is computed."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property

from .expressions import Address, Expr
from .figures import Figure, write_figure
from .findings import Finding, Kind
from .intervals import Interval
from .sources import Source


@dataclass(frozen=True, slots=True)
class Stored:
    """What a workbook holds behind the text that it displays."""

    value: Decimal | None = None
    formula: str | None = None
    hidden: bool = False


@dataclass(frozen=True, slots=True)
class Cell:
    """One printed figure. Line numbers, years, account numbers and headings are not cells."""

    address: Address
    exhibit: str
    table: int
    """Which table of the exhibit, from 1."""
    row: int
    """Which row of the table, from 1."""
    line: str | None
    column: str
    label: str
    figure: Figure
    """A dash has the places of the figures in its column."""
    source: Source
    mark: str | None = None
    """A note mark printed with the figure: `c` for `0.3888% (c)`."""
    repair: str | None = None
    """What was mended to read it, or why it is unreadable."""
    stored: Stored | None = None
    verified: bool = False
    """The reviewer has read it from the original."""

    @property
    def value(self) -> Decimal | None:
        return self.figure.value

    @property
    def size(self) -> Decimal:
        """How large it is, whatever its sign. Zero if it is unreadable."""
        return abs(self.figure.value or Decimal(0))

    @property
    def printed(self) -> str:
        return self.figure.printed

    @property
    def interval(self) -> Interval | None:
        value = self.figure.value
        return None if value is None else Interval.shown_as(value, self.figure.places)

    def like(self, value: Decimal) -> str:
        """`value`, written to this figure's precision and in its style."""
        return write_figure(value, self.figure.places, percent=self.figure.percent)


@dataclass(frozen=True, slots=True)
class Column:
    name: str
    """The printed letter or number, else the heading. Unique within its table."""
    letter: str | None = None
    heading: str = ""
    formula: str | None = None
    """The formula printed over the column, as printed: `c = a * b`."""


@dataclass(frozen=True, slots=True)
class Row:
    number: int
    """Which row of its table, from 1."""
    line: str | None
    label: str
    source: Source
    cells: tuple[Cell, ...] = ()
    texts: Mapping[str, str] = field(default_factory=dict)
    """What is not a figure, by column name: a year, an account, or an allocator's name beside its factor."""
    reference: str = ""
    section: str = ""
    """The label of the nearest heading row above."""
    repair: str | None = None
    """Set where the line number or the reference was recovered and not read in place."""

    def cell(self, column: str) -> Cell | None:
        for cell in self.cells:
            if cell.column == column:
                return cell
        return None


@dataclass(frozen=True, slots=True)
class Table:
    number: int
    columns: tuple[Column, ...]
    """Left to right, those of text too. The line, label and reference columns are not among them."""
    rows: tuple[Row, ...]
    title: str = ""
    page: str | None = None
    """The N of a printed "page N of M", by which references tell apart line numbers that restart."""
    reference_heading: str = ""
    """What stands over the references. It can name the one column that they define."""
    damaged: bool = False
    """The conversion visibly garbled it, so a figure that differs is checked against the original first."""

    def column(self, name: str) -> Column | None:
        return next((column for column in self.columns if column.name == name), None)

    def heading(self, name: str) -> str:
        column = self.column(name)
        return column.heading if column else ""


@dataclass(frozen=True, slots=True)
class Note:
    """A paragraph under a table. `mark` is what cites it: `1`, `a`, `*`, or nothing."""

    mark: str
    text: str
    source: Source


@dataclass(frozen=True, slots=True)
class Heading:
    text: str
    source: Source


@dataclass(frozen=True, slots=True)
class Exhibit:
    name: str
    title: str
    tables: tuple[Table, ...]
    notes: tuple[Note, ...] = ()
    headings: tuple[Heading, ...] = ()
    """Every line printed above its tables."""
    name_basis: str | None = None
    """How the name was worked out, where it is not printed."""
    scale: str | None = None
    """`thousands` or `millions`, where the headings say so. Values are never scaled."""

    @property
    def rows(self) -> Iterator[Row]:
        return (row for table in self.tables for row in table.rows)

    @property
    def cells(self) -> Iterator[Cell]:
        return (cell for row in self.rows for cell in row.cells)


@dataclass(frozen=True, slots=True)
class Identity:
    """Whose filing it is, and for when. None where the headings do not say."""

    utility: str | None = None
    tariff: str | None = None
    rate_year: int | None = None
    """The calendar year in which the rates take effect."""
    data_year: int | None = None
    basis: str | None = None
    """`estimate` or `actual`."""
    dockets: tuple[str, ...] = ()
    rate_period: str | None = None
    former_names: tuple[str, ...] = ()
    filed_on: str | None = None
    """An ISO date, as is `effective_on`."""
    effective_on: str | None = None


@dataclass(frozen=True)
class Filing:
    path: str
    sha256: str
    format: str
    """`text`, `pdf`, `workbook` or `model`."""
    identity: Identity
    exhibits: tuple[Exhibit, ...]
    findings: tuple[Finding, ...] = ()
    """What reading it turned up, such as a page that could not be read."""
    native: Mapping[Address, Expr | str] = field(default_factory=dict)
    """A workbook's own formulas over the filing's cells, or the reason that one cannot be followed."""

    @cached_property
    def live_exhibits(self) -> frozenset[str]:
        """Those that the workbook calculates. A stray formula among pasted values does not make one."""
        formulas = Counter(self.cells[address].exhibit for address in self.native)
        return frozenset(e.name for e in self.exhibits if 10 * formulas[e.name] > sum(1 for _ in e.cells))

    @cached_property
    def cells(self) -> Mapping[Address, Cell]:
        """Every figure, in reading order."""
        return {cell.address: cell for exhibit in self.exhibits for cell in exhibit.cells}

    @cached_property
    def _exhibits(self) -> Mapping[str, Exhibit]:
        return {exhibit.name: exhibit for exhibit in self.exhibits}

    @property
    def tables(self) -> Iterator[tuple[Exhibit, Table]]:
        return ((exhibit, table) for exhibit in self.exhibits for table in exhibit.tables)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What could not be read."""
        return tuple(finding.message for finding in self.findings if finding.kind is Kind.CONVERSION)

    def with_cells(self, changes: Mapping[Address, Cell]) -> "Filing":
        """A copy in which these cells replace those at their addresses."""

        def table_with(table: Table) -> Table:
            rows = (replace(row, cells=tuple(changes.get(c.address, c) for c in row.cells)) for row in table.rows)
            return replace(table, rows=tuple(rows))

        touched = {cell.exhibit for cell in changes.values()}
        exhibits = (
            replace(e, tables=tuple(map(table_with, e.tables))) if e.name in touched else e for e in self.exhibits
        )
        return replace(self, exhibits=tuple(exhibits))

    def doubt_about(self, *cells: Cell) -> str | None:
        """Why our own reading of these figures may be what is wrong, if it may."""
        unverified = [cell for cell in cells if not cell.verified]
        if any(cell.source.reader == "ocr" for cell in unverified):
            return "it was read from a scan"
        if any(cell.repair or self.table_of(cell).damaged for cell in unverified):
            return "the table was damaged in conversion"
        return None

    def heading_of(self, cell: Cell) -> str:
        return self.table_of(cell).heading(cell.column)

    def exhibit_of(self, cell: Cell) -> Exhibit:
        return self._exhibits[cell.exhibit]

    def table_of(self, cell: Cell) -> Table:
        return self.exhibit_of(cell).tables[cell.table - 1]

    def row_of(self, cell: Cell) -> Row:
        return self.table_of(cell).rows[cell.row - 1]
