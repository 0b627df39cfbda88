"""A workbook as it is stored, whatever its file format: only the cells that hold something."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from math import isfinite
from pathlib import Path
from typing import TypeAlias

from ...model.errors import UnreadableFile
from ...model.limits import MAX_CELLS

Position: TypeAlias = tuple[int, int]
"""Row and column, each from 1."""

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384
_CORNER = re.compile(r"\$?([A-Za-z]{1,3})?\$?([0-9]{1,7})?")


@dataclass(frozen=True, slots=True)
class Fault:
    """What stands in a cell in place of a value."""

    text: str
    reason: str


UNCALCULATED = Fault("#UNCALCULATED", "The workbook holds this cell's formula but not its result.")


def error_value(text: str) -> Fault:
    return Fault(text, f"The workbook shows the error {text} here.")


Value: TypeAlias = Decimal | str | bool | Fault


@dataclass(frozen=True, slots=True)
class SheetCell:
    value: Value
    number_format: str = "General"
    formula: str | None = None
    """With its `=`. An array formula is in braces, as Excel shows it."""


@dataclass(frozen=True, slots=True)
class Area:
    top: int
    left: int
    bottom: int
    right: int

    def __contains__(self, position: Position) -> bool:
        return self.top <= position[0] <= self.bottom and self.left <= position[1] <= self.right

    @property
    def size(self) -> int:
        return (self.bottom - self.top + 1) * (self.right - self.left + 1)


@dataclass(frozen=True, slots=True)
class Sheet:
    name: str
    hidden: bool = False
    cells: dict[Position, SheetCell] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    reaches: dict[Position, int] = field(default_factory=dict)
    """The last column that a merged cell, or one centred across its neighbours, stands over."""
    print_areas: list[Area] = field(default_factory=list)

    def hides(self, position: Position) -> bool:
        return self.hidden or position[0] in self.hidden_rows or position[1] in self.hidden_columns


@dataclass(frozen=True, slots=True)
class Workbook:
    sheets: tuple[Sheet, ...]
    from_1904: bool = False
    """Dates count from 1904, as in workbooks begun on an old Mac."""
    names: Mapping[tuple[str | None, str], str] = field(default_factory=dict)
    """What each defined name stands for, by its sheet (None for the whole workbook) and its folded name."""


def number_value(number: float) -> Decimal | Fault:
    """Excel shows and rounds 15 significant digits, so 0.1 + 0.2 is 0.3."""
    return Decimal(f"{number + 0.0:.15g}") if isfinite(number) else error_value("#NUM!")


def column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = number * 26 + ord(letter) - 64
    return number


def column_name(number: int) -> str:
    letters = ""
    while number:
        number, rest = divmod(number - 1, 26)
        letters = chr(65 + rest) + letters
    return letters


def cell_name(position: Position) -> str:
    return f"{column_name(position[1])}{position[0]}"


def read_area(text: str) -> Area:
    """`B2`, `$B$2:$D$9`, `B:D` or `2:9`. Raises ValueError for anything else."""
    first, _, last = text.partition(":")
    one, other = _CORNER.fullmatch(first), _CORNER.fullmatch(last or first)
    if not (one and other and first):
        raise ValueError(f"{text!r} is not a range of cells")
    top, bottom = sorted((int(one[2] or 1), int(other[2] or LAST_ROW)))
    left, right = sorted((column_number(one[1] or "A"), column_number(other[1] or "XFD")))
    return Area(top, left, bottom, right)


def check_size(cells: int, path: Path) -> None:
    if cells > MAX_CELLS:
        raise UnreadableFile(
            path, f"the workbook has over {MAX_CELLS:,} filled cells", "Save the exhibits' sheets on their own."
        )


def damaged(path: Path) -> UnreadableFile:
    return UnreadableFile(path, "the workbook is damaged or cut short", "Download or save it again.")
