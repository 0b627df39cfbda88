"""A workbook's own formulas, laid over the filing that was read from it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from pathlib import Path

from ...model.expressions import Address, Expr, operands
from ...model.filing import Cell, Filing
from ...model.findings import Finding, Kind
from ...model.sources import Source
from .binding import Binder
from .reader import load_workbook
from .references import NotFollowed, Place, References, parse
from .sheets import cell_name, read_area

_LISTED = 5


def with_native(filing: Filing, data: bytes) -> Filing:
    """Fills `native`. A formula that uses no figure, such as `=1200+35`, is an input and gets no entry."""
    if not any(cell.stored and cell.stored.formula for cell in filing.cells.values()):
        return filing
    references = References(load_workbook(data, Path(filing.path)))
    figures = {_place(cell): cell for cell in filing.cells.values()}
    native: dict[Address, Expr | str] = {}
    hidden: dict[Place, Address] = {}
    for place, cell in figures.items():
        if not (cell.stored and cell.stored.formula):
            continue
        binder = Binder(references, figures, filing.cells)
        try:
            expression = binder.figure(place)
            if any(operands(expression)):
                native[cell.address] = expression
        except NotFollowed as reason:
            native[cell.address] = f"The workbook's formula {reason}."
            binder.hidden += _hidden_in(cell.stored.formula, place[0], references)
        if not cell.stored.hidden:
            hidden.update((found, cell.address) for found in binder.hidden if found not in hidden)
    return replace(filing, native=native, findings=(*filing.findings, *_hidden_findings(hidden)))


def _place(cell: Cell) -> Place:
    area = read_area(cell.source.cell or "")
    return cell.source.sheet or "", (area.top, area.left)


def _hidden_in(formula: str, sheet: str, references: References) -> Iterator[Place]:
    """A look-up cannot be followed, but it can be seen to reach into a hidden sheet."""
    with suppress(NotFollowed):
        tree = parse(formula)
        named = (references.meaning(str(name.children[0]), sheet) for name in tree.find_data("name"))
        for node in chain([tree], named):
            for area in node.find_data("area"):
                places = references.places(str(area.children[0]), sheet)
                yield from (place for place in places if references.sheets[place[0]].hides(place[1]))


def _hidden_findings(users: Mapping[Place, Address]) -> Iterator[Finding]:
    """For hidden cells that the model cannot see, since no formula of it names them."""
    by_sheet: defaultdict[str, list[Place]] = defaultdict(list)
    for place in users:
        by_sheet[place[0]].append(place)
    for sheet, places in by_sheet.items():
        names = ", ".join(cell_name(position) for _, position in places[:_LISTED])
        more = f" and {len(places) - _LISTED:,} more" * (len(places) > _LISTED)
        first, *others = dict.fromkeys(users[place] for place in places)
        yield Finding(
            "workbook-hidden-working",
            Kind.WORKBOOK,
            f"{first} is worked out from hidden cells of sheet {sheet}: {names}{more}.",
            first,
            Source(sheet=sheet, cell=cell_name(places[0][1])),
            related=tuple(others),
            subject=sheet,
        )
