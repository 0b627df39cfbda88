"""A model file read back into a Model. Its formulas are the author's, and run whether or not they fit."""

import re
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import groupby
from typing import Any

from .candidates import Candidate
from .checked import Check, Model, Origin, Status
from .errors import UnreadableFile
from .expressions import Address, Call, Expr, Ref, operands, substitute
from .figures import Figure, Form, read_figure, write_figure
from .filing import Cell, Column, Exhibit, Filing, Identity, Row, Table
from .formulas.exact import NotExact, expression_of, unquoted
from .formulas.index import numbered_name
from .formulas.syntax import Node, Place, Range, Remote, parse_any_length
from .graph import in_dependency_order
from .intervals import round_to
from .limits import MAX_CELLS, MAX_MODEL_LINE
from .sources import Source
from .textform import FACTS, FIRST_WORDS, VERSION
from .trial import Trial

_BRACES = r"\{(?:[^{}\\]|\\.)+\}"
_DECLARATION = re.compile(rf"(exhibit|column) ({_BRACES}) ?(.*)", re.IGNORECASE)
_FIGURE = re.compile(rf"({_BRACES}|[^\s=#{{]+) *= *((?:{_BRACES}|[^#{{])*)(?:# ?(.*))?")
_TAGGED = re.compile(r"(.*?)(?: +(held|inferred|explained))?")
_PLACE = re.compile(
    r"(?:row \d+|(?:page \w+ line )?(?P<line>[^\s(]+?))(?:\((?P<column>.+)\)|(?<=[\d.])(?P<letter>[A-Za-z]\d?))"
)
_SPAN = "\0"


@dataclass(slots=True)
class _Line:
    number: int
    exhibit: str
    table: int
    place: str
    label: str
    figure: Figure | None
    formula: str | None
    tag: str | None

    @property
    def address(self) -> Address:
        return f"{self.exhibit} at {self.place}"


@dataclass
class _Parsed:
    path: str
    facts: dict[str, Any] = field(default_factory=dict)
    titles: dict[str, str] = field(default_factory=dict)
    headings: dict[tuple[str, int, str], str] = field(default_factory=dict)
    lines: dict[Address, _Line] = field(default_factory=dict)

    def fault(self, number: int, cause: str, remedy: str = "See docs/model.md.") -> UnreadableFile:
        return UnreadableFile(self.path, f"line {number}: {cause}", remedy)


def read_model(text: str, path: str, sha256: str = "") -> Model:
    parsed = _parse(text, path)
    formulas = {address: _expression(line, parsed) for address, line in parsed.lines.items() if line.formula}
    _, cyclic = in_dependency_order({address: list(operands(e)) for address, e in formulas.items()})
    if cyclic:
        line = min((parsed.lines[address] for address in cyclic), key=lambda line: line.number)
        raise parsed.fault(
            line.number, f"the formula of {line.place} leads back to itself", "Break the circle."
        )
    model = _model(parsed, formulas, sha256)
    unfiled = [line for line in parsed.lines.values() if line.formula and line.figure is None]
    if not unfiled:
        return model
    # A formula with no filed figure beside it shows its own result.
    for line in unfiled:
        if line.address not in model.values:
            raise parsed.fault(
                line.number,
                f"{line.place} divides by zero, or uses a figure that is not given",
                "Mend its inputs.",
            )
        line.figure = _shown(model.values[line.address])
    return _model(parsed, formulas, sha256)


def _shown(value: Decimal) -> Figure:
    places = 0 if abs(value) >= 1000 or not value else 4 if abs(value) >= 1 else 6
    return Figure(write_figure(value, places), round_to(value, places), places)


