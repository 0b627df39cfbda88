"""Changes of method: another formula, another Form 1 citation, another allocator."""

import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from ...model.checked import Check, Model, Origin, Status
from ...model.expressions import Address, Expr, operands
from ...model.filing import Cell
from .drivers import is_allocator
from .pairs import Change, Matching, Pair
from .records import Topic
from .sentences import is_shaky, name_of
from .slopes import movement, terms_of
from .traits import citations_in
from .wording import likeness, wording_of

_OPERATORS = re.compile(r"[+*/]|(?<=\s)-(?=\s)")
_STAND_IN = Decimal("1.37")


@dataclass(frozen=True, slots=True)
class Switch:
    """One line's change of method."""

    topic: Topic
    pair: Pair
    change: Change
    was: str
    now: str
    message: str
    otherwise: Decimal | None = None
    """What the figure would be by last year's method."""


def switches(old: Model, new: Model, matching: Matching) -> Iterator[Switch]:
    for pair in matching.pairs:
        if len(pair.old) == len(pair.new) == 1 and not pair.doubtful:
            changes = [change for change in pair.changes if change.old and change.new]
            yield from filter(None, (_formula(old, new, matching, pair, change) for change in changes))
            yield from filter(None, (_allocator(old, new, pair, change) for change in changes))
            if changes and (cited := _citation(old, new, pair, changes[0])):
                yield cited


def _formula(old: Model, new: Model, matching: Matching, pair: Pair, change: Change) -> Switch | None:
    before, after = old.checks[change.old[0].address], new.checks[change.cell.address]
    was, now = _printed(before), _printed(after)
    if not was or was == now or not _sound(old, before) or not _sound(new, after):
        return None
    name = name_of(new.filing, change.cell)
    if _typed_over(new, before, after, pair):
        now, message = "", f'{name} had the formula "{was}", and is now entered as a figure.'
    elif now and _rewritten(old, new, before, after) and _differ(before, after, matching, change):
        message = f'The formula of {name} changed from "{was}" to "{now}".'
    else:
        return None
    otherwise = _by_old_formula(before.expression, new, matching, change) if before.expression else None
    return Switch(Topic.FORMULA, pair, change, was, now, message, otherwise)


def _sound(model: Model, check: Check) -> bool:
    """A formula from a garbled table is trusted only if it gives its figure."""
    return check.status is Status.AGREES or not is_shaky(model.filing, check.cell)


def _rewritten(old: Model, new: Model, before: Check, after: Check) -> bool:
    """A workbook can take another path than its page says, so it is held only against another workbook."""
    if Origin.WORKBOOK in (before.origin, after.origin):
        return before.origin is after.origin
    # A row and its column can both print a formula, and another year's figures can fit the other one.
    was, now = _plain(before.formula or ""), _plain(after.formula or "")
    return was != now and not (was in _all_printed(new, after.cell) and now in _all_printed(old, before.cell))


def _all_printed(model: Model, cell: Cell) -> str:
    column = model.filing.table_of(cell).column(cell.column)
    return _plain(f"{cell.label}|{model.filing.row_of(cell).reference}|{column and column.formula}")


def _printed(check: Check) -> str | None:
    """An inferred formula is our reading, and an input's reference is no formula."""
    printed = check.origin is not Origin.INFERRED and check.status is not Status.INPUT
    return check.formula if printed else None


def _plain(formula: str) -> str:
    return "".join(formula.casefold().split())


def _typed_over(new: Model, before: Check, after: Check, pair: Pair) -> bool:
    if before.origin is Origin.WORKBOOK:
        # A workbook saved with values only has lost every formula, which says nothing of this one.
        return bool(new.filing.native) and after.cell.address not in new.filing.native
    cites_another = pair.new[0].row.reference not in ("", pair.old[0].row.reference)
    was_computed = before.origin is Origin.ROW and before.expression is not None
    return was_computed and after.status is Status.INPUT and cites_another


