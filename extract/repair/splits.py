"""Figures and words that a column's edge cut in two.

The character on the edge is often read twice, once in each cell: `$ 581,844,16` and `64`.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeAlias

from ...model.figures import read_figure
from ..grid import Entry, GridRow
from .marks import has_word, holds_amount, is_dash, is_figure, is_junk
from .roles import Roles
from .witnesses import Witnesses

Pair: TypeAlias = tuple[Entry | None, Entry | None]

_HEAD = re.compile(r"(?:\$ ?)?\(?\d{1,3}(?:,\d{3})*(?:,(?P<group>\d{0,2}))?$")
_TAIL = re.compile(r"(?P<half>\)(?=\d))?(?P<digits>\d{0,4})(?P<rest>(?:,\d{3})*\)?)(?= |$)")
_PIECE = re.compile(r"\)?\d{1,3}\)?%?")


def rejoin(rows: Sequence[GridRow], roles: Roles, witnesses: Witnesses) -> list[GridRow]:
    tails = _tail_columns(rows)
    return [_rejoin_row(row, roles, tails, witnesses) for row in rows]


def _tail_columns(rows: Sequence[GridRow]) -> set[int]:
    """Columns that hold nothing but the ends of the figures to their left."""
    entries = [entry for row in rows for entry in row.entries]
    broken = {e.column for e in entries if _PIECE.fullmatch(e.text) and re.match(r"\)|0\d|\d+\)", e.text)}
    filled = {e.column for e in entries if holds_amount(e.text) or e.text == "$"}
    return (broken - filled) & {entry.column + 1 for entry in entries if holds_amount(entry.text)}


def _rejoin_row(row: GridRow, roles: Roles, tails: set[int], witnesses: Witnesses) -> GridRow:
    entries: list[Entry] = []
    for right in row.entries:
        left = entries[-1] if entries and entries[-1].column == right.column - 1 else None
        pair = None
        if left and left.column >= roles.label:
            pair = (
                _figure_in_two(left, right, witnesses)
                or _digit_by_the_dollar(left, right, roles)
                or _year_in_two(left, right, witnesses)
                or _word_in_two(left, right, roles, witnesses)
            )
        if pair is None and right.column in tails and _PIECE.fullmatch(right.text):
            pair = _with_odd_end(left, right), None
        elif pair is None and right.column in tails and (is_junk(right.text) or is_dash(right.text)):
            continue
        if pair is None:
            entries.append(right)
        else:
            entries[len(entries) - bool(left) :] = filter(None, pair)
    return replace(row, entries=tuple(entries))


def _joined(left: Entry, right: Entry) -> str:
    return f"joined from two cells, '{left.text}' and '{right.text}'"


def _figure_in_two(left: Entry, right: Entry, witnesses: Witnesses) -> Pair | None:
    """The groups of three say how many digits are missing, and so whether one was read twice."""
    head, tail = _HEAD.search(left.text), _TAIL.match(right.text)
    if not head or not tail or not tail[0] or is_figure(head[0]) or has_word(left.text):
        return None
    if head.start() and left.text[head.start() - 1] != " ":
        return None
    missing = 0 if head["group"] is None else 3 - len(head["group"])
    digits = tail["digits"]
    if len(digits) not in (missing, missing + 1):
        return None
    ending = digits[len(digits) - missing :] + tail["rest"]
    if read_figure(head[0] + ending) is None:
        return None
    read_alike = len(digits) == missing or digits[0] == left.text[-1]
    if not read_alike and not witnesses.confirm(head[0] + ending, left):
        return None
    rest = right.text[tail.end() :].strip()
    mended = replace(left, text=left.text + ending, repair=_joined(left, right))
    return mended, replace(right, text=rest) if rest else None


def _with_odd_end(left: Entry | None, right: Entry) -> Entry | None:
    """A figure followed by a piece that does not complete it for certain: `$ 0.000` and `007`."""
    if left is None or has_word(left.text):
        return left
    if right.text == left.text[-1] + "%" and is_figure(left.text):
        return replace(left, text=left.text + "%", repair=_joined(left, right))
    cause = "it is cut over two cells, and the digits at the cut are uncertain"
    return replace(left, text=f"{left.text} {right.text}", repair=cause, unreadable=True)


def _digit_by_the_dollar(left: Entry, right: Entry, roles: Roles) -> Pair | None:
    """`$ 1` and `4.20` may be 14.20, or 4.20 with part of its 4 read as a 1."""
    if left.column not in roles.dollars or not re.fullmatch(r"\$ ?\w", left.text) or not is_figure(right.text):
        return None
    dollar = replace(left, text="$")
    if not is_figure(left.text + right.text):
        return dollar, right
    cause = "it is cut over two cells, and its first digit is uncertain"
    return dollar, replace(right, text=f"{left.text[-1]} {right.text}", repair=cause, unreadable=True)


def _year_in_two(left: Entry, right: Entry, witnesses: Witnesses) -> Pair | None:
    """`0.59734 20` and `021 Actuals`: the next column's text begins in a figure's cell."""
    kept, _, start = left.text.rpartition(" ")
    if not (start.isdecimal() and len(start) < 4 and re.match(r"\)?\d+ ", right.text) and has_word(right.text)):
        return None
    whole = next((start + end for end in (right.text, right.text[1:]) if start + end in witnesses.texts), None)
    if whole is None:
        return None
    figure = replace(left, text=kept, repair=f"'{start}' belongs to the next column's '{whole}'")
    return figure if kept else None, replace(right, text=whole, repair=_joined(left, right))


def _word_in_two(left: Entry, right: Entry, roles: Roles, witnesses: Witnesses) -> Pair | None:
    head, tail = re.search(r"[A-Za-z]+$", left.text), re.match(r"[A-Za-z]+", right.text)
    if not head or not tail or len(right.text) == 1 or "=" in left.text + right.text:
        return None
    if not (tail[0].islower() or (head[0] + tail[0]).isupper()):
        return None
    rarer = min(witnesses.words[head[0].lower()], witnesses.words[tail[0].lower()])
    for twice in (0, 1) if head[0][-1].lower() == tail[0][0].lower() else (0,):
        word = head[0] + tail[0][twice:]
        if len(word) > 2 and witnesses.words[word.lower()] >= rarer:
            return _placed(left, right, head[0], tail[0], word, roles)
    return None


def _placed(left: Entry, right: Entry, head: str, tail: str, word: str, roles: Roles) -> Pair:
    """A label runs on to its end. Elsewhere the word goes to the cell that holds most of it."""
    before, after = left.text.removesuffix(head), right.text.removeprefix(tail)
    if left.column == roles.label and not holds_amount(after):
        texts = before + word + after.removesuffix("$"), ""
    elif left.column in roles.dollars:
        texts = "", before + word + after
    else:
        texts = (before + word, after) if len(head) >= len(tail) else (before, word + after)
    first, second = (
        replace(entry, text=text.strip(), repair=_joined(left, right)) if text.strip() else None
        for entry, text in zip((left, right), texts, strict=True)
    )
    return first, second
