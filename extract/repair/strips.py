"""A reference column that ran off its table's page, and came out as paragraphs after the table."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...model.filing import Exhibit
from ..grid import Block, Item, Paragraph

_DETACHED = "[Reference column, detached from its table]"
"""Opens the note that holds such a column. Its paragraphs follow, each after a `¶`."""

_HEADING = re.compile(r"(?:\w+ ){0,2}(?:References?(?:\(s\))?|Sources?|[a-z]{0,8}\(s\))", re.IGNORECASE)
_PIECE = re.compile(
    r"^[a-z(*;]|^\d+[a-z)]|\d:\d+[a-z]|\b(?:L?ines?|at|Col\.) \w{0,3}\d|\bCol\. [a-z]\b|\d[a-z] [-+*/] "
)


def detached_column(exhibit: Exhibit) -> str:
    """The text of the exhibit's detached reference column, if it has one."""
    return " ".join(note.text.removeprefix(_DETACHED) for note in exhibit.notes if note.text.startswith(_DETACHED))


def with_detached_columns_gathered(items: Sequence[Item]) -> Iterator[Item]:
    """As one note, such scraps are not taken for the next table's title."""
    after_damage = False
    gathered: Paragraph | None = None
    for item in items:
        if isinstance(item, Paragraph) and after_damage:
            if gathered and _PIECE.search(item.text):
                gathered = replace(gathered, text=f"{gathered.text} ¶ {item.text}")
                continue
            if _HEADING.fullmatch(item.text):
                gathered = gathered or replace(item, text=_DETACHED)
                continue
        if gathered:
            yield gathered
        gathered = None
        after_damage = item.damaged if isinstance(item, Block) else after_damage
        yield item
    if gathered:
        yield gathered
