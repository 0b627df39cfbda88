"""Line numbers that other exhibits give away, by citing a row's figures or by being the same form."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

from ...model.filing import Exhibit, Row
from ...model.formulas.clauses import Says, clauses_of
from ...model.formulas.index import numbered_name
from ...model.formulas.syntax import Remote
from .numbering import Claim
from .relations import place_of
from .strips import detached_column

_LEAST_DIGITS = 4
_LEAST_CITATIONS = 2
_LEAST_ROWS_IN_COMMON = 5


@dataclass(frozen=True, slots=True)
class _Citation:
    sheet: str
    line: int
    text: str


def claims_from_citations(exhibits: Sequence[Exhibit]) -> dict[int, list[Claim]]:
    """By exhibit, from 0. A name is taken to mean the exhibit where most of its citations' figures are."""
    holders = _holders(exhibits)
    found: dict[tuple[str, int], dict[int, list[Claim]]] = defaultdict(lambda: defaultdict(list))
    for citing, exhibit in enumerate(exhibits):
        for row in exhibit.rows:
            for citation in _citations(row):
                for cited, position in _rows_with_figures_of(row, citation, holders, exhibits):
                    if cited != citing:
                        claim = Claim(position, citation.line, f"its figures are cited as {citation.text}")
                        found[citation.sheet, cited][citation.line].append(claim)
    claims: dict[int, list[Claim]] = defaultdict(list)
    for sheet in sorted({sheet for sheet, _ in found}):
        counts = Counter({cited: len(lines) for (name, cited), lines in found.items() if name == sheet})
        for cited in _meant(sheet, counts, exhibits):
            claims[cited] += [claim for of_line in found[sheet, cited].values() for claim in of_line]
    return claims


def claims_from_copies(exhibit: Exhibit, exhibits: Sequence[Exhibit]) -> list[Claim]:
    """One form is often filled in for each class of customer, and loses other numbers each time."""
    own = _rows_with_formulas(exhibit) if any(row.cells and not row.line for row in exhibit.rows) else {}
    claims = []
    for other in exhibits if len(own) >= _LEAST_ROWS_IN_COMMON else ():
        theirs = _rows_with_formulas(other)
        common = [(own[key], theirs[key][1].line) for key in own if key in theirs]
        if other is not exhibit and len(common) >= _LEAST_ROWS_IN_COMMON:
            reason = f"the line of the same name and reference in {other.name} has it"
            claims += [
                Claim(position, int(line), reason)
                for (position, row), line in common
                if line and line.isdecimal() and not row.line
            ]
    return claims


def _rows_with_formulas(exhibit: Exhibit) -> dict[tuple[str, str], tuple[int, Row]]:
    """By label and reference, where those tell a row from the rest."""
    rows = [
        ((row.label.casefold(), row.reference), (position, row))
        for position, row in enumerate(exhibit.rows)
        if any(clause.says is Says.FORMULA for clause in clauses_of(row.reference))
    ]
    times = Counter(key for key, _ in rows)
    return {key: found for key, found in rows if times[key] == 1}


def _meant(sheet: str, counts: Counter[int], exhibits: Sequence[Exhibit]) -> list[int]:
    if named := [index for index, exhibit in enumerate(exhibits) if exhibit.name == sheet]:
        return named
    nameless = [(index, count) for index, count in counts.most_common() if exhibits[index].name_basis]
    (index, most), (_, second), *_ = *nameless, (-1, 0), (-1, 0)
    return [index] if most >= _LEAST_CITATIONS and most > second else []


def _citations(row: Row) -> Iterator[_Citation]:
    for clause in clauses_of(row.reference):
        node = clause.node
        if clause.says is Says.FORMULA and isinstance(node, Remote) and node.sheet and (place := place_of(node.inner)):
            yield _Citation(numbered_name(node.sheet) or node.sheet, place[0], clause.text)


def _telling_figures(row: Row) -> set[Decimal]:
    values = (abs(cell.value) for cell in row.cells if cell.value)
    return {value for value in values if len(value.normalize().as_tuple().digits) >= _LEAST_DIGITS}


def _holders(exhibits: Sequence[Exhibit]) -> dict[Decimal, list[tuple[int, int, Row]]]:
    holders = defaultdict(list)
    for index, exhibit in enumerate(exhibits):
        for position, row in enumerate(exhibit.rows):
            for value in _telling_figures(row):
                holders[value].append((index, position, row))
    return holders


def _rows_with_figures_of(
    row: Row, citation: _Citation, holders: dict[Decimal, list[tuple[int, int, Row]]], exhibits: Sequence[Exhibit]
) -> Iterator[tuple[int, int]]:
    """In each exhibit, the one row that shares the most. A row that cites the same sheet is another copy."""
    shared: dict[int, Counter[int]] = defaultdict(Counter)
    for value in _telling_figures(row):
        for index, position, other in holders[value]:
            if citation.sheet not in other.reference and citation.sheet not in detached_column(exhibits[index]):
                shared[index][position] += 1
    for index, counts in shared.items():
        (position, most), (_, second), *_ = *counts.most_common(2), (-1, 0)
        if most > second:
            yield index, position
