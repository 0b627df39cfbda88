"""Putting a garbled table's headings, labels and totals back in their columns."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ...model.figures import read_figure
from ...model.intervals import Interval
from ..grid import Entry, GridRow
from .marks import has_word, is_amount, is_figure
from .roles import Roles
from .witnesses import Witnesses

_LETTER = re.compile(r"([A-Za-z])(?= |=|$)")
_YEAR = re.compile(r"(?:19|20)\d\d\b")
_MOST_STRAYS = 2
_LEAST_SUMS = 2


def with_letters_in_step(row: GridRow) -> GridRow:
    """`a b C d` and `h I`: a converter cannot tell these letters' cases, but the alphabet can."""
    entries: list[Entry] = []
    expected = ""
    for entry in row.entries:
        if match := _LETTER.match(entry.text):
            letter = match[1]
            # No column comes before `a`: a capital there is the cut-off start of a's heading.
            if letter == "a" and entries and entries[-1].column and re.fullmatch("[A-Z]", entries[-1].text):
                entries.pop()
            if letter != expected and (letter.lower() == expected or (letter, expected) == ("l", "i")):
                entry = replace(entry, text=expected + entry.text[1:], repair=f"read from '{entry.text}'")
            expected = chr(ord(entry.text[0]) + 1) if entry.text[0].islower() else ""
        entries.append(entry)
    return replace(row, entries=tuple(entries))


def with_minus_signs(row: GridRow, witnesses: Witnesses) -> GridRow:
    """A small minus sign is read as a dot. Another print of one of the row's formulas can show that."""
    dotted = [entry for entry in row.entries if "·" in entry.text and "=" in entry.text]
    readings = tuple(entry.text.replace("·", "-").replace(" ", "") for entry in dotted)
    if not dotted or not any(text.replace(" ", "").startswith(readings) for text in witnesses.texts):
        return row
    entries = (
        replace(e, text=e.text.replace("·", "-"), repair=f"read from '{e.text}'") if e in dotted else e
        for e in row.entries
    )
    return replace(row, entries=tuple(entries))


def placed(rows: Sequence[GridRow], roles: Roles) -> list[GridRow]:
    body = [row for row in rows if not roles.is_heading(row)]
    beside_label = sum(e.column == roles.label + 1 and has_word(e.text) for row in body for e in row.entries)
    labels_run_on = 2 * beside_label < len(body)
    moved = (_heading(row, roles) if roles.is_heading(row) else _labelled(row, roles, labels_run_on) for row in rows)
    return [row for row in moved if row.entries]


def _heading(row: GridRow, roles: Roles) -> GridRow:
    """A heading over `$` signs is their figures'. A lone figure among headings is a misread letter."""
    numbers = [e for e in row.entries if e.column >= roles.label and is_figure(e.text) and not _YEAR.match(e.text)]
    entries: dict[int, Entry] = {}
    for entry in row.entries:
        if entry in numbers and len(numbers) <= _MOST_STRAYS < len(row.entries):
            continue
        column = entry.column + (entry.column in roles.dollars and entry.column + 1 in roles.figures)
        if start := entries.get(column):
            entry = replace(entry, text=start.text + " " * (not entry.text[0].islower()) + entry.text)
        entries[column] = replace(entry, column=column)
    return replace(row, entries=tuple(entries.values()))


def _labelled(row: GridRow, roles: Roles, labels_run_on: bool) -> GridRow:
    """A label may run on into the next cell, and a total's may stand wholly among the figures."""
    if roles.label < 0:
        return row
    margin = [entry for entry in row.entries if entry.column < roles.label]
    rest = list(row.entries[len(margin) :])
    if not rest or rest[0].unreadable or not (has_word(rest[0].text) and any(is_figure(e.text) for e in rest)):
        return row
    first = rest[0]
    if first.column in roles.figures | roles.dollars:
        rest[0] = replace(first, column=roles.label)
    elif labels_run_on and rest[1].column == roles.label + 1 and has_word(rest[1].text):
        rest[:2] = rest[:2] if rest[1].unreadable else [replace(first, text=f"{first.text} {rest[1].text}")]
    return replace(row, entries=(*margin, *rest))


def with_totals_under_their_columns(rows: Sequence[GridRow]) -> list[GridRow]:
    """A label that spans two cells pulls its row one column to the left. The sums above show it."""
    totals: dict[int, Interval] = {}
    terms: Counter[int] = Counter()
    straight = []
    for row in rows:
        figures = _intervals(row)
        in_place, moved = (
            sum(terms[column + by] > 1 and totals[column + by].meets(own) for column, own in figures.items())
            for by in (0, 1)
        )
        straight.append(_moved_right(row, min(figures)) if moved >= _LEAST_SUMS and not in_place else row)
        for column, interval in _intervals(straight[-1]).items():
            totals[column] = totals[column] + interval if terms[column] else interval
            terms[column] += 1
    return straight


def _moved_right(row: GridRow, start: int) -> GridRow:
    repair = "moved one column right, under the figures that it sums"
    entries = (
        replace(entry, column=entry.column + 1, repair=entry.repair or repair) if entry.column >= start else entry
        for entry in row.entries
    )
    return replace(row, entries=tuple(entries))


def _intervals(row: GridRow) -> dict[int, Interval]:
    figures = {e.column: read_figure(e.text) for e in row.entries if is_amount(e.text) and not e.unreadable}
    return {column: Interval.shown_as(f.value, f.places) for column, f in figures.items() if f and f.value}
