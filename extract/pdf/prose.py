"""Text that is no part of a table: pleading line numbers, columns of prose, and lines as paragraphs."""

import re
from itertools import pairwise

from .lines import Line, Phrase, phrase_of
from .mending import plain_letters
from .numbering import is_line_heading
from .tables import Text

FAR_APART = 4.0
"""Text on one line with a gap of this many ems in it is two texts."""

_MARKER = re.compile(r"(?:Notes? ?)?\(?\w{0,3}[.):/]*|\W{1,3}", re.IGNORECASE)


def texts_of(line: Line, *, numbered: bool = True) -> list[Text]:
    phrases = line.phrases if numbered else line.unnumbered
    groups = [phrases[:1]]
    for before, after in pairwise(phrases):
        # A note's letter may hang far out from its text, and a value from its "Docket No.:".
        hangs = (len(groups[-1]) == 1 and _MARKER.fullmatch(before.text)) or before.text.endswith(":")
        if after.left - before.right > (3 if hangs else 1) * FAR_APART * line.size:
            groups.append([])
        groups[-1].append(after)
    return [_text(group) for group in groups if line.unnumbered]


def _text(phrases: list[Phrase]) -> Text:
    left, top, _, bottom = phrases[0].box
    return Text(plain_letters(" ".join(phrase.text for phrase in phrases)), (left, top, phrases[-1].right, bottom))


def without_pleading_numbers(lines: list[Line]) -> list[Line]:
    """Testimony counts its lines from 1 down every page's margin, whatever stands beside them."""
    numbered = _counted_from_one(lines)
    if len(numbered) < 5 or not _is_pleading(numbered, lines):
        return lines
    for line in numbered:
        first = line.phrases[0]
        line.phrases[:1] = [phrase_of(first.words[1:])] if len(first.words) > 1 else []
    return [line for line in lines if line.phrases]


def _counted_from_one(lines: list[Line]) -> list[Line]:
    numbered: list[Line] = []
    for line in lines:
        word = line.phrases[0].words[0]
        if not numbered and is_line_heading(line.phrases[0]):
            break
        if word.text == str(len(numbered) + 1) and (
            not numbered or abs(word.right - numbered[-1].phrases[0].words[0].right) < word.size
        ):
            numbered.append(line)
    return numbered


def _is_pleading(numbered: list[Line], lines: list[Line]) -> bool:
    beside = [line.phrases[1:] for line in numbered if len(line.phrases) > 1]
    running = [phrases for phrases in beside if _is_running_text(phrases)]
    with_figures = sum(any(phrase.figure for phrase in phrases) for phrases in beside)
    carried_on = sum(phrases[0].text[0].islower() for phrases in running)
    steps = [after.base - before.base for before, after in pairwise(numbered)]
    double_spaced = min(steps) > 1.7 * numbered[0].size
    if double_spaced and len(numbered) >= 20 and max(steps) - min(steps) < 1.5:
        # Ruled pleading paper. A table on it keeps a spacing of its own.
        margin = numbered[0].phrases[0].right
        between = [line for line in lines if line.phrases[0].left > margin and line.phrases[-1].figure]
        if carried_on >= 2 or len(between) > with_figures or not with_figures:
            return True
    return carried_on >= 2 and (len(running) > max(with_figures, 0.4 * len(beside)) or double_spaced)


def _is_running_text(phrases: list[Phrase]) -> bool:
    return not any(phrase.figure for phrase in phrases) and sum(len(p.words) for p in phrases) >= 7


def set_prose_aside(lines: list[Line]) -> tuple[list[Line], list[list[Line]]]:
    """Take out each column of prose that has something beside it, so that neither runs into the other."""
    columns = []
    for stack in _stacks(lines):
        left, right = min(p.left for p in stack), max(p.right for p in stack)
        size = stack[0].words[0].size
        top, bottom = stack[0].words[0].base - 0.5 * size, stack[-1].words[0].base + 1.6 * size
        level = [line for line in lines if top < line.base < bottom and line.phrases]
        inside = [[p for p in line.phrases if left - size < p.left and p.right < right + size] for line in level]
        beside = [line for line, own in zip(level, inside, strict=True) if len(own) < len(line.unnumbered)]
        if not _stands_apart(stack, beside, left - size, right + size):
            continue
        columns.append([Line(own, own[0].words[0].base, size) for own in inside if own])
        for line, own in zip(level, inside, strict=True):
            line.phrases = [phrase for phrase in line.phrases if not any(phrase is each for each in own)]
    return [line for line in lines if line.phrases], [column for column in columns if column]


def _stands_apart(stack: list[Phrase], beside: list[Line], left: float, right: float) -> bool:
    """A long label or remark in a table has one row beside it. Prose has many, or more prose."""
    others = ([p for p in line.phrases if p.right < left + 1 or p.left > right - 1] for line in beside)
    filled = [each for each in others if len(each) > 1 or (each and not _MARKER.fullmatch(each[0].text))]
    if len(filled) < max(3, 0.2 * len(stack)):
        return False
    rows = [each for each in filled if any(phrase.figure for phrase in each)]
    bases = [phrase.words[0].base for phrase in stack]
    # Figures that have no labels of their own take them from the stack.
    bare = [row for row in rows if not any(len(p.text) > 3 and not p.figure for p in row[:2])]
    level = sum(any(abs(row[0].words[0].base - base) < 0.5 for base in bases) for row in rows)
    labelled = 2 * len(bare) < len(rows)
    if 2 * level < len(rows):
        return labelled or len(rows) >= len(stack)
    return not rows or (labelled and len(stack) > 7)


def _stacks(lines: list[Line]) -> list[list[Phrase]]:
    """Runs of long phrases, one under another, most of which carry on a sentence."""
    long = [p for line in lines for p in line.phrases if len(p.words) >= 3 and len(p.text) >= 18]
    if sum(map(_carries_on, long)) < 3:
        return []
    stacks: list[list[Phrase]] = []
    for phrase in long:
        word = phrase.words[0]
        for stack in reversed(stacks[-8:]):
            last = stack[-1]
            if (
                0 < word.base - last.words[0].base < 3.8 * word.size
                and abs(phrase.left - last.left) < 2 * word.size
                and phrase.right < max(each.right for each in stack[-6:]) + 6 * word.size
            ):
                stack.append(phrase)
                break
        else:
            stacks.append([phrase])
    return [stack for stack in stacks if len(stack) >= 4 and 2 * sum(map(_carries_on, stack)) > len(stack)]


def _carries_on(phrase: Phrase) -> bool:
    """It starts with a word in lower case, as "b: FF1 at 304" does not."""
    return phrase.text[0].islower() and phrase.text[1] not in ".:)"
