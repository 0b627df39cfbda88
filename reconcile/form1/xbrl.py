"""Puts the facts of a Form 1 XBRL filing back on the pages, lines and columns of the printed form."""

import io
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal
from functools import cache
from typing import IO

from ...model.errors import UnreadableFile
from ...model.limits import MAX_DIGITS
from .amounts import Amount, Figures, Item, Place
from .form import Form1
from .instance import Context, Fact, Instance, read_instance
from .linemap import Schedule, Slot, Unit, schedules

_COVER = frozenset(
    {"RespondentLegalName", "PreviousName", "CompanyIdentifier", "FormType"}
    | {"ReportYear", "ReportPeriod", "ReportDate", "AttestationDate"}
)
_ORDER = "OrderNumber"
_NUMBER = re.compile(rf"[+-]?(?:[0-9]{{1,{MAX_DIGITS}}}(?:\.[0-9]{{0,{MAX_DIGITS}}})?|\.[0-9]{{1,{MAX_DIGITS}}})")


class OtherForm(UnreadableFile):
    """Sound XBRL that is not an annual Form 1. FERC's zips hold the quarterly reports too."""


def read_xbrl(data: bytes, name: str) -> Form1:
    """The Form 1 in these bytes. FERC's feed puts the time of publication in the file's `name`."""
    return read_stream(io.BytesIO(data), name)


def read_cover(stream: IO[bytes], name: str) -> Form1:
    """Whose filing it is and for when, with no figures."""
    return _cover(read_instance(stream, name, _COVER, contexts=False), name)


def read_stream(stream: IO[bytes], name: str) -> Form1:
    instance = read_instance(stream, name, _concepts(), contexts=True)
    cover = _cover(instance, name)
    assert cover.year is not None
    placing = _Placing(instance, cover.year)
    for schedule in schedules(cover.year):
        placing.add(schedule)
    if not placing.fixed:
        raise UnreadableFile(name, f"it holds no Form 1 figures for {cover.year}", "Check that it is the whole filing.")
    figures = Figures(placing.fixed, tuple(placing.items), whole=True, systems=placing.systems)
    return replace(cover, figures=figures)


@cache
def _concepts() -> frozenset[str]:
    editions = schedules(None) + schedules(9999)
    return _COVER | {_ORDER} | {slot.concept for schedule in editions for slot in schedule.slots}


def _cover(instance: Instance, name: str) -> Form1:
    year, form, period = (instance.text(concept) for concept in ("ReportYear", "FormType", "ReportPeriod"))
    wanted = "Give the utility's annual Form 1."
    if form not in (None, "1") or period not in (None, "Q4"):
        raise OtherForm(name, f"it is FERC Form {form or 1} for {period or 'the year'}", wanted)
    if year is None or not re.fullmatch(r"20[0-9]{2}", year):
        raise UnreadableFile(name, "it is XBRL, but has no Form 1 report year", wanted)
    dates = [instance.text(concept) or "" for concept in ("ReportDate", "AttestationDate")]
    return Form1(
        name,
        "xbrl",
        Figures({}),
        respondent=instance.text("RespondentLegalName"),
        year=int(year),
        company_id=instance.text("CompanyIdentifier"),
        former_name=instance.text("PreviousName"),
        published=_published(name) or max(dates),
    )


def _published(name: str) -> str | None:
    """A resubmission can keep the first one's dates and call itself original; only the feed's time tells."""
    stamp = re.search(r"_(1[0-9]{9})(?![0-9])[^/\\]*$", name)
    return datetime.fromtimestamp(int(stamp[1]), UTC).strftime("%Y-%m-%dT%H:%M:%SZ") if stamp else None


def _amount(fact: Fact) -> Amount | None:
    text = fact.text.strip()
    if not _NUMBER.fullmatch(text):
        return None
    value = Decimal(text)
    places = len(text.partition(".")[2].rstrip("0"))
    # A mark of "good to thousands" counts only where the figure bears it out.
    if fact.decimals and re.fullmatch(r"-[1-6]", fact.decimals) and value:
        stated = int(fact.decimals)
        places = stated if text.partition(".")[0].endswith("0" * -stated) and not places else places
    return Amount(value, places)


