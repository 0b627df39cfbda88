"""Which of a page's lines make up the body of each table."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from .lines import Line, Phrase
from .numbering import count_of, is_line_heading

NEAR = 2.7
"""Lines up to this many ems apart, baseline to baseline, have at most one blank line between them."""
FAR = 6.5

CAPTION = re.compile(
    r"(?:table|exhibit|figure|schedule|attachment|appendix|worksheet|statement|workpaper) +(?:no\. )?"
    r"(?:[a-z]{0,3}[-.]?\d\w*|[a-z]{1,2}|[ivx]+)\b(?<!\bof)|page \d+",
    re.IGNORECASE,
)
_FOOTNOTE = re.compile(r"(?:general )?(?:notes?|sources?|key|abbreviations?)\b ?[:(\d]|notes?$|[*†‡]", re.IGNORECASE)
_PLACEHOLDER = re.compile(r"\W*(?:n\.?/?[adms]\.?|[xdszb]|nil|none|tbd|#\S+)?\W*", re.IGNORECASE)


@dataclass(slots=True)
class Body:
    """The lines from `start` up to `stop`, and the stretches across the page in which their figures stand."""

    start: int
    stop: int
    stretches: list[list[float]] = field(default_factory=list)

    def add(self, figures: tuple[Phrase, ...]) -> None:
        for figure in figures:
            left, right = figure.left, figure.right
            for stretch in self.stretches:
                if left < stretch[1] and right > stretch[0]:
                    if left < stretch[0] or right > stretch[1]:
                        stretch[:] = min(left, stretch[0]), max(right, stretch[1])
                    break
            else:
                self.stretches.append([left, right])

    def aligns(self, figures: tuple[Phrase, ...]) -> bool:
        """Whether most of these figures stand under the body's, each under one."""
        counts = [sum(f.left < right and f.right > left for left, right in self.stretches) for f in figures]
        return 2 * counts.count(1) > len(counts)

    def headings_in(self, line: Line) -> int:
        """How many of a line's phrases could head a column of figures."""
        reach = 3 * line.size
        phrases = line.unnumbered
        return sum(
            any(left - 2 * reach < p.left < right and p.right > left - reach for left, right in self.stretches)
            for p in phrases
            if (len(p.text) == 1 and p.text.isalpha() and p.text not in "xX") or not is_placeholder(p)
        )

    def is_crossed_by(self, line: Line) -> bool:
        """Whether a sentence runs from the labels through the figures."""
        first = min(right for _, right in self.stretches)
        left = min(left for left, _ in self.stretches)
        return any(len(p.words) > 5 and p.left < left and p.right > first for p in line.phrases) or (
            len(line.phrases) > 6
            and all(b.left - a.right < 2 * line.size for a, b in pairwise(line.phrases))
            and line.phrases[0].text[0].islower()
        )


def is_placeholder(phrase: Phrase) -> bool:
    """What a table prints where it has no figure: NA, (X), a dagger."""
    return (
        len(phrase.text) < 9
        and phrase.text not in ("$", "%", "///", "//")
        and _PLACEHOLDER.fullmatch(phrase.text) is not None
    )


def bodies_of(lines: list[Line]) -> list[Body]:
    runs = _runs_of_figures(lines)
    if _unfigure_headers(runs, lines):
        runs = _runs_of_figures(lines)
    bodies = [body for body in runs if _is_table(body, lines)] or _blank_form(lines)
    floor = 0
    for body in bodies:
        _extend_up(body, lines, floor)
        floor = body.stop
    return bodies


def _runs_of_figures(lines: list[Line]) -> list[Body]:
    bodies: list[Body] = []
    for index, line in enumerate(lines):
        if line.figures:
            if not bodies or _starts_another(bodies[-1], lines, index):
                bodies.append(Body(index, index))
            bodies[-1].stop = index + 1
            bodies[-1].add(_amounts(line))
    return bodies


def _unfigure_headers(bodies: list[Body], lines: list[Line]) -> bool:
    """A first line with more words than numbers over the figures is headings: "Balance | Rate | 21%"."""
    found = False
    for body in bodies:
        first, *rest = (line for line in lines[body.start : body.stop] if line.figures)
        words = body.headings_in(first) - len(first.figures)
        if rest and not first.number and words > len(first.figures) and len(rest[0].figures) > words:
            first.figures, found = (), True
    return found


