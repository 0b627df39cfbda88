"""What each of a garbled table's columns holds, judged by the cells that survived."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from ...model.limits import MAX_COLUMNS
from ..grid import Entry, GridRow
from .marks import has_word, holds_amount, is_dash, is_figure

_COLUMN_LETTER = re.compile(r"\(?[A-Za-z]\)?( ?\(?=.*)?")
_DOLLAR_AND_A_HALF = re.compile(r"\$ ?\w")


@dataclass(frozen=True, slots=True)
class Roles:
    label: int
    """The column of the descriptions, or -1. Line numbers stand to its left."""
    figures: frozenset[int]
    dollars: frozenset[int]
    """Columns that hold the `$` of the figures to their right."""
    texts: frozenset[int]
    through_dollars: frozenset[int]
    """Columns whose right edge runs through the next column's `$` signs."""
    body: int
    """The text line of the first row of figures."""

    def label_of(self, row: GridRow) -> str:
        """The words before the row's figures. A total's label may stand among the columns of figures."""
        words: list[str] = []
        first = min(self.figures, default=0)
        for entry in row.entries:
            if entry.column > max(self.figures, default=0) or (words and entry.column >= first):
                break
            if entry.unreadable or (entry.column > self.label and is_figure(entry.text)):
                break
            if entry.column >= self.label and has_word(entry.text):
                words.append(entry.text)
        return " ".join(words)

    def figures_of(self, row: GridRow) -> list[Entry]:
        """The row's figures, the unreadable ones too."""
        placed = (entry for entry in row.entries if entry.column in self.figures)
        return [entry for entry in placed if entry.unreadable or is_figure(entry.text)]

    def is_heading(self, row: GridRow) -> bool:
        """Whether the row heads the columns of figures, at the top of the table or within it."""
        if (row.source.text_line or 0) < self.body:
            return True
        placed = [entry.text for entry in row.entries if entry.column in self.figures | self.dollars]
        named = sum(has_word(text) or _COLUMN_LETTER.fullmatch(text) is not None for text in placed)
        return named > 0 and not any(map(holds_amount, placed)) and named >= sum(map(is_figure, placed))


def find_roles(rows: Sequence[GridRow]) -> Roles:
    body = [row for row in rows if _has_figures(row)] or rows
    tally: dict[int, Counter[str]] = defaultdict(Counter)
    for row in body:
        for entry, following in zip_longest(row.entries, row.entries[1:]):
            tally[entry.column][_kind(entry, following)] += 1
    texts = {column for column, kinds in tally.items() if kinds["words"] > kinds["figure"] + kinds["dollar"]}
    first_figure = min((column for column, kinds in tally.items() if kinds["amount"]), default=MAX_COLUMNS)
    before = [column for column in sorted(texts) if column <= first_figure]
    label = next((column for column in before if 3 * tally[column]["words"] >= len(body)), -1)
    rest = {column: kinds for column, kinds in tally.items() if column > label}
    dollars = {column for column, kinds in rest.items() if kinds["amount"] + kinds["figure"] < min(kinds["dollar"], 2)}
    figures = {column for column, kinds in rest.items() if _is_of_figures(kinds)} - dollars
    ends = (entry for row in body for entry in row.entries if re.search(r"[\d)%-] ?\$$", entry.text))
    return Roles(
        label,
        frozenset(figures),
        frozenset(dollars),
        frozenset(texts - figures),
        frozenset(entry.column for entry in ends),
        body[0].source.text_line or 0,
    )


def _has_figures(row: GridRow) -> bool:
    """A heading can hold a stray digit or dash, but not a `$` of its own or mostly figures."""
    texts = [entry.text for entry in row.entries[1:]]
    figures = sum(is_figure(text.removesuffix("$")) for text in texts)
    if any(text == "$" or (not has_word(text) and re.search(r"\$ ?-|\d,\d{3}|\d%|\$ ?\(?\d", text)) for text in texts):
        return True
    return (
        figures > 0
        and figures >= sum(map(has_word, texts)) - 1
        and any(map(has_word, (e.text for e in row.entries[:2])))
    )


def _kind(entry: Entry, following: Entry | None) -> str:
    text = entry.text
    bare_figure_follows = following and following.column == entry.column + 1 and following.text[0].isdigit()
    if not text.strip("$ ") or (bare_figure_follows and _DOLLAR_AND_A_HALF.fullmatch(text)):
        return "dollar"
    if has_word(text) or re.search(r"\d[a-z]\b", text):
        return "words"
    if holds_amount(text) or re.search(r"\$ ?-", text):
        return "amount"
    if re.fullmatch(r"\d", text):
        return "digit"
    return "figure" if is_dash(text) or is_figure(text.removesuffix("$")) else "junk"


def _is_of_figures(kinds: Counter[str]) -> bool:
    """Lone digits among junk are the halves of `$` signs."""
    figures = kinds["amount"] + kinds["figure"] + (0 if kinds["junk"] else kinds["digit"])
    return figures > 0 and figures >= kinds["words"]