class _Placing:
    def __init__(self, instance: Instance, year: int) -> None:
        self._instance, self._year = instance, year
        self.fixed: dict[Place, Amount] = {}
        self.items: list[Item] = []
        self.systems: dict[str, str] = {}
        self._index: dict[str, dict[tuple[str, ...], list[tuple[Context, Fact]]]] = {}
        self._order = {
            member: amount.value
            for fact in instance.facts.get(_ORDER, ())
            if (context := instance.contexts.get(fact.context)) and (amount := _amount(fact)) and amount.value
            for member in context.members
        }

    def _by_axes(self, concept: str) -> dict[tuple[str, ...], list[tuple[Context, Fact]]]:
        if concept not in self._index:
            index = self._index[concept] = defaultdict(list)
            for fact in self._instance.facts.get(concept, ()):
                if context := self._instance.contexts.get(fact.context):
                    index[tuple(axis for axis, _ in context.members)].append((context, fact))
        return self._index[concept]

    def _facts(self, slot: Slot) -> Iterator[tuple[tuple[str, str] | None, Fact]]:
        """The facts at a slot, each with the member of the axis that the filer chooses, if there is one."""
        wanted = dict(pair.split("=") for pair in slot.dimensions.split(";") if pair)
        year = self._year - slot.years_back
        for context, fact in self._by_axes(slot.concept).get(tuple(sorted(wanted)), ()):
            period = ("" if slot.is_balance else f"{year}-01-01", f"{year}-12-31")
            if (context.start, context.end) == period and all(
                wanted[axis] in ("*", member) for axis, member in context.members
            ):
                yield next((pair for pair in context.members if wanted[pair[0]] == "*"), None), fact

    def _amounts(self, slot: Slot) -> dict[tuple[str, str] | None, Amount]:
        """A third of filings repeat their facts. Repeats are never added: the most precise one stands."""
        amounts: dict[tuple[str, str] | None, Amount] = {}
        for member, fact in self._facts(slot):
            amount = _amount(fact)
            if amount and (member not in amounts or amount.places > amounts[member].places):
                amounts[member] = amount
        return amounts

    def add(self, schedule: Schedule) -> None:
        found = [(slot, self._amounts(slot)) for slot in schedule.fixed.values()]
        members = self._in_order(
            [member for _, amounts in found for member, a in amounts.items() if member and a.value]
        )
        # One filer gives the month as the system, so there are several only if a place is filled twice.
        several = any(sum(1 for amount in amounts.values() if amount.value) > 1 for _, amounts in found)
        pages = {member: f"{schedule.page}.{n}" if n and several else schedule.page for n, member in enumerate(members)}
        if several:
            self.systems |= {page: member[1] for member, page in pages.items()}
        for slot, amounts in found:
            for member, amount in amounts.items():
                if member is None or member in pages:
                    self.fixed[Place(pages[member] if member else schedule.page, slot.line, slot.column)] = amount
        self._add_list(schedule)

    def _in_order(self, members: list[tuple[str, str]]) -> list[tuple[str, str]]:
        return sorted(dict.fromkeys(members), key=lambda member: self._order.get(member, Decimal("Infinity")))

    def _add_list(self, schedule: Schedule) -> None:
        labels = {
            member: " ".join(fact.text.split())
            for slot in schedule.listed
            if slot.column == "a"
            for member, fact in self._facts(slot)
            if member
        }
        found = [
            (slot.column, member, amount)
            for slot in schedule.listed
            if slot.unit != Unit.TEXT
            for member, amount in self._amounts(slot).items()
            if member
        ]
        members = self._in_order([*labels, *(member for _, member, _ in found)])
        lines = self._line_numbers(schedule, members)
        self.items += [
            Item(Place(schedule.page, lines.get(member, ""), column), labels.get(member, member[1]), amount)
            for column, member, amount in found
        ]

    def _line_numbers(self, schedule: Schedule, members: list[tuple[str, str]]) -> dict[tuple[str, str], str]:
        """Lines can be counted only on a page that is one list from line 1, in the filer's own order."""
        one_list = all(slot.line.startswith("1-") for slot in schedule.listed)
        countable = one_list and len({axis for axis, _ in members}) == 1 and all(m in self._order for m in members)
        return {member: str(line) for line, member in enumerate(members, 1)} if countable else {}
