"""Formulas printed in symbols, with their variables on the lines around them: the income-tax gross-up."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from ..candidates import Candidate, Known, Proposal
from ..checked import Origin
from ..expressions import Call, Expr, Ref, operands
from ..figures import plain_dashes
from ..filing import Cell, Filing, Row
from ..formulas.exact import exact_expression, quoted
from ..wording import covers, words
from .evidence import Poll, has_formula

_SYMBOL = r"(?:[A-Z]{1,5}|p)"
_DEFINES = re.compile(rf"(?i:where:? )?({_SYMBOL}) ?= ?(.*)")
_SYMBOLIC = re.compile(rf"(?:{_SYMBOL}(?![a-wyz])|[\d.\s()\[\]{{}}+\-*/×·x])++")
_VARIABLE = re.compile(rf"(?<![A-Za-wyz]){_SYMBOL}(?![A-Za-wyz])")
_PER_FORMULA = re.compile(r"\b(?:per|see|above) formula\b|\bformula (?:above|at)\b", re.IGNORECASE)
_REACH = 16


def _is_symbolic(text: str) -> bool:
    return len(text) < 200 and bool(
        _SYMBOLIC.fullmatch(text) and _VARIABLE.search(text) and re.search(r"[-+*/×]", text)
    )


def _variables(rows: Sequence[Row]) -> dict[str, Cell]:
    found: dict[str, Cell] = {}
    for row in rows:
        for column, text in (("", row.label), *row.texts.items()) if row.cells else ():
            if "=" in text and (defined := _DEFINES.fullmatch(text)):
                found.setdefault(defined[1], row.cell(column) or row.cells[-1])
    return found


def _bound(text: str, variables: dict[str, Cell], filing: Filing) -> Expr | None:
    # A formula shared by the federal and the state tax says T where the lines below say FT or ST.
    rates = [cell for name, cell in variables.items() if len(name) == 2 and name.endswith("T")]
    variables = {"T": rates[0], **variables} if len(rates) == 1 else variables
    if not all(name in variables for name in _VARIABLE.findall(text)):
        return None
    text = text.replace("{", "(").replace("}", ")").replace("x", " * ")
    return exact_expression(_VARIABLE.sub(lambda name: quoted(variables[name[0]].address), text))


def symbolic_formulas(filing: Filing, known: Known) -> Iterator[Proposal]:
    everywhere: dict[str, Cell] | None = None
    for _, table in filing.tables:
        for index, row in enumerate(table.rows):
            if row.cells and _PER_FORMULA.search(row.reference):
                yield from _per_formula(filing, row.cells[-1], table.rows[max(0, index - _REACH) : index])
            elif row.cells and (text := next(filter(_is_symbolic, plain_dashes(row.label).split("=")), "").strip()):
                # The tax rates are often given on a later page, among the notes.
                everywhere = everywhere or _variables([row for exhibit in filing.exhibits for row in exhibit.rows])
                near = _variables(table.rows[max(0, index - _REACH) : index + _REACH])
                yield from _in_label(filing, row.cells[0], text, everywhere | near)


def _in_label(filing: Filing, cell: Cell, text: str, variables: dict[str, Cell]) -> Iterator[Proposal]:
    """The customary `(T/1-T)` means T over one less T."""
    expression = _bound(re.sub(r"/ ?1 ?- ?([A-Z]+)\)", r"/(1-\1))", text), variables, filing)
    for _, found in Poll.of(filing, [(cell, expression)] if expression else []).proposals(firm=False):
        yield cell, Candidate(found.expression, text, Origin.LABEL)


def _per_formula(filing: Filing, cell: Cell, above: Sequence[Row]) -> Iterator[Proposal]:
    """The numerator is on one line, and the denominator, if any, on the next."""
    texts = [plain_dashes(" ".join([row.label, *row.texts.values()])) for row in above]
    texts = [re.sub("(?i)where:", "", text).strip() for text in texts]
    printed = [index for index, text in enumerate(texts) if not above[index].cells and _is_symbolic(text)]
    if not printed:
        return
    last = printed[-1]
    options = [texts[last]]
    if last - 1 in printed:
        whole, divided = texts[last - 1], f"({texts[last - 1]}) / ({texts[last]})"
        options = [whole, divided] if re.search(r"/ ?\(1 ?-", whole) else [divided]
    variables = _variables(above[last:])
    for text in options:
        if expression := _bound(text, variables, filing):
            # Without a division it is only a part of a gross-up that was split over cells.
            firm = "/" in text and not filing.table_of(cell).damaged
            yield cell, Candidate(expression, text, Origin.ROW, firm)
        # The federal formula is often repeated for the state tax, without the federal tax that its lines define.
        unused = [name for name in variables if not name.endswith("T") and name not in _VARIABLE.findall(text)]
        if len(unused) == 1 and (fuller := _bound(re.sub(r"\bA\b", f"(A+{unused[0]})", text), variables, filing)):
            reading = f"it fits with {unused[0]}, which is defined below the formula and missing from it, added to A"
            yield cell, Candidate(fuller, text, Origin.ROW, firm=False, reading=reading)


def variables_by_meaning(filing: Filing, known: Known) -> Iterator[Proposal]:
    """`D = Transmission Investment Base` is the figure of that name, wherever it is computed."""
    wanted = [
        (cell, words(defined[2]))
        for cell in filing.cells.values()
        if "=" in cell.label and (defined := _DEFINES.fullmatch(cell.label)) and not has_formula(known, cell)
    ]
    by_label: defaultdict[tuple[str, ...], list[Cell]] = defaultdict(list)
    for row in (row for _, table in filing.tables for row in table.rows) if wanted else ():
        if row.cells and "=" not in row.label and has_formula(known, row.cells[-1]):
            by_label[words(row.label)].append(row.cells[-1])
    meant = {m: [label for label in by_label if _means(m, label)] for m in {meaning for _, meaning in wanted}}
    place = {exhibit.name: index for index, exhibit in enumerate(filing.exhibits)}
    for cell, meaning in wanted:
        options = list(_equity_portion(filing, known, cell)) if covers(meaning, ("equity", "cost", "capital")) else []
        alike = [other for label in meant[meaning] for other in by_label[label]]
        alike.sort(key=lambda other: abs(place[other.exhibit] - place[cell.exhibit]))
        polls = [Poll.of(filing, [(cell, option)]) for option in [*options, *(Ref(o.address) for o in alike[:6])]]
        polls.sort(key=lambda poll: poll.noes)
        yield from next((found for poll in polls if (found := list(poll.proposals(firm=not poll.noes)))), [])


def _means(meaning: tuple[str, ...], label: tuple[str, ...]) -> bool:
    core = tuple(word for word in label if word != "total")
    return len(core) > 1 and covers(meaning, core) and 2 * len(core) >= len(meaning)


def _equity_portion(filing: Filing, known: Known, cell: Cell) -> Iterator[Expr]:
    """The weighted cost of capital without its debt: the preferred and common components."""
    for other in filing.exhibit_of(cell).cells:
        for candidate in known.get(other.address, ())[:1] if covers(words(other.label), ("weighted", "cost")) else ():
            parts = [filing.cells[address] for address in operands(candidate.expression)]
            equity = tuple(Ref(part.address) for part in parts if "debt" not in words(part.label))
            if 0 < len(equity) < len(parts) and other is not cell:
                yield Call("sum", equity)
