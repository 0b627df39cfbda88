"""Writing to a workbook so that text stays text and a figure looks as it was printed."""

import re
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, TypeAlias

from xlsxwriter.utility import xl_rowcol_to_cell

from ..model.checked import Status
from ..model.filing import Cell
from .phrases import storable

Style: TypeAlias = Mapping[str, Any]

NAVY = "#1D3D66"
TITLE: Style = {"bold": True, "font_size": 14, "font_color": NAVY}
BOLD: Style = {"bold": True}
QUIET: Style = {"font_color": "#566170"}
WRAPPED: Style = {"text_wrap": True}
INDENTED: Style = {"align": "left", "indent": 1}
RIGHT: Style = {"align": "right"}
HEADER: Style = {"bold": True, "text_wrap": True, "bg_color": "#E4E9F0", "bottom": 1, "valign": "bottom"}
LINK: Style = {"font_color": "#17549C", "underline": 1}
STATUS_STYLES: Mapping[Status, Style] = {
    Status.AGREES: {},
    Status.EXPLAINED: {"bg_color": "#FDF3D7", "bottom": 4},
    Status.DIFFERS: {"bg_color": "#FDE3E0", "font_color": "#B3261E", "bold": True, "border": 1},
    Status.INPUT: {"bg_color": "#E8F1FC", "font_color": "#0000FF"},
    Status.UNCHECKED: {"bg_color": "#E6E8EC", "italic": True},
    Status.UNREADABLE: {"bg_color": "#EFE4F7", "italic": True, "align": "right"},
}

_LONGEST_NAME, _LONGEST_TEXT, _MOST_LINKS = 31, 32_000, 60_000
_LINE_HEIGHT, _TALLEST_ROW = 13, 409


@dataclass(frozen=True, slots=True)
class Spot:
    """A cell of the workbook. Rows and columns count from 0."""

    sheet: str
    row: int
    column: int


def a1(row: int, column: int) -> str:
    return str(xl_rowcol_to_cell(row, column))


def quoted(sheet: str) -> str:
    return "'" + sheet.replace("'", "''") + "'"


def sheet_names(names: Iterable[str], reserved: Iterable[str]) -> dict[str, str]:
    """Names that Excel accepts. A long one loses its middle, since workpapers tend to differ at the end."""
    taken, found = {"history", *(name.casefold() for name in reserved)}, {}
    for name in names:
        # Excel counts a character beyond the basic plane as two.
        base = " ".join(re.sub(r"[\[\]:*?/\\'\U00010000-\U0010ffff]", " ", storable(name)).split()) or "Exhibit"
        candidate, count = _shortened(base, _LONGEST_NAME), 1
        while candidate.casefold() in taken:
            count += 1
            candidate = f"{_shortened(base, _LONGEST_NAME - len(str(count)) - 3)} ({count})"
        taken.add(candidate.casefold())
        found[name] = candidate
    return found


def _shortened(name: str, length: int) -> str:
    return name if len(name) <= length else f"{name[: length - 11].rstrip()}…{name[-10:].lstrip()}"


def number_format(cell: Cell, places: int | None = None) -> Style:
    figure = cell.figure
    shown = max((figure.places if places is None else places) - 2 * figure.percent, 0)
    digits = f"{'$' * figure.currency}#,##0{'.' * bool(shown)}{'0' * shown}{'%' * figure.percent}"
    nil = f';{"$" * figure.currency}"-"_)' if figure.form == "dash" else ""
    return {"num_format": f"{digits}_);({digits}){nil}"}


class Book:
    """XlsxWriter wants one object for each distinct style."""

    def __init__(self, workbook: Any) -> None:
        self.workbook = workbook
        self._formats: dict[tuple[tuple[str, Any], ...], Any] = {}

    def format(self, *styles: Style) -> Any:
        key = tuple(item for style in styles for item in style.items())
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format({"valign": "top", **dict(key)})
        return self._formats[key]


class Sheet:
    """The only way that anything is written, so that nothing is left to XlsxWriter's guess at its type."""

    def __init__(self, book: Book, name: str) -> None:
        self.book, self.name = book, name
        self.page = book.workbook.add_worksheet(name)
        self.page.hide_gridlines(2)
        self.page.set_landscape()
        self.page.set_margins(0.4, 0.4, 0.5, 0.6)
        self.page.fit_to_pages(1, 0)
        self.page.set_footer("&C&A, page &P")
        self.page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        self._links = 0
        self._widths: list[float] = []
        self._lines: dict[int, int] = {}

    def title(self, title: str, subtitle: str) -> None:
        self.page.set_row(0, 21)
        self.text(0, 0, title, TITLE)
        self.text(1, 0, subtitle, QUIET)

    def widths(self, widths: Iterable[float]) -> None:
        """Call it first, since the height of a row is worked out from them."""
        self._widths = list(widths)
        for column, width in enumerate(self._widths):
            self.page.set_column(column, column, width)

    def text(self, row: int, column: int, text: str, *styles: Style, across: int = 1) -> None:
        text = storable(text)[:_LONGEST_TEXT]
        if text.startswith(("=", "+", "-", "@")):
            # Without the prefix, Excel makes a formula of it as soon as someone edits the cell.
            styles = (*styles, {"quote_prefix": True})
        if text.startswith("<r>") and text.endswith("</r>"):
            text += " "  # XlsxWriter would take it for its own rich-text markup, and not escape it.
        if text:
            if any(style.get("text_wrap") for style in styles):
                self._make_room(row, text, self._widths[column : column + across])
            if across > 1:
                self.page.merge_range(row, column, row, column + across - 1, "", self.book.format(*styles))
            self.page.write_string(row, column, text, self.book.format(*styles))
        else:
            self.page.write_blank(row, column, None, self.book.format(*styles))

    def _make_room(self, row: int, text: str, widths: list[float]) -> None:
        """Excel fits rows to wrapped text as it opens a file, but not merged ones, and LibreOffice none."""
        # Capitals are wider than the digit by which Excel measures a column.
        width = max(int(sum(widths) * (0.8 if text.isupper() else 1.08)) - 1, 1)
        parts = text[:4000].split("\n")
        lines = sum(1 if len(part) <= width else len(textwrap.wrap(part, width)) for part in parts)
        if lines > self._lines.get(row, 1):
            self._lines[row] = lines
            self.page.set_row(row, min(lines * _LINE_HEIGHT + 2, _TALLEST_ROW))

    def number(self, row: int, column: int, value: Decimal | int, *styles: Style) -> None:
        self.page.write_number(row, column, float(value), self.book.format(*styles))

    def formula(self, row: int, column: int, formula: str, value: Decimal, *styles: Style) -> None:
        """The value is stored too, for Protected View and for readers that do not calculate."""
        self.page.write_formula(row, column, f"={formula}", self.book.format(*styles), float(value))

    def link(self, row: int, column: int, text: str, to: Spot, *styles: Style) -> None:
        self._links += 1
        if self._links <= _MOST_LINKS:
            self.page.write_url(row, column, f"internal:{quoted(to.sheet)}!{a1(to.row, to.column)}")
        self.text(row, column, text, LINK, *styles)
