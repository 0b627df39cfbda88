"""Makes the tie for each way that a comparison can come out, with the words that explain it."""

from dataclasses import replace
from decimal import Decimal

from ...model.filing import Cell
from ...model.intervals import Interval
from .amounts import Total
from .cited import Cited
from .matching import Match, Matcher, written
from .ties import Evidence, Tie, TieStatus
from .workpaper import Entry, describe, same_size

_SHARE_PLACES = Decimal("0.000001")


def addresses(cells: list[Cell]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(cell.address for cell in cells))


def unresolved(cited: Cited, reason: str) -> Tie:
    return Tie(cited.cell, cited.text, None, Evidence.NONE, TieStatus.UNRESOLVED, reason)


def tied(cited: Cited, match: Match, evidence: Evidence) -> Tie:
    total = match.total
    remark = match.remark or ("Blank on the form." if total.value is None else None)
    value = total.value or Decimal(0)
    return Tie(match.cell, cited.text, value, evidence, TieStatus.TIES, remark, form1_label=total.label or None)


def as_part(matcher: Matcher, total: Total, evidence: Evidence, why: str, more: str = "") -> Tie:
    cited = matcher.cited
    size = abs(cited.cell.value or Decimal(0)) * matcher.scale(cited.cell)
    share = (
        (size / abs(total.value)).quantize(_SHARE_PLACES) if total.value and size < abs(total.value) * 10**6 else None
    )
    reason = f"Not the whole amount: {why}. {more or 'It needs support.'}"
    if not total.value or size > abs(total.value):
        reason = f"Larger than the cited amount, but {why}. {more or 'It needs support.'}"
    value = total.value or Decimal(0)
    return Tie(cited.cell, cited.text, value, evidence, TieStatus.PART, reason, share, total.label or None)


def followed_part(matcher: Matcher, total: Total, evidence: Evidence, entry: Entry, part: Cell) -> Tie:
    holds = "ties" if matcher.has_size(entry.own, total.interval) else "does not tie"
    why = f"it is the workpaper's {describe(entry, part)}, within a total of {entry.own.printed} that {holds}"
    tie = as_part(matcher, total, evidence, why, "The split needs support.")
    return replace(tie, through=addresses([part, entry.own, entry.stated]))


def near_part(matcher: Matcher, total: Total, evidence: Evidence, why: str, entries: list[Entry]) -> Tie:
    """A part that the workpaper does not print. Say how far it is from the nearest figure of that row."""
    size = abs(matcher.cited.cell.value or Decimal(0))
    beside = [
        (entry, part) for entry in entries[:1] for part in entry.parts if part.row == entry.own.row and part.value
    ]
    near = min(beside, key=lambda pair: abs(abs(pair[1].value or Decimal(0)) - size), default=None)
    gap = abs(abs(near[1].value or Decimal(0)) - size) if near else size
    if near is None or len(entries) > 1 or 10 * gap >= size:
        return as_part(matcher, total, evidence, why)
    entry, part = near
    more = f"The workpaper's {describe(entry, part)} is {part.printed}; the {written(gap)} between them needs support."
    return replace(as_part(matcher, total, evidence, why, more), through=addresses([part, entry.own, entry.stated]))


def within_workpaper(entry: Entry, cited: Cited | None) -> Tie:
    """The utility's total against the Form 1 figure, whose sign follows the form and not the books."""
    own, stated = entry.own, entry.stated
    text = cited.text if cited else entry.table.heading(stated.column)
    tie = Tie(own, text, stated.value, Evidence.WORKPAPER, TieStatus.TIES, through=(stated.address,))
    if own.value is None or stated.value is None:
        return replace(tie, status=TieStatus.UNRESOLVED, reason="The figure is unreadable.")
    opposite = own.value * stated.value < 0
    if same_size(own, stated):
        return replace(tie, reason="The size ties; the filing shows it with the other sign." if opposite else None)
    gap = own.value - (-stated.value if opposite else stated.value)
    names = [column.name for column in entry.table.columns]
    for cell in entry.table.rows[own.row - 1].cells:
        after_own = names.index(cell.column) > min(names.index(own.column), names.index(stated.column))
        if (
            after_own
            and cell not in (own, stated)
            and (shown := cell.interval)
            and abs(shown).meets(Interval.shown_as(abs(gap), 0))
        ):
            share = (abs(own.value) / abs(stated.value)).quantize(_SHARE_PLACES) if stated.value else None
            reason = f"The workpaper itself shows the {written(abs(gap))} between them. It needs support."
            return replace(tie, status=TieStatus.PART, reason=reason, share=share)
    return replace(tie, status=TieStatus.DIFFERS, gap=gap)
