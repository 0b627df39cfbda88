"""Recovering a damaged filing's references and line numbers, where the arithmetic confirms them."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice, pairwise

from ...model.addresses import readdressed
from ...model.filing import Exhibit, Filing, Row
from .citations import claims_from_citations, claims_from_copies
from .numbering import Claim, Numbering
from .references import Twins, reattach, twins_of
from .relations import Relation, relations_in, solve
from .strips import detached_column

_CITES_SUBLINE = re.compile(r"(?:^|[-+*/] |[(\[]|Lines? )\d{1,2}\.\d{1,3}[a-z]\b|Lines? \d{1,2}\.\d")
_MOST_ROWS = 400
"""A printed exhibit has fewer, and the search grows quickly with them."""


def mend_filing(filing: Filing) -> Filing:
    """Each recovery is recorded in its row's `repair`. No figure is touched."""
    if not any(table.damaged for exhibit in filing.exhibits for table in exhibit.tables):
        return filing
    twins = twins_of(row for exhibit in filing.exhibits for row in exhibit.rows)
    exhibits = [_with_references(exhibit, twins) for exhibit in filing.exhibits]
    cited = claims_from_citations(exhibits)
    exhibits = [_with_lines(exhibit, cited.get(index, [])) for index, exhibit in enumerate(exhibits)]
    shared = [claims_from_copies(exhibit, exhibits) for exhibit in exhibits]
    exhibits = [_with_lines(e, claims) if claims else e for e, claims in zip(exhibits, shared, strict=True)]
    return replace(filing, exhibits=tuple(exhibits))


def _numbering(exhibit: Exhibit) -> Numbering | None:
    """None unless its lines, as far as any are left, are whole numbers that only go up."""
    rows = list(exhibit.rows)
    lines = [row.line for row in rows if row.line]
    if len(rows) > _MOST_ROWS or not all(line.isdecimal() for line in lines):
        return None
    return Numbering(rows) if all(int(low) < int(high) for low, high in pairwise(lines)) else None


def _with_references(exhibit: Exhibit, twins: Twins) -> Exhibit:
    column = detached_column(exhibit)
    if not column or any(row.reference for row in exhibit.rows) or not (numbering := _numbering(exhibit)):
        return exhibit
    rows = {
        position: _noted(replace(numbering.rows[position], reference=text), f"reference re-attached: {reason}")
        for position, (text, reason) in reattach(column, numbering, twins).items()
    }
    return _with_rows(exhibit, rows)


def _with_lines(exhibit: Exhibit, cited: Sequence[Claim]) -> Exhibit:
    numbering = _numbering(exhibit)
    if numbering is None or all(position in numbering.lines for position in numbering.filled):
        return exhibit
    relations = [(at, relation) for at, row in enumerate(numbering.rows) for relation in relations_in(row.reference)]
    named = {line for _, relation in relations for line in relation.lines}
    # Rows cannot be counted off where some are sublines, such as 6.2.
    countable = not any(_CITES_SUBLINE.search(row.reference) for row in numbering.rows)
    while (
        numbering.accept(cited)
        or (countable and numbering.accept(list(numbering.by_counting(()))))
        or numbering.accept(list(_by_arithmetic(relations, numbering)))
        or (countable and numbering.accept(list(numbering.by_counting(named))))
    ):
        pass
    rows = {
        position: _noted(
            replace(numbering.rows[position], line=str(claim.line)), f"line number recovered: {claim.reason}"
        )
        for position, claim in numbering.recovered.items()
    }
    return readdressed(_with_rows(exhibit, rows)) if rows else exhibit


def _by_arithmetic(relations: Sequence[tuple[int, Relation]], numbering: Numbering) -> Iterator[Claim]:
    """The lines on whose rows every way of making a formula hold agrees."""
    known = set(numbering.lines.values())
    for own, relation in relations:
        solutions = solve(relation, numbering, [own]) if set(relation.lines) - known else []
        for line in relation.lines:
            if len(positions := {solution.positions[line] for solution in solutions}) == 1:
                yield Claim(positions.pop(), line, f"{relation.text} holds with it")


def _noted(row: Row, repair: str) -> Row:
    return replace(row, repair=f"{row.repair}; {repair}" if row.repair else repair)


def _with_rows(exhibit: Exhibit, changed: Mapping[int, Row]) -> Exhibit:
    rows = (changed.get(position, row) for position, row in enumerate(exhibit.rows))
    tables = tuple(replace(table, rows=tuple(islice(rows, len(table.rows)))) for table in exhibit.tables)
    return replace(exhibit, tables=tables)