def _amounts(line: Line) -> tuple[Phrase, ...]:
    """A line's figures, without a year or an account number that comes before or in place of its label."""
    figures = line.figures
    first = figures[0]
    if len(figures) > 1 and first.text.replace(".", "").isdigit():
        position = next(index for index, phrase in enumerate(line.phrases) if phrase is first)
        after = line.phrases[position + 1]
        if position == (line.number is not None) or not (after.figure or is_placeholder(after)):
            return figures[1:]
    return figures


def _starts_another(body: Body, lines: list[Line], index: int) -> bool:
    last, line, between = lines[body.stop - 1], lines[index], lines[body.stop : index]
    if not between and line.base - last.base < NEAR * line.size:
        return False
    gap = max(b.base - a.base for a, b in pairwise([last, *between, line])) / max(line.size, last.size)
    plain = [each for each in between if each.number is None]
    if between and _has_header(body, line, between, gap):
        return True
    crossing = sum(map(body.is_crossed_by, plain))
    numbers = [count_of(each.number) for each in lines[body.start : body.stop] if each.number]
    following = next((count_of(each.number) for each in (*between, line) if each.number), None)
    if numbers and following is not None and 0 <= following - numbers[-1] <= 2:
        return crossing > 3
    aligned = body.aligns(line.figures)
    set_off = any(CAPTION.match(each.text) or _FOOTNOTE.match(each.text) for each in plain)
    if set_off or (numbers and following == 1) or gap > FAR or crossing > 1 or len(plain) > 8:
        return True
    return not aligned and (crossing > 0 or gap > NEAR)


def _has_header(body: Body, line: Line, between: list[Line], gap: float) -> bool:
    """Whether headings come between a body and the next line of figures, rather than a row of words."""
    below = Body(0, 0)
    below.add(_amounts(line))
    fewest = 1 if len(below.stretches) == len(body.stretches) == 1 else 2
    counts = [below.headings_in(each) for each in between]
    headers = sum(count >= fewest and len(each.phrases) > 1 for count, each in zip(counts, between, strict=True))
    if not any(count for count, each in zip(counts, between, strict=True) if not each.number):
        # A numbered row of words is a header only after a blank row, and if it names every column afresh.
        blank = any(not each.unnumbered for each in between)
        lettered = any(phrase.text[0] == "(" for phrase in between[-1].phrases)
        return blank and not lettered and counts[-1] >= max(len(below.stretches), 3)
    if any(is_line_heading(each.phrases[0]) and len(each.phrases) > 1 for each in between):
        return True
    return headers > 1 or (headers == 1 and (gap > 1.9 or len(between) > 2 or not body.aligns(line.figures)))


def _is_table(body: Body, lines: list[Line]) -> bool:
    rows = [line for line in lines[body.start : body.stop] if line.figures]
    count = sum(len(_amounts(line)) for line in rows)
    if len(rows) > 1 and count > len(body.stretches):
        return True
    marked = sum(any(mark in phrase.text for mark in ",$%.") for line in rows for phrase in line.figures)
    line = rows[0]
    if _FOOTNOTE.match(line.text):
        return False
    if line.number or (marked and len(line.phrases) > 1 and line.phrases[-1].figure):
        return True
    above = lines[body.start - 1] if body.start else None
    return above is not None and count > 1 and body.headings_in(above) > 1 and line.base - above.base < FAR * line.size


def _blank_form(lines: list[Line]) -> list[Body]:
    """Numbered lines under a "Line" heading are a table even where none has a figure."""
    numbered = [index for index, line in enumerate(lines) if line.number]
    if len(numbered) < 2:
        return []
    above = lines[max(numbered[0] - 8, 0) : numbered[0]]
    if not any(is_line_heading(line.phrases[0]) or is_line_heading(line.phrases[-1]) for line in above):
        return []
    return [Body(numbered[0], numbered[-1] + 1)]


