"""The rows of a table's body: which lines are one row, because a label or a reference wraps."""

import re
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from .columns import Column, label_column
from .geometry import Rule, Sheet
from .lines import Line, Phrase

ENOUGH = 2.0
"""The weight of evidence at which two lines are taken for one row."""

_UNFINISHED = re.compile(r"(?:[,&/(+*=–-]|\b(?:and|or|of|for|to|in|on|at|by|the|from|with|than|per|less|plus|Nos?\.))$")


@dataclass(slots=True)
class Row:
    lines: list[Line]
    cells: dict[int, list[Phrase]]
    """By column, top to bottom."""


@dataclass(frozen=True, slots=True)
class _Habits:
    """How this table sets its rows, against which a pair of lines is judged."""

    columns: list[Column]
    labels: int
    pitch: float
    """The usual distance between rows of one line each."""
    numbered: bool
    by_row: bool
    """It was drawn row by row, so the order of drawing shows what belongs together."""
    rules: list[float]
    ruled: bool
    """A rule is drawn under nearly every row."""


def rows_of(lines: list[Line], columns: list[Column], sheet: Sheet) -> tuple[list[Row], bool]:
    """The rows, and whether rules part them."""
    rows = [Row([line], {}) for line in lines]
    for place, column in enumerate(columns):
        for index, phrases in column.cells.items():
            rows[index].cells[place] = phrases
    rows = [row for row in rows if row.cells]
    pairs = [index for index, (a, b) in enumerate(pairwise(rows)) if _can_join(a, b, columns)]
    rules = _row_rules(lines, columns, sheet.across)
    ruled = _is_ruled(lines, rules)
    if not pairs:
        return rows, ruled
    habits = _habits(lines, columns, rules, ruled, sheet.in_drawn_order)
    weights = [(_evidence(rows[i], rows[i + 1], habits) + _closeness(rows, i), i) for i in pairs]
    owner = list(rows)
    for weight, index in sorted(weights, key=lambda each: -each[0]):
        upper, lower = owner[index], owner[index + 1]
        if weight >= ENOUGH and _can_join(upper, lower, columns):
            upper.lines += lower.lines
            for place, phrases in lower.cells.items():
                upper.cells[place] = upper.cells.get(place, []) + phrases
            owner[index + 1 : index + 1 + len(lower.lines)] = [upper] * len(lower.lines)
    return [row for index, row in enumerate(owner) if not index or row is not owner[index - 1]], ruled


def _closeness(rows: list[Row], index: int) -> float:
    """The evidence that a line with no figures is set closer to this neighbour than to its other."""
    above, below = rows[index].lines[0], rows[index + 1].lines[0]
    beyond = index + 2 if above.figures else index - 1
    if bool(above.figures) == bool(below.figures) or not 0 <= beyond < len(rows):
        return 0.0
    other = abs(rows[beyond].lines[0].base - (below if above.figures else above).base)
    return 1.2 if (below.base - above.base) / 0.9 < other < 1.9 * above.size else 0.0


def _can_join(upper: Row, lower: Row, columns: list[Column]) -> bool:
    """A row has one line number, and a figure has its cell to itself."""
    if any(line.number for line in upper.lines) and any(line.number for line in lower.lines):
        return False
    for place in upper.cells.keys() & lower.cells.keys():
        figures = upper.cells[place][0].figure + lower.cells[place][0].figure
        if figures == 2 or (figures and columns[place].numeric and place):
            return False
    return True


def _row_rules(lines: list[Line], columns: list[Column], across: list[Rule]) -> list[float]:
    """The rules that run through labels and figures alike, unlike one under a label or over a total."""
    labels = label_column(columns)
    reach = next((c.right for c in columns if c.numeric and c.left > labels.right), labels.right) - lines[0].size
    top, bottom = lines[0].base, lines[-1].base
    return [rule.at for rule in across if top < rule.at < bottom and rule.start < labels.left + 2 and rule.end > reach]


def _is_ruled(lines: list[Line], rules: list[float]) -> bool:
    if len(rules) < 2:
        return False
    anchors = [line.base for line in lines if line.number] or [line.base for line in lines if line.figures]
    parted = sum(any(a < at < b for at in rules) for a, b in pairwise(anchors))
    return parted > 0.75 * (len(anchors) - 1)


