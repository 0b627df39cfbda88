"""Blocks of cells that are no table of figures: prose set in columns, and forms not yet filled in."""

from collections import Counter

from ..grid import Block, GridRow, Paragraph
from .marks import has_word, holds_amount, is_dash, is_figure

_WORDS_IN_A_SENTENCE = 9
_FULL_COLUMN = 0.6
_NARROWEST_FORM = 6
_MOST_OF_A_FORM_FILLED = 0.1


def is_prose(block: Block) -> bool:
    """Most rows hold a sentence, none an amount, and no column is one of figures."""
    rows = block.rows
    sentences = sum(any(e.text.count(" ") >= _WORDS_IN_A_SENTENCE for e in row.entries) for row in rows)
    if 2 * sentences < len(rows) or _has_amounts(block):
        return False
    figures = Counter(column for row in rows for column in _figures_after_words(row))
    return max(figures.values(), default=0) <= _FULL_COLUMN * sentences


def as_paragraphs(block: Block) -> list[Paragraph]:
    return [Paragraph(" ".join(entry.text for entry in row.entries), row.source) for row in block.rows]


def is_blank_form(block: Block) -> bool:
    """A wide grid with no amount in it, only a few dashes, account numbers and specks read as digits."""
    width = len({entry.column for row in block.rows for entry in row.entries})
    if width < _NARROWEST_FORM or _has_amounts(block):
        return False
    figures = [(row, e.text) for row in block.rows for e in row.entries if e.column and is_figure(e.text)]
    filled = sum(not is_dash(text) or bool(_figures_after_words(row)) for row, text in figures)
    return bool(figures) and filled < _MOST_OF_A_FORM_FILLED * width * len(block.rows)


def _has_amounts(block: Block) -> bool:
    texts = (entry.text for row in block.rows for entry in row.entries if not has_word(entry.text))
    return any(holds_amount(text) or "$" in text or ("%" in text and is_figure(text)) for text in texts)


def _figures_after_words(row: GridRow) -> list[int]:
    first = next((entry.column for entry in row.entries if has_word(entry.text)), None)
    if first is None:
        return []
    return [entry.column for entry in row.entries if entry.column > first and is_figure(entry.text)]
