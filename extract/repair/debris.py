"""Clearing what is not part of any figure: stray `$` signs, their misread halves, and specks."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ..grid import Entry, GridRow
from .marks import DASH, LONGEST_FIGURE, has_word, holds_amount, is_dash, is_figure, is_junk
from .roles import Roles

LOST = "only its $ sign is left"

_SPECKS = "_=;:•·÷§"
_LEADING = re.compile(rf"^(?:[{_SPECKS}] )+|^(?:\$ )+(?=\$)")
_TRAILING = re.compile(rf"(?: ?\$| [{_SPECKS}])+$")
# The halves of a `$` on a column's edge are read as these, as in `5 - 9` for `$ - $`.
_LEFT_HALF = re.compile(rf"(?<=[{DASH}]) ?[359S]$")
_RIGHT_HALF = re.compile(rf"^[56S] (?=[({DASH}])")
_SCRAP = re.compile(r"\W ?\d|\d\)")
_BEFORE_TEXT = re.compile(r"^\) (?=[A-Z])")


def clear(rows: Sequence[GridRow], roles: Roles) -> list[GridRow]:
    with_dollars = {e.column for row in rows for e in row.entries if e.text.startswith("$")}
    cleared = []
    for row in rows:
        entries = _strip(row.entries, roles, with_dollars)
        row = replace(row, entries=tuple(entries))
        heading = roles.is_heading(row)
        cleared.append(replace(row, entries=tuple(e for e in entries if not _is_debris(e, roles, heading))))
    return cleared


def _strip(entries: Sequence[Entry], roles: Roles, with_dollars: set[int]) -> list[Entry]:
    """A `$` at the end of a cell is the next figure's. Where no figure follows, that one is lost."""
    placed = {entry.column: entry for entry in entries}
    for column in sorted(placed):
        entry = placed[column]
        if entry.unreadable or column <= roles.label:
            continue
        text = _stripped(entry, roles, column in with_dollars)
        if text != entry.text:
            placed[column] = replace(entry, text=text, repair=entry.repair or f"read from '{entry.text}'")
        if entry.text.endswith("$") and text != "$" and (is_figure(text) or column in roles.through_dollars):
            following = placed.get(column + 1)
            if following is None and column + 1 in roles.figures:
                placed[column + 1] = Entry("$", column + 1, entry.source, repair=LOST, unreadable=True)
            elif following and column + 1 in roles.figures and is_figure(f"$ {following.text}"):
                placed[column + 1] = replace(following, text=f"$ {following.text}")
    return [placed[column] for column in sorted(placed)]


def _stripped(entry: Entry, roles: Roles, among_dollars: bool) -> str:
    text = entry.text
    if has_word(text) or len(text) > LONGEST_FIGURE:
        return _BEFORE_TEXT.sub("", text)
    if entry.column in roles.dollars and "$" in text and not re.search(rf"[\d/A-Za-z{DASH}]", text):
        return "$"
    text = _TRAILING.sub("", _LEADING.sub("", text))
    if entry.column in roles.through_dollars:
        text = _LEFT_HALF.sub("", text)
    if among_dollars or entry.column - 1 in roles.through_dollars:
        text = _RIGHT_HALF.sub("$ ", text)
    return text if is_figure(text) else entry.text


def _is_debris(entry: Entry, roles: Roles, heading: bool) -> bool:
    """Junk where a figure should stand is kept, to be marked unreadable."""
    text = entry.text
    if entry.unreadable or entry.column == 0 < roles.label:
        return False
    if heading:
        return (is_junk(text) or is_dash(text)) and text not in ("%", "#")
    if entry.column in roles.figures or holds_amount(text):
        return False
    if is_junk(text) or is_dash(text):
        return True
    if entry.column <= roles.label or text == "$":
        return False
    if entry.column in roles.dollars:
        return not (has_word(text) or is_figure(text)) or len(text) == 1
    return len(text) == 1 or (entry.column not in roles.texts and _SCRAP.fullmatch(text) is not None)
