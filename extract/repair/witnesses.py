"""What the rest of a filing prints. A doubtful reading is kept only where it is also found there."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from decimal import Decimal

from ...model.figures import read_figure
from ..grid import Block, Entry, Grid, Paragraph
from .marks import has_half_glyph

_WORD = re.compile(r"[a-z]+")


@dataclass(frozen=True, slots=True)
class Witnesses:
    words: Counter[str]
    """On how many text lines each word stands."""
    texts: frozenset[str]
    """Every cell's whole text."""
    figures: dict[Decimal, set[int | None]]
    """The text lines on which each size of figure is cleanly printed."""

    def confirm(self, text: str, entry: Entry) -> bool:
        """Whether the figure that `text` reads as is printed on another line than the entry's."""
        figure = read_figure(text)
        if figure is None or figure.value is None:
            return False
        return any(line != entry.source.text_line for line in self.figures.get(abs(figure.value), ()))

    def confirm_on_own_line(self, text: str, entry: Entry) -> bool:
        figure = read_figure(text)
        if figure is None or figure.value is None:
            return False
        return entry.source.text_line in self.figures.get(abs(figure.value), ())

    def strangeness(self, text: str) -> float:
        """The share of the words that stand on no other line, as misread words do."""
        words = [word for word in words_of(text) if len(word) > 2]
        return sum(self.words[word] <= 1 for word in words) / len(words) if words else 0.0


def words_of(text: str) -> list[str]:
    return _WORD.findall(text.lower())


def gather(grid: Grid) -> Witnesses:
    words: Counter[str] = Counter()
    texts: set[str] = set()
    figures: dict[Decimal, set[int | None]] = defaultdict(set)
    for item in grid.items:
        if isinstance(item, Paragraph):
            words.update(set(words_of(item.text)))
        for row in item.rows if isinstance(item, Block) else ():
            cells = [entry.text for entry in row.entries]
            words.update(set(words_of(" ".join(cells))))
            texts.update(cells)
            if any(map(has_half_glyph, cells)):
                continue
            for figure in (read_figure(cell.removesuffix("$")) for cell in cells):
                if figure and figure.value is not None:
                    figures[abs(figure.value)].add(row.source.text_line)
    return Witnesses(words, frozenset(texts), dict(figures))
