"""Words put right before they are laid out: raised note marks, and what wraps inside a narrow cell."""

import re

from ...model.figures import read_figure
from .geometry import Word

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_PIECE_OF_FIGURE = re.compile(r"[$(-]*[\d,.]*[%)]*")
_ENDING = re.compile(r"(?:ment|c?tion|sion|ing|ance|^Line)\b\W*$")
_LIGATURES = str.maketrans({"ﬀ": "ff", "ﬁ": "fi", "ﬂ": "fl", "ﬃ": "ffi", "ﬄ": "ffl"})
_PART_OF_FIGURE = frozenset("$%()-−–")


def mended(words: list[Word]) -> list[Word]:
    """`words` are in the order drawn, in which a mark or the rest of a figure comes next to its word."""
    kept = words[:1]
    for word in words[1:]:
        last = kept[-1]
        if word.base == last.base:
            kept.append(word)
        elif _is_raised(word, last) and -0.2 < (word.left - last.right) / last.size < 0.45:
            kept[-1] = _marked(last, word)
        elif _is_raised(last, word) and -0.2 < (word.left - last.right) / word.size < 0.45:
            # A mark in front opens a note, "¹ Includes ...", or flags a figure.
            kept[-1:] = [word] if read_figure(word.text) else [last._replace(base=word.base), word]
        elif _wraps(last, word) or _breaks(last, word):
            kept[-1] = last._replace(text=last.text + word.text, order=word.order, doubt=last.doubt or word.doubt)
        else:
            kept.append(word)
    return kept


def plain_letters(text: str) -> str:
    return text if text.isascii() else text.translate(_LIGATURES)


def _is_raised(mark: Word, word: Word) -> bool:
    return (
        mark.size < 0.86 * word.size
        and 0.15 < (word.base - mark.base) / word.size < 0.65
        and mark.text not in _PART_OF_FIGURE
    )


def _marked(word: Word, mark: Word) -> Word:
    """A raised 1 after 2,500 must not make 25,001 of it, and a figure is read without its mark."""
    if read_figure(word.text):
        return word._replace(order=mark.order)
    ordinal = mark.text in ("st", "nd", "rd", "th")
    raised = mark.text.translate(_RAISED) if ordinal or mark.text[0].isdigit() else f" {mark.text}"
    return word._replace(text=word.text + raised, right=mark.right, order=mark.order)


def _wraps(upper: Word, lower: Word) -> bool:
    """A word processor breaks (1,203) into "(1,20" and "3)". One piece at least is no figure by itself."""
    if not (0.8 < (lower.base - upper.base) / upper.size < 1.5 and lower.left < upper.right):
        return False
    # Struck digits that filled the cell may leave a first piece that is a figure by itself: 1, then 87,014.
    shortened = upper.right - upper.left > max(0.65 * upper.size * (len(upper.text) + 2), lower.right - lower.left)
    return (
        lower.right > upper.left
        and _PIECE_OF_FIGURE.fullmatch(upper.text) is not None
        and _PIECE_OF_FIGURE.fullmatch(lower.text) is not None
        and any(map(str.isdigit, upper.text))
        and (shortened or not (read_figure(upper.text.rstrip(".")) and read_figure(lower.text.rstrip("."))))
        and read_figure(upper.text + lower.text) is not None
    )


def _breaks(upper: Word, lower: Word) -> bool:
    """A narrow cell breaks "Settlem" from "ent". It shows where the lower piece is only a word's ending."""
    if len(lower.text) > 6 or not (lower.text[0].islower() and upper.text[-1].islower()):
        return False
    below = 0.8 < (lower.base - upper.base) / upper.size < 1.5 and lower.left < upper.right and lower.right > upper.left
    ending = _ENDING.search(upper.text + lower.text) if below else None
    return ending is not None and ending.start() <= len(upper.text)
