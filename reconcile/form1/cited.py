"""Finds a filing's Form 1 citations, and works out which figure each one is for."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ...model.filing import Cell, Exhibit, Filing, Row, Table
from .amounts import slot_of, with_amounts
from .citations import Citation, Terms, find_citation
from .linemap import first_page, is_total

_FORM = re.compile(r"(?i)\b(?:ff ?-?1|form (?:no\.? ?)?1)(?!\d)")
_NOT_FIGURES = re.compile(r"(?i)\b(?:ref|page|source|cit|diff|var)")
_TAG = re.compile(
    r"(?i)(?:^|(?<=,))\s*(?:col(?:umn)?s?\.? *)?"
    r"(\(?[a-z]\)?(?: *(?:,|&|and) *\(?[a-z]\)?)*)( totals?)? *:(?!\d)"
)
_NOTE_MARKS = re.compile(r"(?i)\bnotes? +((?:\w{1,2}\b(?: *(?:,|&|and) *)?)+)")
_BEGINNING = re.compile(r"(?i)\b(?:beg(?:inning|\.)?|boy|opening|start|prior|previous)\b")
_END = re.compile(r"(?i)\b(?:end(?:ing)?|eoy|closing|current)\b")
_AVERAGE = re.compile(r"(?i)\b(?:average|avg)\b")
_MONTHS_IN_A_YEAR = 12


@dataclass(frozen=True, slots=True)
class Cited:
    """A citation with the figure that it is for."""

    cells: tuple[Cell, ...]
    """The figure; or, where the layout does not settle which it is, each that it may be, likeliest first."""
    text: str
    citation: Citation
    exhibit: Exhibit
    table: Table
    row: Row
    doubt: str | None = None
    """Why the citation may not be meant for this figure, so that a mismatch proves nothing."""
    lost: bool = False
    """The cited figure is missing, and `cells` holds one computed from it."""

    @property
    def cell(self) -> Cell:
        return self.cells[0]

    def heading(self, cell: Cell) -> str:
        return self.table.heading(cell.column)


def is_form1_heading(heading: str) -> bool:
    """Whether a column is headed as holding Form 1's figures, and not references to it or differences."""
    return bool(_FORM.search(heading)) and not _NOT_FIGURES.search(heading)


def is_factor(cell: Cell) -> bool:
    """Form 1 has no percentages; an allocator is also printed as 0.94217."""
    value = cell.value
    return cell.figure.percent or (value is not None and 0 < abs(value) < 2 and cell.figure.places >= 3)


def years_back_of(heading: str) -> int | None:
    """1 for a column headed as the beginning of the year, 0 for one headed as its end."""
    return 1 if _BEGINNING.search(heading) else 0 if _END.search(heading) else None


def note_marks(text: str) -> list[str]:
    return [mark for marks in _NOTE_MARKS.findall(text) for mark in re.findall(r"\b\w{1,2}\b", marks)]


def find_cited(filing: Filing) -> list[Cited]:
    """Every citation that has a figure, in reading order."""
    found: list[Cited] = []
    for exhibit in filing.exhibits:
        lines = frozenset(row.line for row in exhibit.rows if row.line)
        for table in exhibit.tables:
            finder = _Finder(exhibit, table, lines, filing.identity.data_year)
            in_rows = [cited for row in table.rows if row.cells for cited in finder.in_row(row)]
            first: dict[str, Cited] = {}
            for cited in (*in_rows, *finder.in_headings()):
                if not any(cell.address in first for cell in cited.cells):
                    first[cited.cell.address] = cited
            found += sorted(first.values(), key=lambda cited: cited.row.number)
    return found


