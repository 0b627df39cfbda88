"""The columns of a table's body, from the strips of white that run down between its phrases."""

from bisect import bisect, bisect_left, insort
from dataclasses import dataclass, field
from itertools import accumulate, pairwise

from .geometry import Rule
from .lines import Line, Phrase, phrase_of

# What it counts against a boundary that a phrase runs across it, and for it that it keeps two apart.
_CROSSING_FIGURE, _CROSSING_TEXT = 6, 1
_PARTING_FIGURES, _PARTING_FIGURE_FROM_TEXT, _PARTING_TEXTS = 12, 5, 2


@dataclass(slots=True, eq=False)
class Column:
    left: float
    right: float
    cells: dict[int, list[Phrase]] = field(default_factory=dict)
    """What it holds on each line of the body."""
    figures: int = 0
    texts: int = 0
    heading: tuple[float, float] | None = None
    """Where the headings that are its alone start and end."""

    @property
    def numeric(self) -> bool:
        return self.figures > self.texts

    @property
    def reach(self) -> tuple[float, float]:
        if self.heading is None:
            return self.left, self.right
        return min(self.left, self.heading[0]), max(self.right, self.heading[1])

    def absorb(self, other: "Column") -> None:
        """Take in the column to the right."""
        self.left, self.right = min(self.left, other.left), max(self.right, other.right)
        self.figures += other.figures
        self.texts += other.texts
        self.heading = self.heading or other.heading
        for index, phrases in other.cells.items():
            self.cells.setdefault(index, []).extend(phrases)


def columns_of(lines: list[Line]) -> list[Column]:
    """The columns of a body's lines, with every phrase placed in one."""
    rows = [_telling(line) for line in lines]
    boundaries = _boundaries(rows)
    columns = [Column(float("inf"), float("-inf")) for _ in range(len(boundaries) + 1)]
    astride: list[tuple[int, Phrase]] = []
    for index, (line, row) in enumerate(zip(lines, rows, strict=True)):
        if len(row) < len(line.phrases):
            astride += [(index, p) for p in line.phrases if p.text != "$" and not any(p is each for each in row)]
        for phrase in row:
            place = bisect(boundaries, phrase.left)
            if place < len(boundaries) and phrase.right > boundaries[place]:
                astride.append((index, phrase))
            else:
                _put(columns[place], index, phrase)
    columns = [column for column in columns if column.cells]
    _gather_labels(columns)
    for index, phrase in astride:
        for piece in _cut(phrase, columns):
            _place(columns, index, piece, lines[index])
    return columns


def _gather_labels(columns: list[Column]) -> None:
    """A label set flush right, far from the others, is still a label. It does not widen their column."""
    first = next((place for place, column in enumerate(columns[:2]) if not column.numeric), None)
    while first is not None and first + 2 < len(columns):
        labels, other = columns[first], columns[first + 1]
        if other.numeric or len(other.cells) > 2 * len(labels.cells) or labels.cells.keys() & other.cells.keys():
            return
        labels.cells |= columns.pop(first + 1).cells


def _telling(line: Line) -> list[Phrase]:
    """The phrases that show where columns are. A section's label may run anywhere."""
    if line.figures or len(line.unnumbered) > 1:
        return [phrase for phrase in line.phrases if phrase.text != "$"]
    return [line.number] if line.number else []


def _put(column: Column, index: int, phrase: Phrase) -> None:
    if phrase.left < column.left:
        column.left = phrase.left
    if phrase.right > column.right:
        column.right = phrase.right
    if phrase.figure:
        column.figures += 1
    else:
        column.texts += 1
    column.cells.setdefault(index, []).append(phrase)


def _boundaries(rows: list[list[Phrase]]) -> list[float]:
    """Every clear strip is a boundary. So is one that few phrases cross, if many need it to stay apart."""
    valleys = _valleys(rows)
    boundaries = [x for crossing, x in valleys if not crossing]
    unparted = [
        (before.right, after.left, _parting(before, after))
        for row in rows
        for before, after in pairwise(row)
        if bisect(boundaries, before.right) == bisect(boundaries, after.left)
    ]
    candidates = [(crossing, x) for crossing, x in valleys if crossing]
    while unparted and candidates:
        gains = _gains(candidates, unparted)
        gain, best = max(gains)
        if gain <= 0:
            break
        insort(boundaries, best)
        unparted = [gap for gap in unparted if not gap[0] <= best <= gap[1]]
        candidates = [each for each, (gain, _) in zip(candidates, gains, strict=True) if gain > 0]
    return boundaries


def _gains(candidates: list[tuple[int, float]], gaps: list[tuple[float, float, int]]) -> list[tuple[int, float]]:
    """For each place, the weight of the gaps that a boundary there would fall in, less what it crosses."""
    places = [x for _, x in candidates]
    steps = [0] * (len(places) + 1)
    for left, right, weight in gaps:
        steps[bisect_left(places, left)] += weight
        steps[bisect(places, right)] -= weight
    return [(parted - cost, x) for parted, (cost, x) in zip(accumulate(steps), candidates, strict=False)]


def _valleys(rows: list[list[Phrase]]) -> list[tuple[int, float]]:
    """Each place where fewer phrases cross than on either side, with the weight of those that do."""
    steps: dict[float, int] = {}
    for row in rows:
        for phrase in row:
            weight = _CROSSING_FIGURE if phrase.figure else _CROSSING_TEXT
            steps[phrase.left] = steps.get(phrase.left, 0) + weight
            steps[phrase.right] = steps.get(phrase.right, 0) - weight
    valleys, depth, fell_at = [], 0, None
    for x, step in sorted(steps.items()):
        if step > 0 and fell_at is not None:
            valleys.append((depth, (fell_at + x) / 2))
        fell_at = x if step < 0 else None
        depth += step
    return valleys


