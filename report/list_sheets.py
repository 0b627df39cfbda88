"""The workbook's lists: findings, changes, drivers, tie-outs and the reviewer's entries."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeAlias

from ..model.expressions import Address
from ..model.filing import Cell
from ..reconcile.review import Review
from ..reconcile.years.pairs import Pair
from ..reconcile.years.records import BRIDGE_METHOD, Comparison
from .changes import in_doubt
from .groups import Group, numbered
from .overview import target_name, target_of, tie_out_in_words, worth
from .phrases import EVIDENCE, KINDS, NOT_ADDITIVE, TIE_RESULTS, expected_name, file_name, name_of
from .requests import Drafts
from .spreadsheet import HEADER, INDENTED, WRAPPED, Sheet, Spot, Style, number_format

NAMES = ("Findings", "Changes", "Drivers", "Tie-outs", "Reviewer")
_HEADINGS_ROW = 3
_AMOUNTS = frozenset(
    {"Filed", "Set against", "Gap", "Effect", "Other filing", "Prior filing", "This filing", "Change"}
    | {"Difference", "Percent", "Part in the change", "In the evidence"}
)
_RULE: Style = {"bottom": 1, "bottom_color": "#D9DEE5"}
_PERCENT: Style = {"num_format": "0.0%_);(0.0%)"}

Entry: TypeAlias = str | int | Cell | tuple[Decimal | None, Style] | None
"""A text, a count, a link to a figure of this filing, or an amount with its format."""


@dataclass(frozen=True, slots=True)
class Listing:
    name: str
    remark: str
    columns: Mapping[str, int]
    """Each heading, with its width."""
    rows: Iterable[Sequence[Entry]]


def listings(review: Review, drafts: Drafts) -> Iterator[Listing]:
    yield _findings(review, drafts)
    if review.comparison:
        yield _changes(review.comparison)
        if review.comparison.bridges:
            yield _drivers(review.comparison)
    yield _ties(review)
    if review.notes:
        yield _notes(review)


def write_listing(sheet: Sheet, listing: Listing, spots: Mapping[Address, Spot]) -> None:
    sheet.title(listing.name, listing.remark)
    sheet.widths(listing.columns.values())
    for column, heading in enumerate(listing.columns):
        # Centred over figures, where the filter's button would hide the end of a heading set to the right.
        sheet.text(_HEADINGS_ROW, column, heading, HEADER, {"align": "center"} if heading in _AMOUNTS else INDENTED)
    row = _HEADINGS_ROW
    for row, entries in enumerate(listing.rows, _HEADINGS_ROW + 1):
        for column, entry in enumerate(entries):
            match entry:
                case Cell(address=address):
                    sheet.link(row, column, address, spots[address], WRAPPED, INDENTED, _RULE)
                case (Decimal() as amount, style):
                    sheet.number(row, column, amount, style, _RULE, {"shrink": True})
                case int():
                    sheet.number(row, column, entry, _RULE, INDENTED)
                case _:
                    sheet.text(row, column, entry if isinstance(entry, str) else "", WRAPPED, INDENTED, _RULE)
    sheet.page.autofilter(_HEADINGS_ROW, 0, row, len(listing.columns) - 1)
    sheet.page.freeze_panes(_HEADINGS_ROW + 1, 0)
    sheet.page.repeat_rows(_HEADINGS_ROW)


def _amount(cell: Cell | None, value: Decimal | None, places: int | None = None) -> Entry:
    return value, number_format(cell, places) if cell else {}


def _findings(review: Review, drafts: Drafts) -> Listing:
    def rows() -> Iterator[list[Entry]]:
        for entry in numbered(review):
            finding, effect = entry.finding, entry.finding.effect
            cell = review.filing.cells.get(finding.address or "")
            value, known = worth(review, finding), effect is not None and effect.amount is not None
            yield [
                entry.number,
                entry.group.heading,
                KINDS[finding.kind],
                cell,
                finding.message,
                _amount(cell, finding.filed),
                _amount(cell, finding.expected),
                expected_name(finding) if finding.expected is not None else "",
                None if entry.group is Group.WORDING else _amount(cell, finding.gap),
                _amount(target_of(review), effect.amount) if effect and known else value.amount,
                value.remark,
                str(finding.source or ""),
                finding.formula,
                drafts.numbers.get(finding.id) or drafts.withheld.get(finding.id),
                finding.comment,
                finding.id,
            ]

    columns = {"No.": 8, "Group": 20, "Kind": 17, "Figure": 36, "Finding": 70, "Filed": 15, "Set against": 15}
    columns |= {"Which is": 16, "Gap": 14, "Effect": 13, "Who gains, or why no effect is known": 36}
    columns |= {"Source": 16, "Formula or citation": 28, "Data request": 18, "Reviewer's comment": 30, "Id": 14}
    remark = f"An effect is the {target_name(review)} as filed, less that with the finding put right."
    return Listing("Findings", f"{remark} {NOT_ADDITIVE}", columns, rows())


def _changes(comparison: Comparison) -> Listing:
    paired = [exhibit for exhibit in comparison.exhibits if exhibit.old and exhibit.new]
    shared = {exhibit.old for exhibit in paired}, {exhibit.new for exhibit in paired}

    def alone(pair: Pair) -> bool:
        """The line of an exhibit that one file lacks was not added to the rate, nor dropped from it."""
        return not pair.matched and pair.line.exhibit not in shared[bool(pair.new)]

    def rows() -> Iterator[list[Entry]]:
        for pair in sorted(comparison.pairs, key=alone):
            for change in pair.changes:
                cell, old = change.cell, change.old[0] if change.old else None
                cautions = {
                    "doubtful match": pair.doubtful,
                    "old sign flipped": change.sign_flipped,
                    "check original": in_doubt(comparison, change),
                }
                yield [
                    cell if change.new else None,
                    name_of(comparison.new if change.new else comparison.old, cell),
                    "unreadable" if old and change.old_value is None else _amount(old, change.old_value),
                    "unreadable" if change.new and change.new_value is None else _amount(cell, change.new_value),
                    _amount(cell, change.amount),
                    (None if change.percent is None else change.percent / 100, _PERCENT),
                    "in an exhibit of one filing only" if alone(pair) else pair.kind.value,
                    ", ".join(caution for caution, applies in cautions.items() if applies),
                    "; ".join(f"{each.address}, {each.source}" for each in change.old),
                ]

    moved = "Change" if comparison.relation.shows_change else "Difference"
    columns = {"Figure": 36, "Description": 56, "Other filing": 17, "This filing": 17, moved: 16, "Percent": 11}
    columns |= {"Line is": 30, "Caution": 18, "In the other filing": 56}
    remark = f"The other filing is {file_name(comparison.old)}. {comparison.summary}"
    return Listing("Changes", remark, columns, rows())


def _drivers(comparison: Comparison) -> Listing:
    def rows() -> Iterator[list[Entry]]:
        for bridge in comparison.bridges:
            for driver in bridge.drivers:
                if not driver.inputs:
                    yield [bridge.new, driver.name, *[None] * 4, _amount(bridge.new, driver.amount, bridge.places)]
                for part in driver.inputs:
                    cell = part.cell
                    yield [
                        bridge.new,
                        driver.name,
                        cell if comparison.new.cells.get(cell.address) == cell else f"{cell.address} (prior)",
                        cell.label + (f" ({part.note})" if part.note else ""),
                        _amount(cell, part.old),
                        _amount(cell, part.new),
                        _amount(bridge.new, part.amount, bridge.places),
                    ]

    columns = {"Change in": 22, "Driver": 22, "Input": 32, "Description": 56, "Prior filing": 17}
    return Listing("Drivers", BRIDGE_METHOD, columns | {"This filing": 17, "Part in the change": 16}, rows())


def _ties(review: Review) -> Listing:
    order = list(TIE_RESULTS)
    rows: Iterator[list[Entry]] = (
        [
            tie.cell,
            tie.cell.label,
            tie.citation,
            TIE_RESULTS[tie.status],
            EVIDENCE[tie.evidence],
            _amount(tie.cell, tie.cell.value),
            _amount(tie.cell, tie.form1_value),
            _amount(tie.cell, tie.gap),
            tie.reason,
            str(tie.cell.source),
        ]
        for tie in sorted(review.ties, key=lambda tie: order.index(tie.status))
    )
    columns = {"Figure": 36, "Description": 40, "Citation": 26, "Result": 14, "Evidence": 27, "Filed": 17}
    columns |= {"In the evidence": 17, "Gap": 13, "Remark": 70, "Source": 16}
    return Listing("Tie-outs", tie_out_in_words(review), columns, rows)


def _notes(review: Review) -> Listing:
    rows: Iterator[list[Entry]] = (
        [
            outcome.entry.text_line,
            outcome.entry.text,
            "Applied" if outcome.applied else "No longer applies",
            outcome.message,
            review.filing.cells.get(outcome.address or ""),
            outcome.entry.remark,
        ]
        for outcome in review.notes
    )
    columns = {"Line": 7, "Entry": 56, "Outcome": 18, "What it did, or why not": 70, "Figure": 28, "Remark": 36}
    return Listing("Reviewer", "Each entry of the reviewer's file, and what came of it.", columns, rows)
