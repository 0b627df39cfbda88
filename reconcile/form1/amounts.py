"""Figures by page, line and column, and the amount that a citation comes to among them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import NamedTuple

from ...model.intervals import Interval
from .citations import BadCitation, Citation, Term, Terms
from .linemap import Schedule, Slot, first_page, is_page, is_total, line_order, schedule_at


class Place(NamedTuple):
    page: str
    """The first page of its schedule, with `.1` on a continuation page."""
    line: str
    """Empty where there is none, as is `column`."""
    column: str

    def __str__(self) -> str:
        return f"{self.page}:{self.line}{self.column}".rstrip(":")


class Amount(NamedTuple):
    value: Decimal | None
    """None where the form is blank."""
    places: int = 0

    @property
    def interval(self) -> Interval:
        return Interval.exactly(Decimal(0)) if self.value is None else Interval.shown_as(self.value, self.places)


BLANK = Amount(None)


class Item(NamedTuple):
    """A figure on a list of the filer's own."""

    place: Place
    label: str
    amount: Amount


@dataclass(frozen=True)
class Figures:
    fixed: Mapping[Place, Amount]
    items: tuple[Item, ...] = ()
    whole: bool = False
    """The entire form was read, so that a place with no figure is blank, and not merely missing."""
    systems: Mapping[str, str] = field(default_factory=dict)
    """The transmission system that each copy of a peak-load page is for, where there are several."""

    def items_at(self, page: str, column: str | None = None) -> list[Item]:
        """A list's figures, those on its continuation pages too."""
        first = first_page(page).partition(".")[0]
        return [
            item
            for item in self.items
            if item.place.page.partition(".")[0] == first and column in (None, item.place.column)
        ]


@dataclass(frozen=True, slots=True)
class Total:
    """What a citation comes to."""

    value: Decimal | None
    """None where every place is blank or missing."""
    interval: Interval
    label: str
    missing: tuple[Place, ...] = ()
    """The places that the source does not hold, which are left out. Each has its page as cited."""


def places_of(term: Term, year: int | None) -> list[tuple[int, Place]]:
    """Each place that `term` takes in, with its sign. Raises BadCitation if the form has no such place."""
    page = first_page(term.page, term.line)
    schedule = schedule_at(page, year)
    if schedule is None:
        if not is_page(page.partition(".")[0]):
            raise BadCitation(f"Form 1 has no page {term.page}.")
        return [(term.sign, Place(page, line, term.column or "")) for line in _numbered(term)]
    column = term.column or schedule.main_column(term.line) or ""
    if column not in schedule.by_column:
        holds = f"holds “{schedule.columns[column]}”, not amounts" if column in schedule.columns else "does not exist"
        raise BadCitation(f"Column {column} of Form 1 page {term.page} {holds}.")
    if term.line is None:
        return [(term.sign, Place(page, schedule.total_line(column) or "", column))]
    if "." in page and schedule.is_list:
        return [(term.sign, Place(page, line, column)) for line in _numbered(term)]
    if term.last is None:
        _require(schedule, term, term.line)
        return [(term.sign, Place(page, term.line, column))]
    return [(term.sign * sign, Place(page, line, column)) for sign, line in _span(schedule, term, column)]


def with_amounts(citation: Citation, year: int | None) -> Citation:
    """The citation less any heading that it lists beside real lines, as in `227.6.c & 16.c`."""

    def is_empty(term: Term) -> bool:
        schedule = schedule_at(first_page(term.page, term.line), year)
        if schedule is None or term.last or term.line not in schedule.lines or term.column not in schedule.by_column:
            return False
        return (term.line, term.column) not in schedule.fixed and not schedule.on_list(term.line or "")

    return replace(citation, terms=tuple(term for term in citation.terms if not is_empty(term)) or citation.terms)


def _numbered(term: Term) -> list[str]:
    if term.line is None or term.last is None:
        return [term.line or ""]
    return [str(line) for line in range(line_order(term.line)[0], line_order(term.last)[0] + 1)]


def _require(schedule: Schedule, term: Term, line: str) -> None:
    """Any column of a line will do: filers fill in places that the taxonomy lacks, such as 400:17b."""
    if any((line, column) in schedule.fixed for column in schedule.by_column) or schedule.on_list(line):
        return
    if line not in schedule.lines:
        raise BadCitation(f"Form 1 page {term.page} has no line {line}.")
    raise BadCitation(f"Line {line} of Form 1 page {term.page} is a heading, “{schedule.lines[line]}”, with no amount.")


def _span(schedule: Schedule, term: Term, column: str) -> list[tuple[int, str]]:
    """A range is added as the form adds it: a "(Less)" line is deducted, and a subtotal not counted again."""
    first, last = term.line or "0", term.last or "0"
    if schedule.on_list(first) or schedule.on_list(last):
        return [(1, line) for line in _numbered(term)]
    for end in (first, last):
        if end not in schedule.lines and line_order(end) > max(map(line_order, schedule.lines)):
            raise BadCitation(f"Form 1 page {term.page} has no line {end}.")
    inside = [
        line
        for line in schedule.lines
        if line_order(first) <= line_order(line) <= line_order(last) and (line, column) in schedule.fixed
    ]
    if not inside:
        raise BadCitation(f"Form 1 page {term.page} has no amounts on lines {first} to {last}.")
    members = [line for line in inside if not _totals_part_of(schedule, line, inside)]
    return [(-1 if "(less)" in schedule.lines[line].lower() else 1, line) for line in members]