def _parting(before: Phrase, after: Phrase) -> int:
    gap = (after.left - before.right) / after.words[0].size
    if before.figure and after.figure:
        return 1 if before.dash else _PARTING_FIGURES
    if before.figure or after.figure:
        return _PARTING_FIGURE_FROM_TEXT if gap > 1 else _PARTING_TEXTS
    return _PARTING_TEXTS if gap > 1 else 1


def _cut(phrase: Phrase, columns: list[Column]) -> list[Phrase]:
    """Part a phrase where a full cell has run up to its neighbour, which still keeps its column's edge."""
    words = phrase.words
    if phrase.figure or len(words) < 2 or words[-1].right > phrase.right:
        return [phrase]
    slack = 0.12 * words[0].size
    first, last = phrase_of(words[:1]), phrase_of(words[-1:])
    if first.figure and any(_closes(first, c, slack) and words[1].left > c.right for c in columns):
        return [first, *_cut(phrase_of(words[1:]), columns)]
    amount = last.figure and (not words[-1].tied or len(last.text) > 4)
    if amount and any(_closes(last, c, slack) and phrase.left < c.left for c in columns):
        return [*_cut(phrase_of(words[:-1]), columns), last]
    gaps = [after.left - before.right for before, after in pairwise(words)]
    for index, word in enumerate(words[1:], 1):
        odd = not word.tied or all(abs(gaps[index - 1] - gap) > 0.3 * slack for gap in gaps[index:] or gaps[:1])
        if odd and any(abs(word.left - column.left) < slack and len(column.cells) > 2 for column in columns):
            return [phrase_of(words[:index]), *_cut(phrase_of(words[index:]), columns)]
    return [phrase]


def _closes(figure: Phrase, column: Column, slack: float) -> bool:
    """Whether it ends where one of the column's figures does."""
    return column.numeric and any(abs(each[-1].right - figure.right) < slack for each in column.cells.values())


def label_column(columns: list[Column]) -> Column:
    """The widest column of text that has figures to its right."""
    last = max((place for place, column in enumerate(columns) if place and column.numeric), default=len(columns))
    texts = [column for column in columns[:last] if not column.numeric and column.cells]
    return max(texts, key=lambda column: column.right - column.left, default=columns[0])


def _place(columns: list[Column], index: int, phrase: Phrase, line: Line) -> None:
    """A figure goes where most of it is, and text where it starts, but not among the line numbers."""
    under = [column for column in columns if column.left < phrase.right and column.right > phrase.left]
    if phrase.figure and under:
        column = max(under, key=lambda each: min(each.right, phrase.right) - max(each.left, phrase.left))
    else:
        column = _column_for_text(columns, under, index, phrase, line)
    phrases = column.cells.setdefault(index, [])
    phrases.append(phrase)
    phrases.sort(key=lambda each: each.left)


def _column_for_text(columns: list[Column], under: list[Column], index: int, phrase: Phrase, line: Line) -> Column:
    if not under:
        place = sum(column.right <= phrase.left for column in columns)
        columns.insert(place, Column(phrase.left, phrase.right, figures=phrase.figure, texts=not phrase.figure))
        return columns[place]
    free = [column for column in under if index not in column.cells]
    first, labels = (free or under)[0], label_column(columns)
    opens_row = not line.unnumbered or phrase.left <= line.unnumbered[0].left
    if opens_row and not labels.numeric and index not in labels.cells:
        in_margin = first is columns[0] and first.numeric and len(line.unnumbered) == 1
        overflows = first.numeric and labels.left < phrase.left < first.left
        if in_margin or overflows or (labels in under and (first.numeric or len(line.unnumbered) == 1)):
            return labels
    return next((column for column in free if not column.numeric), first) if first is columns[0] else first


def merge_strays(columns: list[Column], down: list[Rule], size: float) -> None:
    """Join neighbours that are one column set two ways: a centred dash or "Total", a minus sign set apart."""
    index = 0
    while index < len(columns) - 1:
        left, right = columns[index], columns[index + 1]
        walled = any(left.right - 1 <= rule.at <= right.left + 1 for rule in down)
        named_apart = left.heading and right.heading
        if not walled and not named_apart and _are_one(left, right, columns, size):
            left.absorb(columns.pop(index + 1))
        else:
            index += 1


def _are_one(left: Column, right: Column, columns: list[Column], size: float) -> bool:
    shared = left.cells.keys() & right.cells.keys()
    headed = left.heading is not None or right.heading is not None
    gap = (right.left - left.right) / size
    if not (left.cells and right.cells):
        # A heading over nothing, beside figures with no heading, is theirs.
        return gap < 9 and (left.numeric or right.numeric) and columns[0] not in (left, right)
    if shared:
        signs = _only_dashes(left) and len(shared) == len(left.cells) and right.numeric
        unsigned = signs and all(right.cells[index][0].text.lstrip("$ ")[:1].isdigit() for index in shared)
        return unsigned and (headed or (gap < 1.2 and len(shared) < len(right.cells)))
    if left.numeric != right.numeric:
        words = right if left.numeric else left
        short = all(len(phrases[0].text) < 6 for phrases in words.cells.values())
        return short and gap < 4 and words is not columns[0]
    if not left.numeric:
        return True
    return gap < 1 or (gap < 6 and (_only_dashes(left) or _only_dashes(right))) or (headed and gap < 4)


def _only_dashes(column: Column) -> bool:
    return bool(column.cells) and all(len(each) == 1 and each[0].dash for each in column.cells.values())
