"""Names for exhibits that lost theirs, from references to their figures and from page order."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import groupby

from ...model.addresses import readdressed
from ...model.filing import Cell, Exhibit, Filing
from ...model.formulas.clauses import Says, clauses_of
from ...model.formulas.index import Sheet, numbered_name
from ...model.formulas.locating import Scope, split
from ...model.formulas.syntax import Place, Remote, walk
from ...model.slips import significant_digits
from .assembly import NOT_PRINTED

_CITES_SHEET = re.compile(r"\b(?:Ex|WS|W/S|Work|Att|App|Sch|Sta|Tab)", re.IGNORECASE)
_IN_SERIES = re.compile(r"(\w+) (\d+)")


def with_inferred_names(filing: Filing) -> Filing:
    """Each name that is worked out says how, in `name_basis`."""
    exhibits = list(filing.exhibits)
    if len(exhibits) < 2 or not any(exhibit.name_basis == NOT_PRINTED for exhibit in exhibits):
        return filing
    for find in (_from_references, _from_order):
        for index, name, basis in list(find(exhibits)):
            if all(exhibit.name != name for exhibit in exhibits):
                exhibits[index] = readdressed(replace(exhibits[index], name=name, name_basis=basis))
    return replace(filing, exhibits=tuple(exhibits))


def _citations(exhibits: list[Exhibit]) -> Iterator[tuple[str, Place, set[Decimal]]]:
    """Each citation of a line in an exhibit that is missing, with the figures printed beside it."""
    present = {exhibit.name for exhibit in exhibits}
    for row in (row for exhibit in exhibits for row in exhibit.rows):
        if not (row.cells and _CITES_SHEET.search(row.reference)):
            continue
        formulas = [c.node for c in clauses_of(row.reference) if c.says is Says.FORMULA and c.node]
        for node in (part for formula in formulas for part in walk(formula)):
            if isinstance(node, Remote) and isinstance(node.inner, Place) and node.inner.line:
                name = numbered_name(node.sheet or "")
                if name and name not in present:
                    yield name, node.inner, {cell.size for cell in row.cells if cell.value}


def _votes(exhibits: list[Exhibit]) -> dict[tuple[str, int], dict[Decimal, bool]]:
    """For each name and nameless exhibit, the figures that match, and whether each is telling by itself."""
    sheets = {index: Sheet(e) for index, e in enumerate(exhibits) if e.name_basis == NOT_PRINTED}
    by_size: defaultdict[Decimal, list[tuple[int, Cell]]] = defaultdict(list)
    for index in sheets:
        for cell in exhibits[index].cells:
            by_size[cell.size].append((index, cell))
    votes: defaultdict[tuple[str, int], dict[Decimal, bool]] = defaultdict(dict)
    for name, place, sizes in _citations(exhibits):
        for index, cell in (found for size in sizes for found in by_size[size]):
            sheet = sheets[index]
            line, letter = split(place, Scope(sheet))
            position = sheet.position_of(cell) if line == cell.line else None
            # A line that cites the exhibit is a copy of its figure, not the exhibit itself.
            if position is not None and name not in map(numbered_name, _names_in(sheet.rows[position].reference)):
                in_column = letter is not None and sheet.lettered(position, letter) == cell.column
                votes[name, index][cell.size] = in_column or significant_digits(cell.size) > 3
    return votes


def _from_references(exhibits: list[Exhibit]) -> Iterator[tuple[int, str, str]]:
    named: set[str | int] = set()
    for (name, index), found in sorted(_votes(exhibits).items(), key=lambda vote: -len(vote[1])):
        if name not in named and index not in named and (len(found) > 1 or any(found.values())):
            named |= {name, index}
            count = "a figure" if len(found) == 1 else f"{len(found)} figures"
            yield (index, name, f"The name is not printed. References to {name} match {count} on the lines cited.")


def _names_in(reference: str) -> Iterator[str]:
    nodes = (part for clause in clauses_of(reference) if clause.node for part in walk(clause.node))
    return (node.sheet for node in nodes if isinstance(node, Remote) and node.sheet)


def _from_order(exhibits: list[Exhibit]) -> Iterator[tuple[int, str, str]]:
    """As many nameless exhibits as there are numbers missing between their neighbours."""
    for nameless, run in groupby(enumerate(exhibits), key=lambda pair: pair[1].name_basis == NOT_PRINTED):
        indexes = [index for index, _ in run]
        if not nameless or indexes[0] == 0 or indexes[-1] + 1 == len(exhibits):
            continue
        before, after = (_IN_SERIES.fullmatch(exhibits[index].name) for index in (indexes[0] - 1, indexes[-1] + 1))
        if before and after and before[1] == after[1] and int(after[2]) - int(before[2]) == len(indexes) + 1:
            for step, index in enumerate(indexes, 1):
                basis = f"The name is not printed. It stands between {before[0]} and {after[0]}."
                yield index, f"{before[1]} {int(before[2]) + step}", basis