def _habits(lines: list[Line], columns: list[Column], rules: list[float], ruled: bool, ordered: bool) -> _Habits:
    numbered = sum(line.number is not None for line in lines) > 0.5 * sum(bool(line.figures) for line in lines)
    whole = [(a, b) for a, b in pairwise(lines) if (a.number and b.number if numbered else a.figures and b.figures)]
    pitch = median(b.base - a.base for a, b in whole) if whole else 0.0
    anchors = [line for line in lines if (line.number if numbered else line.figures)]
    mixed = sum(_drawn(b)[0] < _drawn(a)[-1] for a, b in zip(anchors, anchors[2:], strict=False))
    return _Habits(
        columns,
        columns.index(label_column(columns)),
        pitch,
        numbered,
        ordered and mixed <= 0.4 * max(len(anchors) - 2, 0),
        rules,
        ruled,
    )


def _drawn(line: Line) -> list[int]:
    return sorted(phrase.words[0].order for phrase in line.phrases)


def _are_interleaved(upper: Line, lower: Line) -> bool:
    """Whether the drawing went down to the lower line and came straight back up, as it does within a row."""
    return any(
        after.words[0].order == before.words[-1].order + 1 and after.left > before.left
        for before in lower.phrases
        for after in upper.phrases
    )


def _evidence(upper: Row, lower: Row, habits: _Habits) -> float:
    above, below = upper.lines[0], lower.lines[0]
    size, step = max(above.size, below.size), below.base - above.base
    if any(above.base < at < below.base for at in habits.rules):
        return 0.0
    if habits.ruled:
        return 3 * ENOUGH - step / size if step < 2.5 * size else 0.0
    if step > 1.65 * size:
        return 0.0
    weight = 0.5 - 0.3 * step / size
    if step < 0.85 * size:
        weight += 4  # Lines cannot be this close unless one is centred beside the other.
    elif habits.pitch:
        weight += 1 if step < 0.93 * habits.pitch else -1 if step > 1.1 * habits.pitch else 0
    if habits.by_row and _are_interleaved(above, below):
        weight += 6
    shared = [place for place in upper.cells if place in lower.cells]
    wraps = [_wrapping(upper, lower, place, habits) for place in shared]
    if above.figures and below.figures:
        weight -= 2
    return weight + (max(wraps) if wraps else 0) + _incompleteness(upper, lower, habits)


def _wrapping(upper: Row, lower: Row, place: int, habits: _Habits) -> float:
    """The evidence that the text of one column runs on from the upper line to the lower."""
    start, rest = upper.cells[place][-1], lower.cells[place][0]
    end, word = start.words[-1], rest.words[0]
    column = habits.columns[place]
    outdented = rest.left < upper.cells[place][0].left - 0.5 * word.size
    flush = min(abs(rest.middle - start.middle), abs(rest.right - start.right)) < 0.5 * word.size
    if start.text.endswith(":") or (outdented and not flush):
        return -2.0
    weight = 0.0 if end.face == word.face else -1.5
    full = start.right + (word.right - word.left) + 0.3 * word.size > column.right
    weight += 0.9 if full and (len(start.words) > 1 or (flush and rest.left != start.left)) else -0.8
    if rest.text[0].islower() or _UNFINISHED.search(start.text) or start.text.count("(") > start.text.count(")"):
        weight += 2.6
    elif rest.text[0] == "(":
        weight += 1.7
    if start.text.isupper() != rest.text.isupper() and min(len(start.text), len(rest.text)) > 7 and rest.text[0] != "(":
        weight -= 1
    between = place != max(upper.cells) or place != min(lower.cells)
    if habits.by_row and between and word.order == end.order + 1:
        weight += 3
    return weight


def _incompleteness(upper: Row, lower: Row, habits: _Habits) -> float:
    """The evidence that one of two lines cannot be a row by itself."""
    above, below = upper.lines[0], lower.lines[0]
    if habits.numbered and above.number and not above.figures and below.figures and above.unnumbered:
        return 1.5
    if habits.numbered and above.figures and not above.number and below.number and not below.figures:
        return 1.0
    labels = habits.labels
    for row, other in ((upper, lower), (lower, upper)):
        line = row.lines[0]
        if not line.number and not line.figures and min(row.cells) > labels:
            in_text = all(not habits.columns[place].numeric and place in other.cells for place in row.cells)
            return 2.0 if in_text else 0.0
    if below.figures and not above.figures and labels in upper.cells and min(lower.cells) > labels:
        return 2.0
    return 0.0