def _extend_up(body: Body, lines: list[Line], floor: int) -> None:
    """Take in the numbered lines and section labels that stand between the header and the first figures."""
    index = body.start
    while index > floor and body.start - index < 5:
        line, below = lines[index - 1], lines[index]
        headings = body.headings_in(line)
        if below.base - line.base > FAR * below.size or line.figures:
            break
        if line.number and headings < 2:
            if below.number and count_of(line.number) > count_of(below.number):
                break
            body.start = index - 1
        elif _is_header(line, headings, body):
            while index < body.start and _ends_headings(lines[index], lines[index - 1], body):
                index += 1
            body.start = index
            return
        elif CAPTION.match(line.text) or (headings and len(line.phrases) == 1 and _is_top(lines, index - 1, body)):
            break
        elif sum(map(is_placeholder, line.phrases)) and len(line.phrases) > 1:
            body.start = index - 1
        index -= 1
    if body.start > floor and _opens_body(lines[body.start - 1], lines[body.start], body):
        body.start -= 1


def _is_header(line: Line, headings: int, body: Body) -> bool:
    if any(map(is_line_heading, (line.phrases[0], line.phrases[-1]))):
        return True
    if len(line.phrases) < 3 and any(CAPTION.match(phrase.text) for phrase in line.phrases):
        return False
    return headings > 1 or (headings == 1 and len(line.phrases) > 1 and not body.is_crossed_by(line))


def _ends_headings(line: Line, above: Line, body: Body) -> bool:
    """One heading may wrap to a line more than its fellows."""
    short = all(phrase.right - phrase.left < 8 * line.size for phrase in line.phrases)
    return short and line.base - above.base < 1.45 * line.size and body.headings_in(line) == len(line.phrases)


def _is_top(lines: list[Line], index: int, body: Body) -> bool:
    """Whether a lone text over the figures is the header, rather than a section's label under the header."""
    return not any(body.headings_in(line) > 1 for line in lines[max(index - 2, 0) : index])


def _opens_body(line: Line, first: Line, body: Body) -> bool:
    """In a table with no header, whether the line above the first row is a section label and not a title."""
    if len(line.phrases) > 1 or first.base - line.base > 1.7 * first.size or not first.unnumbered:
        return False
    if body.headings_in(line) or (body.stretches and body.is_crossed_by(line)):
        return False
    indented = first.number is not None and line.phrases[0].left > first.number.right
    return indented or first.unnumbered[0].text[0].islower()


def extend_down(body: Body, lines: list[Line], ceiling: int) -> None:
    """Take in the numbered lines after the last figures, and the end of a label that wraps."""
    index = body.stop
    numbers = [count_of(line.number) for line in lines[body.start : body.stop] if line.number]
    while index < ceiling and index - body.stop < 4:
        line, above = lines[index], lines[index - 1]
        step = (line.base - above.base) / above.size
        if step > FAR or _FOOTNOTE.match(line.text) or (line.number is None and CAPTION.match(line.text)):
            break
        if line.number and numbers:
            if not 0 <= count_of(line.number) - numbers[-1] <= 3 or _is_next_title(lines, index, ceiling):
                break
            numbers.append(count_of(line.number))
            body.stop = index + 1
        elif index == body.stop and step < NEAR and _closes_body(line, step, lines[body.start : index], body):
            body.stop = index + 1
        index += 1


def _is_next_title(lines: list[Line], index: int, ceiling: int) -> bool:
    """A sheet that numbers all its rows numbers its next table's title too, after a blank row."""
    return (
        ceiling < len(lines)
        and bool(lines[index].unnumbered)
        and not lines[index - 1].unnumbered
        and not any(line.unnumbered for line in lines[index + 1 : ceiling])
    )


def _closes_body(line: Line, step: float, rows: list[Line], body: Body) -> bool:
    if body.stretches and body.is_crossed_by(line):
        return False
    if len(line.phrases) > 1 and all(map(is_placeholder, line.phrases[1:])):
        return True
    first = line.phrases[0]
    above = [phrase for row in rows[-2:] for phrase in row.unnumbered if not phrase.figure]
    under = [phrase for phrase in above if -0.5 < (first.left - phrase.left) / line.size < 2.5]
    if step > 1.45 or not under or abs(line.size - rows[-1].size) > 0.05 * line.size:
        return False
    inside_row = first.words[0].order < max(phrase.words[0].order for phrase in rows[-1].phrases)
    follows = first.words[0].order == under[-1].words[-1].order + 1
    return (
        inside_row
        or follows
        or step < 0.9
        or first.text[0].islower()
        or first.text[0] == "("
        or (rows[-1].number is not None and len(under[-1].words) > 3)
    )
