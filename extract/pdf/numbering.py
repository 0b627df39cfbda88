"""Which numbers on a page are figures, and which number its lines, head its columns or number the page."""

import re
from itertools import pairwise

from .lines import Line, Phrase

_LINE_NUMBER = re.compile(r"(\d{1,4})(?:\.\d{1,2}|\.?[a-zA-Z]{1,2})?[.)]?")
_YEAR = re.compile(r"(?:19[5-9]|20[0-7])\d\**")
_COLUMN_NUMBER = re.compile(r"\(?(\d{1,2})\)?")
_PAGE_NUMBER = re.compile(r"[-–]? ?\d{1,4} ?[-–]?")
_LINE_HEADING = re.compile(r"(?:line|ln)\b\.?(?: ?(?:no|number|#)\.?)?|no\.", re.IGNORECASE)


def number_lines(lines: list[Line]) -> None:
    """Set each line's `number` and `figures`."""
    _number_margin(lines, 0)
    _keep_outermost([line for line in lines if line.number])
    if not any(line.number for line in lines):
        _number_margin(lines, -1)
    for line in lines:
        figures = [phrase for phrase in line.unnumbered if phrase.figure]
        if not figures or is_line_heading(line.phrases[0]):
            continue
        if not _are_headings(figures, line) and not _are_in_text(figures, line):
            line.figures = tuple(figures)
    # A docket stamp may stand further out than the page's own number.
    for edge in (lines[:3], lines[:-4:-1]):
        for line, inner in pairwise(edge):
            if line.figures and not _is_page_number(line, inner):
                break
            line.figures = ()


def count_of(number: Phrase) -> int:
    """26 for line 26, 26a or 26.1."""
    match = _LINE_NUMBER.fullmatch(number.text)
    return int(match[1]) if match else 0


def is_line_heading(phrase: Phrase) -> bool:
    return _LINE_HEADING.fullmatch(phrase.text) is not None


def _number_margin(lines: list[Line], side: int) -> None:
    """A number on the margin is a line number if it counts on from the one above, or to the one below."""
    found = [
        (line, phrase, int(match[1]))
        for line in lines
        if (match := _LINE_NUMBER.fullmatch((phrase := line.phrases[side]).text)) and not _YEAR.fullmatch(match[1])
    ]
    headings = [line.phrases[side] for line in lines if is_line_heading(line.phrases[side])]
    if side and not headings:
        return
    for index, (line, phrase, count) in enumerate(found):
        for other, below, later in found[index + 1 : index + 4]:
            if _stacked(phrase, below):
                if later - count == 1 or (0 <= later - count <= 3 and _may_skip(line, other, later - count)):
                    line.number, other.number = phrase, below
                break
        if any(_stacked(heading, phrase) and heading.words[0].base < line.base for heading in headings):
            line.number = phrase


def _keep_outermost(numbered: list[Line]) -> None:
    """A chapter or account number opens its line where the line number is set higher or lower than it."""
    firsts = [line.phrases[0] for line in numbered]
    for index, line in enumerate(numbered):
        around = [numbered[i] for i in (index - 1, index + 1) if 0 <= i < len(numbered)]
        near = [other.phrases[0] for other in around if abs(other.base - line.base) < 1.5 * line.size]
        if any(other.right + line.size < firsts[index].left for other in near):
            line.number = None


def _may_skip(line: Line, other: Line, step: int) -> bool:
    """Lines 6.1 and 6.2 count on, and so do 7 and 9, where no other figure comes before the label."""
    labelled = all(len(each.phrases) == 1 or not each.phrases[1].figure for each in (line, other))
    return labelled and (step > 0 or line.phrases[0].text != other.phrases[0].text)


def _stacked(one: Phrase, other: Phrase) -> bool:
    slack = 0.5 * one.words[0].size
    return one.left < other.right + slack and other.left < one.right + slack


def _are_headings(figures: list[Phrase], line: Line) -> bool:
    """Years, or column numbers in a row: (1) (2) (3)."""
    if len(figures[-1].text) > 5:
        return False
    if all(_YEAR.fullmatch(phrase.text) for phrase in figures):
        return True
    matches = [_COLUMN_NUMBER.fullmatch(phrase.text) for phrase in line.phrases if phrase.figure]
    counts = [int(match[1]) for match in matches if match]
    if len(counts) < len(matches):
        return False
    steps = [after - before for before, after in pairwise(counts)]
    if line.phrases[0].text[0] == "(" and line.phrases[0].figure:
        # "(3) = (1) x (2)" may stand between them.
        return len(line.phrases) > 1 and all(0 < step < 4 for step in steps)
    unlabelled = line.phrases[0].figure or counts[0] == 1
    return len(counts) > (2 if unlabelled else 4) and set(steps) == {1}


def _are_in_text(figures: list[Phrase], line: Line) -> bool:
    """The number or dash that opens a note, or numbers that justified prose has set wide of their words."""
    phrases = line.unnumbered
    if phrases[-1].figure or any(mark in phrase.text for phrase in figures for mark in ",$%"):
        return False
    if len(figures) == 1 and figures[0] is phrases[0]:
        return True
    close = all(after.left - before.right < 1.5 * line.size for before, after in pairwise(phrases))
    return close and sum(len(phrase.words) for phrase in phrases) > 5 * len(figures) + 1


def _is_page_number(line: Line, inner: Line) -> bool:
    if line.number or not _PAGE_NUMBER.fullmatch(" ".join(figure.text for figure in line.figures)):
        return False
    alone = len(line.figures) == len(line.phrases)
    return abs(line.base - inner.base) > (1.6 if alone else 3.2) * line.size
