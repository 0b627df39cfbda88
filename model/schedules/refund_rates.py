"""The quarterly interest rates of 18 CFR 35.19a: the table that is shipped, and a user's additions."""

import csv
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from os import PathLike
from pathlib import Path
from types import MappingProxyType
from typing import NamedTuple, TypeAlias

from ..errors import UnreadableFile
from ..figures import read_figure

_QUARTER = re.compile(
    r"(?P<year>(?:19|20)\d\d)[ /-]*Q(?:tr\.? ?|uarter )?(?P<number>[1-4])"
    r"|(?:Q(?P<before>[1-4])|(?P<ordinal>[1-4])(?:st|nd|rd|th)? ?Q(?:tr\.?|uarter)?)"
    r"[ ,/-]*(?P<after>(?:19|20)\d\d)",
    re.IGNORECASE,
)
_LOWEST, _HIGHEST = Decimal(1), Decimal(30)
_HOW = "Write each row as a quarter and its annual percent, such as 2026Q4,6.75."


class Quarter(NamedTuple):
    year: int
    number: int

    def __str__(self) -> str:
        return f"{self.year}Q{self.number}"


@dataclass(frozen=True, slots=True)
class RefundRate:
    percent: Decimal
    """For a whole year."""
    confirmed: bool
    """False where it is only worked out from the prime rate."""


RefundRates: TypeAlias = Mapping[Quarter, RefundRate]


@cache
def shipped_rates() -> RefundRates:
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8", newline="") as file:
        rates = {
            Quarter(*map(int, row["quarter"].split("Q"))): RefundRate(
                Decimal(row["percent"]), row["basis"] != "derived"
            )
            for row in csv.DictReader(file)
        }
    return MappingProxyType(rates)


def extended(rows: Iterable[tuple[int, list[str]]], path: str | PathLike[str]) -> RefundRates:
    """The shipped table with a user's `quarter,percent` rows, each with its text line, laid over it."""
    own: dict[Quarter, RefundRate] = {}
    for line, typed in rows:
        cells = _apart(typed)
        first, second, *_ = [*cells, "", ""]
        if _quarter(second) and not _quarter(first):
            first, second = second, first
        quarter = _quarter(first)
        if quarter is None:
            if own or (read_figure(second) and re.search(r"\d", second)):
                raise UnreadableFile(path, f"{first!r} on text line {line} is not a quarter", _HOW)
            continue  # A title or a header.
        rate = RefundRate(_percent(second, cells, line, path), confirmed=True)
        if own.setdefault(quarter, rate) != rate:
            raise UnreadableFile(path, f"text line {line} gives {quarter} a second rate", "Keep one.")
    if not own:
        raise UnreadableFile(path, "it holds no rates", _HOW)
    return {**shipped_rates(), **own}


def _apart(typed: list[str]) -> list[str]:
    """A row of a Markdown table, or one lined up with spaces, comes as one cell."""
    cells = list(filter(None, typed))
    if cells and "|" in cells[0]:
        return [cell.strip(" *") for cell in ",".join(cells).strip("| ").split("|")]
    if cells and (quarter := _QUARTER.match(cells[0])) and (rest := cells[0][quarter.end() :]).startswith((" ", ":")):
        return [quarter[0], *re.split(" {2,}", rest.strip(" :")), *cells[1:]]
    return cells


def _quarter(text: str) -> Quarter | None:
    match = _QUARTER.fullmatch(text.strip())
    if match is None:
        return None
    return Quarter(int(match["year"] or match["after"]), int(match["number"] or match["before"] or match["ordinal"]))


def _percent(text: str, cells: list[str], line: int, path: str | PathLike[str]) -> Decimal:
    """0.0675 could be a fraction and 0.57 a monthly rate, so neither is guessed at."""
    digits = re.fullmatch(r"(\d{1,2})(?:[.,](\d{1,6}))? ?%?", text.strip())
    percent = Decimal(f"{digits[1]}.{digits[2] or '00'}") if digits else None
    # In a comma-separated file, 6,75 comes as two cells.
    cut_at_comma = text.isdigit() and any(cell.rstrip("%").isdigit() for cell in cells[cells.index(text) + 1 :])
    if percent is None or cut_at_comma or not _LOWEST <= percent <= _HIGHEST:
        cause = f"the rate on text line {line} is not an annual percent from {_LOWEST} to {_HIGHEST}"
        raise UnreadableFile(path, cause, _HOW)
    return percent
