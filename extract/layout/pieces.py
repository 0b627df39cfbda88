"""Grid entries told apart: figures, line numbers and text, with each `$` put back on its digits."""

import re
from dataclasses import dataclass, field, replace

from ...model.figures import Figure, Form, read_figure
from ...model.sources import Source
from ..grid import Entry, GridRow

LINE_NUMBER = re.compile(r"\(?(\d{1,4}(?:\.\d{1,3}|[A-Za-z]{1,2}|\.?\[\])?)[.)]?(?: \*+)?")
_MARK = r"\(((?i:[a-z]|notes? \w{1,2}))\)|(\*{1,3}|[†‡]|[¹²³⁴⁵⁶⁷⁸⁹]+)"
_MARK_ALONE = re.compile(_MARK)
_MARKED = re.compile(rf"(.*?[\d%)]) ?(?:{_MARK})")
_TAG = re.compile(r"= ?([A-Z][A-Z/&]{0,5})")
_TAGGED = re.compile(r"([A-Z][A-Z/&]{1,5}) ?= ?([\d.]*\.[\d%]+)|([\d.]*\.[\d%]+) ?= ?([A-Z][A-Z/&]{0,5})")
_BARE = re.compile(r"\d+(?:\.\d+)?")
_YEAR = re.compile(r"(?:19|20)\d\d")


@dataclass(slots=True)
class Piece:
    entry: Entry
    text: str
    column: int
    figure: Figure | None = None
    mark: str | None = None
    tag: str | None = None
    """The name that it is given for use elsewhere: `WS` for `0.10131 = WS`."""
    dollar_column: int | None = None
    """Where its `$` stood, if that had a cell of its own."""

    @property
    def bare(self) -> bool:
        """Digits alone, which could as well be an account, a page or a year."""
        return self.figure is not None and _BARE.fullmatch(self.text) is not None

    @property
    def year(self) -> bool:
        return len(self.text) == 4 and _YEAR.fullmatch(self.text) is not None

    @property
    def amount(self) -> bool:
        return self.figure is not None and not self.year


@dataclass(slots=True)
class PieceRow:
    source: Source
    pieces: list[Piece]
    line: str | None = None
    dollar_columns: list[int] = field(default_factory=list)

    @property
    def has_amount(self) -> bool:
        """The first column does not count: a number there is a line number or a label."""
        return any(piece.amount and (piece.column > 0 or "$" in piece.text) for piece in self.pieces)

    @property
    def text(self) -> str:
        return " ".join(piece.text for piece in self.pieces)


def pieces_of(row: GridRow) -> PieceRow:
    result = PieceRow(row.source, [])
    dollar: int | None = None
    for entry in row.entries:
        if entry.text == "$":
            dollar = entry.column
            result.dollar_columns.append(dollar)
            continue
        piece = _piece(entry, dollar)
        dollar = None
        before = result.pieces[-1] if result.pieces else None
        mark = _MARK_ALONE.fullmatch(entry.text) if before and before.figure and not before.bare else None
        if before and mark and before.column == entry.column - 1 and not entry.text.startswith("(N"):
            before.mark = mark[1] or mark[2]
        elif before and before.figure and (tag := _TAG.fullmatch(entry.text)):
            before.tag = tag[1]
        else:
            result.pieces.append(piece)
    return result


def _piece(entry: Entry, dollar: int | None) -> Piece:
    if entry.unreadable:
        return Piece(entry, entry.text, entry.column, Figure(entry.text, None, 0, Form.UNREADABLE))
    text, mark = entry.text, None
    if "=" in text and (tagged := _TAGGED.fullmatch(text)) and (figure := read_figure(tagged[2] or tagged[3])):
        return Piece(entry, figure.printed, entry.column, figure, tag=tagged[1] or tagged[4])
    if text[0].isalpha():
        return Piece(entry, text, entry.column)
    figure = read_figure(text)
    if figure is None and len(text) < 40 and (marked := _MARKED.fullmatch(text)):
        figure, mark = read_figure(marked[1]), marked[2] or marked[3]
        if figure and marked[3]:
            return Piece(entry, figure.printed, entry.column, replace(figure, printed=text), mark)
    if figure is None:
        return Piece(entry, text, entry.column)
    if dollar is not None and (with_dollar := read_figure(f"$ {figure.printed}")):
        return Piece(entry, with_dollar.printed, entry.column, with_dollar, mark, dollar_column=dollar)
    return Piece(entry, figure.printed, entry.column, figure, mark)
