"""The model as text, one line for each figure, for people to edit, compare and run."""

import re
from collections.abc import Iterator

from .checked import Check, Model, Origin, Status
from .expressions import Address, Call, Expr, Op, Ref, operands, write
from .filing import Exhibit, Filing
from .formulas.exact import quoted
from .formulas.index import numbered_name

VERSION = 1
FIRST_WORDS = "tieout model"
FACTS = ("utility", "tariff", "rate_year", "data_year", "basis")
PLAIN_PLACE = re.compile(r"\d+(?:\.\d+)?[A-Za-z]\d?")

_KEY = """\
# PLACE = FIGURE is an input; "held" marks a figure that is kept as filed because no formula reproduces it.
# PLACE = FORMULA -> FIGURE is computed, and FIGURE is what the filing prints. Any address can go in braces."""


def is_model_text(head: bytes) -> bool:
    return (
        head.replace(b"\0", b"")
        .lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
        .lower()
        .startswith(FIRST_WORDS.encode())
    )


def model_text(model: Model) -> str:
    filing = model.filing
    lines = [f"{FIRST_WORDS} {VERSION}", _KEY]
    lines += [f"{fact}: {value}" for fact in FACTS if (value := getattr(filing.identity, fact))]
    for exhibit in filing.exhibits:
        lines += ["", f"exhibit {quoted(exhibit.name)} {exhibit.title}".rstrip(), *_lines(model, exhibit)]
    return "\n".join(lines) + "\n"


def _lines(model: Model, exhibit: Exhibit) -> Iterator[str]:
    for table in exhibit.tables:
        cells = [cell for row in table.rows for cell in row.cells]
        filled = {cell.column for cell in cells}
        for column in table.columns:
            if column.name in filled:
                heading = "" if column.heading == column.name else column.heading
                yield f"column {quoted(column.name)} {heading}".rstrip()
        for cell in cells:
            place = _operand(model.filing, exhibit.name, cell.address)
            yield f"{place} = {_definition(model, model.checks[cell.address])}" + f"  # {cell.label}" * bool(
                cell.label
            )


def _definition(model: Model, check: Check) -> str:
    cell = check.cell
    if cell.value is None:
        return "?"
    filed = "$" * cell.figure.currency + cell.like(cell.value)
    if cell.address not in model.formulas:
        return filed if check.status is Status.INPUT else f"{filed} held"
    tag = (
        " explained" if check.status is Status.EXPLAINED else " inferred" * (check.origin is Origin.INFERRED)
    )
    return f"{_formula(model.filing, cell.exhibit, model.formulas[cell.address])} -> {filed}{tag}"


def _operand(filing: Filing, exhibit: str, address: Address, *, in_list: bool = False) -> str:
    cell = filing.cells[address]
    place = address.removeprefix(f"{cell.exhibit} at ")
    plain = PLAIN_PLACE.fullmatch(place) is not None
    if cell.exhibit == exhibit:
        return place if plain else quoted(place)
    # After `Exhibit 4 at 1r,` a bare place would be read as on Exhibit 4 too.
    return (
        address if plain and not in_list and numbered_name(cell.exhibit) == cell.exhibit else quoted(address)
    )


def _formula(filing: Filing, exhibit: str, expression: Expr) -> str:
    ranges: dict[Address, str] = {}
    short = _with_ranges(filing, exhibit, expression, ranges)
    in_list = "," in write(short, lambda _: "")
    return write(short, lambda a: ranges.get(a) or _operand(filing, exhibit, a, in_list=in_list))


def _with_ranges(filing: Filing, exhibit: str, expression: Expr, ranges: dict[Address, str]) -> Expr:
    """A sum of a column's neighbouring figures becomes one operand, which `ranges` spells `3a:6a`."""
    match expression:
        case Op(operator, left, right):
            return Op(
                operator,
                _with_ranges(filing, exhibit, left, ranges),
                _with_ranges(filing, exhibit, right, ranges),
            )
        case Call("sum" | "avg" as function, parts) if len(parts) > 3 and all(
            isinstance(p, Ref) for p in parts
        ):
            addresses = list(operands(expression))
            first, last = (_operand(filing, exhibit, address) for address in (addresses[0], addresses[-1]))
            if PLAIN_PLACE.fullmatch(first) and PLAIN_PLACE.fullmatch(last):
                cell = filing.cells[addresses[0]]
                column = [c.address for c in filing.exhibit_of(cell).cells if c.column == cell.column]
                if column[column.index(cell.address) :][: len(addresses)] == addresses:
                    ranges[f"\0{first}:{last}"] = f"{first}:{last}"
                    return Call(function, (Ref(f"\0{first}:{last}"),))
        case Call(function, parts):
            return Call(function, tuple(_with_ranges(filing, exhibit, part, ranges) for part in parts))
    return expression
