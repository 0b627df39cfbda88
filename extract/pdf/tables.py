"""What a page was found to hold. These are plain tuples, which pass quickly between processes."""

from typing import NamedTuple, TypeAlias

from ...model.sources import Box

TWO_IN_ONE = "two figures stand in one cell"


class Text(NamedTuple):
    """One line of text outside the tables."""

    text: str
    box: Box


class Cell(NamedTuple):
    text: str
    column: int
    box: Box
    span: int = 1
    doubt: str | None = None
    """Why the figure here cannot be trusted."""


class Table(NamedTuple):
    rows: list[list[Cell]]
    header_rows: int
    box: Box
    columns: list[tuple[float, float]]
    """Where each column's contents start and end, with the table held upright."""
    ruled: bool = False
    """Lines are drawn between its rows and between its columns."""
    crowded: int = 0
    """How many of its lines have two texts printed in one place."""
    header_page: int | None = None
    """The earlier page on which its header is printed."""


Part: TypeAlias = Text | Table


class Problem(NamedTuple):
    code: str
    cause: str


class Reading(NamedTuple):
    """One page, as one reader made it out."""

    page: int
    parts: list[tuple[str, Part]]
    """In reading order, each with the name of what read it."""
    problem: Problem | None = None


def around(boxes: list[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def overlaps(one: Box, other: Box) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]
