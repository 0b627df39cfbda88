"""Refusing a text whose numbers have decimal commas, where 1.234 would silently be read as a fraction."""

import re
from itertools import islice
from pathlib import Path

from ...model.errors import UnreadableFile
from ..grid import Block, Entry, Grid

_SIGNED = r"[$(\-−–+ ]*(?:{})[ %)€]*"
_DECIMAL_COMMA = re.compile(
    _SIGNED.format(r"\d{1,3}(?:[. ']\d{3})+,\d+|\d{1,3}(?:\.\d{3}){2,}|\d+,(?:\d\d?|\d{4,})|0,\d+|\d{4,},\d+")
)
_DECIMAL_POINT = re.compile(
    _SIGNED.format(r"\d{1,3}(?:,\d{3})+\.\d+|\d{1,3}(?:,\d{3}){2,}|\d+\.(?:\d\d?|\d{4,})|0\.\d+")
)
_CELLS_SAMPLED = 100_000


def refuse_decimal_commas(grid: Grid, path: Path) -> None:
    """A few such numbers among many of the US kind are damage, which is for the repair step to judge."""
    rows = (row for item in grid.items if isinstance(item, Block) for row in item.rows)
    commas: list[Entry] = []
    points = 0
    for entry in islice((entry for row in rows for entry in row.entries[1:]), _CELLS_SAMPLED):
        if _DECIMAL_COMMA.fullmatch(entry.text):
            commas.append(entry)
        points += _DECIMAL_POINT.fullmatch(entry.text) is not None
    if len(commas) > points:
        cause = f"{commas[0].source} has {commas[0].text}, so its numbers seem to be written with decimal commas"
        raise UnreadableFile(path, cause, "Save it with US number formats, as in 1,234.56.")
