"""Whether a printed figure is a Form 1 amount, allowing for rounding, units and conventions of sign."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from ...model.figures import write_figure
from ...model.filing import Cell
from ...model.intervals import Interval, round_to
from ...model.slips import one_slip_away
from .amounts import Figures, Place, Total, add_up, is_on_list, label_of, short_label, slot_of
from .citations import BadCitation, Term, Terms, is_absolute, write_terms
from .cited import Cited, beginning_and_end
from .form import Form1
from .linemap import Unit, first_page, schedule_at

_SCALES = {"thousands": Decimal(1000), "millions": Decimal(1_000_000)}
_SIGN_WORDS = re.compile(
    r"(?i)\b(?:neg\w*|positive|less|minus|deduct\w*|credits?|cr|contra|remov\w*|exclu\w*|adjust\w*|offsets?"
    r"|reduc\w*|elimin\w*|dividends?|retirements?|accum\w* (?:prov|depr|amort)\w*)\b|\(-\)|^-"
)
_NEIGHBOURS = 3
# A figure with fewer digits than this matches something on a long page by chance.
_TELLING_DIGITS = 4


@dataclass(frozen=True, slots=True)
class Match:
    cell: Cell
    total: Total
    remark: str = ""


def written(value: Decimal) -> str:
    exponent = value.normalize().as_tuple().exponent
    return write_figure(value, min(max(-exponent, 0), 4) if isinstance(exponent, int) else 0)


def is_telling(cell: Cell) -> bool:
    return cell.value is not None and len(cell.value.as_tuple().digits) >= _TELLING_DIGITS


def context_of(cited: Cited, cell: Cell) -> str:
    return " ".join([cell.label, cited.heading(cell), cited.citation.rest, cited.row.section])


@dataclass(frozen=True)
class Matcher:
    """Sets one citation's figures beside one source of Form 1 amounts."""

    cited: Cited
    figures: Figures
    year: int | None
    any_sign: bool = False

    def total(self, terms: Terms) -> Total | None:
        """The cited amount; for both ends of the year, their average. None if the form has no such place."""
        try:
            total = add_up(terms, self.figures, self.year)
        except BadCitation:
            return None
        if not beginning_and_end(terms, self.year):
            return total
        value = None if total.value is None else total.value / 2
        label = f"{total.label}: average of the beginning and end of the year"
        return Total(value, total.interval / Interval.exactly(Decimal(2)), label, total.missing)

    def scale(self, cell: Cell) -> Decimal:
        """Form 1's units in one of the figure's: an exhibit may be in thousands, or in kWh against MWh."""
        slot = slot_of(self.cited.citation.terms[0], self.year)
        words = f"{cell.label} {self.cited.heading(cell)}"
        if slot and slot.unit == Unit.MEGAWATTS:
            in_kilowatts = re.search(r"(?i)\bkwh?\b", words) and not re.search(r"(?i)\bmwh?\b|\b000s?\b", words)
            return Decimal("0.001") if in_kilowatts else Decimal(1)
        if slot and slot.unit == Unit.NUMBER:
            return Decimal(1)
        if re.search(r"(?i)\$ ?000|\(000'?s?\)|in thousands", words):
            return _SCALES["thousands"]
        return _SCALES.get(self.cited.exhibit.scale or "", Decimal(1))

    def sign_is_free(self, cell: Cell) -> bool:
        """Whether the filing or the form gives a reason for the two to differ in sign."""
        term = self.cited.citation.terms[0]
        slot, schedule = slot_of(term, self.year), schedule_at(term.page, self.year)
        label = schedule.lines.get(term.line or "", "") if schedule else ""
        words = context_of(self.cited, cell)
        deducted = (cell.value or 0) < 0 and (slot is None or slot.unit == Unit.CREDIT)
        marked = _SIGN_WORDS.search(words) or is_absolute(words) or re.search(r"\(Less\)|Dividends", label)
        return self.any_sign or deducted or bool(marked) or is_on_list(term, self.year)

    def has_size(self, cell: Cell, amount: Interval) -> bool:
        shown = cell.interval
        return shown is not None and abs(shown * Interval.exactly(self.scale(cell))).meets(abs(amount))

    def expected(self, cell: Cell, total: Total) -> Decimal:
        """What the figure would be if it tied."""
        value = round_to((total.value or Decimal(0)) / self.scale(cell), cell.figure.places)
        return -value if _opposite(cell, value) and self.sign_is_free(cell) else value

    def _match(self, cell: Cell, total: Total, remark: str = "") -> Match | None:
        if not self.has_size(cell, total.interval) or (total.missing and not total.value):
            return None
        if _opposite(cell, total.value):
            if not self.sign_is_free(cell):
                return None
            remark = f"{remark} The size ties; the filing shows it with the other sign.".strip()
        return Match(cell, total, remark)

    def at(self, terms: Terms, remark: str = "") -> Match | None:
        """The first of the candidate figures that is the cited amount."""
        matches = (
            self._match(cell, total, remark)
            for each in self._each_system(terms)
            if (total := self.total(each))
            for cell in self.cited.cells
            if cell.value or cell is self.cited.cell
        )
        return next(filter(None, matches), None)

    def in_any_column(self, terms: Terms) -> Match | None:
        """`FF1 at 112:29` names no column, and may mean either end of the year."""
        schedule = schedule_at(terms[0].page, self.year)
        if schedule is None or any(term.column or not term.line for term in terms):
            return None
        each = (tuple(replace(term, column=column) for term in terms) for column in schedule.by_column)
        matches = (self.at(t, f"The citation names no column; it ties at {write_terms(t)}.") for t in each)
        return next((match for match in matches if match and match.total.value), None)

    def _each_system(self, terms: Terms) -> Iterator[Terms]:
        yield terms
        page = first_page(terms[0].page, terms[0].line)
        for copy in self.figures.systems:
            if copy.startswith(f"{page}."):
                yield tuple(replace(term, page=copy) for term in terms)

    def on_page(self, terms: Terms) -> Match | None:
        """Where the citation leaves the line open, any figure in its column may be the one meant."""
        for term in terms:
            schedule = schedule_at(term.page, self.year)
            if is_on_list(term, self.year) or (schedule and schedule.is_list):
                for place, label, total in self._column(term):
                    where = f"line {place.line} of " if place.line and not self.figures.whole else ""
                    remark = f"Found at {where}page {term.page}, column {place.column or '?'}" + (
                        f": “{label}”." if label else "."
                    )
                    matches = (self._match(cell, total, remark) for cell in self.cited.cells if is_telling(cell))
                    if match := next(filter(None, matches), None):
                        return match
        return None

    def _column(self, term: Term) -> Iterator[tuple[Place, str, Total]]:
        page = first_page(term.page, term.line).partition(".")[0]
        schedule = schedule_at(page, self.year)
        if term.line is None or "." in term.page or schedule is None or schedule.on_list(term.line):
            for place, amount in self.figures.fixed.items():
                if place.page.partition(".")[0] == page and term.column in (None, place.column):
                    label = short_label(schedule.lines.get(place.line, "")) if schedule else ""
                    yield place, label, Total(amount.value, amount.interval, label)
        for place, label, amount in self.figures.items_at(page, term.column):
            yield place, label, Total(amount.value, amount.interval, label)

    def hint(self, cell: Cell, terms: Terms, total: Total, form1: Form1 | None) -> str | None:
        """What a figure that differs does match, if anything near does."""
        if self.has_size(cell, total.interval):
            return "The size is the same, but the sign is not, and nothing on the row calls for that."
        if is_telling(cell):
            for where, figures, year, moved in self._elsewhere(terms, form1):
                other = replace(self, figures=figures, year=year).total(moved)
                if other and other.value and not other.missing and self.has_size(cell, other.interval):
                    return f"It matches {where}."
        slipped = is_slip(cell, self.expected(cell, total))
        return "One digit differs, or two are transposed, as in a keying slip." if slipped else None

    def _elsewhere(self, terms: Terms, form1: Form1 | None) -> Iterator[tuple[str, Figures, int | None, Terms]]:
        others = form1.others if form1 else ()
        for other in others:
            if other.year == self.year:
                yield f"the earlier submission of {other.published[:10]}", other.figures, other.year, terms
        for kind, moved in self._nearby(terms):
            try:
                label = label_of(moved, self.figures, self.year)
            except BadCitation:
                continue
            yield f"{kind}, {moved[0]} (“{label}”)", self.figures, self.year, moved
        for other in others:
            if other.year != self.year:
                yield f"the same place in the Form 1 for {other.year}", other.figures, other.year, terms

    def _nearby(self, terms: Terms) -> Iterator[tuple[str, Terms]]:
        term = terms[0]
        schedule, slot = schedule_at(term.page, self.year), slot_of(term, self.year)
        if schedule is None or slot is None or any(first_page(t.page) != first_page(term.page) for t in terms):
            return
        for column in sorted(schedule.by_column.keys() - {slot.column}):
            moved = tuple(replace(t, column=column) for t in terms)
            other = slot_of(moved[0], self.year)
            yield ("the other year" if other and other.years_back != slot.years_back else "another column", moved)
        lines = [line for line in schedule.lines if (line, slot.column) in schedule.fixed]
        if len(terms) == 1 and not term.last and term.line in lines:
            at = lines.index(term.line)
            for line in sorted(
                lines[max(at - _NEIGHBOURS, 0) : at + _NEIGHBOURS + 1], key=lambda n: abs(lines.index(n) - at)
            )[1:]:
                yield "a neighbouring line", (replace(term, line=line, column=slot.column),)


def _opposite(cell: Cell, value: Decimal | None) -> bool:
    return (cell.value or 0) * (value or 0) < 0


def is_slip(cell: Cell, size: Decimal) -> bool:
    """Whether the figure is `size` with a slip of the keyboard."""
    return is_telling(cell) and one_slip_away(cell, Interval.exactly(size.copy_sign(cell.value or 0))) is not None
