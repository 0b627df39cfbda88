"""Tells when a filing never claimed that a figure is the whole of the Form 1 amount that it cites."""

import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

from ...model.filing import Cell, Identity
from .amounts import Total, is_on_list
from .citations import Terms, write_terms
from .cited import Cited, beginning_and_end, note_marks
from .linemap import schedule_at
from .matching import is_slip

# What a reference can hold beside its citation without naming another source.
_ASIDES = re.compile(
    r"(?i)\bnotes? +(?:\w{1,2}\b(?: *(?:,|&|and) *)?)+"
    r"|\b(?:enter|as|a|neg\w*|positive|number|credit|abs\w*|value"
    r"|see|per|from|source|ferc|form|no|ff1|at|eoy|boy|input"
    r"|end|beginning|of|year|current|balance|total|electric|actuals?|(?:19|20)\d\d)\b|/ ?2\b|^\W*\w\W*$"
)
_AVERAGE = re.compile(r"(?i)\b(?:average|avg|13.?(?:month|mo)\b)(?!\.? (?:number|no|count|cust))")
_TWO_POINT = re.compile(r"(?i)(?:beg|boy).*(?:end|eoy)|simple|(?:two|2).?point|/ ?2\b")
_LIMITING = re.compile(
    r"(?i)\b(?:exclud\w*|excl|net of|other than|portion|share of|only|adjusted|allocated"
    r"|district|division|zone|jurisdictional|company records)\b"
)
_LIMITING_NOTE = re.compile(rf"{_LIMITING.pattern}|\b(?:less|except|adjust\w*|remov\w*|average|related)\b")
_NOT_ACTUAL = re.compile(r"(?i)\b(?:projected|forecast\w*|budget\w*|prior year(?:'s)? (?:ferc|form|ff1))\b")


class Parts:
    def __init__(self, identity: Identity, found: Sequence[Cited], year: int | None) -> None:
        self._year = year
        self._district = re.search(r"(?i)district|division|zone", identity.tariff or "") and identity.tariff
        self._rows: defaultdict[tuple[str, str], list[Cell]] = defaultdict(list)
        for cited in found:
            self._rows[cited.exhibit.name, write_terms(cited.citation.terms)].append(cited.cell)

    def why(self, cited: Cited, terms: Terms, total: Total | None) -> str | None:
        """What makes the figure a part, as a phrase; None if it should be the whole."""
        cell, rest = cited.cell, cited.citation.rest
        words = f"{cell.label} {cited.heading(cell)}"
        label = total.label.lower() if total else ""
        both_ends = beginning_and_end(terms, self._year)
        if re.search(r"\w", _ASIDES.sub("", _AVERAGE.sub("", rest) if both_ends else rest)):
            return f"the reference adds “{' '.join(rest.split()).strip(',;& ')}”"
        averaged = both_ends or (_AVERAGE.search(words) and not _AVERAGE.search(label) and "avg" not in label)
        if averaged and not (both_ends and _TWO_POINT.search(f"{words} {rest}")):
            return "it is an average over the year, and Form 1 has only the year's ends"
        if any(is_on_list(term, self._year) and not term.line for term in terms):
            return "the citation names no line"
        if (limit := _LIMITING.search(words)) and limit[0].lower() not in label:
            return f"it is described as “{cell.label if limit[0] in cell.label else cited.heading(cell)}”"
        schedule = schedule_at(terms[0].page, self._year)
        if self._district and schedule and schedule.is_by_system:
            return f"the filing is for the {self._district} alone"
        return self._by_note(cited) or self._shared(cited, total)

    def _by_note(self, cited: Cited) -> str | None:
        marks = note_marks(f"{cited.row.label} {cited.row.reference}")
        notes = (note for note in cited.exhibit.notes if note.mark in marks and _LIMITING_NOTE.search(note.text))
        return next((f"note {note.mark} qualifies it" for note in notes), None)

    def _shared(self, cited: Cited, total: Total | None) -> str | None:
        """Rows for different things that cite one line divide it between them."""
        cell = cited.cell
        rows = self._rows[cited.exhibit.name, write_terms(cited.citation.terms)]
        size, whole = abs(cell.value or Decimal(0)), abs((total and total.value) or Decimal(0))
        if size < whole and not is_slip(cell, whole) and any(other.label != cell.label for other in rows):
            return "other rows draw on the same line"
        return None

    def other_year(self, cited: Cited) -> str | None:
        """Why the figure is not of the year that the Form 1 reports, if the filing says that it is not."""
        heading, rest = cited.heading(cited.cell), cited.citation.rest
        if stated := _NOT_ACTUAL.search(f"{cited.cell.label} {heading} {cited.text}"):
            return f"The figure is marked “{stated[0]}”, so this Form 1 need not show it."
        years = {int(year) for year in re.findall(r"\b20\d\d\b", f"{heading} {rest}")}
        if self._year and years and self._year not in years and not re.search(r"(?i)beg|prior|dec", heading):
            return f"The figure is for {max(years)}, and the Form 1 for {self._year}."
        return None