def _differ(before: Check, after: Check, matching: Matching, change: Change) -> bool:
    """Whether they give different results on the same made-up figures. Renumbering is no change."""
    if before.expression is None or after.expression is None:
        was, now = (sorted(_OPERATORS.findall(check.formula or "")) for check in (before, after))
        return before.expression is after.expression and was != now
    olds = {a: matching.by_old[a] for a in operands(before.expression)}
    news = {a: matching.by_new[a] for a in operands(after.expression)}
    if any(pair.doubtful for pair, _ in (*olds.values(), *news.values())):
        return False
    results = []
    for expression, used, side in ((before.expression, olds, 0), (after.expression, news, 1)):
        terms = dict(terms_of(expression))
        values = {a: _made_up(other, side, a in terms) for a, (_, other) in used.items()}
        try:
            results.append(movement(expression, values, values).new)
        except ArithmeticError:
            return False
    was_result = -results[0] if change.sign_flipped else results[0]
    return abs(was_result - results[1]) > abs(was_result) / 10**9


def _made_up(change: Change, side: int, is_term: bool) -> Decimal:
    """A line that was added to a sum, or dropped from one, is listed as a line and not as a new formula."""
    if not (change.old and change.new):
        return Decimal(0) if is_term else _STAND_IN
    value = Decimal(10**9 + zlib.crc32(change.cell.address.encode())) / len((change.old, change.new)[side])
    return -value if change.sign_flipped and not side else value


def _by_old_formula(expression: Expr, new: Model, matching: Matching, change: Change) -> Decimal | None:
    values: dict[Address, Decimal] = {}
    for address in operands(expression):
        other = matching.by_old[address][1]
        if len(other.old) != 1 or other.new_value is None:
            return None
        total = sum((new.values[cell.address] for cell in other.new), Decimal(0))
        values[address] = -total if other.sign_flipped else total
    try:
        result = movement(expression, values, values).new
    except ArithmeticError:
        return None
    return -result if change.sign_flipped else result


def _citation(old: Model, new: Model, pair: Pair, change: Change) -> Switch | None:
    rows = pair.old[0].row, pair.new[0].row
    before, after = (citations_in(row.reference) for row in rows)
    if before == after or not all(row.reference for row in rows):
        return None
    # Conversion cuts references short, and a cut one is no change.
    if any(model.filing.table_of(row.cells[0]).damaged for model, row in zip((old, new), rows, strict=True)):
        whole = all(cited and all(place[-1].isalpha() for place in cited) for cited in (before, after))
        if not whole or before <= after or after <= before:
            return None
    was, now = (row.reference for row in rows)
    label = pair.line.label or f"line {pair.line.line}"
    return Switch(Topic.CITATION, pair, change, was, now, f'The source of {label} changed from "{was}" to "{now}".')


def _allocator(old: Model, new: Model, pair: Pair, change: Change) -> Switch | None:
    """Another allocator named beside the factor. A new value of the same allocator is a changed figure."""
    was, now = _named_beside(old, change.old[0]), _named_beside(new, change.cell)
    if not (was and now and change.moved and is_allocator(new.filing, change.cell)):
        return None
    if (likeness(wording_of(was).words, wording_of(now).words) or 0) >= 0.9:
        return None
    message = (
        f'The allocator of {change.cell.label} changed from "{was}" ({change.old[0].printed}) '
        f'to "{now}" ({change.cell.printed}).'
    )
    return Switch(Topic.ALLOCATOR, pair, change, was, now, message)


def _named_beside(model: Model, cell: Cell) -> str | None:
    """In its own column, or in a column of names just left of it."""
    texts, columns = model.filing.row_of(cell).texts, model.filing.table_of(cell).columns
    if not texts or cell.column in texts:
        return texts.get(cell.column)
    at = next((at for at, column in enumerate(columns) if column.name == cell.column), 0)
    return texts.get(columns[at - 1].name) if at else None
