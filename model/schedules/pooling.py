"""Retail classes pooled in one table and listed one by one in the next, which takes the pools' factors."""

import re
from collections.abc import Iterator
from itertools import pairwise

from ..candidates import Known, Proposal, fits, inferred
from ..filing import Filing, Row, Table
from ..wording import words
from .patterns import Pattern, detail_rows, headed, ref, total_of

_FACTOR = re.compile(r"\b(?:conversion|load|coincidence) factor\b", re.IGNORECASE)
_LOAD = re.compile(r"\b[kM]Wh?\b")
_MOST_CLASSES = 60
_MOST_IN_A_POOL = 8

_Twin = tuple[str, str]
"""What one column is called in the table of pools and in the table of classes."""


def formulas(filing: Filing, known: Known) -> Iterator[Proposal]:
    """All are soft: nothing on the page says which classes make a pool."""
    for exhibit in filing.exhibits:
        for pools, classes in pairwise(exhibit.tables):
            factors = _twins(pools, classes, _FACTOR)
            if factors and max(len(pools.rows), len(classes.rows)) <= _MOST_CLASSES:
                loads = [pair for pair in _twins(pools, classes, _LOAD) if pair not in factors]
                rows = detail_rows(classes)
                found = (p for pool in detail_rows(pools) for p in _of_pool(filing, pool, rows, loads, factors))
                yield from [proposal for proposal in found if not known.get(proposal[0].address)]


def _twins(one: Table, other: Table, heading: re.Pattern[str]) -> list[_Twin]:
    """The columns of this kind that both tables have."""

    def named(table: Table) -> dict[tuple[str, ...], str]:
        wanted = headed(table, heading)
        return {words(column.heading): column.name for column in table.columns if column.name in wanted}

    theirs = named(other)
    return [(name, theirs[key]) for key, name in named(one).items() if key in theirs]


def _of_pool(
    filing: Filing, pool: Row, classes: list[Row], loads: list[_Twin], factors: list[_Twin]
) -> Iterator[Proposal]:
    """A factor shows two digits or so, which proves nothing. The loads or the labels must show the pool."""
    name = set(words(pool.label))
    members, sums = _adding_up(filing, pool, classes, loads)
    yield from (inferred(cell, total, firm=False) for cell, total in sums)
    for row in members or [row for row in classes if name and name <= set(words(row.label))]:
        for source, target in factors:
            factor, cell = pool.cell(source), row.cell(target)
            if factor and cell and cell.value and cell.value == factor.value:
                yield inferred(cell, ref(factor), firm=False)


def _adding_up(filing: Filing, pool: Row, classes: list[Row], loads: list[_Twin]) -> tuple[list[Row], Pattern]:
    """The run of classes whose loads make the pool's, in two columns or more at once."""
    name = set(words(pool.label))
    cells = [(cell, theirs) for own, theirs in loads if (cell := pool.cell(own)) and cell.value]
    starts = [index for index, row in enumerate(classes) if len(cells) > 1 and name & set(words(row.label))]
    for run in (classes[start : start + size] for size in range(2, _MOST_IN_A_POOL + 1) for start in starts):
        parts = ((cell, [c for row in run if (c := row.cell(theirs)) and c.value]) for cell, theirs in cells)
        sums = [(cell, total_of(terms)) for cell, terms in parts if len(terms) > 1]
        if len(sums) == len(cells) and all(fits(filing, *pair) for pair in sums):
            return run, sums
    return [], []
