"""The printed Form 1: each schedule's pages, lines and columns, and the XBRL concept at each place."""

import csv
import gzip
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

MAP_FILE = Path(__file__).with_name("linemap.json.gz")
_CHANGES_FILE = Path(__file__).with_name("lines-2025.csv")

FIRST_XBRL_YEAR = 2021
_ORDER_898_YEAR = 2025

TAX_COLUMNS_SINCE_2021 = dict(zip("bcdefghi", "efghijkl", strict=True))
"""Pages 262-263 gained three columns after the first."""

# The form's other pages, by which a bare "p257.33.i" is still known for a citation.
_UNMAPPED_PAGES = """120 121 122 123 202 203 213 224 225 228a 228b 229a 229b 230a 230b 231 250 251 253 254b
    256 257 261 302 310 311 326 327 331 337 352 353 356 397 398 402 403 406 407 408 409 410 411 414 419
    422 423 424 425 426 427 429 450"""


class Unit(StrEnum):
    DOLLARS = "dollars"
    CREDIT = "credit"
    """Dollars of a credit balance, which Form 1 shows as positive and a rate base as negative."""
    MEGAWATTS = "megawatts"
    """Or megawatt hours."""
    NUMBER = "number"
    TEXT = "text"


class Slot(NamedTuple):
    """One place on the form, and the fact that fills it."""

    line: str
    """`58`, or a span such as `1-43` that holds the filer's own list."""
    column: str
    concept: str
    """Empty for a line of the 2025 form whose concept is not known."""
    is_balance: bool
    years_back: int
    dimensions: str
    """`Axis=Member;Axis=*`, in the order of the axes' names."""
    unit: str


@dataclass(frozen=True)
class Schedule:
    page: str
    """Its first page, which stands for all of them."""
    columns: Mapping[str, str]
    lines: Mapping[str, str]
    """The label of each fixed line, headings included, in printed order."""
    slots: tuple[Slot, ...]

    @cached_property
    def fixed(self) -> Mapping[tuple[str, str], Slot]:
        """The places for figures, by line and column."""
        return {(s.line, s.column): s for s in self.slots if "-" not in s.line and s.unit != Unit.TEXT}

    @cached_property
    def listed(self) -> tuple[Slot, ...]:
        return tuple(slot for slot in self.slots if "-" in slot.line)

    @cached_property
    def by_column(self) -> Mapping[str, Slot]:
        """A typical slot of each column of figures: that of its last line."""
        return {slot.column: slot for slot in (*self.listed, *self.fixed.values()) if slot.unit != Unit.TEXT}

    @cached_property
    def is_list(self) -> bool:
        """Whether it is mainly the filer's own list, so that its lines differ from filer to filer."""
        return bool(self.listed) and len(self.lines) <= 12

    @cached_property
    def is_by_system(self) -> bool:
        """Whether a filer with several transmission systems fills in one copy for each."""
        return all("=*" in slot.dimensions for slot in self.fixed.values())

    def on_list(self, line: str) -> bool:
        """Whether the filer, and not the form, says what stands on this line."""
        if not self.listed or (self.lines.get(line) and any((line, c) in self.fixed for c in self.by_column)):
            return False
        spans = (slot.line.split("-") for slot in self.listed)
        return self.is_list or any(int(low) <= line_order(line)[0] <= int(high) for low, high in spans)

    def total_line(self, column: str) -> str | None:
        """The line that a citation of a list's column, with no line, stands for."""
        lines = [line for line, label in self.lines.items() if (line, column) in self.fixed and is_total(label)]
        return lines[-1] if lines and self.is_list else None

    def main_column(self, line: str | None) -> str | None:
        """The column meant where a citation names none: the year's closing balance, else its first amount."""
        if self.page in _MAIN_COLUMNS:
            return next(c for c, label in self.columns.items() if label.startswith(_MAIN_COLUMNS[self.page]))
        on_line = (self.fixed.get((line or "", column)) for column in self.by_column)
        slots = list(filter(None, on_line)) or self.by_column.values()
        current = sorted((not s.is_balance, s.column) for s in slots if s.years_back == 0)
        return current[0][1] if current else None

    def accounts(self, line: str) -> tuple[str, ...]:
        """The account numbers in a line's label: `(930.1) General Advertising`, `Bonds (221)`."""
        groups = re.findall(r"\((?:Account )?(\d{3}[\d.,\- ]*(?:and [\d.]+)?)\)", self.lines.get(line, ""))
        return tuple(re.findall(r"\d{3}(?:\.\d+)?(?:-\d{3}(?:\.\d+)?)?", " ".join(groups)))


