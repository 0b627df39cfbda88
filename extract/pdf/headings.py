"""A table's header: which lines above the body belong to it, and which columns each heading stands over."""

import re
from dataclasses import dataclass
from itertools import pairwise

from .columns import Column, label_column
from .geometry import Sheet
from .lines import Line, Phrase, phrase_of
from .numbering import is_line_heading
from .regions import CAPTION, FAR, NEAR

MOST_LINES = 14

_UNITS = re.compile(r"[(\[].*(?:thousands|millions|dollars|000'?s?)\b.*[)\]]", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Heading:
    phrase: Phrase
    first: Column
    last: Column


def header_start(lines: list[Line], start: int, floor: int, columns: list[Column], sheet: Sheet) -> int:
    """The index of the header's first line, for a body that begins at `start`."""
    top = index = start
    while index > floor and start - index < MOST_LINES:
        line, below = lines[index - 1], lines[index]
        step = (below.base - line.base) / max(line.size, below.size)
        if step > (FAR if index == start else NEAR + 0.3) or _is_title(line, columns):
            break
        if step > 1.6 and index < start and _boxed(below, sheet) and not _boxed(line, sheet) and len(line.phrases) < 3:
            break
        if len(line.phrases) > 1 or _is_lone_heading(line, lines[index:start], columns, sheet):
            top = index - 1
        elif top > index or not _is_stub(line.phrases[0], columns):
            break
        index -= 1
    return top


def _is_stub(phrase: Phrase, columns: list[Column]) -> bool:
    """A heading of the labels, which belongs to the header only if more of the header stands above it."""
    return phrase.left < label_column(columns).right and len(_covered(phrase, columns)) < 2


def _is_title(line: Line, columns: list[Column]) -> bool:
    phrases, first = line.phrases, line.phrases[0]
    if is_line_heading(first):
        return False
    if len(phrases) < 3 and any(CAPTION.match(phrase.text) for phrase in phrases):
        return True
    if line.number and len(line.unnumbered) < 2:
        return True
    if any(mark in phrase.text for phrase in line.figures for mark in ",$") and not first.figure:
        return True
    covered = _covered(first, columns)
    from_margin = bool(covered) and covered[0] is columns[0]
    if len(phrases) < 3 and from_margin and len(covered) > 1 and len(_apart(first, columns)) < 2:
        return True
    return (
        len(phrases) > 1
        and sum(len(p.words) for p in phrases) > 8
        and first.text[0].islower()
        and (all(b.left - a.right < 1.5 * line.size for a, b in pairwise(phrases)) and len(first.words) > 3)
    )


def _is_lone_heading(line: Line, below: list[Line], columns: list[Column], sheet: Sheet) -> bool:
    """One phrase alone on its line may be the top of a stacked heading, a spanning heading, or a title."""
    phrase, size = line.phrases[0], line.size
    if is_line_heading(phrase):
        return True
    labels = label_column(columns)
    if _boxed(line, sheet) and below:
        return phrase.left > labels.right or _fits_one_column(phrase, columns)
    if phrase.left < labels.right or _UNITS.fullmatch(phrase.text):
        return False
    under = [p for each in below[:2] for p in each.phrases if p.left < phrase.right and p.right > phrase.left]
    stacked = any(min(abs(p.middle - phrase.middle), abs(p.right - phrase.right)) < 0.3 * size for p in under)
    if (
        stacked
        and (len(phrase.words) < 3 or _fits_one_column(phrase, columns))
        and below[0].base - line.base < 1.7 * size
    ):
        return True
    if _underline(phrase, line, sheet, labels.right):
        return True
    middles = sheet.width / 2, (columns[0].left + columns[-1].right) / 2
    centred = any(abs(phrase.middle - middle) < 2.5 * size for middle in middles)
    return not centred and len(phrase.words) < 8 and phrase.left < columns[-1].right


def _boxed(line: Line, sheet: Sheet) -> bool:
    phrase = line.phrases[0]
    walls = [rule.at for rule in sheet.down if rule.start < line.base - 0.3 * line.size < rule.end]
    inner = len(walls) > 2 or (len(walls) == 2 and walls[1] - walls[0] < 0.5 * sheet.width)
    return inner and walls[0] < phrase.left and walls[-1] > phrase.right


def _underline(phrase: Phrase, line: Line, sheet: Sheet, after: float) -> tuple[float, float] | None:
    """The rule under a heading that shows how far it spans, if it starts to the right of `after`."""
    for rule in sheet.across:
        if 0 < rule.at - line.base < 1.1 * line.size and after < rule.start < phrase.middle < rule.end:
            alone = not any(rule.start < p.middle < rule.end for p in line.phrases if p is not phrase)
            centred = abs((rule.start + rule.end) / 2 - phrase.middle) < 2 * line.size
            return (rule.start, rule.end) if alone and centred else None
    return None


def _covered(phrase: Phrase, columns: list[Column]) -> list[Column]:
    return [column for column in columns if column.left < phrase.right and column.right > phrase.left]


def _fits_one_column(phrase: Phrase, columns: list[Column]) -> bool:
    return len(_covered(phrase, columns)) < 2


def headings_of(lines: list[Line], columns: list[Column], sheet: Sheet) -> list[list[Heading]]:
    """Each line's headings. One that stands over no column of the body adds an empty one to `columns`."""
    split = [[piece for phrase in line.unnumbered for piece in _apart(phrase, columns)] for line in lines]
    claimed = [c for phrases in split for p in phrases if len(over := _covered(p, columns)) == 1 for c in over]
    rows: dict[int, list[Heading]] = {}
    # The line that names the most columns goes first, and shows the others where the columns are.
    for index in sorted(range(len(lines)), key=lambda each: (-len(split[each]), -each)):
        upper = any(each > index and len(row) > len(split[index]) for each, row in rows.items())
        rows[index] = _place_line(split[index], lines[index], columns, sheet, upper, claimed)
    return [rows[index] for index in range(len(lines))]


def _apart(phrase: Phrase, columns: list[Column]) -> list[Phrase]:
    """Part the headings of narrow columns, which may stand no further apart than the words of one."""
    words = phrase.words
    if len(words) < 2 or len(covered := _covered(phrase, columns)) < 2:
        return [phrase]
    slack = 0.8 * words[0].size
    if len(words) == len(covered) > 2 and all(
        column.numeric and abs(word.right - column.right) < slack for word, column in zip(words, covered, strict=True)
    ):
        return [phrase_of([word]) for word in words]
    narrowest = min(after.left - before.right for before, after in pairwise(words))
    for index, (before, after) in enumerate(pairwise(words), 1):
        head = phrase_of(words[:index])
        between = any(a.right - slack < after.left and before.right < b.left + slack for a, b in pairwise(covered))
        set_off = not after.tied or after.left - before.right > 1.4 * narrowest > 0
        if between and (set_off or (is_line_heading(head) and not is_line_heading(phrase_of(words[: index + 1])))):
            return [head, *_apart(phrase_of(words[index:]), columns)]
    return [phrase]


def _place_line(
    phrases: list[Phrase], line: Line, columns: list[Column], sheet: Sheet, upper: bool, claimed: list[Column]
) -> list[Heading]:
    """`upper` says that a line below names more columns than this one, whose headings may therefore span."""
    over = [
        _enclosed(phrase, line, columns, sheet, upper)
        or (_centred_over(phrase, phrases, columns) if upper else [])
        or _touched(phrase, columns, upper)
        for phrase in phrases
    ]
    _share_out(phrases, over)
    if len(phrases) == len(columns) and all(each in ([], [c]) for each, c in zip(over, columns, strict=True)):
        over = [[column] for column in columns]
    headings = []
    for index, phrase in enumerate(phrases):
        if not over[index]:
            taken = [column for each in over for column in each]
            over[index] = [_nearby(phrase, columns, taken, claimed)]
        first, last = over[index][0], over[index][-1]
        if first is last:
            left, right = first.heading or (phrase.left, phrase.right)
            first.heading = min(left, phrase.left), max(right, phrase.right)
        headings.append(Heading(phrase, first, last))
    return headings


def _overlap(phrase: Phrase, column: Column) -> float:
    left, right = column.reach
    return min(right, phrase.right) - max(left, phrase.left)


def _enclosed(phrase: Phrase, line: Line, columns: list[Column], sheet: Sheet, upper: bool) -> list[Column]:
    """The columns that the rules at a heading's sides, or the rule under it, give to it alone."""
    walls = [rule.at for rule in sheet.down if rule.start < line.base - 0.3 * line.size < rule.end]
    before, after = [x for x in walls if x < phrase.left + 1], [x for x in walls if x > phrase.right - 1]
    extents = [(before[-1], after[0])] if before and after else []
    if upper and (underline := _underline(phrase, line, sheet, columns[0].right)):
        extents.append(underline)
    others = [p for p in line.phrases if p.right <= phrase.left or p.left >= phrase.right]
    for left, right in extents:
        inside = [column for column in columns if left < (column.left + column.right) / 2 < right]
        centred = abs((left + right) / 2 - phrase.middle) < 1.5 * line.size
        closed = any(
            0 < r.at - line.base < line.size and r.start < left + 2 and r.end > right - 2 for r in sheet.across
        )
        if (len(inside) == 1 or (upper and (centred or closed))) and not any(left < p.middle < right for p in others):
            return inside
    return []


def _centred_over(phrase: Phrase, fellows: list[Phrase], columns: list[Column]) -> list[Column]:
    """The fewest columns over whose middle a heading stands, where it is not the top of one's own heading."""
    if any(_is_stacked_on(phrase, column) for column in columns):
        return []
    labels = label_column(columns)
    left = max((p.right for p in fellows if p.right <= phrase.left), default=labels.right)
    right = min((p.left for p in fellows if p.left >= phrase.right), default=float("inf"))
    free = [c for c in columns if c.heading and c is not labels and left < sum(c.reach) / 2 < right]
    size = phrase.words[0].size
    for width in range(2, len(free) + 1):
        for start in range(len(free) - width + 1):
            first, last = free[start].reach[0], free[start + width - 1].reach[1]
            if abs((first + last) / 2 - phrase.middle) < 1.5 * size and first - size < phrase.left:
                return free[start : start + width]
    return []


def _touched(phrase: Phrase, columns: list[Column], upper: bool) -> list[Column]:
    touched = [column for column in columns if _overlap(phrase, column) > 0]
    if len(touched) < 2:
        return touched
    best = max(touched, key=lambda column: _overlap(phrase, column))
    if _is_stacked_on(phrase, best):
        return [best]
    if upper and _overlap(phrase, best) < 0.7 * (phrase.right - phrase.left):
        return touched
    return [c for c in touched if c is best or _overlap(phrase, c) > 0.5 * (c.right - c.left)]


def _is_stacked_on(phrase: Phrase, column: Column) -> bool:
    """Whether it lines up with the column's other headings, by the middle or by either edge."""
    if column.heading is None:
        return False
    left, right = column.heading
    offsets = phrase.left - left, phrase.right - right, phrase.middle - (left + right) / 2
    return min(map(abs, offsets)) < 0.3 * phrase.words[0].size


def _share_out(phrases: list[Phrase], over: list[list[Column]]) -> None:
    """Where two headings of a line claim one column, the one that covers more of it keeps it."""
    for index in range(len(phrases) - 1):
        mine, next_ones = over[index], over[index + 1]
        if mine and next_ones and mine[-1] is next_ones[0]:
            if len(mine) != len(next_ones) and 1 in (len(mine), len(next_ones)):
                keeps = len(mine) == 1
            else:
                keeps = _overlap(phrases[index], mine[-1]) >= _overlap(phrases[index + 1], mine[-1])
            if keeps:
                next_ones.pop(0)
            else:
                mine.pop()


def _nearby(phrase: Phrase, columns: list[Column], taken: list[Column], claimed: list[Column]) -> Column:
    """A heading over white heads short figures to its right, short labels to its left, or an empty column."""
    place = sum((column.left + column.right) / 2 < phrase.middle for column in columns)
    sides = [column for column in columns[max(place - 1, 0) : place + 1] if column not in taken]

    def distance(column: Column) -> float:
        gap = max(-_overlap(phrase, column), 0) / phrase.words[0].size
        if column.heading or column in claimed:
            return 4 * gap
        if (column.left > phrase.left) != column.numeric:
            return 2 * gap
        return gap / 1.5 if column.numeric else gap / 5

    nearest = min(sides, key=distance, default=None)
    if nearest is not None and distance(nearest) < 4:
        return nearest
    columns.insert(place, Column(phrase.left, phrase.right))
    return columns[place]
