"""The line numbers in a garbled table's margin. A wrong one is worse than none, so doubtful ones go."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ..grid import Entry, GridRow
from .marks import has_word
from .roles import Roles

_LINE = re.compile(r"([1-9]\d{0,2}(?:\.\d{1,3})?)(?:\.?\[\]|[a-z])?")
_SUBLINE = re.compile(r"\(?[a-z][.)]?")
_SEVERAL_LINES = re.compile(r"\d{1,3}(?: \d{1,3})+")
_BEFORE_A_LABEL = re.compile(r"(\d{1,3}) (\d{1,3}) (?=[A-Z])(.*?)(?: (\d{1,3}))?")
_LEAST_SHARE_LEGIBLE = 0.7
_MOST_REPEATS = 2


def with_sound_line_numbers(rows: Sequence[GridRow], roles: Roles) -> list[GridRow]:
    if roles.label == 0:
        return [replace(row, entries=(_without_merged_lines(row.entries[0]), *row.entries[1:])) for row in rows]
    firsts = (row.entries[0] for row in rows)
    margin = [entry for entry in firsts if entry.column == 0 < roles.label and not has_word(entry.text)]
    if not any(re.search(r"\d", entry.text) for entry in margin):
        return list(rows)
    doubtful = set(margin) - _sound(margin)
    kept = (replace(row, entries=tuple(e for e in row.entries if e not in doubtful)) for row in rows)
    return [row for row in kept if row.entries]


def _without_merged_lines(entry: Entry) -> Entry:
    """`14 15 Payroll Tax 16` is line 15 between two blank lines. Of `14 15 Payroll Tax` it is not known."""
    match = _BEFORE_A_LABEL.fullmatch(entry.text)
    if entry.column or not match or int(match[2]) != int(match[1]) + 1:
        return entry
    between = match[4] == str(int(match[2]) + 1)
    text = f"{match[2]} {match[3]}" if between else entry.text[match.start(3) :]
    return replace(entry, text=text, repair=f"read from '{entry.text}'")


def _sound(margin: Sequence[Entry]) -> set[Entry]:
    """Where the page's edge clips the margin, 32 is read as `2` or `)`, and no number there is safe."""
    numbered = [(entry, float(match[1])) for entry in margin if (match := _LINE.fullmatch(entry.text))]
    sizes = [size for _, size in numbered]
    sublines = {entry for entry in margin if _SUBLINE.fullmatch(entry.text)}
    merged = sum(_SEVERAL_LINES.fullmatch(entry.text) is not None for entry in margin)
    in_order = sum(before <= after or after == 1 for before, after in pairwise([0.0, *sizes]))
    if in_order + merged + len(sublines) < _LEAST_SHARE_LEGIBLE * len(margin):
        return set()
    times = Counter(entry.text for entry, _ in numbered)
    restarts = sum(count > 1 for count in times.values()) > _MOST_REPEATS
    return sublines | {
        entry
        for index, (entry, _) in enumerate(numbered)
        if restarts or (times[entry.text] == 1 and not _out_of_order(sizes, index))
    }


def _out_of_order(sizes: Sequence[float], index: int) -> bool:
    """Whether its neighbours are in order and it does not lie between them."""
    if not 0 < index < len(sizes) - 1:
        return False
    before, own, after = sizes[index - 1 : index + 2]
    return before <= after and not before <= own <= after