def _totals_part_of(schedule: Schedule, line: str, inside: list[str]) -> bool:
    """Whether `line` is a subtotal of lines that the range already has."""
    label = schedule.lines[line]
    if not is_total(label) or line == inside[0]:
        return False
    named = re.search(r"(?i)\blines? (\d.*)", label)
    if named is None:
        return True
    numbers = [line_order(number) for number in re.findall(r"\d+(?:\.\d+)?", named[1])]
    return max(numbers) >= line_order(inside[0])


def add_up(terms: Terms, figures: Figures, year: int | None) -> Total:
    """The cited amount. Raises BadCitation if the form has no such place."""
    found: list[tuple[int, Amount]] = []
    missing: list[Place] = []
    for term in terms:
        places = places_of(term, year)
        as_typed = Place(places[0][1].page, f"{term.line}-{term.last}", places[0][1].column)
        for sign, place in [(term.sign, as_typed)] if as_typed in figures.fixed else places:
            amount = _amount_at(place, figures, year, line_cited=term.line is not None)
            if amount is None:
                missing.append(place._replace(page=term.page))
            elif term.last and _is_transfer_credit(place, year) and amount.value:
                found.append((sign, amount._replace(value=abs(amount.value))))
            else:
                found.append((sign, amount))
    values = [sign * amount.value for sign, amount in found if amount.value is not None]
    return Total(
        sum(values, Decimal(0)) if values else None,
        Interval.total(amount.interval if sign > 0 else -amount.interval for sign, amount in found),
        label_of(terms, figures, year),
        tuple(missing),
    )


def _is_transfer_credit(place: Place, year: int | None) -> bool:
    """Account 922 always reduces the total, though some filers enter it as positive and some as negative."""
    schedule = schedule_at(place.page, year)
    return schedule is not None and "922" in schedule.accounts(place.line)


def _amount_at(place: Place, figures: Figures, year: int | None, *, line_cited: bool) -> Amount | None:
    if not line_cited and (unnumbered := figures.fixed.get(place._replace(line=""))):
        return unnumbered
    if place in figures.fixed:
        return figures.fixed[place]
    if item := _item_at(place, figures):
        return item.amount
    schedule = schedule_at(place.page, year)
    slot = schedule.fixed.get((place.line, place.column)) if schedule else None
    return BLANK if figures.whole and slot and slot.concept and "." not in place.page else None


def _item_at(place: Place, figures: Figures) -> Item | None:
    return next((item for item in figures.items if place.line and item.place == place), None)


def label_of(terms: Terms, figures: Figures, year: int | None) -> str:
    """What Form 1 calls the cited lines and, where they share one, their column."""
    names: list[str] = []
    columns: set[str] = set()
    for term in terms:
        places = [place for _, place in places_of(term, year)]
        schedule = schedule_at(places[0].page, year)
        ends = [_line_label(place, schedule, figures) for place in dict.fromkeys([places[0], places[-1]])]
        system = figures.systems.get(places[0].page)
        name = " through ".join(filter(None, ends)) + (f" ({system})" if system else "")
        names.append(f"less {name}" if term.sign < 0 else name)
        columns.add(schedule.columns.get(places[0].column, "") if schedule else "")
    column = columns.pop() if len(columns) == 1 else ""
    return ": ".join(filter(None, ["; ".join(dict.fromkeys(filter(None, names))), column]))


def _line_label(place: Place, schedule: Schedule | None, figures: Figures) -> str:
    if place not in figures.fixed and (item := _item_at(place, figures)):
        return item.label
    if schedule is None or ("." in place.page and schedule.is_list):
        return ""
    return short_label(schedule.lines.get(place.line, ""))


def short_label(label: str) -> str:
    """A line's label without its instruction to the filer: `(Enter Total of lines 48 thru 57)`."""
    return re.sub(r"(?i) *\((?:enter |transcribe |total |lines? |see |provide )[^)]*\)?", "", label).strip()


def slot_of(term: Term, year: int | None) -> Slot | None:
    """The first place that `term` names, or for a list one like it, if the map has it."""
    schedule = schedule_at(first_page(term.page, term.line), year)
    if schedule is None:
        return None
    column = term.column or schedule.main_column(term.line) or ""
    return schedule.fixed.get((term.line or "", column)) or schedule.by_column.get(column)


def is_on_list(term: Term, year: int | None) -> bool:
    """Whether `term` leaves open which figure it means, or names a line that differs from filer to filer."""
    schedule = schedule_at(first_page(term.page, term.line), year)
    if term.line is None or schedule is None:
        return True
    return schedule.on_list(term.line) or (schedule.is_list and "." in term.page)
