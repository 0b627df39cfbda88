"""The words and marks of a model file, which its writer and reader share. See docs/model.md."""

import re
from collections import defaultdict
from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple

from .addresses import address
from .expressions import Address

VERSION = 1
FIRST_WORDS = "tieout model"
FACTS = ("utility", "tariff", "rate_year", "data_year", "basis")
NOT_FILED = "no filed figure to compare with"
"""Why a formula with no figure beside it is unchecked. Its cell shows the formula's own result."""

BRACES = r"\{(?:[^{}\\]|\\.)*+\}"
BARE_PLACE = r"[0-9]++(?:\.[0-9]++)*+[A-Za-z][0-9]?"
BARE_EXHIBIT = r"[A-Z][a-z]{1,20} [0-9A-Z][0-9A-Za-z-]{0,20}"

_JOINED = re.compile(r"((?:page \w+ line )?[\d.]++)([A-Za-z]\d?)")
_BRACKETED = re.compile(r"([^(]++(?:\(\w{1,3}\)(?=\())?)\((.*)\)")


class Tag(StrEnum):
    HELD = "held"
    INFERRED = "inferred"
    EXPLAINED = "explained"


class Spot(NamedTuple):
    """An address in its parts."""

    exhibit: str
    row: str
    column: str

    @property
    def address(self) -> Address:
        return address(self.exhibit, self.row, self.column)

    @property
    def place(self) -> str:
        return self.address.removeprefix(f"{self.exhibit} at ")

    @property
    def line(self) -> str | None:
        return None if re.fullmatch(r"row \d+", self.row) else re.sub(r"^page \w+ line ", "", self.row)


def spot_at(exhibit: str, place: str) -> Spot | None:
    """None unless the place is like `41d`, `32(Total)`, `row 7(b)` or `page 2 line 5c`."""
    match = _JOINED.fullmatch(place) or _BRACKETED.fullmatch(place)
    return Spot(exhibit, match[1], match[2]) if match and " at " not in match[1] else None


class Ranges:
    """What `3a:6a` and `3a:3f` take in: the figures of one column or one row, in the order of the file."""

    def __init__(self, spots: Iterable[Spot]) -> None:
        self._runs: defaultdict[tuple[str, str, str], list[Address]] = defaultdict(list)
        self._positions: dict[tuple[Spot, str], int] = {}
        for spot in spots:
            here = spot.address
            for way, name in (("down", spot.column), ("across", spot.row)):
                run = self._runs[spot.exhibit, way, name]
                self._positions[spot, way] = len(run)
                run.append(here)

    def _bounds(self, first: Spot, last: Spot) -> tuple[list[Address], int, int]:
        if first.exhibit != last.exhibit or (first.column != last.column and first.row != last.row):
            return [], 0, 0
        way, name = ("down", first.column) if first.column == last.column else ("across", first.row)
        run = self._runs[first.exhibit, way, name]
        return run, self._positions[first, way], self._positions[last, way] + 1

    def between(self, first: Spot, last: Spot) -> list[Address]:
        """Empty if the ends share neither a column nor a row, or the last comes first."""
        run, start, stop = self._bounds(first, last)
        return run[start:stop]

    def count(self, first: Spot, last: Spot) -> int:
        _, start, stop = self._bounds(first, last)
        return max(0, stop - start)
