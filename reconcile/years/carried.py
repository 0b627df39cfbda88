"""Figures carried from one filing into the next: "Prior Year" references and opening balances."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal

from ...model.checked import Model
from ...model.filing import Cell, Filing
from ...model.formulas.prior import prior_year_figure
from ...model.periods import MONTHS
from .pairs import Matching, Pair
from .records import Crosscheck, Outcome
from .relation import years_between
from .wording import Wording, wording_of

PRIOR_YEAR = "prior-year"
OPENING = "opening-balance"

_PRIOR = re.compile(r"\b(?:prior|previous|last) (?:rate )?year", re.IGNORECASE)
_BASES = {"estimate": re.compile(r"estimat|project|forecast", re.I), "actual": re.compile(r"\bactual", re.I)}
_OPENS = frozenset({"beginning", "opening"})
_CLOSES = frozenset({"end", "ending", "closing"})
_EITHER = frozenset({"year", "full", "balance"})


def crosscheck(rule: str, new: Cell, old: Cell, *, flipped: bool = False) -> Crosscheck:
    """Within the digits shown. Two sheets can round one figure to neighbouring dollars."""
    if new.interval is None or old.interval is None:
        return Crosscheck(rule, new, old, Outcome.UNRESOLVED, "one of the two figures is unreadable")
    agrees = new.interval.meets(-old.interval if flipped else old.interval)
    return Crosscheck(rule, new, old, Outcome.AGREES if agrees else Outcome.DIFFERS, sign_flipped=flipped)


def prior_year_references(old: Model, new: Model, matching: Matching) -> Iterator[Crosscheck]:
    for pair in matching.pairs:
        for line in pair.new:
            if _PRIOR.search(line.row.reference):
                cells = (cell for cell in line.row.cells if cell.address not in new.formulas)
                yield from (_prior_year(old.filing, new.filing, pair, cell) for cell in cells)


def _prior_year(old: Filing, new: Filing, pair: Pair, cell: Cell) -> Crosscheck:
    reference = new.row_of(cell).reference
    cited = next((basis for basis, says in _BASES.items() if says.search(reference)), None)
    gap = years_between(old.identity, new.identity)
    named = None
    if gap not in (1, None):
        reason = "the other filing is not that of the year before"
    elif cited and old.identity.basis is None:
        reason = f"it cites last year's {cited}, and the other filing does not say whether it is that"
    elif cited and cited != old.identity.basis:
        reason = f"it cites last year's {cited}, and the other filing is the {old.identity.basis}"
    else:
        named, reason = prior_year_figure(old, new, cell), "the other filing has no figure at the place cited"
    if named is None:
        return Crosscheck(PRIOR_YEAR, cell, None, Outcome.UNRESOLVED, reason)
    opposed = (cell.value or Decimal(0)) * (named.value or Decimal(0)) < 0
    return crosscheck(
        PRIOR_YEAR, cell, named, flipped=opposed and (pair.sign_flipped or wording_of(cell.label).negated)
    )


def opening_balances(old: Filing, new: Filing, matching: Matching) -> Iterator[Crosscheck]:
    """For filings whose data are one year apart."""
    tables: defaultdict[tuple[str, int], list[Pair]] = defaultdict(list)
    for pair in matching.pairs:
        if len(pair.old) == len(pair.new) == 1 and not pair.doubtful:
            tables[pair.line.exhibit, pair.line.table].append(pair)
            yield from _along_the_line(old, new, pair)
    for pairs in tables.values():
        yield from _down_the_table(pairs)


def _along_the_line(old: Filing, new: Filing, pair: Pair) -> Iterator[Crosscheck]:
    """`Beginning of Year` against `End of Year`, and `Dec 2021` against `Dec 2021`."""
    closing = [(wording_of(old.heading_of(cell)), cell) for cell in pair.old[0].row.cells]
    for cell in pair.new[0].row.cells:
        heading = wording_of(new.heading_of(cell))
        if _is_month(heading) or not _OPENS.isdisjoint(heading.words):
            found = [other for words, other in closing if _follows(heading, words)]
            if len(found) == 1 and _is_opening(heading, pair, cell):
                yield crosscheck(OPENING, cell, found[0], flipped=pair.sign_flipped)


def _is_opening(heading: Wording, pair: Pair, cell: Cell) -> bool:
    """Of a run of months only the first is carried over. Later ones that overlap were forecasts last year."""
    return not _is_month(heading) or cell is pair.new[0].row.cells[0]


def _down_the_table(pairs: Sequence[Pair]) -> Iterator[Crosscheck]:
    """An opening line, against the line that closed the same run of lines last year."""
    labels = [wording_of(pair.line.label) for pair in pairs]
    for at, (pair, label) in enumerate(zip(pairs, labels, strict=True)):
        starts_run = _is_month(label) and not (at and _is_month(labels[at - 1]))
        if not (starts_run or not _OPENS.isdisjoint(label.words)):
            continue
        for later in range(at + 1, min(at + 40, len(pairs))):
            ends_run = later + 1 == len(pairs) or not _is_month(labels[later + 1])
            if _follows(label, wording_of(pairs[later].old[0].label)) and (ends_run or not starts_run):
                yield from _by_column(pair, pairs[later])
                break


def _by_column(opening: Pair, closing: Pair) -> Iterator[Crosscheck]:
    was = {change.column: change.old[0] for change in closing.changes if change.old and change.new}
    for change in opening.changes:
        if change.new and change.column in was and not change.cell.figure.percent:
            yield crosscheck(OPENING, change.cell, was[change.column], flipped=opening.sign_flipped)


def _is_month(wording: Wording) -> bool:
    return len(wording.years) == 1 and any(word in MONTHS for word in wording.words)


def _follows(opening: Wording, closing: Wording) -> bool:
    if _is_month(opening) and _OPENS.isdisjoint(opening.words):
        return (opening.words, opening.years) == (closing.words, closing.years)
    rest = set(opening.words) - _OPENS - _EITHER, set(closing.words) - _CLOSES - _EITHER
    return not _CLOSES.isdisjoint(closing.words) and rest[0] == rest[1]