def _parse(text: str, path: str) -> _Parsed:
    parsed = _Parsed(path)
    numbered = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    version = re.fullmatch(rf"{FIRST_WORDS} (\d{{1,6}})", numbered[0][1], re.IGNORECASE) if numbered else None
    if version is None or int(version[1]) > VERSION:
        raise parsed.fault(
            1,
            f"this tieout reads files that begin '{FIRST_WORDS} {VERSION}'",
            "If the number is higher, upgrade tieout.",
        )
    exhibit, table, figures = "", 1, False
    for number, line in numbered[1:]:
        if len(line) > MAX_MODEL_LINE or len(parsed.lines) >= MAX_CELLS:
            raise parsed.fault(number, "the line or the model is too long", "Split it.")
        key, _, value = line.partition(":")
        if line.startswith("#"):
            continue
        if key in FACTS:
            parsed.facts[key] = (
                int(value) if key.endswith("year") and re.fullmatch(r" *[0-9]{4}", value) else value.strip()
            )
        elif (declared := _DECLARATION.fullmatch(line)) and declared[1].lower() == "exhibit":
            exhibit, table, figures = unquoted(declared[2]), 1, False
            if exhibit in parsed.titles:
                raise parsed.fault(number, f"{exhibit} is declared twice")
            parsed.titles[exhibit] = declared[3]
        elif declared:
            table, figures = table + figures, False
            parsed.headings[exhibit, table, unquoted(declared[2])] = declared[3]
        else:
            _add_figure(parsed, number, line, exhibit, table)
            figures = True
    if not parsed.lines:
        raise UnreadableFile(path, "the model has no figures", "See docs/model.md.")
    return parsed


def _add_figure(parsed: _Parsed, number: int, text: str, exhibit: str, table: int) -> None:
    match = _FIGURE.fullmatch(text)
    place = match and unquoted(match[1])
    if not (match and place and exhibit and _PLACE.fullmatch(place)):
        raise parsed.fault(
            number, "it was not understood", "Under a line `exhibit {NAME}`, write it like `3a = 1a + 2a`."
        )
    tagged = _TAGGED.fullmatch(match[2].strip())
    assert tagged is not None
    formula, arrow, filed = tagged[1].rpartition("->")
    figure = Figure("?", None, 0, Form.UNREADABLE) if filed == "?" else read_figure(filed)
    if figure is None and (arrow or not filed):
        raise parsed.fault(number, f"{filed.strip()!r} is not a figure")
    line = _Line(
        number,
        exhibit,
        table,
        place,
        match[3] or "",
        figure,
        formula.strip() or (None if figure else filed),
        tagged[2],
    )
    if parsed.lines.setdefault(line.address, line) is not line:
        raise parsed.fault(number, f"{line.address} is defined twice")


def _expression(line: _Line, parsed: _Parsed) -> Expr:
    def place(node: Node, exhibit: str) -> str:
        if not (isinstance(node, Place) and node.line):
            raise NotExact
        return f"{exhibit} at {node.line}" + (f"({node.column})" if node.column else "")

    def operand(node: Node) -> Expr:
        if isinstance(node, Remote) and node.sheet and node.inner:
            return Ref(place(node.inner, numbered_name(node.sheet) or node.sheet))
        if isinstance(node, Range):
            return Ref(_SPAN.join(known(place(end, line.exhibit)) for end in (node.first, node.last)))
        return Ref(place(node, line.exhibit))

    def known(address: str) -> Address:
        for option in (f"{line.exhibit} at {address}", address):
            if option in parsed.lines:
                return option
        raise parsed.fault(line.number, f"there is no figure at {address}", "Define it, or mend the address.")

    node = parse_any_length(line.formula or "")
    try:
        if node is None:
            raise NotExact
        return substitute(_spread(expression_of(node, operand), parsed), lambda address: Ref(known(address)))
    except NotExact:
        raise parsed.fault(line.number, "the formula was not understood") from None