@dataclass(frozen=True)
class _Finder:
    exhibit: Exhibit
    table: Table
    lines: frozenset[str]
    year: int | None

    def _find(self, text: str) -> Citation | None:
        citation = find_citation(text, self.lines)
        return citation and with_amounts(citation, self.year)

    def in_row(self, row: Row) -> list[Cited]:
        return (
            self._in_reference(row, row.reference) or self._in_texts(row) or self._in_label(row) or self._in_notes(row)
        )

    def _in_reference(self, row: Row, reference: str) -> list[Cited]:
        clauses = [clause.strip() for clause in reference.split(";")]
        if not any(map(self._find, clauses)):
            return []
        if any(map(_TAG.match, clauses)):
            return [cited for clause in clauses for cited in self._tagged(row, clause)]
        clauses = [clause for clause in clauses if _NOTE_MARKS.sub("", clause).strip("() ,.")]
        amounts = [cell for cell in row.cells if not is_factor(cell)]
        if len(clauses) == 1 or len(self._pool(row)) > _MONTHS_IN_A_YEAR or self._is_lost(row):
            return self._whole_row(row, reference)
        columns = [cell.column for cell in amounts] if len(amounts) == len(clauses) else self._amount_columns()
        if len(columns) < len(clauses):
            return self._whole_row(row, reference)
        return [
            Cited((cell,), clause, citation, self.exhibit, self.table, row)
            for clause, column in zip(clauses, columns, strict=False)
            if (citation := self._find(clause)) and (cell := row.cell(column))
        ]

    def _amount_columns(self) -> list[str]:
        used = {cell.column for row in self.table.rows for cell in row.cells if not is_factor(cell)}
        return [column.name for column in self.table.columns if column.name in used]

    def _tagged(self, row: Row, clause: str) -> Iterator[Cited]:
        """`a: FF1 at 304:b`, and `Cols. a & b totals: FF1 at 304:43b & c`, which is for the total below."""
        _, *parts = _TAG.split(clause)
        for letters, of_total, text in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
            below = self.table.rows[row.number - 1 :]
            totals = (other for other in below if other.cells and (not other.label or is_total(other.label)))
            target = next(totals, None) if of_total else row
            columns = re.findall(r"\b[a-z]\b", letters.lower())
            cells = [cell for cell in target.cells if cell.column.lower() in columns] if target else []
            if target and cells and (citation := self._find(text)):
                yield from self._assigned(
                    Cited(tuple(cells), text.strip(" ,"), citation, self.exhibit, self.table, target)
                )

    def _in_texts(self, row: Row) -> list[Cited]:
        """Citations in columns of their own. Where there are several, each is beside its figure."""
        citing = [name for name, text in row.texts.items() if self._find(text)]
        if len(citing) < 2:
            return self._in_reference(row, row.texts[citing[0]]) if citing else []
        names = [column.name for column in self.table.columns if column.name in citing or row.cell(column.name)]
        step = 1 if names[0] in citing else -1
        beside = {names[n]: row.cell(names[n + step]) for n in range(len(names)) if 0 <= n + step < len(names)}
        return [
            Cited((cell,), row.texts[name], citation, self.exhibit, self.table, row)
            for name in citing
            if (cell := beside.get(name)) and (citation := self._find(row.texts[name]))
        ]

    def _in_label(self, row: Row) -> list[Cited]:
        """`Preferred Dividends (118.29c)`"""
        if not self._find(row.label):
            return []
        for text in re.findall(r"\(((?:[^()]|\([a-z]\))*)\)", row.label):
            if found := self._whole_row(row, text):
                return found
        named = _FORM.search(row.label)
        return [replace(c, citation=replace(c.citation, rest="")) for c in self._whole_row(row, row.label) if named]

    def _in_notes(self, row: Row) -> list[Cited]:
        marks = note_marks(f"{row.label} {row.reference}")
        doubt = "It is cited in a note, which may cover more than this figure."
        return [
            replace(
                cited, text=f"Note {note.mark}: {note.text}", doubt=doubt, citation=replace(cited.citation, rest="")
            )
            for note in self.exhibit.notes
            if note.mark in marks and _FORM.search(note.text)
            for cited in self._whole_row(row, note.text)
        ][:1]

    def in_headings(self) -> Iterator[Cited]:
        """A citation over a column, in its heading or in a row of no figures, is for one figure under it."""
        heads = [(0, column.name, f"{column.heading} {column.formula or ''}") for column in self.table.columns]
        heads += [(row.number, *text) for row in self.table.rows if not row.cells for text in row.texts.items()]
        for above, name, text in heads:
            citation = self._find(text)
            rows = self.table.rows[above:] if citation else ()
            under = [(row, cell) for row in rows if (cell := row.cell(name)) and not is_factor(cell)]
            if citation and under:
                yield self._under_heading(text.strip(), replace(citation, rest=""), under)

    def _under_heading(self, text: str, citation: Citation, under: Sequence[tuple[Row, Cell]]) -> Cited:
        slot = slot_of(citation.terms[0], self.year)
        decembers = [pair for pair in under if re.search(r"(?i)\bdec(?:ember)?\b|\b12/31\b", pair[0].label)]
        if slot and slot.is_balance and len(decembers) == 2:
            row, cell = decembers[0 if slot.years_back else 1]
            return Cited((cell,), text, citation, self.exhibit, self.table, row)
        ordered = sorted(under, key=lambda pair: (not is_total(pair[0].label), -pair[0].number))
        doubt = None if len(under) == 1 else "It is cited over the whole column, and no figure there matches."
        cells = tuple(cell for _, cell in ordered)
        return Cited(cells, text, citation, self.exhibit, self.table, ordered[0][0], doubt)

    def _whole_row(self, row: Row, text: str) -> list[Cited]:
        citation = self._find(text.replace(";", ","))
        amounts = [cell for cell in row.cells if not is_factor(cell)]
        if citation is None or not amounts:
            return []
        if self._is_lost(row):
            return [Cited((amounts[0],), text, citation, self.exhibit, self.table, row, lost=True)]
        return self._assigned(Cited(tuple(self._pool(row)), text, citation, self.exhibit, self.table, row))

    def _is_lost(self, row: Row) -> bool:
        """Whether the row's first amount already comes after an allocator, or out of a column's formula."""
        return not self._pool(row)

    def _pool(self, row: Row) -> list[Cell]:
        """The figures that a row's citation can be for: those that stand before any allocator."""
        named = [c for c in row.cells if is_form1_heading(self.table.heading(c.column)) and not is_factor(c)]
        pool: list[Cell] = []
        for cell in row.cells:
            column = self.table.column(cell.column)
            formula = (column.formula if column else None) or ""
            if is_factor(cell) or re.search(r"[*×/]| x ", formula):
                break
            if not formula or (column and "total" in column.heading.lower()) or not pool:
                pool.append(cell)
        return named or pool

    def _assigned(self, cited: Cited) -> list[Cited]:
        """Shares out a citation of several columns among the row's figures, and narrows each by date."""
        parts = _by_column(cited.citation.terms)
        slots = [slot_of(terms[0], self.year) for terms in parts]
        cells = [cell for cell in cited.cells if not _AVERAGE.search(cited.heading(cell))] or list(cited.cells)
        unlike = len({(slot.unit, slot.years_back) for slot in slots if slot}) > 1
        if len(parts) == 1 or len(cells) == 1 or not (unlike or len(parts) == len(cells)):
            parts, slots = [cited.citation.terms], slots[:1]
        shares = []
        for position, (terms, slot) in enumerate(zip(parts, slots, strict=True)):
            dated = self._dated(cells, slot.years_back) if slot else []
            own = dated or ([cells[position]] if 1 < len(parts) == len(cells) else cells)
            citation = cited.citation if len(parts) == 1 else Citation(terms, rest=cited.citation.rest)
            shares.append(replace(cited, cells=tuple(own), citation=citation))
        return shares if len({share.cell.address for share in shares}) == len(shares) else [cited]

    def _dated(self, cells: Sequence[Cell], years_back: int) -> list[Cell]:
        """The figures whose column is that of the year, or of the year before."""
        if len(cells) > _MONTHS_IN_A_YEAR:
            return [cells[0 if years_back else _MONTHS_IN_A_YEAR]]
        headings = [(cell, self.table.heading(cell.column)) for cell in cells]
        by_word = [cell for cell, heading in headings if years_back_of(heading) == years_back]
        year = str(self.year - years_back) if self.year else None
        return by_word or [cell for cell, heading in headings if year and year in heading]


def _by_column(terms: Terms) -> list[Terms]:
    """The citation split by column, if it names the same lines in each; otherwise the citation whole."""
    columns: dict[str | None, Terms] = {}
    for term in terms:
        columns[term.column] = (*columns.get(term.column, ()), term)
    lines = {tuple((first_page(t.page), t.line, t.last, t.sign) for t in part) for part in columns.values()}
    return list(columns.values()) if len(lines) == 1 else [terms]


def beginning_and_end(terms: Terms, year: int | None) -> bool:
    """Whether a citation names the same lines at both ends of the year, which stands for their average."""
    slots = [slot_of(part[0], year) for part in _by_column(terms)]
    return sorted(slot.years_back if slot and slot.is_balance else 2 for slot in slots) == [0, 1]