_MAIN_COLUMNS = {
    "262": "Electric",
    "401b": "Monthly Peak - Megawatts",
    **dict.fromkeys(["328", "332", "336", "350"], "Total"),
}


@lru_cache(maxsize=2048)
def line_order(line: str) -> tuple[int, int]:
    """Line 35.10 comes after 35.9, and is not line 35.1."""
    whole, _, part = line.partition("-")[0].partition(".")
    return int(whole), int(part or 0)


def is_total(label: str) -> bool:
    return re.match(r"(?i)(grand |other |sub)?total\b", label) is not None


@cache
def _stored() -> Any:
    return json.loads(gzip.decompress(MAP_FILE.read_bytes()))


@cache
def _first_pages() -> Mapping[str, str]:
    return {page: first for first, stored in _stored().items() for page in stored["pages"]}


def is_page(page: str) -> bool:
    return page in _first_pages() or page == "401" or page in _UNMAPPED_PAGES.split()


def first_page(page: str, line: str | None = None) -> str:
    """The page that stands for the cited one's schedule: 204 for 207. A continuation keeps its `.1`."""
    page, dot, continuation = page.partition(".")
    if page == "401":
        page = "401a" if line and line_order(line)[0] < 29 else "401b"
    return _first_pages().get(page, page) + dot + continuation


def schedules(year: int | None) -> list[Schedule]:
    return [_edition(page, _edition_of(year)) for page in _stored()]


def schedule_at(page: str, year: int | None) -> Schedule | None:
    """The schedule that `page` belongs to on that year's form, if the map has it."""
    first = first_page(page).partition(".")[0]
    return _edition(first, _edition_of(year)) if first in _stored() else None


def _edition_of(year: int | None) -> int:
    if year is not None and year < FIRST_XBRL_YEAR:
        return FIRST_XBRL_YEAR - 1
    return _ORDER_898_YEAR if year is not None and year >= _ORDER_898_YEAR else FIRST_XBRL_YEAR


@cache
def _edition(page: str, edition: int) -> Schedule:
    stored = _stored()[page]
    schedule = Schedule(page, stored["columns"], stored["lines"], tuple(map(Slot._make, stored["slots"])))
    if edition == _ORDER_898_YEAR:
        return _since_2025(schedule)
    return _taxes_until_2020(schedule) if edition < FIRST_XBRL_YEAR and page == "262" else schedule


def _taxes_until_2020(schedule: Schedule) -> Schedule:
    former = {new: old for old, new in TAX_COLUMNS_SINCE_2021.items()} | dict(zip("amno", "ajkl", strict=True))
    return Schedule(
        schedule.page,
        {former[column]: label for column, label in schedule.columns.items() if column in former},
        {"41": "TOTAL"},
        tuple(
            slot._replace(line="41" if slot.line == "40" else slot.line, column=former[slot.column])
            for slot in schedule.slots
            if slot.column in former
        ),
    )


def _since_2025(schedule: Schedule) -> Schedule:
    """The schedule with Order 898's lines. A new line has the columns of the nearest old line above it."""
    with _CHANGES_FILE.open(encoding="utf-8", newline="") as file:
        changes = [row for row in csv.DictReader(file) if row["page"] == schedule.page]
    lines, slots = dict(schedule.lines), list(schedule.slots)
    for row in changes:
        line, change = row["line"], row["change"]
        lines[line] = row["label"]
        if change != "renamed":
            slots = [slot for slot in slots if slot.line != line]
        if change == "removed":
            del lines[line]
        elif change == "new":
            above = max((on for on, _ in schedule.fixed if line_order(on) <= line_order(line)), key=line_order)
            slots += [s._replace(line=line, concept=row["concept"]) for s in schedule.slots if s.line == above]
    ordered = {line: lines[line] for line in sorted(lines, key=line_order)}
    return replace(schedule, lines=ordered, slots=tuple(sorted(slots, key=lambda slot: line_order(slot.line))))