def _spread(expression: Expr, parsed: _Parsed) -> Expr:
    """Each range in a list becomes the figures of its column, in the file's order."""
    if isinstance(expression, Ref) and _SPAN in expression.address:
        raise NotExact
    if not isinstance(expression, Call):
        parts = {
            side: _spread(getattr(expression, side), parsed)
            for side in ("left", "right")
            if hasattr(expression, side)
        }
        return replace(expression, **parts)  # type: ignore[arg-type]
    arguments: list[Expr] = []
    for argument in expression.arguments:
        if (
            isinstance(argument, Ref)
            and _SPAN in argument.address
            and expression.function in ("sum", "avg", "min", "max")
        ):
            first, last = (parsed.lines[address] for address in argument.address.split(_SPAN))
            between = (line for line in parsed.lines.values() if first.number <= line.number <= last.number)
            arguments += [Ref(line.address) for line in between if _parts(line)[1] == _parts(first)[1]]
        else:
            arguments.append(_spread(argument, parsed))
    if not arguments:
        raise NotExact
    return Call(expression.function, tuple(arguments))


def _parts(line: _Line) -> tuple[str, str, str | None]:
    """What the place calls its row, its column, and its line number."""
    match = _PLACE.fullmatch(line.place)
    assert match is not None
    column = match["column"] or match["letter"]
    return (
        line.place[: match.start("column" if match["column"] else "letter")].rstrip("("),
        column,
        match["line"],
    )


def _table(parsed: _Parsed, number: int, lines: list[_Line]) -> Table:
    rows = []
    for count, (_, run) in enumerate(groupby(lines, lambda line: _parts(line)[0]), 1):
        cells = tuple(
            Cell(
                line.address, line.exhibit, number, count, _parts(line)[2], _parts(line)[1], line.label,
                line.figure or Figure("?", None, 0, Form.UNREADABLE), Source(text_line=line.number),
            )
            for line in run
        )  # fmt: skip
        rows.append(Row(count, cells[0].line, cells[0].label, cells[0].source, cells))
    names = dict.fromkeys(cell.column for row in rows for cell in row.cells)
    headings = (
        (name, parsed.headings.get((lines[0].exhibit, lines[0].table, name)) or name) for name in names
    )
    return Table(number, tuple(Column(name, None, heading) for name, heading in headings), tuple(rows))


def _model(parsed: _Parsed, formulas: dict[Address, Expr], sha256: str) -> Model:
    exhibits = []
    for name, lines in groupby(parsed.lines.values(), lambda line: line.exhibit):
        tables = enumerate(groupby(lines, lambda line: line.table), 1)
        exhibits.append(
            Exhibit(name, parsed.titles[name], tuple(_table(parsed, n, list(run)) for n, (_, run) in tables))
        )
    filing = Filing(parsed.path, sha256, "model", Identity(**parsed.facts), tuple(exhibits))
    trial = Trial(filing, {a: [Candidate(e, "", Origin.REVIEWER)] for a, e in formulas.items()}, {})
    checks = {a: _check(cell, parsed.lines[a], formulas.get(a), trial) for a, cell in filing.cells.items()}
    return Model(filing, checks)


def _check(cell: Cell, line: _Line, expression: Expr | None, trial: Trial) -> Check:
    if expression is None:
        if cell.value is None:
            return Check(cell, Status.UNREADABLE, reason="the model gives no figure")
        return (
            Check(cell, Status.UNCHECKED, reason="held as filed")
            if line.tag == "held"
            else Check(cell, Status.INPUT)
        )
    outcome = trial.outcomes.get(cell.address)
    origin = Origin.INFERRED if line.tag == "inferred" else Origin.REVIEWER
    if outcome and outcome.holds:
        status = Status.EXPLAINED if line.tag == "explained" else Status.AGREES
        return Check(cell, status, origin, line.formula, expression, cell.value)
    if outcome and outcome.result:
        return Check(
            cell,
            Status.DIFFERS,
            origin,
            line.formula,
            expression,
            round_to(outcome.result.middle, cell.figure.places),
        )
    return Check(
        cell, Status.UNCHECKED, origin, line.formula, expression, reason=outcome and outcome.obstacle
    )
