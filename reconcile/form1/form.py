"""One respondent's Form 1 for one year, whatever it was read from."""

import json
import zlib
from dataclasses import dataclass
from decimal import Decimal

from ...model.errors import TieoutError
from .amounts import Amount, Figures, Item, Place, add_up, places_of, with_amounts
from .citations import BadCitation, Terms, is_absolute, parse_citation
from .linemap import schedule_at

STORED_VERSION = 1


@dataclass(frozen=True, slots=True)
class Answer:
    citation: str
    """As it was typed."""
    label: str
    value: Decimal | None
    reason: str | None = None
    """Why there is no value, or a caveat on it."""


@dataclass(frozen=True)
class Form1:
    path: str
    format: str
    """`xbrl`, `pdf` or `sheet`."""
    figures: Figures
    respondent: str | None = None
    year: int | None = None
    company_id: str | None = None
    """FERC's identifier, such as `C000615`."""
    former_name: str | None = None
    published: str = ""
    """An ISO time that orders a year's submissions: that of FERC's feed, else the report's own date."""
    warnings: tuple[str, ...] = ()
    others: tuple["Form1", ...] = ()
    """The respondent's earlier submissions and the years either side, where the source had them."""

    def look_up(self, typed: str) -> Answer:
        """The amount at a citation such as `207:58g`. Raises BadCitation if the form has no such place."""
        citation = with_amounts(parse_citation(typed), self.year)
        try:
            total = add_up(citation.terms, self.figures, self.year)
        except BadCitation as error:
            raise BadCitation(f"{typed}: {error}") from None
        # Lines such as 93.1 are nearly always blank, and people who type a range leave them out.
        in_range = any(term.last for term in citation.terms) and not self.figures.whole
        missing = [place for place in total.missing if not (in_range and "." in place.line)]
        if missing:
            return Answer(typed, total.label, None, self.why_missing(missing))
        if total.value is None:
            return Answer(typed, total.label, None, "Blank on the form.")
        value = abs(total.value) if is_absolute(citation.rest) else total.value
        return Answer(typed, total.label, value, self._caveat(citation.terms))

    def why_missing(self, places: list[Place]) -> str:
        place = places[0]
        schedule = schedule_at(place.page, self.year)
        named = ", ".join(map(str, places[:4])) + (" and more" if len(places) > 4 else "")
        if schedule and not place.line and not schedule.is_list:
            return "The citation names no line."
        if self.format == "sheet":
            return f"The Form 1 sheet has no value for {named}. Type 0 where the form is blank."
        if self.format == "pdf":
            return f"No figure could be read at {named} in the Form 1 PDF."
        if schedule is None:
            return f"The line map does not cover page {place.page}. A typed sheet can supply it."
        if (place.line, place.column) in schedule.fixed and "." not in place.page:
            return f"{named} is new or changed on the 2025 form, and the line map lacks its XBRL concept."
        if not schedule.listed:
            return f"Form 1's XBRL has no fact for {named}."
        return f"The filer's own list has no figure that can be placed at {named}."

    def _caveat(self, terms: Terms) -> str | None:
        places = [place for term in terms for _, place in places_of(term, self.year)]
        if any(place.page in self.figures.systems for place in places):
            pages = (f"{page} is {system}" for page, system in self.figures.systems.items())
            return f"The filer reports several systems: page {'; '.join(pages)}."
        listed = {item.place for item in self.figures.items} - self.figures.fixed.keys()
        if self.format == "xbrl" and not listed.isdisjoint(places):
            return "XBRL does not number a filer's own list. The line was counted in the filer's order."
        return None


def dump_form1(form1: Form1) -> bytes:
    """A compact form for storing. Warnings and other submissions are left out."""

    def amount(of: Amount) -> list[object]:
        return [None if of.value is None else str(of.value), of.places]

    figures = form1.figures
    stored = {
        "version": STORED_VERSION,
        "about": {name: getattr(form1, name) for name in _ABOUT},
        "fixed": [[*place, *amount(of)] for place, of in figures.fixed.items()],
        "items": [[*item.place, item.label, *amount(item.amount)] for item in figures.items],
        "whole": figures.whole,
        "systems": figures.systems,
    }
    return zlib.compress(json.dumps(stored, separators=(",", ":")).encode())


def load_form1(data: bytes) -> Form1:
    """The Form 1 that `dump_form1` stored."""

    def amount(value: str | None, places: int) -> Amount:
        return Amount(None if value is None else Decimal(value), places)

    try:
        stored = json.loads(zlib.decompress(data))
        if stored["version"] > STORED_VERSION:
            raise TieoutError("This Form 1 was stored by a later version of tieout. Upgrade tieout to read it.")
        figures = Figures(
            {Place(*row[:3]): amount(*row[3:]) for row in stored["fixed"]},
            tuple(Item(Place(*row[:3]), row[3], amount(*row[4:])) for row in stored["items"]),
            stored["whole"],
            stored["systems"],
        )
        return Form1(figures=figures, **stored["about"])
    except (zlib.error, ValueError, KeyError, TypeError, ArithmeticError) as error:
        raise TieoutError("A stored Form 1 is damaged. Load it again from its source.") from error


_ABOUT = ("path", "format", "respondent", "year", "company_id", "former_name", "published")
