"""Rows that the converter made up: a second, worse reading of a row, or half of one.

It lays row edges over the page, and where one falls within a line of type it reads that line twice.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ..grid import GridRow
from .marks import has_word, holds_amount, is_dash, is_figure
from .roles import Roles
from .witnesses import Witnesses

_ALIKE = 75
_MOSTLY = 0.5
_LONG_LABEL = 30


def without_ghosts(
    rows: Sequence[GridRow], roles: Roles, witnesses: Witnesses, guessed: set[int | None]
) -> tuple[list[GridRow], list[GridRow]]:
    """The rows to keep, and the ghosts. A ghost's line number stays: it is that of a blank line."""
    rows = _with_halves_joined(rows, roles)
    repeats = _repeats(rows, roles)
    kept, ghosts = [], []
    for index, row in enumerate(rows):
        neighbours = [*rows[max(index - 1, 0) : index], *rows[index + 1 : index + 2]]
        if index in repeats:
            ghosts.append(row)
        elif _is_ghost(row, neighbours, roles, witnesses, row.source.text_line in guessed):
            ghosts.append(row)
            kept.append(_blanked(row, roles))
        else:
            kept.append(_blanked(row, roles) if _is_specks(row, roles) else row)
    return [row for row in kept if row.entries], ghosts


def is_ghost_heading(row: GridRow, above: GridRow, witnesses: Witnesses) -> bool:
    """`Jan, rep, Ividi` under `2021 Jan, 2021 Feb, 2021 Mar`: some cells repeat, and many are gibberish."""
    texts = {entry.column: entry.text for entry in row.entries}
    if any(holds_amount(entry.text) for entry in (*row.entries, *above.entries)):
        return False
    repeated = sum(
        has_word(text := texts.get(entry.column, "")) and entry.text.lower().endswith(text.lower())
        for entry in above.entries
    )
    strange = sum(witnesses.strangeness(text) >= _MOSTLY or not re.search("[A-Za-z]", text) for text in texts.values())
    return repeated >= 2 and 3 * strange >= len(texts)


def _blanked(row: GridRow, roles: Roles) -> GridRow:
    return replace(row, entries=tuple(entry for entry in row.entries if entry.column < roles.label))


def _is_specks(row: GridRow, roles: Roles) -> bool:
    """A rule or a blank line, read as dots and dashes."""
    rest = [entry for entry in row.entries if entry.column >= roles.label]
    marks = all(is_dash(e.text) or (e.unreadable and not re.search(r"\d", e.text)) or e.text == "$" for e in rest)
    zeros = any(left.text == "$" and is_dash(right.text) for left, right in pairwise(rest))
    return marks and not zeros and sum(is_dash(entry.text) for entry in rest) <= 2


def _sound(row: GridRow, roles: Roles) -> set[int]:
    return {e.column for e in roles.figures_of(row) if not e.unreadable and re.search(r"\d\d", e.text)}


def _is_ghost(row: GridRow, neighbours: Sequence[GridRow], roles: Roles, witnesses: Witnesses, guessed: bool) -> bool:
    spoiled = [entry.text for entry in row.entries if entry.unreadable]
    if not spoiled or any(map(_is_merged, spoiled)) or (_sound(row, roles) and not guessed):
        return False
    label = roles.label_of(row)
    if not label:
        telling = any(has_word(e.text) or ("$" in e.text and _holds_figure(e.text)) for e in row.entries)
        return (guessed or not telling) and not _is_specks(row, roles)
    strangeness = witnesses.strangeness(label)
    if strangeness >= _MOSTLY and guessed and not _sound(row, roles):
        return True
    betters = (roles.label_of(other) for other in neighbours if not _worse(other, row))
    if not strangeness:
        return label.lower() in map(str.lower, betters)
    misread = " " in label and any(re.search(r"\d", text) for text in spoiled)
    return misread and any(_resembles(label, other) for other in betters)


def _holds_figure(text: str) -> bool:
    return holds_amount(text) or is_figure(text)


def _worse(row: GridRow, other: GridRow) -> bool:
    def sound(of: GridRow) -> int:
        return sum(not entry.unreadable for entry in of.entries) - sum(entry.unreadable for entry in of.entries)

    return sound(row) < sound(other)


def _is_merged(text: str) -> bool:
    return len(re.findall(r"\d(?:,\d{3})+|\$ ?-", text)) > 1 and text.isascii()


def _resembles(label: str, other: str) -> bool:
    from rapidfuzz import fuzz

    return len(other) >= _ALIKE / 100 * len(label) and fuzz.partial_ratio(label.lower(), other.lower()) >= _ALIKE


def _repeats(rows: Sequence[GridRow], roles: Roles) -> set[int]:
    """Rows printed again whole, or as part of a neighbour that runs several rows together."""
    repeats = set()
    longest = 0
    for index in range(1, len(rows)):
        row, above = rows[index], rows[index - 1]
        texts = [entry.text for entry in row.entries]
        numbered = row.entries[0].column < roles.label
        if numbered and len(texts) > 2 and texts == [entry.text for entry in above.entries]:
            repeats.add(index)
        elif _same_run(row, rows[longest], roles):
            shorter, longest = sorted((index, longest), key=lambda at: len(roles.label_of(rows[at])))
            repeats.add(shorter)
        else:
            longest = index
    return repeats


def _same_run(row: GridRow, other: GridRow, roles: Roles) -> bool:
    start = roles.label_of(row)[:_LONG_LABEL]
    if len(start) < _LONG_LABEL or not roles.label_of(other).startswith(start):
        return False
    merged = [entry.text for entry in row.entries if entry.unreadable and holds_amount(entry.text)]
    amounts = set(re.findall(r"\d+(?:,\d{3})+", " ".join(merged)))
    return any(amount in entry.text for entry in other.entries if entry.unreadable for amount in amounts)


def _with_halves_joined(rows: Sequence[GridRow], roles: Roles) -> list[GridRow]:
    """A row can break in two: its label and specks on one line, its figure and reference on the next."""
    joined: list[GridRow] = []
    for row in rows:
        if joined and _is_lower_half(row, joined[-1], roles):
            entries = {entry.column: entry for entry in (*joined[-1].entries, *row.entries)}
            joined[-1] = replace(joined[-1], entries=tuple(entries[column] for column in sorted(entries)))
        elif row.entries:
            joined.append(row)
    return joined


def _is_lower_half(row: GridRow, above: GridRow, roles: Roles) -> bool:
    if not row.entries or row.entries[0].column <= roles.label or roles.label_of(row):
        return False
    filled = {entry.column for entry in above.entries if not entry.unreadable}
    return (
        bool(roles.label_of(above) and _sound(row, roles))
        and any(entry.unreadable for entry in above.entries)
        and row.entries[-1].column in roles.texts
        and not any(entry.column in filled or entry.unreadable for entry in row.entries)
    )
