"""A model file read back into a Model. Its formulas are the author's, and run whether or not they fit."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby

from .checked import Check, Model
from .expressions import Address, Expr, operands
from .figures import Figure
from .filing import Cell, Column, Exhibit, Filing, Row, Stored, Table
from .graph import in_dependency_order
from .sources import Source
from .textchecks import Run
from .textformulas import Binder
from .textlines import Block, Definition, Mistake, Outline, excerpt, read_outline
from .textsyntax import Tag


@dataclass(frozen=True)
class _WrittenModel(Model):
    """Here the author says which formulas run, where in a filing only those run that fit."""

    running: Mapping[Address, Expr] = field(default_factory=dict)

    @cached_property
    def formulas(self) -> Mapping[Address, Expr]:
        return self.running


def read_model(text: str, path: str, sha256: str = "") -> Model:
    outline = read_outline(text, path)
    expressions = _expressions(outline, path)
    run = Run(outline.definitions)
    for address in _running_order(outline, expressions, path):
        try:
            run.compute(address, expressions[address])
        except Mistake as mistake:
            raise mistake.at(path, outline.definitions[address].number) from None
    filing = Filing(path, sha256, "model", outline.identity, _exhibits(outline, run.figures))
    checks: dict[Address, Check] = {
        address: run.check(cell, expressions.get(address)) for address, cell in filing.cells.items()
    }
    return _WrittenModel(filing, checks, running=run.formulas)


def _expressions(outline: Outline, path: str) -> dict[Address, Expr]:
    binder = Binder(outline.definitions)
    expressions = {}
    for address, definition in outline.definitions.items():
        if definition.formula:
            try:
                expressions[address] = binder.expression(definition.formula, definition.spot.exhibit)
            except Mistake as mistake:
                raise mistake.at(path, definition.number) from None
    return expressions


def _running_order(outline: Outline, expressions: Mapping[Address, Expr], path: str) -> list[Address]:
    definitions = outline.definitions
    uses = {a: list(operands(e)) for a, e in expressions.items() if definitions[a].tag is not Tag.HELD}
    order, cyclic = in_dependency_order(uses)
    if not cyclic:
        return order
    first, *others = (definition for address, definition in definitions.items() if address in cyclic)
    lines = ", ".join(str(definition.number) for definition in others[:8])
    also = f" (see also line{'s' * (len(others) > 1)} {lines})" if others else ""
    cause = f"the formula of {excerpt(first.spot.place)} leads back to itself{also}"
    raise Mistake(cause, "Break the circle.").at(path, first.number)


def _exhibits(outline: Outline, figures: Mapping[Address, Figure]) -> tuple[Exhibit, ...]:
    exhibits = []
    for name, blocks in outline.blocks.items():
        filled = [block for block in blocks if block.definitions]
        tables = tuple(_table(number, block, figures) for number, block in enumerate(filled, 1))
        exhibits.append(Exhibit(name, outline.titles[name], tables))
    return tuple(exhibits)


def _table(number: int, block: Block, figures: Mapping[Address, Figure]) -> Table:
    runs = groupby(block.definitions, lambda definition: definition.spot.row)
    rows = tuple(_row(number, count, list(run), figures) for count, (_, run) in enumerate(runs, 1))
    names = dict.fromkeys([*block.headings, *(definition.spot.column for definition in block.definitions)])
    return Table(number, tuple(Column(name, None, block.headings.get(name) or name) for name in names), rows)


def _row(table: int, number: int, definitions: list[Definition], figures: Mapping[Address, Figure]) -> Row:
    label = next((definition.label for definition in definitions if definition.label), "")
    line = definitions[0].spot.line

    def cell(definition: Definition) -> Cell:
        spot = definition.spot
        return Cell(
            address=spot.address,
            exhibit=spot.exhibit,
            table=table,
            row=number,
            line=line,
            column=spot.column,
            label=definition.label or label,
            figure=figures[spot.address],
            source=Source(text_line=definition.number),
            stored=None if definition.stored is None else Stored(definition.stored),
        )

    cells = tuple(map(cell, definitions))
    return Row(number, line, label, cells[0].source, cells)
